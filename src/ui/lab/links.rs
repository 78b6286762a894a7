//! The Lab's plots of what the links carry: between domains, out of the origin and through a gateway.

use super::batch::Reading;
use super::drawings::{lines, over_time, plot};
use crate::chart::{self, Axis, Pen, Plot, Rule, Series};
use crate::scenario::{Key, System};
use crate::study::Method;

pub fn two_aims(found: &Reading) -> Plot {
    let share = |system, metric| Some(found.estimate(Method::System(system), metric)?.mean);
    let point = |system| share(system, "inter_domain_share").zip(share(system, "origin_share"));
    let dot = |&system: &System| {
        let name = system.to_string();
        let mut dot = Series::points(&name, Pen::system(&name), point(system));
        dot.mark_lowest(|_| String::new());
        dot
    };
    plot(
        "Lower left is better. A far peer or the parent spares the origin, but its bytes still cross the gateway.",
        Axis::linear("Bytes that cross a gateway")
            .percent()
            .from(0.0)
            .to(1.0),
        Axis::linear("Bytes from the origin")
            .percent()
            .from(0.0)
            .to(1.0),
        found.sweep.systems().iter().map(dot),
    )
}

pub fn origin_link(found: &Reading) -> Plot {
    rates(found, "origin", "Out of the origin")
}

pub fn gateway_link(found: &Reading) -> Plot {
    let mut plot = rates(found, "gateway", "Into the busiest domain");
    let capacity = found.scenario.number(Key::GatewayCapacity);
    if capacity.is_finite() {
        plot.reading += " What is above the capacity is late.";
        plot.rules.push(Rule::horizontal(
            capacity,
            format!("capacity, {} Mbit/s", chart::number(capacity)),
        ));
    }
    plot
}

/// Each system's traffic on a link, and its 95th percentile as a level line.
fn rates(found: &Reading, link: &str, label: &str) -> Plot {
    let mut series = lines(found, &format!("{link}_rate_over_time"), |_| true);
    let level = |(curve, &system): (&Series, &System)| {
        let p95 = found
            .estimate(Method::System(system), &format!("{link}_p95"))?
            .mean
            / 1e6;
        let ends = [curve.points.first()?.0, curve.points.last()?.0];
        let name = format!("{} 95%", curve.name);
        Some(Series {
            hidden_as: vec![name.clone(), curve.name.clone()],
            ..Series::line(name, curve.pen.secondary(), ends.map(|x| (x, p95)))
        })
    };
    let levels: Vec<_> = series
        .iter()
        .zip(found.sweep.systems())
        .filter_map(level)
        .collect();
    for curve in &mut series {
        curve.pen = curve.pen.fine();
    }
    series.extend(levels);
    over_time(
        found.scenario,
        "These are five-minute means. Transit is billed at the dotted line, which all but a twentieth of them stay under.",
        Axis::linear(label).unit("Mbit/s").from(0.0),
        series,
    )
}
