//! Tests of the engine, and the small worked stories that the policies' tests tell too.

mod census;
mod delivery;
mod domains;
mod invariants;
mod libcachesim;
mod queueing;
mod reference;
mod rules;
mod stages;

use super::journal::{Happening, Node};
use super::{Journal, Outcome, OwnPolicies, Pass, Passes, Shelf, Simulation};
use crate::data::{Data, TraceData};
use crate::scenario::Scenario;
use crate::scenario::tests::scenario;
use std::sync::Arc;

/// A preset at a size that a journal can hold.
fn small(preset: &str) -> Scenario {
    let size = match preset {
        "prop-web" | "prop-part" => {
            "peers.count=12&peers.cache=10%&catalog.videos=12&workload.requests=200&run.hours=5&catalog.segment=2000"
        }
        "pvc" => {
            "peers.count=8&catalog.videos=12&workload.requests=150&run.hours=6&catalog.segment=5000&peers.cache=50seg"
        }
        "domains" => {
            "peers.count=20&catalog.videos=60&workload.requests=500&run.hours=24&proxy.cache=4&proxy.upload_slots=1&parent.policy=lru&parent.cache=8&discovery.locality=near-first"
        }
        "swarm" => {
            "peers.count=20&catalog.videos=12&workload.requests=600&run.hours=4&catalog.segment=12500&proxy.cache=2"
        }
        "single-cache" => "catalog.videos=60&workload.requests=500",
        "ccaching" => "peers.count=10&catalog.videos=60&run.hours=3&peers.cache=3&update.period=4",
        _ => {
            "peers.count=20&catalog.videos=60&run.rounds=30&update.period=3&proxy.cache=6&discovery.neighbours=6"
        }
    };
    scenario(&format!("{preset}&{size}"))
}

/// The outcome of a link's first system.
pub fn run(link: &str) -> Outcome {
    start(&scenario(link), &Data::default()).finish()
}

/// A simulation of a scenario's first system.
fn start(scenario: &Scenario, data: &Data) -> Simulation {
    start_with(scenario, data, Passes::MEASURES, None)
}

fn start_with(
    scenario: &Scenario,
    data: &Data,
    passes: Passes,
    shelf: Option<&Shelf>,
) -> Simulation {
    let policies = (scenario.systems()[0], OwnPolicies::default());
    Simulation::new(scenario, data, policies, passes, shelf).unwrap()
}

pub fn metric(outcome: &Outcome, name: &str) -> f64 {
    outcome.measures.metric(name).unwrap()
}

/// The outcome and the journal of a scenario's first system.
pub fn watch(scenario: &Scenario, data: &Data) -> (Outcome, Journal) {
    let mut simulation = start_with(scenario, data, Passes::MEASURES.and(Pass::Journal), None);
    while !simulation.advance(u32::MAX) {}
    (simulation.outcome(), simulation.journal().unwrap().clone())
}

/// What happened in a story.
pub struct Story {
    pub outcome: Outcome,
    /// Who served each fetch: `O`rigin, `P`roxy, the parent `U`pstream, or a peer's number.
    pub servers: String,
    /// What was evicted or declined: `1-a` for peer 1 evicting a, `P!b` for the proxy declining b.
    pub drops: String,
    /// The reason for each drop.
    pub reasons: Vec<String>,
}

/// Tells a story such as `1a 2a 1b*3`: every 10 s from time 0, a peer (1 if none is named) asks for
/// a video, which is 1 s and 40 KB long unless a factor follows. Peers are reliable and hold two
/// videos, as does a proxy; a round is 1 s.
pub fn story(settings: &str, requests: &str) -> Story {
    let (mut clients, mut videos, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
    for request in requests.split(' ') {
        let (request, factor) = request.split_once('*').unwrap_or((request, "1"));
        let (peer, video) = request.split_at(request.len() - 1);
        clients.push(peer.parse::<u32>().unwrap_or(1) - 1);
        videos.push(u32::from(video.as_bytes()[0] - b'a'));
        sizes.push(40_000 * factor.parse::<u64>().unwrap());
    }
    let count = videos.len() as u32;
    let mut largest = vec![1; *videos.iter().max().unwrap() as usize + 1];
    for (&video, &size) in videos.iter().zip(&sizes) {
        largest[video as usize] = size.max(largest[video as usize]);
    }
    let trace = TraceData {
        cuts: crate::import::cuts_if_needed(&videos, None, &sizes, &largest).map(|(cuts, _)| cuts),
        videos: largest.len() as u32,
        video: videos,
        time: Some((0..count).map(|index| f64::from(index) * 10.0).collect()),
        client: Some(clients),
        clients: 9,
        video_bytes: Some(largest),
        request_bytes: Some(sizes),
        ..Default::default()
    };
    let mut scenario = scenario(&format!(
        "classroom&proxy.policy=none&peers.reliability=1&peers.cache=80KB&proxy.cache=80KB&run.warmup=0\
         &run.rounds={}&update.period=1000&{settings}",
        count * 10 - 9
    ));
    scenario.use_trace(&trace);
    let data = Data {
        catalog: None,
        trace: Some(Arc::new(trace)),
    };
    let letters = scenario.catalog(&data).unwrap().places;
    let (outcome, journal) = watch(&scenario, &data);

    let name = |node| match node {
        Node::Origin => "O".into(),
        Node::Parent => "U".into(),
        Node::Proxy(_) => "P".into(),
        Node::Peer(peer) => (peer.0 + 1).to_string(),
    };
    let (mut servers, mut drops, mut reasons) = (String::new(), Vec::new(), Vec::new());
    for entry in journal.entries {
        let (holder, sign, piece, why) = match entry.happening {
            Happening::Evicted { holder, piece, why } => (holder, '-', piece, why),
            Happening::Declined { holder, piece, why } => (holder, '!', piece, why),
            Happening::Fetched { source, .. } => {
                servers += &name(source);
                continue;
            }
            _ => continue,
        };
        drops.push(format!(
            "{}{sign}{}",
            name(holder),
            char::from(b'a' + letters[piece.video.index()] as u8)
        ));
        reasons.push(why);
    }
    Story {
        outcome,
        servers,
        drops: drops.join(" "),
        reasons,
    }
}
