//! Which holders a viewer can find, and which of them serves.

use super::journal::Try;
use super::lookups::Lookups;
use super::neighbours::Neighbours;
use super::shelves::{Entry, Shelves};
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::PeerId;
use rustc_hash::FxHashMap;

pub struct Discovery {
    pub reach: Reach,
    pub lookups: Option<Lookups>,
    /// How many holders a viewer learns of.
    list: u32,
    pub reliability: f64,
    pub random: Random,

    order: Shuffle,
}

/// The holders that a viewer can reach: all of them through a tracker or a CAN, or its neighbours.
pub struct Reach {
    graph: Option<Neighbours>,
    found: Vec<PeerId>,
}

impl Reach {
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn holders<'a, T: Entry>(
        &'a mut self,
        shelves: &'a Shelves<T>,
        viewer: PeerId,
        item: u32,
    ) -> &'a [PeerId] {
        match &mut self.graph {
            None => shelves.listing.of(item),
            Some(graph) => shelves.holders_among(graph.of(viewer), item, &mut self.found),
        }
    }
}

/// How a viewer sees a holder.
pub enum Standing {
    /// It is not worth returning, and does not count towards the list.
    Unsuitable,
    Busy,
    /// It could serve; the holder with the highest merit is asked first.
    Free {
        merit: u32,
    },
}

impl Discovery {
    /// `notified_segments` is zero unless the peers' policy needs news of other peers.
    pub fn new(scenario: &Scenario, peers: usize, notified_segments: usize) -> Self {
        let kind = scenario.choice(Key::DiscoveryKind);
        let random = || Random::new(scenario.seed(), Stream::Topology);
        let degree = scenario.count(Key::DiscoveryNeighbours) as usize;
        Self {
            reach: Reach {
                graph: (kind == "neighbours").then(|| Neighbours::new(degree, peers, random())),
                found: Vec::new(),
            },
            lookups: (kind == "can")
                .then(|| Lookups::new(scenario, peers, notified_segments, random())),
            list: scenario.count(Key::DiscoveryList),
            reliability: scenario.number(Key::PeersReliability),
            random: Random::new(scenario.seed(), Stream::Delivery),

            order: Shuffle::default(),
        }
    }

    /// Whether every holder can be found, and at no cost.
    pub fn is_tracker(&self) -> bool {
        self.reach.graph.is_none() && self.lookups.is_none()
    }

    pub fn join(&mut self, peer: PeerId) {
        self.reach
            .graph
            .iter_mut()
            .for_each(|graph| graph.join(peer));
        self.lookups
            .iter_mut()
            .for_each(|lookups| lookups.join(peer));
    }

    pub fn leave(&mut self, peer: PeerId) {
        self.reach
            .graph
            .iter_mut()
            .for_each(|graph| graph.leave(peer));
        self.lookups
            .iter_mut()
            .for_each(|lookups| lookups.leave(peer));
    }

    /// The holder of `item` that serves the viewer: of those returned that are free and succeed,
    /// the one of highest merit, ties at random. No holder's merit is above `best`.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn choose<T: Entry>(
        &mut self,
        shelves: &Shelves<T>,
        (viewer, item): (PeerId, u32),
        (standing, best): (impl Fn(PeerId) -> Standing, u32),
        mut tries: Option<&mut Vec<Try>>,
    ) -> Option<PeerId> {
        let holders = self.reach.holders(shelves, viewer, item);
        let mut note =
            |step: &dyn Fn() -> Try| tries.iter_mut().for_each(|tries| tries.push(step()));
        note(&|| {
            Try::Lookup(
                holders
                    .iter()
                    .copied()
                    .filter(|&peer| peer != viewer)
                    .collect(),
            )
        });

        let mut chosen = None;
        let mut returned = 0;
        for turn in 0..holders.len() {
            let holder = holders[self.order.draw(turn, holders.len(), &mut self.random)];
            match standing(holder) {
                _ if holder == viewer => continue,
                Standing::Unsuitable => continue,
                Standing::Busy => note(&|| Try::Busy(holder)),
                Standing::Free { merit } if chosen.is_some_and(|(most, _)| merit <= most) => {}
                Standing::Free { .. } if !self.random.chance(self.reliability) => {
                    note(&|| Try::Failed(holder))
                }
                Standing::Free { merit } if merit >= best => return Some(holder),
                Standing::Free { merit } => chosen = Some((merit, holder)),
            }
            returned += 1;
            if returned == self.list {
                break;
            }
        }
        chosen.map(|(_, holder)| holder)
    }
}

/// A Fisher–Yates shuffle of a list's places, paid for only as far as it is read: the first holder
/// asked usually serves, and a popular video has thousands.
#[derive(Default)]
struct Shuffle {
    first: usize,
    /// All the places, for a short list.
    places: Vec<u32>,
    /// The places that have moved, for a long one.
    moved: FxHashMap<u32, u32>,
}

impl Shuffle {
    const SHORT: usize = 256;

    /// The place to visit on this turn; turns count up from 0.
    #[cfg_attr(not(feature = "app"), inline(always))]
    fn draw(&mut self, turn: usize, count: usize, random: &mut Random) -> usize {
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
                self.places.clear();
                self.places.extend(0..count as u32);
                self.places[self.first] = 0;
            }
            self.places.swap(turn, drawn);
            return self.places[turn] as usize;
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
            .map_or(drawn, |place| place as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lazy_shuffle_visits_every_place_once() {
        let mut random = Random::new(3, Stream::Delivery);
        let mut shuffle = Shuffle::default();
        for count in [1, 2, 7, 256, 257, 1000, 300] {
            let mut places: Vec<_> = (0..count)
                .map(|turn| shuffle.draw(turn, count, &mut random))
                .collect();
            places.sort_unstable();
            assert!(places.into_iter().eq(0..count));
        }
    }
}
