//! The results as JSON. Its fields are a public promise.

use super::{ResultTable, Row, is_theory};
use crate::cli::output;
use crate::engine::{Curve, Metric, Outcome, Share};
use crate::scenario::System;
use crate::study::optimum::{Standing, THEORY_METRICS};
use crate::study::{Method, Yardstick};
use serde::Serialize;
use std::collections::BTreeMap;

impl ResultTable<'_> {
    pub(super) fn json(&self) -> String {
        let mut points = (0..self.sweep.points().len()).map(|point| self.json_point(point));
        if self.sweep.varied().is_empty() {
            return output::json(&points.next());
        }
        output::json(&JsonSweep {
            link: self.scenario.link(),
            points: points.collect(),
        })
    }

    fn json_point(&self, point: usize) -> JsonPoint<'_> {
        let scenario = &self.sweep.points()[point];
        let keys = self.sweep.varied().iter().map(|vary| vary.key);
        let theory = |metric: &Metric| {
            let estimate =
                self.sweep
                    .estimate(&self.results, point, Method::Theory, metric.name)?;
            // The JSON gives this floor once for all systems, and as 0 unless it holds for each.
            let is_void = metric.name == Yardstick::Unanswered.metric()
                && Yardstick::of_all(scenario) != Some(Yardstick::Unanswered);
            Some((metric.name, if is_void { 0.0 } else { estimate.mean }))
        };
        JsonPoint {
            link: scenario.link(),
            values: keys
                .map(|key| (key.param().key, scenario.text(key)))
                .collect(),
            estimate: scenario.is_miniature(),
            baseline: self.choices.baseline,
            results: self
                .rows_at(point)
                .map(|row| self.json_result(row))
                .collect(),
            theory: self.choices.has_theory.then(|| JsonTheory {
                standing: Standing::of_all(scenario).label(),
                metrics: THEORY_METRICS.iter().filter_map(theory).collect(),
                curves: self.curves(point, Method::Theory),
            }),
        }
    }

    fn json_result<'b>(&self, row: Row<'b>) -> JsonResult<'b> {
        let mean = |name| row.simulated(name).map_or(0.0, |estimate| estimate.mean);
        let metrics = self
            .metrics()
            .into_iter()
            .filter(|metric| !is_theory(metric));
        let each = |read: &dyn Fn(&Metric) -> Option<f64>| {
            metrics
                .clone()
                .filter_map(|metric| Some((metric.name, read(metric)?)))
                .collect()
        };
        let seed = self.sweep.points()[row.point].seed();
        let replication = |(place, outcome): (usize, &'b Outcome)| JsonReplication {
            seed: seed.wrapping_add(place as u64).to_string(),
            digest: &outcome.digest,
            metrics: each(&|metric| outcome.measures.metric(metric.name)),
        };
        let replications = row
            .outcomes()
            .enumerate()
            .filter(|_| self.choices.is_replicated);
        let means: Numbers = each(&|metric| Some(row.estimate(metric)?.mean));
        let unbounded = means.iter().filter(|(_, mean)| mean.is_infinite());
        JsonResult {
            unbounded: unbounded.map(|(name, _)| *name).collect(),
            system: row.system,
            reference: row.system.is_reference(),
            requests: row.count(|outcome| outcome.requests),
            origin_requests: row.count(|outcome| outcome.origin_requests),
            share: Share {
                local: mean("local_share"),
                proxy: mean("proxy_share"),
                peer: mean("peer_share"),
                origin: mean("origin_share"),
            },
            refill_share: mean("refill_share"),
            digest: row.digest(),
            metrics: means,
            margins: each(&|metric| row.estimate(metric)?.margin),
            differences: each(&|metric| Some(row.difference(metric)?.mean)),
            difference_margins: each(&|metric| row.difference(metric)?.margin),
            replications: replications.map(replication).collect(),
            curves: self.curves(row.point, Method::System(row.system)),
        }
    }

    /// Those that the reports have kept, averaged over the replications.
    fn curves(&self, point: usize, method: Method) -> BTreeMap<String, Curve> {
        let cell = self.sweep.cell(point, method);
        let names = cell
            .jobs
            .iter()
            .take(1)
            .flat_map(|&job| self.reports[job].measures().curves.keys());
        let mean = |name: &String| {
            let points = cell.curve(&self.results, name).into_iter();
            (name.clone(), points.map(|(x, y)| (x, y.mean)).collect())
        };
        names.map(mean).collect()
    }
}

type Numbers = BTreeMap<&'static str, f64>;

#[derive(Serialize)]
struct JsonSweep<'a> {
    link: String,
    points: Vec<JsonPoint<'a>>,
}

#[derive(Serialize)]
struct JsonPoint<'a> {
    link: String,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    values: BTreeMap<&'static str, String>,
    /// Whether the results come from a miniature.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    estimate: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    baseline: Option<System>,
    results: Vec<JsonResult<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    theory: Option<JsonTheory>,
}

#[derive(Serialize)]
struct JsonResult<'a> {
    system: System,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    reference: bool,
    requests: u64,
    origin_requests: u64,
    share: Share,
    refill_share: f64,
    digest: &'a str,
    metrics: Numbers,
    /// The metrics that are null because they grow without bound.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unbounded: Vec<&'static str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    margins: Numbers,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    differences: Numbers,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    difference_margins: Numbers,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    replications: Vec<JsonReplication<'a>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    curves: BTreeMap<String, Curve>,
}

#[derive(Serialize)]
struct JsonReplication<'a> {
    /// As text, since JavaScript's numbers cannot hold every seed.
    seed: String,
    digest: &'a str,
    metrics: Numbers,
}

#[derive(Serialize)]
struct JsonTheory {
    standing: &'static str,
    metrics: Numbers,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    curves: BTreeMap<String, Curve>,
}
