//! A list of holders for each item, which is a segment or a video.
//!
//! A new holder goes to the end of its list, and the last holder takes the place of one that leaves.
//! Random draws among the holders depend on that order, so it is part of every result.

use crate::units::{CopyId, PeerId};

/// An answer to a lookup.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Holder {
    pub peer: PeerId,
    /// Its copy of the segment, if the lookup went through a list of that segment's holders.
    pub copy: CopyId,
}

/// A holder whose copy is not known.
impl From<PeerId> for Holder {
    #[inline]
    fn from(peer: PeerId) -> Self {
        let copy = CopyId(u32::MAX);
        Self { peer, copy }
    }
}

/// Those of `items` that pass a test, written into `kept` as holders.
#[inline]
pub fn keep<'a, T: Copy + Into<Holder>>(
    items: &[T],
    kept: &'a mut Vec<Holder>,
    passes: impl Fn(PeerId) -> bool,
) -> &'a [Holder] {
    kept.clear();
    // The processor cannot predict who passes. So the answers are gathered as bits, without a branch.
    for items in items.chunks(64) {
        let answer = |bits: u64, &item: &T| 2 * bits + u64::from(passes(item.into().peer));
        let mut bits = items.iter().rev().fold(0, answer);
        kept.extend((0..bits.count_ones()).map(|_| {
            let first = bits.trailing_zeros();
            bits &= bits - 1;
            items[first as usize].into()
        }));
    }
    kept
}

/// All the lists share one vector, since most have only a holder or two. Each has a block of it,
/// whose length is a power of two.
pub struct HolderLists {
    /// By item.
    blocks: Vec<Block>,
    slots: Vec<Holder>,
    /// By the logarithm of their length, where the unused blocks start.
    unused: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, Default)]
struct Block {
    start: u32,
    room: u32,
    holders: u32,
}

impl HolderLists {
    pub fn new(items: usize) -> Self {
        Self {
            blocks: vec![Block::default(); items],
            slots: Vec::new(),
            unused: vec![Vec::new(); u32::BITS as usize],
        }
    }

    #[inline]
    pub fn of(&self, item: u32) -> &[Holder] {
        let Block { start, holders, .. } = self.blocks[item as usize];
        &self.slots[start as usize..start as usize + holders as usize]
    }

    #[inline]
    pub fn prefetch(&self, item: u32) -> u32 {
        let first = self.slots.get(self.blocks[item as usize].start as usize);
        first.map_or(0, |holder| holder.peer.0)
    }

    /// Returns the holder's position.
    #[inline]
    pub fn push(&mut self, item: u32, holder: Holder) -> u32 {
        let block = &mut self.blocks[item as usize];
        let position = block.holders;
        if position == block.room {
            block.resize((2 * position).max(2), &mut self.slots, &mut self.unused);
        }
        block.holders += 1;
        self.slots[(block.start + position) as usize] = holder;
        position
    }

    /// Returns the holder that was last, which now has this position unless it is the one removed.
    #[inline]
    pub fn remove(&mut self, item: u32, position: u32) -> Holder {
        let block = &mut self.blocks[item as usize];
        block.holders -= 1;
        let last = self.slots[(block.start + block.holders) as usize];
        self.slots[(block.start + position) as usize] = last;
        // A flash crowd leaves a long block behind, and over a long run those would add up.
        if block.room > 3 * block.holders + 4 {
            block.resize(block.room / 2, &mut self.slots, &mut self.unused);
        }
        last
    }
}

impl Block {
    /// Moves the holders to a block with this much room.
    #[cold]
    fn resize(&mut self, room: u32, slots: &mut Vec<Holder>, unused: &mut [Vec<u32>]) {
        let start = unused[room.ilog2() as usize].pop().unwrap_or_else(|| {
            slots.resize(slots.len() + room as usize, Holder::from(PeerId(0)));
            slots.len() as u32 - room
        });
        slots.copy_within(
            self.start as usize..(self.start + self.holders) as usize,
            start as usize,
        );
        if let Some(class) = self.room.checked_ilog2() {
            unused[class as usize].push(self.start);
        }
        (self.start, self.room) = (start, room);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Random, Stream};

    #[test]
    fn lists_behave_like_vectors_and_crowds_leave_no_memory_behind() {
        let mut random = Random::new(1, Stream::Delivery);
        let (mut lists, mut plain) = (HolderLists::new(10), vec![Vec::new(); 10]);
        for crowded in 0..10 {
            for step in 0..2000 {
                let item = [crowded, random.below(10)][usize::from(step % 8 == 0)];
                let list = &mut plain[item];
                if list.is_empty() || (step < 900 && item == crowded) {
                    let holder = Holder::from(PeerId((2000 * crowded + step) as u32));
                    assert_eq!(lists.push(item as u32, holder) as usize, list.len());
                    list.push(holder);
                } else {
                    let position = random.below(list.len());
                    let last = lists.remove(item as u32, position as u32);
                    assert_eq!(Some(&last), list.last());
                    list.swap_remove(position);
                }
                assert_eq!(lists.of(item as u32), list);
            }
        }
        // Each of the ten crowds needed blocks of up to 1,024, which add up to 2,046.
        assert!(lists.slots.len() < 2300, "{}", lists.slots.len());
    }
}
