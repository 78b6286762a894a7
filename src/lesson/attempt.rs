//! Whether a student's settings meet a task. The page and the teacher's marking ask in the same way.

use super::trial::{Slot, plan_values};
use super::{Numbers, Settings, Step};
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::{Plan, Results};

/// Settings whose runs have been planned.
pub struct Attempt(Vec<Slot>);

impl Attempt {
    pub fn plan(step: &Step, settings: &Settings, plan: &mut Plan) -> Result<Self> {
        let scenario = step.with(settings)?;
        Self::vet(step, &scenario)?;
        plan_values(step, &scenario, plan).map(Self)
    }

    /// Refuses settings that cannot be run, or that would hold up the marking of a whole class.
    pub fn vet(step: &Step, scenario: &Scenario) -> Result<()> {
        if scenario.applies(Key::CatalogFile) || scenario.is_trace() {
            refuse!("The settings ask for a data file, so they were not run.");
        }
        let mut alone = Plan::default();
        plan_values(step, scenario, &mut alone)?;
        if alone.cost().is_heavy() {
            refuse!("The settings ask for a very heavy simulation, so they were not run.");
        }
        Ok(())
    }

    pub fn is_met(&self, step: &Step, results: &Results) -> bool {
        step.task.is_met(&Numbers::read(&self.0, results).values)
    }
}
