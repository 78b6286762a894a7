//! Settings laid over a figure's or a claim's own.

use crate::error::{Result, quoted, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::Plan;
use std::fmt;

/// Valid values, with each parameter at most once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Changes(Vec<(Key, String)>);

impl Changes {
    pub(super) fn one(key: Key, value: String) -> Self {
        Self(vec![(key, value)])
    }

    /// Reads `KEY=VALUE KEY=VALUE`.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_list(text.split_whitespace())
    }

    /// Of two values for one parameter, the later counts.
    pub fn from_list<'a>(settings: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut changes = Self::default();
        let mut probe = Scenario::default();
        for setting in settings {
            let Some((name, value)) = setting.split_once('=') else {
                refuse!(
                    "{} is not a setting. Write KEY=VALUE, as in seed=7.",
                    quoted(setting)
                );
            };
            let key = Key::named(name)?;
            probe.set(name, value)?;
            changes.remove(key);
            changes.0.push((key, probe.text(key)));
        }
        Ok(changes)
    }

    /// These changes, and then `later`.
    pub fn and(&self, later: &Self) -> Self {
        let kept = self.0.iter().filter(|(key, _)| later.get(*key).is_none());
        Self(kept.chain(&later.0).cloned().collect())
    }

    pub fn get(&self, key: Key) -> Option<&str> {
        self.0
            .iter()
            .find(|change| change.0 == key)
            .map(|change| &*change.1)
    }

    pub fn remove(&mut self, key: Key) -> Option<String> {
        let place = self.0.iter().position(|change| change.0 == key)?;
        Some(self.0.remove(place).1)
    }

    pub fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        self.0
            .iter()
            .try_for_each(|(key, value)| scenario.set(key.param().key, value))
    }

    /// A sentence for each change without which `planner` asks for the same jobs.
    pub fn idle(&self, planner: impl Fn(&mut Plan, &Self) -> Result<()>) -> Vec<String> {
        // One replication shows what a change does, and keeps the plans small.
        let once = self.and(&Self::one(Key::RunReplications, "1".into()));
        let plan = |changes: &Self| {
            let mut plan = Plan::default();
            planner(&mut plan, changes).ok().map(|()| plan)
        };
        let Some(with) = plan(&once) else {
            return Vec::new();
        };
        let is_idle = |key: Key| {
            let mut without = once.clone();
            without.remove(key);
            key != Key::RunReplications && plan(&without).is_some_and(|p| p.has_the_jobs_of(&with))
        };
        let sentence = |(key, value): &(Key, String)| {
            let name = key.param().key;
            format!(
                "{name}={value} changes nothing here: the runs set it themselves or do not use it."
            )
        };
        self.0
            .iter()
            .filter(|change| is_idle(change.0))
            .map(sentence)
            .collect()
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = self
            .0
            .iter()
            .map(|(key, value)| format!("{}={value}", key.param().key));
        f.write_str(&written.collect::<Vec<_>>().join(" "))
    }
}
