//! Writing a file, and knowing beforehand that it can be written.

use std::fs::{self, OpenOptions};
use std::path::Path;

use super::FileError;

pub(crate) fn write(path: &Path, text: &str) -> Result<(), FileError> {
    Ok(crate::atomic::write(path, text)?)
}

/// Refuses a path at which no file can be written, and changes nothing. Call it before a long run.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), FileError> {
    let path = path.as_ref();
    let refused = |cause: &str| Err(FileError::unwritable(path, cause));
    let failed = |cause| FileError::unwritable(path, format!("{cause}; choose another path"));
    let names_directory = path.to_string_lossy().ends_with(std::path::is_separator);
    if path.is_dir() || names_directory || path.file_name().is_none() {
        return refused("it names a directory; give the name of a file");
    }
    let target = match fs::metadata(path) {
        // A device or a pipe is written to directly, and opening it here could block.
        Ok(metadata) if !metadata.is_file() => return Ok(()),
        Ok(metadata) if metadata.permissions().readonly() => {
            return refused("it is read-only; make it writable, or choose another path");
        }
        Ok(_) => {
            OpenOptions::new().write(true).open(path).map_err(failed)?;
            fs::canonicalize(path).map_err(failed)?
        }
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => path.to_owned(),
        Err(cause) => return Err(failed(cause)),
    };
    let directory = target.parent().filter(|parent| !parent.as_os_str().is_empty());
    let directory = directory.unwrap_or(Path::new("."));
    if !directory.is_dir() {
        return refused("its directory does not exist; create it first");
    }
    tempfile::tempfile_in(directory).map(drop).map_err(failed)
}
