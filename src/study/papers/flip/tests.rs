use super::search::flips;
use super::*;
use crate::data::Data;
use crate::study::map::{Map, Question, Request};
use crate::study::papers::{Verdict, claim, claims, paper};
use crate::study::{Estimate, Vary};
use std::cell::RefCell;

#[test]
fn a_verdict_flips_only_to_a_decided_one_on_the_other_side() {
    use Verdict::*;
    let flipped = |before| {
        Vec::from_iter(
            Verdict::ALL
                .into_iter()
                .filter(|&after| flips(before, after)),
        )
    };
    assert_eq!(flipped(Reproduced), [Partly, NotReproduced]);
    assert_eq!(flipped(NotReproduced), [Reproduced]);
    assert_eq!(flipped(Partly), [Reproduced, NotReproduced]);
}

#[test]
fn the_search_takes_the_smallest_change_that_the_new_seeds_confirm() {
    let (claim, confirmed) = (
        claim("popcap-least-origin").unwrap(),
        RefCell::new(Vec::new()),
    );
    // PopCap is ahead below a reliability of 0.72, and also with no warm-up, which is a larger change.
    let finding = |changes: &Changes| {
        let world = claim.lab_scenario(changes);
        let reliability = world.number(Key::PeersReliability);
        let mean = if world.number(Key::RunWarmup) == 0.0 {
            0.5
        } else {
            0.72 - reliability
        };
        let is_confirming = world.seed() == FIRST_SEED as u64;
        confirmed
            .borrow_mut()
            .extend(is_confirming.then_some(reliability));
        let estimate = Estimate {
            mean,
            margin: is_confirming.then_some(0.05),
            runs: 1,
        };
        Finding::recorded(claim, &vec![vec![Some(estimate)]; 2])
    };
    let record = paper("popcap").unwrap().record().unwrap();
    let flip = search(claim, &record, &|all| Ok(all.iter().map(finding).collect())).unwrap();
    assert_eq!(*confirmed.borrow(), [0.69, 0.65]);
    assert!(
        flip.sentence(claim)
            .contains("“peer reliability” from 0.8 to 0.65"),
        "{}",
        flip.sentence(claim)
    );
}

#[test]
fn every_headline_has_a_current_flip_and_a_map_with_our_preset_in_it() {
    let recorded = recorded();
    let headlines = Vec::from_iter(claims().iter().filter(|claim| claim.headline));
    assert_eq!(recorded.len(), headlines.len());
    for any in claims() {
        assert!(headlines.iter().any(|claim| claim.paper == any.paper));
    }
    for claim in headlines {
        let (flip, id) = (&recorded[&claim.id], &claim.id);
        assert_eq!(
            flip.fingerprint,
            claim
                .fingerprint(&confirming(claim, &flip.changes))
                .unwrap(),
            "{id}"
        );
        let before = paper(&claim.paper)
            .unwrap()
            .record()
            .unwrap()
            .at_preset(claim);
        assert!(
            flips(
                before.verdict(),
                Finding::recorded(claim, &flip.confirmed).verdict()
            ),
            "{id}"
        );

        let link = flip.link(claim).unwrap();
        let axis = |name| {
            Vary::parse(
                &form_urlencoded::parse(link.as_bytes())
                    .find(|pair| pair.0 == name)
                    .unwrap()
                    .1,
            )
            .unwrap()
        };
        let request = Request {
            scenario: link.parse().unwrap(),
            axes: ["view.sweep", "view.map"].map(axis),
            metric: "origin_share",
            question: Question::Winner,
            may_shrink: true,
            may_skip: true,
        };
        let flipped = claim.lab_scenario(&change::together(claim, &flip.changes));
        assert!(
            [&request.scenario, &flipped]
                .iter()
                .all(|world| request.cell_of(world).is_some()),
            "{link}"
        );
        assert!(
            request.axes.iter().all(|axis| axis.values.len() > 1),
            "{link}"
        );
        Map::new(request, &Data::default(), 5000).unwrap();
    }
}

#[test]
fn the_cheapest_flip_runs_the_same_today() {
    use crate::study::job::Job;
    let planned = |(id, flip): (String, Flip)| {
        let (claim, mut plan) = (claim(&id).unwrap(), crate::study::Plan::default());
        (
            claim
                .plan(&mut plan, &confirming(claim, &flip.changes))
                .unwrap(),
            plan,
            flip,
        )
    };
    let all = recorded().into_iter().map(planned);
    let (trial, plan, flip) = all.min_by_key(|each| each.1.cost().seconds as u64).unwrap();
    let report = |job: &Job| job.finish(&Data::default(), crate::engine::Passes::MEASURES);
    let reports = Vec::from_iter(plan.jobs().iter().map(report));
    let results = Vec::from_iter(reports.iter().map(|report| Some(report.measures())));
    assert_eq!(trial.judge(&results).unwrap().as_recorded(), flip.confirmed);
}
