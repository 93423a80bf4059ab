"""Arrow's columns as Polars series. Polars refuses some of Arrow's types, and panics on others.

pyarrow is optional, so it is imported only when a table needs it.
"""

import uuid
from collections.abc import Iterator
from typing import Any

import polars as pl

from ._job import warn
from .errors import DataError

_MOST_DECIMAL_DIGITS = 38


def of_stream(stream: Any) -> Iterator[tuple[str, pl.Series | None]]:
    import pyarrow as pa

    try:
        table = pa.table(stream)
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"the Arrow data is not a table ({error}). Give a table with a row for each event.") from None
    for field, column in zip(table.schema, table.columns, strict=True):
        # Of an extension type that pyarrow does not know, only the stored values arrive.
        is_unknown_extension = b"ARROW:extension:name" in (field.metadata or {})
        yield field.name, None if is_unknown_extension and not _is_text(field.type) else to_series(field.name, column)


def to_series(name: str, column: Any) -> pl.Series | None:
    """None if the column holds lists, structs or the like."""
    import pyarrow as pa
    import pyarrow.compute as pc

    kind, types = column.type, pa.types
    if isinstance(kind, pa.BaseExtensionType):
        return _from_extension(name, column)
    if types.is_dictionary(kind) and not _is_text(kind.value_type):
        return to_series(name, pa.chunked_array([part.dictionary_decode() for part in column.chunks], kind.value_type))
    if types.is_run_end_encoded(kind):
        return to_series(name, pc.run_end_decode(column))
    if types.is_nested(kind) or types.is_interval(kind):
        return None
    if types.is_timestamp(kind) and kind.tz is not None:
        # The stored instants are in UTC already, and Polars knows no zone such as +05:30.
        column = column.cast(pa.timestamp(kind.unit, "UTC"))
    elif types.is_float16(kind):
        return pl.Series(column.to_numpy().astype("float32"), nan_to_null=True)
    elif types.is_decimal(kind) and not 0 <= kind.scale <= kind.precision <= _MOST_DECIMAL_DIGITS:
        warn([f"Column {name!r} has the type {kind}, which is too wide for a number, so it is read as text."])
        column = column.cast(pa.large_string())
    elif types.is_decimal256(kind):
        column = column.cast(pa.decimal128(kind.precision, kind.scale))
    elif types.is_dictionary(kind):
        # Polars would merge the dictionaries on its own threads, only for them to become text later.
        column = column.cast(pa.dictionary(kind.index_type, pa.large_string())).cast(pa.large_string())
    try:
        return pl.Series(column)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise DataError(f"column {name!r} of type {kind} cannot be read ({error}). Drop it, or cast it.") from None


def _from_extension(name: str, column: Any) -> pl.Series | None:
    import pyarrow as pa

    kind = column.type
    stored = pa.chunked_array([part.storage for part in column.chunks], kind.storage_type)
    if kind.extension_name == "arrow.uuid":
        return pl.Series([value and str(uuid.UUID(bytes=value)) for value in stored.to_pylist()], dtype=pl.String)
    if kind.extension_name == "arrow.bool8":
        return to_series(name, stored.cast(pa.bool_()))
    if kind.extension_name in ("pandas.period", "pandas.interval"):
        return labels(column.to_pandas())
    return to_series(name, stored) if _is_text(kind.storage_type) else None


def labels(column: Any) -> pl.Series:
    """The values of a pandas column as they print, such as `2024-03` for a period and `(0, 5]` for an interval."""
    codes, values = column.factorize()
    texts = [*map(str, values), None]  # A missing value has the code -1.
    return pl.Series([texts[code] for code in codes], dtype=pl.String)


def _is_text(kind: Any) -> bool:
    return str(kind) in ("string", "large_string", "string_view")
