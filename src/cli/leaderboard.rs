//! `popcap leaderboard`.

use super::out_file::{Content, OutFile};
use super::output::{self, Format};
use super::runner::{self, Runner, Wanted};
use crate::chart::csv_row;
use crate::data::Data;
use crate::engine::Passes;
use crate::error::Result;
use crate::policy::PolicyInfo;
use crate::scenario::{Scenario, System};
use crate::study::Plan;
use crate::study::papers::Changes;
use crate::study::worlds::{
    self, METHOD, PolicyRow, PolicyRuns, RECORDED, Score, Standings, WORLDS,
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The peer policies to run beside the papers' own, such as scarcity or formula [default: all]
    #[arg(value_name = "POLICY")]
    policies: Vec<String>,

    /// Print the results that were recorded for this version, and run nothing
    #[arg(long, conflicts_with_all = ["policies", "set", "out"])]
    recorded: bool,

    /// Change a parameter in all five worlds; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,

    /// Write a record; the project keeps its own in scenarios/recorded/leaderboard.json
    #[arg(long, value_name = "FILE", conflicts_with_all = ["policies", "set"])]
    out: Option<PathBuf>,

    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    format: Format,

    #[command(flatten)]
    runner: Runner,
}

pub fn run(args: &Args) -> Result<String> {
    let out = OutFile::if_named(args.out.as_deref(), Content::Leaderboard)?;
    let standings = if args.recorded {
        Standings::recorded()?
    } else {
        race(args)?
    };
    if let Some(out) = out {
        out.write(&(serde_json::to_string(&standings).expect("plain data") + "\n"))?;
    }
    let rows = standings.rows();
    Ok(match args.format {
        Format::Table => table(&rows, args.recorded),
        Format::Csv => {
            let header = [
                "policy",
                "world",
                "origin_share",
                "ratio",
                "difference",
                "difference_margin",
            ];
            let line = |(policy, world, score): (&str, &str, Score)| {
                let numbers = [score.share, score.ratio, score.difference.mean].map(Some);
                let numbers = numbers.into_iter().chain([score.difference.margin]);
                let numbers =
                    numbers.map(|number| number.map(|n| n.to_string()).unwrap_or_default());
                csv_row([policy.into(), world.into()].into_iter().chain(numbers))
            };
            csv_row(header) + &scores(&rows).map(line).collect::<String>()
        }
        Format::Json => {
            let object = |(policy, world, score): (&str, &str, Score)| {
                serde_json::json!({
                    "policy": policy, "world": world, "origin_share": score.share, "ratio": score.ratio,
                    "difference": score.difference.mean, "difference_margin": score.difference.margin,
                    "recorded": args.recorded,
                })
            };
            output::json(&scores(&rows).map(object).collect::<Vec<_>>())
        }
    })
}

fn race(args: &Args) -> Result<Standings> {
    let named = args
        .policies
        .iter()
        .map(|name| Ok(System::parse(name, "none")?.peer));
    let named: Vec<&PolicyInfo> = named.collect::<Result<_>>()?;
    let is_proposed = |name| WORLDS.iter().any(|world| world.proposed.contains(&name));
    let others = worlds::entrants().filter(|policy| named.is_empty() || is_proposed(policy.name));
    let policies: Vec<_> = others
        .filter(|policy| !named.contains(policy))
        .chain(named.clone())
        .collect();

    let changes = Changes::from_list(args.set.iter().map(String::as_str))?;
    let mut probe = Scenario::default();
    changes.apply(&mut probe)?;
    probe.require_full_size("The leaderboard's ranks")?;
    let plan_all = |plan: &mut Plan, changes: &Changes| -> Result<Vec<_>> {
        // A paper's policy that was not asked for is only its own world's yardstick.
        let runs = |policy: &&'static PolicyInfo| {
            let is_wanted = named.is_empty() || named.contains(policy);
            PolicyRuns::plan(plan, policy, changes, |world| {
                is_wanted || world.proposed.contains(&policy.name)
            })
        };
        policies.iter().map(runs).collect()
    };
    let mut plan = Plan::default();
    let runs = plan_all(&mut plan, &changes)?;
    for sentence in changes.idle(|plan, changes| plan_all(plan, changes).map(drop)) {
        output::tell("warning", sentence);
    }
    let reports = args.runner.run(
        plan.jobs(),
        &Data::default(),
        Wanted::Metrics(Passes::SHARES),
    )?;
    let results = runner::results(&reports);
    let shares = policies
        .iter()
        .zip(runs)
        .map(|(policy, runs)| (policy.name.into(), runs.shares(&results)));
    Ok(Standings(shares.collect()))
}

/// Every score, with the names of its policy and of its world.
fn scores(rows: &[PolicyRow]) -> impl Iterator<Item = (&str, &str, Score)> {
    rows.iter().flat_map(|row| {
        let scores = WORLDS.iter().zip(&row.scores);
        scores.filter_map(|(world, score)| Some((row.policy.name, world.preset, (*score)?)))
    })
}

fn table(rows: &[PolicyRow], is_recorded: bool) -> String {
    let header = ["policy"]
        .into_iter()
        .chain(WORLDS.iter().map(|world| world.preset))
        .chain(["worst"]);
    let cell = |score: &Option<Score>| match score {
        Some(score) => format!(
            "{:.1}%{}",
            100.0 * score.share,
            if score.is_ahead() { "*" } else { " " }
        ),
        None => "– ".into(),
    };
    let line = |row: &PolicyRow| {
        let worst = row.worst.map_or("–".into(), |worst| format!("{worst:.2}"));
        [row.policy.name.into()]
            .into_iter()
            .chain(row.scores.iter().map(cell))
            .chain([worst])
            .collect()
    };
    let lines: Vec<_> = [header.map(String::from).collect()]
        .into_iter()
        .chain(rows.iter().map(line))
        .collect();
    let note = format!(
        "{METHOD} A star marks a share that is below that of the paper's best policy, outside the 95% interval. \
         The last column is the highest ratio to that policy in any world. {}",
        if is_recorded { RECORDED } else { "" }
    );
    format!(
        "{}\n{}",
        output::table(&lines),
        output::wrapped(note.trim_end(), 0)
    )
}
