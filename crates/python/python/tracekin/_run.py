"""Clustering, and its result."""

from __future__ import annotations

import html
import json
import pathlib
import shutil
import tempfile
import weakref
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import polars as pl

from . import _job, _native
from ._settings import InputSettings, Path, Settings
from ._tables import Log, source
from .errors import DataError

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Run:
    """A clustering. Its tables are the Parquet files of a run's folder, each read on first use."""

    def __init__(self, folder: Path) -> None:
        self._folder = pathlib.Path(folder).expanduser().absolute()
        self.record: dict[str, Any] = json.loads(_native.open_run(self._folder))
        """The content of run.json."""

    @property
    def k(self) -> int:
        """The number of clusters, without the noise."""
        return int(self.record["k"])

    @cached_property
    def cases(self) -> pl.DataFrame:
        """A row for each case, with its cluster."""
        return _read(self._folder, "cases")

    @cached_property
    def events(self) -> pl.DataFrame:
        """A row for each event, under pm4py's column names, with `case:cluster`."""
        return _read(self._folder, "events")

    @cached_property
    def clusters(self) -> pl.DataFrame:
        """A row for each cluster, largest first."""
        return _read(self._folder, "clusters")

    @cached_property
    def features(self) -> pl.DataFrame:
        """What sets each cluster apart, strongest first."""
        return _read(self._folder, "features")

    @cached_property
    def edges(self) -> pl.DataFrame:
        """The directly-follows edges of each cluster."""
        return _read(self._folder, "edges")

    @cached_property
    def k_scores(self) -> pl.DataFrame:
        """The scores of every k that was tried."""
        return _read(self._folder, "k_scores")

    @cached_property
    def linkage(self) -> pl.DataFrame | None:
        """The merges in SciPy's layout, for a hierarchical run."""
        return (
            _read(self._folder, "linkage") if self.record["settings"]["cluster"]["method"] == "hierarchical" else None
        )

    def save(self, folder: Path, *, force: bool = False) -> None:
        """Writes the run's folder. An earlier result is replaced only with `force`."""
        _native.save_run(self._folder, pathlib.Path(folder).expanduser(), force)

    def assign(self, log: Log, **settings: Unpack[InputSettings]) -> pl.DataFrame:
        """A row for each case of a new log, with its cluster in this run and whether it is an outlier."""
        with tempfile.TemporaryDirectory(prefix="tracekin-") as folder, _job.start(settings) as job:
            _job.record(job.assign(self._folder, source(log), folder))
            return _read(pathlib.Path(folder), "cases")

    def split(
        self, folder: Path, format: Literal["xes", "csv", "parquet"] = "xes", *, force: bool = False
    ) -> list[pathlib.Path]:
        """Writes one sub-log for each cluster, and returns their paths."""
        folder = pathlib.Path(folder).expanduser()
        with _job.start({"force": force}) as job:
            return [folder / entry["file"] for entry in _job.record(job.split(self._folder, folder, format))["files"]]

    def __repr__(self) -> str:
        return f"<tracekin.Run: {self.record['cases']:,} cases in {self.k} clusters>"

    def _repr_html_(self) -> str:
        report = self._folder / "report.html"
        if not report.is_file():
            return self.clusters._repr_html_()
        page = html.escape(report.read_text(encoding="utf-8"))
        style = "width: 100%; height: 720px; border: 0"
        return f'<iframe title="tracekin report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


def _read(folder: pathlib.Path, name: str) -> pl.DataFrame:
    path = folder / f"{name}.parquet"
    if not path.exists():
        raise DataError(f"{path} is missing. Restore it, or run again.")
    return pl.concat(
        [pl.read_parquet(part, glob=False) for part in _native.parquet_files(path)], how="diagonal_relaxed"
    )


def cluster(log: Log, **settings: Unpack[Settings]) -> Run:
    """Clusters a log's cases. The result lives in a temporary folder until `Run.save`."""
    folder = tempfile.mkdtemp(prefix="tracekin-")
    try:
        with _job.start(settings) as job:
            _job.record(job.run(source(log), folder))
        run = Run(folder)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(run, shutil.rmtree, folder, ignore_errors=True)
    return run


def load(folder: Path) -> Run:
    """Opens a run's folder, of this release or an earlier one."""
    return Run(folder)
