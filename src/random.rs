//! Random streams that give the same numbers natively and in wasm.
//!
//! Nothing here draws a `usize` or calls the platform's logarithm: both differ between targets.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

/// What a stream is for. Each has its own, so that no policy's draws can disturb the requests.
/// The numbers are part of every result: never reorder them.
#[derive(Clone, Copy)]
pub enum Stream {
    Lengths = 1,
    Releases = 2,
    Videos = 3,
    Arrivals = 4,
    Viewing = 5,
    Churn = 6,
    Tastes = 7,
    Uplinks = 8,
    Prefill = 9,
    Topology = 10,
    Delivery = 11,
    PeerPolicy = 12,
    ProxyFill = 13,
    OriginLink = 14,
    Dullness = 15,
    /// Not part of any run: it picks the settings that a search tries.
    Search = 16,
    Domains = 17,
    Miniature = 18,
    ProxyPolicy = 19,
}

/// The SplitMix64 finalizer: a bijection that scatters nearby numbers.
#[inline]
pub fn scatter(number: u64) -> u64 {
    let mut z = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A hash that is the same on every machine and in every release.
pub fn hash(bytes: impl IntoIterator<Item = u8>) -> u64 {
    (bytes.into_iter()).fold(0, |hash, byte| scatter(hash ^ u64::from(byte)))
}

fn stream_seed(seed: u64, stream: Stream) -> u64 {
    scatter(scatter(seed) ^ stream as u64)
}

#[inline]
fn to_unit(bits: u64) -> f64 {
    (bits >> 11) as i64 as f64 / (1_u64 << 53) as f64
}

/// A number in [0, 1) that belongs to `item` for the whole run.
#[inline]
pub fn fixed_unit(seed: u64, stream: Stream, item: u32) -> f64 {
    to_unit(scatter(stream_seed(seed, stream) ^ u64::from(item)))
}

#[derive(Clone)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64, stream: Stream) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(stream_seed(seed, stream)))
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn fill(&mut self, bits: &mut [u64]) {
        let mut random = self.clone();
        bits.fill_with(|| random.bits());
        *self = random;
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        to_unit(self.bits())
    }

    /// Uniform in `0..count`, with a bias below `count` / 2^32.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        (((self.bits() >> 32) * count as u64) >> 32) as usize
    }

    /// True with this probability. A certain outcome takes no draw.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        probability >= 1.0 || (probability > 0.0 && self.unit() < probability)
    }

    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        -mean * libm::log(1.0 - self.unit())
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        // A local copy of the generator can stay in the processor's registers.
        let mut random = self.clone();
        for last in (1..items.len()).rev() {
            items.swap(last, random.below(last + 1));
        }
        *self = random;
    }

    /// The numbers below `count`, shuffled.
    pub fn permutation(&mut self, count: u32) -> Vec<u32> {
        let mut numbers: Vec<_> = (0..count).collect();
        self.shuffle(&mut numbers);
        numbers
    }
}

/// The standard normal quantile, for `p` strictly between 0 and 1.
pub fn normal_quantile(p: f64) -> f64 {
    let tail = p.min(1.0 - p).max(1e-300);
    // Abramowitz and Stegun 26.2.22 is within 0.003; one Halley step brings that below 1e-7.
    let t = (-2.0 * libm::log(tail)).sqrt();
    let x = t - (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t));
    let excess = 0.5 * libm::erfc(x * std::f64::consts::FRAC_1_SQRT_2) - tail;
    let step = excess * std::f64::consts::TAU.sqrt() * libm::exp(0.5 * x * x);
    let x = x + step / (1.0 - 0.5 * x * step);
    if p < 0.5 { -x } else { x }
}

/// The middles of `parts` equally likely parts of the standard normal law, from the lowest up.
pub fn normal_quantiles(parts: u32) -> impl Iterator<Item = f64> {
    (0..parts).map(move |part| normal_quantile((f64::from(part) + 0.5) / f64::from(parts)))
}

/// Draws from a fixed distribution in constant time (Walker's alias method).
pub struct Alias(Vec<(u32, u32)>);

impl Alias {
    /// `weights` must not be empty. If all are zero, all are equally likely.
    pub fn new(weights: &[f64]) -> Self {
        let total: f64 = weights.iter().sum();
        let scale = weights.len() as f64 / total;
        let mut table: Vec<_> = (0..weights.len() as u32).map(|i| (u32::MAX, i)).collect();
        if !scale.is_finite() {
            return Self(table);
        }
        let height = |column: u32| weights[column as usize] * scale;
        // Short columns go to the front and tall ones to the back, without a branch.
        let mut columns = vec![0; weights.len()];
        let (mut shorts, mut talls) = (0, weights.len());
        for column in 0..weights.len() as u32 {
            let is_short = height(column) < 1.0;
            (columns[shorts], columns[talls - 1]) = (column, column);
            shorts += usize::from(is_short);
            talls -= usize::from(!is_short);
        }
        let (short, tall) = columns.split_at(shorts);
        let mut short = short.iter().rev().map(|&column| (column, height(column)));
        // A tall column that has given away too much is the next to be topped up.
        let mut next = short.next();
        for &high in tall {
            let mut left = height(high);
            while let Some((low, own)) = next {
                table[low as usize] = ((own * 4_294_967_296.0) as u32, high);
                left -= 1.0 - own;
                if left < 1.0 {
                    next = Some((high, left));
                    break;
                }
                next = short.next();
            }
        }
        Self(table)
    }

    #[inline]
    pub fn draw(&self, random: &mut Random) -> u32 {
        self.pick(random.bits())
    }

    /// The draw that these random bits make.
    #[inline]
    pub fn pick(&self, bits: u64) -> u32 {
        let column = (((bits >> 32) * self.0.len() as u64) >> 32) as u32;
        let (keep, other) = self.0[column as usize];
        std::hint::select_unpredictable((bits as u32) < keep, column, other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_tables() {
        for (p, z) in [(0.5, 0.0), (0.975, 1.959_963_985), (0.001, -3.090_232_306)] {
            assert!((normal_quantile(p) - z).abs() < 1e-7, "{p}");
        }
    }

    #[test]
    fn alias_draws_follow_the_weights_and_never_give_a_zero_weight() {
        let alias = Alias::new(&[6.0, 0.0, 3.0, 1.0]);
        let mut random = Random::new(1, Stream::Videos);
        let mut counts = [0_i32; 4];
        for _ in 0..100_000 {
            counts[alias.draw(&mut random) as usize] += 1;
        }
        assert_eq!(counts[1], 0);
        for (count, expected) in counts.into_iter().zip([60_000, 0, 30_000, 10_000]) {
            assert!((count - expected).abs() < 600, "{counts:?}");
        }
    }
}
