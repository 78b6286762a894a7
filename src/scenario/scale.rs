//! What `run.scale` means for the other parameters. The `miniature` module makes the small world itself.

use super::Key::{self, *};
use super::param::Value;
use super::{Scenario, Size};
use crate::error::{Result, refuse};
use crate::units::Bytes;

impl Scenario {
    /// How many times smaller the world is run. There is a whole number of peers, so this may differ a
    /// little from `run.scale`.
    pub(crate) fn factor(&self) -> f64 {
        let scale = self.number(RunScale);
        let asked = scale.max(1.0 / scale);
        match self.number(PeersCount) {
            0.0 => asked,
            peers => peers / (peers / asked).round().max(1.0),
        }
    }

    pub(crate) fn is_miniature(&self) -> bool {
        self.number(RunScale) != 1.0
    }

    /// The same world, to be run so many times smaller.
    pub(crate) fn at_scale(&self, scale: f64) -> Self {
        let mut scaled = self.clone();
        scaled.put(RunScale, scale);
        scaled
    }

    /// Whether a miniature merges videos. A viewer who asks only its neighbours finds a copy by the share
    /// of peers that have one, which merging would raise.
    pub(crate) fn merges_videos(&self) -> bool {
        self.choice(DiscoveryKind) != "neighbours" || self.number(PeersCount) == 0.0
    }

    /// The miniature as far as parameters can describe it, which is enough to estimate its cost.
    pub(crate) fn shrunk(&self) -> Self {
        let (mut small, factor) = (self.at_scale(1.0), self.factor());
        for key in [WorkloadRequests, GatewayCapacity] {
            small.put(key, self.number(key) / factor);
        }
        let videos = self.merges_videos().then_some(CatalogVideos);
        for key in [PeersCount, ProxyUploadSlots].into_iter().chain(videos) {
            let full = self.number(key);
            small.put(key, (full / factor).round().max(full.min(1.0)));
        }
        small
    }

    /// Sets a number, even one that a user could not type.
    pub(crate) fn put(&mut self, key: Key, number: f64) {
        self.values[key as usize] = Value::Number(number);
    }

    pub(crate) fn put_bytes(&mut self, key: Key, bytes: Bytes) {
        let (amount, unit) = (bytes.get(), "B");
        self.values[key as usize] = Value::Size(Size { amount, unit });
    }

    /// Refuses a miniature of a world that has none.
    pub(super) fn check_scale(&self) -> Result<()> {
        if self.is_miniature() && !self.choice(Actions).is_empty() {
            refuse!(
                "Actions name single peers and videos, and a miniature has other ones. Set run.scale to 1, \
                 or remove the actions."
            );
        }
        if self.is_miniature() && self.applies(WorkloadFollow) {
            refuse!(
                "The recommend workload follows lists of single videos, and a miniature merges those. Set \
                 run.scale to 1, or choose another workload."
            );
        }
        Ok(())
    }

    /// Refuses a miniature, where `what` must come from the world itself.
    pub(crate) fn require_full_size(&self, what: &str) -> Result<()> {
        if self.is_miniature() {
            refuse!("{what} always come from runs at full size. Leave run.scale at 1.");
        }
        Ok(())
    }
}
