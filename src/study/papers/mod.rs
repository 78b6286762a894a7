//! The five papers' figures and claims. All of them are data, under `scenarios/`.

mod changes;
mod claim;
mod drawing;
mod figure;
pub mod flip;
pub mod notation;
mod open;
mod record;
pub mod search;
#[cfg(test)]
mod tests;
mod variant;
mod verdict;

pub use changes::Changes;
pub use claim::{Claim, Trial};
pub use drawing::{Drawing, Numbers};
pub use figure::Figure;
pub use open::{OpenSetting, OpenSettings, Point};
pub use record::{ClaimRecord, FITTED_NOTE, FigureRecord, RECORDED_NOTE, Record};
pub use variant::Variant;
pub use verdict::{CAVEAT, Finding, Reading, Verdict};

use crate::error::{Error, Result, did_you_mean, quoted, refuse, toml_cause, toml_line};
use serde::Deserialize;
use std::sync::OnceLock;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Paper {
    pub id: String,
    pub name: String,
    citation: String,
    /// Where and when it came out, as far as its text or its publisher says.
    published: Option<String>,
}

impl Paper {
    /// Its authors and title, and where it came out.
    pub fn reference(&self) -> String {
        let published = self
            .published
            .iter()
            .map(|published| format!(" {published}."));
        format!("{}.{}", self.citation, published.collect::<String>())
    }

    pub fn claims(&self) -> impl Iterator<Item = &'static Claim> + Clone {
        claims().iter().filter(|claim| claim.paper == self.id)
    }

    pub fn figures(&self) -> impl Iterator<Item = &'static Figure> {
        let is_own = |figure: &&Figure| figure.source().is_some_and(|(own, _)| own.id == self.id);
        figures().iter().filter(is_own)
    }

    /// What its text leaves open.
    pub fn open(&self) -> &'static OpenSettings {
        static ALL: OnceLock<Vec<OpenSettings>> = OnceLock::new();
        let parse = |(_, text): &(&str, &str)| read(text).expect("valid open settings");
        let position = OPEN.iter().position(|(paper, _)| *paper == self.id);
        &ALL.get_or_init(|| OPEN.iter().map(parse).collect())[position.expect("a listed paper")]
    }

    /// The record that was built into this program. The page fetches its own.
    pub fn record(&'static self) -> Result<Record> {
        let found = RECORDED.iter().find(|(paper, _)| *paper == self.id);
        Record::parse(self, found.expect("a listed paper").1)
    }
}

/// A preset with the changes that several figures share.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct World {
    id: String,
    preset: String,
    #[serde(default)]
    set: String,
    /// What takes the place of something the paper does not give.
    stand_in: Option<String>,
}

/// A phrase in the shipped figures that is true only while some parameters keep their values.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Wording {
    words: String,
    keys: Vec<String>,
    /// What takes its place when one of them has changed.
    otherwise: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Index {
    papers: Vec<Paper>,
    worlds: Vec<World>,
    wordings: Vec<Wording>,
}

macro_rules! files {
    ($($paper:literal: $($number:literal)*;)*) => {
        const FIGURES: &[(&str, &str)] = &[$($((
            concat!($paper, "-", $number),
            include_str!(concat!("../../../scenarios/figures/", $paper, "-", $number, ".toml")),
        ),)*)*];
        const CLAIMS: &[(&str, &str)] = &[$(
            ($paper, include_str!(concat!("../../../scenarios/claims/", $paper, ".toml"))),
        )*];
        const OPEN: &[(&str, &str)] = &[$(
            ($paper, include_str!(concat!("../../../scenarios/open/", $paper, ".toml"))),
        )*];
        const RECORDED: &[(&str, &str)] = &[$(
            ($paper, include_str!(concat!("../../../scenarios/recorded/", $paper, ".json"))),
        )*];
    };
}

files! {
    "popcap": 2 3 4 5 6 7 8 9 10 11;
    "prop": 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16;
    "pvc": 1 2 3 4 5;
    "wu-li": 1 2 3;
    "ccaching": 2 3 4 5 6 7 8 9 10 11;
}

fn read<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    // The parser would keep Windows line ends inside a text of several lines.
    let text = &text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    toml::from_str(text).map_err(|fault| {
        let (line, cause) = (toml_line(text, &fault), toml_cause(text, &fault));
        Error::new(format!("Line {line}: {cause}."))
    })
}

fn index() -> &'static Index {
    static INDEX: OnceLock<Index> = OnceLock::new();
    let text = include_str!("../../../scenarios/figures/papers.toml");
    INDEX.get_or_init(|| read(text).expect("a valid list of papers"))
}

pub fn papers() -> &'static [Paper] {
    &index().papers
}

pub fn paper(id: &str) -> Result<&'static Paper> {
    let ids = || papers().iter().map(|paper| &*paper.id);
    match papers().iter().find(|paper| paper.id == id) {
        Some(paper) => Ok(paper),
        None => refuse!(
            "There is no paper {}. Use one of {}.{}",
            quoted(id),
            ids().collect::<Vec<_>>().join(", "),
            did_you_mean(id, ids())
        ),
    }
}

/// In the papers' order.
pub fn figures() -> &'static [Figure] {
    static ALL: OnceLock<Vec<Figure>> = OnceLock::new();
    let parse = |(id, text): &(&str, &str)| Figure::parse(id, text).expect("a valid figure");
    ALL.get_or_init(|| FIGURES.iter().map(parse).collect())
}

/// In the papers' order.
pub fn claims() -> &'static [Claim] {
    static ALL: OnceLock<Vec<Claim>> = OnceLock::new();
    let parse = |(paper, text): &(&str, &str)| Claim::parse_all(paper, text).expect("valid claims");
    ALL.get_or_init(|| CLAIMS.iter().flat_map(parse).collect())
}

pub fn figure(id: &str) -> Result<&'static Figure> {
    match figures().iter().find(|figure| figure.id == id) {
        Some(figure) => Ok(figure),
        None => refuse!(
            "There is no figure {}. Figures are named by paper and number, from popcap-2 to \
             ccaching-11.{}",
            quoted(id),
            did_you_mean(id, FIGURES.iter().map(|figure| figure.0))
        ),
    }
}

pub fn claim(id: &str) -> Result<&'static Claim> {
    match claims().iter().find(|claim| claim.id == id) {
        Some(claim) => Ok(claim),
        None => refuse!(
            "There is no claim {}. Claims are named by paper and subject, such as pvc-beats-lru.{}",
            quoted(id),
            did_you_mean(id, claims().iter().map(|claim| &*claim.id))
        ),
    }
}

/// The stand-in notes of some worlds, each once.
fn stand_ins<'a>(worlds: impl Iterator<Item = &'a str>) -> Vec<&'static str> {
    let mut notes = Vec::new();
    for note in worlds.filter_map(|id| world(id)?.stand_in.as_deref()) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes
}

fn world(id: &str) -> Option<&'static World> {
    index().worlds.iter().find(|world| world.id == id)
}
