//! Draws series: lines, markers, bars and their confidence intervals.

use super::clip::{self, Rect};
use super::format::number;
use super::frame::Frame;
use super::ink::{Align, Drawing, Ink, Text};
use super::{Age, Colour, Look, Pen, Plot, Point, Series, Shape};
use rustc_hash::FxHashSet;

/// The size of a legend's sample, in pixels.
pub const SAMPLE_SIZE: Point = (26.0, 12.0);

/// How one series is inked.
struct Brush<'a> {
    series: &'a Series,
    colour: Colour,
    look: Look,
}

impl<'a> Brush<'a> {
    fn new(series: &'a Series, look: Look) -> Self {
        let alpha = match series.age {
            Age::Faded => 0.2,
            Age::Pinned => 0.55,
            Age::Current => 1.0,
        };
        let colour = series.pen.colour(look.theme).faded(alpha);
        Self {
            series,
            colour,
            look,
        }
    }

    fn line(&self, path: Vec<Point>, out: &mut Drawing) {
        let width = match self.series.age {
            _ if self.series.pen.is_fine() => 0.9,
            Age::Pinned => 1.1,
            _ if self.series.pen.is_reference() => 1.4,
            _ => 1.9,
        } * self.look.weight;
        for points in clip::dashed(path, self.series.pen.dash(), self.look.weight) {
            out.add(Ink::Path { points, width }, self.colour);
        }
    }

    fn marker(&self, centre: Point, radius: f64, out: &mut Drawing) {
        let mut stamp = |radius, colour| out.add(marker(self.series.pen, centre, radius), colour);
        stamp(radius * self.look.weight, self.colour);
        if self.series.pen.is_secondary() || self.series.age == Age::Pinned {
            stamp(radius * self.look.weight * 0.55, self.look.theme.paper());
        }
    }

    fn bar(&self, a: Point, b: Point, out: &mut Drawing) {
        let alpha = if self.series.pen.is_secondary() {
            0.45
        } else {
            1.0
        };
        out.block(a, b, self.colour.faded(alpha));
    }
}

pub(super) fn marker(pen: Pen, centre: Point, radius: f64) -> Ink {
    let corner = |&(x, y): &Point| (centre.0 + x * radius, centre.1 + y * radius);
    match pen.corners() {
        [] => Ink::Disc { centre, radius },
        corners => Ink::Polygon(corners.iter().map(corner).collect()),
    }
}

/// Slanting lines, which run on from one place into the next.
pub(super) fn hatch(place: Rect, colour: Colour, look: Look, out: &mut Drawing) {
    let (gap, width) = (7.0 * look.weight, 0.9 * look.weight);
    let ends =
        [place.left + place.top, place.right + place.bottom].map(|sum| (sum / gap).ceil() as i32);
    for sum in (ends[0]..ends[1]).map(|line| f64::from(line) * gap) {
        let line = [
            (sum - place.bottom, place.bottom),
            (sum - place.top, place.top),
        ];
        for points in place.clip_path(&line) {
            out.add(Ink::Path { points, width }, colour.faded(0.7));
        }
    }
}

/// A legend's sample of `series`, in a box of [`SAMPLE_SIZE`].
pub fn sample(series: &Series, look: Look) -> Drawing {
    let (brush, mut out) = (Brush::new(series, look), Drawing::default());
    let (x, y) = (SAMPLE_SIZE.0 / 2.0, SAMPLE_SIZE.1 / 2.0);
    if matches!(series.shape, Shape::Line | Shape::Dotted) {
        brush.line(vec![(0.0, y), (SAMPLE_SIZE.0, y)], &mut out);
    }
    match series.shape {
        Shape::Line => {}
        Shape::Points | Shape::Dotted => brush.marker((x, y), 3.2, &mut out),
        Shape::Bars => brush.bar((x - 7.0, y - 5.0), (x + 7.0, y + 5.0), &mut out),
        Shape::Hatching => hatch(
            Rect::between((3.0, 0.0), (23.0, 12.0)),
            brush.colour,
            look,
            &mut out,
        ),
    }
    out
}

pub(super) struct Painter<'a> {
    pub plot: &'a Plot,
    pub frame: &'a Frame,
    pub look: Look,
}

impl Painter<'_> {
    pub fn draw(&self, out: &mut Drawing) {
        for age in [Age::Faded, Age::Pinned, Age::Current] {
            let of_age = || self.plot.series.iter().filter(|s| s.age == age);
            match age {
                Age::Faded => self.bars(&of_age().collect::<Vec<_>>(), out),
                Age::Pinned => self.bars(&self.plot.listed().collect::<Vec<_>>(), out),
                Age::Current => of_age().for_each(|series| self.band(series, out)),
            }
            // The first series is the plot's subject, so it goes on top.
            for series in of_age().rev() {
                self.curve(series, out);
            }
        }
        self.unbounded(out);
    }

    /// Writes ∞ at the top of the frame, or −∞ at its bottom, for each value that has no bound.
    fn unbounded(&self, out: &mut Drawing) {
        let (size, mut taken) = (1.9 * self.look.font, Vec::<Point>::new());
        for series in self.plot.listed() {
            let points = series.points.iter().filter(|point| point.1.is_infinite());
            for &(x, y) in points.filter(|point| self.frame.x.holds(point.0)) {
                let before = taken.iter().filter(|&&other| other == (x, y)).count() as f64;
                let (area, inset) = (&self.frame.area, (0.4 + 0.6 * before) * size);
                let height = if y > 0.0 {
                    area.top + inset
                } else {
                    area.bottom - inset
                };
                let sign = Text::new(
                    &number(y),
                    (self.frame.pixel_x(x), height),
                    size,
                    Align::Middle,
                );
                out.text(
                    Text { bold: true, ..sign },
                    Brush::new(series, self.look).colour,
                );
                taken.push((x, y));
            }
        }
    }

    /// A little more than the frame, so that rounding cannot cut a line that runs along its edge.
    fn bounds(&self) -> Rect {
        self.frame.area.grown(0.01)
    }

    fn pixel(&self, point: Point) -> Option<Point> {
        (self.plot.x.takes(point.0) && self.plot.y.takes(point.1)).then(|| self.frame.pixel(point))
    }

    /// The pixel row of an interval's end. One below a log axis's reach lies at its foot.
    fn row(&self, y: f64) -> f64 {
        match y {
            _ if self.plot.y.takes(y) => self.frame.pixel_y(y),
            1.0.. => self.frame.area.top,
            _ => self.frame.area.bottom,
        }
    }

    fn curve(&self, series: &Series, out: &mut Drawing) {
        let brush = Brush::new(series, self.look);
        let pixels: Vec<_> = series.points.iter().map(|&p| self.pixel(p)).collect();
        let mut dots = Vec::new();
        if matches!(series.shape, Shape::Line | Shape::Dotted) {
            for run in pixels.split(Option::is_none) {
                let run: Vec<Point> = run.iter().flatten().copied().collect();
                match clip::thinned(&run).as_slice() {
                    // With a gap on both sides, a point would otherwise be invisible.
                    [alone] => dots.push(*alone),
                    path => {
                        for stretch in self.bounds().clip_path(path) {
                            brush.line(stretch, out);
                        }
                    }
                }
            }
        }
        let in_sight = || pixels.iter().flatten().filter(|&&p| self.bounds().holds(p));
        let sparse = in_sight().count() as f64 * 9.0 * self.look.weight <= self.frame.area.width();
        let marked = series.shape == Shape::Points || (series.shape == Shape::Dotted && sparse);
        if marked {
            dots = in_sight().copied().collect();
        }
        if series.shape == Shape::Dotted {
            // Markers that touch would hide the line between them.
            dots.dedup_by(|a, b| libm::hypot(a.0 - b.0, a.1 - b.1) < 9.0 * self.look.weight);
        }
        let radius = if marked && sparse { 3.0 } else { 1.6 };
        let mut taken = FxHashSet::default();
        for dot in dots.into_iter().filter(|&dot| self.bounds().holds(dot)) {
            if taken.insert(((dot.0 / 2.0) as i32, (dot.1 / 2.0) as i32)) {
                brush.marker(dot, radius, out);
            }
        }
    }

    fn band(&self, series: &Series, out: &mut Drawing) {
        if series.band.is_empty() || series.shape == Shape::Bars {
            return;
        }
        let colour = series.pen.colour(self.look.theme);
        let span = |(index, point): (usize, &Point)| {
            Some((self.pixel(*point)?.0, series.interval(index)?))
        };
        let spans: Vec<_> = series.points.iter().enumerate().map(span).collect();
        for run in spans.split(Option::is_none) {
            let run = run.iter().flatten();
            if series.shape == Shape::Points || run.clone().count() == 1 {
                run.for_each(|&(x, interval)| self.whisker(x, interval, colour, out));
                continue;
            }
            let lows: Vec<_> = run
                .clone()
                .map(|&(x, (low, _))| (x, self.row(low)))
                .collect();
            let highs: Vec<_> = run
                .rev()
                .map(|&(x, (_, high))| (x, self.row(high)))
                .collect();
            let outline = [clip::thinned(&lows), clip::thinned(&highs)].concat();
            let outline = self.bounds().clip_polygon(outline);
            if !outline.is_empty() {
                out.add(Ink::Polygon(outline), colour.faded(0.16));
            }
        }
    }

    fn whisker(&self, x: f64, (low, high): (f64, f64), colour: Colour, out: &mut Drawing) {
        let (cap, width) = (3.0 * self.look.weight, 1.2 * self.look.weight);
        let (low, high) = (self.row(low), self.row(high));
        let caps = [low, high].map(|y| [(x - cap, y), (x + cap, y)]);
        for line in [[(x, low), (x, high)], caps[0], caps[1]] {
            for points in self.bounds().clip_path(&line) {
                out.add(Ink::Path { points, width }, colour);
            }
        }
    }

    /// Draws the bars among `series`. Those at one x share its room.
    fn bars(&self, series: &[&Series], out: &mut Drawing) {
        let mut bars = Vec::new();
        for &series in series.iter().filter(|s| s.shape == Shape::Bars) {
            let points = series.points.iter().enumerate();
            bars.extend(points.filter_map(|(i, &p)| Some((self.pixel(p)?, series, i))));
        }
        bars.retain(|bar| self.bounds().holds((bar.0.0, self.frame.area.top)));
        bars.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let groups: Vec<_> = bars.chunk_by(|a, b| a.0.0 == b.0.0).collect();
        let gaps = groups
            .windows(2)
            .map(|pair| pair[1][0].0.0 - pair[0][0].0.0);
        let room = gaps.fold(self.frame.area.width() / 2.0, f64::min);
        let most = groups.iter().map(|group| group.len()).max().unwrap_or(1);
        let width = (0.78 * room / most as f64).min(44.0 * self.look.weight);
        let half = width / 2.0 - if width > 6.0 { 1.0 } else { 0.0 };
        for group in groups {
            for (place, &((x, y), series, index)) in group.iter().enumerate() {
                let x = x + (place as f64 - (group.len() - 1) as f64 / 2.0) * width;
                let corners = [(x - half, y), (x + half, self.row(0.0))];
                let [a, b] = corners.map(|corner| self.frame.area.nearest(corner));
                Brush::new(series, self.look).bar(a, b, out);
                if let Some(interval) = series.interval(index).filter(|_| series.age != Age::Faded)
                {
                    self.whisker(x, interval, self.look.theme.ink(), out);
                }
            }
        }
    }
}
