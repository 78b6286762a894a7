//! A claim: checks on numbers from runs, each with the range in which the paper puts it.

use super::Changes;
use super::notation::{self, RunSpec};
use super::verdict::{Criterion, Estimates, Finding, Reading, Unit};
use crate::error::{Result, refuse};
use crate::scenario::Scenario;
use crate::study::plan::{Cell, Method, Plan, Results};
use crate::study::{Estimate, Measure, Vary};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    replications: u32,
    headline_replications: u32,
    claims: Vec<Claim>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub id: String,
    #[serde(skip)]
    pub paper: String,
    /// Whether the paper puts it among its main results.
    #[serde(default)]
    pub headline: bool,
    /// In this project's words.
    #[serde(rename = "claim")]
    pub text: String,
    pub section: String,
    pub figure: Option<String>,
    /// What the paper found.
    pub reported: String,
    #[serde(skip)]
    pub replications: u32,
    /// This and the next three mean what they do in a figure's panel, with `over` in place of `vary`.
    world: String,
    #[serde(default)]
    set: String,
    #[serde(default)]
    over: String,
    #[serde(default)]
    measure: String,
    /// What `--explore` tries, each as `KEY=A,B` or as several settings that go together. Unlike the
    /// search's open settings, these may depart from the paper, to show why the claim fails.
    #[serde(default)]
    unstated: Vec<String>,
    checks: Vec<Check>,
}

/// `world`, `over` and `measure` replace the claim's; `set` adds to it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Check {
    text: String,
    world: Option<String>,
    #[serde(default)]
    set: String,
    over: Option<String>,
    measure: Option<String>,
    /// The two runs to compare, each written like the `run` of a figure's series. They give a and b.
    of: String,
    against: Option<String>,
    /// A third run, whose result c a saving of 100% would reach: (b − a) / (b − c).
    towards: Option<String>,
    compare: Option<Compare>,
    /// Settings with which the same number is worked out again, and subtracted.
    less: Option<String>,
    #[serde(default)]
    take: Take,
    /// `share` for a percentage, or else the unit's name.
    unit: Option<String>,
    /// A number that equals a bound is outside the range.
    above: Option<f64>,
    below: Option<f64>,
    /// Whether the whole claim fails with this check.
    #[serde(default)]
    essential: bool,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Compare {
    /// a − b
    Difference,
    /// a / b
    Ratio,
    /// a / b − 1
    Gain,
    /// 1 − a / b
    Saving,
}

/// What becomes of the points that `over` lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Take {
    #[default]
    Each,
    Max,
    Mean,
}

impl Claim {
    pub(super) fn parse_all(paper: &str, text: &str) -> Result<Vec<Self>> {
        let File {
            replications,
            headline_replications,
            claims,
        } = super::read(text)?;
        let complete = |claim: Self| Self {
            paper: paper.into(),
            replications: if claim.headline {
                headline_replications
            } else {
                replications
            },
            ..claim
        };
        Ok(claims.into_iter().map(complete).collect())
    }

    /// What replaces the data that the paper used.
    pub fn stand_ins(&self) -> Vec<&'static str> {
        super::stand_ins(self.checks.iter().map(|check| check.world(self)))
    }

    pub fn criteria(&self) -> impl Iterator<Item = Criterion> {
        self.checks.iter().map(|check| check.criterion(self))
    }

    /// The settings to try, one at a time, if the claim is not reproduced.
    pub fn alternatives(&self) -> Vec<Changes> {
        let each = |list: &String| {
            if list.contains(' ') {
                return vec![Changes::parse(list).expect("the ledger's settings are valid")];
            }
            let Vary { key, values } = Vary::parse(list).expect("the ledger's lists are valid");
            values
                .into_iter()
                .map(|value| Changes::one(key, value))
                .collect()
        };
        self.unstated.iter().flat_map(each).collect()
    }

    /// The claim's world and systems, to go on with in the Lab.
    pub fn link(&self, changes: &Changes) -> String {
        self.lab_scenario(changes).link()
    }

    /// The measure of a check's first run, and the methods of the two that it compares.
    pub(super) fn compared(&self, check: usize) -> Option<(&str, Vec<Method>)> {
        let (runs, world) = (
            self.checks[check].runs(self).ok()?,
            self.lab_scenario(&Changes::default()),
        );
        let methods = runs.iter().take(2).map(|run| Some(run.at(&world).ok()?.1));
        Some((runs[0].measure, methods.collect::<Option<_>>()?))
    }

    pub(super) fn lab_scenario(&self, changes: &Changes) -> Scenario {
        let scenario = || {
            let base = notation::scenario(&self.world, &[&self.set], changes)?;
            let runs = self.checks.iter().map(|check| check.runs(self));
            let runs: Vec<_> = runs
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .collect();
            notation::lab_scenario(&base, &runs)
        };
        scenario().expect("the ledger's claims are valid")
    }

    /// A hash of the runs that the claim needs with these changes, and of what it reads from them.
    pub fn fingerprint(&self, changes: &Changes) -> Result<String> {
        let mut plan = Plan::default();
        let trial = self.plan(&mut plan, changes)?;
        let reading = |check: &Planned| {
            let Planned {
                compare,
                take,
                measures,
                cells,
                less,
                ..
            } = check;
            format!("{compare:?} {take:?} {measures:?} {cells:?} {less:?}")
        };
        Ok(plan.fingerprint(&trial.checks.iter().map(reading).collect::<String>()))
    }

    /// Adds the claim's jobs to `plan`, with `changes` made to every check's scenario.
    pub fn plan(&self, plan: &mut Plan, changes: &Changes) -> Result<Trial> {
        let checks = self
            .checks
            .iter()
            .map(|check| check.plan(self, plan, changes));
        Ok(Trial {
            checks: checks.collect::<Result<_>>()?,
        })
    }
}

impl Check {
    fn world<'a>(&'a self, claim: &'a Claim) -> &'a str {
        self.world.as_ref().unwrap_or(&claim.world)
    }

    fn over<'a>(&'a self, claim: &'a Claim) -> &'a str {
        self.over.as_ref().unwrap_or(&claim.over)
    }

    fn runs<'a>(&'a self, claim: &'a Claim) -> Result<Vec<RunSpec<'a>>> {
        let measure = self.measure.as_ref().unwrap_or(&claim.measure);
        let terms = [&self.of]
            .into_iter()
            .chain(&self.against)
            .chain(&self.towards);
        terms.map(|run| RunSpec::parse(run, measure)).collect()
    }

    fn criterion(&self, claim: &Claim) -> Criterion {
        let unit = match (self.unit.as_deref(), self.compare) {
            (Some("share"), Some(Compare::Difference)) => Unit::Points,
            (Some("share"), _) | (_, Some(Compare::Gain | Compare::Saving)) => Unit::Percent,
            (None, Some(Compare::Ratio)) => Unit::Named("×".into()),
            (None, _) => Unit::Named(String::new()),
            (Some(unit), _) => Unit::Named(format!(" {unit}")),
        };
        let scope = match (self.over(claim).split_whitespace().next(), self.take) {
            (None, _) => String::new(),
            (Some(list), Take::Each) => format!("at each of {list}"),
            (Some(list), Take::Max) => format!("largest over {list}"),
            (Some(list), Take::Mean) => format!("mean over {list}"),
        };
        Criterion {
            text: self.text.clone(),
            scope: scope.replace(',', ", ").replace('=', " = "),
            unit,
            above: self.above,
            below: self.below,
            essential: self.essential,
        }
    }

    fn plan(&self, claim: &Claim, plan: &mut Plan, changes: &Changes) -> Result<Planned> {
        if self.compare.is_some() != self.against.is_some() || self.above.or(self.below).is_none() {
            refuse!(
                "A check of {} needs a bound, and compare with against or neither.",
                claim.id
            );
        }
        let replications = format!("run.replications={}", claim.replications);
        let runs = self.runs(claim)?;
        let row = |point: &_| {
            runs.iter()
                .map(|run| run.at(point))
                .collect::<Result<Vec<_>>>()
        };
        let mut cells_with = |more: &str| {
            let settings = [&*replications, &claim.set, &self.set, more];
            let base = notation::scenario(self.world(claim), &settings, changes)?;
            let points = notation::points(&base, &notation::lists(self.over(claim))?)?;
            plan.add(&points.iter().map(row).collect::<Result<Vec<_>>>()?)
        };
        Ok(Planned {
            criterion: self.criterion(claim),
            compare: self.compare,
            take: self.take,
            measures: runs
                .iter()
                .map(|run| Measure::parse(run.measure))
                .collect::<Result<_>>()?,
            cells: cells_with("")?,
            less: self.less.as_deref().map_or(Ok(Vec::new()), cells_with)?,
        })
    }
}

struct Planned {
    criterion: Criterion,
    compare: Option<Compare>,
    take: Take,
    /// For `of`, `against` and `towards`.
    measures: Vec<Measure>,
    /// By point, then as the measures.
    cells: Vec<Vec<Cell>>,
    /// The same for the number that is subtracted; empty if none is.
    less: Vec<Vec<Cell>>,
}

impl Planned {
    /// The number at one point in each replication, so that runs are compared seed by seed.
    fn values(&self, row: &[Cell], results: &Results) -> Vec<f64> {
        let read = |(cell, measure): (&Cell, &Measure)| cell.values(results, |m| measure.read(m));
        let terms: Vec<_> = row.iter().zip(&self.measures).map(read).collect();
        let value = |replication: usize| {
            let term = |place: usize| {
                let values = terms.get(place);
                values.map_or(0.0, |values| values[replication].unwrap_or(f64::NAN))
            };
            let (of, against, towards) = (term(0), term(1), term(2));
            match self.compare {
                None => of,
                Some(Compare::Difference) => of - against,
                Some(Compare::Ratio) => of / against,
                Some(Compare::Gain) => of / against - 1.0,
                Some(Compare::Saving) => (against - of) / (against - towards),
            }
        };
        (0..terms[0].len()).map(value).collect()
    }

    fn reading(&self, results: &Results) -> Reading {
        let mut points: Vec<_> = self
            .cells
            .iter()
            .map(|row| self.values(row, results))
            .collect();
        for (values, row) in points.iter_mut().zip(&self.less) {
            for (value, less) in values.iter_mut().zip(self.values(row, results)) {
                *value -= less;
            }
        }
        if self.take != Take::Each {
            let reduce = |replication: usize| {
                let values = points.iter().map(|point| point[replication]);
                match self.take {
                    Take::Max => values.fold(f64::NAN, f64::max),
                    _ => values.sum::<f64>() / points.len() as f64,
                }
            };
            points = vec![(0..points[0].len()).map(reduce).collect()];
        }
        // A ratio to nothing says nothing.
        let estimate =
            |values: Vec<f64>| Estimate::of(values.into_iter().filter(|v| v.is_finite()));
        Reading {
            criterion: self.criterion.clone(),
            estimates: points.into_iter().map(estimate).collect(),
        }
    }
}

impl Finding {
    /// What a record's numbers say of a claim.
    pub(super) fn recorded(claim: &Claim, estimates: &Estimates) -> Self {
        let reading = |(criterion, estimates): (_, &Vec<_>)| Reading {
            criterion,
            estimates: estimates.clone(),
        };
        Self {
            readings: claim.criteria().zip(estimates).map(reading).collect(),
        }
    }
}

/// A claim whose jobs are in a plan.
pub struct Trial {
    checks: Vec<Planned>,
}

impl Trial {
    /// The places in the plan of the jobs it waits for; some come more than once.
    pub fn jobs(&self) -> impl Iterator<Item = usize> {
        let cells = self
            .checks
            .iter()
            .flat_map(|check| check.cells.iter().chain(&check.less).flatten());
        cells.flat_map(|cell| cell.jobs.iter().copied())
    }

    /// `None` until all its jobs have finished.
    pub fn judge(&self, results: &Results) -> Option<Finding> {
        let is_done = self
            .jobs()
            .all(|job| results.get(job).is_some_and(Option::is_some));
        is_done.then(|| Finding {
            readings: self
                .checks
                .iter()
                .map(|check| check.reading(results))
                .collect(),
        })
    }
}
