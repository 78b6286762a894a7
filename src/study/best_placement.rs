//! The optimum as a census: the best placement for the demand of each moment.

use super::reference::Parts;
use crate::catalog::Catalog;
use crate::data::Data;
use crate::engine::{Census, Moment, Tally, Window};
use crate::error::Result;
use crate::scenario::Scenario;
use crate::units::{Time, ratio};
use crate::workload::{Clock, Demand};

/// It is worked out a moment at a time, so that it can be stopped like a run.
pub struct BestPlacement {
    pub census: Census,
    scenario: Scenario,
    catalog: Catalog,
    edges: Vec<u32>,
    /// Only one, if the demand never changes.
    times: Vec<Time>,
}

impl BestPlacement {
    pub fn new(scenario: &Scenario, data: &Data, window: Window) -> Result<Self> {
        let catalog = scenario.catalog(data)?;
        let edges = window.edges(catalog.videos());
        let mut times = Clock::of(scenario, data).moments(scenario);
        times.truncate(if catalog.has_releases() {
            usize::MAX
        } else {
            1
        });
        Ok(Self {
            census: Census::new(catalog.videos(), &edges),
            scenario: scenario.clone(),
            catalog,
            edges,
            times,
        })
    }

    /// Adds the next moment, and says whether that was the last.
    pub fn advance(&mut self) -> bool {
        let (catalog, time) = (&self.catalog, self.times[self.census.moments.len()]);
        // A video that comes out at this very moment has not been asked for yet.
        let before = Time((time.0 - 1).max(0));
        let (weights, _) = Demand::new(&self.scenario).at(catalog, before);
        let parts = Parts::of(catalog, |video| {
            ratio(weights[video.index()], catalog.views[video.index()])
        });
        let placement = parts.problem(&self.scenario, catalog).integer();
        let tally = |of_parts: &[f64]| -> Tally {
            let of_videos = parts.by_video(catalog, of_parts);
            let bins = self.edges.windows(2);
            bins.map(|ends| &of_videos[ends[0] as usize..ends[1] as usize])
                .map(|bin| bin.iter().sum::<f64>() / bin.len() as f64)
                .collect()
        };
        let moment = Moment {
            copies: tally(&placement.copies),
            in_proxy: tally(&placement.in_proxy),
            ..Moment::default()
        };
        self.census.moments.push(moment);
        self.census.moments.len() == self.times.len()
    }

    pub fn progress(&self) -> f64 {
        self.census.moments.len() as f64 / self.times.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::reference::reference;

    const WORLD: &str = "#preset=classroom&catalog.lengths=equal&proxy.cache=4";

    fn best(link: &str) -> Vec<Moment> {
        let scenario = link.parse().unwrap();
        let mut best = BestPlacement::new(&scenario, &Data::default(), Window::WHOLE).unwrap();
        while !best.advance() {}
        best.census.moments
    }

    #[test]
    fn with_steady_demand_it_is_the_theorems_placement() {
        let [moment] = &best(WORLD)[..] else {
            panic!("one moment is enough");
        };
        let theory = reference(&WORLD.parse().unwrap(), &Data::default()).unwrap();
        let expected = &theory.curves["optimal_copies"].y;
        assert!(
            moment
                .copies
                .values()
                .eq(expected.iter().map(|&y| y as f32))
        );
        assert!(
            moment
                .in_proxy
                .values()
                .take(5)
                .eq([1.0, 1.0, 1.0, 1.0, 0.0])
        );
    }

    #[test]
    fn the_proxy_follows_the_newest_videos_when_they_fade_at_once() {
        let link = format!(
            "{WORLD}&catalog.source=uniform&catalog.initial=0.25&catalog.growth=1\
             &catalog.growth_every=1&catalog.half_life=1&run.rounds=12"
        );
        let scenario: Scenario = link.parse().unwrap();
        let catalog = scenario.catalog(&Data::default()).unwrap();
        let times = Clock::of(&scenario, &Data::default()).moments(&scenario);
        assert_eq!(times.len(), 13);
        for (moment, time) in best(&link).iter().zip(times).skip(1) {
            let release = |video| catalog.release(crate::units::VideoId(video));
            let mut newest: Vec<_> = (0..24).filter(|&video| release(video) < time).collect();
            newest.sort_by_key(|&video| std::cmp::Reverse(release(video)));
            let expected = (0..24).map(|video| f32::from(newest[..4].contains(&video)));
            assert!(moment.in_proxy.values().eq(expected), "{time:?}");
        }
    }
}
