//! How each of the Lab's plots is made from its runs.

use super::batch::Reading;
use crate::chart::{Axis, Pen, Plot, Rule, Series};
use crate::engine::{Metric, time_unit};
use crate::scenario::{Key, Scenario, System};
use crate::study::{Line, Method, Values, lines_for};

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

pub fn traffic(found: &Reading) -> Plot {
    over_time(
        found.scenario,
        "Lower is better: this is the part of the demand that no cache served.",
        Axis::linear("Share of bytes demanded").percent().from(0.0),
        lines(found, "origin_over_time", |_| true),
    )
}

pub fn refill(found: &Reading) -> Plot {
    over_time(
        found.scenario,
        "This is what the origin sends to the proxy at each update, on top of what it sends to viewers.",
        Axis::linear("Share of bytes demanded").percent().from(0.0),
        lines(found, "refill_over_time", |system| {
            system.proxy.is_periodic()
        }),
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
