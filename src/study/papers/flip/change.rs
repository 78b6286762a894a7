//! A change of one setting, and the lines along which the search makes them.

use crate::scenario::{Key, Kind, Scenario, Size};
use crate::study::labels::in_sentence;
use crate::study::papers::{Changes, Claim, OpenSettings, paper};
use crate::study::{Vary, labels};
use serde::{Deserialize, Serialize};

/// A range is searched in this many steps.
const STEPS: usize = 20;
/// Another choice counts as a move across this much of a range.
const A_CHOICE: f64 = 0.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Change {
    /// Of one of the settings that the paper leaves open, by its number.
    Open { setting: usize, value: f64 },
    /// Of one of the preset's main sliders.
    Slider { key: String, text: String },
}

/// Ever larger changes of one setting in one direction, each with its size as a share of the range.
pub type Ray = Vec<(f64, Change)>;

pub fn open(claim: &Claim) -> &'static OpenSettings {
    paper(&claim.paper).expect("a listed paper").open()
}

pub fn together(claim: &Claim, changes: &[Change]) -> Changes {
    let (mut point, mut sliders) = (open(claim).ours(), Changes::default());
    for change in changes {
        match change {
            Change::Open { setting, value } => point[*setting] = *value,
            Change::Slider { key, text } => {
                sliders = sliders.and(&Changes::one(named(key), text.clone()))
            }
        }
    }
    open(claim).at(&point).and(&sliders)
}

fn named(key: &str) -> Key {
    Key::named(key).expect("a slider's key")
}

impl Change {
    /// Such as "“peer reliability” from 0.8 to 0.6".
    pub fn words(&self, claim: &Claim) -> String {
        let (label, from, to) = match self {
            Self::Open { setting, value } => {
                let setting = &open(claim).settings[*setting];
                (
                    setting.label(),
                    setting.show(setting.ours()),
                    setting.show(*value),
                )
            }
            Self::Slider { key, text } => {
                let ours = claim.lab_scenario(&Changes::default()).text(named(key));
                let [from, to] = [&ours, text].map(|text| labels::value(named(key), text));
                (named(key).param().label, from, to)
            }
        };
        // The unit is said once.
        let unit = to
            .find(' ')
            .filter(|_| to.starts_with(|c: char| c.is_ascii_digit()));
        let from = from
            .strip_suffix(&to[unit.unwrap_or(to.len())..])
            .unwrap_or(&from);
        format!("“{}” from {from} to {to}", in_sentence(label))
    }
}

/// The values on each side of `ours`, the nearest first. Each has its place in the range, from 0 to 1.
fn both_ways(ours: f64, mut values: Vec<(f64, Change)>) -> [Ray; 2] {
    values.dedup_by(|a, b| a.1 == b.1);
    values.sort_by(|a, b| (a.0 - ours).abs().total_cmp(&(b.0 - ours).abs()));
    [-1.0, 1.0].map(|side| {
        let sized = values
            .iter()
            .map(|(at, change)| (side * (at - ours), change.clone()));
        sized.filter(|step| step.0 > 1e-9).collect()
    })
}

pub fn open_rays(claim: &Claim) -> Vec<Ray> {
    let mut rays = Vec::new();
    for (setting, each) in open(claim).settings.iter().enumerate() {
        let change = |value| Change::Open { setting, value };
        let choices = each.choices().len();
        rays.extend((1..choices).map(|choice| vec![(A_CHOICE, change(choice as f64))]));
        if choices == 0 {
            let values = (0..=STEPS).map(|step| each.value(step as f64 / STEPS as f64));
            let values = values.map(|value| (each.fraction(value), change(value)));
            rays.extend(both_ways(each.fraction(each.ours()), values.collect()));
        }
    }
    rays
}

pub fn slider_rays(ours: &Scenario) -> Vec<Ray> {
    let rays = |key: Key| {
        let (from, to) = ours.slider(key);
        let is_log = matches!(key.param().kind, Kind::Number(range) if range.log) && from > 0.0;
        let place = |scenario: &Scenario| match is_log {
            true => libm::log(scenario.number(key) / from) / libm::log(to / from),
            false => (scenario.number(key) - from) / (to - from),
        };
        let step = |text: String| {
            let (mut moved, key) = (ours.clone(), key.param().key);
            moved.set(key, &text).ok()?;
            // Taking a cache away would flip any claim, and say nothing.
            (Size::parse(&text)?.amount > 0.0 || !key.ends_with(".cache")).then_some(())?;
            Some((
                place(&moved),
                Change::Slider {
                    key: key.into(),
                    text,
                },
            ))
        };
        let values = Vary::spread(ours, key, from, to, STEPS + 1, is_log).values;
        both_ways(place(ours), values.into_iter().filter_map(step).collect())
    };
    ours.main_keys().flat_map(rays).collect()
}
