//! Merges the workload, the plays under way and the timers into one order of time.

use super::agenda::Agenda;
use super::batch::{Batch, Query, Tick, What};
use super::plays::Plays;
use super::presence::{Change, Presence};
use super::terms::Terms;
use super::timers::{Timer, timers};
use super::viewings::Viewings;
use crate::catalog::Catalog;
use crate::scenario::Key;
use crate::scenario::actions::ActionKind;
use crate::units::{PeerId, SegmentId, Time};
use crate::workload::{self, Clock, Domains, EventQueue, Request};
use std::sync::Arc;

/// About how many fetches and events a batch has: few enough to stay in the processor's cache
/// from one stage to the next.
pub const BATCH: usize = 256;

pub struct Scheduler {
    workload: EventQueue,
    viewers: Viewers,
    /// When the next slot may be announced; never, unless holders pick among its requests.
    announces_from: Time,
    /// How many of the present slot's events have been announced, until all have.
    announced: usize,
}

/// What follows from the workload's events and from the clock.
struct Viewers {
    plays: Plays,
    timers: Agenda<Timer>,
    domains: Domains,
    round: Time,
}

impl Scheduler {
    pub fn new(terms: &Terms, catalog: &Arc<Catalog>) -> Self {
        let (scenario, data, needs) = (&terms.scenario, &terms.data, terms.needs);
        let clock = Clock::of(scenario, data);
        let linger = Time::from_seconds(scenario.number(Key::WorkloadLinger) * 60.0);
        Self {
            workload: EventQueue::new(workload::build(scenario, data, catalog), catalog),
            viewers: Viewers {
                plays: Plays::new(
                    Arc::clone(catalog),
                    Presence::new(scenario.machines() as usize),
                    needs.viewings.then(|| Viewings::new(linger)),
                    needs,
                ),
                timers: timers(scenario, clock, needs.period),
                domains: Domains::of(scenario, data),
                round: clock.round,
            },
            announced: 0,
            announces_from: if needs.announcements {
                Time::ZERO
            } else {
                Time::NEVER
            },
        }
    }

    /// Makes the next batch. At one instant, plays go first, then timers, then the workload. So a
    /// slot's segments are cached before the next plan is made and the next slot's requests come.
    pub fn fill(&mut self, batch: &mut Batch) {
        batch.fetches.clear();
        batch.events.clear();
        while batch.len() < BATCH {
            let viewers = &mut self.viewers;
            let (play_ends, timer_is_due) = (viewers.plays.next_due(), viewers.timers.next());
            match self.workload.upcoming().first() {
                Some(event) if event.time < play_ends.min(timer_is_due) => self.take_events(batch),
                _ if play_ends <= timer_is_due => viewers.plays.resume(batch),
                _ => {
                    viewers.go_off(batch);
                    if batch.ends_run() {
                        return;
                    }
                }
            }
        }
    }

    /// Takes the workload's next event, and as many more as can set nothing else going.
    fn take_events(&mut self, batch: &mut Batch) {
        let (viewers, upcoming) = (&mut self.viewers, self.workload.upcoming());
        let until = viewers.timers.next().min(self.announces_from);
        let fitting = &upcoming[..upcoming.len().min(BATCH - batch.len())];
        let taken = viewers.plays.start_many(fitting, until, batch);
        if taken == 0 {
            let workload::Event { time, peer, what } = upcoming[0];
            match what {
                workload::What::Request(_) if time >= self.announces_from => {
                    return self.announce_slot(time, batch);
                }
                workload::What::Request(request) => {
                    viewers.request(time, peer, &request, false, batch)
                }
                workload::What::Join => viewers.change(time, peer, Change::Join, batch),
                workload::What::Leave { keeps_cache } => {
                    viewers.change(time, peer, Change::Leave { keeps_cache }, batch);
                }
            }
        }
        self.workload.advance(taken.max(1), &viewers.plays.catalog);
    }

    /// Announces as many of a slot's requests as the batch has room for.
    fn announce_slot(&mut self, now: Time, batch: &mut Batch) {
        if self.announced == 0 {
            batch.add(now, What::OpenSlot);
        }
        let catalog = &self.viewers.plays.catalog;
        let left = &self.workload.simultaneous(catalog)[self.announced..];
        let count = left.len().min(BATCH + 1 - batch.len());
        self.announced += count;
        if count == left.len() {
            (self.announced, self.announces_from) = (0, now + Time(1));
        }
        for event in &left[..count] {
            if let Some(request) = event.request() {
                let query = Query {
                    viewer: event.peer,
                    domain: request.domain,
                    video: request.video,
                    segment: SegmentId(catalog.segments(request.video).start),
                };
                batch.add(now, What::Announce(query));
            }
        }
    }
}

impl Viewers {
    /// A viewer asks for a video. One that is offline misses its turn.
    fn request(
        &mut self,
        now: Time,
        viewer: PeerId,
        request: &Request,
        by_action: bool,
        batch: &mut Batch,
    ) {
        let plays = &mut self.plays;
        if !plays.presence.is_online(viewer) {
            return;
        }
        if let Some(viewings) = &mut plays.viewings {
            let ends = now + plays.catalog.duration(request.watched);
            let until = viewings.begin(viewer, request.video, ends);
            (self.timers).push(until, Timer::StopSharing(viewer, request.video));
        }
        plays.start(now, viewer, request, by_action, batch);
    }

    fn change(&mut self, now: Time, peer: PeerId, change: Change, batch: &mut Batch) {
        if let Some(what) = self.plays.presence.apply(peer, change) {
            batch.add(now, what);
        }
    }

    #[cold]
    fn go_off(&mut self, batch: &mut Batch) {
        let now = self.timers.next();
        let timer = self.timers.pop().expect("the run's end is a timer");
        match timer {
            Timer::Tick(tick) => {
                batch.add(now, What::Tick(tick));
                match tick {
                    Tick::EndPeriod { number, length } => {
                        let number = number + 1;
                        let next = Tick::EndPeriod { number, length };
                        self.timers.push(now + length, Timer::Tick(next));
                    }
                    Tick::SlideWindow { step } => self.timers.push(now + step, timer),
                    _ => {}
                }
            }
            Timer::StopSharing(peer, video) => {
                let viewings = self.plays.viewings.as_mut();
                if viewings.is_some_and(|viewings| viewings.end(peer, video, now)) {
                    batch.add(now, What::StopSharing(peer, video));
                }
            }
            Timer::Action(kind) => self.act(now, kind, batch),
        }
    }

    fn act(&mut self, now: Time, kind: ActionKind, batch: &mut Batch) {
        match kind {
            ActionKind::Offline(peer) => self.change(now, peer, Change::Hold, batch),
            ActionKind::Online(peer) => self.change(now, peer, Change::Release, batch),
            ActionKind::Request(peer, video) => {
                let whole = Request::whole(video, self.plays.catalog.size(video));
                let domain = self.domains.of_peer(peer);
                self.request(now, peer, &Request { domain, ..whole }, true, batch);
            }
            // Every online peer asks for the video, one after another, within a quarter of a round.
            ActionKind::Crowd(video) => {
                let crowd = self.plays.presence.online();
                for (turn, &peer) in crowd.iter().enumerate() {
                    let delay = self.round.scaled(0.25 * turn as f64 / crowd.len() as f64);
                    let request = Timer::Action(ActionKind::Request(peer, video));
                    self.timers.push(now + delay, request);
                }
            }
            ActionKind::ProxyDown | ActionKind::ProxyUp => {
                let is_up = kind == ActionKind::ProxyUp;
                batch.add(now, What::Tick(Tick::SetProxies { is_up }));
            }
        }
    }
}
