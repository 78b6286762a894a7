//! All that a schedule is made from.

use crate::data::Data;
use crate::scenario::{Group, Key, Scenario, System};
use std::sync::Arc;

#[derive(Clone)]
pub struct Terms {
    pub(super) scenario: Scenario,
    pub(super) data: Data,
    pub(super) needs: Needs,
}

/// What only some readers have to hear of. None of it changes a fetch's time or bytes.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Needs {
    /// The end of each segment, where peers cache only what has played.
    pub played: bool,
    /// The end of each viewing, where peers share only what they watch.
    pub viewings: bool,
    /// The requests of each slot, where holders pick among them.
    pub announcements: bool,
    /// The rounds in an `update.period`, where a policy has periodic work.
    pub period: Option<f64>,
    /// Each request's fetches after its first. Every run needs them, but not every reading ahead.
    pub later_fetches: bool,
}

impl Terms {
    pub fn new(scenario: &Scenario, data: &Data, system: System) -> Self {
        let has_peers = system.has_peers() && scenario.machines() > 0;
        Self {
            needs: Needs {
                played: has_peers && !scenario.switch(Key::PeersOnTheFly),
                viewings: has_peers && system.peer.shares_only_while_watching,
                announcements: has_peers && scenario.holders_pick(),
                period: (system.is_periodic()).then(|| scenario.number(Key::UpdatePeriod)),
                later_fetches: true,
            },
            scenario: scenario.clone(),
            data: data.clone(),
        }
    }

    /// The same requests, with as little else as can be.
    pub fn only_requests(&self) -> Self {
        Self {
            needs: Needs::default(),
            ..self.clone()
        }
    }
}

/// Equal terms give the same schedule.
impl PartialEq for Terms {
    fn eq(&self, other: &Self) -> bool {
        fn is_same<T>(one: &Option<Arc<T>>, other: &Option<Arc<T>>) -> bool {
            one.as_ref().map(Arc::as_ptr) == other.as_ref().map(Arc::as_ptr)
        }
        self.needs == other.needs
            && is_same(&self.data.catalog, &other.data.catalog)
            && is_same(&self.data.trace, &other.data.trace)
            && (self.scenario.differences(&other.scenario)).all(concerns_only_serving)
    }
}

/// Whether a parameter leaves the schedule as it is, or reaches it only through [`Needs`].
fn concerns_only_serving(key: Key) -> bool {
    use Key::*;
    match key {
        Title | Systems => true,
        PeersCache | PeersSizing | PeersPrefill | PeersOnTheFly | PeersMayDecline => true,
        PeersReliability | PeersUploadSlots | PeersFastShare | PeersFastSlots => true,
        PeersFreeRiders | PeersCountUploads | DiscoveryLocality => true,
        ProxyPolicy | ProxyCache | ProxyUploadSlots | ProxyThreshold | CostRatio => true,
        ProxyTtl | ProxyInactive | ProxyMinUses => true,
        DomainsProxied | ParentPolicy | ParentCache | GatewayCapacity => true,
        CountersWindow => false,
        _ => matches!(
            key.param().group,
            Group::Delivery | Group::Delays | Group::Policies
        ),
    }
}
