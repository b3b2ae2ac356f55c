//! What the discrete terms obey to rounding, whatever the error of the tables.

use nuqke::Vectorisation;
use nuqke::collision::{
    ChargedLepton, Collision, CollisionContext, LeptonCollisions, LeptonTables,
};
use nuqke::flavour::Flavour;
use nuqke::grid::{Grid, GridKind, Species, Spectra};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

#[derive(Debug)]
struct Case {
    grid: Grid,
    mass: f64,
    z: f64,
    seed: u64,
}

impl Case {
    fn context(&self) -> CollisionContext<'_> {
        CollisionContext::new(&self.grid, self.mass, self.z).unwrap()
    }

    fn terms(&self) -> [Box<dyn Collision>; 3] {
        terms(&electrons(&self.grid), &Flavour::ACTIVE)
    }

    fn state(&self) -> Spectra {
        random_state(&self.grid, 3, self.seed)
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let kinds = prop_oneof![Just(GridKind::Midpoint), Just(GridKind::GaussLaguerre)];
    (kinds, 8..28_usize, 12.0..25.0, 0.0..4.0, 0.8..1.5, any::<u64>()).prop_map(
        |(kind, nodes, y_max, mass, z, seed)| Case {
            grid: Grid::new(kind, nodes, y_max).unwrap(),
            mass,
            z,
            seed,
        },
    )
}

/// ∫ Tr X 𝒟y for each species, and the same sum of magnitudes.
fn number_rates(grid: &Grid, rate: &Spectra) -> ([f64; 2], f64) {
    let sizes = grid.measure().iter().enumerate().map(|(i, w)| w * rate.get(Species::Nu, i).norm());
    (Species::BOTH.map(|species| grid.moment(rate, species, 0).trace()), sizes.sum())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn equilibrium_is_stationary_at_every_node(case in cases(), xi in [-1.0..1.0, -1.0..1.0, -1.0..1.0]) {
        let rho = Spectra::fermi_dirac(&case.grid, &xi, case.z).unwrap();
        let empty = rho.zeros_like();
        // Filling an empty state takes the gain alone, which sets the scale of the cancellation.
        let [.., both] = case.terms();
        let (scale, half) = (both.rate(&case.context(), &empty).unwrap(), rho.map(|_, _, m| m * 0.5));
        let off = both.rate(&case.context(), &half).unwrap();
        for term in case.terms() {
            let rate = term.rate(&case.context(), &rho).unwrap();
            for species in Species::BOTH {
                for node in 0..rho.nodes() {
                    let size = scale.get(species, node).norm().max(off.get(species, node).norm());
                    prop_assert!(rate.get(species, node).norm() < 1e-12 * size);
                }
            }
        }
    }

    #[test]
    fn lepton_number_is_conserved(case in cases()) {
        let rates = case.terms().map(|term| term.rate(&case.context(), &case.state()).unwrap());
        for rate in &rates {
            let ([nu, nubar], scale) = number_rates(&case.grid, rate);
            prop_assert!((nu - nubar).abs() < 1e-13 * scale);
        }
        // Scattering conserves each species by itself.
        let ([nu, _], scale) = number_rates(&case.grid, &rates[0]);
        prop_assert!(nu.abs() < 1e-13 * scale);
    }

    #[test]
    fn electrons_do_not_tell_mu_from_tau(case in cases(), angle in 0.0..3.0, phase in 0.0..6.0) {
        let unitary = mu_tau_rotation(angle, phase);
        let rotate = |spectra: Spectra| spectra.map(|_, _, matrix| matrix.transformed(&unitary));
        for term in case.terms() {
            let expected = rotate(term.rate(&case.context(), &case.state()).unwrap());
            let found = term.rate(&case.context(), &rotate(case.state())).unwrap();
            prop_assert!(mismatch(&found, &expected) < 1e-13);
        }
    }

    #[test]
    fn swapping_the_species_swaps_the_rates(case in cases()) {
        let swap = |spectra: Spectra| spectra.map(|species, node, _| spectra.get(species.opposite(), node));
        for term in case.terms() {
            let expected = swap(term.rate(&case.context(), &case.state()).unwrap());
            prop_assert!(mismatch(&term.rate(&case.context(), &swap(case.state())).unwrap(), &expected) < 1e-14);
        }
    }

    #[test]
    fn the_fused_term_is_the_sum_of_its_parts(case in cases()) {
        let [mut sum, annihilation, both] =
            case.terms().map(|term| term.rate(&case.context(), &case.state()).unwrap());
        sum.add_scaled(1.0, &annihilation);
        prop_assert!(mismatch(&both, &sum) < 1e-13);
    }

    #[test]
    fn the_shortcut_for_equal_species_changes_nothing(case in cases()) {
        let rho = symmetric_state(&case.grid, 3, case.seed);
        let mut nudged = rho.clone();
        let last = &mut nudged.component_mut(Species::Nubar, 0)[rho.nodes() - 1];
        *last = last.next_up();
        for term in case.terms() {
            let [short, long] = [&rho, &nudged].map(|rho| term.rate(&case.context(), rho).unwrap());
            prop_assert!(mismatch(&short, &long) < 1e-14);
        }
    }

    #[test]
    fn scalar_and_vector_instructions_agree(case in cases()) {
        let contexts = [case.context(), case.context().with_vectorisation(Vectorisation::Scalar)];
        for term in case.terms() {
            let [vector, scalar] = contexts.map(|context| term.rate(&context, &case.state()).unwrap());
            prop_assert!(mismatch(&scalar, &vector) < 1e-13);
            let [vector, scalar] = contexts.map(|context| jacobian(&*term, &context, &case.state()));
            prop_assert!((&vector - scalar).amax() < 1e-13 * vector.amax());
        }
    }
}

#[test]
fn muons_tell_mu_from_tau() {
    let grid = Grid::midpoint(16, 20.0).unwrap();
    let term =
        LeptonCollisions::new(&LeptonTables::new(&grid, ChargedLepton::Muon), &Flavour::ACTIVE);
    let context = CollisionContext::new(&grid, x_for_muon_mass(5.0), 1.0).unwrap();
    let (rho, unitary) = (random_state(&grid, 3, 1), mu_tau_rotation(0.7, 0.4));
    let rotate = |spectra: &Spectra| spectra.map(|_, _, matrix| matrix.transformed(&unitary));
    let covariant = rotate(&term.rate(&context, &rho).unwrap());
    assert!(mismatch(&term.rate(&context, &rotate(&rho)).unwrap(), &covariant) > 0.1);
}
