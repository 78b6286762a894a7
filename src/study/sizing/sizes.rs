//! The sizes of cache that are tried on a log: those with at most three significant digits.

use crate::data::TraceData;

/// The plot's sizes start at about this share of everything.
const SMALLEST: f64 = 0.004;

/// Sizes count bytes if the log has them, and otherwise videos.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub are_bytes: bool,
    /// The smallest that holds all of the log's files.
    pub everything: u64,
}

impl Sizes {
    pub fn of(trace: &TraceData) -> Self {
        let unseen = trace.files.iter().flat_map(|files| &files.unseen);
        let bytes = trace
            .catalog_bytes()
            .map(|seen| seen + unseen.map(|&bytes| bytes as f64).sum::<f64>());
        let all = bytes.unwrap_or(trace.videos.into()).min(1e18) as u64;
        Self {
            are_bytes: bytes.is_some(),
            everything: nth(place(all.saturating_sub(1)) + 1),
        }
    }

    /// Round sizes, each about twice the one before, and then everything.
    pub fn for_a_plot(self) -> Vec<u64> {
        let round = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let within =
            |size: &u64| (SMALLEST..0.8).contains(&(*size as f64 / self.everything as f64));
        round.filter(within).chain([self.everything]).collect()
    }

    /// The unit that suits this size, and what it is worth.
    pub fn unit(self, size: u64) -> (&'static str, u64) {
        let thousands = size.max(1).ilog10().min(14) / 3;
        match self.are_bytes {
            true => (
                ["B", "kB", "MB", "GB", "TB"][thousands as usize],
                1000_u64.pow(thousands),
            ),
            false => (if size == 1 { "video" } else { "videos" }, 1),
        }
    }

    /// For example `24.6 GB`, which people and `proxy.cache` can both read.
    pub fn spell(self, size: u64) -> String {
        let (unit, worth) = self.unit(size);
        format!("{} {unit}", size as f64 / worth as f64)
    }
}

/// Up to two sizes that cut the way from one size to a larger one into thirds.
pub fn between(low: u64, high: u64) -> Vec<u64> {
    let (from, to) = (place(low), place(high));
    let mut sizes = Vec::from([1, 2].map(|third| nth(from + (to - from) * third / 3)));
    sizes.dedup();
    sizes.retain(|&size| size > low);
    sizes
}

/// The number of sizes above zero that are at most this one.
fn place(size: u64) -> u64 {
    let power = size.max(1).ilog10().saturating_sub(2);
    900 * u64::from(power) + size / 10_u64.pow(power)
}

fn nth(place: u64) -> u64 {
    let power = place.saturating_sub(100) / 900;
    (place - 900 * power) * 10_u64.pow(power as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirds_close_in_on_any_size_of_three_digits() {
        for wanted in [1, 2, 999, 1000, 1010, 24_600_000_000, 99_900_000_000] {
            let (mut low, mut high) = (0, 100_000_000_000);
            while let sizes @ [_, ..] = &between(low, high)[..] {
                low = sizes
                    .iter()
                    .copied()
                    .rfind(|&size| size < wanted)
                    .unwrap_or(low);
                high = sizes
                    .iter()
                    .copied()
                    .find(|&size| size >= wanted)
                    .unwrap_or(high);
            }
            assert_eq!(high, wanted);
        }
    }
}
