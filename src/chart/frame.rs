//! The axes: what range they cover, where the data goes between them, and their labels.

use super::clip::Rect;
use super::ink::{Align, Drawing, Text};
use super::range::{Range, Tick};
use super::{Axis, Look, Plot, Point, Scale, Shape, text};

/// Maps a plot's values to pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub area: Rect,
    pub x: Range,
    pub y: Range,
    /// Pixels kept free at both ends of the x axis, for half a marker or half a group of bars.
    inset: f64,
}

impl Frame {
    pub fn pixel_x(&self, x: f64) -> f64 {
        self.area.left + self.inset + self.x.fraction(x) * self.span()
    }

    pub fn pixel_y(&self, y: f64) -> f64 {
        self.area.bottom - self.y.fraction(y) * self.area.height()
    }

    pub fn pixel(&self, (x, y): Point) -> Point {
        (self.pixel_x(x), self.pixel_y(y))
    }

    /// The x value under a pixel, or at the nearer end of the axis.
    pub fn value_x(&self, pixel: f64) -> f64 {
        let fraction = (pixel - self.area.left - self.inset) / self.span();
        self.x.value(fraction.clamp(0.0, 1.0))
    }

    fn span(&self) -> f64 {
        self.area.width() - 2.0 * self.inset
    }

    /// Fits the axes to `plot` in a picture of `size` pixels, and draws them with their grid.
    pub(super) fn draw(plot: &Plot, size: Point, look: Look, out: &mut Drawing) -> Self {
        let (font, muted) = (look.font, look.theme.muted());
        let x = Range::fit(&plot.x, &x_values(plot));
        let rows = (size.1 - 5.0 * font) / (2.9 * font);
        let y = Range::fit(&plot.y, &y_values(plot, x)).rounded(&plot.y, rows);
        let y_ticks = y.ticks(&plot.y, rows);
        let left = (widest(&y_ticks, font) + 0.7 * font)
            .min(size.0 / 3.0)
            .round();
        let right = (size.0 - font).round();

        let columns = (right - left) / (6.0 * font);
        let x_ticks = x.ticks(&plot.x, columns);
        let labels = Labels::choose(&plot.x, &x_ticks, (right - left, size.1), font);
        let caption = if plot.x.caption().is_empty() {
            0.0
        } else {
            1.4 * font
        };
        let top = (2.1 * font).round();
        let bottom = (size.1 - labels.height - caption - 0.6 * font)
            .round()
            .max(top + 1.0);
        let area = Rect::between((left, top), (right, bottom));
        let inset = inset(plot, area.width(), look);
        let frame = Self { area, x, y, inset };

        let crowding = (1.1 * font * y_ticks.len() as f64 / area.height()) as usize;
        for tick in y_ticks.iter().step_by(crowding.max(y_ticks.len() / 20) + 1) {
            let at = frame.pixel_y(tick.value);
            out.block((left, at - 0.5), (right, at + 0.5), look.theme.grid());
            let label = text::shortened(&tick.label, font, left);
            out.text(
                Text::new(&label, (left - 0.5 * font, at), font, Align::End),
                muted,
            );
        }
        let base = if y.holds(0.0) {
            frame.pixel_y(0.0)
        } else {
            bottom
        };
        out.block((left, base - 0.5), (right, base + 0.5), muted.faded(0.6));
        frame.draw_x_ticks(&plot.x, &x_ticks, &labels, size.0, look, out);

        let title = |axis: &Axis| text::shortened(&titled(axis), font, size.0);
        let (x_title, y_title) = (title(&plot.x), title(&plot.y));
        let middle = ((left + right) / 2.0).min(size.0 - text::width(&x_title, font) / 2.0);
        out.text(
            Text::new(
                &x_title,
                (middle, size.1 - 0.75 * font),
                font,
                Align::Middle,
            ),
            muted,
        );
        out.text(
            Text::new(&y_title, (0.0, 0.7 * font), font, Align::Start),
            muted,
        );
        frame
    }

    /// The same for lanes, which have an axis of ranks below them and draw their own scales.
    pub(super) fn draw_ranks(plot: &Plot, size: Point, look: Look, out: &mut Drawing) -> Self {
        let (font, x) = (look.font, Range::fit(&plot.x, &[]));
        let corner = (size.0 - 1.0, size.1 - 3.1 * font);
        let area = Rect::between(((3.4 * font).round(), 0.0), (corner.0.floor(), corner.1));
        let frame = Self {
            area,
            x,
            y: x,
            inset: 0.0,
        };
        let ticks = x.ticks(&plot.x, area.width() / (4.6 * font));
        let labels = Labels::choose(&plot.x, &ticks, (area.width(), size.1), font);
        // A grid would run through the lanes' names, so each tick is only a short mark.
        let foot = Self {
            area: Rect {
                top: area.bottom + 3.0,
                bottom: area.bottom + 3.0,
                ..area
            },
            ..frame
        };
        foot.draw_x_ticks(&plot.x, &ticks, &labels, size.0, look, out);
        let title = text::shortened(&titled(&plot.x), font, size.0);
        let at = (size.0 / 2.0, size.1 - 0.65 * font);
        out.text(
            Text::new(&title, at, font, Align::Middle),
            look.theme.muted(),
        );
        frame
    }

    fn draw_x_ticks(
        &self,
        axis: &Axis,
        ticks: &[Tick],
        labels: &Labels,
        width: f64,
        look: Look,
        out: &mut Drawing,
    ) {
        let (font, muted, area) = (look.font, look.theme.muted(), self.area);
        let named = matches!(axis.scale, Scale::Category(_));
        for tick in ticks.iter().step_by(labels.stride) {
            let at = self.pixel_x(tick.value);
            if !named {
                out.block(
                    (at - 0.5, area.top),
                    (at + 0.5, area.bottom + 3.0),
                    if area.height() > 0.0 {
                        look.theme.grid()
                    } else {
                        muted
                    },
                );
            }
            if labels.upright {
                let label = text::shortened(&tick.label, font, labels.height);
                let text = Text::new(&label, (at, area.bottom + 0.4 * font), font, Align::End);
                out.text(
                    Text {
                        upright: true,
                        ..text
                    },
                    muted,
                );
                continue;
            }
            for (row, line) in text::wrapped(&tick.label, font, labels.room)
                .iter()
                .enumerate()
            {
                let half = text::width(line, font) / 2.0;
                let y = area.bottom + (1.0 + 1.2 * row as f64) * font;
                out.text(
                    Text::new(
                        line,
                        (at.min(width - half).max(half), y),
                        font,
                        Align::Middle,
                    ),
                    muted,
                );
            }
        }
    }
}

/// How the x axis's labels fit side by side.
struct Labels {
    /// Only every so many ticks are shown.
    stride: usize,
    upright: bool,
    room: f64,
    height: f64,
}

impl Labels {
    fn choose(axis: &Axis, ticks: &[Tick], (width, height): Point, font: f64) -> Self {
        let each = width / ticks.len().max(1) as f64;
        let stride = |needed: f64| (needed / each).ceil().max(1.0) as usize;
        let level = |stride, room, lines: usize| Self {
            stride,
            upright: false,
            room,
            height: 1.2 * font * lines as f64,
        };
        if !matches!(axis.scale, Scale::Category(_)) {
            return level(stride(widest(ticks, font)), f64::INFINITY, 1);
        }
        let room = each - 0.3 * font;
        let mut words = ticks.iter().flat_map(|tick| tick.label.split(' '));
        let lines = ticks
            .iter()
            .map(|tick| text::wrapped(&tick.label, font, room).len());
        match lines.max().unwrap_or(1) {
            lines @ ..=3 if words.all(|word| text::width(word, font) <= room) => {
                level(1, room, lines)
            }
            _ => Self {
                stride: stride(1.05 * font),
                upright: true,
                room,
                height: widest(ticks, font).min(0.36 * height),
            },
        }
    }
}

fn titled(axis: &Axis) -> String {
    match axis.scale {
        Scale::Log | Scale::Rank if !axis.label.is_empty() => axis.caption() + ", log scale",
        Scale::Root if !axis.label.is_empty() => axis.caption() + ", square-root scale",
        _ => axis.caption(),
    }
}

fn widest(ticks: &[Tick], font: f64) -> f64 {
    let widths = ticks.iter().map(|tick| text::width(&tick.label, font));
    widths.fold(0.0, f64::max)
}

fn inset(plot: &Plot, width: f64, look: Look) -> f64 {
    let bars = plot.series.iter().filter(|s| s.shape == Shape::Bars);
    let inset = match bars.map(|series| series.points.len()).max() {
        _ if matches!(plot.x.scale, Scale::Category(_)) => 0.0,
        Some(groups) => width / 2.0 / groups as f64,
        None if plot.series.iter().all(|s| s.shape == Shape::Line) => 0.0,
        None => 8.0 * look.weight,
    };
    inset.min(width / 4.0)
}

fn x_values(plot: &Plot) -> Vec<f64> {
    let points = plot.series.iter().flat_map(|series| &series.points);
    let rules = plot.rules.iter().filter(|rule| rule.vertical);
    points
        .map(|p| p.0)
        .chain(rules.map(|rule| rule.at))
        .collect()
}

/// The heights of everything within `x`.
fn y_values(plot: &Plot, x: Range) -> Vec<f64> {
    let mut values = Vec::new();
    for series in &plot.series {
        for (index, point) in series.points.iter().enumerate() {
            if x.holds(point.0) {
                values.push(point.1);
                values.extend(
                    series
                        .interval(index)
                        .into_iter()
                        .flat_map(<[f64; 2]>::from),
                );
                if series.shape == Shape::Bars {
                    // A bar rises from zero, or on a log axis from well below its top.
                    values.extend([0.0, point.1 / 2.0]);
                }
            }
        }
    }
    values.extend(plot.rules.iter().filter(|r| !r.vertical).map(|r| r.at));
    values
}
