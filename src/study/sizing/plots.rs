//! The plots of a log's savings, and of its origin's traffic.

use super::answer::Answer;
use super::runs::{SYSTEMS, Sizing};
use crate::chart::{Axis, Pen, Plot, Rule, Series, Shape, percent};
use crate::study::Results;

/// The axis stops here, however much a small cache adds to the origin's traffic.
const DEEPEST_LOSS: f64 = -0.1;

impl Sizing {
    pub fn savings_plot(&self, results: &Results) -> Plot {
        let rows = self.savings(results);
        let (unit, worth) = self.sizes.unit((self.sizes.everything / 5).max(2));
        let savings = || rows.iter().flat_map(|row| row.1).flatten();
        let (least, most) = (
            savings().fold(0.0, f64::min),
            savings().fold(f64::MIN, f64::max),
        );
        let loss = " Below zero, the cache fetches more in vain than it saves.";
        let mut plot = Plot::new(
            "What a cache of each size saves",
            format!(
                "Each point is one replay of the log, from an empty cache. nginx, Varnish and Squid use LRU.{}",
                if least < 0.0 { loss } else { "" }
            ),
            Axis::log("Cache size").unit(unit),
            Axis::linear("Origin's bytes saved")
                .percent()
                .from(if most > 0.0 {
                    least.max(DEEPEST_LOSS)
                } else {
                    least
                }),
        );
        let along = |size: u64| size as f64 / worth as f64;
        // Until all of the first curve is there, its points cannot set the axis.
        if let ([first, .., last], true) = (&rows[..], rows.iter().any(|row| row.1[0].is_none())) {
            (plot.x.min, plot.x.max) = (Some(along(first.0)), Some(along(last.0)));
        }
        let proposed = self
            .answer(results)
            .and_then(|answer| Some((answer.proposed_size()?, answer.proposed()?.saving)));
        for (column, system) in SYSTEMS.into_iter().enumerate() {
            let point = |row: &(u64, [Option<f64>; 3])| Some((along(row.0), row.1[column]?));
            let mut points = Vec::from_iter(rows.iter().filter_map(point));
            let own = proposed.filter(|_| column == 0);
            points.extend(own.map(|(size, saving)| (along(size), saving)));
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup();
            plot.series.push(Series::new(
                system,
                Pen::system(system),
                Shape::Dotted,
                points,
            ));
        }
        let goal = self.goal(results);
        plot.rules
            .extend(goal.map(|goal| Rule::horizontal(goal, format!("goal, {}", percent(goal)))));
        plot.rules
            .extend(proposed.map(|(size, _)| Rule::vertical(along(size), self.sizes.spell(size))));
        plot.in_plain_words()
    }
}

impl Answer {
    /// Whether the log is long enough for its traffic to make a curve.
    pub fn has_traffic(&self) -> bool {
        self.uncached.traffic.len() > 2
    }

    pub fn traffic_plot(&self) -> Plot {
        let mut plot = Plot::new(
            "What the origin sends over time",
            "Each value is a mean over five minutes.",
            Axis::linear("Time since the first request").unit("hours"),
            Axis::linear("Traffic").unit("Mbit/s").from(0.0),
        );
        for (index, (name, load)) in self.loads().into_iter().enumerate() {
            let pen = match index {
                0 => Pen::reference(0),
                1 if self.present.is_some() => Pen::system(SYSTEMS[0]).secondary(),
                _ => Pen::system(SYSTEMS[0]),
            };
            plot.series
                .push(Series::line(name, pen, load.traffic.iter().copied()));
        }
        plot
    }
}
