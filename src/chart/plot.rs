//! What a plot says, with nothing about how it is drawn.

use super::{Lane, Pen, Point, Videos};
use crate::scenario::plain;

/// Stands for a value that has no bound.
pub(super) const UNBOUNDED: &str = "∞";

/// Any numbers are allowed: a point that its axes cannot show leaves a gap.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    pub title: String,
    /// One sentence on how to read it.
    pub reading: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub rules: Vec<Rule>,
    /// What goes with the plot when it is saved alone.
    pub note: String,
    /// Only for a plot whose series are lanes.
    pub videos: Option<Videos>,
    /// Only for a map, whose series are just its legend.
    pub tiles: Option<Tiles>,
    /// Whether any of it comes from a miniature. The note then says so.
    pub is_estimate: bool,
}

impl Plot {
    pub fn new(title: impl Into<String>, reading: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            reading: reading.into(),
            x,
            y,
            series: Vec::new(),
            rules: Vec::new(),
            note: String::new(),
            videos: None,
            tiles: None,
            is_estimate: false,
        }
    }

    /// Adds a sentence on its estimates to the note, unless that is empty.
    pub fn mark_as_estimate(&mut self, sentence: &str) {
        if !sentence.is_empty() {
            (self.is_estimate, self.note) =
                (true, format!("{} {sentence}", self.note).trim().into());
        }
    }

    /// Adds an earlier run's series to compare against.
    pub fn pin(&mut self, earlier: &Plot) {
        self.adopt(earlier, Age::Pinned);
    }

    /// Adds the series that this plot is about to replace.
    pub fn fade_in_from(&mut self, earlier: &Plot) {
        self.adopt(earlier, Age::Faded);
    }

    fn adopt(&mut self, earlier: &Plot, age: Age) {
        // Curves measured in other terms would lie about this plot's axes.
        if !(self.x.same_terms(&earlier.x) && self.y.same_terms(&earlier.y)) {
            return;
        }
        let current = earlier.series.iter().filter(|s| s.age == Age::Current);
        self.series.extend(current.map(|series| Series {
            age,
            // A pinned series is hidden by its own label.
            hidden_as: if age == Age::Pinned {
                Vec::new()
            } else {
                series.hidden_as.clone()
            },
            ..series.clone()
        }));
    }

    /// The same with systems and parameters under their plain names. A series is still hidden by its id.
    pub fn in_plain_words(mut self) -> Self {
        for series in &mut self.series {
            if series.hidden_as.is_empty() {
                series.hidden_as.push(series.hidden_as_first());
            }
            series.name = plain(&series.name);
        }
        for rule in &mut self.rules {
            rule.label = plain(&rule.label);
        }
        self
    }

    /// The sentence on how to read it, and one on the sign for a value without bound if it has any.
    pub fn full_reading(&self) -> String {
        let points = self.listed().flat_map(|series| &series.points);
        let tiles = self.tiles.iter().flat_map(|map| &map.tiles);
        let mut values = (points.map(|point| &point.1)).chain(tiles.flat_map(|tile| &tile.values));
        match values.any(|value| value.is_infinite()) {
            true => format!(
                "{} {UNBOUNDED} marks a value that grows without bound.",
                self.reading
            ),
            false => self.reading.clone(),
        }
    }

    /// The series that belong in the legend, the table and exports.
    pub fn listed(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|s| s.age != Age::Faded)
    }

    /// The marks of the present run, each with its series.
    pub fn marks(&self) -> impl Iterator<Item = (&Series, &Mark)> {
        let current = self.series.iter().filter(|s| s.age == Age::Current);
        current.filter_map(|series| Some((series, series.mark.as_ref()?)))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub label: String,
    pub unit: String,
    pub scale: Scale,
    pub format: Format,
    /// A fixed end. Without one, the axis fits the data.
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Scale {
    Linear,
    Log,
    /// Places values by their square roots. It spreads out small values as `Log` does, but has a zero.
    Root,
    /// Nearly logarithmic, but the first few ranks are not so wide. A rank spans half a unit to each side.
    Rank,
    /// Names for the values 0, 1, 2 and so on.
    Category(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Number,
    /// Values are fractions: 0.33 shows as 33%.
    Percent,
    /// Ticks fall on whole numbers only.
    Whole,
}

impl Axis {
    pub fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self {
            label: label.into(),
            unit: String::new(),
            scale,
            format: Format::Number,
            min: None,
            max: None,
        }
    }

    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Linear)
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Log)
    }

    pub fn category(label: impl Into<String>, names: Vec<String>) -> Self {
        Self::new(label, Scale::Category(names))
    }

    pub fn unit(mut self, unit: impl Into<String>) -> Self {
        self.unit = unit.into();
        self
    }

    pub fn percent(mut self) -> Self {
        self.format = Format::Percent;
        self
    }

    pub fn whole(mut self) -> Self {
        self.format = Format::Whole;
        self
    }

    pub fn from(mut self, min: f64) -> Self {
        self.min = Some(min);
        self
    }

    pub fn to(mut self, max: f64) -> Self {
        self.max = Some(max);
        self
    }

    /// The label with its unit.
    pub fn caption(&self) -> String {
        match self.unit.as_str() {
            "" => self.label.clone(),
            unit => format!("{} ({unit})", self.label),
        }
    }

    /// The name at `value`, on a category axis.
    pub fn name_at(&self, value: f64) -> Option<&str> {
        match &self.scale {
            Scale::Category(names) if value >= 0.0 && value.fract() == 0.0 => {
                names.get(value as usize).map(String::as_str)
            }
            _ => None,
        }
    }

    fn same_terms(&self, other: &Axis) -> bool {
        let named = |axis: &Axis| matches!(axis.scale, Scale::Category(_));
        (&self.label, &self.unit) == (&other.label, &other.unit)
            && (self.scale == other.scale || !(named(self) || named(other)))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub name: String,
    pub pen: Pen,
    pub shape: Shape,
    pub points: Vec<Point>,
    /// A confidence interval as (low, high) for each point, or empty.
    pub band: Vec<(f64, f64)>,
    pub age: Age,
    pub mark: Option<Mark>,
    /// The names under which it can be hidden, if not just its label. Its legend entry uses the first.
    pub hidden_as: Vec<String>,
    /// Whether it is faded only so that another series stands out.
    pub is_dimmed: bool,
    /// What it shows in a plot of lanes, where it has no points.
    pub lane: Option<Lane>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Line,
    Points,
    /// A line with a marker on each point.
    Dotted,
    /// Bars at the same x stand side by side.
    Bars,
    /// The tiles of a map that belong to nobody.
    Hatching,
}

/// Which run a series comes from, in the order they are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Age {
    /// Out of date, and shown faintly until its successor is complete.
    Faded,
    /// Kept by the user to compare against.
    Pinned,
    Current,
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        pen: Pen,
        shape: Shape,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self {
            name: name.into(),
            pen,
            shape,
            points: points.into_iter().collect(),
            band: Vec::new(),
            age: Age::Current,
            mark: None,
            hidden_as: Vec::new(),
            is_dimmed: false,
            lane: None,
        }
    }

    /// The name under which its legend entry hides it. A link's list has commas between the names.
    pub fn hidden_as_first(&self) -> String {
        let first = self.hidden_as.first().cloned();
        first.unwrap_or_else(|| self.label().replace(',', ";"))
    }

    /// One that looks the same, and has no values.
    pub fn sample(&self) -> Self {
        Self {
            age: self.age,
            ..Self::new("", self.pen, self.shape, [])
        }
    }

    pub(super) fn of_optimum() -> Self {
        Self::line("", Pen::reference(0), [])
    }

    pub fn line(name: impl Into<String>, pen: Pen, xy: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, pen, Shape::Line, xy)
    }

    pub fn points(name: impl Into<String>, pen: Pen, xy: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, pen, Shape::Points, xy)
    }

    pub fn band(mut self, intervals: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.band = intervals.into_iter().collect();
        self
    }

    /// Multiplies its heights, as for another unit.
    pub fn scale(&mut self, factor: f64) {
        self.points.iter_mut().for_each(|point| point.1 *= factor);
        for (low, high) in &mut self.band {
            (*low, *high) = (*low * factor, *high * factor);
        }
    }

    /// Rings its lowest point, with the label that `label` gives for that x.
    pub fn mark_lowest(&mut self, label: impl FnOnce(f64) -> String) {
        let lowest = self.points.iter().min_by(|a, b| a.1.total_cmp(&b.1));
        self.mark = lowest.map(|&at| Mark {
            at,
            label: label(at.0),
        });
    }

    /// The name as legends and tables show it.
    pub fn label(&self) -> String {
        match self.age {
            Age::Pinned => format!("{} (pinned)", self.name),
            Age::Current | Age::Faded => self.name.clone(),
        }
    }

    /// The confidence interval of the point at `index`, if it has one.
    pub fn interval(&self, index: usize) -> Option<(f64, f64)> {
        let known = |(low, high): &(f64, f64)| low.is_finite() && high.is_finite();
        self.band.get(index).copied().filter(known)
    }
}

/// A labelled reference line across the plot.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub vertical: bool,
    pub at: f64,
    pub label: String,
}

impl Rule {
    pub fn horizontal(y: f64, label: impl Into<String>) -> Self {
        Self {
            vertical: false,
            at: y,
            label: label.into(),
        }
    }

    pub fn vertical(x: f64, label: impl Into<String>) -> Self {
        Self {
            vertical: true,
            ..Self::horizontal(x, label)
        }
    }
}

/// A ring around one of a series' points. Its label may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub at: Point,
    pub label: String,
}

/// A map's cells. Both of the plot's axes list names. A cursor's stop is a tile's number.
#[derive(Clone, Debug, PartialEq)]
pub struct Tiles {
    /// Row by row, from the bottom left.
    pub tiles: Vec<Tile>,
    /// What each of a tile's values belongs to, and what they measure.
    pub columns: Vec<(String, Pen)>,
    pub measure: Axis,
    /// The values along each axis, as a program would read them.
    pub values: [Vec<String>; 2],
    /// The tile to outline.
    pub here: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tile {
    /// That of the series which colours it.
    pub pen: Option<Pen>,
    /// How strongly, from 0 to 1.
    pub shade: f64,
    pub is_hatched: bool,
    /// The number in it.
    pub label: String,
    /// What it shows in words, and what that rests on.
    pub finding: String,
    pub basis: String,
    /// Empty if it has none.
    pub values: Vec<f64>,
}

impl Tiles {
    pub fn width(&self) -> usize {
        self.values[0].len()
    }

    /// A tile's column and row.
    pub fn place(&self, tile: usize) -> [usize; 2] {
        [tile % self.width(), tile / self.width()]
    }
}
