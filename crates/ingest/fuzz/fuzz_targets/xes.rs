//! Any XML, as XES.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tracekin_ingest_fuzz::check(&[b"<", bytes].concat(), bytes.len() % 2 == 0));
