//! Takes peers off their items' lists of holders, at once or in batches.

use super::holders::Withdrawal;
use super::{Entry, Shelves};
use crate::units::PeerId;

/// Up to this position among an item's holders, searching for a peer beats keeping track of it.
const UNTRACKED: u32 = 256;
/// How many withdrawals may wait.
const WAITING: usize = 16;

/// Withdrawals not yet struck from their lists. Those are far away in memory, and fetching many at
/// once takes little longer than one.
#[derive(Default)]
pub struct Waiting {
    withdrawals: Vec<Withdrawal>,
    /// A bit that is set for each of their items, and so for a few others.
    marks: [u64; 16],
}

impl Waiting {
    #[inline]
    fn mark(&mut self, item: u32) -> (&mut u64, u32) {
        (&mut self.marks[item as usize % 16], item / 16 % 64)
    }
}

impl<T: Entry> Shelves<T> {
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub(super) fn withdraw(&mut self, peer: PeerId, entry: &T, may_wait: bool) {
        let item = entry.item();
        self.flip(peer, item);
        let withdrawal = self.holders.withdraw(item, peer, entry.position());
        if may_wait && self.are_many() {
            let (marks, bit) = self.waiting.mark(item);
            *marks |= 1 << bit;
            self.waiting.withdrawals.push(withdrawal);
            if self.waiting.withdrawals.len() == WAITING {
                self.strike_waiting();
            }
        } else {
            self.catch_up(item);
            self.strike(withdrawal);
        }
    }

    /// Brings the item's holders up to date.
    #[inline]
    pub fn catch_up(&mut self, item: u32) {
        let (marks, bit) = self.waiting.mark(item);
        if *marks >> bit & 1 == 1 {
            self.strike_waiting();
        }
    }

    #[inline(never)]
    pub(super) fn strike_waiting(&mut self) {
        let mut withdrawals = std::mem::take(&mut self.waiting).withdrawals;
        let homes = withdrawals.iter().map(|w| self.holders.warm(w.item));
        std::hint::black_box(homes.fold(0, |sum, read| sum ^ read));
        let lists = withdrawals.iter().map(|w| self.holders.warm_withdrawal(w));
        std::hint::black_box(lists.fold(0, |sum, read| sum ^ read));
        for withdrawal in withdrawals.drain(..) {
            self.strike(withdrawal);
        }
        self.waiting.withdrawals = withdrawals;
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn strike(&mut self, withdrawal: Withdrawal) {
        if let Some((position, moved)) = self.holders.strike(withdrawal)
            && position >= UNTRACKED
        {
            self.track(moved, withdrawal.item, position);
        }
    }

    #[inline(never)]
    fn track(&mut self, peer: PeerId, item: u32, position: u32) {
        // It has no entry if its own withdrawal is waiting.
        if let Some(entry) = self.entry_mut(peer, item) {
            entry.set_position(position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::shelves::Shelf;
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
                    shelves.remove(peer, place, random.chance(0.8));
                    list.swap_remove(list.iter().position(|&holder| holder == peer).unwrap());
                    assert_eq!(shelves.holders.counts()[item as usize] as usize, list.len());
                } else {
                    shelves.insert(peer, Held::new(SegmentId(item), Bytes(1), Time::ZERO));
                    list.push(peer);
                    assert_eq!(shelves.holders.of(item), list);
                }
            }
        }
    }
}
