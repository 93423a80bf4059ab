//! The limits on input. They are listed in docs/input.md.

use tracekin_model::text;

use crate::error::Fault;

pub(crate) const NESTING_DEPTH: usize = 100;
pub(crate) const FIELD_BYTES: usize = 1 << 20;
/// One row of a table, or one XML tag or comment.
pub(crate) const RECORD_BYTES: u64 = 16 << 20;
pub(crate) const TRACE_LENGTH: usize = 100_000;
pub(crate) const ATTRIBUTES: usize = 2_000;
pub(crate) const ACTIVITIES: usize = 65_000;
/// Events times attributes, since each attribute is a full column. It also keeps indices in 32 bits.
pub(crate) const CELLS: usize = 2_000_000_000;

/// Real logs expand up to about 60 times.
pub(crate) fn decompressed_bytes(compressed: u64) -> u64 {
    compressed.saturating_mul(200).max(512 << 20)
}

pub(crate) fn field_too_long() -> Fault {
    Fault::new(format!(
        "a value is longer than the limit of {}. Look for a quote that is never closed, or shorten the value.",
        text::bytes(FIELD_BYTES as u64)
    ))
}

pub(crate) fn trace_too_long() -> Fault {
    Fault::new(format!(
        "a case has more than the limit of {} events. Check that the case ids are right (--case-column), or split the case.",
        text::grouped(TRACE_LENGTH)
    ))
}

pub(crate) fn check_table_size(rows: usize, columns: usize) -> Result<(), Fault> {
    if columns > ATTRIBUTES {
        let limit = text::grouped(ATTRIBUTES);
        return Err(Fault::new(format!("there are more than the limit of {limit} attributes. Export fewer of them.")));
    }
    if rows.saturating_mul(columns.max(1)) > CELLS {
        let limit = text::grouped(CELLS);
        return Err(Fault::new(format!(
            "events times attributes come to more than the limit of {limit}. Export fewer of either."
        )));
    }
    Ok(())
}
