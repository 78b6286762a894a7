//! The popularity curve, and the two laws most often fitted to it.
//!
//! Both are fitted by least squares at ranks evenly spaced on a log scale. With every rank, the
//! tail's thousands of points would drown the few videos that draw most requests.

use super::report::{Popularity, Stretched, Zipf};
use libm::{exp, log, pow};

const POINTS: u32 = 120;

impl Zipf {
    pub fn at(&self, rank: f64) -> f64 {
        self.top * pow(rank, -self.skew)
    }
}

impl Stretched {
    /// 0 past the rank where the law runs out.
    pub fn at(&self, rank: f64) -> f64 {
        pow(
            (self.intercept - self.slope * log(rank)).max(0.0),
            1.0 / self.stretch,
        )
    }
}

/// `views` is in falling order, all above zero.
pub fn popularity(views: &[f64]) -> Popularity {
    let last = views.len() as f64;
    let mut rank: Vec<f64> = (0..=POINTS)
        .map(|step| pow(last, f64::from(step) / f64::from(POINTS)).round())
        .collect();
    rank.dedup();
    let requests = rank.iter().map(|&rank| views[rank as usize - 1]).collect();
    let mut curve = Popularity {
        rank,
        requests,
        zipf: None,
        stretched: None,
    };
    if views.len() >= 3 && log(views[0]) > log(views[views.len() - 1]) {
        curve.zipf = Some(zipf(&curve));
        curve.stretched = (1..=100)
            .map(|step| stretched(&curve, f64::from(step) / 100.0))
            .filter(|fit| fit.r_squared.is_finite())
            .max_by(|a, b| a.r_squared.total_cmp(&b.r_squared));
    }
    curve
}

fn zipf(curve: &Popularity) -> Zipf {
    let (intercept, slope) = line(curve, log);
    let law = Zipf {
        skew: -slope,
        top: exp(intercept),
        r_squared: 0.0,
    };
    Zipf {
        r_squared: r_squared(curve, |rank| law.at(rank)),
        ..law
    }
}

fn stretched(curve: &Popularity, stretch: f64) -> Stretched {
    let (intercept, slope) = line(curve, |requests| pow(requests, stretch));
    let law = Stretched {
        stretch,
        slope: -slope,
        intercept,
        r_squared: 0.0,
    };
    Stretched {
        r_squared: r_squared(curve, |rank| law.at(rank)),
        ..law
    }
}

/// The intercept and slope of `scale(requests)` against log rank.
fn line(curve: &Popularity, scale: impl Fn(f64) -> f64) -> (f64, f64) {
    let (x, mean_x) = centred(curve.rank.iter().map(|&rank| log(rank)));
    let (y, mean_y) = centred(curve.requests.iter().map(|&requests| scale(requests)));
    let slope = dot(&x, &y) / dot(&x, &x);
    (mean_y - slope * mean_x, slope)
}

/// Measured on log requests for either law, so that the two can be compared.
fn r_squared(curve: &Popularity, law: impl Fn(f64) -> f64) -> f64 {
    let (y, _) = centred(curve.requests.iter().map(|&requests| log(requests)));
    let points = curve.rank.iter().zip(&curve.requests);
    let errors: Vec<f64> = points
        .map(|(&rank, &requests)| log(requests) - log(law(rank)))
        .collect();
    1.0 - dot(&errors, &errors) / dot(&y, &y)
}

fn centred(values: impl Iterator<Item = f64>) -> (Vec<f64>, f64) {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (values.iter().map(|value| value - mean).collect(), mean)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(law: impl Fn(f64) -> f64) -> (Zipf, Stretched) {
        let curve = popularity(&(1..=5000).map(|rank| law(rank.into())).collect::<Vec<_>>());
        (curve.zipf.unwrap(), curve.stretched.unwrap())
    }

    #[test]
    fn a_zipf_catalog_gives_back_its_skew() {
        let (zipf, stretched) = fitted(|rank| 1e6 * pow(rank, -0.8));
        assert!((zipf.skew - 0.8).abs() < 1e-9 && (zipf.top - 1e6).abs() < 1e-3);
        assert!(zipf.r_squared > stretched.r_squared);
    }

    #[test]
    fn a_stretched_catalog_gives_back_its_stretch_and_slope() {
        let (zipf, stretched) = fitted(|rank| pow(18.0 - 2.0 * log(rank), 1.0 / 0.3));
        assert_eq!(stretched.stretch, 0.3);
        assert!((stretched.slope - 2.0).abs() < 1e-9 && (stretched.intercept - 18.0).abs() < 1e-9);
        assert!(stretched.r_squared > 0.999_999 && zipf.r_squared < 0.95);
    }

    #[test]
    fn flat_or_tiny_catalogs_have_a_curve_but_no_fit() {
        for views in [&[5.0][..], &[9.0, 2.0], &[4.0, 4.0, 4.0]] {
            let curve = popularity(views);
            assert_eq!(
                (&curve.requests[..], curve.zipf, curve.stretched),
                (views, None, None)
            );
        }
    }
}
