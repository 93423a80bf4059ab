"""Times each stage against its peer, in turn, and checks that the answers agree."""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any

import harness
from harness import Measured, heading, peer, require, row, stage

Check = Callable[[Any, Any], bool]
LOGS = ["Sepsis", "BPIC 2011", "BPIC 2012", "BPIC 2013", "Road Traffic"]
# With whole distances many merges tie, and each order of them gives a slightly different tree.
LINKAGE_TOLERANCE = 0.005


def race(name: str, rounds: int, ours: Callable[[], Measured], theirs: Callable[[], Measured], agree: Check) -> None:
    """A whole run counts its whole process. A stage counts the seconds that it reports."""
    pairs = [(ours(), theirs()) for _ in range(rounds)]
    is_whole = "answer" not in pairs[0][0].result
    for our, their in pairs:
        answer = our.result if is_whole else our.result["answer"]
        require(agree(answer, their.result["answer"]), f"{name}: {answer} and {their.result['answer']}")
    seconds = [[side.wall_seconds if is_whole else side.result["seconds"] for side in pair] for pair in pairs]
    times = [f"{median(pair[side] for pair in seconds):.3f} s" for side in (0, 1)]
    peaks = [f"{median(pair[side].peak_mib for pair in pairs):,.0f}" for side in (0, 1)]
    row([name, *times, f"{median(their / our for our, their in seconds):.1f}×", " / ".join(peaks)])


def against_peers(scratch: Path, rounds: int) -> None:
    print(", ".join(f"{name} {version(name)}" for name in ("rustxes", "rapidfuzz", "kmedoids", "fastcluster")))
    heading("Stage", "tracekin", "Peer", "Ratio", "Peak MiB, ours / peer's")
    bpic2011, bpic2012, road = (harness.log(name, scratch) for name in ("BPIC 2011", "BPIC 2012", "Road Traffic"))
    for log in (bpic2012, road):
        sides = partial(stage, "read", log.path), partial(peer, "read", log.path)
        race(f"Read {log.name}", rounds, *sides, lambda ours, theirs: ours == theirs)
    for log in (bpic2012, bpic2011):
        for metric in ("osa", "levenshtein"):
            sides = partial(stage, metric, log.path, "--save", scratch), partial(peer, "matrix", scratch, metric)
            race(f"`{metric}` matrix, {log.name}", rounds, *sides, lambda _, differences: differences == 0)
    for rows, flags in (("cases", []), ("variants", ["--distinct"])):
        ours = [bpic2012.path, "--save", scratch, *flags]
        sides = partial(stage, "kmedoids", *ours), partial(peer, "medoids", scratch, rows)
        race(f"k-medoids, {bpic2012.name} {rows}", rounds, *sides, lambda ours, theirs: ours <= theirs)
        sides = partial(stage, "linkage", *ours), partial(peer, "linkage", scratch, rows)
        race(
            f"Average linkage, {bpic2012.name} {rows}",
            rounds,
            *sides,
            lambda ours, theirs: abs(ours / theirs - 1) < LINKAGE_TOLERANCE,
        )
    run, script = (
        partial(harness.run, bpic2012.path, scratch / "run", "-k", 6),
        partial(peer, "script", bpic2012.path, scratch),
    )
    by_osa = partial(run, "--distance", "osa", "--no-normalize", "--no-report")
    race(
        f"File to Parquet, `osa`, {bpic2012.name}", rounds, by_osa, script, lambda record, loss: record["loss"] <= loss
    )
    # The script has another distance, so only the counts can be compared.
    counts = peer("read", bpic2012.path).result["answer"]
    race(
        f"File to Parquet and report, SSDLD, {bpic2012.name}",
        rounds,
        run,
        script,
        lambda record, _: [record["cases"], record["events"]] == counts,
    )


def kernel(scratch: Path, rounds: int) -> None:
    heading("Log", "Cells", "Plain", "Kernel", "Over plain", "With AVX2", "Over tuned scalar", "Two threads over one")
    for name in LOGS:
        log = harness.log(name, scratch)
        results = [stage("kernel", log.path).result for _ in range(rounds)]
        rates = [result["rates"] for result in results]
        speeds = [f"{median(rate[key] for rate in rates) / 1e9:.2f}" for key in ("plain", "one")]
        pairs = [("one", "plain"), ("avx2", "plain"), ("one", "scalar"), ("two", "one")]
        ratios = [
            f"{median(rate[a] / rate[b] for rate in rates):.{1 + (a == 'two')}f}×" if a in rates[0] else "-"
            for a, b in pairs
        ]
        row([log.name, f"{results[0]['cells'] / 1e9:.2f}", *speeds, *ratios])
    print(
        f"\nCells are in billions, and rates in billions a second on one thread. The kernel is {results[0]['kernel']}."
    )


def report_cost(scratch: Path, rounds: int) -> None:
    log = harness.log("BPIC 2012", scratch)
    run = partial(harness.run, log.path, scratch / "run", "-k", 6)
    pairs = [(run().wall_seconds, run("--no-report").wall_seconds) for _ in range(rounds)]
    print(f"\nThe report adds {median(full / bare for full, bare in pairs) - 1:.0%} to a run on {log.name}.")


def explore_cost(scratch: Path, rounds: int) -> None:
    heading("Log", "`explore`", "`run` with no flags", "Ratio")
    for log in (harness.log(name, scratch) for name in ("BPIC 2012", "Road Traffic", "BPIC 2011")):
        pairs = [
            (harness.explore(log.path, scratch / "views"), harness.run(log.path, scratch / "run"))
            for _ in range(rounds)
        ]
        require(all(views.result["cases"] == run.result["cases"] for views, run in pairs), "the cases")
        seconds = [f"{median(pair[side].wall_seconds for pair in pairs):.1f} s" for side in (0, 1)]
        row([log.name, *seconds, f"{median(views.wall_seconds / run.wall_seconds for views, run in pairs):.1f}×"])


def main() -> None:
    parts = {"peers": against_peers, "kernel": kernel, "report": report_cost, "explore": explore_cost}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [arguments.only] if arguments.only else parts:
            parts[name](Path(scratch), arguments.rounds)


if __name__ == "__main__":
    main()
