//! `popcap size`: the smallest cache that meets a goal on a log.

use super::files::ReadingArgs;
use super::inspect::Output;
use super::output;
use super::runner::{self, Runner, Wanted};
use crate::data::{Data, VideoNames};
use crate::error::{Result, refuse};
use crate::import::{Dataset, Kind};
use crate::scenario::{Key, PARAMS, Scenario, pair, plain};
use crate::study::papers::Changes;
use crate::study::sizing::{self, Answer, KEYS, Price, SYSTEMS, Sizing, Table, share};
use crate::study::{Plan, Results};
use serde_json::json;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Args {
    /// Logs or folders of them, read as one; - is standard input
    #[arg(required = true, value_name = "LOG")]
    files: Vec<PathBuf>,

    /// The share of the origin's bytes to save, such as 60% [default: about three quarters of what can be]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    save: Option<String>,

    /// What a GB from the origin costs, such as 0.02
    #[arg(long, value_name = "PRICE", allow_hyphen_values = true)]
    price: Option<String>,

    /// Set proxy.cache (the present cache's size), proxy.fetch (whole unless set), proxy.ttl, proxy.inactive, proxy.min_uses, run.warmup or catalog.rate; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,

    /// How to print the answer
    #[arg(long, value_enum, default_value = "table")]
    format: Output,

    #[command(flatten)]
    runner: Runner,

    #[command(flatten)]
    reading: ReadingArgs,
}

/// All that is printed.
struct Found<'a> {
    sizing: Sizing,
    results: &'a Results<'a>,
    answer: Answer,
    price: Option<Price>,
    names: VideoNames,
    link: String,
    /// The lines, or why a cache that meets the goal has none.
    nginx: Option<Result<String>>,
    warnings: Vec<String>,
}

pub fn run(args: &Args) -> Result<String> {
    let goal = args.save.as_deref().map(sizing::goal).transpose()?;
    let price = args.price.as_deref().map(Price::parse).transpose()?;
    let mut settings = settings(&args.set)?;
    let mut reading = args.reading.read(&args.files, Some(Kind::Trace))?;
    let (remarks, queries) = (reading.remarks(), reading.queries());
    let names = VideoNames::from_lines(reading.take_names());
    let Dataset::Trace(trace) = reading.data? else {
        unreachable!("a file is read as the kind that the options name");
    };
    let (trace, mut plan, mut reports) = (Arc::new(trace), Plan::default(), Vec::new());
    let data = Data {
        catalog: None,
        trace: Some(Arc::clone(&trace)),
    };
    settings.use_trace(&trace);
    let mut sizing = Sizing::plan(&mut plan, trace, &settings, goal)?;
    loop {
        let round = &plan.jobs()[reports.len()..];
        reports.extend(args.runner.run(round, &data, Wanted::Everything)?);
        if !sizing.go_on(&mut plan, &runner::results(&reports))? {
            break;
        }
    }
    let warnings = remarks.iter().filter(|(kind, _)| *kind == "warning");
    let warnings = warnings.map(|(_, warning)| warning.clone()).collect();
    output::tell_all(remarks);
    let results = &runner::results(&reports);
    let answer = sizing.answer(results).expect("every run has ended");
    let found = Found {
        nginx: sizing.nginx(&answer, queries),
        sizing,
        results,
        answer,
        price,
        names,
        warnings,
        link: link(args, &settings)?,
    };
    Ok(match args.format {
        Output::Table => found.text(),
        Output::Json => found.json(),
    })
}

/// The link that asks the page the same question.
fn link(args: &Args, settings: &Scenario) -> Result<String> {
    let read = Some(args.reading.options(None)?.to_text()).filter(|text| !text.is_empty());
    let keys = [
        ("goal", &args.save),
        ("price", &args.price),
        ("read", &read),
    ];
    let given = |(key, text): (&str, &Option<String>)| {
        Some(pair(&format!("view.{key}"), text.as_ref()?.trim()))
    };
    Ok(settings.link()
        + &pair("view.place", "log")
        + &String::from_iter(keys.into_iter().filter_map(given)))
}

fn settings(pairs: &[String]) -> Result<Scenario> {
    let (changes, mut settings) = (
        Changes::from_list(pairs.iter().map(String::as_str))?,
        sizing::home(),
    );
    let is_foreign = |key: &Key| !KEYS.contains(key) && changes.get(*key).is_some();
    if let Some(key) = PARAMS.iter().map(|param| param.id).find(is_foreign) {
        refuse!(
            "size cannot set {}. It takes {}. For any other, use popcap sweep with --trace.",
            key.param().key,
            KEYS.map(|key| key.param().key).join(", ")
        );
    }
    changes.apply(&mut settings)?;
    Ok(settings)
}

impl Found<'_> {
    fn text(&self) -> String {
        let Self { sizing, answer, .. } = self;
        let (price, paragraph) = (self.price.as_ref(), |text: String| {
            output::wrapped(&text, 0)
        });
        let mut blocks = vec![paragraph(answer.headline()) + &paragraph(answer.explanation(price))];
        if answer.bytes == 0.0 {
            return blocks.concat();
        }
        if let Some(check) = &answer.check {
            blocks.push(output::table(&check.table(sizing)) + &paragraph(check.verdict(sizing)));
            if check.predicted.is_none() {
                blocks
                    .push("For example: --set proxy.cache=30GiB --set proxy.inactive=600\n".into());
            }
        }
        blocks.extend([
            output::table(&answer.load_table(price)),
            output::table(&self.savings_table()),
            paragraph(answer.missed_title()) + &output::table(&answer.missed_table(&self.names)),
            paragraph(answer.about_peers(sizing)),
        ]);
        let lines = |nginx: &Result<String>| {
            nginx
                .clone()
                .unwrap_or_else(|why| paragraph(why.to_string()))
        };
        blocks.extend(self.nginx.as_ref().map(lines));
        blocks.push(format!("{}\n", self.link));
        blocks.join("\n")
    }

    fn savings_table(&self) -> Table {
        let headings = ["Saved by".into()].into_iter().chain(SYSTEMS.map(plain));
        let row = |(size, savings): (u64, [Option<f64>; 3])| {
            let savings = savings.into_iter().flatten().map(share);
            [self.sizing.sizes.spell(size)]
                .into_iter()
                .chain(savings)
                .collect()
        };
        let rows = self.sizing.savings(self.results).into_iter().map(row);
        [headings.collect()].into_iter().chain(rows).collect()
    }

    fn json(&self) -> String {
        let Self { sizing, answer, .. } = self;
        let bytes = answer.proposed_size().filter(|_| sizing.sizes.are_bytes);
        let savings = sizing.savings(self.results).into_iter().flat_map(|(size, savings)| {
            let size = sizing.sizes.spell(size);
            let row = move |(system, saving)| json!({ "size": size, "system": system, "saving": saving });
            SYSTEMS.into_iter().zip(savings).map(row)
        });
        let missed = answer.missing().most_missed.iter().map(|missed| {
            json!({
                "video": self.names.get(missed.video),
                "share_of_misses": missed.of_all,
                "byte_miss_ratio": missed.of_its_own,
            })
        });
        let saved = answer.bytes_saved_a_month();
        output::json(&json!({
            "goal": answer.goal,
            "answer": format!("{} {}", answer.headline(), answer.explanation(self.price.as_ref())),
            "cache_bytes": bytes,
            "most_saving": answer.most,
            "bytes_saved_a_month": saved,
            "money_saved_a_month": saved.zip(self.price.as_ref()).map(|(bytes, price)| price.of(bytes)),
            "uncached": answer.uncached,
            "present": answer.present,
            "proposed": answer.proposed(),
            "check": answer.check,
            "savings": Vec::from_iter(savings),
            "most_missed": Vec::from_iter(missed),
            "peers": answer.peers,
            "nginx": self.nginx.as_ref().and_then(|lines| lines.as_ref().ok()),
            "warnings": self.warnings,
            "link": self.link,
        }))
    }
}
