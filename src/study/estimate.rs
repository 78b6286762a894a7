//! Means with 95% confidence intervals.

use serde::{Deserialize, Serialize};

/// The mean of independent replications. In a record it is written as a list of its three fields.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Fields", into = "Fields")]
pub struct Estimate {
    pub mean: f64,
    /// Half the width of the 95% interval (Student's t). One run has none.
    pub margin: Option<f64>,
    pub runs: usize,
}

type Fields = (f64, Option<f64>, usize);

impl From<Fields> for Estimate {
    fn from((mean, margin, runs): Fields) -> Self {
        Self { mean, margin, runs }
    }
}

impl From<Estimate> for Fields {
    fn from(estimate: Estimate) -> Self {
        (estimate.mean, estimate.margin, estimate.runs)
    }
}

/// The number nearest to `value` that has this many significant decimal digits.
pub fn significant(value: f64, digits: usize) -> f64 {
    let places = digits - 1;
    format!("{value:.places$e}").parse().unwrap_or(value)
}

/// A number with as many digits as a record keeps.
pub fn as_recorded(value: f64) -> f64 {
    significant(value, 7)
}

impl Estimate {
    /// What is not a number is left out; `None` if nothing remains. One value without bound leaves the
    /// mean without one.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<f64> = values.into_iter().filter(|v| !v.is_nan()).collect();
        let first = *values.first()?;
        if values.iter().any(|value| value.is_infinite()) {
            let (mean, runs) = (values.iter().sum::<f64>(), values.len());
            return (!mean.is_nan()).then_some(Self {
                mean,
                margin: None,
                runs,
            });
        }
        let n = values.len() as f64;
        // Summing deviations keeps the mean of equal values exact.
        let mean = first + values.iter().map(|v| v - first).sum::<f64>() / n;
        let squares: f64 = values.iter().map(|v| (v - mean) * (v - mean)).sum();
        let margin = || student_t(values.len() - 1) * (squares / (n - 1.0) / n).sqrt();
        Some(Self {
            mean,
            margin: (values.len() > 1).then(margin),
            runs: values.len(),
        })
    }

    /// The mean of `a − b` over the replications that both have. Pairing runs on one seed cancels
    /// the luck of the requests, which both saw. Two values without bound have no difference.
    pub fn paired(a: &[Option<f64>], b: &[Option<f64>]) -> Option<Self> {
        let pairs = a.iter().zip(b).filter_map(|(a, b)| a.zip(*b));
        let is_known = pairs.clone().all(|(a, b)| !(a.is_infinite() && a == b));
        Self::of(pairs.map(|(a, b)| a - b)).filter(|_| is_known)
    }

    pub fn as_recorded(self) -> Self {
        Self {
            mean: as_recorded(self.mean),
            margin: self.margin.map(as_recorded),
            runs: self.runs,
        }
    }

    pub fn low(&self) -> f64 {
        self.mean - self.margin.unwrap_or(0.0)
    }

    pub fn high(&self) -> f64 {
        self.mean + self.margin.unwrap_or(0.0)
    }
}

/// The 97.5% quantile of Student's t, to three decimals.
fn student_t(freedom: usize) -> f64 {
    const FEW: [f64; 9] = [
        12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262,
    ];
    FEW.get(freedom - 1).copied().unwrap_or_else(|| {
        // The Cornish–Fisher series around the normal quantile.
        let x = 1.0 / freedom as f64;
        1.959_964 + x * (2.372_27 + x * (2.822_5 + x * 2.555_85))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_worked_by_hand() {
        let estimate = Estimate::of([1.0, 2.0, f64::NAN, 3.0]).unwrap();
        assert_eq!((estimate.mean, estimate.runs), (2.0, 3));
        assert!((estimate.margin.unwrap() - 4.303 / 3f64.sqrt()).abs() < 1e-12);
        assert_eq!(Estimate::of([5.0]).unwrap().margin, None);
        assert_eq!(Estimate::of([]), None);
    }

    #[test]
    fn one_run_without_bound_leaves_no_finite_mean() {
        let estimate = Estimate::of([1.0, f64::INFINITY, 3.0]).unwrap();
        assert_eq!((estimate.mean, estimate.margin), (f64::INFINITY, None));
        let runs = [Some(1.0), Some(f64::INFINITY)];
        assert_eq!(Estimate::paired(&runs, &runs), None);
    }

    #[test]
    fn the_series_agrees_with_the_printed_tables() {
        for (freedom, printed) in [(10, 2.228), (20, 2.086), (120, 1.980)] {
            assert!((student_t(freedom) - printed).abs() < 6e-4, "{freedom}");
        }
    }

    #[test]
    fn pairing_cancels_what_the_runs_share() {
        let a = [Some(11.0), Some(51.0), Some(31.0), None];
        let b = [Some(10.0), Some(50.0), Some(30.0), Some(9.0)];
        let difference = Estimate::paired(&a, &b).unwrap();
        assert_eq!((difference.mean, difference.margin), (1.0, Some(0.0)));
    }
}
