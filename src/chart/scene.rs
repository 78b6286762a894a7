//! Lays a plot out in pixels: axes, series, then reference lines and marked points.

use super::clip::{self, Rect};
use super::frame::Frame;
use super::ink::{Align, Drawing, Ink, Text};
use super::series::Painter;
use super::{Look, Plot, Point, text};

/// A plot without its title, legend and sentence, which the page sets as HTML.
pub struct Scene {
    pub frame: Frame,
    pub drawing: Drawing,
}

impl Scene {
    pub fn new(plot: &Plot, (width, height): Point, look: Look) -> Self {
        let sane = |length: f64| length.max(8.0 * look.font).min(16_384.0);
        let mut drawing = Drawing::default();
        let frame = Frame::draw(plot, (sane(width), sane(height)), look, &mut drawing);
        Painter {
            plot,
            frame: &frame,
            look,
        }
        .draw(&mut drawing);
        let mut scene = Self { frame, drawing };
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
                labels.push((&mark.label, vec![centre], radius));
            }
        }
        let mut taken = Vec::new();
        for (label, anchors, gap) in labels.into_iter().filter(|label| !label.0.is_empty()) {
            self.label(label, &anchors, gap, &mut taken, look);
        }
    }

    /// Writes `label` at a corner of one of `anchors`, where it hides the least.
    fn label(
        &mut self,
        label: &str,
        anchors: &[Point],
        gap: f64,
        taken: &mut Vec<Rect>,
        look: Look,
    ) {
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
        let Some(best) = boxes.filter(free).min_by_key(|&b| self.lines_through(b)) else {
            return;
        };
        taken.push(best);
        self.drawing
            .add(Ink::Block(best), look.theme.paper().faded(0.7));
        let centre = (best.left + width / 2.0, best.top + height / 2.0);
        let text = Text::new(&label, centre, look.font, Align::Middle);
        self.drawing.text(text, look.theme.ink());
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
