//! `popcap record`.

use super::claims::judge;
use super::out_file::{self, Content, OutFile};
use super::output::tell;
use super::runner::{self, Runner, Wanted};
use super::search::Search;
use crate::data::Data;
use crate::error::Result;
use crate::study::papers::search::{self, Sample};
use crate::study::papers::{Changes, ClaimRecord, FigureRecord, Paper, Record};
use crate::study::{Plan, Shard};
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    search: Search,

    /// The folder for the records; the project keeps its own in scenarios/recorded
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
}

pub fn run(args: &Args) -> Result<String> {
    let papers = args.search.papers()?;
    let changes = args.search.changes()?;
    out_file::create_folder(&args.out)?;
    let out = |paper: &&Paper| {
        OutFile::check(
            &args.out.join(format!("{}.json", paper.id)),
            Content::Record,
        )
    };
    let outs: Vec<_> = papers.iter().map(out).collect::<Result<_>>()?;
    args.search.prepare(&papers)?;
    let mut written = String::new();
    for (paper, out) in papers.into_iter().zip(outs) {
        let (runner, samples) = (
            &args.search.runner,
            args.search.samples(paper, Shard::WHOLE)?,
        );
        let fitted = search::fitted(paper, &samples);
        tell(
            "note",
            format!("Running the claims and the figures of {}.", paper.id),
        );
        let record = Record {
            paper: paper.id.clone(),
            fitted,
            claims: claims(runner, paper, &samples, fitted, &changes)?,
            figures: figures(runner, paper, &changes)?,
            search: samples,
        };
        out.write(&(serde_json::to_string(&record).expect("plain data") + "\n"))?;
        written += &format!("{}\n", out.path().display());
    }
    Ok(written)
}

fn claims(
    runner: &Runner,
    paper: &Paper,
    samples: &[Sample],
    fitted: usize,
    changes: &Changes,
) -> Result<BTreeMap<String, ClaimRecord>> {
    let claims: Vec<_> = paper
        .claims()
        .map(|claim| (claim, changes.clone()))
        .collect();
    let with = |setting: &Changes| judge(runner, &claims, setting);
    let open = paper.open();
    let preset = with(&Changes::default())?;
    let smaller = open
        .smaller
        .as_ref()
        .map(|_| with(&open.in_smaller_worlds()))
        .transpose()?;
    let fitted = with(&search::confirming(paper, &samples[fitted].point))?;
    let mut records = BTreeMap::new();
    for (index, claim) in paper.claims().enumerate() {
        let record = ClaimRecord {
            fingerprint: claim.fingerprint(changes)?,
            preset: preset[index].as_recorded(),
            smaller: smaller.as_ref().map(|smaller| smaller[index].as_recorded()),
            fitted: fitted[index].as_recorded(),
            deciding: search::deciding(paper, claim, samples),
        };
        records.insert(claim.id.clone(), record);
    }
    Ok(records)
}

fn figures(
    runner: &Runner,
    paper: &Paper,
    changes: &Changes,
) -> Result<BTreeMap<String, FigureRecord>> {
    let mut plan = Plan::default();
    let drawings = paper
        .figures()
        .map(|figure| figure.plan(&mut plan, changes));
    let drawings: Vec<_> = drawings.collect::<Result<_>>()?;
    let reports = runner.run(plan.jobs(), &Data::default(), Wanted::Everything)?;
    let results = runner::results(&reports);
    let mut records = BTreeMap::new();
    for (figure, drawing) in paper.figures().zip(drawings) {
        let record = FigureRecord {
            fingerprint: figure.fingerprint(changes)?,
            numbers: drawing.numbers(&results).as_recorded(),
        };
        records.insert(figure.id.clone(), record);
    }
    Ok(records)
}
