//! The search of what a paper leaves open. docs/models.md describes the method.
//!
//! A search is a list of samples. The first is at our preset's values, the next ones fill the space
//! of open settings, and the rest look for a point at which most claims hold. This module says which
//! points to try and what their results mean; the command line runs them.

mod influence;
mod refine;
mod sample;
mod spread;
#[cfg(test)]
mod tests;

pub use influence::{Deciding, deciding};
pub use sample::Sample;

use super::{Changes, Paper, Point};
use crate::scenario::Key;

/// How many points fill the space.
pub const SPACE_FILLING: usize = 24;
/// The first sample is run on this many seeds, to learn how far chance alone moves each check.
const SEEDS_AT_OURS: u32 = 5;
/// Verdicts at the preset use the seeds from 1. The samples of a search use those from this on.
const FIRST_SEARCH_SEED: usize = 1001;
/// Verdicts at the fitted setting use the seeds from this on, which no search reaches.
pub const FIRST_CONFIRMING_SEED: usize = 2001;

/// How many samples a finished search has.
pub fn length(paper: &Paper) -> usize {
    1 + SPACE_FILLING + paper.open().refinements
}

/// The points that follow the samples so far. They can be run in any order, and there are none
/// once the search is finished.
pub fn next_points(paper: &Paper, samples: &[Sample]) -> Vec<Point> {
    if samples.is_empty() {
        let mut points = vec![paper.open().ours()];
        points.extend(spread::latin_hypercube(paper.open(), SPACE_FILLING));
        return points;
    }
    let mut points = refine::next_round(paper, samples);
    points.truncate(length(paper).saturating_sub(samples.len()));
    points
}

/// The changes with which the claims are run for the sample of this number.
pub fn changes(paper: &Paper, point: &Point, number: usize) -> Changes {
    let (open, seeds) = (paper.open(), if number == 0 { SEEDS_AT_OURS } else { 1 });
    (open.in_smaller_worlds().and(&open.at(point)))
        .and(&Changes::one(
            Key::Seed,
            (FIRST_SEARCH_SEED + number).to_string(),
        ))
        .and(&Changes::one(Key::RunReplications, seeds.to_string()))
}

/// The changes with which the claims are confirmed at a point: at full size, and on new seeds.
pub fn confirming(paper: &Paper, point: &Point) -> Changes {
    let seed = Changes::one(Key::Seed, FIRST_CONFIRMING_SEED.to_string());
    paper.open().at(point).and(&seed)
}

/// The samples that fill the space. Only they tell in what share of it a claim holds.
pub fn space_filling(samples: &[Sample]) -> &[Sample] {
    &samples[1..=SPACE_FILLING]
}

/// The number of the sample at which most claims hold.
pub fn fitted(paper: &Paper, samples: &[Sample]) -> usize {
    refine::ranked(paper, samples)[0]
}
