//! The Network place's DOM.

mod board;
mod follow;
mod keys;
mod layout;
mod map;
mod menu;
mod route;
mod svg;
mod transport;

use super::{MAIN_KEYS, MOST_SYSTEMS, Session, shown_systems};
use crate::scenario::{Key, Scenario};
use crate::ui::App;
use crate::ui::action::NetworkAction;
use crate::ui::control::Control;
use crate::ui::dom::{self, Listener};
use crate::units::VideoId;
use board::Board;
use follow::Follow;
use layout::Room;
use menu::Menu;
use web_sys::Element;

const MORE_KEYS: &str = "delivery.order delivery.choice discovery.kind discovery.neighbours \
    peers.upload_slots peers.churn catalog.segment update.period proxy.threshold prop.factor \
    ha.exponent domains.taste domains.proxied parent.policy parent.cache proxy.upload_slots \
    workload.linger seed";
/// These parameters get a short menu, since their sliders reach far beyond what can be drawn.
const SIZES: [(Key, &[u32]); 3] = [
    (Key::PeersCount, &[4, 8, 12, 18, 24, 30]),
    (Key::CatalogVideos, &[6, 12, 24, 48, 96]),
    (Key::DomainsCount, &[1, 2, 3]),
];

pub struct View {
    root: Element,
    boards: Vec<Board>,
    menu: Menu,
    follow: Follow,
    controls: Vec<Control>,
    /// The shortcuts work anywhere on the page, so they are listened for only while the place is visible.
    shortcuts: Option<Listener>,
    /// The document's revision and the runs' versions that were last shown. The parts that are slow to build
    /// are rebuilt only when these change.
    shown: Option<(u32, Vec<u32>)>,
}

impl View {
    pub fn new(root: &Element) -> Self {
        dom::fill(root, include_str!("../../../../web/network.html"));
        keys::listen_within(root);
        let mut controls = Vec::new();
        for (keys, parent) in [
            (MAIN_KEYS, ".net-main-controls"),
            (MORE_KEYS, ".net-more-controls"),
        ] {
            let parent = dom::find(root, parent);
            controls.extend(Control::all(&parent, keys.split(' ').flat_map(Key::named)));
        }
        Self {
            root: root.clone(),
            boards: (0..MOST_SYSTEMS)
                .map(|index| Board::new(root, index))
                .collect(),
            menu: Menu::new(root),
            follow: Follow::new(root),
            controls,
            shortcuts: None,
            shown: None,
        }
    }

    /// Called whenever the place is visible and has changed.
    pub fn enter(&mut self) {
        self.shortcuts
            .get_or_insert_with(keys::listen_for_shortcuts);
    }

    pub fn leave(&mut self) {
        self.shortcuts = None;
        self.menu.hide();
    }

    pub fn render(&mut self, session: &Session, app: &App) {
        let scenario = app.scenario();
        let replay = session
            .replay
            .as_ref()
            .filter(|_| session.problem.is_none());
        if self
            .shown
            .as_ref()
            .is_none_or(|shown| (shown.0, &shown.1) != (app.revision(), &session.replayed))
        {
            self.shown = Some((app.revision(), session.replayed.clone()));
            self.show_scenario(scenario);
            self.controls.iter().for_each(|control| control.show(app));
            transport::show_actions(&self.root, replay, &scenario.actions());
            replay.inspect(|replay| {
                transport::show_overview(&self.root, replay, &scenario.actions())
            });
        }
        self.show_status(session, scenario);
        if let Some(replay) = replay {
            transport::show(&self.root, session, replay);
            self.follow.show(app, session, replay);
            let room = self.room();
            for board in &mut self.boards {
                board.show(session, replay, scenario, room);
            }
        }
        self.menu.show(session, scenario, &self.boards);
    }

    fn show_scenario(&self, scenario: &Scenario) {
        let systems = shown_systems(scenario);
        for (index, board) in self.boards.iter().enumerate() {
            dom::show(&board.root, index < systems.len());
            systems
                .get(index)
                .inspect(|&&system| board.show_system(system, scenario));
        }
        dom::set_class(
            &dom::find(&self.root, ".net-boards"),
            "alone",
            systems.len() == 1,
        );
        let compare = dom::find_action(&self.root, NetworkAction::SetComparing);
        dom::set_value(&compare, &(systems.len() > 1).to_string());
        for (key, offered) in SIZES {
            let select = dom::find(
                &self.root,
                &format!("select[data-key='{}']", key.param().key),
            );
            let mut sizes = [offered, &[scenario.count(key)]].concat();
            sizes.sort();
            sizes.dedup();
            let options = sizes
                .iter()
                .map(|size| (size.to_string(), size.to_string()));
            dom::set_options(&select, options, &scenario.count(key).to_string());
        }
    }

    fn show_status(&self, session: &Session, scenario: &Scenario) {
        let state = match &session.problem {
            Some(_) => "problem",
            None if session.replay.is_none() => "empty",
            None if !session.is_current() => "recording",
            None if session.player.is_moving() => "moving",
            None => "still",
        };
        dom::set_attr(&dom::find(&self.root, ".net"), "data-state", state);
        dom::set_text_in(
            &self.root,
            ".net-problem p",
            session.problem.as_deref().unwrap_or_default(),
        );
        let remarks = [
            (
                session
                    .replay
                    .as_ref()
                    .is_some_and(|replay| replay.is_cut()),
                "The run is too long to record whole, so only its beginning is shown.",
            ),
            (
                scenario.choice(Key::Systems).split(',').count() > MOST_SYSTEMS,
                "The scenario's first two systems are shown.",
            ),
        ];
        let remarks: Vec<_> = remarks
            .iter()
            .filter(|remark| remark.0)
            .map(|remark| remark.1)
            .collect();
        dom::set_text_in(&self.root, ".net-remark", &remarks.join(" "));
    }

    /// The size for a map, in units of a sixteenth of a rem, that leaves the story in sight.
    fn room(&self) -> Room {
        const WIDEST: f64 = 600.0;
        const MARGINS: f64 = 20.0;
        let pixels = |element: &Element, property| {
            dom::css_value(element, property)
                .trim_end_matches("px")
                .parse()
                .ok()
        };
        let unit = pixels(&dom::root(), "font-size").unwrap_or(16.0) / 16.0;
        let [map, story] =
            [".net-map", ".net-story"].map(|part| dom::find(&self.boards[0].root, part));
        let is_firm = !dom::css_value(&map, "--is-firm").is_empty();
        let map = map.get_bounding_client_rect();
        if is_firm {
            let size = [map.width(), map.height()].map(|pixels| (pixels / unit - 8.0).round());
            return Room::Firm(size.into());
        }
        let above = map.top() - dom::root().get_bounding_client_rect().top();
        let below = pixels(&story, "min-height").unwrap_or(0.0);
        let width = map.width() / unit;
        let height = (f64::from(dom::root().client_height()) - above - below) / unit - MARGINS;
        // A wider map is drawn larger, so it needs fewer units of height.
        let height = height * (WIDEST / width).min(1.0);
        Room::Least((
            (width.min(WIDEST) - 8.0).round(),
            height.clamp(200.0, 420.0).round(),
        ))
    }
}

/// Tints a video's tile: the more popular, the deeper.
fn shade(tile: &Element, video: VideoId, videos: usize) {
    let depth = 1.0 - libm::log(f64::from(video.0 + 1)) / libm::log(videos as f64 + 1.0);
    dom::set_style(tile, "--popular", &format!("{:.0}%", 14.0 + 32.0 * depth));
}

/// Fills `parent` with a button for each video.
fn video_buttons(parent: &Element, videos: usize, action: NetworkAction, verb: &str) {
    dom::set_attr(parent, "data-roving", "");
    dom::clear(parent);
    for video in (0..videos as u32).map(VideoId) {
        let button = dom::add_text(parent, "button", "", &(video.0 + 1).to_string());
        shade(&button, video, videos);
        dom::set_action(&button, action);
        for (name, value) in [
            ("type", "button"),
            ("tabindex", if video.0 == 0 { "0" } else { "-1" }),
            ("aria-label", &format!("{verb} video {}", video.0 + 1)),
            ("data-roves", ""),
            ("data-value", &video.0.to_string()),
        ] {
            dom::set_attr(&button, name, value);
        }
    }
}
