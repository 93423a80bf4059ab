"""Our answers against those of other libraries, on the matrix with one row per case."""

import duckdb
import kmedoids
import numpy as np
import pandas as pd
import pm4py
import polars as pl
import pytest
import rustxes
from polars.testing import assert_frame_equal
from rapidfuzz import process
from rapidfuzz.distance import OSA, Levenshtein
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform
from sklearn.cluster import DBSCAN
from sklearn.metrics import adjusted_rand_score, silhouette_samples

import tracekin

pytestmark = pytest.mark.filterwarnings("ignore")


def by_case(log, **settings):
    matrix = tracekin.distance_matrix(log, **settings)
    rows = matrix.index["trace"].to_numpy()
    return matrix.square()[np.ix_(rows, rows)].astype(np.float64)


@pytest.mark.parametrize("settings", [{}, {"attributes": "none"}])
def test_loss_and_silhouettes(log, settings):
    run, square = tracekin.cluster(log, k=6, no_report=True, **settings), by_case(log, **settings)
    assert run.record["loss"] <= 1.005 * min(kmedoids.fasterpam(square, 6, random_state=seed).loss for seed in range(5))
    assert run.record["loss"] == pytest.approx(square[run.cases["is_medoid"].to_numpy()].min(axis=0).sum())
    expected = silhouette_samples(square, run.cases["cluster"], metric="precomputed")
    assert np.allclose(run.cases["silhouette"], expected, atol=1e-5)


@pytest.mark.parametrize("linkage", ["ward", "average", "complete", "single"])
def test_linkage(log, linkage):
    run = tracekin.cluster(log, method="hierarchical", linkage=linkage, k=4, swap_cost=0.3, no_report=True)
    ours, theirs = run.linkage.to_numpy(), hierarchy.linkage(squareform(by_case(log, swap_cost=0.3)), linkage)
    assert hierarchy.is_valid_linkage(ours)
    assert ours[:, 2].sum() == pytest.approx(theirs[:, 2].sum(), rel=2e-3)
    for merges in (ours, theirs):
        assert adjusted_rand_score(run.cases["cluster"], hierarchy.fcluster(merges, 4, "maxclust")) == 1


@pytest.mark.parametrize("settings", [{}, {"attributes": "none"}])
def test_dbscan(log, settings):
    run = tracekin.cluster(log, method="dbscan", min_cases=8, no_report=True, **settings)
    eps = np.float32(run.record["settings"]["cluster"]["eps"])
    theirs = DBSCAN(eps=float(eps), min_samples=8, metric="precomputed").fit(by_case(log, **settings))
    labels, cores = run.cases["cluster"].to_numpy(), theirs.core_sample_indices_
    assert np.array_equal(labels == -1, theirs.labels_ == -1)
    assert adjusted_rand_score(labels[cores], theirs.labels_[cores]) == 1


@pytest.mark.parametrize("name", ["bpic2012", "bpic2011_hospital"])
def test_unit_distances(real, name):
    events = tracekin.read_log(real / f"{name}.xes.gz").select("case:concept:name", "concept:name")
    codes = events.with_columns(pl.col("concept:name").rank("dense")).group_by("case:concept:name").agg("concept:name")
    text_of = {case: "".join(map(chr, activities)) for case, activities in codes.iter_rows()}
    for distance, scorer in (("osa", OSA.distance), ("levenshtein", Levenshtein.distance)):
        matrix = tracekin.distance_matrix(events, distance=distance, no_normalize=True)
        texts = [text_of[case] for case in matrix.index.unique("trace").sort("trace")["case_id"]]
        assert np.array_equal(matrix.square(), process.cdist(texts, texts, scorer=scorer, workers=-1))


def test_other_tools_open_the_parquet(example_run, tmp_path):
    example_run.save(tmp_path)
    events = pd.read_parquet(tmp_path / "events.parquet")
    for cluster, part in events.groupby("case:cluster"):
        ours = example_run.edges.filter(cluster=cluster).select("source", "target", "count")
        assert pm4py.discover_dfg(part)[0] == {(source, target): count for source, target, count in ours.iter_rows()}
    sizes = (
        duckdb.read_parquet(str(tmp_path / "cases.parquet")).aggregate("cluster, count(*)").order("cluster").fetchall()
    )
    assert sizes == example_run.clusters.select("cluster", "cases").rows()


def test_other_tools_read_a_sub_log_back(log, tmp_path):
    run = tracekin.cluster(log, k=2, no_report=True)
    path = str(run.split(tmp_path)[0])
    expected = run.events.filter(pl.col("case:cluster") == 0).drop("case:cluster")
    expected = expected.select(column.name for column in expected if column.count())
    by_pm4py = pm4py.convert_to_dataframe(pm4py.read_xes(path, variant="iterparse", return_legacy_log_object=True))
    for found in (rustxes.import_xes(path)[0], pl.from_pandas(by_pm4py)):
        assert_frame_equal(found.select(expected.columns).cast(expected.schema), expected, check_exact=True)
