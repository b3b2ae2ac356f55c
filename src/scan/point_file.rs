//! A table of points, as people and spreadsheets save it.

use super::points::{MOST_POINTS, Point, XI, Xi};
use crate::InputError;
use crate::files::FileError;
use crate::files::keys::{Key, Kind};
use crate::files::number::{check_ungrouped, number, refused};
use crate::files::text::{UNDECODED, excerpt, identifier, one_line};

const SEPARATORS: [u8; 4] = *b",;\t ";
/// How far down the header may stand.
const MOST_TITLE_LINES: usize = 200;
const LONGEST_LINE: usize = 16_384;
const LONGEST_LABEL: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Column {
    Label,
    Xi(usize),
    Key(&'static Key),
    /// Its name starts with `#`, or it is the nameless index that data frames write first.
    Ignored,
    /// It must stay empty.
    Nameless,
}

struct Header {
    /// Counted from 1.
    line: usize,
    separator: u8,
    names: Vec<String>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Point>, FileError> {
    check_size(text)?;
    let header = find_header(text)?;
    let columns = header.columns().map_err(|e| FileError::from(e).at_line(header.line))?;
    check_titles(text, &header)?;
    let mut points = Vec::new();
    let mut lines = text.split('\n').zip(1..).skip(header.line);
    while let Some((first, line)) = lines.next() {
        let label_first = columns[0] == Column::Label;
        let may_be_point = label_first && split(first, header.separator).len() >= header.named();
        if first.trim_start().starts_with('#') && !may_be_point {
            continue;
        }
        let cells = record(first, &mut lines.by_ref().map(|(text, _)| text), header.separator);
        let cells = cells.map_err(|error| error.at_line(line))?;
        if cells.iter().all(String::is_empty) || cells == header.names {
            continue;
        }
        let point = point(&columns, &cells, header.separator).map_err(|e| e.at_line(line))?;
        points.push(Point { line: Some(line), ..point });
    }
    match &points[..] {
        all if all.len() > MOST_POINTS => Err(too_many()),
        [] => Err(FileError::content("it has a header and no points", "add a row for each")),
        [above @ .., last @ Point { line: Some(line), .. }] if is_total(last, above) => {
            let (cause, remedy) = ("it sums the rows above", "delete the row, or change its label");
            Err(FileError::from(refused("label", &last.label, cause, remedy)).at_line(*line))
        }
        _ => Ok(points),
    }
}

/// Whether `last` is a spreadsheet's row of totals, which would pass for a point.
fn is_total(last: &Point, above: &[Point]) -> bool {
    let value = |xi: Xi| if let Xi::Given(value) = xi { value } else { 0.0 };
    let is_sum = |flavour: usize| {
        let sum: f64 = above.iter().map(|point| value(point.xi[flavour])).sum();
        (sum - value(last.xi[flavour])).abs() < 1e-9
    };
    let named =
        ["total", "totals", "sum", "grand_total"].contains(&identifier(&last.label).as_str());
    named && above.len() > 1 && (0..3).all(is_sum)
}

/// Refuses an oversized table before any of it is parsed.
fn check_size(text: &str) -> Result<(), FileError> {
    if let Some(index) = text.split('\n').position(|line| line.len() > LONGEST_LINE) {
        let cause = format!("the line is longer than {LONGEST_LINE} bytes");
        return Err(FileError::content(cause, "give each point its own line").at_line(index + 1));
    }
    let is_filled = |line: &&str| line.bytes().any(|byte| !SEPARATORS.contains(&byte));
    if text.split('\n').filter(is_filled).count() > MOST_POINTS + MOST_TITLE_LINES {
        return Err(too_many());
    }
    Ok(())
}

fn too_many() -> FileError {
    let cause = format!("it has more than the limit of {MOST_POINTS} rows");
    FileError::content(cause, "split it into several scans")
}

/// The trimmed cells of one record.
pub(super) fn split(record: &str, separator: u8) -> Vec<String> {
    let mut cells = vec![String::new()];
    let (mut quoted, separator) = (false, char::from(separator));
    let mut characters = record.chars().peekable();
    // Unlike a strict reader, this takes a quote after a space as opening the cell.
    while let (Some(c), Some(cell)) = (characters.next(), cells.last_mut()) {
        match c {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if quoted || cell.trim().is_empty() => quoted = !quoted,
            _ if c == separator && !quoted => cells.push(String::new()),
            _ => cell.push(c),
        }
    }
    cells.retain(|cell| separator != ' ' || !cell.is_empty());
    cells.iter().map(|cell| one_line(cell)).collect()
}

/// The cells of the record that starts with `first`. A quoted cell may take in further lines.
fn record<'a>(
    first: &str,
    rest: &mut impl Iterator<Item = &'a str>,
    separator: u8,
) -> Result<Vec<String>, FileError> {
    let mut record = first.to_owned();
    let is_open = |record: &str| {
        let probe = format!("{record}{}x", char::from(separator));
        record.contains('"') && split(&probe, separator).last().is_none_or(|cell| cell != "x")
    };
    while is_open(&record) {
        let next = rest.next().filter(|_| record.len() < LONGEST_LABEL);
        let unclosed = || FileError::content("a quote is never closed", "close it or remove it");
        record = format!("{record} {}", next.ok_or_else(unclosed)?);
    }
    Ok(split(&record, separator))
}

/// The first line whose names are all known; failing that, the one that names the most ξ.
fn find_header(text: &str) -> Result<Header, FileError> {
    let lines = text.split('\n').zip(1..).take(MOST_TITLE_LINES);
    let candidates = lines.flat_map(|(text, line)| {
        // NumPy writes its header as a comment.
        let text = text.trim_start_matches([' ', '#']);
        SEPARATORS.map(|separator| Header { line, separator, names: split(text, separator) })
    });
    let mut best: Option<Header> = None;
    for header in candidates.filter(|header| header.xi_count() > 0) {
        if header.columns().is_ok() && header.xi_count() > 1 {
            return Ok(header);
        }
        let rank = |header: &Header| (header.xi_count(), header.columns().is_ok());
        best = best.filter(|best| rank(best) >= rank(&header)).or(Some(header));
    }
    best.ok_or_else(|| {
        let first = text.split('\n').find(|line| !line.trim().is_empty());
        let cause = first.map_or("it is empty".to_owned(), |first| {
            format!("no line names the columns (the first is {})", excerpt(first))
        });
        FileError::content(cause, "start the table with the header xi_e,xi_mu,xi_tau")
    })
}

/// Lines above the header are skipped, so none may be a point.
fn check_titles(text: &str, header: &Header) -> Result<(), FileError> {
    let is_point = |line: &str| {
        let cells = split(line, header.separator);
        let numbers = cells.iter().filter(|cell| number("", cell).is_ok()).count();
        !line.starts_with('#') && numbers >= header.xi_count().max(2)
    };
    match text.split('\n').take(header.line - 1).position(is_point) {
        None => Ok(()),
        Some(index) => {
            let cause =
                format!("this looks like a point, above the header on line {}", header.line);
            Err(FileError::content(cause, "move it down, or start it with #").at_line(index + 1))
        }
    }
}

fn xi_index(name: &str) -> Option<usize> {
    let name = identifier(name).replace('_', "");
    XI.iter().position(|xi| xi.replace('_', "") == name)
}

impl Header {
    fn xi_count(&self) -> usize {
        self.names.iter().filter_map(|name| xi_index(name)).count()
    }

    fn named(&self) -> usize {
        self.names.iter().filter(|name| !name.is_empty()).count()
    }

    fn columns(&self) -> Result<Vec<Column>, InputError> {
        let mut columns = Vec::new();
        for (index, name) in self.names.iter().enumerate() {
            let column = match (xi_index(name), Key::find(name)) {
                _ if name.starts_with('#') || (name.is_empty() && index == 0) => Column::Ignored,
                _ if name.is_empty() => Column::Nameless,
                _ if identifier(name) == "label" => Column::Label,
                (Some(flavour), _) => Column::Xi(flavour),
                (_, Some(key)) if key.name() != "xi" => Column::Key(key),
                _ => return Err(unknown_column(name)),
            };
            if columns.contains(&column) && !matches!(column, Column::Ignored | Column::Nameless) {
                return Err(refused("column", name, "it comes twice", "keep one"));
            }
            columns.push(column);
        }
        Ok(columns)
    }
}

fn unknown_column(name: &str) -> InputError {
    if identifier(name) == "xi" {
        return refused("column", name, "each flavour has its own", "use xi_e, xi_mu and xi_tau");
    }
    let nearest = Key::unknown(name, &[XI[0], XI[1], XI[2], "label"]);
    let remedy = format!("{}; a column whose name starts with # is ignored", nearest.remedy());
    refused("column", name, "unknown", &remedy)
}

/// An error here is one that puts the reading of the whole table in doubt.
fn point(columns: &[Column], cells: &[String], separator: u8) -> Result<Point, FileError> {
    let mut point = Point::default();
    for index in 0..columns.len().max(cells.len()) {
        let cell = cells.get(index).map_or("", String::as_str);
        let read = match columns.get(index).copied().unwrap_or(Column::Nameless) {
            Column::Xi(flavour) if cell.is_empty() => {
                point.xi[flavour] = Xi::Blank;
                continue;
            }
            _ if cell.is_empty() => continue,
            Column::Ignored => continue,
            Column::Nameless => {
                let cause = format!("{} stands in a column with no name", excerpt(cell));
                let remedy = "name the column; with decimal commas, put semicolons between cells";
                return Err(FileError::content(cause, remedy));
            }
            Column::Label => {
                point.label = label(cell)?;
                continue;
            }
            Column::Xi(flavour) => {
                number(XI[flavour], cell).map(|xi| point.xi[flavour] = Xi::Given(xi))
            }
            Column::Key(key) => {
                value(key, cell, separator).map(|value| point.keys.insert(key.name(), value))
            }
        };
        point.fault = point.fault.or(read.err());
    }
    Ok(point)
}

fn label(cell: &str) -> Result<String, InputError> {
    if cell.contains(UNDECODED) {
        let cause = "it is in an encoding that the file does not declare";
        return Err(refused("label", cell, cause, "save the file as CSV UTF-8"));
    }
    if cell.len() > LONGEST_LABEL {
        let cause = format!("it is longer than {LONGEST_LABEL} bytes");
        return Err(refused("label", cell, &cause, "shorten it"));
    }
    Ok(cell.to_owned())
}

fn value(key: &Key, cell: &str, separator: u8) -> Result<serde_json::Value, InputError> {
    // Where commas do not separate cells they may be decimal, and points may then group thousands.
    if key.kind == Kind::LargeNumber && separator != b',' {
        check_ungrouped(key.name(), cell, '.')?;
    }
    key.parse(cell)
}
