//! A unit of work that a web worker or a native thread can do.

use crate::data::Data;
use crate::engine::{Journal, Measures, Outcome, Simulation};
use crate::error::Result;
use crate::scenario::{Scenario, System};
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
    pub fn start(job: &Job, data: &Data) -> Result<Self> {
        Ok(match job.task {
            Task::Run(system) => Self::Simulation(Simulation::new(&job.scenario, data, system)?),
            Task::Record(system) => {
                Self::Simulation(Simulation::watched(&job.scenario, data, system)?)
            }
            Task::Reference => Self::Reference(super::reference::reference(&job.scenario, data)?),
        })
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
