//! A run that can be taken in slices, with the reading ahead that some systems need first.

use super::census::Census;
use super::journal::Journal;
use super::measures::Outcome;
use super::passes::Passes;
use super::policies::OwnPolicies;
use super::proxy::Leeway;
use super::run::Run;
use super::schedule::{Future, ReadAhead, Schedule, Shelf, Terms};
use super::setup::Setup;
use crate::catalog::Catalog;
use crate::data::Data;
use crate::error::{Result, refuse};
use crate::policy::Knows;
use crate::scenario::actions::ActionKind;
use crate::scenario::limits::Extent;
use crate::scenario::{Key, Scenario, System};
use crate::units::{Time, ratio};
use crate::workload::Clock;
use std::sync::Arc;

/// The share of the progress that reading ahead takes.
const READING_AHEAD: f64 = 0.1;

/// One system on one scenario's seed.
pub struct Simulation {
    /// One of these two is there.
    waiting: Option<Box<Waiting>>,
    run: Option<Box<Run>>,
    /// The progress at which the run began.
    began_at: f64,
}

/// A run that cannot begin before it knows the future.
struct Waiting {
    ahead: ReadAhead,
    duration: Time,
    setup: Setup,
    schedule: Schedule,
}

impl Simulation {
    /// A simulation in which `own` policies replace those of `system`, and that makes these passes.
    pub(crate) fn new(
        scenario: &Scenario,
        data: &Data,
        (system, own): (System, OwnPolicies),
        passes: Passes,
        shelf: Option<&Shelf>,
    ) -> Result<Self> {
        let system = own.replacing(system);
        scenario.check_system(system)?;
        if own.proxy_info().is_some() && scenario.proxies() > 1 {
            refuse!(
                "Each of this scenario's {} proxies needs a policy of its own, and only one was given. Set \
                 domains.count to 1.",
                scenario.proxies()
            );
        }
        let mut catalog = scenario.catalog(data)?;
        if own.proxy_info().is_none() && !system.has_on_demand_proxy() {
            catalog.forget_objects();
        }
        let catalog = Arc::new(catalog);
        let fetches = check_world(scenario, data, &catalog, system)?;
        let terms = Terms::new(scenario, data, system);
        let schedule = || Schedule::new(&terms, &catalog, fetches, shelf);
        let setup = Setup {
            scenario: scenario.clone(),
            data: data.clone(),
            catalog: Arc::clone(&catalog),
            policies: own.complete(system, scenario, &catalog),
            passes,
        };

        let needs_fetches = system.proxy.knows.contains(&Knows::Future);
        let needs_demand =
            system.has_peer_caches() && scenario.choice(Key::PeersSizing) == "demand";
        if !needs_fetches && !needs_demand {
            return Ok(Self {
                waiting: None,
                run: Some(Box::new(Run::new(setup, schedule(), Future::default()))),
                began_at: 0.0,
            });
        }
        let peers = if needs_demand { scenario.machines() } else { 0 };
        let ahead = if needs_fetches {
            schedule()
        } else {
            Schedule::new(&terms.only_requests(), &catalog, fetches, None)
        };
        let waiting = Waiting {
            ahead: ReadAhead::new(ahead, peers as usize, needs_fetches, scenario.has_domains()),
            duration: Clock::of(scenario, data).duration,
            setup,
            schedule: schedule(),
        };
        Ok(Self {
            waiting: Some(Box::new(waiting)),
            run: None,
            began_at: READING_AHEAD,
        })
    }

    /// Takes about this many steps, and says whether the run is over.
    pub fn advance(&mut self, steps: u32) -> bool {
        if let Some(run) = &mut self.run {
            run.advance(steps);
            return run.is_done() || run.journal().is_some_and(|journal| journal.is_cut);
        }
        if let Some(waiting) = self.waiting.take_if(|waiting| waiting.ahead.advance(steps)) {
            let future = waiting.ahead.finish(&waiting.setup.catalog);
            self.run = Some(Box::new(Run::new(waiting.setup, waiting.schedule, future)));
        }
        false
    }

    #[cfg(test)]
    pub fn finish(mut self) -> Outcome {
        while !self.advance(u32::MAX) {}
        self.outcome()
    }

    /// How much of the work is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        if let Some(waiting) = &self.waiting {
            return self.began_at * ratio(waiting.ahead.now.seconds(), waiting.duration.seconds());
        }
        let done = self.run.as_ref().map_or(0.0, |run| run.progress());
        self.began_at + (1.0 - self.began_at) * done
    }

    /// The result so far. It is empty until the reading ahead is over.
    pub fn outcome(&self) -> Outcome {
        match (&self.run, &self.waiting) {
            (Some(run), _) => run.outcome(),
            (None, waiting) => Outcome {
                system: (waiting.iter())
                    .map(|waiting| waiting.setup.policies.system.to_string())
                    .collect(),
                ..Outcome::default()
            },
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.is_done())
    }

    pub(crate) fn leeway(&self) -> Option<Leeway> {
        self.run.as_ref()?.leeway()
    }

    pub(crate) fn census(&self) -> Option<&Census> {
        self.run.as_ref()?.census()
    }

    pub(crate) fn journal(&self) -> Option<&Journal> {
        self.run.as_ref()?.journal()
    }
}

/// Makes the checks that need the catalog and the files, and returns about how many fetches there are.
fn check_world(scenario: &Scenario, data: &Data, catalog: &Catalog, system: System) -> Result<f64> {
    for action in scenario.actions() {
        if let ActionKind::Request(_, video) | ActionKind::Crowd(video) = action.kind
            && video.0 >= catalog.videos()
        {
            refuse!(
                "An action names video {}, but there are {} videos. Remove the action or raise \
                 catalog.videos.",
                video.0 + 1,
                catalog.videos()
            );
        }
    }
    let clock = Clock::of(scenario, data);
    let trace = data.trace.as_ref().filter(|_| scenario.is_trace());
    let length = catalog.scale.mean_video / scenario.bytes_per_second();
    let (videos, segments) = (catalog.videos().into(), catalog.segment_count() as f64);
    let requests = trace.map_or_else(
        || scenario.expected_requests(length),
        |trace| trace.video.len() as f64,
    );
    let segments_a_request = catalog
        .logged_fetches()
        .map_or(segments / videos, |fetches| fetches / requests);
    let extent = Extent {
        videos,
        segments,
        scale: catalog.scale,
        requests,
        segments_a_request,
        seconds: clock.duration.seconds(),
        rounds: clock.duration.seconds() / clock.round.seconds(),
    };
    scenario.check_extent(system, &extent)?;
    Ok(requests * segments_a_request)
}
