//! Edits a step's question.

use super::quantity::Quantity;
use super::section::Section;
use crate::lesson::question::{MOST_CHOICES, right_choice};

const CHOICES: &str = "predict.choices";
const ANSWER: &str = "predict.answer";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Asks {
    Nothing,
    Choice,
    Number,
}

impl Section {
    pub fn asks(&self) -> Asks {
        match self.has(CHOICES) {
            true => Asks::Choice,
            false if self.has("predict") => Asks::Number,
            false => Asks::Nothing,
        }
    }

    /// The question's words and its explanation stay, unless it is to ask nothing.
    pub fn ask(&mut self, asks: Asks, first: Option<&Quantity>) {
        if asks == self.asks() {
            return;
        }
        if asks == Asks::Nothing {
            return self.remove("predict");
        }
        self.set("predict.question", self.text("predict.question"));
        for key in ["choices", "unit", "tolerance", "answer", "check"] {
            self.remove(&format!("predict.{key}"));
        }
        if asks == Asks::Choice {
            self.add_choice();
            self.add_choice();
        } else {
            self.set("predict.unit", "");
            first.inspect(|quantity| self.answer_with(quantity));
        }
    }

    pub fn choices(&self) -> Vec<String> {
        self.list(CHOICES)
    }

    pub fn may_add_choice(&self) -> bool {
        self.choices().len() < MOST_CHOICES
    }

    pub fn add_choice(&mut self) {
        if self.may_add_choice() {
            self.set_row(CHOICES, usize::MAX, "");
        }
    }

    pub fn set_choice(&mut self, row: usize, text: &str) {
        // An answer that names its choice by its words would lose it.
        let right = self.right_choice();
        self.set_row(CHOICES, row, text);
        right.inspect(|&right| self.set_right_choice(right));
    }

    /// The answer stays with its own choice, or goes with it.
    pub fn remove_choice(&mut self, row: usize) {
        match self.right_choice() {
            Some(right) if right == row => self.remove(ANSWER),
            Some(right) => self.set_right_choice(right - usize::from(right > row)),
            None => {}
        }
        self.remove_row(CHOICES, row);
    }

    /// Counted from 0.
    pub fn right_choice(&self) -> Option<usize> {
        let answer = self.has(ANSWER).then(|| self.text(ANSWER))?;
        right_choice(&answer, &self.choices()).ok()
    }

    pub fn set_right_choice(&mut self, row: usize) {
        self.set(ANSWER, row as i64 + 1);
    }

    /// Makes a quantity the number that is asked for.
    pub fn answer_with(&mut self, quantity: &Quantity) {
        self.set(ANSWER, quantity.formula());
        self.set("predict.unit", &quantity.unit);
    }
}
