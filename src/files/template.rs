//! The annotated run file. Its defaults are asked of the models, so they cannot go stale.

use serde_json::Value;

use super::RunFile;
use super::keys::Key;
use super::toml::FORMAT_VERSION;

const XI: [f64; 3] = [0.1, 0.0, 0.01];

pub(super) fn text() -> String {
    let defaults = defaults(&XI[..2]).overridden_by(&defaults(&XI));
    let mut text = format!(
        "# A run file for nuqke. Run it with: nuqke run FILE\n\
         # Only xi is required. Every other key is shown at its default; remove the # to set it.\n\
         # A number with no [unit] is dimensionless. Tcm is the comoving temperature.\n\
         \nformat_version = {FORMAT_VERSION}\n"
    );
    let mut section = None;
    for key in Key::all() {
        if let Some(next) = key.section().filter(|_| key.section() != section) {
            section = Some(next);
            text += &format!("\n[{next}]\n");
        }
        text += &format!("\n# {}.\n", key.description());
        if !key.follows.is_empty() {
            text += &format!("# Unless set, it follows {}.\n", key.follows);
        }
        let hash = if key.name() == "xi" { "" } else { "# " };
        text += &match defaults.value(key.name()) {
            Some(value) => format!("{hash}{} = {}\n", key.name(), spelling(value)),
            None => format!("# By default there is none. For example:\n# {} = 3600\n", key.name()),
        };
    }
    text
}

fn defaults(xi: &[f64]) -> RunFile {
    let mut file = RunFile::new();
    file.insert("xi", xi);
    file.resolve().map_or(file, |run| run.planned())
}

/// JSON and TOML spell these values alike.
fn spelling(value: &Value) -> String {
    value.to_string().replace(',', ", ")
}
