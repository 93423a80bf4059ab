"""The last step of command.sh: compares what it printed and wrote with `expected/command.json`."""

import json
from pathlib import Path

import numpy as np
import polars as pl
from expectations import Expected


def content(file: Path) -> object:
    if file.suffix == ".parquet":
        return pl.read_parquet(file)
    if file.suffix == ".npy":
        return np.load(file)
    text = file.read_text(encoding="utf-8")
    return json.loads(text) if file.suffix == ".json" else text


if __name__ == "__main__":
    expected = Expected("command.json")
    for printed in sorted(Path("printed").iterdir()):
        files = {name: content(Path(printed.stem, name)) for name in expected.results[printed.stem]["files"]}
        expected.check(printed.stem, {"printed": content(printed), "files": files})
    expected.finish()
