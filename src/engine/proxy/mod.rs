//! A proxy at a domain's gateway, or the parent behind them all: its cache, and the two ways in which
//! that is filled.

mod keeping;
mod notes;
mod refill;
mod rules;
mod schedule;
mod slots;

pub use refill::{EndedPeriod, random_videos};
pub use rules::Rules;
pub use schedule::Leeway;

use super::journal::{Answer, Node, Recorder, Try};
use super::parts::Parts;
use super::schedule::Fetch;
use crate::cache::Source;
use crate::catalog::Catalog;
use crate::policy::proxy::{AnyProxyPolicy, OnDemand, ProxyCache, Victims};
use crate::policy::view::{Counted, Facts, Grant, Seat, View};
use crate::policy::{Knows, SegmentTable};
use crate::units::{Bytes, DomainId, SegmentId, VideoId};
use keeping::Keeper;
use notes::{Notes, Offer};
use refill::Refill;
use slots::Slots;

pub struct Proxy {
    node: Node,
    cache: ProxyCache,
    filling: Filling,
    /// Its policy sees only what it has counted itself.
    seat: Seat,
    slots: Slots,
    is_up: bool,
    /// Only an on-demand proxy has any.
    rules: Option<Box<Rules>>,
    /// Room for an offer's victims, on their way to the rules and the journal.
    victims: Victims,
}

enum Filling {
    /// The proxy fetches what it lacks on the viewer's behalf, and may keep it.
    OnDemand(Box<dyn OnDemand>),
    /// Viewers fetch what it lacks themselves, and the proxy is refilled from time to time.
    Periodic(Refill),
}

impl Proxy {
    /// `slots` is infinite for a proxy that can serve any number of streams.
    pub fn new(
        node: Node,
        policy: AnyProxyPolicy,
        cache: ProxyCache,
        slots: f64,
        rules: Option<Rules>,
    ) -> Self {
        let (counted, domain) = match node {
            Node::Proxy(domain) => (Counted::Proxy, domain),
            _ => (Counted::Parent, DomainId::FIRST),
        };
        Self {
            node,
            cache,
            rules: rules.map(Box::new),
            seat: Seat {
                counted,
                domain,
                ..Seat::new(Grant::of(policy.info().knows))
            },
            filling: match policy {
                AnyProxyPolicy::OnDemand(policy) => Filling::OnDemand(policy),
                AnyProxyPolicy::Periodic(policy) => Filling::Periodic(Refill::new(policy)),
            },
            slots: Slots::new(slots),
            is_up: true,
            victims: Victims {
                wants_reasons: true,
                ..Victims::default()
            },
        }
    }

    pub fn capacity(&self) -> Bytes {
        self.cache.capacity()
    }

    /// By segment, whether it is cached. A proxy that is down keeps its cache.
    #[inline]
    pub fn contents(&self) -> &SegmentTable<bool> {
        self.cache.contents()
    }

    /// Whether it would serve the segment if it had a free slot.
    #[inline]
    pub fn offers(&self, facts: &Facts, segment: SegmentId) -> bool {
        let is_fresh = |rules: &Rules| rules.is_fresh(facts.catalog.object_id(segment), facts.now);
        self.is_up && self.cache.holds(segment) && self.rules.as_deref().is_none_or(is_fresh)
    }

    /// If it serves the fetch, that takes a slot for as long as the bytes play.
    #[inline]
    pub fn ask<P: Parts>(
        &mut self,
        facts: &Facts,
        fetch: &Fetch,
        recorder: &mut Recorder,
    ) -> Answer {
        let until = || fetch.time + facts.catalog.duration(fetch.bytes);
        if P::EXTRAS
            && let Some(mut keeper) = self.keeper(facts, &[], recorder)
        {
            keeper.drop_unused();
        }
        let forbids = |rules: &Rules| !rules.may_serve(&facts.catalog, fetch);
        let refusal = if !self.is_up {
            Answer::Down
        } else if !self.cache.holds(fetch.segment)
            || P::EXTRAS && self.rules.as_deref().is_some_and(forbids)
        {
            Answer::Lacks
        } else if !self.slots.take(fetch.time, until) {
            Answer::Busy
        } else {
            return Answer::Serves;
        };
        if P::EXTRAS {
            recorder.note_try(|| Try::Refused(self.node, refusal));
        }
        refusal
    }

    /// Says whether that is a change.
    pub fn set_up(&mut self, is_up: bool) -> bool {
        std::mem::replace(&mut self.is_up, is_up) != is_up
    }

    /// Tells the proxy who served a fetch. To a proxy, the source is `Proxy` only if it served the fetch
    /// itself, and `Origin` if anything behind it did. `copies` are the peers'. It returns the bytes that the
    /// proxy fetched beyond what was asked of it.
    #[inline]
    pub fn observe<'a, P: Parts>(
        &mut self,
        facts: &Facts,
        copies: impl FnOnce() -> &'a [u32],
        fetch: &Fetch,
        source: Source,
        recorder: &mut Recorder,
    ) -> Bytes {
        if P::EXTRAS && self.has_rules() {
            let passes_through = source == Source::Origin && self.is_up;
            let keeper = self.keeper(facts, copies(), recorder);
            return keeper.map_or(Bytes::ZERO, |mut keeper| {
                keeper.observe(fetch, source, passes_through)
            });
        }
        let policy = match &mut self.filling {
            Filling::OnDemand(policy) => policy,
            Filling::Periodic(refill) => {
                refill.observe(fetch.bytes, source);
                return Bytes::ZERO;
            }
        };
        let copies = copies();
        let view = || View::new(facts, copies, self.cache.contents(), self.seat);
        if source == Source::Proxy {
            policy.hit(&view(), fetch.segment);
        } else if self.cache.holds(fetch.segment) {
            if P::EXTRAS && self.seat.grant.has(Knows::Future) {
                policy.bypassed(&view(), fetch.segment);
            }
        } else if source == Source::Origin && self.is_up && fetch.bytes == fetch.size {
            // The segment has passed through whole.
            let view = View::new(facts, copies, &facts.no_proxy, self.seat);
            let is_recorded = P::EXTRAS && recorder.is_on();
            let victims = is_recorded.then_some(&mut self.victims);
            let (size, fits) = (fetch.size, fetch.size <= self.cache.capacity());
            let is_stored =
                fits && policy.offer(&view, &mut self.cache, fetch.segment, size, victims);
            if is_recorded {
                let why = policy.explain_admission(&view, fetch.segment);
                let offer = Offer {
                    size,
                    fits,
                    is_stored,
                    why,
                };
                let holder = self.node;
                Notes {
                    holder,
                    facts,
                    recorder,
                }
                .offered(fetch, offer, &mut self.victims);
            }
        }
        Bytes::ZERO
    }

    /// The proxy as one that has rules, if it is one.
    fn keeper<'a>(
        &'a mut self,
        facts: &'a Facts,
        copies: &'a [u32],
        recorder: &'a mut Recorder,
    ) -> Option<Keeper<'a>> {
        let Filling::OnDemand(policy) = &mut self.filling else {
            return None;
        };
        Some(Keeper {
            seat: self.seat,
            cache: &mut self.cache,
            policy: &mut **policy,
            rules: self.rules.as_deref_mut()?,
            victims: &mut self.victims,
            facts,
            copies,
            notes: Notes {
                holder: self.node,
                facts,
                recorder,
            },
        })
    }

    pub fn has_rules(&self) -> bool {
        self.rules.is_some()
    }

    /// A periodic proxy starts with videos, and an on-demand proxy empty.
    pub fn is_periodic(&self) -> bool {
        matches!(self.filling, Filling::Periodic(_))
    }

    pub fn prefill(&mut self, catalog: &Catalog, videos: &[VideoId], recorder: &mut Recorder) {
        refill::fill(self.node, &mut self.cache, catalog, videos, recorder);
    }

    /// Refills a periodic proxy if that is due, and returns the bytes fetched. An update that falls
    /// in an outage waits for the next even period.
    pub fn end_period(
        &mut self,
        facts: &Facts,
        copies: &[u32],
        period: &EndedPeriod,
        recorder: &mut Recorder,
    ) -> Option<Bytes> {
        let Filling::Periodic(refill) = &mut self.filling else {
            return None;
        };
        let missed = refill.take_missed_bytes();
        (self.is_up && refill.is_due(period)).then(|| {
            let weights = refill.weigh(
                &View::new(facts, copies, self.cache.contents(), self.seat),
                &self.cache,
            );
            refill.update(
                (self.node, &mut self.cache),
                facts,
                &weights,
                period,
                missed,
                recorder,
            )
        })
    }

    pub fn leeway(&self) -> Leeway {
        match &self.filling {
            Filling::Periodic(refill) => refill.leeway(),
            Filling::OnDemand(_) => Leeway::ANY,
        }
    }
}
