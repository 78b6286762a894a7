//! Each peer's upload slots.

use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time};

const UNLIMITED: u8 = u8::MAX;

pub struct UploadSlots {
    /// By peer.
    slots: Vec<u8>,
    is_free_rider: Vec<bool>,
    /// When each slot is next free, so that an upload needs no event at its end. Every peer has
    /// `stride` entries, as many as the peer with most slots needs.
    busy_until: Vec<Time>,
    stride: usize,
    /// The most slots that any peer can have free.
    pub most: u32,
}

impl UploadSlots {
    pub fn new(scenario: &Scenario, peers: usize) -> Self {
        let mut random = Random::new(scenario.seed(), Stream::Uplinks);
        let mut some = |key| {
            let chosen = (scenario.number(key) * peers as f64).round() as u32;
            random
                .permutation(peers as u32)
                .into_iter()
                .map(move |place| place < chosen)
        };
        let slots_of = |is_fast| {
            let key = if is_fast {
                Key::PeersFastSlots
            } else {
                Key::PeersUploadSlots
            };
            scenario.count(key).min(UNLIMITED.into()) as u8
        };
        let slots: Vec<_> = some(Key::PeersFastShare).map(slots_of).collect();
        let limited = slots.iter().filter(|&&count| count != UNLIMITED);
        let stride = limited.max().map_or(0, |&count| count.into());
        Self {
            most: if slots.contains(&UNLIMITED) {
                u32::MAX
            } else {
                stride as u32
            },
            slots,
            is_free_rider: some(Key::PeersFreeRiders).collect(),
            busy_until: vec![Time::ZERO; peers * stride],
            stride,
        }
    }

    /// Whether the peer ever serves. One that does not is never listed as a holder.
    pub fn ever_serves(&self, peer: PeerId) -> bool {
        !self.is_free_rider[peer.index()] && self.slots[peer.index()] > 0
    }

    pub fn are_limited(&self) -> bool {
        self.stride > 0
    }

    pub fn peers(&self) -> usize {
        self.slots.len()
    }

    /// Where a peer's slots are in `busy_until`, unless it has no limit.
    #[inline]
    fn range(&self, peer: PeerId) -> Option<std::ops::Range<usize>> {
        let slots = if self.stride == 0 {
            UNLIMITED
        } else {
            self.slots[peer.index()]
        };
        let first = peer.index() * self.stride;
        (slots != UNLIMITED).then(|| first..first + usize::from(slots))
    }

    /// How many more streams the peer could serve now.
    #[inline]
    pub fn free(&self, peer: PeerId, now: Time) -> u32 {
        let count = |slots: std::ops::Range<usize>| {
            self.busy_until[slots]
                .iter()
                .filter(|&&until| until <= now)
                .count()
        };
        self.range(peer)
            .map_or(u32::MAX, |slots| count(slots) as u32)
    }

    /// Takes one of the peer's free slots.
    #[inline]
    pub fn occupy(&mut self, peer: PeerId, now: Time, until: impl FnOnce() -> Time) {
        if let Some(slots) = self.range(peer) {
            let free = self.busy_until[slots].iter_mut().find(|slot| **slot <= now);
            *free.expect("only a holder with a free slot serves") = until();
        }
    }

    /// Frees the slots of a peer that has been replaced by a newcomer.
    pub fn reset(&mut self, peer: PeerId) {
        if let Some(slots) = self.range(peer) {
            self.busy_until[slots].fill(Time::ZERO);
        }
    }
}
