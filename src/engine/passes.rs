//! The parts of a run's accounts, so that a job can leave out those that nobody reads.

use super::census::Window;
use serde::{Deserialize, Serialize};

/// None of them changes who serves what.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// Who served the bytes and the requests, and the digest. Every run makes this pass.
    Shares,
    /// The bytes that the origin served for the first time.
    Firsts,
    /// Which ways the bytes took.
    Routes,
    /// The traffic on the links over time.
    Links,
    /// How long a video takes to start.
    Delay,
    /// Where the copies are.
    Copies,
    /// The messages of a CAN.
    Messages,
    Journal,
    /// What the owner of a log wants to know beside the metrics.
    Log,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Passes {
    /// A bit for each [`Pass`].
    made: u16,
    /// What to take a census of, if anything.
    pub census: Option<Window>,
}

impl Passes {
    pub const SHARES: Self = Self {
        made: 1 << Pass::Shares as u8,
        census: None,
    };
    /// Those that give every metric and curve.
    pub const MEASURES: Self = Self {
        made: (1 << Pass::Journal as u8) - 1,
        census: None,
    };

    pub fn and(mut self, pass: Pass) -> Self {
        self.made |= 1 << pass as u8;
        self
    }

    pub fn without(mut self, pass: Pass) -> Self {
        self.made &= !(1 << pass as u8);
        self
    }

    pub fn and_census(mut self, window: Window) -> Self {
        self.census = Some(window);
        self
    }

    /// Whether a run that makes these gives all that one with the `other` passes would.
    pub fn include(self, other: Self) -> bool {
        self.made & other.made == other.made
            && (other.census.is_none() || other.census == self.census)
    }

    pub fn has(self, pass: Pass) -> bool {
        self.and(pass) == self
    }
}
