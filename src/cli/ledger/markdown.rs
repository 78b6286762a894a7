//! The ledger as Markdown. With the recorded verdicts, this is `docs/reference/claims.md`.

use super::{CheckedClaim, provenance, tally};
use crate::study::papers::{self, Finding, Paper, Reading, Record, Verdict};

pub fn table<R: AsRef<[String]>>(header: &[&str], rows: impl Iterator<Item = R>) -> String {
    let rows: String = rows
        .map(|row| format!("| {} |\n", row.as_ref().join(" | ")))
        .collect();
    format!(
        "\n| {} |\n|{}\n{rows}",
        header.join(" | "),
        "---|".repeat(header.len())
    )
}

pub fn markdown(entries: &[CheckedClaim], command: &str) -> String {
    let mut text = format!(
        "# The papers' claims\n\nWritten by `{command}`.\n\n{} Numbers are means with half of their \
         95% interval, over runs paired by seed. [The models](../models.md#how-claims-are-judged) has the rules for \
         criteria and verdicts, and the method of the search.\n",
        provenance(entries)
    );
    let with_entries = |paper: &'static Paper| {
        let own: Vec<_> = entries
            .iter()
            .filter(|entry| entry.claim.paper == paper.id)
            .collect();
        (!own.is_empty()).then_some((paper, own))
    };
    let papers: Vec<_> = papers::papers().iter().filter_map(with_entries).collect();
    let rows = papers.iter().map(|(paper, own)| summary(&paper.name, own));
    let rows = rows.chain([summary("All", &entries.iter().collect::<Vec<_>>())]);
    let header: &[_] = if entries.iter().any(|entry| entry.record.is_some()) {
        &[
            "Paper",
            "At our preset",
            "At the fitted setting",
            "Held at no setting tried",
        ]
    } else {
        &["Paper", "Claims"]
    };
    text += &table(header, rows);
    for (paper, own) in &papers {
        text += &format!("\n## {}\n\n{}\n\n", paper.name, paper.reference());
        let mut notes = Vec::new();
        for note in own.iter().flat_map(|entry| entry.claim.stand_ins()) {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        text.extend(notes.iter().map(|note| format!("- {note}\n")));
        text.extend(own[0].record.map(open_settings));
        text.extend(own.iter().map(|entry| claim(entry)));
    }
    text.replace("\n\n\n", "\n\n")
}

fn summary(name: &str, entries: &[&CheckedClaim]) -> Vec<String> {
    let mut row = vec![
        name.into(),
        tally(entries.iter().map(|entry| &entry.finding)),
    ];
    let recorded = || {
        entries
            .iter()
            .filter_map(|entry| Some((entry.record?, entry.claim)))
    };
    let fitted: Vec<_> = recorded()
        .map(|(record, claim)| record.at_fitted(claim))
        .collect();
    if !fitted.is_empty() {
        let nowhere = recorded().filter(|(record, claim)| record.holds_nowhere(claim));
        row.extend([tally(fitted.iter()), nowhere.count().to_string()]);
    }
    row
}

fn open_settings(record: &Record) -> String {
    let open = record.paper().open();
    let rows = open
        .settings
        .iter()
        .zip(record.fitted_point())
        .map(|(setting, &fitted)| {
            let (ours, fitted) = (setting.show(setting.ours()), setting.show(fitted));
            [
                setting.label().into(),
                setting.extent(),
                ours,
                fitted,
                setting.reason.clone(),
            ]
        });
    let header = [
        "Setting",
        "Searched",
        "Our preset",
        "Fitted",
        "Why it is open",
    ];
    format!(
        "\n### What the paper leaves open\n{}\n{}\n",
        table(&header, rows),
        record.search_notes().join(" ")
    )
}

fn claim(entry: &CheckedClaim) -> String {
    let claim = entry.claim;
    let headline = if claim.headline { " (a headline)" } else { "" };
    let mut text = format!(
        "\n### {}: {}\n\n{}\n\nThe paper, {}{headline}: {}.\n",
        claim.id,
        entry.verdict(),
        claim.text,
        entry.source(),
        claim.reported
    );
    let fitted = entry.record.map(|record| record.at_fitted(claim));
    let row = |(index, reading): (usize, &Reading)| {
        let mut row = vec![reading.criterion.subject(), reading.criterion.range()];
        for reading in [reading]
            .into_iter()
            .chain(fitted.iter().map(|fitted| &fitted.readings[index]))
        {
            row.extend([reading.measured(), reading.outcome().into()]);
        }
        row
    };
    let header = ["Check", "Should be", "Ours", "Outcome", "Fitted", "Outcome"];
    let header = &header[..if fitted.is_some() { 6 } else { 4 }];
    text += &table(header, entry.finding.readings.iter().enumerate().map(row));
    if let Some((record, fitted)) = entry.record.zip(fitted.as_ref()) {
        let verdict = fitted.verdict().label();
        text += &format!(
            "\n{} At the fitted setting the verdict is **{verdict}**.\n",
            record.outlook(claim)
        );
        if let Some(flip) = papers::flip::recorded().get(&claim.id) {
            let link = flip
                .link(claim)
                .map(|link| format!(" This link opens a map around it:\n\n    {link}"));
            text += &format!("\n{}{}\n", flip.sentence(claim), link.unwrap_or_default());
        }
    }
    text + &alternatives(entry)
}

/// What `--explore` found.
fn alternatives(entry: &CheckedClaim) -> String {
    if entry.alternatives.is_empty() {
        return String::new();
    }
    let holding = entry
        .alternatives
        .iter()
        .filter(|(_, finding)| finding.verdict() == Verdict::Reproduced);
    let settings: Vec<_> = holding.map(|(changes, _)| format!("`{changes}`")).collect();
    let sentence = match &settings[..] {
        [] => {
            "It is reproduced with none of these single changes. The search tries many more.".into()
        }
        settings => format!("It is reproduced with {}.", settings.join(", and with ")),
    };
    let row = |(changes, finding): &(_, Finding)| {
        let measured: Vec<_> = finding.readings.iter().map(Reading::measured).collect();
        [
            format!("`{changes}`"),
            measured.join("; "),
            finding.verdict().label().into(),
        ]
    };
    let header = ["With", "Ours, check by check", "Verdict"];
    format!(
        "\n{sentence}\n{}",
        table(&header, entry.alternatives.iter().map(row))
    )
}
