//! Adds the peers' comings and goings to a stream of requests.
//!
//! Two things happen at random. A peer is replaced by a newcomer with an empty cache (Wu and Li),
//! and a peer goes offline for a while, keeping its cache (PROP).

use super::{BATCH, Clock, Event, What, Workload};
use crate::catalog::Catalog;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

pub struct Churn {
    requests: Box<dyn Workload>,
    waiting: VecDeque<Event>,
    random: Random,
    peers: Vec<Peer>,
    count: usize,
    end: Time,
    /// In rounds an offline peer misses its turn; otherwise asking brings it online.
    wakes: bool,
    online_share: f64,
    /// Mean seconds.
    session: f64,
    /// When each peer next goes off- or online. An entry that is not its peer's `flips` is stale.
    flips: BinaryHeap<Reverse<(Time, PeerId)>>,
    /// Mean seconds between two replacements, of any peers.
    replacement_gap: f64,
    next_replacement: Time,
}

struct Peer {
    is_online: bool,
    flips: Time,
    watches_until: Time,
}

impl Churn {
    pub fn new(scenario: &Scenario, clock: Clock, requests: Box<dyn Workload>) -> Self {
        let count = scenario.count(Key::PeersCount);
        let replacements = scenario.number(Key::PeersChurn) * f64::from(count);
        let mut churn = Self {
            requests,
            waiting: VecDeque::new(),
            random: Random::new(scenario.seed(), Stream::Churn),
            peers: Vec::new(),
            count: count as usize,
            end: clock.duration,
            wakes: !scenario.is_in_rounds(),
            online_share: if count == 0 {
                1.0
            } else {
                scenario.number(Key::PeersOnline)
            },
            session: scenario.number(Key::PeersSession) * 60.0,
            flips: BinaryHeap::new(),
            replacement_gap: clock.round.seconds() / replacements,
            next_replacement: Time::NEVER,
        };
        if replacements > 0.0 {
            churn.next_replacement = churn.after(Time::ZERO, churn.replacement_gap);
        }
        churn
    }

    fn after(&mut self, now: Time, mean: f64) -> Time {
        now + Time::from_seconds(self.random.exponential(mean))
    }

    fn schedule(&mut self, peer: PeerId, time: Time) {
        self.peers[peer.index()].flips = time;
        self.flips.push(Reverse((time, peer)));
    }

    fn set_online(&mut self, peer: PeerId, is_online: bool, time: Time, events: &mut Vec<Event>) {
        let state = &mut self.peers[peer.index()];
        if state.is_online != is_online {
            state.is_online = is_online;
            let what = if is_online {
                What::Join
            } else {
                What::Leave { keeps_cache: true }
            };
            events.push(Event { time, peer, what });
        }
        if self.online_share < 1.0 {
            let scale = if is_online {
                1.0
            } else {
                1.0 / self.online_share - 1.0
            };
            let flips = self.after(time, self.session * scale);
            self.schedule(peer, flips);
        }
    }

    fn introduce(&mut self, events: &mut Vec<Event>) {
        let peer = PeerId(self.peers.len() as u32);
        self.peers.push(Peer {
            is_online: false,
            flips: Time::NEVER,
            watches_until: Time::ZERO,
        });
        let is_online = self.random.chance(self.online_share);
        self.set_online(peer, is_online, Time::ZERO, events);
    }

    fn flip(&mut self, events: &mut Vec<Event>) {
        let Some(Reverse((time, peer))) = self.flips.pop() else {
            return;
        };
        let Peer {
            is_online,
            flips,
            watches_until,
        } = self.peers[peer.index()];
        if flips != time {
            return;
        }
        // In rounds a peer is nearly always watching, and would never leave if that held it.
        if is_online && self.wakes && watches_until > time {
            self.schedule(peer, watches_until);
        } else {
            self.set_online(peer, !is_online, time, events);
        }
    }

    fn replace(&mut self, events: &mut Vec<Event>) {
        let time = self.next_replacement;
        let peer = PeerId(self.random.below(self.count) as u32);
        events.push(Event {
            time,
            peer,
            what: What::Leave { keeps_cache: false },
        });
        if self.peers[peer.index()].is_online {
            events.push(Event {
                time,
                peer,
                what: What::Join,
            });
        }
        self.next_replacement = self.after(time, self.replacement_gap).max(time + Time(1));
    }

    fn pass_on(&mut self, catalog: &Catalog, event: Event, events: &mut Vec<Event>) {
        if !self.peers[event.peer.index()].is_online {
            if !self.wakes {
                return;
            }
            self.set_online(event.peer, true, event.time, events);
        }
        if let What::Request(request) = event.what {
            // The margin covers the rounding of each segment's duration.
            let ends = event.time + catalog.duration(request.watched) + Time::from_seconds(1.0);
            let until = &mut self.peers[event.peer.index()].watches_until;
            *until = ends.max(*until);
        }
        events.push(event);
    }
}

impl Workload for Churn {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        while self.peers.len() < self.count {
            self.introduce(events);
            if events.len() >= BATCH {
                return;
            }
        }
        if self.online_share == 1.0 && self.replacement_gap.is_infinite() {
            return self.requests.fill(catalog, events);
        }
        while events.len() < BATCH {
            if self.waiting.is_empty() {
                let mut batch = Vec::from(std::mem::take(&mut self.waiting));
                self.requests.fill(catalog, &mut batch);
                self.waiting = batch.into();
            }
            let request = self.waiting.front().map_or(Time::NEVER, |event| event.time);
            let flip = self.flips.peek().map_or(Time::NEVER, |flip| flip.0.0);
            let first = request.min(flip).min(self.next_replacement);
            if first >= self.end {
                return;
            } else if first == flip {
                self.flip(events);
            } else if first == self.next_replacement {
                self.replace(events);
            } else if let Some(event) = self.waiting.pop_front() {
                self.pass_on(catalog, event, events);
            }
        }
    }
}
