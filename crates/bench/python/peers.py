"""Runs one stage with other tools, and prints the seconds and the answer as JSON.

Each peer is imported where it is used, so that a process pays only for its own.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt
from harness import THREADS

T = TypeVar("T")
Matrix = npt.NDArray[np.float32]
K = 6
BATCH = 1500


def timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def read(path: str) -> tuple[object, float]:
    import rustxes

    (events, _), seconds = timed(lambda: rustxes.import_xes(path))
    return [events["case:concept:name"].n_unique(), events.height], seconds


def _cdist(rows: list[str], columns: list[str], metric: str) -> Matrix:
    from rapidfuzz import distance, process

    scorer = distance.OSA.distance if metric == "osa" else distance.Levenshtein.distance
    return np.asarray(process.cdist(rows, columns, scorer=scorer, workers=THREADS, dtype=np.float32))


def matrix(folder: str, metric: str) -> tuple[object, float]:
    """The answer is the number of pairs at which our saved matrix differs."""
    from scipy.spatial.distance import squareform

    texts = [
        "".join(map(chr, variant)) for variant in json.loads(Path(folder, "variants.json").read_text())["variants"]
    ]
    _cdist(texts[:2], texts[:2], metric)
    square, seconds = timed(lambda: _cdist(texts, texts, metric))
    return int((squareform(square, checks=False) != np.fromfile(Path(folder, "matrix.f32"), np.float32)).sum()), seconds


def optimal_matching(folder: str) -> tuple[object, float]:
    """The answer is the number of pairs at which our saved matrix differs.

    Sequenzo's Python layer would count padding as a state, so this calls its compiled kernel with each trace's length.
    """
    from sequenzo.dissimilarity_measures import c_code

    saved, costs = (json.loads(Path(folder, name).read_text()) for name in ("variants.json", "costs.json"))
    names, lengths = saved["activities"], np.array([len(variant) for variant in saved["variants"]], np.int32)
    # Its states count from 1.
    states = np.zeros((len(lengths), lengths.max()), np.int32)
    for padded, variant in zip(states, saved["variants"], strict=True):
        padded[: len(variant)] = np.array(variant) + 1
    substitute = np.zeros((len(names) + 1, len(names) + 1))
    substitute[1:, 1:] = [[costs["substitute"][a].get(b, 0) for b in names] for a in names]
    all_pairs, unnormalised = np.array([-1, -1], np.int32), 0
    kernel = c_code.OMdistance(states, substitute, 1.0, unnormalised, lengths, all_pairs, np.array([]))
    condensed, seconds = timed(kernel.compute_condensed_distances)
    return int((condensed != np.fromfile(Path(folder, "matrix.f32"), np.float32)).sum()), seconds


def _expanded(folder: str, rows: str) -> Matrix:
    from scipy.spatial.distance import squareform

    square: Matrix = squareform(np.fromfile(Path(folder, "matrix.f32"), np.float32))
    counts = json.loads(Path(folder, "variants.json").read_text())["counts"]
    cases = np.repeat(np.arange(len(counts)), counts if rows == "cases" else 1)
    return square[np.ix_(cases, cases)]


def medoids(folder: str, rows: str) -> tuple[object, float]:
    import kmedoids

    square = _expanded(folder, rows)
    found, seconds = timed(lambda: kmedoids.fasterpam(square, K, random_state=0, n_cpu=THREADS))
    return float(found.loss), seconds


def linkage(folder: str, rows: str) -> tuple[object, float]:
    import fastcluster
    from scipy.spatial.distance import squareform

    condensed = squareform(_expanded(folder, rows), checks=False).astype(np.float64)
    merges, seconds = timed(lambda: fastcluster.linkage(condensed, "average", preserve_input=False))
    return float(merges[:, 2].sum()), seconds


def expert_script(path: str, folder: str) -> tuple[object, float]:
    """What an expert would write, on activities alone. The answer is the loss over all cases.

    It takes each variant once, measures it against a sample of the cases only, and runs OneBatchPAM on that.
    """
    import polars as pl
    import rustxes
    from onebatch import OneBatchPAM

    started, case = time.perf_counter(), "case:concept:name"
    events, _ = rustxes.import_xes(path)
    letters = {name: chr(code) for code, name in enumerate(events["concept:name"].unique().sort(), 1)}
    cases = events.group_by(case, maintain_order=True).agg(text=pl.col("concept:name").replace_strict(letters))
    cases = cases.with_columns(pl.col("text").list.join(""))
    variants = cases["text"].unique(maintain_order=True).to_list()
    batch = cases["text"].sample(min(BATCH, cases.height), seed=0).to_list()
    # The batch is a fair draw of the cases, so it needs no weights.
    search = OneBatchPAM(n_medoids=K, distance="precomputed", weighting=False, random_state=0)
    medoids = [variants[row] for row in search.fit(_cdist(variants, batch, "osa")).medoid_indices_]
    to_medoids = _cdist(variants, medoids, "osa")
    placed = pl.DataFrame({"text": variants, "cluster": to_medoids.argmin(1), "distance": to_medoids.min(1)})
    labels = cases.join(placed, on="text").drop("text")
    labels.write_parquet(Path(folder, "cases.parquet"))
    events.join(labels.drop("distance"), on=case).write_parquet(Path(folder, "events.parquet"))
    return float(labels["distance"].cast(pl.Float64).sum()), time.perf_counter() - started


def pm4py_clusters(path: str, k: str) -> tuple[object, float]:
    """The answer is the case ids of each cluster."""
    import pandas as pd
    import pm4py
    from sklearn.cluster import KMeans

    events: Any = pd.read_parquet(path).drop(columns="case:cluster")
    clusterer = KMeans(n_clusters=int(k), random_state=0, n_init="auto")
    parts, seconds = timed(lambda: list(pm4py.cluster_log(events, sklearn_clusterer=clusterer)))
    tables = (part if isinstance(part, pd.DataFrame) else pm4py.convert_to_dataframe(part) for part in parts)
    return [table["case:concept:name"].unique().tolist() for table in tables], seconds


def tf_idf_clusters(path: str, k: str) -> tuple[object, float]:
    """k-means on sublinear TF-IDF of each case's activities, steps and values. The answer is each case's cluster.

    `path` is a run's folder, whose attributes are used. Numbers go into five bins of equal share.
    """
    import polars as pl
    from sklearn.cluster import KMeans
    from sklearn.feature_extraction.text import TfidfVectorizer

    events, case = pl.read_parquet(Path(path, "events.parquet")), "case:concept:name"
    activity = pl.col("concept:name")
    words = [activity, pl.format("{}>{}", activity.shift(1, fill_value="start").over(case), activity)]
    words.append(pl.when(activity.shift(-1).over(case).is_null()).then(activity + ">end"))
    for choice in json.loads(Path(path, "run.json").read_text())["attributes"]:
        if choice["used"]:
            value = pl.col(choice["name"])
            binned = (5 * value.rank("max") / value.count()).ceil() if choice["kind"] == "number" else value
            words.append(choice["name"] + "=" + binned.cast(pl.String))
    bags = events.select(case, words=pl.concat_list(words)).explode("words").drop_nulls().group_by(case).agg("words")
    bags = bags.sort(case)
    matrix = TfidfVectorizer(analyzer=list, sublinear_tf=True).fit_transform(bags["words"].to_list())
    labels, seconds = timed(lambda: KMeans(n_clusters=int(k), random_state=0, n_init=10).fit_predict(matrix))
    return dict(zip(bags[case], labels.tolist(), strict=True)), seconds


if __name__ == "__main__":
    output, sys.stdout = sys.stdout, sys.stderr
    answer, seconds = globals()[sys.argv[1]](*sys.argv[2:])
    json.dump({"seconds": seconds, "answer": answer}, output)
