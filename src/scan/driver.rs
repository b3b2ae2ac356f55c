//! Running a scan.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::plan::Plan;
use super::results::Results;
use super::row::Row;
use super::workers::work_through;
use super::{Points, Shard};
use crate::files::{FileError, RunFile};
use crate::model::Tables;

const MOST_THREADS: usize = 1024;
/// How many failures a tally spells out.
const MOST_FAILURES: usize = 10;

type Observer<'a> = Box<dyn FnMut(&Tally) -> ControlFlow<()> + 'a>;

/// How far a scan, or its shard, has come.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The points to be done in all.
    pub points: usize,
    /// Those whose rows an earlier run left.
    pub kept: usize,
    /// Those whose rows this run wrote.
    pub computed: usize,
    /// Those, of either kind, that carry a warning.
    pub warned: usize,
    /// Those, of either kind, that failed or are invalid.
    pub failed: usize,
    /// The place and the cause of the first ten failures.
    pub failures: Vec<String>,
}

impl Tally {
    /// The points that have no row yet.
    pub fn missing(&self) -> usize {
        self.points.saturating_sub(self.kept + self.computed)
    }

    fn note(&mut self, row: &Row, refusal: Option<&FileError>) {
        self.warned += usize::from(row.cell("status") == "warning");
        self.failed += usize::from(!row.has_result());
        if !row.has_result() && self.failures.len() < MOST_FAILURES {
            let cause = refusal.map_or_else(|| row.cell("failure").to_owned(), ToString::to_string);
            self.failures.push(format!("point {}: {cause}", row.cell("point")));
        }
    }
}

/// Points, and the keys that they share, to be run into a CSV file. The [module](super) has an
/// example.
#[must_use]
pub struct Scan<'a> {
    points: &'a Points,
    shared: &'a RunFile,
    shard: Shard,
    threads: Option<NonZeroUsize>,
    observer: Option<Observer<'a>>,
}

impl<'a> Scan<'a> {
    /// The whole scan. A point's own columns override the `shared` keys.
    pub fn new(points: &'a Points, shared: &'a RunFile) -> Self {
        Self { points, shared, shard: Shard::default(), threads: None, observer: None }
    }

    /// Does only this part of the points.
    pub fn with_shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Runs this many points at once, up to 1024, in place of one for each core. Without the
    /// `parallel` feature, points run one at a time. No result depends on it.
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Calls `observer` at the start, after each row, and ten times a second. If it breaks, the
    /// points under way are given up, and every finished row is kept.
    pub fn with_observer(self, observer: impl FnMut(&Tally) -> ControlFlow<()> + 'a) -> Self {
        Self { observer: Some(Box::new(observer)), ..self }
    }

    /// Computes the rows that `results` lacks, adds each as it finishes, and sorts them at the end.
    ///
    /// A point that fails or panics gets a row that says so. The file is refused, and left as it
    /// is, if it holds anything but rows of these points or if another scan is writing it.
    pub fn run(mut self, results: impl AsRef<Path>) -> Result<Tally, FileError> {
        let path = results.as_ref();
        let plan = Plan::new(self.points, self.shared)?;
        let mut file = Results::claim(path)?;
        let mut rows = plan.adopt(file.rows()?).map_err(|error| error.in_file(path))?;
        let (mut tally, tasks) = self.take_stock(&plan, &mut rows);
        file.rewrite(rows.iter().flatten())?;

        let mut observer = self.observer.take();
        let mut observe =
            |tally: &Tally| observer.as_mut().map_or(ControlFlow::Continue(()), |see| see(tally));
        if observe(&tally).is_break() {
            return Ok(tally);
        }
        let (points, shared, tables) = (self.points, self.shared, Tables::new());
        let work = |index: usize, stop: &AtomicBool| {
            let run = points.points[index].resolve(shared).ok()?;
            let evolution = run.evolution().with_tables(&tables).with_observer(|_| {
                if stop.load(Ordering::Relaxed) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            match run.solve(evolution) {
                Ok(solution) => {
                    run.is_answered_by(&solution).then(|| plan.blanks[index].solved(&solution))
                }
                Err(error) => Some(plan.blanks[index].failed(&error.to_string(), error.partial())),
            }
        };
        let mut written = Ok(());
        work_through(&tasks, self.thread_count(), work, |finished| {
            if let Some((index, row)) = finished {
                let panicked = |cause| plan.blanks[index].failed(&format!("panic: {cause}"), None);
                let row = rows[index].insert(row.unwrap_or_else(panicked));
                tally.computed += 1;
                tally.note(row, None);
                // Nothing may follow a line that a failed write left torn.
                if written.is_ok() {
                    written = file.append(row);
                }
            }
            if written.is_err() { ControlFlow::Break(()) } else { observe(&tally) }
        });
        let sorted = file.rewrite(rows.iter().flatten());
        written.and(sorted).map(|()| tally)
    }

    /// Fills in the rows of invalid points, and lists the points that are left to compute.
    fn take_stock(&self, plan: &Plan, rows: &mut [Option<Row>]) -> (Tally, Vec<usize>) {
        let (mut tally, mut tasks) = (Tally::default(), Vec::new());
        for index in (0..rows.len()).filter(|index| self.shard.contains(index + 1)) {
            let found = plan.refusals.binary_search_by_key(&index, |(index, _)| *index);
            let refusal = found.ok().map(|at| &plan.refusals[at].1);
            tally.points += 1;
            match (&rows[index], refusal) {
                (Some(_), _) => tally.kept += 1,
                (None, Some(_)) => {
                    rows[index] = Some(plan.blanks[index].clone());
                    tally.computed += 1;
                }
                (None, None) => tasks.push(index),
            }
            rows[index].iter().for_each(|row| tally.note(row, refusal));
        }
        (tally, tasks)
    }

    fn thread_count(&self) -> usize {
        let asked = self.threads.or_else(|| std::thread::available_parallelism().ok());
        asked.filter(|_| cfg!(feature = "parallel")).map_or(1, NonZeroUsize::get).min(MOST_THREADS)
    }
}
