//! How a program that uses this crate starts a simulation.

#[cfg(feature = "files")]
mod trace;

#[cfg(feature = "files")]
pub use trace::Trace;

use crate::data::Data;
use crate::engine::{Outcome, OwnPolicies, Passes};
use crate::error::{Result, quoted, refuse};
use crate::miniature::{Shelves, Simulation};
use crate::policy::peer::PeerPolicy;
use crate::policy::proxy::ProxyPolicy;
use crate::policy::{Knows, PEER_POLICIES, PROXY_POLICIES, PolicyInfo};
use crate::scenario::{Key, Scenario, System, limits};

impl Scenario {
    /// Runs each of the scenario's systems once, on its seed, and returns their results in order.
    ///
    /// ```
    /// let scenario: popcap::Scenario = "#v=1&preset=classroom&systems=lru".parse()?;
    /// assert_eq!(scenario.run()?[0].requests, 360);
    /// # Ok::<(), popcap::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the scenario makes no sense, is past a limit, or needs a data file.
    pub fn run(&self) -> Result<Vec<Outcome>> {
        self.check()?;
        let (systems, shelf) = (self.systems(), Shelves::new(limits::SHELF));
        let shelf = (systems.len() > 1).then_some(&shelf);
        let run = |system| {
            let policies = (system, OwnPolicies::default());
            Ok(
                Simulation::new(self, &Data::default(), policies, Passes::MEASURES, shelf)?
                    .finish(),
            )
        };
        systems.into_iter().map(run).collect()
    }

    /// Prepares a simulation of one system in this scenario, on the scenario's seed.
    pub fn simulation(&self) -> SimulationBuilder {
        SimulationBuilder {
            scenario: self.clone(),
            data: Data::default(),
            system: None,
            own: OwnPolicies::default(),
        }
    }
}

/// Says which system a [`Simulation`] runs, and on which requests. Get one from
/// [`Scenario::simulation`].
#[must_use = "nothing runs until `start` is called"]
pub struct SimulationBuilder {
    scenario: Scenario,
    data: Data,
    system: Option<String>,
    own: OwnPolicies,
}

impl SimulationBuilder {
    /// Chooses built-in policies, written `PEER@PROXY` as in links: `lru@popular`, `none@sieve`.
    /// Without this call, the system is the first that the scenario lists.
    pub fn system(mut self, system: &str) -> Self {
        self.system = Some(system.to_ascii_lowercase());
        self
    }

    /// Runs your policy at the peers, in place of the system's.
    pub fn peer_policy(mut self, policy: impl PeerPolicy + 'static) -> Self {
        self.own.set_peer(policy);
        self
    }

    /// Runs your policy at the proxy, in place of the system's.
    pub fn proxy_policy(mut self, policy: impl ProxyPolicy + 'static) -> Self {
        self.own.set_proxy(policy);
        self
    }

    /// Replays a trace in place of the scenario's catalog and workload. If the scenario has peers
    /// and the trace names its clients, then those clients become the peers.
    #[cfg(feature = "files")]
    pub fn trace(mut self, trace: &Trace) -> Self {
        self.scenario.use_trace(trace.data());
        self.data.trace = Some(trace.data().clone());
        self
    }

    /// Makes the simulation, ready for its first step.
    ///
    /// # Errors
    /// If the system does not exist, makes no sense in this scenario, is past a limit or needs a
    /// data file. Also if a policy of yours has the name of a built-in one, or if a peer policy
    /// declares [`Knows::Future`].
    pub fn start(self) -> Result<Simulation> {
        let system = match &self.system {
            Some(text) => System::parse(text, self.scenario.choice(Key::ProxyPolicy))?,
            None => self.scenario.systems()[0],
        };
        if let Some(info) = self.own.peer_info() {
            check_name(info, PEER_POLICIES)?;
            if info.knows.contains(&Knows::Future) {
                refuse!(
                    "The peer policy {} declares Knows::Future, but only a proxy policy can know \
                     the future. Remove it from the policy's PolicyInfo.",
                    quoted(info.name)
                );
            }
        }
        // A proxy that is called formula is the user's own in either case.
        if let Some(info) = self.own.proxy_info().filter(|info| info.name != "formula") {
            check_name(info, PROXY_POLICIES)?;
        }
        Simulation::new(
            &self.scenario,
            &self.data,
            (system, self.own),
            Passes::MEASURES,
            None,
        )
    }
}

/// A result that bears a built-in policy's name must be that policy's.
fn check_name(own: &PolicyInfo, built_in: &[PolicyInfo]) -> Result<()> {
    if built_in.iter().any(|policy| policy.name == own.name) {
        refuse!(
            "There is already a built-in policy named {}. Give yours another name in its PolicyInfo.",
            quoted(own.name)
        );
    }
    Ok(())
}
