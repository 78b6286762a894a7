//! Numbers with either decimal mark and any thousands separator.

use super::Meaning;
use crate::import::options::Decimal;

/// The value of a text that is nothing but digits, as most numbers in a log are.
#[inline]
pub fn whole(text: &str) -> Option<u64> {
    /// Any more digits might not fit.
    const MOST_DIGITS: usize = 19;
    if text.is_empty() || text.len() > MOST_DIGITS {
        return None;
    }
    text.bytes().try_fold(0, |value, byte| {
        let digit = u64::from(byte).wrapping_sub(b'0'.into());
        (digit < 10).then(|| value * 10 + digit)
    })
}

pub fn read(text: &str) -> Meaning<Decimal> {
    if let Some(value) = whole(text) {
        return Meaning::Plain(value as f64);
    }
    // A point separates thousands only between up to three digits and exactly three.
    if let Some((before, after)) = text.split_once('.')
        && (before.len() > 3 || after.len() != 3)
        && whole(before).and(whole(after)).is_some()
        && let Ok(value) = text.parse()
    {
        return Meaning::Only(Decimal::Point, value);
    }
    if !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return Meaning::Unreadable;
    }
    Meaning::of([Decimal::Point, Decimal::Comma], |mark| {
        with_mark(text, mark)
    })
}

/// The value, with a point taken for the decimal mark where either mark would do.
pub fn roughly(text: &str) -> Option<f64> {
    let meaning = read(text);
    meaning
        .under(Decimal::Point)
        .or(meaning.under(Decimal::Comma))
}

pub fn is_number(text: &str) -> bool {
    read(text).is_readable()
}

fn with_mark(text: &str, mark: Decimal) -> Option<f64> {
    let (point, other) = match mark {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let is_separator = |c: char| {
        c == other
            || matches!(
                c,
                ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' | '_'
            )
    };
    let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    if !all_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    let value: f64 = if all_digits(whole) && mark == Decimal::Point {
        text.parse().ok()?
    } else {
        let groups: Vec<&str> = whole.split(is_separator).collect();
        if !groups.iter().all(|group| all_digits(group)) || !well_grouped(&groups) {
            return None;
        }
        format!("0{}.{fraction}e{exponent}", groups.concat())
            .parse()
            .ok()?
    };
    value.is_finite().then_some(sign * value)
}

/// Groups of three, or of two before the last as in India.
fn well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else {
        return true;
    };
    let all_of = |size: usize| {
        (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
    };
    !first.starts_with('0') && last.len() == 3 && (all_of(3) || all_of(2))
}

/// Splits `1.5 MB` into `1.5` and `MB`.
pub fn split_unit(text: &str) -> (&str, &str) {
    let number = text.trim_end_matches(char::is_alphabetic);
    (number.trim_end(), &text[number.len()..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use Decimal::{Comma, Point};

    #[test]
    fn a_number_says_what_it_can_about_its_decimal_mark() {
        for (text, meaning) in [
            ("1234", Meaning::Plain(1234.0)),
            ("1 234 567", Meaning::Plain(1_234_567.0)),
            ("1'234", Meaning::Plain(1234.0)),
            ("−3", Meaning::Plain(-3.0)),
            ("1e3", Meaning::Plain(1000.0)),
            ("1,234,567", Meaning::Only(Point, 1_234_567.0)),
            ("12,34,567", Meaning::Only(Point, 1_234_567.0)),
            ("1,234.5", Meaning::Only(Point, 1234.5)),
            ("0.123", Meaning::Only(Point, 0.123)),
            ("1234.567", Meaning::Only(Point, 1234.567)),
            ("1.234,5", Meaning::Only(Comma, 1234.5)),
            ("1,2E+06", Meaning::Only(Comma, 1.2e6)),
            ("1,234", Meaning::Either([(Point, 1234.0), (Comma, 1.234)])),
            ("1.234", Meaning::Either([(Point, 1.234), (Comma, 1234.0)])),
        ] {
            assert_eq!(read(text), meaning, "{text}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "", ".", "e5", "1e", "inf", "NaN", "1e999", "1,23,4", "1 2", "1.2.3", "--1", "0x10",
            "3:25",
        ] {
            assert_eq!(read(text), Meaning::Unreadable, "{text}");
        }
    }
}
