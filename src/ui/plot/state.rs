//! What the widget has been given and what the user has done to it, apart from the DOM.

use crate::chart::{Age, Plot, Scale, Shape};

#[derive(Default)]
pub struct State {
    /// The newest plot, finished or not.
    pub plot: Option<Plot>,
    /// The plot that is being replaced.
    previous: Option<Plot>,
    progress: Progress,
    /// Labels of the series switched off in the legend.
    hidden: Vec<String>,
    /// The label of the series that the pointer rests on in the legend.
    spotlight: Option<String>,
    pub zoom: Option<(f64, f64)>,
    pub table: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Progress {
    /// Out of date, with nothing of its successor yet.
    #[default]
    Stale,
    Streaming,
    Done,
}

/// Each method that changes the state says whether anything differs afterwards.
impl State {
    pub fn receive(&mut self, plot: Plot, done: bool) -> bool {
        let progress = if done {
            Progress::Done
        } else {
            Progress::Streaming
        };
        if self.progress == progress && self.plot.as_ref() == Some(&plot) {
            return false;
        }
        if self.plot.as_ref().is_some_and(|old| old.x != plot.x) {
            self.zoom = None;
        }
        self.fade();
        if done {
            self.previous = None;
            let listed = |label: &String| plot.listed().any(|series| series.label() == *label);
            self.hidden.retain(listed);
            self.spotlight = self.spotlight.take().filter(listed);
        }
        (self.plot, self.progress) = (Some(plot), progress);
        true
    }

    pub fn fade(&mut self) -> bool {
        if self.progress == Progress::Done {
            self.previous.clone_from(&self.plot);
        }
        std::mem::replace(&mut self.progress, Progress::Stale) != Progress::Stale
    }

    pub fn toggle(&mut self, label: String) -> bool {
        if self.is_hidden(&label) {
            self.hidden.retain(|other| *other != label);
        } else {
            self.hidden.push(label);
        }
        self.spotlight = None;
        true
    }

    pub fn light(&mut self, label: Option<String>) -> bool {
        let label = label.filter(|label| !self.is_hidden(label));
        std::mem::replace(&mut self.spotlight, label) != self.spotlight
    }

    pub fn set_zoom(&mut self, zoom: Option<(f64, f64)>) -> bool {
        let named = |plot: &Plot| matches!(plot.x.scale, Scale::Category(_));
        let zoom = zoom.filter(|_| !self.plot.as_ref().is_some_and(named));
        std::mem::replace(&mut self.zoom, zoom) != zoom
    }

    pub fn is_hidden(&self, label: &str) -> bool {
        self.hidden.iter().any(|other| other == label)
    }

    pub fn is_done(&self) -> bool {
        self.progress == Progress::Done
    }

    /// The newest plot as the user has arranged it: zoomed, and without hidden series.
    pub fn arranged(&self) -> Option<Plot> {
        self.plot.clone().map(|plot| self.arrange(plot))
    }

    /// What the canvas shows.
    pub fn picture(&self) -> Option<Plot> {
        let mut plot = self.plot.clone()?;
        if self.progress == Progress::Stale {
            plot.marks.clear();
            plot.series
                .retain(|s| s.age != Age::Current || self.previous.is_none());
            for series in plot.series.iter_mut().filter(|s| s.age == Age::Current) {
                series.age = Age::Faded;
            }
        }
        if let Some(previous) = &self.previous {
            plot.fade_in_from(previous);
        }
        let mut plot = self.arrange(plot);
        if let Some(label) = &self.spotlight {
            // Bars would move if their neighbours left the group.
            let curves = plot.series.iter_mut().filter(|s| s.shape != Shape::Bars);
            for series in curves.filter(|series| series.label() != *label) {
                series.age = Age::Faded;
            }
        }
        Some(plot)
    }

    fn arrange(&self, mut plot: Plot) -> Plot {
        plot.series
            .retain(|series| !self.is_hidden(&series.label()));
        if let Some((from, to)) = self.zoom {
            plot.x = plot.x.from(from).to(to);
        }
        plot
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Axis, Pen, Series};

    fn plot(y: f64) -> Plot {
        let mut plot = Plot::new("", "", Axis::linear("x"), Axis::linear("y"));
        plot.series.push(Series::line("a", Pen::nth(0), [(0.0, y)]));
        plot
    }

    fn curves(state: &State) -> Vec<(f64, Age)> {
        let series = state.picture().unwrap().series;
        series.iter().map(|s| (s.points[0].1, s.age)).collect()
    }

    #[test]
    fn the_last_finished_curve_stays_faded_until_the_next_is_finished() {
        let mut state = State::default();
        state.receive(plot(1.0), true);
        state.fade();
        assert_eq!(curves(&state), [(1.0, Age::Faded)]);
        state.receive(plot(2.0), false);
        state.receive(plot(3.0), false);
        assert_eq!(curves(&state), [(3.0, Age::Current), (1.0, Age::Faded)]);
        state.receive(plot(4.0), true);
        assert_eq!(curves(&state), [(4.0, Age::Current)]);
        assert!(!state.receive(plot(4.0), true));
    }

    #[test]
    fn a_hidden_series_stays_hidden_through_a_new_run() {
        let mut state = State::default();
        state.receive(plot(1.0), true);
        state.toggle("a".into());
        state.receive(plot(2.0), false);
        assert_eq!(curves(&state), []);
    }

    #[test]
    fn zoom_ends_when_the_axis_changes() {
        let mut state = State::default();
        state.receive(plot(1.0), true);
        state.set_zoom(Some((0.0, 1.0)));
        state.receive(plot(2.0), true);
        assert!(state.zoom.is_some());
        state.receive(
            Plot {
                x: Axis::log("rank"),
                ..plot(2.0)
            },
            true,
        );
        assert!(state.zoom.is_none());
    }
}
