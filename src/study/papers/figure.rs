//! A figure: panels of series, planned as jobs and drawn from their results.

use super::drawing::{Drawing, PlannedPanel};
use super::notation::{self, RunSpec};
use super::{Changes, Paper, Wording};
use crate::chart::{Axis, Format, Pen, Plot, Scale};
use crate::engine::Metric;
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario, pair};
use crate::study::{Grid, Line, Method, Plan, Values, Vary, labels};
use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::fmt;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Figure {
    /// `PAPER-NUMBER`.
    #[serde(skip)]
    pub id: String,
    pub title: String,
    /// How the figure departs from the paper's, or what had to be chosen for it.
    note: Option<String>,
    panels: Vec<Panel>,
}

/// What a panel leaves out, it takes from the one before.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Panel {
    title: String,
    reading: Option<String>,
    world: Option<String>,
    set: Option<String>,
    /// The points along the x axis. Without them, the measure is a curve.
    vary: Option<String>,
    measure: Option<String>,
    #[serde(default, deserialize_with = "axis_table")]
    x: Option<AxisStyle>,
    #[serde(default, deserialize_with = "axis_table")]
    y: Option<AxisStyle>,
    series: Option<Vec<SeriesTable>>,
    /// A label for each series' lowest point.
    mark_lowest: Option<String>,
}

/// Changes to the axis that the parameter or the measure would get.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct AxisStyle {
    label: Option<String>,
    unit: Option<String>,
    log: Option<bool>,
    /// Whether values are placed by their square roots, which spreads out those near zero.
    root: bool,
    percent: Option<bool>,
    /// Whether the axis reaches zero.
    zero: Option<bool>,
    /// Where the points lie, if not at the first parameter's values.
    at: Vec<f64>,
    /// A name for each point, which makes the series bars.
    names: Vec<String>,
}

/// Reads an axis from a table only. Serde would also fill the fields in order from an array, and so
/// take `x = ["sci", "0316"]` for a label and a unit.
fn axis_table<'de, D>(value: D) -> std::result::Result<Option<AxisStyle>, D::Error>
where
    D: Deserializer<'de>,
{
    struct Table;
    impl<'de> Visitor<'de> for Table {
        type Value = AxisStyle;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a table")
        }

        fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<AxisStyle, A::Error> {
            AxisStyle::deserialize(MapAccessDeserializer::new(map))
        }
    }
    value.deserialize_map(Table).map(Some)
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct SeriesTable {
    name: String,
    run: String,
    /// Drawn in grey, as theory is.
    #[serde(default)]
    reference: bool,
}

fn text(field: &Option<String>) -> &str {
    field.as_deref().unwrap_or_default()
}

impl Figure {
    pub fn parse(id: &str, file: &str) -> Result<Self> {
        let mut figure: Self = super::read(file)?;
        figure.id = id.into();
        for place in 1..figure.panels.len() {
            let before = figure.panels[place - 1].clone();
            let panel = &mut figure.panels[place];
            macro_rules! inherit {
                ($($field:ident)*) => { $(panel.$field = panel.$field.take().or(before.$field);)* };
            }
            inherit!(reading world set vary measure x y series mark_lowest);
        }
        match figure.panels.first() {
            Some(first) if first.world.is_some() && first.series.is_some() => Ok(figure),
            _ => refuse!("A figure needs [[panels]], the first with a world and its series."),
        }
    }

    /// The paper and the figure's number in it.
    pub fn source(&self) -> Option<(&'static Paper, &str)> {
        let (paper, number) = self.id.rsplit_once('-')?;
        Some((super::papers().iter().find(|p| p.id == paper)?, number))
    }

    /// Such as "PopCap, Fig. 4: Traffic over time".
    pub fn heading(&self) -> String {
        match self.source() {
            Some((paper, number)) => format!("{}, Fig. {number}: {}", paper.name, self.title),
            None => self.title.clone(),
        }
    }

    /// What replaces the data that the paper used.
    pub fn stand_ins(&self) -> Vec<&'static str> {
        super::stand_ins(self.panels.iter().map(|panel| text(&panel.world)))
    }

    /// The parameters to which these changes give another value in some panel.
    fn changed_by(&self, changes: &Changes) -> Result<Vec<Key>> {
        let mut changed = Vec::new();
        for panel in &self.panels {
            let [usual, now] = [&Changes::default(), changes].map(|changes| panel.points(changes));
            changed.extend(usual?[0].differences(&now?[0]));
        }
        Ok(changed)
    }

    /// The figure's place in the page, from `#` on; empty if the page does not have it. `scenario`
    /// names the user's catalog, if there is one.
    pub fn link(&self, scenario: &Scenario, is_fitted: bool, changes: &Changes) -> String {
        if self.source().is_none() {
            return String::new();
        }
        let mut link = scenario.link();
        link += &(pair("view.place", "papers") + &pair("view.figure", &self.id));
        link.extend(is_fitted.then(|| pair("view.fitted", "1")));
        link.extend(
            (*changes != Changes::default()).then(|| pair("view.set", &changes.to_string())),
        );
        link
    }

    /// A hash of the runs that the figure needs, and of what it reads from them.
    pub fn fingerprint(&self, changes: &Changes) -> Result<String> {
        let mut plan = Plan::default();
        let drawing = self.plan(&mut plan, changes)?;
        let reading = |panel: &PlannedPanel| {
            let values: Vec<_> = panel.lines.iter().map(|line| &line.values).collect();
            format!("{values:?} {:?} {:?}", panel.grid.xs, panel.grid.cells)
        };
        Ok(plan.fingerprint(&drawing.panels.iter().map(reading).collect::<String>()))
    }

    /// Adds the figure's jobs to `plan`, with `changes` made to every panel's scenario.
    pub fn plan(&self, plan: &mut Plan, changes: &Changes) -> Result<Drawing> {
        let changed = self.changed_by(changes)?;
        let is_untrue = |wording: &&Wording| {
            wording
                .keys
                .iter()
                .any(|name| changed.iter().any(|key| key.param().key == name))
        };
        let untrue: Vec<_> = super::index().wordings.iter().filter(is_untrue).collect();
        // A user's own figure keeps its words, though not those of its world's stand-in.
        let own = if self.source().is_some() {
            &untrue[..]
        } else {
            &[]
        };
        let mut stand_ins = self.stand_ins();
        stand_ins.retain(|_| !changed.contains(&Key::CatalogSource));
        let stand_ins = stand_ins.into_iter().map(|note| reworded(note, &untrue));
        let notes: Vec<_> = stand_ins.chain([reworded(text(&self.note), own)]).collect();
        let panels = self
            .panels
            .iter()
            .map(|panel| panel.plan(plan, changes, own));
        Ok(Drawing {
            heading: reworded(&self.heading(), own),
            notes: sentences(notes),
            panels: panels.collect::<Result<_>>()?,
        })
    }
}

fn reworded(text: &str, untrue: &[&Wording]) -> String {
    let reword =
        |text: String, wording: &&Wording| text.replace(&wording.words, &wording.otherwise);
    untrue.iter().fold(text.into(), reword)
}

/// Joins those that are not empty.
pub(super) fn sentences(mut all: Vec<String>) -> String {
    all.retain(|sentence| !sentence.is_empty());
    all.join(" ")
}

impl Panel {
    fn base(&self, changes: &Changes) -> Result<Scenario> {
        notation::scenario(text(&self.world), &[text(&self.set)], changes)
    }

    fn points(&self, changes: &Changes) -> Result<Vec<Scenario>> {
        notation::points(&self.base(changes)?, &notation::lists(text(&self.vary))?)
    }

    fn plan(
        &self,
        plan: &mut Plan,
        changes: &Changes,
        untrue: &[&Wording],
    ) -> Result<PlannedPanel> {
        let (base, lists) = (self.base(changes)?, notation::lists(text(&self.vary))?);
        if changes.get(Key::CatalogFile).is_some()
            && let Some(list) = lists
                .iter()
                .find(|list| [Key::CatalogSource, Key::CatalogSkew].contains(&list.key))
        {
            refuse!(
                "This figure varies {}, which a catalog of your own fixes. Choose another figure, or \
                 leave out the catalog.",
                list.key.param().key
            );
        }
        let lines = self.series.as_deref().unwrap_or_default();
        let runs = lines
            .iter()
            .map(|line| RunSpec::parse(&line.run, text(&self.measure)));
        let runs: Vec<RunSpec> = runs.collect::<Result<_>>()?;
        let Some(first) = runs.first() else {
            refuse!("A panel has no series. Give it at least one.");
        };
        let row = |point: &_| {
            runs.iter()
                .map(|run| run.at(point))
                .collect::<Result<Vec<_>>>()
        };
        let mut grid = Grid::plan(plan, notation::points(&base, &lists)?, lists.first(), row)?;

        // An axis whose label is no longer true goes back to the parameter's own values.
        let holds = |style: &AxisStyle| reworded(text(&style.label), untrue) == text(&style.label);
        let style = self.x.clone().filter(holds).unwrap_or_default();
        let points = grid.points.len();
        let (x, y) = match lists.first() {
            None => labels::curve_axes(first.measure, &base)?,
            Some(_)
                if [style.at.len(), style.names.len()]
                    .iter()
                    .any(|&n| n > 0 && n != points) =>
            {
                refuse!("x.at and x.names need one entry for each of the {points} points.")
            }
            Some(list) => (
                labels::parameter_axis(list),
                labels::metric_axis(first.measure),
            ),
        };
        let (x, y) = (style.apply(x), self.y.clone().unwrap_or_default().apply(y));
        match x.scale {
            _ if lists.is_empty() => grid.xs.clear(),
            Scale::Category(_) => grid.xs = (0..points).map(|place| place as f64).collect(),
            _ if !style.at.is_empty() => grid.xs = style.at,
            _ => {}
        }
        let line = |((line, run), pen): ((&SeriesTable, &RunSpec), Pen)| {
            let values = Values::parse(run.measure, lists.is_empty())?;
            let name = reworded(&line.name, untrue);
            Ok(Line { name, pen, values })
        };
        let lines = lines
            .iter()
            .zip(&runs)
            .zip(pens(lines, &row(&grid.points[0])?));
        let [title, reading] =
            [&self.title, text(&self.reading)].map(|text| reworded(text, untrue));
        Ok(PlannedPanel {
            frame: Plot::new(title, reading, x, y),
            link: lab_link(&base, &lists, &runs)?,
            mark_lowest: self.mark_lowest.clone(),
            is_by_rank: lists.is_empty() && labels::is_by_rank(first.measure),
            lines: lines.map(line).collect::<Result<_>>()?,
            grid,
        })
    }
}

/// The panel's scenario in the Lab, with its sweep if the Lab can draw that.
fn lab_link(base: &Scenario, lists: &[Vary], runs: &[RunSpec]) -> Result<String> {
    let mut link = notation::lab_scenario(base, runs)?.link();
    let mut measures = runs.iter().map(|run| run.measure);
    if let [list] = lists
        && list.key.param().is_numeric()
    {
        link += &pair("view.sweep", &list.to_string());
        let metric = measures.find(|name| Metric::named(name).is_some());
        link.extend(metric.map(|metric| pair("view.metric", metric)));
    }
    Ok(link)
}

/// Systems keep their own pens, unless the series differ in something else.
fn pens(lines: &[SeriesTable], row: &[(Scenario, Method)]) -> Vec<Pen> {
    let system = |(line, (_, method)): (&SeriesTable, &(Scenario, Method))| match method {
        Method::System(system) if !line.reference => Some(*system),
        _ => None,
    };
    let systems: Vec<_> = lines.iter().zip(row).map(system).collect();
    let repeats =
        (0..systems.len()).any(|i| systems[i].is_some() && systems[..i].contains(&systems[i]));
    let pen = |(place, system): (usize, &Option<_>)| {
        let alike = systems[..place]
            .iter()
            .filter(|s| s.is_some() == system.is_some())
            .count();
        match system {
            None => Pen::reference(alike),
            Some(_) if repeats => Pen::nth(alike),
            Some(system) => Pen::system(&format!("{system}")),
        }
    };
    systems.iter().enumerate().map(pen).collect()
}

impl AxisStyle {
    fn apply(&self, mut axis: Axis) -> Axis {
        if let Some(label) = &self.label {
            axis.label.clone_from(label);
        }
        if let Some(unit) = &self.unit {
            axis.unit.clone_from(unit);
        }
        if let Some(percent) = self.percent {
            axis.format = if percent {
                Format::Percent
            } else {
                Format::Number
            };
        }
        if let Some(zero) = self.zero {
            axis.min = zero.then_some(0.0);
        }
        if !self.names.is_empty() {
            axis.scale = Scale::Category(self.names.clone());
        } else if self.root && !matches!(axis.scale, Scale::Category(_)) {
            axis.scale = Scale::Root;
        } else if let Some(log) = self.log
            && !matches!(axis.scale, Scale::Category(_))
        {
            axis.scale = if log { Scale::Log } else { Scale::Linear };
            axis.min = axis.min.filter(|_| !log);
        }
        axis
    }
}
