//! A paper's recorded results, which `popcap record` writes, and what they say of each claim.

#[cfg(test)]
mod tests;

use super::search::{self, Deciding, FIRST_CONFIRMING_SEED, SPACE_FILLING, Sample};
use super::verdict::Estimates;
use super::{Changes, Claim, Figure, Finding, Numbers, OpenSetting, Paper, Point, Verdict};
use crate::chart::{Axis, Pen, Plot, Rule, Series};
use crate::error::{Error, Result};
use crate::study::labels::in_sentence;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// These go with a figure that is drawn from a record, and with one that is run at the fitted setting.
pub const RECORDED_NOTE: &str = "These numbers were recorded from an earlier run.";
pub const FITTED_NOTE: &str =
    "This is the fitted setting, which was chosen to agree with the paper's claims.";

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub paper: String,
    /// The number of the sample whose point is the fitted setting.
    pub fitted: usize,
    pub claims: BTreeMap<String, ClaimRecord>,
    pub figures: BTreeMap<String, FigureRecord>,
    pub search: Vec<Sample>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct ClaimRecord {
    /// See [`Claim::fingerprint`]. A test compares it, to find a claim that has changed since.
    pub fingerprint: String,
    pub preset: Estimates,
    /// The same runs in the smaller world of the search, if that has one.
    pub smaller: Option<Estimates>,
    pub fitted: Estimates,
    pub deciding: Option<Deciding>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct FigureRecord {
    pub fingerprint: String,
    pub numbers: Numbers,
}

impl Record {
    pub fn parse(paper: &Paper, text: &str) -> Result<Self> {
        let record = serde_json::from_str(text).ok();
        record.filter(|record: &Self| record.fits(paper)).ok_or_else(|| {
            Error::new(format!(
                "The recorded results of {} are damaged, or are of another version. `popcap record {}` \
                 writes them anew.",
                paper.name, paper.id
            ))
        })
    }

    /// Whether it has all that the other methods look up.
    fn fits(&self, paper: &Paper) -> bool {
        let has_claim = |claim: &Claim| {
            let checks = claim.criteria().count();
            let is_in_range = |deciding: Deciding| {
                deciding.check < checks && deciding.setting < paper.open().settings.len()
            };
            self.search.iter().all(|sample| sample.covers(claim))
                && self.claims.get(&claim.id).is_some_and(|own| {
                    [own.preset.len(), own.fitted.len()] == [checks; 2]
                        && own.deciding.is_none_or(is_in_range)
                })
        };
        self.paper == paper.id
            && self.search.len() == search::length(paper)
            && self.fitted < self.search.len()
            && self
                .search
                .iter()
                .all(|sample| paper.open().has(&sample.point))
            && paper.claims().all(has_claim)
            && paper
                .figures()
                .all(|figure| self.figures.contains_key(&figure.id))
    }

    pub fn paper(&self) -> &'static Paper {
        super::paper(&self.paper).expect("checked when it was read")
    }

    pub fn numbers(&self, figure: &Figure) -> &Numbers {
        &self.figures[&figure.id].numbers
    }

    pub fn at_preset(&self, claim: &Claim) -> Finding {
        Finding::recorded(claim, &self.claims[&claim.id].preset)
    }

    fn in_smaller_world(&self, claim: &Claim) -> Option<Finding> {
        Some(Finding::recorded(
            claim,
            self.claims[&claim.id].smaller.as_ref()?,
        ))
    }

    pub fn at_fitted(&self, claim: &Claim) -> Finding {
        Finding::recorded(claim, &self.claims[&claim.id].fitted)
    }

    pub fn fitted_point(&self) -> &Point {
        &self.search[self.fitted].point
    }

    /// The changes that put the paper's figures and claims at the fitted setting.
    pub fn fitted_changes(&self) -> Changes {
        self.paper().open().at(self.fitted_point())
    }

    /// What a reader has to know of the search, and of the setting that it fitted.
    pub fn search_notes(&self) -> Vec<String> {
        let (paper, open) = (self.paper(), self.paper().open());
        let mut notes = vec![format!(
            "The fitted setting is the one of the {} tried at which most of this paper's claims held. It was \
             chosen to agree with the paper, so it shows what can be reproduced, and not what the authors \
             ran. Its verdicts come from new runs, on the seeds from {FIRST_CONFIRMING_SEED}.",
            self.search.len()
        )];
        notes.extend(open.smaller.as_ref().map(|smaller| {
            let is_the_same = |claim: &&Claim| {
                let smaller = self.in_smaller_world(claim).map(|finding| finding.verdict());
                smaller == Some(self.at_preset(claim).verdict())
            };
            format!(
                "The search ran with {smaller}. At our preset, {} of the {} verdicts are the same at that \
                 size as at the paper's. The fitted setting was confirmed at the paper's size.",
                paper.claims().filter(is_the_same).count(),
                paper.claims().count()
            )
        }));
        notes.extend(open.kept.iter().cloned());
        notes
    }

    /// Whether a claim held at no setting that was tried, the refinements included.
    pub fn holds_nowhere(&self, claim: &Claim) -> bool {
        let is_reproduced = |finding: Finding| finding.verdict() == Verdict::Reproduced;
        !self.search.iter().any(|sample| sample.holds(claim))
            && !is_reproduced(self.at_preset(claim))
            && !is_reproduced(self.at_fitted(claim))
    }

    /// In how many of the space-filling settings a claim holds.
    pub fn holds_in(&self, claim: &Claim) -> usize {
        let samples = search::space_filling(&self.search).iter();
        samples.filter(|sample| sample.holds(claim)).count()
    }

    /// The setting that moves a claim most.
    pub fn deciding(&self, claim: &Claim) -> Option<(&'static OpenSetting, Deciding)> {
        let deciding = self.claims[&claim.id].deciding?;
        Some((&self.paper().open().settings[deciding.setting], deciding))
    }

    /// Where a claim holds and what moves it most, in a sentence or two.
    pub fn outlook(&self, claim: &Claim) -> String {
        let holds = self.holds_in(claim);
        let share = match holds {
            0 => "none".into(),
            SPACE_FILLING => "all".into(),
            _ => holds.to_string(),
        };
        let cause = self.deciding(claim).map(|(setting, deciding)| {
            let name = format!("“{}”", in_sentence(setting.label()));
            match deciding.is_clear() {
                false => format!(" No one setting stands out; {name} comes nearest."),
                true => format!(" The setting that moves it most is {name}."),
            }
        });
        format!(
            "It holds in {share} of {SPACE_FILLING} settings spread over what the paper leaves open.{}",
            cause.unwrap_or_default()
        )
    }

    /// The deciding check against the deciding setting, with a point for each space-filling setting.
    pub fn plot(&self, claim: &Claim) -> Option<Plot> {
        let (setting, deciding) = self.deciding(claim)?;
        let criterion = claim.criteria().nth(deciding.check)?;
        let (scale, unit) = criterion.unit.parts();
        let point = |sample: &Sample| {
            let value = sample.value(claim, deciding.check, &criterion)?;
            Some((sample.point[deciding.setting], scale * value))
        };
        let series = |name, pen, holds: bool| {
            let samples = search::space_filling(&self.search).iter();
            let alike = samples.filter(|sample| sample.holds(claim) == holds);
            Series::points(name, pen, alike.filter_map(point))
        };
        let mut series = vec![
            series("The claim holds", Pen::nth(0), true),
            series("It does not", Pen::nth(1), false),
            Series::points("Our preset", Pen::reference(0), point(&self.search[0])),
        ];
        series.retain(|series| !series.points.is_empty());
        let ends = [
            (criterion.above, "should be above"),
            (criterion.below, "should be below"),
        ];
        let rule = |(end, label): (Option<f64>, &str)| Some(Rule::horizontal(scale * end?, label));
        let reading = format!(
            "Each of the {SPACE_FILLING} settings is run on one seed. The other open settings vary too; this one explains \
             {:.0}% of the variation.",
            100.0 * deciding.explains
        );
        let y = Axis::linear("The check's value").unit(unit.trim());
        Some(Plot {
            series,
            rules: ends.into_iter().filter_map(rule).collect(),
            ..Plot::new(criterion.subject(), reading, setting.axis(), y)
        })
    }
}
