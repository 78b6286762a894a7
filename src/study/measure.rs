//! What is read from a run.

use super::labels;
use crate::engine::{Curve, Measures};
use crate::error::{Result, quoted, refuse};

/// One number from a run's measures.
#[derive(Clone, Debug, PartialEq)]
pub enum Measure {
    /// `a` or `a+2*b`: metrics with their weights.
    Sum(Vec<(f64, String)>),
    /// `a+b*c`: a sum in which some metrics are weighted by others.
    Products(Vec<Vec<Self>>),
    /// `curve[from..to]`: a curve's mean over part of its axis.
    Mean(String, f64, f64),
}

impl Measure {
    pub fn metric(name: &str) -> Self {
        Self::Sum(vec![(1.0, name.into())])
    }

    pub fn parse(text: &str) -> Result<Self> {
        let number = |part: &str| match part.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            _ => refuse!(
                "{} in the measure {} is not a number.",
                quoted(part),
                quoted(text)
            ),
        };
        if let Some((curve, range)) = text.strip_suffix(']').and_then(|t| t.split_once('[')) {
            let (from, to) = range.split_once("..").unwrap_or((range, range));
            labels::curve(curve)?;
            return Ok(Self::Mean(curve.into(), number(from)?, number(to)?));
        }
        let is_product = |term: &str| {
            term.split('*')
                .filter(|it| labels::metric(it).is_ok())
                .count()
                > 1
        };
        if text.split('+').any(is_product) {
            let factors = |term: &str| match is_product(term) {
                true => term.split('*').map(Self::parse).collect(),
                false => Ok(vec![Self::parse(term)?]),
            };
            return text
                .split('+')
                .map(factors)
                .collect::<Result<_>>()
                .map(Self::Products);
        }
        let term = |term: &str| {
            let (weight, metric) = term.split_once('*').unwrap_or(("1", term));
            labels::metric(metric)?;
            Ok((number(weight)?, metric.to_owned()))
        };
        text.split('+')
            .map(term)
            .collect::<Result<_>>()
            .map(Self::Sum)
    }

    pub fn read(&self, measures: &Measures) -> Option<f64> {
        match self {
            Self::Sum(terms) => {
                let term =
                    |(weight, name): &(f64, String)| Some(weight * measures.metrics.get(&**name)?);
                terms.iter().map(term).sum()
            }
            Self::Products(terms) => {
                let product = |factors: &Vec<Self>| {
                    factors
                        .iter()
                        .map(|it| it.read(measures))
                        .product::<Option<f64>>()
                };
                terms.iter().map(product).sum()
            }
            Self::Mean(name, from, to) => mean(measures.curves.get(&**name)?, *from, *to),
        }
    }
}

/// Each point counts by the stretch of axis nearest to it, since bins of ranks differ in width.
fn mean(curve: &Curve, from: f64, to: f64) -> Option<f64> {
    let (mut sum, mut total) = (0.0, 0.0);
    for (i, (x, y)) in curve.x.iter().zip(&curve.y).enumerate() {
        let before = i.checked_sub(1).map_or(x - 1.0, |i| curve.x[i]);
        let width = curve.x.get(i + 1).unwrap_or(&(x + 1.0)) - before;
        if (from..=to).contains(x) {
            sum += y * width;
            total += width;
        }
    }
    (total > 0.0).then(|| sum / total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_metric_can_weigh_another() {
        let mut run = Measures::default();
        for (name, value) in [
            ("startup_delay", 100.0),
            ("miss_ratio", 0.5),
            ("gateway_delay", 30.0),
        ] {
            run.set(name, value);
        }
        let total = Measure::parse("2*startup_delay+miss_ratio*gateway_delay").unwrap();
        assert_eq!(total.read(&run), Some(215.0));
        assert!(Measure::parse("miss_ratio*gateway_delay*speed").is_err());
    }
}
