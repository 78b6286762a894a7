//! The picture of one system: the origin, the proxies, discovery and the peers with their slots.

use super::layout::{Band, Card, Layout, SLOT};
use super::{route, shade, svg};
use crate::engine::journal::{Journal, Node};
use crate::ui::action::NetworkAction;
use crate::ui::dom;
use crate::ui::network::model::{Cache, DECIDED, Recording, Slot, State, Story, listed};
use crate::units::{DomainId, PeerId, VideoId, ratio};
use web_sys::Element;

/// What a map shows at one instant of the animation.
pub struct Shot<'a> {
    pub recording: &'a Recording,
    pub state: &'a State,
    pub story: &'a Story,
    pub phase: f64,
    pub followed: Option<VideoId>,
    /// The peer whose menu is open.
    pub chosen: Option<PeerId>,
    /// Discovery's name on its card.
    pub finder: &'a str,
}

/// A card on the map.
struct Station {
    group: Element,
    /// The card and its name, which may be a button. The tiles lie on top of it.
    face: Element,
    name: Element,
    /// Shown in place of slots.
    note: Element,
    tiles: Vec<Element>,
}

pub struct Map {
    pub layout: Layout,
    origin: Station,
    parent: Option<Station>,
    proxies: Vec<Station>,
    /// Each domain's area, with its gateway and its caption.
    bands: Vec<Element>,
    tracker: Station,
    peers: Vec<Station>,
    routes: Element,
}

impl Map {
    pub fn new(root: &Element, layout: Layout) -> Self {
        /// Room for outlines at the edges.
        const MARGIN: f64 = 4.0;
        dom::clear(root);
        let (width, height) = (layout.size.0 + 2.0 * MARGIN, layout.size.1 + 2.0 * MARGIN);
        dom::set_attr(
            root,
            "viewBox",
            &format!("-{MARGIN} -{MARGIN} {width:.0} {height:.0}"),
        );
        let bands = layout
            .bands
            .iter()
            .map(|band| draw_band(root, band))
            .collect();
        let origin = Station::new(root, &layout.origin, "Origin");
        let parent = layout
            .parent
            .map(|card| Station::new(root, &card, "Parent"));
        let proxies: Vec<_> = layout
            .proxies
            .iter()
            .map(|card| Station::new(root, card, ""))
            .collect();
        let tracker = Station::new(root, &layout.tracker, "");
        let ring = svg::add(root, "g", "", &[]);
        dom::set_attr(&ring, "data-roving", "");
        let peer = |(index, card): (usize, &Card)| {
            let station = Station::new(&ring, card, &format!("Peer {}", index + 1));
            station.make_button(index == 0);
            dom::set_action(&station.face, NetworkAction::TogglePeerMenu);
            dom::set_attr(&station.face, "data-value", &index.to_string());
            dom::set_attr(&station.face, "data-roves", "");
            dom::set_attr(&station.face, "aria-haspopup", "dialog");
            station
        };
        proxies.iter().for_each(|proxy| proxy.make_button(true));
        let peers = layout.peers.iter().enumerate().map(peer).collect();
        let routes = svg::add(root, "g", "net-routes", &[]);
        dom::set_attr(&routes, "aria-hidden", "true");
        Self {
            layout,
            origin,
            parent,
            proxies,
            bands,
            tracker,
            peers,
            routes,
        }
    }

    pub fn peer(&self, peer: PeerId) -> Option<&Element> {
        self.peers.get(peer.index()).map(|station| &station.face)
    }

    pub fn show_route(&self, story: &Story, phase: f64) {
        route::draw(&self.routes, &self.layout, story, phase);
    }

    pub fn show_stations(&self, shot: &Shot) {
        let Shot {
            recording,
            state,
            story,
            phase,
            ..
        } = *shot;
        let serving = |node| {
            let mut begun = story
                .deliveries
                .iter()
                .filter(|delivery| phase >= delivery.during.0);
            begun
                .find(|delivery| delivery.through[0] == node)
                .map_or("", |delivery| delivery.source.class())
        };

        self.origin
            .set_class(&["net-origin", serving(Node::Origin)]);
        dom::set_text(&self.origin.note, "all videos");
        let has_peers = recording.system.has_peers();
        self.tracker
            .set_class(&[if has_peers { "" } else { "off" }]);
        dom::set_text(&self.tracker.name, shot.finder);
        dom::set_text(
            &self.tracker.note,
            if has_peers { "finds copies" } else { "unused" },
        );
        if let Some(parent) = &self.parent {
            parent.set_class(&["net-proxy", serving(Node::Parent)]);
            parent.show_cache(shot, Node::Parent, &state.parent);
        }
        for domain in (0..self.proxies.len() as u32).map(DomainId) {
            self.show_proxy(shot, domain, serving(Node::Proxy(domain)));
        }
        self.show_gateways(shot);

        for ((peer, station), cache) in (0..).map(PeerId).zip(&self.peers).zip(&state.peers) {
            let when = |condition: bool, class| if condition { class } else { "" };
            station.set_class(&[
                "net-peer",
                serving(Node::Peer(peer)),
                when(!cache.is_online, "off"),
                when(
                    story.request.is_some_and(|(viewer, _)| viewer == peer),
                    "viewer",
                ),
                when(
                    phase >= story.found.1 && story.found.0.contains(&peer),
                    "found",
                ),
            ]);
            station.show_cache(shot, Node::Peer(peer), cache);
            let presence = if cache.is_online { "" } else { ", offline" };
            let label = format!("Peer {}{presence}, {}", peer.0 + 1, contents(cache));
            dom::set_attr(&station.face, "aria-label", &label);
            dom::set_state(&station.face, "aria-expanded", shot.chosen == Some(peer));
        }
    }

    /// Lights up a gateway while something crosses it, and says how much has so far.
    fn show_gateways(&self, shot: &Shot) {
        let delivery = shot
            .story
            .deliveries
            .first()
            .filter(|delivery| shot.phase >= delivery.during.0);
        for ((domain, band), (all, crossed)) in (0..)
            .map(DomainId)
            .zip(&self.bands)
            .zip(&shot.state.fetched)
        {
            let crossing = delivery.filter(|_| shot.story.crossed.contains(&domain));
            dom::set_attr(
                band,
                "class",
                &format!(
                    "net-domain {}",
                    crossing.map_or("", |delivery| delivery.source.class())
                ),
            );
            let share = 100.0 * ratio(crossed.get(), all.get());
            dom::set_text_in(
                band,
                "text",
                &format!(
                    "Domain {}: {share:.0}% came through its gateway",
                    domain.0 + 1
                ),
            );
        }
    }

    fn show_proxy(&self, shot: &Shot, domain: DomainId, serving: &str) {
        let (station, cache) = (
            &self.proxies[domain.index()],
            &shot.state.proxies[domain.index()],
        );
        let exists = shot.recording.journal.proxy_capacity[domain.index()].is_some();
        let (proxy, them) = match self.proxies.len() {
            1 => ("Proxy".into(), "it"),
            _ => (format!("Proxy {}", domain.0 + 1), "all proxies"),
        };
        let (name, action, label) = match cache.is_online {
            _ if !exists => ("No proxy".into(), None, "No proxy".into()),
            true => (
                proxy.clone(),
                Some(NetworkAction::FailProxy),
                format!("{proxy}, {}. Fail {them}", contents(cache)),
            ),
            false => (
                format!("{proxy} down"),
                Some(NetworkAction::RestoreProxy),
                format!("{proxy} down. Restore {them}"),
            ),
        };
        station.set_class(&[
            "net-proxy",
            if exists && cache.is_online {
                serving
            } else {
                "off"
            },
        ]);
        station.show_cache(shot, Node::Proxy(domain), cache);
        dom::set_text(&station.name, &name);
        match action {
            Some(action) => dom::set_action(&station.face, action),
            None => dom::remove_action(&station.face),
        }
        dom::set_attr(&station.face, "aria-label", &label);
        dom::set_attr(&station.face, "aria-disabled", &(!exists).to_string());
    }
}

fn draw_band(root: &Element, band: &Band) -> Element {
    let group = svg::add(root, "g", "net-domain", &[]);
    svg::rect(&group, "net-area", band.corner, band.size, 9.0);
    let (x, y) = band.gateway;
    svg::rect(
        &group,
        "net-gateway",
        (x - 6.0, y - 10.0),
        (12.0, 20.0),
        3.0,
    );
    svg::text(
        &group,
        "net-caption",
        (
            band.corner.0 + band.size.0 - 8.0,
            band.corner.1 + band.size.1 - 8.0,
        ),
        "",
    );
    group
}

fn contents(cache: &Cache) -> String {
    let videos = listed(cache.held().map(|slot| slot.video.0));
    match cache.held().count() {
        0 => "holds nothing".into(),
        1 => format!("holds video {videos}"),
        _ => format!("holds videos {videos}"),
    }
}

impl Station {
    fn new(root: &Element, card: &Card, name: &str) -> Self {
        let group = svg::group(root, "net-station", card.corner);
        let face = svg::add(&group, "g", "net-face", &[]);
        svg::rect(
            &face,
            "net-halo",
            (-3.0, -3.0),
            (card.size.0 + 6.0, card.size.1 + 6.0),
            10.0,
        );
        svg::rect(&face, "net-card", (0.0, 0.0), card.size, 7.0);
        let tile = |index| {
            let tile = svg::group(&group, "net-tile", card.slot(index));
            // The button's label says what it holds, and the catalog has the same actions.
            dom::set_attr(&tile, "aria-hidden", "true");
            svg::add(&tile, "title", "", &[]);
            svg::rect(&tile, "", (0.0, 0.0), (SLOT, SLOT), 4.0);
            svg::rect(&tile, "net-part", (2.0, SLOT - 4.5), (0.0, 2.5), 1.0);
            svg::text(&tile, "", (SLOT / 2.0, SLOT / 2.0), "");
            tile
        };
        Self {
            name: svg::text(&face, "net-name", (card.size.0 / 2.0, 10.5), name),
            note: svg::text(&group, "net-note", (card.size.0 / 2.0, 31.0), ""),
            tiles: (0..card.slots).map(tile).collect(),
            group,
            face,
        }
    }

    fn make_button(&self, takes_tab: bool) {
        dom::set_attr(&self.face, "role", "button");
        dom::set_attr(&self.face, "tabindex", if takes_tab { "0" } else { "-1" });
    }

    fn set_class(&self, classes: &[&str]) {
        dom::set_attr(
            &self.group,
            "class",
            &format!("net-station {}", classes.join(" ")),
        );
    }

    fn show_cache(&self, shot: &Shot, holder: Node, cache: &Cache) {
        dom::set_text(
            &self.note,
            if self.tiles.is_empty() {
                "no cache"
            } else {
                ""
            },
        );
        let verdict = shot
            .story
            .verdicts
            .iter()
            .find(|verdict| verdict.holder == holder);
        let is_new =
            |video| shot.phase >= DECIDED && verdict.is_some_and(|v| v.stored.contains(&video));
        let is_wanted = |video| {
            shot.story
                .request
                .is_some_and(|(_, wanted)| wanted == video)
        };

        // When there are too many to draw, the followed video goes first and the last tile counts the rest.
        let mut slots = cache.slots.clone();
        if slots.len() > self.tiles.len() {
            slots.retain(Option::is_some);
            slots.sort_by_key(|slot| slot.map(|slot| slot.video) != shot.followed);
        }
        let hidden = if slots.len() > self.tiles.len() {
            slots.split_off(self.tiles.len().saturating_sub(1)).len()
        } else {
            0
        };
        for (index, tile) in self.tiles.iter().enumerate() {
            let slot = slots.get(index).copied().flatten();
            let mark = match slot.map(|slot| slot.video) {
                None => "empty",
                video if video == shot.followed => "followed",
                Some(video) if is_new(video) => "new",
                Some(video) if is_wanted(video) => "wanted",
                Some(_) => "",
            };
            dom::set_attr(tile, "class", &format!("net-tile {mark}"));
            show_tile(tile, slot, &shot.recording.journal);
            if hidden > 0 && index == slots.len() {
                dom::set_text_in(tile, "text", &format!("+{hidden}"));
            }
        }
    }
}

fn show_tile(tile: &Element, slot: Option<Slot>, journal: &Journal) {
    let Some(Slot {
        video, segments, ..
    }) = slot
    else {
        dom::set_text_in(tile, "text", "");
        dom::set_text_in(tile, "title", "");
        dom::set_attr(&dom::find(tile, ".net-part"), "width", "0");
        return dom::remove_action(tile);
    };
    let all = journal.videos[video.index()].segments;
    let part = if all > 1 {
        f64::from(segments) / f64::from(all)
    } else {
        0.0
    };
    let extent = if all > 1 {
        format!(" ({segments} of {all} segments)")
    } else {
        String::new()
    };
    dom::set_text_in(tile, "text", &(video.0 + 1).to_string());
    dom::set_text_in(
        tile,
        "title",
        &format!("Follow video {}{extent}", video.0 + 1),
    );
    dom::set_attr(
        &dom::find(tile, ".net-part"),
        "width",
        &format!("{:.1}", part * (SLOT - 4.0)),
    );
    dom::set_action(tile, NetworkAction::ToggleFollow);
    dom::set_attr(tile, "data-value", &video.0.to_string());
    shade(tile, video, journal.videos.len());
}
