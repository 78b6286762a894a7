//! A result that makes no sense comes with a warning. `assert_same` checks that sound ones have none.

use super::site::{FILES, STREAMS, Site};
use super::*;

#[track_caller]
fn assert_warns(reading: &Reading, cause: &str, remedy: &str) {
    let warnings = reading.report().warnings;
    let is_fitting = |warning: &String| warning.contains(cause) && warning.contains(remedy);
    assert!(warnings.iter().any(is_fitting), "{warnings:?}");
}

#[test]
fn almost_nothing_repeats() {
    let site = Site {
        video: |viewing| viewing,
        ..STREAMS
    };
    assert_warns(
        &site.read("/session/{token}/{n}.ts"),
        "folder2 (as in",
        "--url-parts",
    );
    assert_warns(
        &site.read("/v/{v}_{n}.webm"),
        "Almost nothing repeats",
        "too short",
    );
}

#[test]
fn almost_everything_is_one_object() {
    assert_warns(
        &FILES.read("/stream.php"),
        "\"/stream.php\" has 100.0%",
        "--column video",
    );
}

#[test]
fn queries_were_cut_off() {
    assert_warns(
        &FILES.read("/{q}/videoplayback?"),
        "question mark",
        "strip_query_terms",
    );
}

#[test]
fn files_change_under_one_name() {
    // Each broadcast has three viewers, or one, and uses the same names.
    for video in [|viewing| viewing / 3, |viewing| viewing] {
        assert_warns(
            &Site { video, ..STREAMS }.read("/live/seg{n}.ts"),
            "change under one name",
            "proxy.ttl",
        );
    }
}
