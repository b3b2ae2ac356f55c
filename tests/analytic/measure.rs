use approx::assert_abs_diff_eq;
use nalgebra::Rotation3;
use nuqke::analytic::{dirac_phase_map, measured_frequency, measured_precession};
use nuqke::flavour::{Hermitian, Mixing};

use crate::support::Vector;

const AXIS: Vector = Vector::new(0.6, 0.0, 0.8);

fn omega(x: f64) -> f64 {
    3000.0 * x * x
}

/// x, 𝒜 and d𝒜/d ln x for a turn about `AXIS` that starts from z.
fn samples(count: u32) -> (Vec<f64>, Vec<Hermitian>, Vec<Hermitian>) {
    let sample = |i| {
        let x = 0.1 * 2.0_f64.powf(f64::from(i) / f64::from(count - 1));
        let asymmetry = Rotation3::new(AXIS * (omega(x) * x / 3.0)) * Vector::z() * 1e-3;
        let derivative = AXIS.cross(&asymmetry) * (omega(x) * x);
        let matrix = Hermitian::from_vector(0.02, asymmetry.into());
        (x, matrix, Hermitian::from_vector(0.0, derivative.into()))
    };
    (0..count).map(sample).collect()
}

#[test]
fn derivatives_give_the_part_of_omega_across_the_asymmetry() {
    let (x, asymmetry, derivatives) = samples(5);
    let frequencies = measured_frequency(&x, &asymmetry, Some(&derivatives)).unwrap();
    let vectors = measured_precession(&x, &asymmetry, Some(&derivatives)).unwrap();
    for i in 0..5 {
        assert_abs_diff_eq!(frequencies[i] / omega(x[i]), 0.6, epsilon = 1e-13);
        let along = Vector::from(asymmetry[i].to_vector().unwrap()).normalize();
        let across = AXIS - along * AXIS.dot(&along);
        assert!((Vector::from(vectors[i]) / omega(x[i]) - across).norm() < 1e-13);
    }
}

#[test]
fn differences_converge_at_second_order() {
    let [coarse, fine] = [81, 161].map(|count| {
        let (x, asymmetry, _) = samples(count);
        let frequencies = measured_frequency(&x, &asymmetry, None).unwrap();
        let errors = frequencies.iter().zip(x).map(|(f, x)| (f / (0.6 * omega(x)) - 1.0).abs());
        errors.fold(0.0, f64::max)
    });
    // The coarse run ends with 30 samples a turn.
    assert!(coarse < 0.02, "{coarse}");
    assert_abs_diff_eq!(coarse / fine, 4.0, epsilon = 0.3);
}

#[test]
fn three_flavours_measure_the_same_turn_in_any_basis() {
    let (x, asymmetry, _) = samples(81);
    let basis = dirac_phase_map(&Mixing::default().with_delta_cp_deg(70.0)).unwrap();
    let embed = |small: &Hermitian| {
        let mut large = Hermitian::from_diagonal(&[0.5 * small.trace(); 3]).unwrap();
        for (a, b) in [(0, 0), (0, 1), (1, 1)] {
            large.set(a, b, small.get(a, b));
        }
        large.transformed(&basis)
    };
    let large: Vec<Hermitian> = asymmetry.iter().map(embed).collect();
    let [two, three] = [&asymmetry, &large].map(|a| measured_frequency(&x, a, None).unwrap());
    assert!(two.iter().zip(three).all(|(two, three)| (three / two - 1.0).abs() < 1e-10));
    assert!(measured_precession(&x, &large, None).is_err());
}

#[test]
fn equal_asymmetries_do_not_precess() {
    let still = [Hermitian::from_diagonal(&[0.1; 3]).unwrap(); 3];
    assert_eq!(measured_frequency(&[0.1, 0.2, 0.3], &still, None).unwrap(), [0.0; 3]);
}

#[test]
fn unusable_samples_are_refused() {
    let (mut x, mut asymmetry, derivatives) = samples(5);
    let refusal = |x: &[f64], asymmetry: &[Hermitian], derivatives: Option<&[Hermitian]>| {
        measured_frequency(x, asymmetry, derivatives).unwrap_err().parameter().to_owned()
    };
    assert_eq!(refusal(&x, &asymmetry, None), "x");
    assert_eq!(refusal(&x[..2], &asymmetry[..2], None), "number of samples");
    assert_eq!(refusal(&x, &asymmetry, Some(&derivatives[1..])), "derivatives");
    asymmetry[2] = Hermitian::zeros(3).unwrap();
    assert_eq!(refusal(&x, &asymmetry, None), "asymmetry");
    asymmetry[2] = asymmetry[1] * f64::NAN;
    assert_eq!(refusal(&x, &asymmetry, None), "asymmetry");
    x.swap(0, 1);
    assert_eq!(refusal(&x, &derivatives, Some(&derivatives)), "x");
}
