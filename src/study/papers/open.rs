//! The settings that a paper's text leaves open, each with the values that it may have had.

use super::Changes;
use crate::chart::{Axis, number};
use crate::scenario::{Key, Kind};
use crate::study::estimate::significant;
use serde::Deserialize;

/// A value for each of a paper's open settings: a number, or the position of a choice.
pub type Point = Vec<f64>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OpenSettings {
    /// How many points the search tries after those that fill the space.
    pub refinements: usize,
    /// Settings that make the worlds of the search smaller than the paper's.
    pub smaller: Option<String>,
    /// A sentence for each thing that is open too, but is not searched.
    #[serde(default)]
    pub kept: Vec<String>,
    pub settings: Vec<OpenSetting>,
}

/// It has a `key` with a `range` or `values`, or else a `label` with `choices`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OpenSetting {
    key: Option<String>,
    label: Option<String>,
    /// The worlds in which it is open; empty for all of them.
    #[serde(default)]
    worlds: Vec<String>,
    range: Option<Range>,
    /// The first value, or the first choice, is that of our preset.
    #[serde(default)]
    values: Vec<String>,
    #[serde(default)]
    choices: Vec<Choice>,
    /// Why the paper leaves it open.
    pub reason: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    from: f64,
    to: f64,
    /// Our preset's value.
    ours: f64,
    #[serde(default)]
    log: bool,
}

/// Several parameters that have to change together.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Choice {
    name: String,
    set: String,
}

impl OpenSettings {
    /// The values of our presets.
    pub fn ours(&self) -> Point {
        self.settings.iter().map(OpenSetting::ours).collect()
    }

    /// Whether this has a value that each setting can take.
    pub fn has(&self, point: &Point) -> bool {
        let takes = |(setting, &value): (&OpenSetting, &f64)| {
            (0.0..=1.0).contains(&setting.fraction(value))
        };
        point.len() == self.settings.len() && self.settings.iter().zip(point).all(takes)
    }

    /// The changes that put the paper's worlds at a point.
    pub fn at(&'static self, point: &Point) -> Changes {
        let each = self.settings.iter().zip(point);
        each.fold(Changes::default(), |changes, (setting, &value)| {
            changes.and(&in_worlds(&setting.set(value), &setting.worlds))
        })
    }

    /// The changes that make the paper's worlds as small as the search has them.
    pub fn in_smaller_worlds(&self) -> Changes {
        in_worlds(self.smaller.as_deref().unwrap_or_default(), &[])
    }
}

fn in_worlds(settings: &str, worlds: &'static [String]) -> Changes {
    let changes = Changes::parse(settings).expect("the open settings are valid");
    changes.of_worlds(worlds)
}

impl OpenSetting {
    fn key(&self) -> Option<Key> {
        Some(Key::named(self.key.as_ref()?).expect("an open setting names a parameter"))
    }

    /// Its parameter's key, or its label if it changes several.
    pub fn name(&self) -> &str {
        self.key.as_deref().unwrap_or_else(|| self.label())
    }

    pub fn label(&self) -> &str {
        let of_key = || Some(self.key()?.param().label);
        self.label.as_deref().or_else(of_key).unwrap_or_default()
    }

    /// The names of its choices; none if it is a range.
    pub fn choices(&self) -> Vec<&str> {
        let values = self.values.iter().map(|value| match value.as_str() {
            "true" => "yes",
            "false" => "no",
            other => other,
        });
        values
            .chain(self.choices.iter().map(|choice| &*choice.name))
            .collect()
    }

    pub fn ours(&self) -> f64 {
        self.range.as_ref().map_or(0.0, |range| range.ours)
    }

    /// The value that lies this far through its range or its choices, from 0 to 1. A number is
    /// rounded to two digits, so that a person can type it.
    pub fn value(&self, fraction: f64) -> f64 {
        let Some(Range { from, to, log, .. }) = self.range else {
            let count = self.choices().len() as f64;
            return (fraction * count).floor().clamp(0.0, count - 1.0);
        };
        let exact = if log {
            from * libm::pow(to / from, fraction)
        } else {
            from + (to - from) * fraction
        };
        let kind = self.key().map(|key| &key.param().kind);
        let is_whole = matches!(kind, Some(Kind::Number(range)) if range.whole);
        significant(if is_whole { exact.round() } else { exact }, 2).clamp(from, to)
    }

    /// The inverse of [`Self::value`].
    pub fn fraction(&self, value: f64) -> f64 {
        match self.range {
            Some(Range {
                from,
                to,
                log: true,
                ..
            }) => libm::log(value / from) / libm::log(to / from),
            Some(Range { from, to, .. }) => (value - from) / (to - from),
            None => (value + 0.5) / self.choices().len() as f64,
        }
    }

    /// A value as `--set` would give it.
    fn set(&self, value: f64) -> String {
        match (&self.key, &self.range) {
            (Some(key), Some(_)) => format!("{key}={value}"),
            (Some(key), None) => format!("{key}={}", self.values[value as usize]),
            (None, _) => self.choices[value as usize].set.clone(),
        }
    }

    /// A value in words.
    pub fn show(&self, value: f64) -> String {
        match self.range {
            Some(_) => self.with_unit(&number(value)),
            None => self.choices()[value as usize].into(),
        }
    }

    /// All its values in words, such as "60 to 1,200 rounds".
    pub fn extent(&self) -> String {
        match self.range {
            Some(Range { from, to, .. }) => {
                self.with_unit(&format!("{} to {}", number(from), number(to)))
            }
            None => self.choices().join("; "),
        }
    }

    fn unit(&self) -> &'static str {
        self.key().map_or("", |key| key.param().unit)
    }

    fn with_unit(&self, text: &str) -> String {
        format!("{text} {}", self.unit()).trim_end().into()
    }

    pub fn axis(&self) -> Axis {
        let Some(Range { from, to, log, .. }) = self.range else {
            let names = self.choices().into_iter().map(String::from);
            return Axis::category(self.label(), names.collect());
        };
        let axis = if log {
            Axis::log(self.label())
        } else {
            Axis::linear(self.label())
        };
        let is_said = self.label().eq_ignore_ascii_case(self.unit());
        axis.unit(if is_said { "" } else { self.unit() })
            .from(from)
            .to(to)
    }
}
