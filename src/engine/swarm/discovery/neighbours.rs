//! A random graph over the online peers (Wu and Li, section VI).
//!
//! A newcomer links to k random peers and a leaver's links die with it, which keeps the mean at k.
//! Neighbours are drawn from all domains, whatever `discovery.locality` says.

use crate::prefetch::prefetch_lines;
use crate::random::Random;
use crate::units::PeerId;

pub struct Neighbours {
    degree: usize,
    links: Vec<Vec<PeerId>>,
    online: Vec<PeerId>,
    /// By peer, its position in `online`.
    positions: Vec<u32>,
    /// The peers that start online are linked all at once, at the first lookup. If each were linked
    /// as it joined, the first to join would get most of the links.
    is_wired: bool,
    random: Random,
}

impl Neighbours {
    pub fn new(degree: usize, peers: usize, random: Random) -> Self {
        let links = vec![Vec::new(); peers];
        Self {
            degree,
            links,
            online: Vec::new(),
            positions: vec![0; peers],
            is_wired: false,
            random,
        }
    }

    pub fn of(&mut self, peer: PeerId) -> &[PeerId] {
        if !std::mem::replace(&mut self.is_wired, true) {
            self.wire();
        }
        &self.links[peer.index()]
    }

    #[inline]
    pub fn prefetch(&self, peer: PeerId) -> u32 {
        prefetch_lines(&self.links[peer.index()], |neighbour| neighbour.0)
    }

    /// Each peer makes half of its links, and gets the other half from the rest.
    fn wire(&mut self) {
        let is_complete = self.degree + 1 >= self.online.len();
        for position in 0..self.online.len() {
            let half = (self.degree + position % 2) / 2;
            self.link(
                self.online[position],
                if is_complete { self.degree } else { half },
            );
        }
    }

    fn link(&mut self, peer: PeerId, count: usize) {
        let strangers = self.online.len() - 1 - self.links[peer.index()].len();
        for _ in 0..count.min(strangers) {
            let other = loop {
                let other = self.online[self.random.below(self.online.len())];
                if other != peer && !self.links[peer.index()].contains(&other) {
                    break other;
                }
            };
            self.links[peer.index()].push(other);
            self.links[other.index()].push(peer);
        }
    }

    pub fn join(&mut self, peer: PeerId) {
        self.positions[peer.index()] = self.online.len() as u32;
        self.online.push(peer);
        if self.is_wired {
            self.link(peer, self.degree);
        }
    }

    pub fn leave(&mut self, peer: PeerId) {
        let position = self.positions[peer.index()];
        self.online.swap_remove(position as usize);
        if let Some(moved) = self.online.get(position as usize) {
            self.positions[moved.index()] = position;
        }
        for other in std::mem::take(&mut self.links[peer.index()]) {
            let links = &mut self.links[other.index()];
            if let Some(link) = links.iter().position(|&linked| linked == peer) {
                links.swap_remove(link);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn links_are_mutual_and_keep_their_mean_through_churn() {
        let mut graph = Neighbours::new(9, 400, Random::new(1, Stream::Topology));
        let mut random = Random::new(1, Stream::Churn);
        let peers = || (0..400).map(PeerId);
        peers().for_each(|peer| graph.join(peer));
        assert_eq!(
            peers().map(|peer| graph.of(peer).len()).sum::<usize>(),
            3600
        );
        for _ in 0..5000 {
            let peer = PeerId(random.below(400) as u32);
            graph.leave(peer);
            graph.join(peer);
        }
        let links: usize = graph.links.iter().map(Vec::len).sum();
        assert!((3400..3800).contains(&links), "{links}");
        for peer in peers() {
            let is_mutual = |other: &PeerId| graph.links[other.index()].contains(&peer);
            assert!(graph.links[peer.index()].iter().all(is_mutual));
        }
    }
}
