//! A user's program on the API of `tracekin-pipeline` 0.1.0. It must pass, unedited, with every later release.
//!
//! Each test names its results, and `expected/rust.json` holds what 0.1.0 gave for each name.

// A lint or a deprecation that comes later is no reason to edit this file.
#![allow(clippy::all, deprecated)]

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use polars::prelude::DataFrame;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tracekin_pipeline::{
    Algorithm, AssignRecord, AssignedCluster, Cancelled, CaseDiff, ClusterRecord, DiffStep, Difference, Error,
    GraphComparison, InputRecord, Inspection, Job, KScore, Match, Matches, MatrixFormat, MatrixRecord, PairwiseLog,
    Progress, Query, RunFolder, RunRecord, Seconds, Settings, Silent, Source, SplitFile, SplitFormat, SplitRecord,
};

fn here(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release-1").join(name)
}

fn input(name: &str) -> Source {
    here("input").join(name).into()
}

fn job(given: Value) -> Job<'static> {
    let mut settings = Settings::default();
    for (key, value) in given.as_object().unwrap() {
        settings.set(key, value.clone()).unwrap();
    }
    Job::new(settings, &Silent).unwrap()
}

#[track_caller]
fn check(name: &str, found: impl Serialize) {
    let expected: Value = serde_json::from_slice(&std::fs::read(here("expected/rust.json")).unwrap()).unwrap();
    compare(&expected[name], &json!(found), name);
}

/// An expected object names the keys that must be there, or picks a list's items by their "name". Floats agree within
/// the kernels' tolerance, and a placeholder such as "<text>" fixes only the type.
#[track_caller]
fn compare(expected: &Value, found: &Value, at: &str) {
    let agrees = match (expected, found) {
        (Value::Object(keys), _) => {
            for (key, value) in keys {
                let named = found.as_array().and_then(|items| items.iter().find(|item| item["name"] == *key));
                let item = named.or(found.get(key)).unwrap_or_else(|| panic!("{at} lacks {key}"));
                compare(value, item, &format!("{at}.{key}"));
            }
            true
        }
        (Value::Array(wanted), Value::Array(items)) if wanted.len() == items.len() => {
            for (value, item) in wanted.iter().zip(items) {
                compare(value, item, at);
            }
            true
        }
        (Value::Number(wanted), Value::Number(number)) if wanted.is_f64() => {
            let (wanted, number) = (wanted.as_f64().unwrap(), number.as_f64().unwrap());
            (wanted - number).abs() <= 1e-4 * (1.0 + wanted.abs())
        }
        _ => match expected.as_str() {
            Some("<any>") => true,
            Some("<text>") => found.is_string(),
            Some("<integer>") => found.is_u64(),
            Some("<number>") => found.is_number(),
            Some("<list>") => found.is_array(),
            _ => expected == found,
        },
    };
    assert!(agrees, "{at} is {found}, and was {expected}");
}

/// Each field has this type, and the record's JSON has it under the same name.
macro_rules! fields {
    ($record:expr => $($field:ident: $kind:ty),+) => {{
        let (record, whole) = (&$record, json!($record));
        $(
            let value: &$kind = &record.$field;
            assert_eq!(whole.get(stringify!($field)), Some(&json!(value)), stringify!($field));
        )+
    }};
}

fn column(table: &DataFrame, name: &str) -> Vec<String> {
    let texts = table.column(name).unwrap().cast(&polars::prelude::DataType::String).unwrap();
    texts.str().unwrap().iter().map(|text| text.unwrap().to_owned()).collect()
}

#[test]
fn types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync>() {}
    fn written<T: Clone + Debug + Send + Sync + Serialize>() {}
    fn stored<T: Clone + Debug + Send + Sync + Serialize + DeserializeOwned>() {}
    fn choice<T: Copy + Debug + Default + Eq>() -> T {
        T::default()
    }
    fn error<T: std::error::Error + Send + Sync + 'static>() {}
    fn shared<T: Send + Sync>() {}
    let _ = [plain::<Source>, plain::<Query>, plain::<Silent>, error::<Error>, error::<Cancelled>];
    let _ = [written::<AssignRecord>, written::<AssignedCluster>, written::<CaseDiff>, written::<DiffStep>];
    let _ = [written::<Difference>, written::<GraphComparison>, written::<Inspection>, written::<Match>];
    let _ = [written::<Matches>, written::<MatrixRecord>, written::<SplitFile>, written::<SplitRecord>];
    let _ = [stored::<RunRecord>, stored::<ClusterRecord>, stored::<KScore>, stored::<Seconds>, stored::<InputRecord>];
    let _ = [stored::<Settings>, stored::<PairwiseLog>, stored::<Algorithm>, shared::<Job>, shared::<RunFolder>];
    assert_eq!((choice(), choice(), choice()), (Algorithm::Edges, MatrixFormat::Npy, SplitFormat::Xes));
    assert_eq!(serde_json::from_str::<SplitFormat>("\"csv\"").unwrap(), SplitFormat::Csv);
}

#[test]
fn settings() {
    check("default settings", Settings::default());
    assert_eq!(Settings::default().output_path(), None);
    let (mut settings, log): (Settings, PathBuf) = Settings::for_path(&here("input/pipeline.toml")).unwrap();
    assert_eq!(log, here("input/log.csv"));
    assert_eq!(settings.output_path(), Some(here("input/from-pipeline").as_path()));
    settings.set("k", 4).unwrap();
    settings.set("method", "hierarchical").unwrap();
    settings.set("swap_cost", 0.25).unwrap();
    settings.set("no_normalize", true).unwrap();
    settings.set("exclude", vec!["org:group"]).unwrap();
    check("changed settings", &settings);
    assert_eq!(serde_json::from_value::<Settings>(json!(settings)).unwrap(), settings);
    assert_eq!(Settings::for_path(&log).unwrap(), (Settings::default(), log));
}

#[test]
fn run_and_its_folder() {
    let out = tempfile::tempdir().unwrap();
    let record: RunRecord = job(json!({ "k": "2..4" })).run(input("log.csv"), &out.path().join("run")).unwrap();
    check("run", &record);
    fields!(record => format_version: u64, tracekin_version: String, settings: Settings, input: InputRecord,
        cases: usize, events: usize, activities: usize, variants: usize, distinct_traces: usize, skipped_rows: usize,
        attributes: Vec<_>, k: usize, loss: f64, silhouette: Option<f64>, entropic_relevance: f64,
        entropic_relevance_unclustered: f64, entropic_relevance_random: f64, sampled: bool,
        sample_size: Option<usize>, estimates: Vec<String>, clusters: Vec<ClusterRecord>, k_scores: Vec<KScore>,
        kernel: String, warnings: Vec<String>, seconds: Seconds);
    fields!(record.clusters[0] => cluster: i32, cases: u64, share: f64, medoid_case_id: Option<String>,
        medoid_activities: Option<Vec<String>>, mean_distance: Option<f64>, silhouette: Option<f64>,
        entropic_relevance: f64, median_duration: Option<f64>, highlights: Vec<String>);
    fields!(record.k_scores[0] => k: usize, loss: f64, silhouette: Option<f64>, entropic_relevance: f64);
    fields!(record.seconds => read: f64, encode: f64, distance: f64, cluster: f64, export: f64);
    fields!(record.attributes[0] => name: String, kind: String, used: bool, reason: String);
    assert!(record.attributes[0].descriptive);
    fields!(record.input => path: String, sha256: Option<String>);
    fields!(record.input.detected => format: String, compression: Option<String>, encoding: Option<String>,
        delimiter: Option<char>, header_line: Option<u64>, case_column: String, activity_columns: Vec<String>,
        time_column: Option<String>, time_format: Option<String>, start_column: Option<String>,
        sort_column: Option<String>, classifiers: Vec<String>, unread_attributes: Vec<String>);

    let (run, copy) = (RunFolder::open(&out.path().join("run")).unwrap(), out.path().join("copy"));
    run.save(&copy, false).unwrap();
    assert!(matches!(run.save(&copy, false), Err(Error::Exists(_))), "{run:?}");
    run.save(&copy, true).unwrap();
    check("run", RunFolder::open(&copy).unwrap().record());
}

#[test]
fn methods_and_distances() {
    let runs = [
        ("hierarchical", json!({ "method": "hierarchical", "linkage": "average", "k": 3 })),
        ("dbscan", json!({ "method": "dbscan", "eps": 0.15, "min_cases": 3 })),
        ("entropic", json!({ "method": "entropic", "k": 3, "seed": 7 })),
        ("osa", json!({ "distance": "osa", "k": 3, "threads": 1, "memory": "1G" })),
        ("weighted", json!({ "distance": "weighted", "costs": here("input/costs.toml"), "k": 3 })),
    ];
    for (name, settings) in runs {
        let out = tempfile::tempdir().unwrap();
        check(&format!("run {name}"), job(settings).run(input("log.csv"), out.path()).unwrap());
    }
}

#[test]
fn assign_split_and_cluster_diff() {
    let (out, job) = (tempfile::tempdir().unwrap(), job(json!({ "k": 3, "no_report": true })));
    job.run(input("log.csv"), &out.path().join("run")).unwrap();
    let run = RunFolder::open(&out.path().join("run")).unwrap();

    let assigned: AssignRecord = job.assign(&run, input("new.csv"), &out.path().join("assigned")).unwrap();
    check("assign", &assigned);
    fields!(assigned => format_version: u64, input: InputRecord, cases: usize, events: usize, skipped_rows: usize,
        outliers: usize, clusters: Vec<AssignedCluster>, warnings: Vec<String>);
    fields!(assigned.clusters[0] => cluster: i32, cases: usize, share: f64, share_in_run: f64, outliers: usize);

    for (name, format) in [("xes", SplitFormat::Xes), ("csv", SplitFormat::Csv), ("parquet", SplitFormat::Parquet)] {
        let split: SplitRecord = job.split(&run, &out.path().join(name), format).unwrap();
        check(&format!("split {name}"), &split);
        fields!(split => files: Vec<SplitFile>, warnings: Vec<String>);
        fields!(split.files[0] => cluster: i32, file: String, cases: usize, events: usize);
        let part = job.inspect(out.path().join(name).join(&split.files[0].file).into()).unwrap();
        assert_eq!((part.cases, part.events), (split.files[0].cases, split.files[0].events));
    }
    check("cluster diff", job.cluster_diff(&run, [0, 1], Algorithm::Edges, 0.2).unwrap());
}

#[test]
fn inspect_and_read() {
    let inspection: Inspection = job(json!({})).inspect(Source::Path(here("input/log.xes"))).unwrap();
    check("inspect", &inspection);
    assert_eq!(inspection.detected.format, "xes");
    fields!(inspection => path: String, cases: usize, events: usize, activities: usize, variants: usize,
        distinct_traces: usize, longest_trace: usize, first_time: Option<String>, last_time: Option<String>,
        skipped_rows: usize, matrix_bytes: u64, attributes: Vec<_>, warnings: Vec<String>);

    let export = job(json!({
        "case_column": "Nr", "activity_column": "Schritt", "time_column": "Wann", "time_format": "day-first",
        "timezone": "+02:00", "delimiter": ";", "decimal": "comma", "encoding": "windows-1252",
        "lifecycle": "complete", "order": "time", "skip_bad_rows": true,
    }));
    let log = export.read(input("export.csv")).unwrap();
    let amount = log.event_columns().iter().find(|column| column.name() == "Betrag").unwrap();
    let bad_row = &log.bad_rows()[0];
    assert!(log.name().ends_with("export.csv") && !log.warnings().is_empty() && !bad_row.problem.is_empty());
    let variant: Vec<&String> = log.variant_of(0).iter().map(|&code| &log.activities()[code as usize]).collect();
    let found = json!({
        "case_ids": log.case_ids(), "events": log.event_count(), "events_of": log.events_of(1), "variant": variant,
        "activities": log.activity_count(), "times": log.times(), "spans": log.spans(), "detected": log.detected(),
        "case_columns": log.case_columns().len(), "amounts": amount.numbers(), "holds_dates": amount.holds_dates(),
        "first_amount": amount.get(0).map(|value| value.to_string()), "bad_row_header": log.bad_row_header(),
        "bad_line": bad_row.line, "bad_fields": bad_row.fields,
    });
    check("read", found);

    let frame: DataFrame = log.to_frame(&[0, 1], None).unwrap();
    assert_eq!(column(&frame, "case:concept:name"), ["1", "1", "2", "2"]);
    check("inspect a frame", job(json!({})).inspect(Source::Frame(frame)).unwrap());
}

#[test]
fn matrices() {
    let job = job(json!({}));
    for (name, format) in [("npy", MatrixFormat::Npy), ("parquet", MatrixFormat::Parquet)] {
        let out = tempfile::tempdir().unwrap();
        let record: MatrixRecord = job.write_matrix(input("log.xes"), out.path(), format).unwrap();
        check(&format!("matrix {name}"), &record);
        fields!(record => cases: usize, distinct_traces: usize, pairs: u64, file: String, kernel: String,
            seconds: f64, warnings: Vec<String>);
        assert!(out.path().join(&record.file).is_file() && out.path().join("index.parquet").is_file());
    }
    let (log, index): (PairwiseLog, DataFrame) = job.pairwise(input("log.xes")).unwrap();
    let log: PairwiseLog = serde_json::from_str(&serde_json::to_string(&log).unwrap()).unwrap();
    let (matrix, tile): (_, Vec<f32>) = (job.matrix(&log).unwrap(), job.tile(&log, 1..3, 2..6).unwrap());
    let found = json!({
        "size": [log.size(), matrix.size()], "warnings": log.warnings(), "case_id": column(&index, "case_id"),
        "trace": column(&index, "trace"), "condensed": matrix.condensed(), "one": matrix.get(4, 1),
        "row_tail": matrix.row_tail(2), "tile": tile,
    });
    check("pairwise", found);
}

#[test]
fn similar_and_diff() {
    let job = job(json!({}));
    let queries = [
        ("case", Query::Case("C-0001".into())),
        ("sequence", Query::Sequence(vec!["Register claim".into(), "Close claim".into()])),
        ("sequence", Query::Typed("Register claim,Close claim".into())),
    ];
    for (name, query) in queries {
        let found: Matches = job.similar(input("log.csv"), &query, 3).unwrap();
        check(&format!("similar {name}"), &found);
        fields!(found => matches: Vec<Match>, warnings: Vec<String>);
        fields!(found.matches[0] => case_id: String, distance: f32, activities: Vec<String>);
    }
    let diff: CaseDiff = job.diff(input("log.csv"), "C-0001", "C-0002").unwrap();
    check("diff", &diff);
    fields!(diff => case_a: String, case_b: String, distance: f64, unnormalized_distance: f64,
        operations: Vec<DiffStep>, warnings: Vec<String>);
    let step = &diff.operations[0];
    fields!(step => op: _, cost: f64, a: Vec<String>, b: Vec<String>, differences: Vec<Difference>);
    fields!(step.differences[0] => activity: String, attribute: String, a: Value, b: Value);
}

#[test]
fn graph_diff() {
    for algorithm in [Algorithm::Edges, Algorithm::TwoFactor, Algorithm::VertexString, Algorithm::Adjacency] {
        let found: GraphComparison =
            job(json!({})).graph_diff([input("log.xes"), input("edges.csv")], algorithm, 0.6).unwrap();
        check(&format!("graph diff {algorithm:?}"), &found);
        fields!(found => a: String, b: String, algorithm: Algorithm, edges: [usize; 2], warnings: Vec<String>);
        fields!(found.diff => distance: usize, vertex_operations: Vec<_>, edge_operations: Vec<_>);
        for edit in &found.diff.vertex_operations {
            fields!(edit => op: _, from: Option<String>, to: Option<String>);
        }
        for edit in &found.diff.edge_operations {
            fields!(edit => op: _, from: Option<(String, String)>, to: Option<(String, String)>);
        }
        assert!(found.to_svg().unwrap().contains("<svg") && found.to_dot().unwrap().contains("digraph"));
    }
}

#[test]
fn errors() {
    let out = tempfile::tempdir().unwrap();
    let run = |settings: Value, log: &str, folder: &str| job(settings).run(input(log), &out.path().join(folder));
    let has_text = |message: &String| !message.is_empty();
    assert!(matches!(Settings::default().set("methd", "dbscan"), Err(Error::Setting(text)) if has_text(&text)));
    assert!(matches!(run(json!({}), "missing.csv", "a"), Err(Error::Read(cause)) if has_text(&cause.to_string())));
    assert!(matches!(run(json!({ "k": 999 }), "log.xes", "a"), Err(Error::Data(text)) if has_text(&text)));
    assert!(matches!(run(json!({ "memory": 100 }), "log.csv", "a"), Err(Error::TooLarge(text)) if has_text(&text)));
    run(json!({ "k": 2 }), "log.xes", "a").unwrap();
    assert!(matches!(run(json!({ "k": 2 }), "log.xes", "a"), Err(Error::Exists(text)) if has_text(&text)));
    assert_eq!(run(json!({ "k": 3, "force": true }), "log.xes", "a").unwrap().k, 3);
    assert!(matches!(RunFolder::open(out.path()), Err(Error::Data(_))));

    let Err(Error::Write { path, cause }) = run(json!({}), "log.xes", "a/run.json/below") else {
        panic!("a folder cannot be made below a file");
    };
    let (path, cause): (String, std::io::Error) = (path, cause);
    assert!(has_text(&path) && has_text(&cause.to_string()));
    assert!(matches!(Error::from(polars::error::PolarsError::NoData("none".into())), Error::Data(_)));
}

#[test]
fn progress_is_told_and_can_cancel() {
    struct Stages(AtomicU64);
    impl Progress for Stages {
        fn begin(&self, _stage: &str, _total: u64) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }
    struct Stop;
    impl Progress for Stop {
        fn advance(&self, _work: u64) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    let (out, stages) = (tempfile::tempdir().unwrap(), Stages(AtomicU64::new(0)));
    let run = |progress: &dyn Progress| Job::new(Settings::default(), progress)?.run(input("log.xes"), out.path());
    assert!(matches!(run(&Stop), Err(Error::Cancelled(Cancelled))));
    assert!(matches!(Error::from(Cancelled), Error::Cancelled(_)));
    run(&stages).unwrap();
    assert!(stages.0.into_inner() > 0);
}
