//! Who holds what, searchable both ways in constant time.

mod holders;
mod shelf;
mod withdrawing;

use crate::units::PeerId;
use holders::Holders;
pub use shelf::Shelf;
use withdrawing::Waiting;

/// The most bits spent on the table that answers [`Shelves::holders_among`].
const MOST_BITS: u64 = 1 << 29;
/// From this many peers on, lists of holders are long enough to be worth fetching in batches.
/// Tests have small worlds, and must meet both ways.
const MANY: usize = if cfg!(test) { 8 } else { 5000 };

/// What a peer keeps about one item: a segment or a video.
pub trait Entry: Copy {
    /// What is kept about a whole shelf.
    type Room: Copy;

    fn item(&self) -> u32;

    /// Where the peer was last known to be among the item's holders, while it is listed.
    fn position(&self) -> u32;

    fn set_position(&mut self, position: u32);
}

/// Each peer's entries, and each item's holders: the online peers that have it and share.
pub struct Shelves<T: Entry> {
    shelves: Vec<Shelf<T>>,
    pub holders: Holders,
    /// A bit for each item and peer, or nothing.
    bits: Vec<u64>,
    waiting: Waiting,
}

impl<T: Entry> Shelves<T> {
    /// `asks_often` says that [`Shelves::holders_among`] is worth memory.
    pub fn new(shelves: Vec<Shelf<T>>, items: usize, asks_often: bool) -> Self {
        let bits = Some(shelves.len() as u64 * items as u64)
            .filter(|&bits| asks_often && bits <= MOST_BITS);
        Self {
            shelves,
            holders: Holders::new(items),
            waiting: Waiting::default(),
            bits: vec![0; bits.unwrap_or(0).div_ceil(64) as usize],
        }
    }

    #[inline]
    pub fn are_many(&self) -> bool {
        self.shelves.len() >= MANY
    }

    pub fn all(&self) -> &[Shelf<T>] {
        &self.shelves
    }

    #[inline]
    pub fn shelf(&self, peer: PeerId) -> &Shelf<T> {
        &self.shelves[peer.index()]
    }

    #[inline]
    pub fn room_mut(&mut self, peer: PeerId) -> &mut T::Room {
        &mut self.shelves[peer.index()].room
    }

    /// The item's place on the peer's shelf. Places change with every removal.
    #[inline]
    pub fn find(&self, peer: PeerId, item: u32) -> Option<usize> {
        self.shelves[peer.index()].find(item)
    }

    /// Whether the peer is among the item's holders.
    #[inline]
    pub fn offers(&self, peer: PeerId, item: u32) -> bool {
        self.shelf(peer).is_listed && self.find(peer, item).is_some()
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

    /// The entries of every listed peer.
    pub fn listed(&self) -> impl Iterator<Item = &[T]> {
        let listed = self.shelves.iter().filter(|shelf| shelf.is_listed);
        listed.map(|shelf| &*shelf.entries)
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn insert(&mut self, peer: PeerId, mut entry: T) {
        if self.shelf(peer).is_listed {
            entry.set_position(self.publish(peer, entry.item()));
        }
        self.shelves[peer.index()].push(entry);
    }

    /// Takes out the entry at this place, where the last one then goes. If the change to its
    /// holders `may_wait`, [`Shelves::catch_up`] must come before they are next read.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn remove(&mut self, peer: PeerId, place: usize, may_wait: bool) -> T {
        let entry = self.shelves[peer.index()].swap_remove(place);
        if self.shelf(peer).is_listed {
            self.withdraw(peer, &entry, may_wait);
        }
        entry
    }

    pub fn set_online(&mut self, peer: PeerId, is_online: bool) {
        let shelf = &mut self.shelves[peer.index()];
        shelf.is_online = is_online;
        let is_listed = is_online && shelf.shares;
        if std::mem::replace(&mut shelf.is_listed, is_listed) == is_listed {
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

    /// Empties the shelf of an offline peer, and frees its memory.
    pub fn clear(&mut self, peer: PeerId) {
        let shelf = &mut self.shelves[peer.index()];
        debug_assert!(!shelf.is_online);
        *shelf = Shelf::new(shelf.room, shelf.shares);
    }

    #[inline]
    fn flip(&mut self, peer: PeerId, item: u32) {
        if !self.bits.is_empty() {
            let bit = item as usize * self.shelves.len() + peer.index();
            self.bits[bit / 64] ^= 1 << (bit % 64);
        }
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn publish(&mut self, peer: PeerId, item: u32) -> u32 {
        self.flip(peer, item);
        self.catch_up(item);
        self.holders.push(item, peer)
    }
}
