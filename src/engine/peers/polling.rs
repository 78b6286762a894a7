//! Wu and Li's delivery (section III): a request goes to every neighbour that holds the segment,
//! and each holder answers a random one of the requests it got. Holders do not confer, so two may
//! answer the same request while another goes to the origin. Their Eq. 6 assumes this.

use super::Peers;
use crate::engine::journal::Try;
use crate::policy::view::Facts;
use crate::units::{Bytes, PeerId, SegmentId};

impl Peers {
    pub fn holders_pick(&self) -> bool {
        !self.unanswered.is_empty()
    }

    pub fn open_poll(&mut self) {
        self.unanswered.fill(0);
    }

    pub fn announce(&mut self, viewer: PeerId, segment: SegmentId) {
        for holder in self
            .discovery
            .reach
            .holders(&self.copies, viewer, segment.0)
        {
            self.unanswered[holder.index()] += 1;
        }
    }

    /// The first holder that answers an announced request. All that answer spend a slot.
    pub fn await_answer(
        &mut self,
        facts: &Facts,
        viewer: PeerId,
        segment: SegmentId,
        bytes: Bytes,
        mut tries: Option<&mut Vec<Try>>,
    ) -> Option<PeerId> {
        let (discovery, now) = (&mut self.discovery, facts.now);
        let holders = discovery.reach.holders(&self.copies, viewer, segment.0);
        tries
            .iter_mut()
            .for_each(|tries| tries.push(Try::Lookup(holders.to_vec())));
        let mut provider = None;
        for &holder in holders {
            // Taking each request with chance slots/requests left gives every set the same chance.
            let left = &mut self.unanswered[holder.index()];
            let answers = (discovery.random.below((*left).max(1) as usize) as u32)
                < self.uplinks.free(holder, now);
            *left = left.saturating_sub(1);
            if answers {
                self.uplinks
                    .occupy(holder, now, || now + facts.catalog.duration(bytes));
                if provider.is_none() && discovery.random.chance(discovery.reliability) {
                    provider = Some(holder);
                }
            }
            if let Some(tries) = tries.as_mut().filter(|_| provider.is_none()) {
                tries.push(if answers {
                    Try::Failed(holder)
                } else {
                    Try::Busy(holder)
                });
            }
        }
        provider
    }
}
