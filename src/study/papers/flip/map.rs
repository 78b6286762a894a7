//! The link to a map around a flip.

use super::change::{self, Change};
use crate::scenario::{Key, Scenario, pair};
use crate::study::papers::{Changes, Claim};
use crate::study::{Method, Vary, significant};

/// Along the setting that flips the claim, the map has our value plus these multiples of the change.
const STEPS: [f64; 7] = [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0];
/// Along the other, it has these multiples of our value.
const MULTIPLES: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];

/// The map shows the runs that the claim's `check` compares. Its other axis is a second change, or else the
/// preset's first slider.
pub fn link(claim: &Claim, changes: &[Change], check: usize) -> Option<String> {
    let ours = claim.lab_scenario(&Changes::default());
    let mut flipped = claim.lab_scenario(&change::together(claim, changes));
    let moved = Vec::from_iter(
        flipped
            .differences(&ours)
            .filter(|&key| ours.applies(key))
            .take(2),
    );
    let mut axes = Vec::from_iter(moved.iter().map(|&key| between(&ours, &flipped, key)));
    let slider = ours.main_keys().find(|key| Some(key) != moved.first())?;
    axes.push(along(
        &ours,
        slider,
        MULTIPLES.map(|times| times * ours.number(slider)),
    ));
    let [x, y, ..] = &axes[..] else { return None };
    for key in moved {
        flipped.set(key.param().key, &ours.text(key)).ok()?;
    }
    let (metric, methods) = claim.compared(check)?;
    let mut systems = Vec::new();
    for method in methods {
        if let Method::System(system) = method
            && !systems.contains(&system.to_string())
        {
            systems.push(system.to_string());
        }
    }
    flipped.set("systems", &systems.join(",")).ok()?;
    let keys = ["sweep", "map", "metric", "of", "baseline"];
    let values = [x.to_string(), y.to_string(), metric.into()]
        .into_iter()
        .chain(systems);
    let view = keys
        .into_iter()
        .zip(values)
        .chain([("slide", "sweep".into())]);
    Some(view.fold(flipped.link(), |link, (key, value)| {
        link + &pair(&format!("view.{key}"), &value)
    }))
}

fn between(ours: &Scenario, flipped: &Scenario, key: Key) -> Vary {
    if !key.param().is_numeric() || !(ours.number(key) + flipped.number(key)).is_finite() {
        return Vary {
            key,
            values: vec![ours.text(key), flipped.text(key)],
        };
    }
    let (from, to) = (ours.number(key), flipped.number(key));
    // Where even steps would pass zero, each is a like part of the one before.
    along(
        ours,
        key,
        STEPS.map(
            |step| match from.min(to) > 0.0 && (from - to).abs() > 0.25 * from {
                true => from * libm::pow(to / from, step / 2.0),
                false => from + step * (to - from),
            },
        ),
    )
}

/// Those of the numbers that the parameter can take here, rounded and in rising order.
fn along<const N: usize>(ours: &Scenario, key: Key, mut numbers: [f64; N]) -> Vary {
    numbers.sort_by(f64::total_cmp);
    let unit = ours
        .text(key)
        .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
        .to_owned();
    let text = |number: f64| {
        let rounded = [significant((number * 1e9).round() / 1e9, 3), number.round()];
        rounded
            .map(|number| format!("{number}{unit}"))
            .into_iter()
            .find(|text| {
                let mut moved = ours.clone();
                number >= 0.0 && moved.set(key.param().key, text).is_ok() && moved.check().is_ok()
            })
    };
    let mut values = Vec::from_iter(numbers.into_iter().filter_map(text));
    values.dedup();
    Vary { key, values }
}
