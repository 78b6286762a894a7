//! A parameter and the values it takes in turn.

use super::list::{List, POINTS};
use crate::error::{Result, quoted, refuse};
use crate::scenario::{Key, Kind, Scenario};
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub struct Vary {
    pub key: Key,
    /// As links write them.
    pub values: Vec<String>,
}

impl Vary {
    /// Reads `KEY=A,B,C`.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self::read(text)?.0)
    }

    /// The same, with a sentence that says so if the values could be read in another way too.
    pub fn read(text: &str) -> Result<(Self, Option<String>)> {
        let Some((name, list)) = text.split_once('=') else {
            refuse!(
                "{} names no values. Write KEY=A,B,C, as in proxy.cache=1000,2000,4000.",
                quoted(text)
            );
        };
        let key = Key::named(name)?;
        let List { values, rival } = List::read(key, list)?;
        let doubt = rival.map(|rival| {
            format!(
                "{} could be the values {} or the values {}. Separate them with semicolons to say which.",
                quoted(list),
                values.join("; "),
                rival.join("; ")
            )
        });
        Ok((Self { key, values }, doubt))
    }

    /// Up to `points` distinct round values from `from` to `to`, both kept within what the
    /// parameter takes. A size is in the unit it has in `scenario`.
    pub fn spread(
        scenario: &Scenario,
        key: Key,
        from: f64,
        to: f64,
        points: usize,
        log: bool,
    ) -> Self {
        let (min, max, whole, unit) = match key.param().kind {
            Kind::Number(range) => (range.min, range.max, range.whole, ""),
            Kind::Size { .. } => (0.0, f64::MAX, false, scenario.size(key).unit),
            _ => (0.0, f64::MAX, true, ""),
        };
        let (from, to) = (from.min(to).clamp(min, max), from.max(to).clamp(min, max));
        let last = points.clamp(2, POINTS) - 1;
        let at = |point: usize| {
            let part = point as f64 / last as f64;
            if log && from > 0.0 {
                from * libm::pow(to / from, part)
            } else {
                from + (to - from) * part
            }
        };
        let value = |point: usize| {
            let exact = match point {
                0 => from,
                _ if point == last => to,
                _ => rounded(at(point), at(point) - at(point - 1)),
            };
            format!("{}{unit}", if whole { exact.round() } else { exact })
        };
        let mut values: Vec<String> = (0..=last).map(value).collect();
        values.dedup();
        Self { key, values }
    }
}

/// `value` to the second digit of `step`.
fn rounded(value: f64, step: f64) -> f64 {
    if step <= 0.0 {
        return value;
    }
    let place = libm::log10(step).floor() - 1.0;
    let digits = (value / libm::exp10(place)).round();
    // Going through text gives the double nearest the decimal, which prints without noise.
    format!("{digits}e{place}").parse().unwrap_or(value)
}

impl fmt::Display for Vary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.key.param().key, self.values.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spread_values_are_round_distinct_and_valid() {
        let scenario = Scenario::preset("single-cache").unwrap();
        let spread = |key, from, to, log| {
            let vary = Vary::spread(&scenario, key, from, to, 5, log);
            assert_eq!(Vary::parse(&vary.to_string()).as_ref(), Ok(&vary));
            vary.values.join(" ")
        };
        assert_eq!(
            spread(Key::CatalogSkew, 0.0, 1.2, false),
            "0 0.3 0.6 0.9 1.2"
        );
        assert_eq!(
            spread(Key::ProxyCache, 1.0, 100.0, true),
            "1% 3.2% 10% 32% 100%"
        );
        assert_eq!(spread(Key::CanDimensions, 9.0, 0.0, false), "1 2 3 4");
        assert_eq!(spread(Key::CatalogSkew, 1.0, 1.0, true), "1");
    }

    #[test]
    fn a_bad_value_is_named() {
        let error = Vary::parse("peers.count=1,many").unwrap_err().to_string();
        assert!(error.contains("peers.count") && error.contains("\"many\""));
    }
}
