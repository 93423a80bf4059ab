//! Reads XES, CSV and Parquet into an [`EventLog`], encodes that as traces, and writes logs again.
//!
//! ```
//! use tracekin_ingest::{EncodeOptions, Encoding, InputOptions};
//!
//! let csv = b"Case ID,Activity,amount\n1,order,30\n1,pay,30\n2,order,80\n";
//! let log = tracekin_ingest::read_bytes(csv, "orders.csv", &InputOptions::default())?;
//! let learnt = Encoding::learn(&log, &EncodeOptions::default())?;
//! assert_eq!(learnt.encoding.apply(&log)?.collapsed.traces.len(), 2);
//! # Ok::<(), tracekin_ingest::Error>(())
//! ```

mod assemble;
mod column;
mod encode;
mod error;
mod frame;
mod limits;
mod log;
mod names;
mod options;
mod raw;
mod read;
mod rows;
mod source;
mod table;
mod values;
mod xes;

pub use column::{Column, Value};
pub use encode::{AttributeChoice, EncodeOptions, Encoded, Encoding, Learnt, Scale};
pub use error::Error;
pub use frame::{may_use_all_cores, timestamps};
pub use log::{BadRow, Detected, EventLog};
pub use options::{DecimalMark, InputOptions, Order};
pub use read::{read, read_bytes, read_edge_list, read_frame, read_text, restore};
pub use table::{parquet_files, read_parquet, read_part, write_bad_rows, write_csv};
pub use xes::write_xes;
