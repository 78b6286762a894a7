//! The short notations in figure and claim files: settings, points, runs and measures.

use super::Changes;
use crate::error::{Result, quoted, refuse};
use crate::scenario::{Key, Scenario, System};
use crate::study::{Method, Vary};

/// Applies `KEY=VALUE KEY=VALUE`.
fn apply(scenario: &mut Scenario, settings: &str) -> Result<()> {
    Changes::parse(settings)?.apply(scenario)
}

/// A world or a preset, then the changes to that world, then the file's settings, then the user's.
pub fn scenario(world: &str, settings: &[&str], changes: &Changes) -> Result<Scenario> {
    let (preset, shared) = super::world(world).map_or((world, ""), |w| (&w.preset, &w.set));
    let mut scenario = Scenario::preset(preset)?;
    apply(&mut scenario, shared)?;
    changes.apply_to_world(world, &mut scenario)?;
    for settings in settings {
        apply(&mut scenario, settings)?;
    }
    changes.apply(&mut scenario)?;
    scenario.require_full_size("Figures and verdicts")?;
    Ok(scenario)
}

/// Reads `KEY=A,B KEY=C,D`: lists that advance together.
pub fn lists(text: &str) -> Result<Vec<Vary>> {
    let lists: Vec<Vary> = text
        .split_whitespace()
        .map(Vary::parse)
        .collect::<Result<_>>()?;
    if lists
        .iter()
        .any(|list| list.values.len() != lists[0].values.len())
    {
        refuse!(
            "The lists in {} differ in length. Give each a value for every point.",
            quoted(text)
        );
    }
    Ok(lists)
}

/// `base` at each place along the lists, or just `base` if there are none.
pub fn points(base: &Scenario, lists: &[Vary]) -> Result<Vec<Scenario>> {
    let point = |place: usize| {
        let mut point = base.clone();
        for list in lists {
            point.set(list.key.param().key, &list.values[place])?;
        }
        Ok(point)
    };
    (0..lists.first().map_or(1, |list| list.values.len()))
        .map(point)
        .collect()
}

/// `SYSTEM [MEASURE] [KEY=VALUE]…`, with `theory` for a calculation in place of a run.
pub struct RunSpec<'a> {
    method: &'a str,
    pub measure: &'a str,
    settings: Vec<&'a str>,
}

impl<'a> RunSpec<'a> {
    /// `measure` is used if the text names none.
    pub fn parse(text: &'a str, measure: &'a str) -> Result<Self> {
        let (settings, words): (Vec<_>, Vec<_>) =
            text.split_whitespace().partition(|w| w.contains('='));
        let (method, measure) = match words[..] {
            [method] if !measure.is_empty() => (method, measure),
            [method, measure] => (method, measure),
            _ => refuse!(
                "{} needs one system and one measure, as in \"lru@popular origin_share\".",
                quoted(text)
            ),
        };
        Ok(Self {
            method,
            measure,
            settings,
        })
    }

    pub fn at(&self, point: &Scenario) -> Result<(Scenario, Method)> {
        let mut scenario = point.clone();
        apply(&mut scenario, &self.settings.join(" "))?;
        let method = match self.method {
            "theory" => Method::Theory,
            system => Method::System(System::parse(system, scenario.choice(Key::ProxyPolicy))?),
        };
        Ok((scenario, method))
    }
}

/// The scenario as the first of the runs has it, with the systems of all.
pub fn lab_scenario(base: &Scenario, runs: &[RunSpec]) -> Result<Scenario> {
    let mut systems = Vec::new();
    let mut first = None;
    for run in runs {
        if let (scenario, Method::System(system)) = run.at(base)? {
            first.get_or_insert(scenario);
            if !systems.contains(&system.to_string()) {
                systems.push(system.to_string());
            }
        }
    }
    let Some(mut scenario) = first else {
        return Ok(base.clone());
    };
    let listed: Vec<_> = scenario.systems().iter().map(ToString::to_string).collect();
    if listed != systems {
        scenario.set("systems", &systems.join(","))?;
    }
    Ok(scenario)
}
