//! `popcap inspect`: how files are read.

use super::files::{ReadingArgs, choice};
use super::output;
use crate::error::{Result, printable};
use crate::import::{Choice, FileReport, Kind, Report};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Files or folders, read as one; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Read them as this kind of data
    #[arg(long, value_parser = choice::<Kind>(), ignore_case = true)]
    kind: Option<Kind>,

    /// How to print the report
    #[arg(long, value_enum, default_value = "table")]
    format: Output,

    #[command(flatten)]
    reading: ReadingArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Output {
    Table,
    Json,
}

pub fn run(args: &Args) -> Result<String> {
    let reading = args.reading.read(&args.files, args.kind)?;
    let report = reading.report();
    reading.data?;
    Ok(match args.format {
        Output::Json => output::json(&report),
        Output::Table => text(&report),
    })
}

fn text(report: &Report) -> String {
    let mut facts = vec![
        ("Kind", report.kind.map_or("", Choice::name).to_owned()),
        ("Hash", report.hash.clone()),
    ];
    facts.extend(report.facts());
    if let Some(fit) = report.popularity.zipf {
        facts.push((
            "Zipf fit",
            format!("skew {:.3}, R² {:.3}", fit.skew, fit.r_squared),
        ));
    }
    if let Some(fit) = report.popularity.stretched {
        facts.push((
            "Stretched fit",
            format!(
                "stretch {:.2}, slope {:.3}, R² {:.3}",
                fit.stretch, fit.slope, fit.r_squared
            ),
        ));
    }
    let mut blocks = Vec::from_iter(list("Warning", report.warnings.clone()));
    let facts = facts
        .into_iter()
        .map(|(name, text)| vec![name.to_owned(), text]);
    blocks.push(aligned(facts.collect(), ""));
    let skipped = report
        .skipped_by_reason
        .iter()
        .map(|skipped| skipped.describe(report.files.len() > 1));
    blocks.extend(list("Skipped", skipped.collect()));
    blocks.extend(list("Assumed", report.assumptions.clone()));
    // Of a run of files that are read alike, the first is shown.
    for alike in report
        .files
        .chunk_by(|a, b| (a.format, &a.columns) == (b.format, &b.columns))
    {
        blocks.push(file(&alike[0]));
        match alike.len() - 1 {
            0 => {}
            1 => blocks.push(file(&alike[1])),
            more => blocks.push(format!(
                "{more} more files have the same columns; the last is {}.\n",
                alike[more].name
            )),
        }
    }
    blocks.join("\n")
}

fn list(title: &str, items: Vec<String>) -> Option<String> {
    (!items.is_empty()).then(|| format!("{title}\n  {}\n", items.join("\n  ")))
}

fn file(file: &FileReport) -> String {
    let row = |first: String, cells: Vec<String>| [vec![first], cells].concat();
    let roles = file.columns.iter().map(|column| {
        column
            .role
            .map_or(String::new(), |role| format!("[{}]", role.name()))
    });
    let mut rows = vec![
        row(
            "line".into(),
            file.columns
                .iter()
                .map(|column| column.name.clone())
                .collect(),
        ),
        row(String::new(), roles.collect()),
    ];
    rows.extend(
        file.first_rows
            .iter()
            .take(3)
            .map(|sample| row(sample.line.to_string(), sample.cells.clone())),
    );
    format!("{}: {}\n{}", file.name, file.summary(), aligned(rows, "  "))
}

/// `rows` are equally long.
fn aligned(rows: Vec<Vec<String>>, indent: &str) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells: Vec<_> = row
            .iter()
            .enumerate()
            .map(|(column, cell)| printable(cell) + &output::padding(cell, width(column)))
            .collect();
        format!("{indent}{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
