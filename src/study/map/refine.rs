//! Where a map spends its next runs: first on a coarse lattice, then between cells that disagree, and last on
//! more seeds where the race is close.

use super::cell::{Finding, Race};
use super::{Map, Question, SEEDS};
use crate::scenario::Size;
use crate::study::{Results, Vary, labels};
use std::ops::RangeInclusive;

/// The columns and the rows of a part of the map, with the cells on its edges.
type Block = [RangeInclusive<usize>; 2];

/// What the findings so far call for, by cell.
pub struct Survey {
    pub findings: Vec<Option<Finding>>,
    /// The winner of all the runs around it.
    pub surrounding: Vec<Option<usize>>,
    is_next: Vec<bool>,
}

/// The most steps along an axis across which one winner at both ends is taken to mean the same between.
fn longest_skip(axis: &Vary) -> usize {
    let amounts = Vec::from_iter(
        axis.values
            .iter()
            .filter_map(|v| Some(Size::parse(v)?.amount)),
    );
    let is_in_order = amounts.is_sorted() || amounts.is_sorted_by(|a, b| a >= b);
    match labels::is_on_a_scale(axis) && is_in_order {
        true => (axis.values.len() - 1).div_ceil(4).max(1),
        false => 1,
    }
}

fn quarters(block: &Block) -> impl Iterator<Item = Block> {
    let [columns, rows] = block.clone().map(|side| {
        let (start, end) = side.clone().into_inner();
        let middle = usize::midpoint(start, end);
        if end - start > 1 {
            vec![start..=middle, middle..=end]
        } else {
            vec![side]
        }
    });
    rows.into_iter().flat_map(move |rows| {
        columns
            .clone()
            .into_iter()
            .map(move |columns| [columns, rows.clone()])
    })
}

impl Map {
    pub(super) fn survey(&self, results: &Results) -> Survey {
        let mut survey = Survey {
            findings: self
                .spots
                .iter()
                .map(|spot| spot.finding(results, self.metric))
                .collect(),
            surrounding: vec![None; self.spots.len()],
            is_next: vec![false; self.spots.len()],
        };
        let axes = self.request.axes.each_ref();
        let (whole, skips) = (
            axes.map(|axis| 0..=axis.values.len() - 1),
            axes.map(longest_skip),
        );
        for block in quarters(&whole) {
            self.look_into(&block, skips, &mut survey);
        }
        survey
    }

    fn look_into(&self, block: &Block, skips: [usize; 2], survey: &mut Survey) {
        let width = self.request.axes[0].values.len();
        let [columns, rows] = block.each_ref().map(|side| [*side.start(), *side.end()]);
        let corners = rows
            .map(|row| columns.map(|column| row * width + column))
            .concat();
        if corners.iter().any(|&cell| self.spots[cell].seeds == 0) {
            return corners
                .into_iter()
                .for_each(|cell| survey.is_next[cell] = true);
        }
        let spans = [columns, rows].map(|[start, end]| end - start);
        let cells = || {
            block[1]
                .clone()
                .flat_map(|row| block[0].clone().map(move |column| row * width + column))
        };
        let winner = |cell: usize| survey.findings[cell].as_ref()?.winner();
        let agreed = winner(corners[0]).filter(|&first| {
            cells().all(|cell| self.spots[cell].seeds == 0 || winner(cell) == Some(first))
        });
        let may_skip = self.request.may_skip && self.question == Question::Winner;
        if agreed.is_some() && may_skip && spans[0] <= skips[0] && spans[1] <= skips[1] {
            cells().for_each(|cell| survey.surrounding[cell] = agreed);
        } else if spans.iter().any(|&span| span > 1) {
            quarters(block).for_each(|part| self.look_into(&part, skips, survey));
        }
    }

    /// Gives seeds to the cells of the next round, and says whether there are any.
    pub(super) fn ask_for_more(&mut self, results: &Results) -> bool {
        let Survey {
            findings, is_next, ..
        } = self.survey(results);
        let is_coarse = is_next.contains(&true);
        let mut has_more = false;
        for (cell, (finding, is_next)) in findings.iter().zip(is_next).enumerate() {
            let (first, spot) = (self.first_seeds(&self.spots[cell]), &mut self.spots[cell]);
            let is_close = finding
                .as_ref()
                .is_some_and(|found| found.race == Race::WithinChance && found.lead > 0.0);
            let seeds = match spot.seeds {
                0 if is_next => first,
                _ if is_coarse || !is_close => continue,
                ..SEEDS => SEEDS,
                _ => 2 * SEEDS,
            };
            has_more |= seeds > spot.seeds;
            spot.seeds = spot.seeds.max(seeds);
        }
        has_more
    }
}
