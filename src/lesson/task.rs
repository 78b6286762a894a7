//! A step's sliders, and the goal that the learner is to reach with them.

use super::fields::Table;
use super::question::refuse_answers;
use super::{Expression, Names, Prose};
use crate::error::{Result, quoted, refuse};
use crate::scenario::{Key, Kind, Scenario};
use crate::study::papers::Changes;

/// That of a step without a task is empty.
#[derive(Default)]
pub struct Task {
    pub text: Prose,
    pub sliders: Vec<Slider>,
    /// A sentence that follows the sliders.
    pub status: Prose,
    /// Without one, the sliders are there to be tried.
    pub goal: Option<Expression>,
    /// An assignment has none.
    pub(super) solution: Option<Changes>,
    /// What doing the task shows.
    pub then: Prose,
}

pub struct Slider {
    pub key: Key,
    /// None for a parameter that is not a number.
    pub range: Option<(f64, f64)>,
}

impl Task {
    /// `start` is missing if the step's world has a fault, and `answer_names` in an assignment.
    pub(super) fn read(
        table: &Table,
        start: Option<&Scenario>,
        names: Names,
        answer_names: Option<Names>,
    ) -> Self {
        table.allow("text sliders status done solution then");
        if answer_names.is_none() {
            refuse_answers(table, &["solution", "then"]);
        } else if table.has("done") {
            let fix =
                "Give settings of the sliders that reach the goal, so that it can be checked.";
            table.require("solution", fix);
        }
        if table.has("solution") || table.has("then") {
            table.require("done", "Give the goal, as in done = \"left < 0.3\".");
        }
        let listed = table.texts("sliders");
        let mut sliders: Vec<Slider> = Vec::new();
        for text in &listed {
            match start.and_then(|start| table.check("sliders", Slider::parse(text, start))) {
                Some(Slider { key, .. }) if sliders.iter().any(|earlier| earlier.key == key) => {
                    let name = key.param().key;
                    table.fault("sliders", format!("{name} is listed twice. Remove one."));
                }
                slider => sliders.extend(slider),
            }
        }
        // A solution cannot be judged by sliders that have faults.
        let solution_text = table
            .text("solution")
            .filter(|_| sliders.len() == listed.len());
        Self {
            text: Prose::read(table, "text", names),
            status: Prose::read(table, "status", names),
            goal: Expression::read(table, "done", names),
            then: Prose::read(table, "then", answer_names.unwrap_or(names)),
            solution: solution_text
                .and_then(|text| table.check("solution", solution(&text, &sliders))),
            sliders,
        }
    }

    pub fn is_met(&self, values: &[f64]) -> bool {
        self.goal.as_ref().is_some_and(|goal| goal.holds(values))
    }

    pub fn is_empty(&self) -> bool {
        let texts = [&self.text, &self.status];
        self.sliders.is_empty() && self.goal.is_none() && texts.iter().all(|text| text.0.is_empty())
    }
}

fn solution(text: &str, sliders: &[Slider]) -> Result<Changes> {
    let solution = Changes::parse(text)?;
    let mut rest = solution.clone();
    let set = sliders.iter().filter_map(|slider| rest.remove(slider.key));
    if set.count() == 0 || rest != Changes::default() {
        refuse!(
            "{} must set the step's sliders, and nothing else. Change it, or add a slider.",
            quoted(text)
        );
    }
    Ok(solution)
}

impl Slider {
    /// Whether a parameter is of a kind that a learner can be given.
    pub fn can_be(key: Key) -> bool {
        !matches!(key.param().kind, Kind::File | Kind::Systems | Kind::Actions)
    }

    /// Reads `KEY` or `KEY=FROM..TO`.
    pub(super) fn parse(text: &str, start: &Scenario) -> Result<Self> {
        let (name, range) = text.split_once('=').unzip();
        let key = Key::named(name.unwrap_or(text))?;
        let param = key.param();
        let name = param.key;
        if !Self::can_be(key) {
            refuse!("{name} cannot be a slider. Use a number, a switch, a choice or a formula.");
        }
        if !start.applies(key) {
            refuse!(
                "{name} has no effect in this step: it applies {}. Change set, or remove the slider.",
                param.applies_when()
            );
        }
        let Some(range) = range else {
            let range = param.is_numeric().then(|| start.slider(key));
            return Ok(Self { key, range });
        };
        if !param.is_numeric() {
            refuse!("{name} is not a number, so it has no range. Give its name alone.");
        }
        let number = |end: &str| end.trim().parse::<f64>().ok().filter(|n| n.is_finite());
        let ends = range.split_once("..");
        let ends = ends.and_then(|(from, to)| Some((number(from)?, number(to)?)));
        let Some((from, to)) = ends.filter(|(from, to)| from < to) else {
            refuse!(
                "{} has no range. Write two rising numbers with no unit, as in {name}=1..10.",
                quoted(text)
            );
        };
        for end in [from, to] {
            start.clone().set(name, &end.to_string())?;
        }
        Ok(Self {
            key,
            range: Some((from, to)),
        })
    }
}
