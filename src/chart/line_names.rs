//! Writes the lines' names at their right ends, in place of a legend.

use super::clip::{self, Rect};
use super::frame::Frame;
use super::ink::{Align, Drawing, Ink, Text};
use super::{Age, Look, Plot, Point, Series, Shape, text};

/// With more lines than this, the names would be too far from their lines to help.
const MOST_NAMES: usize = 7;
/// In font sizes: the height of a row of text, and the length of the stroke that leads to a name.
const ROW: f64 = 1.15;
const LEADER: f64 = 1.7;

impl Plot {
    /// One series for each name that a reader needs. A pinned line, or one that accompanies another,
    /// is known by its colour.
    fn named(&self) -> Vec<&Series> {
        let mut named: Vec<&Series> = Vec::new();
        let has_current = self.series.iter().any(|s| s.age == Age::Current);
        for series in &self.series {
            let is_present = match series.age {
                Age::Current => true,
                Age::Faded => series.is_dimmed || !has_current,
                Age::Pinned => false,
            };
            let accompanies = |other: &&Series| {
                other.name == series.name || series.hidden_as.contains(&other.hidden_as_first())
            };
            if is_present && !series.name.is_empty() && !named.iter().any(accompanies) {
                named.push(series);
            }
        }
        named
    }

    /// Whether the picture itself names the series, so that it needs no legend.
    pub fn names_its_series(&self) -> bool {
        let named = self.named();
        let is_line = |series: &&Series| matches!(series.shape, Shape::Line | Shape::Dotted);
        self.videos.is_some() || named.len() <= MOST_NAMES && named.iter().all(is_line)
    }
}

/// The names, each broken into rows.
pub(super) struct LineNames<'a> {
    names: Vec<(&'a Series, Vec<String>)>,
    look: Look,
}

impl<'a> LineNames<'a> {
    /// Finds the narrowest margin of a picture of this size in which the names fit.
    pub fn fit(plot: &'a Plot, (width, height): Point, look: Look) -> Self {
        let mut named = plot.named();
        named.retain(|_| plot.names_its_series());
        let rows =
            ((height / look.font - 4.0) / (ROW + 0.15) / named.len() as f64).max(1.0) as usize;
        let fits = |&(share, most): &(f64, usize)| {
            named.iter().all(|series| {
                let room = share * width;
                text::wrapped(&series.name, look.font, room).len() <= most.min(rows)
                    && (series.name.split(' ')).all(|word| text::width(word, look.font) <= room)
            })
        };
        let choices = [
            (0.16, 1),
            (0.12, 2),
            (0.16, 2),
            (0.2, 2),
            (0.25, 2),
            (0.25, 3),
            (0.3, 3),
        ];
        let (share, most) = choices.into_iter().find(fits).unwrap_or((0.38, 3));
        let broken = |series: &'a Series| {
            let lines = text::wrapped(&series.name, look.font, share * width);
            let (whole, rest) = lines.split_at(lines.len().min(most.min(rows)).saturating_sub(1));
            let last = text::shortened(&rest.join(" "), look.font, share * width);
            (
                series,
                whole
                    .iter()
                    .map(|&line| line.into())
                    .chain([last])
                    .collect(),
            )
        };
        Self {
            names: named.iter().copied().map(broken).collect(),
            look,
        }
    }

    /// The pixels that they need beyond the plot's usual margin.
    pub fn width(&self) -> f64 {
        let lines = self.names.iter().flat_map(|(_, lines)| lines);
        let widths = lines.map(|line| text::width(line, self.look.font));
        let widest = widths.reduce(f64::max);
        widest.map_or(0.0, |widest| widest + (LEADER - 0.5) * self.look.font)
    }

    /// Returns where each name stands.
    pub fn draw(&self, frame: &Frame, out: &mut Drawing) -> Vec<(String, Rect)> {
        let (
            Look {
                font,
                weight,
                theme,
            },
            area,
        ) = (self.look, frame.area);
        let end = |series: &Series| {
            let mut in_sight = series.points.iter().filter(|point| frame.x.holds(point.0));
            let last = in_sight.rfind(|point| frame.pixel_y(point.1).is_finite());
            last.map_or(area.bottom, |point| {
                frame.pixel_y(point.1).clamp(area.top, area.bottom)
            })
        };
        let mut names: Vec<_> = self.names.iter().map(|name| (end(name.0), name)).collect();
        names.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A name of several rows gets a wider gap, so that two names do not read as one.
        let room = |rows: usize| rows as f64 * ROW + if rows > 1 { 0.5 } else { 0.15 };
        let wishes: Vec<_> = (names.iter())
            .map(|(y, (_, lines))| (*y, room(lines.len()) * font))
            .collect();
        let middles = spread(&wishes, (area.top - 1.6 * font, area.bottom + 0.4 * font));
        let (left, mut places) = (area.right + (LEADER + 0.3) * font, Vec::new());
        for (((end, (series, lines)), middle), (_, height)) in names.iter().zip(middles).zip(wishes)
        {
            let alpha = if series.age == Age::Faded { 0.45 } else { 1.0 };
            let bends = [(0.2, *end), (0.8, middle), (LEADER, middle)];
            let leader = bends.map(|(x, y)| (area.right + x * font, y)).into();
            for points in clip::dashed(leader, series.pen.dash(), 0.7 * weight) {
                let colour = series.pen.colour(theme).faded(alpha);
                out.add(
                    Ink::Path {
                        points,
                        width: 1.2 * weight,
                    },
                    colour,
                );
            }
            for (row, line) in (0..).zip(lines) {
                let y = middle + (f64::from(row) - (lines.len() - 1) as f64 / 2.0) * ROW * font;
                let colour = series.pen.text_colour(theme).faded(alpha);
                out.text(Text::new(line, (left, y), font, Align::Start), colour);
            }
            let far = (area.right + font + self.width(), middle + height / 2.0);
            let near = (area.right + 0.5 * font, middle - height / 2.0);
            places.push((series.name.clone(), Rect::between(near, far)));
        }
        places
    }
}

/// The middles of boxes that keep their order and do not overlap, as near as can be to where each
/// wishes to be. A wish is a middle and a height.
fn spread(wishes: &[(f64, f64)], (top, bottom): (f64, f64)) -> Vec<f64> {
    // Boxes that touch move as a stack. Each stack has the sum of the tops that its boxes would give
    // it, their number, and its height.
    let mut stacks: Vec<(f64, usize, f64)> = Vec::new();
    let start = |&(sum, count, height): &(f64, usize, f64)| {
        (sum / count as f64).min(bottom - height).max(top)
    };
    for &(middle, height) in wishes {
        let mut stack = (middle - height / 2.0, 1, height);
        while let Some(above) = stacks.pop_if(|above| start(above) + above.2 > start(&stack)) {
            let sum = above.0 + stack.0 - above.2 * stack.1 as f64;
            stack = (sum, above.1 + stack.1, above.2 + stack.2);
        }
        stacks.push(stack);
    }
    let (mut middles, mut boxes) = (Vec::new(), wishes.iter());
    for stack in &stacks {
        let mut y = start(stack);
        for (_, height) in boxes.by_ref().take(stack.1) {
            middles.push(y + height / 2.0);
            y += height;
        }
    }
    middles
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn names_that_would_overlap_part_evenly_and_stay_within_the_picture() {
        let middles = |wishes: &[f64]| {
            let boxes: Vec<_> = wishes.iter().map(|&middle| (middle, 10.0)).collect();
            spread(&boxes, (0.0, 100.0))
        };
        assert_eq!(middles(&[20.0, 50.0]), [20.0, 50.0]);
        assert_eq!(middles(&[49.0, 50.0, 51.0, 90.0]), [40.0, 50.0, 60.0, 90.0]);
        assert_eq!(middles(&[0.0, 99.0, 100.0]), [5.0, 85.0, 95.0]);
    }
}
