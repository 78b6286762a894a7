//! Miniatures and maps on the command line.
#![cfg(feature = "cli")]

#[expect(dead_code, reason = "each test file uses only some of the helpers")]
mod support;

use support::{attempt, json, path, popcap};

#[test]
fn every_format_says_that_a_miniature_gives_an_estimate() {
    let run = "run popcap --set run.scale=10 --set run.rounds=20";
    assert!(popcap(run).contains("Estimated from a miniature 10 times smaller."));
    for format in ["csv", "json"] {
        let (code, out, err) = attempt(&format!("{run} --format {format}"));
        assert!(code == Some(0) && err.contains("miniature"), "{err}");
        assert_eq!(out.contains("\"estimate\": true"), format == "json");
    }
    assert!(json("run classroom").get("estimate").is_none());
}

#[test]
fn a_miniature_of_a_kind_that_errs_runs_with_a_warning() {
    let (code, _, err) = attempt("run swarm --set run.scale=5 --set run.hours=0.2");
    assert!(code == Some(0) && err.contains("may be far off"), "{err}");
}

#[test]
fn verdicts_figures_and_ranks_refuse_a_miniature() {
    for command in ["claims ccaching-ha", "figure popcap-7", "leaderboard lru"] {
        let (code, _, err) = attempt(&format!("{command} --set run.scale=10"));
        assert!(code == Some(2) && err.contains("at full size"), "{err}");
    }
}

#[test]
fn a_sweep_of_two_parameters_draws_a_map_and_prints_the_same_table() {
    let sweep = "sweep classroom --vary proxy.cache=0,4 --vary peers.cache=0,2 --format csv";
    for (more, title) in [
        ("", "Who has the lowest origin share"),
        ("--set systems=lru@lru,lfu@lru --baseline lru@lru", " less "),
    ] {
        let (code, table, err) = attempt(&format!("{sweep} {more} --out two.svg"));
        assert_eq!(code, Some(0), "{err}");
        assert_eq!(table, attempt(&format!("{sweep} {more}")).1);
        let picture = std::fs::read_to_string(path("two.svg")).unwrap();
        assert!(picture.contains(title), "{more}");
    }
}

#[test]
fn the_recorded_flips_are_printed_with_their_maps() {
    let printed = popcap("flips popcap prop --recorded");
    assert!(printed.contains("smallest change") && printed.contains("view.map="));
    let (code, _, err) = attempt("miniatures popcop");
    assert!(code == Some(2) && err.contains("popcap"), "{err}");
}
