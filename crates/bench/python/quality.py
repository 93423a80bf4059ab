"""Scores each method on the real logs, beside a random split and pm4py's `cluster_log`."""

import math
import random
import tempfile
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

import harness
import numpy as np
import polars as pl
from harness import heading, require, row

Variant = tuple[str, ...]
# The k and the best floored entropic relevance in Peeperkorn, De Smedt and De Weerdt, arXiv 2506.23776.
STUDY = {"Sepsis": (6, 21.163), "BPIC 2012": (4, 16.798), "BPIC 2013": (5, 9.191), "Road Traffic": (4, 0.730)}
FLOOR_BITS = -math.log2(1e-10)
METHODS = ["kmedoids", "entropic", "hierarchical", "dbscan", "mixture"]


def relevance(variants: Mapping[str, Variant], labels: Mapping[str, int]) -> tuple[float, float]:
    """Bits per case, plain and with the study's floor, straight from the definition."""
    groups: defaultdict[int, Counter[Variant]] = defaultdict(Counter)
    for case, variant in variants.items():
        groups[labels[case]][variant] += 1
    plain = floored = 0.0
    for group in groups.values():
        edges: Counter[tuple[str | None, str | None]] = Counter()
        departures: Counter[str | None] = Counter()
        for variant, cases in group.items():
            for edge in pairwise([None, *variant, None]):
                edges[edge] += cases
                departures[edge[0]] += cases
        for variant, cases in group.items():
            bits = sum(math.log2(departures[edge[0]] / edges[edge]) for edge in pairwise([None, *variant, None]))
            plain, floored = plain + cases * bits, floored + cases * min(bits, FLOOR_BITS)
    return plain / len(variants), floored / len(variants)


def silhouette(folder: Path, labels: Mapping[str, int]) -> float:
    """Of any labels, on the saved SSDLD matrix. Cases of one trace may be in different clusters."""
    index, condensed = pl.read_parquet(folder / "index.parquet"), np.load(folder / "distances.npy", mmap_mode="r")
    size, k = index["trace"].n_unique(), max(labels.values()) + 1
    weights, sums, start = np.zeros((size, k)), np.zeros((k, size)), 0
    for case, trace in index.iter_rows():
        weights[trace, labels[case]] += 1
    for trace in range(size):
        tail = condensed[start : (start := start + size - trace - 1)]
        sums[:, trace] += tail @ weights[trace + 1 :]
        for cluster in weights[trace].nonzero()[0]:
            sums[cluster, trace + 1 :] += weights[trace, cluster] * tail
    sizes, total = weights.sum(axis=0), 0.0
    for cluster in np.flatnonzero(sizes > 1):
        inside, outside = sums[cluster] / (sizes[cluster] - 1), np.delete(sums / sizes[:, None], cluster, 0).min(axis=0)
        total += weights[:, cluster] @ ((outside - inside) / np.maximum(np.maximum(inside, outside), 1e-30))
    return total / len(labels)


def labels_in(folder: Path) -> dict[str, int]:
    return dict(pl.read_parquet(folder / "cases.parquet").select("case_id", "cluster").iter_rows())


def score_log(name: str, scratch: Path) -> None:
    log, (k, published), saved = harness.log(name, scratch), STUDY[name], scratch / "saved"
    record = harness.run(log.path, saved, "-k", k, "--save-matrix", "--no-report").result
    events = pl.read_parquet(saved / "events.parquet").group_by("case:concept:name").agg("concept:name")
    variants = {case: tuple(activities) for case, activities in events.iter_rows()}
    require(abs(silhouette(saved, labels_in(saved)) - record["silhouette"]) < 1e-4, "the silhouette")

    def show(method: str, labels: Mapping[str, int], separation: float | None, seconds: float | None) -> None:
        clusters, bits = len(set(labels.values()) - {-1}), [f"{bits:.3f}" for bits in relevance(variants, labels)]
        row(
            [
                log.name,
                method,
                clusters,
                *bits,
                "" if separation is None else f"{separation:.3f}",
                f"{seconds:.1f}" if seconds else "",
            ]
        )

    show("unclustered", dict.fromkeys(variants, 0), None, None)
    shuffled = dict(
        zip(sorted(variants), random.Random(0).sample(sorted(labels_in(saved).values()), len(variants)), strict=True)
    )
    show("random split", shuffled, silhouette(saved, shuffled), None)
    theirs = harness.peer("pm4py_clusters", saved / "events.parquet", k).result
    labels = {case: cluster for cluster, cases in enumerate(theirs["answer"]) for case in cases}
    show("pm4py `cluster_log`", labels, silhouette(saved, labels), theirs["seconds"])
    for method in METHODS:
        run = harness.run(
            log.path, scratch / "run", "--method", method, "--no-report", *([] if method == "dbscan" else ["-k", k])
        )
        labels = labels_in(scratch / "run")
        require(abs(relevance(variants, labels)[0] - run.result["entropic_relevance"]) < 1e-6, "the entropic relevance")
        show(f"`{method}`", labels, run.result["silhouette"], run.wall_seconds)
    if log.is_real:
        row([log.name, "best published", k, "", f"{published:.3f}", "", ""])


if __name__ == "__main__":
    heading("Log", "Method", "k", "Entropic relevance", "Floored", "Silhouette", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        for log_name in STUDY:
            score_log(log_name, Path(folder))
