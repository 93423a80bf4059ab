"""The columns of a pandas frame as Polars series, with or without pyarrow."""

import datetime
import decimal
import uuid
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from . import _arrow_columns
from ._job import warn
from .errors import DataError

_EXACT_IN_A_FLOAT = 2**53
_KNOWN_TO_POLARS = (bool, float, str, bytes, datetime.date, datetime.time, datetime.timedelta)


def of_frame(table: Any) -> Iterator[tuple[str, pl.Series | None]]:
    if any(name is not None and name not in table.columns for name in table.index.names):
        table = table.reset_index(allow_duplicates=True)
    for label, column in table.items():
        name = str(label)
        try:
            name.encode()
            yield name, _to_series(name, column)
        except UnicodeEncodeError as error:
            raise DataError(
                f"column {name!r} has text that is not valid Unicode: {error.object[:80]!r}. "
                "Read the file with its own encoding."
            ) from None


def _to_series(name: str, column: Any) -> pl.Series | None:
    import pandas as pd

    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    kind = column.dtype
    of_values = kind.categories.dtype if isinstance(kind, pd.CategoricalDtype) else kind
    if isinstance(of_values, pd.PeriodDtype | pd.IntervalDtype):
        return _arrow_columns.labels(column)
    if isinstance(kind, np.dtype) and kind.kind in "biuf":
        values = column.to_numpy(np.float64 if kind.kind == "f" else kind.newbyteorder("="))
        return pl.Series(values, nan_to_null=True)
    is_of_datetimes = pd.api.types.is_object_dtype(kind) and pd.api.types.infer_dtype(column) == "datetime"
    # Among times with a zone, pyarrow would take one without for UTC, whatever `timezone=` says.
    if is_of_datetimes and len({time.tzinfo is None for time in column.dropna().to_numpy()}) > 1:
        return _from_objects(name, column)
    try:
        import pyarrow as pa

        array = pa.array(column, from_pandas=True)
    except (ImportError, TypeError, ValueError, OverflowError, NotImplementedError):
        if isinstance(kind, pd.DatetimeTZDtype):
            in_utc = pl.Series(column.dt.tz_convert(None).dt.as_unit("ns" if kind.unit == "ns" else "us").to_numpy())
            return in_utc.cast(pl.Datetime("ns" if kind.unit == "ns" else "us", "UTC"))
        return _from_objects(name, column)
    return _arrow_columns.to_series(name, array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array]))


def _from_objects(name: str, column: Any) -> pl.Series | None:
    """The slow way, for a column that pyarrow cannot convert, or if pyarrow is not installed."""
    values = [None if is_missing else _plain(value) for value, is_missing in zip(column, column.isna(), strict=True)]
    present = [value for value in values if value is not None]
    kinds = {(type(value), getattr(value, "tzinfo", None) is None) for value in present}
    types = {kind for kind, _ in kinds}
    if types == {int} and all(-(2**63) <= value < 2**63 for value in present):
        return pl.Series(values, dtype=pl.Int64)
    if types == {int, float} and all(type(value) is float or abs(value) <= _EXACT_IN_A_FLOAT for value in present):
        return pl.Series(values, dtype=pl.Float64, strict=False)
    if len(kinds) > 1:
        warn([f"Column {name!r} has values of several types, so all of them are read as text."])
    elif types == {decimal.Decimal}:
        return _decimals(name, values)
    elif all(issubclass(kind, _KNOWN_TO_POLARS) for kind in types):
        return pl.Series(values)
    elif types not in ({int}, {uuid.UUID}):
        return None
    return _as_text(values)


def _plain(value: Any) -> Any:
    if isinstance(value, np.number | np.bool_ | np.str_) and not isinstance(value, np.timedelta64):
        return value.item()
    if isinstance(value, datetime.datetime):
        # pandas' Timestamp is a subclass, and counts as the same type.
        moment = value if value.tzinfo is None else value.astimezone(datetime.timezone.utc)
        return datetime.datetime.combine(moment.date(), moment.timetz())
    return value


def _decimals(name: str, values: list[Any]) -> pl.Series:
    if all(value is None or value.is_finite() for value in values):
        try:
            return pl.Series(values)
        except (pl.exceptions.PolarsError, RuntimeError, TypeError, OverflowError):
            pass
    warn([f"Column {name!r} has decimals that are infinite or too long for a number, so it is read as text."])
    return _as_text(values)


def _as_text(values: list[Any]) -> pl.Series:
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)
