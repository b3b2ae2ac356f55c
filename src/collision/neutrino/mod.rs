//! Collisions of neutrinos and antineutrinos with each other.

// Index loops over constant bounds unroll, and read like the formulas.
#![allow(clippy::needless_range_loop)]

mod algebra;
mod annihilation;
mod diagonal;
mod jacobian;
mod kernel;
mod midpoint;
mod plain;
mod rows;
mod scattering;
mod threads;
mod trilinear;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use self::diagonal::Summation;
use self::jacobian::Linearisation;
use self::midpoint::{AddRate, Workspace};
use self::trilinear::Trilinear;
use super::term::check_jacobian_shape;
use super::{Collision, CollisionContext, Scratch};
use crate::grid::{Grid, Spectra};
use crate::input::InputError;
use crate::simd::{MAX_LANES, with_flavours};

/// How [`NeutrinoNeutrino`] sums over reactions. All choices agree to rounding.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NeutrinoAlgorithm {
    /// The fastest for the number of nodes.
    #[default]
    Auto,
    /// The equations as written, with O(N³) matrix products. It serves to check the others.
    TripleLoop,
    /// O(N²) matrix products, and O(N³) real multiplications.
    PairProducts,
    /// O(N²) operations in all.
    RunningSums,
}

/// The scattering and pair annihilation of neutrinos among themselves, in full matrix form.
///
/// It takes 2 to 4 flavours, all of them active. On the midpoint grid it conserves the energy
/// and the whole matrix 𝒜, and vanishes on every equilibrium, to rounding.
///
/// ```
/// use nuqke::collision::{Collision, CollisionContext, NeutrinoNeutrino};
/// use nuqke::grid::{Grid, Spectra};
///
/// let grid = Grid::midpoint(20, 20.0)?;
/// let context = CollisionContext::new(&grid, 0.1, 1.0)?;
/// let equilibrium = Spectra::fermi_dirac(&grid, &[0.1, 0.0, -0.3], 1.0)?;
/// let rate = NeutrinoNeutrino::new(&grid).rate(&context, &equilibrium)?;
/// assert!(rate.max_abs() < 1e-14);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone)]
pub struct NeutrinoNeutrino {
    grid: Grid,
    algorithm: NeutrinoAlgorithm,
    /// The factor of M + M† at each node, padded with zeros to whole registers.
    scales: Vec<f64>,
}

impl NeutrinoNeutrino {
    /// The term on `grid`.
    pub fn new(grid: &Grid) -> Self {
        let mut scales: Vec<f64> = grid.y().iter().map(|&y| midpoint::scale(grid, y)).collect();
        scales.resize(grid.nodes().next_multiple_of(MAX_LANES), 0.0);
        Self { grid: grid.clone(), algorithm: NeutrinoAlgorithm::Auto, scales }
    }

    /// Chooses how the rate is summed.
    pub fn with_algorithm(self, algorithm: NeutrinoAlgorithm) -> Self {
        Self { algorithm, ..self }
    }

    fn summation(&self) -> Summation {
        match self.algorithm {
            NeutrinoAlgorithm::PairProducts => Summation::Direct,
            _ => Summation::Running,
        }
    }

    fn check(&self, context: &CollisionContext<'_>, rho: &Spectra) -> Result<(), InputError> {
        let describe = |grid: &Grid| {
            format!("{} {:?} nodes up to {}", grid.nodes(), grid.kind(), grid.y_max())
        };
        if context.grid() != &self.grid {
            return Err(InputError::inconsistent(
                "grid",
                describe(context.grid()),
                format!("the neutrino term was built for {}", describe(&self.grid)),
                "build the term and the context from the same grid",
            ));
        }
        rho.check_shape(&self.grid, rho.flavours())
    }

    fn add_rate_of<const F: usize>(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        rate: &mut Spectra,
        scratch: &mut Scratch,
    ) {
        if self.algorithm == NeutrinoAlgorithm::TripleLoop {
            return scratch.with(|plain: &mut plain::Matrices<F>, _| {
                plain.add_rate(&self.grid, rho, rate);
            });
        }
        scratch.with(|work: &mut Workspace, _| {
            work.sum::<F>(rho, self.summation(), context.vectorisation());
            let Workspace { state, totals, species, .. } = work;
            let (species, scales) = (*species, &self.scales);
            context.vectorisation().run(AddRate::<F> { state, totals, species, scales, rate });
        });
    }

    fn add_jacobian_of<const F: usize>(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        jacobian: &mut DMatrix<f64>,
        scratch: &mut Scratch,
    ) {
        scratch.with(|work: &mut Workspace, scratch| {
            work.sum::<F>(rho, self.summation(), context.vectorisation());
            let Workspace { state, totals, species, .. } = work;
            scratch.with(|form: &mut Trilinear<F>, _| {
                Linearisation { state, totals, species: *species, scales: &self.scales, form }
                    .add_to(jacobian, context.vectorisation());
            });
        });
    }
}

impl Collision for NeutrinoNeutrino {
    fn name(&self) -> &str {
        "neutrino-neutrino"
    }

    fn add_rate(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        rate: &mut Spectra,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        self.check(context, rho)?;
        rate.check_shape(&self.grid, rho.flavours())?;
        with_flavours!(rho.flavours(), F => self.add_rate_of::<F>(context, rho, rate, scratch));
        Ok(())
    }

    fn add_jacobian(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        jacobian: &mut DMatrix<f64>,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        self.check(context, rho)?;
        check_jacobian_shape(rho, jacobian)?;
        with_flavours!(rho.flavours(), F => self.add_jacobian_of::<F>(context, rho, jacobian, scratch));
        Ok(())
    }
}
