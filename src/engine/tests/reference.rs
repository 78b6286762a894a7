//! Results at full size against figures found without this engine.

use super::{Data, Simulation, metric, run, scenario};
use crate::import::{self, Dataset, Options, Source};
use std::io::Write;
use std::sync::Arc;

/// The figures come from a separate implementation on one seed, and are good to about 0.02.
fn cross_check(name: &str, expected: &[(&str, f64)]) {
    for (link, expected) in expected {
        let value = metric(&run(link), name);
        assert!(
            (value - expected).abs() < 0.02,
            "{link}: {value}, not {expected}"
        );
    }
}

#[test]
fn popcaps_world_agrees_with_a_separate_implementation() {
    cross_check(
        "origin_share",
        &[
            ("popcap&systems=popcap@popcap", 0.33),
            ("popcap&systems=prop@popular", 0.31),
            ("popcap&systems=lru@popular", 0.37),
            ("popcap&systems=none", 0.47),
            ("popcap&systems=on-miss", 0.27),
            ("popcap&systems=popcap@popcap&proxy.cache=6000", 0.17),
            ("popcap&systems=prop@popular&proxy.cache=6000", 0.21),
            ("popcap&systems=lru@popular&proxy.cache=6000", 0.22),
        ],
    );
}

#[test]
fn collaborative_caching_agrees_with_a_separate_implementation() {
    cross_check(
        "uploads_per_user",
        &[
            ("ccaching&systems=none", 0.93),
            (
                "ccaching&systems=fifo&peers.cache=100%&peers.upload_slots=unlimited",
                0.24,
            ),
            ("ccaching&systems=fifo", 0.47),
            ("ccaching&systems=ha", 0.43),
            ("ccaching&systems=mc", 0.56),
            ("ccaching&systems=lsur", 0.61),
        ],
    );
}

#[test]
fn marginal_comes_within_a_tenth_of_the_integer_optimum_at_equal_sizes() {
    let link = "popcap&systems=marginal&catalog.lengths=equal";
    let theory = crate::study::reference::reference(&scenario(link), &Data::default()).unwrap();
    let (optimum, reached) = (theory.metric("optimum").unwrap(), run(link).share.origin);
    assert!((optimum - 0.179).abs() < 0.002, "{optimum}");
    assert!(optimum < reached && reached < 1.1 * optimum, "{reached}");
}

#[test]
fn miss_counts_equal_libcachesims_on_its_sample_trace() {
    let Some(root) = std::env::var_os("POPCAP_DATA").filter(|root| !root.is_empty()) else {
        // Written directly, since the test runner hides what a passing test prints.
        return writeln!(
            std::io::stderr(),
            "skipped: the miss counts need POPCAP_DATA"
        )
        .unwrap();
    };
    let name = "cloudPhysicsIO.oracleGeneral.bin";
    let file =
        std::fs::File::open(std::path::Path::new(&root).join("single-cache").join(name)).unwrap();
    let size = file.metadata().unwrap().len();
    let Ok(Dataset::Trace(trace)) =
        import::read(vec![Source::new(name, file, size)], &Options::default()).data
    else {
        panic!("not read as a trace");
    };
    let data = Data {
        catalog: None,
        trace: Some(Arc::new(trace)),
    };
    let frequency = [91699, 86720, 78578, 76707, 69945, 66221, 64445, 64376];
    for (policy, misses) in [
        (
            "lru",
            [93374, 89783, 83572, 81722, 72494, 72104, 71972, 71704],
        ),
        (
            "fifo",
            [93403, 89386, 84387, 84025, 72498, 72228, 72182, 72140],
        ),
        ("lfu", frequency),
        ("sieve", frequency),
        (
            "belady",
            [79256, 70724, 65481, 61594, 59645, 57599, 50873, 48974],
        ),
    ] {
        let measured = [128, 256, 384, 512, 640, 768, 896, 1024].map(|size| {
            let mut scenario = scenario(&format!(
                "single-cache&systems=none@{policy}&proxy.cache={size}MiB"
            ));
            scenario.use_trace(data.trace.as_ref().unwrap());
            Simulation::new(&scenario, &data, scenario.systems()[0])
                .unwrap()
                .finish()
                .origin_requests
        });
        assert_eq!(measured, misses, "{policy}");
    }
}
