//! What the widget has been given and how it is arranged, apart from the DOM.

use crate::chart::{self, Age, Plot, Scale, Series, Shape};
use crate::study::significant;

#[derive(Default)]
pub struct State {
    /// The newest plot, finished or not.
    pub plot: Option<Plot>,
    /// The plot that is being replaced.
    previous: Option<Plot>,
    progress: Progress,
    /// The link's list of the series that are switched off, and its zoom.
    hidden: String,
    zoom: Option<(f64, f64)>,
    /// The label of the series that the pointer rests on in the legend.
    spotlight: Option<String>,
    pub table: bool,
}

/// The names under which a link's list may hide a series.
fn names(series: &Series) -> Vec<String> {
    match &series.hidden_as[..] {
        [] => vec![series.hidden_as_first()],
        names => names.to_vec(),
    }
}

/// A zoom as a link has it, with its ends rounded so that they are short.
pub fn zoom_text((from, to): (f64, f64)) -> String {
    let digits = 4 + libm::log10(from.abs().max(to.abs()) / (to - from)).clamp(0.0, 12.0) as usize;
    format!("{}..{}", significant(from, digits), significant(to, digits))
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
    /// If the last finished plot `lingers`, it stays behind this one.
    pub fn receive(&mut self, plot: Plot, done: bool, lingers: bool) -> bool {
        let progress = if done {
            Progress::Done
        } else {
            Progress::Streaming
        };
        let is_same = self.progress == progress && self.plot.as_ref() == Some(&plot);
        if is_same && (lingers || self.previous.is_none()) {
            return false;
        }
        self.fade();
        // A map fills in by itself, and needs no earlier one behind it.
        let is_of_use = lingers && self.plot.is_some() && plot.tiles.is_none();
        self.previous.take_if(|_| !is_of_use);
        self.spotlight
            .take_if(|label| plot.listed().all(|series| series.label() != *label));
        (self.plot, self.progress) = (Some(plot), progress);
        true
    }

    pub fn fade(&mut self) -> bool {
        if self.progress == Progress::Done {
            self.previous.clone_from(&self.plot);
        }
        std::mem::replace(&mut self.progress, Progress::Stale) != Progress::Stale
    }

    pub fn arrange_as(&mut self, zoom: Option<(f64, f64)>, hidden: &str) -> bool {
        let differs = (zoom, hidden) != (self.zoom, &self.hidden);
        if differs {
            (self.zoom, self.hidden, self.spotlight) = (zoom, hidden.into(), None);
        }
        differs
    }

    fn labelled(&self, label: &str) -> Option<&Series> {
        self.plot
            .as_ref()?
            .listed()
            .find(|series| series.label() == label)
    }

    /// The list of hidden series, with the one of this label switched on or off.
    pub fn toggled(&self, label: &str, hidden: &str) -> String {
        let own = self.labelled(label).map(names).unwrap_or_default();
        let (off, mut others): (Vec<_>, Vec<_>) = hidden
            .split_terminator(',')
            .map(String::from)
            .partition(|name| own.contains(name));
        others.extend(own.into_iter().next().filter(|_| off.is_empty()));
        others.join(",")
    }

    pub fn light(&mut self, label: Option<String>) -> bool {
        let label = label.filter(|label| self.labelled(label).is_some_and(|s| !self.is_hidden(s)));
        std::mem::replace(&mut self.spotlight, label) != self.spotlight
    }

    pub fn is_hidden(&self, series: &Series) -> bool {
        !self.hidden.is_empty()
            && names(series)
                .iter()
                .any(|name| self.hidden.split(',').any(|hidden| hidden == name))
    }

    /// The link's zoom, unless it would leave nothing of the finished plot in sight.
    pub fn zoom(&self) -> Option<(f64, f64)> {
        let (from, to) = self.zoom.filter(|_| self.can_zoom())?;
        if let Some(plot) = self.plot.as_ref().filter(|plot| plot.videos.is_some()) {
            // An axis of ranks shows whole videos.
            let span = chart::videos_within((from, to), plot.x.max? as u32)?;
            return Some((f64::from(span.start) + 0.5, f64::from(span.end) + 0.5));
        }
        let xs = || {
            self.plot
                .iter()
                .flat_map(Plot::listed)
                .flat_map(|s| &s.points)
                .map(|point| point.0)
        };
        let meets_the_data = xs().any(|x| x >= from) && xs().any(|x| x <= to);
        (meets_the_data || !self.is_done()).then_some((from, to))
    }

    pub fn can_zoom(&self) -> bool {
        !self
            .plot
            .as_ref()
            .is_some_and(|plot| matches!(plot.x.scale, Scale::Category(_)))
    }

    pub fn is_done(&self) -> bool {
        self.progress == Progress::Done
    }

    /// The newest plot as the user has arranged it: zoomed, without hidden series, and with systems
    /// under their plain names.
    pub fn arranged(&self) -> Option<Plot> {
        self.plot.clone().map(|plot| self.arrange(plot))
    }

    /// What the canvas shows.
    pub fn picture(&self) -> Option<Plot> {
        let mut plot = self.plot.clone()?;
        if self.progress == Progress::Stale {
            plot.series
                .retain(|s| s.age != Age::Current || self.previous.is_none());
            for series in plot.series.iter_mut().filter(|s| s.age == Age::Current) {
                series.age = Age::Faded;
            }
        }
        if let Some(previous) = &self.previous {
            plot.fade_in_from(previous);
        }
        if let Some(label) = &self.spotlight {
            // Bars would move if their neighbours left the group.
            let curves = plot.series.iter_mut().filter(|s| s.shape != Shape::Bars);
            for series in curves.filter(|series| series.label() != *label) {
                series.is_dimmed = series.age == Age::Current;
                series.age = Age::Faded;
            }
        }
        Some(self.arrange(plot))
    }

    fn arrange(&self, mut plot: Plot) -> Plot {
        plot.series.retain(|series| !self.is_hidden(series));
        if let Some((from, to)) = self.zoom() {
            plot.x = plot.x.from(from).to(to);
        }
        plot.in_plain_words()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Axis, Pen};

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
    fn the_last_finished_curve_stays_faded_only_while_it_may_linger() {
        let mut state = State::default();
        state.receive(plot(1.0), true, false);
        state.fade();
        assert_eq!(curves(&state), [(1.0, Age::Faded)]);
        state.receive(plot(2.0), false, true);
        state.receive(plot(3.0), false, true);
        assert_eq!(curves(&state), [(3.0, Age::Current), (1.0, Age::Faded)]);
        state.receive(plot(3.0), false, false);
        assert_eq!(curves(&state), [(3.0, Age::Current)]);
        assert!(state.receive(plot(4.0), true, false) && !state.receive(plot(4.0), true, false));
    }

    #[test]
    fn a_hidden_series_takes_its_mark_and_its_companions_along() {
        let (mut state, mut plot) = (State::default(), plot(1.0));
        plot.series[0].mark_lowest(|_| "lowest".into());
        let mut level = Series::line("a 95%", Pen::nth(0), [(0.0, 2.0)]);
        level.hidden_as = vec!["a 95%".into(), "a".into()];
        plot.series.push(level);
        state.receive(plot, true, false);
        assert_eq!(state.arranged().unwrap().csv().lines().count(), 4);
        state.arrange_as(None, &state.toggled("a", ""));
        assert_eq!(state.arranged().unwrap().csv(), "series,x,y\n");
        assert_eq!(state.toggled("a 95%", "b,a"), "b");
    }

    #[test]
    fn a_series_with_a_comma_in_its_label_stays_hidden_through_a_new_run() {
        let (mut state, label) = (State::default(), "No proxy, LRU peers");
        let labelled = |y| {
            let mut plot = plot(y);
            plot.series[0].name = label.into();
            plot
        };
        state.receive(labelled(1.0), true, false);
        let hidden = state.toggled(label, "");
        assert_eq!(hidden, "No proxy; LRU peers");
        state.arrange_as(None, &hidden);
        state.receive(labelled(2.0), false, true);
        assert_eq!(curves(&state), []);
    }

    #[test]
    fn a_zoom_that_misses_the_data_is_ignored() {
        let mut state = State::default();
        state.receive(plot(1.0), true, false);
        for (zoom, is_used) in [((-1.0, 1.0), true), ((5.0, 9.0), false)] {
            state.arrange_as(Some(zoom), "");
            assert_eq!(state.zoom().is_some(), is_used);
        }
        assert_eq!(zoom_text((1.234567, 98.7654321)), "1.235..98.77");
    }
}
