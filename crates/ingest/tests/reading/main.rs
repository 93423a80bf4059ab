//! Reading logs as people have them.

mod encoding;
mod limits;
mod round_trip;
mod tables;
mod xes;

use tracekin_ingest::{EventLog, InputOptions, read_bytes};

fn options(change: impl FnOnce(&mut InputOptions)) -> InputOptions {
    let mut options = InputOptions::default();
    change(&mut options);
    options
}

fn read_with(content: impl AsRef<[u8]>, options: &InputOptions) -> EventLog {
    read_bytes(content.as_ref(), "log", options).unwrap_or_else(|error| panic!("{error}"))
}

fn read(content: impl AsRef<[u8]>) -> EventLog {
    read_with(content, &InputOptions::default())
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, parts: &[&str]) {
    let message = read_bytes(content.as_ref(), "log", &InputOptions::default()).expect_err("it is refused").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[track_caller]
fn assert_warns(log: &EventLog, part: &str) {
    assert!(log.warnings().iter().any(|warning| warning.contains(part)), "{:?}", log.warnings());
}

/// Each case as `id: a b c`.
fn cases(log: &EventLog) -> Vec<String> {
    let names = |case| {
        log.variant_of(case).iter().map(|&activity| log.activities()[activity as usize].as_str()).collect::<Vec<_>>()
    };
    log.case_ids().iter().enumerate().map(|(case, id)| format!("{id}: {}", names(case).join(" "))).collect()
}

/// An attribute's value at each event, with its type.
fn values(log: &EventLog, name: &str) -> Vec<String> {
    let column = log.attribute(name).unwrap_or_else(|| panic!("there is no {name}"));
    (0..log.event_count()).map(|event| column.get(event).map_or("-".to_owned(), |value| format!("{value:?}"))).collect()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, content).unwrap();
    encoder.finish().unwrap()
}
