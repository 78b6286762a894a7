//! What the shell asks of each place.

use super::App;
use crate::scenario::Cost;
use std::any::Any;

/// A part of the page with a scenario of its own. Besides these methods, each place has an `act`
/// for its own type of action.
pub trait Place: Any {
    /// Changes state and submits jobs. Only the visible place gets events.
    fn update(&mut self, app: &mut App, event: &Event);

    /// Makes the DOM show the state. Called at most once a frame.
    fn render(&mut self, app: &App);

    /// What the jobs that a link asks for would cost. Heavy ones wait for a click.
    fn cost(&self, app: &App) -> Cost {
        app.scenario().cost()
    }

    /// Whether it shows an estimate while they wait.
    fn has_estimate(&self) -> bool {
        false
    }

    /// What an embedded copy may show or leave out.
    fn parts(&self, _app: &App) -> Vec<Part> {
        Vec::new()
    }

    /// The width of an embedded copy in pixels, and its height at that width without any parts.
    fn embed_size(&self, app: &App) -> (u32, u32);
}

/// The width of the column of a usual course page, in pixels.
pub const COLUMN: u32 = 760;

pub enum Event {
    /// The place became visible, or its scenario, view keys or data changed.
    Changed,
    /// The place was hidden.
    Left,
    /// A run has news.
    Progress,
    /// The frame that [`App::wants_frame`] asked for, with the clock in milliseconds.
    Frame(f64),
    /// A presenter's clicker: 1 for forward, -1 for back.
    Step(i32),
}

/// A plot or slider on offer to an embed link.
pub struct Part {
    /// The view key that lists the chosen ones: `plots` or `sliders`.
    pub list: &'static str,
    pub name: &'static str,
    pub label: String,
    /// Whether it is chosen to begin with.
    pub chosen: bool,
    /// The pixels that it adds to the height of an embedded copy.
    pub height: u32,
}
