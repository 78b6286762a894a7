//! The user's sweep once it has two parameters: the map's runs, round by round, and a click on a cell.

use crate::chart::Plot;
use crate::error::Result;
use crate::scenario::{Cost, Key};
use crate::study::map::{Map, Request};
use crate::ui::lab::batch::RUNS;
use crate::ui::{App, Priority, Runs, Stage};

/// A map that is estimated to take longer than this waits for a click.
const UNASKED_SECONDS: f64 = 120.0;

pub struct MapRuns {
    runs: Runs<Map>,
    pub cost: Cost,
    /// Whether another round follows the runs at hand.
    has_more: bool,
}

fn planned(mut map: Map) -> Result<Runs<Map>> {
    let passes = map.passes();
    Ok(Runs::plan(|plan| map.plan(plan).map(|()| map))?.with_passes(passes))
}

impl MapRuns {
    /// The map at hand goes on if it is the one asked for, as it is while the slider of one of its axes moves.
    pub fn start(app: &mut App, request: Request, earlier: Option<Self>) -> Result<Self> {
        let mut this = match earlier {
            Some(earlier) if *earlier.runs.study.request == request => earlier,
            _ => {
                let map = Map::new(request, &app.data(), RUNS)?;
                Self {
                    cost: map.cost(&app.data()),
                    runs: planned(map)?,
                    has_more: true,
                }
            }
        };
        if this.runs.is_wanted() || this.cost.seconds <= UNASKED_SECONDS {
            this.run(app);
        }
        Ok(this)
    }

    pub fn run(&mut self, app: &mut App) {
        self.runs.start(app, Priority::Sweep);
        self.advance(app);
    }

    pub fn is_waiting(&self) -> bool {
        !self.runs.is_wanted()
    }

    /// Starts the next round once this one has finished.
    pub fn advance(&mut self, app: &mut App) {
        while self.has_more && self.runs.is_done() {
            match self
                .runs
                .read(Map::next)
                .and_then(|next| planned(next).ok())
            {
                Some(next) => self.runs = next.started(app, Priority::Sweep),
                None => self.has_more = false,
            }
        }
    }

    pub fn error(&self) -> Option<String> {
        self.runs.error()
    }

    pub fn version(&self) -> u64 {
        self.runs.version()
    }

    pub fn stage(&self) -> Stage {
        self.runs.stage()
    }

    /// The cell that the Lab's own scenario is in.
    pub fn here(&self, app: &App) -> Option<usize> {
        self.runs.study.request.cell_of(app.scenario())
    }

    pub fn plot(&self, app: &App) -> Plot {
        let mut plot = self.runs.read(Map::plot);
        plot.tiles
            .iter_mut()
            .for_each(|tiles| tiles.here = self.here(app));
        plot
    }
}

/// Gives the Lab's scenario the values of a cell, at full size.
pub fn open_cell(app: &mut App, request: &Request, cell: usize) {
    let (Ok(there), mut scenario) = (request.scenario_at(cell), app.scenario().clone()) else {
        return;
    };
    for key in request.axes.iter().map(|axis| axis.key) {
        scenario
            .set(key.param().key, &there.text(key))
            .expect("one of the map's values");
    }
    scenario.reset(Key::RunScale);
    // The map may have spared the user a heavy run, which must not start unannounced.
    app.unapproved[app.document.place as usize] = true;
    app.set_scenario(scenario);
}
