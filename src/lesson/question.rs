//! A step's question, which takes a choice or a number.

use super::fields::Table;
use super::{Expression, Names, Prose};
use crate::chart;
use crate::error::{Result, quoted, refuse};
use crate::scenario::number_with_unit;

pub const MOST_CHOICES: usize = 6;

pub struct Prediction {
    pub question: Prose,
    pub form: Form,
    pub why: Prose,
}

/// An assignment has no `answer` and no `check`.
pub enum Form {
    Choice {
        choices: Vec<Prose>,
        /// The right choice, counted from 0.
        answer: Option<usize>,
        /// What the answer and its explanation claim of the starting scenario.
        check: Option<Expression>,
    },
    Number {
        unit: String,
        tolerance: Tolerance,
        /// The right number in that unit, from the values of the starting scenario.
        answer: Option<Expression>,
    },
}

/// How far from the right number an answer may be.
#[derive(Clone, Copy)]
pub enum Tolerance {
    /// A fraction of that number.
    Relative(f64),
    /// An amount in the question's unit.
    Absolute(f64),
}

/// What a learner has answered.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Guess {
    #[default]
    Open,
    /// The learner has passed the question by, or has opened a step that has none.
    Skipped,
    /// Counted from 0.
    Chose(usize),
    Number(f64),
}

impl Tolerance {
    const USUAL: Self = Self::Relative(0.05);

    fn parse(text: &str, unit: &str) -> Result<Self> {
        let is_relative = unit != "%" && text.trim().ends_with('%');
        let amount = number_with_unit(text, if is_relative { "%" } else { unit })?;
        match is_relative {
            _ if amount < 0.0 => refuse!("It cannot be negative. Leave out the sign."),
            true => Ok(Self::Relative(amount / 100.0)),
            false => Ok(Self::Absolute(amount)),
        }
    }

    /// The slack keeps rounding errors from turning away an answer at the very edge.
    fn admits(self, given: f64, right: f64) -> bool {
        let reach = match self {
            Self::Relative(fraction) => fraction * right.abs(),
            Self::Absolute(amount) => amount,
        };
        (given - right).abs() <= reach + 1e-9 * right.abs()
    }

    /// It completes "to within …".
    pub fn describe(self, unit: &str) -> String {
        match self {
            Self::Relative(fraction) => format!("{} of the right value", chart::percent(fraction)),
            Self::Absolute(1.0) if unit == "%" => "1 percentage point".into(),
            Self::Absolute(amount) if unit == "%" => format!("{amount} percentage points"),
            Self::Absolute(amount) => with_unit(&amount.to_string(), unit),
        }
    }
}

/// A number followed by its unit, as in 12 ms or 30%.
pub fn with_unit(number: &str, unit: &str) -> String {
    let is_close = unit.is_empty() || unit.starts_with('%');
    format!("{number}{}{unit}", if is_close { "" } else { " " })
}

/// Notes each of these fields that an assignment has, since students can read all of its file.
pub(super) fn refuse_answers(table: &Table, keys: &[&str]) {
    for key in keys.iter().filter(|key| table.has(key)) {
        table.fault(
            key,
            "Students can read all of an assignment's file, so it must hold no answers. Remove \
             assignment = true, and make the assignment from this lesson.",
        );
    }
}

impl Prediction {
    /// `answer_names` are those that its answer may use. An assignment has none.
    pub(super) fn read(table: &Table, names: Names, answer_names: Option<Names>) -> Option<Self> {
        let (is_assignment, all_names) = (answer_names.is_none(), answer_names.unwrap_or(names));
        table.allow("question choices unit tolerance answer check why");
        table.require(
            "question",
            "Ask something, as in question = \"What happens?\".",
        );
        if is_assignment {
            refuse_answers(table, &["answer", "check", "why"]);
        }
        let is_numeric = table.has("unit") || table.has("tolerance");
        let form = match (table.has("choices"), is_numeric) {
            (true, false) => Some(Form::read_choice(table, names, all_names)),
            (false, true) => Some(Form::read_number(table, all_names)),
            (true, true) => {
                let fix = "Remove them, or else its unit and its tolerance.";
                table.fault(
                    "choices",
                    format!("A question for a number has no choices. {fix}"),
                );
                None
            }
            (false, false) => {
                let fix = "List the choices, or give a unit and a tolerance to ask for a number.";
                table.require("choices", fix);
                None
            }
        };
        match form {
            _ if is_assignment => {}
            Some(Form::Number { .. }) => table.require("answer", "Say which number is right."),
            _ => table.require("answer", "Say which choice is right."),
        }
        let (question, why) = (
            Prose::read(table, "question", names),
            Prose::read(table, "why", all_names),
        );
        Some(Self {
            question,
            form: form?,
            why,
        })
    }

    pub fn has_answer(&self) -> bool {
        matches!(
            self.form,
            Form::Choice {
                answer: Some(_),
                ..
            } | Form::Number {
                answer: Some(_),
                ..
            }
        )
    }

    /// Whether this is an answer to it.
    pub fn takes(&self, guess: Guess) -> bool {
        match (&self.form, guess) {
            (Form::Choice { choices, .. }, Guess::Chose(choice)) => choice < choices.len(),
            (Form::Number { .. }, Guess::Number(_)) => true,
            _ => false,
        }
    }

    /// The right number, if it asks for one and these values of the step's start give one.
    pub fn right_number(&self, values: &[f64]) -> Option<f64> {
        let Form::Number { answer, .. } = &self.form else {
            return None;
        };
        Some(answer.as_ref()?.evaluate(values)).filter(|right| right.is_finite())
    }

    /// Whether a guess is right. It is not known in an assignment, or without the values of the step's start.
    pub fn is_right(&self, guess: Guess, values: &[f64]) -> Option<bool> {
        match (&self.form, guess) {
            (Form::Choice { answer, .. }, Guess::Chose(choice)) => Some(choice == (*answer)?),
            (Form::Number { tolerance, .. }, Guess::Number(given)) => {
                Some(tolerance.admits(given, self.right_number(values)?))
            }
            _ => None,
        }
    }

    /// The check that these values fail, or the calculation that they give no finite number for.
    pub(super) fn doubt(&self, values: &[f64]) -> Option<&Expression> {
        match &self.form {
            Form::Choice { check, .. } => check.as_ref().filter(|check| !check.holds(values)),
            Form::Number { answer, .. } => answer
                .as_ref()
                .filter(|_| self.right_number(values).is_none()),
        }
    }
}

impl Form {
    fn read_choice(table: &Table, names: Names, all_names: Names) -> Self {
        let texts = table.texts("choices");
        let count = texts.len();
        if !(2..=MOST_CHOICES).contains(&count) {
            table.fault(
                "choices",
                format!("There are {count}. Give 2 to {MOST_CHOICES}."),
            );
        }
        let choice = |text: &String| table.check("choices", Prose::phrase(text, names));
        let answer = table.text("answer");
        Self::Choice {
            choices: (texts.iter().map(choice).map(Option::unwrap_or_default)).collect(),
            answer: answer.and_then(|answer| table.check("answer", right_choice(&answer, &texts))),
            check: Expression::read(table, "check", all_names),
        }
    }

    fn read_number(table: &Table, names: Names) -> Self {
        if table.has("check") {
            let message = "The right number comes from the run, so it needs no check. Remove this.";
            table.fault("check", message);
        }
        let unit = table.text("unit").unwrap_or_default().trim().to_owned();
        let tolerance = table
            .text("tolerance")
            .filter(|text| !text.trim().is_empty());
        let read = |text: String| table.check("tolerance", Tolerance::parse(&text, &unit));
        Self::Number {
            tolerance: tolerance.and_then(read).unwrap_or(Tolerance::USUAL),
            answer: Expression::read(table, "answer", names),
            unit,
        }
    }
}

/// The choice, counted from 0, that an answer names: by its number, or else by its words.
pub(super) fn right_choice(answer: &str, choices: &[String]) -> Result<usize> {
    let (answer, count) = (answer.trim(), choices.len());
    let is_numbered = |place: &usize| answer.parse() == Ok((place + 1) as f64);
    let is_spelled = |choice: &String| choice.split_whitespace().eq(answer.split_whitespace());
    let place = (0..count).find(is_numbered);
    match place.or_else(|| choices.iter().position(is_spelled)) {
        Some(place) => Ok(place),
        None if answer.parse::<u32>().is_ok() => {
            refuse!("There is no choice {answer}. Give a number from 1 to {count}.")
        }
        None => refuse!(
            "There is no choice {}. Give a number from 1 to {count}.",
            quoted(answer)
        ),
    }
}
