//! Checks a lesson's answers and solutions on several seeds, before its author gives it out.

use super::trial::{Slot, plan_values};
use super::{Form, Guess, Lesson, Numbers, Step};
use crate::error::Result;
use crate::study::{Plan, Results};

/// What is added to each step's own seed. Replications take the seeds in between.
pub(super) const SHIFTS: [u64; Review::SEEDS] = [0, 10, 20, 30, 40];

/// By step, and then by seed.
pub struct Review(Vec<Vec<OnSeed>>);

/// The values at a step's start, and at its solution if it has one.
type OnSeed = (Vec<Slot>, Option<Vec<Slot>>);

/// Something that the author should know of a step.
#[derive(Debug)]
pub struct Finding {
    /// Counted from 0.
    pub step: usize,
    pub text: String,
    /// Whether students would be misled, or marked unfairly.
    pub is_serious: bool,
}

impl Review {
    pub const SEEDS: usize = 5;

    pub fn plan(lesson: &Lesson, plan: &mut Plan) -> Result<Self> {
        let of_step = |step: &Step| {
            let on_seed = |shift: u64| {
                let mut values = |mut scenario: crate::Scenario| {
                    scenario.set("seed", &scenario.seed().wrapping_add(shift).to_string())?;
                    plan_values(step, &scenario, plan)
                };
                Ok((
                    values(step.start.clone())?,
                    step.solved().map(values).transpose()?,
                ))
            };
            SHIFTS.into_iter().map(on_seed).collect()
        };
        let steps = lesson.steps.iter().map(of_step);
        steps.collect::<Result<_>>().map(Self)
    }

    /// What the runs have shown, once they have all ended.
    pub fn findings(&self, lesson: &Lesson, results: &Results) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (index, (step, seeds)) in lesson.steps.iter().zip(&self.0).enumerate() {
            let read = |slots: &Vec<Slot>| Numbers::read(slots, results);
            let starts: Vec<_> = seeds.iter().map(|seed| read(&seed.0)).collect();
            let solved = seeds.iter().filter_map(|seed| seed.1.as_ref().map(read));
            let serious = [
                unfinished(step).map(String::from),
                summed_up(starts.iter().filter_map(|start| step.disagreement(start))),
                summed_up(solved.filter_map(|solved| step.shortfall(&solved))),
            ];
            let serious = serious.into_iter().flatten().map(|text| (text, true));
            let remark = can_be_copied(step, &starts).then(|| (CAN_BE_COPIED.into(), false));
            findings.extend(serious.chain(remark).map(|(text, is_serious)| Finding {
                step: index,
                text,
                is_serious,
            }));
        }
        findings
    }
}

const CAN_BE_COPIED: &str = "One number is right on all of the seeds, so students could copy it from \
    each other. A smaller tolerance or a shorter run would prevent that.";

/// The first of the faults of one kind, and on how many seeds there is one.
fn summed_up(mut faults: impl Iterator<Item = String>) -> Option<String> {
    let first = faults.next()?;
    let (count, all) = (1 + faults.count(), Review::SEEDS);
    Some(format!("On {count} of {all} seeds: {first}"))
}

fn unfinished(step: &Step) -> Option<&'static str> {
    let prediction = step.prediction.as_ref()?;
    match &prediction.form {
        _ if prediction.question.0.is_empty() => {
            Some("The question is empty. Write it, or remove it.")
        }
        Form::Choice { choices, .. } if choices.iter().any(|choice| choice.0.is_empty()) => {
            Some("A choice is empty. Write it, or remove it.")
        }
        _ => None,
    }
}

fn can_be_copied(step: &Step, starts: &[Numbers]) -> bool {
    step.prediction.as_ref().is_some_and(|prediction| {
        let mut rights = starts
            .iter()
            .filter_map(|start| prediction.right_number(&start.values));
        rights.any(|right| {
            let is_right =
                |start: &Numbers| prediction.is_right(Guess::Number(right), &start.values);
            starts.iter().all(|start| is_right(start) == Some(true))
        })
    })
}
