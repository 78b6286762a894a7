//! Looks for a flip: first on one seed, and then on as many as the claim has.

use super::change::{self, Change, Ray};
use super::{Flip, confirming};
use crate::error::Result;
use crate::scenario::Key;
use crate::study::papers::{Changes, Claim, Finding, Record, Verdict};

/// Runs the claim with each of some changes.
pub type Judge<'a> = &'a dyn Fn(&[Changes]) -> Result<Vec<Finding>>;

/// The one seed on which changes are tried.
const TRIAL_SEED: &str = "1001";

struct Search<'a> {
    claim: &'a Claim,
    judge: Judge<'a>,
    at_preset: Finding,
}

/// Tries each open setting alone, then as few as will do of those that were fitted, and then the sliders.
pub fn search(claim: &Claim, record: &Record, judge: Judge) -> Result<Flip> {
    let search = Search {
        claim,
        judge,
        at_preset: record.at_preset(claim),
    };
    let mut found = search.nearest(change::open_rays(claim))?;
    if found.is_none()
        && flips(
            search.at_preset.verdict(),
            record.at_fitted(claim).verdict(),
        )
    {
        found = search.fewest_of(record.fitted_point())?;
    }
    if found.is_none() {
        found = search.nearest(change::slider_rays(
            &claim.lab_scenario(&Changes::default()),
        ))?;
    }
    found.map_or_else(|| search.flip(Vec::new(), &search.at_preset), Ok)
}

/// A claim that held must stop holding. Any other must come to hold, or, if it held in part, to fail.
pub(super) fn flips(before: Verdict, after: Verdict) -> bool {
    after != before
        && match after {
            Verdict::Reproduced | Verdict::NotReproduced => true,
            Verdict::Partly => before == Verdict::Reproduced,
            Verdict::Inconclusive => false,
        }
}

/// For each of a finding's numbers, whether it is above its lower bound and below its upper one.
fn sides(finding: &Finding) -> Vec<[bool; 2]> {
    let mut sides = Vec::new();
    for reading in &finding.readings {
        let (above, below) = (reading.criterion.above, reading.criterion.below);
        let means = reading
            .estimates
            .iter()
            .flatten()
            .map(|estimate| estimate.mean);
        sides.extend(means.map(|mean| {
            [
                above.is_none_or(|end| mean > end),
                below.is_none_or(|end| mean < end),
            ]
        }));
    }
    sides
}

impl Search<'_> {
    fn on_one_seed(&self, changes: &[Change]) -> Changes {
        let smaller = change::open(self.claim).in_smaller_worlds();
        (smaller.and(&change::together(self.claim, changes)))
            .and(&Changes::one(Key::Seed, TRIAL_SEED.into()))
            .and(&Changes::one(Key::RunReplications, "1".into()))
    }

    fn seems_to_flip(&self, changes: &[Change]) -> Result<bool> {
        let mut finding = (self.judge)(&[self.on_one_seed(changes)])?.remove(0);
        // One seed has no interval, so its number is taken as it is.
        let estimates = finding
            .readings
            .iter_mut()
            .flat_map(|reading| &mut reading.estimates);
        estimates
            .flatten()
            .for_each(|estimate| estimate.margin = Some(0.0));
        Ok(flips(self.at_preset.verdict(), finding.verdict()))
    }

    fn confirmed(&self, changes: Vec<Change>) -> Result<Option<Flip>> {
        let finding = (self.judge)(&[confirming(self.claim, &changes)])?.remove(0);
        let is_flipped = flips(self.at_preset.verdict(), finding.verdict());
        is_flipped.then(|| self.flip(changes, &finding)).transpose()
    }

    fn flip(&self, changes: Vec<Change>, finding: &Finding) -> Result<Flip> {
        let mut pairs = finding.readings.iter().zip(&self.at_preset.readings);
        let is_decided = |verdict| verdict != Verdict::Inconclusive;
        let check = pairs
            .position(|(now, was)| now.verdict() != was.verdict() && is_decided(now.verdict()));
        Ok(Flip {
            fingerprint: self.claim.fingerprint(&confirming(self.claim, &changes))?,
            changes,
            as_small: Vec::new(),
            check: check.unwrap_or(0),
            confirmed: finding.as_recorded(),
        })
    }

    /// Takes the steps of all rays in the order of their size. A ray is left out if no number has crossed a
    /// bound by its far end.
    fn nearest(&self, mut rays: Vec<Ray>) -> Result<Option<Flip>> {
        let end = |ray: &Ray| Some(self.on_one_seed(std::slice::from_ref(&ray.last()?.1)));
        let ours = self.claim.fingerprint(&self.on_one_seed(&[]))?;
        let has_effect = |changes| {
            self.claim
                .fingerprint(&changes)
                .is_ok_and(|own| own != ours)
        };
        rays.retain(|ray| end(ray).is_some_and(has_effect));
        let at_the_ends = (self.judge)(&Vec::from_iter(rays.iter().filter_map(end)))?;
        let crossing = (rays.into_iter().zip(at_the_ends))
            .filter(|(_, end)| sides(end) != sides(&self.at_preset));
        let mut steps = Vec::from_iter(crossing.flat_map(|(ray, _)| ray));
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut found: Option<(f64, Flip)> = None;
        for (size, change) in steps {
            if found.as_ref().is_some_and(|(least, _)| size > least + 1e-9) {
                break;
            }
            let changes = vec![change.clone()];
            if self.seems_to_flip(&changes)?
                && let Some(flip) = self.confirmed(changes)?
            {
                match &mut found {
                    Some((_, first)) => first.as_small.push(change),
                    None => found = Some((size, flip)),
                }
            }
        }
        Ok(found.map(|(_, flip)| flip))
    }

    /// Starts from a point at which the claim flips, and takes back each setting that it can do without.
    fn fewest_of(&self, point: &[f64]) -> Result<Option<Flip>> {
        let ours = change::open(self.claim).ours();
        let moved = point
            .iter()
            .enumerate()
            .filter(|&(setting, &value)| value != ours[setting]);
        let mut changes =
            Vec::from_iter(moved.map(|(setting, &value)| Change::Open { setting, value }));
        for place in (0..changes.len()).rev() {
            let mut fewer = changes.clone();
            fewer.remove(place);
            if self.seems_to_flip(&fewer)? {
                changes = fewer;
            }
        }
        self.confirmed(changes)
    }
}
