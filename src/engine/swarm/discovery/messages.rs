//! Counts the messages of PROP's five operations (section 3.2) as they travel through a CAN.
//!
//! The index itself is always exact, so a CAN changes what a run costs and not who serves.

use super::can::{Can, Message};
use crate::engine::measures::Measures;
use crate::engine::swarm::holders::HolderIndex;
use crate::random::{Random, scatter};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, SegmentId, ratio};

/// The operations that are routed. The fifth, notify, is not.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)] // So that a message has no padding to copy.
pub enum Operation {
    Publish,
    Unpublish,
    Request,
    Update,
}

/// Messages are carried once this many are waiting, or when the network is about to change.
const MOST_IN_FLIGHT: usize = 256;

pub struct Messages {
    can: Can,
    random: Random,
    /// Nothing is routed during the warm-up, since nothing is counted.
    is_counting: bool,
    /// Messages that have been sent but not yet carried to their destinations.
    in_flight: Vec<Message<Operation>>,
    traffic: Traffic,
    routes: u64,
    /// The answers to lookups, and the notify messages. Both go straight to a known address.
    replies: u64,
    notifications: u64,
    message_bytes: f64,
    /// Whether the routing overhead counts every hop, and not just every operation.
    counts_hops: bool,
    tolerance: f32,
    /// By segment; empty if the peers' policy needs no news.
    news: Vec<News>,
}

#[derive(Clone)]
struct Traffic {
    /// By peer, the messages that reached it, to forward or to answer.
    received: Vec<u64>,
    /// By operation.
    hops: [u64; 4],
}

impl Traffic {
    fn carry(&mut self, can: &Can, messages: &mut Vec<Message<Operation>>) {
        can.deliver(messages, |peer, operation| {
            self.received[peer.index()] += 1;
            self.hops[operation as usize] += 1;
        });
    }
}

/// What a segment's index has seen, and what it last told the holders.
#[derive(Clone, Copy, Default)]
struct News {
    requests: u32,
    told_requests: u32,
    told_copies: u32,
}

impl Messages {
    /// `notified_segments` is zero if holders need no notify messages.
    pub fn new(
        scenario: &Scenario,
        peers: usize,
        notified_segments: usize,
        random: Random,
    ) -> Self {
        Self {
            can: Can::new(
                scenario.count(Key::CanDimensions) as usize,
                peers,
                scenario.count(Key::PeersCount),
            ),
            random,
            is_counting: false,
            in_flight: Vec::new(),
            traffic: Traffic {
                received: vec![0; peers],
                hops: [0; 4],
            },
            routes: 0,
            replies: 0,
            notifications: 0,
            message_bytes: scenario.number(Key::CanMessage),
            counts_hops: scenario.choice(Key::CanOverhead) == "hops",
            tolerance: scenario.number(Key::CanTolerance) as f32,
            news: vec![News::default(); notified_segments],
        }
    }

    pub fn end_warmup(&mut self) {
        self.is_counting = true;
    }

    pub fn join(&mut self, peer: PeerId) {
        self.traffic.carry(&self.can, &mut self.in_flight);
        self.can.join(peer, self.random.bits());
    }

    pub fn leave(&mut self, peer: PeerId) {
        self.traffic.carry(&self.can, &mut self.in_flight);
        self.can.leave(peer);
    }

    /// Routes a message from a peer to the segment's index, which may then notify the holders.
    #[inline(never)]
    pub fn send(
        &mut self,
        operation: Operation,
        from: PeerId,
        segment: SegmentId,
        index: &HolderIndex,
    ) {
        if self.is_counting && self.can.contains(from) {
            self.routes += 1;
            if let Some(message) = self.can.address(from, scatter(segment.0.into()), operation) {
                self.in_flight.push(message);
                if operation == Operation::Request {
                    self.replies += 1;
                    self.traffic.received[from.index()] += 1;
                }
            }
            if self.in_flight.len() == MOST_IN_FLIGHT {
                self.traffic.carry(&self.can, &mut self.in_flight);
            }
        }
        self.notify(operation, segment, index);
    }

    /// The index has the holders' addresses, so each notify is one message.
    fn notify(&mut self, cause: Operation, segment: SegmentId, index: &HolderIndex) {
        let Some(news) = self.news.get_mut(segment.index()) else {
            return;
        };
        news.requests = news
            .requests
            .saturating_add(matches!(cause, Operation::Update).into());
        let copies = index.copies()[segment.index()];
        let has_moved =
            |now: u32, told: u32| now.abs_diff(told) as f32 > self.tolerance * told as f32;
        if has_moved(news.requests, news.told_requests) || has_moved(copies, news.told_copies) {
            (news.told_requests, news.told_copies) = (news.requests, copies);
            if self.is_counting {
                self.notifications += u64::from(copies);
                index
                    .holders(segment)
                    .iter()
                    .for_each(|holder| self.traffic.received[holder.peer.index()] += 1);
            }
        }
    }

    /// Adds the CAN's metrics, given what was measured in all.
    pub fn report(
        &self,
        measures: &mut Measures,
        requests: f64,
        bytes: f64,
        seconds: f64,
        peers: f64,
    ) {
        let mut carried = self.traffic.clone();
        carried.carry(&self.can, &mut self.in_flight.clone());
        let [publish, unpublish, request, update] = carried.hops;
        let messages = [
            ("publish_messages", publish),
            ("unpublish_messages", unpublish),
            ("request_messages", request + self.replies),
            ("update_messages", update),
            ("notify_messages", self.notifications),
        ];
        let traffic =
            messages.iter().map(|(_, count)| count).sum::<u64>() as f64 * self.message_bytes;
        let busiest = carried
            .received
            .iter()
            .max()
            .map_or(0.0, |&most| most as f64);
        let hops: u64 = carried.hops.iter().sum();
        let overhead = if self.counts_hops {
            traffic
        } else {
            (self.routes + self.notifications) as f64 * self.message_bytes
        };
        measures.set("routing_overhead", ratio(overhead, bytes));
        measures.set("lookup_mean", ratio(8.0 * traffic, seconds * peers));
        measures.set(
            "lookup_busiest",
            ratio(8.0 * busiest * self.message_bytes, seconds),
        );
        measures.set("mean_hops", ratio(hops as f64, self.routes as f64));
        for (name, count) in messages {
            measures.set(name, ratio(count as f64, requests));
        }
    }
}
