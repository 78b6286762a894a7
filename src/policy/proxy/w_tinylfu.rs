//! Window TinyLFU (Einziger, Friedman and Manes, 2017). A newcomer waits in a small LRU window. When
//! it leaves, it enters the main cache only if it has lately been asked for more often than the
//! segment that it would displace. In the main cache, a hit moves a segment from probation to a
//! protected list.
//!
//! The paper estimates the counts with a sketch, to save memory. Here they are exact.

use super::AnyProxyPolicy;
use super::queues::{Queue, Queues};
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, SegmentTable, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "w-tinylfu",
    label: "W-TinyLFU",
    summary: "Keeps a newcomer only if it was lately asked for more often than what it would displace.",
    ..PolicyInfo::DEFAULT
};

const WINDOW: Queue = 0;
const PROBATION: Queue = 1;
const PROTECTED: Queue = 2;

/// The window's share of the cache, and the protected list's share of the rest.
const WINDOW_SHARE: f64 = 0.01;
const PROTECTED_SHARE: f64 = 0.8;
/// All counts are halved whenever they sum to this many for each cached segment.
const SAMPLE_A_SEGMENT: u64 = 10;
/// A count has four bits.
const MOST_COUNT: u32 = 15;

struct WindowTinyLfu {
    queues: Queues,
    counts: Counts,
    cached: u64,
    window_limit: Bytes,
    main_limit: Bytes,
    newcomers_size: Bytes,
    /// The counts of the last victim and of the segment that it lost to, if there was a contest.
    last_contest: Option<(u32, u32)>,
}

/// Recent requests by segment. A count catches up with the halvings when it is next read.
#[derive(Default)]
struct Counts {
    /// Each count, with the number of halvings before it was written.
    table: SegmentTable<(u32, u32)>,
    halvings: u32,
    sum: u64,
}

impl Counts {
    fn get(&self, segment: SegmentId) -> u32 {
        let (count, halvings) = *self.table.get(segment);
        count.checked_shr(self.halvings - halvings).unwrap_or(0)
    }

    fn add(&mut self, segment: SegmentId, sample: u64) {
        *self.table.get_mut(segment) = (MOST_COUNT.min(self.get(segment) + 1), self.halvings);
        self.sum += 1;
        if self.sum >= sample {
            self.halvings += 1;
            self.sum /= 2;
        }
    }
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    let window_limit = Bytes((setup.proxy_capacity.get() * WINDOW_SHARE) as u64);
    AnyProxyPolicy::OnDemand(Box::new(WindowTinyLfu {
        queues: Queues::new(3, setup),
        counts: Counts {
            table: setup.table(),
            ..Counts::default()
        },
        cached: 0,
        window_limit,
        main_limit: setup.proxy_capacity - window_limit,
        newcomers_size: Bytes::ZERO,
        last_contest: None,
    }))
}

impl WindowTinyLfu {
    fn count(&mut self, segment: SegmentId) {
        self.counts
            .add(segment, SAMPLE_A_SEGMENT * self.cached.max(1));
    }

    /// Moves what the window has no room for into the main cache, as far as that has room. Returns
    /// the first segment that has to compete for a place.
    fn spill_window(&mut self, newcomer: Bytes) -> Option<SegmentId> {
        let queues = &mut self.queues;
        while queues.bytes(WINDOW) + newcomer > self.window_limit {
            let oldest = queues.oldest(WINDOW)?;
            let main = queues.bytes(PROBATION) + queues.bytes(PROTECTED);
            if main + queues.size(oldest) > self.main_limit {
                return Some(oldest);
            }
            queues.move_to(PROBATION, oldest);
        }
        None
    }
}

impl ProxyPolicy for WindowTinyLfu {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.count(segment);
        let queues = &mut self.queues;
        if queues.queue_of(segment) == Some(WINDOW) {
            return queues.move_to(WINDOW, segment);
        }
        queues.move_to(PROTECTED, segment);
        while queues.bytes(PROTECTED).get() > PROTECTED_SHARE * self.main_limit.get() {
            queues.move_to(PROBATION, queues.oldest(PROTECTED).expect(NOT_EMPTY));
        }
    }

    fn admit(&mut self, _: &View, segment: SegmentId, size: Bytes) -> bool {
        self.count(segment);
        self.newcomers_size = size;
        true
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let candidate = self.spill_window(self.newcomers_size);
        let oldest = |queue| self.queues.oldest(queue);
        let resident = oldest(PROBATION).or(oldest(PROTECTED));
        let count = |segment| self.counts.get(segment);
        let (victim, winner) = match (candidate, resident) {
            (Some(new), Some(old)) if count(new) > count(old) => (old, Some(new)),
            (Some(new), old) => (new, old),
            (None, old) => (old.or(oldest(WINDOW)).expect(NOT_EMPTY), None),
        };
        self.last_contest = winner.map(|winner| (count(victim), count(winner)));
        self.queues.remove(victim);
        self.cached -= 1;
        victim
    }

    fn insert(&mut self, _: &View, segment: SegmentId, size: Bytes) {
        self.spill_window(size);
        self.queues.push(WINDOW, segment, size);
        self.cached += 1;
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.queues.remove(segment);
        self.cached -= 1;
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        match self.last_contest {
            Some((own, rivals)) => {
                format!(
                    "it has lately been asked for no more than its rival ({own} against {rivals})"
                )
            }
            None => "the next in line, with no rival to weigh it against".into(),
        }
    }
}
