//! The runs behind a step's picture of the catalog.

use crate::engine::{Passes, Window};
use crate::error::Result;
use crate::lesson::{Moment, Step};
use crate::scenario::{Cost, Scenario, System};
use crate::study::{Method, Plan};
use crate::ui::lanes::{self, Censuses, Sight, Source};
use crate::ui::plot::PlotView;
use crate::ui::{App, Priority, Runs, Stage};

pub struct CatalogRuns {
    found: Censuses,
    best: Censuses,
}

impl CatalogRuns {
    /// There are none if the step has another plot.
    pub fn start(app: &mut App, step: &Step, scenario: &Scenario) -> Result<Option<Self>> {
        let Some(sketch) = step.catalog() else {
            return Ok(None);
        };
        let found = Runs::plan(|plan: &mut Plan| {
            let mut planned = |system: System| {
                let cells = plan.add(&[vec![(scenario.replica(0), Method::System(system))]])?;
                Ok((system, cells[0][0].jobs[0]))
            };
            sketch.systems.iter().map(|each| planned(each.0)).collect()
        })?;
        let found = found.with_passes(Passes::SHARES.and_census(Window::WHOLE));
        Ok(Some(Self {
            found: found.started(app, Priority::Sweep),
            best: Censuses::of_best(scenario, Window::WHOLE)?.started(app, Priority::Sweep),
        }))
    }

    pub fn cost(&self) -> Cost {
        self.found.cost()
    }

    pub fn render(&self, app: &App, view: &PlotView, step: &Step, is_revealed: bool) {
        let Some(sketch) = step.catalog() else { return };
        let stage = match self.found.is_done() {
            true if self.best.is_done() => Stage::Done,
            true => Stage::Partial,
            false => Stage::Awaited,
        };
        let version = self.found.version() ^ self.best.version().rotate_left(32);
        view.render(app, version << 1 | u64::from(is_revealed), stage, || {
            let mut sight = Sight::of(app);
            sight.domain = 0;
            sight.moment = match sketch.moment {
                Moment::At(time) => Some(sight.nearest(time)),
                Moment::Average => None,
            };
            let source = |&(system, _): &(System, bool)| Source {
                system,
                run: self.found.report(system),
                is_done: self.found.report(system).is_some(),
                best: self.best.report(system),
                pinned: None,
            };
            let shown = sketch.systems.iter().filter(|each| is_revealed || each.1);
            let mut plot = lanes::draw(
                app.scenario(),
                &sight,
                0.0,
                &Vec::from_iter(shown.map(source)),
            );
            plot.reading = format!("{} {}", plot.note, plot.reading).trim().into();
            for (usual, own) in [&mut plot.title, &mut plot.reading]
                .into_iter()
                .zip(sketch.words)
            {
                if !own.is_empty() {
                    *usual = own.into();
                }
            }
            plot
        });
    }
}
