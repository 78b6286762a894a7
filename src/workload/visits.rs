//! Collaborative caching's users: each plays a few videos with pauses between them, then leaves
//! and is replaced, so that the number online stays the same.

use super::picker::VideoPicker;
use super::recommend::Tastes;
use super::{BATCH, Event, Viewing, What, Workload};
use crate::catalog::Catalog;
use crate::data::Data;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time, VideoId};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Draws for a video not yet seen in the visit before the most popular unseen one is taken.
const DRAWS: u32 = 1000;

pub struct Visits {
    random: Random,
    videos: VideoPicker,
    viewing: Viewing,
    tastes: Option<Tastes>,
    /// One for each online user.
    seats: Vec<Seat>,
    /// When each seat's user next plays or leaves.
    due: BinaryHeap<Reverse<(Time, u32)>>,
    offline: Vec<u32>,
    /// Users who have finished but still upload, with the time they leave.
    lingering: VecDeque<(Time, PeerId)>,
    linger: Time,
    keeps_cache: bool,
    /// Infinite when drawn.
    plays: f64,
    shape: f64,
    most_plays: f64,
    pause: (f64, f64),
}

#[derive(Clone, Default)]
struct Seat {
    user: Option<PeerId>,
    plays_left: u32,
    seen: Vec<VideoId>,
}

impl Visits {
    pub fn new(scenario: &Scenario, data: &Data, catalog: &Catalog) -> Self {
        let mut random = Random::new(scenario.seed(), Stream::Arrivals);
        let online = scenario.count(Key::PeersCount);
        // The first users arrive over one video's length, or all would play in step.
        let length = catalog.duration(crate::units::Bytes(catalog.scale.mean_video as u64));
        let due = (0..online)
            .map(|seat| Reverse((length.scaled(random.unit()), seat)))
            .collect();
        let has_tastes = scenario.applies(Key::WorkloadFollow);
        Self {
            random,
            videos: VideoPicker::new(scenario),
            viewing: Viewing::new(scenario),
            tastes: has_tastes.then(|| Tastes::new(scenario, data, catalog)),
            seats: vec![Seat::default(); online as usize],
            due,
            offline: (0..scenario.machines()).collect(),
            lingering: VecDeque::new(),
            linger: Time::from_seconds(scenario.number(Key::WorkloadLinger) * 60.0),
            keeps_cache: scenario.switch(Key::PeersPersistent),
            plays: scenario.number(Key::WorkloadPlays),
            shape: scenario.number(Key::WorkloadPlaysShape),
            most_plays: scenario.number(Key::WorkloadPlaysMost),
            pause: (
                scenario.number(Key::WorkloadPauseShortest),
                scenario.number(Key::WorkloadPauseLongest),
            ),
        }
    }

    fn dismiss_first(&mut self, now: Time, events: &mut Vec<Event>) {
        if let Some((leaves, peer)) = self.lingering.pop_front() {
            let what = What::Leave {
                keeps_cache: self.keeps_cache,
            };
            events.push(Event {
                time: leaves.min(now),
                peer,
                what,
            });
            self.offline.push(peer.0);
        }
    }

    fn dismiss_due(&mut self, now: Time, events: &mut Vec<Event>) {
        while self.lingering.front().is_some_and(|first| first.0 <= now) {
            self.dismiss_first(now, events);
        }
    }

    fn replace_user(&mut self, seat: usize, time: Time, events: &mut Vec<Event>) {
        self.lingering.extend(
            self.seats[seat]
                .user
                .map(|leaver| (time + self.linger, leaver)),
        );
        if self.offline.is_empty() {
            self.dismiss_first(time, events);
        }
        let peer = PeerId(
            self.offline
                .swap_remove(self.random.below(self.offline.len())),
        );
        self.dismiss_due(time, events);
        events.push(Event {
            time,
            peer,
            what: What::Join,
        });

        let plays = if self.plays.is_finite() {
            self.plays
        } else {
            let habit = self.tastes.as_ref().and_then(|tastes| tastes.plays(peer));
            let pareto = || libm::exp(self.random.exponential(1.0) / self.shape);
            habit.unwrap_or_else(pareto).clamp(1.0, self.most_plays)
        };
        let seat = &mut self.seats[seat];
        seat.user = Some(peer);
        seat.plays_left = plays as u32;
        seat.seen.clear();
    }

    /// A video that the seat's user has not seen in this visit, if there is one.
    fn choose(&mut self, catalog: &Catalog, seat: usize, now: Time) -> Option<VideoId> {
        let Seat { user, seen, .. } = &self.seats[seat];
        for _ in 0..DRAWS {
            let video = match &mut self.tastes {
                Some(tastes) => tastes.draw((*user)?, seen.last().copied()),
                None => self.videos.draw(catalog, now),
            };
            if !seen.contains(&video) {
                return Some(video);
            }
        }
        let mut by_rank = (0..catalog.videos()).map(VideoId);
        by_rank.find(|&video| catalog.release(video) <= now && !seen.contains(&video))
    }
}

impl Workload for Visits {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        while events.len() < BATCH {
            let Some(Reverse((time, number))) = self.due.pop() else {
                return;
            };
            let index = number as usize;
            self.dismiss_due(time, events);
            if self.seats[index].plays_left == 0 {
                self.replace_user(index, time, events);
            }
            let video = self.choose(catalog, index, time);
            let seat = &mut self.seats[index];
            let mut next = time;
            if let (Some(video), Some(peer)) = (video, seat.user) {
                let request = self.viewing.request(catalog, video);
                events.push(Event {
                    time,
                    peer,
                    what: What::Request(request),
                });
                seat.seen.push(video);
                seat.plays_left -= 1;
                if seat.seen.len() == catalog.videos() as usize {
                    seat.plays_left = 0;
                }
                let pause = self.pause.0 + self.random.unit() * (self.pause.1 - self.pause.0);
                next +=
                    (catalog.duration(request.watched) + Time::from_seconds(pause)).max(Time(1));
            } else {
                seat.plays_left = 0;
            }
            self.due.push(Reverse((next, number)));
        }
    }
}
