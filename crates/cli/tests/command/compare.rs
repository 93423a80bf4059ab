use crate::support::*;

#[test]
fn similar_diff_and_matrix_agree_for_every_distance() {
    let folder = TestFolder::new();
    folder.write("costs.toml", "[default]\nsubstitute = 1.5\n[insert]\n'Pay claim' = 4\n[delete]\n'Pay claim' = 4\n");
    for distance in ["ssdld", "ssdld --attributes none", "osa", "levenshtein", "digraph", "weighted --costs costs.toml"]
    {
        let flags = format!("--distance {distance} --no-normalize");
        folder.text(&format!("matrix log.xes -o matrix --force {flags}"));
        let (matrix, found) =
            (folder.distances("matrix"), folder.json(&format!("similar log.xes --to C-0001 -n 300 {flags}")));
        let matches: Vec<(&str, f64)> = items(&found["matches"])
            .iter()
            .map(|found| (found["case_id"].as_str().unwrap(), number(&found["distance"])))
            .collect();
        assert!(matches.len() == 239 && matches.is_sorted_by_key(|(_, distance)| *distance));
        assert!(matches.iter().all(|(id, distance)| (matrix("C-0001", id) - distance).abs() < 1e-5), "{distance}");

        let (farthest, expected) = matches[238];
        let diff = folder.json(&format!("diff log.xes C-0001 {farthest} {flags}"));
        let costs: f64 = items(&diff["operations"]).iter().map(|step| number(&step["cost"])).sum();
        assert!(expected > 0.0 && (costs - expected).abs() < 1e-4 && (number(&diff["distance"]) - costs).abs() < 1e-9);
    }
}

#[test]
fn diff_shows_each_edit_with_values_in_their_own_units() {
    let folder = TestFolder::new();
    folder.write("two.csv", "case,activity,amount\n1,a,1200\n1,b,\n1,c,\n1,d,\n2,a,80\n2,c,\n2,b,\n");
    let shown = folder.text("diff two.csv 1 2");
    assert!(
        ["~ match", "amount: 1200 → 80", "x transpose", "- delete"].iter().all(|part| shown.contains(part)),
        "{shown}"
    );
    folder.fails("diff log.xes C-0001 c-0002", 1, &["no case \"c-0002\"", "\"C-0002\""]);
}

#[test]
fn costs_keep_their_direction_except_in_a_matrix() {
    let folder = TestFolder::new();
    folder.write("two.csv", "case,activity\n1,a\n2,a\n2,pay\n");
    folder.write("costs.toml", "[default]\nsubstitute = inf\n[insert]\npay = 5\npayy = 1\n");
    let flags = "--distance weighted --costs costs.toml --no-normalize";
    assert_eq!(
        ["1 2", "2 1"].map(|cases| number(&folder.json(&format!("diff two.csv {cases} {flags}"))["distance"])),
        [5.0, 1.0]
    );
    let warnings = folder.json(&format!("matrix two.csv -o matrix {flags}"))["warnings"].to_string();
    assert!(warnings.contains("mean of both directions") && warnings.contains(r#"Did you mean \"pay\""#));
    assert_eq!(folder.distances("matrix")("1", "2"), 3.0);

    folder.copy(&project().join("pipelines/example_costs.toml"), "example.toml");
    assert!(
        items(&folder.json("similar log.xes --to C-0001 --distance weighted --costs example.toml")["warnings"])
            .is_empty()
    );
}

#[test]
fn a_typed_sequence_is_compared_on_activities() {
    let folder = TestFolder::new();
    folder.write("three.csv", "case,activity,amount\n1,a,1\n2,a,5\n2,b,9\n3,c,2\n");
    let found = folder.json("similar three.csv --to-sequence a,b -n 1");
    assert_eq!(found["matches"], serde_json::json!([{ "case_id": "2", "distance": 0.0, "activities": ["a", "b"] }]));
}

#[test]
fn graph_diff_takes_edge_lists_logs_and_clusters() {
    let folder = TestFolder::new();
    folder.write("a.csv", "source,target\na,b\nb,c\nc,a\n");
    folder.write("b.csv", "case,activity\n1,a\n1,b\n1,x\n1,a\n2,a\n2,b\n");
    let by_two_factor = folder.json("graph-diff a.csv b.csv --algorithm two-factor");
    assert_eq!(by_two_factor["vertex_operations"], serde_json::json!([{ "op": "replace", "from": "c", "to": "x" }]));
    assert_eq!(folder.json("graph-diff a.csv b.csv")["distance"], 2);
    assert_eq!(folder.json("graph-diff b.csv a.csv --min-share 0.6")["edges"], serde_json::json!([1, 3]));

    folder.text("run log.xes -k 3 -o run");
    folder.text("split run -o parts --format csv");
    let of_clusters = folder.json("graph-diff run --clusters 0,1 --svg diff.svg --dot diff.dot");
    assert_eq!(
        of_clusters["edge_operations"],
        folder.json("graph-diff parts/cluster-0.csv parts/cluster-1.csv")["edge_operations"]
    );
    assert!(
        folder.read("diff.svg").contains("Approve automatically")
            && folder.read("diff.dot").contains("Approve automatically")
    );
    folder.fails("graph-diff run --clusters 0,1 --svg diff.svg", 1, &["--force"]);
    folder.fails("graph-diff run --clusters 0,7", 1, &["no cluster 7"]);
}
