//! Where everything stands on a board. With one domain, the servers line the top and the peers the
//! other three sides, which leaves the middle free for routes.

mod bands;

use crate::chart::Point;
use crate::engine::journal::Node;
use crate::ui::network::model::Stop;
use crate::units::DomainId;

/// The side of a cache slot, and the distance from one to the next.
pub const SLOT: f64 = 24.0;
const PITCH: f64 = 27.0;
const PADDING: f64 = 5.0;
/// The room for a card's name.
const HEAD: f64 = 19.0;
const GAP: f64 = 8.0;
const SERVER_WIDTH: f64 = 74.0;
const MOST_PEER_SLOTS: usize = 9;
const MOST_PROXY_SLOTS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Card {
    pub corner: Point,
    pub size: Point,
    /// The direction of the board's middle.
    pub facing: Point,
    pub slots: usize,
    columns: usize,
}

impl Card {
    fn new(slots: usize, most_columns: usize, least_width: f64) -> Self {
        let rows = slots.div_ceil(most_columns).max(1);
        let columns = slots.div_ceil(rows).max(1);
        let width = (columns as f64 * PITCH - (PITCH - SLOT) + 2.0 * PADDING).max(least_width);
        let height = HEAD + rows as f64 * PITCH - (PITCH - SLOT) + PADDING;
        Self {
            corner: (0.0, 0.0),
            size: (width, height),
            facing: (0.0, 1.0),
            slots,
            columns,
        }
    }

    fn at(self, corner: Point, facing: Point) -> Self {
        Self {
            corner,
            facing,
            ..self
        }
    }

    /// A slot's corner, from the card's own.
    pub fn slot(&self, index: usize) -> Point {
        let left = (self.size.0 - self.columns as f64 * PITCH + PITCH - SLOT) / 2.0;
        (
            left + (index % self.columns) as f64 * PITCH,
            HEAD + (index / self.columns) as f64 * PITCH,
        )
    }

    /// Where routes meet the card.
    pub fn port(&self) -> Port {
        let along = |corner: f64, size: f64, facing: f64| corner + size * (1.0 + facing) / 2.0;
        let at = (
            along(self.corner.0, self.size.0, self.facing.0),
            along(self.corner.1, self.size.1, self.facing.1),
        );
        Port {
            at,
            facing: self.facing,
        }
    }
}

/// Where a leg of a route starts or ends, and the direction in which the leg lies from there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Port {
    pub at: Point,
    pub facing: Point,
}

/// The area of a domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub corner: Point,
    pub size: Point,
    pub gateway: Point,
}

/// What a board has to show.
pub struct Roster {
    /// Each peer's domain.
    pub peers: Vec<DomainId>,
    pub domains: usize,
    pub peer_slots: usize,
    pub proxy_slots: usize,
    pub parent_slots: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub size: Point,
    pub origin: Card,
    pub parent: Option<Card>,
    /// By domain.
    pub proxies: Vec<Card>,
    pub tracker: Card,
    pub peers: Vec<Card>,
    /// By domain; empty where the whole board is one domain.
    pub bands: Vec<Band>,
    peer_domains: Vec<DomainId>,
}

/// The size that a board is to have.
#[derive(Clone, Copy, PartialEq)]
pub enum Room {
    /// It may grow taller than this.
    Least(Point),
    /// It is shrunk or enlarged to fit this.
    Firm(Point),
}

impl Layout {
    pub fn in_room(roster: &Roster, room: Room) -> Self {
        let (width, height) = match room {
            Room::Least(size) => return Self::new(roster, size),
            Room::Firm(size) => size,
        };
        // A wider layout has fewer rows. Of those that are drawn about equally large, the narrowest is taken.
        let scale = |layout: &Self| (width / layout.size.0).min(height / layout.size.1);
        let factors = (6..=18).map(|tenths| f64::from(tenths) / 10.0);
        let layouts = factors.map(|factor| Self::new(roster, (width * factor, height * factor)));
        let better = |best: Self, next: Self| {
            if scale(&next) > 1.01 * scale(&best) {
                next
            } else {
                best
            }
        };
        layouts.reduce(better).expect("there are factors")
    }

    /// Fills `room` if it can, and takes more if it must.
    fn new(roster: &Roster, room: Point) -> Self {
        if roster.domains > 1 || roster.parent_slots.is_some() {
            return bands::lay_out(roster, room);
        }
        /// On a narrower map, smaller text would be too small.
        const ROOMY: f64 = 420.0;
        // A crowd is drawn smaller before it is drawn as a tall, narrow U.
        let at = |factor: f64| Self::within(roster, (room.0 * factor, room.1 * factor));
        let suits = |layout: &Self| room.0 < ROOMY || layout.size.1 <= layout.size.0;
        [1.0, 1.15, 1.3]
            .map(at)
            .into_iter()
            .find(suits)
            .unwrap_or_else(|| at(1.4))
    }

    fn within(roster: &Roster, room: Point) -> Self {
        let (
            peers,
            Roster {
                peer_slots,
                proxy_slots,
                ..
            },
        ) = (roster.peers.len(), roster);
        let (peer_slots, proxy_slots) = (*peer_slots, *proxy_slots);
        let peer = Card::new(peer_slots.min(MOST_PEER_SLOTS), 3, 61.0);
        let server = Card::new(0, 1, SERVER_WIDTH);
        let width = room
            .0
            .max(320.0)
            .max(peers as f64 / 4.0 * (peer.size.0 + GAP));
        let proxy_room = width - 2.0 * (SERVER_WIDTH + GAP + PADDING);
        let proxy = Card::new(
            proxy_slots.min(MOST_PROXY_SLOTS),
            (proxy_room / PITCH) as usize,
            SERVER_WIDTH,
        );

        let fitting_below = ((width - peer.size.0 / 2.0 + GAP) / (peer.size.0 + GAP)) as usize;
        let beside = (peers.saturating_sub(fitting_below).div_ceil(2)).max(peers / 4);
        let below = peers - 2 * beside;
        let top = proxy.size.1 + 2.0 * GAP;
        let height = room
            .1
            .max(top + (beside + 1) as f64 * (peer.size.1 + PADDING) + GAP);

        let floor = height - peer.size.1;
        let row = (floor - GAP - top) / beside.max(1) as f64;
        let y = |index: usize| top + row * (index as f64 + 0.5) - peer.size.1 / 2.0;
        let column = ((width - peer.size.0 / 2.0) / below.max(1) as f64).min(2.0 * peer.size.0);
        let x = |index: usize| {
            (width - peer.size.0) / 2.0 + column * (index as f64 - (below as f64 - 1.0) / 2.0)
        };
        let left = (0..beside).map(|index| peer.at((0.0, y(index)), (1.0, 0.0)));
        let bottom = (0..below).map(|index| peer.at((x(index), floor), (0.0, -1.0)));
        let right = (0..beside)
            .rev()
            .map(|index| peer.at((width - peer.size.0, y(index)), (-1.0, 0.0)));

        let inset =
            ((width - proxy.size.0) / 2.0 - SERVER_WIDTH - 3.0 * GAP).clamp(0.0, 0.12 * width);
        let down = (0.0, 1.0);
        Self {
            size: (width, height),
            origin: server.at((inset, 0.0), down),
            parent: None,
            proxies: vec![proxy.at(((width - proxy.size.0) / 2.0, 0.0), down)],
            bands: Vec::new(),
            peer_domains: roster.peers.clone(),
            tracker: server.at((width - inset - SERVER_WIDTH, 0.0), down),
            peers: left.chain(bottom).chain(right).collect(),
        }
    }

    pub fn card(&self, stop: Stop) -> &Card {
        match stop {
            Stop::Node(Node::Origin) => &self.origin,
            Stop::Node(Node::Parent) => self.parent.as_ref().unwrap_or(&self.origin),
            Stop::Node(Node::Proxy(domain)) => &self.proxies[domain.index()],
            Stop::Node(Node::Peer(peer)) => &self.peers[peer.index()],
            Stop::Tracker => &self.tracker,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::network::MOST_PEERS;

    #[test]
    fn cards_never_overlap_nor_leave_the_board() {
        let sizes = [(0, 0), (2, 4), (6, 12), (50, 99)];
        for (peers, (slots, proxy_slots)) in
            (1..=MOST_PEERS as usize).flat_map(|n| sizes.map(|s| (n, s)))
        {
            let rooms = [(100.0, 0.0), (330.0, 340.0), (620.0, 280.0)];
            for (room, domains) in rooms
                .into_iter()
                .flat_map(|room| [1, 2, 3].map(|domains| (room, domains)))
            {
                let roster = Roster {
                    peers: (0..peers)
                        .map(|peer| DomainId((peer * domains / peers) as u32))
                        .collect(),
                    domains,
                    peer_slots: slots,
                    proxy_slots,
                    parent_slots: (domains == 3).then_some(proxy_slots),
                };
                let layout = Layout::new(&roster, room);
                assert_eq!(layout.peers.len(), peers);
                let cards = [
                    &[layout.origin, layout.tracker],
                    layout.parent.as_slice(),
                    &layout.proxies,
                    &layout.peers[..],
                ]
                .concat();
                let end = |card: &Card| (card.corner.0 + card.size.0, card.corner.1 + card.size.1);
                for (index, a) in cards.iter().enumerate() {
                    assert!(a.corner.0 >= 0.0 && a.corner.1 >= 0.0, "{layout:?}");
                    assert!(end(a).0 <= layout.size.0 + 1e-9 && end(a).1 <= layout.size.1 + 1e-9);
                    let before =
                        |a: &Card, b: &Card| end(a).0 <= b.corner.0 || end(a).1 <= b.corner.1;
                    assert!(
                        cards[..index].iter().all(|b| before(a, b) || before(b, a)),
                        "{layout:?}"
                    );
                }
            }
        }
    }
}
