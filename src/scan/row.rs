//! A row of results. It depends on nothing but its point, so a resumed scan equals an unbroken one.

use serde_json::Value;

use super::points::{Point, XI, Xi};
use crate::files::keys::{Key, Role};
use crate::files::text::one_line;
use crate::files::{Run, RunFile};
use crate::flavour::Flavour;
use crate::grid::Species;
use crate::{Model, Solution};

pub(super) const FORMAT_VERSION: u64 = 1;

/// The columns of version 1. A new key is a new column, and so a new version.
#[rustfmt::skip]
pub(super) const COLUMNS: [&str; 62] = [
    "point", "label", "xi_e", "xi_mu", "xi_tau", "status", "neff",
    "asymmetry_e", "asymmetry_mu", "asymmetry_tau", "z",
    "z_nu_e", "z_nu_mu", "z_nu_tau", "z_nubar_e", "z_nubar_mu", "z_nubar_tau",
    "neff_error", "asymmetry_error_e", "asymmetry_error_mu", "asymmetry_error_tau",
    "t_cm_mev", "t_switch_used_mev", "collision_evaluations", "warnings", "failure",
    "xi_nubar", "temperature_ratio_nu", "temperature_ratio_nubar",
    "ordering", "sin2_theta12", "sin2_theta13", "sin2_theta23", "dm21_sq_ev2", "dm31_sq_ev2",
    "delta_cp_deg", "pair", "theta_rad", "dm_sq_ev2",
    "qed", "collisions", "collision_scale", "muon_collisions",
    "scheme", "precision", "grid_kind", "nodes", "y_max", "tolerance", "t_start_mev",
    "t_switch_mev", "switch_width", "t_end_mev", "max_steps", "max_seconds", "vectorisation",
    "errors", "points", "scan", "nuqke_version", "format_version", "checksum",
];
/// All but the checksum.
const WIDTH: usize = COLUMNS.len() - 1;

/// Its cells between tabs, which no cell holds. One string keeps a large scan small.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Row(String);

impl Row {
    /// The inputs of point `number`, and the status `invalid` if it has no run.
    pub fn new(number: usize, point: &Point, run: Result<&Run, &str>) -> Self {
        let mut cells = Cells(vec![String::new(); WIDTH]);
        cells.set("point", number.to_string());
        cells.set("label", spreadsheet_text(&point.label));
        cells.set("nuqke_version", env!("CARGO_PKG_VERSION").to_owned());
        cells.set("format_version", FORMAT_VERSION.to_string());
        match run {
            Ok(run) => {
                cells.set_inputs(run.model(), &run.planned());
                run.unset.iter().for_each(|name| cells.set(name, String::new()));
            }
            Err(failure) => {
                for (name, xi) in XI.into_iter().zip(point.xi) {
                    if let Xi::Given(xi) = xi {
                        cells.set(name, format!("{xi:?}"));
                    }
                }
                cells.set("status", "invalid".to_owned());
                cells.set("failure", one_line(failure));
            }
        }
        cells.into_row()
    }

    /// Adds the results of a complete solution.
    pub fn solved(&self, solution: &Solution) -> Self {
        let (mut cells, last, flavours) = (self.unpack(), solution.last(), solution.flavours());
        let status = if solution.warnings().is_empty() { "ok" } else { "warning" };
        cells.set("status", status.to_owned());
        cells.set("neff", format!("{:?}", last.neff()));
        cells.set("z", format!("{:?}", last.z()));
        cells.set_each("asymmetry", flavours, &last.asymmetry());
        cells.set_each("z_nu", flavours, &last.effective_temperatures(Species::Nu));
        cells.set_each("z_nubar", flavours, &last.effective_temperatures(Species::Nubar));
        if let Some(total) = solution.errors().map(|errors| errors.total()) {
            cells.set("neff_error", format!("{:?}", total.neff));
            cells.set_each("asymmetry_error", flavours, &total.asymmetry);
        }
        cells.set_course(solution);
        cells.into_row()
    }

    /// Adds a failure. The results stay empty, so that no plot takes them for final ones.
    pub fn failed(&self, failure: &str, partial: Option<&Solution>) -> Self {
        let mut cells = self.unpack();
        cells.set("status", "failed".to_owned());
        cells.set("failure", spreadsheet_text(&one_line(failure)));
        partial.into_iter().for_each(|partial| cells.set_course(partial));
        cells.into_row()
    }

    /// Gives it its place in a scan of `points` points that is known as `scan`.
    pub fn placed(&self, number: usize, points: usize, scan: &str) -> Self {
        let mut cells = self.unpack();
        cells.set("point", number.to_string());
        cells.set("points", points.to_string());
        cells.set("scan", scan.to_owned());
        cells.into_row()
    }

    pub fn cell(&self, column: &str) -> &str {
        self.0.split('\t').nth(position(column)).unwrap_or_default()
    }

    /// The value of a column of counts.
    pub fn count(&self, column: &str) -> usize {
        self.cell(column).parse().unwrap_or_default()
    }

    pub fn has_result(&self) -> bool {
        matches!(self.cell("status"), "ok" | "warning")
    }

    /// The cells that decide the result. Rows that agree in them are the same point.
    pub fn inputs(&self) -> impl Iterator<Item = (&'static str, &str)> {
        COLUMNS.into_iter().zip(self.0.split('\t')).filter(|(column, _)| {
            let key = Key::all().iter().find(|key| key.name() == *column);
            key.is_some_and(|key| key.role != Role::Budget)
                || XI.contains(column)
                || matches!(*column, "label" | "nuqke_version")
        })
    }

    pub fn identity(&self) -> String {
        self.inputs().map(|(_, cell)| cell).collect::<Vec<_>>().join("\t")
    }

    pub fn has_budgets_of(&self, other: &Self) -> bool {
        let mut budgets = Key::all().iter().filter(|key| key.role == Role::Budget);
        budgets.all(|key| self.cell(key.name()) == other.cell(key.name()))
    }

    /// One line of CSV, with its checksum and its line end.
    pub fn to_line(&self) -> String {
        let quoted = |cell: &str| match cell.contains([',', ';', '"', '#']) {
            true => format!("\"{}\",", cell.replace('"', "\"\"")),
            false => format!("{cell},"),
        };
        self.0.split('\t').map(quoted).collect::<String>() + &self.checksum() + "\n"
    }

    /// The row with these cells, in the order of [`COLUMNS`], if its checksum is right.
    pub fn from_cells(cells: &[&str]) -> Option<Self> {
        let (checksum, cells) = cells.split_last()?;
        let restored = COLUMNS.iter().zip(cells).map(|(column, cell)| as_written(column, cell));
        Some(Cells(restored.collect()).into_row()).filter(|row| row.checksum() == *checksum)
    }

    fn checksum(&self) -> String {
        digest([self.0.as_str()])
    }

    fn unpack(&self) -> Cells {
        Cells(self.0.split('\t').map(str::to_owned).collect())
    }
}

/// The 64-bit FNV-1a hash, after a letter that keeps it text in a spreadsheet.
pub(super) fn digest(parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for part in parts {
        for byte in part.as_ref().bytes().chain([b'\n']) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    format!("h{hash:016x}")
}

fn position(column: &str) -> usize {
    COLUMNS.iter().position(|name| *name == column).expect("every key has a column")
}

struct Cells(Vec<String>);

impl Cells {
    fn set(&mut self, column: &str, cell: String) {
        self.0[position(column)] = cell;
    }

    fn set_each(&mut self, prefix: &str, flavours: &[Flavour], values: &[f64]) {
        for (flavour, value) in flavours.iter().zip(values) {
            self.set(&format!("{prefix}_{}", flavour.name()), format!("{value:?}"));
        }
    }

    fn set_inputs(&mut self, model: &dyn Model, keys: &RunFile) {
        for name in Key::all().iter().map(Key::name).filter(|name| *name != "temperatures_mev") {
            match (name, keys.value(name)) {
                (_, None) => {}
                ("xi", Some(_)) => {
                    let xi: Vec<f64> = keys.get(name).ok().flatten().unwrap_or_default();
                    self.set_each("xi", &model.flavours(), &xi);
                }
                (_, Some(value)) => self.set(name, spelling(value)),
            }
        }
    }

    fn set_course(&mut self, solution: &Solution) {
        let warnings: Vec<_> = solution.warnings().iter().map(ToString::to_string).collect();
        self.set("warnings", one_line(&warnings.join(" | ")));
        self.set("t_cm_mev", format!("{:?}", solution.last().t_cm_mev()));
        self.set("t_switch_used_mev", format!("{:?}", solution.settings().t_switch_mev()));
        self.set("collision_evaluations", solution.stats().collision_evaluations.to_string());
    }

    fn into_row(self) -> Row {
        Row(self.0.join("\t"))
    }
}

fn spelling(value: &Value) -> String {
    match value {
        Value::String(word) => word.clone(),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(spelling).collect::<Vec<_>>().join(" "))
        }
        _ => match value.as_f64().filter(|_| value.is_f64()) {
            Some(number) => format!("{number:?}"),
            None => value.to_string(),
        },
    }
}

/// Undoes the respellings of a spreadsheet that lose nothing, such as 1E-05, 0,5 and TRUE.
fn as_written(column: &str, cell: &str) -> String {
    const COUNTS: [&str; 6] =
        ["point", "collision_evaluations", "nodes", "max_steps", "points", "format_version"];
    let number = cell.replace(',', ".").replace('−', "-").parse::<f64>();
    match (column, number) {
        ("label" | "warnings" | "failure" | "nuqke_version", _) => cell.to_owned(),
        (_, Ok(number)) if COUNTS.contains(&column) => number.to_string(),
        (_, Ok(number)) => format!("{number:?}"),
        (_, Err(_)) => cell.to_lowercase(),
    }
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula, a number, a date or
/// a truth value. Dropping one leading apostrophe gives the text back.
fn spreadsheet_text(text: &str) -> String {
    const MONTHS: &str = "january february march april may june july august september october \
                          november december";
    const VALUES: [&str; 10] =
        ["true", "false", "wahr", "falsch", "vrai", "faux", "nan", "inf", "na", "null"];
    let lower = text.to_lowercase();
    let word: String = lower.chars().take_while(|c| c.is_alphabetic()).collect();
    let is_month = word.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(&word));
    let is_date = is_month && lower.contains(|c: char| c.is_ascii_digit());
    if text.is_empty() || !(word.is_empty() || is_date || VALUES.contains(&lower.as_str())) {
        return text.to_owned();
    }
    format!("'{text}")
}
