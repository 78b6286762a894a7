//! Marks in pixels, and the one place where they meet plotters.

use super::clip::Rect;
use super::{Colour, Point, text};
use plotters::prelude::{Color, DrawingBackend, FontDesc, FontStyle, FontTransform, RGBAColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};

#[derive(Clone, Debug, PartialEq)]
pub enum Ink {
    Path {
        points: Vec<Point>,
        width: f64,
    },
    Polygon(Vec<Point>),
    /// Snaps to the device's pixels, so that rules and bars are sharp.
    Block(Rect),
    Disc {
        centre: Point,
        radius: f64,
    },
    Ring {
        centre: Point,
        radius: f64,
        width: f64,
    },
    Text(Text),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub text: String,
    /// On the line through the middle of the letters.
    pub at: Point,
    pub size: f64,
    pub align: Align,
    pub bold: bool,
    /// Reads from bottom to top.
    pub upright: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Start,
    Middle,
    End,
}

impl Text {
    pub fn new(text: &str, at: Point, size: f64, align: Align) -> Self {
        Self {
            text: text::printable(text),
            at,
            size,
            align,
            bold: false,
            upright: false,
        }
    }
}

/// Marks in the order they are painted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing(pub Vec<(Ink, Colour)>);

impl Drawing {
    /// Plotters counts in whole numbers, so a device pixel is this many of its units. The backend
    /// must shrink what it is given by the same factor.
    pub const UNITS_PER_PIXEL: f64 = 8.0;

    pub(super) fn add(&mut self, ink: Ink, colour: Colour) {
        self.0.push((ink, colour));
    }

    pub(super) fn block(&mut self, a: Point, b: Point, colour: Colour) {
        self.add(Ink::Block(Rect::between(a, b)), colour);
    }

    pub(super) fn text(&mut self, text: Text, colour: Colour) {
        if !text.text.is_empty() {
            self.add(Ink::Text(text), colour);
        }
    }

    /// Adds `other` with its corner at `(x, y)`.
    pub(super) fn place(&mut self, other: Drawing, (x, y): Point) {
        let shift = |point: &mut Point| *point = (point.0 + x, point.1 + y);
        for (mut ink, colour) in other.0 {
            match &mut ink {
                Ink::Path { points, .. } | Ink::Polygon(points) => {
                    points.iter_mut().for_each(shift)
                }
                Ink::Block(r) => {
                    *r = Rect::between((r.left + x, r.top + y), (r.right + x, r.bottom + y))
                }
                Ink::Disc { centre, .. } | Ink::Ring { centre, .. } => shift(centre),
                Ink::Text(text) => shift(&mut text.at),
            }
            self.add(ink, colour);
        }
    }
}

/// A block's left, top, right and bottom on whole pixels of the device, in plotters' units. It is at least
/// one pixel each way, and blocks that touch still do.
pub fn snapped(rect: Rect, density: f64) -> [i32; 4] {
    let [left, top, right, bottom] =
        [rect.left, rect.top, rect.right, rect.bottom].map(|side| (side * density).round());
    [left, top, right.max(left + 1.0), bottom.max(top + 1.0)]
        .map(|pixel| (pixel * Drawing::UNITS_PER_PIXEL) as i32)
}

/// Paints on a device with `density` pixels to each of the drawing's. `font_scale` makes up for a
/// backend that shrinks text.
pub fn paint(
    marks: &[(Ink, Colour)],
    backend: &mut impl DrawingBackend,
    density: f64,
    font_scale: f64,
) {
    const FONT: &str = "system-ui, Helvetica, Arial, sans-serif";
    let scale = density * Drawing::UNITS_PER_PIXEL;
    let size = |length: f64| (length * scale).round() as u32;
    let place = |&(x, y): &Point| ((x * scale).round() as i32, (y * scale).round() as i32);
    for (ink, colour) in marks {
        let [_, red, green, blue] = colour.rgb.to_be_bytes();
        let colour = RGBAColor(red, green, blue, colour.alpha);
        let (fill, stroke) = (colour.filled(), |width| colour.stroke_width(size(width)));
        // Only a lost canvas fails, and then there is nowhere left to draw.
        let _ = match ink {
            Ink::Path { points, width } => {
                backend.draw_path(points.iter().map(place), &stroke(*width))
            }
            Ink::Polygon(points) => backend.fill_polygon(points.iter().map(place), &fill),
            Ink::Block(rect) => {
                let [left, top, right, bottom] = snapped(*rect, density);
                backend.draw_rect((left, top), (right, bottom), &fill, true)
            }
            Ink::Disc { centre, radius } => {
                backend.draw_circle(place(centre), size(*radius), &fill, true)
            }
            Ink::Ring {
                centre,
                radius,
                width,
            } => backend.draw_circle(place(centre), size(*radius), &stroke(*width), false),
            Ink::Text(text) => {
                let weight = if text.bold {
                    FontStyle::Bold
                } else {
                    FontStyle::Normal
                };
                let turn = if text.upright {
                    FontTransform::Rotate270
                } else {
                    FontTransform::None
                };
                let side = match text.align {
                    Align::Start => HPos::Left,
                    Align::Middle => HPos::Center,
                    Align::End => HPos::Right,
                };
                let font = FontDesc::new(FONT.into(), text.size * scale * font_scale, weight);
                let style = font.transform(turn).color(&colour);
                backend.draw_text(
                    &text.text,
                    &style.pos(Pos::new(side, VPos::Center)),
                    place(&text.at),
                )
            }
        };
    }
}
