//! The plot widget that every place uses.

mod canvas;
mod cursor;
mod export;
mod input;
mod legend;
mod state;
mod table;
mod watch;
mod widget;

pub use legend::swatch;

use super::dom::{self, Listener};
use crate::chart::Plot;
use watch::Watch;
use web_sys::Element;
use widget::{Shared, Widget};

/// A `<figure>` with a title, a legend, a canvas, a table and exports. Dropping it removes it.
pub struct PlotView {
    figure: Element,
    widget: Shared,
    _listeners: Vec<Listener>,
    _watch: Watch,
}

impl PlotView {
    pub fn new(parent: &Element) -> Self {
        let figure = dom::add(parent, "figure", "plot");
        dom::fill(&figure, include_str!("../../../web/plot.html"));
        let widget = Widget::shared(&figure);
        Self {
            _listeners: input::listen(&figure, &widget),
            _watch: Watch::new(&dom::find(&figure, ".plot-stage"), &widget),
            figure,
            widget,
        }
    }

    /// Shows a finished plot.
    pub fn show(&self, plot: Plot) {
        self.widget.change(|state| state.receive(plot, true));
    }

    /// Shows a part-way plot, with the last finished one faded behind it.
    pub fn stream(&self, plot: Plot) {
        self.widget.change(|state| state.receive(plot, false));
    }

    /// Marks the curves in sight as out of date.
    pub fn fade(&self) {
        self.widget.fade();
    }

    /// Sets the link that exports print, in place of the page's address.
    pub fn set_link(&self, link: impl Into<String>) {
        self.widget.with(|widget| widget.link = Some(link.into()));
    }

    pub fn element(&self) -> &Element {
        &self.figure
    }
}

impl Drop for PlotView {
    fn drop(&mut self) {
        self.figure.remove();
    }
}
