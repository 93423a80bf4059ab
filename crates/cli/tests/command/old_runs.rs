//! The folders in `format-1-methods` were written by the first release. They must never be regenerated.

use std::path::Path;

use crate::support::*;

fn copy_all(from: &Path, folder: &TestFolder, to: &str) {
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{to}/{}", entry.file_name().display());
        if entry.path().is_dir() { copy_all(&entry.path(), folder, &name) } else { folder.copy(&entry.path(), &name) }
    }
}

/// On Dask a table is a folder of parts.
fn labels(folder: &TestFolder, table: &str) -> Labels {
    if folder.path(table).is_file() {
        return folder.by_case(table, "cluster");
    }
    folder.list(table).iter().flat_map(|part| folder.by_case(&format!("{table}/{part}"), "cluster")).collect()
}

#[test]
fn a_first_release_run_of_each_method_assigns_splits_and_compares() {
    let (folder, tests) = (TestFolder::new(), project().join("crates/cli/tests"));
    copy_all(&tests.join("format-1-methods"), &folder, "old");
    folder.copy(&tests.join("release-1/input/log.csv"), "own.csv");
    assert_eq!(folder.list("old").len(), 8);
    for run in folder.list("old") {
        let expected = labels(&folder, &format!("old/{run}/cases.parquet"));
        folder.text(&format!("assign old/{run} own.csv -o assigned --force"));
        assert_eq!(labels(&folder, "assigned/cases.parquet"), expected, "{run}");

        for file in items(&folder.json(&format!("split old/{run} -o parts --force"))["files"]) {
            let cases = expected.values().filter(|label| label.parse().ok() == file["cluster"].as_i64()).count();
            let part = folder.json(&format!("inspect parts/{}", file["file"].as_str().unwrap()));
            assert_eq!(part["cases"], cases, "{run}");
        }
        assert!(number(&folder.json(&format!("graph-diff old/{run} --clusters 0,1"))["distance"]) > 0.0, "{run}");
    }
}
