//! What happens by the clock: the warm-up's end, periodic work, measurements and users' actions.

use super::journal::Happening;
use super::refill::Period;
use super::run::Run;
use super::shape::Any;
use crate::policy::view::Counters;
use crate::scenario::actions::Deed;
use crate::scenario::{Key, Scenario, System};
use crate::units::{PeerId, Time, VideoId};
use crate::workload::{Clock, Request};

/// Points on the curve of the origin's share, unless the run has fewer rounds.
const STRETCHES: u32 = 60;
/// As in the PopCap paper.
const SNAPSHOTS: u32 = 50;

pub enum Chore {
    EndWarmup,
    EndStretch,
    Snapshot,
    /// Counted from 1.
    EndPeriod(u64),
    SlideWindow,
    Do(Deed),
    End,
}

pub struct Timetable {
    pub warmup: Time,
    pub has_actions: bool,
    period: Option<Time>,
    /// The origin's bytes up to the start of this period.
    origin_before: f64,
    window: Option<Window>,
}

/// Counters forget in steps of half a window, so they cover between a half and a whole one.
struct Window {
    step: Time,
    /// The counters as they stood after the last step.
    older: Vec<Counters>,
}

impl Timetable {
    pub fn new(scenario: &Scenario, clock: Clock, system: System) -> Self {
        let is_periodic = system.peer.periodic || system.proxy.periodic;
        let window = || Window {
            step: clock
                .span(scenario, Key::CountersWindow)
                .scaled(0.5)
                .max(Time(1)),
            older: Vec::new(),
        };
        Self {
            warmup: clock.duration.scaled(scenario.number(Key::RunWarmup)),
            has_actions: !scenario.choice(Key::Actions).is_empty(),
            period: is_periodic.then(|| clock.span(scenario, Key::UpdatePeriod)),
            origin_before: 0.0,
            window: scenario
                .number(Key::CountersWindow)
                .is_finite()
                .then(window),
        }
    }
}

impl Run {
    /// Chores due at one instant are done in the order they were planned.
    pub fn plan_chores(&mut self, scenario: &Scenario) {
        let (warmup, duration) = (self.timetable.warmup, self.clock.duration);
        let chores = &mut self.chores;
        chores.push(warmup, Chore::EndWarmup);
        // In rounds, a stretch is a whole number of them: slots have all their requests at once.
        let stretch = if scenario.is_in_rounds() {
            self.clock.round.0 * i64::from(scenario.count(Key::RunRounds).div_ceil(STRETCHES))
        } else {
            duration.0 / i64::from(STRETCHES) + 1
        };
        (1..=duration.0 / stretch)
            .for_each(|count| chores.push(Time(count * stretch), Chore::EndStretch));
        for count in (0..SNAPSHOTS).rev() {
            let before_end = (duration - warmup).scaled(f64::from(count) / f64::from(SNAPSHOTS));
            chores.push(duration - before_end, Chore::Snapshot);
        }
        chores.push(duration, Chore::End);

        if let Some(period) = self.timetable.period {
            chores.push(period, Chore::EndPeriod(1));
        }
        if let Some(window) = &self.timetable.window {
            chores.push(window.step, Chore::SlideWindow);
        }
        let outage = duration.scaled(scenario.number(Key::ProxyOutage));
        if outage > Time::ZERO {
            let start = duration.scaled(scenario.number(Key::ProxyOutageStart));
            chores.push(start, Chore::Do(Deed::ProxyDown));
            chores.push(start + outage, Chore::Do(Deed::ProxyUp));
        }
        for action in scenario.actions() {
            chores.push(action.time + Time(1), Chore::Do(action.deed));
        }
    }

    #[inline(never)]
    pub fn perform(&mut self, chore: Chore) {
        let now = self.facts.now;
        match chore {
            Chore::EndWarmup => {
                self.tally.end_warmup(now);
                if let Some(lookups) = self
                    .peers
                    .as_mut()
                    .and_then(|peers| peers.discovery.lookups.as_mut())
                {
                    lookups.is_counting = true;
                }
            }
            Chore::EndStretch => self.tally.end_stretch(now),
            Chore::Snapshot => self.tally.snapshot(&self.facts, self.peers.as_ref()),
            Chore::EndPeriod(number) => self.end_period(number),
            Chore::SlideWindow => self.slide_window(),
            Chore::Do(deed) => self.act(deed),
            Chore::End => self.is_done = true,
        }
    }

    fn end_period(&mut self, number: u64) {
        let (Some(length), now) = (self.timetable.period, self.facts.now) else {
            return;
        };
        self.chores.push(now + length, Chore::EndPeriod(number + 1));
        let origin = self.tally.mark().origin;
        let origin_bytes = origin - std::mem::replace(&mut self.timetable.origin_before, origin);
        if let Some(proxy) = &mut self.proxy {
            let period = Period {
                number,
                left: ((self.clock.duration - now).0 / length.0) as u64,
                length,
                origin_bytes,
            };
            if let Some(fetched) = proxy.update(&mut self.facts, &period, &mut self.recorder) {
                self.tally.refill(now, fetched);
            }
        }
        if let Some(peers) = &mut self.peers {
            let view = peers.copies.listing.view(&self.facts, peers.grant);
            if let Some(note) = peers.policy.refresh(&view, &peers.copies, number) {
                peers.rescore();
                self.recorder.note(now, || Happening::Note(note.into()));
            }
        }
    }

    fn slide_window(&mut self) {
        let Some(window) = &mut self.timetable.window else {
            return;
        };
        self.chores
            .push(self.facts.now + window.step, Chore::SlideWindow);
        for (counters, older) in self.facts.counters.iter_mut().zip(&window.older) {
            counters.requests -= older.requests;
            counters.origin_uploads -= older.origin_uploads;
            counters.proxy_uploads -= older.proxy_uploads;
            // Sums of fractions need not cancel exactly.
            counters.watched = (counters.watched - older.watched).clamp(0.0, counters.requests);
            counters.proxy_watched =
                (counters.proxy_watched - older.proxy_watched).clamp(0.0, counters.proxy_uploads);
        }
        window.older.clone_from(&self.facts.counters);
        self.facts.counted_since = self.facts.now - window.step;
    }

    fn act(&mut self, deed: Deed) {
        match deed {
            Deed::Offline(peer) => {
                self.set_presence(peer, |presence| presence.is_held_off = true, true)
            }
            Deed::Online(peer) => {
                self.set_presence(peer, |presence| presence.is_held_off = false, true)
            }
            Deed::Request(peer, video) => {
                let size = self.facts.catalog.size(video);
                self.start::<Any>(
                    peer,
                    &Request {
                        video,
                        size,
                        watched: size,
                    },
                    true,
                );
            }
            Deed::Crowd(video) => self.gather_crowd(video),
            Deed::ProxyDown | Deed::ProxyUp => {
                let is_up = deed == Deed::ProxyUp;
                if let Some(proxy) = self.proxy.as_mut().filter(|proxy| proxy.is_up != is_up) {
                    proxy.is_up = is_up;
                    self.recorder.note(self.facts.now, || {
                        if is_up {
                            Happening::ProxyUp
                        } else {
                            Happening::ProxyDown
                        }
                    });
                }
            }
        }
    }

    fn gather_crowd(&mut self, video: VideoId) {
        let peers = (0..self.presence.len() as u32).map(PeerId);
        let crowd: Vec<_> = peers
            .filter(|peer| self.presence[peer.index()].is_online())
            .collect();
        for (turn, &peer) in crowd.iter().enumerate() {
            let delay = self
                .clock
                .round
                .scaled(0.25 * turn as f64 / crowd.len() as f64);
            self.chores.push(
                self.facts.now + delay,
                Chore::Do(Deed::Request(peer, video)),
            );
        }
    }
}
