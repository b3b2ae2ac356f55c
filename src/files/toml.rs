//! The TOML of a run file, with the line of each key.

use serde_json::Value;
use toml::de::{DeTable, DeValue};

use super::keys::{Key, Kind};
use super::number::{self, refused};
use super::text::{excerpt, identifier, nearest, plain};
use super::{FileError, check_version};
use crate::InputError;

pub(super) const FORMAT_VERSION: u64 = 1;

/// A key with its value and its line.
pub(super) type Assignment = (&'static Key, Value, usize);

pub(super) fn parse(text: &str) -> Result<Vec<Assignment>, FileError> {
    let lines: Vec<String> = plain(text).split('\n').map(quote_bare_value).collect();
    let text = lines.join("\n");
    let table = DeTable::parse(&text).map_err(|error| syntax_error(&text, &error))?;
    let mut reader = Reader { text: &text, found: Vec::new() };
    reader.check_version(table.get_ref())?;
    reader.table(None, table.get_ref())?;
    Ok(reader.found)
}

/// Quotes a value that is clear but is not TOML, such as `auto`, `True`, `.5` or `0,01`. Its key
/// then reads it as it would a flag.
fn quote_bare_value(line: &str) -> String {
    let code = line.split('#').next().unwrap_or_default();
    let Some((key, value)) = code.split_once('=') else { return code.to_owned() };
    let value = value.trim();
    let closed = value.matches('[').count() == value.matches(']').count();
    let bare = closed && !value.is_empty() && !value.contains(['"', '\'', '{']);
    if bare && DeValue::parse(value).is_err() {
        return format!("{key}= '{value}'");
    }
    code.to_owned()
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

fn syntax_error(text: &str, error: &toml::de::Error) -> FileError {
    let offset = error.span().map_or(0, |span| span.start).min(text.trim_end().len());
    let line = line_at(text, offset);
    let shown = excerpt(text.split('\n').nth(line - 1).unwrap_or_default());
    let cause = format!("{shown} is not valid TOML: {}", error.message());
    FileError::content(cause, "write each key once, as key = value, and put # before other text")
        .at_line(line)
}

struct Reader<'a> {
    text: &'a str,
    found: Vec<Assignment>,
}

impl Reader<'_> {
    /// Comes first, because a later version may have keys that this one does not know.
    fn check_version(&self, table: &DeTable<'_>) -> Result<(), FileError> {
        for (_, value) in table.iter().filter(|(name, _)| is_version(name.get_ref())) {
            number::count("format_version", &self.spelling(value))
                .and_then(|version| check_version("run files", version, FORMAT_VERSION))
                .map_err(|error| self.located(error, value.span().start))?;
        }
        Ok(())
    }

    fn located(&self, error: InputError, offset: usize) -> FileError {
        FileError::from(error).at_line(line_at(self.text, offset))
    }

    fn table(&mut self, section: Option<&str>, table: &DeTable<'_>) -> Result<(), FileError> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        for (name, value) in entries {
            let (offset, name) = (name.span().start, name.get_ref());
            match value.get_ref() {
                DeValue::Table(inner) if section.is_none() => {
                    let section = find_section(name).map_err(|e| self.located(e, offset))?;
                    self.table(Some(section), inner)?;
                }
                _ if section.is_none() && is_version(name) => {}
                _ => {
                    let entry = self.entry(section, name, value);
                    let (key, value) = entry.map_err(|error| self.located(error, offset))?;
                    self.found.push((key, value, line_at(self.text, offset)));
                }
            }
        }
        Ok(())
    }

    fn entry(
        &self,
        section: Option<&str>,
        name: &str,
        value: &toml::Spanned<DeValue<'_>>,
    ) -> Result<(&'static Key, Value), InputError> {
        let key = Key::find(name).ok_or_else(|| Key::unknown(name, &["format_version"]))?;
        if key.section() != section {
            let place = |s: Option<&str>| s.map_or("at the top".into(), |s| format!("in [{s}]"));
            let cause = format!("it stands {}", place(section));
            return Err(refused("key", name, &cause, &format!("put it {}", place(key.section()))));
        }
        if let Some((_, _, line)) = self.found.iter().find(|(earlier, ..)| *earlier == key) {
            return Err(refused("key", name, &format!("line {line} sets it too"), "keep one"));
        }
        let parsed = match (value.get_ref(), key.kind) {
            (DeValue::Array(items), Kind::List) => {
                number::check_commas(key.name(), &self.text[value.span()])?;
                number::check_length(key.name(), items.len())?;
                let numbers = items.iter().map(|i| number::number(key.name(), &self.spelling(i)));
                numbers.collect::<Result<Vec<_>, _>>()?.into()
            }
            _ => key.parse(&self.spelling(value))?,
        };
        Ok((key, parsed))
    }

    /// A value as a flag would give it.
    fn spelling(&self, value: &toml::Spanned<DeValue<'_>>) -> String {
        match value.get_ref() {
            DeValue::String(text) => text.to_string(),
            DeValue::Float(number) => number.as_str().to_owned(),
            DeValue::Integer(number) if number.radix() == 10 => number.as_str().to_owned(),
            _ => self.text[value.span()].to_owned(),
        }
    }
}

fn is_version(name: &str) -> bool {
    identifier(name) == "format_version"
}

fn find_section(name: &str) -> Result<&'static str, InputError> {
    let (typed, sections) = (identifier(name), Key::all().iter().filter_map(Key::section));
    let best = nearest(&typed, sections);
    if best == typed {
        return Ok(best);
    }
    Err(refused("section", name, "unknown", &format!("the nearest valid one is [{best}]")))
}
