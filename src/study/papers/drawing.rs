//! A figure whose jobs are in a plan, and the plots that are made from their results.

use crate::chart::Plot;
use crate::study::estimate::as_recorded;
use crate::study::{Grid, Line, Points, Results, binned};
use serde::{Deserialize, Serialize};

pub struct Drawing {
    pub heading: String,
    /// All that a reader should know before trusting the figure.
    pub notes: String,
    pub(super) panels: Vec<PlannedPanel>,
}

pub(super) struct PlannedPanel {
    /// The plot without its series.
    pub frame: Plot,
    pub link: String,
    pub mark_lowest: Option<String>,
    pub is_by_rank: bool,
    pub grid: Grid,
    /// One for each column of the grid.
    pub lines: Vec<Line>,
}

/// All that a figure shows of its runs: by panel, and then by series.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Numbers(pub(super) Vec<Vec<Points>>);

impl Numbers {
    /// With as many digits as a record keeps.
    pub fn as_recorded(&self) -> Self {
        let mut rounded = self.clone();
        for (x, y) in rounded.0.iter_mut().flatten().flatten() {
            (*x, *y) = (as_recorded(*x), y.as_recorded());
        }
        rounded
    }
}

impl Drawing {
    /// The points whose runs have finished.
    pub fn numbers(&self, results: &Results) -> Numbers {
        Numbers(
            self.panels
                .iter()
                .map(|panel| panel.numbers(results))
                .collect(),
        )
    }

    /// A plot for each panel, with every point.
    pub fn plots(&self, numbers: &Numbers) -> Vec<Plot> {
        let panels = self.panels.iter().zip(&numbers.0);
        panels.map(|(panel, series)| panel.plot(series)).collect()
    }

    /// The plots as they are drawn, with rough curves by rank averaged.
    pub fn pictures(&self, numbers: &Numbers) -> Vec<Plot> {
        let picture = |(plot, panel): (Plot, &PlannedPanel)| {
            if panel.is_by_rank { binned(plot) } else { plot }
        };
        self.plots(numbers)
            .into_iter()
            .zip(&self.panels)
            .map(picture)
            .collect()
    }

    /// For each panel, a link that goes on with it in the Lab.
    pub fn links(&self) -> impl Iterator<Item = String> {
        self.panels.iter().map(|panel| panel.link.clone())
    }
}

impl PlannedPanel {
    fn numbers(&self, results: &Results) -> Vec<Points> {
        let read = |(column, line): (usize, &Line)| self.grid.read(results, column, &line.values);
        self.lines.iter().enumerate().map(read).collect()
    }

    fn plot(&self, numbers: &[Points]) -> Plot {
        let mut plot = self.frame.clone();
        for (line, points) in self.lines.iter().zip(numbers) {
            let mut series = line.through(points.clone(), &plot.x);
            if let Some(label) = self
                .mark_lowest
                .as_ref()
                .filter(|_| points.len() >= self.grid.xs.len())
            {
                series.mark_lowest(|_| label.clone());
            }
            plot.series.push(series);
        }
        plot
    }
}
