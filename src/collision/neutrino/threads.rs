//! Sharing work between threads, in a way that leaves no trace in the result.

/// Calls `work` with each task and its index, on several threads if the tasks are `large`.
#[cfg_attr(not(feature = "parallel"), expect(unused_variables))]
pub(super) fn for_each<T: Send>(large: bool, tasks: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    #[cfg(feature = "parallel")]
    if large {
        use rayon::prelude::*;
        return tasks.par_iter_mut().enumerate().for_each(|(index, task)| work(index, task));
    }
    tasks.iter_mut().enumerate().for_each(|(index, task)| work(index, task));
}
