//! The plot widget that every place uses.

mod canvas;
mod cursor;
mod export;
mod input;
mod legend;
mod pixels;
mod state;
mod table;
mod watch;
mod widget;

pub use legend::swatch;

use super::dom::{self, Listener};
use super::{App, Stage, document};
use crate::chart::Plot;
use std::cell::Cell;
use watch::Watch;
use web_sys::Element;
use widget::{Shared, Widget};

/// A `<figure>` with a title, a legend, a canvas, a table and exports. Dropping it removes it.
pub struct PlotView {
    figure: Element,
    widget: Shared,
    /// The document's revision and the results' version that were last drawn, and how.
    drawn: Cell<Option<(u32, u64, Stage, bool)>>,
    _listeners: Vec<Listener>,
    _watch: Watch,
}

impl PlotView {
    /// Its zoom and its hidden series are in the link, under `view.zoom.NAME` and `view.hide.NAME`.
    pub fn new(parent: &Element, name: &str) -> Self {
        let figure = dom::add(parent, "figure", "plot");
        dom::fill(&figure, include_str!("../../../web/plot.html"));
        let widget = Widget::shared(&figure, name);
        Self {
            _listeners: input::listen(&figure, &widget),
            _watch: Watch::new(&dom::find(&figure, ".plot-stage"), &widget),
            figure,
            widget,
            drawn: Cell::new(None),
        }
    }

    /// Has a click on the plot, or Enter, call `pick` with the x value there. `help` says what that does.
    pub fn on_pick(&self, pick: fn(&mut App, f64), help: &str) {
        self.widget.with(|widget| widget.on_pick = Some(pick));
        let stage = dom::find(&self.figure, ".plot-stage");
        let keys = stage.get_attribute("aria-description").unwrap_or_default();
        dom::set_attr(&stage, "aria-description", &format!("{keys} Enter {help}."));
        dom::set_class(&stage, "picks", true);
    }

    /// Puts an element between the canvas and the sentence on how to read it.
    pub fn add_controls(&self, controls: &Element) {
        let reading = dom::find(&self.figure, ".plot-reading");
        (self.figure.insert_before(controls, Some(&reading))).expect("a place in the figure");
    }

    /// Shows what `draw` gives, arranged as the link says. `draw` is called only if the document or
    /// the `version` of its results has changed. Until a plot is done, the last one may stay, faded.
    pub fn render(&self, app: &App, version: u64, stage: Stage, draw: impl FnOnce() -> Plot) {
        dom::show(&self.figure, true);
        let zoom = app.view(&self.widget.key("zoom")).and_then(document::zoom);
        let hidden = app.view(&self.widget.key("hide")).unwrap_or_default();
        let lingers = app.may_linger && stage != Stage::Done;
        let now = Some((app.revision(), version, stage, lingers));
        let before = self.drawn.replace(now);
        let fades = lingers && stage == Stage::Awaited && before.is_some();
        let plot = (before != now && !fades).then(draw);
        self.widget.change(|state| {
            let is_new =
                plot.is_some_and(|plot| state.receive(plot, stage == Stage::Done, lingers));
            state.arrange_as(zoom, hidden) | is_new
        });
        if fades {
            self.widget.fade();
        }
    }

    /// Takes another view's place in the page, and removes that.
    pub fn replace(&self, other: &Self) {
        let replaced = other.figure.replace_with_with_node_1(&self.figure);
        replaced.expect("a place in the page");
    }

    /// Hides the figure until the next render, and forgets what it showed.
    pub fn hide(&self) {
        dom::show(&self.figure, false);
        if self.drawn.take().is_some() {
            self.widget.with(|widget| widget.state.plot = None);
        }
    }
}

impl Drop for PlotView {
    fn drop(&mut self) {
        self.figure.remove();
    }
}
