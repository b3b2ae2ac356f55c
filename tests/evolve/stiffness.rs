//! Collisions far stiffer than the motion that they cause.

use nuqke::cosmology::Qed;
use nuqke::flavour::Pair;
use nuqke::model::Physics;
use nuqke::{SchemeChoice, Settings, TwoFlavour, evolve};

use crate::support::*;

#[test]
fn kicks_stay_stable_where_mixing_hardly_stirs_the_collisions() {
    let physics = Physics::default().with_muon_collisions(true);
    let settings = Settings::fast().with_t_end_mev(7.0);
    for xi in [[-0.0288, -0.405], [-0.0311, -0.352], [0.0, 0.112], [1.67, 0.0]] {
        let model = TwoFlavour::new(Pair::MuTau).with_xi(xi).with_physics(physics);
        for tolerance in [1e-3, 1e-4, 1e-5] {
            let solution = evolve(&model, &settings.clone().with_tolerance(tolerance)).unwrap();
            assert_below(solution.drift().energy, tolerance);
            assert_below(solution.drift().occupation, tolerance);
        }
    }
}

#[test]
fn a_jacobian_from_the_hot_start_does_not_serve_to_the_end() {
    let physics = Physics::default().with_collision_scale(1e4).with_qed(Qed::E2);
    let model = TwoFlavour::new(Pair::MuTau).with_xi([0.0672, 0.0]).with_physics(physics);
    let settings = Settings::fast()
        .with_scheme(SchemeChoice::AtaoV)
        .with_t_start_mev(35.0)
        .with_t_switch_mev(10.0);
    let [coarse, fine] = [1e-4, 1e-7]
        .map(|tolerance| evolve(&model, &settings.clone().with_tolerance(tolerance)).unwrap());
    assert_below(coarse.drift().energy, 1e-3);
    assert_below(coarse.neff() - fine.neff(), 1e-3);
}
