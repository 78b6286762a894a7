//! Each item's holders, in the order that their comings and goings leave them in.
//!
//! Nearly every request changes two of these lists, and most have a few peers. So all lie in one
//! vector, where reaching one takes no branch and the short ones are close together.

use crate::units::PeerId;
use std::hint::select_unpredictable;

/// The least room for a list, with the word before it.
const LEAST_BLOCK: usize = 4;
/// Up to this many holders are compared without a branch: where one lies cannot be predicted.
const FEW: usize = 8;

pub struct Holders {
    /// By item, where its list begins in `blocks`.
    starts: Vec<u32>,
    /// By item, its list's length.
    counts: Vec<u32>,
    /// Blocks whose lengths are powers of two, each a capacity and then a list; and [`FEW`] spare words.
    blocks: Vec<PeerId>,
    /// By the logarithm of their length, the starts of the blocks that no list is in.
    unused: [Vec<u32>; u32::BITS as usize],
}

/// A holder that is to be struck from a list.
#[derive(Clone, Copy)]
pub struct Withdrawal {
    pub item: u32,
    peer: PeerId,
    /// Where it may be in the list.
    guess: u32,
    /// The list's length, with it.
    count: u32,
}

impl Withdrawal {
    pub const NONE: Self = Self {
        item: 0,
        peer: PeerId(0),
        guess: 0,
        count: 0,
    };

    /// Whether the list has other holders. If not, there is nothing to strike.
    #[inline]
    pub fn leaves_others(&self) -> bool {
        self.count > 1
    }
}

impl Holders {
    pub fn new(items: usize) -> Self {
        Self {
            starts: (0..items).map(|i| (i * LEAST_BLOCK + 1) as u32).collect(),
            counts: vec![0; items],
            blocks: vec![PeerId(LEAST_BLOCK as u32 - 1); items * LEAST_BLOCK + FEW],
            unused: Default::default(),
        }
    }

    #[inline]
    pub fn of(&self, item: u32) -> &[PeerId] {
        let (start, count) = self.extent(item);
        &self.blocks[start..start + count]
    }

    /// By item, how many holders it has.
    #[inline]
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    #[inline]
    fn extent(&self, item: u32) -> (usize, usize) {
        let item = item as usize;
        (self.starts[item] as usize, self.counts[item] as usize)
    }

    #[inline]
    fn capacity(&self, start: usize) -> usize {
        self.blocks[start - 1].index()
    }

    /// Reads both ends of the item's list; see [`crate::engine::warming`].
    #[inline]
    pub fn warm(&self, item: u32) -> u32 {
        let (start, count) = self.extent(item);
        self.blocks[start - 1].0 ^ self.blocks[start + count].0
    }

    /// Reads what [`Holders::strike`] will.
    #[inline]
    pub fn warm_withdrawal(&self, withdrawal: &Withdrawal) -> u32 {
        let start = self.starts[withdrawal.item as usize] as usize;
        let read = |offset: u32| self.blocks[start + offset as usize - 1].0;
        read(0) ^ read(withdrawal.count) ^ read(withdrawal.count.min(withdrawal.guess + 1))
    }

    /// Adds a holder at the end, and returns its position.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn push(&mut self, item: u32, peer: PeerId) -> u32 {
        let (mut start, count) = self.extent(item);
        if count == self.capacity(start) {
            start = self.rehouse(item, count);
        }
        self.counts[item as usize] += 1;
        self.blocks[start + count] = peer;
        count as u32
    }

    /// Counts a holder out. Its list must not be used again until [`Holders::strike`] has followed.
    #[inline]
    pub fn withdraw(&mut self, item: u32, peer: PeerId, guess: u32) -> Withdrawal {
        let count = self.counts[item as usize];
        self.counts[item as usize] = count - 1;
        Withdrawal {
            item,
            peer,
            guess,
            count,
        }
    }

    /// Puts the last holder in the place of one that has withdrawn. Returns that position, and the
    /// holder that has moved there unless it was the last.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn strike(&mut self, withdrawal: &Withdrawal) -> (u32, Option<PeerId>) {
        let Withdrawal {
            item, peer, guess, ..
        } = *withdrawal;
        let (start, count) = (
            self.starts[item as usize] as usize,
            withdrawal.count as usize,
        );
        let capacity = self.capacity(start);
        let list = &mut self.blocks[start..start + count.max(FEW)];
        let position = if count <= FEW {
            // The first match is in the list, whatever lies beyond its end.
            let first = |found, at: usize| select_unpredictable(list[at] == peer, at, found);
            (0..FEW).rfold(0, first)
        } else if list[..count].get(guess as usize) == Some(&peer) {
            guess as usize
        } else {
            position_of(peer, &list[..count])
        };
        debug_assert!(list[..count][position] == peer);
        let last = list[count - 1];
        list[position] = last;
        // A flash crowd leaves a long list behind; kept, those would add up over a long run.
        if capacity > 8 + 8 * count {
            self.rehouse(item, count - 1);
        }
        (position as u32, (position + 1 < count).then_some(last))
    }

    /// Moves a list of `count` to the least block with room for one more, and returns its new start.
    #[cold]
    fn rehouse(&mut self, item: u32, count: usize) -> usize {
        let from = self.starts[item as usize] as usize;
        let length = (count + 2).next_power_of_two().max(LEAST_BLOCK);
        let to = self.unused[length.ilog2() as usize].pop();
        let to = to.unwrap_or_else(|| self.add_block(length)) as usize;
        self.blocks.copy_within(from..from + count, to);
        self.unused[(self.capacity(from) + 1).ilog2() as usize].push(from as u32);
        self.starts[item as usize] = to as u32;
        to
    }

    fn add_block(&mut self, length: usize) -> u32 {
        let end = self.blocks.len();
        if end + length > self.blocks.capacity() {
            // Doubling would leave much of a large catalog's memory unused.
            self.blocks.reserve_exact(length + end / 4);
        }
        self.blocks.resize(end + length, PeerId(0));
        self.blocks[end - FEW] = PeerId(length as u32 - 1);
        u32::try_from(end - FEW + 1).expect("the limit on memory bounds the copies")
    }
}

#[inline(never)]
fn position_of(peer: PeerId, holders: &[PeerId]) -> usize {
    // Without short circuits, each group takes a few vector comparisons and one branch.
    let lacks =
        |group: &&[PeerId; 16]| !group.iter().fold(false, |has, &each| has | (each == peer));
    let passed = 16 * holders.as_chunks().0.iter().take_while(lacks).count();
    let rest = holders[passed..].iter().position(|&holder| holder == peer);
    passed + rest.expect("a listed holder")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Random, Stream};

    #[test]
    fn lists_behave_like_vectors_and_crowds_leave_no_memory_behind() {
        let mut random = Random::new(1, Stream::Delivery);
        let (mut holders, mut plain) = (Holders::new(40), vec![Vec::new(); 40]);
        for crowded in 0..40 {
            for step in 0..1600 {
                let item = [crowded, random.below(40)][usize::from(step % 8 == 0)];
                let list = &mut plain[item];
                if list.is_empty() || step < 700 && item == crowded {
                    let peer = PeerId((1600 * crowded + step) as u32);
                    assert_eq!(holders.push(item as u32, peer) as usize, list.len());
                    list.push(peer);
                } else {
                    let position = random.below(list.len());
                    let guess = [position, random.below(900)][step % 2] as u32;
                    let withdrawal =
                        holders.withdraw(item as u32, list.swap_remove(position), guess);
                    let moved = holders.strike(&withdrawal);
                    assert_eq!(moved, (position as u32, list.get(position).copied()));
                }
                assert!((0..).zip(&plain).all(|(i, list)| holders.of(i) == list));
            }
        }
        // Each of the 40 crowds needed a block of 1,024.
        assert!(holders.blocks.len() < 3 * 1024, "{}", holders.blocks.len());
    }
}
