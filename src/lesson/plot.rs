//! A step's plot: curves by rank or over time, a metric against a parameter, bars, or the catalog's picture.

use super::fields::Table;
use super::probe::Subject;
use super::{Expression, Names};
use crate::chart::{Axis, Pen, Plot, Rule, Scale};
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario, System};
use crate::study::papers::notation::points;
use crate::study::{Grid, Line, Measure, Method, Plan, Results, Values, Vary, labels};

/// The measure that stands for the picture of the catalog, video by video.
pub const CATALOG: &str = "catalog";
pub const MOST_SERIES: usize = 8;
pub const MOST_POINTS: usize = 30;
const MOST_REPLICATIONS: u32 = 10;

/// A plot that has yet to be run.
pub struct Sketch {
    /// The title and axes.
    blank: Plot,
    vary: Option<Vary>,
    series: Vec<Column>,
    /// Each with the formula for its place.
    rules: Vec<(Rule, Expression)>,
    /// The moment to show, if it is the catalog's picture. The page draws that from censuses.
    catalog: Option<Moment>,
}

#[derive(Clone, Copy)]
pub enum Moment {
    /// The one nearest to this round or hour.
    At(f64),
    Average,
}

/// What a step has to say of its picture of the catalog.
pub struct CatalogSketch<'a> {
    /// The title and the sentence. Each is empty if it is to be the usual one.
    pub words: [&'a str; 2],
    pub moment: Moment,
    /// Each with whether it is drawn before the prediction is made.
    pub systems: Vec<(System, bool)>,
}

struct Column {
    line: Line,
    subject: Subject,
    /// Whether it is drawn before the prediction is made.
    is_given: bool,
}

impl Sketch {
    pub fn read(table: &Table, start: &Scenario, names: Names) -> Option<Self> {
        table.allow("title reading measure vary moment y_label y_min y_max y_log series lines");
        table.require(
            "measure",
            "Say what it shows, as in measure = \"origin_share\".",
        );
        if start.count(Key::RunReplications) > MOST_REPLICATIONS {
            let fix = "Lower run.replications.";
            table.fault(
                "",
                format!("A step may have {MOST_REPLICATIONS} replications. {fix}"),
            );
        }
        let vary = table
            .text("vary")
            .map(|text| table.check("vary", read_vary(&text)));
        let measure = table.text("measure").unwrap_or_default().trim().to_owned();
        let is_catalog = measure == CATALOG;
        let curve_axes = labels::curve_axes(&measure, start).ok();
        let (is_curve, has_own_axis) = (curve_axes.is_some(), is_catalog || curve_axes.is_some());
        if has_own_axis && vary.is_some() {
            let fix = "Remove vary, or use a metric.";
            table.fault("vary", format!("{measure} has an axis of its own. {fix}"));
        }
        let is_known = has_own_axis
            || table.has("measure") && table.check("measure", Measure::parse(&measure)).is_some();
        // With a stand-in for the measure, the series can still be read.
        let of_series = if is_known && !is_catalog {
            &measure
        } else {
            "origin_share"
        };
        let series = read_series(table, start, of_series, is_curve);
        let rules = table.tables("lines", "Write it as [{ name = \"goal\", y = 0.3 }].");
        let rules: Vec<_> = rules
            .iter()
            .flatten()
            .filter_map(|line| read_rule(line, names))
            .collect();
        let (vary, is_whole) = (vary.clone().flatten(), !matches!(vary, Some(None)));
        let vary = vary.filter(|_| !has_own_axis);
        let (x, mut y) = curve_axes.unwrap_or_else(|| {
            let mut names: Vec<_> = series
                .iter()
                .map(|column| column.line.name.clone())
                .collect();
            // A blank place keeps the lines' labels clear of the bars.
            names.extend((!rules.is_empty()).then(String::new));
            let x = vary.as_ref().map(labels::parameter_axis);
            let x = x.unwrap_or_else(|| Axis::category("", names));
            (x, labels::metric_axis(&measure))
        });
        let usual_title = match &x.label {
            _ if is_catalog => String::new(),
            x if x.is_empty() => y.label.clone(),
            x => format!("{} by {}", y.label, labels::in_sentence(x)),
        };
        if table.flag("y_log") {
            (y.scale, y.min) = (Scale::Log, None);
        }
        (y.min, y.max) = (table.number("y_min").or(y.min), table.number("y_max"));
        y.label = table.text("y_label").unwrap_or(y.label);
        let title = table.text("title").unwrap_or(usual_title);
        let sketch = Self {
            blank: Plot::new(title, table.text("reading").unwrap_or_default(), x, y),
            catalog: read_moment(table, is_catalog, &series),
            rules,
            vary,
            series,
        };
        (is_known && is_whole && !sketch.series.is_empty()).then_some(sketch)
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
            .as_ref()?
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
        let mut series = self.plot.iter().flat_map(|plot| &plot.series);
        series.any(|column| column.is_given)
    }

    pub fn series_count(&self) -> usize {
        self.plot.as_ref().map_or(0, |plot| plot.series.len())
    }

    pub fn has_plot(&self) -> bool {
        self.plot.is_some()
    }

    pub fn catalog(&self) -> Option<CatalogSketch<'_>> {
        let plot = self.plot.as_ref()?;
        let system = |column: &Column| match column.subject.method {
            Method::System(system) => Some((system, column.is_given)),
            Method::Theory => None,
        };
        Some(CatalogSketch {
            moment: plot.catalog?,
            words: [&plot.blank.title, &plot.blank.reading],
            systems: plot.series.iter().filter_map(system).collect(),
        })
    }

    /// The pen of the series with this name, for text that mentions it.
    pub fn pen(&self, name: &str) -> Option<Pen> {
        let mut lines = self.plot.as_ref()?.series.iter().map(|column| &column.line);
        Some(lines.find(|line| line.name.eq_ignore_ascii_case(name))?.pen)
    }
}

fn read_vary(text: &str) -> Result<Vary> {
    let vary = Vary::parse(text)?;
    if vary.values.len() > MOST_POINTS {
        refuse!("A plot may have {MOST_POINTS} points. Give fewer values.");
    }
    Ok(vary)
}

fn read_rule(line: &Table, names: Names) -> Option<(Rule, Expression)> {
    line.allow("name x y");
    let name = line.text("name").unwrap_or_default();
    match (line.has("x"), line.has("y")) {
        (true, false) => Some((
            Rule::vertical(0.0, name),
            Expression::read(line, "x", names)?,
        )),
        (false, true) => Some((
            Rule::horizontal(0.0, name),
            Expression::read(line, "y", names)?,
        )),
        _ => {
            line.fault("", "Each line needs x or y. Give one of the two.");
            None
        }
    }
}

/// The moment of the catalog's picture, if the plot is that. It refuses what the other kind alone can have.
fn read_moment(table: &Table, is_catalog: bool, series: &[Column]) -> Option<Moment> {
    if !is_catalog {
        if table.has("moment") {
            table.fault("moment", "Only the catalog's picture has one. Remove it.");
        }
        return None;
    }
    let of_curves = ["lines", "y_label", "y_min", "y_max", "y_log"];
    for key in of_curves.into_iter().filter(|key| table.has(key)) {
        table.fault(key, "The catalog's picture has no such axis. Remove this.");
    }
    if !series.iter().all(|column| column.subject.is_bare()) {
        let message = "In the catalog's picture, each run is a system alone, such as lru@popular.";
        table.fault("series", message);
    }
    Some(match table.text("moment").as_deref().map(str::trim) {
        Some("average") => Moment::Average,
        _ => Moment::At(table.number("moment").unwrap_or(f64::INFINITY)),
    })
}

fn read_series(table: &Table, start: &Scenario, measure: &str, is_curve: bool) -> Vec<Column> {
    let fix = "Write it as [{ name = \"LRU\", run = \"none@lru\" }].";
    table.require("series", fix);
    let Some(all) = table.tables("series", fix) else {
        return Vec::new();
    };
    if table.has("series") && !(1..=MOST_SERIES).contains(&all.len()) {
        table.fault("series", format!("Give it 1 to {MOST_SERIES} series."));
    }
    let mut columns: Vec<Column> = Vec::new();
    for series in all.iter().take(MOST_SERIES) {
        series.allow("name run given");
        series.require("name", fix);
        series.require("run", fix);
        let read = |run: String| {
            let subject = Subject::parse(&run, measure, start)?;
            Ok((Values::parse(&subject.measure, is_curve)?, subject))
        };
        let name = series.text("name").unwrap_or_default();
        if columns.iter().any(|other| other.line.name == name) {
            series.fault("name", "Two series have the same name. Rename one.");
        }
        let Some((values, subject)) = series
            .text("run")
            .and_then(|run| series.check("run", read(run)))
        else {
            continue;
        };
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
        columns.push(Column {
            line: Line { name, pen, values },
            is_given: series.flag("given"),
            subject,
        });
    }
    columns
}
