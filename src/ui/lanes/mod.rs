//! The picture of the catalog, with a lane for each system. The Lab and the Lessons both show it.

mod drawing;
pub mod sight;

pub use drawing::{Source, conclusion, draw};
pub use sight::Sight;

use super::Runs;
use crate::engine::Window;
use crate::error::Result;
use crate::scenario::{Scenario, System};
use crate::study::job::Report;
use crate::study::optimum::has_best_placement_at_each_moment;
use std::rc::Rc;

/// Its name in `view.plots`.
pub const NAME: &str = "catalog";

/// Jobs that each give one system's census, with their places in the plan.
pub type Censuses = Runs<Vec<(System, usize)>>;

impl Censuses {
    /// Those of the optimum, for the systems that have one.
    pub fn of_best(scenario: &Scenario, window: Window) -> Result<Self> {
        let mut systems = scenario.systems();
        systems
            .retain(|system| system.has_peer_caches() || system.has_proxy() && !system.has_peers());
        systems.retain(|_| has_best_placement_at_each_moment(scenario));
        Runs::plan(|plan| {
            let planned = |system| (system, plan.add_best_placement(scenario, system, window));
            Ok(systems.into_iter().map(planned).collect())
        })
    }

    /// A system's report, once its job has ended.
    pub fn report(&self, system: System) -> Option<Rc<Report>> {
        let (_, place) = self.study.iter().find(|each| each.0 == system)?;
        self.job(*place).filter(|job| job.done())?.report()
    }
}
