//! Numbers as people read them.

use super::plot::UNBOUNDED;
use super::{Axis, Format};

const MISSING: &str = "–";

/// Three significant digits, or every digit of a larger whole part: 0.0412, 3.5, 12,346.
pub fn number(value: f64) -> String {
    significant(value, 3)
}

/// A fraction as a percentage: 0.3312 is 33.1%.
pub fn percent(fraction: f64) -> String {
    number(fraction * 100.0) + if fraction.is_finite() { "%" } else { "" }
}

/// The power of ten of the first digit.
pub(super) fn magnitude(value: f64) -> i32 {
    libm::floor(libm::log10(value.abs()) + 1e-12) as i32
}

fn significant(value: f64, digits: i32) -> String {
    match value {
        f64::INFINITY => return UNBOUNDED.into(),
        f64::NEG_INFINITY => return format!("−{UNBOUNDED}"),
        _ if value.is_nan() => return MISSING.into(),
        _ if value.abs() < f64::MIN_POSITIVE => return "0".into(),
        _ => {}
    }
    match magnitude(value) {
        power @ -5..15 => trimmed(&fixed(value, digits - 1 - power)),
        power => {
            let lead = trimmed(&fixed(value / libm::exp10(power.into()), digits - 1));
            let times = if lead == "1" {
                String::new()
            } else {
                lead + "×"
            };
            format!("{times}10{}", superscript(power))
        }
    }
}

/// With thousands separators and a true minus sign.
fn fixed(value: f64, decimals: i32) -> String {
    let plain = format!("{:.*}", decimals.max(0) as usize, value.abs());
    let whole = plain.find('.').unwrap_or(plain.len());
    let negative = value < 0.0 && plain.contains(|c| ('1'..='9').contains(&c));
    let mut text = String::from(if negative { "−" } else { "" });
    for (at, digit) in plain.chars().enumerate() {
        if (1..whole).contains(&at) && (whole - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

fn trimmed(text: &str) -> String {
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text.into()
    }
}

fn superscript(power: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    power.to_string().chars().map(raised).collect()
}

/// The label of a tick, given the distance to the next and the largest size on its axis.
pub(super) fn tick(value: f64, step: f64, largest: f64, format: Format) -> String {
    let (factor, suffix) = match largest {
        _ if format == Format::Percent => (100.0, "%"),
        _ if value == 0.0 || largest >= 1e12 => (1.0, ""),
        _ if largest >= 1e9 && step >= 1e8 => (1e-9, "G"),
        _ if largest >= 1e6 && step >= 1e5 => (1e-6, "M"),
        _ if largest >= 1e4 && step >= 1e3 => (1e-3, "k"),
        _ => (1.0, ""),
    };
    let (value, step) = (value * factor, step * factor);
    let text = match value {
        0.0 => "0".into(),
        _ if (-5..12).contains(&magnitude(value)) => fixed(value, -magnitude(step)),
        _ => significant(value, magnitude(value) - magnitude(step) + 1),
    };
    text + suffix
}

impl Axis {
    /// A measured value on this axis, without the unit.
    pub fn show(&self, value: f64) -> String {
        self.show_digits(value, 3)
    }

    pub fn show_digits(&self, value: f64, digits: i32) -> String {
        match self.name_at(value) {
            Some(name) => name.into(),
            None if self.format == Format::Percent && value.is_finite() => {
                significant(value * 100.0, digits) + "%"
            }
            None => significant(value, digits),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits() {
        for (value, text) in [
            (0.0, "0"),
            (0.04123, "0.0412"),
            (3.5, "3.5"),
            (-3.149, "−3.15"),
            (999.96, "1,000"),
            (1234567.8, "1,234,568"),
            (2.5e-9, "2.5×10⁻⁹"),
            (1e20, "10²⁰"),
            (f64::NAN, "–"),
        ] {
            assert_eq!(number(value), text);
        }
        assert_eq!(percent(0.3312), "33.1%");
    }

    #[test]
    fn ticks_show_as_many_digits_as_their_step() {
        assert_eq!(tick(0.1 + 0.2, 0.05, 0.4, Format::Number), "0.30");
        assert_eq!(tick(0.3, 0.1, 0.4, Format::Percent), "30%");
        assert_eq!(tick(5000.0, 5000.0, 20000.0, Format::Whole), "5k");
        assert_eq!(tick(1.5e6, 5e5, 2e6, Format::Number), "1.5M");
        assert_eq!(tick(10020.0, 20.0, 10100.0, Format::Number), "10,020");
    }
}
