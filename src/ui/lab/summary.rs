//! The sentences around the scores.

use super::batch::Batch;
use crate::chart;
use crate::scenario::{Key, Kind, PARAMS, Scenario};
use crate::ui::{Stage, words};

/// Where the requests come from.
fn source(scenario: &Scenario) -> String {
    if let Some(file) = scenario.named_file() {
        return file.name;
    }
    let Kind::Choice(choices) = Key::CatalogSource.param().kind else {
        return String::new();
    };
    let chosen = choices
        .iter()
        .find(|choice| choice.0 == scenario.choice(Key::CatalogSource));
    chosen.map(|choice| choice.1.into()).unwrap_or_default()
}

pub fn status(batch: &Batch, estimate: Option<&Batch>, is_stopped: bool) -> String {
    let scenario = batch.scenario();
    let report = batch.first_report(scenario.systems()[0]);
    let work = match (
        report.as_ref().and_then(|report| report.outcome()),
        batch.stage(),
    ) {
        _ if batch.error().is_some() => "Failed".into(),
        (Some(outcome), Stage::Done) => {
            format!("{} requests", chart::number(outcome.requests as f64))
        }
        _ if is_stopped => "Stopped before the end".into(),
        (_, Stage::Partial) => format!("Simulating, {:.0}%", batch.progress() * 100.0),
        _ => "Waiting".into(),
    };
    if let Some(estimate) = estimate {
        let factor = chart::number(estimate.scenario().factor());
        return format!(
            "From a miniature {factor} times smaller · full run: {}",
            work.to_lowercase()
        );
    }
    let seeds = match scenario.count(Key::RunReplications) {
        1 => format!("seed {}", scenario.seed()),
        runs => format!(
            "means of {runs} seeds from {}, with 95% intervals",
            scenario.seed()
        ),
    };
    let size = match scenario.is_miniature() {
        true => format!(
            " · from a miniature {} times smaller",
            chart::number(scenario.factor())
        ),
        false => String::new(),
    };
    format!("{} · {seeds} · {work}{size}", source(scenario))
}

/// How a pinned run differs from the current one.
pub fn pinned(then: &Scenario, now: &Scenario) -> String {
    /// More differences than this are counted, not listed.
    const LISTED: usize = 4;
    let differing = PARAMS
        .iter()
        .filter(|p| then.applies(p.id) && then.text(p.id) != now.text(p.id));
    let mut values: Vec<_> = differing
        .map(|p| words::plain(&format!("{} = {}", p.key, then.text(p.id))))
        .collect();
    if values.len() > LISTED {
        let rest = values.split_off(LISTED).len();
        values.push(format!("{rest} more"));
    }
    if values.is_empty() {
        "This run is pinned. Change something, and it stays in the plots as thin lines.".into()
    } else {
        format!(
            "The thin lines are the pinned run, with {}.",
            values.join(", ")
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pinned_run_is_described_by_its_own_values() {
        let now: Scenario = "#proxy.cache=4000&seed=7".parse().unwrap();
        assert_eq!(
            pinned(&Scenario::default(), &now),
            "The thin lines are the pinned run, with seed = 1, “Proxy cache” = 2000."
        );
    }
}
