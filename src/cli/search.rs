//! `popcap search`. Each finished sample is kept in a file, so a search can be split and resumed.

use super::claims::judge;
use super::out_file::{self, Content, OutFile};
use super::output::{self, Format, tell};
use super::runner::Runner;
use crate::error::Result;
use crate::random;
use crate::study::Shard;
use crate::study::papers::search::{self, Sample};
use crate::study::papers::{self, Changes, Paper, Point};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    search: Search,

    /// Run only every N-th setting, from the I-th on. The shards must end up in one folder
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,

    /// List what the papers leave open, without running anything
    #[arg(long, conflicts_with = "shard")]
    list: bool,

    /// How to print the result
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

#[derive(clap::Args)]
pub struct Search {
    /// Only these papers (popcap, prop, pvc, wu-li, ccaching)
    #[arg(value_name = "PAPER")]
    papers: Vec<String>,

    /// Where finished settings are kept, and looked for. Empty it after changing the engine
    #[arg(long, value_name = "FOLDER", default_value = "popcap-search")]
    dir: PathBuf,

    /// Change a parameter in every run, as in peers.count=100 for a quick trial; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,

    #[command(flatten)]
    pub runner: Runner,
}

/// A sample's file.
#[derive(Serialize, Deserialize)]
struct Kept {
    /// Of the runs behind it, so that a sample of other runs is never taken for this one.
    fingerprints: Vec<String>,
    sample: Sample,
}

pub fn run(args: &Args) -> Result<String> {
    let papers = args.search.papers()?;
    if args.list {
        return Ok(list(&papers, args.format));
    }
    let shard = args
        .shard
        .as_deref()
        .map_or(Ok(Shard::WHOLE), super::run::shard)?;
    args.search.prepare(&papers)?;
    let mut rows = vec![
        ["claim", "settings", "holds", "decided_by", "holds_at_best"]
            .map(String::from)
            .into(),
    ];
    for paper in papers {
        let samples = args.search.samples(paper, shard)?;
        if samples.len() < search::length(paper) {
            tell(
                "note",
                format!(
                    "This shard has done its part of {} so far. Once the others have too, run the search \
                 again with all their files in {}.",
                    paper.id,
                    args.search.dir.display()
                ),
            );
            continue;
        }
        let best = &samples[search::fitted(paper, &samples)];
        for claim in paper.claims() {
            let filling = search::space_filling(&samples);
            let deciding = search::deciding(paper, claim, &samples);
            rows.push(vec![
                claim.id.clone(),
                filling.len().to_string(),
                filling
                    .iter()
                    .filter(|sample| sample.holds(claim))
                    .count()
                    .to_string(),
                deciding
                    .map_or("", |deciding| {
                        paper.open().settings[deciding.setting].name()
                    })
                    .into(),
                best.holds(claim).to_string(),
            ]);
        }
    }
    Ok(output::listing(&rows, args.format))
}

fn list(papers: &[&Paper], format: Format) -> String {
    let mut rows = vec![
        ["paper", "setting", "values", "ours", "reason"]
            .map(String::from)
            .into(),
    ];
    for paper in papers {
        rows.extend(paper.open().settings.iter().map(|setting| {
            let ours = setting.show(setting.ours());
            vec![
                paper.id.clone(),
                setting.name().into(),
                setting.extent(),
                ours,
                setting.reason.clone(),
            ]
        }));
    }
    output::listing(&rows, format)
}

impl Search {
    pub fn papers(&self) -> Result<Vec<&'static Paper>> {
        if self.papers.is_empty() {
            return Ok(papers::papers().iter().collect());
        }
        self.papers.iter().map(|id| papers::paper(id)).collect()
    }

    /// What the user changes in every run.
    pub fn changes(&self) -> Result<Changes> {
        Changes::from_list(self.set.iter().map(String::as_str))
    }

    /// Makes sure, before anything runs, that the missing samples can be kept.
    pub fn prepare(&self, papers: &[&Paper]) -> Result<()> {
        self.changes()?;
        out_file::create_folder(&self.dir)?;
        for paper in papers {
            let paths = (0..search::length(paper)).map(|number| self.path(paper, number));
            for path in paths.filter(|path| read(path).is_none()) {
                OutFile::check(&path, Content::Sample)?;
            }
        }
        Ok(())
    }

    /// A trial with other settings has files of its own, so that it replaces none of the real search.
    fn path(&self, paper: &Paper, number: usize) -> PathBuf {
        let trial = match self.set.is_empty() {
            true => String::new(),
            false => format!("-{:016x}", random::hash(self.set.join(" ").bytes())),
        };
        self.dir
            .join(format!("{}-{number:02}{trial}.json", paper.id))
    }

    /// Runs what is missing of a paper's search. The samples are fewer than all if it cannot go on
    /// without those of other shards.
    pub fn samples(&self, paper: &Paper, shard: Shard) -> Result<Vec<Sample>> {
        let mut samples = Vec::new();
        while samples.len() < search::length(paper) {
            let points = (samples.len()..).zip(search::next_points(paper, &samples));
            let round = points.map(|(number, point)| self.sample(paper, number, point, shard));
            let round: Vec<_> = round.collect::<Result<_>>()?;
            if round.iter().any(Option::is_none) {
                break;
            }
            samples.extend(round.into_iter().flatten());
        }
        Ok(samples)
    }

    /// A sample from its file, or else from new runs if it belongs to this shard.
    fn sample(
        &self,
        paper: &Paper,
        number: usize,
        point: Point,
        shard: Shard,
    ) -> Result<Option<Sample>> {
        let path = self.path(paper, number);
        let changes = search::changes(paper, &point, number).and(&self.changes()?);
        let fingerprints = paper.claims().map(|claim| claim.fingerprint(&changes));
        let fingerprints: Vec<_> = fingerprints.collect::<Result<_>>()?;
        let is_current = |kept: &Kept| {
            kept.fingerprints == fingerprints
                && kept.sample.point == point
                && paper.claims().all(|claim| kept.sample.covers(claim))
        };
        if let Some(kept) = read(&path).filter(is_current) {
            return Ok(Some(kept.sample));
        }
        if number % shard.count != shard.index {
            return Ok(None);
        }
        let out = OutFile::check(&path, Content::Sample)?;
        tell(
            "note",
            format!(
                "Running setting {} of {} for {}.",
                number + 1,
                search::length(paper),
                paper.id
            ),
        );
        let claims: Vec<_> = paper
            .claims()
            .map(|claim| (claim, Changes::default()))
            .collect();
        let findings = judge(&self.runner, &claims, &changes)?;
        let kept = Kept {
            fingerprints,
            sample: Sample::new(point, paper.claims().zip(findings)),
        };
        out.write(&serde_json::to_string(&kept).expect("plain data"))?;
        Ok(Some(kept.sample))
    }
}

/// A file that is missing, or is damaged, counts as not there.
fn read(path: &Path) -> Option<Kept> {
    serde_json::from_slice(&std::fs::read(path).ok()?).ok()
}
