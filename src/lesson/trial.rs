//! A step at one setting of its sliders: the jobs that it needs, and what their results say.

use super::plot::Drawing;
use super::{Step, file};
use crate::chart::{self, Plot};
use crate::error::{Result, refuse};
use crate::scenario::{Cost, Key, Scenario};
use crate::study::job::Job;
use crate::study::papers::notation::{Measure, RunSpec};
use crate::study::{Cell, Estimate, Method, Plan, Results};

/// `SYSTEM MEASURE [KEY=VALUE]…`, known to be valid.
pub struct Subject {
    text: String,
    pub measure: String,
    pub method: Method,
}

impl Subject {
    /// `measure` is used if the text names none.
    pub fn parse(text: &str, measure: &str, start: &Scenario) -> Result<Self> {
        let run = RunSpec::parse(text, measure)?;
        Ok(Self {
            text: text.into(),
            measure: run.measure.into(),
            method: run.at(start)?.1,
        })
    }

    /// The run in `scenario`, with the subject's own settings over it.
    pub fn at(&self, scenario: &Scenario) -> Result<(Scenario, Method)> {
        RunSpec::parse(&self.text, &self.measure)?.at(scenario)
    }
}

/// Where one of a step's values comes from.
pub enum Probe {
    Parameter(Key),
    Run(Subject, Measure),
}

impl Probe {
    pub fn parse(text: &str, start: &Scenario) -> Result<Self> {
        let is_one_word = !text.trim().contains(char::is_whitespace);
        if is_one_word && text.contains('.') {
            let key = Key::named(text)?;
            if !key.param().is_numeric() {
                refuse!(
                    "{} is not a number. Name a parameter that is.",
                    key.param().key
                );
            }
            return Ok(Self::Parameter(key));
        }
        let subject = Subject::parse(text, "", start)?;
        let measure = Measure::parse(&subject.measure)?;
        Ok(Self::Run(subject, measure))
    }

    pub fn method(&self) -> Option<Method> {
        match self {
            Self::Parameter(_) => None,
            Self::Run(subject, _) => Some(subject.method),
        }
    }

    fn plan(&self, step: &Step, scenario: &Scenario, plan: &mut Plan) -> Result<Slot> {
        Ok(match self {
            // The step's text and its condition were written for the unit that it starts with.
            Self::Parameter(key) => Slot::Known(scenario.number_in_unit_of(*key, &step.start)),
            Self::Run(subject, measure) => {
                let cell = plan
                    .add(&[vec![subject.at(scenario)?]])?
                    .remove(0)
                    .remove(0);
                Slot::Awaited(cell, measure.clone())
            }
        })
    }
}

pub fn plan_values(step: &Step, scenario: &Scenario, plan: &mut Plan) -> Result<Vec<Slot>> {
    step.values
        .iter()
        .map(|value| value.1.plan(step, scenario, plan))
        .collect()
}

pub enum Slot {
    Known(f64),
    Awaited(Cell, Measure),
}

/// The mean over a cell's replications, once all have finished.
pub fn estimate(cell: &Cell, measure: &Measure, results: &Results) -> Option<Estimate> {
    let values = cell.values(results, |measures| measure.read(measures));
    Estimate::of(values.into_iter().collect::<Option<Vec<_>>>()?)
}

/// A step's values, in the order of their names.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    /// NaN for one that is awaited, or that its run does not report.
    pub values: Vec<f64>,
    pub is_complete: bool,
}

impl Numbers {
    pub(super) fn read(slots: &[Slot], results: &Results) -> Self {
        let value = |slot: &Slot| match slot {
            Slot::Known(value) => *value,
            Slot::Awaited(cell, measure) => {
                estimate(cell, measure, results).map_or(f64::NAN, |estimate| estimate.mean)
            }
        };
        let is_awaited =
            |slot: &Slot| matches!(slot, Slot::Awaited(cell, _) if !cell.is_done(results));
        Self {
            values: slots.iter().map(value).collect(),
            is_complete: !slots.iter().any(is_awaited),
        }
    }
}

pub struct Trial {
    plan: Plan,
    start: Vec<Slot>,
    now: Vec<Slot>,
    drawing: Drawing,
}

impl Trial {
    pub fn new(step: &Step, scenario: &Scenario) -> Result<Self> {
        let mut plan = Plan::default();
        let now = plan_values(step, scenario, &mut plan)?;
        let start = plan_values(step, &step.start, &mut plan)?;
        let drawing = step.plot.plan(scenario, &mut plan)?;
        Ok(Self {
            plan,
            start,
            now,
            drawing,
        })
    }

    /// Those behind the values come before those that only the plot needs.
    pub fn jobs(&self) -> &[Job] {
        self.plan.jobs()
    }

    pub fn cost(&self) -> Cost {
        self.plan.cost()
    }

    /// The values before any slider has moved. The prediction is about these.
    pub fn at_start(&self, results: &Results) -> Numbers {
        Numbers::read(&self.start, results)
    }

    /// The values with the sliders as they are. The task is about these.
    pub fn now(&self, results: &Results) -> Numbers {
        Numbers::read(&self.now, results)
    }

    /// What has been measured so far. Until the answer is out, only the series that give nothing
    /// away are drawn.
    pub fn plot(&self, step: &Step, results: &Results, is_revealed: bool) -> Plot {
        let mut plot = step.plot.draw(&self.drawing, results, is_revealed);
        if is_revealed {
            let is_slider = |key| step.task.sliders.iter().any(|slider| slider.key == key);
            plot.rules = step
                .plot
                .rules(&self.drawing, &self.now(results).values, is_slider);
        }
        plot
    }
}

impl Step {
    pub(super) fn list(&self, values: &[f64]) -> String {
        let named = self.values.iter().zip(values);
        let named = named.map(|((name, _), value)| format!("{name} = {}", chart::number(*value)));
        named.collect::<Vec<_>>().join(", ")
    }

    /// Where the runs disagree with the file, for its author to put right. A student who works on an
    /// assignment could do nothing about it, and is not told.
    pub fn disagreement(&self, at_start: &Numbers) -> Option<String> {
        let answer = self.prediction.answer.as_ref();
        let answer = answer.filter(|_| at_start.is_complete)?;
        let values = &at_start.values;
        if let Some(place) = values.iter().position(|value| value.is_nan()) {
            let name = &self.values[place].0;
            return Some(format!(
                "The run gives no number for values.{name}. Choose a measure that this system \
                 reports."
            ));
        }
        let listed = self.list(values);
        if !answer.check.holds(values) {
            return Some(format!(
                "The run does not bear out this step's answer: {} is false, with {listed}. Change \
                 the answer and predict.check, or the step's settings.",
                answer.check.text
            ));
        }
        self.task.done.holds(values).then(|| {
            format!(
                "The task is done before any slider moves: {} is true, with {listed}. Make \
                 task.done harder.",
                self.task.done.text
            )
        })
    }
}

/// Refuses a step that cannot run, or that a class would have to wait for.
pub fn vet(step: &Step) -> Result<()> {
    let solved = step.solved().map(|solved| ("task.solution", solved));
    for (field, scenario) in [("set", step.start.clone())].into_iter().chain(solved) {
        if scenario.applies(Key::CatalogFile) || scenario.is_trace() {
            refuse!(
                "{field}: A lesson cannot use a data file. Choose a built-in catalog and workload."
            );
        }
        let cost = file::at(field, Trial::new(step, &scenario))?.cost();
        if cost.is_heavy() {
            refuse!(
                "Its runs would take about {:.0} seconds and {:.0} MB. Use fewer peers, rounds, \
                 series or points.",
                cost.seconds,
                cost.memory / 1e6
            );
        }
    }
    Ok(())
}
