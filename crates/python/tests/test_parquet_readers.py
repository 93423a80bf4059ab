"""Every Parquet file that tracekin writes opens, filters and sorts in the tools that notebooks use."""

import datetime as dt
import os
import subprocess
from pathlib import Path
from typing import get_args

import dask
import duckdb
import filter_and_sort
import pandas as pd
import polars as pl
import pytest

import tracekin
import tracekin.dask
from tracekin._settings import Settings

pytestmark = pytest.mark.filterwarnings("ignore::tracekin.TracekinWarning")

METHODS = get_args(Settings.__annotations__["method"])


@pytest.fixture(scope="module")
def written(example, command, tmp_path_factory):
    """What every command writes for a log with an attribute of each type. A folder of parts counts as a table too."""
    log, out = tmp_path_factory.mktemp("log"), tmp_path_factory.mktemp("out")
    row = pl.int_range(pl.len())
    events = tracekin.read_log(example).head(800)
    events = events.with_columns(
        count=row % 7, urgent=row % 3 == 0, due=pl.col("time:timestamp") + dt.timedelta(days=1), empty=None
    )
    for number, part in enumerate(events.iter_slices(400)):
        part.write_parquet(log / f"{number}.parquet")

    for method in METHODS:
        command("run", log, "--method", method, "--save-matrix", "-o", out / method)
        command("run", log, "--method", method, "--sample", 30, "-o", out / f"sampled-{method}")
        command("assign", out / method, example, "-o", out / f"assigned-{method}")
        with dask.config.set(scheduler="synchronous"):
            tracekin.dask.cluster(log, out / f"dask-{method}", method=method, buckets=2)
    command("explore", log, "-o", out / "explored")
    command("run", log, "-k", 1, "-o", out / "one-cluster")
    command("run", log, "--method", "dbscan", "--min-cases", 999, "-o", out / "all-noise")
    command("matrix", log, "--format", "parquet", "-o", out / "matrix")
    command("split", out / "dbscan", "--format", "parquet", "-o", out / "split")
    command("split", out / "dask-kmedoids", "--format", "parquet", "-o", out / "split-dask")
    tracekin.cluster(events, k=2).save(out / "saved")

    tables = sorted(out.rglob("*.parquet"))
    assert {"cases", "linkage", "index", "distances", "cluster-0"} <= {table.stem for table in tables}
    return tables


def flat_columns(table):
    return [name for name, kind in table.schema.items() if not kind.is_nested()]


def with_polars(path):
    table = pl.read_parquet(path)
    for name in flat_columns(table):
        least = table.sort(name, nulls_last=True)[name].head(1).drop_nulls()
        for value in least:
            found = pl.scan_parquet(path).filter(pl.col(name) == pl.lit(value, least.dtype)).collect()
            assert found.height == (table[name] == least).sum() > 0, name


def with_pandas(path):
    table, reference = pd.read_parquet(path), pl.read_parquet(path)
    assert table.shape == reference.shape
    for name in flat_columns(reference):
        for least in table.sort_values(name)[name].dropna()[:1]:
            count = (table[name] == least).sum()
            assert len(pd.read_parquet(path, filters=[(name, "==", least)])) == count > 0, name


def with_duckdb(path):
    table, reference = duckdb.read_parquet(str(path / "*.parquet" if path.is_dir() else path)), pl.read_parquet(path)
    for name in flat_columns(reference):
        found = table.filter(f'"{name}" IS NOT NULL').order(f'"{name}"').pl()
        assert found[name].to_list() == reference[name].drop_nulls().sort().to_list(), name


@pytest.mark.parametrize("check", [with_polars, with_pandas, with_duckdb, filter_and_sort.with_pyarrow])
def test_every_table_opens_filters_and_sorts(check, written):
    for path in written:
        print(path)  # A failure then shows which table it was.
        check(path)


def test_every_table_opens_filters_and_sorts_with_pyarrow_14(written):
    python = os.environ.get("TRACEKIN_PYARROW_14")
    if not python or not Path(python).exists():
        pytest.skip("TRACEKIN_PYARROW_14 names no Python with pyarrow 14, which needs Python 3.12 or older")
    done = subprocess.run([python, filter_and_sort.__file__, *written], capture_output=True, text=True)
    last_line = done.stdout.splitlines()[-1:]
    assert done.returncode == 0, (last_line, done.stderr)
    assert last_line[0].startswith("pyarrow 14.")
