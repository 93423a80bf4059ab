//! An output that is one file of the user's choice, and not a result's folder.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::inputs::{Inputs, absolute, require_local};
use super::write::write_then_rename;
use crate::Error;
use crate::error::shown;

/// A file that may be written.
pub struct SingleFile(PathBuf);

impl SingleFile {
    /// Checks early that it is none of the logs or runs in `inputs`, and that only `force` replaces another file.
    ///
    /// # Errors
    /// It may not be written.
    pub fn prepare<'a>(path: &Path, force: bool, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self, Error> {
        require_local(path)?;
        let advice = match path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0) {
            true if Inputs::new(inputs).has_file(path) => "is an input. Name another file.",
            true if !force => "already exists. Give --force to replace it, or name another file.",
            _ => return Ok(Self(path.to_owned())),
        };
        Err(Error::Exists(format!("{} {advice}", shown(path))))
    }

    /// Writes it. If that fails, an earlier file is as it was.
    ///
    /// # Errors
    /// The file or its folder cannot be written.
    pub fn write(&self, content: &str) -> Result<(), Error> {
        let path = &self.0;
        // A device, a pipe or an empty file may be held open by whoever reads it, so it is not renamed over.
        if path.metadata().is_ok_and(|found| !found.is_file() || found.len() == 0) {
            return std::fs::write(path, content).map_err(Error::writing(path));
        }
        let target = absolute(path)?;
        let folder = target.parent().unwrap_or(&target);
        write_then_rename(&target, folder, true, |file| Ok(file.write_all(content.as_bytes())?))
            .map_err(|error| error.at(path))
    }
}
