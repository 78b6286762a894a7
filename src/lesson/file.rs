//! Reads a lesson file. Every refusal says where in the file the fault is.

use super::plot::{self, Sketch};
use super::probe::Probe;
use super::{
    Answer, Expression, LARGEST_FILE, Lesson, Names, Prediction, Prose, Slider, Step, Task,
};
use crate::error::{Error, Result, quoted, refuse, toml_cause, toml_line};
use crate::scenario::{Key, Kind, Scenario};
use crate::study::Method;
use crate::study::papers::Changes;
use serde::Deserialize;
use std::collections::BTreeMap;

const VERSION: u32 = 1;
const MOST_STEPS: usize = 30;
const MOST_VALUES: usize = 40;
const MOST_CHOICES: usize = 6;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LessonTable {
    v: Option<u32>,
    #[serde(default)]
    assignment: bool,
    title: String,
    #[serde(default)]
    summary: String,
    preset: String,
    #[serde(default)]
    set: String,
    #[serde(default)]
    step: Vec<StepTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepTable {
    title: String,
    preset: Option<String>,
    #[serde(default)]
    set: String,
    text: String,
    #[serde(default)]
    values: BTreeMap<String, String>,
    plot: plot::Table,
    predict: PredictTable,
    task: TaskTable,
    #[serde(default)]
    leaderboard: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PredictTable {
    question: String,
    choices: Vec<String>,
    answer: Option<usize>,
    check: Option<String>,
    why: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TaskTable {
    text: String,
    sliders: Vec<String>,
    #[serde(default)]
    status: String,
    done: String,
    solution: Option<String>,
    then: Option<String>,
}

/// Says in which field a fault lies.
pub fn at<T>(field: &str, result: Result<T>) -> Result<T> {
    result.map_err(|error| Error::new(format!("{field}: {error}")))
}

pub fn step_name(index: usize, title: &str) -> String {
    format!("step {} ({})", index + 1, quoted(title))
}

pub fn read(id: &str, file_name: &str, bytes: &[u8]) -> Result<Lesson> {
    let file = quoted(file_name);
    if bytes.len() > LARGEST_FILE {
        refuse!("{file} is larger than a lesson may be ({LARGEST_FILE} bytes). Is it a data file?");
    }
    let Ok(source) = str::from_utf8(bytes) else {
        refuse!("{file} is not text in UTF-8. Save it with that encoding and open it again.");
    };
    let source = source.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let table: LessonTable = toml::from_str(&source)
        .map_err(|fault| Error::new(format!("{file}, {}", misread(&source, &fault))))?;
    if let Some(version) = table.v.filter(|&version| version != VERSION) {
        refuse!("{file} is in format {version}, and this page reads {VERSION}. Update the page.");
    }
    if !(1..=MOST_STEPS).contains(&table.step.len()) {
        refuse!(
            "{file} has {} steps. Give it 1 to {MOST_STEPS}, each starting with [[step]].",
            table.step.len()
        );
    }
    let world = at(&file, world(&table.preset, &table.set))?;
    let step = |(index, step): (usize, &StepTable)| {
        let place = format!("{file}, {}", step_name(index, &step.title));
        (step.check_answers(table.assignment))
            .and_then(|()| step.read(&world))
            .map_err(|error| Error::new(format!("{place}, {error}")))
    };
    Ok(Lesson {
        steps: table
            .step
            .iter()
            .enumerate()
            .map(step)
            .collect::<Result<_>>()?,
        id: id.into(),
        carried_by: None,
        file_name: file_name.into(),
        title: table.title,
        summary: table.summary,
        is_assignment: table.assignment,
        student: None,
        fingerprint: std::cell::OnceCell::new(),
        source,
    })
}

/// The place, cause and fix of a fault that the TOML reader found.
fn misread(source: &str, fault: &toml::de::Error) -> String {
    let line = toml_line(source, fault);
    let is_header = |line: &&str| line.trim_start().starts_with("[[step]]");
    let place = match source.lines().take(line).filter(is_header).count() {
        0 => format!("line {line}"),
        step => format!("step {step}, line {line}"),
    };
    let cause: String = toml_cause(source, fault).chars().take(200).collect();
    let fix = match &*cause {
        cause if cause.starts_with("missing field") => "Add it to the table that starts there.",
        cause if cause.starts_with("unknown field") => "Correct its name, or remove it.",
        cause if cause.contains("escape") => "Put text that has a \\ between ''' and '''.",
        cause if cause.starts_with("duplicate") => "Give it once; a new step starts with [[step]].",
        _ => "Write it as name = value, with text in quotes and lists in [ ].",
    };
    format!("{place}: {cause}. {fix}")
}

fn world(preset: &str, settings: &str) -> Result<Scenario> {
    changed(at("preset", Scenario::preset(preset))?, settings)
}

fn changed(mut scenario: Scenario, settings: &str) -> Result<Scenario> {
    let applied = Changes::parse(settings).and_then(|changes| changes.apply(&mut scenario));
    at("set", applied).map(|()| scenario)
}

impl StepTable {
    /// A lesson must have its answers, and an assignment must not, since students can read it.
    fn check_answers(&self, is_assignment: bool) -> Result<()> {
        let (predict, task) = (&self.predict, &self.task);
        for (table, field, is_given) in [
            ("predict", "answer", predict.answer.is_some()),
            ("predict", "check", predict.check.is_some()),
            ("predict", "why", predict.why.is_some()),
            ("task", "solution", task.solution.is_some()),
            ("task", "then", task.then.is_some()),
        ] {
            if is_assignment && is_given {
                refuse!(
                    "{table}.{field}: Students can read all of an assignment's file, so it must hold \
                     no answers. Remove assignment = true, and make the assignment from this lesson."
                );
            }
            if !is_assignment && !is_given && field != "then" {
                refuse!("{table}: missing field `{field}`. Add it to [step.{table}].");
            }
        }
        Ok(())
    }

    fn read(&self, lesson_world: &Scenario) -> Result<Step> {
        let mut start = match &self.preset {
            Some(preset) => world(preset, &self.set)?,
            None => changed(lesson_world.clone(), &self.set)?,
        };
        let values = self.read_values(&start)?;
        let names: Vec<_> = self.values.keys().map(String::as_str).zip(0..).collect();
        let plot = at("plot", Sketch::read(&self.plot, &start, &names))?;
        let methods = plot
            .methods()
            .chain(values.iter().filter_map(|v| v.1.method()));
        at("plot", list_systems(&mut start, methods))?;
        Ok(Step {
            title: self.title.clone(),
            text: at("text", Prose::parse(&self.text, &names))?,
            prediction: self.predict.read(&names)?,
            task: self.task.read(&start, &names)?,
            has_leaderboard: self.leaderboard,
            start,
            values,
            plot,
        })
    }

    fn read_values(&self, start: &Scenario) -> Result<Vec<(String, Probe)>> {
        if self.values.len() > MOST_VALUES {
            refuse!("values: There are over {MOST_VALUES}. Split the step in two.");
        }
        let value = |(name, text): (&String, &String)| {
            let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if !is_word || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
                refuse!(
                    "values: {} cannot be a name. Start with a letter, and go on with letters, \
                     digits and _.",
                    quoted(name)
                );
            }
            let probe = at(&format!("values.{name}"), Probe::parse(text, start))?;
            Ok((name.clone(), probe))
        };
        self.values.iter().map(value).collect()
    }
}

/// Makes the systems that a step runs the scenario's own, which decides the parameters that
/// apply and what the Lab opens with.
fn list_systems(start: &mut Scenario, methods: impl Iterator<Item = Method>) -> Result<()> {
    let mut systems = Vec::new();
    for method in methods {
        if let Method::System(system) = method
            && !systems.contains(&system.to_string())
        {
            systems.push(system.to_string());
        }
    }
    if systems.is_empty() {
        return Ok(());
    }
    start.set("systems", &systems.join(","))
}

impl PredictTable {
    fn read(&self, names: Names) -> Result<Prediction> {
        let count = self.choices.len();
        if !(2..=MOST_CHOICES).contains(&count) {
            refuse!("predict.choices: There are {count}. Give 2 to {MOST_CHOICES}.");
        }
        let choices = self.choices.iter().map(|text| Prose::phrase(text, names));
        Ok(Prediction {
            question: at("predict.question", Prose::parse(&self.question, names))?,
            choices: at("predict.choices", choices.collect())?,
            answer: self.read_answer(names)?,
        })
    }

    fn read_answer(&self, names: Names) -> Result<Option<Answer>> {
        let (Some(answer), Some(check), Some(why)) = (self.answer, &self.check, &self.why) else {
            return Ok(None);
        };
        let count = self.choices.len();
        if !(1..=count).contains(&answer) {
            refuse!(
                "predict.answer: There is no choice {answer}. Give a number from 1 to {count}."
            );
        }
        Ok(Some(Answer {
            choice: answer - 1,
            check: at("predict.check", Expression::parse(check, names))?,
            why: at("predict.why", Prose::parse(why, names))?,
        }))
    }
}

impl TaskTable {
    fn read(&self, start: &Scenario, names: Names) -> Result<Task> {
        let mut sliders: Vec<Slider> = Vec::new();
        for text in &self.sliders {
            let slider = at("task.sliders", slider(text, start))?;
            if sliders.iter().any(|earlier| earlier.key == slider.key) {
                refuse!(
                    "task.sliders: {} is listed twice. Remove one.",
                    slider.key.param().key
                );
            }
            sliders.push(slider);
        }
        let solution = self.solution.as_ref().map(|text| solution(text, &sliders));
        let solution = at("task.solution", solution.transpose())?;
        let then = self.then.as_deref().unwrap_or_default();
        Ok(Task {
            text: at("task.text", Prose::parse(&self.text, names))?,
            status: at("task.status", Prose::parse(&self.status, names))?,
            done: at("task.done", Expression::parse(&self.done, names))?,
            then: at("task.then", Prose::parse(then, names))?,
            sliders,
            solution,
        })
    }
}

fn solution(text: &str, sliders: &[Slider]) -> Result<Changes> {
    let solution = Changes::parse(text)?;
    let mut rest = solution.clone();
    let set = sliders.iter().filter_map(|slider| rest.remove(slider.key));
    if set.count() == 0 || rest != Changes::default() {
        refuse!(
            "{} must set the step's sliders, and nothing else. Change it, or add to task.sliders.",
            quoted(text)
        );
    }
    Ok(solution)
}

/// Reads `KEY` or `KEY=FROM..TO`.
fn slider(text: &str, start: &Scenario) -> Result<Slider> {
    let (name, range) = text.split_once('=').unzip();
    let key = Key::named(name.unwrap_or(text))?;
    let param = key.param();
    let name = param.key;
    if matches!(param.kind, Kind::File | Kind::Systems | Kind::Actions) {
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
        return Ok(Slider { key, range });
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
    Ok(Slider {
        key,
        range: Some((from, to)),
    })
}
