//! The runs that size a cache. They are planned in rounds, each from the results of those before.

use super::sizes::{self, Sizes};
use crate::data::TraceData;
use crate::engine::{Pass, Passes};
use crate::error::{Result, refuse};
use crate::scenario::{CACHE_RULES, Fetching, Key, Scenario, limits};
use crate::study::{Plan, Results};
use std::sync::Arc;

/// The settings that have a bearing. `proxy.cache` is the size of the present cache, or 0 if there is none.
pub const KEYS: [Key; 7] = [
    Key::ProxyCache,
    Key::ProxyFetch,
    Key::ProxyTtl,
    Key::ProxyInactive,
    Key::ProxyMinUses,
    Key::RunWarmup,
    Key::CatalogRate,
];
/// The systems in the plot. The first is what nginx does, and the one that is sized.
pub const SYSTEMS: [&str; 3] = ["none@lru", "none@s3fifo", "none@lfu"];

/// The settings before the user has given any: no cache yet, and the misses of a plain nginx.
pub fn home() -> Scenario {
    let link = "#preset=single-cache&systems=none@lru&proxy.cache=0GB&proxy.fetch=whole";
    link.parse().expect("a valid link")
}

/// A run is named by its place in the plan.
pub struct Sizing {
    pub trace: Arc<TraceData>,
    /// One LRU cache of the present size, in front of all of the log.
    pub world: Scenario,
    pub sizes: Sizes,
    /// Without one, the goal is a round share that is well within reach.
    pub(super) goal: Option<f64>,
    /// For each size, a run of each of [`SYSTEMS`].
    pub(super) curves: Vec<(u64, [usize; 3])>,
    pub(super) uncached: usize,
    pub(super) present: Option<usize>,
    /// The same with a cache in each of the log's domains, as the log's own statuses were made.
    pub(super) as_logged: Option<usize>,
    /// A cache that holds everything for ever, and fetches nothing in vain.
    pub(super) ideal: usize,
    /// The world in which the log's clients share what they are watching, and its run without a cache.
    pub(super) swarm: Option<(Scenario, usize)>,
    pub(super) stage: Stage,
}

pub(super) enum Stage {
    Survey,
    /// One size misses the goal and the other meets it. Those in between are being tried.
    Search((u64, u64), Vec<(u64, usize)>),
    Met {
        size: u64,
        run: usize,
        with_peers: Option<usize>,
    },
    /// A cache that holds everything, with each of some settings eased in turn, to this value.
    Unmet(Vec<(Key, &'static str, usize)>),
}

fn with(scenario: &Scenario, key: &str, text: &str) -> Result<Scenario> {
    let mut changed = scenario.clone();
    changed.set(key, text).map(|()| changed)
}

fn in_detail() -> Passes {
    Passes::SHARES.and(Pass::Links).and(Pass::Log)
}

/// What a cache takes off the origin, as a share of the bytes delivered. It is negative if it adds to them.
pub(super) fn saving(results: &Results, run: usize) -> Option<f64> {
    Some(1.0 - (*results.get(run)?)?.metric("origin_sent_share")?)
}

impl Sizing {
    /// Plans the first round. It takes only the [`KEYS`] from the `settings`.
    pub fn plan(
        plan: &mut Plan,
        trace: Arc<TraceData>,
        settings: &Scenario,
        goal: Option<f64>,
    ) -> Result<Self> {
        let (mut own, sizes) = (home(), Sizes::of(&trace));
        own.use_trace(&trace);
        for key in KEYS {
            own.set(key.param().key, &settings.text(key))?;
        }
        // The rate says how long a viewer watches. The traffic is counted as it was logged.
        let rate = own.text(Key::CatalogRate);
        if sizes.are_bytes {
            own.reset(Key::CatalogRate);
        }
        let world = with(&own, "domains.count", "1")?;
        let has_cache = world.number(Key::ProxyCache) > 0.0;
        if has_cache && !sizes.are_bytes && world.size(Key::ProxyCache).absolute().is_some() {
            refuse!(
                "The log does not say how large its videos are. Give the present cache's size as a number of videos, without a unit."
            );
        }
        let mut detail = |scenario| plan.add_run(scenario, in_detail());
        let none = with(&world, "systems", "none@none")?;
        let uncached = detail(&none)?;
        let present = has_cache.then(|| detail(&world)).transpose()?;
        let as_logged = (has_cache && trace.was_hit.is_some())
            .then(|| detail(&own))
            .transpose()?;

        let sized = |size| with(&world, "proxy.cache", &sizes.spell(size));
        let mut curves = Vec::from_iter(sizes.for_a_plot().into_iter().map(|size| (size, [0; 3])));
        for (column, system) in SYSTEMS.into_iter().enumerate() {
            for (size, runs) in &mut curves {
                runs[column] =
                    plan.add_run(&with(&sized(*size)?, "systems", system)?, Passes::SHARES)?;
            }
        }
        let mut ideal = sized(sizes.everything)?;
        CACHE_RULES.into_iter().for_each(|key| ideal.reset(key));
        let ideal = plan.add_run(&ideal, Passes::SHARES)?;

        let mut swarm = None;
        if trace.clients > 1 && trace.time.is_some() {
            let mut peers = with(&world, "catalog.rate", &rate)?;
            peers.set("peers.count", &trace.clients.min(limits::PEERS).to_string())?;
            let alone = plan.add_run(&with(&peers, "systems", "watching@none")?, Passes::SHARES)?;
            swarm = Some((with(&peers, "systems", "watching@lru")?, alone));
        }
        Ok(Self {
            trace,
            world,
            sizes,
            goal,
            curves,
            uncached,
            present,
            as_logged,
            ideal,
            swarm,
            stage: Stage::Survey,
        })
    }

    /// LRU's saving at each of the plot's sizes, once all are known.
    fn survey(&self, results: &Results) -> Option<Vec<(u64, f64)>> {
        let point = |(size, runs): &(u64, [usize; 3])| Some((*size, saving(results, runs[0])?));
        self.curves.iter().map(point).collect()
    }

    /// The most that a cache with these settings saves.
    pub fn most(&self, results: &Results) -> Option<f64> {
        self.survey(results)?
            .into_iter()
            .map(|point| point.1)
            .reduce(f64::max)
    }

    pub fn goal(&self, results: &Results) -> Option<f64> {
        let usual = |most: f64| match 0.75 * most {
            reach @ 0.05.. => (reach * 20.0).floor() / 20.0,
            reach => (reach * 100.0).floor().max(1.0) / 100.0,
        };
        self.goal.or_else(|| self.most(results).map(usual))
    }

    /// Plans the next round if the last has ended and there is one. It says whether it did.
    pub fn go_on(&mut self, plan: &mut Plan, results: &Results) -> Result<bool> {
        let tried = |&(size, run): &(u64, usize)| Some((size, saving(results, run)?));
        let ((low, high), found) = match &self.stage {
            Stage::Survey => ((0, u64::MAX), self.survey(results)),
            Stage::Search(ends, runs) => (*ends, runs.iter().map(tried).collect()),
            Stage::Met { .. } | Stage::Unmet(_) => return Ok(false),
        };
        let Some((found, goal)) = found.zip(self.goal(results)) else {
            return Ok(false);
        };
        // The slack is for the rounding in a share such as 1 − 0.4.
        let meeting = found.iter().find(|point| point.1 >= goal - 1e-12);
        let high = meeting.map_or(high, |point| point.0);
        let low = found
            .iter()
            .rfind(|point| point.0 < high)
            .map_or(low, |point| point.0);
        self.stage = match high {
            u64::MAX => self.look_for_causes(plan)?,
            _ => self.narrow(plan, low, high)?,
        };
        Ok(true)
    }

    fn sized(&self, scenario: &Scenario, size: u64) -> Result<Scenario> {
        with(scenario, "proxy.cache", &self.sizes.spell(size))
    }

    fn narrow(&self, plan: &mut Plan, low: u64, high: u64) -> Result<Stage> {
        let mut run = |scenario, size, passes| plan.add_run(&self.sized(scenario, size)?, passes);
        let between = sizes::between(low, high);
        if between.is_empty() {
            return Ok(Stage::Met {
                size: high,
                run: run(&self.world, high, in_detail())?,
                with_peers: (self.swarm.as_ref())
                    .map(|swarm| run(&swarm.0, high, Passes::SHARES))
                    .transpose()?,
            });
        }
        let tried = |size| Ok((size, run(&self.world, size, Passes::SHARES)?));
        Ok(Stage::Search(
            (low, high),
            between.into_iter().map(tried).collect::<Result<_>>()?,
        ))
    }

    fn look_for_causes(&self, plan: &mut Plan) -> Result<Stage> {
        let (roomy, mut eased) = (self.sized(&self.world, self.sizes.everything)?, Vec::new());
        for key in CACHE_RULES
            .into_iter()
            .filter(|&key| roomy.text(key) != key.param().default)
        {
            let text = match key {
                Key::ProxyFetch => self.finer_fetching(),
                _ => key.param().default,
            };
            // Slices can be too many to run.
            let run = plan.add_run(&with(&roomy, key.param().key, text)?, Passes::SHARES);
            eased.extend(run.ok().map(|run| (key, text, run)));
        }
        Ok(Stage::Unmet(eased))
    }

    /// A value of `proxy.fetch` that fetches less in vain than the present one.
    fn finer_fetching(&self) -> &'static str {
        const SLICE: f64 = (1 << 20) as f64;
        let largest = self.trace.video_bytes.iter().flatten().max();
        let has_few_slices = self.sizes.everything as f64 / SLICE < f64::from(limits::SEGMENTS);
        match self.world.fetching() {
            Fetching::Whole
                if has_few_slices && largest.is_some_and(|&size| size as f64 > 4.0 * SLICE) =>
            {
                "1MiB"
            }
            _ => "range",
        }
    }

    /// The cache that meets the goal, or else the present one, or else one that holds everything.
    pub fn scenario(&self) -> Scenario {
        let size = match self.stage {
            Stage::Met { size, .. } => size,
            _ if self.present.is_some() => return self.world.clone(),
            _ => self.sizes.everything,
        };
        self.sized(&self.world, size).expect("it has been planned")
    }
}
