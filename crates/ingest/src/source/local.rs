//! Tells a URL from a local path.

use std::io;
use std::path::Path;

use crate::error::Fault;

/// Refuses a URL such as `s3://bucket/log`, which would otherwise be reported as a file that does not exist.
pub(crate) fn require_local(path: &Path) -> Result<(), Fault> {
    // One letter is a Windows drive. Tools that tidy paths reduce the two slashes to one.
    let is_scheme = |name: &str| name.len() > 1 && name.chars().all(|c| c.is_ascii_alphanumeric() || "+-:".contains(c));
    if path.to_string_lossy().split_once(":/").is_some_and(|(scheme, _)| is_scheme(scheme)) && !path.exists() {
        let cause = "this is a URL, and paths are local. Download or mount it first";
        return Err(Fault::Io(io::Error::new(io::ErrorKind::NotFound, cause)));
    }
    Ok(())
}
