//! Ids, bytes and simulated time.

use serde::{Deserialize, Serialize};
use std::ops::{Add, AddAssign, Sub, SubAssign};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The number, for indexing a table.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(
    /// A video, numbered from 0 by falling popularity. People see its rank, one higher.
    VideoId
);
id!(
    /// A segment, numbered from 0. Those of one video are numbered consecutively.
    SegmentId
);
id!(
    /// A viewer's machine, numbered from 0. People see the number one higher.
    PeerId
);

id!(
    /// A network with one gateway to the rest, such as a campus or an ISP. Domains are numbered from 0 by
    /// falling size, and people see the number one higher.
    DomainId
);

id!(
    /// A request that is being watched. When it ends, a later one takes its number.
    PlayId
);
id!(
    /// A copy in a peer's cache. When it is evicted, a later one takes its number.
    CopyId
);

/// The entry of a table that grows as higher numbers come into use.
#[inline]
pub fn entry<T: Clone + Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    #[cold]
    fn grow<T: Clone + Default>(table: &mut Vec<T>, index: usize) -> &mut T {
        table.resize(index + 1, T::default());
        &mut table[index]
    }
    if index >= table.len() {
        return grow(table, index);
    }
    &mut table[index]
}

/// How much room to add to a full list that will settle at some length, as a cache does. Doubling would
/// leave much of it unused.
#[cold]
pub fn growth(len: usize) -> usize {
    4 + len / 4
}

impl DomainId {
    pub const FIRST: Self = Self(0);
}

impl Default for DomainId {
    fn default() -> Self {
        Self::FIRST
    }
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(pub(crate) $inner);

        impl $name {
            pub(crate) const ZERO: Self = Self(0);
        }

        impl Add for $name {
            type Output = Self;
            #[inline]
            fn add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }
        }

        impl Sub for $name {
            type Output = Self;
            #[inline]
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl SubAssign for $name {
            #[inline]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
    };
}

quantity!(
    /// An amount of video.
    Bytes(u64)
);
quantity!(
    /// An instant since the run began, or a span of time. It is a whole number of microseconds, so
    /// that an upload which lasts one round ends exactly when the next round starts.
    Time(i64)
);

impl Bytes {
    /// The number of bytes. It is exact up to 9 PB.
    #[inline]
    pub fn get(self) -> f64 {
        // The processor converts a signed number to a float faster than an unsigned one.
        self.0.min(i64::MAX as u64) as i64 as f64
    }
}

impl Time {
    pub(crate) const NEVER: Self = Self(i64::MAX);

    #[inline]
    pub(crate) fn from_seconds(seconds: f64) -> Self {
        Self((seconds * 1e6 + 0.5) as i64)
    }

    /// The time in seconds.
    #[inline]
    pub fn seconds(self) -> f64 {
        self.0 as f64 * 1e-6
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor + 0.5) as i64)
    }
}

/// `part / whole`, or 0 when there is no whole: a run with no requests has no NaN.
#[inline]
pub fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
