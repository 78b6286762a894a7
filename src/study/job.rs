//! A unit of work that a web worker or a native thread can do.

use crate::data::Data;
use crate::engine::{
    Journal, Leeway, Measures, Outcome, OwnPolicies, Pass, Passes, Shelf, Simulation, Terms,
};
use crate::error::Result;
use crate::scenario::{Key, Scenario, System};
use serde::{Deserialize, Serialize};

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
}

impl Job {
    /// The system that it simulates, if it does.
    fn system(&self) -> Option<System> {
        match self.task {
            Task::Run(system) | Task::Record(system) => Some(system),
            Task::Reference => None,
        }
    }

    /// Whether both simulate the same requests, so that they can share a schedule.
    pub fn has_the_schedule_of(&self, other: &Self, data: &Data) -> bool {
        let terms = |job: &Self| Some(Terms::new(&job.scenario, data, job.system()?));
        terms(self).is_some_and(|own| Some(own) == terms(other))
    }

    /// Whether this job, which ended with that leeway, has found what `other` would.
    pub fn answers(&self, leeway: Leeway, other: &Self) -> bool {
        // A journal quotes the threshold.
        matches!(self.task, Task::Run(_))
            && self.task == other.task
            && self
                .scenario
                .differs_only_in(Key::ProxyThreshold, &other.scenario)
            && leeway.contains(other.scenario.number(Key::ProxyThreshold))
    }
}

/// What a job has found, so far or in the end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Report {
    Run(Outcome),
    Reference(Measures),
    Record(Outcome, Journal),
}

impl Report {
    pub fn measures(&self) -> &Measures {
        match self {
            Self::Run(outcome) | Self::Record(outcome, _) => &outcome.measures,
            Self::Reference(measures) => measures,
        }
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        match self {
            Self::Run(outcome) | Self::Record(outcome, _) => Some(outcome),
            Self::Reference(_) => None,
        }
    }
}

/// A job under way.
pub enum Running {
    Simulation(Simulation),
    Reference(Measures),
}

impl Running {
    /// A run makes these passes, and shares its schedule through the shelf if there is one.
    pub fn start(job: &Job, data: &Data, passes: Passes, shelf: Option<&Shelf>) -> Result<Self> {
        let Some(system) = job.system() else {
            return super::reference::reference(&job.scenario, data).map(Self::Reference);
        };
        let passes = match job.task {
            Task::Record(_) => passes.and(Pass::Journal),
            _ => passes,
        };
        let policies = (system, OwnPolicies::default());
        Simulation::new(&job.scenario, data, policies, passes, shelf).map(Self::Simulation)
    }

    /// Takes about this many steps, and says whether the job is done.
    pub fn advance(&mut self, steps: u32) -> bool {
        match self {
            Self::Simulation(simulation) => simulation.advance(steps),
            Self::Reference(_) => true,
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        match self {
            Self::Simulation(simulation) => simulation.progress(),
            Self::Reference(_) => 1.0,
        }
    }

    pub fn leeway(&self) -> Option<Leeway> {
        match self {
            Self::Simulation(simulation) => simulation.leeway(),
            Self::Reference(_) => None,
        }
    }

    pub fn report(&self) -> Report {
        match self {
            Self::Simulation(simulation) => match simulation.journal() {
                Some(journal) => Report::Record(simulation.outcome(), journal.clone()),
                None => Report::Run(simulation.outcome()),
            },
            Self::Reference(measures) => Report::Reference(measures.clone()),
        }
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
                    if job.answers(*leeway, other) {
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
    fn a_run_answers_for_no_other_world_and_no_journal() {
        let (low, high) = (job("proxy.threshold=1"), job("proxy.threshold=2"));
        assert!(low.answers(Leeway::ANY, &high));
        assert!(!low.answers(Leeway::ANY, &job("proxy.threshold=2&seed=7")));
        let [low, high] = [low, high].map(|job| Job {
            task: Task::Record(job.scenario.systems()[0]),
            ..job
        });
        assert!(!low.answers(Leeway::ANY, &high));
    }
}
