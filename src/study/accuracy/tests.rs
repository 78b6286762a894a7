use super::*;
use crate::data::TraceData;
use crate::engine::Passes;
use crate::study::job::{Job, Report};
use crate::study::{Plan, Results};
use std::sync::Arc;

fn run(plan: &Plan, data: &Data, read: &mut dyn FnMut(&Results)) -> crate::error::Result<()> {
    let report = |job: &Job| job.finish(data, Passes::SHARES);
    let reports: Vec<Report> = plan.jobs().iter().map(report).collect();
    read(&Vec::from_iter(
        reports.iter().map(|report| Some(report.measures())),
    ));
    Ok(())
}

fn scenario(settings: &str) -> Scenario {
    format!("#{settings}").parse().unwrap()
}

#[test]
fn the_errors_of_ten_settings_worked_by_hand() {
    let settings = Vec::from_iter((1..=10).map(|size| [f64::from(size), -0.5]));
    let errors = Errors::of(&Vec::from_iter(settings.iter().map(|errors| &errors[..])));
    assert_eq!(
        (errors.usual, errors.most, errors.of_leads),
        (9.0, 10.0, 9.5)
    );
    assert_eq!(
        Errors::of(&[&[-3.0, -2.0]]),
        Errors {
            usual: 3.0,
            most: 3.0,
            of_leads: 1.0
        }
    );
}

#[test]
fn the_record_has_every_world_and_its_cheapest_setting_of_each_runs_the_same_today() {
    let (worlds, recorded) = (worlds(), recorded());
    assert!(
        worlds
            .iter()
            .map(|world| world.name)
            .eq(recorded.iter().map(|each| &each.world))
    );
    for (world, recorded) in worlds.iter().zip(&recorded) {
        assert_eq!(
            (world.has_room(), recorded.settings.len()),
            (recorded.has_room, 20)
        );
        // Drawing a log's setting writes the whole log.
        let candidates = if world.base().is_trace() { 1 } else { 20 };
        let seconds = |&number: &usize| world.setting(number).unwrap().full.cost().seconds as u64;
        let number = (0..candidates).min_by_key(seconds).unwrap();
        let again = Accuracy::measure(world, number..number + 1, &run).unwrap();
        assert_eq!(
            again.settings[0], recorded.settings[number],
            "{}: run `popcap miniatures --out`",
            world.name
        );
    }
}

#[test]
fn a_miniature_stands_in_only_where_nine_settings_in_ten_were_good() {
    let data = Data::default();
    for (world, recorded) in worlds()
        .iter()
        .zip(recorded())
        .filter(|each| !each.0.base().is_trace())
    {
        let good = recorded
            .settings
            .iter()
            .filter(|&&error| error <= 0.02)
            .count();
        let base = world.base();
        let is_used = trusted_miniature(&base, &data, "origin_share").is_some();
        assert_eq!(is_used, good >= 18 && recorded.has_room, "{}", world.name);
        let asked = base.at_scale(usual_scale(&base, &data).unwrap_or(10.0));
        assert_eq!(warning(&asked, &data).is_none(), is_used, "{}", world.name);
    }
}

#[test]
fn what_has_not_been_measured_is_not_trusted() {
    let data = Data::default();
    let is_used =
        |settings, metric| trusted_miniature(&scenario(settings), &data, metric).is_some();
    assert!(is_used("preset=popcap", "cost") && !is_used("preset=popcap", "origin_peak"));
    for (settings, reason) in [
        ("preset=popcap&catalog.source=zipf", "has not been measured"),
        (
            "preset=popcap&peers.upload_slots=1",
            "has not been measured",
        ),
        (
            "preset=popcap&peers.count=400",
            "fewer than 200 videos or 100 peers",
        ),
        ("preset=lazy-proxy", "points off or more"),
    ] {
        assert!(
            !is_used(settings, "origin_share") && warning(&scenario(settings), &data).is_none()
        );
        let said = warning(&scenario(settings).at_scale(5.0), &data).unwrap();
        assert!(said.contains(reason), "{said}");
    }
}

#[test]
fn a_larger_world_shrinks_further_as_long_as_enough_is_left() {
    let scale = |settings| usual_scale(&scenario(settings), &Data::default());
    assert_eq!(scale("preset=popcap"), Some(10.0));
    assert_eq!(scale("preset=popcap&peers.count=600"), Some(5.0));
    assert_eq!(scale("preset=popcap&peers.count=1000000"), Some(100.0));
    assert_eq!(scale("preset=classroom"), None);
}

#[test]
fn the_estimate_of_a_trace_leaves_out_the_systems_that_it_would_flatter() {
    let trace = TraceData {
        video: (0..50_000).collect(),
        videos: 50_000,
        ..TraceData::default()
    };
    let mut full = scenario("preset=single-cache");
    full.use_trace(&trace);
    let data = Data {
        trace: Some(Arc::new(trace)),
        ..Data::default()
    };
    let small = trusted_miniature(&full, &data, "origin_share").unwrap();
    assert_eq!(
        small.text(crate::scenario::Key::Systems),
        "none@fifo,none@lru,none@s3fifo,none@belady"
    );
    assert!(
        warning(&full.at_scale(10.0), &data)
            .unwrap()
            .contains("flatters none@lfu")
    );
}
