//! Rows of numbers, and the directory that files go to.

use std::path::{Path, PathBuf};

use super::ExportError;
use crate::{InputError, WriteError, atomic};

/// Appends a line of numbers with 13 significant digits.
pub(super) fn push_row(text: &mut String, separator: &str, values: impl IntoIterator<Item = f64>) {
    let fields: Vec<_> = values.into_iter().map(|value| format!("{value:.12e}")).collect();
    *text += &fields.join(separator);
    text.push('\n');
}

/// The absolute path of a file as text, so that the other code finds it from any directory.
pub(super) fn absolute(directory: &Path, name: &str) -> Result<String, ExportError> {
    let path = std::path::absolute(directory.join(name));
    let path = path.map_err(|cause| WriteError::new(directory, cause))?;
    match path.to_str() {
        Some(text) if !text.contains(char::is_control) => Ok(text.to_owned()),
        _ => Err(bad_directory(directory, "a parameter file cannot spell its name")),
    }
}

pub(super) fn bad_directory(directory: &Path, cause: &str) -> ExportError {
    let remedy = "choose a directory with a short, plain path";
    InputError::inconsistent("directory", format!("{directory:?}"), cause, remedy).into()
}

/// Writes all `files` or none, making `directory` if need be, and gives their paths.
pub(super) fn write(directory: &Path, files: &[(&str, &str)]) -> Result<Vec<PathBuf>, ExportError> {
    std::fs::create_dir_all(directory).map_err(|cause| WriteError::new(directory, cause))?;
    let files: Vec<_> = files.iter().map(|&(name, text)| (directory.join(name), text)).collect();
    atomic::write_all(&files)?;
    Ok(files.into_iter().map(|(path, _)| path).collect())
}
