//! A study whose jobs are in the pool. Its results are looked up whenever they are wanted.

use super::App;
use crate::engine::{Measures, Passes};
use crate::error::Result;
use crate::scenario::Cost;
use crate::study::job::Report;
use crate::study::{Plan, Results};
use crate::ui::pool::{JobHandle, Priority};
use crate::units::ratio;
use std::rc::Rc;

/// Dropping it cancels its jobs.
pub struct Runs<T> {
    pub study: T,
    plan: Plan,
    /// For each job of the plan, its handle if it has been submitted.
    handles: Vec<Option<JobHandle>>,
    /// Whether the reports of unfinished jobs count as results.
    streams: bool,
    /// Whether it has been started, and not cancelled since.
    is_wanted: bool,
    /// Whether its results only stand in for those of other runs.
    pub stands_in: bool,
}

/// How much there is to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Awaited,
    Partial,
    Done,
}

impl<T> Runs<T> {
    /// Has `planner` add a study's jobs to a new plan. They are not submitted yet.
    pub fn plan(planner: impl FnOnce(&mut Plan) -> Result<T>) -> Result<Self> {
        let mut plan = Plan::default();
        Ok(Self::new(planner(&mut plan)?, plan))
    }

    pub fn new(study: T, plan: Plan) -> Self {
        Self {
            study,
            handles: vec![None; plan.jobs().len()],
            plan,
            streams: false,
            is_wanted: false,
            stands_in: false,
        }
    }

    /// Has its runs make just these passes. It must not have been started.
    pub fn with_passes(mut self, passes: Passes) -> Self {
        self.plan.limit_to(passes);
        self
    }

    /// Submits the unfinished jobs, with any file that has come since. With [`Priority::Main`], the
    /// first replication goes first and streams.
    pub fn start(&mut self, app: &mut App, priority: Priority) {
        (self.streams, self.is_wanted) = (priority == Priority::Main, true);
        let jobs = self.plan.jobs();
        for (job, handle) in jobs.iter().zip(&mut self.handles) {
            if handle.as_ref().is_none_or(|run| !run.done()) {
                let is_first = job.scenario.seed() == jobs[0].scenario.seed();
                *handle = Some(app.submit(
                    job.clone(),
                    if is_first { priority } else { Priority::Sweep },
                ));
            }
        }
    }

    /// Lets `planner` add jobs in the light of the results so far, for as long as it says that it has gone on.
    pub fn extend(
        &mut self,
        app: &mut App,
        planner: impl Fn(&mut T, &mut Plan, &Results) -> Result<bool>,
    ) -> Result<()> {
        loop {
            let reports = self.reports();
            if !planner(&mut self.study, &mut self.plan, &results(&reports))? {
                return Ok(());
            }
            self.handles.resize(self.plan.jobs().len(), None);
            self.start(app, Priority::Sweep);
        }
    }

    pub fn started(mut self, app: &mut App, priority: Priority) -> Self {
        self.start(app, priority);
        self
    }

    /// Goes on after a pause, unless it has been cancelled.
    pub fn resume(&mut self, app: &mut App) {
        if self.is_wanted {
            self.start(app, Priority::Sweep);
        }
    }

    /// Cancels it if it is running, and starts it otherwise.
    pub fn toggle(&mut self, app: &mut App) {
        self.is_wanted = !self.is_running();
        self.pause();
        self.resume(app);
    }

    /// Drops the unfinished jobs, and keeps the results of the others.
    pub fn pause(&mut self) {
        for handle in &mut self.handles {
            handle.take_if(|run| !run.done());
        }
    }

    fn submitted(&self) -> impl Iterator<Item = &JobHandle> {
        self.handles.iter().flatten()
    }

    /// The job at this place in the plan.
    pub fn job(&self, place: usize) -> Option<&JobHandle> {
        self.handles.get(place)?.as_ref()
    }

    pub fn cost(&self) -> Cost {
        self.plan.cost()
    }

    /// The same, with the requests of the visible scenario's trace.
    pub fn cost_in(&self, app: &App) -> Cost {
        self.plan.cost_with(&app.data())
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    pub fn is_running(&self) -> bool {
        self.submitted()
            .any(|run| !run.done() && run.error().is_none())
    }

    pub fn is_done(&self) -> bool {
        let (finished, all) = self.count();
        finished == all
    }

    /// How many jobs have finished, and how many there are.
    pub fn count(&self) -> (usize, usize) {
        (
            self.submitted().filter(|run| run.done()).count(),
            self.handles.len(),
        )
    }

    pub fn progress(&self) -> f64 {
        ratio(
            self.submitted().map(JobHandle::progress).sum(),
            self.handles.len() as f64,
        )
    }

    /// The first failure among the jobs.
    pub fn error(&self) -> Option<String> {
        self.submitted().find_map(JobHandle::error)
    }

    fn may_show(&self, run: &JobHandle) -> bool {
        self.streams || run.done()
    }

    fn with_results(&self) -> impl Iterator<Item = &JobHandle> {
        self.submitted().filter(|run| self.may_show(run))
    }

    /// Theory alone, which comes at once, is not yet something to show.
    pub fn stage(&self) -> Stage {
        let mut reports = self.with_results().filter_map(JobHandle::report);
        match reports.any(|report| report.outcome().is_some()) {
            _ if self.is_done() && !self.stands_in => Stage::Done,
            true => Stage::Partial,
            false => Stage::Awaited,
        }
    }

    /// A number that changes whenever there is a new result to show.
    pub fn version(&self) -> u64 {
        let mix = |hash: u64, run: &JobHandle| {
            hash.wrapping_mul(0x100_0000_01b3) ^ u64::from(run.version())
        };
        self.with_results().fold(1, mix)
    }

    fn reports(&self) -> Vec<Option<Rc<Report>>> {
        let report =
            |run: &Option<JobHandle>| run.as_ref().filter(|run| self.may_show(run))?.report();
        self.handles.iter().map(report).collect()
    }

    pub fn read<R>(&self, reader: impl FnOnce(&T, &Results) -> R) -> R {
        reader(&self.study, &results(&self.reports()))
    }
}

fn results(reports: &[Option<Rc<Report>>]) -> Vec<Option<&Measures>> {
    (reports.iter())
        .map(|report| Some(report.as_ref()?.measures()))
        .collect()
}
