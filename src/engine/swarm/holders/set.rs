//! Says quickly whether a given peer holds a given segment.

use super::lists::{Holder, keep};
use crate::units::{PeerId, SegmentId};
use rustc_hash::FxHashSet;

/// The most bits that a table may take: 64 MiB.
const MOST_BITS: u64 = 1 << 29;

pub enum HolderSet {
    /// A row for each segment, with a bit for each peer.
    Table {
        words: Vec<u64>,
        words_in_row: usize,
    },
    /// Where that table would be too large, the pairs that it would mark.
    Pairs(FxHashSet<(PeerId, SegmentId)>),
}

impl HolderSet {
    pub fn new(peers: usize, segments: usize) -> Self {
        let words_in_row = peers.div_ceil(64);
        if 64 * words_in_row as u64 * segments as u64 > MOST_BITS {
            return Self::Pairs(FxHashSet::default());
        }
        Self::Table {
            words: vec![0; words_in_row * segments],
            words_in_row,
        }
    }

    /// Writes those of `peers` into `kept` that hold the segment.
    pub fn select<'a>(
        &self,
        peers: &[PeerId],
        segment: SegmentId,
        kept: &'a mut Vec<Holder>,
    ) -> &'a [Holder] {
        match self {
            Self::Table {
                words,
                words_in_row,
            } => {
                let row = &words[segment.index() * words_in_row..][..*words_in_row];
                keep(peers, kept, |peer| {
                    row[peer.index() / 64] >> (peer.0 % 64) & 1 == 1
                })
            }
            Self::Pairs(pairs) => keep(peers, kept, |peer| pairs.contains(&(peer, segment))),
        }
    }

    pub fn set(&mut self, peer: PeerId, segment: SegmentId, holds: bool) {
        match self {
            Self::Table {
                words,
                words_in_row,
            } => {
                let word = &mut words[segment.index() * *words_in_row + peer.index() / 64];
                let bit = 1 << (peer.0 % 64);
                *word = if holds { *word | bit } else { *word & !bit };
            }
            Self::Pairs(pairs) if holds => {
                pairs.insert((peer, segment));
            }
            Self::Pairs(pairs) => {
                pairs.remove(&(peer, segment));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Random, Stream};

    #[test]
    fn the_table_and_the_pairs_give_the_same_answers() {
        let mut random = Random::new(1, Stream::Delivery);
        let mut sets = [HolderSet::new(130, 5), HolderSet::new(1 << 20, 1 << 10)];
        assert!(matches!(
            sets,
            [HolderSet::Table { .. }, HolderSet::Pairs(_)]
        ));
        let mut plain = [[false; 5]; 130];
        for _ in 0..5000 {
            let (peer, segment) = (
                PeerId(random.below(130) as u32),
                SegmentId(random.below(5) as u32),
            );
            let holds = random.chance(0.5);
            let held = std::mem::replace(&mut plain[peer.index()][segment.index()], holds);
            for set in &mut sets {
                assert_eq!(
                    set.select(&[peer], segment, &mut Vec::new()).len(),
                    usize::from(held)
                );
                set.set(peer, segment, holds);
            }
        }
    }
}
