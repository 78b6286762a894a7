//! Runs a plan's jobs on all cores, with a progress bar if standard error is a terminal.

use crate::data::Data;
use crate::engine::{Measures, Passes};
use crate::error::Result;
use crate::miniature::Shelves;
use crate::scenario::limits;
use crate::study::job::{Job, Report, Running};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Steps between two looks at the progress.
const SLICE: u32 = 100_000;
/// Steps of the bar for each job.
const TICKS: u64 = 1000;
/// Estimated bytes that the running jobs may take together, unless `--threads` says otherwise.
const MEMORY: f64 = 8e9;

#[derive(clap::Args)]
pub struct Runner {
    /// How many runs go at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// What will be read from the reports.
#[derive(Clone, Copy)]
pub enum Wanted {
    Everything,
    /// The metrics of these passes, and no curves, which are most of a report's size.
    Metrics(Passes),
}

impl Runner {
    /// The reports, in the order of the jobs. One failure stops all of them.
    pub fn run(&self, jobs: &[Job], data: &Data, wanted: Wanted) -> Result<Vec<Report>> {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}, {eta} left");
        let bar = ProgressBar::new(jobs.len() as u64 * TICKS)
            .with_style(style.expect("a valid template"))
            .with_message(format!("{} runs", jobs.len()))
            .with_finish(ProgressFinish::AndClear);
        let reports: Vec<_> = jobs.iter().map(|_| OnceLock::new()).collect();
        let (next, has_failed) = (AtomicUsize::new(0), AtomicBool::new(false));
        let passes = match wanted {
            Wanted::Everything => Passes::MEASURES,
            Wanted::Metrics(passes) => passes,
        };
        let shelves = Shelves::new(limits::SHELF);
        let work = || {
            while !has_failed.load(Relaxed) {
                let place = next.fetch_add(1, Relaxed);
                let Some(job) = jobs.get(place) else { break };
                // A plan lists the systems of a world one after another.
                let beside = [place.wrapping_sub(1), place + 1].map(|other| jobs.get(other));
                let shares = (beside.into_iter().flatten())
                    .any(|other| job.has_the_schedule_of(other, data));
                let report = Running::start(job, data, passes, shares.then_some(&shelves))
                    .map(|running| finish(running, &bar, &has_failed, wanted));
                has_failed.fetch_or(report.is_err(), Relaxed);
                reports[place].get_or_init(|| report);
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..self.threads(jobs) {
                scope.spawn(work);
            }
            work();
        });
        reports
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }

    fn threads(&self, jobs: &[Job]) -> usize {
        let fitting = || {
            let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
            let largest = jobs
                .iter()
                .map(|job| job.scenario.cost().memory)
                .fold(1.0, f64::max);
            cores.min((MEMORY / (largest + limits::SHELF)) as usize)
        };
        self.threads
            .map_or_else(fitting, usize::from)
            .min(jobs.len())
    }
}

fn finish(
    mut running: Running,
    bar: &ProgressBar,
    has_failed: &AtomicBool,
    wanted: Wanted,
) -> Report {
    let mut shown = 0;
    while !running.advance(SLICE) && !has_failed.load(Relaxed) {
        let ticks = ((running.progress() * TICKS as f64) as u64).clamp(shown, TICKS);
        bar.inc(ticks - shown);
        shown = ticks;
    }
    bar.inc(TICKS - shown);
    let mut report = running.report();
    match (&mut report, wanted) {
        (Report::Run(outcome), Wanted::Metrics(_)) => outcome.measures.curves.clear(),
        (Report::Reference(measures), Wanted::Metrics(_)) => measures.curves.clear(),
        _ => {}
    }
    report
}

/// The reports as studies read them.
pub fn results(reports: &[Report]) -> Vec<Option<&Measures>> {
    reports
        .iter()
        .map(|report| Some(report.measures()))
        .collect()
}
