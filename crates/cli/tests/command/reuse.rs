use crate::support::*;

#[test]
fn assign_reports_what_is_new_and_flags_far_cases() {
    let folder = TestFolder::new();
    folder.write(
        "new.csv",
        "case,activity,amount,org:group\nodd,Register claim,99999999,legal\nodd,Go to court,,legal\n",
    );
    for method in ["kmedoids", "entropic", "hierarchical", "dbscan"] {
        folder.cluster(&format!("log.xes --method {method}"));
        let warnings = folder.json("assign run new.csv -o assigned --force")["warnings"].to_string();
        assert!(
            ["Go to court", "legal", "outside the run's range", "org:resource"]
                .iter()
                .all(|part| warnings.contains(part)),
            "{warnings}"
        );
        assert_eq!(folder.by_case("assigned/cases.parquet", "is_outlier")["odd"], "true");
    }
}

#[test]
fn sub_logs_hold_their_clusters_events_in_every_format() {
    let folder = TestFolder::new();
    folder.cluster("log.xes -k 3");
    std::fs::remove_file(folder.path("log.xes")).unwrap();
    let events = folder.table("run/events.parquet");
    let is_in_cluster = texts(&events, "case:cluster").iter().map(|cluster| cluster == "1").collect();
    let expected = events.filter(&is_in_cluster).unwrap().drop("case:cluster").unwrap();
    for format in ["xes", "csv", "parquet"] {
        assert_eq!(items(&folder.json(&format!("split run -o {format} --format {format}"))["files"]).len(), 3);
        folder.text(&format!("run {format}/cluster-1.{format} -k 1 -o again --force"));
        assert!(
            folder.table("again/events.parquet").drop("case:cluster").unwrap().equals_missing(&expected),
            "{format}"
        );
    }
}

/// The fixture was written by the first release. It must never be regenerated.
#[test]
fn files_of_format_version_1_still_open_and_a_newer_version_is_refused() {
    let (folder, fixture) = (TestFolder::new(), project().join("crates/cli/tests/format-1"));
    for part in ["", "run"] {
        let files = fixture.join(part).read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file());
        files.for_each(|entry| folder.copy(&entry.path(), &format!("old/{part}/{}", entry.file_name().display())));
    }
    let labels = folder.by_case("old/run/cases.parquet", "cluster");
    folder.text("assign old/run old/log.csv -o assigned");
    assert_eq!(folder.by_case("assigned/cases.parquet", "cluster"), labels);
    assert_eq!(items(&folder.json("split old/run -o parts")["files"]).len(), 3);
    assert!(number(&folder.json("graph-diff old/run --clusters 0,2")["distance"]) > 0.0);
    assert_eq!(folder.cluster("old/pipeline.toml"), labels);
    assert_eq!(
        folder.json("diff old/log.csv C-0001 C-0001 --distance weighted --costs old/costs.toml")["warnings"],
        serde_json::json!([])
    );

    folder.write("old/run/run.json", r#"{ "format_version": 2 }"#);
    folder.fails("assign old/run log.csv -o newer", 1, &["format_version 2", "upgrade"]);
}
