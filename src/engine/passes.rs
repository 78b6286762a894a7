//! The parts of a run's accounts, so that a job can leave out those that nobody reads.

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
}

#[derive(Clone, Copy, PartialEq)]
pub struct Passes(u8);

impl Passes {
    pub const SHARES: Self = Self(1 << Pass::Shares as u8);
    /// Those that give every metric and curve.
    pub const MEASURES: Self = Self((1 << Pass::Journal as u8) - 1);

    pub fn and(self, pass: Pass) -> Self {
        Self(self.0 | 1 << pass as u8)
    }

    pub fn has(self, pass: Pass) -> bool {
        self.and(pass) == self
    }
}
