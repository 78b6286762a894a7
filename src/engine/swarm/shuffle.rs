//! A Fisher–Yates shuffle of a list's positions, done only as far as it is read. The first holder
//! that a viewer asks usually serves, and a popular video has thousands of them.

use crate::random::Random;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Shuffle {
    /// The position drawn on turn 0. Nothing else is set up until there is a turn 1.
    first: usize,
    /// All the positions, for a short list.
    positions: Vec<u32>,
    /// The positions that have moved, for a long one.
    moved: FxHashMap<u32, u32>,
}

impl Shuffle {
    const SHORT: usize = 256;

    /// The position to visit on this turn, in a list of `count`. Turn 0 starts a new shuffle.
    #[inline]
    pub fn draw(&mut self, turn: usize, count: usize, random: &mut Random) -> usize {
        let drawn = turn + random.below(count - turn);
        if turn == 0 {
            self.first = drawn;
            return drawn;
        }
        self.draw_again(turn, count, drawn)
    }

    #[inline(never)]
    fn draw_again(&mut self, turn: usize, count: usize, drawn: usize) -> usize {
        if count <= Self::SHORT {
            if turn == 1 {
                self.positions.clear();
                self.positions.extend(0..count as u32);
                self.positions[self.first] = 0;
            }
            self.positions.swap(turn, drawn);
            return self.positions[turn] as usize;
        }
        if turn == 1 {
            self.moved.clear();
            self.moved.insert(self.first as u32, 0);
        }
        let displaced = self
            .moved
            .get(&(turn as u32))
            .copied()
            .unwrap_or(turn as u32);
        self.moved
            .insert(drawn as u32, displaced)
            .map_or(drawn, |position| position as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn a_lazy_shuffle_visits_every_position_once() {
        let mut random = Random::new(3, Stream::Delivery);
        let mut shuffle = Shuffle::default();
        for count in [1, 2, 7, 256, 257, 1000, 300] {
            let mut positions: Vec<_> = (0..count)
                .map(|turn| shuffle.draw(turn, count, &mut random))
                .collect();
            positions.sort_unstable();
            assert!(positions.into_iter().eq(0..count));
        }
    }
}
