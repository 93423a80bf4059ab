"""A user's script on the Python package of tracekin 0.1.0. It must pass, unedited, with every later release.

Run it in an empty folder. `expected/package.json` holds what 0.1.0 gave for each named result.
"""

import shutil
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dask
import numpy as np
import pandas as pd
import polars as pl
from expectations import HERE, Expected

import tracekin
import tracekin.dask
import tracekin.errors

EXPORT: dict[str, Any] = {
    "case_column": "Nr",
    "activity_column": ["Schritt", "Team"],
    "time_column": "Wann",
    "time_format": "day-first",
    "timezone": "Europe/Amsterdam",
    "delimiter": ";",
    "decimal": "comma",
    "encoding": "windows-1252",
    "lifecycle": "complete",
    "order": "file",
    "skip_bad_rows": True,
    "threads": 1,
    "memory": "1G",
    "progress": False,
}
DISTANCES: dict[str, dict[str, Any]] = {
    "default": {},
    "none": {"attributes": "none"},
    "named": {"attributes": ["amount", "case:region", "@wait"], "weight": {"amount": 2}, "scale": "minmax"},
    "exclude": {"exclude": ["org:resource"], "categorical": "amount", "scale": "rank", "event_cost": "hamming"},
    "thesis": {"activity_weight": 0, "scale": "none", "no_normalize": True, "event_cost": "euclidean"},
    "manhattan": {"distance": "ssdld", "event_cost": "manhattan", "swap_cost": 0.5, "memory": 2**30},
    "osa": {"distance": "osa"},
    "levenshtein": {"distance": "levenshtein"},
    "digraph": {"distance": "digraph"},
    "weighted": {"distance": "weighted", "costs": Path("costs.toml")},
}
METHODS: dict[str, dict[str, Any]] = {
    "default": {"k": None},
    "range": {"method": "kmedoids", "k": range(3, 6), "seed": np.int64(5)},
    "text": {"k": "4..5", "distance": "osa"},
    "ward": {"method": "hierarchical", "k": 3, "linkage": "ward"},
    "average": {"method": "hierarchical", "k": 3, "linkage": "average"},
    "complete": {"method": "hierarchical", "k": 3, "linkage": "complete"},
    "single": {"method": "hierarchical", "k": 3, "linkage": "single"},
    "dbscan": {"method": "dbscan", "eps": 0.15, "min_cases": 3},
    "entropic": {"method": "entropic", "k": 3},
    "sampled": {"k": 3, "sample": 20},
}

expected = Expected("package.json")
check = expected.check


def raises(kind: type[BaseException], call: Callable[[], object]) -> None:
    try:
        call()
    except kind:
        return
    raise AssertionError(f"no {kind.__name__} was raised")


def reading() -> None:
    check("read_log", tracekin.read_log("export.csv", **EXPORT))
    check("inspect", tracekin.inspect(Path("log.csv")))
    check("inspect classifier", tracekin.inspect(log="log.xes", classifier="By group", attributes="auto,@elapsed"))
    events = tracekin.read_log(log="log.xes")
    for table in (events, events.lazy(), events.to_arrow(), events.to_pandas()):
        check("matrix default", {"condensed": tracekin.distance_matrix(table).condensed})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tracekin.read_log(pd.DataFrame({"case": [1], "activity": ["a"], "tags": [["x"]]}))
    assert any(warning.category is tracekin.TracekinWarning for warning in caught)


def distances() -> None:
    for name, settings in DISTANCES.items():
        check(f"matrix {name}", {"condensed": tracekin.distance_matrix("log.xes", **settings).condensed})
    matrix = tracekin.distance_matrix(log="log.xes")
    assert isinstance(matrix, tracekin.DistanceMatrix) and not matrix.condensed.flags.writeable
    assert matrix.condensed.dtype == matrix.square().dtype == np.float32
    check("square", {"index": matrix.index, "square": matrix.square()})


def comparing() -> None:
    check("similar", tracekin.similar("log.csv", "C-0001"))
    check("similar osa", tracekin.similar(log="log.csv", to="C-0002", n=2, distance="osa"))
    check("similar number", tracekin.similar("export.csv", 1, **EXPORT))
    for sequence in (["Register claim", "Close claim"], "Register claim,Close claim"):
        check("similar sequence", tracekin.similar("log.csv", to_sequence=sequence, n=2))
    diffs = {
        "diff": tracekin.diff("export.csv", 1, 2, **EXPORT),
        "diff osa": tracekin.diff(log="log.csv", case_a="C-0001", case_b="C-0003", distance="osa"),
    }
    for name, diff in diffs.items():
        assert isinstance(diff, tracekin.CaseDiff)
        check(name, [diff.distance, diff.unnormalized_distance, diff.operations])
    for algorithm in ("edges", "two-factor", "vertex-string", "adjacency"):
        graphs = tracekin.graph_diff(a="log.xes", b="edges.csv", algorithm=algorithm, min_share=0.6, order="time")
        check(f"graph_diff {algorithm}", [graphs.distance, graphs.vertex_operations, graphs.edge_operations])
        assert isinstance(graphs, tracekin.GraphDiff) and "digraph" in graphs.to_dot()
        assert "<svg" in graphs.to_svg() and "<svg" in graphs._repr_svg_()
    assert tracekin.graph_diff(tracekin.read_log("log.xes"), "log.xes").distance == 0


def clustering() -> None:
    for name, settings in METHODS.items():
        run = tracekin.cluster("log.csv", no_report=True, **settings)
        check(f"cluster {name}", {"record": run.record, "cases": run.cases, "assigned": run.assign("new.csv")})
    check("cluster pipeline", {"record": tracekin.cluster("pipeline.toml").record})
    check("linkage", tracekin.cluster("log.xes", method="hierarchical", k=2).linkage)
    export = tracekin.cluster("export.csv", k=2, **EXPORT)
    check("export", {"events": export.events, "assigned": export.assign(log="export.csv", **EXPORT)})


def a_run() -> None:
    run = tracekin.cluster(log="log.csv", k=3, save_matrix=True)
    assert isinstance(run, tracekin.Run) and repr(run) and "<iframe" in run._repr_html_()
    run.save("saved")
    raises(tracekin.OutputExistsError, lambda: run.save("saved"))
    run.save(folder=Path("saved"), force=True)
    assert np.array_equal(np.load("saved/distances.npy"), tracekin.distance_matrix("log.csv").condensed)
    for opened in (run, tracekin.load("saved"), tracekin.load(folder=Path("saved")), tracekin.Run(folder="saved")):
        names = ("k", "record", "cases", "clusters", "k_scores", "linkage")
        tables = {
            "events": opened.events.head(3),
            "features": opened.features.filter(cluster=1, kind="activity", name="Approve automatically"),
            "edges": opened.edges.sort("cluster", "source", "target").head(8),
            "heights": [opened.events.height, opened.edges.height],
        }
        check("run", {name: getattr(opened, name) for name in names} | tables)
    for source in (run, "saved"):
        check("graph_diff clusters", tracekin.graph_diff(source, clusters=(0, 1)).distance)
    parts = [*run.split("xes"), *run.split("csv", "csv"), *run.split(folder="csv", format="parquet", force=True)]
    check("split", [part.as_posix() for part in parts])
    assert [tracekin.inspect(part)["cases"] for part in parts[:3] + parts[6:]] == 2 * run.clusters["cases"].to_list()


def errors() -> None:
    bases = {
        "TracekinError": (Exception,),
        "SettingError": (tracekin.TracekinError, ValueError),
        "DataError": (tracekin.TracekinError, ValueError),
        "FileError": (tracekin.TracekinError, OSError),
        "LogNotFoundError": (tracekin.FileError, FileNotFoundError),
        "OutputExistsError": (tracekin.FileError, FileExistsError),
        "TooLargeError": (tracekin.TracekinError, MemoryError),
        "TracekinWarning": (UserWarning,),
    }
    for name, kinds in bases.items():
        assert name in tracekin.__all__ and getattr(tracekin, name) is getattr(tracekin.errors, name)
        assert all(issubclass(getattr(tracekin, name), kind) for kind in kinds)
    raises(tracekin.SettingError, lambda: tracekin.cluster("log.xes", methd="dbscan"))
    raises(tracekin.SettingError, lambda: tracekin.similar("log.xes"))
    raises(tracekin.DataError, lambda: tracekin.cluster("log.xes", k=999))
    raises(tracekin.DataError, lambda: tracekin.diff("log.xes", "C-0001", "no such case"))
    raises(tracekin.DataError, lambda: tracekin.load("."))
    raises(tracekin.LogNotFoundError, lambda: tracekin.inspect("missing.csv"))
    raises(tracekin.TooLargeError, lambda: tracekin.cluster("log.csv", memory=100))
    raises(TypeError, lambda: tracekin.cluster(42))


def on_dask() -> None:
    local = tracekin.distance_matrix("log.csv", distance="osa")
    lazy, index = tracekin.dask.distance_matrix(log="log.csv", tile=16, return_index=True, distance="osa")
    assert lazy.chunksize == (16, 16) and np.array_equal(lazy.compute(), local.square()) and index.equals(local.index)
    assert tracekin.dask.distance_matrix("log.xes").shape == (6, 6)

    Path("parts").mkdir()
    for number, part in enumerate(tracekin.read_log("log.csv").iter_slices(200)):
        part.write_parquet(f"parts/{number}.parquet")
    run = tracekin.dask.cluster("parts", "on-dask", k=3)
    assert isinstance(run, tracekin.Run)
    tables = {"cases": run.cases.sort("case_id"), "clusters": run.clusters, "events": run.events.height}
    check("dask", {"record": run.record, "assigned": run.assign("new.csv")} | tables)
    raises(tracekin.OutputExistsError, lambda: tracekin.dask.cluster("parts", "on-dask", k=3))

    run = tracekin.dask.cluster(log="parts", output=Path("on-dask"), force=True, buckets=2, sample_events=250, k=2)
    assert run.k == 2 and run.record["sampled"] and run.record["cases"] == run.cases.height == 40
    labels = (table.sort("case_id")["cluster"] for table in (run.cases, run.assign("log.csv")))
    assert pl.Series.equals(*labels)


if __name__ == "__main__":
    assert isinstance(tracekin.__version__, str)
    shutil.copytree(HERE / "input", ".", dirs_exist_ok=True)
    warnings.simplefilter("ignore", tracekin.TracekinWarning)
    with dask.config.set(scheduler="synchronous"):
        for section in (reading, distances, comparing, clustering, a_run, errors, on_dask):
            section()
    expected.finish()
