//! The history of splits, which says who owns a point and who takes over from a leaver.

use super::zone::{Point, Zone};
use crate::units::PeerId;

/// A place in the tree.
pub type Cell = usize;

const ROOT: Cell = 0;

#[derive(Clone, Copy)]
enum Content {
    Owner(PeerId),
    /// The lower half; the upper one follows it.
    Halves(Cell),
}

#[derive(Clone, Copy)]
struct Entry {
    zone: Zone,
    /// The axis along which the cell is, or would be, split.
    axis: usize,
    parent: Cell,
    content: Content,
}

pub struct SplitTree {
    dimensions: usize,
    entries: Vec<Entry>,
    /// Pairs of entries freed by merging.
    spare: Vec<Cell>,
}

impl SplitTree {
    pub fn new(dimensions: usize) -> Self {
        Self {
            dimensions,
            entries: Vec::new(),
            spare: Vec::new(),
        }
    }

    pub fn zone(&self, cell: Cell) -> Zone {
        self.entries[cell].zone
    }

    /// The undivided cell around a point, and its owner.
    pub fn find(&self, point: &Point) -> Option<(Cell, PeerId)> {
        let mut cell = ROOT;
        loop {
            match self.entries.get(cell)?.content {
                Content::Owner(peer) => return Some((cell, peer)),
                Content::Halves(lower) => {
                    cell = lower + usize::from(!self.zone(lower).contains(point));
                }
            }
        }
    }

    /// Gives `peer` the half around `point` of the zone around it, or all of an empty space.
    /// Returns who now owns what, or nothing if that zone is too thin to halve.
    pub fn insert(&mut self, peer: PeerId, point: &Point) -> Vec<(PeerId, Cell)> {
        let Some((cell, owner)) = self.find(point) else {
            self.entries.push(Entry {
                zone: Zone::WHOLE,
                axis: 0,
                parent: ROOT,
                content: Content::Owner(peer),
            });
            return vec![(peer, ROOT)];
        };
        let whole = self.entries[cell];
        let Some(halves) = whole.zone.halves(whole.axis) else {
            return Vec::new();
        };
        let lower = self.spare.pop().unwrap_or_else(|| {
            self.entries.extend([whole; 2]);
            self.entries.len() - 2
        });
        self.entries[cell].content = Content::Halves(lower);
        let mut moves = Vec::with_capacity(2);
        for (half, zone) in (lower..).zip(halves) {
            let heir = if zone.contains(point) { peer } else { owner };
            self.entries[half] = Entry {
                zone,
                axis: (whole.axis + 1) % self.dimensions,
                parent: cell,
                content: Content::Owner(heir),
            };
            moves.push((heir, half));
        }
        moves
    }

    /// Hands over the cell of a leaver, and returns who now owns what. An undivided sibling
    /// absorbs it. Otherwise two peers below the sibling merge and the freed one moves in, so that
    /// every peer still owns exactly one box.
    pub fn remove(&mut self, cell: Cell) -> Vec<(PeerId, Cell)> {
        if cell == ROOT {
            *self = Self::new(self.dimensions);
            return Vec::new();
        }
        let mut parent = self.entries[cell].parent;
        while let Content::Halves(lower) = self.entries[parent].content {
            match [lower, lower + 1].map(|half| self.entries[half].content) {
                [Content::Halves(_), _] => parent = lower,
                [_, Content::Halves(_)] => parent = lower + 1,
                [Content::Owner(a), Content::Owner(b)] => {
                    let (stays, freed) = if lower == cell { (b, a) } else { (a, b) };
                    self.entries[parent].content = Content::Owner(stays);
                    self.spare.push(lower);
                    if self.entries[cell].parent == parent {
                        return vec![(stays, parent)];
                    }
                    self.entries[cell].content = Content::Owner(freed);
                    return vec![(stays, parent), (freed, cell)];
                }
            }
        }
        unreachable!("the descent only enters divided cells")
    }
}
