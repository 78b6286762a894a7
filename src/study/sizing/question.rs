//! What the owner of a log asks: a goal and a price, as they were typed.

use crate::chart;
use crate::error::{Result, quoted, refuse};
use crate::scenario::number_with_unit;

/// The share of the bytes to be saved, from `60%`, `60` or `0.6`.
pub fn goal(text: &str) -> Result<f64> {
    let share =
        number_with_unit(text, "%").map(|number| match number < 1.0 && !text.contains('%') {
            true => number,
            false => number / 100.0,
        });
    match share {
        Ok(share) if share > 0.0 && share <= 1.0 => Ok(share),
        _ => refuse!(
            "The goal cannot be {}. Give the share of the bytes to save, above 0 and up to 100%, such as 60%.",
            quoted(text.trim())
        ),
    }
}

/// What a GB from the origin costs.
#[derive(Clone, Debug, PartialEq)]
pub struct Price {
    pub amount: f64,
    /// As it was typed, on the side where it was typed.
    currency: [String; 2],
}

impl Price {
    /// It reads `0.02`, `$0.02`, `0,02 €` and `0.02 USD/GB`.
    pub fn parse(text: &str) -> Result<Self> {
        let bare = text.trim().trim_end_matches("/GB");
        let is_mark = |c: char| c.is_alphabetic() || "$€£¥₹₩ ".contains(c);
        let start = bare.len() - bare.trim_start_matches(is_mark).len();
        let digits = bare[start..].trim_end_matches(is_mark);
        let currency = [&bare[..start], &bare[start + digits.len()..]];
        let is_currency = |mark: &&str| {
            mark.chars().count() <= 4
                && !["MB", "TB", "GB", "GIB", "TIB"].contains(&&*mark.trim().to_uppercase())
        };
        match number_with_unit(digits, "") {
            Ok(amount) if (0.0..1e9).contains(&amount) && currency.iter().all(is_currency) => {
                Ok(Self {
                    amount,
                    currency: currency.map(str::to_owned),
                })
            }
            _ => refuse!(
                "The price cannot be {}. Give what one GB from the origin costs, such as 0.02 or $0.02.",
                quoted(text.trim())
            ),
        }
    }

    pub fn of(&self, bytes: f64) -> f64 {
        self.amount * bytes / 1e9
    }

    /// The cost of these bytes, with its currency.
    pub fn spell(&self, bytes: f64) -> String {
        let ([before, after], cost) = (&self.currency, self.of(bytes));
        match cost < 99.5 {
            true => format!("{before}{cost:.2}{after}"),
            false => format!("{before}{}{after}", chart::number(cost)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn goals_and_prices_are_read_as_people_type_them() {
        for (text, share) in [
            ("60%", 0.6),
            (" 60 ", 0.6),
            ("0.6", 0.6),
            ("0,5 %", 0.005),
            ("100", 1.0),
        ] {
            assert_eq!(goal(text), Ok(share), "{text}");
        }
        for (text, cost) in [
            ("0.02", "40.00"),
            ("$0.02/GB", "$40.00"),
            ("2,5 €", "5,000 €"),
            ("CHF 1", "CHF 2,000"),
        ] {
            assert_eq!(Price::parse(text).unwrap().spell(2e12), cost);
        }
        assert!(
            ["0", "-5%", "101%", "most", ""]
                .iter()
                .all(|text| goal(text).is_err())
        );
        assert!(
            ["-1", "5/TB", "5 TB", "cheap", "", "NaN"]
                .iter()
                .all(|text| Price::parse(text).is_err())
        );
    }
}
