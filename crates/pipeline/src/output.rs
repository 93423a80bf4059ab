//! Writes a result into a folder, all of it or none.
//!
//! Files are written to a hidden staging folder, and moved in only when all are complete. A hidden
//! manifest lists them, and only files in a manifest are ever replaced or removed.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use tracekin_model::text;

use crate::Error;
use crate::error::shown;

const MANIFEST: &str = ".tracekin-files";
const STAGING_PREFIX: &str = ".tracekin-tmp-";
/// A staging folder gets this name once it is complete. From then on, anyone can finish the move.
const READY: &str = ".tracekin-ready";
/// Held for as long as the staging folder's owner lives.
const LOCK: &str = ".lock";

pub(crate) struct Output {
    folder: PathBuf,
    force: bool,
    staging: TempDir,
    _lock: File,
}

impl Output {
    /// Checks early that the files can go to `folder`, which is not touched until [`Self::commit`].
    pub fn prepare(folder: &Path, names: &[&str], force: bool) -> Result<Self, Error> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        if folder.exists() && !folder.is_dir() {
            return Err(Error::Exists(format!("{} is a file. Give a folder for the output.", shown(folder))));
        }
        finish_interrupted_move(folder)?;
        check_replaceable(folder, names, force)?;
        // Staging must be on the same file system, for the moves to be renames.
        let home = folder.ancestors().find(|ancestor| ancestor.is_dir()).unwrap_or(Path::new("."));
        remove_abandoned_staging(home);
        let stage = || {
            let staging = tempfile::Builder::new().prefix(STAGING_PREFIX).tempdir_in(home)?;
            let lock = File::create(staging.path().join("new-lock"))?;
            // Without locks in the file system, there is no lock file, and nobody removes this folder.
            if lock.try_lock().is_ok() {
                fs::rename(staging.path().join("new-lock"), staging.path().join(LOCK))?;
            }
            fs::create_dir(staging.path().join("files"))?;
            Ok(Self { folder: folder.to_owned(), force, staging, _lock: lock })
        };
        stage().map_err(Error::writing(folder))
    }

    fn staged(&self) -> PathBuf {
        self.staging.path().join("files")
    }

    /// Writes one file.
    pub fn write<T>(
        &self,
        name: &str,
        write: impl FnOnce(&mut BufWriter<File>) -> Result<T, WriteError>,
    ) -> Result<T, Error> {
        let attempt = || {
            let mut file = BufWriter::with_capacity(1 << 18, File::create(self.staged().join(name))?);
            let written = write(&mut file)?;
            file.flush()?;
            Ok(written)
        };
        attempt().map_err(|error: WriteError| error.at(&self.folder.join(name)))
    }

    pub fn write_json(&self, name: &str, value: &impl serde::Serialize) -> Result<(), Error> {
        self.write(name, |file| {
            Ok(serde_json::to_writer_pretty(&mut *file, value)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(file))?)
        })
    }

    /// Refuses a file that the disk has no room for.
    pub fn check_room(&self, bytes: u64, what: &str) -> Result<(), Error> {
        match fs4::available_space(self.staging.path()) {
            Ok(free) if free < bytes => {
                let (needed, free, folder) = (text::bytes(bytes), text::bytes(free), shown(&self.folder));
                Err(Error::TooLarge(format!(
                    "{what} needs {needed} on disk, but {folder} has {free} free. Make room, or write elsewhere."
                )))
            }
            _ => Ok(()),
        }
    }

    /// Moves the files into the folder, in place of the earlier result.
    pub fn commit(self) -> Result<(), Error> {
        let failed = Error::writing(&self.folder);
        let entries = self.staged().read_dir().map_err(&failed)?;
        let mut names = entries
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
            .collect::<io::Result<Vec<_>>>()
            .map_err(&failed)?;
        names.sort();
        fs::write(self.staged().join(MANIFEST), names.join("\n") + "\n").map_err(&failed)?;
        if !self.folder.exists() {
            let parent = self.folder.parent().unwrap_or(Path::new(""));
            return fs::create_dir_all(parent).and_then(|()| fs::rename(self.staged(), &self.folder)).map_err(&failed);
        }
        check_replaceable(&self.folder, &names.iter().map(String::as_str).collect::<Vec<_>>(), self.force)?;
        fs::rename(self.staged(), self.folder.join(READY)).map_err(&failed)?;
        finish_interrupted_move(&self.folder)
    }
}

/// Tells the file's own failures from those of what is being written to it.
pub(crate) enum WriteError {
    Io(io::Error),
    Other(Error),
}

impl WriteError {
    pub fn at(self, path: &Path) -> Error {
        match self {
            Self::Io(cause) => Error::writing(path)(cause),
            Self::Other(error) => error,
        }
    }
}

impl From<io::Error> for WriteError {
    fn from(cause: io::Error) -> Self {
        Self::Io(cause)
    }
}

impl From<Error> for WriteError {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<polars::error::PolarsError> for WriteError {
    fn from(error: polars::error::PolarsError) -> Self {
        Self::Io(io::Error::other(error.to_string()))
    }
}

/// The files of the result in a folder.
pub(crate) fn manifest(folder: &Path) -> Vec<String> {
    let listed = fs::read_to_string(folder.join(MANIFEST)).unwrap_or_default();
    listed
        .lines()
        .filter(|name| Path::new(name).file_name().is_some_and(|plain| plain == *name))
        .map(str::to_owned)
        .collect()
}

fn check_replaceable(folder: &Path, names: &[&str], force: bool) -> Result<(), Error> {
    let (ours, exists) = (manifest(folder), |name: &str| folder.join(name).symlink_metadata().is_ok());
    let is_foreign = |name: &&&str| exists(name) && (ours.iter().all(|own| own != *name) || folder.join(name).is_dir());
    if let Some(foreign) = names.iter().find(is_foreign) {
        return Err(Error::Exists(format!(
            "{} was not written by tracekin, so it is left alone. Move it, or choose another folder.",
            shown(&folder.join(foreign))
        )));
    }
    if !force && ours.iter().any(|name| exists(name)) {
        return Err(Error::Exists(format!(
            "{} already holds a result. Give --force to replace it, or choose another folder.",
            shown(folder)
        )));
    }
    Ok(())
}

/// Moves a complete result in. Every step can be repeated, so this also mends a move that was killed.
pub(crate) fn finish_interrupted_move(folder: &Path) -> Result<(), Error> {
    let ready = folder.join(READY);
    if !ready.exists() {
        return Ok(());
    }
    let finish = || {
        let new = manifest(&ready);
        if !new.is_empty() {
            // Deleting a large file takes time, so the old ones only step aside until the new are in.
            let is_old = |name: &String| !new.contains(name) || ready.join(name).exists();
            for name in manifest(folder).into_iter().filter(|name| is_old(name) && folder.join(name).is_file()) {
                fs::rename(folder.join(&name), ready.join(format!(".old-{name}")))?;
            }
            for name in new.iter().map(String::as_str).chain([MANIFEST]).filter(|name| ready.join(name).exists()) {
                fs::rename(ready.join(name), folder.join(name))?;
            }
        }
        fs::remove_dir_all(&ready)
    };
    finish().map_err(Error::writing(folder))
}

/// Removes what killed runs left behind.
fn remove_abandoned_staging(home: &Path) {
    for entry in home.read_dir().into_iter().flatten().flatten() {
        let is_abandoned = || File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok());
        if entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX) && is_abandoned() {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stage(folder: &Path, names: &[&str], content: &str) -> Output {
        let output = Output::prepare(folder, names, true).unwrap();
        names.iter().for_each(|name| output.write(name, |file| Ok(file.write_all(content.as_bytes())?)).unwrap());
        output
    }

    #[test]
    fn a_move_that_was_killed_halfway_is_finished() {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        stage(folder, &["a", "b", "obsolete"], "old").commit().unwrap();
        let output = stage(folder, &["a", "b"], "new");
        fs::write(output.staged().join(MANIFEST), "a\nb\n").unwrap();
        fs::rename(output.staged(), folder.join(READY)).unwrap();
        fs::rename(folder.join(READY).join("a"), folder.join("a")).unwrap();
        drop(output);

        finish_interrupted_move(folder).unwrap();
        assert_eq!(["a", "b"].map(|name| fs::read_to_string(folder.join(name)).unwrap()), ["new", "new"]);
        assert_eq!(folder.read_dir().unwrap().count(), 3);
    }

    #[test]
    fn a_manifest_cannot_reach_outside_its_folder() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(MANIFEST), "../precious\n/etc/hostname\n..\nown\n").unwrap();
        assert_eq!(manifest(folder.path()), ["own"]);
    }
}
