//! The worlds in which miniatures are tried, and the settings that are drawn in each.

use super::kind::{is_flattered, usual_scale};
use crate::data::{Data, TraceData};
use crate::error::Result;
use crate::policy::{PEER_POLICIES, PROXY_POLICIES};
use crate::random::{Random, Stream, hash};
use crate::scenario::{Key, Kind, PRESETS, Scenario, System};
use crate::study::papers::Changes;
use crate::study::significant;
use crate::units::VideoId;
use crate::workload::{self, Clock};
use std::sync::Arc;

/// No other recorded run, and none by which the miniatures were designed, has a seed from this on.
const FIRST_SEED: usize = 20_001;
/// A world that has no room for the page's own scale is measured at this one.
const A_TENTH: f64 = 10.0;
/// So many settings are drawn in search of one that has room.
const DRAWS: usize = 20;

pub struct World {
    pub name: &'static str,
    preset: &'static str,
    set: &'static str,
    /// Sliders that are added to the preset's own, or that get another range.
    sliders: &'static [(Key, f64, f64)],
    /// Whether its requests are written down and replayed as a trace.
    is_logged: bool,
}

/// A world at one place of its sliders, with one more system than its own.
pub struct Setting {
    pub full: Scenario,
    pub miniature: Scenario,
    pub data: Data,
}

/// Every preset, a far larger audience, and two made-up logs whose videos flare up and fade.
pub fn worlds() -> Vec<World> {
    let of = |name, preset, set, sliders, is_logged| World {
        name,
        preset,
        set,
        sliders,
        is_logged,
    };
    let presets = PRESETS.iter().map(|p| of(p.name, p.name, "", &[], false));
    let others = [
        of(
            "large-audience",
            "popcap",
            "run.rounds=60 update.period=3",
            &[(Key::PeersCount, 20_000.0, 100_000.0)],
            false,
        ),
        of(
            "log",
            "single-cache",
            "workload.kind=bursty workload.requests=1000000 catalog.lengths=lognormal \
             systems=none@fifo,none@lru,none@s3fifo,none@belady",
            &[
                (Key::CatalogVideos, 10_000.0, 200_000.0),
                (Key::CatalogSkew, 0.4, 1.2),
                (Key::ProxyCache, 0.0, 30.0),
            ],
            true,
        ),
        of(
            "log-with-peers",
            "popcap",
            "workload.kind=bursty workload.requests=600000 catalog.videos=50000",
            &[(Key::PeersCount, 2500.0, 20_000.0)],
            true,
        ),
    ];
    presets.chain(others).collect()
}

impl World {
    fn unlogged(&self) -> Scenario {
        let mut scenario = Scenario::preset(self.preset).expect("a preset");
        let changes = Changes::parse(self.set).and_then(|changes| changes.apply(&mut scenario));
        changes.expect("valid settings");
        scenario
    }

    /// The scenario before any slider has moved.
    pub(super) fn base(&self) -> Scenario {
        let mut scenario = self.unlogged();
        if self.is_logged {
            scenario.use_trace(&TraceData::default());
        }
        scenario
    }

    /// Whether the page would shrink it at some settings. The logs are made large enough.
    pub(super) fn has_room(&self) -> bool {
        self.is_logged || usual_scale(&self.unlogged(), &Data::default()).is_some()
    }

    /// The setting of this number, on a seed of its own. If the world has room, it is one at which the
    /// page would shrink it.
    pub fn setting(&self, number: usize) -> Result<Setting> {
        let mut random = Random::new(
            hash(self.name.bytes()) ^ (FIRST_SEED + number) as u64,
            Stream::Search,
        );
        let mut draws = 0;
        loop {
            let (mut full, mut data) = (self.drawn(&mut random)?, Data::default());
            full.set("seed", &(FIRST_SEED + number).to_string())?;
            if self.is_logged {
                let trace = log(&full)?;
                full.use_trace(&trace);
                data.trace = Some(Arc::new(trace));
            }
            let scale = usual_scale(&full, &data).filter(|_| self.has_room());
            draws += 1;
            if scale.is_some() || !self.has_room() || draws == DRAWS {
                let miniature = full.at_scale(scale.unwrap_or(A_TENTH));
                return Ok(Setting {
                    full,
                    miniature,
                    data,
                });
            }
        }
    }

    /// Every slider at a random place, and a random policy beside the world's own.
    fn drawn(&self, random: &mut Random) -> Result<Scenario> {
        let mut scenario = self.unlogged();
        let own = scenario.main_keys().map(|key| (key, scenario.slider(key)));
        let more = self
            .sliders
            .iter()
            .map(|&(key, from, to)| (key, (from, to)));
        for (key, (from, to)) in Vec::from_iter(own.chain(more)) {
            let (is_log, is_whole, unit) = match key.param().kind {
                Kind::Number(range) => (range.log && from > 0.0, range.whole, ""),
                _ => (false, false, scenario.size(key).unit),
            };
            let value = match is_log {
                true => from * libm::pow(to / from, random.unit()),
                false => from + (to - from) * random.unit(),
            };
            let value = if is_whole {
                value.round()
            } else {
                significant(value, 3)
            };
            scenario.set(key.param().key, &format!("{value}{unit}"))?;
        }
        let mut systems = scenario.systems();
        let first = systems[0];
        let mut others: Vec<_> = match first.has_peers() {
            true => PEER_POLICIES
                .iter()
                .map(|peer| System { peer, ..first })
                .collect(),
            false => PROXY_POLICIES
                .iter()
                .map(|proxy| System { proxy, ..first })
                .collect(),
        };
        others.retain(|other| !systems.contains(other) && !other.peer.shares_only_while_watching);
        // Until a formula is written for it, that proxy is LRU once more.
        others.retain(|other| !other.declares(Key::ProxyEvict));
        others.retain(|&other| !is_flattered(&self.base(), other));
        systems.push(others[random.below(others.len())]);
        let names = Vec::from_iter(systems.iter().map(System::to_string));
        scenario.set("systems", &names.join(","))?;
        Ok(scenario)
    }
}

/// A scenario's requests as a server would have logged them.
fn log(scenario: &Scenario) -> Result<TraceData> {
    let (data, mut events) = (Data::default(), Vec::new());
    let (catalog, end) = (
        scenario.catalog(&data)?,
        Clock::of(scenario, &data).duration,
    );
    let mut workload = workload::build(scenario, &data, &catalog);
    let mut numbers = vec![None; catalog.videos() as usize];
    let (mut video, mut client, mut seconds, mut sizes) = (vec![], vec![], vec![], vec![]);
    loop {
        events.clear();
        workload.fill(&catalog, &mut events);
        for event in events.iter().filter(|event| event.time < end) {
            let Some(request) = event.request() else {
                continue;
            };
            let VideoId(rank) = request.video;
            video.push(*numbers[rank as usize].get_or_insert_with(|| {
                sizes.push(request.size.0);
                sizes.len() as u32 - 1
            }));
            client.push(event.peer.0);
            seconds.push(event.time.seconds());
        }
        if events.last().is_none_or(|event| event.time >= end) {
            return Ok(TraceData {
                video,
                videos: sizes.len() as u32,
                time: Some(seconds.into_iter().collect()),
                client: Some(client),
                clients: scenario.count(Key::PeersCount),
                video_bytes: Some(sizes),
                ..TraceData::default()
            });
        }
    }
}
