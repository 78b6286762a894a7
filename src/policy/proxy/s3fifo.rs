//! S3-FIFO (Yang and others, 2023). Most segments are never asked for twice, so a newcomer waits
//! in a small queue and moves to the main one only if it is used there. A ghost queue remembers
//! those that failed; if one returns, it goes straight to the main queue.
//!
//! The small queue's size is a target, not a limit: a video larger than it is still admitted.

use super::AnyProxyPolicy;
use super::queues::{Queue, Queues};
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, SegmentTable, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "s3fifo",
    label: "S3-FIFO",
    summary: "Tries newcomers in a small queue, and keeps those that are used again.",
    parameters: &["s3fifo.small", "s3fifo.hits", "s3fifo.fill_main"],
    ..PolicyInfo::DEFAULT
};

const MOST_USES: u8 = 3;

const SMALL: Queue = 0;
const MAIN: Queue = 1;
const GHOST: Queue = 2;

struct S3Fifo {
    queues: Queues,
    uses: SegmentTable<u8>,
    small_target: Bytes,
    /// The ghost queue remembers as much as the main queue is meant to hold.
    ghost_capacity: Bytes,
    hits_to_move_on: u8,
    /// Whether newcomers pass a full small queue by. That ends with the first eviction.
    fills_main: bool,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    let capacity = setup.proxy_capacity;
    let small_target = Bytes((capacity.get() * setup.parameters.number("s3fifo.small")) as u64);
    AnyProxyPolicy::OnDemand(Box::new(S3Fifo {
        queues: Queues::new(3, setup),
        uses: setup.table(),
        small_target,
        ghost_capacity: capacity - small_target,
        hits_to_move_on: setup.parameters.number("s3fifo.hits") as u8,
        fills_main: setup.parameters.switch("s3fifo.fill_main"),
    }))
}

impl ProxyPolicy for S3Fifo {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        let uses = self.uses.get_mut(segment);
        *uses = MOST_USES.min(*uses + 1);
    }

    fn insert(&mut self, _: &View, segment: SegmentId, size: Bytes) {
        let is_ghost = self.queues.queue_of(segment) == Some(GHOST);
        let overflows = self.fills_main && self.queues.bytes(SMALL) >= self.small_target;
        let queue = if is_ghost || overflows { MAIN } else { SMALL };
        self.queues.push(queue, segment, size);
        // Trimmed only now, so that making room for a ghost cannot make the cache forget it.
        self.queues.trim(GHOST, self.ghost_capacity);
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        self.fills_main = false;
        loop {
            let small = self.queues.bytes(SMALL);
            let from_small = self.queues.bytes(MAIN) == Bytes::ZERO
                || (small >= self.small_target && small > Bytes::ZERO);
            let queue = if from_small { SMALL } else { MAIN };
            let segment = self.queues.oldest(queue).expect(NOT_EMPTY);
            let uses = self.uses.take(segment);
            match queue {
                SMALL if uses < self.hits_to_move_on => {
                    self.queues.move_to(GHOST, segment);
                    return segment;
                }
                MAIN if uses == 0 => {
                    self.queues.remove(segment);
                    return segment;
                }
                MAIN => *self.uses.get_mut(segment) = uses - 1,
                _ => {}
            }
            self.queues.move_to(MAIN, segment);
        }
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.queues.remove(segment);
        self.uses.take(segment);
        true
    }

    fn explain_eviction(&self, _: &View, segment: SegmentId) -> String {
        match self.queues.queue_of(segment) {
            Some(_) if self.hits_to_move_on > 1 => "used too little in the small queue",
            Some(_) => "unused on its way through the small queue",
            None => "unused on its way through the main queue",
        }
        .into()
    }
}
