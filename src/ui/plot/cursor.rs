//! The cursor that reads values off the plot, and the selection that zooms it.

use super::legend::add_sample;
use super::pixels::{place, set_pixels};
use crate::chart::{Frame, Plot, Scale};
use crate::ui::dom;
use web_sys::Element;

/// How many pixels from the cursor a series' nearest point may be and still be read.
const REACH: f64 = 6.0;
/// A drag shorter than this many pixels is a click.
const SHORTEST_DRAG: f64 = 12.0;

pub struct Cursor {
    stage: Element,
    /// What the canvas shows, and where.
    shown: Option<(Plot, Frame)>,
    /// The x values in sight that the cursor can rest on.
    stops: Vec<f64>,
    at: Option<f64>,
    /// Where it was when it was last hidden, as by a tap on the button that zooms in.
    was_at: Option<f64>,
    drag_start: Option<f64>,
    /// The pixel that a button or a finger has gone down on.
    pub pressed_at: Option<f64>,
}

impl Cursor {
    pub fn new(figure: &Element) -> Self {
        Self {
            stage: dom::find(figure, ".plot-stage"),
            shown: None,
            stops: Vec::new(),
            at: None,
            was_at: None,
            drag_start: None,
            pressed_at: None,
        }
    }

    /// Takes up a newly painted plot, staying as near as it can to where it was.
    pub fn follow(&mut self, plot: Plot, frame: Frame) {
        self.stops = plot.stops_in_sight();
        self.shown = Some((plot, frame));
        if let Some(x) = self.at {
            self.point_at(frame.pixel_x(x));
        }
    }

    pub fn point_at(&mut self, pixel: f64) {
        let Some((_, frame)) = &self.shown else {
            return;
        };
        let distance = |x: &f64| (frame.pixel_x(*x) - pixel).abs();
        let after = self.stops.partition_point(|&x| frame.pixel_x(x) < pixel);
        let nearest = (self.stops.iter().skip(after.saturating_sub(1)).take(2))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.at = nearest.copied().or(self.at);
        self.render();
    }

    /// Moves by `steps` stops. From nowhere, it enters at the end it moves away from.
    pub fn step(&mut self, steps: isize) {
        let last = self.stops.len().saturating_sub(1);
        let index = match self.at {
            Some(at) => self
                .stops
                .partition_point(|&x| x < at)
                .saturating_add_signed(steps),
            None if steps < 0 => last,
            None => 0,
        };
        self.at = self.stops.get(index.min(last)).copied();
        self.render();
    }

    /// The x value that it rests on.
    pub fn stop(&self) -> Option<f64> {
        self.at
    }

    /// The x value that a press and a release at this pixel choose, unless they were a drag or beside
    /// the axes. Near a stop it is that stop.
    pub fn clicked(&self, pixel: f64) -> Option<f64> {
        let frame = self.shown.as_ref()?.1;
        let is_within = (frame.area.left - REACH..frame.area.right + REACH).contains(&pixel);
        let near = self
            .at
            .filter(|&x| (frame.pixel_x(x) - pixel).abs() <= REACH);
        let is_click = (self.pressed_at? - pixel).abs() < SHORTEST_DRAG && is_within;
        is_click.then(|| near.unwrap_or_else(|| frame.value_x(pixel)))
    }

    pub fn is_shown(&self) -> bool {
        self.at.is_some()
    }

    pub fn hide(&mut self) {
        self.was_at = self.at.take().or(self.was_at);
        self.render();
    }

    /// The x range around the cursor that is `factor` as wide as the one in sight.
    pub fn zoomed(&self, factor: f64) -> Option<(f64, f64)> {
        let range = self.shown.as_ref()?.1.x;
        let centre = self.at.or(self.was_at).map_or(0.5, |x| range.fraction(x));
        let from = (centre - factor / 2.0).clamp(0.0, 1.0 - factor);
        Some((range.value(from), range.value(from + factor)))
    }

    pub fn start_drag(&mut self, pixel: f64) {
        let named = |plot: &Plot| matches!(plot.x.scale, Scale::Category(_));
        self.drag_start = self
            .shown
            .as_ref()
            .filter(|shown| !named(&shown.0))
            .map(|_| pixel);
    }

    /// Shows the selection from the drag's start to `pixel`, and returns it as an x range.
    pub fn drag(&self, pixel: f64) -> Option<(f64, f64)> {
        let (start, frame) = (self.drag_start?, self.shown.as_ref()?.1);
        let [from, to] = [start.min(pixel), start.max(pixel)].map(|end| frame.value_x(end));
        let (left, right) = (frame.pixel_x(from), frame.pixel_x(to));
        let selection = dom::find(&self.stage, ".plot-selection");
        place(&selection, (left, frame.area.top));
        set_pixels(&selection, "width", right - left);
        set_pixels(&selection, "height", frame.area.height());
        dom::show(&selection, right - left >= SHORTEST_DRAG);
        (right - left >= SHORTEST_DRAG).then_some((from, to))
    }

    pub fn end_drag(&mut self) {
        (self.drag_start, self.pressed_at) = (None, None);
        dom::show_in(&self.stage, ".plot-selection", false);
    }

    fn render(&self) {
        let [line, tip] = [".plot-cursor", ".plot-tip"].map(|part| dom::find(&self.stage, part));
        let at = self.at.filter(|x| self.stops.contains(x));
        for part in [&line, &tip] {
            dom::clear(part);
            dom::show(part, at.is_some());
        }
        let (Some(x), Some((plot, frame))) = (at, &self.shown) else {
            return;
        };
        let (pixel, area) = (frame.pixel_x(x), frame.area);
        place(&line, (pixel - 0.5, area.top));
        set_pixels(&line, "height", area.height());

        let readout = plot.readout(x, |x| (frame.pixel_x(x) - pixel).abs(), REACH);
        let mut spoken = readout.heading;
        dom::add_text(&tip, "span", "plot-tip-head", &spoken);
        for reading in readout.readings {
            add_sample(&tip, &reading.sample);
            dom::add_text(&tip, "span", "", &reading.name);
            dom::add_text(&tip, "b", "", &reading.text);
            spoken += format!("; {} {} {}", reading.name, reading.text, plot.y.unit).trim_end();
            if let Some(point) = reading.dot.filter(|point| frame.y.holds(point.1)) {
                let class = format!("plot-dot {}", reading.sample.pen.class());
                let (dot_x, dot_y) = frame.pixel(point);
                place(
                    &dom::add(&line, "span", &class),
                    (dot_x - pixel + 0.5, dot_y - area.top),
                );
            }
        }
        let part = (frame.x.fraction(x) * 100.0).round().abs();
        dom::set_attr(&self.stage, "aria-valuenow", &part.to_string());
        dom::set_attr(&self.stage, "aria-valuetext", &spoken);

        // The tip goes to the roomier side, and never past the stage's edges.
        place(&tip, (0.0, area.top));
        let (width, room) = (
            tip.get_bounding_client_rect().width(),
            f64::from(self.stage.client_width()),
        );
        let left = if pixel < room / 2.0 {
            pixel + 12.0
        } else {
            pixel - 12.0 - width
        };
        set_pixels(&tip, "left", left.min(room - width).max(0.0));
    }
}
