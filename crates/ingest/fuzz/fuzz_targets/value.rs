//! Any lines, as the times and as an attribute of a table.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let row = |value: &str| format!("1;a;\"{0}\";\"{0}\"\n", value.replace('"', ""));
    let table = "case;activity;timestamp;amount\n".to_owned() + &text.lines().map(row).collect::<String>();
    tracekin_ingest_fuzz::check(table.as_bytes(), true);
    tracekin_ingest_fuzz::check(table.replacen("timestamp", "note", 1).as_bytes(), true);
});
