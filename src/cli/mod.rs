//! The `popcap` command.

mod claims;
mod figure;
mod files;
mod flips;
mod help;
#[cfg(test)]
mod help_tests;
mod homework;
mod inspect;
mod leaderboard;
mod ledger;
mod listings;
mod map;
mod miniatures;
mod out_file;
mod output;
mod record;
mod results;
mod run;
mod runner;
mod search;
mod size;

use crate::error::Result;
use clap::{Parser, Subcommand};
use std::io::IsTerminal;
use std::process::ExitCode;

/// Simulates how a proxy and viewers' own caches take load off a video server
#[derive(Parser)]
#[command(name = "popcap", version, after_help = help::EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a scenario's systems on the same requests
    #[command(after_help = help::RUN)]
    Run(run::RunArgs),
    /// Run a scenario at each of several values of a parameter
    #[command(after_help = help::SWEEP)]
    Sweep(run::SweepArgs),
    /// Run a figure of one of the five papers, or list the figures
    Figure(figure::Args),
    /// Check the papers' claims and give a verdict on each
    #[command(after_help = help::CLAIMS)]
    Claims(claims::Args),
    /// Run the papers' claims at many values of the settings that the papers leave open
    #[command(after_help = help::SEARCH)]
    Search(search::Args),
    /// Find the smallest change from our preset that flips each headline's verdict
    Flips(flips::Args),
    /// Write every figure's numbers and every verdict into files, searching first if need be
    Record(record::Args),
    /// Run peer policies in the worlds of all five papers
    Leaderboard(leaderboard::Args),
    /// Measure how far miniatures (run.scale) are from the full runs
    Miniatures(miniatures::Args),
    /// Show how data files are read
    #[command(after_help = help::INSPECT)]
    Inspect(inspect::Args),
    /// Find the smallest cache that saves a share of a log's traffic, with lines for nginx
    #[command(after_help = help::SIZE)]
    Size(size::Args),
    /// Make an assignment: a lesson without its answers and solutions
    Assign(homework::AssignArgs),
    /// Mark the files that students handed in, by running their settings again
    Grade(homework::GradeArgs),
    /// List the scenarios that come with popcap
    Presets(listings::Args),
    /// List the parameters that --set and links accept
    Parameters(listings::ParameterArgs),
    /// List the peer and proxy policies
    Policies(listings::Args),
    /// List the metrics and curves
    Metrics(listings::Args),
}

impl Command {
    /// Returns the text for standard output.
    fn run(&self) -> Result<String> {
        match self {
            Self::Run(args) => run::run(args),
            Self::Sweep(args) => run::sweep(args),
            Self::Figure(args) => figure::run(args),
            Self::Claims(args) => claims::run(args),
            Self::Search(args) => search::run(args),
            Self::Flips(args) => flips::run(args),
            Self::Miniatures(args) => miniatures::run(args),
            Self::Record(args) => record::run(args),
            Self::Leaderboard(args) => leaderboard::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Size(args) => size::run(args),
            Self::Assign(args) => homework::assign(args),
            Self::Grade(args) => homework::grade(args),
            Self::Presets(args) => Ok(listings::presets(args)),
            Self::Parameters(args) => listings::parameters(args),
            Self::Policies(args) => Ok(listings::policies(args)),
            Self::Metrics(args) => Ok(listings::metrics(args)),
        }
    }
}

/// Exits with 2 for bad input, and with 1 if the output cannot be written.
pub fn run_cli() -> ExitCode {
    let command = Cli::parse().command;
    // An assignment that is sent to a file must keep every character, or it would be another version.
    let is_exact = matches!(command, Command::Assign(_)) && !std::io::stdout().is_terminal();
    let print = |text: String| match is_exact {
        true => output::print(&text),
        false => output::print(&output::printable_lines(&text)),
    };
    match command.run().map(print) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(cause)) => {
            output::tell("error", format!("Cannot write the output: {cause}."));
            ExitCode::FAILURE
        }
        Err(error) => {
            error.lines().for_each(|line| output::tell("error", line));
            ExitCode::from(2)
        }
    }
}
