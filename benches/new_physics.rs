//! Whole runs with each kind of new physics, against the standard run at the same ξ. Each time is
//! the least of five, set-up included.

use nuqke::model::{FourFlavour, Physics};
use nuqke::new_physics::{Nsi, Sterile};
use nuqke::{Model, Settings, ThreeFlavour, evolve};

fn seconds(model: &dyn Model) -> f64 {
    let once = |_| evolve(model, &Settings::default()).unwrap().stats().seconds;
    (0..5).map(once).fold(f64::MAX, f64::min)
}

fn main() {
    // `cargo test --benches` runs this too, without that flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let none = Physics::default();
    let left = [[0.0, 0.0, 0.2], [0.0; 3], [0.2, 0.0, 0.0]];
    let nsi = Nsi::default().with_left(left).with_right([[0.0; 3], [0.0; 3], [0.0, 0.0, -0.3]]);
    let diagonal = Nsi::default().with_left([[0.2, 0.0, 0.0], [0.0; 3], [0.0; 3]]);
    for xi in [[0.0; 3], [0.1, 0.0, 0.01], [-0.048, 0.193, -0.145]] {
        let with = |physics| ThreeFlavour::default().with_xi(xi).with_physics(physics);
        let sterile = |sterile| Box::new(FourFlavour::new(with(none), sterile));
        let cases: [(&str, Box<dyn Model>); 8] = [
            ("net charges", Box::new(with(none.with_net_charges(true)))),
            ("small corrections", Box::new(with(none.with_small_corrections(true)))),
            ("diagonal NSI", Box::new(with(none.with_nsi(diagonal)))),
            ("flavour-changing NSI", Box::new(with(none.with_nsi(nsi)))),
            ("dark radiation", Box::new(with(none.with_delta_neff(0.5)))),
            ("reheating at 4 MeV", Box::new(with(none.with_t_reheat_mev(4.0)))),
            ("sterile, half filled", sterile(Sterile::new(1.0).with_umu4_sq(1e-3))),
            ("sterile, filled", sterile(Sterile::new(1.29).with_ue4_sq(0.01).with_umu4_sq(1e-3))),
        ];
        let standard = seconds(&with(none));
        println!("ξ = {xi:?}: the standard run takes {standard:.4} s");
        for (name, model) in cases.iter().filter(|(_, model)| model.validate().is_ok()) {
            println!("  {name}: {:.2} times as long", seconds(&**model) / standard);
        }
    }
}
