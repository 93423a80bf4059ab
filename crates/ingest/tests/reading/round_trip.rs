//! A random log is written in each format, and must read back as it was.

use polars::prelude::*;
use rand::prelude::*;
use rand_pcg::Pcg64;
use tracekin_ingest::{read_frame, timestamps, write_csv, write_xes};

use crate::{EventLog, InputOptions, read};

#[rustfmt::skip]
const PIECES: [&str; 18] = ["x", "é", "שלום", " ", ",", ";", "\"", "'", "\n", "\r\n", "\t", "=1+1", "-", "@", "<a>", "&amp;", "NA", "007"];

fn random_table(rng: &mut Pcg64) -> DataFrame {
    let rows = rng.random_range(2..30);
    // A letter keeps a column from being one of numbers, which CSV could not tell from text.
    let mut text = || {
        let mut pieces = vec!["q"];
        pieces.extend((0..rng.random_range(0..4)).map(|_| PIECES.choose(rng).unwrap()));
        pieces.shuffle(rng);
        pieces.concat()
    };
    let ids: Vec<String> = (0..4).map(|case| format!("{}{case}", text())).collect();
    let activities: Vec<String> = (0..rows).map(|_| text()).collect();
    let notes: Vec<Option<String>> = (0..rows).map(|row| Some(text()).filter(|_| row % 3 != 1)).collect();
    let cases: Vec<usize> = (0..rows).map(|_| rng.random_range(0..4)).collect();
    let mut table = df!(
        "case:concept:name" => cases.iter().map(|&case| ids[case].as_str()).collect::<Vec<_>>(),
        "case:size" => cases.iter().map(|&case| case as i64 * 1000).collect::<Vec<_>>(),
        "concept:name" => activities,
        "note" => notes,
        "count" => (0..rows).map(|row| (row != 1).then(|| rng.random::<i64>() >> rng.random_range(0..64))).collect::<Vec<_>>(),
        "amount" => (0..rows).map(|_| rng.random_range(-1.0..1.0) * 10_f64.powi(rng.random_range(-20..25))).collect::<Vec<_>>(),
        "flag" => (0..rows).map(|row| (row != 1).then(|| rng.random::<bool>())).collect::<Vec<_>>(),
    )
    .unwrap();
    let times = (0..rows).map(|row| (row != 1).then(|| rng.random_range(100_000_000_000_000..4_000_000_000_000_000)));
    table.with_column(timestamps("time:timestamp", times).into_column()).unwrap();
    table
}

#[test]
fn logs_survive_every_format() {
    let all = |log: &EventLog| (0..log.case_ids().len()).collect::<Vec<_>>();
    for seed in 0..150 {
        let log = read_frame(random_table(&mut Pcg64::seed_from_u64(seed)), "table", &InputOptions::default()).unwrap();
        let expected = log.to_frame(&all(&log), None).unwrap();
        let (mut xes, mut csv, mut parquet) = (Vec::new(), Vec::new(), Vec::new());
        write_xes(&log, &all(&log), &mut xes).unwrap();
        write_csv(&log, &all(&log), &mut csv).unwrap();
        ParquetWriter::new(&mut parquet).finish(&mut expected.clone()).unwrap();
        for written in [xes, csv, parquet] {
            let again = read(&written);
            let is_same = again.to_frame(&all(&again), None).unwrap().equals_missing(&expected);
            assert!(is_same, "seed {seed}: {}", String::from_utf8_lossy(&written));
        }
    }
}
