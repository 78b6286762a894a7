//! A file's popularity curve, with its fits.

use crate::chart::{Axis, Pen, Plot, Series};
use crate::import::{Kind, Report};

pub fn popularity(report: &Report) -> Plot {
    let curve = &report.popularity;
    let counted = if report.kind == Some(Kind::Catalog) {
        "Views"
    } else {
        "Requests"
    };
    let mut plot = Plot::new(
        "How popularity falls with rank",
        "Zipf's law is a straight line here; a stretched exponential bends down. The closer R² is to 1, the better the fit.",
        Axis::log("Video rank"),
        Axis::log(counted),
    );
    let points = curve
        .rank
        .iter()
        .copied()
        .zip(curve.requests.iter().copied());
    plot.series
        .push(Series::points("Your data", Pen::reference(0), points));
    // A law that dives towards zero would squash the data into the top of the plot.
    let lowest = curve.requests.last().map_or(0.0, |least| least / 3.0);
    let mut add = |name: String, pen, law: &dyn Fn(f64) -> f64| {
        let points = curve.rank.iter().map(|&rank| (rank, law(rank)));
        plot.series.push(Series::line(
            name,
            pen,
            points.filter(|&(_, requests)| requests >= lowest),
        ));
    };
    if let Some(fit) = curve.zipf {
        add(
            format!("Zipf, skew {:.2} (R² {:.3})", fit.skew, fit.r_squared),
            Pen::nth(0),
            &|rank| fit.at(rank),
        );
    }
    if let Some(fit) = curve.stretched {
        let name = format!(
            "Stretched exponential, c = {:.2} (R² {:.3})",
            fit.stretch, fit.r_squared
        );
        add(name, Pen::nth(1), &|rank| fit.at(rank));
    }
    plot
}
