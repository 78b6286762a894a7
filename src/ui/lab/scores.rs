//! The table of scores: for each system, who served the bytes and how far that is from the best possible.

use super::batch::{Batch, Reading};
use crate::chart::{self, Pen};
use crate::engine::{Metric, Passes};
use crate::policy::{Knows, PolicyInfo};
use crate::scenario::{Key, Scenario, System};
use crate::study::{Estimate, Method, Yardstick};
use crate::ui::action::LabAction;
use crate::ui::{App, dom, plot, pointer, terms, words};
use web_sys::Element;

/// Its name in `view.plots`.
pub const SCORES: &str = "scores";
/// The parts of a bar. Each has the name of its metric without `_share`, and its name in words.
const SOURCES: [(&str, &str); 4] = [
    ("local", "own cache"),
    ("proxy", "proxy"),
    ("peer", "peers"),
    ("origin", "origin"),
];
/// A part of the bar with a smaller share gets no number. The styles hide any other that does not fit.
const LABELLED_SHARE: f64 = 0.06;
/// A floor below this says nothing that the origin's share does not.
const TELLING_FLOOR: f64 = 0.002;

/// The metrics that a preset's paper reports, beside the origin's share.
fn own_metrics(preset: &str) -> &'static [&'static str] {
    match preset {
        "popcap-smart-update" | "lazy-proxy" => &["refill_share", "cost", "proxy_updates"],
        "tour" => &["refill_share", "cost"],
        "prop-web" | "prop-part" => &["jitter_ratio", "delayed_start_ratio", "routing_overhead"],
        "pvc" => &["byte_hit_ratio", "mean_copies"],
        "wu-li" => &["byte_hit_ratio"],
        "ccaching" => &["uploads_per_user"],
        "domains" => &["inter_domain_share", "gateway_p95", "startup_delay"],
        "swarm" => &["origin_p95", "startup_delay"],
        "single-cache" => &["miss_ratio"],
        _ => &["refill_share"],
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Metric(&'static str),
    Above(Yardstick),
    /// The origin's share less that of the first system, paired by seed.
    AgainstFirst,
    AgainstPinned,
    /// A button that adds the system to the comparison.
    Compare,
}

impl Column {
    fn label(self) -> &'static str {
        match self {
            Self::Metric(name) => Metric::named(name).map_or(name, |metric| metric.label),
            Self::Above(Yardstick::Optimum(_)) => "Above the optimum",
            Self::Above(_) => "Above the floor",
            Self::AgainstFirst => "Against the first",
            Self::AgainstPinned => "Against the pinned run",
            Self::Compare => "In the plots",
        }
    }

    fn definition(self) -> String {
        let against = "The origin's share less that of";
        match self {
            Self::Metric("origin_share") => {
                "The share of all the bytes watched that the origin had to send. Lower is better."
                    .into()
            }
            Self::Metric(name) => {
                words::plain(Metric::named(name).map_or("", |metric| metric.help))
            }
            Self::Above(yardstick) => format!(
                "{against} the {}, in percentage points. {}",
                yardstick.name(),
                Yardstick::explain(Some(yardstick))
            ),
            Self::AgainstFirst => {
                format!("{against} the first system, in percentage points, on the same seeds.")
            }
            Self::AgainstPinned => format!("{against} the pinned run, in percentage points."),
            Self::Compare => "Adds a system to the scores and the plots above.".into(),
        }
    }
}

/// What a table is for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// The scenario's systems in their own order, against a pinned run if there is one.
    Compare(Option<&'a Batch>),
    /// A leaderboard, with the best system first and any reference last. It marks those that are
    /// among the scenario's systems.
    Rank,
}

pub struct Scores {
    templates: Element,
    parent: Element,
    /// Whether the floor of first requests was high enough to show, when it was last measured.
    floor_tells: bool,
}

impl Scores {
    pub fn new(templates: &Element, parent: Element) -> Self {
        Self {
            templates: templates.clone(),
            parent,
            floor_tells: false,
        }
    }

    /// What the table compares the origin's share with.
    fn yardstick(&self, scenario: &Scenario) -> Option<Yardstick> {
        Yardstick::of(scenario)
            .filter(|&yardstick| yardstick != Yardstick::FirstRequests || self.floor_tells)
    }

    /// Without a batch, there is no table.
    pub fn render(&mut self, app: &App, batch: Option<&Batch>, purpose: Purpose) {
        dom::show(&self.parent, batch.is_some());
        let Some(batch) = batch else {
            dom::renew(&self.parent, "");
            self.floor_tells = false;
            return;
        };
        batch.found(|found| {
            let mut systems = app.scenario().systems();
            if let Purpose::Rank = purpose {
                systems = found.sweep.systems().to_vec();
                let score = |s: &System| origin_share(found, *s).map_or(f64::INFINITY, |e| e.mean);
                systems.sort_by(|a, b| score(a).total_cmp(&score(b)));
                systems.sort_by_key(|system| system.is_reference());
            }
            let told = self.floor_tells && app.may_linger;
            self.floor_tells =
                measured_floor(batch, found).map_or(told, |floor| floor >= TELLING_FLOOR);
            let yardstick = self.yardstick(found.scenario);
            let columns = columns(found.scenario, yardstick, purpose);
            let labels = columns.iter().map(|column| column.label().to_owned());
            let key: String = labels
                .chain(systems.iter().map(|&system| rules(system, found.scenario)))
                .collect();
            let is_new = dom::renew(&self.parent, &(key + Yardstick::explain(yardstick)));
            if is_new {
                self.build(
                    &columns,
                    yardstick,
                    &systems,
                    (matches!(purpose, Purpose::Rank), found.scenario),
                );
            }
            let has_result = |system: &System| origin_share(found, *system).is_some();
            for (system, row) in systems.iter().zip(&dom::find_all(&self.parent, ".score")) {
                let is_run = found.sweep.systems().contains(system);
                let lingers = app.may_linger && !is_new && is_run && !has_result(system);
                // While a slider is held, some systems wait for a core. Their old numbers are marked, so
                // that nobody compares them with the newer ones beside them.
                if !lingers || pointer::is_dragging() && systems.iter().any(has_result) {
                    dom::set_flag(row, "data-overtaken", lingers);
                }
                if !lingers {
                    fill_bar(&dom::find(row, ".bar"), *system, yardstick, found);
                    fill(row, &columns, *system, found, purpose);
                }
                describe(row, *system, batch, found);
                if let Purpose::Rank = purpose {
                    let (button, is_listed) = (
                        dom::find_action(row, LabAction::AddFromLeaderboard),
                        app.scenario().systems().contains(system),
                    );
                    dom::set_text(&button, if is_listed { "Shown" } else { "Add" });
                    dom::set_flag(&button, "disabled", is_listed);
                }
            }
        });
    }

    fn build(
        &self,
        columns: &[Column],
        yardstick: Option<Yardstick>,
        systems: &[System],
        (is_ranked, scenario): (bool, &Scenario),
    ) {
        let table = dom::stamp(&self.templates, "#lab-table");
        let (head, body) = (dom::find(&table, "thead tr"), dom::find(&table, "tbody"));
        let key = dom::find(&table, "thead .best");
        dom::show(&key, yardstick.is_some());
        terms::define_all(&table);
        if let Some(yardstick) = yardstick {
            let word = if let Yardstick::Optimum(_) = yardstick {
                "Optimum"
            } else {
                "Floor"
            };
            terms::add(&key, word, Yardstick::explain(Some(yardstick)));
        }
        for column in columns {
            let heading = dom::add(&head, "th", "");
            dom::set_attr(&heading, "scope", "col");
            terms::add(&heading, column.label(), &column.definition());
        }
        for (system, rank) in systems.iter().zip(1..) {
            let (row, name) = (
                dom::stamp(&self.templates, "#lab-score"),
                system.to_string(),
            );
            dom::set_attr(&row, "data-system", &name);
            let title = dom::find(&row, ".name");
            if is_ranked {
                let rank = if system.is_reference() {
                    "–".into()
                } else {
                    rank.to_string()
                };
                dom::add_text(&title, "span", "rank", &rank);
            }
            dom::append(&title, &plot::swatch(Pen::system(&name)));
            terms::add(&title, &system.label(), &rules(*system, scenario));
            for (index, &column) in columns.iter().enumerate() {
                let cell = dom::add(&row, "td", if index == 0 { "lead" } else { "" });
                if column == Column::Compare {
                    let button = dom::add(&cell, "button", "no-embed");
                    dom::set_action(&button, LabAction::AddFromLeaderboard);
                    dom::set_attr(&button, "data-value", &name);
                } else {
                    dom::set_class(&cell, "figure", true);
                    // A narrow screen has no room for headings, and shows this in their place.
                    terms::add(&cell, column.label(), &column.definition());
                    dom::add_text(&cell, "b", "", "–");
                    dom::add(&cell, "small", "");
                }
            }
            dom::append(&body, &row);
        }
        dom::append(&self.parent, &table);
    }
}

fn fill(row: &Element, columns: &[Column], system: System, found: &Reading, purpose: Purpose) {
    for (cell, &column) in dom::find_all(row, ".figure").iter().zip(columns) {
        let (value, margin) = texts(column, estimate(column, system, found, purpose));
        dom::set_text_in(cell, "b", &value);
        dom::set_text_in(cell, "small", &margin);
    }
}

/// What a system's two policies do and know, and what links call it.
fn rules(system: System, scenario: &Scenario) -> String {
    let rule = |who, policy: &PolicyInfo| match policy.name {
        "none" => policy.summary.into(),
        _ => format!("{who} ({}): {}", policy.label, policy.summary),
    };
    let (peers, proxy) = (
        rule("Each peer", system.peer),
        rule("The proxy", system.proxy),
    );
    let knows = Knows::describe(&system.knows(scenario));
    format!("{peers}\n{proxy}\nIt knows {knows}. In links and commands this system is {system}.")
}

/// Says what a row's system knows, and notes the digest of its first run.
fn describe(row: &Element, system: System, batch: &Batch, found: &Reading) {
    let knows = Knows::describe(&system.knows(found.scenario));
    let is_left_out = !found.sweep.systems().contains(&system);
    let remark = match system.is_reference() {
        _ if is_left_out && batch.stands_in => "not estimated, so it waits for the full run".into(),
        _ if is_left_out => "not run, because it has a mistake".into(),
        true => knows + " (a reference only)",
        false => knows,
    };
    dom::set_text_in(row, ".knows", &remark);
    let is_unusual = system.is_reference() || is_left_out;
    dom::set_flag(row, "data-unusual", is_unusual);
    let report = batch.first_report(system).filter(|_| !batch.stands_in);
    match report.as_ref().and_then(|report| report.outcome()) {
        Some(outcome) => dom::set_attr(row, "data-digest", &outcome.digest),
        None => dom::set_flag(row, "data-digest", false),
    }
}

/// The share of first requests, once a run has finished. It is the same for every system.
fn measured_floor(batch: &Batch, found: &Reading) -> Option<f64> {
    let is_done = |system: &&System| batch.first_report(**system).is_some();
    let system = *found.sweep.systems().iter().find(is_done)?;
    Some(
        found
            .estimate(Method::System(system), Yardstick::FirstRequests.metric())?
            .mean,
    )
}

fn columns(scenario: &Scenario, yardstick: Option<Yardstick>, purpose: Purpose) -> Vec<Column> {
    let mut columns = vec![Column::Metric("origin_share")];
    columns.extend(
        scenario
            .fetches_ahead()
            .then_some(Column::Metric("origin_sent_share")),
    );
    columns.extend(yardstick.map(Column::Above));
    let is_replicated = scenario.count(Key::RunReplications) > 1;
    columns.extend((is_replicated && scenario.systems().len() > 1).then_some(Column::AgainstFirst));
    columns.extend(matches!(purpose, Purpose::Compare(Some(_))).then_some(Column::AgainstPinned));
    let applies =
        |name: &&&str| Metric::named(name).is_some_and(|metric| (metric.applies)(scenario));
    columns.extend(
        own_metrics(scenario.origin().name)
            .iter()
            .filter(applies)
            .map(|name| Column::Metric(name)),
    );
    if scenario.number(Key::GatewayCapacity).is_finite() {
        let of_link = ["jitter_ratio", "gateway_utilization", "gateway_delay"].map(Column::Metric);
        columns.retain(|column| !of_link.contains(column));
        columns.extend(of_link);
    }
    if let Purpose::Rank = purpose {
        columns.retain(|column| *column != Column::AgainstFirst);
        columns.push(Column::Compare);
    }
    columns
}

/// The passes whose metrics the scores show.
pub fn passes(scenario: &Scenario) -> Passes {
    let metric = |column| match column {
        Column::Metric(name) => Metric::named(name),
        Column::Above(yardstick) => Metric::named(yardstick.metric()),
        _ => None,
    };
    let columns = columns(scenario, Yardstick::of(scenario), Purpose::Compare(None));
    let metrics = columns.into_iter().filter_map(metric);
    metrics.fold(Passes::SHARES, |passes, metric| passes.and(metric.pass))
}

fn origin_share(found: &Reading, system: System) -> Option<Estimate> {
    found.estimate(Method::System(system), "origin_share")
}

fn estimate(column: Column, system: System, found: &Reading, purpose: Purpose) -> Option<Estimate> {
    let shares = |found: &Reading, system| found.values(Method::System(system), "origin_share");
    let others = match (column, purpose) {
        (Column::Metric(name), _) => return found.estimate(Method::System(system), name),
        (Column::Above(yardstick), _) => {
            let (method, metric) = yardstick.source(found.scenario, system)?;
            found.values(method, metric)
        }
        (Column::AgainstFirst, _) => shares(
            found,
            Some(found.sweep.systems()[0]).filter(|s| *s != system)?,
        ),
        (Column::AgainstPinned, Purpose::Compare(Some(pinned))) => {
            pinned.found(|then| shares(then, system))
        }
        _ => return None,
    };
    Estimate::paired(&shares(found, system), &others)
}

/// A value and the margin of its 95% interval, in words.
fn texts(column: Column, estimate: Option<Estimate>) -> (String, String) {
    let Some(Estimate { mean, margin, .. }) = estimate else {
        return ("–".into(), String::new());
    };
    if mean.is_infinite() {
        return ("∞".into(), "grows without bound".into());
    }
    let is_share = !matches!(column, Column::Metric(name) if Metric::named(name).is_some_and(|m| !m.is_share()));
    let unit = match column {
        Column::Metric(name) => Metric::named(name).map_or("", |metric| metric.unit),
        _ => "",
    };
    let amount = |value: f64| match unit {
        "bit/s" => format!("{} Mbit/s", chart::number(value / 1e6)),
        "ms" => format!("{} ms", chart::number(value)),
        _ => chart::number(value),
    };
    let value = match column {
        Column::Metric(_) if !is_share => amount(mean),
        Column::Metric(_) => percent(mean),
        _ => points(mean),
    };
    let margin = margin.map(|margin| match column {
        Column::Metric(_) if !is_share => format!("± {}", amount(margin)),
        _ => format!("± {}", percent(margin).trim_end_matches('%')),
    });
    (value, margin.unwrap_or_default())
}

/// Writes a share with a fixed number of decimals, so that a column lines up and does not jump as
/// results come in.
fn percent(share: f64) -> String {
    let decimals = if 0.0 < share && share < 0.01 { 2 } else { 1 };
    format!("{:.decimals$}%", share * 100.0)
}

/// A difference between two shares, in percentage points.
fn points(difference: f64) -> String {
    let tenths = (difference * 1000.0).round();
    let sign = match tenths {
        0.0 => "",
        _ if tenths > 0.0 => "+",
        _ => "−",
    };
    format!("{sign}{:.1} pts", tenths.abs() / 10.0)
}

fn fill_bar(bar: &Element, system: System, yardstick: Option<Yardstick>, found: &Reading) {
    let mut words = Vec::new();
    for (source, name) in SOURCES {
        let share = found.estimate(Method::System(system), &format!("{source}_share"));
        let (share, part) = (
            share.map_or(0.0, |e| e.mean),
            dom::find(bar, &format!("[data-source={source}]")),
        );
        dom::set_style(&part, "--share", &share.to_string());
        dom::set_text(
            &part,
            &if share < LABELLED_SHARE {
                String::new()
            } else {
                format!("{:.0}%", share * 100.0)
            },
        );
        words.push(format!("{name} {}", percent(share)));
    }
    let best = yardstick.and_then(|yardstick| {
        let (method, metric) = yardstick.source(found.scenario, system)?;
        Some((yardstick.name(), found.estimate(method, metric)?.mean))
    });
    let tick = dom::find(bar, ".best");
    dom::show(&tick, best.is_some());
    if let Some((name, share)) = best {
        dom::set_style(&tick, "--share", &share.to_string());
        words.push(format!("origin at the {name} {}", percent(share)));
    }
    for name in ["aria-label", "title"] {
        dom::set_attr(bar, name, &words.join(", "));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_signed_unless_it_rounds_to_nothing() {
        assert_eq!(
            [0.1234, -0.02, -0.0001].map(points),
            ["+12.3 pts", "−2.0 pts", "0.0 pts"]
        );
    }

    #[test]
    fn every_presets_own_metrics_exist_and_apply_to_it() {
        for preset in crate::scenario::PRESETS {
            let scenario = Scenario::preset(preset.name).unwrap();
            let shown = columns(&scenario, None, Purpose::Compare(None)).len();
            assert_eq!(shown, 1 + own_metrics(preset.name).len(), "{}", preset.name);
        }
    }
}
