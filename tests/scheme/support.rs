use nuqke::flavour::{Hermitian, Mixing};
use nuqke::scheme::{Equations, State};
use nuqke::{Model, Settings, ThreeFlavour};

pub fn small_grid() -> Settings {
    Settings::default().with_nodes(11).with_y_max(14.0)
}

pub fn with_phase(xi: [f64; 3]) -> ThreeFlavour {
    ThreeFlavour::default().with_xi(xi).with_mixing(Mixing::default().with_delta_cp_deg(245.0))
}

/// The model's start, moved by up to `size` in ways that do not commute from node to node.
pub fn off_equilibrium(model: &dyn Model, t_cm_mev: f64, size: f64) -> (Equations, State) {
    let equations = model.equations(&small_grid()).unwrap();
    let start = model.initial_state(&equations, t_cm_mev).unwrap();
    let mut rng = fastrand::Rng::with_seed(7);
    let rho = start.rho().map(|_, _, matrix| {
        let noise: Vec<f64> = matrix.components().iter().map(|_| rng.f64() - 0.5).collect();
        matrix + Hermitian::from_components(&noise).unwrap() * (size * matrix.diagonal()[0])
    });
    let state = State::new(equations.grid(), t_cm_mev, 1.003, rho).unwrap();
    (equations, state)
}
