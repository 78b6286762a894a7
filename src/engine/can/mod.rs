//! A content-addressable network (CAN): the distributed hash table that PROP runs on.
//!
//! The members divide a torus into boxes, one each. A key is a point, and belongs to the owner of
//! the box around it. A message gets there greedily: each peer passes it through the face beyond
//! which most of the way remains, to the neighbour there that is nearest the key.

#[cfg(test)]
mod tests;
mod tree;
mod zone;

use crate::units::PeerId;
use tree::{Cell, SplitTree};
use zone::{AXES, Face, Zone, point};

#[derive(Clone, Default)]
struct Neighbours {
    /// Grouped by face.
    peers: Vec<PeerId>,
    /// Where each face's group starts.
    starts: [u32; 2 * AXES],
}

impl Neighbours {
    fn add(&mut self, face: Face, peer: PeerId) {
        self.peers.insert(self.starts[face] as usize, peer);
        for start in &mut self.starts[face + 1..] {
            *start += 1;
        }
    }

    fn remove(&mut self, peer: PeerId) {
        while let Some(place) = self.peers.iter().position(|&other| other == peer) {
            self.peers.remove(place);
            for start in &mut self.starts {
                *start -= u32::from(*start as usize > place);
            }
        }
    }
}

pub struct Can {
    dimensions: usize,
    tree: SplitTree,
    /// By peer, as are the next two; `None` for a peer that is not a member.
    cells: Vec<Option<Cell>>,
    /// Copied out of the tree, so that routing touches little memory.
    zones: Vec<Zone>,
    neighbours: Vec<Neighbours>,
}

impl Can {
    /// An empty network of 1 to 4 dimensions, for peers numbered below `peers`.
    pub fn new(dimensions: usize, peers: usize) -> Self {
        assert!((1..=AXES).contains(&dimensions), "a CAN has 1 to 4 axes");
        Self {
            dimensions,
            tree: SplitTree::new(dimensions),
            cells: vec![None; peers],
            zones: vec![Zone::WHOLE; peers],
            neighbours: vec![Neighbours::default(); peers],
        }
    }

    pub fn contains(&self, peer: PeerId) -> bool {
        self.cells[peer.index()].is_some()
    }

    /// `peer` takes half of the zone of `owner(point_seed)`. A member stays where it is.
    pub fn join(&mut self, peer: PeerId, mut point_seed: u64) {
        while !self.contains(peer) {
            let moves = self.tree.insert(peer, &point(point_seed));
            self.settle(&moves, None);
            point_seed = point_seed.wrapping_add(1);
        }
    }

    /// Hands the zone of `peer`, if it has one, to another member.
    pub fn leave(&mut self, peer: PeerId) {
        if let Some(cell) = self.cells[peer.index()].take() {
            let moves = self.tree.remove(cell);
            self.settle(&moves, Some(peer));
        }
    }

    /// The member in charge of `key`, unless the network is empty.
    #[cfg(test)]
    pub fn owner(&self, key: u64) -> Option<PeerId> {
        self.tree.find(&point(key)).map(|(_, peer)| peer)
    }

    /// Carries a message from the member `from` to the owner of `key`, and returns that owner.
    /// Calls `visit` for each peer that receives the message.
    #[inline]
    pub fn route(&self, from: PeerId, key: u64, visit: impl FnMut(PeerId)) -> PeerId {
        debug_assert!(self.contains(from));
        match self.dimensions {
            1 => self.walk::<1>(from, key, visit),
            2 => self.walk::<2>(from, key, visit),
            3 => self.walk::<3>(from, key, visit),
            _ => self.walk::<4>(from, key, visit),
        }
    }

    fn walk<const USED: usize>(
        &self,
        mut at: PeerId,
        key: u64,
        mut visit: impl FnMut(PeerId),
    ) -> PeerId {
        let target = point(key);
        while let Some((face, beyond)) = self.zones[at.index()].exit::<USED>(&target) {
            let Neighbours { peers, starts } = &self.neighbours[at.index()];
            at = *peers[starts[face] as usize..]
                .iter()
                .find(|peer| self.zones[peer.index()].contains(&beyond))
                .expect("the neighbours on a face cover it");
            visit(at);
        }
        at
    }

    /// Gives peers their new cells and repairs the neighbour lists. The space that changed hands
    /// was theirs or the leaver's, so whoever borders it already bordered one of them.
    fn settle(&mut self, moves: &[(PeerId, Cell)], leaver: Option<PeerId>) {
        let movers = || moves.iter().map(|&(peer, _)| peer);
        let mut nearby = Vec::new();
        for peer in movers().chain(leaver) {
            let former = std::mem::take(&mut self.neighbours[peer.index()]);
            for other in former.peers {
                self.neighbours[other.index()].remove(peer);
                nearby.push(other);
            }
        }
        nearby.sort_unstable();
        nearby.dedup();
        nearby.retain(|&other| Some(other) != leaver && movers().all(|peer| peer != other));
        for &(peer, cell) in moves {
            let zone = self.tree.zone(cell);
            self.cells[peer.index()] = Some(cell);
            self.zones[peer.index()] = zone;
            for &other in &nearby {
                for face in zone.faces_touching(self.zones[other.index()]) {
                    self.neighbours[peer.index()].add(face, other);
                    self.neighbours[other.index()].add(face ^ 1, peer);
                }
            }
            nearby.push(peer);
        }
    }
}
