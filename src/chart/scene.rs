//! Lays a plot out in pixels: axes, series, then reference lines and marked points.

use super::clip::{self, Rect};
use super::frame::Frame;
use super::ink::{Align, Drawing, Ink, Text};
use super::lane_painter::LanePainter;
use super::line_names::LineNames;
use super::series::Painter;
use super::{Look, Plot, Point, text, tile_painter};

/// A plot without its title, legend and sentence, which the page sets as HTML.
pub struct Scene {
    pub frame: Frame,
    pub drawing: Drawing,
    /// The names of series that stand in the picture itself, each with its place.
    pub names: Vec<(String, Rect)>,
}

impl Scene {
    pub fn new(plot: &Plot, (width, height): Point, look: Look) -> Self {
        let sane = |length: f64| length.max(8.0 * look.font).min(16_384.0);
        let (size, mut drawing) = ((sane(width), sane(height)), Drawing::default());
        if plot.videos.is_some() {
            let frame = Frame::draw_ranks(plot, size, look, &mut drawing);
            let names = LanePainter {
                plot,
                frame: &frame,
                look,
            }
            .draw(&mut drawing);
            return Self {
                frame,
                drawing,
                names,
            };
        }
        let names = LineNames::fit(plot, size, look);
        let frame = Frame::draw(plot, (size.0 - names.width(), size.1), look, &mut drawing);
        Painter {
            plot,
            frame: &frame,
            look,
        }
        .draw(&mut drawing);
        if let Some(tiles) = &plot.tiles {
            tile_painter::draw(plot, tiles, &frame, look, &mut drawing);
        }
        let names = names.draw(&frame, &mut drawing);
        let mut scene = Self {
            frame,
            drawing,
            names,
        };
        scene.annotate(plot, look);
        scene
    }

    fn annotate(&mut self, plot: &Plot, look: Look) {
        let (frame, area) = (self.frame, self.frame.area);
        // Each label with the places it may be next to, best first.
        let mut labels: Vec<(&str, Vec<Point>, f64)> = Vec::new();
        for rule in &plot.rules {
            let (from, to) = if rule.vertical && frame.x.holds(rule.at) {
                let x = frame.pixel_x(rule.at);
                ((x, area.top), (x, area.bottom))
            } else if !rule.vertical && frame.y.holds(rule.at) {
                let y = frame.pixel_y(rule.at);
                ((area.right, y), (area.left, y))
            } else {
                continue;
            };
            let width = look.weight;
            for points in clip::dashed(vec![from, to], &[4.0, 3.0], width) {
                self.drawing
                    .add(Ink::Path { points, width }, look.theme.muted());
            }
            let middle = ((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0);
            labels.push((&rule.label, vec![from, to, middle], 2.0));
        }
        for (series, mark) in plot.marks() {
            if frame.x.holds(mark.at.0) && frame.y.holds(mark.at.1) {
                let (centre, radius) = (frame.pixel(mark.at), 6.5 * look.weight);
                let ring = Ink::Ring {
                    centre,
                    radius,
                    width: 1.6 * look.weight,
                };
                self.drawing.add(ring, series.pen.colour(look.theme));
                // A label that has no room beside its ring goes to the top, with a line down to it.
                let above = (centre.0, area.top - radius + 1.0);
                labels.insert(0, (&mark.label, vec![centre, above], radius));
            }
        }
        let mut taken = Vec::new();
        for (label, anchors, gap) in labels.into_iter().filter(|label| !label.0.is_empty()) {
            let place = self.label(label, &anchors, gap, &mut taken, look);
            if let (Some(place), &[(x, y), _]) = (place, &anchors[..])
                && place.bottom < y - 2.0 * gap
            {
                let corner = if place.left > x {
                    place.left
                } else {
                    place.right
                };
                let middle = f64::midpoint(place.top, place.bottom);
                let points = vec![(corner, middle), (x, middle), (x, y - gap)];
                let width = 0.8 * look.weight;
                self.drawing
                    .add(Ink::Path { points, width }, look.theme.muted());
            }
        }
    }

    /// Writes `label` at a corner of one of `anchors`, where it hides the least, and returns its place.
    fn label(
        &mut self,
        label: &str,
        anchors: &[Point],
        gap: f64,
        taken: &mut Vec<Rect>,
        look: Look,
    ) -> Option<Rect> {
        let area = self.frame.area;
        let label = text::shortened(label, look.font, area.width() * 0.7);
        let (width, height) = (text::width(&label, look.font) + 2.0, 1.2 * look.font);
        let boxes = anchors.iter().flat_map(|&(x, y)| {
            [(1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(right, down)| {
                let near = (x + right * gap, y + down * gap);
                Rect::between(near, (near.0 + right * width, near.1 + down * height))
            })
        });
        let free = |b: &Rect| {
            area.holds((b.left, b.top))
                && area.holds((b.right, b.bottom))
                && !taken.iter().any(|other| other.meets(*b))
        };
        let best = boxes.filter(free).min_by_key(|&b| self.lines_through(b))?;
        taken.push(best);
        self.drawing
            .add(Ink::Block(best), look.theme.paper().faded(0.7));
        let centre = (best.left + width / 2.0, best.top + height / 2.0);
        let text = Text::new(&label, centre, look.font, Align::Middle);
        self.drawing.text(text, look.theme.ink());
        Some(best)
    }

    fn lines_through(&self, rect: Rect) -> usize {
        let crossings = |(ink, _): &(Ink, _)| match ink {
            Ink::Path { points, .. } => rect.clip_path(points).len(),
            Ink::Ring { centre, radius, .. } => {
                4 * usize::from(rect.grown(radius - 1.0).holds(*centre))
            }
            Ink::Block(bar) => usize::from(bar.width().min(bar.height()) > 2.0 && bar.meets(rect)),
            _ => 0,
        };
        self.drawing.0.iter().map(crossings).sum()
    }
}
