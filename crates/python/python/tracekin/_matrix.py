"""All pairwise distances, in memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import numpy.typing as npt
import polars as pl

from . import _job, _native
from ._fork import require_polars_threads
from ._settings import DistanceSettings
from ._tables import Log, source

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class DistanceMatrix:
    """The distances between a log's distinct traces."""

    condensed: npt.NDArray[np.float32]
    """In SciPy's condensed order. It is the kernel's own memory, and read-only."""
    index: pl.DataFrame
    """Each `case_id` with its `trace`, which is its row."""

    def square(self) -> npt.NDArray[np.float32]:
        """A copy with a row and a column for each distinct trace."""
        size = self.index["trace"].n_unique()
        square, start = np.zeros((size, size), np.float32), 0
        for row in range(size):
            end = start + size - row - 1
            square[row, row + 1 :] = square[row + 1 :, row] = self.condensed[start:end]
            start = end
        return square


def distance_matrix(log: Log, **settings: Unpack[DistanceSettings]) -> DistanceMatrix:
    """Measures every pair of distinct traces."""
    require_polars_threads()
    with _job.start(settings) as job:
        pairwise, index, warnings = _native.Pairwise.of_log(job, source(log))
        condensed = np.asarray(pairwise.matrix(job))
    _job.warn(warnings)
    return DistanceMatrix(condensed, pl.DataFrame(index))
