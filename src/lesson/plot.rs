//! A step's plot: curves by rank or over time, a metric against a parameter, or bars.

use super::probe::Subject;
use super::{Expression, Names};
use crate::chart::{Axis, Pen, Plot, Rule, Scale};
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::papers::notation::points;
use crate::study::{Grid, Line, Measure, Method, Plan, Results, Values, Vary, labels};
use serde::Deserialize;

const MOST_SERIES: usize = 8;
const MOST_POINTS: usize = 30;
const MOST_REPLICATIONS: u32 = 10;

/// As the file has it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    title: String,
    #[serde(default)]
    reading: String,
    measure: String,
    vary: Option<String>,
    y_label: Option<String>,
    y_min: Option<f64>,
    y_max: Option<f64>,
    #[serde(default)]
    y_log: bool,
    series: Vec<SeriesTable>,
    #[serde(default)]
    lines: Vec<LineTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SeriesTable {
    name: String,
    run: String,
    #[serde(default)]
    given: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LineTable {
    name: String,
    x: Option<String>,
    y: Option<String>,
}

/// A plot that has yet to be run.
pub struct Sketch {
    /// The title and axes.
    blank: Plot,
    vary: Option<Vary>,
    series: Vec<Column>,
    /// Each with the formula for its place.
    rules: Vec<(Rule, Expression)>,
}

struct Column {
    line: Line,
    subject: Subject,
    /// Whether it is drawn before the prediction is made.
    is_given: bool,
}

impl Sketch {
    pub fn read(table: &Table, start: &Scenario, names: Names) -> Result<Self> {
        let vary = table.vary.as_deref().map(Vary::parse).transpose()?;
        let points = vary.as_ref().map_or(1, |vary| vary.values.len());
        if !(1..=MOST_SERIES).contains(&table.series.len()) || points > MOST_POINTS {
            refuse!("Give it 1 to {MOST_SERIES} series, and at most {MOST_POINTS} values in vary.");
        }
        if start.count(Key::RunReplications) > MOST_REPLICATIONS {
            refuse!("A step may have {MOST_REPLICATIONS} replications. Lower run.replications.");
        }
        let curve_axes = labels::curve_axes(&table.measure, start).ok();
        let is_curve = curve_axes.is_some();
        let series = read_series(table, start, is_curve)?;
        let (x, mut y) = match (curve_axes, &vary) {
            (Some(_), Some(_)) => refuse!(
                "{} is a curve, with an axis of its own. Remove vary, or use a metric.",
                table.measure
            ),
            (Some(axes), None) => axes,
            (None, vary) => {
                Measure::parse(&table.measure)?;
                let mut names: Vec<_> = table.series.iter().map(|line| line.name.clone()).collect();
                // A blank place keeps the lines' labels clear of the bars.
                names.extend((!table.lines.is_empty()).then(String::new));
                let x = vary.as_ref().map(labels::parameter_axis);
                let x = x.unwrap_or_else(|| Axis::category("", names));
                (x, labels::metric_axis(&table.measure))
            }
        };
        if table.y_log {
            (y.scale, y.min) = (Scale::Log, None);
        }
        (y.min, y.max) = (table.y_min.or(y.min), table.y_max);
        y.label = table.y_label.clone().unwrap_or(y.label);
        let rule = |line: &LineTable| match (&line.x, &line.y) {
            (Some(x), None) => Ok((
                Rule::vertical(0.0, &line.name),
                Expression::parse(x, names)?,
            )),
            (None, Some(y)) => Ok((
                Rule::horizontal(0.0, &line.name),
                Expression::parse(y, names)?,
            )),
            _ => refuse!("Each of its lines needs x or y. Give one of the two."),
        };
        Ok(Self {
            blank: Plot::new(&table.title, &table.reading, x, y),
            rules: table.lines.iter().map(rule).collect::<Result<_>>()?,
            vary,
            series,
        })
    }

    pub fn methods(&self) -> impl Iterator<Item = Method> {
        self.series.iter().map(|column| column.subject.method)
    }

    pub fn plan(&self, scenario: &Scenario, plan: &mut Plan) -> Result<Grid> {
        let row = |point: &_| {
            self.series
                .iter()
                .map(|column| column.subject.at(point))
                .collect()
        };
        Grid::plan(
            plan,
            points(scenario, self.vary.as_slice())?,
            self.vary.as_ref(),
            row,
        )
    }

    pub fn draw(&self, grid: &Grid, results: &Results, is_revealed: bool) -> Plot {
        let series = |(place, Column { line, .. }): (usize, &Column)| {
            let mut points = grid.read(results, place, &line.values);
            // With nothing varied, each series is a bar in a place of its own.
            if let (None, Values::Points(_), [bar]) = (&self.vary, &line.values, &mut points[..]) {
                bar.0 = place as f64;
            }
            line.through(points, &self.blank.x)
        };
        let columns = self.series.iter().enumerate();
        let shown = columns.filter(|(_, column)| is_revealed || column.is_given);
        Plot {
            series: shown.map(series).collect(),
            ..self.blank.clone()
        }
    }

    /// The file's lines, and one at the slider's value if the plot runs along that slider.
    pub fn rules(
        &self,
        grid: &Grid,
        scenario: &Scenario,
        values: &[f64],
        is_slider: impl Fn(Key) -> bool,
    ) -> Vec<Rule> {
        let placed = |(rule, place): &(Rule, Expression)| Rule {
            at: place.evaluate(values),
            ..rule.clone()
        };
        let slid = self
            .vary
            .iter()
            .filter(|vary| is_slider(vary.key) && labels::is_on_a_scale(vary));
        let here = slid.map(|vary| scenario.number_in_unit_of(vary.key, &grid.points[0]));
        let here = here.map(|x| Rule::vertical(x, "your setting"));
        let rules = self.rules.iter().map(placed).chain(here);
        rules.filter(|rule| rule.at.is_finite()).collect()
    }
}

impl super::Step {
    /// The parameter that its plot runs along, with the least and the greatest value there.
    #[cfg(test)]
    pub(super) fn plotted_range(&self) -> Option<(Key, f64, f64)> {
        let vary = self
            .plot
            .vary
            .as_ref()
            .filter(|vary| labels::is_on_a_scale(vary))?;
        let points = points(&self.start, std::slice::from_ref(vary)).ok()?;
        let numbers = || points.iter().map(|point| point.number(vary.key));
        Some((
            vary.key,
            numbers().reduce(f64::min)?,
            numbers().reduce(f64::max)?,
        ))
    }

    /// Whether any of its plot is drawn before the prediction is made.
    pub fn has_given_series(&self) -> bool {
        self.plot.series.iter().any(|column| column.is_given)
    }

    /// The pen of the series with this name, for text that mentions it.
    pub fn pen(&self, name: &str) -> Option<Pen> {
        let mut lines = self.plot.series.iter().map(|column| &column.line);
        Some(lines.find(|line| line.name.eq_ignore_ascii_case(name))?.pen)
    }
}

fn read_series(table: &Table, start: &Scenario, is_curve: bool) -> Result<Vec<Column>> {
    let mut columns: Vec<Column> = Vec::new();
    for series in &table.series {
        let subject = Subject::parse(&series.run, &table.measure, start)?;
        let values = Values::parse(&subject.measure, is_curve)?;
        if columns.iter().any(|other| other.line.name == series.name) {
            refuse!("Two series have the same name. Rename one.");
        }
        // A system keeps its usual pen, unless another series has that colour already.
        let pens = |index| match subject.method {
            Method::Theory if index < 2 => Pen::reference(index),
            Method::System(system) if index == 0 => Pen::system(&system.to_string()),
            _ => Pen::nth(index - 1),
        };
        let is_free = |pen: &Pen| {
            columns
                .iter()
                .all(|other| other.line.pen.class() != pen.class())
        };
        let pen = (0..=MOST_SERIES).map(pens).find(is_free).unwrap_or(pens(0));
        let name = series.name.clone();
        columns.push(Column {
            line: Line { name, pen, values },
            is_given: series.given,
            subject,
        });
    }
    Ok(columns)
}
