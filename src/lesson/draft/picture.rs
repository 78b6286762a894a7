//! Edits a step's plot.

use super::section::{Section, assign};
use crate::engine::{CURVES, METRICS};
use crate::lesson::plot::{CATALOG, MOST_SERIES};
use crate::scenario::{Key, Kind, Scenario, System};
use crate::study::{Vary, labels};
use toml_edit::{Array, InlineTable, Item, TableLike};

/// The points of a plot along a parameter that has just been chosen.
const USUAL_POINTS: usize = 7;

/// What a plot could show in a scenario, each with its group, its name and its label.
pub fn measures(scenario: &Scenario) -> Vec<(&'static str, &'static str, String)> {
    let mut all = vec![("By video", CATALOG, "The catalog's picture".into())];
    for curve in CURVES.iter().filter(|curve| (curve.applies)(scenario)) {
        all.push(match labels::is_by_rank(curve.name) {
            true => ("By video", curve.name, format!("{} by rank", curve.label)),
            false => (
                "Over time",
                curve.name,
                format!("{} over time", curve.label),
            ),
        });
    }
    all.sort_by_key(|measure| measure.0);
    let metrics = METRICS.iter().filter(|metric| (metric.applies)(scenario));
    all.extend(metrics.map(|metric| ("One number a run", metric.name, metric.label.into())));
    all
}

impl Section {
    /// Whether its plot has one number for each run, and so can go along a parameter.
    pub fn plots_a_metric(&self) -> bool {
        let measure = self.text("plot.measure");
        self.has("plot") && measure != CATALOG && labels::curve(&measure).is_err()
    }

    /// An empty measure removes the plot. A new plot has a series for each of the `systems`.
    pub fn plot(&mut self, measure: &str, systems: &[System]) {
        if measure.is_empty() {
            return self.remove("plot");
        }
        self.set("plot.measure", measure);
        if !self.plots_a_metric() {
            self.remove("plot.vary");
        }
        if measure != CATALOG {
            self.remove("plot.moment");
        }
        if !self.has("plot.series") {
            let mut all = Array::new();
            for system in systems.iter().take(MOST_SERIES) {
                let fields = [("name", system.label()), ("run", system.to_string())];
                let series = toml_edit::Value::from(InlineTable::from_iter(fields));
                all.push_formatted(series.decorated("\n  ", ""));
            }
            all.set_trailing_comma(true);
            all.set_trailing("\n");
            self.set("plot.series", all);
        }
    }

    /// Has the plot go across a parameter's slider. Without a parameter, it has bars.
    pub fn plot_along(&mut self, key: Option<Key>, start: &Scenario) {
        let vary = key.map(|key| {
            let (from, to) = start.slider(key);
            let is_log = matches!(key.param().kind, Kind::Number(range) if range.log);
            Vary::spread(start, key, from, to, USUAL_POINTS, is_log).to_string()
        });
        self.write("plot.vary", &vary.unwrap_or_default());
    }

    fn change_series(&mut self, mut change: impl FnMut(&mut dyn TableLike)) {
        match self
            .0
            .get_mut("plot")
            .and_then(|plot| plot.get_mut("series"))
        {
            Some(Item::ArrayOfTables(all)) => all.iter_mut().for_each(|series| change(series)),
            Some(Item::Value(toml_edit::Value::Array(all))) => {
                for series in all
                    .iter_mut()
                    .filter_map(|series| series.as_inline_table_mut())
                {
                    change(series);
                    series.fmt();
                }
            }
            _ => {}
        }
    }

    /// Has all of the plot drawn before the question is answered, or none of it.
    pub fn give_plot(&mut self, is_given: bool) {
        self.change_series(|series| match is_given {
            true => assign(series.entry("given").or_insert(Item::None), true.into()),
            false => drop(series.remove("given")),
        });
    }
}
