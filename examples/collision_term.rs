//! Adds a collision term that gives no Jacobian: a new force that ties neutrinos to the plasma.
//!
//! Its rate falls only as T, so the neutrinos stay coupled while e± annihilate. Entropy is then
//! shared by all, z = (10.75/7.25)^⅓, and Tν = Tγ makes Neff = 3 (11/4)^(4/3).

use nuqke::collision::{Collision, CollisionContext, Scratch};
use nuqke::cosmology::Qed;
use nuqke::cosmology::constants::{ELECTRON_MASS_MEV, FERMI_CONSTANT_PER_MEV2};
use nuqke::grid::Spectra;
use nuqke::model::{Collisions, Physics};
use nuqke::{Evolution, InputError, Settings, ThreeFlavour};

/// dϱ/dt = Γ (ϱ_eq − ϱ), with Γ = `strength` · Tcm.
struct Relaxation {
    strength: f64,
}

impl Collision for Relaxation {
    fn name(&self) -> &str {
        "relaxation to the plasma"
    }

    fn add_rate(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        rate: &mut Spectra,
        _scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        // Rates are in units of G_F² Tcm⁵.
        let t_cm_mev = ELECTRON_MASS_MEV / context.x();
        let gamma = self.strength / (FERMI_CONSTANT_PER_MEV2 * t_cm_mev * t_cm_mev).powi(2);
        let equilibrium = Spectra::fermi_dirac(context.grid(), &[0.0; 3], context.z())?;
        rate.add_scaled(gamma, &equilibrium);
        rate.add_scaled(-gamma, rho);
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ideal_gas = Physics::default().with_qed(Qed::None).with_collisions(Collisions::None);
    let model = ThreeFlavour::default().with_physics(ideal_gas);
    // Hotter neutrinos need a wider grid.
    let settings = Settings::default().with_y_max(25.0);
    let force = Relaxation { strength: 1e-17 };
    let solution = Evolution::new(&model, &settings).with_collision(force).run()?;

    let (z, neff) = ((10.75_f64 / 7.25).cbrt(), 3.0 * 2.75_f64.powf(4.0 / 3.0));
    println!("z    = {:.5}, and entropy conservation gives {z:.5}", solution.last().z());
    println!("Neff = {:.4}, and equal temperatures give {neff:.4}", solution.neff());
    assert!((solution.last().z() / z - 1.0).abs() < 1e-4);
    assert!((solution.neff() / neff - 1.0).abs() < 1e-4);
    Ok(())
}
