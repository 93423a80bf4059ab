"""Shows how time and memory grow with the log, and what sampling costs in loss."""

import sys
import tempfile
from pathlib import Path
from statistics import median

import harness
from harness import Measured, heading, require, row

# About the size of BPIC 2012, in events.
READ_CASES = 20_000
PLANTED_GROUPS = 4


def reading(scratch: Path) -> None:
    heading("Reading generated XES", "Events", "Seconds", "Peak MiB")
    for cases in (READ_CASES, 10 * READ_CASES):
        runs = [harness.stage("read", harness.generated(cases, "xes", scratch)) for _ in range(3)]
        found, events = runs[0].result["answer"]
        require(found == cases, f"{found} cases were read of {cases}")
        row(
            [
                f"{cases:,} cases",
                f"{events:,}",
                f"{median(run.result['seconds'] for run in runs):.2f}",
                f"{runs[0].peak_mib:,.0f}",
            ]
        )


def run_row(name: str, run: Measured) -> None:
    record = run.result
    counts = [f"{record[key]:,}" for key in ("events", "distinct_traces")]
    row([name, *counts, f"{run.wall_seconds:.1f}", f"{run.peak_mib:,.0f}", f"{record['loss']:,.1f}"])


def clustering(scratch: Path) -> None:
    heading("Run", "Events", "Distinct traces", "Seconds", "Peak MiB", "Loss")
    for cases in (100_000, 1_100_000):
        run = harness.run(harness.generated(cases, "csv", scratch), scratch / "run", "-k", PLANTED_GROUPS)
        shares = sorted(cluster["share"] for cluster in run.result["clusters"])
        require(
            max(abs(a - b) for a, b in zip(shares, [0.16, 0.22, 0.26, 0.36], strict=True)) < 0.01, f"shares {shares}"
        )
        run_row(f"{cases:,} generated cases, CSV, `-k {PLANTED_GROUPS}`", run)
    flags = ["--method", "mixture", "-k", str(PLANTED_GROUPS)]
    mixture = harness.run(harness.generated(cases, "csv", scratch), scratch / "mixture", *flags)
    require(mixture.result["loss"] <= 1.01 * run.result["loss"], f"a loss of {mixture.result['loss']} by the mixture")
    run_row("The same with `--method mixture`", mixture)
    on_dask = harness.measure(
        sys.executable, harness.HERE / "on_dask.py", scratch / "run/events.parquet", PLANTED_GROUPS, scratch
    )
    record = on_dask.result
    require(record["loss"] <= 1.01 * run.result["loss"], f"a loss of {record['loss']} on Dask")
    row(
        [
            "The same as Parquet, by k-medoids on two Dask workers",
            f"{record['events']:,}",
            "",
            f"{record['wall_seconds']:.1f}",
            "",
            f"{record['loss']:,.1f}",
        ]
    )
    log = harness.log("Road Traffic", scratch)
    for flags in (["-k", "6"], ["-k", "6", "--sample", "5000"], ["-k", "2..10"]):
        run_row(f"{log.name}, `{' '.join(flags)}`", harness.run(log.path, scratch / "run", *flags))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        reading(Path(folder))
        clustering(Path(folder))
