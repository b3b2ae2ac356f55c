//! Every key of a run file. Flags, scan columns and the annotated file all come from this table.

use serde_json::Value;

use super::number::{check_ungrouped, count, list, number, refused};
use super::text::{excerpt, identifier, nearest};
use crate::InputError;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    /// A number that may reach the thousands, so that 1,000 is ambiguous.
    LargeNumber,
    Count,
    List,
    Switch,
    Choice(&'static [&'static str]),
}

/// What a key bears on, which decides where it may differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The model, of any number of flavours or only of this many.
    Model(Option<usize>),
    /// The grid or the start, which a continued run keeps.
    Frame,
    Steps,
    /// It can end a run, and changes no result.
    Budget,
    Output,
}

/// A key of a run file.
#[derive(Debug, PartialEq, Eq)]
pub struct Key {
    section: &'static str,
    name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) role: Role,
    unit: &'static str,
    about: &'static str,
    /// What an unset key follows from, if it has no fixed default.
    pub(crate) follows: &'static str,
}

macro_rules! keys {
    ($($section:literal {
        $($name:ident: $kind:expr, $role:expr, $unit:literal, $follows:literal, $about:literal;)*
    })*) => {
        &[$($(Key {
            section: $section,
            name: stringify!($name),
            kind: $kind,
            role: $role,
            unit: $unit,
            follows: $follows,
            about: $about,
        },)*)*]
    };
}

use Kind::{Choice, Count, LargeNumber, List, Number, Switch};
use Role::{Budget, Frame, Output, Steps};
const MODEL: Role = Role::Model(None);
const THREE: Role = Role::Model(Some(3));
const TWO: Role = Role::Model(Some(2));

static KEYS: &[Key] = keys! {
    "" {
        xi: List, MODEL, "", "",
            "Initial chemical potentials over Tcm: three (e, mu, tau), or two for a pair";
    }
    "start" {
        xi_nubar: List, MODEL, "", "xi",
            "Chemical potentials of the antineutrinos over Tcm, with their own sign";
        temperature_ratio_nu: List, MODEL, "", "",
            "Temperature of each neutrino over the plasma's";
        temperature_ratio_nubar: List, MODEL, "", "",
            "Temperature of each antineutrino over the plasma's";
    }
    "mixing" {
        ordering: Choice(&["normal", "inverted"]), THREE, "", "",
            "Mass ordering, which picks the default angles and gaps";
        sin2_theta12: Number, THREE, "", "", "Squared sine of the solar angle";
        sin2_theta13: Number, THREE, "", "", "Squared sine of the reactor angle";
        sin2_theta23: Number, THREE, "", "ordering", "Squared sine of the atmospheric angle";
        dm21_sq_ev2: Number, THREE, "eV^2", "", "m2^2 - m1^2";
        dm31_sq_ev2: Number, THREE, "eV^2", "ordering", "m3^2 - m1^2, negative if inverted";
        delta_cp_deg: Number, THREE, "degrees", "", "Dirac phase";
        pair: Choice(&["mu-tau", "e-mu"]), TWO, "", "", "The flavours of a two-flavour model";
        theta_rad: Number, TWO, "radians", "pair", "Two flavours only: the mixing angle";
        dm_sq_ev2: Number, TWO, "eV^2", "pair", "Two flavours only: m2^2 - m1^2";
    }
    "physics" {
        qed: Choice(&["e3", "e2", "none"]), MODEL, "", "",
            "Order of the QED corrections to the plasma";
        collisions: Choice(&["full", "none", "off-diagonal-damping", "full-damping"]), MODEL,
            "", "", "Form of the collision term";
        collision_scale: LargeNumber, MODEL, "", "", "Factor on the collision term";
        muon_collisions: Switch, MODEL, "", "", "Include collisions with muons";
    }
    "solver" {
        scheme: Choice(&["auto", "qke", "atao-v", "atao-j", "atao-jv"]), Steps, "", "",
            "Scheme above t_switch_mev";
        precision: Choice(&["default", "fast", "high"]), Frame, "", "",
            "Preset for the grid and the tolerance";
        grid_kind: Choice(&["midpoint", "gauss-laguerre"]), Frame, "", "",
            "Placing of the momentum nodes";
        nodes: Count, Frame, "", "precision, y_max and the start", "Number of momentum nodes";
        y_max: Number, Frame, "", "precision and the start", "End of the grid in p/Tcm";
        tolerance: Number, Steps, "", "precision", "Relative tolerance of a step";
        t_start_mev: Number, Frame, "MeV", "", "Tcm at the start";
        t_switch_mev: Number, Steps, "MeV", "scheme, and auto may raise it as the run goes",
            "Tcm below which ATAO-V runs, whatever the scheme; 0 for never";
        switch_width: Number, Steps, "", "scheme, and auto may narrow it",
            "Half-width in ln x of the average taken at the switch; 0 for an instant";
        t_end_mev: Number, Steps, "MeV", "", "Tcm at the end";
        max_steps: Count, Budget, "", "", "Budget of steps, after which the run fails";
        max_seconds: LargeNumber, Budget, "seconds", "",
            "Budget of wall time, after which the run fails";
        vectorisation: Choice(&["auto", "scalar"]), Steps, "", "",
            "Instructions that the kernels use";
    }
    "output" {
        temperatures_mev: List, Output, "MeV", "",
            "Values of Tcm for snapshots: a list, or a range such as \"10:0.1:50:log\"";
        errors: Switch, Output, "", "", "Estimate error bars, from three finer runs";
    }
};

impl Key {
    /// Every key, in the order of the annotated run file.
    pub fn all() -> &'static [Key] {
        KEYS
    }

    /// Its name, which no other section uses.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The table that it stands in, unless it stands at the top of the file.
    pub fn section(&self) -> Option<&'static str> {
        Some(self.section).filter(|section| !section.is_empty())
    }

    /// Whether its value is `true` or `false`.
    pub fn is_switch(&self) -> bool {
        self.kind == Switch
    }

    /// One line on its meaning, with its unit or its choices.
    pub fn description(&self) -> String {
        match (self.kind, self.unit) {
            (Choice(choices), _) => format!("{}: {}", self.about, choices.join(", ")),
            (_, "") => self.about.to_owned(),
            (_, unit) => format!("{} [{unit}]", self.about),
        }
    }

    /// Finds `name` or `section.name`, in any letter case.
    pub(crate) fn find(name: &str) -> Option<&'static Key> {
        let name = identifier(name);
        match name.split_once('.') {
            Some((section, name)) => KEYS.iter().find(|k| k.section == section && k.name == name),
            None => KEYS.iter().find(|key| key.name == name),
        }
    }

    /// The error for a name that is neither a key nor one of `others`.
    pub(crate) fn unknown(name: &str, others: &[&'static str]) -> InputError {
        let typed = identifier(name);
        let last = typed.rsplit('.').next().unwrap_or_default();
        let best = nearest(last, KEYS.iter().map(Key::name).chain(others.iter().copied()));
        let place = Key::find(best).and_then(Key::section).map(|s| format!(", of [{s}]"));
        let remedy = format!("the nearest valid key is {best}{}", place.unwrap_or_default());
        InputError::inconsistent("key", excerpt(name), "unknown", remedy)
    }

    /// The value that `text` spells. Its range is the model's or the settings' to check.
    pub(crate) fn parse(&self, text: &str) -> Result<Value, InputError> {
        let name = self.name;
        match self.kind {
            Number => number(name, text).map(Value::from),
            LargeNumber => {
                check_ungrouped(name, text, ',')?;
                number(name, text).map(Value::from)
            }
            Count => count(name, text).map(Value::from),
            List => list(name, text).map(Value::from),
            Switch => match identifier(text).as_str() {
                "true" | "yes" | "on" | "1" => Ok(true.into()),
                "false" | "no" | "off" | "0" => Ok(false.into()),
                _ => Err(refused(name, text, "not a yes or no", "write true or false")),
            },
            Choice(choices) => {
                let word = identifier(text).replace('_', "-");
                if choices.contains(&word.as_str()) {
                    return Ok(word.into());
                }
                let best = nearest(&word, choices.iter().copied());
                let cause = format!("not one of {}", choices.join(", "));
                Err(refused(name, text, &cause, &format!("the nearest is {best}")))
            }
        }
    }
}
