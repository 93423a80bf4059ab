"""Says how many tests were skipped, and why. It takes the output of `cargo test` and pytest's JUnit file."""

import re
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

# Rust has no way to skip a test once it runs, so such a test passes and prints the first kind of line.
_RUST_SKIP = re.compile(r"^(?:\S+ was skipped: (.+)|test .+ \.\.\. ignored(?:, (.+))?)$", re.MULTILINE)


def rust_reasons(output: str) -> list[str]:
    return [at_run_time or ignored or "marked as ignored" for at_run_time, ignored in _RUST_SKIP.findall(output)]


def python_reasons(junit: Path) -> list[str]:
    return [skip.get("message") or "no reason was given" for skip in ElementTree.parse(junit).iter("skipped")]


def main(cargo_output: Path, junit: Path) -> None:
    reasons = {"Rust": rust_reasons(cargo_output.read_text(errors="replace")), "Python": python_reasons(junit)}
    print(f"Skipped tests: {len(reasons['Rust'])} in Rust, {len(reasons['Python'])} in Python")
    for language, found in reasons.items():
        for reason, count in Counter(found).most_common():
            print(f"  {count} in {language}: {reason}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
