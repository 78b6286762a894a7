//! Vary, run, plot. Sweeps, figures, lessons and the Lab's plots are each a grid of runs, with a row
//! for each point along an axis, and lines that are read down its columns.

use super::{Cell, Estimate, Measure, Method, Plan, Results, Vary, labels};
use crate::chart::{Axis, Pen, Scale, Series, Shape};
use crate::error::Result;
use crate::scenario::Scenario;

/// A line's numbers, each with its place along the x axis.
pub type Points = Vec<(f64, Estimate)>;

pub struct Grid {
    pub points: Vec<Scenario>,
    /// Where each point lies along the x axis.
    pub xs: Vec<f64>,
    /// By point, then by column.
    pub cells: Vec<Vec<Cell>>,
}

/// What a line takes from its column.
#[derive(Debug)]
pub enum Values {
    /// One number at each point.
    Points(Measure),
    /// A whole curve, at the first point.
    Curve(String),
}

pub struct Line {
    pub name: String,
    pub pen: Pen,
    pub values: Values,
}

impl Grid {
    /// Adds to `plan` the runs that `row` gives for each point. The points lie at the values of the
    /// parameter that they go `along`, or at 0, 1, 2 and so on if those are not numbers in one unit.
    pub fn plan(
        plan: &mut Plan,
        points: Vec<Scenario>,
        along: Option<&Vary>,
        row: impl Fn(&Scenario) -> Result<Vec<(Scenario, Method)>>,
    ) -> Result<Self> {
        let along = along.filter(|vary| labels::is_on_a_scale(vary));
        let x = |(place, point): (usize, &Scenario)| {
            along.map_or(place as f64, |vary| point.number(vary.key))
        };
        Ok(Self {
            cells: plan.add(&points.iter().map(row).collect::<Result<Vec<_>>>()?)?,
            xs: points.iter().enumerate().map(x).collect(),
            points,
        })
    }

    /// A column's numbers, over the replications that have finished.
    pub fn read(&self, results: &Results, column: usize, values: &Values) -> Points {
        let cells = self.cells.iter().filter_map(|row| row.get(column));
        match values {
            Values::Curve(name) => cells
                .take(1)
                .flat_map(|cell| cell.curve(results, name))
                .collect(),
            Values::Points(measure) => {
                let point = |(&x, cell): (&f64, &Cell)| {
                    let values = cell.values(results, |run| measure.read(run));
                    Some((x, Estimate::of(values.into_iter().flatten())?))
                };
                self.xs.iter().zip(cells).filter_map(point).collect()
            }
        }
    }
}

impl Values {
    pub fn parse(text: &str, is_curve: bool) -> Result<Self> {
        match is_curve {
            true => labels::curve(text).map(|_| Self::Curve(text.into())),
            false => Measure::parse(text).map(Self::Points),
        }
    }
}

impl Line {
    pub fn of_metric(name: impl Into<String>, pen: Pen, metric: &str) -> Self {
        let (name, values) = (name.into(), Values::Points(Measure::metric(metric)));
        Self { name, pen, values }
    }

    /// The series of the means, with their intervals if any has one.
    pub fn through(&self, mut points: Points, x: &Axis) -> Series {
        let shape = match (&self.values, &x.scale) {
            (Values::Curve(_), _) => Shape::Line,
            (Values::Points(_), Scale::Category(_)) => Shape::Bars,
            (Values::Points(_), _) => Shape::Dotted,
        };
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let means = points.iter().map(|(x, y)| (*x, y.mean));
        let series = Series::new(&self.name, self.pen, shape, means);
        if points.iter().all(|(_, y)| y.margin.is_none()) {
            return series;
        }
        let interval = |y: &Estimate| {
            y.margin
                .map_or((f64::NAN, f64::NAN), |_| (y.low(), y.high()))
        };
        series.band(points.iter().map(|(_, y)| interval(y)))
    }
}
