//! Draws a grid of tiles.

use super::clip::Rect;
use super::frame::Frame;
use super::ink::{Align, Drawing, Ink, Text};
use super::series::{hatch, marker};
use super::{Age, Look, Plot, Shape, Tiles, text};

/// How much of its series' colour the strongest tile has. Text must stay legible on it.
const STRONGEST: f64 = 0.55;

impl Frame {
    /// Where a tile lies.
    pub fn tile(&self, tiles: &Tiles, tile: usize) -> Rect {
        let [x, y] = tiles.place(tile).map(|place| place as f64);
        Rect::between(
            self.pixel((x - 0.5, y - 0.5)),
            self.pixel((x + 0.5, y + 0.5)),
        )
    }

    /// The tile that is nearest to a pixel.
    pub fn tile_at(&self, tiles: &Tiles, (x, y): super::Point) -> usize {
        let parts = [
            (x - self.area.left) / self.area.width(),
            (self.area.bottom - y) / self.area.height(),
        ];
        let [column, row] = [0, 1].map(|axis| {
            let count = tiles.values[axis].len();
            ((parts[axis] * count as f64) as usize).min(count - 1)
        });
        row * tiles.width() + column
    }
}

/// A tile looks like its series does: it is left blank if that is hidden, and fades with it.
pub(super) fn draw(plot: &Plot, tiles: &Tiles, frame: &Frame, look: Look, out: &mut Drawing) {
    let (theme, first) = (look.theme, frame.tile(tiles, 0));
    let widest = tiles
        .tiles
        .iter()
        .map(|tile| text::width(&tile.label, 1.0))
        .fold(0.0, f64::max);
    let font = (1.1 * look.font)
        .min((first.width() - 4.0) / widest)
        .min(first.height() / 1.3);
    let has_labels = font >= 0.7 * look.font;
    // Colour alone must not tell the winners apart.
    let has_marks = tiles.columns.len() > 1;
    let room = (first.width() - if has_labels { font * widest } else { 0.0 }) / 2.0;
    let radius = (3.2 * look.weight)
        .min(first.height() / 5.0)
        .min(first.width() / 9.0);
    out.add(Ink::Block(frame.area.grown(1.0)), theme.paper());
    for (number, tile) in tiles.tiles.iter().enumerate() {
        let place = frame.tile(tiles, number).grown(-0.5 * look.weight);
        let centre = (
            f64::midpoint(place.left, place.right),
            f64::midpoint(place.top, place.bottom),
        );
        let has_label = has_labels && !tile.label.is_empty();
        let label = || Text::new(&tile.label, centre, font, Align::Middle);
        let is_own = |series: &&super::Series| match tile.is_hatched {
            true => series.shape == Shape::Hatching,
            false => Some(series.pen) == tile.pen,
        };
        let Some(series) = plot
            .series
            .iter()
            .filter(is_own)
            .max_by_key(|s| s.age == Age::Current)
        else {
            out.add(Ink::Block(place), theme.grid().faded(0.5));
            if has_label && tile.pen.is_none() && !tile.is_hatched {
                out.text(label(), theme.ink());
            }
            continue;
        };
        let alpha = if series.age == Age::Current {
            1.0
        } else {
            0.25
        };
        let colour = series.pen.colour(theme).faded(alpha);
        if tile.is_hatched {
            hatch(place, colour, look, out);
            let half = (text::width(&tile.label, font) / 2.0 + 1.0, 0.6 * font);
            if has_label {
                out.block(
                    (centre.0 - half.0, centre.1 - half.1),
                    (centre.0 + half.0, centre.1 + half.1),
                    theme.paper(),
                );
            }
        } else {
            out.add(Ink::Block(place), colour.faded(STRONGEST * tile.shade));
            let at = match has_label {
                true if room > 3.5 * radius => {
                    (centre.0 - font * widest / 2.0 - 1.75 * radius, centre.1)
                }
                true => (place.left + 1.6 * radius, place.top + 1.6 * radius),
                false => centre,
            };
            if has_marks && tile.shade > 0.1 {
                out.add(marker(series.pen, at, radius), colour);
            }
        }
        if has_label {
            out.text(label(), theme.ink().faded(alpha));
        }
    }
    if let Some(here) = tiles.here {
        let (
            Rect {
                left,
                top,
                right,
                bottom,
            },
            width,
        ) = (frame.tile(tiles, here), 2.0 * look.weight);
        let points = vec![
            (left, top),
            (right, top),
            (right, bottom),
            (left, bottom),
            (left, top),
            (right, top),
        ];
        out.add(Ink::Path { points, width }, theme.ink());
    }
}
