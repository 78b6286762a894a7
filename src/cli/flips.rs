//! `popcap flips`.

use super::claims::judge;
use super::out_file::{Content, OutFile};
use super::output::{tell, wrapped};
use super::runner::Runner;
use crate::error::{Result, refuse};
use crate::study::papers::flip::{self, Flip};
use crate::study::papers::{self, Changes, Claim, RECORDED_NOTE};
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Only these headlines, or these papers' (popcap, prop, pvc, wu-li, ccaching)
    #[arg(value_name = "ID")]
    ids: Vec<String>,

    /// Print what was recorded for this version, and run nothing
    #[arg(long, conflicts_with = "out")]
    recorded: bool,

    /// Write a record, which keeps this version's for the other headlines; the project's own is scenarios/recorded/flips.json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    runner: Runner,
}

pub fn run(args: &Args) -> Result<String> {
    let out = OutFile::if_named(args.out.as_deref(), Content::Flips)?;
    let mut claims = super::claims::chosen(&args.ids)?;
    claims.retain(|claim| claim.headline);
    if claims.is_empty() {
        refuse!(
            "Only headlines are searched for flips, and none was named. Name a paper to get its headlines."
        );
    }
    let (mut flips, mut text): (BTreeMap<_, _>, _) = (flip::recorded(), String::new());
    for claim in claims {
        if !args.recorded {
            flips.insert(claim.id.clone(), search(&args.runner, claim)?);
        }
        text += &wrapped(&format!("{}: {}", claim.id, claim.text), 0);
        match flips.get(&claim.id) {
            Some(flip) => {
                text += &wrapped(&flip.sentence(claim), 2);
                text.extend(flip.link(claim).map(|link| format!("  {link}\n")));
            }
            None => text += "  No search is recorded. Leave out --recorded to run one.\n",
        }
        text += "\n";
    }
    if let Some(out) = out {
        let record = serde_json::json!({ "flips": flips });
        out.write(&(record.to_string() + "\n"))?;
    }
    Ok(text
        + &wrapped(
            if args.recorded {
                RECORDED_NOTE
            } else {
                papers::CAVEAT
            },
            0,
        ))
}

fn search(runner: &Runner, claim: &Claim) -> Result<Flip> {
    tell("note", format!("Looking for what flips {}.", claim.id));
    let run = |all: &[Changes]| {
        let each = Vec::from_iter(all.iter().map(|changes| (claim, changes.clone())));
        judge(runner, &each, &Changes::default())
    };
    flip::search(claim, &papers::paper(&claim.paper)?.record()?, &run)
}
