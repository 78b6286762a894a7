//! `popcap miniatures`.

use super::out_file::{Content, OutFile};
use super::output::{self, Format, tell};
use super::runner::{self, Runner, Wanted};
use crate::data::Data;
use crate::engine::Passes;
use crate::error::{Result, did_you_mean, quoted, refuse};
use crate::study::accuracy::{self, Accuracy, Errors, RECORDED, TOLERANCE, World};
use crate::study::{Plan, Results};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Only these worlds: a preset, large-audience, log or log-with-peers [default: all]
    #[arg(value_name = "WORLD")]
    worlds: Vec<String>,

    /// How many random settings of each world's sliders to try
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u16).range(1..=1000))]
    settings: u16,

    /// Print the errors that were recorded for this version, and run nothing
    #[arg(long, conflicts_with_all = ["settings", "out"])]
    recorded: bool,

    /// Write a record; the project keeps its own in scenarios/recorded/miniatures.json
    #[arg(long, value_name = "FILE", conflicts_with = "worlds")]
    out: Option<PathBuf>,

    /// How to print the errors
    #[arg(long, value_enum, default_value = "table")]
    format: Format,

    #[command(flatten)]
    runner: Runner,
}

pub fn run(args: &Args) -> Result<String> {
    let out = OutFile::if_named(args.out.as_deref(), Content::Accuracy)?;
    let worlds = accuracy::worlds();
    let names = Vec::from_iter(worlds.iter().map(|world| world.name));
    if let Some(name) = args
        .worlds
        .iter()
        .find(|name| !names.contains(&name.as_str()))
    {
        refuse!(
            "There is no world {}. Use one of {}.{}",
            quoted(name),
            names.join(", "),
            did_you_mean(name, names.iter().copied())
        );
    }
    let is_chosen = |name: &str| args.worlds.is_empty() || args.worlds.iter().any(|w| w == name);
    let mut all = match args.recorded {
        true => accuracy::recorded(),
        false => {
            let chosen = worlds.iter().filter(|world| is_chosen(world.name));
            chosen
                .map(|world| measure(args, world))
                .collect::<Result<_>>()?
        }
    };
    all.retain(|accuracy| is_chosen(&accuracy.world));
    if let Some(out) = out {
        out.write(&(serde_json::to_string(&all).expect("plain data") + "\n"))?;
    }
    Ok(match args.format {
        Format::Json => output::json(&all),
        Format::Csv => output::listing(&rows(&all), Format::Csv),
        Format::Table => {
            let method = format!(
                "Errors are in points of the origin share, for the system that is furthest off. A setting is \
                 good if that is within {} points, and nine in ten are within the usual error. {}",
                100.0 * TOLERANCE,
                if args.recorded { RECORDED } else { "" }
            );
            format!(
                "{}\n{}",
                output::table(&rows(&all)),
                output::wrapped(method.trim_end(), 0)
            )
        }
    })
}

fn measure(args: &Args, world: &World) -> Result<Accuracy> {
    tell(
        "note",
        format!("Running {} at full size and as a miniature.", world.name),
    );
    let run = |plan: &Plan, data: &Data, read: &mut dyn FnMut(&Results)| {
        let reports = args
            .runner
            .run(plan.jobs(), data, Wanted::Metrics(Passes::SHARES))?;
        read(&runner::results(&reports));
        Ok(())
    };
    Accuracy::measure(world, 0..args.settings.into(), &run)
}

fn rows(all: &[Accuracy]) -> Vec<Vec<String>> {
    let header = [
        "world",
        "scale",
        "good",
        "usual",
        "worst",
        "usual_with_another",
        "used_unasked",
    ];
    let row = |accuracy: &Accuracy| {
        let [own, more]: [Errors; 2] =
            [&accuracy.own, &accuracy.with_another].map(|of| of["origin_share"]);
        let good = accuracy
            .settings
            .iter()
            .filter(|&&error| error <= TOLERANCE);
        let points = |share: f64| format!("{:.1}", 100.0 * share);
        let mut scales = accuracy.scales.map(|scale| scale.to_string()).to_vec();
        scales.dedup();
        let usage = match (accuracy.has_room, own.are_tolerable(), more.are_tolerable()) {
            (false, ..) => "no: too small",
            (_, false, _) => "no",
            (_, true, false) => "with its own systems",
            (_, true, true) => "yes",
        };
        vec![
            accuracy.world.clone(),
            scales.join(" to "),
            format!("{} of {}", good.count(), accuracy.settings.len()),
            points(own.usual),
            points(own.most),
            points(more.usual),
            usage.into(),
        ]
    };
    [header.map(String::from).to_vec()]
        .into_iter()
        .chain(all.iter().map(row))
        .collect()
}
