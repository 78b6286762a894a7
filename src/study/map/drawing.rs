//! A map as a plot of tiles.

use super::cell::{Finding, Race, Spot, is_good};
use super::{Map, Question};
use crate::chart::{self, Axis, Format, Pen, Plot, Series, Shape, Tile, Tiles};
use crate::scenario::System;
use crate::study::{Results, Vary, labels};

/// The least shade of a cell that was run, and that of one that was not.
const PALEST: f64 = 0.45;
const NOT_RUN: f64 = 0.2;

fn pen(system: System) -> Pen {
    Pen::system(&system.to_string())
}

/// All cells are equally large, so each axis lists its values.
fn axis(vary: &Vary) -> Axis {
    let is_on_a_scale = labels::is_on_a_scale(vary);
    let name = |value: &String| {
        if is_on_a_scale {
            labels::tick(value)
        } else {
            value.clone()
        }
    };
    let Axis { label, unit, .. } = labels::parameter_axis(vary);
    Axis::category(label, vary.values.iter().map(name).collect()).unit(unit)
}

impl Map {
    /// What has been found so far.
    pub fn plot(&self, results: &Results) -> Plot {
        let (survey, [x, y]) = (self.survey(results), self.request.axes.each_ref().map(axis));
        let size = |found: &Finding| match self.question {
            Question::Value(_) => found.means[0],
            _ => found.lead,
        };
        let sizes = || {
            let all = survey.findings.iter().flatten().map(size);
            all.filter(|size| size.is_finite())
        };
        let (least, most) = (
            sizes().fold(f64::MAX, f64::min),
            sizes().fold(0.0, f64::max),
        );
        let strength = |found: &Finding| match size(found) {
            f64::INFINITY => 1.0,
            size => crate::units::ratio(size - least, most - least),
        };
        let tile =
            |(cell, spot): (usize, &Spot)| match (&survey.findings[cell], survey.surrounding[cell])
            {
                (Some(found), _) => self.tile(spot, found, strength(found)),
                (None, Some(winner)) if spot.seeds == 0 => Tile {
                    pen: Some(pen(self.systems[winner])),
                    shade: NOT_RUN,
                    finding: format!("Not run: {} wins all around", self.systems[winner].label()),
                    ..Tile::default()
                },
                _ if spot.seeds > 0 && spot.is_done(results) => Tile {
                    finding: "A system does not report this metric here".into(),
                    ..Tile::default()
                },
                _ => Tile {
                    pen: self
                        .nearest(cell, &survey.findings)
                        .and_then(Finding::winner)
                        .map(|w| pen(self.systems[w])),
                    shade: NOT_RUN / 2.0,
                    finding: "Not run yet".into(),
                    ..Tile::default()
                },
            };
        let tiles = Vec::from_iter(self.spots.iter().enumerate().map(tile));
        let mut series = Vec::from_iter(
            self.systems
                .iter()
                .map(|&s| Series::points(s.to_string(), pen(s), [])),
        );
        if self.systems.len() > 1 {
            series.push(Series::new(
                "Too close to call",
                Pen::reference(3),
                Shape::Hatching,
                [],
            ));
        }
        let (title, reading) = self.words(tiles.iter().any(|tile| tile.shade == NOT_RUN));
        let mut plot = Plot {
            series,
            tiles: Some(Tiles {
                tiles,
                columns: self.systems.iter().map(|&s| (s.label(), pen(s))).collect(),
                measure: labels::metric_axis(self.metric.name),
                values: self.request.axes.each_ref().map(|axis| axis.values.clone()),
                here: None,
            }),
            ..Plot::new(title, reading, x, y)
        };
        plot.mark_as_estimate(&self.estimates());
        plot
    }

    fn nearest<'a>(&self, cell: usize, findings: &'a [Option<Finding>]) -> Option<&'a Finding> {
        let width = self.request.axes[0].values.len();
        let distance = |other: usize| {
            (other % width).abs_diff(cell % width) + (other / width).abs_diff(cell / width)
        };
        let found = findings
            .iter()
            .enumerate()
            .filter(|(_, finding)| finding.is_some());
        found.min_by_key(|&(other, _)| distance(other))?.1.as_ref()
    }

    /// A value or a difference as it stands in a cell. That of a share is in percentage points.
    fn figure(&self, value: f64) -> String {
        match self.metric.is_share() && value.is_finite() {
            true => format!("{:.1}", 100.0 * value),
            false => chart::number(value),
        }
    }

    fn unit_of_differences(&self) -> &'static str {
        if self.metric.is_share() {
            "points"
        } else {
            self.metric.unit
        }
    }

    /// `strength` is from 0 for the smallest number in the map to 1 for the largest.
    fn tile(&self, spot: &Spot, found: &Finding, strength: f64) -> Tile {
        let (leader, unit) = (self.systems[found.leader], self.unit_of_differences());
        let lead = self.figure(found.lead);
        let label = match self.question {
            Question::Value(_) => self.figure(found.means[0]),
            _ if found.race == Race::Unbounded => self.figure(f64::INFINITY),
            Question::Winner if found.race != Race::Won => String::new(),
            Question::Difference(..) if found.lead > 0.0 => {
                format!(
                    "{}{lead}",
                    if found.means[0] < found.means[1] {
                        "−"
                    } else {
                        "+"
                    }
                )
            }
            _ => lead.clone(),
        };
        let (finding, palest) = match found.race {
            _ if self.systems.len() == 1 => (String::new(), 0.08),
            Race::Unbounded => ("It grows without bound with every system".into(), 0.0),
            Race::Won if found.lead.is_infinite() => {
                (format!("Only {} keeps it bounded", leader.label()), PALEST)
            }
            Race::Won => (format!("{} wins by {lead} {unit}", leader.label()), PALEST),
            _ if found.lead == 0.0 => ("A tie".into(), 0.0),
            Race::WithinChance => (format!("A lead of {lead} {unit} may be chance"), 0.0),
            Race::WithinError => (
                format!("A lead of {lead} {unit} may be the miniature's error"),
                0.0,
            ),
        };
        let size = match spot.scenario.is_miniature() {
            true => format!("{} times smaller", chart::number(spot.scenario.factor())),
            false => "at full size".into(),
        };
        Tile {
            pen: found.winner().map(|_| pen(leader)),
            shade: palest + (1.0 - palest) * strength,
            is_hatched: matches!(found.race, Race::WithinChance | Race::WithinError),
            label,
            finding,
            basis: format!(
                "{} seed{}, {size}",
                found.seeds,
                if found.seeds == 1 { "" } else { "s" }
            ),
            values: found.means.clone(),
        }
    }

    /// The title, and how to read the map.
    fn words(&self, has_skipped: bool) -> (String, String) {
        let measure = labels::metric_axis(self.metric.name);
        let (name, unit) = (
            labels::in_sentence(&measure.label),
            self.unit_of_differences(),
        );
        let best = if is_good(self.metric) {
            "highest"
        } else {
            "lowest"
        };
        let skipped = if has_skipped {
            " A cell with only a mark was not run, since those around it agree."
        } else {
            ""
        };
        match self.question {
            Question::Winner => (
                format!("Who has the {best} {name}"),
                format!(
                    "Each cell has the winner's colour, and its lead over the next system in {unit}.{skipped}"
                ),
            ),
            Question::Difference(a, b) => (
                format!("{}: “{}” less “{}”", measure.label, a.label(), b.label()),
                format!(
                    "Each cell has the difference in {unit}, and the colour of the system with the {best} value."
                ),
            ),
            Question::Value(system) => (
                format!("{} with “{}”", measure.label, system.label()),
                format!(
                    "Each cell has its value in {}. The higher that is, the stronger the colour.",
                    if measure.format == Format::Percent {
                        "percent"
                    } else {
                        self.metric.unit
                    }
                ),
            ),
        }
    }

    /// What a reader has to know of the miniatures, if there are any.
    fn estimates(&self) -> String {
        let small = Vec::from_iter(
            self.spots
                .iter()
                .filter(|spot| spot.scenario.is_miniature()),
        );
        let which = match small.len() {
            0 => return String::new(),
            count if count == self.spots.len() => "All cells",
            _ => "Some cells",
        };
        let margin = match small.iter().map(|spot| spot.error).fold(0.0, f64::max) {
            _ if self.systems.len() == 1 => String::new(),
            f64::INFINITY => {
                " Where their error has not been measured, they name no winner.".into()
            }
            error => format!(
                " A lead within their error, of up to {} points, names no winner.",
                self.figure(error)
            ),
        };
        format!("{which} are estimated from miniatures.{margin}")
    }
}
