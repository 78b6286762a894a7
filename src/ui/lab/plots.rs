//! The grid of plots, and the sweeps that some of them need.

use super::batch::{self, Batch};
use super::charts::Chart;
use super::drawings;
use super::feed::Feed;
use super::thresholds::TradeOff;
use crate::chart::Plot;
use crate::error::Result;
use crate::scenario::{Key, Scenario};
use crate::ui::control::Control;
use crate::ui::plot::PlotView;
use crate::ui::{App, Priority, dom, words};
use web_sys::Element;

/// A sweep estimated to take longer than this waits for a click.
const UNASKED_SECONDS: f64 = 40.0;

pub struct Plots {
    grid: Element,
    cards: Vec<Card>,
    sweeps: Vec<(Feed, Result<Batch>)>,
    /// The scenario whose long sweeps the user has asked for.
    asked_for: Option<Scenario>,
}

struct Card {
    chart: &'static Chart,
    element: Element,
    view: PlotView,
    /// Under the plot of cost, the control of the price ratio.
    price: Option<Control>,
}

impl Plots {
    pub fn new(grid: Element) -> Self {
        Self {
            grid,
            cards: Vec::new(),
            sweeps: Vec::new(),
            asked_for: None,
        }
    }

    pub fn charts(&self) -> impl Iterator<Item = &'static Chart> {
        self.cards.iter().map(|card| card.chart)
    }

    /// Plans the sweeps that `charts` need, and submits those that need no click.
    pub fn refresh(&mut self, app: &mut App, charts: Vec<&'static Chart>) {
        let is_asked_for = self.asked_for.as_ref() == Some(app.scenario());
        let needed = |feed: &Feed| {
            charts
                .iter()
                .any(|c| c.feed == *feed || c.companion() == Some(*feed))
        };
        let start = |feed: Feed| {
            let batch = app
                .runnable()
                .and_then(|scenario| feed.plan(&scenario))
                .map(|batch| {
                    let is_light = batch.cost().seconds <= UNASKED_SECONDS;
                    if is_light || is_asked_for {
                        batch.started(app, Priority::Sweep)
                    } else {
                        batch
                    }
                });
            (feed, batch)
        };
        self.sweeps = [Feed::Ideal, Feed::Thresholds, Feed::CacheSizes]
            .into_iter()
            .filter(needed)
            .map(start)
            .collect();
        self.arrange(&charts);
    }

    pub fn run_long_sweeps(&mut self, app: &mut App) {
        self.asked_for = Some(app.scenario().clone());
        app.touch();
    }

    pub fn cancel(&mut self) {
        self.sweeps.clear();
    }

    fn arrange(&mut self, charts: &[&'static Chart]) {
        let names: Vec<_> = charts.iter().map(|chart| chart.name).collect();
        if !dom::renew(&self.grid, &names.join(" ")) {
            return;
        }
        self.cards = charts.iter().map(|c| Card::new(&self.grid, c)).collect();
        // The grid has two columns, so with an odd number of plots one takes a whole row. Plots
        // that come from a sweep belong side by side, so it is never one of those.
        let may_be_wide = |&index: &usize| index % 2 == 0 && charts[index].feed == Feed::Main;
        let wide = (0..self.cards.len())
            .rfind(may_be_wide)
            .filter(|_| self.cards.len() % 2 == 1);
        for (index, card) in self.cards.iter().enumerate() {
            dom::set_class(&card.element, "wide", wide == Some(index));
        }
    }

    pub fn render(&self, app: &App, main: Option<&Batch>, pinned: Option<&Batch>) {
        dom::show(&self.grid, !self.cards.is_empty());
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
            let batch = sweep.map_or(main, |sweep| sweep.as_ref().ok());
            let pinned = pinned
                .filter(|pinned| chart.feed == Feed::Main && (chart.applies)(pinned.scenario()));
            if let Some(batch) = batch {
                let versions =
                    [Some(batch), pinned, ideal].map(|batch| batch.map_or(0, Batch::version));
                let version = versions
                    .into_iter()
                    .fold(0, |all: u64, each| all.rotate_left(21) ^ each);
                card.view.render(app, version, batch.stage(), || {
                    draw(chart, batch, pinned, ideal)
                });
            } else {
                card.view.hide();
            }
            dom::show(&card.element, batch.is_some() || main.is_some());
            // A fault of the scenario itself is shown once, above the scores.
            card.show_state(
                sweep
                    .or(companion)
                    .filter(|_| main.is_some_and(|main| main.error().is_none())),
            );
            card.show_price(app, batch);
        }
    }
}

fn draw(chart: &Chart, batch: &Batch, pinned: Option<&Batch>, ideal: Option<&Batch>) -> Plot {
    let mut plot = chart.draw(batch);
    plot.rules
        .extend(ideal.and_then(|ideal| ideal.found(drawings::ideal)));
    if let Some(pinned) = pinned {
        let (mut earlier, systems) = (chart.draw(pinned), pinned.scenario().systems());
        earlier
            .series
            .retain(|series| systems.iter().any(|s| s.to_string() == series.name));
        plot.pin(&earlier);
    }
    plot
}

impl Card {
    fn new(grid: &Element, chart: &'static Chart) -> Self {
        let element = dom::add(grid, "div", "card");
        dom::set_attr(&element, "data-slide", chart.name);
        let view = PlotView::new(&element, chart.name);
        dom::append(&element, &dom::stamp(&dom::root(), "#lab-state"));
        let price = (chart.name == "cost").then(|| {
            dom::append(&element, &dom::stamp(&dom::root(), "#lab-trade-off"));
            Control::new(&element, Key::CostRatio)
        });
        Self {
            chart,
            element,
            view,
            price,
        }
    }

    fn show_state(&self, sweep: Option<&Result<Batch>>) {
        dom::say(&dom::find(&self.element, ".bad"), &batch::fault(sweep));
        let waiting = batch::planned(sweep).filter(|batch| !batch.is_wanted());
        let time = waiting.map(|batch| words::span(batch.cost().seconds));
        let label = time.map(|time| format!("Run this plot (about {time} of processor time)"));
        dom::say(
            &dom::find(&self.element, ".primary"),
            &label.unwrap_or_default(),
        );
    }

    /// Says which case the plot of cost shows.
    fn show_price(&self, app: &App, batch: Option<&Batch>) {
        let Some(control) = &self.price else { return };
        let case = batch
            .filter(|batch| batch.is_done())
            .and_then(|batch| batch.found(TradeOff::of));
        let sentence = dom::find(&self.element, ".trade-off span");
        app.show_result(&sentence, case.map(|case| case.sentence()), "");
        let is_elsewhere = app.scenario().origin().name != "lazy-proxy";
        dom::show_in(&self.element, ".trade-off a", is_elsewhere);
        control.show(app);
        let is_in_the_panel = super::panel::main_keys(app).contains(&Key::CostRatio);
        dom::show(
            control.element(),
            !app.document.is_embedded && !is_in_the_panel,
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
            for chart in super::super::charts::usual(&scenario) {
                for feed in chart.companion().into_iter().chain([chart.feed]) {
                    let seconds = feed.plan(&scenario).unwrap().cost().seconds;
                    assert!(seconds <= UNASKED_SECONDS, "{}: {feed:?}", preset.name);
                }
            }
        }
    }
}
