//! Which peers are online.

use super::batch::What;
use crate::units::PeerId;

pub struct Presence {
    places: Vec<Place>,
    offline: usize,
}

/// A peer is online while the workload has it joined and the user does not hold it offline.
#[derive(Clone, Copy, Default)]
struct Place {
    has_joined: bool,
    is_held_offline: bool,
    /// How many newcomers have taken it.
    generation: u32,
}

#[derive(Clone, Copy)]
pub enum Change {
    /// The workload brings the peer online.
    Join,
    /// The workload takes it offline. Unless it keeps its cache, a newcomer takes its place.
    Leave { keeps_cache: bool },
    /// The user takes it offline.
    Hold,
    /// The user lets it come back.
    Release,
}

impl Presence {
    /// All peers start offline.
    pub fn new(peers: usize) -> Self {
        Self {
            places: vec![Place::default(); peers],
            offline: peers,
        }
    }

    /// A world without peers has one nameless viewer, who is always online.
    #[inline]
    pub fn is_online(&self, peer: PeerId) -> bool {
        let place = self.places.get(peer.index());
        place.is_none_or(|place| place.has_joined && !place.is_held_offline)
    }

    pub fn are_all_online(&self) -> bool {
        self.offline == 0
    }

    /// Tells a peer from a newcomer who takes its place later.
    #[inline]
    pub fn generation(&self, peer: PeerId) -> u32 {
        self.places
            .get(peer.index())
            .map_or(0, |place| place.generation)
    }

    pub fn online(&self) -> Vec<PeerId> {
        let peers = (0..self.places.len() as u32).map(PeerId);
        peers.filter(|&peer| self.is_online(peer)).collect()
    }

    /// Returns what the caches have to hear of it, if anything.
    pub fn apply(&mut self, peer: PeerId, change: Change) -> Option<What> {
        let was_online = self.is_online(peer);
        let keeps_cache = !matches!(change, Change::Leave { keeps_cache: false });
        let place = &mut self.places[peer.index()];
        match change {
            Change::Join => place.has_joined = true,
            Change::Leave { .. } => place.has_joined = false,
            Change::Hold => place.is_held_offline = true,
            Change::Release => place.is_held_offline = false,
        }
        place.generation = place.generation.wrapping_add(u32::from(!keeps_cache));
        let is_online = self.is_online(peer);
        self.offline = self.offline + usize::from(was_online) - usize::from(is_online);
        if is_online {
            (!was_online).then_some(What::Join(peer))
        } else {
            (was_online || !keeps_cache).then_some(What::Leave { peer, keeps_cache })
        }
    }
}
