"""Makes any table into one with only the types that the native side reads."""

import os
import sys
from typing import Any, Protocol, TypeAlias

import polars as pl

from ._job import warn
from ._settings import Path


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Log: TypeAlias = Path | ArrowStream | pl.LazyFrame


def source(log: Log) -> str | pl.DataFrame:
    if isinstance(log, str | os.PathLike):
        return os.path.expanduser(log)
    if isinstance(log, pl.LazyFrame):
        return _flat(log.collect())
    if "pandas" in sys.modules and isinstance(log, sys.modules["pandas"].DataFrame):
        return _flat(_from_pandas(log))
    if hasattr(log, "__arrow_c_stream__"):
        return _flat(pl.DataFrame(log))
    raise TypeError(f"a log is a path, or a pandas, Polars or Arrow table, and not a {type(log).__name__}")


def _flat(table: pl.DataFrame) -> pl.DataFrame:
    unusable = [name for name, kind in table.schema.items() if kind.is_nested() or kind == pl.Object]
    if unusable:
        warn([f"Columns of lists, structs and other objects are not used: {', '.join(map(repr, unusable))}."])
    as_text = (pl.Categorical, pl.Enum, pl.Time, pl.Int128, pl.Null)
    columns = (column for column in table if column.name not in unusable)
    return pl.DataFrame([column.cast(pl.String) if column.dtype in as_text else column for column in columns])


def _from_pandas(table: Any) -> pl.DataFrame:
    if any(name is not None and name not in table.columns for name in table.index.names):
        table = table.reset_index(allow_duplicates=True)
    columns: dict[str, pl.Series] = {}
    for label, column in table.items():
        name = str(label)
        while name in columns:
            warn([f"Two columns are named {name!r}. The second is called {name + '_2'!r} here."])
            name += "_2"
        columns[name] = _from_pandas_column(name, column)
    return pl.DataFrame(columns)


def _from_pandas_column(name: str, column: Any) -> pl.Series:
    """Without pyarrow, or with values of several types, it goes by way of Python objects."""
    try:
        return pl.Series(pl.from_pandas(column))
    except (ImportError, TypeError, ValueError, OverflowError, NotImplementedError):
        values = [None if is_missing else value for value, is_missing in zip(column, column.isna(), strict=True)]
    kinds = {float if type(value) is int else type(value) for value in values if value is not None}
    if len(kinds) <= 1:
        return pl.Series(values, strict=False)
    warn([f"Column {name!r} has values of several types, so all of them are read as text."])
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)
