//! A step's question on the page: its choices or its box for a number, and then the answer.

use super::prose::ProseView;
use crate::chart::Axis;
use crate::error::Error;
use crate::lesson::{Form, Guess, Prediction, Step, with_unit};
use crate::scenario::number_with_unit;
use crate::ui::act;
use crate::ui::action::LessonsAction;
use crate::ui::dom::{self, Listener};
use web_sys::{Element, KeyboardEvent};

pub struct QuestionView {
    root: Element,
    question: ProseView,
    /// The button of each possible answer, and the text on it. A number has two: the learner's and the run's.
    choices: Vec<(Element, ProseView)>,
    why: ProseView,
    /// That of the number that it asks for.
    unit: String,
    _listener: Listener,
}

impl QuestionView {
    pub fn new(templates: &Element, root: Element, prediction: &Prediction) -> Self {
        let (count, unit) = match &prediction.form {
            Form::Choice { choices, .. } => (choices.len(), ""),
            Form::Number {
                unit, tolerance, ..
            } => {
                dom::set_text_in(&root, "h4", "Work it out");
                dom::set_text_in(&root, ".lesson-unit", unit);
                let hint = format!("Be within {}.", tolerance.describe(unit));
                dom::set_text_in(&root, "#lesson-tolerance", &hint);
                (2, &**unit)
            }
        };
        let choice = |index: usize| {
            let button = dom::stamp(templates, "#lesson-choice");
            dom::set_attr(&button, "data-value", &index.to_string());
            dom::append(&dom::find(&root, ".lesson-choices"), &button);
            let text = ProseView::new(&button, ".lesson-choice-text");
            (button, text)
        };
        let answer_on_enter = |event: KeyboardEvent| {
            if dom::get(&event, "key") == "Enter" && !event.is_composing() {
                act(LessonsAction::GiveNumber);
            }
        };
        Self {
            question: ProseView::new(&root, ".lesson-question"),
            choices: (0..count).map(choice).collect(),
            why: ProseView::new(&root, ".lesson-why"),
            unit: unit.into(),
            _listener: dom::listen(&dom::find(&root, "input"), "keydown", answer_on_enter),
            root,
        }
    }

    /// The number in its box. If there is none, it says so there.
    pub fn typed_number(&self) -> Option<f64> {
        let field = dom::find(&self.root, "input");
        let number = match dom::value(&field).trim() {
            "" => Err(Error::new("Type your number first.")),
            typed => number_with_unit(typed, &self.unit),
        };
        let refusal = number.as_ref().err().map(Error::to_string);
        dom::set_state(&field, "aria-invalid", refusal.is_some());
        dom::set_text_in(&self.root, "#lesson-refusal", &refusal.unwrap_or_default());
        number.ok()
    }

    /// `values` are those of the step's start.
    pub fn render(&self, step: &Step, guess: Guess, values: &[f64]) {
        let Some(prediction) = &step.prediction else {
            return;
        };
        let (is_revealed, has_answer) = (guess != Guess::Open, prediction.has_answer());
        let is_right = prediction.is_right(guess, values);
        self.question.show(&prediction.question, step, values);
        match &prediction.form {
            Form::Choice {
                choices,
                answer,
                check,
            } => {
                // Only an answer that the run is checked against may be put in its mouth.
                let source = if check.is_some() {
                    "The run says"
                } else {
                    "The answer"
                };
                for (index, (button, text)) in self.choices.iter().enumerate() {
                    text.show(&choices[index], step, values);
                    let mark = match (Some(index) == *answer, guess == Guess::Chose(index)) {
                        _ if !is_revealed => ("", ""),
                        (_, true) if !has_answer => ("chosen", "Your answer"),
                        (true, true) => ("right", "You called it"),
                        (true, false) => ("right", source),
                        (false, true) => ("wrong", "Your guess"),
                        (false, false) => ("other", ""),
                    };
                    judge(button, mark, is_revealed);
                }
            }
            Form::Number { .. } => self.render_numbers(prediction, guess, is_right, values),
        }
        let asks_number = matches!(prediction.form, Form::Number { .. });
        dom::show_in(&self.root, ".lesson-number", asks_number && !is_revealed);
        dom::show_in(&self.root, ".lesson-skip", !is_revealed);
        dom::show_in(&self.root, ".lesson-answer", is_revealed);
        if is_revealed {
            let verdict = match is_right {
                _ if !has_answer => "Your answer is recorded.",
                Some(true) => "You were right.",
                Some(false) => "That is not the answer.",
                None => "Here is the answer.",
            };
            dom::set_text_in(&self.root, ".lesson-verdict", verdict);
            self.why.show(&prediction.why, step, values);
        }
    }

    fn render_numbers(
        &self,
        asked: &Prediction,
        guess: Guess,
        is_right: Option<bool>,
        values: &[f64],
    ) {
        let written =
            |number, digits| with_unit(&Axis::linear("").show_digits(number, digits), &self.unit);
        let given = match guess {
            Guess::Number(number) => Some(written(number, 12)),
            _ => None,
        };
        let right = asked
            .right_number(values)
            .map_or("…".into(), |right| written(right, 4));
        let right = (asked.has_answer() && guess != Guess::Open).then_some(right);
        let mark = match is_right {
            Some(true) => ("right", "You called it"),
            Some(false) => ("wrong", "Your answer"),
            None => ("chosen", "Your answer"),
        };
        let rows = [(given, mark), (right, ("right", "The run says"))];
        for ((button, _), (text, mark)) in self.choices.iter().zip(rows) {
            dom::show(button, text.is_some());
            dom::set_text_in(button, ".lesson-choice-text", &text.unwrap_or_default());
            judge(button, mark, true);
        }
    }
}

fn judge(button: &Element, (verdict, note): (&str, &str), is_revealed: bool) {
    dom::set_attr(button, "data-verdict", verdict);
    dom::set_text_in(button, ".lesson-choice-note", note);
    dom::set_flag(button, "disabled", is_revealed);
}
