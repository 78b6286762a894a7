//! The card of the cost against the threshold: which thresholds are run, and the sliders beside the plot.

use super::batch::{Batch, Reading, cost_at, with};
use super::thresholds::{NEGLIGIBLE, TradeOff};
use crate::chart::Point;
use crate::engine::Passes;
use crate::error::Result;
use crate::scenario::{Key, Scenario, System};
use crate::study::{Estimate, Method, Vary};
use crate::ui::control::Control;
use crate::ui::{App, dom};
use web_sys::Element;

/// Its name in `view.plots`.
pub const NAME: &str = "cost";
/// The parameters whose sliders stand beside it.
pub const KEYS: [Key; 2] = [Key::ProxyThreshold, Key::CostRatio];
/// The thresholds that are run first. They are dense where the cost changes fastest.
pub const COARSE: [f64; 9] = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 2.0];
/// The search ends at neighbouring stops of the threshold's slider, of which there are this many to 1.
const STOPS_A_UNIT: f64 = 50.0;

/// The system whose cost is shown, which is the first with the smart proxy.
pub fn system(scenario: &Scenario) -> System {
    let systems = scenario.systems();
    let smart = systems.iter().find(|system| system.proxy.name == "popcap");
    *smart.unwrap_or(&systems[0])
}

/// Runs that system at these thresholds, and at the user's own.
pub fn sweep(scenario: &Scenario, thresholds: &[f64]) -> Result<Batch> {
    let alone = with(scenario, Key::Systems, &system(scenario).to_string());
    let own = Some(scenario.number(Key::ProxyThreshold)).filter(|own| !thresholds.contains(own));
    let vary = Vary {
        key: Key::ProxyThreshold,
        values: thresholds.iter().chain(&own).map(f64::to_string).collect(),
    };
    Ok(Batch::along(&alone, Some(vary), false)?.with_passes(Passes::SHARES))
}

/// The thresholds to run next, once the sweep of those `tried` has ended. The user's own has no say, so
/// that the curve holds still while its slider moves.
pub fn next_thresholds(found: &Reading, tried: &[f64]) -> Vec<f64> {
    let cost = cost_at(found.scenario.number(Key::CostRatio));
    let point = |(place, &threshold): (usize, &f64)| {
        let cell = found
            .sweep
            .cell(place, Method::System(found.sweep.systems()[0]));
        let values = cell.values(found.results, |run| cost.read(run));
        Some((
            threshold,
            Estimate::of(values.into_iter().collect::<Option<Vec<_>>>()?)?.mean,
        ))
    };
    let costs: Option<Vec<_>> = tried.iter().enumerate().map(point).collect();
    costs.map(around_the_cheapest).unwrap_or_default()
}

/// The middles of the gaps on both sides of the cheapest threshold. Neighbours that cost exactly the same
/// are one run, so they count as one wide point.
fn around_the_cheapest(mut costs: Vec<Point>) -> Vec<f64> {
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Without a valley, only a steep side can hide one.
    let least_drop = match TradeOff::of_costs(&costs) {
        Some(TradeOff::Valley { .. }) => 0.0,
        _ => NEGLIGIBLE,
    };
    let least = costs.iter().map(|point| point.1).fold(f64::MAX, f64::min);
    let middle = |gap: &[Point]| {
        let middle = (f64::midpoint(gap[0].0, gap[1].0) * STOPS_A_UNIT).round() / STOPS_A_UNIT;
        let borders =
            (gap[0].1 == least) != (gap[1].1 == least) && (gap[0].1 - gap[1].1).abs() > least_drop;
        (borders && gap[0].0 < middle && middle < gap[1].0).then_some(middle)
    };
    costs.windows(2).filter_map(middle).collect()
}

/// Sets the threshold to where the plot was clicked.
pub fn pick_threshold(app: &mut App, threshold: f64) {
    let rounded = (threshold.max(0.0) * 100.0).round() / 100.0;
    app.set(Key::ProxyThreshold.param().key, &rounded.to_string());
}

pub struct CostCard {
    controls: Vec<Control>,
}

impl CostCard {
    pub fn new(card: &Element) -> Self {
        dom::append(card, &dom::stamp(&dom::root(), "#lab-cost"));
        Self {
            controls: Control::all(&dom::find(card, ".cost-sliders"), KEYS),
        }
    }

    /// An embedded copy has only the sliders that its link lists.
    pub fn render(&self, app: &App, card: &Element, batch: Option<&Batch>, listed: Option<&[Key]>) {
        let case = batch.filter(|batch| batch.is_done() && !batch.stands_in);
        let case = case.and_then(|batch| batch.found(TradeOff::of));
        let has_valley = matches!(case, Some(TradeOff::Valley { .. }));
        if case.is_some() || !app.may_linger {
            let is_elsewhere = !["tour", "lazy-proxy"].contains(&app.scenario().origin().name);
            dom::show_in(
                card,
                ".trade-off a",
                case.is_some() && !has_valley && is_elsewhere,
            );
        }
        let sentence = dom::find(card, ".trade-off span");
        let estimate = if app.scenario().is_miniature() {
            " That is a miniature's estimate."
        } else {
            ""
        };
        app.show_result(&sentence, case.map(|case| case.sentence() + estimate), "");
        for control in &self.controls {
            match listed {
                Some(keys) if !keys.contains(&control.key()) => dom::show(control.element(), false),
                _ => control.show(app),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// All the thresholds that the search adds, for a cost that is this function of the threshold.
    fn search(cost: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut tried = COARSE.to_vec();
        loop {
            let next = around_the_cheapest(tried.iter().map(|&at| (at, cost(at))).collect());
            if next.is_empty() {
                return tried.split_off(COARSE.len());
            }
            tried.extend(next);
        }
    }

    #[test]
    fn the_search_ends_with_both_neighbours_of_the_cheapest_stop() {
        for stop in 2..100 {
            let [below, best, above] = [stop - 1, stop, stop + 1].map(|n| f64::from(n) / 50.0);
            let added = search(|at| 3.0 * (at - best).abs() + 0.1 * (at - best).max(0.0));
            let is_run = |at| added.contains(&at) || COARSE.contains(&at);
            assert!(
                [below, best, above].into_iter().all(is_run),
                "{best}: {added:?}"
            );
            assert!(added.len() <= 12, "{added:?}");
        }
    }

    #[test]
    fn a_flat_curve_needs_no_more_runs_and_a_level_floor_only_its_edge() {
        assert!(search(|at| 0.3 + 0.001 * at).is_empty());
        assert_eq!(search(|at| if at < 0.45 { 0.4 } else { 0.3 }), [0.46, 0.44]);
    }
}
