//! `popcap run` and `popcap sweep`.

use super::files::{self, FileArgs};
use super::map;
use super::out_file::{Content, OutFile};
use super::output::{self, Format, tell};
use super::results::{Choices, ResultTable};
use super::runner::{self, Runner, Wanted};
use crate::chart::{self, Sheet};
use crate::data::Data;
use crate::error::{Result, quoted, refuse};
use crate::scenario::{Key, PARAMS, Scenario, System};
use crate::study::papers::Changes;
use crate::study::{Plan, Shard, Sweep, Vary, accuracy, labels};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct RunArgs {
    /// A preset (see `popcap presets`), a TOML file, or a link in quotes
    scenario: String,

    /// Change a parameter (see `popcap parameters`); may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,

    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    format: Format,

    /// Print only these metrics (see `popcap metrics`)
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    metric: Vec<String>,

    /// Add each system's differences from this one, paired by seed [default with replications: the first]
    #[arg(long, value_name = "SYSTEM")]
    baseline: Option<String>,

    /// Add the curves over time and by rank to the JSON
    #[arg(long)]
    curves: bool,

    /// Leave out the optimum and the other calculated figures
    #[arg(long)]
    no_theory: bool,

    #[command(flatten)]
    runner: Runner,

    #[command(flatten)]
    files: FileArgs,
}

#[derive(clap::Args)]
pub struct SweepArgs {
    /// The parameter and its values, as a list or a range such as 0..4000; repeat it for every combination of several
    #[arg(long, value_name = "KEY=A,B,C", required = true)]
    vary: Vec<String>,

    /// Run only part I of N, counted from 1; the N parts together are the whole sweep
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,

    /// Also plot the first metric against the varied parameter, or map who wins against two
    #[arg(long, value_name = "FILE.svg")]
    out: Option<PathBuf>,

    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &RunArgs) -> Result<String> {
    study(args, Vec::new(), Shard::WHOLE, None)
}

pub fn sweep(args: &SweepArgs) -> Result<String> {
    let mut varied = Vec::new();
    for text in &args.vary {
        let (vary, doubt) = Vary::read(text)?;
        doubt
            .iter()
            .for_each(|doubt| tell("warning", format!("{doubt} The first is used.")));
        varied.push(vary);
    }
    let shard = args.shard.as_deref().map_or(Ok(Shard::WHOLE), shard)?;
    let out = OutFile::if_named(args.out.as_deref(), Content::Picture)?;
    if out.is_some() && (varied.len() > 2 || shard != Shard::WHOLE) {
        refuse!(
            "--out draws a whole sweep of one parameter, or a map of two. Give one or two --vary and no --shard."
        );
    }
    study(&args.run, varied, shard, out)
}

pub fn shard(text: &str) -> Result<Shard> {
    let number = |part: &str| part.trim().parse::<usize>().ok();
    match text
        .split_once('/')
        .map(|(index, count)| (number(index), number(count)))
    {
        Some((Some(index), Some(count))) if (1..=count).contains(&index) => Ok(Shard {
            index: index - 1,
            count,
        }),
        _ => refuse!(
            "--shard cannot be {}. Write I/N with I from 1 to N, as in 1/4.",
            quoted(text)
        ),
    }
}

fn study(args: &RunArgs, varied: Vec<Vary>, shard: Shard, out: Option<OutFile>) -> Result<String> {
    let mut scenario = open(&args.scenario)?;
    let changes = Changes::from_list(args.set.iter().map(String::as_str))?;
    let metrics = args
        .metric
        .iter()
        .map(|name| labels::metric(name.trim()))
        .collect::<Result<Vec<_>>>()?;
    if args.curves && args.format != Format::Json {
        refuse!("--curves adds to the JSON only. Add --format json.");
    }
    let (data, remarks) = args.files.load()?;
    let mut warnings = Vec::from_iter(use_files(&mut scenario, &data));
    // After the files, so that a setting can override what a file implies.
    changes.apply(&mut scenario)?;
    let is_replicated = scenario.count(Key::RunReplications) > 1
        || varied.iter().any(|vary| vary.key == Key::RunReplications);
    let baseline = match &args.baseline {
        Some(name) => Some(baseline(&scenario, name)?),
        None => scenario
            .systems()
            .first()
            .copied()
            .filter(|_| is_replicated && scenario.systems().len() > 1),
    };
    let metric = metrics.first().map_or("origin_share", |metric| metric.name);
    let asked_for = baseline.filter(|_| args.baseline.is_some());
    let maps = match &varied[..] {
        [x, y] if out.is_some() => map::requested(&scenario, [x, y], metric, asked_for, &data)?,
        _ => Vec::new(),
    };
    let mut plan = Plan::default();
    let sweep = Sweep::plan(&mut plan, &scenario, varied, !args.no_theory, shard)?;
    warnings.extend(idle_settings(&sweep, &changes));
    let roomy = sweep.points().iter().map(|point| point.roomy_proxy(&data));
    warnings.extend(roomy.reduce(Option::and).flatten());
    warnings.extend(
        sweep
            .points()
            .iter()
            .find_map(|point| accuracy::warning(point, &data)),
    );

    let choices = Choices {
        metrics,
        baseline,
        is_replicated,
        has_theory: !args.no_theory,
    };
    let wanted = if args.curves {
        Wanted::Everything
    } else {
        // The rows are not there yet, but the columns are.
        Wanted::Metrics(ResultTable::new(&scenario, &sweep, &[], &choices).passes(args.format))
    };
    let reports = args.runner.run(plan.jobs(), &data, wanted)?;
    let mut outcomes = reports.iter().filter_map(|report| report.outcome());
    if outcomes.any(|outcome| outcome.requests == 0) {
        warnings.push("A run measured no requests, so its shares are all zero. Check peers.count, the run's length and run.warmup.".into());
    }
    if let Some(out) = out {
        let plots = match maps.is_empty() {
            true => vec![sweep.plot(&runner::results(&reports), metric, asked_for)],
            false => map::drawn(maps, &args.runner, &data, plan.jobs().iter().zip(&reports))?,
        };
        let picture = chart::Picture {
            title: scenario.choice(Key::Title),
            plots: &plots,
            note: &plots[0].note,
            link: &scenario.link(),
            sheet: Sheet::Page,
        };
        out.write(&picture.svg())?;
    }
    // Only now, so that a refusal is the one message.
    output::tell_all(remarks);
    // A table says so itself.
    if args.format != Format::Table && !sweep.estimates().is_empty() {
        tell("note", sweep.estimates());
    }
    warnings
        .into_iter()
        .for_each(|warning| tell("warning", warning));
    Ok(ResultTable::new(&scenario, &sweep, &reports, &choices).write(args.format))
}

/// A preset's name comes first, then a file, then a link.
pub fn open(text: &str) -> Result<Scenario> {
    let (preset, path) = (Scenario::preset(text), Path::new(text));
    let is_link = text.contains(['#', '=']);
    let is_path = !is_link && text.contains(['.', '/', '\\']) && !text.contains("://");
    match preset {
        Ok(scenario) => Ok(scenario),
        _ if path.exists() || is_path => files::read_toml(path, Scenario::from_toml),
        _ if is_link => text.parse(),
        Err(error) => refuse!("{error} A TOML file or a link in quotes will do too."),
    }
}

/// Warns if the scenario was made with other data.
fn use_files(scenario: &mut Scenario, data: &Data) -> Option<String> {
    let before = scenario.named_file();
    scenario.use_data(data);
    let replaced = before.filter(|before| scenario.named_file().as_ref() != Some(before))?;
    Some(format!(
        "This is not the data that the scenario was made with ({}), so the results may differ.",
        quoted(&replaced.name)
    ))
}

fn baseline(scenario: &Scenario, name: &str) -> Result<System> {
    let systems = scenario.systems();
    match System::parse(&name.to_lowercase(), scenario.choice(Key::ProxyPolicy)) {
        Ok(system) if systems.contains(&system) => Ok(system),
        _ => refuse!(
            "--baseline cannot be {}. Use one of the scenario's systems: {}.",
            quoted(name),
            systems
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        ),
    }
}

/// A sentence for each setting that has no effect at any point.
fn idle_settings(sweep: &Sweep, changes: &Changes) -> Vec<String> {
    let Some(first) = sweep.points().first() else {
        return Vec::new();
    };
    let sentence = |key: Key| {
        let (name, when) = (key.param().key, key.param().applies_when());
        let is_varied = sweep.varied().iter().any(|vary| vary.key == key);
        let is_set = changes.get(key).is_some();
        if is_varied && is_set {
            return Some(format!(
                "--set {name} has no effect here: --vary gives it its values."
            ));
        }
        let is_given = is_varied || is_set || first.changed().any(|changed| changed == key);
        let is_idle = is_given && !sweep.points().iter().any(|point| point.applies(key));
        is_idle.then(|| format!("{name} has no effect here: it applies {when}."))
    };
    PARAMS
        .iter()
        .filter_map(|param| sentence(param.id))
        .collect()
}
