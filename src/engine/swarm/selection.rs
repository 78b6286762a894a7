//! Which of the holders that a viewer has found serves it.

use super::discovery::Found;
use super::holders::Holder;
use super::poll::Poll;
use super::shuffle::Shuffle;
use super::slots::UploadSlots;
use crate::engine::journal::{Recorder, Try};
use crate::engine::parts::Parts;
use crate::engine::schedule::Fetch;
use crate::engine::service::Tries;
use crate::policy::peer::Lookup;
use crate::policy::view::Facts;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time};

pub struct Selection {
    preference: Preference,
    /// How many holders a viewer learns of.
    list_length: u32,
    /// The chance that a holder succeeds in serving a request.
    reliability: f64,
    slots: UploadSlots,
    /// Only where holders pick among a slot's requests.
    pub poll: Option<Box<Poll>>,
    random: Random,
    order: Shuffle,
    /// What the latest search has found.
    pub lookup: Lookup,
}

/// A viewer's search for a provider.
pub struct Search<'a> {
    pub fetch: &'a Fetch,
    pub facts: &'a Facts,
    pub tries: &'a mut Tries,
    pub recorder: &'a mut Recorder,
}

impl Search<'_> {
    /// The viewer waits for a holder's answer.
    #[inline]
    fn ask<P: Parts>(&mut self, found: &Found, holder: PeerId) {
        let is_near = !P::EXTRAS || found.is_near(holder);
        self.tries.near_peers += u32::from(is_near);
        self.tries.far_peers += u32::from(!is_near);
    }
}

/// Which holder a viewer would rather have.
#[derive(Clone, Copy)]
enum Preference {
    Any,
    /// The one with most free slots. None has more than `most`.
    Freest {
        most: u32,
    },
    /// The one with most of the video, for the whole play. It must have at least this share.
    Fullest {
        least_share: f64,
    },
}

impl Selection {
    pub fn new(scenario: &Scenario, slots: UploadSlots) -> Self {
        Self {
            preference: match scenario.choice(Key::DeliveryChoice) {
                "freest" => Preference::Freest { most: slots.most },
                "fullest" => Preference::Fullest {
                    least_share: scenario.number(Key::DiscoveryFraction),
                },
                _ => Preference::Any,
            },
            list_length: scenario.count(Key::DiscoveryList),
            reliability: scenario.number(Key::PeersReliability),
            poll: scenario
                .holders_pick()
                .then(|| Box::new(Poll::new(slots.peers()))),
            slots,
            random: Random::new(scenario.seed(), Stream::Delivery),
            order: Shuffle::default(),
            lookup: Lookup::default(),
        }
    }

    /// Whether one provider serves a whole play.
    #[inline]
    pub fn is_for_whole_play(&self) -> bool {
        matches!(self.preference, Preference::Fullest { .. })
    }

    pub fn free_slots_of(&mut self, peer: PeerId) {
        self.slots.reset(peer);
        (self.poll.iter_mut()).for_each(|poll| poll.recount(peer, &self.slots));
    }

    /// Begins a slot in which holders pick among the requests made `now`.
    pub fn open_slot(&mut self, now: Time) {
        (self.poll.iter_mut()).for_each(|poll| poll.open(now, &self.slots));
    }

    /// The holder that serves the viewer, if any does. It gives up a slot for as long as the bytes
    /// play that the search reserves.
    #[inline]
    pub fn choose<P: Parts>(&mut self, search: &mut Search, found: &Found) -> Option<Holder> {
        if P::EXTRAS {
            search.recorder.note_try(|| {
                let peers = found.holders.iter().map(|holder| holder.peer);
                Try::Lookup(peers.filter(|&peer| found.is_candidate(peer)).collect())
            });
        }
        self.lookup.holders = self.list_length.min(found.holders.len() as u32);
        if found.holders.is_empty() {
            return None;
        }
        let (facts, bytes) = (search.facts, self.lookup.reserved);
        let (now, until) = (facts.now, || facts.now + facts.catalog.duration(bytes));
        let poll = self
            .poll
            .as_mut()
            .filter(|poll| P::EXTRAS && poll.is_at(now));
        let provider = if let Some(poll) = poll {
            let (slots, luck) = (&mut self.slots, (&mut self.random, self.reliability));
            poll.pick(
                found.holders,
                slots,
                luck,
                until(),
                &mut self.lookup,
                search.recorder,
            )?
        } else {
            let provider = self.viewer_picks::<P>(search, found)?;
            if P::EXTRAS {
                self.slots.occupy(provider.peer, now, until);
            }
            provider
        };
        search.ask::<P>(found, provider.peer);
        Some(provider)
    }

    /// Whether a viewer has more to weigh than whether a holder succeeds.
    pub fn has_extras(&self) -> bool {
        !matches!(self.preference, Preference::Any)
            || self.slots.are_limited()
            || self.poll.is_some()
    }

    /// The viewer goes through the holders in random order. Of those that are free and succeed, it
    /// takes the first of highest merit, and it stops at one that no other could beat.
    #[inline]
    fn viewer_picks<P: Parts>(&mut self, search: &mut Search, found: &Found) -> Option<Holder> {
        let (facts, holders) = (search.facts, found.holders);
        let preference = if P::EXTRAS {
            self.preference
        } else {
            Preference::Any
        };
        let highest_merit = match preference {
            Preference::Any => 1,
            Preference::Freest { most } => most,
            Preference::Fullest { .. } => facts.catalog.segments(found.query.video).len() as u32,
        };
        let (mut chosen, mut merit_to_beat) = (None, 0);
        let mut returned = 0;
        for turn in 0..holders.len() {
            let drawn = holders[self.order.draw(turn, holders.len(), &mut self.random)];
            let holder = drawn.peer;
            if !found.is_candidate(holder) {
                continue;
            }
            let free_slots = if P::EXTRAS {
                self.slots.free(holder, facts.now)
            } else {
                u32::MAX
            };
            let merit = match preference {
                Preference::Any | Preference::Freest { .. } => free_slots,
                Preference::Fullest { least_share } => {
                    let held = found.segments_held_by(holder);
                    if f64::from(held) / f64::from(highest_merit) < least_share {
                        continue;
                    }
                    held
                }
            };
            self.lookup.tried += 1;
            if free_slots == 0 {
                self.lookup.failed += 1;
                search.recorder.note_try(|| Try::Busy(holder));
                // A viewer that compares holders learns of their slots together with their merits.
                if matches!(preference, Preference::Any) {
                    search.ask::<P>(found, holder);
                }
            } else if merit > merit_to_beat {
                if self.random.chance(self.reliability) {
                    (chosen, merit_to_beat) = (Some(drawn), merit);
                } else {
                    self.lookup.failed += 1;
                    search.recorder.note_try(|| Try::Failed(holder));
                    search.ask::<P>(found, holder);
                }
            }
            returned += 1;
            if merit_to_beat >= highest_merit || returned == self.list_length {
                break;
            }
        }
        chosen
    }
}
