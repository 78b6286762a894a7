//! States a miniature's results at full size.

use super::model::Model;
use crate::catalog::{middle_rank, rank_bins};
use crate::engine::{Census, Curve, Moment, Outcome, Tally, Window};
use crate::units::ratio;
use std::ops::Range;

/// The videos that `top_copies` covers.
const TOP: u32 = 100;

/// How the values of the miniature's bins make up those of bins at full size: for each of the latter, the
/// small bins that it draws on, with their weights.
pub struct Spread(Vec<Vec<Part>>);

struct Part {
    bin: usize,
    /// For a share, such as that in the proxy, and for a count, which grows with the audience.
    of_share: f64,
    of_count: f64,
}

impl Spread {
    /// `small` has the first video of each of the miniature's bins.
    fn new(model: &Model, small: &[u32], full: impl Iterator<Item = Range<u32>>) -> Self {
        let parts = |videos: Range<u32>| {
            let mut parts: Vec<Part> = Vec::new();
            for (group, shared) in model.groups.among(&videos) {
                let bin = small.partition_point(|&start| start <= model.ranks[group]) - 1;
                let of_share = shared / videos.len() as f64;
                let of_count = of_share * model.factor / model.groups.members(group).len() as f64;
                match parts.last_mut() {
                    Some(last) if last.bin == bin => {
                        last.of_share += of_share;
                        last.of_count += of_count;
                    }
                    _ => parts.push(Part {
                        bin,
                        of_share,
                        of_count,
                    }),
                }
            }
            parts
        };
        Self(full.map(parts).collect())
    }

    fn values(&self, small: &[f64], weight: fn(&Part) -> f64) -> impl Iterator<Item = f64> {
        let sum = move |parts: &Vec<Part>| parts.iter().map(|p| weight(p) * small[p.bin]).sum();
        self.0.iter().take_while(|_| !small.is_empty()).map(sum)
    }

    fn tally(&self, small: &Tally, weight: fn(&Part) -> f64) -> Tally {
        let small = Vec::from_iter(small.values().map(f64::from));
        self.values(&small, weight).collect()
    }
}

impl Model {
    pub fn outcome(&self, mut outcome: Outcome) -> Outcome {
        self.correct_own_hits(&mut outcome);
        let (factor, measures) = (self.factor, &mut outcome.measures);
        for count in [&mut outcome.requests, &mut outcome.origin_requests] {
            *count = (*count as f64 * factor).round() as u64;
        }
        let in_videos = factor * self.mean_video / self.scale.mean_video;
        let a_video = factor * ratio(self.groups.len() as f64, self.groups.videos().into());
        for (name, value) in &mut measures.metrics {
            *value *= match &**name {
                "origin_traffic" | "refill_traffic" => in_videos,
                "origin_peak" | "origin_p95" | "gateway_peak" | "gateway_p95" => factor,
                "mean_copies" => a_video,
                _ => 1.0,
            };
        }
        // A smaller audience has larger swings, which would fill a gateway that is never full at full size.
        measures.metrics.remove("gateway_delay");
        for name in ["origin_rate_over_time", "gateway_rate_over_time"] {
            let rates = measures.curves.get_mut(name).into_iter();
            rates
                .flat_map(|curve| &mut curve.y)
                .for_each(|rate| *rate *= factor);
        }
        if let Some(Curve { y: copies, .. }) = measures.curves.remove("copies_by_rank") {
            let starts = rank_bins(self.groups.len() as u32).into_iter();
            let starts = Vec::from_iter(starts.map(|bin| bin.start));
            let bins = rank_bins(self.groups.videos());
            let ranks = || bins.iter().map(middle_rank);
            let spread = Spread::new(self, &starts, bins.iter().cloned());
            let held = measures.curves["proxy_by_rank"].y.clone();
            measures.draw(
                "proxy_by_rank",
                ranks().zip(spread.values(&held, |p| p.of_share)),
            );
            measures.draw(
                "copies_by_rank",
                ranks().zip(spread.values(&copies, |p| p.of_count)),
            );
            let top = Spread::new(
                self,
                &starts,
                std::iter::once(0..TOP.min(self.groups.videos())),
            );
            measures.set("top_copies", top.values(&copies, |p| p.of_count).sum());
        }
        outcome
    }

    /// Among fewer videos, a viewer more often has the one that it asks for. At full size the proxy and the
    /// peers would serve those bytes.
    fn correct_own_hits(&self, outcome: &mut Outcome) {
        let share = &mut outcome.share;
        let (excess, shared) = (
            share.local * (1.0 - self.own_hits),
            share.proxy + share.peer,
        );
        if shared > 0.0 {
            share.local -= excess;
            share.proxy *= 1.0 + excess / shared;
            share.peer *= 1.0 + excess / shared;
            for (name, value) in [
                ("local_share", share.local),
                ("proxy_share", share.proxy),
                ("peer_share", share.peer),
            ] {
                outcome.measures.set(name, value);
            }
        }
    }

    /// `small` is of the whole miniature. The result has the bins that a run at full size would have.
    pub fn census(&self, small: &Census, window: Window) -> Census {
        let (videos, starts) = (self.groups.videos(), small.edges.values());
        let edges = window.edges(videos);
        let bins = edges.windows(2).map(|ends| ends[0]..ends[1]);
        let spread = Spread::new(self, &Vec::from_iter(starts.map(|edge| edge as u32)), bins);
        let moment = |small: &Moment| Moment {
            requests: spread.tally(&small.requests, |part| part.of_count),
            copies: spread.tally(&small.copies, |part| part.of_count),
            in_proxy: spread.tally(&small.in_proxy, |part| part.of_share),
            all_copies: small.all_copies * self.factor,
            duplicates: small.duplicates * self.factor,
            time: small.time,
            is_measured: small.is_measured,
        };
        Census {
            moments: small.moments.iter().map(moment).collect(),
            ..Census::new(videos, &edges)
        }
    }
}
