//! The cursor that reads values off the plot, and the selection that zooms it.

use super::legend::add_sample;
use super::pixels::{place, set_pixels};
use crate::chart::{Frame, Plot, Point, Rect, Scale, Tiles};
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
    /// The x values in sight that the cursor can rest on, or the numbers of a map's tiles.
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
        match self.at {
            Some(_) if self.tiles().is_some() => self.render(),
            Some(x) => self.point_at((frame.pixel_x(x), 0.0)),
            None => {}
        }
    }

    fn tiles(&self) -> Option<&Tiles> {
        self.shown.as_ref()?.0.tiles.as_ref()
    }

    /// The stops from one row of a map to the next, or 1 in any other plot.
    pub fn row(&self) -> isize {
        self.tiles().map_or(1, |tiles| tiles.width() as isize)
    }

    pub fn point_at(&mut self, (pixel, y): Point) {
        let Some((plot, frame)) = &self.shown else {
            return;
        };
        if let Some(tiles) = &plot.tiles {
            self.at = Some(frame.tile_at(tiles, (pixel, y)) as f64);
            return self.render();
        }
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
        // A step up or down from the edge of a map goes nowhere.
        let is_off = self
            .at
            .is_some_and(|at| !(0.0..=last as f64).contains(&(at + steps as f64)));
        if is_off && self.row() > 1 && steps.unsigned_abs() == self.row().unsigned_abs() {
            return;
        }
        self.at = self.stops.get(index.min(last)).copied();
        self.render();
    }

    /// The x value that it rests on.
    pub fn stop(&self) -> Option<f64> {
        self.at
    }

    /// The x value that a press and a release at this pixel choose, unless they were a drag or beside
    /// the axes. Near a stop it is that stop.
    pub fn clicked(&self, (pixel, y): Point) -> Option<f64> {
        let frame = self.shown.as_ref()?.1;
        if self.tiles().is_some() {
            let is_click = (self.pressed_at? - pixel).abs() < SHORTEST_DRAG;
            return self.at.filter(|_| is_click && frame.area.holds((pixel, y)));
        }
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
        let marked = match &plot.tiles {
            Some(tiles) => frame.tile(tiles, x as usize),
            None => Rect::between((pixel - 0.5, area.top), (pixel + 0.5, area.bottom)),
        };
        place(&line, (marked.left, marked.top));
        set_pixels(&line, "width", marked.width());
        set_pixels(&line, "height", marked.height());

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
        let part = match plot.tiles {
            Some(_) => x / self.stops.len() as f64,
            None => frame.x.fraction(x),
        };
        let part = (part * 100.0).round().abs();
        dom::set_attr(&self.stage, "aria-valuenow", &part.to_string());
        dom::set_attr(&self.stage, "aria-valuetext", &spoken);

        // The tip goes to the roomier side, and never past the stage's edges.
        place(&tip, (0.0, area.top));
        let (width, room) = (
            tip.get_bounding_client_rect().width(),
            f64::from(self.stage.client_width()),
        );
        let left = if marked.left + marked.right < room {
            marked.right + 12.0
        } else {
            marked.left - 12.0 - width
        };
        // In a map it also keeps clear of the tile's row.
        if plot.tiles.is_some() && marked.top + marked.bottom < area.top + area.bottom {
            set_pixels(&tip, "top", marked.bottom + 4.0);
        }
        set_pixels(&tip, "left", left.min(room - width).max(0.0));
    }
}
