//! A file of results: read back, rewritten whole, or added to a row at a time.

use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::lock::Lock;
use super::point_file::split;
use super::row::{COLUMNS, FORMAT_VERSION, Row};
use crate::WriteError;
use crate::files::number::count;
use crate::files::text::{self, identifier};
use crate::files::{self, FileError, check_version, check_writable};

const MOST_MIB: u64 = 1024;

/// The rows of a file, each with its line. A last line that a kill cut short is left out.
pub(super) fn read(path: &Path) -> Result<Vec<(Row, usize)>, FileError> {
    parse(&text::read(path, MOST_MIB)?).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<Vec<(Row, usize)>, FileError> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;\0".contains(c));
    let mut lines =
        text.split('\n').zip(1..).filter(|(line, _)| !is_blank(line) && !line.starts_with("sep="));
    let Some((header, header_line)) = lines.next() else { return Ok(Vec::new()) };
    // Only the last line can lack its end.
    let unended = text.split('\n').count();
    if header_line == unended && COLUMNS.join(",").starts_with(header) {
        return Ok(Vec::new());
    }
    let separator = b",;\t".iter().copied().max_by_key(|&s| split(header, s).len()).unwrap_or(b',');
    let names: Vec<String> = split(header, separator).iter().map(|name| identifier(name)).collect();
    let position = |column: &str| names.iter().position(|name| name == column);

    let mut rows = Vec::new();
    let first = lines.clone().next().filter(|(_, line)| *line != unended);
    if let (Some((first, line)), Some(at)) = (first, position("format_version"))
        && let Some(Ok(version)) = split(first, separator).get(at).map(|cell| count("", cell))
    {
        let known = check_version("scan results", version, FORMAT_VERSION);
        known.map_err(|error| FileError::from(error).at_line(line))?;
    }
    let order = column_order(&names).map_err(|error| error.at_line(header_line))?;
    for (record, line) in lines.filter(|(record, _)| *record != header) {
        let cells = split(record, separator);
        let cell = |&at: &usize| cells.get(at).map_or("", String::as_str);
        match Row::from_cells(&order.iter().map(cell).collect::<Vec<_>>()) {
            Some(row) => rows.push((row, line)),
            None if line == unended => {}
            None => {
                let cause = "the row does not match its checksum, so it was edited, or rounded by \
                             a spreadsheet";
                let remedy = "restore the file, or delete the row to have it computed again";
                return Err(FileError::content(cause, remedy).at_line(line));
            }
        }
    }
    Ok(rows)
}

/// Where each of our columns stands. One of the user's own is refused, as a rewrite would lose it.
fn column_order(names: &[String]) -> Result<Vec<usize>, FileError> {
    let mut order = Vec::new();
    for column in COLUMNS {
        let cause = format!("this is not the header of scan results: it has no column {column}");
        let missing = || FileError::content(cause, "choose another file, or restore its header");
        order.push(names.iter().position(|name| name == column).ok_or_else(missing)?);
    }
    let is_foreign = |name: &&String| !name.is_empty() && !COLUMNS.contains(&name.as_str());
    match names.iter().find(is_foreign) {
        None => Ok(order),
        Some(name) => {
            let cause = format!("the column {} is not one of a scan's", text::excerpt(name));
            Err(FileError::content(cause, "keep your own columns in a copy"))
        }
    }
}

/// A results file that no other process is writing.
pub(super) struct Results {
    path: PathBuf,
    appending: Option<File>,
    _lock: Lock,
}

impl Results {
    /// Claims `path`, and changes nothing in it.
    pub fn claim(path: &Path) -> Result<Self, FileError> {
        check_writable(path)?;
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            let cause = "results must be read back to resume; name an ordinary file";
            return Err(FileError::unwritable(path, cause));
        }
        Ok(Self { path: path.to_owned(), appending: None, _lock: Lock::acquire(path)? })
    }

    /// The rows that it holds already.
    pub fn rows(&self) -> Result<Vec<(Row, usize)>, FileError> {
        if self.path.exists() { read(&self.path) } else { Ok(Vec::new()) }
    }

    /// Replaces the file, wholly or not at all.
    pub fn rewrite<'a>(&mut self, rows: impl Iterator<Item = &'a Row>) -> Result<(), FileError> {
        self.appending = None;
        let mut text = COLUMNS.join(",") + "\n";
        text.extend(rows.map(Row::to_line));
        // Without the mark, spreadsheets read other scripts in the local code page.
        let mark = if text.is_ascii() { "" } else { "\u{FEFF}" };
        files::write(&self.path, &format!("{mark}{text}"))
    }

    /// Adds a row, which is on disk when this returns.
    pub fn append(&mut self, row: &Row) -> Result<(), FileError> {
        let opened = self.appending.take().map_or_else(|| self.open(), Ok);
        let appended = opened.and_then(|mut file| {
            file.write_all(row.to_line().as_bytes())?;
            file.sync_data().map(|()| file)
        });
        self.appending = Some(appended.map_err(|cause| WriteError::new(&self.path, cause))?);
        Ok(())
    }

    fn open(&self) -> std::io::Result<File> {
        OpenOptions::new().append(true).open(&self.path)
    }
}
