//! What the swarm remembers of a request while it plays. It does so only if one provider serves a whole
//! play, if segments are cached once they have played, or if the policy hears of requests or servings.

use super::Swarm;
use super::holders::Holder;
use super::selection::Search;
use crate::cache::Source;
use crate::engine::parts::All;
use crate::engine::schedule::Fetch;
use crate::engine::service::Service;
use crate::policy::SegmentTable;
use crate::policy::peer::{Lookup, Role, Served};
use crate::policy::view::{Facts, Hint, Seat, View};
use crate::units::{CopyId, PeerId, entry};

#[derive(Clone, Copy, Default)]
pub struct Download {
    viewing: Viewing,
    /// What its lookup chose, and among how many holders, once it has looked for one provider for the whole play.
    chosen: Option<(Option<Holder>, u32)>,
    /// The copy that was last uploaded to it, if uploads count as uses.
    uploaded: Option<CopyId>,
    /// Who served the segment that is playing, unless it was the viewer itself.
    pub playing: Option<Source>,
}

/// What outlasts a request, where a log has several for one viewing.
#[derive(Clone, Copy, Default)]
pub struct Viewing {
    /// The provider whose policy was last shown it.
    informed: Option<PeerId>,
    /// What its first provider said of the video.
    hint: Option<Hint>,
}

impl Download {
    #[inline]
    pub fn hint(&self) -> Option<Hint> {
        self.viewing.hint
    }
}

impl Swarm {
    #[inline(never)]
    pub(super) fn begin_download(&mut self, fetch: &Fetch) {
        let download = entry(&mut self.downloads, fetch.play.index());
        *download = Download::default();
        // A further piece of a viewing is no new request to the policy.
        if self.interests.requests && fetch.begins_viewing {
            (self.policy).requested(fetch.time, fetch.viewer, fetch.video, Role::Viewer);
        } else if let Some(&viewing) = self.viewings.get(fetch.viewer.index()) {
            download.viewing = viewing;
        }
    }

    /// A provider is chosen for each segment, or else once for the whole play.
    #[inline(never)]
    pub(super) fn upload_in_download(&mut self, search: &mut Search) -> Option<PeerId> {
        let (fetch, is_for_whole_play) = (search.fetch, self.selection.is_for_whole_play());
        let play = fetch.play.index();
        let provider = if let Some((provider, holders)) = self.downloads[play].chosen {
            self.selection.lookup = Lookup {
                holders,
                ..Lookup::default()
            };
            provider?
        } else {
            let reserved = if is_for_whole_play {
                fetch.to_watch
            } else {
                fetch.bytes
            };
            let provider = self.find_provider::<All>(search, reserved);
            let download = &mut self.downloads[play];
            download.chosen =
                is_for_whole_play.then_some((provider, self.selection.lookup.holders));
            let (peer, viewing) = (provider?.peer, &mut download.viewing);
            if self.interests.requests && viewing.informed.replace(peer) != Some(peer) {
                let hint = (self.policy).requested(fetch.time, peer, fetch.video, Role::Provider);
                viewing.hint = viewing.hint.or(hint);
            }
            provider?
        };
        // A holder that was chosen for this very segment has it.
        if is_for_whole_play || self.interests.uploads {
            self.downloads[play].uploaded = self.take_from(provider, search)?;
        }
        Some(provider.peer)
    }

    /// Notes who served a segment, and tells the policy if it asks. It returns the viewing's hint.
    #[inline(never)]
    pub(super) fn note_served(
        &mut self,
        facts: &Facts,
        in_proxy: &SegmentTable<bool>,
        mut seat: Seat,
        fetch: &Fetch,
        &Service { server, tries }: &Service,
    ) -> Option<Hint> {
        let (source, provider) = (server.source, server.provider());
        let download = &mut self.downloads[fetch.play.index()];
        download.playing = Some(source).filter(|&source| source != Source::Local);
        if let Some(viewing) = self.viewings.get_mut(fetch.viewer.index()) {
            *viewing = download.viewing;
        }
        seat.hint = download.hint();
        if self.interests.servings {
            let served = Served {
                segment: fetch.segment,
                source,
                provider,
                uploaded: provider.and(download.uploaded),
                begins_viewing: fetch.begins_viewing,
                was_proxy_asked: tries.proxy.is_some(),
                lookup: tries.asked_peers.then_some(self.selection.lookup),
            };
            let view = View::new(facts, self.discovery.index.copies(), in_proxy, seat);
            (self.policy).served(&view, &served);
        }
        seat.hint
    }
}
