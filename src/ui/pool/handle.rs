//! A job that has been submitted to the pool, and the handle through which a place follows it.

use super::wire::Stage;
use crate::data::Data;
use crate::engine::{Census, Leeway};
use crate::scenario::Cost;
use crate::scenario::limits::WORKER_SHELF;
use crate::study::job::{Job, Report};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A run that is estimated to take less than this is short.
const SHORT_SECONDS: f64 = 0.15;

/// Which jobs start first. Jobs of equal priority start in the order in which they were submitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// A miniature that stands in for a large run. It runs even while that waits for a click.
    Estimate,
    /// A job that the user is watching. It sends reports while it runs, so that its curves grow.
    Main,
    /// A job that gives one point among many. It reports only when it has finished.
    Sweep,
}

/// A handle to a job. Dropping the last one cancels the job.
#[derive(Clone)]
pub struct JobHandle(pub(super) Rc<Submission>);

/// What the pool knows about a job. All handles to the job share it.
pub(super) struct Submission {
    pub job: Job,
    priority: Cell<Priority>,
    cost: OnceCell<Cost>,
    /// Once the job has finished, the other thresholds for which its result holds too.
    pub leeway: Cell<Option<Leeway>>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    /// The files that the job needs.
    data: Data,
    progress: f64,
    report: Option<Rc<Report>>,
    error: Option<String>,
    is_done: bool,
    version: u32,
}

fn next_version() -> u32 {
    static VERSIONS: AtomicU32 = AtomicU32::new(1);
    VERSIONS.fetch_add(1, Ordering::Relaxed)
}

impl JobHandle {
    /// The newest report. Until the job is done, it covers only the part that has been run.
    pub fn report(&self) -> Option<Rc<Report>> {
        self.0.state.borrow().report.clone()
    }

    /// How much of the job is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.0.state.borrow().progress
    }

    /// Whether the final report has come.
    pub fn done(&self) -> bool {
        self.0.state.borrow().is_done
    }

    pub fn error(&self) -> Option<String> {
        self.0.state.borrow().error.clone()
    }

    /// A number that rises with each report or failure, and is never the same for two jobs. A view
    /// compares it with the one it last drew, to know whether it must draw again.
    pub fn version(&self) -> u32 {
        self.0.state.borrow().version
    }
}

impl Submission {
    pub fn new(job: Job, priority: Priority, data: Data) -> Self {
        let state = State {
            data,
            version: next_version(),
            ..State::default()
        };
        Self {
            job,
            priority: Cell::new(priority),
            cost: OnceCell::new(),
            leeway: Cell::new(None),
            state: state.into(),
        }
    }

    /// Notes that the job has been submitted again, perhaps with a file that it lacked.
    pub fn submit_again(&self, priority: Priority, data: &Data) {
        self.priority.set(self.priority.get().min(priority));
        if !self.is_over() {
            self.state.borrow_mut().data = data.clone();
        }
    }

    pub fn priority(&self) -> Priority {
        self.priority.get()
    }

    pub fn is_main(&self) -> bool {
        self.priority() == Priority::Main
    }

    pub fn data(&self) -> Data {
        self.state.borrow().data.clone()
    }

    /// The estimated bytes of memory that the job needs, with the schedule that its worker may keep.
    pub fn memory(&self) -> f64 {
        self.cost().memory + WORKER_SHELF
    }

    fn cost(&self) -> &Cost {
        self.cost.get_or_init(|| self.job.scenario.cost())
    }

    /// Whether it lasts long enough to be worth reports on the way, and turns with other jobs. A short
    /// one would only be delayed by them. The estimate knows nothing of a trace's length.
    pub fn is_long(&self) -> bool {
        let scenario = &self.job.scenario;
        self.job.system().is_some() && (scenario.is_trace() || self.cost().seconds > SHORT_SECONDS)
    }

    pub fn has_report(&self) -> bool {
        self.state.borrow().report.is_some()
    }

    pub fn census_bytes(&self) -> usize {
        let state = self.state.borrow();
        let census = state.report.as_ref().and_then(|report| report.census());
        census.map_or(0, Census::bytes)
    }

    pub fn has_failed(&self) -> bool {
        self.state.borrow().error.is_some()
    }

    pub fn is_over(&self) -> bool {
        self.has_failed() || self.state.borrow().is_done
    }

    /// Notes that an unfinished job will have to start again. Its last report stays in sight.
    pub fn reset_progress(&self) {
        if !self.is_over() {
            self.state.borrow_mut().progress = 0.0;
        }
    }

    /// Finishes this job with the result of another, if running it is sure to give that same
    /// result. Returns whether it did.
    pub fn share_result_of(&self, finished: &Self) -> bool {
        if !finished.job.answers(finished.leeway.get(), &self.job) {
            return false;
        }
        self.leeway.set(finished.leeway.get());
        let report = finished.state.borrow().report.clone();
        // A job that wants no census must not keep one in memory.
        let report = report.map(|report| match &*report {
            Report::Census(outcome, _) if !self.job.takes_census() => {
                Rc::new(Report::Run(outcome.clone()))
            }
            _ => report,
        });
        *self.state.borrow_mut() = State {
            progress: 1.0,
            report,
            is_done: true,
            version: next_version(),
            ..State::default()
        };
        true
    }

    /// Records what the job's worker has said about it.
    pub fn update(&self, stage: Stage) {
        let mut state = self.state.borrow_mut();
        if !matches!(stage, Stage::Running(_, None)) {
            state.version = next_version();
        }
        match stage {
            Stage::Running(progress, report) => {
                state.progress = progress;
                state.report = report.map(Rc::new).or(state.report.take());
                return;
            }
            Stage::Done(report) => (state.report, state.is_done) = (Some(Rc::new(report)), true),
            Stage::Failed(cause) => (state.report, state.error) = (None, Some(cause)),
        }
        state.progress = 1.0;
        // The job is over and may be kept for a long time, so it lets go of its files.
        state.data = Data::default();
    }
}
