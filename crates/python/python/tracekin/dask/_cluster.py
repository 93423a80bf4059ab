"""Puts the steps of a partitioned run in order. The driver sees only names, counts and sums."""

from __future__ import annotations

import json
import math
import os
import pathlib
import shutil
import uuid
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from dask.base import compute
from dask.delayed import delayed

from .. import _job, _native, _settings
from .._run import Run
from .._settings import Path, Settings
from ..errors import DataError, SettingError
from . import _publish, _tasks

if TYPE_CHECKING:
    from typing_extensions import Unpack

_EVENTS_PER_BUCKET = 2_000_000
_MOST_SAMPLES = 3
_TRACES_PER_MATRIX = 10_000
_MERGED_AT_ONCE = 8


def cluster(
    log: Path,
    output: Path,
    *,
    force: bool = False,
    buckets: int | None = None,
    sample_events: int = 500_000,
    **settings: Unpack[Settings],
) -> Run:
    """Clusters a folder of Parquet files by k-medoids, and writes a run's folder with partitioned cases and events.

    All workers must see `log` and `output` at the same paths. A case may have rows in any of the files.
    The cases are dealt into `buckets`, each of which one worker holds at a time; by default each has
    about two million events. Medoids are fitted on up to three samples of about `sample_events` events.
    """
    if sample_events < 1 or (buckets is not None and buckets < 1):
        raise SettingError("buckets and sample_events must be whole numbers from 1.")
    log, output = (pathlib.Path(path).expanduser().resolve() for path in (log, output))
    _publish.check(output, force)
    given = {"threads": 1, "sample": _TRACES_PER_MATRIX, **json.loads(_settings.to_json(settings))}
    given |= {"progress": False, "force": True, "no_report": True, "save_matrix": False}
    if "costs" in given:
        given["costs"] = os.path.abspath(given["costs"])
    staging = output.parent / f".tracekin-dask-{uuid.uuid4().hex}"
    try:
        driver = _Driver(log, staging, given)
        driver.scatter(buckets, sample_events)
        _publish.publish(driver.label(driver.fit(driver.learn())), output, force)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    run = Run(output)
    _job.warn(run.record["warnings"])
    return run


def _all(tasks: Iterable[Any]) -> list[Any]:
    return list(compute(*tasks))


def _merged(merge: Callable[[list[str]], str], tasks: list[Any]) -> Any:
    """A tree of merges, whose shape does not depend on which worker finishes first."""
    while len(tasks) > 1:
        tasks = [delayed(merge)(tasks[at : at + _MERGED_AT_ONCE]) for at in range(0, len(tasks), _MERGED_AT_ONCE)]
    return tasks[0]


class _Driver:
    def __init__(self, log: pathlib.Path, staging: pathlib.Path, settings: dict[str, Any]) -> None:
        self.log, self.staging, self.settings = log, staging, settings
        self.buckets: list[pathlib.Path] = []
        self.samples: list[pathlib.Path] = []
        self.sample_is_whole = True

    def step(self, name: str, *arguments: object, **changes: object) -> Any:
        task = delayed(_tasks.step, name=f"tracekin-{name}")
        key = f"tracekin_{name}-{uuid.uuid4().hex}"
        return task(name, json.dumps(self.settings | changes), *arguments, dask_key_name=key)

    def scatter(self, buckets: int | None, sample_events: int) -> None:
        files = _native.parquet_files(self.log)
        events = sum(_all(delayed(_tasks.count_rows)(file) for file in files))
        if events == 0:
            raise DataError(f"{self.log} has no events in .parquet files. Name the folder of a partitioned log.")
        buckets = buckets or max(math.ceil(events / _EVENTS_PER_BUCKET), min(len(files), 8))
        samples = max(1, min(_MOST_SAMPLES, events // sample_events))
        plan = json.dumps({"buckets": buckets, "samples": samples, "share": min(1.0, sample_events / events)})
        _all(self.step("scatter", self.log, file, index, plan, self.staging) for index, file in enumerate(files))
        self.buckets = [self.staging / f"bucket-{number}" for number in range(buckets)]
        self.samples = [self.staging / f"sample-{number}" for number in range(samples)]
        self.sample_is_whole = sample_events >= events

    def learn(self) -> Any:
        """The encoding, as a task. Its attributes are chosen once, so that all buckets have the same."""
        parts = [self.samples[0], *([] if self.sample_is_whole else self.buckets)]
        sample, *buckets = _all(delayed(_tasks.survey)(json.dumps(self.settings), part) for part in parts)
        chosen = _tasks.choose_attributes(sample, buckets)
        return _merged(_native.merge_encodings, [self.step("learn", bucket, **chosen) for bucket in self.buckets])

    def fit(self, encoding: Any) -> list[pathlib.Path]:
        """The first sample chooses k, and the others try for better medoids."""
        (encoding,) = _all([encoding])
        fits = [sample.with_name(f"fit-of-{sample.name}") for sample in self.samples]
        (k,) = _all([self.step("fit", self.samples[0], encoding, fits[0])])
        others = zip(self.samples[1:], fits[1:], strict=True)
        _all(self.step("fit", sample, encoding, fit, k=k) for sample, fit in others)
        return fits

    def label(self, fits: list[pathlib.Path]) -> pathlib.Path:
        result = self.staging / "result"
        (tallies,) = _all(
            [_merged(_native.merge_tallies, [self.step("score", bucket, fits) for bucket in self.buckets])]
        )
        best = fits[_native.conclude(str(self.log), fits, tallies, result)]
        _all(self.step("label", bucket, index, best, result) for index, bucket in enumerate(self.buckets))
        return result
