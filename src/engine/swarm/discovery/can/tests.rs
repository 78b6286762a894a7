use super::*;

fn filled(dimensions: usize, peers: u32) -> Can {
    let mut can = Can::new(dimensions, peers as usize, peers);
    for peer in 0..peers {
        can.join(PeerId(peer), u64::from(peer) << 32);
    }
    can
}

fn members(can: &Can) -> Vec<PeerId> {
    let all = (0..can.nodes.len() as u32).map(PeerId);
    all.filter(|&peer| can.contains(peer)).collect()
}

fn assert_tiles_the_space(can: &Can) {
    let zones: Vec<Zone> = members(can).iter().map(|p| can.zones[p.index()]).collect();
    let side = |span: &u32| (f64::from(*span) + 1.0) / 2f64.powi(32);
    let volumes = zones
        .iter()
        .map(|z| z.span.iter().map(side).product::<f64>());
    assert_eq!(volumes.sum::<f64>(), 1.0);
    for (i, a) in zones.iter().enumerate() {
        for b in &zones[..i] {
            let corner = std::array::from_fn(|axis| a.low[axis].max(b.low[axis]));
            assert!(!(a.contains(&corner) && b.contains(&corner)), "overlap");
        }
    }
}

/// Whether two zones share a face, perhaps round the torus.
fn touch(a: Zone, b: Zone) -> bool {
    let high = |zone: Zone, axis: usize| zone.low[axis] + zone.span[axis];
    let apart: Vec<_> = (0..AXES)
        .filter(|&axis| high(a, axis) < b.low[axis] || high(b, axis) < a.low[axis])
        .collect();
    let follows = |first, second: Zone, axis| high(first, axis).wrapping_add(1) == second.low[axis];
    matches!(apart[..], [axis] if follows(a, b, axis) || follows(b, a, axis))
}

/// The member in charge of a key by the tree alone, unless the network is empty.
fn owner(can: &Can, key: u64) -> Option<PeerId> {
    can.tree.find(&point(key)).map(|(_, peer)| peer)
}

/// Sends one message, and returns where it ends.
fn route(can: &Can, from: PeerId, key: u64, mut visit: impl FnMut(PeerId)) -> PeerId {
    let mut at = from;
    can.deliver(
        &mut Vec::from_iter(can.address(from, key, ())),
        |peer, ()| {
            visit(peer);
            at = peer;
        },
    );
    at
}

fn assert_the_grid_agrees_with_the_tree(can: &Can) {
    let corners = members(can)
        .into_iter()
        .map(|peer| can.zones[peer.index()].low);
    for point in corners.chain((0..100).map(point)) {
        assert_eq!(can.owner(&point), can.tree.find(&point).unwrap().1);
    }
}

#[test]
fn zones_tile_the_space_and_routes_arrive_through_joins_and_leaves() {
    for dimensions in 1..=4 {
        let mut can = Can::new(dimensions, 60, 10);
        for step in 0..600 {
            let peer = PeerId(point(step)[0] % 60);
            if can.contains(peer) {
                can.leave(peer);
            } else {
                can.join(peer, step << 20);
            }
            let Some(&from) = members(&can).last() else {
                continue;
            };
            assert_tiles_the_space(&can);
            assert_the_grid_agrees_with_the_tree(&can);
            let mut last = from;
            let reached = route(&can, from, step, |next| {
                assert!(touch(can.zones[last.index()], can.zones[next.index()]));
                last = next;
            });
            assert_eq!((Some(reached), reached), (owner(&can, step), last));
        }
    }
}

/// What `Zone::exit` does, written plainly.
fn plain_exit(zone: Zone, target: Point) -> Point {
    let mut exit = target;
    let (mut widest, mut beyond) = (0, (0, 0));
    for (axis, coordinate) in exit.iter_mut().enumerate() {
        let (low, high) = (zone.low[axis], zone.low[axis] + zone.span[axis]);
        if (low..=high).contains(coordinate) {
            continue;
        }
        let (up, down) = (coordinate.wrapping_sub(high), low.wrapping_sub(*coordinate));
        let (face, next) = match up <= down {
            true => (high, high.wrapping_add(1)),
            false => (low, low.wrapping_sub(1)),
        };
        *coordinate = face;
        if up.min(down) >= widest {
            (widest, beyond) = (up.min(down), (axis, next));
        }
    }
    exit[beyond.0] = beyond.1;
    exit
}

#[test]
fn a_message_leaves_by_the_face_beyond_which_most_of_the_way_remains() {
    for seed in 0..4000 {
        let mut zone = Zone::WHOLE;
        // Some zones are halved until they are one coordinate thin.
        for step in 0..=seed % 200 {
            let [axis, half, ..] = point(seed << 8 | step).map(|number| number as usize);
            zone = (zone.halves(axis % AXES)).map_or(zone, |halves| halves[half % 2]);
        }
        // Targets anywhere, next to the zone, and opposite it, where both ways round are as long.
        let far = point(!seed);
        let around = |by: u32| {
            std::array::from_fn(|axis| {
                let middle = zone.low[axis] + zone.span[axis] / 2;
                (middle.wrapping_add(by).wrapping_add(far[axis] % 5)).wrapping_sub(2)
            })
        };
        for target in [far, around(0), around(1 << 31)] {
            if !zone.contains(&target) {
                assert_eq!(zone.exit(&target), plain_exit(zone, target), "{zone:?}");
            }
        }
    }
}

#[test]
fn hops_grow_as_a_quarter_of_d_times_the_dth_root_of_n() {
    for dimensions in 1..=4 {
        for peers in [256, 4096] {
            let can = filled(dimensions, peers);
            let mut hops = 0.0;
            for key in 0..2000 {
                route(&can, PeerId(point(!key)[0] % peers), key, |_| hops += 1.0);
            }
            let d = dimensions as f64;
            let theory = d / 4.0 * f64::from(peers).powf(1.0 / d);
            let ratio = hops / 2000.0 / theory;
            assert!((0.85..1.1).contains(&ratio), "{d}, {peers}: {ratio}");
        }
    }
}

#[test]
fn the_last_member_owns_everything_and_an_empty_network_nothing() {
    let mut can = filled(2, 9);
    (1..9).for_each(|peer| can.leave(PeerId(peer)));
    assert_eq!(can.zones[0], Zone::WHOLE);
    assert_eq!(route(&can, PeerId(0), 7, |_| panic!("no hop")), PeerId(0));
    can.leave(PeerId(0));
    can.leave(PeerId(0));
    assert_eq!(owner(&can, 7), None);
    can.join(PeerId(3), 1);
    assert_eq!(owner(&can, 7), Some(PeerId(3)));
}

#[test]
fn peers_that_all_pick_one_point_still_get_a_zone_each() {
    let mut can = Can::new(1, 80, 80);
    (0..80).for_each(|peer| can.join(PeerId(peer), 5));
    assert_eq!(members(&can).len(), 80);
    assert_tiles_the_space(&can);
    assert_the_grid_agrees_with_the_tree(&can);
}

#[test]
fn messages_that_travel_together_take_the_routes_that_they_take_alone() {
    let can = filled(3, 200);
    let sent = || (0..200).map(|number| (number as usize, PeerId(number), u64::from(number % 70)));
    let mut messages = sent()
        .filter_map(|(number, from, key)| can.address(from, key, number))
        .collect();
    let mut routes = vec![Vec::new(); 200];
    can.deliver(&mut messages, |peer, number| routes[number].push(peer));
    for (number, from, key) in sent() {
        let mut alone = Vec::new();
        route(&can, from, key, |peer| alone.push(peer));
        assert_eq!(routes[number], alone);
    }
}
