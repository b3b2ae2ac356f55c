//! Sharing work between threads, in a way that leaves no trace in the result.

/// Below this many nodes, waking another thread costs about what it saves.
const THREADED_NODES: usize = 96;

/// Into how many shares the diagonals are dealt. It depends on the grid alone, so the order of
/// every sum is the same with any number of threads, and without the `parallel` feature.
pub(super) fn shares(nodes: usize) -> usize {
    (2 * (nodes / THREADED_NODES)).max(1)
}

/// Calls `work` with each task and its index, on several threads if the grid is large.
#[cfg_attr(not(feature = "parallel"), expect(unused_variables))]
pub(super) fn for_each<T: Send>(
    nodes: usize,
    tasks: &mut [T],
    work: impl Fn(usize, &mut T) + Sync,
) {
    #[cfg(feature = "parallel")]
    if nodes >= THREADED_NODES {
        use rayon::prelude::*;
        return tasks.par_iter_mut().enumerate().for_each(|(index, task)| work(index, task));
    }
    tasks.iter_mut().enumerate().for_each(|(index, task)| work(index, task));
}
