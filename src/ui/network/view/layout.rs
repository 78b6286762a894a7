//! Where everything stands on a board. The servers line the top and the peers the other three
//! sides, which leaves the middle free for routes.

use crate::chart::Point;
use crate::engine::journal::Node;
use crate::ui::network::model::Stop;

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
    pub fn port(&self) -> Point {
        let along = |corner: f64, size: f64, facing: f64| corner + size * (1.0 + facing) / 2.0;
        (
            along(self.corner.0, self.size.0, self.facing.0),
            along(self.corner.1, self.size.1, self.facing.1),
        )
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub size: Point,
    pub origin: Card,
    pub proxy: Card,
    pub tracker: Card,
    pub peers: Vec<Card>,
}

impl Layout {
    /// Fills `room` if it can, and takes more if it must.
    pub fn new(peers: usize, peer_slots: usize, proxy_slots: usize, room: Point) -> Self {
        /// On a narrower map, smaller text would be too small.
        const ROOMY: f64 = 420.0;
        // A crowd is drawn smaller before it is drawn as a tall, narrow U.
        let at = |factor: f64| {
            Self::within(
                peers,
                peer_slots,
                proxy_slots,
                (room.0 * factor, room.1 * factor),
            )
        };
        let suits = |layout: &Self| room.0 < ROOMY || layout.size.1 <= layout.size.0;
        [1.0, 1.15, 1.3]
            .map(at)
            .into_iter()
            .find(suits)
            .unwrap_or_else(|| at(1.4))
    }

    fn within(peers: usize, peer_slots: usize, proxy_slots: usize, room: Point) -> Self {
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
            proxy: proxy.at(((width - proxy.size.0) / 2.0, 0.0), down),
            tracker: server.at((width - inset - SERVER_WIDTH, 0.0), down),
            peers: left.chain(bottom).chain(right).collect(),
        }
    }

    pub fn card(&self, stop: Stop) -> &Card {
        match stop {
            Stop::Node(Node::Origin) => &self.origin,
            Stop::Node(Node::Proxy) => &self.proxy,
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
            for room in [(100.0, 0.0), (330.0, 340.0), (620.0, 280.0)] {
                let layout = Layout::new(peers, slots, proxy_slots, room);
                assert_eq!(layout.peers.len(), peers);
                let cards = [
                    &[layout.origin, layout.proxy, layout.tracker],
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
