//! Every peer's cache, and the one way in which a copy enters or leaves it.

use super::discovery::Discovery;
use super::holders::Holder;
use crate::cache::{CachedCopy, Handle, PeerCache};
use crate::catalog::Catalog;
use crate::engine::parts::Parts;
use crate::units::{Bytes, CopyId, PeerId, entry};

pub struct Peers {
    peers: Vec<Peer>,
    copies: Copies,
}

/// Numbers all the peers' copies.
struct Copies {
    /// The number that the next copy takes, and the others that are free.
    next_id: CopyId,
    free_ids: Vec<CopyId>,
    /// How many numbers have ever been given out.
    ids: u32,
    /// By copy, its position in its cache. It is kept only where an upload has to find the copy.
    positions: Option<Vec<u32>>,
}

/// A peer whose cache is about to change, with all who have to follow that.
pub struct Changing<'a> {
    pub peer: &'a mut Peer,
    copies: &'a mut Copies,
    discovery: &'a mut Discovery,
    catalog: &'a Catalog,
}

pub struct Peer {
    pub cache: PeerCache,
    pub is_online: bool,
    /// Whether it ever serves others. A free rider does not.
    pub shares: bool,
}

impl Peer {
    /// Whether the holder index lists its copies.
    #[inline]
    pub fn is_listed(&self) -> bool {
        self.is_online && self.shares
    }

    /// Its entry in the holder index for one of its copies.
    #[inline]
    pub fn holder_of(&self, copy: &CachedCopy) -> Holder {
        Holder {
            peer: self.cache.owner(),
            copy: copy.id,
        }
    }
}

impl Peers {
    /// Offline peers with empty caches of these sizes.
    pub fn new(
        capacities: &[Bytes],
        shares: impl Fn(PeerId) -> bool,
        keeps_positions: bool,
    ) -> Self {
        let peer = |(id, &capacity)| Peer {
            cache: PeerCache::new(id, capacity),
            is_online: false,
            shares: shares(id),
        };
        Self {
            peers: (0..).map(PeerId).zip(capacities).map(peer).collect(),
            copies: Copies {
                next_id: CopyId(0),
                free_ids: Vec::new(),
                ids: 1,
                positions: keeps_positions.then(Vec::new),
            },
        }
    }

    pub fn all(&self) -> &[Peer] {
        &self.peers
    }

    /// The caches that other peers can find.
    pub fn shared(&self) -> impl Iterator<Item = &PeerCache> {
        let listed = self.peers.iter().filter(|peer| peer.is_listed());
        listed.map(|peer| &peer.cache)
    }

    pub fn online(&self) -> impl Iterator<Item = &PeerCache> {
        let online = self.peers.iter().filter(|peer| peer.is_online);
        online.map(|peer| &peer.cache)
    }

    /// The number for a copy that may be stored next.
    #[inline]
    pub fn next_id(&self) -> CopyId {
        self.copies.next_id
    }

    /// Where a holder's copy is in its cache, if that is on record.
    #[inline]
    pub fn position(&self, holder: Holder) -> Option<u32> {
        Some(self.copies.positions.as_ref()?[holder.copy.index()])
    }

    #[inline]
    pub fn changing<'a>(
        &'a mut self,
        peer: PeerId,
        discovery: &'a mut Discovery,
        catalog: &'a Catalog,
    ) -> Changing<'a> {
        Changing {
            peer: &mut self.peers[peer.index()],
            copies: &mut self.copies,
            discovery,
            catalog,
        }
    }

    pub fn clear(&mut self, peer: PeerId) {
        let cache = &mut self.peers[peer.index()].cache;
        (self.copies.free_ids).extend(cache.copies().iter().map(|copy| copy.id));
        *cache = PeerCache::new(peer, cache.capacity());
    }
}

impl Changing<'_> {
    /// Adds a copy for which there is room. It has the number [`Peers::next_id`].
    #[inline]
    pub fn store<P: Parts>(&mut self, copy: &CachedCopy) {
        let (peer, copies) = (&mut *self.peer, &mut *self.copies);
        if let Some(positions) = &mut copies.positions {
            *entry(positions, copy.id.index()) = peer.cache.copies().len() as u32;
        }
        copies.next_id = copies.free_ids.pop().unwrap_or_else(|| {
            copies.ids += 1;
            CopyId(copies.ids - 1)
        });
        let is_counted = peer.shares;
        peer.cache.insert(CachedCopy {
            is_counted,
            ..*copy
        });
        if peer.is_listed() {
            (self.discovery).publish::<P>(self.catalog, peer.holder_of(copy), copy.segment);
        }
    }

    #[inline]
    pub fn evict<P: Parts>(&mut self, victim: Handle) {
        let peer = &mut *self.peer;
        let (copy, position) = peer.cache.remove(victim);
        if let Some(positions) = &mut self.copies.positions
            && let Some(moved) = peer.cache.copies().get(position)
        {
            positions[moved.id.index()] = position as u32;
        }
        self.copies.free_ids.push(copy.id);
        if peer.is_listed() {
            (self.discovery).withdraw::<P>(self.catalog, peer.holder_of(&copy), copy.segment);
        }
    }
}

impl std::ops::Index<PeerId> for Peers {
    type Output = Peer;

    #[inline]
    fn index(&self, peer: PeerId) -> &Peer {
        &self.peers[peer.index()]
    }
}

impl std::ops::IndexMut<PeerId> for Peers {
    #[inline]
    fn index_mut(&mut self, peer: PeerId) -> &mut Peer {
        &mut self.peers[peer.index()]
    }
}
