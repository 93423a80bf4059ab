//! A run's model gives a case the same cluster, whichever other cases come with it.

use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_fit::METHODS;
use tracekin_ssdld::FAMILIES;

use crate::support::*;

const HEADER: &str = "case;activity;timestamp;code;amount\n";

/// The rows of each case. Few activities give many ties, and traces that differ but are at distance 0.
///
/// Only the first case shows that the day comes first, that `code` is text, and that the comma is the decimal mark.
fn random_cases(rng: &mut Pcg64) -> Vec<String> {
    let mut cases = vec!["c0;a;25/01/2024 10:00;beta;0,5\n".to_owned()];
    for case in 1..60 {
        let row = |_| {
            let (activity, code) =
                (["a", "b", "c"].choose(rng).unwrap(), ["2.10", "2.1", "NA", "1.200"].choose(rng).unwrap());
            let (day, month, amount) = (rng.random_range(1..=12), rng.random_range(1..=12), rng.random_range(1..4));
            format!("c{case};{activity};{day:02}/{month:02}/2024 10:00;{code};{amount},250\n")
        };
        cases.push((0..1 + case % 5).map(row).collect());
    }
    cases
}

#[test]
fn assign_repeats_the_run_on_its_log_and_on_any_subset() {
    let (folder, mut rng) = (TestFolder::new(), Pcg64::seed_from_u64(11));
    folder.write("costs.toml", "[default]\ninsert = 1\ndelete = 2\n[insert]\na = 0\n[delete]\na = 0\n");
    for (method, family) in METHODS.iter().flat_map(|method| FAMILIES.iter().map(move |family| (method, family))) {
        for sample in ["", "--sample 20"] {
            let flags = format!("--method {} --distance {} --costs costs.toml -k 3 {sample}", method.name, family.name);
            let mut cases = random_cases(&mut rng);
            folder.write("whole.csv", [HEADER, &cases.concat()].concat());
            let labels = folder.cluster(&format!("whole.csv {flags}"));
            let distances = folder.by_case("run/cases.parquet", "distance_to_medoid");
            for size in [cases.len(), 12, 1] {
                cases.shuffle(&mut rng);
                folder.write("subset.csv", [HEADER, &cases[..size].concat()].concat());
                folder.text("assign run subset.csv -o assigned --force");
                let [again, far, is_outlier] = ["cluster", "distance_to_medoid", "is_outlier"]
                    .map(|name| folder.by_case("assigned/cases.parquet", name));
                assert_eq!(again.len(), size);
                for (id, label) in &again {
                    let expected = (&labels[id], &distances[id], (label == "-1").to_string());
                    assert_eq!((label, &far[id], is_outlier[id].clone()), expected, "{id} of {size} cases, {flags}");
                }
            }
        }
    }
}

#[test]
fn traces_at_distance_0_keep_their_own_clusters() {
    let folder = TestFolder::new();
    folder.write("ties.csv", "case,activity\nabc,a\nabc,b\nabc,c\nbac,b\nbac,a\nbac,c\nbca,b\nbca,c\nbca,a\n");
    let labels = folder.cluster("ties.csv --method hierarchical -k 2");
    assert_eq!(folder.json("assign run ties.csv -o assigned")["outliers"], 0);
    assert_eq!(folder.by_case("assigned/cases.parquet", "cluster"), labels);
}

#[test]
fn a_run_of_the_first_release_lends_its_types_and_date_order() {
    let folder = TestFolder::new();
    let cases = random_cases(&mut Pcg64::seed_from_u64(0));
    folder.write("whole.csv", [HEADER, &cases.concat()].concat());
    let mut labels = folder.cluster("whole.csv -k 3");
    let mut model: serde_json::Value = serde_json::from_str(&folder.read("run/model.json")).unwrap();
    model.as_object_mut().unwrap().remove("reading").unwrap();
    folder.write("run/model.json", model.to_string());

    folder.write("rest.csv", [HEADER, &cases[1..].concat()].concat());
    assert_eq!(folder.json("assign run rest.csv --decimal comma -o assigned")["outliers"], 0);
    labels.remove("c0");
    assert_eq!(folder.by_case("assigned/cases.parquet", "cluster"), labels);
}

#[test]
fn unscaled_large_numbers_stay_apart() {
    let folder = TestFolder::new();
    let rows = [0, 1, 2, 20, 21, 22].map(|above| format!("c{above},a,{}\n", 1_000_000_000 + above));
    folder.write("large.csv", ["case,activity,amount\n", &rows.concat()].concat());
    folder.text("matrix large.csv --scale none --attributes amount -o matrix");
    let exact = number(&folder.json("diff large.csv c0 c20 --scale none --attributes amount")["distance"]);
    assert!(exact > 0.0 && (folder.distances("matrix")("c0", "c20") / exact - 1.0).abs() < 1e-3);
    let labels = folder.cluster("large.csv --scale none --attributes amount -k 2");
    assert!(labels["c0"] == labels["c2"] && labels["c2"] != labels["c20"] && labels["c20"] == labels["c22"]);
}
