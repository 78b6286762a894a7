//! Who holds what, searchable both ways in constant time.

use crate::units::PeerId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Up to this many items, searching a shelf beats hashing.
const SEARCHED: usize = 32;
/// Items are compared this many at a time, without a branch: where one lies cannot be predicted.
const GROUP: usize = 8;
const VACANT: u32 = u32::MAX;
/// Up to this place among an item's holders, searching for a peer beats keeping track of it.
const UNTRACKED: usize = 256;
/// The most bits spent on the table that answers [`Shelves::holders_among`].
const MOST_BITS: u64 = 1 << 29;

/// Each peer's items (segments or videos) with a `T` for each, and each item's holders.
pub struct Shelves<T> {
    shelves: Vec<Shelf<T>>,
    /// By item, the listed peers that have it.
    holders: Vec<SmallVec<[PeerId; 4]>>,
    /// The lengths of those lists, close together: policies read many.
    counts: Vec<u32>,
    /// A bit for each item and peer, or nothing.
    bits: Vec<u64>,
}

#[derive(Clone)]
#[repr(C, align(128))] // A pair of cache lines, which processors fetch together.
struct Shelf<T> {
    /// Beside each item's value, the peer's place among the item's holders while it is listed. A
    /// place below [`UNTRACKED`] may be out of date: keeping it costs more than searching.
    entries: Vec<(T, u32)>,
    /// Each item's place, once the shelf has outgrown searching.
    places: Option<Box<FxHashMap<u32, u32>>>,
    /// Whether other peers can find this one: it is online, and shares.
    is_listed: bool,
    /// One for each entry, then [`VACANT`] up to a multiple of [`GROUP`].
    items: SmallVec<[u32; 2 * GROUP]>,
}

impl<T> Shelf<T> {
    #[inline]
    fn items(&self) -> &[u32] {
        &self.items[..self.entries.len()]
    }
}

impl<T: Clone> Shelves<T> {
    /// `asks_often` says that [`Shelves::holders_among`] is worth memory.
    pub fn new(peers: usize, items: usize, asks_often: bool) -> Self {
        let shelf = Shelf {
            items: SmallVec::new(),
            entries: Vec::new(),
            places: None,
            is_listed: false,
        };
        let bits =
            Some(peers as u64 * items as u64).filter(|&bits| asks_often && bits <= MOST_BITS);
        Self {
            shelves: vec![shelf; peers],
            holders: (0..items).map(|_| SmallVec::new()).collect(),
            counts: vec![0; items],
            bits: vec![0; bits.unwrap_or(0).div_ceil(64) as usize],
        }
    }

    /// The item's place on the peer's shelf. Places change with every removal.
    #[inline]
    pub fn find(&self, peer: PeerId, item: u32) -> Option<usize> {
        let shelf = &self.shelves[peer.index()];
        if let Some(places) = &shelf.places {
            return places.get(&item).map(|&place| place as usize);
        }
        let (groups, _) = shelf.items.as_chunks::<GROUP>();
        groups.iter().enumerate().find_map(|(number, group)| {
            // A shelf has no item twice, so the sum is that of one place, counted from 1.
            let places = group.iter().zip(1_u32..);
            let place: u32 = places
                .map(|(&held, place)| u32::from(held == item) * place)
                .sum();
            Some(number * GROUP + (place as usize).checked_sub(1)?)
        })
    }

    /// Whether the peer is among the item's holders.
    #[inline]
    pub fn offers(&self, peer: PeerId, item: u32) -> bool {
        self.is_listed(peer) && self.find(peer, item).is_some()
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
    pub fn is_listed(&self, peer: PeerId) -> bool {
        self.shelves[peer.index()].is_listed
    }

    #[inline]
    pub fn items(&self, peer: PeerId) -> &[u32] {
        self.shelves[peer.index()].items()
    }

    /// The peer's values, each paired with a number of no interest outside.
    #[inline]
    pub fn entries(&self, peer: PeerId) -> &[(T, u32)] {
        &self.shelves[peer.index()].entries
    }

    #[inline]
    pub fn value(&self, peer: PeerId, item: u32) -> Option<&T> {
        Some(&self.entries(peer)[self.find(peer, item)?].0)
    }

    #[inline]
    pub fn value_mut(&mut self, peer: PeerId, item: u32) -> Option<&mut T> {
        let place = self.find(peer, item)?;
        Some(&mut self.shelves[peer.index()].entries[place].0)
    }

    #[inline]
    pub fn holders(&self, item: u32) -> &[PeerId] {
        &self.holders[item as usize]
    }

    /// By item, how many holders it has.
    #[inline]
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// Reads the peer's shelf; see [`super::warming`].
    #[inline]
    pub fn warm_shelf(&self, peer: PeerId) -> u64 {
        let shelf = &self.shelves[peer.index()];
        (shelf.entries.capacity() ^ shelf.items.capacity()) as u64
    }

    /// Reads where the item's holders are.
    #[inline]
    pub fn warm_item(&self, item: u32) -> u64 {
        self.holders[item as usize].capacity() as u64
    }

    /// Reads the peer's first values, and both ends of the item's holders.
    #[inline]
    pub fn warm_lists(&self, peer: PeerId, item: u32) -> u64 {
        let (entries, holders) = (self.entries(peer), self.holders(item));
        let ends = holders.first().zip(holders.last());
        let mut sum = ends.map_or(0, |(first, last)| first.0 ^ last.0);
        if let Some(last) = entries.len().checked_sub(1) {
            // One in each cache line.
            for place in [0, 1, 2, 4, 5] {
                sum ^= entries[last.min(place)].1;
            }
        }
        sum.into()
    }

    /// The items of every listed peer.
    pub fn listed(&self) -> impl Iterator<Item = &[u32]> {
        self.shelves
            .iter()
            .filter(|shelf| shelf.is_listed)
            .map(Shelf::items)
    }

    pub fn insert(&mut self, peer: PeerId, item: u32, value: T) {
        let position = if self.is_listed(peer) {
            self.publish(peer, item)
        } else {
            0
        };
        let shelf = &mut self.shelves[peer.index()];
        let place = shelf.entries.len();
        if place == shelf.items.len() {
            shelf.items.extend([VACANT; GROUP]);
        }
        shelf.items[place] = item;
        shelf.entries.push((value, position));
        if let Some(places) = &mut shelf.places {
            places.insert(item, place as u32);
        } else if place == SEARCHED {
            shelf.places = Some(Box::new(shelf.items().iter().copied().zip(0..).collect()));
        }
    }

    pub fn remove(&mut self, peer: PeerId, item: u32) {
        let Some(place) = self.find(peer, item) else {
            return;
        };
        let shelf = &mut self.shelves[peer.index()];
        let (_, position) = shelf.entries.swap_remove(place);
        let (items, last) = (&mut shelf.items[..], shelf.entries.len());
        let moved = items[last];
        items[place] = moved;
        items[last] = VACANT;
        if let Some(places) = &mut shelf.places {
            places.remove(&item);
            if place != last {
                places.insert(moved, place as u32);
            }
        }
        if shelf.is_listed {
            self.withdraw(peer, item, position);
        }
    }

    pub fn set_listed(&mut self, peer: PeerId, is_listed: bool) {
        if std::mem::replace(&mut self.shelves[peer.index()].is_listed, is_listed) == is_listed {
            return;
        }
        for place in 0..self.items(peer).len() {
            let item = self.items(peer)[place];
            if is_listed {
                self.shelves[peer.index()].entries[place].1 = self.publish(peer, item);
            } else {
                self.withdraw(peer, item, self.entries(peer)[place].1);
            }
        }
    }

    /// Empties the shelf of a peer that is not listed, and frees its memory.
    pub fn clear(&mut self, peer: PeerId) {
        let shelf = &mut self.shelves[peer.index()];
        debug_assert!(!shelf.is_listed);
        (shelf.items, shelf.entries, shelf.places) = (SmallVec::new(), Vec::new(), None);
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
        let holders = &mut self.holders[item as usize];
        holders.push(peer);
        self.counts[item as usize] += 1;
        holders.len() as u32 - 1
    }

    #[inline]
    fn withdraw(&mut self, peer: PeerId, item: u32, position: u32) {
        self.flip(peer, item);
        let holders = &mut self.holders[item as usize];
        let position = match holders.get(position as usize) {
            Some(&holder) if holder == peer => position as usize,
            _ => place_of(peer, holders),
        };
        holders.swap_remove(position);
        self.counts[item as usize] -= 1;
        // A flash crowd leaves a long list behind; kept, those would add up over a long run.
        if holders.capacity() > 16 + 8 * holders.len() {
            holders.shrink_to_fit();
        }
        if let Some(&moved) = holders.get(position).filter(|_| position >= UNTRACKED) {
            let place = self.find(moved, item).expect("a holder has the item");
            self.shelves[moved.index()].entries[place].1 = position as u32;
        }
    }
}

#[inline]
fn place_of(peer: PeerId, holders: &[PeerId]) -> usize {
    // Without short circuits, each group takes a few vector comparisons and one branch.
    let lacks =
        |group: &&[PeerId; 16]| !group.iter().fold(false, |has, &each| has | (each == peer));
    let passed = 16 * holders.as_chunks().0.iter().take_while(lacks).count();
    let rest = holders[passed..].iter().position(|&holder| holder == peer);
    passed + rest.expect("a listed holder")
}
