//! The grid of plots, and the sweeps that some of them need.

use super::batch::{self, Batch};
use super::catalog::Catalog;
use super::charts::Chart;
use super::cost::{self, CostCard};
use super::drawings;
use super::estimate::{self, StandIn};
use super::feed::Feed;
use super::panel;
use crate::chart::Plot;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::ui::lanes::{self, sight};
use crate::ui::plot::PlotView;
use crate::ui::{App, Priority, dom, pointer, words};
use web_sys::Element;

/// A sweep estimated to take longer than this waits for a click.
const UNASKED_SECONDS: f64 = 40.0;
/// With more systems than this, the scores leave no room for a plot under them.
const MOST_SYSTEMS_ABOVE_A_PLOT: usize = 3;

pub struct Plots {
    grid: Element,
    cards: Vec<Card>,
    sweeps: Vec<(Feed, Result<Batch>)>,
    /// For each feed that has an estimate.
    estimates: [(Feed, StandIn); 2],
    /// Those of the sweep of thresholds so far, apart from the user's own.
    thresholds: Vec<f64>,
    /// The scenario whose long sweeps the user has asked for.
    asked_for: Option<Scenario>,
    pub catalog: Catalog,
}

struct Card {
    chart: &'static Chart,
    element: Element,
    view: PlotView,
    cost: Option<CostCard>,
}

impl Plots {
    pub fn new(grid: Element) -> Self {
        Self {
            grid,
            cards: Vec::new(),
            sweeps: Vec::new(),
            estimates: [Feed::Thresholds, Feed::CacheSizes].map(|feed| (feed, StandIn::default())),
            thresholds: Vec::new(),
            asked_for: None,
            catalog: Catalog::default(),
        }
    }

    pub fn charts(&self) -> impl Iterator<Item = &'static Chart> {
        self.cards.iter().map(|card| card.chart)
    }

    /// Plans the sweeps that `charts` need, and submits those that need no click.
    pub fn refresh(&mut self, app: &mut App, charts: &[&'static Chart]) {
        let has_catalog = charts.iter().any(|chart| chart.name == lanes::NAME);
        self.catalog.refresh(app, has_catalog);
        let is_asked_for = self.asked_for.as_ref() == Some(app.scenario());
        let needed = |feed: &Feed| {
            charts
                .iter()
                .any(|c| c.feed == *feed || c.companion() == Some(*feed))
        };
        let is_heavy = app.scenario().cost_with(&app.data()).is_heavy();
        for (feed, stand_in) in &mut self.estimates {
            let metric = feed.estimated_by().filter(|_| needed(feed));
            let small =
                metric.and_then(|metric| estimate::miniature(app, &app.runnable().ok()?, metric));
            let batch =
                small.and_then(|small| Batch::standing_in(&small, |small| feed.plan(&small)));
            let batch = batch.filter(|batch| batch.cost_in(app).seconds <= UNASKED_SECONDS);
            // An estimate goes before its sweep. It goes before the main runs too while a slider is
            // dragged, or if they are heavy and it is not, so that it need not wait for their click.
            let is_light = |batch: &Batch| !batch.cost_in(app).is_heavy();
            let leads = pointer::is_dragging() || is_heavy && batch.as_ref().is_some_and(is_light);
            let priority = if leads {
                Priority::Estimate
            } else {
                Priority::Sweep
            };
            stand_in.want(app, batch, priority);
        }
        let start = |feed: Feed| {
            let batch = app
                .runnable()
                .and_then(|scenario| feed.plan(&scenario))
                .map(|batch| {
                    let is_light = batch.cost_in(app).seconds <= UNASKED_SECONDS;
                    if is_light || is_asked_for {
                        batch.started(app, Priority::Sweep)
                    } else {
                        batch
                    }
                });
            (feed, batch)
        };
        let feeds = [Feed::Ideal, Feed::Thresholds, Feed::CacheSizes].into_iter();
        let sweeps = feeds.filter(needed).map(start).collect();
        // The old sweeps go last, so that the jobs which are still wanted run on.
        let _old = std::mem::replace(&mut self.sweeps, sweeps);
        self.thresholds = cost::COARSE.into();
        self.refine(app);
        self.arrange(charts, app.scenario().systems().len());
    }

    /// Takes up the results so far: adds thresholds around the cheapest one, and replaces estimates.
    pub fn refine(&mut self, app: &mut App) {
        for (feed, stand_in) in &mut self.estimates {
            let sweep = self.sweeps.iter().find(|sweep| sweep.0 == *feed);
            let full = batch::planned(sweep.map(|sweep| &sweep.1));
            stand_in.advance(
                app,
                full.is_none_or(|full| full.is_done() || full.error().is_some()),
            );
        }
        let is_of_thresholds = |sweep: &&mut (Feed, _)| sweep.0 == Feed::Thresholds;
        while let Some((_, Ok(batch))) = self.sweeps.iter_mut().find(is_of_thresholds) {
            let next = batch.found(|found| cost::next_thresholds(found, &self.thresholds));
            let all = [&self.thresholds[..], &next].concat();
            let finer = (!next.is_empty()).then(|| cost::sweep(batch.scenario(), &all));
            let Some(Ok(finer)) = finer else { break };
            (*batch, self.thresholds) = (finer.started(app, Priority::Sweep), all);
        }
    }

    pub fn run_long_sweeps(&mut self, app: &mut App) {
        self.asked_for = Some(app.scenario().clone());
        app.touch();
    }

    pub fn cancel(&mut self, app: &mut App) {
        self.sweeps.clear();
        self.refine(app);
        self.catalog.refresh(app, false);
    }

    /// The first plot leads, beside the scores. The next stands under those if there is room.
    fn arrange(&mut self, charts: &[&'static Chart], systems: usize) {
        let names: Vec<_> = charts.iter().map(|chart| chart.name).collect();
        if dom::renew(&self.grid, &names.join(" ")) {
            self.cards = charts.iter().map(|c| Card::new(&self.grid, c)).collect();
        }
        let mut beside = 0;
        for (index, card) in self.cards.iter().enumerate() {
            let is_catalog = card.chart.name == lanes::NAME;
            let most = if is_catalog {
                1
            } else {
                MOST_SYSTEMS_ABOVE_A_PLOT
            };
            let slot = match index {
                0 => "lead",
                1 if systems <= most => "side",
                _ if is_catalog => "wide",
                _ => "below",
            };
            beside += usize::from(slot == "below");
            dom::set_attr(&card.element, "data-slot", slot);
            dom::set_style(&card.element, "--systems", &systems.to_string());
        }
        // The picture of flows comes last, and fills the row if it would be alone there.
        dom::set_flag(&self.grid, "data-even", beside.is_multiple_of(2));
    }

    pub fn render(&self, app: &App, main: Option<&Batch>, pinned: Option<&Batch>) {
        let pinned = pinned.filter(|pinned| pinned.is_done());
        for card in &self.cards {
            let chart = card.chart;
            let fed_by = |feed| {
                self.sweeps
                    .iter()
                    .find(|sweep| sweep.0 == feed)
                    .map(|sweep| &sweep.1)
            };
            let (sweep, companion) = (fed_by(chart.feed), chart.companion().and_then(fed_by));
            let ideal = batch::planned(companion);
            let estimate = self.estimates.iter().find(|each| each.0 == chart.feed);
            let estimate = estimate.and_then(|each| each.1.shown(app));
            let batch = estimate.or(sweep.map_or(main, |sweep| sweep.as_ref().ok()));
            let pinned = pinned
                .filter(|pinned| chart.feed == Feed::Main && (chart.applies)(pinned.scenario()));
            match batch {
                Some(main) if chart.name == lanes::NAME => {
                    self.catalog
                        .render(app, &card.element, &card.view, main, pinned);
                }
                Some(batch) => {
                    let versions =
                        [Some(batch), pinned, ideal].map(|batch| batch.map_or(0, Batch::version));
                    let version = versions
                        .into_iter()
                        .fold(0, |all: u64, each| all.rotate_left(21) ^ each);
                    card.view.render(app, version, batch.stage(), || {
                        draw(chart, batch, pinned, ideal).expect("only the catalog has no drawing")
                    });
                }
                None => card.view.hide(),
            }
            dom::show(&card.element, batch.is_some() || main.is_some());
            // A fault of the scenario itself is shown once, above the scores.
            card.show_state(
                app,
                sweep
                    .or(companion)
                    .filter(|_| main.is_some_and(|main| main.error().is_none())),
            );
            if let Some(cost) = &card.cost {
                let listed = panel::listed_keys(app).filter(|_| app.document.is_embedded);
                cost.render(app, &card.element, batch, listed.as_deref());
            }
        }
    }
}

fn draw(
    chart: &Chart,
    batch: &Batch,
    pinned: Option<&Batch>,
    ideal: Option<&Batch>,
) -> Option<Plot> {
    let mut plot = chart.draw(batch)?;
    plot.rules
        .extend(ideal.and_then(|ideal| ideal.found(drawings::ideal)));
    if let Some(pinned) = pinned {
        let (mut earlier, systems) = (chart.draw(pinned)?, pinned.scenario().systems());
        earlier
            .series
            .retain(|series| systems.iter().any(|s| s.to_string() == series.name));
        plot.pin(&earlier);
        plot.mark_as_estimate(if earlier.is_estimate {
            "The pinned run is a miniature's."
        } else {
            ""
        });
    }
    Some(plot)
}

impl Card {
    fn new(grid: &Element, chart: &'static Chart) -> Self {
        let element = dom::add(grid, "div", "card");
        dom::set_attr(&element, "data-slide", chart.name);
        let view = PlotView::new(&element, chart.name);
        dom::append(&element, &dom::stamp(&dom::root(), "#lab-state"));
        match chart.name {
            lanes::NAME => {
                view.add_controls(&dom::stamp(&dom::root(), "#lab-scrubber"));
                view.on_pick(sight::pick_video, "picks a video");
                dom::add(&element, "p", "conclusion");
            }
            cost::NAME => view.on_pick(cost::pick_threshold, "sets the threshold"),
            _ => {}
        }
        Self {
            cost: (chart.name == cost::NAME).then(|| CostCard::new(&element)),
            chart,
            element,
            view,
        }
    }

    fn show_state(&self, app: &App, sweep: Option<&Result<Batch>>) {
        dom::say(&dom::find(&self.element, ".bad"), &batch::fault(sweep));
        let waiting = batch::planned(sweep).filter(|batch| !batch.is_wanted());
        let time = waiting.map(|batch| words::span(batch.cost_in(app).seconds));
        let label = time.map(|time| format!("Run this plot (about {time} of processor time)"));
        dom::say(
            &dom::find(&self.element, ".lab-state .primary"),
            &label.unwrap_or_default(),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_draws_all_its_plots_without_a_click() {
        for preset in crate::scenario::PRESETS {
            let scenario = Scenario::preset(preset.name).unwrap();
            assert!(!scenario.cost().is_heavy(), "{}", preset.name);
            for chart in super::super::charts::offered(&scenario) {
                for feed in chart.companion().into_iter().chain([chart.feed]) {
                    let seconds = feed.plan(&scenario).unwrap().cost().seconds;
                    assert!(seconds <= UNASKED_SECONDS, "{}: {feed:?}", preset.name);
                }
            }
        }
    }
}
