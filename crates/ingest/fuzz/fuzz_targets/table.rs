//! Any bytes, as a file.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Parquet's decoder is polars', whose panics the reader catches but a fuzzer does not.
    if !bytes.starts_with(b"PAR1") {
        tracekin_ingest_fuzz::check(bytes, bytes.len() % 2 == 0);
    }
});
