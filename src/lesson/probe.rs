//! What a step reads from its runs.

use crate::chart;
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::labels::{self, in_sentence};
use crate::study::papers::notation::RunSpec;
use crate::study::{Measure, Method};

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

    /// Whether it is a system and nothing more.
    pub fn is_bare(&self) -> bool {
        self.method != Method::Theory && self.text.split_whitespace().count() == 1
    }

    /// The run in `scenario`, with the subject's own settings over it.
    pub fn at(&self, scenario: &Scenario) -> Result<(Scenario, Method)> {
        let (scenario, method) = RunSpec::parse(&self.text, &self.measure)?.at(scenario)?;
        scenario.require_full_size("A lesson's numbers")?;
        Ok((scenario, method))
    }
}

/// Where one of a step's values comes from.
pub enum Probe {
    Parameter(Key),
    Run(Subject, Measure),
    /// Only a preview has one.
    Faulty,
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

    /// A value of it in words. One that has no short description goes by its name.
    pub fn say(&self, name: &str, value: f64) -> String {
        let (label, unit) = match self {
            Self::Parameter(key) => (in_sentence(key.param().label), ""),
            Self::Run(subject, _) => match (labels::metric(&subject.measure), subject.method) {
                (Ok(metric), Method::System(system)) if !subject.text.contains('=') => {
                    let label = in_sentence(metric.label);
                    (format!("{label} with “{}”", system.label()), metric.unit)
                }
                _ => return format!("{name} is {}", chart::number(value)),
            },
            Self::Faulty => return format!("{name} has a fault"),
        };
        match unit {
            "%" => format!("the {label} is {}", chart::percent(value)),
            _ => format!("the {label} is {} {unit}", chart::number(value))
                .trim_end()
                .into(),
        }
    }

    pub fn method(&self) -> Option<Method> {
        match self {
            Self::Parameter(_) | Self::Faulty => None,
            Self::Run(subject, _) => Some(subject.method),
        }
    }
}
