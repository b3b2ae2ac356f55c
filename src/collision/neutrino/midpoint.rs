//! The fast term on the midpoint grid: shares out the work and turns its sums into the rate.

use pulp::{Simd, WithSimd};

use super::algebra::{add_even_product, scale_off_diagonal};
use super::annihilation::{self, Annihilation};
use super::diagonal::Summation;
use super::kernel::prefactor;
use super::rows::{FIRST, GAIN, LOSS, OCCUPIED, Rows, VACANT};
use super::scattering::{self, Scattering};
use super::threads::{for_each, shares};
use crate::flavour::lanes::HermitianLanes;
use crate::grid::{Grid, Species, Spectra};
use crate::simd::{Lanes, Vectorisation};

/// What every share of one evaluation reads.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub state: &'a Rows,
    /// How many species differ: one when ϱ = ϱ̄.
    pub species: usize,
    pub summation: Summation,
}

enum Task {
    Annihilation(annihilation::Buffers),
    Scattering(scattering::Buffers),
}

/// The memory of an evaluation, and its result.
#[derive(Default)]
pub(super) struct Workspace {
    pub state: Rows,
    pub species: usize,
    /// The folded gains and losses, in units that [`scale`] gives.
    pub totals: Rows,
    tasks: Vec<(Task, Rows)>,
}

/// What turns M + M† into the rate at `y`, when the kernels take momenta in units of the step.
pub(super) fn scale(grid: &Grid, y: f64) -> f64 {
    grid.weights()[0].powi(7) * prefactor(y)
}

impl Workspace {
    /// Sums the gain and the loss at every node.
    pub fn sum<const F: usize>(
        &mut self,
        rho: &Spectra,
        summation: Summation,
        vectorisation: Vectorisation,
    ) {
        self.state.set_state(rho);
        self.species = if rho.is_symmetric() { 1 } else { 2 };
        let job = Job { state: &self.state, species: self.species, summation };
        let (nodes, shares) = (rho.nodes(), shares(rho.nodes()));
        if self.tasks.is_empty() {
            self.tasks.push((Task::Annihilation(Default::default()), Rows::default()));
        }
        self.tasks
            .resize_with(1 + shares, || (Task::Scattering(Default::default()), Rows::default()));
        for_each(nodes, &mut self.tasks, |index, (task, totals)| {
            totals.reset(F, nodes);
            match task {
                Task::Annihilation(buffers) => {
                    vectorisation.run(Annihilation::<F> { job, buffers, totals });
                }
                Task::Scattering(buffers) => {
                    let share = index - 1;
                    vectorisation.run(Scattering::<F> { job, share, shares, buffers, totals });
                }
            }
        });
        self.totals.reset(F, nodes);
        for (_, totals) in &self.tasks {
            self.totals.add(totals);
        }
    }
}

/// Adds {Gain, 1 − ϱ} − {Loss, ϱ}, scaled, to the rate.
pub(super) struct AddRate<'a, const F: usize> {
    pub state: &'a Rows,
    pub totals: &'a Rows,
    pub species: usize,
    /// The factor at each node, padded with zeros.
    pub scales: &'a [f64],
    pub rate: &'a mut Spectra,
}

impl<const F: usize> WithSimd for AddRate<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let stride = self.rate.stride();
        for species in Species::BOTH {
            let source = species as usize % self.species;
            let (state, totals) = (self.state.views(source), self.totals.views(source));
            for node in (0..self.state.nodes()).step_by(Lanes::<S>::WIDTH) {
                let (place, scale) = (FIRST + node, Lanes::load(simd, self.scales, node));
                let mut net = HermitianLanes::<S, F>::zeros(simd);
                for (total, factor, sign) in [(GAIN, VACANT, 2.0), (LOSS, OCCUPIED, -2.0)] {
                    let total = scale_off_diagonal(simd, totals[total].window(simd, place), 0.5);
                    let zero = HermitianLanes::zeros(simd);
                    let product =
                        add_even_product(zero, &total, &state[factor].window(simd, place));
                    net.add_scaled(Lanes::splat(simd, sign), &product);
                }
                let rows = self.rate.padded_mut(species);
                let mut rate = HermitianLanes::load(simd, rows, stride, node);
                rate.add_scaled(scale, &scale_off_diagonal(simd, net, 0.5));
                rate.store(rows, stride, node);
            }
        }
    }
}
