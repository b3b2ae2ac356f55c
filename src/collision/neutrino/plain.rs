//! The term as the equations write it: the second implementation that the fast ones must equal.

use nalgebra::SMatrix;
use num_complex::Complex64;

use super::kernel::{KINK, kernels, prefactor};
use super::uneven::Tables;
use crate::flavour::Hermitian;
use crate::grid::{Grid, Species, Spectra};

pub(super) type Matrix<const F: usize> = SMatrix<Complex64, F, F>;

/// The occupations ϱ and vacancies 1 − ϱ of both species, as complex matrices.
#[derive(Default)]
pub(super) struct Matrices<const F: usize>([[Vec<Matrix<F>>; 2]; 2]);

pub(super) fn to_matrix<const F: usize>(matrix: &Hermitian) -> Matrix<F> {
    Matrix::from_fn(|a, b| matrix.get(a, b))
}

/// M + M†.
pub(super) fn plus_adjoint<const F: usize>(matrix: &Matrix<F>) -> Hermitian {
    let sum = matrix + matrix.adjoint();
    Hermitian::from_fn(F, |c| {
        let (a, b) = (c / F, c % F);
        if a <= b { sum[(a, b)].re } else { sum[(b, a)].im }
    })
}

/// {X} = X + Tr X.
pub(super) fn braces<const F: usize>(matrix: Matrix<F>) -> Matrix<F> {
    matrix + Matrix::from_diagonal_element(matrix.trace())
}

/// The integrand of the gain, or of the loss if occupations and vacancies change places.
pub(super) fn integrand<const F: usize>(
    [pi_s, pi_u]: [f64; 2],
    [c2, c2_bar]: [&Matrix<F>; 2],
    rho3: &Matrix<F>,
    [rho4, rho4_bar]: [&Matrix<F>; 2],
) -> Matrix<F> {
    (braces(rho4 * c2) * rho3).scale(pi_s)
        + (braces(c2_bar * rho4_bar) * rho3 + braces(rho3 * rho4_bar) * c2_bar).scale(pi_u)
}

impl<const F: usize> Matrices<F> {
    /// Uneven nodes take the weights of their reactions from `tables`.
    pub fn add_rate(
        &mut self,
        grid: &Grid,
        tables: Option<&Tables>,
        rho: &Spectra,
        rate: &mut Spectra,
    ) {
        for (species, [occupied, vacant]) in Species::BOTH.into_iter().zip(&mut self.0) {
            occupied.clear();
            occupied.extend((0..rho.nodes()).map(|node| to_matrix(&rho.get(species, node))));
            vacant.clear();
            vacant.extend(occupied.iter().map(|rho| Matrix::identity() - rho));
        }
        for species in Species::BOTH {
            for node in 0..grid.nodes() {
                let [gain, loss] = match tables {
                    None => self.midpoint_sums(grid, species, node),
                    Some(tables) => self.uneven_sums(tables, species, node),
                };
                let [rho, c] = &self.0[species as usize];
                let net = plus_adjoint(&(gain * c[node] - loss * rho[node]));
                rate.add_at(species, node, &(net * prefactor(grid.y()[node])));
            }
        }
    }

    fn midpoint_sums(&self, grid: &Grid, species: Species, i1: usize) -> [Matrix<F>; 2] {
        let [rho, c] = &self.0[species as usize];
        let [rho_bar, c_bar] = &self.0[species.opposite() as usize];
        let (y, h) = (grid.y(), grid.weights()[0]);
        let (mut gain, mut loss) = (Matrix::zeros(), Matrix::zeros());
        for i2 in 0..y.len() {
            for i3 in 0..y.len() {
                let Some(i4) = (i1 + i2).checked_sub(i3).filter(|&i4| i4 < y.len()) else {
                    continue;
                };
                let momenta = [y[i1], y[i2], y[i3], y[i4]];
                let [mut pi_s, mut pi_u] = kernels(momenta);
                let kink = KINK * h * momenta.iter().product::<f64>();
                if i1 == i3 {
                    pi_s += kink;
                    pi_u += kink;
                }
                if i1 == i4 {
                    pi_s += kink;
                }
                let pi = [pi_s, pi_u];
                gain += integrand(pi, [&c[i2], &c_bar[i2]], &rho[i3], [&rho[i4], &rho_bar[i4]]);
                loss += integrand(pi, [&rho[i2], &rho_bar[i2]], &c[i3], [&c[i4], &c_bar[i4]]);
            }
        }
        [gain.scale(h * h), loss.scale(h * h)]
    }

    fn uneven_sums(&self, tables: &Tables, species: Species, i1: usize) -> [Matrix<F>; 2] {
        let [rho, c] = &self.0[species as usize];
        let [rho_bar, c_bar] = &self.0[species.opposite() as usize];
        let (mut gain, mut loss) = (Matrix::zeros(), Matrix::zeros());
        for i3 in 0..rho.len() {
            for (i2, reaction) in tables.reactions(i1, i3).iter().enumerate() {
                let ([pi_s, pi_u], stencil) = (reaction.weights, reaction.fourth);
                let [rho4, rho4_bar]: [Matrix<F>; 2] = [rho, rho_bar].map(|nodes| {
                    nodes[stencil.first..]
                        .iter()
                        .zip(stencil.weights)
                        .map(|(m, w)| m.scale(w))
                        .sum()
                });
                let [c4, c4_bar] = [rho4, rho4_bar].map(|rho| Matrix::identity() - rho);
                // The integral is symmetric in particles 3 and 4 of one species; so is this sum.
                let pi = [0.5 * pi_s, pi_u];
                gain += integrand(pi, [&c[i2], &c_bar[i2]], &rho[i3], [&rho4, &rho4_bar]);
                gain += (braces(rho[i3] * c[i2]) * rho4).scale(pi[0]);
                loss += integrand(pi, [&rho[i2], &rho_bar[i2]], &c[i3], [&c4, &c4_bar]);
                loss += (braces(c[i3] * rho[i2]) * c4).scale(pi[0]);
            }
        }
        [gain, loss]
    }
}
