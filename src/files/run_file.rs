//! The keys that a user gave.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::keys::Key;
use super::{FileError, Run, template, text, toml};
use crate::InputError;

const MOST_MIB: u64 = 4;

#[derive(Debug, Clone)]
struct Entry {
    value: Value,
    path: Option<Arc<Path>>,
    line: Option<usize>,
}

/// The keys that describe a run, from a TOML file, from flags, or both.
///
/// A key that is not given stays unset, and takes its default when the run starts. Two run files
/// are equal if they set the same keys to the same values.
///
/// ```
/// use nuqke::files::RunFile;
///
/// let file = RunFile::parse("xi = [0.1, 0, 0.01]\n[solver]\nnodes = 30")?;
/// let run = file.with("nodes", "40")?.resolve()?;
/// assert_eq!(run.settings().grid(run.model())?.nodes(), 40);
///
/// let error = RunFile::parse("xi = [0, 0, 0]\n[solver]\nnodse = 30").unwrap_err();
/// assert_eq!(error.line(), Some(3));
/// assert!(error.to_string().contains("the nearest valid key is nodes"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct RunFile {
    entries: BTreeMap<&'static str, Entry>,
}

impl RunFile {
    /// No key set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a TOML file of up to 4 MiB, in UTF-8 or UTF-16.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let parsed = Self::parse(&text::read(path, MOST_MIB)?);
        let mut file = parsed.map_err(|error| error.in_file(path))?;
        file.entries.values_mut().for_each(|entry| entry.path = Some(path.into()));
        Ok(file)
    }

    /// Reads the text of a TOML file.
    pub fn parse(toml: &str) -> Result<Self, FileError> {
        if toml.len() as u64 > MOST_MIB << 20 {
            return Err(text::oversized(MOST_MIB));
        }
        let entries = toml::parse(&text::tidy(toml))?
            .into_iter()
            .map(|(key, value, line)| (key.name(), Entry { value, path: None, line: Some(line) }));
        Ok(Self { entries: entries.collect() })
    }

    /// A run file that lists every key with its meaning, unit and default. It runs as it is.
    pub fn template() -> String {
        template::text()
    }

    /// Writes [`template`](Self::template), in place of any file at `path`.
    pub fn write_template(path: impl AsRef<Path>) -> Result<(), FileError> {
        super::write(path.as_ref(), &Self::template())
    }

    /// Sets `key` from text, as a flag does: `with("xi", "0.1,-0.1,0")`.
    pub fn with(mut self, key: &str, value: &str) -> Result<Self, InputError> {
        let key = Key::find(key).ok_or_else(|| Key::unknown(key, &[]))?;
        self.insert(key.name(), key.parse(value)?);
        Ok(self)
    }

    /// Takes every key that `other` sets from `other`.
    #[must_use]
    pub fn overridden_by(mut self, other: &Self) -> Self {
        self.entries.extend(other.entries.clone());
        self
    }

    /// Builds the model and the settings, and checks them. It does no other work.
    pub fn resolve(&self) -> Result<Run, FileError> {
        Run::new(self).map_err(|error| self.located(error))
    }

    /// Adds the place where the refused value was set.
    pub(super) fn located(&self, error: InputError) -> FileError {
        let entry = self.entries.get(error.parameter());
        let mut error = FileError::from(error);
        if let Some(Entry { path, line: Some(line), .. }) = entry {
            error = error.at_line(*line);
            if let Some(path) = path {
                error = error.in_file(path);
            }
        }
        error
    }

    pub(crate) fn insert(&mut self, name: &'static str, value: impl Into<Value>) {
        self.entries.insert(name, Entry { value: value.into(), path: None, line: None });
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.entries.remove(name);
    }

    pub(crate) fn value(&self, name: &str) -> Option<&Value> {
        self.entries.get(name).map(|entry| &entry.value)
    }

    /// Whether `name` was set by a file rather than by a flag.
    pub(super) fn is_from_text(&self, name: &str) -> bool {
        self.entries.get(name).is_some_and(|entry| entry.line.is_some())
    }

    pub(crate) fn get<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, InputError> {
        let typed = |value: &Value| {
            T::deserialize(value).map_err(|error| {
                InputError::inconsistent(name, value, error.to_string(), "correct the value")
            })
        };
        self.value(name).map(typed).transpose()
    }

    /// The keys in their sections, as JSON. An unlimited `max_seconds` is null.
    pub(super) fn to_json(&self) -> Value {
        let mut json = Value::Object(Map::new());
        for key in Key::all() {
            let unlimited = (key.name() == "max_seconds").then_some(&Value::Null);
            let Some(value) = self.value(key.name()).or(unlimited) else { continue };
            match key.section() {
                Some(section) => json[section][key.name()] = value.clone(),
                None => json[key.name()] = value.clone(),
            }
        }
        json
    }

    /// Undoes [`to_json`](Self::to_json).
    pub(super) fn from_json(json: &Map<String, Value>) -> Result<Self, InputError> {
        let mut file = Self::new();
        for (name, value) in json {
            file = match value {
                Value::Null => file,
                Value::Object(section) => file.overridden_by(&Self::from_json(section)?),
                Value::String(text) => file.with(name, text)?,
                other => file.with(name, &other.to_string())?,
            };
        }
        Ok(file)
    }
}

impl PartialEq for RunFile {
    fn eq(&self, other: &Self) -> bool {
        Key::all().iter().all(|key| self.value(key.name()) == other.value(key.name()))
    }
}
