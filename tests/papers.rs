//! The commands for recorded verdicts and for the search of what the papers leave open.
#![cfg(feature = "cli")]

#[path = "../src/manual.rs"]
mod manual;
mod support;

use serde_json::Value;
use support::{attempt, json, number, path, popcap, write};

#[test]
fn the_reference_page_of_the_claims_is_the_recorded_ledger() {
    manual::assert_current("claims", &popcap("claims --recorded --format markdown"));
}

#[test]
fn a_recorded_claim_says_where_it_holds_and_links_to_the_fitted_setting() {
    let claims = json("claims --recorded");
    let claims = claims.as_array().unwrap();
    assert_eq!(
        claims.len(),
        json("claims --list").as_array().unwrap().len()
    );
    for claim in claims {
        let (open, fitted) = (&claim["open"], &claim["fitted"]);
        assert!(number(&open["holds"]) <= 24.0 && open["settings"] == 24);
        assert!(fitted["verdict"].is_string() && claim["recorded"] == true);
        fitted["link"]
            .as_str()
            .unwrap()
            .parse::<popcap::Scenario>()
            .unwrap();
    }
    let marginal = claims.iter().find(|claim| claim["id"] == "wu-li-marginal");
    assert_eq!(marginal.unwrap()["open"]["decided_by"], "catalog.slope");
    assert!(popcap("claims pvc --recorded").contains("were recorded"));
}

#[test]
fn a_claim_run_at_the_fitted_setting_gets_the_recorded_verdict() {
    let claim = "claims ccaching-halves";
    let (run, recorded) = (
        json(&format!("{claim} --fitted")),
        json(&format!("{claim} --recorded")),
    );
    assert_eq!(run[0]["setting"], "fitted");
    assert_eq!(
        run[0]["verdict"],
        recorded[0]["fitted"]["verdict"].as_str().unwrap()
    );
    let mean = |checks: &Value| checks[0]["estimates"][0]["mean"].as_f64().unwrap();
    assert!((mean(&run[0]["checks"]) / mean(&recorded[0]["fitted"]["checks"]) - 1.0).abs() < 1e-6);
}

#[test]
fn a_figure_can_be_recorded_or_fitted_and_says_which() {
    let [run, recorded, fitted] =
        ["", "--recorded", "--fitted"].map(|flag| json(&format!("figure prop-4 {flag}")));
    let y = |figure: &Value| {
        figure["panels"][0]["series"][0]["points"][0]["y"]
            .as_f64()
            .unwrap()
    };
    assert!((y(&run) / y(&recorded) - 1.0).abs() < 1e-6);
    assert_ne!(y(&run), y(&fitted));
    assert!(recorded["notes"].as_str().unwrap().contains("recorded"));
    assert!(fitted["notes"].as_str().unwrap().contains("fitted"));
    assert!(fitted["link"].as_str().unwrap().contains("view.fitted=1"));
}

#[test]
fn a_catalog_of_ones_own_replaces_a_figures_stand_in() {
    write("three.csv", "video,views\na,900\nb,90\nc,9\n");
    let (code, out, _) = attempt("figure popcap-2 --catalog three.csv --format json");
    let figure: Value = serde_json::from_str(&out).unwrap();
    let points = figure["panels"][0]["series"][0]["points"]
        .as_array()
        .unwrap();
    let views: Vec<_> = points
        .iter()
        .map(|point| point["y"].as_f64().unwrap())
        .collect();
    assert_eq!((code, views), (Some(0), vec![900.0, 90.0, 9.0]));
    let notes = figure["notes"].as_str().unwrap();
    assert!(
        notes.contains("three.csv") && !notes.contains("synthetic"),
        "{notes}"
    );

    let (code, _, error) = attempt("figure pvc-2 --catalog three.csv");
    assert!(
        code == Some(2) && error.contains("varies catalog.skew"),
        "{error}"
    );
}

#[test]
fn a_search_runs_only_its_shard_keeps_what_it_has_and_redoes_a_damaged_file() {
    let _ = std::fs::remove_dir_all(path("shards"));
    // Of the 25 settings of the first stage, each of these shards has one.
    let settings_run = |shard: u32| {
        let (code, _, notes) = attempt(&format!("search wu-li --dir shards --shard {shard}/25"));
        assert!(
            code == Some(0) && notes.contains("run the search again"),
            "{notes}"
        );
        notes.matches("Running setting").count()
    };
    let files = || std::fs::read_dir(path("shards")).unwrap().count();
    assert_eq!([settings_run(2), files(), settings_run(2)], [1, 1, 0]);

    let whole = std::fs::read(path("shards/wu-li-01.json")).unwrap();
    write("shards/wu-li-01.json", &whole[..whole.len() / 2]);
    assert_eq!(settings_run(2), 1);
    assert_eq!(std::fs::read(path("shards/wu-li-01.json")).unwrap(), whole);
}
