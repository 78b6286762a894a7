//! Who holds what, searchable both ways in constant time.

mod holders;
mod shelf;
mod withdrawing;

use crate::units::PeerId;
use holders::Holders;
use shelf::Shelf;
use withdrawing::Waiting;

/// The most bits spent on the table that answers [`Shelves::holders_among`].
const MOST_BITS: u64 = 1 << 29;

/// What a peer keeps about one item: a segment or a video.
pub trait Entry: Copy {
    fn item(&self) -> u32;

    /// Where the peer was last known to be among the item's holders, while it is listed.
    fn position(&self) -> u32;

    fn set_position(&mut self, position: u32);
}

/// Each peer's entries, and each item's holders: the listed peers that have it.
pub struct Shelves<T> {
    shelves: Vec<Shelf<T>>,
    /// By peer, whether others can find it: it is online, and shares.
    is_listed: Vec<bool>,
    pub holders: Holders,
    /// A bit for each item and peer, or nothing.
    bits: Vec<u64>,
    waiting: Waiting,
}

impl<T: Entry> Shelves<T> {
    /// `asks_often` says that [`Shelves::holders_among`] is worth memory.
    pub fn new(peers: usize, items: usize, asks_often: bool) -> Self {
        let bits =
            Some(peers as u64 * items as u64).filter(|&bits| asks_often && bits <= MOST_BITS);
        Self {
            shelves: vec![Shelf::EMPTY; peers],
            is_listed: vec![false; peers],
            holders: Holders::new(items),
            waiting: Waiting::NONE,
            bits: vec![0; bits.unwrap_or(0).div_ceil(64) as usize],
        }
    }

    /// The item's place on the peer's shelf. Places change with every removal.
    #[inline]
    pub fn find(&self, peer: PeerId, item: u32) -> Option<usize> {
        self.shelves[peer.index()].find(item)
    }

    /// Whether the peer is among the item's holders.
    #[inline]
    pub fn offers(&self, peer: PeerId, item: u32) -> bool {
        self.is_listed[peer.index()] && self.find(peer, item).is_some()
    }

    /// Those of `peers` that are among the item's holders, written into `found`.
    pub fn holders_among<'a>(
        &self,
        peers: &[PeerId],
        item: u32,
        found: &'a mut Vec<PeerId>,
    ) -> &'a [PeerId] {
        found.clear();
        if self.bits.is_empty() {
            found.extend(peers.iter().filter(|&&peer| self.offers(peer, item)));
            return found;
        }
        found.extend_from_slice(peers);
        let row = item as usize * self.shelves.len();
        let mut count = 0;
        // Without a branch: who has the item cannot be predicted.
        for &peer in peers {
            let bit = row + peer.index();
            found[count] = peer;
            count += (self.bits[bit / 64] >> (bit % 64) & 1) as usize;
        }
        &found[..count]
    }

    #[inline]
    pub fn entries(&self, peer: PeerId) -> &[T] {
        &self.shelves[peer.index()].entries
    }

    #[inline]
    pub fn entry(&self, peer: PeerId, item: u32) -> Option<&T> {
        Some(&self.entries(peer)[self.find(peer, item)?])
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn entry_mut(&mut self, peer: PeerId, item: u32) -> Option<&mut T> {
        let shelf = &mut self.shelves[peer.index()];
        let place = shelf.find(item)?;
        Some(&mut shelf.entries[place])
    }

    /// Reads the peer's first entries; see [`super::warming`].
    #[inline]
    pub fn warm(&self, peer: PeerId) -> u32 {
        let entries = self.entries(peer);
        let Some(last) = entries.len().checked_sub(1) else {
            return 0;
        };
        // One in each cache line.
        let read = |sum, place: usize| sum ^ entries[last.min(place)].item();
        [0, 1, 3, 4, 6].into_iter().fold(0, read)
    }

    /// The entries of every listed peer.
    pub fn listed(&self) -> impl Iterator<Item = &[T]> {
        let all = self.shelves.iter().zip(&self.is_listed);
        all.filter_map(|(shelf, is_listed)| is_listed.then_some(&*shelf.entries))
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn insert(&mut self, peer: PeerId, mut entry: T) {
        if self.is_listed[peer.index()] {
            entry.set_position(self.publish(peer, entry.item()));
        }
        self.shelves[peer.index()].push(entry);
    }

    /// Takes out the entry at this place, where the last one then goes. If the change to its
    /// holders `may_wait`, [`Shelves::catch_up`] must come before they are next read.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn remove(&mut self, peer: PeerId, place: usize, may_wait: bool) -> T {
        let entry = self.shelves[peer.index()].swap_remove(place);
        if self.is_listed[peer.index()] {
            self.withdraw(peer, &entry, may_wait);
        }
        entry
    }

    pub fn set_listed(&mut self, peer: PeerId, is_listed: bool) {
        if std::mem::replace(&mut self.is_listed[peer.index()], is_listed) == is_listed {
            return;
        }
        self.strike_waiting();
        for place in 0..self.entries(peer).len() {
            let entry = self.entries(peer)[place];
            if is_listed {
                let position = self.publish(peer, entry.item());
                self.shelves[peer.index()].entries[place].set_position(position);
            } else {
                self.withdraw(peer, &entry, false);
            }
        }
    }

    /// Empties the shelf of a peer that is not listed, and frees its memory.
    pub fn clear(&mut self, peer: PeerId) {
        debug_assert!(!self.is_listed[peer.index()]);
        self.shelves[peer.index()] = Shelf::EMPTY;
    }

    #[inline]
    fn flip(&mut self, peer: PeerId, item: u32) {
        if !self.bits.is_empty() {
            let bit = item as usize * self.shelves.len() + peer.index();
            self.bits[bit / 64] ^= 1 << (bit % 64);
        }
    }

    #[inline]
    fn publish(&mut self, peer: PeerId, item: u32) -> u32 {
        self.flip(peer, item);
        self.catch_up(item);
        self.holders.push(item, peer)
    }
}
