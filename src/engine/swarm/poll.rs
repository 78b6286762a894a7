//! Wu and Li's delivery (section III), which their Eq. 6 assumes. Each holder answers a random one
//! of the slot's requests that it heard of. Holders do not confer, so two may answer the same request
//! while another goes to the origin.

use super::holders::Holder;
use super::slots::UploadSlots;
use crate::engine::journal::{Recorder, Try};
use crate::policy::peer::Lookup;
use crate::random::Random;
use crate::units::{PeerId, Time};

/// The requests of one time slot, as the holders have heard of them.
pub struct Poll {
    time: Time,
    /// By peer.
    holders: Vec<Polled>,
}

#[derive(Clone, Copy, Default)]
struct Polled {
    /// How many of the requests it has yet to consider.
    unanswered: u32,
    free_slots: u32,
}

impl Poll {
    pub fn new(peers: usize) -> Self {
        Self {
            time: Time::NEVER,
            holders: vec![Polled::default(); peers],
        }
    }

    /// Begins the poll of the requests made `now`.
    pub fn open(&mut self, now: Time, slots: &UploadSlots) {
        self.time = now;
        for (peer, polled) in (0..).map(PeerId).zip(&mut self.holders) {
            (polled.unanswered, polled.free_slots) = (0, slots.free(peer, now));
        }
    }

    /// Takes note of a change to a peer's slots.
    pub fn recount(&mut self, peer: PeerId, slots: &UploadSlots) {
        self.holders[peer.index()].free_slots = slots.free(peer, self.time);
    }

    #[inline]
    pub fn is_at(&self, now: Time) -> bool {
        self.time == now
    }

    /// These holders hear of one of the slot's requests.
    pub fn announce(&mut self, holders: &[Holder]) {
        for holder in holders {
            self.holders[holder.peer.index()].unanswered += 1;
        }
    }

    /// All the holders that answer a request spend a slot, and the first of them that succeeds serves it.
    #[inline(never)]
    pub fn pick(
        &mut self,
        holders: &[Holder],
        slots: &mut UploadSlots,
        (random, reliability): (&mut Random, f64),
        until: Time,
        lookup: &mut Lookup,
        recorder: &mut Recorder,
    ) -> Option<Holder> {
        let mut holders = holders.iter();
        let provider = holders.find(|holder| {
            lookup.tried += 1;
            let has_answered = self.answers(holder, slots, random, until);
            let serves = has_answered && random.chance(reliability);
            if !serves {
                lookup.failed += 1;
                recorder.note_try(|| match has_answered {
                    true => Try::Failed(holder.peer),
                    false => Try::Busy(holder.peer),
                });
            }
            serves
        });
        // A local copy of the generator can stay in the processor's registers.
        let mut local = random.clone();
        holders.for_each(|holder| _ = self.answers(holder, slots, &mut local, until));
        *random = local;
        provider.copied()
    }

    /// A holder takes each request with the chance of its free slots over the requests left. That
    /// gives every set of requests the same chance.
    #[inline]
    fn answers(
        &mut self,
        holder: &Holder,
        slots: &mut UploadSlots,
        random: &mut Random,
        until: Time,
    ) -> bool {
        let polled = &mut self.holders[holder.peer.index()];
        let drawn = random.below(polled.unanswered.max(1) as usize) as u32;
        polled.unanswered = polled.unanswered.saturating_sub(1);
        let answers = drawn < polled.free_slots;
        if answers {
            self.spend_slot(holder.peer, slots, until);
        }
        answers
    }

    #[inline(never)]
    fn spend_slot(&mut self, peer: PeerId, slots: &mut UploadSlots, until: Time) {
        slots.occupy(peer, self.time, || until);
        self.recount(peer, slots);
    }
}
