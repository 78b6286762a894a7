//! One system's panel: its policies, its score so far, its map and the step in words.

use super::layout::{Layout, Room, Roster};
use super::map::{Map, Shot};
use crate::policy::Knows;
use crate::scenario::{Key, Scenario, System};
use crate::ui::action::NetworkAction;
use crate::ui::network::Session;
use crate::ui::network::model::{DECIDED, Recording, Replay, Source, State, Story, Tone, listed};
use crate::ui::{dom, systems, terms};
use crate::units::{PeerId, VideoId, ratio};
use web_sys::Element;

pub struct Board {
    pub root: Element,
    pub map: Option<Map>,
    index: usize,
    /// That which the story was last fitted to.
    room: Option<Room>,
    step: Option<Step>,
    drawn: Option<Drawn>,
}

/// What a map was last drawn with: the phase, the followed video and the open menu.
type Drawn = (f64, Option<VideoId>, Option<(usize, PeerId)>);

/// The step in sight, worked out once for all the frames of its animation.
struct Step {
    /// The runs' versions and the step's number.
    of: (Vec<u32>, usize),
    before: State,
    after: State,
    story: Story,
}

/// Discovery's name on its card, and as a sentence's subject.
fn finder(scenario: &Scenario) -> (&'static str, &'static str) {
    match scenario.choice(Key::DiscoveryKind) {
        "can" => ("DHT", "The DHT"),
        "neighbours" => ("Neighbours", "A search of its neighbours"),
        _ => ("Tracker", "The tracker"),
    }
}

impl Board {
    pub fn new(place: &Element, index: usize) -> Self {
        let root = dom::stamp(place, "#network-board");
        dom::append(&dom::find(place, ".net-boards"), &root);
        terms::define_all(&root);
        dom::set_attr(&root, "data-row", &index.to_string());
        Self {
            root,
            map: None,
            room: None,
            index,
            step: None,
            drawn: None,
        }
    }

    pub fn show_system(&self, system: System, scenario: &Scenario) {
        let knows = Knows::describe(&system.knows(scenario));
        let about = format!(
            "Peers: {} Proxy: {} Knows: {knows}.",
            system.peer.summary, system.proxy.summary
        );
        dom::set_text_in(&self.root, ".net-about", &about);
        dom::set_attr(&self.root, "data-system", &system.to_string());
        let label = format!("System {}: {}", self.index + 1, system.label());
        dom::set_attr(&self.root, "aria-label", &label);
        let menus = [NetworkAction::SetPeerPolicy, NetworkAction::SetProxyPolicy];
        systems::show(&self.root, menus, system);
    }

    /// The state at the end of the step in sight.
    pub fn state(&self) -> Option<&State> {
        self.step.as_ref().map(|step| &step.after)
    }

    pub fn show(&mut self, session: &Session, replay: &Replay, scenario: &Scenario, room: Room) {
        let Some(recording) = replay.recordings.get(self.index) else {
            return;
        };
        self.lay_out(replay, room);
        let of = (session.replayed.clone(), session.player.step);
        let is_new = self.step.as_ref().is_none_or(|step| step.of != of);
        if is_new {
            let (journal, span) = (&recording.journal, recording.span(session.moment()));
            let story = Story::new(
                recording,
                &journal.entries[span.clone()],
                finder(scenario).1,
            );
            self.write_story(&story);
            let (before, after) = (
                State::after(journal, span.start),
                State::after(journal, span.end),
            );
            (self.step, self.drawn) = (
                Some(Step {
                    of,
                    before,
                    after,
                    story,
                }),
                None,
            );
        }
        if self.room.replace(room) != Some(room) || is_new {
            self.fit_story(room);
        }
        // A screen reader that spoke every step of a playing run would never catch up.
        let live = if session.player.is_playing {
            "off"
        } else {
            "polite"
        };
        dom::set_attr(&dom::find(&self.root, ".net-story"), "aria-live", live);

        let phase = session.player.phase(dom::reduced_motion());
        let drawn = Some((phase, session.followed(), session.menu));
        if std::mem::replace(&mut self.drawn, drawn) != drawn {
            self.draw(session, recording, phase, finder(scenario).0);
        }
    }

    /// Where the story cannot grow, a long one gets smaller type, since a class cannot scroll it.
    fn fit_story(&self, room: Room) {
        let story = dom::find(&self.root, ".net-story");
        for factor in ["1", "0.92", "0.84", "0.76", "0.68", "0.6"] {
            dom::set_style(&story, "--shrink", factor);
            if matches!(room, Room::Least(_)) || story.scroll_height() <= story.client_height() {
                break;
            }
        }
    }

    /// Both boards get the same layout, so that the eye can jump between them.
    fn lay_out(&mut self, replay: &Replay, room: Room) {
        let most =
            |slots: fn(&Recording) -> usize| replay.recordings.iter().map(slots).max().unwrap_or(0);
        let world = replay.world();
        let roster = Roster {
            peers: (0..world.peer_capacity.len() as u32)
                .map(|peer| world.domain_of(PeerId(peer)))
                .collect(),
            domains: world.proxy_capacity.len(),
            peer_slots: most(|r| r.peer_slots),
            proxy_slots: most(|r| r.proxy_slots),
            parent_slots: replay
                .recordings
                .iter()
                .filter_map(|r| r.parent_slots)
                .max(),
        };
        let layout = Layout::in_room(&roster, room);
        if self.map.as_ref().is_none_or(|map| map.layout != layout) {
            (self.map, self.drawn) = (
                Some(Map::new(&dom::find(&self.root, ".net-map"), layout)),
                None,
            );
        }
    }

    fn draw(&self, session: &Session, recording: &Recording, phase: f64, finder: &str) {
        let (
            Some(map),
            Some(Step {
                before,
                after,
                story,
                ..
            }),
        ) = (&self.map, &self.step)
        else {
            return;
        };
        // Caches change when something arrives; comings and goings show at once.
        let state = if phase < DECIDED && !story.deliveries.is_empty() {
            before
        } else {
            after
        };
        let chosen = session
            .menu
            .filter(|menu| menu.0 == self.index)
            .map(|menu| menu.1);
        let followed = session.followed();
        map.show_stations(&Shot {
            recording,
            state,
            story,
            phase,
            followed,
            chosen,
            finder,
        });
        map.show_route(story, phase);
        self.show_score(state);
        self.show_followed(state, followed);
        for (item, line) in dom::find_all(&self.root, ".net-story li")
            .iter()
            .zip(&story.lines)
        {
            dom::set_class(
                item,
                "ahead",
                phase < line.at && !story.deliveries.is_empty(),
            );
        }
    }

    fn write_story(&self, story: &Story) {
        let list = dom::find(&self.root, ".net-story ol");
        dom::clear(&list);
        for line in &story.lines {
            let class = match line.tone {
                Tone::Lead => "lead",
                Tone::Plain => "",
                Tone::Failed => "failed",
                Tone::Served(source) => source.class(),
                Tone::Stored => "stored",
                Tone::Declined => "declined",
                Tone::Evicted => "evicted",
            };
            let item = dom::add(&list, "li", class);
            let ending = if line.why.is_empty() { "." } else { ": " };
            dom::add_text(&item, "span", "", &format!("{}{ending}", line.text));
            if !line.why.is_empty() {
                dom::add_text(&item, "span", "net-why", &format!("{}.", line.why));
            }
        }
    }

    fn show_score(&self, state: &State) {
        let all = state.served.iter().map(|bytes| bytes.get()).sum();
        for (source, bytes) in Source::ALL.into_iter().zip(state.served) {
            let (class, share) = (source.class(), ratio(bytes.get(), all));
            dom::set_style(
                &dom::find(&self.root, &format!(".net-bar .{class}")),
                "flex-grow",
                &format!("{share:.4}"),
            );
            dom::set_text_in(
                &self.root,
                &format!(".net-shares .{class} b"),
                &format!("{:.0}%", 100.0 * share),
            );
        }
    }

    fn show_followed(&self, state: &State, followed: Option<VideoId>) {
        let line = dom::find(&self.root, ".net-copies");
        dom::show(&line, followed.is_some());
        let Some(video) = followed else { return };
        let holders = listed(state.holders(video).map(|peer| peer.0));
        let peers = match state.holders(video).count() {
            0 => "no online peer".into(),
            1 => format!("peer {holders}"),
            count => format!("{count} peers ({holders})"),
        };
        let proxies = state
            .proxies
            .iter()
            .filter(|proxy| proxy.holds(video))
            .count();
        let caches = [
            state.parent.holds(video).then(|| "in the parent, ".into()),
            match (proxies, state.proxies.len()) {
                (0, _) => None,
                (_, 1) => Some("in the proxy, ".into()),
                (some, all) => Some(format!("in {some} of {all} proxies, ")),
            },
        ];
        let caches: String = caches.into_iter().flatten().collect();
        let proxy = if caches.is_empty() {
            caches
        } else {
            caches + "and "
        };
        dom::set_text(
            &line,
            &format!("Video {} is {proxy}on {peers}.", video.0 + 1),
        );
    }
}
