"""Turns a hang of Polars in a forked process into an error.

Polars starts its threads on first use, and a fork does not copy them. If the parent had started them, the child
waits for them for ever. Polars cannot be asked whether that is so, so a forked process tries a tiny job first.
"""

import io
import multiprocessing
import os
import threading

from .errors import TracekinError

_PATIENCE_SECONDS = 5
_IMPORTED_BY = os.getpid()
_trials: dict[int, threading.Thread] = {}
"""By process id, because a child inherits its parent's trial but not the threads that passed it."""


def require_polars_threads() -> None:
    """Call it before anything that Polars does on its own threads, such as reading a file or running an expression."""
    if not is_forked():
        return
    trial = _trials.get(os.getpid())
    if trial is None:
        trial = threading.Thread(target=_use_polars_threads, daemon=True)
        trial.start()
        _trials[os.getpid()] = trial
        trial.join(_PATIENCE_SECONDS)
    if trial.is_alive():
        raise TracekinError(
            "this process was forked after Polars had started its threads, so Polars would hang here. "
            'Start the workers with multiprocessing.get_context("spawn"), or return the Run and read its tables '
            "in the parent."
        )


def is_forked() -> bool:
    # The second test finds a worker that imports tracekin only after the fork.
    return os.getpid() != _IMPORTED_BY or (
        multiprocessing.parent_process() is not None and multiprocessing.get_start_method(allow_none=True) == "fork"
    )


def _use_polars_threads() -> None:
    import polars as pl  # The command imports this module too, and needs no Polars.

    file = io.BytesIO()
    pl.DataFrame({"a": [2, 1], "b": [1, 2]}).sort("a").write_parquet(file)
    pl.read_parquet(file.getvalue())
