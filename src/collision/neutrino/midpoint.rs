//! The fast term on the midpoint grid: how its work is shared out.

use super::annihilation::{self, Annihilation};
use super::diagonal::Summation;
use super::rows::Rows;
use super::scattering::{self, Scattering};
use super::sums::Sums;
use super::threads::for_each;
use crate::simd::Vectorisation;

/// Below this many nodes, waking another thread costs about what it saves.
pub(super) const THREADED_NODES: usize = 96;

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

/// The memory of an evaluation.
#[derive(Default)]
pub(super) struct Workspace {
    tasks: Vec<(Task, Rows)>,
}

impl Workspace {
    /// Sums the gain and the loss at every node, with momenta in units of the step.
    pub fn sum<const F: usize>(
        &mut self,
        sums: &mut Sums,
        summation: Summation,
        vectorisation: Vectorisation,
    ) {
        let job = Job { state: &sums.state, species: sums.species, summation };
        let nodes = sums.state.nodes();
        // The shares depend on the grid alone, so the order of every sum is the same with any
        // number of threads, and without the `parallel` feature.
        let shares = (2 * (nodes / THREADED_NODES)).max(1);
        if self.tasks.is_empty() {
            self.tasks.push((Task::Annihilation(Default::default()), Rows::default()));
        }
        self.tasks
            .resize_with(1 + shares, || (Task::Scattering(Default::default()), Rows::default()));
        for_each(nodes >= THREADED_NODES, &mut self.tasks, |index, (task, totals)| {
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
        for (_, totals) in &self.tasks {
            sums.totals.add(totals);
        }
    }
}
