"""Comparing cases, and process maps."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import polars as pl

from . import _job, _native
from ._arguments import text, whole_number
from ._run import Run
from ._settings import DistanceSettings, InputSettings, Path
from ._tables import Log, source
from .errors import SettingError

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class CaseDiff:
    """Two cases, aligned."""

    distance: float
    unnormalized_distance: float
    """The sum of the costs of the operations."""
    operations: list[dict[str, Any]]
    """Each has `op`, `cost`, the activities `a` and `b`, and the attributes' `differences`."""


@dataclass(frozen=True)
class GraphDiff:
    """The edits between two process maps. A notebook shows it as a picture."""

    distance: int
    vertex_operations: list[dict[str, Any]]
    """Each has `op`, `from` and `to`."""
    edge_operations: list[dict[str, Any]]
    _comparison: _native.GraphComparison = field(repr=False, compare=False)

    def to_svg(self) -> str:
        return self._comparison.to_svg()

    def to_dot(self) -> str:
        return self._comparison.to_dot()

    def _repr_svg_(self) -> str:
        return self.to_svg()


def similar(
    log: Log,
    to: str | int | None = None,
    *,
    to_sequence: str | Sequence[str] | None = None,
    n: int = 10,
    **settings: Unpack[DistanceSettings],
) -> pl.DataFrame:
    """The `n` cases nearest to a case or to a sequence of activities: `case_id`, `distance` and `activities`."""
    if (to is None) == (to_sequence is None):
        raise SettingError("give either a case's id as `to` or activities as `to_sequence`.")
    n = whole_number("n", n, 0, 2 * sys.maxsize + 1)
    case = None if to is None else text("to", str(to))
    if isinstance(to_sequence, str):
        to_sequence = text("to_sequence", to_sequence)
    elif to_sequence is not None:
        to_sequence = [text("an activity in to_sequence", activity) for activity in to_sequence]
    with _job.start(settings) as job:
        found = _job.record(job.similar(source(log), case, to_sequence, n))
    return pl.DataFrame(
        found["matches"], {"case_id": pl.String, "distance": pl.Float64, "activities": pl.List(pl.String)}
    )


def diff(log: Log, case_a: str | int, case_b: str | int, **settings: Unpack[DistanceSettings]) -> CaseDiff:
    """The cheapest edits from one case to another."""
    with _job.start(settings) as job:
        found = _job.record(job.diff(source(log), text("case_a", str(case_a)), text("case_b", str(case_b))))
    return CaseDiff(found["distance"], found["unnormalized_distance"], found["operations"])


def graph_diff(
    a: Log | Run,
    b: Log | None = None,
    *,
    clusters: Sequence[int] | None = None,
    algorithm: Literal["edges", "two-factor", "vertex-string", "adjacency"] = "edges",
    min_share: float = 0.0,
    **settings: Unpack[InputSettings],
) -> GraphDiff:
    """Compares two logs or edge lists, or two `clusters` of a run."""
    algorithm_name = text("algorithm", algorithm)
    if not 0 <= min_share <= 1:
        raise SettingError(f"min_share cannot be {min_share}: give a share from 0 to 1.")
    # A third is enough to tell that there are too many.
    first_three = () if clusters is None else itertools.islice(clusters, 3)
    pair = [whole_number("a cluster", cluster, -(2**31), 2**31 - 1) for cluster in first_three]
    with _job.start(settings) as job:
        folder: Path | pl.DataFrame = a._folder if isinstance(a, Run) else source(a)
        if b is not None and clusters is None and not isinstance(a, Run):
            comparison = job.graph_diff(folder, source(b), algorithm_name, min_share)
        elif b is None and len(pair) == 2 and not isinstance(folder, pl.DataFrame):
            comparison = job.cluster_diff(folder, pair, algorithm_name, min_share)
        else:
            raise SettingError("give two logs, or a run and two of its clusters, such as clusters=(0, 1).")
    found = _job.record(comparison.to_json())
    return GraphDiff(found["distance"], found["vertex_operations"], found["edge_operations"], comparison)
