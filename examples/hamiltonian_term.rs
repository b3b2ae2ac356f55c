//! Adds a Hamiltonian term: a CPT-odd background b that couples ν_μ to ν_τ.
//!
//! It turns every ϱ and ϱ̄ alike, whatever the momentum. With equal masses and no collisions, an
//! asymmetry in ν_μ must then follow Rabi's formula, 𝒜_μμ(t) = 𝒜_μμ(0) cos²(b t).

use std::f64::consts::PI;

use nuqke::cosmology::constants::PLANCK_MASS_MEV;
use nuqke::flavour::{Hermitian, Pair, PairMixing};
use nuqke::grid::{Species, Spectra};
use nuqke::hamiltonian::{Hamiltonian, HamiltonianContext};
use nuqke::model::{Collisions, Physics};
use nuqke::{Evolution, InputError, SchemeChoice, Settings, TwoFlavour};

struct CptOddBackground {
    b_mev: f64,
}

impl Hamiltonian for CptOddBackground {
    fn name(&self) -> &str {
        "CPT-odd background"
    }

    fn add_potential(
        &self,
        context: &HamiltonianContext<'_>,
        potential_mev: &mut Spectra,
    ) -> Result<(), InputError> {
        let mut coupling = Hermitian::zeros(2)?;
        coupling.set(0, 1, self.b_mev.into());
        // A term that is odd under charge conjugation is the same for both species.
        for species in Species::BOTH {
            for node in 0..context.grid().nodes() {
                potential_mev.add_at(species, node, &coupling);
            }
        }
        Ok(())
    }
}

/// t = 1/2H in MeV⁻¹, for photons and massless e± and neutrinos: g* = 10.75.
fn age(t_mev: f64) -> f64 {
    0.5 * PLANCK_MASS_MEV / (PI * (10.75_f64 / 90.0).sqrt() * t_mev * t_mev)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (t_start_mev, b_mev) = (5.0, 2e-20);
    let model = TwoFlavour::new(Pair::MuTau)
        .with_xi([0.01, 0.0])
        .with_mixing(PairMixing::new(Pair::MuTau).with_dm_sq_ev2(0.0))
        .with_physics(Physics::default().with_collisions(Collisions::None));
    let settings = Settings::default()
        .with_scheme(SchemeChoice::Qke)
        .with_t_start_mev(t_start_mev)
        .with_t_end_mev(3.0)
        .with_temperatures_mev([4.5, 4.0, 3.5, 3.0]);
    let solution =
        Evolution::new(&model, &settings).with_hamiltonian(CptOddBackground { b_mev }).run()?;

    println!("Tcm (MeV)  share in ν_μ  Rabi");
    for snapshot in solution.history() {
        let share = snapshot.asymmetry()[0] / solution.initial().asymmetry()[0];
        let rabi = (b_mev * (age(snapshot.t_cm_mev()) - age(t_start_mev))).cos().powi(2);
        println!("{:9.1}  {share:12.4}  {rabi:.4}", snapshot.t_cm_mev());
        // The electron mass and QED corrections, which `age` omits, slow the expansion by 0.1%.
        assert!((share - rabi).abs() < 2e-3);
    }
    Ok(())
}
