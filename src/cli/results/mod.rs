//! The results of a run or a sweep as a table, CSV or JSON.

mod json;

use super::output::{self, Format};
use super::runner;
use crate::chart::csv_row;
use crate::engine::{METRICS, Measures, Metric, Outcome, Passes};
use crate::scenario::{Scenario, System};
use crate::study::job::Report;
use crate::study::optimum::{self, Standing, THEORY_METRICS};
use crate::study::{Estimate, Method, Sweep, Yardstick};

/// A table's columns unless others are asked for, as far as they apply.
const USUAL: [&str; 14] = [
    "local_share",
    "proxy_share",
    "peer_share",
    "origin_share",
    "parent_share",
    "inter_domain_share",
    "gateway_p95",
    "gateway_utilization",
    "gateway_delay",
    "miss_ratio",
    "refill_share",
    "jitter_ratio",
    "uploads_per_user",
    "routing_overhead",
];

const UNBOUNDED: &str = "unbounded";

/// What to print. None of it depends on the points, so all shards have the same columns.
pub struct Choices {
    /// Empty for the usual ones.
    pub metrics: Vec<&'static Metric>,
    pub baseline: Option<System>,
    pub is_replicated: bool,
    pub has_theory: bool,
}

pub struct ResultTable<'a> {
    scenario: &'a Scenario,
    sweep: &'a Sweep,
    reports: &'a [Report],
    results: Vec<Option<&'a Measures>>,
    choices: &'a Choices,
}

fn is_theory(metric: &Metric) -> bool {
    THEORY_METRICS
        .iter()
        .any(|theory| theory.name == metric.name)
}

/// One system at one point.
#[derive(Clone, Copy)]
struct Row<'a> {
    table: &'a ResultTable<'a>,
    point: usize,
    system: System,
}

impl<'a> Row<'a> {
    fn outcomes(self) -> impl Iterator<Item = &'a Outcome> {
        let jobs = &self
            .table
            .sweep
            .cell(self.point, Method::System(self.system))
            .jobs;
        jobs.iter()
            .filter_map(|&job| self.table.reports[job].outcome())
    }

    /// The mean over the replications, rounded.
    fn count(self, read: fn(&Outcome) -> u64) -> u64 {
        let counts = self.outcomes().map(|outcome| read(outcome) as f64);
        Estimate::of(counts).map_or(0, |estimate| estimate.mean.round() as u64)
    }

    /// Of the run on the scenario's own seed.
    fn digest(self) -> &'a str {
        self.outcomes().next().map_or("", |outcome| &outcome.digest)
    }

    fn simulated(self, name: &str) -> Option<Estimate> {
        let ResultTable { sweep, results, .. } = self.table;
        sweep.estimate(results, self.point, Method::System(self.system), name)
    }

    /// A bound is given only where it holds for this system, and `optimum` is the one for its caches.
    fn estimate(self, metric: &Metric) -> Option<Estimate> {
        let ResultTable { sweep, results, .. } = self.table;
        let holds = |yardstick: Yardstick| yardstick.holds(self.scenario(), self.system);
        let name = match metric.name {
            _ if !is_theory(metric) => return self.simulated(metric.name),
            "unanswered_floor" if !holds(Yardstick::Unanswered) => return None,
            name if name.starts_with("optimum") && !self.has_optimum() => return None,
            "optimum" => optimum::metric_for(self.system),
            name => name,
        };
        sweep.estimate(results, self.point, Method::Theory, name)
    }

    fn scenario(self) -> &'a Scenario {
        &self.table.sweep.points()[self.point]
    }

    fn has_optimum(self) -> bool {
        Yardstick::Optimum(Standing::of(self.scenario())).holds(self.scenario(), self.system)
    }

    fn difference(self, metric: &Metric) -> Option<Estimate> {
        let ResultTable {
            sweep,
            results,
            choices,
            ..
        } = self.table;
        let baseline = choices
            .baseline
            .filter(|&baseline| baseline != self.system)?;
        sweep.difference(results, self.point, self.system, baseline, metric.name)
    }

    /// The cells that say which row this is.
    fn lead(self) -> Vec<String> {
        let values = self
            .table
            .sweep
            .varied()
            .iter()
            .map(|vary| self.scenario().text(vary.key));
        values.chain([self.system.to_string()]).collect()
    }
}

impl<'a> ResultTable<'a> {
    pub fn new(
        scenario: &'a Scenario,
        sweep: &'a Sweep,
        reports: &'a [Report],
        choices: &'a Choices,
    ) -> Self {
        Self {
            scenario,
            sweep,
            reports,
            results: runner::results(reports),
            choices,
        }
    }

    pub fn write(&self, format: Format) -> String {
        match format {
            Format::Table => self.table(),
            Format::Csv => self.csv(),
            Format::Json => self.json(),
        }
    }

    fn rows_at(&self, point: usize) -> impl Iterator<Item = Row<'_>> {
        self.sweep.systems().iter().map(move |&system| Row {
            table: self,
            point,
            system,
        })
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.sweep.points().len()).flat_map(|point| self.rows_at(point))
    }

    fn lead(&self) -> Vec<String> {
        let keys = self.sweep.varied().iter().map(|vary| vary.key.param().key);
        keys.chain(["system"]).map(String::from).collect()
    }

    /// Those asked for, or else all.
    fn metrics(&self) -> Vec<&'static Metric> {
        if !self.choices.metrics.is_empty() {
            return self.choices.metrics.clone();
        }
        METRICS
            .iter()
            .chain(THEORY_METRICS.iter().filter(|_| self.choices.has_theory))
            .collect()
    }

    /// The yardstick that holds at every point, if one does.
    fn yardstick(&self) -> Option<Yardstick> {
        let mut each = self.sweep.points().iter().map(Yardstick::of_all);
        let first = each.next()??;
        each.all(|own| own.is_some_and(|own| own.metric() == first.metric()))
            .then_some(first)
    }

    /// What a reader has to know of the calculated columns, and of systems that are out of the race.
    fn theory_notes(&self, metrics: &[&Metric]) -> Vec<String> {
        let has = |start: &str| metrics.iter().any(|metric| metric.name.starts_with(start));
        let mut notes = Vec::new();
        if has("optimum") {
            let (with, without): (Vec<_>, Vec<_>) = self.rows().partition(|row| row.has_optimum());
            let weakest = with.iter().map(|row| Standing::of(row.scenario())).max();
            notes.extend(weakest.map(|weakest| weakest.explanation().into()));
            if without.iter().any(|row| !row.system.is_reference()) {
                notes.push(format!("A dash: {}", Standing::Estimate.explanation()));
            }
        } else if let Some(floor) = self.yardstick().filter(|floor| has(floor.metric())) {
            notes.push(format!(
                "{} It is in the column {}.",
                Yardstick::explain(Some(floor)),
                floor.metric()
            ));
        }
        if has("che_") && !self.sweep.points().iter().all(optimum::che_applies) {
            notes.push("Che's approximation may be far off here. It is for one cache, and for independent requests of steady popularity.".into());
        }
        let references = self
            .sweep
            .systems()
            .iter()
            .filter(|system| system.is_reference());
        notes.extend(references.map(|system| {
            format!("{system} sees the future, so it is a reference and no real policy.")
        }));
        notes
    }

    /// The passes whose metrics this format prints.
    pub fn passes(&self, format: Format) -> Passes {
        let metrics = match format {
            Format::Table => self.table_metrics(),
            Format::Csv | Format::Json => self.metrics(),
        };
        (metrics.iter()).fold(Passes::SHARES, |passes, metric| passes.and(metric.pass))
    }

    /// Those asked for, or else the usual ones.
    fn table_metrics(&self) -> Vec<&'static Metric> {
        let mut metrics = self.metrics();
        if !self.choices.metrics.is_empty() {
            return metrics;
        }
        let has_peers = self.scenario.has_peers();
        metrics.retain(|m| (m.applies)(self.scenario) && !(has_peers && m.name == "miss_ratio"));
        let find = |name: &&str| metrics.iter().copied().find(|metric| metric.name == *name);
        USUAL
            .iter()
            .chain(&self.yardstick().map(Yardstick::metric))
            .filter_map(find)
            .collect()
    }

    fn table(&self) -> String {
        let (metrics, compared) = (self.table_metrics(), self.metrics()[0]);
        let mut header = self.lead();
        header.push("requests".into());
        header.extend(metrics.iter().map(|metric| metric.name.to_owned()));
        header.extend(self.choices.baseline.map(|_| "difference".into()));
        let mut rows = vec![header];
        for row in self.rows() {
            let mut cells = row.lead();
            cells.push(row.count(|outcome| outcome.requests).to_string());
            cells.extend(
                metrics
                    .iter()
                    .map(|metric| cell(metric, row.estimate(metric), "%")),
            );
            cells.extend(
                self.choices
                    .baseline
                    .map(|_| cell(compared, row.difference(compared), "")),
            );
            rows.push(cells);
        }
        let mut notes =
            Vec::from_iter(Some(self.sweep.estimates()).filter(|note| !note.is_empty()));
        if self.choices.is_replicated {
            notes.push("Means over the replications, ± half of the 95% interval.".into());
        }
        if let Some(baseline) = self.choices.baseline {
            let unit = if compared.is_share() {
                "percentage points"
            } else {
                compared.unit
            };
            notes.push(format!(
                "The difference is in {} from {baseline}, seed by seed, in {unit}.",
                compared.name
            ));
        }
        if rows.iter().flatten().any(|cell| cell == UNBOUNDED) {
            notes.push("A gateway is overloaded in at least one five-minute sample, so its delay grows without bound.".into());
        }
        notes.extend(self.theory_notes(&metrics));
        let notes: String = notes.iter().map(|note| output::wrapped(note, 0)).collect();
        format!(
            "{}\n{notes}{}\n",
            output::table(&rows),
            self.scenario.link()
        )
    }

    fn csv(&self) -> String {
        type Read = fn(Row, &Metric) -> Option<f64>;
        let (is_replicated, has_baseline) =
            (self.choices.is_replicated, self.choices.baseline.is_some());
        let mut columns = Vec::new();
        for metric in self.metrics() {
            let is_compared = has_baseline && !is_theory(metric);
            let kinds: [(bool, &str, Read); 4] = [
                (true, "", |row, m| Some(row.estimate(m)?.mean)),
                (is_replicated, "_margin", |row, m| row.estimate(m)?.margin),
                (is_compared, "_difference", |row, m| {
                    Some(row.difference(m)?.mean)
                }),
                (
                    is_compared && is_replicated,
                    "_difference_margin",
                    |row, m| row.difference(m)?.margin,
                ),
            ];
            columns.extend(
                kinds
                    .into_iter()
                    .filter(|kind| kind.0)
                    .map(|(_, end, read)| (metric, end, read)),
            );
        }
        let mut header = self.lead();
        header.extend(["requests", "origin_requests", "digest"].map(String::from));
        header.extend(
            columns
                .iter()
                .map(|(metric, end, _)| format!("{}{end}", metric.name)),
        );
        let line = |row: Row| {
            let mut cells = row.lead();
            cells.push(row.count(|outcome| outcome.requests).to_string());
            cells.push(row.count(|outcome| outcome.origin_requests).to_string());
            cells.push(row.digest().into());
            let values = columns.iter().map(|(metric, _, read)| read(row, metric));
            cells.extend(values.map(|value| value.map(|v| v.to_string()).unwrap_or_default()));
            csv_row(cells)
        };
        csv_row(header) + &self.rows().map(line).collect::<String>()
    }
}

/// `percent` follows a share.
fn cell(metric: &Metric, estimate: Option<Estimate>, percent: &str) -> String {
    let Some(Estimate { mean, margin, .. }) = estimate else {
        return "–".into();
    };
    if mean.is_infinite() {
        return format!("{}{UNBOUNDED}", if mean < 0.0 { "−" } else { "" });
    }
    let (scale, places, unit) = if metric.is_share() {
        (100.0, 2, percent)
    } else {
        (1.0, 3, "")
    };
    let margin = margin.map(|margin| format!(" ± {:.places$}", margin * scale));
    format!(
        "{:.places$}{}{unit}",
        mean * scale,
        margin.unwrap_or_default()
    )
    .replace('-', "−")
}
