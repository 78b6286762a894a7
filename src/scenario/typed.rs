//! Numbers as people type them: `2,000`, `2k`, `70%` and `0,6`.

use crate::error::{quoted, refuse, shortened};

/// What a number is for, which decides what some forms mean.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    /// Whether it counts things, so that `1,500` can only be fifteen hundred.
    pub is_count: bool,
    /// Whether `70%` may stand for 0.7.
    pub is_share: bool,
    /// What else than million or billion an `M` or a `G` could stand for, if anything.
    pub rival_of_m: Option<&'a str>,
    pub fits: &'a dyn Fn(f64) -> bool,
}

/// Why a text gives no number.
#[derive(Debug, PartialEq)]
pub enum Unread {
    /// It is no number, or one that does not fit.
    Invalid,
    /// It has two meanings. This sentence names them, and says what to write.
    Ambiguous(String),
}

/// What may stand between groups of three digits, besides a comma or a point.
const GAPS: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '_', '\'', '’'];
const RAISED: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

/// Reads a number. Whatever Rust reads as one keeps that meaning, so `2.000` is two.
pub fn number(text: &str, purpose: Use) -> Result<f64, Unread> {
    let text = text.trim().replace('−', "-");
    // Adding zero turns -0 into 0.
    let fitting = |number: f64| Some(number + 0.0).filter(|&number| (purpose.fits)(number));
    if let Ok(plain) = text.parse() {
        return fitting(plain).ok_or(Unread::Invalid);
    }
    let (digits, power) = split_power(&text, purpose)?;
    // Going through text gives the number nearest the decimal, so that 70% is exactly 0.7.
    let value = |plain: String| fitting(format!("{plain}e{power}").parse().ok()?);
    let grouped = ungrouped(digits).and_then(value);
    let with_decimal_comma = digits
        .split_once(',')
        .filter(|(_, decimals)| is_digits(decimals));
    let decimal = with_decimal_comma
        .and_then(|(whole, decimals)| value(format!("{}.{decimals}", ungrouped_whole(whole)?)));
    match (grouped, decimal) {
        // Nobody writes 2,000 for two.
        (Some(large), Some(small)) if !purpose.is_count && !digits.ends_with(",000") => {
            Err(Unread::Ambiguous(format!(
                "It could mean {large} or {small}. Write one of those."
            )))
        }
        (grouped, decimal) => grouped.or(decimal).ok_or(Unread::Invalid),
    }
}

/// Reads a finite number of any sign, which may be followed by its `unit`.
pub fn number_with_unit(text: &str, unit: &str) -> crate::error::Result<f64> {
    let bare = without_unit(text.trim(), unit).unwrap_or(text).trim();
    let (sign, size) = bare
        .strip_prefix(['-', '−'])
        .map_or((1.0, bare), |size| (-1.0, size));
    let purpose = Use {
        is_count: false,
        is_share: false,
        rival_of_m: Some("a unit. Write the number alone"),
        fits: &|number| number.is_finite() && number >= 0.0,
    };
    let typed = quoted(text.trim());
    match number(size, purpose) {
        Ok(size) => Ok(sign * size + 0.0),
        Err(Unread::Ambiguous(why)) => refuse!("{typed} is not clear. {why}"),
        Err(Unread::Invalid) if unit.is_empty() => {
            refuse!("{typed} is not a number. Write one, such as 12.5.")
        }
        Err(Unread::Invalid) => refuse!(
            "{typed} is not a number in {}. Write one, such as 12.5.",
            shortened(unit, 30)
        ),
    }
}

/// The digits, and the power of ten that follows them as `k`, `M`, `G`, `%` or `×10⁶`.
fn split_power<'a>(text: &'a str, purpose: Use) -> Result<(&'a str, i32), Unread> {
    let unraised = text.trim_end_matches(RAISED);
    if unraised.len() < text.len() {
        let lower = |raised| {
            RAISED
                .iter()
                .position(|&each| each == raised)
                .map(|at| char::from(b"0123456789-"[at]))
        };
        let power: String = text[unraised.len()..].chars().filter_map(lower).collect();
        let digits = unraised
            .strip_suffix("×10")
            .or((unraised == "10").then_some("1"));
        return digits.zip(power.parse().ok()).ok_or(Unread::Invalid);
    }
    let power = match text.chars().last().map(|last| last.to_ascii_lowercase()) {
        Some('k') => 3,
        Some('m') => 6,
        Some('g') => 9,
        Some('%') if purpose.is_share => -2,
        _ => return Ok((text, 0)),
    };
    let (digits, letter) = text.split_at(text.len() - 1);
    match purpose.rival_of_m {
        Some(rival) if power > 3 && digits.starts_with(|c: char| c.is_ascii_digit()) => {
            let amount = if power == 6 { "million" } else { "billion" };
            Err(Unread::Ambiguous(format!(
                "The {letter} could mean {amount}, or {rival}."
            )))
        }
        _ => Ok((digits.trim_end(), power)),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of a whole number, which may be in groups of three between `marks`.
fn digits_between(text: &str, marks: &[char]) -> Option<String> {
    let mut groups = text.split(marks);
    let first = groups.next().filter(|first| is_digits(first))?;
    let may_have_groups = first.len() <= 3 && !first.starts_with('0');
    let is_group = |group: &str| may_have_groups && group.len() == 3 && is_digits(group);
    groups.all(is_group).then(|| text.replace(marks, ""))
}

/// The whole part before a decimal comma, as in `1.234,5`.
fn ungrouped_whole(text: &str) -> Option<String> {
    digits_between(text, &GAPS).or_else(|| digits_between(text, &['.']))
}

/// A number without a decimal comma, as Rust would write it.
fn ungrouped(text: &str) -> Option<String> {
    let with_point = || {
        let (whole, decimals) = text.split_once('.').unwrap_or((text, "0"));
        let whole = if text.starts_with('.') { "0" } else { whole };
        let whole = digits_between(whole, &[',']).or_else(|| digits_between(whole, &GAPS))?;
        is_digits(decimals).then(|| format!("{whole}.{decimals}"))
    };
    with_point().or_else(|| digits_between(text, &['.']))
}

/// The text without a unit at its end, in any letter case.
pub fn without_unit<'a>(text: &'a str, unit: &str) -> Option<&'a str> {
    let start = text.len().checked_sub(unit.len())?;
    text.get(start..)?
        .eq_ignore_ascii_case(unit)
        .then(|| text[..start].trim_end())
}

#[cfg(test)]
mod tests {
    use crate::scenario::{Key, PARAMS, PRESETS, Scenario};

    fn read(setting: &str) -> Result<String, String> {
        let (key, text) = setting.split_once('=').unwrap();
        let mut scenario = Scenario::default();
        scenario.set(key, text).map_err(|error| error.to_string())?;
        Ok(scenario.text(Key::named(key).unwrap()))
    }

    #[test]
    fn values_are_read_as_people_type_them() {
        for (setting, value) in [
            ("peers.count=2,000", "2000"),
            ("peers.count=1,500", "1500"),
            ("peers.count=20 000", "20000"),
            ("peers.count=1.000.000", "1000000"),
            ("peers.count=2k", "2000"),
            ("Peers.Count=1,5 K", "1500"),
            ("peers.count=1M", "1000000"),
            ("peers.count=2.000", "2"),
            ("peers.count=10⁴", "10000"),
            ("peers.reliability=70%", "0.7"),
            ("peers.reliability=12,5 %", "0.125"),
            ("peers.reliability=0,6", "0.6"),
            ("peers.reliability=0,125", "0.125"),
            ("peers.reliability=2.5×10⁻⁹", "0.0000000025"),
            ("catalog.skew=1,250", "1.25"),
            ("catalog.length=1.234,5", "1234.5"),
            ("catalog.length=1,234.5 s", "1234.5"),
            ("catalog.length=2,000", "2000"),
            ("proxy.cache=2,500", "2500"),
            ("proxy.cache=2k", "2000"),
            ("proxy.cache=2kb", "2KB"),
            ("proxy.cache=1,5 gb", "1.5GB"),
            ("proxy.cache=2,000 Videos", "2000"),
            ("proxy.cache=2k segments", "2000seg"),
            ("proxy.cache=10 % of the catalog", "10%"),
            ("peers.upload_slots=UNLIMITED", "unlimited"),
            ("seed=12,345", "12345"),
        ] {
            assert_eq!(read(setting).as_deref(), Ok(value), "{setting}");
        }
    }

    #[test]
    fn a_form_with_two_meanings_or_none_is_refused_with_the_reason() {
        for (setting, reason) in [
            ("catalog.length=1,500", "It could mean 1500 or 1.5"),
            ("proxy.cache=1,500GB", "It could mean 1500 or 1.5"),
            (
                "proxy.cache=2M",
                "The M could mean million, or a unit of bytes",
            ),
            ("catalog.length=5m", "The m could mean million, or minutes"),
            ("peers.count=0..4000", "is a range"),
            ("peers.count=70%", "Use a whole number"),
            ("peers.count=", "Use a whole number"),
            ("peers.count=k", "Use a whole number"),
            ("peers.reliability=%", "Use a number"),
            ("proxy.cache=GB", "Use a number"),
            ("peers.count=1,5", "Use a whole number"),
            ("peers.count=1,00,0", "Use a whole number"),
            ("peers.reliability=70", "For 70%, write 70% or 0.7"),
        ] {
            assert!(
                read(setting).is_err_and(|error| error.contains(reason)),
                "{setting}: {:?}",
                read(setting)
            );
        }
    }

    #[test]
    fn every_number_that_the_page_prints_can_be_typed_back() {
        for preset in PRESETS {
            let scenario = Scenario::preset(preset.name).unwrap();
            for param in PARAMS.iter().filter(|param| param.is_numeric()) {
                let Ok(number) = scenario.text(param.id).parse::<f64>() else {
                    continue;
                };
                let printed = format!(
                    "{}={} {}",
                    param.key,
                    crate::chart::number(number),
                    param.unit
                );
                match read(&printed) {
                    Ok(text) => assert!(
                        (text.parse::<f64>().unwrap() - number).abs() <= 0.005 * number,
                        "{printed}"
                    ),
                    Err(error) => assert!(error.contains("could mean"), "{printed}: {error}"),
                }
            }
        }
    }
}
