//! A unit of work that a web worker or a native thread can do.

use super::best_placement::BestPlacement;
use crate::data::Data;
use crate::engine::{
    Census, Journal, Leeway, Measures, Outcome, OwnPolicies, Pass, Passes, Terms, Window,
};
use crate::error::Result;
use crate::miniature::{Shelves, Simulation};
use crate::scenario::{Key, Scenario, System};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One task on one seed: a job ignores `systems` and `run.replications`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub scenario: Scenario,
    pub task: Task,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Task {
    Run(System),
    /// What theory says of the scenario.
    Reference,
    /// A run with its journal.
    Record(System),
    /// A run that makes just these passes, which may take a census.
    RunWith(System, Passes),
    /// The census of the optimum.
    BestPlacement(Window),
}

impl Job {
    /// The system that it simulates, if it does.
    pub fn system(&self) -> Option<System> {
        match self.task {
            Task::Run(system) | Task::Record(system) | Task::RunWith(system, _) => Some(system),
            Task::Reference | Task::BestPlacement(_) => None,
        }
    }

    /// Whether both simulate the same requests, so that they can share a schedule.
    pub fn has_the_schedule_of(&self, other: &Self, data: &Data) -> bool {
        let terms = |job: &Self| Some(Terms::new(&job.scenario, data, job.system()?));
        terms(self).is_some_and(|own| Some(own) == terms(other))
    }

    /// Whether its task gives all that the other's does.
    fn does_the_task_of(&self, other: &Self) -> bool {
        let passes = |job: &Self| match job.task {
            Task::Run(_) => Some(Passes::MEASURES),
            Task::RunWith(_, passes) => Some(passes),
            // A journal quotes the threshold.
            _ => None,
        };
        self.system() == other.system()
            && (passes(self).zip(passes(other))).is_some_and(|(own, wanted)| own.include(wanted))
    }

    pub fn takes_census(&self) -> bool {
        matches!(self.task, Task::RunWith(_, passes) if passes.census.is_some())
    }

    /// Whether this job is sure to find what `other` would.
    pub fn covers(&self, other: &Self) -> bool {
        self.does_the_task_of(other) && self.scenario == other.scenario
    }

    /// Whether this job, which ended with that leeway, has found what `other` would.
    pub fn answers(&self, leeway: Option<Leeway>, other: &Self) -> bool {
        let threshold = other.scenario.number(Key::ProxyThreshold);
        self.covers(other)
            || self.does_the_task_of(other)
                && leeway.is_some_and(|leeway| leeway.contains(threshold))
                && (self.scenario).differs_only_in(Key::ProxyThreshold, &other.scenario)
    }
}

/// What a job has found, so far or in the end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Report {
    Run(Outcome),
    Reference(Measures),
    Record(Outcome, Journal),
    /// Until the run is over, the census has only its latest moment.
    Census(Outcome, Census),
    /// It is empty until it is complete.
    BestPlacement(Census),
}

impl Report {
    pub fn measures(&self) -> &Measures {
        static NONE: Measures = Measures {
            metrics: BTreeMap::new(),
            curves: BTreeMap::new(),
        };
        match self {
            Self::Reference(measures) => measures,
            _ => self.outcome().map_or(&NONE, |outcome| &outcome.measures),
        }
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        match self {
            Self::Run(outcome) | Self::Record(outcome, _) | Self::Census(outcome, _) => {
                Some(outcome)
            }
            Self::Reference(_) | Self::BestPlacement(_) => None,
        }
    }

    pub fn census(&self) -> Option<&Census> {
        match self {
            Self::Census(_, census) | Self::BestPlacement(census) => Some(census),
            _ => None,
        }
    }
}

/// A job under way.
pub enum Running {
    Simulation(Simulation),
    Reference(Measures),
    BestPlacement(Box<BestPlacement>),
}

impl Running {
    /// Unless its task names others, a run makes these passes. It shares its schedule through the shelves if there are any.
    pub fn start(
        job: &Job,
        data: &Data,
        passes: Passes,
        shelves: Option<&Shelves>,
    ) -> Result<Self> {
        let scenario = &job.scenario;
        let (system, passes) = match job.task {
            Task::Run(system) => (system, passes),
            Task::Record(system) => (system, passes.and(Pass::Journal)),
            Task::RunWith(system, own) => (system, own),
            Task::Reference => {
                return super::reference::reference(scenario, data).map(Self::Reference);
            }
            Task::BestPlacement(window) => {
                let best = BestPlacement::new(scenario, data, window)?;
                return Ok(Self::BestPlacement(Box::new(best)));
            }
        };
        let policies = (system, OwnPolicies::default());
        Simulation::new(scenario, data, policies, passes, shelves).map(Self::Simulation)
    }

    /// Takes about this many steps, and says whether the job is done.
    pub fn advance(&mut self, steps: u32) -> bool {
        match self {
            Self::Simulation(simulation) => simulation.advance(steps),
            Self::Reference(_) => true,
            // Placing a video takes about a step.
            Self::BestPlacement(best) => (0..=steps / best.census.videos).any(|_| best.advance()),
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        match self {
            Self::Simulation(simulation) => simulation.progress(),
            Self::Reference(_) => 1.0,
            Self::BestPlacement(best) => best.progress(),
        }
    }

    pub fn leeway(&self) -> Option<Leeway> {
        match self {
            Self::Simulation(simulation) => simulation.leeway(),
            _ => None,
        }
    }

    pub fn report(&self) -> Report {
        match self {
            Self::Simulation(run) => match (run.journal(), run.census()) {
                (Some(journal), _) => Report::Record(run.outcome(), journal.clone()),
                (_, Some(census)) => Report::Census(run.outcome(), census),
                (None, None) => Report::Run(run.outcome()),
            },
            Self::Reference(measures) => Report::Reference(measures.clone()),
            Self::BestPlacement(best) => Report::BestPlacement(match best.progress() {
                1.0 => best.census.clone(),
                _ => Census::default(),
            }),
        }
    }
}

#[cfg(test)]
impl Job {
    /// Runs it to its end.
    pub(crate) fn finish(&self, data: &Data, passes: Passes) -> Report {
        let mut running = Running::start(self, data, passes, None).unwrap();
        while !running.advance(u32::MAX) {}
        running.report()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job(settings: &str) -> Job {
        let world = "preset=popcap&peers.count=30&catalog.videos=300&proxy.cache=30&run.rounds=90";
        let scenario: Scenario = format!("#{world}&{settings}").parse().unwrap();
        let task = Task::Run(scenario.systems()[0]);
        Job { scenario, task }
    }

    fn finished(job: &Job) -> (Report, Leeway) {
        let mut running = Running::start(job, &Data::default(), Passes::MEASURES, None).unwrap();
        while !running.advance(u32::MAX) {}
        (running.report(), running.leeway().unwrap())
    }

    #[test]
    fn a_run_answers_for_other_thresholds_only_where_they_give_the_same_report() {
        let (mut answered, mut equal, mut unequal) = (0, 0, 0);
        for seed in 0..24 {
            let more = ["seed", "proxy.outage=0.3&seed", "proxy.cache=300&seed"][seed % 3];
            let world = format!("update.period={}&{more}={seed}", 2 + seed % 7);
            let jobs = [0.0, 0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0, 2.0, 1000.0]
                .map(|threshold| job(&format!("{world}&proxy.threshold={threshold}")));
            let results = jobs.each_ref().map(finished);
            for (job, (report, leeway)) in jobs.iter().zip(&results) {
                for (other, (its_report, _)) in jobs.iter().zip(&results).filter(|o| o.0 != job) {
                    if job.answers(Some(*leeway), other) {
                        assert_eq!(report, its_report, "{}", other.scenario.link());
                        answered += 1;
                    }
                    *[&mut unequal, &mut equal][usize::from(report == its_report)] += 1;
                }
            }
        }
        assert!(
            unequal > 500 && 2 * answered > equal,
            "{answered} {equal} {unequal}"
        );
    }

    #[test]
    fn a_run_covers_another_only_if_it_makes_all_of_its_passes() {
        let whole = job("seed=1");
        let with = |passes| Job {
            task: Task::RunWith(whole.scenario.systems()[0], passes),
            ..whole.clone()
        };
        let census = |domain| {
            with(Passes::SHARES.and_census(Window {
                domain,
                ..Window::WHOLE
            }))
        };
        let lean = with(Passes::SHARES);
        assert!(whole.covers(&lean) && census(0).covers(&lean) && census(0).covers(&census(0)));
        assert!(!lean.covers(&whole) && !whole.covers(&census(0)) && !census(0).covers(&census(1)));
        assert!(!job("seed=2").covers(&lean));
    }

    #[test]
    fn a_run_answers_for_no_other_world_and_no_journal() {
        let (low, high) = (job("proxy.threshold=1"), job("proxy.threshold=2"));
        assert!(low.answers(Some(Leeway::ANY), &high));
        assert!(!low.answers(Some(Leeway::ANY), &job("proxy.threshold=2&seed=7")));
        let [low, high] = [low, high].map(|job| Job {
            task: Task::Record(job.scenario.systems()[0]),
            ..job
        });
        assert!(!low.answers(Some(Leeway::ANY), &high));
    }
}
