//! The Lab's plots against the smart-update threshold, and what they say of the trade-off.

use super::batch::{Reading, cost_at};
use crate::chart::{Axis, Pen, Plot, Point, Rule, Scale, Series, Shape};
use crate::scenario::Key;
use crate::study::labels::in_sentence;
use crate::study::{Line, Measure, Method, Values};

/// Costs that differ by less than this share of the bytes demanded count as equal.
pub const NEGLIGIBLE: f64 = 0.005;

/// A plot against the threshold, of the one system that the feed runs.
fn by_threshold(found: &Reading, reading: &str, y: Axis, series: Vec<Series>) -> Plot {
    let y = Axis {
        label: format!(
            "{}: {}",
            found.sweep.systems()[0].label(),
            in_sentence(&y.label)
        ),
        ..y
    };
    let x = Axis::new("Smart-update threshold", Scale::Root)
        .from(0.0)
        .to(2.0);
    let now = Rule::vertical(found.scenario.number(Key::ProxyThreshold), "now");
    Plot {
        series,
        rules: vec![now],
        ..Plot::new("", reading, x, y)
    }
}

fn along(found: &Reading, name: &str, pen: Pen, measure: Measure) -> Series {
    let (name, values) = (name.into(), Values::Points(measure));
    found.series(
        Method::System(found.sweep.systems()[0]),
        &Line { name, pen, values },
    )
}

pub fn cost(found: &Reading) -> Plot {
    let (price, system) = (
        found.scenario.number(Key::CostRatio),
        found.sweep.systems()[0],
    );
    let pen = Pen::system(&system.to_string());
    let mut total = along(found, "with refills", pen, cost_at(price));
    total.mark_lowest(|x| format!("cheapest at {x}"));
    // Once hidden, it stays so at any price. Links know it by the last two names too.
    total.hidden_as = vec![
        "yours".into(),
        format!("ratio {price} (yours)"),
        format!("ratio {price}"),
    ];
    let to_viewers = along(found, "without refills", pen.secondary(), cost_at(0.0));
    let plot = by_threshold(
        found,
        "The ring is the best tried.",
        Axis::linear("Cost, of bytes demanded").percent(),
        vec![
            total,
            Series {
                shape: Shape::Line,
                ..to_viewers.band([])
            },
        ],
    );
    Plot {
        note: format!("The price ratio is {price}."),
        ..plot
    }
}

pub fn updates(found: &Reading) -> Plot {
    let pen = Pen::system(&found.sweep.systems()[0].to_string());
    let series = vec![
        along(
            found,
            "origin to viewers",
            pen,
            Measure::metric("origin_share"),
        ),
        along(
            found,
            "origin to proxy (refill)",
            pen.secondary(),
            Measure::metric("refill_share"),
        ),
    ];
    let reading = "A higher threshold means fewer updates: less refill, and a staler proxy.";
    by_threshold(
        found,
        reading,
        Axis::linear("Share of bytes demanded").percent().from(0.0),
        series,
    )
}

/// Which case the cost plot shows at the scenario's price ratio.
#[derive(Debug, PartialEq)]
pub enum TradeOff {
    /// No threshold is much dearer than another.
    Flat,
    /// The most eager proxy is as cheap as any, and the laziest costs this much more.
    Eager(f64),
    /// The laziest proxy is as cheap as any, and saves this much over the most eager.
    Lazy(f64),
    /// A threshold in between is cheaper than both ends, by these amounts.
    Valley {
        at: f64,
        below_eager: f64,
        below_lazy: f64,
    },
}

impl TradeOff {
    pub fn of(found: &Reading) -> Option<Self> {
        let ratio = found.scenario.number(Key::CostRatio);
        Self::of_costs(&along(found, "", Pen::nth(0), cost_at(ratio)).points)
    }

    /// `costs` are by rising threshold.
    pub fn of_costs(costs: &[Point]) -> Option<Self> {
        let &(at, least) = costs.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (eager, lazy) = (costs.first()?.1, costs.last()?.1);
        Some(
            match (eager - least < NEGLIGIBLE, lazy - least < NEGLIGIBLE) {
                (true, true) => Self::Flat,
                (true, false) => Self::Eager(lazy - eager),
                (false, true) => Self::Lazy(eager - lazy),
                (false, false) => Self::Valley {
                    at,
                    below_eager: eager - least,
                    below_lazy: lazy - least,
                },
            },
        )
    }

    pub fn sentence(&self) -> String {
        let points = |share: &f64| format!("{:.1} points", 100.0 * share);
        match self {
            Self::Flat => "There is no trade-off here: the most eager proxy and the laziest both cost within half \
                           a point of the cheapest."
                .into(),
            Self::Eager(more) => format!(
                "At this price, updating often pays: the laziest proxy costs {} more than the most eager.",
                points(more)
            ),
            Self::Lazy(less) => format!(
                "There is no trade-off here: the laziest proxy costs {} less than the most eager, and no \
                 threshold beats it by half a point.",
                points(less)
            ),
            Self::Valley { at, below_eager, below_lazy } => format!(
                "A threshold of {at} costs {} less than the most eager proxy, and {} less than the laziest.",
                points(below_eager),
                points(below_lazy)
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;

    #[test]
    fn the_case_follows_from_the_two_ends_and_the_cheapest_point() {
        let case = |costs: [f64; 3]| {
            let points: Vec<_> = [0.0, 0.5, 2.0].into_iter().zip(costs).collect();
            TradeOff::of_costs(&points).unwrap()
        };
        assert_eq!(case([0.5, 0.498, 0.501]), TradeOff::Flat);
        assert_eq!(case([0.25, 0.25, 0.5]), TradeOff::Eager(0.25));
        assert_eq!(case([0.5, 0.249, 0.25]), TradeOff::Lazy(0.25));
        let valley = case([0.5, 0.25, 0.75]).sentence();
        assert!(
            valley
                .contains("0.5 costs 25.0 points less than the most eager proxy, and 50.0 points")
        );
    }

    #[test]
    fn the_tour_has_a_valley_on_every_seed_tried() {
        for seed in 1..=5 {
            let cost = |threshold: f64| {
                let link = format!(
                    "#preset=tour&systems=popcap@popcap&seed={seed}&proxy.threshold={threshold}"
                );
                let outcome = link.parse::<Scenario>().unwrap().run().unwrap().remove(0);
                (threshold, outcome.metric("cost").unwrap())
            };
            let case = TradeOff::of_costs(&[0.0, 0.5, 0.7, 1.0, 2.0].map(cost));
            assert!(
                matches!(case, Some(TradeOff::Valley { .. })),
                "seed {seed}: {case:?}"
            );
        }
    }

    #[test]
    fn in_the_lazy_proxy_preset_dearer_refills_move_the_valley_to_the_right() {
        for seed in 1..=3 {
            let run = |threshold: f64| {
                let link = format!("#preset=lazy-proxy&seed={seed}&proxy.threshold={threshold}");
                (
                    threshold,
                    link.parse::<Scenario>()
                        .unwrap()
                        .run()
                        .unwrap()
                        .remove(0)
                        .measures,
                )
            };
            let runs = [0.0, 0.3, 0.4, 0.5, 2.0].map(run);
            let [cheap, dear] = [0.5, 4.0].map(|ratio| {
                let costs = runs
                    .each_ref()
                    .map(|(at, measures)| (*at, cost_at(ratio).read(measures).unwrap()));
                costs
                    .into_iter()
                    .min_by(|a, b| a.1.total_cmp(&b.1))
                    .unwrap()
                    .0
            });
            assert!(
                0.0 < cheap && cheap < dear && dear < 2.0,
                "seed {seed}: {cheap}, {dear}"
            );
        }
    }
}
