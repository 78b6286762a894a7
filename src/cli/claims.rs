//! `popcap claims`.

use super::ledger::{self, CheckedClaim};
use super::output::tell;
use super::runner::{self, Runner, Wanted};
use crate::data::Data;
use crate::error::Result;
use crate::study::Plan;
use crate::study::papers::{self, Changes, Claim, Finding, Paper, Record, Verdict, search};

#[derive(clap::Args)]
pub struct Args {
    /// Only these claims, or these papers' (popcap, prop, pvc, wu-li, ccaching)
    #[arg(value_name = "ID")]
    ids: Vec<String>,

    /// For each claim that is not reproduced, try a few single changes, some of which depart from the paper; `search` tries many more
    #[arg(long)]
    explore: bool,

    /// Print the recorded verdicts, with the search and the fitted setting, and run nothing
    #[arg(long, conflicts_with_all = ["explore", "set", "list", "fitted"])]
    recorded: bool,

    /// Run each paper's claims at its fitted setting, on the seeds that confirmed it
    #[arg(long, conflicts_with_all = ["explore", "list"])]
    fitted: bool,

    /// List the claims without running them
    #[arg(long, conflicts_with_all = ["explore", "set"])]
    list: bool,

    /// Change a parameter in every run, as in run.replications=10; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,

    /// How to print the ledger
    #[arg(long, value_enum, default_value = "table")]
    format: Format,

    #[command(flatten)]
    runner: Runner,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
    Markdown,
}

/// The claims with these ids and those of the papers with them, or all if there are none.
pub fn chosen(ids: &[String]) -> Result<Vec<&'static Claim>> {
    let is_paper = |id: &&String| papers::papers().iter().any(|paper| paper.id == **id);
    ids.iter()
        .filter(|id| !is_paper(id))
        .try_for_each(|id| papers::claim(id).map(drop))?;
    let is_chosen =
        |claim: &&Claim| ids.is_empty() || ids.contains(&claim.id) || ids.contains(&claim.paper);
    Ok(papers::claims().iter().filter(is_chosen).collect())
}

pub fn run(args: &Args) -> Result<String> {
    let claims = chosen(&args.ids)?;
    if args.list {
        return Ok(ledger::list(&claims, args.format.plain()));
    }
    let records = papers::papers()
        .iter()
        .filter(|_| args.recorded || args.fitted);
    let records: Vec<_> = records.map(Paper::record).collect::<Result<_>>()?;
    let record_of = |claim: &Claim| records.iter().find(|record| record.paper == claim.paper);
    let entries: Vec<_> = if args.recorded {
        let entry = |&claim: &&'static Claim| {
            let record = record_of(claim)?;
            Some(CheckedClaim {
                claim,
                finding: record.at_preset(claim),
                alternatives: Vec::new(),
                record: Some(record),
                is_fitted: false,
            })
        };
        claims.iter().filter_map(entry).collect()
    } else {
        let fitted = |record: &Record| search::confirming(record.paper(), record.fitted_point());
        let with_setting = |&claim| (claim, record_of(claim).map(fitted).unwrap_or_default());
        check(args, &claims.iter().map(with_setting).collect::<Vec<_>>())?
    };
    Ok(match args.format {
        Format::Table => ledger::text(&entries),
        Format::Json => ledger::json(&entries),
        Format::Csv => ledger::csv(&entries),
        Format::Markdown => ledger::markdown(&entries, &command(args)),
    })
}

/// Runs claims, each at a setting of its own beneath the user's changes.
fn check(args: &Args, claims: &[(&'static Claim, Changes)]) -> Result<Vec<CheckedClaim<'static>>> {
    let changes = Changes::from_list(args.set.iter().map(String::as_str))?;
    let changed = |(claim, own): &(&'static Claim, Changes)| (*claim, own.and(&changes));
    let changed: Vec<_> = claims.iter().map(changed).collect();
    let findings = judge(&args.runner, &changed, &Changes::default())?;
    let entry = |(&(claim, _), finding): (&(&'static Claim, Changes), Finding)| CheckedClaim {
        claim,
        finding,
        alternatives: Vec::new(),
        record: None,
        is_fitted: args.fitted,
    };
    let mut entries: Vec<_> = claims.iter().zip(findings).map(entry).collect();
    if args.explore {
        explore(&args.runner, &mut entries, &changes)?;
    }
    let idle = changes.idle(|plan, changes| {
        (claims.iter()).try_for_each(|(claim, own)| claim.plan(plan, &own.and(changes)).map(drop))
    });
    idle.into_iter()
        .for_each(|warning| tell("warning", warning));
    Ok(entries)
}

impl Format {
    fn plain(self) -> super::output::Format {
        match self {
            Self::Json => super::output::Format::Json,
            Self::Csv => super::output::Format::Csv,
            Self::Table | Self::Markdown => super::output::Format::Table,
        }
    }
}

/// The command that writes this ledger as Markdown.
fn command(args: &Args) -> String {
    let ids = args.ids.iter().map(|id| format!(" {id}"));
    let settings = args.set.iter().map(|setting| format!(" --set {setting}"));
    let flags = [
        (args.explore, " --explore"),
        (args.recorded, " --recorded"),
        (args.fitted, " --fitted"),
    ];
    let flags: String = flags
        .iter()
        .filter(|flag| flag.0)
        .map(|flag| flag.1)
        .collect();
    format!(
        "popcap claims{}{flags} --format markdown",
        ids.chain(settings).collect::<String>()
    )
}

/// Runs claims, each with changes of its own on top of the common ones, in one shared plan.
pub fn judge(
    runner: &Runner,
    claims: &[(&Claim, Changes)],
    common: &Changes,
) -> Result<Vec<Finding>> {
    let mut plan = Plan::default();
    let trials = claims
        .iter()
        .map(|(claim, own)| claim.plan(&mut plan, &common.and(own)));
    let trials = trials.collect::<Result<Vec<_>>>()?;
    let reports = runner.run(plan.jobs(), &Data::default(), Wanted::Everything)?;
    let results = runner::results(&reports);
    Ok(trials
        .iter()
        .map(|trial| trial.judge(&results).expect("every job has finished"))
        .collect())
}

fn explore(runner: &Runner, entries: &mut [CheckedClaim], common: &Changes) -> Result<()> {
    let mut owners = Vec::new();
    let mut alternatives = Vec::new();
    for (place, entry) in entries.iter().enumerate() {
        if entry.finding.verdict() != Verdict::Reproduced {
            alternatives.extend(
                entry
                    .claim
                    .alternatives()
                    .into_iter()
                    .map(|own| (entry.claim, own)),
            );
            owners.resize(alternatives.len(), place);
        }
    }
    let findings = judge(runner, &alternatives, common)?;
    for ((owner, (_, changes)), finding) in owners.into_iter().zip(alternatives).zip(findings) {
        entries[owner].alternatives.push((changes, finding));
    }
    Ok(())
}
