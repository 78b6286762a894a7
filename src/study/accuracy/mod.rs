//! How far miniatures err, and so where the page may use one unasked. docs/models.md has the method.

mod kind;
mod record;
#[cfg(test)]
mod tests;
mod trial;

pub use kind::usual_scale;
pub use record::{Accuracy, Errors, RECORDED, TOLERANCE, recorded};
pub use trial::{World, worlds};

use crate::data::Data;
use crate::scenario::{Scenario, System};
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

/// The same, unless the scenario's miniature is smaller than any that were measured, or flatters a system.
pub fn errors(scenario: &Scenario, data: &Data, metric: &str) -> Option<Errors> {
    let is_as_measured = kind::has_room(scenario, data) && flattered(scenario).is_none();
    measured(scenario, data, metric).filter(|_| is_as_measured)
}

fn flattered(scenario: &Scenario) -> Option<System> {
    let mut systems = scenario.systems().into_iter();
    systems.find(|&system| kind::is_flattered(scenario, system))
}

/// The miniature that may stand in for a world at full size, where this metric is read. It lacks the
/// systems that it would flatter.
pub fn trusted_miniature(scenario: &Scenario, data: &Data, metric: &str) -> Option<Scenario> {
    let mut small = scenario.at_scale(usual_scale(scenario, data)?);
    if flattered(scenario).is_some() {
        let mut systems = scenario.systems();
        systems.retain(|&system| !kind::is_flattered(scenario, system));
        let names = Vec::from_iter(systems.iter().map(System::to_string));
        small.set("systems", &names.join(",")).ok()?;
    }
    let is_trusted = !scenario.is_miniature() && errors(&small, data, metric)?.are_tolerable();
    (is_trusted && small.check().is_ok()).then_some(small)
}

/// Why the miniature that a scenario asks for should not be trusted, if there is a reason.
pub fn warning(scenario: &Scenario, data: &Data) -> Option<String> {
    let reason = match measured(scenario, data, "origin_share") {
        _ if !scenario.is_miniature() => return None,
        _ if !kind::has_room(scenario, data) => kind::lack_of_room(scenario),
        _ if let Some(system) = flattered(scenario) => {
            format!("A sample of a trace flatters {system} wherever requests come in bursts.")
        }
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
