//! The ν_e and ν̄_e spectra over time.

use super::{ExportError, files, source};
use crate::Solution;
use crate::flavour::Flavour;
use crate::grid::Species;

const HEADER: &str = "# nuqke electron spectra, format_version 1\n\
                      t_cm_mev,z,y,weight,f_nu_e,f_nubar_e\n";

/// All that neutron–proton rates need of a run: a CSV table with a row for each node at the start,
/// at each snapshot and at the end, hottest first.
///
/// Its first line is a comment with the format version, and the second names the columns:
///
/// | Column | Meaning |
/// |---|---|
/// | `t_cm_mev` | the comoving temperature |
/// | `z` | Tγ/Tcm |
/// | `y` | p/Tcm at the node |
/// | `weight` | its quadrature weight: ∫ g dy ≈ Σ `weight` g(`y`) |
/// | `f_nu_e`, `f_nubar_e` | the occupations ϱ_ee and ϱ̄_ee |
///
/// Any run with the electron flavour will do, even one that stopped early.
pub fn electron_spectra_csv(solution: &Solution) -> Result<String, ExportError> {
    let Some(row) = solution.flavours().iter().position(|&flavour| flavour == Flavour::Electron)
    else {
        return Err(source::wrong_flavours(solution, "the electron flavour is not among them"));
    };
    let (grid, mut text) = (solution.grid(), HEADER.to_owned());
    for at in source::timeline(solution) {
        for (node, (&y, &weight)) in grid.y().iter().zip(grid.weights()).enumerate() {
            let [nu, nubar] = Species::BOTH.map(|s| at.spectra().get(s, node).get(row, row).re);
            files::push_row(&mut text, ",", [at.t_cm_mev(), at.z(), y, weight, nu, nubar]);
        }
    }
    Ok(text)
}
