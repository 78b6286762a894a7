//! The records must be what the program would write today. `popcap record` writes them anew.

use super::*;
use crate::data::Data;
use crate::study::job::{Job, Report};
use crate::study::papers::{RECORDED, figure, paper, papers};
use crate::study::{Plan, Results};

const STALE: &str = "is stale: run popcap record --out scenarios/recorded, with an empty --dir";

fn finish(job: &Job) -> Report {
    job.finish(&Data::default(), crate::engine::Passes::MEASURES)
}

/// Runs the first jobs of a plan, and reads their results.
fn run<T>(plan: &Plan, jobs: usize, read: impl FnOnce(&Results) -> T) -> T {
    let reports: Vec<_> = plan.jobs().iter().take(jobs).map(finish).collect();
    read(
        &reports
            .iter()
            .map(|report| Some(report.measures()))
            .collect::<Vec<_>>(),
    )
}

/// Runs the claim of a paper that takes least time with these changes, and simulates something.
fn cheapest(paper: &Paper, changes: &Changes) -> (&'static Claim, Finding) {
    let planned = |claim: &'static Claim| {
        let mut plan = Plan::default();
        (claim, claim.plan(&mut plan, changes).unwrap(), plan)
    };
    let plans = paper
        .claims()
        .map(planned)
        .filter(|(.., plan)| plan.cost().seconds > 0.0);
    let cheapest = plans.min_by(|a, b| a.2.cost().seconds.total_cmp(&b.2.cost().seconds));
    let (claim, trial, plan) = cheapest.unwrap();
    (
        claim,
        run(&plan, usize::MAX, |results| trial.judge(results).unwrap()),
    )
}

#[test]
fn every_record_is_of_todays_figures_and_claims() {
    for paper in papers() {
        let record = paper.record().unwrap();
        assert_eq!(record.claims.len(), paper.claims().count());
        for claim in paper.claims() {
            let today = claim.fingerprint(&Changes::default()).unwrap();
            assert_eq!(
                record.claims[&claim.id].fingerprint, today,
                "{} {STALE}",
                claim.id
            );
        }
        for figure in paper.figures() {
            let today = figure.fingerprint(&Changes::default()).unwrap();
            assert_eq!(
                record.figures[&figure.id].fingerprint, today,
                "{} {STALE}",
                figure.id
            );
        }
    }
}

#[test]
fn every_recorded_search_took_the_steps_and_drew_the_conclusions_that_it_would_today() {
    for paper in papers() {
        let record = paper.record().unwrap();
        let mut done = 0;
        while done < record.search.len() {
            for point in search::next_points(paper, &record.search[..done]) {
                assert_eq!(record.search[done].point, point, "{} {STALE}", paper.id);
                done += 1;
            }
        }
        assert_eq!(record.fitted, search::fitted(paper, &record.search));
        for claim in paper.claims() {
            let deciding = search::deciding(paper, claim, &record.search);
            assert_eq!(
                record.claims[&claim.id].deciding, deciding,
                "{} {STALE}",
                claim.id
            );
        }
    }
}

#[test]
fn a_sample_of_each_search_gives_the_recorded_numbers() {
    for paper in papers() {
        let record = paper.record().unwrap();
        let recorded = &record.search[7];
        let found = cheapest(paper, &search::changes(paper, &recorded.point, 7));
        let id = &found.0.id;
        let today = Sample::new(Vec::new(), [found].into_iter());
        assert_eq!(recorded.values[id], today.values[id], "{id} {STALE}");
    }
}

#[test]
fn a_sample_of_the_verdicts_gives_the_recorded_numbers() {
    for paper in ["popcap", "ccaching"].map(|id| paper(id).unwrap()) {
        let record = paper.record().unwrap();
        let (claim, today) = cheapest(paper, &Changes::default());
        assert_eq!(
            record.claims[&claim.id].preset,
            today.as_recorded(),
            "{} {STALE}",
            claim.id
        );
        let (claim, today) = cheapest(paper, &search::confirming(paper, record.fitted_point()));
        assert_eq!(
            record.claims[&claim.id].fitted,
            today.as_recorded(),
            "{} {STALE}",
            claim.id
        );
    }
}

#[test]
fn a_sample_of_each_papers_figures_gives_the_recorded_numbers() {
    for id in ["popcap-4", "prop-7", "pvc-1", "wu-li-2", "ccaching-3"] {
        let figure = figure(id).unwrap();
        let mut plan = Plan::default();
        let drawing = figure.plan(&mut plan, &Changes::default()).unwrap();
        let today = run(&plan, 3, |results| drawing.numbers(results).as_recorded());
        let record = figure.source().unwrap().0.record().unwrap();
        let series = today
            .0
            .iter()
            .flatten()
            .zip(record.numbers(figure).0.iter().flatten());
        let mut compared = 0;
        for (today, recorded) in series {
            assert!(
                today.iter().all(|point| recorded.contains(point)),
                "{id} {STALE}"
            );
            compared += today.len();
        }
        assert!(compared >= 3, "{id}");
    }
}

#[test]
fn no_headline_is_left_undecided_at_our_preset() {
    for paper in papers() {
        let record = paper.record().unwrap();
        for claim in paper.claims().filter(|claim| claim.headline) {
            assert_ne!(
                record.at_preset(claim).verdict(),
                Verdict::Inconclusive,
                "{}",
                claim.id
            );
        }
    }
}

#[test]
fn a_record_that_is_damaged_or_of_another_paper_is_refused() {
    let (paper, text) = (paper("wu-li").unwrap(), RECORDED[3].1);
    assert!(Record::parse(paper, text).is_ok());
    for damaged in [
        "<!doctype html>",
        &text[..text.len() / 2],
        RECORDED[0].1,
        &text.replace("wu-li-churn", "wu-li-other"),
        &text.replace("\"point\":[120.0,", "\"point\":[7.0,"),
    ] {
        let error = Record::parse(paper, damaged).unwrap_err().to_string();
        assert!(error.contains("popcap record wu-li"), "{error}");
    }
}
