//! PROP's utility once copies follow the optimal distribution (its Eq. 13).

/// The utility of a segment with `copies`, where the least and the most popular segments have
/// `fewest` and `most`, and a holder serves with chance `reliability`.
pub fn utility(copies: f64, (fewest, most): (f64, f64), reliability: f64) -> f64 {
    let step = libm::log1p(-reliability);
    step * step * (most / copies - 1.0) * (1.0 - fewest / copies)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_zero_at_both_ends_and_peaks_at_their_harmonic_mean() {
        let at = |copies| utility(copies, (2.0, 6.0), 0.5);
        assert_eq!((at(2.0), at(6.0)), (0.0, 0.0));
        assert!(at(3.0) > at(2.99) && at(3.0) > at(3.01));
    }
}
