//! PopCap's estimate of what a DHT costs its peers when videos are short (section 6.1).

/// For each video played: one to find it, one to publish it and one to withdraw its victim.
const LOOKUPS: f64 = 3.0;
const MESSAGE_BITS: f64 = 20.0 * 8.0;

/// In bits a second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LookupTraffic {
    pub mean: f64,
    pub busiest: f64,
}

/// Each of `peers` plays a video every `seconds`, and a lookup takes log₂ N hops. Peers are taken
/// to be loaded as unevenly as videos: `imbalance` is the top video's popularity over the mean.
pub fn lookup_traffic(peers: f64, seconds: f64, imbalance: f64) -> LookupTraffic {
    let bits = LOOKUPS * libm::log2(peers.max(1.0)) * MESSAGE_BITS;
    let mean = crate::units::ratio(bits, seconds);
    LookupTraffic {
        mean,
        busiest: mean * imbalance,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_papers_figures_from_the_papers_inputs() {
        let traffic = lookup_traffic(5000.0, 180.0, 2_537_904.0 / 2140.0);
        assert_eq!(traffic.mean.round(), 33.0);
        assert_eq!((traffic.busiest / 1000.0).round(), 39.0);
    }
}
