//! Cache sizes and their units.

use super::typed::{self, Unread, Use};
use crate::catalog::Scale;
use crate::units::Bytes;
use std::fmt;

/// A cache size as typed: `5`, `10%`, `200seg`, `1.5GB`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub amount: f64,
    /// Empty for mean-sized videos; otherwise `%`, `seg` or a unit of bytes.
    pub unit: &'static str,
}

const BYTE_UNITS: [(&str, u64); 9] = [
    ("B", 1),
    ("KB", 1_000),
    ("MB", 1_000_000),
    ("GB", 1_000_000_000),
    ("TB", 1_000_000_000_000),
    ("KiB", 1 << 10),
    ("MiB", 1 << 20),
    ("GiB", 1 << 30),
    ("TiB", 1 << 40),
];

impl Size {
    pub(super) const ACCEPTS: &str =
        "a number of mean-sized videos, or a size with a unit such as 10%, 200seg, 1.5GB or 128MiB";

    pub(super) fn read(text: &str) -> Result<Self, Unread> {
        let words = [
            ("% of the catalog", "%"),
            ("videos", ""),
            ("video", ""),
            ("segments", "seg"),
            ("segment", "seg"),
        ];
        // The longer units come first, since they too end in B.
        let units = BYTE_UNITS
            .iter()
            .rev()
            .map(|unit| unit.0)
            .chain(["%", "seg", ""]);
        let mut spellings = words.into_iter().chain(units.map(|unit| (unit, unit)));
        let found = spellings
            .find_map(|(spelling, unit)| Some((typed::without_unit(text, spelling)?, unit)));
        let (digits, unit) = found.ok_or(Unread::Invalid)?;
        let purpose = Use {
            is_count: matches!(unit, "" | "seg" | "B"),
            is_share: false,
            rival_of_m: (digits == text)
                .then_some("a unit of bytes. Write 2000000 or 2MB, for example"),
            fits: &|amount| (0.0..=1e15).contains(&amount),
        };
        Ok(Self {
            amount: typed::number(digits, purpose)?,
            unit,
        })
    }

    pub fn parse(text: &str) -> Option<Self> {
        Self::read(text).ok()
    }

    /// The amount that it is in another unit.
    pub fn amount_in(self, unit: &str, scale: Scale) -> f64 {
        match unit == self.unit {
            true => self.amount,
            false => self.bytes(scale).get() / bytes_in_one(unit, scale),
        }
    }

    /// Its bytes, if they do not depend on the catalog.
    pub fn absolute(self) -> Option<Bytes> {
        let (_, each) = BYTE_UNITS.iter().find(|unit| unit.0 == self.unit)?;
        Some(Bytes((self.amount * *each as f64).round() as u64))
    }

    pub fn bytes(self, scale: Scale) -> Bytes {
        let each = bytes_in_one(self.unit, scale);
        // Far above any catalog, and low enough that sums of sizes cannot overflow.
        const MOST: f64 = (1_u64 << 62) as f64;
        Bytes((self.amount * each).round().min(MOST) as u64)
    }
}

fn bytes_in_one(unit: &str, scale: Scale) -> f64 {
    match unit {
        "" => scale.mean_video,
        "%" => scale.catalog / 100.0,
        "seg" => scale.segment,
        unit => BYTE_UNITS.iter().find(|u| u.0 == unit).map_or(1, |u| u.1) as f64,
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.amount, self.unit)
    }
}
