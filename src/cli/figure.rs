//! `popcap figure`.

use super::files::{self, CatalogArgs};
use super::out_file::{self, Content, OutFile};
use super::output::{self, Format, tell};
use super::runner::{self, Runner, Wanted};
use crate::chart::{Picture, Plot, Sheet};
use crate::error::{Result, refuse};
use crate::scenario::Scenario;
use crate::study::Plan;
use crate::study::papers::{self, Changes, Drawing, Figure, Numbers, Record, Variant};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A figure such as popcap-7, a figure file of your own, or `all`; without it, the list
    id: Option<String>,

    /// Draw it into this file; for `all`, a folder. Without this, its numbers are printed
    #[arg(long, value_name = "FILE.svg", requires = "id")]
    out: Option<PathBuf>,

    /// Change a parameter in every panel, as in run.replications=5; may be repeated
    #[arg(long, value_name = "KEY=VALUE", requires = "id")]
    set: Vec<String>,

    /// Use the recorded numbers, and run nothing
    #[arg(long, requires = "id", conflicts_with_all = ["set", "fitted", "catalog"])]
    recorded: bool,

    /// Run it at the setting that was fitted to the paper's claims
    #[arg(long, requires = "id")]
    fitted: bool,

    /// How to print the numbers or the list
    #[arg(long, value_enum, default_value = "table", conflicts_with = "out")]
    format: Format,

    #[command(flatten)]
    runner: Runner,

    #[command(flatten)]
    catalog: CatalogArgs,
}

/// A figure as the flags ask for it.
struct Drawn<'a> {
    figure: &'a Figure,
    drawing: Drawing,
    numbers: Numbers,
    link: String,
}

pub fn run(args: &Args) -> Result<String> {
    let own;
    let (figures, paths): (Vec<&Figure>, Vec<PathBuf>) = match (args.id.as_deref(), &args.out) {
        (None, _) => return Ok(list(args.format)),
        (Some("all"), None) => refuse!("All figures need a folder to go to. Add --out FOLDER."),
        (Some("all"), Some(folder)) => {
            out_file::create_folder(folder)?;
            papers::figures()
                .iter()
                .map(|f| (f, folder.join(format!("{}.svg", f.id))))
                .unzip()
        }
        (Some(path), out) if path.to_ascii_lowercase().ends_with(".toml") => {
            own = files::read_toml(Path::new(path), |text| Figure::parse("", text))?;
            (vec![&own], out.iter().cloned().collect())
        }
        (Some(id), out) => (vec![papers::figure(id)?], out.iter().cloned().collect()),
    };
    let outs = paths
        .iter()
        .map(|path| OutFile::check(path, Content::Picture));
    let outs: Vec<_> = outs.collect::<Result<_>>()?;
    let drawn = draw(args, &figures)?;
    for (drawn, out) in drawn.iter().zip(&outs) {
        let picture = Picture {
            title: &drawn.drawing.heading,
            plots: &drawn.drawing.pictures(&drawn.numbers),
            note: &drawn.drawing.notes,
            link: &drawn.link,
            sheet: Sheet::Page,
        };
        out.write(&picture.svg())?;
    }
    if !paths.is_empty() {
        return Ok(String::new());
    }
    let plots = drawn[0].drawing.plots(&drawn[0].numbers);
    Ok(match args.format {
        Format::Table => tables(&drawn[0], &plots),
        Format::Csv => output::listing(&long_form(&plots), Format::Csv),
        Format::Json => json(&drawn[0], &plots),
    })
}

fn record_of(figure: &Figure) -> Result<Record> {
    match figure.source() {
        Some((paper, _)) => paper.record(),
        None => refuse!(
            "Only the papers' figures are recorded and fitted. Leave out --recorded and --fitted."
        ),
    }
}

/// Runs the figures in one plan, so that they share their runs.
fn draw<'a>(args: &Args, figures: &[&'a Figure]) -> Result<Vec<Drawn<'a>>> {
    let typed = Changes::from_list(args.set.iter().map(String::as_str))?;
    let (data, remarks) = args.catalog.load()?;
    let mut scenario = Scenario::default();
    scenario.use_data(&data);
    let fitted = |figure: &&Figure| {
        args.fitted
            .then(|| Ok(record_of(figure)?.fitted_changes()))
            .transpose()
    };
    let fitted: Vec<_> = figures.iter().map(fitted).collect::<Result<_>>()?;
    let plan_all = |plan: &mut Plan, typed: &Changes| {
        let drawing = |(figure, fitted): (&&Figure, &Option<Changes>)| {
            let variant = Variant {
                fitted: fitted.clone(),
                catalog: data.catalog.as_ref().map(|_| &scenario),
                typed: typed.clone(),
            };
            variant.plan(figure, plan)
        };
        figures
            .iter()
            .zip(&fitted)
            .map(drawing)
            .collect::<Result<Vec<_>>>()
    };
    let mut plan = Plan::default();
    let drawings = plan_all(&mut plan, &typed)?;
    let jobs = if args.recorded { &[] } else { plan.jobs() };
    let reports = args.runner.run(jobs, &data, Wanted::Everything)?;
    output::tell_all(remarks);
    for warning in typed.idle(|plan, typed| plan_all(plan, typed).map(drop)) {
        tell("warning", warning);
    }
    let complete = |(&figure, mut drawing): (&&'a Figure, Drawing)| {
        let numbers = if args.recorded {
            drawing.notes = format!("{} {}", papers::RECORDED_NOTE, drawing.notes)
                .trim()
                .into();
            record_of(figure)?.numbers(figure).clone()
        } else {
            drawing.numbers(&runner::results(&reports))
        };
        Ok(Drawn {
            figure,
            drawing,
            numbers,
            link: figure.link(&scenario, args.fitted, &typed),
        })
    };
    figures.iter().zip(drawings).map(complete).collect()
}

fn list(format: Format) -> String {
    let mut rows = vec![vec!["id".to_owned(), "title".to_owned()]];
    rows.extend(
        papers::figures()
            .iter()
            .map(|f| vec![f.id.clone(), f.title.clone()]),
    );
    output::listing(&rows, format)
}

/// For each panel, a row for each x and a column for each series.
fn tables(drawn: &Drawn, plots: &[Plot]) -> String {
    let mut text = drawn.drawing.heading.clone() + "\n";
    for plot in plots {
        let mut xs: Vec<f64> = plot
            .series
            .iter()
            .flat_map(|s| &s.points)
            .map(|point| point.0)
            .collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let names = plot.series.iter().map(|series| series.name.clone());
        let mut rows = vec![[plot.x.caption()].into_iter().chain(names).collect()];
        for x in xs {
            let cells = plot.series.iter().map(|series| {
                let Some(place) = series.points.iter().position(|point| point.0 == x) else {
                    return "–".into();
                };
                let margin = series
                    .interval(place)
                    .map(|(low, high)| format!(" ± {}", plot.y.show((high - low) / 2.0)));
                plot.y.show(series.points[place].1) + &margin.unwrap_or_default()
            });
            rows.push([plot.x.show(x)].into_iter().chain(cells).collect());
        }
        text += &format!(
            "\n{} — {}\n{}",
            plot.title,
            plot.y.caption(),
            output::table(&rows)
        );
    }
    match &*drawn.drawing.notes {
        "" => text,
        notes => text + "\n" + &output::wrapped(notes, 0),
    }
}

fn long_form(plots: &[Plot]) -> Vec<Vec<String>> {
    let mut rows = vec![
        ["panel", "series", "x", "y", "low", "high"]
            .map(String::from)
            .into(),
    ];
    for (plot, series) in plots
        .iter()
        .flat_map(|plot| plot.series.iter().map(move |s| (plot, s)))
    {
        for (place, &(x, y)) in series.points.iter().enumerate() {
            let x = plot
                .x
                .name_at(x)
                .map_or_else(|| x.to_string(), String::from);
            let (low, high) = series
                .interval(place)
                .map(|(l, h)| (l.to_string(), h.to_string()))
                .unwrap_or_default();
            rows.push(vec![
                plot.title.clone(),
                series.name.clone(),
                x,
                y.to_string(),
                low,
                high,
            ]);
        }
    }
    rows
}

fn json(drawn: &Drawn, plots: &[Plot]) -> String {
    use serde_json::{Value, json};
    let panel = |plot: &Plot| {
        let series = plot.series.iter().map(|series| {
            let point = |(place, &(x, y)): (usize, &(f64, f64))| {
                let x = plot.x.name_at(x).map_or(json!(x), Value::from);
                let (low, high) = series.interval(place).unzip();
                json!({"x": x, "y": y, "low": low, "high": high})
            };
            let points: Value = series.points.iter().enumerate().map(point).collect();
            json!({"name": series.name, "points": points})
        });
        json!({"title": plot.title, "x": plot.x.caption(), "y": plot.y.caption(), "series": series.collect::<Value>()})
    };
    output::json(&json!({
        "id": drawn.figure.id,
        "title": drawn.drawing.heading,
        "notes": drawn.drawing.notes,
        "link": drawn.link,
        "panels": plots.iter().map(panel).collect::<Value>(),
    }))
}
