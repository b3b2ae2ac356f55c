use std::f64::consts::{PI, SQRT_2};

use approx::assert_relative_eq;
use nuqke::cosmology::{Plasma, Qed};
use nuqke::flavour::{Flavour, Pair, PairMixing};
use nuqke::grid::{Grid, Species, Spectra};
use nuqke::hamiltonian::*;

const G_F: f64 = 1.1663787e-11;

fn at(t_cm_mev: f64, check: impl FnOnce(&HamiltonianContext<'_>)) {
    let grid = Grid::midpoint(10, 20.0).unwrap();
    let epoch = Plasma::new(Qed::None).epoch(0.51099895 / t_cm_mev, 1.0).unwrap();
    check(&HamiltonianContext::new(&grid, &epoch));
}

#[test]
fn the_vacuum_term_of_a_pair_has_the_textbook_form() {
    at(4.0, |context| {
        let mixing = PairMixing::new(Pair::EMu);
        let potential = Vacuum::new(mixing.mass_squared_ev2()).potential(context, 2).unwrap();
        let (matrix, frequency) = (potential.get(Species::Nu, 1), 7.53e-17 / (2.0 * 3.0 * 4.0));
        let gap = matrix.diagonal()[1] - matrix.diagonal()[0];
        assert_relative_eq!(gap / frequency, (2.0 * 0.587_f64).cos(), max_relative = 1e-12);
        assert_relative_eq!(
            2.0 * matrix.get(0, 1).re / frequency,
            (2.0 * 0.587_f64).sin(),
            max_relative = 1e-12
        );
        assert_eq!(potential.get(Species::Nubar, 1), -matrix);
    });
}

#[test]
fn hot_electrons_give_the_field_of_a_massless_gas() {
    at(50.0, |context| {
        let potential = LeptonMeanField::new(&Flavour::ACTIVE).potential(context, 3).unwrap();
        let enthalpy = 7.0 * PI * PI / 45.0 * 50_f64.powi(4);
        let expected = -2.0 * SQRT_2 * G_F * (3.0 * 50.0) * enthalpy / 80379_f64.powi(2);
        let field = potential.get(Species::Nu, 1).diagonal();
        assert_relative_eq!(field[0] / expected, 1.0, max_relative = 2e-5);
        assert!((0.5..0.8).contains(&(field[1] / field[0])), "muons are a little too heavy");
        assert_eq!(field[2], 0.0);
    });
}

#[test]
fn a_sum_adds_potentials_and_couplings() {
    at(2.0, |context| {
        let leptons = LeptonMeanField::new(&Flavour::ACTIVE);
        let mut twice = leptons.potential(context, 3).unwrap();
        twice.add_scaled(1.0, &twice.clone());
        let sum =
            HamiltonianSum::new().with(leptons.clone()).with(SelfInteraction::new()).with(leptons);
        assert_eq!(sum.potential(context, 3).unwrap(), twice);
        assert_relative_eq!(
            sum.asymmetry_coupling_mev(context) / G_F,
            SQRT_2 * 8.0,
            max_relative = 1e-12
        );
    });
}

#[test]
fn a_term_refuses_spectra_of_another_shape() {
    at(2.0, |context| {
        let mut two = Spectra::zeros(context.grid(), 2).unwrap();
        let error = LeptonMeanField::new(&Flavour::ACTIVE).add_potential(context, &mut two);
        assert_eq!(error.unwrap_err().parameter(), "spectra");
    });
}
