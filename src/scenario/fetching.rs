//! What a proxy fetches when it lacks what was asked for.

use super::{Key, Scenario, Size};
use crate::units::Bytes;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fetching {
    Range,
    Whole,
    /// Files are cut into slices of this size, which is in a unit of bytes.
    Slices(Size),
}

impl Fetching {
    pub(super) const ACCEPTS: &str =
        "range, whole, or the size of a slice from 1KB to 1TB, such as 1MiB";
    /// The values on offer in a menu.
    pub const USUAL: [&str; 11] = [
        "range", "whole", "64KiB", "128KiB", "256KiB", "512KiB", "1MiB", "2MiB", "4MiB", "8MiB",
        "16MiB",
    ];

    /// It also takes nginx's own `128k` and `1m`.
    pub fn parse(text: &str) -> Option<Self> {
        let size = match &*text.to_ascii_lowercase() {
            "range" => return Some(Self::Range),
            "whole" => return Some(Self::Whole),
            size if size.ends_with(['k', 'm']) => Size::parse(&format!("{size}iB"))?,
            size => Size::parse(size)?,
        };
        (1e3..=1e12)
            .contains(&size.absolute()?.get())
            .then_some(Self::Slices(size))
    }

    pub fn slice(self) -> Option<Bytes> {
        match self {
            Self::Range | Self::Whole => None,
            Self::Slices(size) => size.absolute(),
        }
    }

    pub fn label(self) -> String {
        match self {
            Self::Range => "Only the range".into(),
            Self::Whole => "The whole file".into(),
            Self::Slices(size) => format!("A slice of {} {}", size.amount, size.unit),
        }
    }
}

impl fmt::Display for Fetching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range => f.write_str("range"),
            Self::Whole => f.write_str("whole"),
            Self::Slices(size) => size.fmt(f),
        }
    }
}

impl Scenario {
    pub(crate) fn fetching(&self) -> Fetching {
        Fetching::parse(self.choice(Key::ProxyFetch)).expect("checked when set")
    }
}
