//! A small part of TeX, turned into MathML: enough for the papers' formulas, at a fraction of the
//! download that a full converter would add.

use super::Node;
use crate::error::{Error, Result, quoted, refuse};

const DEEPEST: usize = 16;
const FUNCTIONS: [&str; 5] = ["log", "ln", "exp", "min", "max"];
#[rustfmt::skip]
const SYMBOLS: [(&str, char); 17] = [
    ("alpha", 'α'), ("beta", 'β'), ("lambda", 'λ'), ("mu", 'μ'), ("rho", 'ρ'), ("sigma", 'σ'),
    ("times", '×'), ("cdot", '⋅'), ("le", '≤'), ("ge", '≥'), ("ne", '≠'), ("approx", '≈'),
    ("propto", '∝'), ("to", '→'), ("infty", '∞'), ("sum", '∑'), ("dots", '…'),
];

/// The children of a `math` element.
pub fn parse(formula: &str) -> Result<Vec<Node>> {
    let mut parser = Parser { rest: formula };
    let row = parser.row(0).and_then(|row| match parser.rest {
        "" if row.is_empty() => refuse!("It is empty. Give $$ … $$ a paragraph of its own."),
        "" => Ok(row),
        _ => refuse!("A }} closes nothing. Remove it, or add a {{."),
    });
    row.map_err(|error| Error::new(format!("In the formula {}: {error}", quoted(formula))))
}

fn group(tag: &'static str, children: Vec<Node>) -> Node {
    Node::Math(tag, None, children)
}

fn leaf(tag: &'static str, attribute: Option<(&'static str, &'static str)>, text: &str) -> Node {
    Node::Math(tag, attribute, vec![Node::Text(text.into())])
}

fn sign(character: char) -> Node {
    let text = character.to_string();
    match character {
        '-' => leaf("mo", None, "−"),
        // Left to itself, a bracket grows as tall as the whole formula.
        '(' | ')' | '[' | ']' | '|' => leaf("mo", Some(("stretchy", "false")), &text),
        '/' => leaf("mi", Some(("mathvariant", "normal")), &text),
        _ if character.is_alphabetic() => leaf("mi", None, &text),
        _ if character.is_ascii_digit() => leaf("mn", None, &text),
        _ => leaf("mo", None, &text),
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, character: char) -> bool {
        let is_next = self.peek() == Some(character);
        if is_next {
            self.rest = &self.rest[character.len_utf8()..];
        }
        is_next
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    /// Reads up to a closing brace or the end.
    fn row(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut row = Vec::new();
        while let Some(next) = self.peek().filter(|&next| next != '}') {
            let base = if next.is_ascii_digit() {
                leaf(
                    "mn",
                    None,
                    self.take_while(|c| c.is_ascii_digit() || c == '.'),
                )
            } else {
                self.atom(depth)?
            };
            row.push(self.with_scripts(base, depth)?);
        }
        Ok(row)
    }

    fn with_scripts(&mut self, base: Node, depth: usize) -> Result<Node> {
        let (mut below, mut above) = (None, None);
        loop {
            if below.is_none() && self.eat('_') {
                below = Some(self.atom(depth + 1)?);
            } else if above.is_none() && self.eat('^') {
                above = Some(self.atom(depth + 1)?);
            } else {
                break;
            }
        }
        Ok(match (below, above) {
            (None, None) => base,
            (Some(below), None) => group("msub", vec![base, below]),
            (None, Some(above)) => group("msup", vec![base, above]),
            (Some(below), Some(above)) => group("msubsup", vec![base, below, above]),
        })
    }

    /// One sign, one command, or a group in braces.
    fn atom(&mut self, depth: usize) -> Result<Node> {
        if depth > DEEPEST {
            refuse!("The limit is {DEEPEST} levels of nesting. Simplify it.");
        }
        let Some(next) = self.peek().filter(|next| !"}_^".contains(*next)) else {
            refuse!("A part is missing beside _, ^, \\frac or \\sqrt. Write it in {{ }}.");
        };
        self.eat(next);
        match next {
            '\\' => self.command(depth),
            '{' => {
                let row = self.row(depth + 1)?;
                self.close().map(|()| group("mrow", row))
            }
            _ => Ok(sign(next)),
        }
    }

    fn close(&mut self) -> Result<()> {
        if !self.eat('}') {
            refuse!("A {{ is never closed. Add a }}.");
        }
        Ok(())
    }

    fn command(&mut self, depth: usize) -> Result<Node> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        if let Some(&(_, symbol)) = SYMBOLS.iter().find(|symbol| symbol.0 == name) {
            return Ok(sign(symbol));
        }
        Ok(match name {
            "frac" => group("mfrac", vec![self.atom(depth + 1)?, self.atom(depth + 1)?]),
            "sqrt" => group("msqrt", vec![self.atom(depth + 1)?]),
            "quad" => Node::Math("mspace", Some(("width", "1em")), Vec::new()),
            "text" if self.eat('{') => {
                // MathML drops ordinary spaces at the ends of a text.
                let words = self.take_while(|c| c != '}').replace(' ', "\u{a0}");
                self.close()?;
                leaf("mtext", None, &words)
            }
            _ if FUNCTIONS.contains(&name) => leaf("mi", Some(("class", "function")), name),
            _ => refuse!(
                "There is no command \\{name}. Use \\frac{{a}}{{b}}, \\sqrt{{a}}, \\text{{words}}, \
                 \\{}, or type the sign itself, such as α or ≤.",
                FUNCTIONS.join(", \\")
            ),
        })
    }
}
