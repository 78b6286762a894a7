//! The picture of `popcap sweep` with two parameters.

use super::runner::{Runner, Wanted};
use crate::chart::Plot;
use crate::data::Data;
use crate::error::Result;
use crate::scenario::{Scenario, System};
use crate::study::job::{Job, Report};
use crate::study::map::{Map, Question, Request};
use crate::study::{Plan, RUNS, Vary};
use std::collections::BTreeMap;

/// The map of who wins, or with a baseline one for each other system's difference from it.
pub fn requested(
    scenario: &Scenario,
    axes: [&Vary; 2],
    metric: &'static str,
    baseline: Option<System>,
    data: &Data,
) -> Result<Vec<Map>> {
    let difference = |system| {
        Some(Question::Difference(
            system,
            baseline.filter(|&b| b != system)?,
        ))
    };
    let mut questions = Vec::from_iter(scenario.systems().into_iter().filter_map(difference));
    questions.extend(questions.is_empty().then_some(Question::Winner));
    let request = |question| Request {
        scenario: scenario.clone(),
        axes: axes.map(Vary::clone),
        metric,
        question,
        may_shrink: false,
        // The sweep's table has every cell.
        may_skip: false,
    };
    questions
        .into_iter()
        .map(|question| Map::new(request(question), data, RUNS))
        .collect()
}

/// Finishes the maps with the sweep's own runs, and with more seeds where those decide nothing.
pub fn drawn<'a>(
    maps: Vec<Map>,
    runner: &Runner,
    data: &Data,
    swept: impl Iterator<Item = (&'a Job, &'a Report)>,
) -> Result<Vec<Plot>> {
    let runs = swept.filter(|(job, _)| job.system().is_some());
    let mut known =
        BTreeMap::from_iter(runs.map(|(job, report)| (job.scenario.link(), report.clone())));
    let draw = |mut map: Map| loop {
        let mut plan = Plan::default();
        map.plan(&mut plan)?;
        let links = Vec::from_iter(plan.jobs().iter().map(|job| job.scenario.link()));
        let new = plan
            .jobs()
            .iter()
            .zip(&links)
            .filter(|(_, link)| !known.contains_key(*link));
        let (jobs, names): (Vec<_>, Vec<_>) =
            new.map(|(job, link)| (job.clone(), link.clone())).unzip();
        known.extend(names.into_iter().zip(runner.run(
            &jobs,
            data,
            Wanted::Metrics(map.passes()),
        )?));
        let results = Vec::from_iter(links.iter().map(|link| Some(known[link].measures())));
        match map.next(&results) {
            Some(next) => map = next,
            None => return Ok(map.plot(&results)),
        }
    };
    maps.into_iter().map(draw).collect()
}
