"""No two Rust files import each other, directly or through a re-export."""

import re
from pathlib import Path

import pytest

CRATES = Path(__file__).parents[2]


def paths(tree):
    """`a::{b, c::{d as e}}` gives (a, b) and (a, c, d)."""
    while match := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = (match[1] + item.strip() for item in match[2].split(",") if item.strip())
        tree = tree.replace(match[0], ",".join(items), 1)
    return [tuple(path.split(" as ")[0].strip().split("::")) for path in tree.split(",")]


def imports(source):
    """For each file below `source`, the files in which the things that it imports are defined."""
    files = {
        tuple(part for part in file.relative_to(source).with_suffix("").parts if part not in ("mod", "lib")): file
        for file in source.rglob("*.rs")
        if file.name != "main.rs"
    }

    def used(module, prefix):
        text = files[module].read_text().split("#[cfg(test)]")[0]
        for tree in re.findall(rf"^{prefix}use ([^;]+);", text, re.MULTILINE):
            for path in paths(tree):
                at = () if path[0] == "crate" else module
                at = at[: len(at) - path.count("super")]
                rest = tuple(part for part in path if part not in ("crate", "super", "self"))
                if path[0] in ("crate", "super", "self") or (*at, path[0]) in files:
                    yield at + rest

    def home(path):
        module = next(path[:end] for end in range(len(path), -1, -1) if path[:end] in files)
        exported = (other for other in used(module, r"pub\S* ") if other[-1:] == path[len(module) :][:1])
        return next((home(other) for other in exported), module)

    return {file: {files[home(path)] for path in used(module, "")} - {file} for module, file in files.items()}


def circles(source):
    graph = imports(source)
    return [(a.name, b.name) for a in graph for b in graph[a] if a < b and a in graph[b]]


@pytest.mark.parametrize("library", sorted(CRATES.glob("*/src/lib.rs")), ids=lambda file: file.parents[1].name)
def test_no_two_files_import_each_other(library):
    assert circles(library.parent) == []


def test_a_circle_through_a_re_export_is_found(tmp_path):
    (tmp_path / "lib.rs").write_text("mod a;\nmod b;\npub use a::{A, Other};\n")
    (tmp_path / "a.rs").write_text("use super::b::B;\n")
    (tmp_path / "b.rs").write_text("use crate::{A};\n")
    assert circles(tmp_path) == [("a.rs", "b.rs")]
