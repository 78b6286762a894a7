//! How large a scenario may be, and what it will cost to run.

use super::Key::*;
use super::{Scenario, System};
use crate::catalog::Scale;
use crate::data::Data;
use crate::error::{Result, refuse};
use crate::policy::Knows;
use crate::policy::formula::{Formula, Keeper};

pub const PEERS: u32 = 1_000_000;
/// Peers in all, counting those offline between visits.
pub const MACHINES: u32 = 2_000_000;
pub const VIDEOS: u32 = 10_000_000;
pub const SEGMENTS: u32 = 20_000_000;
pub const DOMAINS: u32 = 1000;
pub const SLOTS: u32 = 100;
pub const SYSTEMS: usize = 32;
pub const ACTIONS: usize = 200;
/// Characters in a link.
pub const LINK: usize = 32_000;
/// Characters in a title or a file's name.
pub const TEXT: usize = 200;
/// Bytes in a scenario file.
pub const SCENARIO_FILE: usize = 100_000;
/// Notices listed for one link.
pub const NOTICES: usize = 8;
/// Steps in one run of one system: hours of work.
pub const STEPS: f64 = 1e11;
/// Bytes of memory for one run. A wasm worker can address 4 GB.
pub const MEMORY: f64 = 3e9;
/// Bytes of memory for a schedule that several runs share. A longer one is made anew for each.
pub const SHELF: f64 = 72e6;
/// The same in a web worker. Each has its own, and never gives memory back.
pub const WORKER_SHELF: f64 = 32e6;
/// Past either of these, a link waits for a click.
pub const HEAVY_SECONDS: f64 = 30.0;
pub const HEAVY_MEMORY: f64 = 500e6;
/// A step's rough price in a browser.
const SECONDS_PER_STEP: f64 = 4e-7;

/// A rough estimate, from the parameters alone, of what running a scenario takes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cost {
    /// Requests in one run of one system.
    pub requests: f64,
    /// Seconds on one core, for all systems and replications.
    pub seconds: f64,
    /// Bytes of memory for the largest run.
    pub memory: f64,
}

impl Cost {
    /// The cost of running both.
    pub fn and(self, other: Self) -> Self {
        Self {
            requests: self.requests.max(other.requests),
            seconds: self.seconds + other.seconds,
            memory: self.memory.max(other.memory),
        }
    }

    /// Whether a stranger's link should wait for a click before it runs.
    pub fn is_heavy(&self) -> bool {
        self.seconds > HEAVY_SECONDS || self.memory > HEAVY_MEMORY
    }
}

/// The dimensions of a world that its cost depends on.
#[derive(Clone, Copy)]
pub struct Extent {
    pub videos: f64,
    pub segments: f64,
    pub scale: Scale,
    pub requests: f64,
    /// How many segments a request spans, on average.
    pub segments_a_request: f64,
    pub seconds: f64,
    pub rounds: f64,
}

impl Scenario {
    /// The estimate for all systems. A trace's requests are not counted: links do not hold them.
    pub(crate) fn cost(&self) -> Cost {
        self.cost_with(&Data::default())
    }

    /// The same, with those of the trace if it is among the `data`.
    pub(crate) fn cost_with(&self, data: &Data) -> Cost {
        let mut extent = self.extent_with(data);
        if self.is_miniature() {
            let (small, full) = (self.shrunk(), extent);
            extent = small.extent_with(data);
            if self.is_trace() {
                for count in [
                    &mut extent.requests,
                    &mut extent.videos,
                    &mut extent.segments,
                ] {
                    *count /= self.factor();
                }
            }
            let mut cost = small.cost_of(&extent);
            // It is made from the full catalog.
            cost.memory += 50.0 * full.videos + 8.0 * full.segments;
            return cost;
        }
        self.cost_of(&extent)
    }

    fn cost_of(&self, extent: &Extent) -> Cost {
        let mut cost = Cost {
            requests: extent.requests,
            ..Cost::default()
        };
        for system in self.systems() {
            let (steps, memory) = self.steps_and_memory(system, extent);
            cost.seconds += steps * SECONDS_PER_STEP * self.number(RunReplications);
            cost.memory = cost.memory.max(memory);
        }
        cost
    }

    pub(super) fn check_limits(&self, system: System) -> Result<()> {
        if self.is_miniature() {
            check_segments(self.extent().segments)?;
            return self.shrunk().check_limits(system);
        }
        if self.machines() > MACHINES {
            refuse!(
                "peers.count times workload.population is {}, and the limit is {MACHINES}. Lower \
                 one of them.",
                self.machines()
            );
        }
        self.check_extent(system, &self.extent())
    }

    /// Refuses a run of this extent if it is past a limit.
    pub(crate) fn check_extent(&self, system: System, extent: &Extent) -> Result<()> {
        check_segments(extent.segments)?;
        let (steps, memory) = self.steps_and_memory(system, extent);
        if steps > STEPS {
            refuse!(
                "A run of {system} would take about {steps:.1e} steps, and the limit is \
                 {STEPS:.0e}. Shorten the run, or use fewer peers, larger segments or a longer \
                 update.period."
            );
        }
        if memory > MEMORY {
            refuse!(
                "A run of {system} would need about {:.1} GB of memory, and the limit is {} GB. \
                 Use fewer peers or videos, smaller caches or larger segments.",
                memory / 1e9,
                MEMORY / 1e9
            );
        }
        Ok(())
    }

    /// The extent that the parameters imply; files can change it.
    pub(crate) fn extent(&self) -> Extent {
        self.extent_with(&Data::default())
    }

    /// The same, with the counts of the trace if it is among the `data`.
    pub(crate) fn extent_with(&self, data: &Data) -> Extent {
        let trace = data.trace.as_ref().filter(|_| self.is_trace());
        let videos = if self.is_trace() {
            trace.map_or(1.0, |trace| trace.videos.max(1).into())
        } else {
            self.number(CatalogVideos)
        };
        let sizes = trace.and_then(|trace| trace.video_bytes.as_deref());
        let length = if let Some(sizes) = sizes.filter(|sizes| !sizes.is_empty()) {
            roughly_mean(sizes) / self.bytes_per_second()
        } else if self.applies(CatalogShortest) {
            f64::midpoint(self.number(CatalogShortest), self.number(CatalogLongest))
        } else {
            self.number(CatalogLength)
        };
        let mean_video = length * self.bytes_per_second();
        let segment = (self.number(CatalogSegment) * 1e3).min(mean_video);
        // A log's request may be for much less than a video.
        let asked = trace.and_then(|trace| trace.request_bytes.as_deref());
        let asked = asked.map_or(mean_video, roughly_mean);
        let slice = self.fetching().slice();
        let pieces = |bytes: f64| {
            let slices = slice.map_or(0.0, |slice| bytes / slice.get());
            (mean_video / segment).max(slices).ceil()
        };
        let (round, duration) = self.round_and_duration();
        let rounds = duration.seconds() / round.seconds();
        Extent {
            videos,
            segments: videos * pieces(mean_video),
            scale: Scale {
                mean_video,
                segment,
                catalog: videos * mean_video,
            },
            requests: trace.map_or_else(
                || self.expected_requests(length),
                |trace| trace.video.len() as f64,
            ),
            segments_a_request: pieces(asked),
            seconds: duration.seconds(),
            rounds,
        }
    }

    pub(crate) fn bytes_per_second(&self) -> f64 {
        self.number(CatalogRate) * 125.0
    }

    /// About how many requests a synthetic workload makes when videos last `length` seconds.
    pub(crate) fn expected_requests(&self, length: f64) -> f64 {
        let seconds = self.round_and_duration().1.seconds();
        let peers = self.number(PeersCount);
        if self.is_trace() {
            0.0
        } else if self.is_in_rounds() {
            peers * self.number(RunRounds)
        } else if self.is_in_visits() {
            let pause = f64::midpoint(
                self.number(WorkloadPauseShortest),
                self.number(WorkloadPauseLongest),
            );
            peers * seconds / (length * self.watched_share() + pause)
        } else if self.applies(WorkloadRequests) {
            self.number(WorkloadRequests) * seconds / 86_400.0
        } else {
            // The integral of the Zipf law; other laws are taken at their flattest.
            let skew = if self.applies(CatalogSkew) {
                self.number(CatalogSkew)
            } else {
                0.0
            };
            let rise = (1.0 - skew).max(0.01);
            let tail = (libm::pow(self.number(CatalogVideos), rise) - 1.0) / rise;
            self.number(WorkloadPeak) * (1.0 + tail)
        }
    }

    /// The mean share of a video that a request watches.
    pub(crate) fn watched_share(&self) -> f64 {
        1.0 - self.number(WorkloadQuitShare) * (1.0 - self.number(WorkloadQuitAt))
    }

    /// A step is about as much work as fetching one segment.
    fn steps_and_memory(&self, system: System, extent: &Extent) -> (f64, f64) {
        let Extent {
            videos,
            segments,
            scale,
            seconds,
            rounds,
            ..
        } = *extent;
        let when = |condition: bool, amount: f64| if condition { amount } else { 0.0 };
        let machines = f64::from(self.machines());
        let is_crowd =
            |a: &&super::actions::Action| matches!(a.kind, super::actions::ActionKind::Crowd(_));
        let crowds = self.actions().iter().filter(is_crowd).count() as f64;
        let requests = extent.requests + crowds * machines;
        let fetches = requests * (extent.segments_a_request * self.watched_share()).max(1.0);

        let cached = (self.size(PeersCache).bytes(scale).get() / scale.segment).min(segments);
        let cached = when(system.has_peer_caches(), cached)
            + when(
                system.peer.shares_only_while_watching,
                extent.segments_a_request,
            );
        let prefilled = when(self.switch(PeersPrefill), machines * cached);
        let copies = (machines * cached).min(fetches + prefilled);
        let held = copies / machines.max(1.0);

        let sessions = seconds / (60.0 * self.number(PeersSession)) * self.number(PeersOnline);
        let comings = machines
            * (rounds * self.number(PeersChurn)
                + when(self.number(PeersOnline) < 1.0, 2.0 * sessions))
            + when(
                self.is_in_visits() && self.switch(PeersPersistent),
                requests,
            );
        let discovery = self.choice(DiscoveryKind);
        let neighbours = when(discovery == "neighbours", self.number(DiscoveryNeighbours));
        let dimensions = self.number(CanDimensions);
        let hops = dimensions / 4.0 * libm::pow(self.number(PeersCount), 1.0 / dimensions);
        let hops = when(discovery == "can" && system.has_peers(), hops);
        // When holders rarely succeed, or must all be compared, a fetch goes through many.
        let asks_all =
            self.choice(DeliveryChoice) != "random" || self.number(PeersUploadSlots) == 0.0;
        let tries = if asks_all {
            f64::INFINITY
        } else {
            1.0 / self.number(PeersReliability)
        };
        let tries = tries
            .min(self.number(DiscoveryList))
            .min(4.0 * copies / segments)
            .min(machines);

        let sweeps = when(system.is_periodic(), rounds / self.number(UpdatePeriod))
            + 2.0 * rounds / self.number(CountersWindow)
            + when(
                self.applies(CatalogGrowth),
                (rounds / self.number(CatalogGrowthEvery)).min(videos / self.number(CatalogGrowth)),
            );
        // Each of several proxies keeps tables of what it holds, and perhaps of what it was asked for.
        let proxies = when(
            system.has_proxy() && self.has_domains(),
            self.proxies() as f64,
        );
        let in_proxies =
            proxies * (self.size(ProxyCache).bytes(scale).get() / scale.segment).min(segments);
        let in_proxies = if system.proxy.is_periodic() {
            in_proxies
        } else {
            in_proxies.min(fetches)
        };
        let counted = when(
            system.knows(self).contains(&Knows::Counters),
            (proxies * segments).min(fetches),
        );
        // A proxy whose scores time can reorder takes some hundreds of them for each miss.
        let is_rescored = system.declares(ProxyEvict)
            && Formula::parse(self.choice(ProxyEvict), Keeper::Proxy)
                .is_ok_and(|formula| !formula.keeps_its_order());
        let steps = when(is_rescored, 10.0 * fetches)
            + sweeps * (in_proxies + counted) / 10.0
            + fetches * (1.0 + (neighbours + tries) / 50.0 + hops / 6.0)
            + prefilled
            + comings * (1.0 + held / 4.0 + hops)
            + (sweeps + 50.0) * (segments + copies) / 20.0;

        let is_timed = segments > videos || !self.switch(PeersOnTheFly);
        let playing =
            (requests * scale.mean_video / self.bytes_per_second() / seconds).min(requests);
        let slots = Some(self.number(PeersUploadSlots)).filter(|slots| slots.is_finite());
        let slots = slots.unwrap_or(0.0).max(when(
            self.number(PeersFastShare) > 0.0,
            self.number(PeersFastSlots),
        ));
        let memory = 50.0 * videos
            + 130.0 * segments
            + 90.0 * copies
            + 60.0 * in_proxies
            + when(self.has_cache_rules(), 70.0 * segments + 80.0 * in_proxies)
            + 130.0 * counted
            + 40.0 * self.number(DomainsCount) * (seconds / 300.0).min(20_000.0)
            + machines * (200.0 + 12.0 * neighbours + 8.0 * slots + 16.0 * crowds)
            + when(is_timed, 100.0 * playing)
            + when(system.proxy.knows.contains(&Knows::Future), 12.0 * fetches);
        (steps, memory)
    }
}

/// A part of the sizes tells their mean well enough.
fn roughly_mean(sizes: &[u64]) -> f64 {
    let some = sizes.iter().step_by(sizes.len() / 1000 + 1);
    some.clone().map(|&size| size as f64).sum::<f64>() / some.len().max(1) as f64
}

pub fn check_segments(segments: f64) -> Result<()> {
    if segments > SEGMENTS.into() {
        refuse!(
            "The catalog would have {segments:.0} segments, and the limit is {SEGMENTS}. Raise \
             catalog.segment or a slice's size in proxy.fetch, or lower catalog.videos."
        );
    }
    Ok(())
}
