//! The part of the preview that says how much of a trace's traffic caches would save.

use crate::chart::percent;
use crate::data::TraceData;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::study::savings::{Saved, Savings};
use crate::ui::{App, Priority, Runs, dom};
use std::sync::Arc;
use web_sys::Element;

pub struct SavingsView {
    section: Element,
    /// The trace in use, and its runs or why there are none.
    study: Option<(Arc<TraceData>, Result<Runs<Savings>>)>,
}

impl SavingsView {
    pub fn new(root: &Element) -> Self {
        Self {
            section: dom::find(root, ".files-savings"),
            study: None,
        }
    }

    /// Runs the study of a trace, or stops it if there is none.
    pub fn refresh(&mut self, app: &mut App, trace: Option<Arc<TraceData>>) {
        if self.study.as_ref().map(|study| Arc::as_ptr(&study.0)) != trace.as_ref().map(Arc::as_ptr)
        {
            self.study = trace.map(|trace| {
                let runs = Runs::plan(|plan| Savings::plan(&trace, plan));
                (trace, runs.map(|runs| runs.started(app, Priority::Sweep)))
            });
        }
    }

    /// The scenario of the size that the headline names.
    pub fn scenario(&self) -> Option<Scenario> {
        let runs = self.study.as_ref()?.1.as_ref().ok()?;
        let row = featured(&runs.read(Savings::rows));
        Some(runs.study.scenario(row).clone())
    }

    /// Shows the savings if they are those of the trace in sight.
    pub fn render(&self, in_sight: Option<&Arc<TraceData>>) {
        let study = self
            .study
            .as_ref()
            .filter(|study| in_sight.is_some_and(|trace| Arc::ptr_eq(trace, &study.0)));
        dom::show(&self.section, study.is_some());
        let Some((_, runs)) = study else { return };
        let rows = runs
            .as_ref()
            .map_or(Vec::new(), |runs| runs.read(Savings::rows));
        let is_done = runs.as_ref().is_ok_and(Runs::is_done);
        let said = runs.as_ref().map_or_else(ToString::to_string, |runs| {
            let answer = runs.error().or_else(|| answer(&rows).filter(|_| is_done));
            let percent = runs.progress() * 100.0;
            answer.unwrap_or_else(|| {
                format!("Replaying the requests through caches of several sizes, {percent:.0}%")
            })
        });
        let peer_cache = runs.as_ref().ok().and_then(|runs| runs.study.peer_cache());
        dom::set_text_in(&self.section, ".files-answer", &said);
        dom::set_flag(&self.section, "data-done", is_done);
        dom::set_flag(&self.section, "data-peers", peer_cache.is_some());
        dom::set_text_in(
            &self.section,
            ".files-method",
            &method(peer_cache.as_deref()),
        );
        let body = dom::find(&self.section, ".files-sizes tbody");
        if dom::renew(&body, &format!("{rows:?}")) {
            fill(&body, &rows);
        }
    }
}

/// The smallest cache that saves at least half of what any cache could.
fn featured(rows: &[Saved]) -> usize {
    let most = rows.last().and_then(|row| row.alone).unwrap_or(0.0);
    let saves_half = |row: &Saved| row.alone.is_some_and(|saved| saved >= most / 2.0);
    rows.iter()
        .skip(1)
        .position(saves_half)
        .map_or(0, |index| index + 1)
}

fn answer(rows: &[Saved]) -> Option<String> {
    let (index, most) = (featured(rows), rows.last()?.alone?);
    if most <= 0.0 {
        return Some(
            "No cache can save any of this traffic, because no byte is asked for twice.".into(),
        );
    }
    let (row, saved) = (&rows[index], rows[index].alone?);
    let cache = if index + 1 == rows.len() {
        "that holds everything".into()
    } else {
        format!("of {}", row.cache)
    };
    let peers = row.with_peers.map_or(String::new(), |both| {
        format!(", or {} with the help of peers", percent(both))
    });
    Some(format!(
        "A cache {cache} would save {} of this traffic{peers}. No cache can save the {} that is being fetched for the first time.",
        percent(saved),
        percent(1.0 - most)
    ))
}

fn method(peer_cache: Option<&str>) -> String {
    let peers = match peer_cache {
        Some(videos) => format!(
            "The peers are the log's clients at their best: each keeps the last {videos} videos that it watched, is always online, and serves itself and anyone else."
        ),
        None => "The log does not tell its clients apart, so it cannot show what peers would add."
            .into(),
    };
    format!("The cache starts empty and drops what was used longest ago (LRU). {peers}")
}

fn fill(body: &Element, rows: &[Saved]) {
    let most = rows.last().and_then(|row| row.alone);
    for saved in rows {
        let row = dom::add(body, "tr", "");
        dom::set_attr(&dom::add_text(&row, "th", "", &saved.cache), "scope", "row");
        let added = saved
            .with_peers
            .zip(saved.alone)
            .map(|(both, alone)| both - alone);
        dom::add_text(&row, "td", "", &saved.alone.map_or("…".into(), percent));
        dom::add_text(
            &row,
            "td",
            "files-peers",
            &added.map_or("…".into(), percent),
        );
        let bar = dom::add(&dom::add(&row, "td", "files-bar"), "div", "");
        for (class, share) in [
            ("by-cache", saved.alone),
            ("by-peers", added),
            ("first-fetch", most.map(|most| 1.0 - most)),
        ] {
            let width = format!("{:.2}%", share.unwrap_or(0.0).max(0.0) * 100.0);
            dom::set_style(&dom::add(&bar, "span", class), "width", &width);
        }
    }
}
