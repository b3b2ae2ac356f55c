//! Working through a list on several threads, and reporting to the calling one.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// How often the calling thread hears from a scan in which no point has finished.
const HEARTBEAT: Duration = Duration::from_millis(100);

/// A finished task, with its output or the message of its panic.
pub(super) type Finished<T> = (usize, Result<T, String>);

/// Calls `work` on each task, and `report` for each output and at every heartbeat.
///
/// Once `report` breaks, the flag that `work` sees is raised and no task starts. `work` gives
/// `None` for a task that it gave up. Outputs that were on their way are still reported.
///
/// These are plain threads. In a work-stealing pool, a point that waits for its own parallel
/// kernels could take up another point, and block on the tables that it holds itself.
pub(super) fn work_through<T: Send>(
    tasks: &[usize],
    threads: usize,
    work: impl Fn(usize, &AtomicBool) -> Option<T> + Sync,
    mut report: impl FnMut(Option<Finished<T>>) -> ControlFlow<()>,
) {
    let (next, stop) = (AtomicUsize::new(0), AtomicBool::new(false));
    let (sender, receiver) = mpsc::sync_channel(0);
    let worker = |sender: mpsc::SyncSender<Finished<T>>| {
        while let Some(&task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            if stop.load(Ordering::Relaxed) {
                return;
            }
            let output = catch_unwind(AssertUnwindSafe(|| work(task, &stop)));
            let output = output.map_err(|panic| message(panic.as_ref())).transpose();
            if output.is_some_and(|output| sender.send((task, output)).is_err()) {
                return;
            }
        }
    };
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, threads.min(tasks.len())) {
            scope.spawn(|| worker(sender));
        }
        // Dropped if `report` panics, which frees the workers.
        let receiver = receiver;
        loop {
            let finished = match receiver.recv_timeout(HEARTBEAT) {
                Ok(finished) => Some(finished),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            if report(finished).is_break() {
                stop.store(true, Ordering::Relaxed);
            }
        }
    });
}

fn message(panic: &(dyn std::any::Any + Send)) -> String {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_only_its_own_task() {
        let mut outputs = Vec::new();
        let work = |task: usize, _: &AtomicBool| {
            assert!(task != 2, "task {task} is cursed");
            Some(10 * task)
        };
        work_through(&[1, 2, 3], 1, work, |finished| {
            outputs.extend(finished);
            ControlFlow::Continue(())
        });
        assert_eq!(outputs, [(1, Ok(10)), (2, Err("task 2 is cursed".to_owned())), (3, Ok(30))]);
    }
}
