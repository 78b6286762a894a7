//! Wu and Li's delivery (section III), which their Eq. 6 assumes. Each holder answers a random one
//! of the slot's requests that it heard of. Holders do not confer, so two may answer the same request
//! while another goes to the origin.

use super::holders::Holder;
use super::slots::UploadSlots;
use crate::engine::journal::{Recorder, Try};
use crate::policy::peer::Lookup;
use crate::random::Random;
use crate::units::Time;

/// The requests of one time slot, as the holders have heard of them.
pub struct Poll {
    time: Time,
    /// By peer, how many of them it has yet to consider.
    unanswered: Vec<u32>,
}

impl Poll {
    pub fn new(peers: usize) -> Self {
        Self {
            time: Time::NEVER,
            unanswered: vec![0; peers],
        }
    }

    /// Begins the poll of the requests made `now`.
    pub fn open(&mut self, now: Time) {
        self.time = now;
        self.unanswered.fill(0);
    }

    #[inline]
    pub fn is_at(&self, now: Time) -> bool {
        self.time == now
    }

    /// These holders hear of one of the slot's requests.
    pub fn announce(&mut self, holders: &[Holder]) {
        for holder in holders {
            self.unanswered[holder.peer.index()] += 1;
        }
    }

    /// All the holders that answer a request spend a slot, and the first of them that succeeds serves it.
    #[inline(never)]
    pub fn pick(
        &mut self,
        holders: &[Holder],
        slots: &mut UploadSlots,
        (random, reliability): (&mut Random, f64),
        (now, until): (Time, Time),
        lookup: &mut Lookup,
        recorder: &mut Recorder,
    ) -> Option<Holder> {
        let mut holders = holders.iter();
        let provider = holders.find(|holder| {
            lookup.tried += 1;
            let has_answered = self.answers(holder, slots, random, (now, until));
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
        holders.for_each(|holder| _ = self.answers(holder, slots, &mut local, (now, until)));
        *random = local;
        provider.copied()
    }

    /// A holder takes each request with the chance of its free slots over the requests left. That
    /// gives every set of requests the same chance.
    #[inline(always)]
    fn answers(
        &mut self,
        holder: &Holder,
        slots: &mut UploadSlots,
        random: &mut Random,
        (now, until): (Time, Time),
    ) -> bool {
        let left = &mut self.unanswered[holder.peer.index()];
        let drawn = random.below((*left).max(1) as usize) as u32;
        *left = left.saturating_sub(1);
        slots.occupy_if_more_are_free(holder.peer, drawn, now, until)
    }
}
