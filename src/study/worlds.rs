//! Every peer policy in each paper's world, on seeds that no policy was tuned on.

use super::estimate::as_recorded;
use super::papers::Changes;
use super::{Cell, Estimate, Method, Plan, Results};
use crate::error::{Error, Result};
use crate::policy::{PEER_POLICIES, PolicyInfo};
use crate::scenario::{Key, Scenario, System};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub struct PaperWorld {
    pub paper: &'static str,
    pub preset: &'static str,
    /// What differs from the preset, as in a link.
    changes: &'static str,
    /// The policies that its paper proposes.
    pub proposed: &'static [&'static str],
}

#[rustfmt::skip]
pub const WORLDS: [PaperWorld; 5] = [
    PaperWorld { paper: "PopCap", preset: "popcap", changes: "", proposed: &["popcap"] },
    PaperWorld { paper: "PROP", preset: "prop-web", changes: "", proposed: &["prop"] },
    PaperWorld { paper: "PVC", preset: "pvc", changes: "", proposed: &["pvc-r", "pvc-p"] },
    // A fifth of the paper's peers give the same shares in a fifth of the time.
    PaperWorld { paper: "Wu and Li", preset: "wu-li", changes: "&peers.count=2000", proposed: &["wu-li"] },
    PaperWorld { paper: "Collaborative caching", preset: "ccaching", changes: "", proposed: &["lsu", "lsur", "ha", "mc"] },
];

const SEEDS: &str = "seed=101&run.replications=3";
pub const METHOD: &str = "Each number is the share of the bytes left to the origin, so lower is better. All policies in a \
                          world stand behind the proxy of that paper's own system.";
pub const RECORDED: &str = "These are means of seeds 101 to 103, recorded from an earlier run.";

/// The parameters that make up a user's own policy.
pub const FORMULA_KEYS: [Key; 4] = [
    Key::FormulaAdmit,
    Key::FormulaEvict,
    Key::FormulaWholeVideos,
    Key::PeersMayDecline,
];

impl PaperWorld {
    /// The world with one policy at the peers, behind the proxy of the paper's own system.
    pub fn scenario(&self, peer: &'static PolicyInfo) -> Scenario {
        let mut scenario: Scenario = format!("#v=1&preset={}{}&{SEEDS}", self.preset, self.changes)
            .parse()
            .expect("a valid link");
        let system = System {
            peer,
            ..scenario.systems()[0]
        };
        scenario
            .set("systems", &system.to_string())
            .expect("a valid system");
        scenario
    }
}

/// The policies that have a recorded row: all but the user's own.
pub fn entrants() -> impl Iterator<Item = &'static PolicyInfo> {
    PEER_POLICIES
        .iter()
        .filter(|policy| policy.name != formula().name)
}

pub fn formula() -> &'static PolicyInfo {
    PEER_POLICIES
        .iter()
        .find(|policy| policy.name == "formula")
        .expect("a listed policy")
}

/// The changes that carry a user's formula from their scenario into the five worlds.
pub fn formula_of(scenario: &Scenario) -> Changes {
    let is_carried = |key: &Key| *key != Key::PeersMayDecline || scenario.switch(*key);
    let carried = FORMULA_KEYS.into_iter().filter(is_carried);
    let settings: Vec<_> = carried
        .map(|key| format!("{}={}", key.param().key, scenario.text(key)))
        .collect();
    Changes::from_list(settings.iter().map(String::as_str)).expect("a scenario's own values")
}

/// One policy's runs in the five worlds.
pub struct PolicyRuns(Vec<Cell>);

impl PolicyRuns {
    /// It runs in the worlds that are `wanted`.
    pub fn plan(
        plan: &mut Plan,
        policy: &'static PolicyInfo,
        changes: &Changes,
        wanted: impl Fn(&PaperWorld) -> bool,
    ) -> Result<Self> {
        let cell = |world: &PaperWorld| {
            if !wanted(world) {
                return Ok(Cell::default());
            }
            let mut scenario = world.scenario(policy);
            changes.apply(&mut scenario)?;
            let system = System {
                peer: policy,
                ..scenario.systems()[0]
            };
            Ok(plan
                .add(&[vec![(scenario, Method::System(system))]])?
                .remove(0)
                .remove(0))
        };
        WORLDS.iter().map(cell).collect::<Result<_>>().map(Self)
    }

    /// A world's shares are empty until all its seeds have run.
    pub fn shares(&self, results: &Results) -> Shares {
        let of_world = |cell: &Cell| {
            let values = cell.values(results, |measures| {
                measures.metric("origin_share").map(as_recorded)
            });
            values
                .into_iter()
                .collect::<Option<_>>()
                .unwrap_or_default()
        };
        self.0.iter().map(of_world).collect()
    }
}

/// The origin's share by world, and then by seed.
pub type Shares = Vec<Vec<f64>>;

/// The shares by policy. `popcap leaderboard --out` writes them into a record.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Standings(pub BTreeMap<String, Shares>);

/// A policy's line in the table.
pub struct PolicyRow {
    pub policy: &'static PolicyInfo,
    /// By world, if it has been run there.
    pub scores: Vec<Option<Score>>,
    /// The highest of its ratios, once it has run in all five worlds.
    pub worst: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Score {
    pub share: f64,
    /// The share over that of the best policy of this world's paper.
    pub ratio: f64,
    /// The share less that policy's, paired by seed.
    pub difference: Estimate,
    pub is_proposed: bool,
}

impl Score {
    pub fn is_ahead(&self) -> bool {
        self.difference.margin.is_some() && self.difference.high() < 0.0
    }
}

impl Standings {
    /// The record that was built into this program. The page fetches its own.
    pub fn recorded() -> Result<Self> {
        Self::parse(include_str!("../../scenarios/recorded/leaderboard.json"))
    }

    pub fn parse(text: &str) -> Result<Self> {
        let is_whole = |shares: &Shares| {
            shares.len() == WORLDS.len() && shares.iter().all(|seeds| !seeds.is_empty())
        };
        let fits = |record: &Self| {
            entrants().all(|policy| record.0.get(policy.name).is_some_and(is_whole))
        };
        serde_json::from_str(text).ok().filter(fits).ok_or_else(|| {
            Error::new(
                "The recorded leaderboard is damaged, or is of another version. `popcap leaderboard --out` \
                 writes it anew.",
            )
        })
    }

    /// The shares of the best of the policies that a world's paper proposes.
    fn papers_best(&self, world: usize) -> Option<&[f64]> {
        let proposed = WORLDS[world].proposed.iter();
        let shares = proposed.filter_map(|name| Some(self.0.get(*name)?.get(world)?.as_slice()));
        shares.min_by(|a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum()))
    }

    fn row(&self, policy: &'static PolicyInfo) -> Option<PolicyRow> {
        let score = |(world, own): (usize, &Vec<f64>)| {
            let best = self.papers_best(world)?;
            let share = Estimate::of(own.iter().copied())?.mean;
            Some(Score {
                share,
                ratio: share / Estimate::of(best.iter().copied())?.mean,
                difference: Estimate::of(own.iter().zip(best).map(|(own, best)| own - best))?,
                is_proposed: WORLDS[world].proposed.contains(&policy.name),
            })
        };
        let scores: Vec<_> = self
            .0
            .get(policy.name)?
            .iter()
            .enumerate()
            .map(score)
            .collect();
        let worst = scores
            .iter()
            .try_fold(0.0, |worst, score| Some(score.as_ref()?.ratio.max(worst)));
        Some(PolicyRow {
            policy,
            scores,
            worst,
        })
    }

    /// Each policy is ranked by the world in which it does worst. One that is still running comes first.
    pub fn rows(&self) -> Vec<PolicyRow> {
        let mut rows: Vec<_> = PEER_POLICIES
            .iter()
            .filter_map(|policy| self.row(policy))
            .collect();
        rows.sort_by(|a, b| a.worst.unwrap_or(0.0).total_cmp(&b.worst.unwrap_or(0.0)));
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Data;
    use crate::study::job::Job;

    fn recorded_row(name: &str) -> Vec<Score> {
        let rows = Standings::recorded().unwrap().rows();
        let row = rows
            .into_iter()
            .find(|row| row.policy.name == name)
            .unwrap();
        row.scores.into_iter().flatten().collect()
    }

    #[test]
    fn a_sample_of_the_record_is_what_would_be_written_today() {
        let record = Standings::recorded().unwrap();
        // Every policy runs in one of the two quickest worlds, and the two that measure run in four.
        for (number, policy) in entrants().enumerate() {
            let quickest = [3 + number % 2];
            let worlds: &[usize] = if policy.name.starts_with("scarcity") {
                &[0, 2, 3, 4]
            } else {
                &quickest
            };
            for &world in worlds {
                let mut plan = Plan::default();
                PolicyRuns::plan(&mut plan, policy, &Changes::default(), |each| {
                    each.preset == WORLDS[world].preset
                })
                .unwrap();
                let job: &Job = &plan.jobs()[0];
                let report = job.finish(&Data::default(), crate::engine::Passes::MEASURES);
                assert_eq!(
                    report.measures().metric("origin_share").map(as_recorded),
                    Some(record.0[policy.name][world][0]),
                    "{} is stale: run popcap leaderboard --out scenarios/recorded/leaderboard.json",
                    policy.name
                );
            }
        }
    }

    #[test]
    fn the_record_bears_out_what_the_manual_says_of_the_scarcity_policies() {
        let [scarcity, local, lru] = ["scarcity", "scarcity-local", "lru"].map(recorded_row);
        assert!(scarcity.iter().all(|score| score.ratio <= 1.03));
        assert!(scarcity.iter().filter(|score| score.is_ahead()).count() >= 3);
        assert!(local[0].share <= 0.23);
        assert_eq!(
            local
                .iter()
                .zip(lru)
                .filter(|(local, lru)| local.share < lru.share)
                .count(),
            5
        );
    }

    #[test]
    fn a_policy_is_ranked_by_its_worst_world_against_the_papers_best() {
        let flat = |share: f64| vec![vec![share, share + 0.02]; 5];
        let mut standings = Standings(
            entrants()
                .map(|policy| (policy.name.into(), flat(0.49)))
                .collect(),
        );
        standings.0.insert("ha".into(), flat(0.19));
        standings.0.insert("lru".into(), flat(0.29));
        let rows = standings.rows();
        assert_eq!([rows[0].policy.name, rows[1].policy.name], ["ha", "lru"]);
        assert!((rows[1].worst.unwrap() - 1.5).abs() < 1e-9);
        let ahead = rows[1].scores.iter().map(|score| score.unwrap().is_ahead());
        assert!(ahead.eq([true, true, true, true, false]));
    }

    #[test]
    fn a_record_that_lacks_a_policy_is_refused() {
        assert!(
            Standings::parse("{}")
                .unwrap_err()
                .to_string()
                .contains("popcap leaderboard")
        );
    }
}
