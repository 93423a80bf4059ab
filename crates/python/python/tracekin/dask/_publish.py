"""Moves a finished partitioned result into its folder, touching no file that tracekin did not write."""

import json
import os
from pathlib import Path

from ..errors import OutputExistsError

_MANIFEST = ".tracekin-parts"


def _own_files(folder: Path) -> set[Path]:
    listed = json.loads((folder / _MANIFEST).read_text()) if (folder / _MANIFEST).is_file() else []
    return {Path(name) for name in listed if (folder / name).resolve().is_relative_to(folder.resolve())}


def check(folder: Path, force: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise OutputExistsError(f"{folder} is a file. Give a folder for the output.")
    own = _own_files(folder)
    if own and not force:
        raise OutputExistsError(f"{folder} already holds a result. Give force=True to replace it.")
    present = (path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir())
    foreign = next((path for path in present if path not in own and path.name != _MANIFEST), None)
    if foreign:
        raise OutputExistsError(f"{folder / foreign} is not part of a partitioned result. Choose another folder.")


def publish(result: Path, folder: Path, force: bool) -> None:
    """The earlier result steps aside, next to `result`, only once the new one is complete."""
    for hidden in list(result.rglob(".*")):
        hidden.unlink()
    files = sorted(path.relative_to(result).as_posix() for path in result.rglob("*") if path.is_file())
    (result / _MANIFEST).write_text(json.dumps(files))
    check(folder, force)
    if folder.exists():
        os.rename(folder, result.with_name("earlier"))
    os.rename(result, folder)
