"""A column of any type is read with its values, or a warning or an error names it."""

import datetime as dt
import sys
import uuid
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tracekin

pytestmark = pytest.mark.filterwarnings("ignore:.*no times")

BASE = {"case": ["1", "1"], "activity": ["a", "b"]}
ID = uuid.UUID(int=7)
MONTHS = pd.PeriodIndex(["2024-01", None], freq="M")
IN_INDIA = pd.date_range("2024-03-01T10:00+05:30", periods=2)
IN_UTC = [dt.datetime(2024, 3, day, 4, 30, tzinfo=dt.timezone.utc) for day in (1, 2)]

PANDAS = {
    "cut": (pd.cut([1, 99], [0, 5, 10]), ["(0, 5]", None]),
    "interval": (pd.interval_range(0, 2), ["(0, 1]", "(1, 2]"]),
    "period": (MONTHS, ["2024-01", None]),
    "categorical period": (pd.Categorical(MONTHS), ["2024-01", None]),
    "categorical text": (pd.Categorical(["x", None]), ["x", None]),
    "categorical number": (pd.Categorical([7, 8]), [7, 8]),
    "float16": (np.array([1.5, np.nan], np.float16), [1.5, None]),
    "long double": (np.array([1.5, 2], np.longdouble), [1.5, 2]),
    "big-endian": (np.array([1, 2], ">i4"), [1, 2]),
    "nullable integer": (pd.array([2**60 + 1, None], "Int64"), [2**60 + 1, None]),
    "sparse": (pd.arrays.SparseArray([1, 0]), [1, 0]),
    "uuid": ([ID, None], [str(ID), None]),
    "huge integer": (pd.Series([2**200, 1], dtype=object), [str(2**200), "1"]),
    "decimal": ([Decimal("1.5"), None], [1.5, None]),
    "time": ([dt.time(1, 2, 3, 500_000), None], ["01:02:03.500", None]),
    "seconds": (np.array(["2024-03-01T04:30", "2024-03-02T04:30"], "datetime64[s]"), IN_UTC),
    "offset": (IN_INDIA, IN_UTC),
    "categorical offset": (pd.Categorical(IN_INDIA), IN_UTC),
    "two offsets": (pd.Series([IN_INDIA[0], IN_UTC[1]], dtype=object), IN_UTC),
}
ARROW = {
    "offset": (pa.array(IN_UTC, pa.timestamp("s", "+05:30")), IN_UTC),
    "dictionary of offsets": (pa.array(IN_UTC, pa.timestamp("us", "-03:30")).dictionary_encode(), IN_UTC),
    "dictionary": (pa.array(["x", None]).dictionary_encode(), ["x", None]),
    "float16": (pa.array(np.array([1.5, np.nan], np.float16), from_pandas=True), [1.5, None]),
    "uuid": (pa.array([ID.bytes, None], pa.uuid()), [str(ID), None]),
    "json": (pa.array(["{}", None], pa.json_()), ["{}", None]),
    "bool8": (pa.array([1, 0], pa.bool8()), [True, False]),
    "decimal256": (pa.array([Decimal("1.5"), None], pa.decimal256(9, 1)), [1.5, None]),
    "run ends": (pa.RunEndEncodedArray.from_arrays([2], ["x"]), ["x", "x"]),
    "period": (pa.array(pd.Series(MONTHS)), ["2024-01", None]),
}
POLARS = {
    "UInt128": (pl.Series([2**127, None], dtype=pl.UInt128), [str(2**127), None]),
    "Float16": (pl.Series([1.5, None], dtype=pl.Float16), [1.5, None]),
    "Enum": (pl.Series(["x", None], dtype=pl.Enum(["x"])), ["x", None]),
    "extension of text": (pl.Series(ARROW["json"][0]), ["{}", None]),
}
LEFT_OUT = {
    "complex": pd.DataFrame(BASE | {"odd": [1j, 2j]}),
    "object": pd.DataFrame(BASE | {"odd": [object(), object()]}),
    "date offset": pd.DataFrame(BASE | {"odd": [pd.DateOffset(months=1)] * 2}),
    "list view": pa.table(BASE | {"odd": pa.array([[1], []], pa.list_view(pa.int8()))}),
    "union": pa.table(BASE | {"odd": pa.UnionArray.from_sparse(pa.array([0, 0], pa.int8()), [pa.array([1, 2])])}),
    "extension of numbers": pl.DataFrame(BASE | {"odd": pl.from_pandas(pd.Series(MONTHS))}),
}
MADE_TEXT = {
    "wide decimal": (pa.table(BASE | {"odd": pa.array([10**49, None], pa.decimal256(50))}), [str(10**49), None]),
    "inexact mix": (pd.DataFrame(BASE | {"odd": pd.Series([2**60 + 1, 0.5], dtype=object)}), [str(2**60 + 1), "0.5"]),
}


def values(table):
    return tracekin.read_log(table, time_column="none")["odd"].to_list()


@pytest.mark.parametrize("has_pyarrow", [True, False])
@pytest.mark.parametrize("name", PANDAS)
def test_a_pandas_column_is_read(name, has_pyarrow, monkeypatch):
    column, expected = PANDAS[name]
    table = pd.DataFrame(BASE | {"odd": column})
    if not has_pyarrow:
        monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert values(table) == expected


@pytest.mark.parametrize("name", ARROW)
def test_an_arrow_column_is_read(name):
    column, expected = ARROW[name]
    assert values(pa.table(BASE | {"odd": column})) == expected


@pytest.mark.parametrize("name", POLARS)
def test_a_polars_column_is_read(name):
    column, expected = POLARS[name]
    assert values(pl.DataFrame(BASE | {"odd": column})) == expected


@pytest.mark.parametrize("name", LEFT_OUT)
def test_a_column_that_is_left_out_is_named(name):
    with pytest.warns(tracekin.TracekinWarning, match="not used: 'odd'"):
        assert "odd" not in tracekin.read_log(LEFT_OUT[name]).columns


@pytest.mark.parametrize("name", MADE_TEXT)
def test_numbers_that_become_text_are_named_and_keep_their_digits(name):
    table, expected = MADE_TEXT[name]
    with pytest.warns(tracekin.TracekinWarning, match="'odd'.*as text"):
        assert values(table) == expected


def test_text_that_is_not_unicode_is_refused_by_its_column():
    with pytest.raises(tracekin.DataError, match="'odd'"):
        values(pd.DataFrame(BASE | {"odd": pd.Series(["\udcfc", "a"], dtype=object)}))


def test_times_in_a_half_hour_zone_are_clustered():
    frame = pd.DataFrame(BASE | {"timestamp": IN_INDIA})
    for table in (frame, pa.table(frame), pa.table(frame).to_reader(), duckdb.from_df(frame)):
        assert tracekin.cluster(table, k=1, no_report=True).events["time:timestamp"].to_list() == IN_UTC


def test_a_time_without_a_zone_among_others_is_in_the_given_zone():
    table = pd.DataFrame(BASE | {"timestamp": pd.Series([IN_UTC[0], dt.datetime(2024, 3, 2, 10)], dtype=object)})
    with pytest.warns(tracekin.TracekinWarning, match="several types"):
        assert tracekin.read_log(table, timezone="+05:30")["time:timestamp"].to_list() == IN_UTC
