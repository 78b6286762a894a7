//! The one guard between data and drawing: whatever the numbers, an axis gets a finite range of
//! some width, and a bounded number of ticks.

use super::format::{self, magnitude};
use super::{Axis, Format, Scale};

/// Sizes beyond this count as infinite, so that no difference or ratio of two values overflows.
const LARGEST: f64 = 1e100;
/// A range narrower than this part of its ends counts as a single value.
const NARROWEST: f64 = 1e-9;
const MOST_TICKS: f64 = 12.0;
/// Ranks are spaced by their logarithms after this has been added to them.
const RANK_OFFSET: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    spacing: Spacing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    Even,
    Log,
    Root,
    Rank,
}

pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

impl Axis {
    /// Whether `value` has a place on this axis, in sight or not.
    pub(super) fn takes(&self, value: f64) -> bool {
        value.abs() <= LARGEST && (self.scale != Scale::Log || value >= 1.0 / LARGEST)
    }
}

impl Range {
    /// The axis's fixed ends, and for the others those of `values`.
    pub(super) fn fit(axis: &Axis, values: &[f64]) -> Self {
        let spacing = match axis.scale {
            Scale::Linear | Scale::Category(_) => Spacing::Even,
            Scale::Log => Spacing::Log,
            Scale::Root => Spacing::Root,
            Scale::Rank => Spacing::Rank,
        };
        let log = spacing == Spacing::Log;
        if let Scale::Category(names) = &axis.scale {
            let (min, max) = (-0.5, names.len().max(1) as f64 - 0.5);
            return Self { min, max, spacing };
        }
        let (fixed_min, fixed_max) = fixed_ends(axis);
        let usable = || values.iter().copied().filter(|&v| axis.takes(v));
        let min = fixed_min.or(usable().reduce(f64::min)).or(fixed_max);
        let max = fixed_max.or(usable().reduce(f64::max)).or(fixed_min);
        let (min, max) = min
            .zip(max)
            .unwrap_or(if log { (1.0, 10.0) } else { (0.0, 1.0) });
        if wide_enough(min, max) {
            return Self { min, max, spacing };
        }
        let at = fixed_max.unwrap_or(min);
        let (below, above) = match at {
            _ if log => (at / 2.0, at * 2.0),
            _ if at.abs() < 1e3 / LARGEST && fixed_max.is_some() => (-1.0, 0.0),
            _ if at.abs() < 1e3 / LARGEST => (0.0, 1.0),
            _ => (at - at.abs() / 2.0, at + at.abs() / 2.0),
        };
        Self {
            min: fixed_min.unwrap_or(below),
            max: fixed_max.unwrap_or(above),
            spacing,
        }
    }

    /// Moves the free ends out to round values, and to zero when that is near.
    pub(super) fn rounded(mut self, axis: &Axis, ticks: f64) -> Self {
        let (fixed_min, fixed_max) = fixed_ends(axis);
        let (min, max) = match axis.scale {
            Scale::Category(_) | Scale::Rank => return self,
            Scale::Log => (-round_up(-self.min), round_up(self.max)),
            Scale::Linear | Scale::Root => {
                if fixed_min.is_none() && (0.0..self.max / 3.0).contains(&self.min) {
                    self.min = 0.0;
                }
                let step = self.step(ticks, axis.format);
                let steps_up = |value: f64| (value / step - 1e-6).ceil() * step;
                (-steps_up(-self.min), steps_up(self.max))
            }
        };
        let (min, max) = (fixed_min.unwrap_or(min), fixed_max.unwrap_or(max));
        if wide_enough(min, max) {
            (self.min, self.max) = (min, max);
        }
        self
    }

    /// Where `value` lies: 0 at the low end and 1 at the high one.
    pub fn fraction(self, value: f64) -> f64 {
        let even = (value - self.min) / (self.max - self.min);
        match self.spacing {
            Spacing::Even => even,
            Spacing::Log => libm::log(value / self.min) / libm::log(self.max / self.min),
            Spacing::Rank => self.shifted().fraction(value + RANK_OFFSET),
            Spacing::Root => even.abs().sqrt().copysign(even),
        }
    }

    /// The inverse of [`Self::fraction`].
    pub fn value(self, fraction: f64) -> f64 {
        match self.spacing {
            Spacing::Even => self.min + (self.max - self.min) * fraction,
            Spacing::Log => self.min * libm::pow(self.max / self.min, fraction),
            Spacing::Rank => self.shifted().value(fraction) - RANK_OFFSET,
            Spacing::Root => self.min + (self.max - self.min) * fraction * fraction.abs(),
        }
    }

    fn shifted(self) -> Self {
        Self {
            min: self.min + RANK_OFFSET,
            max: self.max + RANK_OFFSET,
            spacing: Spacing::Log,
        }
    }

    pub fn holds(self, value: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&self.fraction(value))
    }

    /// About `wanted` ticks at round values; on a category axis, one for each name.
    pub(super) fn ticks(self, axis: &Axis, wanted: f64) -> Vec<Tick> {
        if let Scale::Category(names) = &axis.scale {
            let tick = |(index, name): (usize, &String)| Tick {
                value: index as f64,
                label: name.clone(),
            };
            return names.iter().enumerate().map(tick).collect();
        }
        let mut ticks = match self.spacing {
            Spacing::Log if self.max / self.min >= 8.0 => {
                self.log_ticks(wanted.clamp(2.0, MOST_TICKS), axis.format)
            }
            Spacing::Rank if self.shifted().max / self.shifted().min >= 5.0 => {
                let whole = Self {
                    min: self.min.max(1.0),
                    ..self
                };
                whole.log_ticks(wanted.clamp(2.0, MOST_TICKS), axis.format)
            }
            Spacing::Root if self.min == 0.0 => self.root_ticks(wanted, axis.format),
            _ => self.even_ticks(wanted, axis.format),
        };
        ticks.retain(|tick| self.holds(tick.value));
        ticks
    }

    fn step(self, ticks: f64, format: Format) -> f64 {
        let step = round_up((self.max - self.min) / ticks.clamp(2.0, MOST_TICKS) / 1.3);
        if format == Format::Whole {
            step.max(1.0)
        } else {
            step
        }
    }

    fn even_ticks(self, wanted: f64, format: Format) -> Vec<Tick> {
        let step = self.step(wanted, format);
        let first = (self.min / step).floor();
        let largest = self.min.abs().max(self.max.abs());
        let tick = |index: i32| {
            let value = (first + f64::from(index)) * step;
            let label = format::tick(value, step, largest, format);
            Tick { value, label }
        };
        let count = ((self.max - self.min) / step) as i32 + 2;
        (0..=count).map(tick).collect()
    }

    /// Zero, and those ticks of a log axis that have room beside the one before.
    fn root_ticks(self, wanted: f64, format: Format) -> Vec<Tick> {
        let upper = Self {
            min: self.max / 100.0,
            ..self
        };
        let least_gap = 0.5 / wanted.clamp(2.0, MOST_TICKS);
        let mut ticks = vec![Tick {
            value: 0.0,
            label: format::tick(0.0, 1.0, self.max, format),
        }];
        for tick in upper.log_ticks(MOST_TICKS, format) {
            let before = ticks[ticks.len() - 1].value;
            if self.fraction(tick.value) - self.fraction(before) >= least_gap {
                ticks.push(tick);
            }
        }
        ticks
    }

    fn log_ticks(self, wanted: f64, format: Format) -> Vec<Tick> {
        let decades = libm::log10(self.max / self.min);
        let leads: &[f64] = match wanted / decades {
            room if room >= 2.5 || decades < 1.5 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let stride = (decades / wanted / 1.3).ceil() as i32;
        let powers = magnitude(self.min)..=magnitude(self.max) + 1;
        let mut ticks = Vec::new();
        for power in powers.filter(|power| power % stride == 0) {
            let unit = libm::exp10(power.into());
            for value in leads.iter().map(|lead| lead * unit) {
                // With 10k in sight, 1,000 reads better as 1k; but 100k never reads better as 0.1M.
                let largest = self.max.min(1e4).max(value);
                let label = format::tick(value, unit, largest, format);
                ticks.push(Tick { value, label });
            }
        }
        ticks
    }
}

fn wide_enough(min: f64, max: f64) -> bool {
    max - min > (min.abs().max(max.abs()) * NARROWEST).max(0.1 / LARGEST)
}

/// The ends that the axis fixes, without any that make no range.
fn fixed_ends(axis: &Axis) -> (Option<f64>, Option<f64>) {
    let usable = |end: Option<f64>| end.filter(|&value| axis.takes(value));
    match (usable(axis.min), usable(axis.max)) {
        (Some(min), Some(max)) if !wide_enough(min, max) => (Some(min), None),
        ends => ends,
    }
}

/// The least number that is at least `value` and is 1, 2 or 5 times a power of ten.
fn round_up(value: f64) -> f64 {
    let unit = libm::exp10(magnitude(value).into());
    let leads = [-5.0, -2.0, -1.0, 1.0, 2.0, 5.0].into_iter();
    let mut enough = leads.filter(|lead| *lead >= value / unit - 1e-9);
    enough.next().unwrap_or(10.0) * unit
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> String {
        let range = Range::fit(&axis, values).rounded(&axis, 5.0);
        let ticks = range.ticks(&axis, 5.0).into_iter();
        ticks.map(|tick| tick.label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        let (linear, log) = (|| Axis::linear(""), || Axis::log(""));
        assert_eq!(
            labels(linear().percent(), &[0.03, 0.47]),
            "0% 10% 20% 30% 40% 50%"
        );
        assert_eq!(labels(linear(), &[0.81, 0.99]), "0.80 0.85 0.90 0.95 1.00");
        assert_eq!(labels(linear().whole(), &[0.0, 2.0]), "0 1 2");
        assert_eq!(labels(log(), &[1.0, 20000.0]), "1 10 100 1k 10k");
        assert_eq!(labels(log(), &[1.2, 17.0]), "1 2 5 10 20");
        let root = Axis::new("", Scale::Root);
        assert_eq!(labels(root, &[0.0, 2.0]), "0 0.02 0.1 0.5 1 2");
    }

    #[test]
    fn data_with_no_extent_still_gets_a_range() {
        let ends = |axis: Axis, values: &[f64]| {
            let range = Range::fit(&axis, values);
            (range.min, range.max)
        };
        assert_eq!(
            ends(Axis::linear(""), &[f64::NAN, f64::INFINITY]),
            (0.0, 1.0)
        );
        assert_eq!(ends(Axis::linear(""), &[0.0]), (0.0, 1.0));
        assert_eq!(ends(Axis::linear(""), &[4.0, 4.0]), (2.0, 6.0));
        assert_eq!(ends(Axis::linear("").from(4.0), &[1.0]), (4.0, 6.0));
        assert_eq!(ends(Axis::log("").from(0.0).to(0.0), &[0.0]), (1.0, 10.0));
    }
}
