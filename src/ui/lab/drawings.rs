//! How each of the Lab's plots is made from its runs.

use super::batch::Reading;
use crate::chart::{Axis, Pen, Plot, Rule, Series};
use crate::engine::{Metric, time_unit};
use crate::scenario::{Key, Scenario, System};
use crate::study::optimum::has_best_placement;
use crate::study::{Line, Method, Values, binned, lines_for};

pub fn plot(
    reading: impl Into<String>,
    x: Axis,
    y: Axis,
    series: impl IntoIterator<Item = Series>,
) -> Plot {
    Plot {
        series: series.into_iter().collect(),
        ..Plot::new("", reading, x, y)
    }
}

fn rank_axis() -> Axis {
    Axis::log("Video rank, most popular first")
        .whole()
        .from(1.0)
}

/// The mean of a curve's replications. Bands around so many points would hide the curves.
fn line(found: &Reading, method: Method, curve: &str, name: &str, pen: Pen) -> Series {
    let (name, values) = (name.into(), Values::Curve(curve.into()));
    found.series(method, &Line { name, pen, values }).band([])
}

/// A curve of each system that `has` it.
pub fn lines(found: &Reading, curve: &str, has: fn(System) -> bool) -> Vec<Series> {
    let systems = found.sweep.systems().iter().filter(|system| has(**system));
    let of = |&system: &System| {
        let name = system.to_string();
        line(
            found,
            Method::System(system),
            curve,
            &name,
            Pen::system(&name),
        )
    };
    systems.map(of).collect()
}

/// There is none where the optimum's theorem does not apply.
fn optimum(found: &Reading, curve: &str) -> Option<Series> {
    let applies = has_best_placement(found.scenario);
    applies.then(|| line(found, Method::Theory, curve, "optimum", Pen::reference(0)))
}

/// A bar for each of `metrics`.
fn bars(found: &Reading, method: Method, name: &str, pen: Pen, metrics: &[&str]) -> Series {
    let bar =
        |(place, metric): (usize, &&str)| Some((place as f64, found.estimate(method, metric)?));
    let points = metrics.iter().enumerate().filter_map(bar).collect();
    Line::of_metric(name, pen, "").through(points, &Axis::category("", Vec::new()))
}

fn system_bars(found: &Reading, system: System, metrics: &[&str]) -> Series {
    let name = system.to_string();
    bars(
        found,
        Method::System(system),
        &name,
        Pen::system(&name),
        metrics,
    )
}

pub fn copies(found: &Reading) -> Plot {
    /// Fewer copies than this, on average, are off the foot of the plot.
    const FEWEST: f64 = 0.03;
    let scenario = found.scenario;
    let mut series = lines(found, "copies_by_rank", System::has_peers);
    let optimum = optimum(found, "optimal_copies");
    let reading = if scenario.applies(Key::ProxyCache) && optimum.is_some() {
        "A curve stops where there are no copies: the optimum leaves the hits to the proxy."
    } else {
        "A curve stops where there are no copies; the flatter it is, the more evenly they are spread."
    };
    series.extend(optimum);
    binned(plot(
        reading,
        rank_axis(),
        Axis::log("Copies at online peers").from(FEWEST),
        series,
    ))
}

pub fn proxy(found: &Reading) -> Plot {
    let mut series = lines(found, "proxy_by_rank", System::has_proxy);
    series.extend(optimum(found, "optimal_proxy"));
    let reading =
        "At 100% a video is always in the proxy; proxies that choose alike share one curve.";
    let y = Axis::linear("Time in the proxy").percent();
    binned(plot(reading, rank_axis(), y.from(0.0).to(1.0), series))
}

pub fn traffic(found: &Reading) -> Plot {
    let scenario = found.scenario;
    let mut series = lines(found, "origin_over_time", |_| true);
    let refills = lines(found, "refill_over_time", |system| {
        system.proxy.is_periodic()
    });
    let reading = if refills.is_empty() {
        "Lower is better: this is the part of the demand that no cache served."
    } else {
        "Lower is better: the dotted lines are what the origin also sends to refill the proxy."
    };
    series.extend(refills.into_iter().map(|line| Series {
        name: format!("{} refill", line.name),
        pen: line.pen.secondary(),
        ..line
    }));
    over_time(
        scenario,
        reading,
        Axis::linear("Share of bytes demanded").percent().from(0.0),
        series,
    )
}

/// A plot of the whole run, with the end of its warm-up marked.
pub fn over_time(scenario: &Scenario, reading: &str, y: Axis, series: Vec<Series>) -> Plot {
    let x = Axis::linear("Time").unit(time_unit(scenario)).from(0.0);
    let mut plot = plot(reading, x, y, series);
    // Only the run knows how long a trace lasts.
    if !scenario.is_trace() {
        let length = scenario.number(if scenario.is_in_rounds() {
            Key::RunRounds
        } else {
            Key::RunHours
        });
        let warmup = length * scenario.number(Key::RunWarmup);
        let label = match scenario.choice(Key::RunWarmupEnd) {
            "full" => "warm-up ends at the latest",
            _ => "warm-up ends",
        };
        plot.x.max = Some(length);
        plot.rules
            .extend((warmup > 0.0).then(|| Rule::vertical(warmup, label)));
    }
    plot
}

pub fn quality(found: &Reading) -> Plot {
    let metrics = [
        "byte_hit_ratio",
        "jitter_ratio",
        "delayed_start_ratio",
        "proxy_load",
    ];
    let labels = metrics
        .iter()
        .filter_map(|name| Metric::named(name))
        .map(|m| m.label.into());
    plot(
        "A high byte hit ratio is good; for the other three, lower is better.",
        Axis::category("Measure", labels.collect()),
        Axis::linear("Share").percent().from(0.0),
        found
            .sweep
            .systems()
            .iter()
            .map(|&system| system_bars(found, system, &metrics)),
    )
}

pub fn lookups(found: &Reading) -> Plot {
    let systems = found
        .sweep
        .systems()
        .iter()
        .filter(|system| system.has_peers());
    let simulated = systems.map(|&s| system_bars(found, s, &["lookup_mean", "lookup_busiest"]));
    let formulas = ["lookup_mean_formula", "lookup_busiest_formula"];
    plot(
        "Messages of the hash table that reach a peer; PopCap's formula has every peer always watching, with one lookup a video.",
        Axis::category("Peer", vec!["Mean".into(), "Busiest".into()]),
        Axis::log("Lookup traffic").unit("bit/s"),
        simulated.chain([bars(
            found,
            Method::Theory,
            "formula",
            Pen::reference(1),
            &formulas,
        )]),
    )
}

pub fn uploads(found: &Reading) -> Plot {
    let systems = found.sweep.systems();
    let bar = |(place, &system): (usize, &System)| {
        let mut bar = system_bars(found, system, &["uploads_per_user"]);
        bar.points
            .iter_mut()
            .for_each(|point| point.0 = place as f64);
        bar
    };
    let name = |s: &System| {
        if s.has_proxy() {
            s.label()
        } else {
            s.peer.label.into()
        }
    };
    // The blank places keep the reference lines' labels clear of the bars.
    let names = systems
        .iter()
        .map(name)
        .chain(vec![String::new(); systems.len().div_ceil(3)]);
    let mut plot = plot(
        "Lower is better: with no caches the origin would carry the client-server load.",
        Axis::category("System", names.collect()),
        Axis::linear("Origin streams per user").from(0.0).to(1.0),
        systems.iter().enumerate().map(bar),
    );
    for (metric, label) in [
        ("client_server_uploads", "client-server"),
        ("single_video_uploads", "ideal single-video"),
    ] {
        let level = found.estimate(Method::System(systems[0]), metric);
        plot.rules
            .extend(level.map(|level| Rule::horizontal(level.mean, label)));
    }
    plot
}

/// The line that `Feed::Ideal` adds to the plot of uploads.
pub fn ideal(found: &Reading) -> Option<Rule> {
    let level = found.estimate(Method::System(found.sweep.systems()[0]), "uploads_per_user")?;
    Some(Rule::horizontal(level.mean, "ideal collaborative"))
}

pub fn miss_ratio(found: &Reading) -> Plot {
    let mut plot = found.sweep.plot(found.results, "miss_ratio", None);
    plot.reading = match lines_for(found.scenario, "miss_ratio")[..] {
        [] => "Lower is better: this is the share of the requests that needed the origin.",
        _ => "Lower is better: Che's approximation predicts a warm LRU cache, so it leaves out first requests.",
    }
    .into();
    plot.rules.push(Rule::vertical(
        found.scenario.number(Key::ProxyCache),
        "now",
    ));
    plot
}
