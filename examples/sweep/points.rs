//! The seeded random points of the sweep.

use fastrand::Rng;
use nuqke::flavour::{MassOrdering, Mixing};
use nuqke::{Settings, ThreeFlavour};

pub struct Point {
    pub model: ThreeFlavour,
    pub settings: Settings,
    pub corner: &'static str,
}

/// Every fifth point is on a corner. Each point has its own seed, so any can be run alone.
pub fn point(index: u64) -> Point {
    let mut rng = Rng::with_seed(0x6e75_716b_6500 + index);
    let ordering = if rng.bool() { MassOrdering::Normal } else { MassOrdering::Inverted };
    let mut mixing = Mixing::new(ordering).with_delta_cp_deg(360.0 * rng.f64());
    let mut xi = [(); 3].map(|()| signed_log_uniform(&mut rng, 1e-4, 1.0));
    let mut settings = Settings::default();
    let mut order = [0, 1, 2];
    rng.shuffle(&mut order);
    let [a, b, c] = order;

    let corner = match index.is_multiple_of(5).then_some(index / 5 % 12) {
        None => "",
        Some(0) => {
            xi[b] = xi[a];
            "two equal"
        }
        Some(1) => {
            xi = [xi[a]; 3];
            "three equal"
        }
        Some(2) => {
            xi = [0.0; 3];
            "all zero"
        }
        Some(3) => {
            let common = if rng.bool() { xi[a] } else { 0.0 };
            xi = [(); 3].map(|()| common + signed_log_uniform(&mut rng, 1e-8, 1e-3));
            "small differences"
        }
        Some(4) => {
            (xi[b], xi[c]) = (-xi[a], 0.0);
            "zero sum"
        }
        Some(5) => {
            let largest = signed_log_uniform(&mut rng, 0.002, 0.02);
            xi = [0.0, largest, 0.1 * largest];
            "levels meet"
        }
        Some(6) => {
            xi[a] = signed_log_uniform(&mut rng, 1.0, 2.0);
            "large"
        }
        Some(7) => {
            let vanish =
                [Mixing::with_sin2_theta12, Mixing::with_sin2_theta13, Mixing::with_sin2_theta23];
            mixing = vanish[a](mixing, 0.0);
            "vanishing angle"
        }
        Some(8) => {
            mixing = mixing.with_dm21_sq_ev2(0.0);
            "vanishing gap"
        }
        Some(9) => {
            mixing = mixing.with_sin2_theta23(0.5);
            "maximal mixing"
        }
        Some(10) => {
            settings = settings.with_t_start_mev(5.0 * 10_f64.powf(rng.f64()));
            "other start"
        }
        Some(_) => {
            settings = settings.with_t_end_mev(2.5 + 5.0 * rng.f64());
            "early end"
        }
    };
    Point { model: ThreeFlavour::default().with_xi(xi).with_mixing(mixing), settings, corner }
}

fn signed_log_uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    let size = low * (high / low).powf(rng.f64());
    if rng.bool() { size } else { -size }
}
