//! Reads a lesson's text into a tree.

use super::fields::Table;
use super::node::{Node, Number};
use super::{Expression, Names, math};
use crate::error::{Result, quoted, refuse};

#[derive(Default)]
pub struct Prose(pub Vec<Node>);

impl Prose {
    /// The text in a field, which is empty if that is missing or has a fault.
    pub(super) fn read(table: &Table, key: &str, names: Names) -> Self {
        let text = table.text(key).unwrap_or_default();
        let prose = table.check(key, Self::parse(&text, names));
        prose.unwrap_or_default()
    }

    /// Reads paragraphs, lists and displayed formulas, with blank lines between them.
    pub(super) fn parse(text: &str, names: Names) -> Result<Self> {
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        let blocks = lines.split(|line| line.is_empty());
        let blocks = blocks.filter(|lines| !lines.is_empty());
        let blocks = blocks.map(|lines| block(lines, names));
        blocks.collect::<Result<_>>().map(Self)
    }

    /// Reads text that stays on one line.
    pub(super) fn phrase(text: &str, names: Names) -> Result<Self> {
        inline(text.trim(), names).map(Self)
    }
}

fn block(lines: &[&str], names: Names) -> Result<Node> {
    let text = lines.join(" ");
    if let Some(formula) = text.strip_prefix("$$").and_then(|t| t.strip_suffix("$$")) {
        let display = Some(("display", "block"));
        return Ok(Node::Math("math", display, math::parse(formula)?));
    }
    if !text.starts_with("- ") {
        return Ok(Node::Html("p", inline(&text, names)?));
    }
    let item = |lines: &[&str]| Ok(Node::Html("li", inline(&lines.join(" ")[2..], names)?));
    let items = lines.chunk_by(|_, next| !next.starts_with("- ")).map(item);
    Ok(Node::Html("ul", items.collect::<Result<_>>()?))
}

/// What opens and closes each kind of span. `**` must come before `*`.
const SPANS: [(&str, &str); 5] = [("**", "**"), ("*", "*"), ("`", "`"), ("$", "$"), ("{", "}")];

fn inline(text: &str, names: Names) -> Result<Vec<Node>> {
    let (mut nodes, mut plain, mut rest) = (Vec::new(), String::new(), text);
    while let Some(first) = rest.chars().next() {
        let Some(&(open, close)) = SPANS.iter().find(|span| rest.starts_with(span.0)) else {
            let is_escape = first == '\\' && rest[1..].starts_with(['*', '`', '$', '{', '}', '\\']);
            let (from, to) = if is_escape {
                (1, 2)
            } else {
                (0, first.len_utf8())
            };
            plain += &rest[from..to];
            rest = &rest[to..];
            continue;
        };
        let Some((inner, after)) = rest[open.len()..].split_once(close) else {
            refuse!(
                "The {open} that starts {} is never closed. Add {close}, or write \\{first} for \
                 the sign itself.",
                quoted(rest)
            );
        };
        if !plain.is_empty() {
            nodes.push(Node::Text(std::mem::take(&mut plain)));
        }
        nodes.push(span(open, inner, names)?);
        rest = after;
    }
    nodes.extend((!plain.is_empty()).then_some(Node::Text(plain)));
    Ok(nodes)
}

fn span(open: &str, inner: &str, names: Names) -> Result<Node> {
    Ok(match open {
        "**" => Node::Html("strong", inline(inner, names)?),
        "*" => Node::Html("em", inline(inner, names)?),
        "`" => Node::Html("code", vec![Node::Text(inner.into())]),
        "$" => Node::Math("math", None, math::parse(inner)?),
        _ => {
            let share = inner.trim_end().strip_suffix('%');
            Node::Number(Number {
                expression: Expression::parse(share.unwrap_or(inner), names)?,
                is_share: share.is_some(),
            })
        }
    })
}
