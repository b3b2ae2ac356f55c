//! Spectra and parameters for CLASS.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use super::{ExportError, files, source};
use crate::flavour::Mixing;
use crate::input::check_range;
use crate::{InputError, Solution};

const SPECTRA: [&str; 3] = ["class_nu1.dat", "class_nu2.dat", "class_nu3.dat"];
const PARAMETERS: &str = "class.ini";
/// CLASS puts a cubic spline through f₀ itself, so it needs finer steps than a run.
const STEP: f64 = 0.1;
/// CLASS continues the last two rows by an exponential, whose slope is too steep by half a step.
/// This far beyond the grid, no moment can tell.
const TAIL: f64 = 15.0;
/// CLASS cuts lines at 1023 bytes, with the line feed.
const LONGEST_LINE: usize = 1022;
const HEAVIEST_EV: f64 = 1e3;

/// m₁, m₂ and m₃ for the squared-mass differences of `mixing` and the lightest mass, in either
/// ordering.
pub fn masses_ev(mixing: &Mixing, lightest_ev: f64) -> Result<[f64; 3], InputError> {
    mixing.validate()?;
    check_range("lightest_ev", lightest_ev, 0.0..=0.1 * HEAVIEST_EV)?;
    let gaps = [0.0, mixing.dm21_sq_ev2(), mixing.dm31_sq_ev2()];
    let lowest = gaps.into_iter().fold(0.0, f64::min);
    Ok(gaps.map(|gap| (lightest_ev * lightest_ev + (gap - lowest)).sqrt()))
}

/// The final spectrum of each mass state, as a non-cold relic of CLASS. The [module](super) has an
/// example.
///
/// A spectrum file has two columns and no header: q = p/Tcm, and f₀ = (f + f̄)/(2π)³, where f and
/// f̄ are diagonal entries of U†ϱU and U†ϱ̄U. Gravity feels only that sum, so an asymmetric run
/// loses nothing.
#[derive(Debug, Clone, PartialEq)]
pub struct ClassExport {
    spectra: [String; 3],
    preamble: String,
    masses_ev: [f64; 3],
    z: f64,
}

impl ClassExport {
    /// For a complete run of three flavours that ends at 0.017 MeV or below.
    ///
    /// A run fixes only the differences of the squared masses; [`masses_ev`] gives the masses.
    pub fn new(solution: &Solution, masses_ev: [f64; 3]) -> Result<Self, ExportError> {
        source::check_finished(solution)?;
        for mass in masses_ev {
            check_range("masses_ev", mass, 0.0..=HEAVIEST_EV)?;
        }
        let (grid, rho) = (solution.grid(), solution.mass_basis_spectra(solution.last()));
        let mut spectra: [String; 3] = Default::default();
        for q in source::even_momenta(STEP, grid.y_max() + TAIL) {
            for (index, text) in spectra.iter_mut().enumerate() {
                let mean = source::mean_occupation(grid, &rho, index, q)?;
                check_positive(index + 1, q, mean)?;
                files::push_row(text, " ", [q, 2.0 * mean / TAU.powi(3)]);
            }
        }
        Ok(Self {
            spectra,
            preamble: source::preamble(solution),
            masses_ev,
            z: solution.last().z(),
        })
    }

    /// Writes `class_nu1.dat` to `class_nu3.dat`, and the parameter lines as `class.ini`, and gives
    /// their paths. It makes `directory` if need be. If it fails, earlier files are intact.
    pub fn write(&self, directory: impl AsRef<Path>) -> Result<Vec<PathBuf>, ExportError> {
        let parameters = self.parameters(directory.as_ref())?;
        let spectra = SPECTRA.into_iter().zip(self.spectra.iter().map(String::as_str));
        let all: Vec<_> = spectra.chain([(PARAMETERS, parameters.as_str())]).collect();
        files::write(directory.as_ref(), &all)
    }

    fn parameters(&self, directory: &Path) -> Result<String, ExportError> {
        let paths = SPECTRA.iter().map(|name| files::absolute(directory, name));
        let paths = paths.collect::<Result<Vec<_>, _>>()?;
        if paths[0].contains([',', '#']) {
            return Err(files::bad_directory(directory, "CLASS ends a path at a comma or a #"));
        }
        let names = format!("ncdm_psd_filenames = {}", paths.join(","));
        if names.len() > LONGEST_LINE {
            return Err(files::bad_directory(directory, "CLASS cannot read so long a line"));
        }
        let ([m1, m2, m3], ratio) = (self.masses_ev, self.z.recip());
        Ok(format!(
            "{}N_ur = 0\n\
             N_ncdm = 3\n\
             use_ncdm_psd_files = 1,1,1\n\
             {names}\n\
             m_ncdm = {m1:.9},{m2:.9},{m3:.9}\n\
             T_ncdm = {ratio:.12},{ratio:.12},{ratio:.12}\n\
             deg_ncdm = 1,1,1\n",
            self.preamble
        ))
    }
}

fn check_positive(state: usize, q: f64, occupation: f64) -> Result<(), InputError> {
    if occupation > 0.0 && occupation.is_finite() {
        return Ok(());
    }
    Err(InputError::inconsistent(
        format!("occupation of mass state {state} at q = {q:.1}"),
        format!("{occupation:e}"),
        "CLASS takes its logarithm, so it must be positive",
        "use more nodes, a lower tolerance or a smaller y_max",
    ))
}
