use crate::support::*;

#[test]
fn assigning_a_runs_own_log_gives_back_its_labels() {
    let desk = Desk::new();
    for flags in [
        "-k 6",
        "-k 6 --method entropic",
        "-k 6 --method hierarchical",
        "--method dbscan --eps 0.05",
        "-k 6 --sample 50",
    ] {
        let labels = desk.cluster(&format!("log.xes {flags}"));
        let record = desk.json("assign run log.csv -o assigned --force");
        assert_eq!(desk.by_case("assigned/cases.parquet", "cluster"), labels, "{flags}");
        assert_eq!(record["outliers"], labels.values().filter(|label| *label == "-1").count(), "{flags}");
    }
}

#[test]
fn assign_reports_what_is_new_and_flags_far_cases() {
    let desk = Desk::new();
    desk.write(
        "new.csv",
        "case,activity,amount,org:group\nodd,Register claim,99999999,legal\nodd,Go to court,,legal\n",
    );
    for method in ["kmedoids", "entropic", "hierarchical", "dbscan"] {
        desk.cluster(&format!("log.xes --method {method}"));
        let warnings = desk.json("assign run new.csv -o assigned --force")["warnings"].to_string();
        assert!(
            ["Go to court", "legal", "outside the run's range", "org:resource"]
                .iter()
                .all(|part| warnings.contains(part)),
            "{warnings}"
        );
        assert_eq!(desk.by_case("assigned/cases.parquet", "is_outlier")["odd"], "true");
    }
}

#[test]
fn sub_logs_hold_their_clusters_events_in_every_format() {
    let desk = Desk::new();
    desk.cluster("log.xes -k 3");
    std::fs::remove_file(desk.path("log.xes")).unwrap();
    let events = desk.table("run/events.parquet");
    let is_in_cluster = texts(&events, "case:cluster").iter().map(|cluster| cluster == "1").collect();
    let expected = events.filter(&is_in_cluster).unwrap().drop("case:cluster").unwrap();
    for format in ["xes", "csv", "parquet"] {
        assert_eq!(items(&desk.json(&format!("split run -o {format} --format {format}"))["files"]).len(), 3);
        desk.text(&format!("run {format}/cluster-1.{format} -k 1 -o again --force"));
        assert!(desk.table("again/events.parquet").drop("case:cluster").unwrap().equals_missing(&expected), "{format}");
    }
}

/// The fixture was written by the first release. It must never be regenerated.
#[test]
fn files_of_format_version_1_still_open_and_a_newer_version_is_refused() {
    let (desk, fixture) = (Desk::new(), project().join("crates/cli/tests/format-1"));
    for folder in ["", "run"] {
        let files = fixture.join(folder).read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file());
        files.for_each(|entry| desk.copy(&entry.path(), &format!("old/{folder}/{}", entry.file_name().display())));
    }
    let labels = desk.by_case("old/run/cases.parquet", "cluster");
    desk.text("assign old/run old/log.csv -o assigned");
    assert_eq!(desk.by_case("assigned/cases.parquet", "cluster"), labels);
    assert_eq!(items(&desk.json("split old/run -o parts")["files"]).len(), 3);
    assert!(number(&desk.json("graph-diff old/run --clusters 0,2")["distance"]) > 0.0);
    assert_eq!(desk.cluster("old/pipeline.toml"), labels);
    assert_eq!(
        desk.json("diff old/log.csv C-0001 C-0001 --distance weighted --costs old/costs.toml")["warnings"],
        serde_json::json!([])
    );

    desk.write("old/run/run.json", r#"{ "format_version": 2 }"#);
    desk.fails("assign old/run log.csv -o newer", 1, &["format_version 2", "upgrade"]);
}
