//! Che's approximation of an LRU cache under independent requests.
//!
//! It takes every video to stay for one fixed time after its last request: the time that makes
//! the expected content fill the cache.

use crate::units::ratio;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Misses {
    pub of_requests: f64,
    pub of_bytes: f64,
}

/// The miss ratios in the long run. A video larger than the cache always misses.
pub fn che(popularity: &[f64], size: &[f64], capacity: f64) -> Misses {
    let videos = || popularity.iter().zip(size).filter(|(p, _)| **p > 0.0);
    let fitting = || videos().filter(|(_, s)| **s <= capacity);
    let mut stay = f64::INFINITY;
    if fitting().map(|(_, s)| s).sum::<f64>() > capacity {
        // The content is concave in the stay, so Newton's steps from zero never overshoot.
        stay = 0.0;
        for _ in 0..200 {
            let (content, slope) = fitting().fold((0.0, 0.0), |(content, slope), (p, s)| {
                let absent = libm::exp(-p * stay);
                (content + s * (1.0 - absent), slope + s * p * absent)
            });
            if capacity - content <= capacity * 1e-9 {
                break;
            }
            stay += ratio(capacity - content, slope);
        }
    }
    let [
        mut requests,
        mut bytes,
        mut missed_requests,
        mut missed_bytes,
    ] = [0.0; 4];
    for (p, &s) in videos() {
        let absent = if s <= capacity {
            libm::exp(-p * stay)
        } else {
            1.0
        };
        requests += p;
        bytes += p * s;
        missed_requests += p * absent;
        missed_bytes += p * s * absent;
    }
    Misses {
        of_requests: ratio(missed_requests, requests),
        of_bytes: ratio(missed_bytes, bytes),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equally_popular_videos_miss_in_proportion_to_what_does_not_fit() {
        assert!((che(&[1.0; 10], &[1.0; 10], 3.0).of_requests - 0.7).abs() < 1e-8);
    }

    #[test]
    fn two_videos_worked_by_hand() {
        // With x = exp(−stay): (1 − x²) + (1 − x) = 1, so x is the golden section.
        let x = (5f64.sqrt() - 1.0) / 2.0;
        let misses = che(&[2.0, 1.0], &[1.0, 1.0], 1.0);
        assert!((misses.of_requests - (2.0 * x * x + x) / 3.0).abs() < 1e-8);
    }

    #[test]
    fn only_what_cannot_fit_misses_in_a_roomy_cache() {
        let misses = che(&[1.0, 1.0], &[1.0, 9.0], 5.0);
        assert_eq!((misses.of_requests, misses.of_bytes), (0.5, 0.9));
        assert_eq!(che(&[1.0], &[1.0], 0.0).of_bytes, 1.0);
    }
}
