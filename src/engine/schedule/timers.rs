//! What happens by the clock: the warm-up's end, periodic work, measurements and users' actions.

use super::agenda::Agenda;
use super::batch::Tick;
use crate::scenario::actions::ActionKind;
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time, VideoId};
use crate::workload::Clock;

/// How often the copies are counted after the warm-up. The PopCap paper takes as many snapshots.
/// They begin after `run.warmup` even if full caches end the warm-up sooner.
const SNAPSHOTS: u32 = 50;
/// How often in the longest warm-up the caches are checked for being full, if that is to end it.
const FULLNESS_CHECKS: u32 = 50;

#[derive(Clone, Copy)]
pub enum Timer {
    Tick(Tick),
    /// A peer that shares only what it watches may be done with a video.
    StopSharing(PeerId, VideoId),
    Action(ActionKind),
}

/// The timers that a run starts with. Those due at one instant go off in the order they are set in.
pub fn timers(scenario: &Scenario, clock: Clock, period: Option<f64>) -> Agenda<Timer> {
    let (warmup, duration) = (clock.warmup(scenario), clock.duration);
    let mut timers = Agenda::new();
    let mut tick = |time, tick| timers.push(time, Timer::Tick(tick));
    tick(warmup, Tick::EndWarmup);
    if scenario.choice(Key::RunWarmupEnd) == "full" {
        for count in 1..FULLNESS_CHECKS {
            let share = f64::from(count) / f64::from(FULLNESS_CHECKS);
            tick(warmup.scaled(share), Tick::CheckFull);
        }
    }
    let interval = clock.interval(scenario).0;
    for count in 1..=duration.0 / interval {
        tick(Time(count * interval), Tick::EndInterval);
    }
    for count in (0..SNAPSHOTS).rev() {
        let before_end = (duration - warmup).scaled(f64::from(count) / f64::from(SNAPSHOTS));
        tick(duration - before_end, Tick::Snapshot);
    }
    // The first moment waits a microsecond, for the peers that are there from the start.
    for moment in clock.moments(scenario) {
        tick(moment.max(Time(1)), Tick::Census(moment));
    }
    tick(duration, Tick::EndRun);

    if let Some(rounds) = period {
        let length = clock.span(rounds);
        tick(length, Tick::EndPeriod { number: 1, length });
    }
    let window = scenario.number(Key::CountersWindow);
    if window.is_finite() {
        let step = clock.span(window).scaled(0.5).max(Time(1));
        tick(step, Tick::SlideWindow { step });
    }
    let outage = duration.scaled(scenario.number(Key::ProxyOutage));
    if outage > Time::ZERO {
        let start = duration.scaled(scenario.number(Key::ProxyOutageStart));
        tick(start, Tick::SetProxies { is_up: false });
        tick(start + outage, Tick::SetProxies { is_up: true });
    }
    // An action comes a microsecond after its moment, and so after all else at that moment.
    for action in scenario.actions() {
        timers.push(action.time + Time(1), Timer::Action(action.kind));
    }
    timers
}
