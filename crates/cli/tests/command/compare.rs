use crate::support::*;

#[test]
fn similar_diff_and_matrix_agree_for_every_distance() {
    let desk = Desk::new();
    desk.write("costs.toml", "[default]\nsubstitute = 1.5\n[insert]\n'Pay claim' = 4\n[delete]\n'Pay claim' = 4\n");
    for distance in ["ssdld", "ssdld --attributes none", "osa", "levenshtein", "digraph", "weighted --costs costs.toml"]
    {
        let flags = format!("--distance {distance} --no-normalize");
        desk.text(&format!("matrix log.xes -o matrix --force {flags}"));
        let (matrix, found) =
            (desk.distances("matrix"), desk.json(&format!("similar log.xes --to C-0001 -n 300 {flags}")));
        let matches: Vec<(&str, f64)> = items(&found["matches"])
            .iter()
            .map(|found| (found["case_id"].as_str().unwrap(), number(&found["distance"])))
            .collect();
        assert!(matches.len() == 239 && matches.is_sorted_by_key(|(_, distance)| *distance));
        assert!(matches.iter().all(|(id, distance)| (matrix("C-0001", id) - distance).abs() < 1e-5), "{distance}");

        let (farthest, expected) = matches[238];
        let diff = desk.json(&format!("diff log.xes C-0001 {farthest} {flags}"));
        let costs: f64 = items(&diff["operations"]).iter().map(|step| number(&step["cost"])).sum();
        assert!(expected > 0.0 && (costs - expected).abs() < 1e-4 && (number(&diff["distance"]) - costs).abs() < 1e-9);
    }
}

#[test]
fn diff_shows_each_edit_with_values_in_their_own_units() {
    let desk = Desk::new();
    desk.write("two.csv", "case,activity,amount\n1,a,1200\n1,b,\n1,c,\n1,d,\n2,a,80\n2,c,\n2,b,\n");
    let shown = desk.text("diff two.csv 1 2");
    assert!(
        ["~ match", "amount: 1200 → 80", "x transpose", "- delete"].iter().all(|part| shown.contains(part)),
        "{shown}"
    );
    desk.fails("diff log.xes C-0001 c-0002", 1, &["no case \"c-0002\"", "\"C-0002\""]);
}

#[test]
fn costs_keep_their_direction_except_in_a_matrix() {
    let desk = Desk::new();
    desk.write("two.csv", "case,activity\n1,a\n2,a\n2,pay\n");
    desk.write("costs.toml", "[default]\nsubstitute = inf\n[insert]\npay = 5\npayy = 1\n");
    let flags = "--distance weighted --costs costs.toml --no-normalize";
    assert_eq!(
        ["1 2", "2 1"].map(|cases| number(&desk.json(&format!("diff two.csv {cases} {flags}"))["distance"])),
        [5.0, 1.0]
    );
    let warnings = desk.json(&format!("matrix two.csv -o matrix {flags}"))["warnings"].to_string();
    assert!(warnings.contains("mean of both directions") && warnings.contains(r#"Did you mean \"pay\""#));
    assert_eq!(desk.distances("matrix")("1", "2"), 3.0);

    desk.copy(&project().join("pipelines/example_costs.toml"), "example.toml");
    assert!(
        items(&desk.json("similar log.xes --to C-0001 --distance weighted --costs example.toml")["warnings"])
            .is_empty()
    );
}

#[test]
fn a_typed_sequence_is_compared_on_activities() {
    let desk = Desk::new();
    desk.write("three.csv", "case,activity,amount\n1,a,1\n2,a,5\n2,b,9\n3,c,2\n");
    let found = desk.json("similar three.csv --to-sequence a,b -n 1");
    assert_eq!(found["matches"], serde_json::json!([{ "case_id": "2", "distance": 0.0, "activities": ["a", "b"] }]));
}

#[test]
fn graph_diff_takes_edge_lists_logs_and_clusters() {
    let desk = Desk::new();
    desk.write("a.csv", "source,target\na,b\nb,c\nc,a\n");
    desk.write("b.csv", "case,activity\n1,a\n1,b\n1,x\n1,a\n2,a\n2,b\n");
    let by_two_factor = desk.json("graph-diff a.csv b.csv --algorithm two-factor");
    assert_eq!(by_two_factor["vertex_operations"], serde_json::json!([{ "op": "replace", "from": "c", "to": "x" }]));
    assert_eq!(desk.json("graph-diff a.csv b.csv")["distance"], 2);
    assert_eq!(desk.json("graph-diff b.csv a.csv --min-share 0.6")["edges"], serde_json::json!([1, 3]));

    desk.text("run log.xes -k 3 -o run");
    desk.text("split run -o parts --format csv");
    let of_clusters = desk.json("graph-diff run --clusters 0,1 --svg diff.svg --dot diff.dot");
    assert_eq!(
        of_clusters["edge_operations"],
        desk.json("graph-diff parts/cluster-0.csv parts/cluster-1.csv")["edge_operations"]
    );
    assert!(
        desk.read("diff.svg").contains("Approve automatically")
            && desk.read("diff.dot").contains("Approve automatically")
    );
    desk.fails("graph-diff run --clusters 0,1 --svg diff.svg", 1, &["--force"]);
    desk.fails("graph-diff run --clusters 0,7", 1, &["no cluster 7"]);
}
