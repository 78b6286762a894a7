//! A step's plot: curves by rank or over time, a metric against a parameter, or bars.

use super::trial::{Subject, estimate};
use super::{Expression, Names};
use crate::chart::{Axis, Pen, Plot, Rule, Scale, Series, Shape};
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::papers::notation::{Measure, points};
use crate::study::{Cell, Estimate, Method, Plan, Results, Vary, labels};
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
    series: Vec<Line>,
    /// Each with the formula for its place.
    rules: Vec<(Rule, Expression)>,
}

struct Line {
    name: String,
    subject: Subject,
    /// None for a curve.
    measure: Option<Measure>,
    pen: Pen,
    /// Whether it is drawn before the prediction is made.
    is_given: bool,
}

/// The runs behind a plot.
pub struct Drawing {
    /// By point, then by series.
    cells: Vec<Vec<Cell>>,
    xs: Vec<f64>,
    /// Where the scenario itself lies along the varied parameter.
    here: Option<f64>,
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
                let mut names: Vec<_> = series.iter().map(|line| line.name.clone()).collect();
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
        self.series.iter().map(|line| line.subject.method)
    }

    pub fn plan(&self, scenario: &Scenario, plan: &mut Plan) -> Result<Drawing> {
        let points = points(scenario, self.vary.as_slice())?;
        let row = |point| {
            self.series
                .iter()
                .map(|line| line.subject.at(point))
                .collect()
        };
        let rows: Vec<_> = points.iter().map(row).collect::<Result<_>>()?;
        let key = self
            .vary
            .as_ref()
            .filter(|vary| labels::is_on_a_scale(vary));
        let key = key.map(|vary| vary.key);
        let x = |(index, point): (usize, &Scenario)| key.map_or(index as f64, |k| point.number(k));
        Ok(Drawing {
            cells: plan.add(&rows)?,
            xs: points.iter().enumerate().map(x).collect(),
            here: key.map(|key| scenario.number_in_unit_of(key, &points[0])),
        })
    }

    pub fn draw(&self, drawing: &Drawing, results: &Results, is_revealed: bool) -> Plot {
        let series = |(column, line): (usize, &Line)| {
            let cells = drawing.cells.iter().map(|row| &row[column]);
            let Some(measure) = &line.measure else {
                let points = cells.flat_map(|cell| cell.curve(results, &line.subject.measure));
                return line.through(Shape::Line, points.collect());
            };
            let point = |(cell, &x): (&Cell, &f64)| {
                let x = if self.vary.is_some() {
                    x
                } else {
                    column as f64
                };
                Some((x, estimate(cell, measure, results)?))
            };
            let shape = match self.blank.x.scale {
                Scale::Category(_) => Shape::Bars,
                _ => Shape::Dotted,
            };
            line.through(shape, cells.zip(&drawing.xs).filter_map(point).collect())
        };
        let lines = self.series.iter().enumerate();
        let shown = lines.filter(|(_, line)| is_revealed || line.is_given);
        Plot {
            series: shown.map(series).collect(),
            ..self.blank.clone()
        }
    }

    /// The file's lines, and one at the slider's value if the plot runs along that slider.
    pub fn rules(
        &self,
        drawing: &Drawing,
        values: &[f64],
        is_slider: impl Fn(Key) -> bool,
    ) -> Vec<Rule> {
        let placed = |(rule, place): &(Rule, Expression)| Rule {
            at: place.evaluate(values),
            ..rule.clone()
        };
        let here = drawing
            .here
            .filter(|_| self.vary.iter().any(|vary| is_slider(vary.key)));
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

    /// The pen of the series with this name, for text that mentions it.
    pub fn pen(&self, name: &str) -> Option<Pen> {
        let named = |line: &&Line| line.name.eq_ignore_ascii_case(name);
        self.plot.series.iter().find(named).map(|line| line.pen)
    }
}

impl Line {
    fn through(&self, shape: Shape, mut points: Vec<(f64, Estimate)>) -> Series {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let means = points.iter().map(|(x, y)| (*x, y.mean));
        let replicated = points.iter().filter(|(_, y)| y.margin.is_some());
        let band: Vec<_> = replicated.map(|(_, y)| (y.low(), y.high())).collect();
        let series = Series::new(&self.name, self.pen, shape, means);
        if band.len() == points.len() {
            series.band(band)
        } else {
            series
        }
    }
}

fn read_series(table: &Table, start: &Scenario, is_curve: bool) -> Result<Vec<Line>> {
    let mut lines: Vec<Line> = Vec::new();
    for series in &table.series {
        let subject = Subject::parse(&series.run, &table.measure, start)?;
        let measure = match is_curve {
            true => labels::curve(&subject.measure).map(|_| None)?,
            false => Some(Measure::parse(&subject.measure)?),
        };
        if lines.iter().any(|line| line.name == series.name) {
            refuse!("Two series have the same name. Rename one.");
        }
        // A system keeps its usual pen, unless another series has that colour already.
        let pens = |index| match subject.method {
            Method::Theory if index < 2 => Pen::reference(index),
            Method::System(system) if index == 0 => Pen::system(&system.to_string()),
            _ => Pen::nth(index - 1),
        };
        let is_free = |pen: &Pen| lines.iter().all(|line| line.pen.class() != pen.class());
        lines.push(Line {
            name: series.name.clone(),
            pen: (0..=MOST_SERIES).map(pens).find(is_free).unwrap_or(pens(0)),
            is_given: series.given,
            subject,
            measure,
        });
    }
    Ok(lines)
}
