//! The points of a scan.

use std::path::{Path, PathBuf};

use super::point_file;
use crate::InputError;
use crate::files::number::{list, refused};
use crate::files::{FileError, Run, RunFile, text};
use crate::flavour::{Flavour, Pair};
use crate::input::check_count;

pub(super) const MOST_POINTS: usize = 250_000;
const MOST_MIB: u64 = 32;
pub(super) const XI: [&str; 3] = ["xi_e", "xi_mu", "xi_tau"];

/// What a point says about one ξ.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Xi {
    /// No column or range gives it.
    #[default]
    Absent,
    /// No range gives it, and it is zero unless the shared keys say otherwise.
    Fixed,
    Blank,
    Given(f64),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Point {
    pub line: Option<usize>,
    pub label: String,
    pub xi: [Xi; 3],
    pub keys: RunFile,
    /// The first cell that could not be read.
    pub fault: Option<InputError>,
}

/// The points of a scan, from a CSV file or from a range for each ξ.
///
/// A value that cannot be used spoils only its own point, which gets the status `invalid`.
#[derive(Debug, Clone)]
pub struct Points {
    pub(super) points: Vec<Point>,
    pub(super) path: Option<PathBuf>,
}

impl Points {
    /// Reads up to 250 000 points from a file of up to 32 MiB, in UTF-8 or UTF-16.
    ///
    /// Its columns are `xi_e`, `xi_mu` and `xi_tau`, and optionally `label` and any run-file key.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let points = point_file::parse(&text::read(path, MOST_MIB)?);
        Ok(Self { points: points.map_err(|e| e.in_file(path))?, path: Some(path.to_owned()) })
    }

    /// Reads the text of such a file.
    pub fn parse(csv: &str) -> Result<Self, FileError> {
        if csv.len() as u64 > MOST_MIB << 20 {
            return Err(text::oversized(MOST_MIB));
        }
        Ok(Self { points: point_file::parse(&text::tidy(csv))?, path: None })
    }

    /// Every combination of the values of ξ_e, ξ_μ and ξ_τ, with ξ_τ changing fastest.
    ///
    /// Each is a number, a list, `FROM:TO:COUNT` or `FROM:TO:COUNT:log`. One that is `None` is
    /// taken from the shared `xi`, or else is zero.
    pub fn from_ranges(ranges: [Option<&str>; 3]) -> Result<Self, InputError> {
        let mut axes = [const { Vec::new() }; 3];
        for ((axis, range), name) in axes.iter_mut().zip(ranges).zip(XI) {
            *axis = match range {
                Some(range) => list(name, range)?.into_iter().map(Xi::Given).collect(),
                None => vec![Xi::Fixed],
            };
        }
        let count = axes.iter().map(Vec::len).fold(1, usize::saturating_mul);
        check_count("number of points", count, 1..=MOST_POINTS)?;
        let [e, mu, tau] = &axes;
        let point = |index: usize| {
            let (slower, fastest) = (index / tau.len(), index % tau.len());
            let xi = [e[slower / mu.len()], mu[slower % mu.len()], tau[fastest]];
            Point { xi, ..Point::default() }
        };
        Ok(Self { points: (0..count).map(point).collect(), path: None })
    }

    /// How many there are: at least one.
    pub fn count(&self) -> usize {
        self.points.len()
    }
}

impl Point {
    /// Its run, in which its own keys override the `shared` ones.
    pub fn resolve(&self, shared: &RunFile) -> Result<Run, FileError> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone().into());
        }
        let mut file = shared.clone().overridden_by(&self.keys);
        file.insert("xi", self.xi(&file)?);
        // A row holds no history.
        file.remove("temperatures_mev");
        file.resolve()
    }

    fn xi(&self, file: &RunFile) -> Result<Vec<f64>, InputError> {
        let shared: Option<Vec<f64>> = file.get("xi")?;
        let implied = shared.as_ref().filter(|xi| xi.len() == 2).map(|_| Pair::MuTau);
        let pair = file.get::<Pair>("pair")?.or(implied);
        let count = if pair.is_some() { 2 } else { 3 };
        let shared = shared.filter(|xi| xi.len() == count);
        let mut xi = Vec::new();
        for ((flavour, given), name) in Flavour::ACTIVE.into_iter().zip(self.xi).zip(XI) {
            let takes_part = pair.is_none_or(|pair| pair.spectator() != flavour);
            let inherited = shared.as_ref().and_then(|shared| shared.get(xi.len()).copied());
            match (given, inherited) {
                (Xi::Given(value), _) if !takes_part && value != 0.0 => {
                    let (cause, remedy) =
                        ("the pair leaves this flavour out", "make it 0 or empty");
                    return Err(InputError::inconsistent(name, value, cause, remedy));
                }
                _ if !takes_part => {}
                (Xi::Given(value), _) | (Xi::Absent | Xi::Fixed, Some(value)) => xi.push(value),
                (Xi::Fixed, None) => xi.push(0.0),
                (Xi::Blank, _) => return Err(refused(name, "", "it is empty", "give a number")),
                (Xi::Absent, None) => {
                    let remedy = "add the column, or set pair for two flavours";
                    return Err(refused(name, "", "there is no such column", remedy));
                }
            }
        }
        Ok(xi)
    }
}
