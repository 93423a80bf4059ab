"""What the workers do. Each task can be run again, with the same result."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from .. import _job, _native
from ..errors import DataError


def count_rows(file: Path) -> int:
    try:
        return int(pl.scan_parquet(file, glob=False, hive_partitioning=False).select(pl.len()).collect().item())
    except pl.exceptions.PolarsError as error:
        raise DataError(f"{file} is not readable as Parquet ({error}). Export the log as Parquet again.") from None


def step(name: str, settings: str, *arguments: object) -> Any:
    """Calls one of the native steps."""
    with _job.start(json.loads(settings)) as job:
        return getattr(_native.Steps(job), name)(*arguments)


def survey(settings: str, part: Path) -> dict[str, Any]:
    with _job.start(json.loads(settings)) as job:
        inspection = json.loads(job.inspect(part))
    return {"attributes": inspection["attributes"]}


def choose_attributes(sample: Mapping[str, Any], buckets: Sequence[Mapping[str, Any]]) -> dict[str, list[str]]:
    """Those that the sample uses, and those that it is too small to show but most buckets use."""
    used = [[choice for choice in part["attributes"] if choice["used"]] for part in (sample, *buckets)]
    in_buckets = [choice["name"] for choices in used[1:] for choice in choices]
    names = {choice["name"] for choice in used[0]}
    names |= {name for name in set(in_buckets) if 2 * in_buckets.count(name) > len(buckets)}
    labels = {choice["name"] for choices in used for choice in choices if choice["kind"] == "category"}
    return {"attributes": sorted(names), "categorical": sorted(names & labels)}
