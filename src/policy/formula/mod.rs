//! The formulas of the two `formula` policies, and of lessons.
//!
//! `arithmetic-parser` reads them. They are evaluated here, with `libm`, because an evaluator that
//! calls the platform's `powf` would give other results in wasm than natively.

mod names;
mod node;
#[cfg(test)]
mod tests;

pub use names::{FUNCTIONS, Keeper, Variable};

use super::{Knows, figure};
use crate::error::{did_you_mean, quoted};
use arithmetic_parser::grammars::{F64Grammar, Features, Parse, Untyped};
use arithmetic_parser::{BinaryOp, ErrorKind, Expr, SpannedExpr, UnaryOp};
use names::Body;
use node::{Arithmetic, Node, is_true};
use std::fmt;
use std::ops::Range;

/// The most characters in a formula.
pub const LONGEST: usize = 500;
/// The most levels of parentheses or signs in a formula.
pub const DEEPEST: usize = 16;

/// What is wrong with a formula, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Characters, counted from 0. Empty at the end of a formula that stops too soon.
    pub span: Range<usize>,
    pub message: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at character {}: {}", self.span.start + 1, self.message)
    }
}

fn fault<T>(span: Range<usize>, message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault {
        span,
        message: message.into(),
    })
}

pub fn check(text: &str, keeper: Keeper) -> Result<(), Fault> {
    Formula::parse(text, keeper).map(drop)
}

/// What a peer with these formulas has to know.
pub fn knows(texts: &[&str]) -> Vec<Knows> {
    let formulas = texts
        .iter()
        .filter_map(|text| Formula::parse(text, Keeper::Peer).ok());
    formulas
        .flat_map(|formula| formula.variables)
        .filter_map(|v| v.info().knows)
        .fold(Vec::new(), |mut all, knows| {
            if !all.contains(&knows) {
                all.push(knows);
            }
            all
        })
}

/// `base` to the power `exponent`; squares, the usual case, are quick.
#[inline]
pub fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else {
        libm::pow(base, exponent)
    }
}

pub struct Formula<V = Variable> {
    root: Node<V>,
    variables: Vec<V>,
}

/// The variables that a formula may name.
type Names<'a, V> = &'a [(&'a str, V)];

struct Grammar;

impl Parse for Grammar {
    type Base = Untyped<F64Grammar>;
    const FEATURES: Features = Features::BOOLEAN_OPS;
}

type Syntax<'a> = SpannedExpr<'a, Untyped<F64Grammar>>;

fn span_of(syntax: &Syntax) -> Range<usize> {
    syntax.location_offset()..syntax.location_offset() + syntax.fragment().len()
}

impl Formula {
    pub fn parse(text: &str, keeper: Keeper) -> Result<Self, Fault> {
        let names: Vec<_> = keeper.variables().map(|(v, _)| (v.name, v.id)).collect();
        Self::over(text, &names)
    }

    /// Whether the passing of time alone is sure to leave a proxy's scores in the same order.
    pub fn keeps_its_order(&self) -> bool {
        self.root.drift().is_some()
    }

    /// Its value, and those of the variables that it reads.
    pub fn explain(&self, read: &impl Fn(Variable) -> f64) -> String {
        let show = |v: &Variable| format!("{} {}", v.info().name, figure(read(*v)));
        let inputs: Vec<_> = self.variables.iter().map(show).collect();
        let value = figure(self.evaluate(read));
        if inputs.is_empty() {
            value
        } else {
            format!("{value}, with {}", inputs.join(", "))
        }
    }
}

impl<V: Copy + PartialEq> Formula<V> {
    /// Reads a formula over any variables: lessons have their own.
    pub fn over(text: &str, names: Names<V>) -> Result<Self, Fault> {
        screen(text)?;
        let block = Grammar::parse_statements(text).or_else(|error| {
            let at = error.location().location_offset().min(text.len());
            let at = at + text[at..].len() - text[at..].trim_start().len();
            let message = match error.kind() {
                ErrorKind::ChainedComparison => "Comparisons cannot be chained. Join them with &&.",
                _ if at == text.len() => "The formula stops too soon. Add a number or a variable.",
                _ => "This does not fit here. Check for a missing operator, number or variable.",
            };
            fault(at..(at + 1).min(text.len()), message)
        })?;
        let Some(syntax) = block.return_value else {
            return fault(
                0..0,
                "The formula is empty. Type a number or a variable, such as last_used.",
            );
        };
        let mut formula = Self {
            root: Node::Number(0.0),
            variables: Vec::new(),
        };
        formula.root = formula.lower(names, &syntax)?;
        Ok(formula)
    }

    /// The variables it reads, each once.
    pub fn variables(&self) -> &[V] {
        &self.variables
    }

    #[inline]
    pub fn evaluate(&self, read: &impl Fn(V) -> f64) -> f64 {
        self.root.evaluate(read)
    }

    fn lower(&mut self, names: Names<V>, syntax: &Syntax) -> Result<Node<V>, Fault> {
        Ok(match &syntax.extra {
            Expr::Literal(number) => Node::Number(*number),
            Expr::Variable => self.name(names, syntax)?,
            Expr::Unary { op, inner } if op.extra == UnaryOp::Neg => {
                self.lower(names, inner)?.negated()
            }
            Expr::Unary { inner, .. } => Node::One(
                |x| (!is_true(x)).into(),
                Box::new(self.lower(names, inner)?),
            ),
            Expr::Binary { lhs, op, rhs } if op.extra == BinaryOp::Power => {
                self.raise(names, lhs, rhs)?
            }
            Expr::Binary { lhs, op, rhs } => operation(
                op.extra,
                Box::new([self.lower(names, lhs)?, self.lower(names, rhs)?]),
            ),
            Expr::Function { name, args } => self.call(names, name, args)?,
            _ => {
                return fault(
                    span_of(syntax),
                    "This is not arithmetic. Use numbers, variables and functions.",
                );
            }
        })
    }

    /// The parser reads -x^2 as (-x)^2 and a^b^c as (a^b)^c, and mathematics does neither.
    fn raise(
        &mut self,
        names: Names<V>,
        base: &Syntax,
        exponent: &Syntax,
    ) -> Result<Node<V>, Fault> {
        let is_negated = base.fragment().starts_with('-');
        let raised = |base, exponent| Node::Two(power, Box::new([base, exponent]));
        match &base.extra {
            Expr::Binary { lhs, rhs, .. }
                if span_of(base) == (span_of(lhs).start..span_of(rhs).end) =>
            {
                fault(
                    span_of(exponent),
                    "Powers cannot be chained. Add parentheses.",
                )
            }
            Expr::Unary { inner, .. } if is_negated => {
                Ok(self.raise(names, inner, exponent)?.negated())
            }
            Expr::Literal(number) if is_negated => {
                Ok(raised(Node::Number(-number), self.lower(names, exponent)?).negated())
            }
            _ => Ok(raised(
                self.lower(names, base)?,
                self.lower(names, exponent)?,
            )),
        }
    }

    fn name(&mut self, names: Names<V>, syntax: &Syntax) -> Result<Node<V>, Fault> {
        let name = syntax.fragment().trim_matches(['(', ')', ' ']);
        if let Ok(truth) = name.parse::<bool>() {
            return Ok(Node::Number(truth.into()));
        }
        let Some(&(_, variable)) = names.iter().find(|known| known.0 == name) else {
            let names = || names.iter().map(|known| known.0);
            let mut hint = did_you_mean(name, names());
            if names().next().is_none() {
                hint = " Name a value first.".into();
            } else if hint.is_empty() {
                hint = format!(" Use one of {}.", names().collect::<Vec<_>>().join(", "));
            }
            return fault(
                span_of(syntax),
                format!("There is no variable {}.{hint}", quoted(name)),
            );
        };
        if !self.variables.contains(&variable) {
            self.variables.push(variable);
        }
        Ok(Node::Variable(variable))
    }

    fn call(
        &mut self,
        names: Names<V>,
        name: &Syntax,
        arguments: &[Syntax],
    ) -> Result<Node<V>, Fault> {
        let Some(function) = FUNCTIONS
            .iter()
            .find(|function| function.name == *name.fragment())
        else {
            let names: Vec<_> = FUNCTIONS.iter().map(|function| function.name).collect();
            let typed = quoted(name.fragment());
            let message = format!(
                "There is no function {typed}. Use * to multiply, or one of {}.",
                names.join(", ")
            );
            return fault(span_of(name), message);
        };
        Ok(match (function.body, arguments) {
            (Body::One(apply), [x]) => Node::One(apply, Box::new(self.lower(names, x)?)),
            (Body::Two(apply), [a, b]) => Node::Two(
                apply,
                Box::new([self.lower(names, a)?, self.lower(names, b)?]),
            ),
            (Body::If, [test, then, otherwise]) => Node::If(Box::new([
                self.lower(names, test)?,
                self.lower(names, then)?,
                self.lower(names, otherwise)?,
            ])),
            _ => {
                return fault(
                    span_of(name),
                    format!("Wrong number of values. Write {}.", function.usage),
                );
            }
        })
    }
}

fn operation<V>(operator: BinaryOp, sides: Box<[Node<V>; 2]>) -> Node<V> {
    let apply: fn(f64, f64) -> f64 = match operator {
        BinaryOp::Add => return Node::Arithmetic(Arithmetic::Add, sides),
        BinaryOp::Sub => return Node::Arithmetic(Arithmetic::Subtract, sides),
        BinaryOp::Mul => return Node::Arithmetic(Arithmetic::Multiply, sides),
        BinaryOp::Div => return Node::Arithmetic(Arithmetic::Divide, sides),
        BinaryOp::Eq => |a, b| (a == b).into(),
        BinaryOp::NotEq => |a, b| (a != b).into(),
        BinaryOp::Lt => |a, b| (a < b).into(),
        BinaryOp::Le => |a, b| (a <= b).into(),
        BinaryOp::Gt => |a, b| (a > b).into(),
        BinaryOp::Ge => |a, b| (a >= b).into(),
        BinaryOp::And => |a, b| (is_true(a) && is_true(b)).into(),
        BinaryOp::Or => |a, b| (is_true(a) || is_true(b)).into(),
        _ => power,
    };
    Node::Two(apply, sides)
}

/// Refuses what is too long or deep to hand to a recursive parser, and the parser's statements and
/// comments, which have no place in a formula. After this, bytes are characters.
fn screen(text: &str) -> Result<(), Fault> {
    let mut open = Vec::new();
    let mut signs = 0;
    let bytes = text.as_bytes();
    for (at, character) in text.chars().enumerate() {
        let here = at..at + 1;
        let (before, after) = (
            at.checked_sub(1).map(|i| bytes[i]),
            bytes.get(at + 1).copied(),
        );
        match character {
            _ if at == LONGEST => {
                return fault(
                    here,
                    format!("The limit is {LONGEST} characters. Shorten the formula."),
                );
            }
            '(' => open.push(at),
            ')' if open.pop().is_none() => {
                return fault(here, "This ) closes nothing. Remove it, or add a (.");
            }
            '=' if after != Some(b'=') && !before.is_some_and(|b| b"=<>!".contains(&b)) => {
                return fault(here, "Use == to compare.");
            }
            '*' if after == Some(b'*') => return fault(at..at + 2, "Use ^ for a power."),
            '/' if matches!(after, Some(b'/' | b'*')) => {
                return fault(at..at + 2, "Use a single / to divide.");
            }
            _ if character.is_ascii_alphanumeric() || " _.,)+-*/^<>=!&|".contains(character) => {}
            _ => {
                let typed = quoted(&character.to_string());
                return fault(
                    here,
                    format!("A formula cannot have {typed}. Use + - * / ^ < > == && || and !."),
                );
            }
        }
        signs = match character {
            '-' | '!' => signs + 1,
            ' ' | '(' => signs,
            _ => 0,
        };
        if open.len().max(signs) > DEEPEST {
            return fault(
                here,
                format!("The limit is {DEEPEST} levels of nesting. Simplify the formula."),
            );
        }
    }
    open.last().map_or(Ok(()), |&at| {
        fault(at..at + 1, "This ( is never closed. Add a ).")
    })
}
