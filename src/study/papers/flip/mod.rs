//! The smallest change from our preset that was found to overturn a headline's verdict.
//! docs/models.md describes the method.

mod change;
mod map;
mod search;
#[cfg(test)]
mod tests;

pub use search::search;

use super::verdict::Estimates;
use super::{Changes, Claim, Finding};
use crate::scenario::Key;
use change::Change;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A flip is confirmed on the seeds from this on, which no search uses.
const FIRST_SEED: usize = 3001;

/// What `popcap flips` records of one claim.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flip {
    /// Of the runs that confirmed it; see [`Claim::fingerprint`].
    pub fingerprint: String,
    /// There are none if nothing was found.
    changes: Vec<Change>,
    /// Single changes of the same size that flip it too.
    #[serde(default)]
    as_small: Vec<Change>,
    /// The check whose outcome changed first.
    check: usize,
    confirmed: Estimates,
}

/// By claim.
pub fn recorded() -> BTreeMap<String, Flip> {
    let text = include_str!("../../../../scenarios/recorded/flips.json");
    let mut record: BTreeMap<&str, _> = serde_json::from_str(text).expect("a valid record");
    record.remove("flips").expect("a record of flips")
}

/// The changes with which a flip is confirmed: at full size, and on new seeds.
fn confirming(claim: &Claim, changes: &[Change]) -> Changes {
    change::together(claim, changes).and(&Changes::one(Key::Seed, FIRST_SEED.to_string()))
}

impl Flip {
    pub fn sentence(&self, claim: &Claim) -> String {
        if self.changes.is_empty() {
            return "No change that was tried flips this verdict.".into();
        }
        let finding = Finding::recorded(claim, &self.confirmed);
        let reading = &finding.readings[self.check];
        let changes = Vec::from_iter(self.changes.iter().map(|change| change.words(claim)));
        let start = match self.changes[0] {
            Change::Open { .. } => "The smallest change found to flip it",
            Change::Slider { .. } => {
                "No open setting was found to flip it alone. The smallest other change found"
            }
        };
        let also = self
            .as_small
            .iter()
            .map(|other| format!(" So does changing {}.", other.words(claim)));
        format!(
            "{start} is {}. That makes the verdict “{}”, at full size and on {} new seeds ({}: {}).{}",
            changes.join(", with "),
            finding.verdict().label(),
            claim.replications,
            reading.criterion.text,
            reading.measured(),
            String::from_iter(also)
        )
    }

    /// The Lab, with a map around the flip.
    pub fn link(&self, claim: &Claim) -> Option<String> {
        map::link(claim, &self.changes, self.check)
    }
}
