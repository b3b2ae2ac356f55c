use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use num_complex::Complex64;
use nuqke::analytic::{
    dirac_phase_map, fermi_dirac, so3_rotation, su2_rotation, theta23_eff_first_order_rad,
    theta23_eff_rad,
};
use nuqke::flavour::{Hermitian, MassOrdering, Mixing};

use crate::support::{Vector, vector};

#[test]
fn fermi_dirac_moments_match_quadrature() {
    for xi in [0.0, 0.01, -0.7, 3.0_f64] {
        // The trapezoid rule in ln y.
        let moment = |power: i32, sign: f64| -> f64 {
            let g = |y: f64| 1.0 / (y.exp() + 1.0);
            let term = |y: f64| y.powi(power + 3) * (g(y - xi) + sign * g(y + xi));
            (-800..100).map(|i| 0.05 * term((0.05 * f64::from(i)).exp())).sum::<f64>()
                / (2.0 * PI * PI)
        };
        let closed = [
            (fermi_dirac::asymmetry(xi), moment(0, -1.0)),
            (fermi_dirac::energy_density(xi), moment(1, 1.0)),
            (fermi_dirac::sum_over_y(xi), moment(-1, 1.0)),
            (fermi_dirac::difference_over_y_squared(xi), moment(-2, -1.0)),
        ];
        for (closed, summed) in closed {
            assert_abs_diff_eq!(closed, summed, epsilon = 1e-13);
        }
    }
}

#[test]
fn conjugating_a_matrix_turns_its_vector() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..100 {
        let [alpha, beta, gamma, x, y, z] = [(); 6].map(|()| 8.0 * random.f64() - 4.0);
        let spin = su2_rotation(alpha, beta, gamma);
        let turned = vector(Hermitian::from_vector(1.0, [x, y, z]).transformed(&spin).to_vector());
        assert!((turned - so3_rotation(alpha, beta, gamma) * Vector::new(x, y, z)).norm() < 2e-14);
        assert!((spin.determinant() - 1.0).norm() < 1e-15);
    }
    assert!((so3_rotation(0.0, PI / 2.0, 0.0) * Vector::z() - Vector::x()).norm() < 1e-15);
}

#[test]
fn the_dirac_phase_is_a_turn_about_the_mu_tau_axis() {
    for ordering in [MassOrdering::Normal, MassOrdering::Inverted] {
        let real = Mixing::new(ordering);
        let mixing = real.with_delta_cp_deg(245.0);
        let map = dirac_phase_map(&mixing).unwrap();
        let mapped = real.mass_squared_ev2().transformed(&map);
        assert!((mapped - mixing.mass_squared_ev2()).norm() < 1e-17);

        let (delta, tilt) = (245.0_f64.to_radians(), -2.0 * real.sin2_theta23().sqrt().asin());
        let turn = su2_rotation(0.0, tilt, delta) * su2_rotation(0.0, -tilt, 0.0);
        assert!((map.view((1, 1), (2, 2)) - turn * Complex64::cis(0.5 * delta)).norm() < 1e-15);
        assert_eq!(map[(0, 0)], 1.0.into());
    }
    assert!(dirac_phase_map(&Mixing::default().with_delta_cp_deg(f64::NAN)).is_err());
}

#[test]
fn the_effective_angle_is_that_of_a_dense_electron_gas() {
    for (ordering, third) in [(MassOrdering::Normal, 2), (MassOrdering::Inverted, 1)] {
        let mixing = Mixing::new(ordering).with_delta_cp_deg(40.0);
        let electrons = Hermitian::from_diagonal(&[-1e4, 0.0, 0.0]).unwrap();
        let basis = (mixing.mass_squared_ev2() + electrons).eigenbasis();
        let angle = basis.unitary()[(1, third)].norm().asin();
        assert_abs_diff_eq!(theta23_eff_rad(&mixing).unwrap(), angle, epsilon = 1e-8);
    }
}

#[test]
fn the_effective_angle_differs_by_a_quarter_percent() {
    let mixing = Mixing::default();
    let theta = mixing.sin2_theta23().sqrt().asin();
    let first_order = theta23_eff_first_order_rad(&mixing).unwrap();
    assert_abs_diff_eq!(1.0 - first_order / theta, 0.0025, epsilon = 1e-4);

    // The published form expands the tangent.
    let (epsilon, s12, s13) = (7.53e-5 / (2.53e-3 - 7.53e-5), 0.307_f64, 0.0218_f64);
    let change = -epsilon * 2.0 * (s13 * s12 * (1.0 - s12)).sqrt() / (1.0 - s13);
    let tangent = (2.0 * theta).tan() + change / (2.0 * theta).cos().powi(2);
    assert_abs_diff_eq!(first_order, 0.5 * (PI + tangent.atan()), epsilon = 2e-4);
}

#[test]
fn the_expanded_angle_errs_at_second_order() {
    let maximal = Mixing::default().with_sin2_theta23(0.5);
    for mixing in [maximal, Mixing::new(MassOrdering::Inverted).with_delta_cp_deg(245.0)] {
        let [coarse, fine] = [2e-6, 1e-6].map(|gap| {
            let mixing = mixing.with_dm21_sq_ev2(gap);
            theta23_eff_first_order_rad(&mixing).unwrap() - theta23_eff_rad(&mixing).unwrap()
        });
        assert_abs_diff_eq!(coarse / fine, 4.0, epsilon = 0.01);
    }
    assert!(theta23_eff_first_order_rad(&maximal.with_dm31_sq_ev2(7.53e-5)).is_err());
}
