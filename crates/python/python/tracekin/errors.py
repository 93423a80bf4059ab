"""What tracekin raises. Each message names the cause and the way out."""


class TracekinError(Exception):
    """The base of all of tracekin's errors."""


class SettingError(TracekinError, ValueError):
    """A setting is unknown or wrong, whatever the log holds."""


class DataError(TracekinError, ValueError):
    """The log or the run is malformed, ambiguous, or does not fit what was asked."""


class FileError(TracekinError, OSError):
    """A file could not be read or written."""


class LogNotFoundError(FileError, FileNotFoundError):
    """There is no file at that path."""


class OutputExistsError(FileError, FileExistsError):
    """The output would replace something."""


class TooLargeError(TracekinError, MemoryError):
    """The job needs more memory or disk than there is."""


class TracekinWarning(UserWarning):
    """Something that the reader of a result should know."""
