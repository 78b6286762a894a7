//! What the place's buttons do.

use super::model::{Moment, SPEEDS};
use super::{Arrival, Session, shown_systems};
use crate::scenario::actions::{self, Deed};
use crate::scenario::{Key, Scenario, System};
use crate::ui::{Action, App, dom};
use crate::units::{PeerId, Time, VideoId};

impl Session {
    pub(super) fn perform(&mut self, app: &mut App, action: &Action) {
        let Some(name) = action.name.strip_prefix("network.") else {
            return;
        };
        let value = action.value.as_str();
        let number = value.parse::<u32>().unwrap_or(0);
        let within = |attribute: &str| {
            let holder = action
                .element
                .as_ref()?
                .closest(&format!("[{attribute}]"))
                .ok()??;
            holder.get_attribute(attribute)
        };
        let board = within("data-board")
            .and_then(|board| board.parse().ok())
            .unwrap_or(0);
        let menu = self.menu.take().map(|(_, peer)| peer);
        match (name, menu) {
            ("play", _) if self.player.is_playing => self.pause(),
            ("play", _) => self.player.play(self.last_step()),
            ("back" | "forward", _) => self.step(name == "forward"),
            ("seek", _) => self.seek(number as usize),
            ("speed", _) => self.player.speed = *SPEEDS.get(number as usize).unwrap_or(&1.0),

            ("follow", _) if self.followed == Some(VideoId(number)) => app.set_view("video", ""),
            ("follow", _) => app.set_view("video", &(number + 1).to_string()),
            ("earlier" | "later", _) => {
                let about = |(replay, video): (&super::Replay, _)| {
                    replay.step_about(video, self.player.step, name == "later")
                };
                match self.replay.as_ref().zip(self.followed).and_then(about) {
                    Some(step) => self.seek(step),
                    None => app.notify(format!("Nothing {name} happens to this video.")),
                }
            }

            ("peer", _) if menu != Some(PeerId(number)) => {
                self.pause();
                self.menu = Some((board, PeerId(number)));
            }
            ("offline", Some(peer)) => self.intervene(app, Deed::Offline(peer)),
            ("online", Some(peer)) => self.intervene(app, Deed::Online(peer)),
            ("request", Some(peer)) => self.intervene(app, Deed::Request(peer, VideoId(number))),
            ("proxy-down", _) => self.intervene(app, Deed::ProxyDown),
            ("proxy-up", _) => self.intervene(app, Deed::ProxyUp),
            ("crowd", _) => self.intervene(app, Deed::Crowd(VideoId(number))),
            ("undo", _) => {
                let others = (0..)
                    .zip(app.scenario().actions())
                    .filter(|(index, _)| *index != number);
                app.set(
                    "actions",
                    &actions::write(&others.map(|(_, action)| action).collect::<Vec<_>>()),
                );
            }

            ("peer-policy" | "proxy-policy" | "compare", _) => {
                let systems = with_choice(app.scenario(), board, name, value);
                app.set("systems", &systems.join(","));
            }
            ("set", _) => app.set(&within("data-key").unwrap_or_default(), value),
            ("seed", _) => app.set("seed", &app.scenario().seed().wrapping_add(1).to_string()),
            ("reset" | "classroom", _) => {
                let mut classroom = Scenario::preset("classroom").expect("a preset");
                if name == "classroom" {
                    let systems: Vec<_> = shown_systems(app.scenario())
                        .iter()
                        .map(System::to_string)
                        .collect();
                    classroom
                        .set(Key::Systems.param().key, &systems.join(","))
                        .expect("systems that were valid");
                }
                app.set_scenario(classroom);
                app.set_view("video", "");
                self.seek(0);
            }

            // Anything else only closes the menu.
            _ => {}
        }
    }

    /// Adds an action at the moment shown, then shows what comes of it.
    fn intervene(&mut self, app: &mut App, deed: Deed) {
        // Actions taken before the last one's run is in must still come after it.
        let time = self
            .destination
            .map_or(self.moment(), |(moment, _)| moment)
            .time;
        let mut all = app.scenario().actions();
        all.push(actions::Action { time, deed });
        let mut scenario = app.scenario().clone();
        if let Err(error) = scenario.set("actions", &actions::write(&all)) {
            return app.warn(error.to_string());
        }
        app.set_scenario(scenario);
        let plays_on = matches!(deed, Deed::Crowd(_)) && !dom::reduced_motion();
        let arrival = if plays_on {
            Arrival::Playing
        } else {
            Arrival::Animated
        };
        self.destination = Some((Moment::end_of(effect_time(time)), arrival));
        if let Deed::Crowd(video) = deed {
            app.set_view("video", &(video.0 + 1).to_string());
        }
    }
}

/// When an action takes effect: just after everything else at its own time.
pub fn effect_time(time: Time) -> Time {
    time + Time(1)
}

/// The scenario's systems after a choice on one board.
fn with_choice(scenario: &Scenario, board: usize, choice: &str, value: &str) -> Vec<String> {
    let systems = scenario.systems();
    let mut names: Vec<_> = systems.iter().map(System::to_string).collect();
    let Some(system) = systems.get(board) else {
        return names;
    };
    match choice {
        "peer-policy" => names[board] = format!("{value}@{}", system.proxy.name),
        "proxy-policy" => names[board] = format!("{}@{value}", system.peer.name),
        _ if value == "false" => names.truncate(1),
        _ => {
            let rival = if system.peer.name == "lru" {
                "popcap"
            } else {
                "lru"
            };
            names.push(format!("{rival}@{}", system.proxy.name));
        }
    }
    names
}
