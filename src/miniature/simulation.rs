//! A run at the size that its scenario asks for.

use super::model::Model;
use crate::data::Data;
use crate::engine::{
    self, Census, Journal, Leeway, Outcome, OwnPolicies, Pass, Passes, Shelf, Terms, Window,
};
use crate::error::Result;
use crate::scenario::{Scenario, System};
use std::sync::{Arc, Mutex, PoisonError};

/// One system on one scenario's seed. Make one with [`Scenario::simulation`].
///
/// [`finish`](Self::finish) runs it to its end, and [`advance`](Self::advance) a few steps at a
/// time. However it is sliced, the result is the same.
pub struct Simulation {
    run: engine::Simulation,
    /// There is none at full size.
    model: Option<Arc<Model>>,
    /// What the census is to cover, in ranks at full size.
    window: Option<Window>,
}

/// What runs on the same requests can share. Miniatures have a schedule of their own, so that they and
/// full runs can take turns without either losing its own.
pub struct Shelves {
    full: Shelf,
    small: Shelf,
    model: Mutex<Option<(Original, Arc<Model>)>>,
}

/// All that a model is made from.
type Original = (Terms, bool);

impl Shelves {
    /// Empty ones, with room for a schedule of this many bytes.
    pub fn new(bytes: f64) -> Self {
        Self {
            full: Shelf::new(bytes),
            small: Shelf::new(bytes / 4.0),
            model: Mutex::new(None),
        }
    }

    fn model(&self, scenario: &Scenario, data: &Data, system: System) -> Result<Arc<Model>> {
        let terms = Terms::new(scenario, data, system).only_requests();
        let original = (terms, scenario.merges_videos());
        let mut latest = self.model.lock().unwrap_or_else(PoisonError::into_inner);
        let model = match latest.take().filter(|kept| kept.0 == original) {
            Some((_, model)) => model,
            None => Arc::new(Model::new(scenario, data)?),
        };
        *latest = Some((original, Arc::clone(&model)));
        Ok(model)
    }
}

impl Simulation {
    /// A simulation in which `own` policies replace those of `system`, and that makes these passes.
    pub(crate) fn new(
        scenario: &Scenario,
        data: &Data,
        (system, own): (System, OwnPolicies),
        passes: Passes,
        shelves: Option<&Shelves>,
    ) -> Result<Self> {
        let window = passes.census;
        if !scenario.is_miniature() {
            let shelf = shelves.map(|shelves| &shelves.full);
            let run = engine::Simulation::new(scenario, data, (system, own), passes, shelf)?;
            return Ok(Self {
                run,
                model: None,
                window,
            });
        }
        scenario.check_system(own.replacing(system))?;
        let model = match shelves {
            Some(shelves) => shelves.model(scenario, data, system)?,
            None => Arc::new(Model::new(scenario, data)?),
        };
        // Routes are shorter in a small network, so its messages say nothing of a large one's.
        let mut passes = passes.without(Pass::Messages);
        passes.census = window.map(|Window { domain, .. }| Window {
            domain,
            ..Window::WHOLE
        });
        let (small, shelf) = (
            model.scenario(scenario),
            shelves.map(|shelves| &shelves.small),
        );
        Ok(Self {
            run: engine::Simulation::new(&small, &model.data, (system, own), passes, shelf)?,
            model: Some(model),
            window,
        })
    }

    /// Takes about this many steps, and says whether the run is over. A step is one request, one
    /// further segment of a request, a peer's coming or going, or a timer.
    pub fn advance(&mut self, steps: u32) -> bool {
        self.run.advance(steps)
    }

    /// Runs to the end, and returns the result.
    pub fn finish(mut self) -> Outcome {
        while !self.advance(u32::MAX) {}
        self.outcome()
    }

    /// How much of the work is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.run.progress()
    }

    /// The result so far. While the warm-up lasts, it describes the warm-up. With `run.scale`, it is an
    /// estimate of the result at full size.
    ///
    /// A system that knows the future, or sizes its caches by demand, first reads all the requests.
    /// Until that is over, the result is empty and has no metrics.
    pub fn outcome(&self) -> Outcome {
        match &self.model {
            Some(model) => model.outcome(self.run.outcome()),
            None => self.run.outcome(),
        }
    }

    pub(crate) fn leeway(&self) -> Option<Leeway> {
        self.run.leeway()
    }

    /// Until the run is over, it has only its latest moment.
    pub(crate) fn census(&self) -> Option<Census> {
        let census = self.run.census()?;
        let census = match self.run.is_over() {
            true => census.clone(),
            false => census.latest(),
        };
        Some(match self.model.as_ref().zip(self.window) {
            Some((model, window)) => model.census(&census, window),
            None => census,
        })
    }

    pub(crate) fn journal(&self) -> Option<&Journal> {
        self.run.journal()
    }
}
