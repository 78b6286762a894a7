//! Results at full size against figures found without this engine.

use super::{Data, metric, run, scenario};

/// Whether measured values agree with the figures of a separate implementation, which is not shipped.
/// Those come from one seed and are good to about 0.02, which is more than some systems differ by.
/// So the systems must also come in the same order.
fn agrees(measured: &[f64], expected: &[f64]) -> bool {
    let pairs = || measured.iter().zip(expected);
    let is_near = pairs().all(|(measured, expected)| (measured - expected).abs() < 0.02);
    is_near && pairs().all(|a| pairs().all(|b| (a.0 < b.0) == (a.1 < b.1)))
}

/// Checks the systems of one world, and that the check would notice if any two were swapped.
fn cross_check(world: &str, name: &str, systems: &[(&str, f64)]) {
    let measure =
        |(system, _): &(&str, f64)| metric(&run(&format!("{world}&systems={system}")), name);
    let measured: Vec<_> = systems.iter().map(measure).collect();
    let expected: Vec<_> = systems.iter().map(|system| system.1).collect();
    assert!(
        agrees(&measured, &expected),
        "{world}: {measured:?}, not {systems:?}"
    );
    for first in 0..systems.len() {
        for second in 0..first {
            let mut swapped = measured.clone();
            swapped.swap(first, second);
            assert!(!agrees(&swapped, &expected));
        }
    }
}

#[test]
fn popcaps_world_agrees_with_a_separate_implementation() {
    let systems = [
        ("popcap@popcap", 0.33),
        ("prop@popular", 0.31),
        ("lru@popular", 0.37),
        ("none", 0.47),
        ("on-miss", 0.27),
    ];
    cross_check("popcap", "origin_share", &systems);
}

#[test]
fn popcaps_world_with_a_larger_proxy_agrees_with_a_separate_implementation() {
    let systems = [
        ("popcap@popcap", 0.17),
        ("prop@popular", 0.21),
        ("lru@popular", 0.22),
    ];
    cross_check("popcap&proxy.cache=6000", "origin_share", &systems);
}

#[test]
fn collaborative_caching_agrees_with_a_separate_implementation() {
    let systems = [
        ("none", 0.93),
        ("fifo&peers.cache=100%&peers.upload_slots=unlimited", 0.24),
        ("fifo", 0.47),
        ("ha", 0.43),
        ("mc", 0.56),
        ("lsur", 0.61),
    ];
    cross_check("ccaching", "uploads_per_user", &systems);
}

#[test]
fn marginal_comes_within_a_tenth_of_the_integer_optimum_at_equal_sizes() {
    let link = "popcap&systems=marginal&catalog.lengths=equal";
    let theory = crate::study::reference::reference(&scenario(link), &Data::default()).unwrap();
    let (optimum, reached) = (theory.metric("optimum").unwrap(), run(link).share.origin);
    assert!((optimum - 0.179).abs() < 0.002, "{optimum}");
    assert!(optimum < reached && reached < 1.1 * optimum, "{reached}");
}
