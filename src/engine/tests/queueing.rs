//! The delay at a gateway, against a queue that is simulated event by event.

use super::{metric, run, watch};
use crate::data::Data;
use crate::engine::Outcome;
use crate::engine::journal::{Happening, Node};
use crate::scenario::tests::scenario;

/// Two requests a second, for objects of 1 Mbit on average.
const WORLD: &str = "single-cache&catalog.videos=2000&catalog.length=1&catalog.rate=1000&workload.requests=172800&run.warmup=0";

/// The mean seconds that transfers take on a link that gives each an equal part of its capacity.
/// They come as their times and their bytes.
fn shared_link(arrivals: &[(f64, f64)], capacity: f64) -> f64 {
    let (mut now, mut total, mut left) = (0.0, 0.0, Vec::<f64>::new());
    for &(time, bytes) in arrivals.iter().chain([&(f64::INFINITY, 0.0)]) {
        while now < time && !left.is_empty() {
            let sharers = left.len() as f64;
            let least = left.iter().copied().fold(f64::INFINITY, f64::min);
            let step = (time - now).min(least * sharers / capacity);
            left.iter_mut()
                .for_each(|bytes| *bytes -= step * capacity / sharers);
            left.retain(|&bytes| bytes > 1e-3);
            (now, total) = (now + step, total + step * sharers);
            if time - now < 1e-9 {
                break;
            }
        }
        now = time;
        left.push(bytes);
    }
    total / arrivals.len() as f64
}

#[test]
fn the_shared_link_of_these_tests_is_right_on_a_case_worked_by_hand() {
    // The first has 2 bytes left when the second comes. The second ends at 3 s, and the first at 4 s.
    assert_eq!(
        shared_link(&[(0.0, 3.0), (1.0, 1.0)], 1.0),
        (4.0 + 2.0) / 2.0
    );
}

#[test]
fn the_delay_is_that_of_an_event_driven_queue() {
    for (settings, mbit) in [
        ("systems=none@none", 8.0),
        ("systems=none@none", 3.0),
        ("systems=none@none&catalog.lengths=lognormal", 4.0),
        ("systems=none@lru", 2.0),
    ] {
        let link = format!("{WORLD}&run.hours=2&{settings}&gateway.capacity={mbit}");
        let (outcome, journal) = watch(&scenario(&link), &Data::default());
        assert!(!journal.is_cut);
        let crossing = |entry: &crate::engine::journal::Entry| match entry.happening {
            Happening::Fetched {
                source: Node::Origin,
                piece,
                ..
            } => Some((entry.time.seconds(), piece.bytes.get())),
            _ => None,
        };
        let arrivals: Vec<_> = journal.entries.iter().filter_map(crossing).collect();
        let (capacity, bytes) = (mbit * 125_000.0, arrivals.iter().map(|a| a.1).sum::<f64>());
        let load = metric(&outcome, "gateway_utilization") / (bytes / (2.0 * 3600.0) / capacity);
        let delay = metric(&outcome, "gateway_delay") / (1000.0 * shared_link(&arrivals, capacity));
        assert!(
            (load - 1.0).abs() < 0.001 && (delay - 1.0).abs() < 0.05,
            "{link}: {load} {delay}"
        );
    }
}

#[test]
fn an_overloaded_gateway_has_no_finite_delay() {
    let at = |settings: &str| {
        let outcome = run(&format!("{WORLD}&systems=none@none&{settings}"));
        let json = serde_json::to_string(&outcome).unwrap();
        assert_eq!(serde_json::from_str::<Outcome>(&json).unwrap(), outcome);
        ["gateway_utilization", "gateway_delay"].map(|name| metric(&outcome, name))
    };
    assert_eq!(at("run.hours=1"), [0.0, 0.0]);
    // The second run is shorter than one sample.
    for hours in [1.0, 0.03] {
        let [load, delay] = at(&format!("run.hours={hours}&gateway.capacity=1.333"));
        assert!(
            (load - 1.5).abs() < 0.15 && delay == f64::INFINITY,
            "{load} {delay}"
        );
    }
    // The evening alone is enough.
    let [load, delay] = at("workload.rhythm=0.5&gateway.capacity=2.5");
    assert!((load - 0.8).abs() < 0.01 && delay == f64::INFINITY);
}
