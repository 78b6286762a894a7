//! What the place's buttons do.

use super::model::{Moment, SPEEDS};
use super::{Arrival, MAIN_KEYS, Session, shown_systems};
use crate::lesson::draft::{Capture, Picture};
use crate::scenario::actions::{self, ActionKind};
use crate::scenario::{Key, Scenario, System};
use crate::study::significant;
use crate::ui::action::{NetworkAction, Trigger};
use crate::ui::{App, dom, systems};
use crate::units::{PeerId, Time, VideoId};
use crate::workload::Clock;

impl Session {
    pub(super) fn perform(&mut self, app: &mut App, action: NetworkAction, trigger: &Trigger) {
        use NetworkAction as A;
        let value = trigger.value.as_str();
        let number = value.parse::<u32>().unwrap_or(0);
        let video = VideoId(number);
        let board = trigger.attribute("data-row");
        let board = board.and_then(|board| board.parse().ok()).unwrap_or(0);
        // Every action closes the peer's menu.
        let menu = self.menu.take().map(|(_, peer)| peer);
        match (action, menu) {
            (A::TogglePlay, _) if self.player.is_playing => self.pause(),
            (A::TogglePlay, _) => self.player.play(self.last_step()),
            (A::StepBack, _) => self.step(false),
            (A::StepForward, _) => self.step(true),
            (A::Seek, _) => self.seek(number as usize),
            (A::SetSpeed, _) => self.player.speed = *SPEEDS.get(number as usize).unwrap_or(&1.0),

            (A::ToggleFollow, _) if self.followed == Some(video) => app.set_view("video", ""),
            (A::ToggleFollow, _) => app.set_view("video", &(number + 1).to_string()),
            (A::JumpEarlier, _) => self.jump(app, false),
            (A::JumpLater, _) => self.jump(app, true),

            (A::TogglePeerMenu, _) if menu != Some(PeerId(number)) => {
                self.pause();
                self.menu = Some((board, PeerId(number)));
            }
            (A::TakePeerOffline, Some(peer)) => self.intervene(app, ActionKind::Offline(peer)),
            (A::BringPeerOnline, Some(peer)) => self.intervene(app, ActionKind::Online(peer)),
            (A::RequestVideo, Some(peer)) => self.intervene(app, ActionKind::Request(peer, video)),
            // The menu is closed by now, which is all that these ask for.
            (A::TogglePeerMenu | A::ClosePeerMenu, _) => {}
            // A closed menu stays on the page until the next frame, and may get a second click.
            (A::TakePeerOffline | A::BringPeerOnline | A::RequestVideo, None) => {}

            (A::FailProxy, _) => self.intervene(app, ActionKind::ProxyDown),
            (A::RestoreProxy, _) => self.intervene(app, ActionKind::ProxyUp),
            (A::FlashCrowd, _) => self.intervene(app, ActionKind::Crowd(video)),
            (A::Undo, _) => undo(app, number as usize),

            (A::SetPeerPolicy, _) => systems::set_peer_policy(app, trigger),
            (A::SetProxyPolicy, _) => systems::set_proxy_policy(app, trigger),
            (A::SetComparing, _) => {
                let rival = rival(app.scenario().systems()[0]);
                systems::edit(app, trigger, |names, _| match value {
                    "true" => names.push(rival),
                    _ => names.truncate(1),
                });
            }
            (A::SetParameter, _) => {
                app.set(&trigger.attribute("data-key").unwrap_or_default(), value)
            }
            (A::NewSeed, _) => app.set("seed", &app.scenario().seed().wrapping_add(1).to_string()),
            (A::Reset, _) => self.start_over(app, classroom()),
            (A::OpenClassroom, _) => {
                self.start_over(app, classroom_with_systems_of(app.scenario()))
            }
            (A::OpenInLab, _) => app.open(&app.scenario().link()),
            (A::AddToLesson, _) => app.add_to_lesson(Ok(self.capture(app))),
        }
    }

    /// A step shows who holds what at this moment, and links to the replay.
    fn capture(&self, app: &App) -> Capture {
        let (scenario, second) = (app.scenario().clone(), self.moment().time.seconds());
        let unit = Clock::of(&scenario, &app.data()).unit(&scenario);
        let moment = (second > 0.0).then(|| significant(second / unit, 4).to_string());
        Capture {
            picture: Picture {
                systems: shown_systems(&scenario),
                ..Picture::of_catalog("Who keeps which video", &scenario, moment)
            },
            sliders: MAIN_KEYS.split(' ').flat_map(Key::named).collect(),
            network: Some(second),
            scenario,
        }
    }

    /// Goes to the next or the previous step that is about the followed video.
    fn jump(&mut self, app: &mut App, forward: bool) {
        let followed = self.replay.as_ref().zip(self.followed);
        match followed
            .and_then(|(replay, video)| replay.step_about(video, self.player.step, forward))
        {
            Some(step) => self.seek(step),
            None if forward => app.notify("Nothing later happens to this video."),
            None => app.notify("Nothing earlier happens to this video."),
        }
    }

    fn start_over(&mut self, app: &mut App, scenario: Scenario) {
        app.start_over(scenario);
        app.set_view("video", "");
        self.seek(0);
    }

    /// Adds an action at the moment shown, then shows what comes of it.
    fn intervene(&mut self, app: &mut App, kind: ActionKind) {
        // While the run with the previous action is still being recorded, the moment in sight is
        // earlier than that action's effect. The new action must come after it.
        let time = self
            .destination
            .map_or(self.moment(), |(moment, _)| moment)
            .time;
        let mut all = app.scenario().actions();
        all.push(actions::Action { time, kind });
        let mut scenario = app.scenario().clone();
        if let Err(error) = scenario.set("actions", &actions::write(&all)) {
            return app.warn(error.to_string());
        }
        app.set_scenario(scenario);
        let plays_on = matches!(kind, ActionKind::Crowd(_)) && !dom::reduced_motion();
        let arrival = if plays_on {
            Arrival::Playing
        } else {
            Arrival::Animated
        };
        self.destination = Some((Moment::end_of(effect_time(time)), arrival));
        if let ActionKind::Crowd(video) = kind {
            app.set_view("video", &(video.0 + 1).to_string());
        }
    }
}

/// When an action takes effect: just after everything else at its own time.
pub fn effect_time(time: Time) -> Time {
    time + Time(1)
}

/// Takes back one of the scenario's actions.
fn undo(app: &mut App, index: usize) {
    let mut all = app.scenario().actions();
    if index < all.len() {
        all.remove(index);
        app.set("actions", &actions::write(&all));
    }
}

/// The name of a system to set beside `system`: the same proxy, with another policy at the peers.
fn rival(system: System) -> String {
    let peer = if system.peer.name == "lru" {
        "popcap"
    } else {
        "lru"
    };
    format!("{peer}@{}", system.proxy.name)
}

fn classroom() -> Scenario {
    Scenario::preset("classroom").expect("a preset")
}

fn classroom_with_systems_of(scenario: &Scenario) -> Scenario {
    let systems = shown_systems(scenario);
    let names: Vec<_> = systems.iter().map(System::to_string).collect();
    let mut classroom = classroom();
    classroom
        .set(Key::Systems.param().key, &names.join(","))
        .expect("systems that were valid");
    classroom
}
