//! What a row of the parameter table is, and how its value is read and written.

use super::typed::{self, Unread, Use};
use super::when::When;
use super::{Fetching, Key, Size, System, actions, limits};
use crate::error::{Error, Result, did_you_mean, quoted, refuse};
use crate::policy::{PROXY_POLICIES, formula};
use std::fmt;

/// One row of the parameter table.
pub struct Param {
    pub id: Key,
    /// The name in links, files and `--set`.
    pub key: &'static str,
    pub label: &'static str,
    /// Empty for a pure number.
    pub unit: &'static str,
    /// The paper's symbol, or empty.
    pub symbol: &'static str,
    pub group: Group,
    pub kind: Kind,
    /// The value wherever a preset does not give one. Part of every link: it never changes.
    pub default: &'static str,
    pub(super) applies: When,
    pub help: &'static str,
}

/// The heading a parameter is listed under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Run,
    Catalog,
    Workload,
    Peers,
    Proxy,
    Domains,
    Delivery,
    Delays,
    Policies,
}

impl Group {
    pub const ALL: [Self; 9] = [
        Self::Run,
        Self::Catalog,
        Self::Workload,
        Self::Peers,
        Self::Proxy,
        Self::Domains,
        Self::Delivery,
        Self::Delays,
        Self::Policies,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Run => "Run",
            Self::Catalog => "Catalog",
            Self::Workload => "Workload",
            Self::Peers => "Peers",
            Self::Proxy => "Proxy",
            Self::Delivery => "Discovery and delivery",
            Self::Domains => "Domains and their links",
            Self::Delays => "Round-trip times",
            Self::Policies => "Policies",
        }
    }
}

/// The values a parameter takes.
#[derive(Clone, Copy)]
pub enum Kind {
    Number(Range),
    /// A cache size. The slider's range is in mean-sized videos.
    Size {
        slider: (f64, f64),
    },
    /// Names with their labels.
    Choice(&'static [(&'static str, &'static str)]),
    /// See [`Fetching`].
    Fetch,
    /// `true` or `false`.
    Switch,
    Seed,
    Systems,
    /// A name in [`PROXY_POLICIES`].
    ProxyPolicy,
    Formula(formula::Keeper),
    /// `NAME#HASH`, or empty.
    File,
    Actions,
    Text,
}

/// The numbers a parameter accepts, and the useful part of them that its slider covers.
#[derive(Clone, Copy)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    pub slider: (f64, f64),
    /// Whether the slider is best spaced logarithmically.
    pub log: bool,
    pub whole: bool,
    /// A word accepted beside the numbers, such as `unlimited`. It reads as infinity.
    pub word: Option<&'static str>,
}

impl Range {
    fn read(&self, text: &str, unit: &str) -> std::result::Result<f64, Unread> {
        if self
            .word
            .is_some_and(|word| text.eq_ignore_ascii_case(word))
        {
            return Ok(f64::INFINITY);
        }
        let is_a_time = matches!(unit, "s" | "ms" | "min" | "minutes" | "h" | "hours");
        let is_a_size = unit.contains("bit") || unit.ends_with('B');
        let rival = match is_a_time {
            true => format!("minutes. Write the number of {unit} alone"),
            false => format!("a unit. Write the number of {unit} alone"),
        };
        let purpose = Use {
            is_count: self.whole,
            is_share: !self.whole && (self.max <= 1.0 || unit.is_empty()),
            rival_of_m: (is_a_time || is_a_size).then_some(&rival),
            fits: &|number| {
                (self.min..=self.max).contains(&number) && (!self.whole || number.fract() == 0.0)
            },
        };
        typed::number(typed::without_unit(text, unit).unwrap_or(text), purpose)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = if self.whole { "whole " } else { "" };
        write!(f, "a {whole}number from {} to {}", self.min, self.max)?;
        self.word.map_or(Ok(()), |word| write!(f, ", or {word}"))
    }
}

/// A value that has passed its parameter's checks.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Size(Size),
    Text(String),
}

impl Param {
    /// Whether the parameter can be swept along an axis.
    pub fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Number(_) | Kind::Size { .. })
    }

    /// When the parameter has an effect. It completes "It applies …".
    pub fn applies_when(&self) -> String {
        self.applies.describe(self.key)
    }

    /// The accepted values, completing "Use …".
    pub fn accepts(&self) -> String {
        let one_of = |names: Vec<&str>| format!("one of {}", names.join(", "));
        match self.kind {
            Kind::Number(range) => range.to_string(),
            Kind::Size { .. } => Size::ACCEPTS.into(),
            Kind::Choice(choices) => one_of(choices.iter().map(|c| c.0).collect()),
            Kind::ProxyPolicy => one_of(PROXY_POLICIES.iter().map(|p| p.name).collect()),
            Kind::Fetch => Fetching::ACCEPTS.into(),
            Kind::Switch => "true or false".into(),
            Kind::Seed => format!("a whole number from 0 to {}", u64::MAX),
            Kind::Systems => "a comma-separated list of PEER or PEER@PROXY".into(),
            Kind::Formula(_) => "a formula".into(),
            Kind::File => "a file's name and hash, as NAME#HASH".into(),
            Kind::Actions => actions::ACCEPTS.into(),
            Kind::Text => format!("one line of up to {} characters", limits::TEXT),
        }
    }

    pub(super) fn parse(&self, text: &str) -> Result<Value> {
        let text = text.trim();
        let lower = text.to_ascii_lowercase();
        let named = |error: Error| Error::new(format!("{}: {error}", self.key));
        let is_line = |text: &str| {
            text.chars().count() <= limits::TEXT && !text.chars().any(char::is_control)
        };
        let mut hint = String::new();
        let mut choose = |names: Vec<&str>| {
            hint = did_you_mean(text, names.iter().copied());
            names.contains(&&*lower).then(|| Value::Text(lower.clone()))
        };
        let value = match self.kind {
            Kind::Number(range) => {
                return self.explained(text, range.read(text, self.unit).map(Value::Number));
            }
            Kind::Size { .. } => return self.explained(text, Size::read(text).map(Value::Size)),
            Kind::Choice(choices) => choose(choices.iter().map(|c| c.0).collect()),
            Kind::ProxyPolicy => choose(PROXY_POLICIES.iter().map(|p| p.name).collect()),
            Kind::Fetch => Fetching::parse(text).map(|fetching| Value::Text(fetching.to_string())),
            Kind::Switch => match &*lower {
                "true" | "on" | "yes" | "1" => Some(Value::Text("true".into())),
                "false" | "off" | "no" | "0" => Some(Value::Text("false".into())),
                _ => None,
            },
            Kind::Seed => {
                // Past 2^53 a float would round the seed, so those have to be plain digits.
                let exact = Range {
                    min: 0.0,
                    max: 9e15,
                    slider: (0.0, 0.0),
                    log: false,
                    whole: true,
                    word: None,
                };
                let typed = || exact.read(text, "").ok().map(|seed| seed as u64);
                text.parse()
                    .ok()
                    .or_else(typed)
                    .map(|seed| Value::Text(seed.to_string()))
            }
            Kind::Systems => Some(Value::Text(System::tidy_list(&lower).map_err(named)?)),
            Kind::Formula(keeper) => {
                let text = &text.replace(|c: char| c.is_whitespace() && !c.is_ascii(), " ");
                formula::check(text, keeper)
                    .map_err(|fault| named(Error::new(fault.to_string())))?;
                Some(Value::Text(text.into()))
            }
            Kind::File => {
                let fits = |(name, hash): (&str, &str)| {
                    is_line(name) && hash.len() <= 64 && hash.bytes().all(|b| b.is_ascii_hexdigit())
                };
                let valid = text.is_empty() || text.rsplit_once('#').is_some_and(fits);
                valid.then(|| Value::Text(text.into()))
            }
            Kind::Actions => {
                let actions = actions::parse(&lower).map_err(named)?;
                Some(Value::Text(actions::write(&actions)))
            }
            Kind::Text => is_line(text).then(|| Value::Text(text.into())),
        };
        match value {
            Some(value) => Ok(value),
            None => refuse!(
                "{} cannot be {}. Use {}.{hint}",
                self.key,
                quoted(text),
                self.accepts()
            ),
        }
    }

    /// Says why a text is not one of this parameter's numbers, if it is not.
    fn explained(&self, text: &str, read: std::result::Result<Value, Unread>) -> Result<Value> {
        let (key, typed) = (self.key, quoted(text));
        let is_share = matches!(self.kind, Kind::Number(range) if range.max == 1.0);
        let hint = match text.parse::<f64>() {
            Ok(percent @ 2.0..=100.0) if is_share => {
                format!(" For {percent}%, write {percent}% or {}.", percent / 100.0)
            }
            _ => String::new(),
        };
        match read {
            Ok(value) => Ok(value),
            Err(Unread::Ambiguous(why)) => refuse!("{key} cannot be {typed}. {why}"),
            Err(Unread::Invalid) if text.contains("..") => {
                refuse!(
                    "{key} takes one value here, and {typed} is a range. Use a sweep to run several values."
                )
            }
            Err(Unread::Invalid) => {
                refuse!("{key} cannot be {typed}. Use {}.{hint}", self.accepts())
            }
        }
    }

    pub(super) fn write(&self, value: &Value) -> String {
        match (value, self.kind) {
            (
                Value::Number(n),
                Kind::Number(Range {
                    word: Some(word), ..
                }),
            ) if n.is_infinite() => word.into(),
            (Value::Number(number), _) => number.to_string(),
            (Value::Size(size), _) => size.to_string(),
            (Value::Text(text), _) => text.clone(),
        }
    }
}
