//! A content-addressable network (CAN): the distributed hash table that PROP runs on.
//!
//! The members divide a torus into boxes, called zones, one each. A key is a point, and belongs to
//! the owner of the zone around it. A message gets there greedily: each peer passes it through the
//! face beyond which most of the way remains, to the neighbour there that is nearest the key.
//! With 3 dimensions and N peers, that takes about the log₂ N hops that PopCap's section 6.1 assumes.

mod grid;
#[cfg(test)]
mod tests;
mod tree;
mod zone;

use crate::units::PeerId;
use grid::OwnerGrid;
use tree::{NodeId, SplitTree};
use zone::{AXES, Point, Zone, point};

/// How many messages take a hop together.
const TOGETHER: usize = 32;

pub struct Can {
    tree: SplitTree,
    /// By peer, its node in the tree; `None` for a peer that is not a member.
    nodes: Vec<Option<NodeId>>,
    /// By peer, its zone. This and the grid repeat what the tree knows, in forms quicker to read.
    zones: Vec<Zone>,
    grid: OwnerGrid,
}

/// A message on its way to the owner of a key.
#[derive(Clone, Copy)]
pub struct Message<T> {
    target: Point,
    at: PeerId,
    destination: PeerId,
    content: T,
}

impl Can {
    /// An empty network of 1 to 4 dimensions, for peers numbered below `peers`, of whom about
    /// `members` are online at a time.
    pub fn new(dimensions: usize, peers: usize, members: u32) -> Self {
        assert!((1..=AXES).contains(&dimensions), "a CAN has 1 to 4 axes");
        Self {
            tree: SplitTree::new(dimensions),
            nodes: vec![None; peers],
            zones: vec![Zone::WHOLE; peers],
            grid: OwnerGrid::new(dimensions, members),
        }
    }

    #[inline]
    pub fn contains(&self, peer: PeerId) -> bool {
        self.nodes[peer.index()].is_some()
    }

    /// `peer` takes half of the zone around a point made from `point_seed`. A member stays where it is.
    pub fn join(&mut self, peer: PeerId, mut point_seed: u64) {
        while !self.contains(peer) {
            let moves = self.tree.insert(peer, &point(point_seed));
            self.settle(&moves);
            point_seed = point_seed.wrapping_add(1);
        }
    }

    /// Hands the zone of `peer`, if it has one, to another member.
    pub fn leave(&mut self, peer: PeerId) {
        if let Some(node) = self.nodes[peer.index()].take() {
            let moves = self.tree.remove(node);
            self.settle(&moves);
        }
    }

    /// Gives peers their new zones.
    fn settle(&mut self, moves: &[(PeerId, NodeId)]) {
        for &(peer, node) in moves {
            let zone = self.tree.zone(node);
            self.nodes[peer.index()] = Some(node);
            self.zones[peer.index()] = zone;
            self.grid.assign(&zone, peer);
        }
    }

    #[inline]
    fn owner(&self, point: &Point) -> PeerId {
        self.grid
            .owner(point)
            .unwrap_or_else(|| self.tree.find(point).expect("there are members").1)
    }

    /// Starts a message on its way from the member `from` to the owner of `key`. There is nothing to
    /// send if that is `from` itself.
    #[inline]
    pub fn address<T>(&self, from: PeerId, key: u64, content: T) -> Option<Message<T>> {
        debug_assert!(self.contains(from));
        let target = point(key);
        let destination = self.owner(&target);
        (destination != from).then_some(Message {
            target,
            at: from,
            destination,
            content,
        })
    }

    /// Carries messages to their destinations, and calls `visit` for each peer that receives one.
    /// Nobody may have joined or left since they were addressed.
    ///
    /// All messages take one hop, then all take the next. One message's hops each wait for the one
    /// before, but in a short loop the processor can work on the hops of several messages at once.
    pub fn deliver<T: Copy>(
        &self,
        messages: &mut Vec<Message<T>>,
        mut visit: impl FnMut(PeerId, T),
    ) {
        while !messages.is_empty() {
            for messages in messages.chunks_mut(TOGETHER) {
                let mut exits = [[0; AXES]; TOGETHER];
                for (exit, message) in exits.iter_mut().zip(&*messages) {
                    *exit = self.zones[message.at.index()].exit(&message.target);
                }
                for (exit, message) in exits.iter().zip(messages) {
                    message.at = self.owner(exit);
                }
            }
            let (flying, mut under_way) = (messages.as_mut_slice(), 0);
            for position in 0..flying.len() {
                let message = flying[position];
                visit(message.at, message.content);
                // A message that has arrived is overwritten by the next.
                flying[under_way] = message;
                under_way += usize::from(message.at != message.destination);
            }
            messages.truncate(under_way);
        }
    }
}
