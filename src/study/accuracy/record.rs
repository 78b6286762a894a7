//! The errors that `popcap miniatures` measures and records.

use super::trial::{Setting, World};
use crate::data::Data;
use crate::engine::{METRICS, Pass};
use crate::error::Result;
use crate::study::{Method, Plan, Results, Shard, Sweep, significant};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// An estimate is good if no system's share is further off than this.
pub const TOLERANCE: f64 = 0.02;
pub const RECORDED: &str = "These errors were recorded from an earlier run.";

/// How far a share from a miniature is from that of the full run on the same seed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Errors {
    /// Nine settings in ten have no system that is further off.
    pub usual: f64,
    pub most: f64,
    /// Nine settings in ten have no two systems whose difference is further off.
    pub of_leads: f64,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Accuracy {
    pub world: String,
    /// Whether the world is large enough for the page to shrink it.
    pub has_room: bool,
    /// The least and the largest factor among its settings.
    pub scales: [f64; 2],
    /// For each setting, the largest error in the origin share of the world's own systems.
    pub settings: Vec<f64>,
    /// By metric, for the world's own systems, and for those with one more.
    pub own: BTreeMap<String, Errors>,
    pub with_another: BTreeMap<String, Errors>,
}

/// By metric, each system's error at one setting. The last system is the added one.
type Deviations = BTreeMap<&'static str, Vec<f64>>;

/// Runs a plan's jobs on some data, and hands their results to a reader.
pub type Run<'a> = &'a dyn Fn(&Plan, &Data, &mut dyn FnMut(&Results)) -> Result<()>;

/// One for each world, in order.
pub fn recorded() -> Vec<Accuracy> {
    let text = include_str!("../../../scenarios/recorded/miniatures.json");
    serde_json::from_str(text).expect("a valid record")
}

impl Errors {
    /// `settings` has each setting's errors, by system.
    pub(super) fn of(settings: &[&[f64]]) -> Self {
        let sorted = |size: fn(f64, f64) -> f64| {
            let of_setting = |errors: &&[f64]| {
                let ends = [f64::min, f64::max].map(|end| errors.iter().copied().reduce(end));
                significant(size(ends[0].unwrap_or(0.0), ends[1].unwrap_or(0.0)), 3)
            };
            let mut sizes = Vec::from_iter(settings.iter().map(of_setting));
            sizes.sort_by(f64::total_cmp);
            sizes
        };
        let (errors, leads) = (
            sorted(|low, high| high.max(-low)),
            sorted(|low, high| high - low),
        );
        let ninth_in_ten = (9 * settings.len()).div_ceil(10) - 1;
        Self {
            usual: errors[ninth_in_ten],
            most: errors[settings.len() - 1],
            of_leads: leads[ninth_in_ten],
        }
    }

    pub fn are_tolerable(self) -> bool {
        self.usual <= TOLERANCE
    }

    pub(super) fn worst(self, other: Self) -> Self {
        Self {
            usual: self.usual.max(other.usual),
            most: self.most.max(other.most),
            of_leads: self.of_leads.max(other.of_leads),
        }
    }
}

impl Setting {
    fn deviations(&self, run: Run) -> Result<Deviations> {
        let mut plan = Plan::default();
        let mut sweep = |scenario| Sweep::plan(&mut plan, scenario, vec![], false, Shard::WHOLE);
        let (full, small) = (sweep(&self.full)?, sweep(&self.miniature)?);
        let mut deviations = Deviations::new();
        run(&plan, &self.data, &mut |results| {
            for metric in METRICS
                .iter()
                .filter(|m| m.pass == Pass::Shares && m.is_share())
            {
                let error = |&system| {
                    let read = |sweep: &Sweep| {
                        sweep.estimate(results, 0, Method::System(system), metric.name)
                    };
                    Some(read(&small)?.mean - read(&full)?.mean)
                };
                deviations.insert(
                    metric.name,
                    full.systems().iter().filter_map(error).collect(),
                );
            }
        })?;
        Ok(deviations)
    }
}

impl Accuracy {
    /// Tries the settings with these numbers, of which there is at least one.
    pub fn measure(world: &World, numbers: std::ops::Range<usize>, run: Run) -> Result<Self> {
        let (mut all, mut scales) = (Vec::new(), [f64::MAX, 0.0]);
        for number in numbers {
            let setting = world.setting(number)?;
            let scale = significant(setting.miniature.factor(), 2);
            scales = [scales[0].min(scale), scales[1].max(scale)];
            all.push(setting.deviations(run)?);
        }
        let errors = |settings: &[Deviations], metric: &str, left_out: usize| {
            let each = settings.iter().map(|setting| &setting[metric]);
            Errors::of(&Vec::from_iter(
                each.map(|errors| &errors[..errors.len() - left_out]),
            ))
        };
        let by_metric = |left_out| {
            let entry = |&metric: &&str| (metric.into(), errors(&all, metric, left_out));
            all[0].keys().map(entry).collect()
        };
        Ok(Self {
            world: world.name.into(),
            has_room: world.has_room(),
            scales,
            settings: all
                .chunks(1)
                .map(|one| errors(one, "origin_share", 1).most)
                .collect(),
            own: by_metric(1),
            with_another: by_metric(0),
        })
    }
}
