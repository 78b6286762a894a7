//! The parts of a lesson's text. Tags and attributes are the program's own constants, so nothing in
//! a file can become markup.

use super::Expression;
use crate::chart;

pub enum Node {
    Text(String),
    Number(Number),
    Html(&'static str, Vec<Node>),
    /// A MathML element, with at most one attribute.
    Math(
        &'static str,
        Option<(&'static str, &'static str)>,
        Vec<Node>,
    ),
}

/// `{formula}` or `{formula%}`.
pub struct Number {
    pub(super) expression: Expression,
    pub(super) is_share: bool,
}

impl Number {
    /// Dots while the runs that it needs are under way.
    pub fn write(&self, values: &[f64]) -> String {
        match self.expression.evaluate(values) {
            value if value.is_nan() => "…".into(),
            value if self.is_share => chart::percent(value),
            value => chart::number(value),
        }
    }
}
