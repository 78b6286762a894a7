//! A sweep's values as people type them: `1,000, 2,000`, `0,5; 0,8` or `0..4000`.

use super::estimate::significant;
use crate::error::{Result, quoted, refuse};
use crate::scenario::{Key, Kind, Scenario};

/// The most values in one list, and the most points in one sweep.
pub const POINTS: usize = 10_000;

/// A range without a step is cut into at most this many round steps.
const MOST_STEPS: f64 = 10.0;

/// The values of a list, as links write them.
pub struct List {
    pub values: Vec<String>,
    /// Another valid reading of the same text, if there is one.
    pub rival: Option<Vec<String>>,
}

/// Whether a piece such as `000` can only be the tail of a larger number.
fn is_a_tail(piece: &str) -> bool {
    matches!(piece.as_bytes(), [b'0', b'0'..=b'9', b'0'..=b'9', ..])
}

impl List {
    /// Every comma separates two values, unless that gives one that is invalid or that nobody would
    /// write. Then only a semicolon, or a comma with a space after it, does.
    pub fn read(key: Key, text: &str) -> Result<Self> {
        if text.split([',', ';']).count() > POINTS {
            refuse!(
                "{} is given more than {POINTS} values. Use fewer.",
                key.param().key
            );
        }
        let alone = |values| Self {
            values,
            rival: None,
        };
        if !key.param().is_numeric() && !matches!(key.param().kind, Kind::Seed) {
            return expand(key, text.split(',')).map(alone);
        }
        let text = text.trim().trim_end_matches([',', ';']);
        if text.contains(';') {
            return expand(key, text.split(';')).map(alone);
        }
        let spaced = expand(key, text.split(", "));
        let has_a_tail = text.split(',').skip(1).any(is_a_tail);
        match (expand(key, text.split(',')), spaced) {
            (_, Err(_)) if has_a_tail => refuse!(
                "In {}, it is not clear which commas separate the values. Put a space after those, as in \
                 1,000, 2,000, or use semicolons.",
                quoted(text)
            ),
            (Ok(values), Ok(spaced)) if !has_a_tail => {
                let is_a_rival = text.contains(", ") && spaced != values;
                Ok(Self {
                    values,
                    rival: is_a_rival.then_some(spaced),
                })
            }
            // Without a space in it, `100,200` in a list of counts is two values or a slip, and never one.
            (Err(error), Ok(_))
                if !has_a_tail && !text.contains(", ") && !text.starts_with("0,") =>
            {
                Err(error)
            }
            (_, Ok(spaced)) => Ok(alone(spaced)),
            (values, Err(_)) => values.map(alone),
        }
    }
}

fn expand<'a>(key: Key, items: impl Iterator<Item = &'a str>) -> Result<Vec<String>> {
    let mut probe = Scenario::default();
    let mut values = Vec::new();
    for item in items.map(str::trim) {
        let is_counted = key.param().is_numeric() || matches!(key.param().kind, Kind::Seed);
        let words: Vec<_> = item.split(' ').filter(|word| !word.is_empty()).collect();
        let is_a_value =
            |word: &&str| word.starts_with(|c: char| c.is_ascii_digit()) && !is_a_tail(word);
        let texts = match item.split_once("..").filter(|_| is_counted) {
            Some((from, rest)) => range(key, from, rest)?,
            None if is_counted && words.len() > 1 && words.iter().all(is_a_value) => {
                words.into_iter().map(String::from).collect()
            }
            None => vec![item.into()],
        };
        for text in texts {
            probe.set(key.param().key, &text)?;
            values.push(probe.text(key));
        }
        if values.len() > POINTS {
            refuse!(
                "{} is given more than {POINTS} values. Use fewer.",
                key.param().key
            );
        }
    }
    Ok(values)
}

/// The values of `FROM..TO` or `FROM..TO step STEP`, both ends included.
fn range(key: Key, from: &str, rest: &str) -> Result<Vec<String>> {
    let lower = rest.to_ascii_lowercase();
    let (to, step) = lower
        .split_once("step")
        .map_or((&*lower, None), |(to, step)| (to, Some(step)));
    let read = |text: &str| -> Result<(f64, &'static str)> {
        let mut probe = Scenario::default();
        probe.set(key.param().key, text)?;
        Ok(match key.param().kind {
            Kind::Size { .. } => (probe.number(key), probe.size(key).unit),
            Kind::Seed => (probe.seed() as f64, ""),
            _ => (probe.number(key), ""),
        })
    };
    let whole_range = quoted(&format!("{from}..{rest}"));
    // In `10..50%` the sign belongs to both ends.
    let from = from.trim();
    let lacks_sign = to.trim().ends_with('%') && from.ends_with(|c: char| c.is_ascii_digit());
    let ((from, from_unit), (to, unit)) = (
        read(&format!("{from}{}", if lacks_sign { "%" } else { "" }))?,
        read(to)?,
    );
    let rises = from < to && to.is_finite();
    if !rises || ![unit, ""].contains(&from_unit) {
        refuse!(
            "{whole_range} is not a range. Write two rising numbers in one unit, as in 0..4000."
        );
    }
    let is_whole = match key.param().kind {
        Kind::Number(range) => range.whole,
        Kind::Size { .. } => matches!(unit, "" | "seg"),
        _ => true,
    };
    let step = match step {
        // A step may be smaller than the least value that the parameter takes.
        Some(step) => step
            .trim()
            .parse()
            .or_else(|_| read(step).map(|step| step.0))?,
        None => round_step((to - from) / MOST_STEPS).max(f64::from(is_whole)),
    };
    let steps = ((to - from) / step - 1e-9).ceil();
    if !(step > 0.0 && steps < POINTS as f64) {
        refuse!("{whole_range} has more than {POINTS} values. Use a larger step.");
    }
    let inner = (0..steps as usize).map(|count| significant(from + count as f64 * step, 12));
    Ok(inner
        .chain([to])
        .map(|value| format!("{value}{unit}"))
        .collect())
}

/// The least step of 1, 2 or 5 times a power of ten that is as long as `rough`.
fn round_step(rough: f64) -> f64 {
    let unit = libm::exp10(libm::log10(rough).floor());
    let lead = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|lead| lead * unit >= rough * 0.999);
    lead.unwrap_or(10.0) * unit
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(setting: &str) -> Result<List> {
        let (name, text) = setting.split_once('=').unwrap();
        List::read(Key::named(name).unwrap(), text)
    }

    #[test]
    fn lists_and_ranges_are_read_as_people_type_them() {
        for (setting, values) in [
            ("proxy.cache=1,000, 2,000, 4,000", "1000 2000 4000"),
            ("proxy.cache=1,000", "1000"),
            ("proxy.cache=100,200,400", "100 200 400"),
            ("proxy.cache=100 200 400", "100 200 400"),
            ("proxy.cache=1 000, 2 000,", "1000 2000"),
            ("proxy.cache=1k,2K, 1.5 GB", "1000 2000 1.5GB"),
            ("proxy.cache=1,500; 2,500", "1500 2500"),
            ("peers.reliability=0,1", "0 1"),
            ("peers.reliability=0,6", "0.6"),
            ("peers.reliability=0,6, 0,8", "0.6 0.8"),
            ("peers.reliability=50%,70%", "0.5 0.7"),
            (
                "proxy.cache=0..4000",
                "0 500 1000 1500 2000 2500 3000 3500 4000",
            ),
            ("proxy.cache=0..4,000 step 2k", "0 2000 4000"),
            ("proxy.cache=1..3GB step 1, 10GB", "1GB 2GB 3GB 10GB"),
            ("peers.reliability=10..50% step 20%", "0.1 0.3 0.5"),
            ("peers.reliability=0.7..1", "0.7 0.75 0.8 0.85 0.9 0.95 1"),
            ("peers.upload_slots=1..3,Unlimited", "1 2 3 unlimited"),
            ("seed=1..3", "1 2 3"),
            ("delivery.choice=Random,FREEST", "random freest"),
        ] {
            let list = read(setting).unwrap_or_else(|error| panic!("{setting}: {error}"));
            assert_eq!(
                (list.values.join(" "), list.rival),
                (values.into(), None),
                "{setting}"
            );
        }
    }

    #[test]
    fn a_list_with_two_readings_keeps_the_one_that_links_have_and_names_the_other() {
        let list = read("proxy.cache=1,500, 2,500").unwrap();
        assert_eq!(list.values, ["1", "500", "2", "500"]);
        assert_eq!(list.rival.unwrap(), ["1500", "2500"]);
    }

    #[test]
    fn a_list_that_cannot_be_read_is_refused_with_the_fix() {
        for (setting, fix) in [
            ("proxy.cache=1,000,2,000", "Put a space after those"),
            ("proxy.cache=9..1", "two rising numbers"),
            ("proxy.cache=1MB..2GB", "in one unit"),
            ("proxy.cache=0..1e9 step 1", "Use a larger step"),
            ("proxy.cache=0..9 step 0", "Use a larger step"),
            ("peers.upload_slots=1..unlimited", "two rising numbers"),
            ("catalog.skew=1,200", "cannot be \"200\""),
        ] {
            let error = read(setting).err().expect(setting).to_string();
            assert!(error.contains(fix), "{setting}: {error}");
        }
    }
}
