//! From a file's bytes to UTF-8 text: the one place that unpacks and decodes.

mod container;
mod decode;
mod stream;

pub(crate) use container::{Input, Unpacked};
pub(crate) use decode::{Opening, guess_code_page};
pub(crate) use stream::TextStream;
