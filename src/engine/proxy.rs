//! The proxy: its cache, and how an on-demand policy fills it.

use super::journal::{Happening, Node, Piece, Recorder};
use super::refill::{Leeway, Schedule};
use crate::policy::proxy::ProxyPolicy;
use crate::policy::view::{Facts, Grant, View};
use crate::units::{Bytes, SegmentId};

/// What the proxy holds is in [`Facts::in_proxy`], where policies may see it.
pub struct Proxy {
    pub policy: ProxyPolicy,
    pub grant: Grant,
    pub capacity: Bytes,
    pub used: Bytes,
    /// By segment, the size of its copy, where a trace may give a video several sizes.
    pub sizes: Option<Vec<Bytes>>,
    pub is_up: bool,
    pub schedule: Schedule,
    pub leeway: Leeway,
}

/// No proxy policy knows the peers' copies.
#[inline]
pub fn view(facts: &Facts, grant: Grant) -> View<'_> {
    View::new(facts, &[], grant)
}

pub fn piece(facts: &Facts, segment: SegmentId, bytes: Bytes) -> Piece {
    Piece {
        video: facts.catalog.video(segment),
        segment,
        bytes,
    }
}

impl Proxy {
    /// Whether what it lacks comes from the origin by way of the proxy, while that is up.
    #[inline]
    pub fn is_on_demand(&self) -> bool {
        matches!(self.policy, ProxyPolicy::OnDemand(_))
    }

    #[inline]
    pub fn hit(&mut self, facts: &Facts, segment: SegmentId) {
        if let ProxyPolicy::OnDemand(policy) = &mut self.policy {
            policy.hit(&view(facts, self.grant), segment);
        }
    }

    /// Another source has served a segment.
    #[inline]
    pub fn bypassed(&mut self, facts: &Facts, segment: SegmentId) {
        if let ProxyPolicy::OnDemand(policy) = &mut self.policy
            && facts.in_proxy[segment.index()]
        {
            policy.bypassed(&view(facts, self.grant), segment);
        }
    }

    /// Caches a segment that has been relayed whole. One larger than the cache evicts nothing.
    #[inline]
    pub fn admit(
        &mut self,
        facts: &mut Facts,
        segment: SegmentId,
        size: Bytes,
        recorder: &mut Recorder,
    ) {
        let ProxyPolicy::OnDemand(policy) = &mut self.policy else {
            return;
        };
        let (holder, now) = (Node::Proxy, facts.now);
        if size > self.capacity {
            let why = "it is larger than the cache";
            return recorder.note(now, || Happening::Declined {
                holder,
                piece: piece(facts, segment, size),
                why: why.into(),
            });
        }
        while self.used + size > self.capacity {
            let victim = policy.evict(&view(facts, self.grant));
            facts.in_proxy[victim.index()] = false;
            let freed = match &self.sizes {
                Some(sizes) => sizes[victim.index()],
                None => facts.catalog.segment_size(victim),
            };
            self.used -= freed;
            recorder.note(now, || {
                let why = policy.explain(&view(facts, self.grant), victim);
                Happening::Evicted {
                    holder,
                    piece: piece(facts, victim, freed),
                    why,
                }
            });
        }
        facts.in_proxy[segment.index()] = true;
        if let Some(sizes) = &mut self.sizes {
            sizes[segment.index()] = size;
        }
        self.used += size;
        policy.insert(&view(facts, self.grant), segment, size);
        let why = "the proxy keeps what it fetches";
        recorder.note(now, || Happening::Stored {
            holder,
            piece: piece(facts, segment, size),
            why: why.into(),
        });
    }
}
