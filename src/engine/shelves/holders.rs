//! Each item's holders, in the order that their comings and goings leave them in.
//!
//! Nearly every request changes two of these lists, and most have a few peers. So all lie in one
//! vector, where a short list is found by its item's number alone.

use crate::units::PeerId;
use std::hint::select_unpredictable;

/// The length of an item's home: a word for where its list begins, and then either the list itself
/// or the length of its block.
const HOME: usize = 4;
/// Up to this many holders are compared without a branch: where one lies cannot be predicted.
const FEW: usize = 8;

pub struct Holders {
    /// By item, its list's length.
    counts: Vec<u32>,
    /// Each item's home, and then blocks for longer lists: powers of two, and at least [`FEW`].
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

impl Holders {
    pub fn new(items: usize) -> Self {
        let home = |word: usize| PeerId(word as u32 + 1);
        Self {
            counts: vec![0; items],
            blocks: (0..items * HOME).map(home).collect(),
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
    fn home(&self, item: u32) -> &[PeerId; HOME] {
        &self.blocks.as_chunks().0[item as usize]
    }

    #[inline]
    fn start(&self, item: u32) -> usize {
        self.home(item)[0].index()
    }

    #[inline]
    fn extent(&self, item: u32) -> (usize, usize) {
        (self.start(item), self.counts[item as usize] as usize)
    }

    #[inline]
    fn is_home(item: u32, start: usize) -> bool {
        start == item as usize * HOME + 1
    }

    #[inline]
    fn capacity(&self, item: u32) -> usize {
        let block = self.home(item)[1].index();
        select_unpredictable(Self::is_home(item, self.start(item)), HOME - 1, block)
    }

    /// Reads the item's home; see [`crate::engine::warming`].
    #[inline]
    pub fn warm(&self, item: u32) -> usize {
        let (start, count) = self.extent(item);
        start ^ count
    }

    /// Reads the last of the item's holders, which may be away from home.
    #[inline]
    pub fn warm_end(&self, item: u32) -> u32 {
        let (start, count) = self.extent(item);
        self.blocks[start + count - 1].0
    }

    /// Reads what [`Holders::strike`] will.
    #[inline]
    pub fn warm_withdrawal(&self, withdrawal: &Withdrawal) -> u32 {
        let start = self.start(withdrawal.item);
        let read = |position: u32| self.blocks[start + position as usize].0;
        let last = withdrawal.count - 1;
        read(0) ^ read(last) ^ read(last.min(withdrawal.guess))
    }

    /// Adds a holder at the end, and returns its position.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn push(&mut self, item: u32, peer: PeerId) -> u32 {
        let counted = &mut self.counts[item as usize];
        let count = std::mem::replace(counted, *counted + 1) as usize;
        let mut start = self.start(item);
        if count == self.capacity(item) {
            start = self.rehouse(item, count);
        }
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

    /// Puts the last holder in the place of one that has withdrawn. Returns that position and the
    /// holder now there, unless the list is at home or has lost its last.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn strike(&mut self, withdrawal: Withdrawal) -> Option<(u32, PeerId)> {
        let Withdrawal {
            item,
            peer,
            guess,
            count,
        } = withdrawal;
        let (start, count) = (self.start(item), count as usize);
        if Self::is_home(item, start) {
            let [_, list @ ..] = &mut self.blocks.as_chunks_mut::<HOME>().0[item as usize];
            list[first_of::<{ HOME - 1 }>(peer, list)] = list[count - 1];
            return None;
        }
        let capacity = self.capacity(item);
        let list = &mut self.blocks[start..start + count.max(FEW)];
        let position = if count <= FEW {
            first_of::<FEW>(peer, list)
        } else if list[..count].get(guess as usize) == Some(&peer) {
            guess as usize
        } else {
            position_of(peer, &list[..count])
        };
        debug_assert!(list[..count][position] == peer);
        let last = list[count - 1];
        list[position] = last;
        // A flash crowd leaves a long list behind; kept, those would add up over a long run.
        if capacity > 8 + 8 * count || count == 1 {
            self.rehouse(item, count - 1);
        }
        (position + 1 < count).then_some((position as u32, last))
    }

    /// Moves a list of `count` to the least block with room for one more, and returns its new start.
    #[cold]
    fn rehouse(&mut self, item: u32, count: usize) -> usize {
        let (from, old_length) = (self.start(item), self.capacity(item));
        let home = item as usize * HOME;
        let length = (count + 1).next_power_of_two().max(FEW);
        let to = if count < HOME - 1 {
            home + 1
        } else {
            let unused = self.unused[length.ilog2() as usize].pop();
            unused.unwrap_or_else(|| self.add_block(length)) as usize
        };
        self.blocks.copy_within(from..from + count, to);
        if !Self::is_home(item, from) {
            self.unused[old_length.ilog2() as usize].push(from as u32);
        }
        if !Self::is_home(item, to) {
            self.blocks[home + 1] = PeerId(length as u32);
        }
        self.blocks[home] = PeerId(to as u32);
        to
    }

    fn add_block(&mut self, length: usize) -> u32 {
        let end = self.blocks.len();
        if end + length > self.blocks.capacity() {
            // Doubling would leave much of a large catalog's memory unused.
            self.blocks.reserve_exact(length + end / 4);
        }
        self.blocks.resize(end + length, PeerId(0));
        u32::try_from(end).expect("the limit on memory bounds the copies")
    }
}

/// The position of a holder among the first `N` words, of which some may lie beyond its list.
#[inline]
fn first_of<const N: usize>(peer: PeerId, words: &[PeerId]) -> usize {
    let first = |found, at: usize| select_unpredictable(words[at] == peer, at, found);
    (0..N - 1).rfold(N - 1, first)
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
                    let is_away = !Holders::is_home(item as u32, holders.start(item as u32));
                    let expected = list.get(position).map(|&peer| (position as u32, peer));
                    assert_eq!(holders.strike(withdrawal), expected.filter(|_| is_away));
                }
                assert!((0..).zip(&plain).all(|(i, list)| holders.of(i) == list));
            }
        }
        // Each of the 40 crowds needed a block of 1,024.
        assert!(holders.blocks.len() < 3 * 1024, "{}", holders.blocks.len());
    }
}
