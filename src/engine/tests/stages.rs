//! Neither sharing a schedule nor leaving out a pass changes a result.

use super::{Data, Pass, Passes, Scenario, Shelf, scenario, small, start, start_with};
use crate::engine::schedule::{Batch, Schedule, Terms};
use crate::engine::{CURVES, METRICS};
use crate::scenario::tests::one_change_each;
use crate::scenario::{PRESETS, limits};
use std::sync::Arc;

fn terms(scenario: &Scenario) -> Terms {
    Terms::new(scenario, &Data::default(), scenario.systems()[0])
}

/// The schedule of a scenario's first system, which expects this many fetches.
fn schedule(scenario: &Scenario, fetches: f64, shelf: Option<&Shelf>) -> Schedule {
    let catalog = Arc::new(scenario.catalog(&Data::default()).unwrap());
    Schedule::new(&terms(scenario), &catalog, fetches, shelf)
}

fn whole(mut schedule: Schedule) -> Batch {
    let mut whole = Batch::default();
    while !whole.ends_run() {
        schedule.advance();
        whole.fetches.extend(&schedule.batch().fetches);
        whole.events.extend(&schedule.batch().events);
    }
    whole
}

/// A parameter that reaches the schedule must count among its terms. Otherwise a run would be given
/// the requests of the run before.
#[test]
fn equal_terms_give_the_same_schedule() {
    let mut compared = 0;
    for preset in PRESETS {
        let usual = small(preset.name);
        let expected = whole(schedule(&usual, 0.0, None));
        for (_, changed) in one_change_each(&usual) {
            if changed != usual && changed.check().is_ok() && terms(&changed) == terms(&usual) {
                let found = whole(schedule(&changed, 0.0, None));
                assert!(found == expected, "{}", changed.link());
                compared += 1;
            }
        }
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn only_a_small_schedule_on_the_same_terms_is_shared() {
    let shelf = Shelf::new(1e6);
    let are_shared = |links: [&str; 2], fetches| {
        let [one, other] = links.map(|link| {
            let mut schedule = schedule(&scenario(link), fetches, Some(&shelf));
            schedule.advance();
            schedule
        });
        std::ptr::eq(one.batch(), other.batch())
    };
    assert!(are_shared(["classroom", "classroom&proxy.cache=1"], 1e3));
    assert!(!are_shared(["classroom", "classroom&seed=2"], 1e3));
    assert!(!are_shared(["classroom", "classroom"], 1e5));
}

#[test]
fn a_schedule_that_outgrows_the_shelf_goes_on_unchanged() {
    let (long, shelf) = (scenario("classroom&run.rounds=400"), Shelf::new(4e4));
    let expected = whole(schedule(&long, 0.0, None));
    assert!(size_of_val(&expected.fetches[..]) > 100_000);
    for _ in 0..2 {
        assert!(whole(schedule(&long, 0.0, Some(&shelf))) == expected);
    }
}

#[test]
fn runs_that_take_turns_on_one_schedule_end_as_they_do_alone() {
    let (data, shelf) = (Data::default(), Shelf::new(limits::SHELF));
    for preset in PRESETS {
        let scenarios = ["none@lru", "none@belady", "none@fifo"].map(|system| {
            let mut scenario = small(preset.name);
            scenario.set("systems", system).unwrap();
            scenario
        });
        let mut runs = (scenarios.each_ref())
            .map(|scenario| start_with(scenario, &data, Passes::MEASURES, Some(&shelf)));
        for turn in 0..30 {
            runs[turn % 3].advance(20 * turn as u32);
        }
        for (run, scenario) in runs.into_iter().zip(&scenarios) {
            assert_eq!(run.finish(), start(scenario, &data).finish());
        }
    }
}

#[test]
fn each_pass_alone_gives_its_own_metrics_and_no_others() {
    let data = Data::default();
    for preset in PRESETS {
        let scenario = small(preset.name);
        let full = start(&scenario, &data).finish();
        let mut passes = Vec::from_iter(METRICS.iter().chain(CURVES).map(|metric| metric.pass));
        passes.sort_by_key(|&pass| pass as u8);
        passes.dedup();
        for pass in passes {
            let is_wanted = |name: &String| {
                let mut known = METRICS.iter().chain(CURVES);
                let own = known.find(|metric| metric.name == name).unwrap().pass;
                own == pass || own == Pass::Shares
            };
            let mut expected = full.clone();
            expected.measures.metrics.retain(|name, _| is_wanted(name));
            expected.measures.curves.retain(|name, _| is_wanted(name));
            let alone = start_with(&scenario, &data, Passes::SHARES.and(pass), None);
            assert_eq!(alone.finish(), expected, "{}", preset.name);
        }
    }
}
