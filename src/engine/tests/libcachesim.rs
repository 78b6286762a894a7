//! Proxy policies against the miss counts of libcachesim 0.3.5, on that simulator's sample trace.

use super::{Data, scenario};
use crate::import::{self, Dataset, Input, Options};
use std::io::Cursor;
use std::sync::Arc;

const NAME: &str = "cloudPhysicsIO.oracleGeneral.bin";
const MEBIBYTES: [&str; 4] = ["128MiB", "256MiB", "512MiB", "1024MiB"];

fn sample_records() -> Vec<u8> {
    let root = std::env::var_os("POPCAP_DATA").expect("POPCAP_DATA names the folder of data sets");
    std::fs::read(std::path::Path::new(&root).join("single-cache").join(NAME)).unwrap()
}

fn read(records: Vec<u8>) -> Data {
    let size = records.len() as u64;
    let input = Input::new(NAME, Cursor::new(records), size);
    let Ok(Dataset::Trace(trace)) = import::read(vec![input], &Options::default()).data else {
        panic!("not read as a trace");
    };
    Data {
        catalog: None,
        trace: Some(Arc::new(trace)),
    }
}

fn misses<const N: usize>(data: &Data, policy: &str, caches: [&str; N]) -> [u64; N] {
    caches.map(|cache| {
        let mut scenario = scenario(&format!(
            "single-cache&systems=none@{policy}&proxy.cache={cache}"
        ));
        scenario.use_trace(data.trace.as_ref().unwrap());
        let simulation = super::start(&scenario, data);
        simulation.finish().origin_requests
    })
}

#[test]
#[ignore = "needs POPCAP_DATA"]
fn miss_counts_are_equal_with_the_traces_own_sizes() {
    let data = read(sample_records());
    let caches = [
        "128MiB", "256MiB", "384MiB", "512MiB", "640MiB", "768MiB", "896MiB", "1024MiB",
    ];
    let frequency = [91699, 86720, 78578, 76707, 69945, 66221, 64445, 64376];
    for (policy, expected) in [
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
        assert_eq!(misses(&data, policy, caches), expected, "{policy}");
    }
    assert_eq!(
        misses(&data, "clock", MEBIBYTES),
        [93313, 89775, 81328, 64456]
    );
}

#[test]
#[ignore = "needs POPCAP_DATA"]
fn miss_counts_are_equal_when_every_object_has_one_byte() {
    let mut records = sample_records();
    for record in records.chunks_mut(24) {
        record[12..16].copy_from_slice(&1u32.to_le_bytes());
    }
    let data = read(records);
    for (policy, expected) in [
        ("clock", [100047, 94727, 91458, 84750, 72151]),
        ("arc", [97330, 94027, 87770, 79413, 64422]),
    ] {
        let caches = ["100B", "1000B", "5000B", "10000B", "20000B"];
        assert_eq!(misses(&data, policy, caches), expected, "{policy}");
    }
}

/// Our `s3fifo` by default starts every newcomer in the small queue, and moves it on after one hit.
/// At 1 GiB it then misses about 7 points more, mostly because of how the empty cache fills.
/// Our `arc` shifts its target by a ghost's bytes. libCacheSim's W-TinyLFU does not count hits in the
/// window, counts an object again when it leaves the window, and keeps its counts in a sketch. That
/// matters on this trace, where many requests are quick repeats.
#[test]
#[ignore = "needs POPCAP_DATA"]
fn other_policies_come_near() {
    let data = read(sample_records());
    for (policy, expected, most_apart) in [
        ("gdsf", [89070, 84750, 70490, 58721], 3),
        (
            "s3fifo&s3fifo.hits=2&s3fifo.fill_main=true",
            [90117, 80915, 72191, 56045],
            3,
        ),
        ("arc", [90252, 85861, 74297, 64772], 1900),
        ("w-tinylfu", [90456, 84189, 74893, 53657], 6300),
    ] {
        let measured = misses(&data, policy, MEBIBYTES);
        let apart = measured.iter().zip(expected).map(|(a, b)| a.abs_diff(b));
        assert!(apart.max().unwrap() <= most_apart, "{policy}: {measured:?}");
    }
}
