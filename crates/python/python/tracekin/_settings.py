"""The keywords that all functions take. The library checks them."""

import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

from .errors import SettingError

Path: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Sequence[str]


class InputSettings(TypedDict, total=False):
    case_column: str
    activity_column: Names
    classifier: str
    time_column: str
    time_format: str
    timezone: str
    delimiter: str
    decimal: Literal["point", "comma"]
    encoding: str
    lifecycle: Names
    order: Literal["file", "time"]
    skip_bad_rows: bool
    threads: int
    memory: int | str
    progress: bool


class DistanceSettings(InputSettings, total=False):
    attributes: Names
    exclude: Names
    categorical: Names
    weight: Mapping[str, float]
    scale: Literal["rank", "minmax", "none"]
    activity_weight: float
    distance: Literal["ssdld", "osa", "levenshtein", "weighted", "digraph"]
    event_cost: Literal["euclidean", "manhattan", "hamming"]
    swap_cost: float
    costs: Path
    no_normalize: bool


class Settings(DistanceSettings, total=False):
    method: Literal["kmedoids", "hierarchical", "dbscan", "entropic"]
    k: int | str | range
    linkage: Literal["ward", "average", "complete", "single"]
    eps: float
    min_cases: int
    seed: int
    sample: int
    save_matrix: bool
    no_report: bool


def to_json(settings: Mapping[str, object]) -> str:
    """A setting that is None keeps its default."""
    given = {key: value for key, value in settings.items() if value is not None and key != "progress"}
    return json.dumps({key: _plain(key, value) for key, value in given.items()})


def _plain(key: str, value: object) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, range):
        if value.step != 1:
            raise SettingError(f"{key} cannot be {value}: give a range without a step.")
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, float):
        # JSON has no NaN. As text it gets the same message as any other bad number.
        return value if math.isfinite(value) else str(value)
    if isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(name): _plain(key, item) for name, item in value.items()}
    if isinstance(value, Iterable):
        return [_plain(key, item) for item in value]
    raise SettingError(f"{key} cannot be {value!r}: give text, a number, or a list of those.")
