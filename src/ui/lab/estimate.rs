//! The runs of a miniature that stand in for a batch until its own have finished.

use super::batch::Batch;
use crate::scenario::Scenario;
use crate::study::accuracy;
use crate::ui::{App, Priority, pointer};

/// A world that is estimated to take less than this on one seed needs no estimate.
const QUICK_SECONDS: f64 = 0.5;

/// The miniature that may stand in for a large world, where this metric is read.
pub fn miniature(app: &App, scenario: &Scenario, metric: &str) -> Option<Scenario> {
    let data = app.data();
    let seconds = |scenario: &Scenario| scenario.replica(0).cost_with(&data);
    let small = (seconds(scenario).seconds > QUICK_SECONDS)
        .then(|| accuracy::trusted_miniature(scenario, &data, metric))??;
    (!seconds(&small).is_heavy()).then_some(small)
}

/// A slider moves faster than even a miniature runs. So while one is dragged, an estimate is allowed to finish
/// and is shown, and the next is of wherever the slider has got to by then.
#[derive(Default)]
pub struct StandIn {
    ready: Option<Batch>,
    running: Option<Batch>,
    waiting: Option<Batch>,
    era: u32,
}

impl StandIn {
    /// Asks for these runs in place of any before, or for none.
    pub fn want(&mut self, app: &mut App, batch: Option<Batch>, priority: Priority) {
        let is_same_era = std::mem::replace(&mut self.era, app.era()) == app.era();
        let follows = batch.is_some() && is_same_era && pointer::is_dragging();
        if follows && self.running.as_ref().is_some_and(Batch::is_running) {
            self.waiting = batch;
            return;
        }
        self.running = batch.map(|batch| batch.started(app, priority));
        self.ready.take_if(|_| !follows);
        self.waiting = None;
        self.advance(app, false);
    }

    /// Takes up finished runs. Once the full ones are done, it lets go of all.
    pub fn advance(&mut self, app: &mut App, is_replaced: bool) {
        if is_replaced {
            return self.want(app, None, Priority::Estimate);
        }
        while let Some(done) = self.running.take_if(|running| running.is_done()) {
            self.ready = Some(done);
            self.running = (self.waiting.take()).map(|next| next.started(app, Priority::Estimate));
        }
    }

    pub fn is_wanted(&self) -> bool {
        self.ready.is_some() || self.running.is_some()
    }

    /// The newest finished estimate. One that a slider has left behind stays only while the next is under way.
    pub fn shown(&self, app: &App) -> Option<&Batch> {
        self.ready
            .as_ref()
            .filter(|_| self.running.is_none() || app.may_linger)
    }
}
