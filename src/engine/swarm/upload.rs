//! How the peers serve a fetch.

use super::Swarm;
use super::discovery::Reach;
use super::holders::Holder;
use super::selection::Search;
use crate::engine::journal::Try;
use crate::engine::parts::{All, Parts};
use crate::engine::schedule::{Fetch, Query};
use crate::policy::peer::Lookup;
use crate::units::{Bytes, CopyId, PeerId};

impl Swarm {
    /// Begins a fetch, and says whether the viewer holds the segment. If so, its copy counts as used.
    #[inline]
    pub fn begin<P: Parts>(&mut self, fetch: &Fetch) -> bool {
        if P::EXTRAS && self.follows_plays && fetch.is_first {
            self.begin_download(fetch);
        }
        let cache = &mut self.peers[fetch.viewer].cache;
        let own = cache.find(fetch.segment);
        own.map(|own| cache.touch(own.position, fetch.time))
            .is_some()
    }

    /// The peer that uploads the segment, if any does.
    #[inline]
    pub fn upload<P: Parts>(&mut self, search: &mut Search) -> Option<PeerId> {
        search.tries.asked_peers = true;
        if P::EXTRAS && self.follows_plays {
            return self.upload_in_download(search);
        }
        let provider = self.find_provider::<P>(search, search.fetch.bytes)?;
        if self.interests.uploads {
            self.take_from(provider, search)?;
        }
        Some(provider.peer)
    }

    /// The first holder within reach that will serve. It gives up a slot for as long as `bytes` play.
    #[inline]
    pub(super) fn find_provider<P: Parts>(
        &mut self,
        search: &mut Search,
        bytes: Bytes,
    ) -> Option<Holder> {
        self.selection.lookup = Lookup {
            reserved: bytes,
            ..Lookup::default()
        };
        let reaches = if P::EXTRAS {
            self.reaches
        } else {
            &[Reach::Anywhere]
        };
        for &reach in reaches {
            let found = self.discovery.look_up::<P>(search.fetch.query(), reach);
            if let Some(provider) = self.selection.choose::<P>(search, &found) {
                return Some(provider);
            }
        }
        None
    }

    /// Whether a provider is there and has the segment. If uploads count as uses, this also returns its
    /// copy, which has then been used.
    pub(super) fn take_from(
        &mut self,
        provider: Holder,
        search: &mut Search,
    ) -> Option<Option<CopyId>> {
        let position = self.peers.position(provider).or_else(|| {
            let peer = Some(&self.peers[provider.peer]).filter(|peer| peer.is_listed())?;
            Some(peer.cache.find(search.fetch.segment)?.position)
        });
        let Some(position) = position else {
            search.recorder.note_try(|| Try::Lacks(provider.peer));
            return None;
        };
        let cache = &mut self.peers[provider.peer].cache;
        Some((self.interests.uploads).then(|| cache.touch(position, search.fetch.time).id))
    }

    /// Sends one of the slot's requests to every holder that the viewer can reach.
    pub fn announce(&mut self, query: Query) {
        self.discovery.expect_again(true);
        let found = self.discovery.look_up::<All>(query, self.reaches[0]);
        (self.selection.poll.iter_mut()).for_each(|poll| poll.announce(found.holders));
        self.discovery.expect_again(false);
    }
}
