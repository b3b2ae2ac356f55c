//! The container of matrices on a grid.

use approx::assert_relative_eq;
use nuqke::InputErrorKind::{Inconsistent, NotFinite, OutOfRange};
use nuqke::flavour::Hermitian;
use nuqke::grid::{Grid, Species, Spectra};

use crate::assert_refused;

/// Spectra whose flat values count up from zero, on nodes that do not fill whole registers.
fn counting() -> Spectra {
    let mut spectra = Spectra::zeros(&Grid::midpoint(11, 10.0).unwrap(), 3).unwrap();
    spectra.read_flat(&(0..198).map(f64::from).collect::<Vec<_>>());
    spectra
}

#[test]
fn every_view_agrees_with_the_flat_index() {
    let spectra = counting();
    let mut flat = vec![-1.0; spectra.flat_len()];
    spectra.write_flat(&mut flat);
    for species in Species::BOTH {
        for (c, node) in (0..9).flat_map(|c| (0..11).map(move |node| (c, node))) {
            let index = spectra.flat_index(species, c, node);
            assert_eq!(flat[index], index as f64);
            assert_eq!(spectra.component(species, c)[node], index as f64);
            assert_eq!(spectra.get(species, node).components()[c], index as f64);
        }
    }
}

#[test]
fn arithmetic_acts_on_every_value_and_nan_shows() {
    let mut spectra = counting();
    spectra.add_scaled(-3.0, &counting());
    assert_eq!(spectra, counting().map(|_, _, matrix| matrix * -2.0));
    assert_eq!(spectra.max_abs(), 394.0);
    spectra.add_at(Species::Nu, 3, &(counting().get(Species::Nu, 0) * f64::NAN));
    assert!(spectra.max_abs().is_nan());
    spectra.clear();
    assert_eq!(spectra, counting().zeros_like());
}

#[test]
fn antineutrinos_have_the_opposite_degeneracy() {
    let rho = Spectra::fermi_dirac(&Grid::midpoint(4, 4.0).unwrap(), &[0.0, 0.3], 1.2).unwrap();
    assert_relative_eq!(rho.get(Species::Nu, 1).diagonal()[1], 1.0 / (1.0_f64.exp() + 1.0));
    assert_relative_eq!(rho.get(Species::Nubar, 1).diagonal()[1], 1.0 / (1.5_f64.exp() + 1.0));
}

#[test]
fn spectra_survive_saving() {
    let text = serde_json::to_string(&counting()).unwrap();
    assert_eq!(serde_json::from_str::<Spectra>(&text).unwrap(), counting());
    assert!(serde_json::from_str::<Spectra>(r#"{"nu":[],"nubar":[]}"#).is_err());
}

#[test]
fn unusable_spectra_are_refused() {
    let grid = Grid::midpoint(4, 4.0).unwrap();
    for flavours in [0, 1, 5] {
        assert_refused(Spectra::zeros(&grid, flavours), OutOfRange, "flavours");
    }
    assert_refused(Spectra::fermi_dirac(&grid, &[0.0, f64::NAN], 1.0), NotFinite, "xi");
    assert_refused(Spectra::fermi_dirac(&grid, &[0.0, 0.0], 0.0), OutOfRange, "z");
    let [two, three] = [2, 3].map(|flavours| Hermitian::zeros(flavours).unwrap());
    assert_refused(Spectra::from_matrices(&[], &[]), OutOfRange, "nodes");
    assert_refused(Spectra::from_matrices(&[two; 4], &[two; 5]), Inconsistent, "spectra");
    assert_refused(Spectra::from_matrices(&[two; 4], &[three; 4]), Inconsistent, "spectra");
}
