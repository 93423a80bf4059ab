"""Makes any table into one with only the types that the native side reads."""

import importlib.util
import os
import sys
from collections.abc import Iterable
from typing import Any, Protocol, TypeAlias

import polars as pl

from . import _arrow_columns, _pandas_columns
from ._arguments import path
from ._fork import is_forked, require_polars_threads
from ._job import warn
from ._settings import Path
from .errors import DataError


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Log: TypeAlias = Path | ArrowStream | pl.LazyFrame
_Columns: TypeAlias = Iterable[tuple[str, pl.Series | None]]
"""Each column with its name. None stands for one that Polars cannot hold."""

_READ_AS_THEY_ARE = {
    *("Int8", "Int16", "Int32", "Int64", "UInt8", "UInt16", "UInt32", "UInt64", "Float32", "Float64", "Decimal"),
    *("Boolean", "String", "Binary", "Date", "Datetime", "Duration"),
}
_READ_AS_TEXT = {"Categorical", "Enum", "Int128", "UInt128", "Null"}


def source(log: Log) -> str | pl.DataFrame:
    if isinstance(log, str | os.PathLike):
        return path("log", log)
    return _frame(_columns(log))


def _columns(log: Any) -> _Columns:
    if "pandas" in sys.modules and isinstance(log, sys.modules["pandas"].DataFrame):
        return _pandas_columns.of_frame(log)
    if isinstance(log, pl.LazyFrame):
        require_polars_threads()
        log = log.collect()
    if not hasattr(log, "__arrow_c_stream__"):
        raise TypeError(f"a log is a path, or a pandas, Polars or Arrow table, and not a {type(log).__name__}")
    if not isinstance(log, pl.DataFrame):
        if importlib.util.find_spec("pyarrow"):
            return _arrow_columns.of_stream(log)
        log = _import_without_pyarrow(log)
    return ((column.name, column) for column in log)


def _import_without_pyarrow(stream: ArrowStream) -> pl.DataFrame:
    require_polars_threads()
    try:
        return pl.DataFrame(stream)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise DataError(
            f"Polars cannot import the table ({error}). Install pyarrow, with which tracekin reads more column types."
        ) from None


def _frame(columns: _Columns) -> pl.DataFrame:
    usable: dict[str, pl.Series] = {}
    unusable: list[str] = []
    for name, column in columns:
        while name in usable or name in unusable:
            warn([f"Two columns are named {name!r}. The second is called {name + '_2'!r} here."])
            name += "_2"
        readable = None if column is None else _readable(column)
        if readable is None:
            unusable.append(name)
        else:
            usable[name] = readable
    if unusable:
        warn([f"Columns of lists, structs and other objects are not used: {', '.join(map(repr, unusable))}."])
    if is_forked():
        # To export a frame, Polars would join its chunks on its own threads.
        usable = {name: column.rechunk() for name, column in usable.items()}
    return pl.DataFrame(usable)


def _readable(column: pl.Series) -> pl.Series | None:
    # Types are told by name, because older releases of Polars lack some of them.
    kind = column.dtype.base_type().__name__
    if kind in _READ_AS_THEY_ARE:
        return column
    if kind in _READ_AS_TEXT:
        return column.cast(pl.String)
    if kind == "Float16":
        return column.cast(pl.Float32)
    if kind == "Time":
        require_polars_threads()
        # A cast would drop the fractions of seconds, which may order the events.
        return column.dt.to_string("%H:%M:%S%.f")
    if kind == "Extension":
        require_polars_threads()
        # Stored numbers, such as the ordinals of pandas' periods, mean nothing without their type.
        storage = column.ext.storage()
        return storage if storage.dtype == pl.String else None
    return None
