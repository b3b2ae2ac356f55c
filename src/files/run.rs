//! From keys to a model and settings, and back.

use serde_json::json;

use super::RunFile;
use super::keys::{Key, Role};
use crate::flavour::{MassOrdering, Mixing, Pair, PairMixing};
use crate::grid::{Grid, Species};
use crate::model::{Physics, ThermalStart};
use crate::{
    Evolution, EvolveError, InputError, Model, Settings, Solution, ThreeFlavour, TwoFlavour,
};

/// Keys whose values a run may choose as it goes, so that unset differs from any value.
const ADAPTIVE: [&str; 2] = ["t_switch_mev", "switch_width"];

/// Calls each builder whose key is set.
macro_rules! built {
    ($file:expr, $start:expr, $($key:ident => $builder:expr),* $(,)?) => {{
        let mut built = $start;
        $(if let Some(value) = $file.get(stringify!($key))? {
            built = $builder(built, value);
        })*
        built
    }};
}

#[derive(Debug, Clone)]
enum StandardModel {
    Three(ThreeFlavour),
    Two(TwoFlavour),
}

/// A checked model with its settings, from [`RunFile::resolve`] or
/// [`SavedState::continuation`](super::SavedState::continuation).
#[derive(Debug, Clone)]
pub struct Run {
    model: StandardModel,
    settings: Settings,
    grid: Grid,
    /// The temperatures that the keys ask for, hottest first. The settings may hold more.
    pub(super) asked_mev: Vec<f64>,
    errors: bool,
    /// Those of [`ADAPTIVE`] that were not given.
    pub(crate) unset: Vec<&'static str>,
    pub(super) earlier: Option<Box<Solution>>,
}

impl Run {
    pub(super) fn new(file: &RunFile) -> Result<Self, InputError> {
        let mut asked_mev: Vec<f64> = file.get("temperatures_mev")?.unwrap_or_default();
        asked_mev.sort_by(|a, b| b.total_cmp(a));
        let (model, settings) = (model(file)?, settings(file)?);
        let settings = settings.with_temperatures_mev(asked_mev.clone());
        model.as_dyn().validate()?;
        settings.validate()?;
        let grid = settings.grid(model.as_dyn())?;
        let errors = file.get("errors")?.unwrap_or(false);
        let unset = ADAPTIVE.into_iter().filter(|name| file.value(name).is_none()).collect();
        Ok(Self { model, settings, grid, asked_mev, errors, unset, earlier: None })
    }

    /// The model.
    pub fn model(&self) -> &dyn Model {
        self.model.as_dyn()
    }

    /// The model, if it has three flavours.
    pub fn three_flavour(&self) -> Option<&ThreeFlavour> {
        match &self.model {
            StandardModel::Three(model) => Some(model),
            StandardModel::Two(_) => None,
        }
    }

    /// The settings. What the keys left unset is unset here too.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Takes snapshots at these values of Tcm too, for plots or exports. Those outside the run
    /// are left out, and a [`Report`](super::Report) lists none of them.
    #[must_use]
    pub fn with_extra_temperatures_mev(mut self, temperatures_mev: &[f64]) -> Self {
        let span = self.settings.t_end_mev()..=self.settings.t_start_mev();
        let mut all = self.settings.temperatures_mev().to_vec();
        all.extend(temperatures_mev.iter().filter(|t| span.contains(t)));
        all.sort_by(|a, b| b.total_cmp(a));
        all.dedup();
        self.settings = self.settings.with_temperatures_mev(all);
        self
    }

    /// The evolution, ready for an observer or shared tables.
    pub fn evolution(&self) -> Evolution<'_> {
        let evolution = Evolution::new(self.model(), &self.settings);
        match &self.earlier {
            Some(solution) => evolution.continuing(solution),
            None => evolution,
        }
    }

    /// Runs [`evolution`](Self::evolution), with error bars if the `errors` key asks for them.
    pub fn solve(&self, evolution: Evolution<'_>) -> Result<Solution, EvolveError> {
        if self.errors { evolution.run_with_errors() } else { evolution.run() }
    }

    /// Whether `solution` reached the end, with its error bars if they were asked for.
    pub fn is_answered_by(&self, solution: &Solution) -> bool {
        solution.is_complete() && (solution.errors().is_some() || !self.errors)
    }

    /// Every key that applies, with the value that the run starts with.
    pub(crate) fn planned(&self) -> RunFile {
        self.keys(&self.settings, &self.grid)
    }

    /// Every key that applies, with the value that `solution` used.
    pub(super) fn as_solved(&self, solution: &Solution) -> RunFile {
        self.keys(solution.settings(), solution.grid())
    }

    fn keys(&self, settings: &Settings, grid: &Grid) -> RunFile {
        let mut file = RunFile::new();
        macro_rules! record {
            ($($key:ident = $value:expr),* $(,)?) => {{
                $(file.insert(stringify!($key), json!($value));)*
            }};
            ($source:ident: $($key:ident),*) => { record!($($key = $source.$key()),*) };
        }
        let (start, physics) = match &self.model {
            StandardModel::Three(model) => {
                let mixing = model.mixing();
                record!(mixing: ordering, sin2_theta12, sin2_theta13, sin2_theta23);
                record!(mixing: dm21_sq_ev2, dm31_sq_ev2, delta_cp_deg);
                (model.start(), model.physics())
            }
            StandardModel::Two(model) => {
                let mixing = model.mixing();
                record!(mixing: pair, theta_rad, dm_sq_ev2);
                (model.start(), model.physics())
            }
        };
        record!(physics: qed, collisions, collision_scale, muon_collisions);
        record!(settings: scheme, precision, tolerance, t_start_mev, t_switch_mev, switch_width);
        record!(settings: t_end_mev, max_steps, vectorisation);
        record!(grid: nodes, y_max);
        record!(
            xi = start.xi(Species::Nu),
            xi_nubar = start.xi(Species::Nubar),
            temperature_ratio_nu = start.temperature_ratios(Species::Nu),
            temperature_ratio_nubar = start.temperature_ratios(Species::Nubar),
            grid_kind = grid.kind(),
            temperatures_mev = self.asked_mev,
            errors = self.errors,
        );
        if let Some(seconds) = settings.max_seconds() {
            record!(max_seconds = seconds);
        }
        file
    }
}

impl StandardModel {
    fn as_dyn(&self) -> &dyn Model {
        match self {
            Self::Three(model) => model,
            Self::Two(model) => model,
        }
    }
}

fn model(file: &RunFile) -> Result<StandardModel, InputError> {
    let xi = xi(file)?;
    let ratios = |species| {
        move |start: ThermalStart, ratios: Vec<f64>| start.with_temperature_ratios(species, &ratios)
    };
    let start = built!(file, ThermalStart::new(&xi),
        xi_nubar => |start: ThermalStart, xi: Vec<f64>| start.with_xi_nubar(&xi),
        temperature_ratio_nu => ratios(Species::Nu),
        temperature_ratio_nubar => ratios(Species::Nubar),
    );
    let physics = built!(file, Physics::default(),
        qed => Physics::with_qed,
        collisions => Physics::with_collisions,
        collision_scale => Physics::with_collision_scale,
        muon_collisions => Physics::with_muon_collisions,
    );
    if xi.len() == 3 {
        let model = ThreeFlavour::default().with_mixing(mixing(file)?);
        return Ok(StandardModel::Three(model.with_start(start).with_physics(physics)));
    }
    let pair = file.get("pair")?.unwrap_or(Pair::MuTau);
    let mixing = built!(file, PairMixing::new(pair),
        theta_rad => PairMixing::with_theta_rad,
        dm_sq_ev2 => PairMixing::with_dm_sq_ev2,
    );
    let model = TwoFlavour::new(pair).with_mixing(mixing);
    Ok(StandardModel::Two(model.with_start(start).with_physics(physics)))
}

/// ξ, once its length is known to suit every other key.
fn xi(file: &RunFile) -> Result<Vec<f64>, InputError> {
    let remedy = "give three values (e, mu, tau), such as xi = [0.1, 0.0, 0.01], or two for a pair";
    let xi: Vec<f64> = file
        .get("xi")?
        .ok_or_else(|| InputError::inconsistent("xi", "nothing", "it is required", remedy))?;
    if !(2..=3).contains(&xi.len()) {
        let count = format!("a list of {}", xi.len());
        return Err(InputError::inconsistent("xi", count, "a model has 2 or 3 flavours", remedy));
    }
    for key in Key::all() {
        if let (Role::Model(Some(flavours)), Some(value)) = (key.role, file.value(key.name()))
            && flavours != xi.len()
        {
            let cause = format!("it is for {flavours} flavours, and xi has {} values", xi.len());
            return Err(InputError::inconsistent(key.name(), value, cause, "change one of them"));
        }
    }
    Ok(xi)
}

fn mixing(file: &RunFile) -> Result<Mixing, InputError> {
    let ordering: Option<MassOrdering> = file.get("ordering")?;
    let mixing = built!(file, Mixing::new(ordering.unwrap_or_default()),
        sin2_theta12 => Mixing::with_sin2_theta12,
        sin2_theta13 => Mixing::with_sin2_theta13,
        sin2_theta23 => Mixing::with_sin2_theta23,
        dm21_sq_ev2 => Mixing::with_dm21_sq_ev2,
        dm31_sq_ev2 => Mixing::with_dm31_sq_ev2,
        delta_cp_deg => Mixing::with_delta_cp_deg,
    );
    match ordering {
        Some(ordering) if ordering != mixing.ordering() && mixing.dm31_sq_ev2() != 0.0 => {
            Err(InputError::inconsistent(
                "dm31_sq_ev2",
                mixing.dm31_sq_ev2(),
                format!("its sign contradicts ordering = {}", json!(ordering)),
                "make it positive for normal ordering, and negative for inverted",
            ))
        }
        _ => Ok(mixing),
    }
}

fn settings(file: &RunFile) -> Result<Settings, InputError> {
    Ok(built!(file, Settings::default(),
        scheme => Settings::with_scheme,
        precision => Settings::with_precision,
        grid_kind => Settings::with_grid_kind,
        nodes => Settings::with_nodes,
        y_max => Settings::with_y_max,
        tolerance => Settings::with_tolerance,
        t_start_mev => Settings::with_t_start_mev,
        t_switch_mev => Settings::with_t_switch_mev,
        switch_width => Settings::with_switch_width,
        t_end_mev => Settings::with_t_end_mev,
        max_steps => Settings::with_max_steps,
        max_seconds => Settings::with_max_seconds,
        vectorisation => Settings::with_vectorisation,
    ))
}
