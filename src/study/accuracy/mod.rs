//! How far miniatures err, and so where the page may use one unasked. docs/miniatures.md has the method.

mod kind;
mod record;
#[cfg(test)]
mod tests;
mod trial;

pub use kind::usual_scale;
pub use record::{Accuracy, Errors, RECORDED, TOLERANCE, recorded};
pub use trial::{Setting, World, worlds};

use crate::chart::number;
use crate::data::Data;
use crate::scenario::Scenario;
use kind::Kind;
use std::sync::OnceLock;

/// The errors of a metric in the recorded worlds of this one's kind: the worst, if there are several.
fn measured(scenario: &Scenario, data: &Data, metric: &str) -> Option<Errors> {
    static KNOWN: OnceLock<Vec<(Kind, Scenario, Accuracy)>> = OnceLock::new();
    let known = KNOWN.get_or_init(|| {
        let known = |(world, accuracy): (World, _)| {
            let base = world.base();
            (Kind::of(&base, &Data::default()), base, accuracy)
        };
        worlds().into_iter().zip(recorded()).map(known).collect()
    });
    let (kind, systems) = (Kind::of(scenario, data), scenario.systems());
    let errors = |(_, base, accuracy): &(_, Scenario, Accuracy)| {
        let own = base.systems();
        let are_own = systems.iter().all(|system| own.contains(system));
        let errors = if are_own {
            &accuracy.own
        } else {
            &accuracy.with_another
        };
        errors.get(metric).copied()
    };
    // A world that is too small for the page's miniatures was measured only to say how far they would err.
    let alike = known
        .iter()
        .filter(|each| each.0 == kind && each.2.has_room);
    alike.filter_map(errors).reduce(Errors::worst)
}

/// The same, unless the scenario's miniature is smaller than any that were measured.
pub fn errors(scenario: &Scenario, data: &Data, metric: &str) -> Option<Errors> {
    measured(scenario, data, metric).filter(|_| kind::has_room(scenario, data))
}

/// The miniature that may stand in for a world at full size, where this metric is read.
pub fn trusted_miniature(scenario: &Scenario, data: &Data, metric: &str) -> Option<Scenario> {
    let small = scenario.at_scale(usual_scale(scenario, data)?);
    let is_trusted = !scenario.is_miniature() && measured(scenario, data, metric)?.are_tolerable();
    (is_trusted && small.check().is_ok()).then_some(small)
}

/// What goes with every number from a miniature. It is empty at full size.
pub fn label(scenario: &Scenario) -> String {
    match scenario.is_miniature() {
        true => format!(
            "Estimated from a miniature {} times smaller.",
            number(scenario.factor())
        ),
        false => String::new(),
    }
}

/// Why the miniature that a scenario asks for should not be trusted, if there is a reason.
pub fn warning(scenario: &Scenario, data: &Data) -> Option<String> {
    let reason = match measured(scenario, data, "origin_share") {
        _ if !scenario.is_miniature() => return None,
        _ if !kind::has_room(scenario, data) => kind::lack_of_room(scenario),
        Some(errors) if errors.are_tolerable() => return None,
        Some(errors) => format!(
            "In worlds of this kind, a miniature's origin share is {:.1} points off or more at one setting in ten.",
            100.0 * errors.usual
        ),
        None => "The error of miniatures has not been measured in worlds of this kind.".into(),
    };
    Some(format!(
        "This estimate may be far off. {reason} Set run.scale to 1 for the full run."
    ))
}
