//! The Network place: a small run, replayed request by request.
//!
//! The engine records a journal for each system in a worker. `model` cuts the journals into steps
//! and rebuilds the state at any of them; `view` draws that. A user's action goes into the
//! scenario, and the run is recorded afresh: it is the same up to the action.

mod actions;
mod link;
mod model;
mod view;

use super::action::{NetworkAction, Trigger};
use super::place::COLUMN;
use super::{App, Event, JobHandle, Place, Priority, dom};
use crate::chart::number;
use crate::scenario::{Cost, Key, Scenario, System};
use crate::study::job::{Job, Report, Task};
use crate::units::{PeerId, VideoId};
use model::{Moment, Player, Recording, Replay};
use view::View;
use web_sys::Element;

/// The most that can be drawn legibly.
const MOST_PEERS: u32 = 30;
const MOST_VIDEOS: u32 = 99;
const MOST_DOMAINS: u32 = 3;
const MOST_SYSTEMS: usize = 2;
/// The parameters whose controls are in sight.
const MAIN_KEYS: &str = "formula.admit formula.evict proxy.admit proxy.evict proxy.cache peers.cache peers.reliability catalog.skew discovery.locality";
/// One frame advances the replay by at most this much. After a stall, as in a hidden tab, play then
/// goes on where it was.
const LONGEST_FRAME_SECONDS: f64 = 0.25;

pub(super) fn mount(root: &Element) -> Box<dyn Place> {
    Box::new(Network {
        view: View::new(root),
        session: Session::default(),
    })
}

pub struct Network {
    session: Session,
    view: View,
}

/// Everything that the view shows, besides the scenario.
#[derive(Default)]
struct Session {
    /// The newest finished recordings. They stay in sight while their successors are made.
    replay: Option<Replay>,
    /// The versions of the runs that `replay` came from.
    replayed: Vec<u32>,
    runs: Vec<(System, JobHandle)>,
    /// Why there is nothing to show.
    problem: Option<String>,
    player: Player,
    /// Where to go once the runs are in, and how to arrive.
    destination: Option<(Moment, Arrival)>,
    /// The link's moment as last read or written, to tell when someone else changes it.
    linked: Option<[String; 2]>,
    followed: Option<VideoId>,
    /// The peer whose menu is open, and on which board.
    menu: Option<(usize, PeerId)>,
    last_frame: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrival {
    Paused,
    /// Animate the step, and stay playing or paused as before.
    Animated,
    Playing,
}

impl Network {
    pub fn act(&mut self, app: &mut App, action: NetworkAction, trigger: &Trigger) {
        let (place, scenario) = (app.place(), app.scenario().clone());
        self.session.perform(app, action, trigger);
        // If the action has changed the scenario, the runs at hand are out of date, and an
        // `Event::Changed` is about to replace them. If it has opened the Lab, the link is the Lab's.
        if app.place() == place && *app.scenario() == scenario {
            self.session.catch_up(app);
        }
    }
}

impl Place for Network {
    fn update(&mut self, app: &mut App, event: &Event) {
        let session = &mut self.session;
        match event {
            Event::Changed => {
                session.read_link(app);
                session.submit(app);
                self.view.enter();
            }
            Event::Left => {
                session.runs.clear();
                session.pause();
                (session.menu, session.last_frame) = (None, None);
                self.view.leave();
                return;
            }
            Event::Step(direction) => session.step(*direction > 0),
            Event::Frame(clock) => session.tick(*clock),
            Event::Progress => {}
        }
        session.catch_up(app);
    }

    fn render(&mut self, app: &App) {
        let session = &mut self.session;
        if session.replay.is_some() && !session.is_current() && !app.may_linger {
            let arrival = if session.player.is_playing {
                Arrival::Playing
            } else {
                Arrival::Paused
            };
            session.destination = session.destination.or(Some((session.moment(), arrival)));
            (session.replay, session.replayed, session.menu) = (None, Vec::new(), None);
        }
        self.view.render(session, app);
    }

    fn cost(&self, app: &App) -> Cost {
        // A scenario that is too large to draw is never run, so it costs nothing.
        if too_large(app.scenario()).is_some() {
            Cost::default()
        } else {
            app.scenario().cost()
        }
    }

    fn embed_size(&self, app: &App) -> (u32, u32) {
        let followed = if app.view("video").is_some() { 290 } else { 0 };
        (COLUMN, 980 + followed)
    }
}

fn shown_systems(scenario: &Scenario) -> Vec<System> {
    scenario.systems().into_iter().take(MOST_SYSTEMS).collect()
}

fn too_large(scenario: &Scenario) -> Option<String> {
    let videos = if scenario.is_trace() {
        0
    } else {
        scenario.count(Key::CatalogVideos)
    };
    beyond_limits(
        scenario.machines() as usize,
        videos as usize,
        scenario.count(Key::DomainsCount) as usize,
    )
}

fn beyond_limits(peers: usize, videos: usize, domains: usize) -> Option<String> {
    let excess = if !(1..=MOST_PEERS as usize).contains(&peers) {
        format!("{} peers", number(peers as f64))
    } else if videos > MOST_VIDEOS as usize {
        format!("{} videos", number(videos as f64))
    } else if domains > MOST_DOMAINS as usize {
        format!("{domains} domains")
    } else {
        return None;
    };
    Some(format!(
        "This scenario has {excess}. The network can be drawn with 1 to {MOST_PEERS} peers, up to \
         {MOST_VIDEOS} videos and up to {MOST_DOMAINS} domains. Choose such numbers under Settings, or watch \
         the same policies in the classroom."
    ))
}

impl Session {
    /// Takes in finished runs, puts the moment in sight into the link, and keeps an animation going.
    fn catch_up(&mut self, app: &mut App) {
        self.collect();
        self.write_link(app);
        if self.is_current() && self.player.is_moving() {
            app.wants_frame = true;
        } else {
            self.last_frame = None;
        }
    }

    fn submit(&mut self, app: &mut App) {
        if app.scenario().is_miniature() {
            app.notify(
                "The Network shows every request, so it runs at full size and not as a miniature.",
            );
            app.correct_scenario(app.scenario().at_scale(1.0));
        }
        let scenario = app.scenario().clone();
        let systems = shown_systems(&scenario);
        let refusal = || {
            systems
                .iter()
                .find_map(|&system| scenario.check_system(system).err())
        };
        self.problem = too_large(&scenario).or_else(|| refusal().map(|error| error.to_string()));
        let runnable = systems.iter().filter(|_| self.problem.is_none());
        let job = |system| Job {
            scenario: scenario.clone(),
            task: Task::Record(system),
        };
        self.runs = runnable
            .map(|&system| (system, app.submit(job(system), Priority::Main)))
            .collect();
    }

    fn versions(&self) -> Vec<u32> {
        self.runs.iter().map(|(_, run)| run.version()).collect()
    }

    /// Whether the replay is of the present scenario.
    fn is_current(&self) -> bool {
        self.problem.is_none() && self.replay.is_some() && self.replayed == self.versions()
    }

    /// Takes up the runs' journals once all are in, and goes to the destination.
    fn collect(&mut self) {
        self.problem = self
            .problem
            .take()
            .or_else(|| self.runs.iter().find_map(|(_, run)| run.error()));
        if self.problem.is_some() || !self.runs.iter().all(|(_, run)| run.done()) {
            return;
        }
        if !self.is_current() {
            let record = |(system, run): &(System, JobHandle)| match &*run.report()? {
                Report::Record(_, journal) => Some(Recording::new(*system, journal.clone())),
                _ => None,
            };
            let Some(recordings) = self
                .runs
                .iter()
                .map(record)
                .collect::<Option<Vec<_>>>()
                .filter(|all| !all.is_empty())
            else {
                return;
            };
            let replay = Replay::new(recordings);
            self.player.step = replay.step_at(self.moment());
            (self.replay, self.replayed, self.menu) = (Some(replay), self.versions(), None);
        }
        let Some(replay) = &self.replay else { return };
        // Only the journal says how many videos a trace has.
        self.problem = beyond_limits(
            replay.world().peer_capacity.len(),
            replay.world().videos.len(),
            replay.world().proxy_capacity.len(),
        );
        if let Some((moment, arrival)) = self.destination.take() {
            let step = replay.step_at(moment);
            match arrival {
                Arrival::Paused => self.player.seek(step),
                Arrival::Animated | Arrival::Playing => self.player.begin(step),
            }
            self.player.is_playing |= arrival == Arrival::Playing;
        }
    }

    /// The moment in sight.
    fn moment(&self) -> Moment {
        self.replay
            .as_ref()
            .map_or_else(Moment::default, |replay| replay.moment(self.player.step))
    }

    fn last_step(&self) -> usize {
        self.replay.as_ref().map_or(0, Replay::last_step)
    }

    /// The followed video, if the catalog has it.
    fn followed(&self) -> Option<VideoId> {
        let videos = self.replay.as_ref()?.world().videos.len();
        self.followed.filter(|video| video.index() < videos)
    }

    fn tick(&mut self, clock: f64) {
        let seconds = self
            .last_frame
            .replace(clock)
            .map_or(0.0, |last| (clock - last) / 1000.0);
        self.player
            .tick(seconds.clamp(0.0, LONGEST_FRAME_SECONDS), self.last_step());
    }

    fn pause(&mut self) {
        self.player.seek(self.player.step);
    }

    fn seek(&mut self, step: usize) {
        self.menu = None;
        self.player.seek(step.min(self.last_step()));
    }

    fn step(&mut self, forward: bool) {
        if forward && !dom::reduced_motion() {
            self.menu = None;
            self.player.forward(self.last_step());
        } else {
            self.seek(
                self.player
                    .step
                    .saturating_add_signed(if forward { 1 } else { -1 }),
            );
        }
    }
}
