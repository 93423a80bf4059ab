"""Partitions a Parquet log, clusters it on two local workers of one thread, and prints the record as JSON."""

import json
import sys
import time
from pathlib import Path

import polars as pl
from distributed import Client

import tracekin.dask

ROWS_PER_FILE = 2_000_000


def main(events: str, k: str, scratch: str) -> None:
    log = Path(scratch, "partitioned")
    log.mkdir()
    for number, part in enumerate(pl.read_parquet(events).drop("case:cluster").iter_slices(ROWS_PER_FILE)):
        part.write_parquet(log / f"part-{number}.parquet")
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        started = time.perf_counter()
        run = tracekin.dask.cluster(log, Path(scratch, "on-dask"), k=int(k))
        json.dump(run.record | {"wall_seconds": time.perf_counter() - started}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
