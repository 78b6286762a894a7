//! Puts peers on their items' lists of holders, and takes them off, at once or in batches.

use super::holders::{Holders, Withdrawal};
use crate::engine::shape::Shape;
use crate::units::PeerId;

/// The most bits spent on the table that answers [`Listing::among`].
const MOST_BITS: u64 = 1 << 29;
/// From this many peers on, lists of holders are long enough to be worth fetching in batches.
/// Tests have small worlds, and must meet both ways.
const MANY: usize = if cfg!(test) { 8 } else { 5000 };
/// Up to this position among an item's holders, searching for a peer beats keeping track of it.
const UNTRACKED: u32 = 256;
/// How many withdrawals may wait.
const WAITING: usize = 16;

/// Each item's holders: the online peers that have it and share.
///
/// In a plain run nobody calls [`Listing::among`], and withdrawals may wait: [`Listing::catch_up`]
/// must then come before a list is read.
pub struct Listing {
    pub(in crate::engine) holders: Holders,
    peers: usize,
    /// A bit for each item and peer, or nothing.
    bits: Vec<u64>,
    /// Withdrawals not yet struck from their lists. Those are far away in memory, and fetching many
    /// at once takes little longer than one.
    waiting: Vec<Withdrawal>,
    /// A bit that is set for each of their items, and so for a few others.
    marks: [u64; 16],
    /// Holders that have yet to be told of a new position in a long list.
    pub(super) moves: Vec<Move>,
}

pub struct Move {
    pub peer: PeerId,
    pub item: u32,
    pub position: u32,
}

#[inline]
fn mark(item: u32) -> (usize, u32) {
    (item as usize % 16, item / 16 % 64)
}

impl Listing {
    /// `asks_often` says that [`Listing::among`] is worth memory.
    pub(super) fn new(peers: usize, items: usize, asks_often: bool) -> Self {
        let bits =
            Some(peers as u64 * items as u64).filter(|&bits| asks_often && bits <= MOST_BITS);
        Self {
            holders: Holders::new(items),
            peers,
            bits: vec![0; bits.unwrap_or(0).div_ceil(64) as usize],
            waiting: Vec::new(),
            marks: [0; 16],
            moves: Vec::new(),
        }
    }

    #[inline]
    pub fn has_many_peers(&self) -> bool {
        self.peers >= MANY
    }

    #[inline]
    pub fn of(&self, item: u32) -> &[PeerId] {
        debug_assert!(self.waiting.iter().all(|waiting| waiting.item != item));
        self.holders.of(item)
    }

    /// By item, how many holders it has.
    #[inline]
    pub fn counts(&self) -> &[u32] {
        self.holders.counts()
    }

    /// Puts those of `peers` that hold the item into `found`, which is empty. Says whether there
    /// was a table to tell.
    pub(super) fn among(&self, peers: &[PeerId], item: u32, found: &mut Vec<PeerId>) -> bool {
        if self.bits.is_empty() {
            return false;
        }
        found.extend_from_slice(peers);
        let row = item as usize * self.peers;
        let mut count = 0;
        // Without a branch: who has the item cannot be predicted.
        for &peer in peers {
            let bit = row + peer.index();
            found[count] = peer;
            count += (self.bits[bit / 64] >> (bit % 64) & 1) as usize;
        }
        found.truncate(count);
        true
    }

    #[inline]
    fn flip<S: Shape>(&mut self, peer: PeerId, item: u32) {
        if !S::PLAIN && !self.bits.is_empty() {
            let bit = item as usize * self.peers + peer.index();
            self.bits[bit / 64] ^= 1 << (bit % 64);
        }
    }

    /// Adds a holder, and returns its position.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub(super) fn publish<S: Shape>(&mut self, peer: PeerId, item: u32) -> u32 {
        self.flip::<S>(peer, item);
        self.catch_up::<S>(item);
        self.holders.push(item, peer)
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    pub(super) fn withdraw<S: Shape>(&mut self, peer: PeerId, item: u32, guess: u32) {
        self.flip::<S>(peer, item);
        let withdrawal = self.holders.withdraw(item, peer, guess);
        if S::PLAIN && S::WAITS && self.has_many_peers() {
            return self.postpone(withdrawal);
        }
        if !S::PLAIN {
            self.catch_up::<S>(item);
        }
        self.strike(withdrawal);
    }

    #[inline]
    fn postpone(&mut self, withdrawal: Withdrawal) {
        let (word, bit) = mark(withdrawal.item);
        self.marks[word] |= 1 << bit;
        self.waiting.push(withdrawal);
        if self.waiting.len() == WAITING {
            self.strike_waiting();
        }
    }

    /// Brings the item's holders up to date.
    #[inline]
    pub fn catch_up<S: Shape>(&mut self, item: u32) {
        let (word, bit) = mark(item);
        if S::WAITS && !self.waiting.is_empty() && self.marks[word] >> bit & 1 == 1 {
            self.strike_waiting();
        }
    }

    #[inline(never)]
    fn strike_waiting(&mut self) {
        let mut withdrawals = std::mem::take(&mut self.waiting);
        let homes = withdrawals.iter().map(|w| self.holders.warm(w.item));
        std::hint::black_box(homes.fold(0, |sum, read| sum ^ read));
        let lists = withdrawals.iter().map(|w| self.holders.warm_withdrawal(w));
        std::hint::black_box(lists.fold(0, |sum, read| sum ^ read));
        for withdrawal in withdrawals.drain(..) {
            self.strike(withdrawal);
        }
        (self.waiting, self.marks) = (withdrawals, [0; 16]);
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn strike(&mut self, withdrawal: Withdrawal) {
        if let Some((position, peer)) = self.holders.strike(withdrawal)
            && position >= UNTRACKED
        {
            std::hint::cold_path();
            let item = withdrawal.item;
            self.moves.push(Move {
                peer,
                item,
                position,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::shape::{Any, Plain};
    use crate::engine::shelves::{Shelf, Shelves};
    use crate::policy::peer::Held;
    use crate::random::{Random, Stream};
    use crate::units::{Bytes, SegmentId, Time};

    #[test]
    fn waiting_changes_no_list() {
        let mut random = Random::new(1, Stream::Delivery);
        // Many short lists, and then a few that are long enough to be tracked.
        for (peers, items) in [(12, 40), (3 * UNTRACKED as usize, 3)] {
            let empty = (0..peers).map(|_| Shelf::new(Default::default(), true));
            let mut shelves = Shelves::<Held>::new(empty.collect(), items, false);
            let mut lists = vec![Vec::new(); items];
            (0..peers as u32).for_each(|peer| shelves.set_online(PeerId(peer), true));
            for _ in 0..20_000 {
                let (peer, item) = (
                    PeerId(random.below(peers) as u32),
                    random.below(items) as u32,
                );
                let list = &mut lists[item as usize];
                if let Some(place) = shelves.find(peer, item) {
                    if random.chance(0.8) {
                        shelves.open(peer).remove::<Plain>(place);
                    } else {
                        shelves.open(peer).remove::<Any>(place);
                    }
                    list.swap_remove(list.iter().position(|&holder| holder == peer).unwrap());
                    assert_eq!(shelves.listing.counts()[item as usize] as usize, list.len());
                } else {
                    shelves.open(peer).insert::<Any>(Held::new(
                        SegmentId(item),
                        Bytes(1),
                        Time::ZERO,
                    ));
                    list.push(peer);
                    assert_eq!(shelves.listing.of(item), list);
                }
            }
        }
    }
}
