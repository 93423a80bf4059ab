"""The square matrix as a lazy array of tiles."""

from __future__ import annotations

import uuid
from typing import TYPE_CHECKING, Any, Literal, overload

import dask.array as da
import numpy as np
import numpy.typing as npt
import polars as pl

from .. import _job, _native
from .._fork import require_polars_threads
from .._settings import DistanceSettings
from .._tables import Log, source
from ..errors import SettingError

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def distance_matrix(
    log: Log, *, tile: int = ..., return_index: Literal[False] = ..., **settings: Unpack[DistanceSettings]
) -> da.Array: ...
@overload
def distance_matrix(
    log: Log, *, tile: int = ..., return_index: Literal[True], **settings: Unpack[DistanceSettings]
) -> tuple[da.Array, pl.DataFrame]: ...
def distance_matrix(
    log: Log, *, tile: int = 4096, return_index: bool = False, **settings: Unpack[DistanceSettings]
) -> da.Array | tuple[da.Array, pl.DataFrame]:
    """The square matrix over the log's distinct traces, in tiles of `tile` rows and columns.

    The log is read and encoded here. A tile below the diagonal is the transpose of the one above,
    so no pair is measured twice. With `return_index`, each `case_id` with its `trace` comes too.
    """
    if tile < 1:
        raise SettingError(f"tile cannot be {tile}: give a whole number from 1.")
    require_polars_threads()
    with _job.start(settings) as job:
        pairwise, index, warnings = _native.Pairwise.of_log(job, source(log))
    _job.warn(warnings)
    name = f"tracekin-distances-{uuid.uuid4().hex}"
    spans = [(start, min(start + tile, pairwise.size)) for start in range(0, pairwise.size, tile)]
    graph: dict[Any, Any] = {f"{name}-log": pairwise}
    for i, rows in enumerate(spans):
        for j in range(i, len(spans)):
            graph[name, j, i] = (np.transpose, (name, i, j))
            graph[name, i, j] = (_measure, f"{name}-log", *rows, *spans[j], settings.get("threads", 1))
    sizes = tuple(end - start for start, end in spans)
    array = da.Array(graph, name, (sizes, sizes), dtype=np.float32)
    return (array, pl.DataFrame(index)) if return_index else array


def _measure(
    log: _native.Pairwise, top: int, bottom: int, left: int, right: int, threads: int
) -> npt.NDArray[np.float32]:
    with _job.start({"threads": threads, "progress": False}) as job:
        return np.asarray(log.tile(job, (top, bottom), (left, right))).reshape(bottom - top, right - left)
