//! Who holds what, searchable both ways in constant time.

mod holders;
mod listing;
mod shelf;

use crate::engine::shape::{Any, Shape};
use crate::units::PeerId;
pub use listing::Listing;
use listing::Move;
pub use shelf::Shelf;

/// What a peer keeps about one item: a segment or a video.
pub trait Entry: Copy {
    /// What is kept about a whole shelf.
    type Room: Copy;

    fn item(&self) -> u32;

    /// Where the peer was last known to be among the item's holders, while it is listed.
    fn position(&self) -> u32;

    fn set_position(&mut self, position: u32);
}

/// Each peer's entries, and each item's holders.
pub struct Shelves<T: Entry> {
    shelves: Vec<Shelf<T>>,
    pub listing: Listing,
}

/// One peer's shelf, found once for a series of changes.
pub struct Open<'a, T: Entry> {
    pub peer: PeerId,
    pub shelf: &'a mut Shelf<T>,
    pub listing: &'a mut Listing,
}

impl<T: Entry> Shelves<T> {
    /// `asks_often` says that [`Shelves::holders_among`] is worth memory.
    pub fn new(shelves: Vec<Shelf<T>>, items: usize, asks_often: bool) -> Self {
        Self {
            listing: Listing::new(shelves.len(), items, asks_often),
            shelves,
        }
    }

    pub fn all(&self) -> &[Shelf<T>] {
        &self.shelves
    }

    #[inline]
    pub fn shelf(&self, peer: PeerId) -> &Shelf<T> {
        &self.shelves[peer.index()]
    }

    #[inline]
    pub fn open(&mut self, peer: PeerId) -> Open<'_, T> {
        if !self.listing.moves.is_empty() {
            self.note_moves();
        }
        Open {
            peer,
            shelf: &mut self.shelves[peer.index()],
            listing: &mut self.listing,
        }
    }

    #[cold]
    #[inline(never)]
    fn note_moves(&mut self) {
        while let Some(Move {
            peer,
            item,
            position,
        }) = self.listing.moves.pop()
        {
            // It may have lost its entry since.
            if let Some(entry) = self.entry_mut(peer, item) {
                entry.set_position(position);
            }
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
        self.shelf(peer).is_listed() && self.find(peer, item).is_some()
    }

    /// Those of `peers` that are among the item's holders, written into `found`.
    pub fn holders_among<'a>(
        &self,
        peers: &[PeerId],
        item: u32,
        found: &'a mut Vec<PeerId>,
    ) -> &'a [PeerId] {
        found.clear();
        if !self.listing.among(peers, item, found) {
            found.extend(peers.iter().filter(|&&peer| self.offers(peer, item)));
        }
        found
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
        let listed = self.shelves.iter().filter(|shelf| shelf.is_listed());
        listed.map(|shelf| &*shelf.entries)
    }

    pub fn set_online(&mut self, peer: PeerId, is_online: bool) {
        let Open { shelf, listing, .. } = self.open(peer);
        if std::mem::replace(&mut shelf.is_online, is_online) == is_online || !shelf.shares {
            return;
        }
        for entry in &mut shelf.entries {
            if is_online {
                entry.set_position(listing.publish::<Any>(peer, entry.item()));
            } else {
                listing.withdraw::<Any>(peer, entry.item(), entry.position());
            }
        }
    }

    /// Empties the shelf of an offline peer, and frees its memory.
    pub fn clear(&mut self, peer: PeerId) {
        let shelf = &mut self.shelves[peer.index()];
        debug_assert!(!shelf.is_online);
        *shelf = Shelf::new(shelf.room, shelf.shares);
    }
}

impl<T: Entry> Open<'_, T> {
    #[inline]
    pub fn entries(&self) -> &[T] {
        &self.shelf.entries
    }

    /// In a bare world, every viewer is online and shares.
    #[inline]
    fn is_listed<S: Shape>(&self) -> bool {
        debug_assert!(!S::BARE || self.shelf.is_listed());
        S::BARE || self.shelf.is_listed()
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn insert<S: Shape>(&mut self, mut entry: T) {
        if self.is_listed::<S>() {
            entry.set_position(self.listing.publish::<S>(self.peer, entry.item()));
        }
        self.shelf.push(entry);
    }

    /// Takes out the entry at this place, where the last one then goes.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn remove<S: Shape>(&mut self, place: usize) -> T {
        let entry = self.shelf.swap_remove(place);
        if self.is_listed::<S>() {
            self.listing
                .withdraw::<S>(self.peer, entry.item(), entry.position());
        }
        entry
    }
}
