//! The two ways to write a peer policy.

use crate::cache::{CachedCopy, Handle, PeerCache, Source};
use crate::policy::view::{Hint, Period, View};
use crate::policy::{PolicyInfo, figure};
use crate::units::{Bytes, CopyId, PeerId, SegmentId, Time, VideoId};

/// Decides what peers keep, by giving each copy a score. One instance decides for all peers.
///
/// When a peer has played a segment that it does not hold, the policy is asked for the chance of
/// [`admission`](Self::admission). If the segment is admitted and the cache is full, the copies
/// with the lowest [`score`](Self::score) are evicted until it fits.
pub trait PeerPolicy {
    /// The policy's name, and what it may know.
    fn info(&self) -> &'static PolicyInfo;

    /// How much a copy deserves to stay, for each byte that it takes. Of two copies with equal
    /// scores the older goes first, and a score that is not a number counts as the lowest.
    fn score(&self, view: &View, copy: &CachedCopy) -> f64;

    /// The chance of caching a segment that has just been played. By default it is 1.
    fn admission(&mut self, _view: &View, _newcomer: &CachedCopy) -> f64 {
        1.0
    }

    /// How the scores pick a victim. This is asked once, before the run.
    fn eviction(&self) -> Eviction {
        Eviction::Lowest
    }

    /// Does periodic work at the end of every `update.period`. If that has changed any scores, it
    /// returns a sentence that says what was done, and every cache is scored anew.
    fn refresh(&mut self, _view: &View, _period: &Period) -> Option<&'static str> {
        None
    }

    /// The numbers behind [`admission`](Self::admission), as the page's Network place shows them.
    fn explain_admission(&self, _view: &View, _newcomer: &CachedCopy) -> String {
        "this policy caches everything".into()
    }

    /// The numbers behind a [`score`](Self::score), as the page's Network place shows them.
    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        format!("score {}", figure(self.score(view, copy)))
    }

    /// See [`Interests::servings`].
    #[doc(hidden)]
    fn measures(&self) -> bool {
        false
    }

    /// See [`Replacement::served`]. Its argument is not exported, so only built-in policies have it.
    #[doc(hidden)]
    fn served(&mut self, _view: &View, _served: &Served) {}
}

/// How a [`PeerPolicy`]'s scores pick a victim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Eviction {
    /// The lowest score goes. A cache of up to 32 copies is scored whole for every eviction. A
    /// larger one is scored whole each time a quarter of it has been evicted, so a score that has
    /// fallen in between is noticed late.
    Lowest,
    /// The lowest score goes, and the policy promises that a copy's score never falls, as under
    /// LRU. The choice is then exact in a cache of any size.
    LowestRising,
    /// As `Lowest`, but a newcomer that scores below the copies it would displace is not cached.
    /// The parameter `peers.may_decline` adds this rule to the two choices above.
    LowestIfBetter,
    /// The victim is drawn at random, with chances in proportion to the scores. In a cache of more
    /// than 64 copies, the draw is made among 64 taken at random.
    Drawn,
}

/// A peer's part in a request.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It makes the request.
    Viewer,
    /// It is about to serve the request.
    Provider,
}

/// How a segment has just been served to the viewer of a [`View`].
#[derive(Clone, Copy)]
pub struct Served {
    pub segment: SegmentId,
    pub source: Source,
    /// The peer that uploaded it, if one did.
    pub provider: Option<PeerId>,
    /// That peer's copy, if uploads count as uses of it.
    pub uploaded: Option<CopyId>,
    /// Whether this is the first segment that the viewer fetches of the video.
    pub begins_viewing: bool,
    pub was_proxy_asked: bool,
    /// There is none if the viewer did not ask the peers.
    pub lookup: Option<Lookup>,
}

/// What a viewer found when it asked the peers for a segment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lookup {
    /// How many holders the lookup returned.
    pub holders: u32,
    /// How many of them the viewer tried.
    pub tried: u32,
    /// How many of those would not serve, whatever the reason.
    pub failed: u32,
    /// The bytes for which a provider gives up an upload slot.
    pub reserved: Bytes,
}

/// What a policy has to hear of, besides offers. The engine spares itself the rest.
#[derive(Clone, Copy, Default)]
pub struct Interests {
    /// Whether an upload has to be noted in the provider's copy.
    pub uploads: bool,
    /// Whether to call [`Replacement::requested`].
    pub requests: bool,
    /// Whether to call [`Replacement::served`].
    pub servings: bool,
}

/// What a peer does with a segment that it has played.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    NotAdmitted,
    /// It is admitted, but is worth less than the victims.
    Outweighed,
    /// The victims are evicted, and it is cached.
    Store,
    /// The same, and [`Replacement::stored`] is then called.
    StoreAndTell,
}

/// All that the engine asks of a peer policy. One instance decides for all peers.
pub trait Replacement {
    fn info(&self) -> &'static PolicyInfo;

    /// This is asked once, before the run.
    fn interests(&self) -> Interests;

    /// Decides on a newcomer that the cache lacks, and that is no larger than the cache. `victims` is
    /// empty, and takes the copies whose eviction makes room for it.
    fn offer(
        &mut self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &mut Vec<Handle>,
    ) -> Verdict;

    /// A guess at a large cache's next victim. It serves only to prefetch, and so changes no result.
    fn likely_victim(&self, _peer: PeerId) -> Option<SegmentId> {
        None
    }

    /// The cache has gained a copy, by [`Verdict::StoreAndTell`] or before the run.
    fn stored(&mut self, _view: &View, _cache: &PeerCache, _copy: &CachedCopy) {}

    /// The peer is about to lose this whole cache.
    fn cleared(&mut self, cache: &PeerCache);

    /// The peer sees a request for a video. A provider's hint travels to the viewer.
    fn requested(&mut self, _now: Time, _peer: PeerId, _video: VideoId, _: Role) -> Option<Hint> {
        None
    }

    /// A segment has been served.
    fn served(&mut self, _view: &View, _served: &Served) {}

    /// See [`PeerPolicy::refresh`].
    fn refresh(&mut self, _view: &View, _period: &Period) -> Option<&'static str> {
        None
    }

    /// Explanations are asked for only while a journal is kept.
    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String;

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String;
}
