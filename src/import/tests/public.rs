//! The known answers for the public data sets under `POPCAP_DATA`; see docs/architecture.md.

use super::*;
use std::path::Path;

fn public(folder: &str, names: &[&str]) -> Reading {
    let root = std::env::var_os("POPCAP_DATA")
        .filter(|root| !root.is_empty())
        .expect("POPCAP_DATA should name the folder of public data sets; see docs/architecture.md");
    let contents: Vec<_> = names
        .iter()
        .map(|name| Path::new(&root).join(folder).join(name))
        .map(|path| std::fs::read(&path).unwrap_or_else(|e| panic!("{}: {e}", path.display())))
        .collect();
    let files: Vec<_> = names
        .iter()
        .copied()
        .zip(contents.iter().map(Vec::as_slice))
        .collect();
    read_files(&files, "")
}

#[test]
#[ignore = "needs POPCAP_DATA"]
fn youtube_crawl() {
    let reading = public("youtube-crawl", &["0.txt", "1.txt", "2.txt"]);
    let report = reading.report();
    assert_eq!(
        (report.kind, report.rows, report.videos),
        (Some(Kind::Catalog), 19_869, 19_742)
    );
    assert_eq!(
        (report.most_requests, report.requests),
        (8_048_575, 828_853_252)
    );
    assert_eq!(format!("{:.1}", report.mean_seconds.unwrap()), "216.6");
    let cut_short = &report.skipped_by_reason[0];
    assert_eq!(
        (cut_short.reason.as_str(), cut_short.count, report.skipped),
        ("cut short", 66, 127)
    );
}

#[test]
#[ignore = "needs POPCAP_DATA"]
fn campus_trace() {
    let reading = public("campus-trace", &["youtube.parsed.061807.24.dat"]);
    let report = reading.report();
    assert_eq!(
        (
            report.requests,
            report.clients,
            report.videos,
            report.skipped
        ),
        (5_771, 598, 4_513, 0)
    );
    reading.assert_remarks("Time steps back once");
}

#[test]
#[ignore = "needs POPCAP_DATA"]
fn movielens() {
    for (names, kind) in [
        (&["ratings.csv"][..], Kind::Trace),
        (&["ratings.csv", "movies.csv", "README.txt"], Kind::Catalog),
    ] {
        let reading = public("movielens", names);
        let report = reading.report();
        assert_eq!(
            (report.kind, report.requests, report.clients, report.videos),
            (Some(kind), 100_004, 671, 9_066)
        );
        if kind == Kind::Catalog {
            let genres = &reading.catalog().ratings.as_ref().unwrap().genres;
            assert_eq!(
                genres.iter().fold(0, |all, bits| all | bits).count_ones(),
                19
            );
        }
    }
}

#[test]
#[ignore = "needs POPCAP_DATA"]
fn single_cache_as_records_and_as_csv() {
    let binary = public("single-cache", &["cloudPhysicsIO.oracleGeneral.bin"]);
    let csv = public("single-cache", &["cloudPhysicsIO.csv"]);
    for report in [binary.report(), csv.report()] {
        assert_eq!(
            (report.requests, report.videos, report.skipped),
            (113_872, 48_974, 0)
        );
    }
    assert!(binary.trace().video == csv.trace().video && binary.trace().time == csv.trace().time);
}
