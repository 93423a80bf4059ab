"""Compares results with those of tracekin 0.1.0, in a way that lets later releases add to them.

- An expected object names the keys that must be there. There may be more.
- Where the result is a table, it names the first columns, in order.
- Where the result is a list, an expected object picks its items by their "name".
- Floats agree within the kernels' tolerance. All else must be equal.
- "<text>", "<integer>", "<number>", "<list>" and "<any>" fix only the type, as for wording, paths and timings.
"""

import datetime
import json
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

HERE = Path(__file__).resolve().parent
TYPES: dict[str, Any] = {"<text>": str, "<integer>": int, "<number>": int | float, "<list>": list, "<any>": object}


class Table(dict[str, Any]):
    """A list of values for each column."""


class Expected:
    def __init__(self, file: str) -> None:
        self.results = json.loads((HERE / "expected" / file).read_text(encoding="utf-8"))
        self.unchecked = set(self.results)

    def check(self, name: str, found: object) -> None:
        compare(self.results[name], plain(found), name)
        self.unchecked.discard(name)

    def finish(self) -> None:
        assert not self.unchecked, f"these results were never made: {sorted(self.unchecked)}"


def plain(value: Any) -> Any:
    """The value in JSON's types."""
    if isinstance(value, pl.DataFrame):
        return Table(plain(value.to_dict(as_series=False)))
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value.isoformat() if isinstance(value, datetime.datetime) else value


def compare(expected: Any, found: Any, at: str) -> None:
    problem = f"{at} is {found!r}, and was {expected!r}"
    if isinstance(expected, dict):
        keyed = {item["name"]: item for item in found} if isinstance(found, list) else found
        assert isinstance(keyed, dict), problem
        if isinstance(found, Table):
            assert list(found)[: len(expected)] == list(expected), f"{at} has the columns {list(found)}"
        for key, value in expected.items():
            assert key in keyed, f"{at} lacks {key}"
            compare(value, keyed[key], f"{at}.{key}")
    elif isinstance(expected, list):
        assert isinstance(found, list) and len(found) == len(expected), problem
        for index, (value, item) in enumerate(zip(expected, found, strict=True)):
            compare(value, item, f"{at}[{index}]")
    elif isinstance(expected, float):
        assert isinstance(found, int | float) and abs(found - expected) <= 1e-4 * (1 + abs(expected)), problem
    elif expected in TYPES:
        assert isinstance(found, TYPES[expected]), problem
    else:
        assert type(found) is type(expected) and found == expected, problem
