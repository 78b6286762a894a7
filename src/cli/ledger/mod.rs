//! The ledger of claims in each format.

pub mod markdown;

pub use markdown::markdown;

use super::output::{self, Format, wrapped};
use crate::study::papers::search::SPACE_FILLING;
use crate::study::papers::{self, CAVEAT, Changes, Claim, Finding, Reading, Record, Verdict};
use serde_json::{Value, json};

pub struct CheckedClaim<'a> {
    pub claim: &'static Claim,
    pub finding: Finding,
    /// What other values for the unstated parameters gave, if they were tried.
    pub alternatives: Vec<(Changes, Finding)>,
    /// The record that the finding is taken from, unless it was run just now.
    pub record: Option<&'a Record>,
    /// Whether it was run at the fitted setting.
    pub is_fitted: bool,
}

impl CheckedClaim<'_> {
    fn verdict(&self) -> &'static str {
        self.finding.verdict().label()
    }

    /// Where the paper says it.
    fn source(&self) -> String {
        let figure = self
            .claim
            .figure
            .as_deref()
            .and_then(|id| papers::figure(id).ok()?.source());
        let figure = figure.map(|(_, number)| format!(", Fig. {number}"));
        format!(
            "section {}{}",
            self.claim.section,
            figure.unwrap_or_default()
        )
    }
}

/// Such as "3 reproduced, 1 partly".
fn tally<'a>(findings: impl Iterator<Item = &'a Finding>) -> String {
    Verdict::tally(&findings.map(Finding::verdict).collect::<Vec<_>>())
}

/// What a reader has to know of where all these verdicts come from.
fn provenance(entries: &[CheckedClaim]) -> String {
    match entries.first() {
        Some(entry) if entry.record.is_some() => format!("{} {CAVEAT}", papers::RECORDED_NOTE),
        Some(entry) if entry.is_fitted => format!("{} {CAVEAT}", papers::FITTED_NOTE),
        _ => CAVEAT.into(),
    }
}

pub fn list(claims: &[&Claim], format: Format) -> String {
    let mut rows = vec![vec!["id".to_owned(), "claim".to_owned()]];
    rows.extend(
        claims
            .iter()
            .map(|claim| vec![claim.id.clone(), claim.text.clone()]),
    );
    output::listing(&rows, format)
}

pub fn text(entries: &[CheckedClaim]) -> String {
    let mut text = String::new();
    for entry in entries {
        let claim = entry.claim;
        text += &format!("{}: {}\n", claim.id, entry.verdict().to_uppercase());
        text += &wrapped(&claim.text, 2);
        text += &wrapped(
            &format!("The paper, {}: {}", entry.source(), claim.reported),
            2,
        );
        for reading in &entry.finding.readings {
            let (subject, range) = (reading.criterion.subject(), reading.criterion.range());
            let (outcome, measured) = (reading.outcome(), reading.measured());
            text += &wrapped(
                &format!("[{outcome}] {subject}: {measured}; should be {range}"),
                4,
            );
        }
        for (changes, finding) in &entry.alternatives {
            let verdict = finding.verdict().label();
            text += &wrapped(
                &format!("With {changes}: {verdict}. {}", finding.measured()),
                2,
            );
        }
        if let Some(record) = entry.record {
            let fitted = record.at_fitted(claim);
            let (verdict, measured) = (fitted.verdict().label(), fitted.measured());
            text += &wrapped(&record.outlook(claim), 2);
            text += &wrapped(&format!("At the fitted setting: {verdict}. {measured}"), 2);
            let flips = papers::flip::recorded();
            text.extend(
                flips
                    .get(&claim.id)
                    .map(|flip| wrapped(&flip.sentence(claim), 2)),
            );
        }
        text += "\n";
    }
    let tally = tally(entries.iter().map(|entry| &entry.finding));
    text + &wrapped(&format!("{tally}. {}", provenance(entries)), 0)
}

pub fn csv(entries: &[CheckedClaim]) -> String {
    let mut header = vec!["id", "paper", "claim", "reported", "measured", "verdict"];
    if entries.iter().any(|entry| entry.record.is_some()) {
        header.extend([
            "settings",
            "holds",
            "decided_by",
            "fitted_verdict",
            "fitted_link",
        ]);
    }
    let mut rows = vec![header.into_iter().map(String::from).collect()];
    for entry @ CheckedClaim { claim, finding, .. } in entries {
        let cells = [
            &claim.id,
            &claim.paper,
            &claim.text,
            &claim.reported,
            &finding.measured(),
            entry.verdict(),
        ];
        let mut row = Vec::from(cells.map(String::from));
        if let Some(record) = entry.record {
            row.extend([
                SPACE_FILLING.to_string(),
                record.holds_in(claim).to_string(),
                record
                    .deciding(claim)
                    .map_or("", |(setting, _)| setting.name())
                    .into(),
                record.at_fitted(claim).verdict().label().into(),
                claim.link(&record.fitted_changes()),
            ]);
        }
        rows.push(row);
    }
    output::listing(&rows, Format::Csv)
}

fn json_checks(finding: &Finding) -> Value {
    let check = |reading: &Reading| {
        let estimates = reading.estimates.iter().map(|estimate| {
            estimate.map(|e| json!({"mean": e.mean, "margin": e.margin, "runs": e.runs}))
        });
        json!({
            "check": reading.criterion.subject(),
            "above": reading.criterion.above,
            "below": reading.criterion.below,
            "essential": reading.criterion.essential,
            "estimates": estimates.collect::<Value>(),
            "outcome": reading.outcome(),
        })
    };
    finding.readings.iter().map(check).collect()
}

pub fn json(entries: &[CheckedClaim]) -> String {
    let alternative = |(changes, finding): &(Changes, Finding)| json!({"set": changes.to_string(), "verdict": finding.verdict().label(), "checks": json_checks(finding)});
    let object = |entry: &CheckedClaim| {
        let claim = entry.claim;
        let mut object = json!({
            "id": claim.id,
            "paper": claim.paper,
            "section": claim.section,
            "figure": claim.figure,
            "headline": claim.headline,
            "claim": claim.text,
            "reported": claim.reported,
            "measured": entry.finding.measured(),
            "verdict": entry.verdict(),
            "checks": json_checks(&entry.finding),
            "alternatives": entry.alternatives.iter().map(alternative).collect::<Value>(),
            "recorded": entry.record.is_some(),
            "setting": if entry.is_fitted { "fitted" } else { "preset" },
        });
        if let Some(record) = entry.record {
            let (deciding, fitted) = (record.deciding(claim), record.at_fitted(claim));
            object["open"] = json!({
                "settings": SPACE_FILLING,
                "holds": record.holds_in(claim),
                "decided_by": deciding.map(|(setting, _)| setting.name()),
                "explains": deciding.map(|(_, deciding)| deciding.explains),
            });
            if let Some(flip) = papers::flip::recorded().get(&claim.id) {
                object["flip"] =
                    json!({"sentence": flip.sentence(claim), "link": flip.link(claim)});
            }
            object["fitted"] = json!({
                "link": claim.link(&record.fitted_changes()),
                "verdict": fitted.verdict().label(),
                "checks": json_checks(&fitted),
            });
        }
        object
    };
    output::json(&entries.iter().map(object).collect::<Value>())
}
