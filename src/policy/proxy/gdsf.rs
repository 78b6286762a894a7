//! Greedy-Dual-Size-Frequency (Cherkasova, 1998), with the same cost for every miss. A segment's
//! priority is its uses divided by its size, on top of a clock that rises to each victim's priority.
//! Small segments stay longest, so it saves requests more than bytes.

use super::AnyProxyPolicy;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::ranking::{Rank, Ranking};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, SegmentTable, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "gdsf",
    label: "GDSF",
    summary: "Evicts what has the fewest uses for its size, and lets old uses count for less.",
    ..PolicyInfo::DEFAULT
};

#[derive(Default)]
struct Gdsf {
    standings: SegmentTable<Standing>,
    ranking: Ranking,
    clock: f64,
    all_uses: i64,
    last_victim: Standing,
}

#[derive(Clone, Copy, Default)]
struct Standing {
    size: Bytes,
    uses: f64,
    priority: f64,
    /// The number of its last use among all uses, which settles a tie.
    last_use: i64,
}

impl Standing {
    /// There is none for a segment that is not cached.
    fn rank(&self, segment: SegmentId) -> Option<Rank> {
        (self.last_use > 0).then(|| Rank::new(self.priority, self.last_use, segment))
    }
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Gdsf {
        standings: setup.table(),
        ..Gdsf::default()
    }))
}

impl ProxyPolicy for Gdsf {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.all_uses += 1;
        let standing = self.standings.get_mut(segment);
        standing.uses += 1.0;
        standing.priority = self.clock + standing.uses / standing.size.get();
        standing.last_use = self.all_uses;
    }

    fn insert(&mut self, view: &View, segment: SegmentId, size: Bytes) {
        self.standings.get_mut(segment).size = size;
        self.hit(view, segment);
        let rank = self.standings.get(segment).rank(segment);
        self.ranking.push(rank.expect("it has just been used"));
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let rank = |segment| self.standings.get(segment).rank(segment);
        let victim = self.ranking.pop_cached(rank).expect(NOT_EMPTY);
        self.last_victim = self.standings.take(victim);
        self.clock = self.last_victim.priority;
        victim
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.standings.take(segment);
        self.ranking
            .note_removal(|segment| self.standings.get(segment).last_use > 0);
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        format!(
            "it is the least used for its size and age (use count {})",
            self.last_victim.uses
        )
    }
}
