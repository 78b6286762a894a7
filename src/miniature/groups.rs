//! Which videos of the full world become one video of the miniature.

use crate::catalog::Catalog;
use crate::scenario::{Key, Scenario};
use crate::units::VideoId;
use std::ops::Range;

/// Runs of neighbouring ranks, which together are the whole catalog.
pub struct Groups {
    /// The first video of each group, and then the number of videos.
    edges: Vec<u32>,
}

/// The largest share of all requests that a group may have, among about so many `videos`. Some workloads
/// cannot bear a video that is wanted much more than their real hits, so there the hits stay apart and only their audience shrinks.
fn most_wanted(scenario: &Scenario, videos: f64) -> f64 {
    match scenario.choice(Key::WorkloadKind) {
        // Nobody watches a video twice in one visit.
        "visits" => 0.01,
        // Chance would choose between hits of very different size. But those that stay apart must be few
        // beside the other videos.
        "trace" => (15.0 / videos).max(0.005),
        // All of a video's requests come in one burst, which would reach every peer.
        "bursty" => 0.05,
        _ => f64::INFINITY,
    }
}

impl Groups {
    /// A group has as many videos as the world shrinks by, except among the hits.
    pub fn of(scenario: &Scenario, catalog: &Catalog) -> Self {
        let factor = match scenario.merges_videos() {
            true => scenario.factor(),
            false => 1.0,
        };
        let most_wanted = most_wanted(scenario, f64::from(catalog.videos()) / factor);
        let (mut edges, mut start, mut due) = (vec![0], 0, 0.0);
        while start < catalog.videos() {
            // With a factor of 2.5, groups of two and of three take turns.
            due += factor;
            let full = due.round();
            due -= full;
            let fitting = (most_wanted / catalog.popularity(VideoId(start))).round();
            start = (start + full.min(fitting).max(1.0) as u32).min(catalog.videos());
            edges.push(start);
        }
        Self { edges }
    }

    pub fn len(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn videos(&self) -> u32 {
        self.edges[self.len()]
    }

    pub fn members(&self, group: usize) -> Range<u32> {
        self.edges[group]..self.edges[group + 1]
    }

    pub fn all(&self) -> impl Iterator<Item = Range<u32>> {
        (0..self.len()).map(|group| self.members(group))
    }

    /// The groups that have any of these videos, each with how many.
    pub fn among(&self, videos: &Range<u32>) -> impl Iterator<Item = (usize, f64)> {
        let first = self.edges.partition_point(|&edge| edge <= videos.start) - 1;
        let shared = |group| {
            let Range { start, end } = self.members(group);
            (
                group,
                f64::from(end.min(videos.end) - start.max(videos.start)),
            )
        };
        (first..self.len())
            .take_while(|&group| self.edges[group] < videos.end)
            .map(shared)
    }
}
