//! Reads a lesson file, and finds all of its faults.

use super::fields::{Fault, MOST_FAULTS, Reader, Table};
use super::plot::Sketch;
use super::probe::Probe;
use super::question::refuse_answers;
use super::syntax::{mended, tidied};
use super::{LARGEST_FILE, Lesson, Prediction, Prose, Step, Task, trial};
use crate::error::{Error, Result, quoted, refuse, shortened};
use crate::scenario::Scenario;
use crate::study::Method;
use crate::study::papers::Changes;
use toml::de::DeTable;

const VERSION: f64 = 1.0;
pub const MOST_STEPS: usize = 30;
const MOST_VALUES: usize = 40;

/// As much of a file as could be read.
pub struct Reading {
    pub faults: Vec<Fault>,
    source: String,
    title: String,
    summary: String,
    is_assignment: bool,
    /// Each with its title. A step lacks its faulty parts, and is missing if it cannot be run.
    steps: Vec<(String, Option<Step>)>,
}

pub fn step_name(index: usize, title: &str) -> String {
    match title {
        "" => format!("step {}", index + 1),
        _ => format!("step {} ({})", index + 1, quoted(title)),
    }
}

/// The text of a file, if it could be a lesson's.
pub fn text_of<'a>(file_name: &str, bytes: &'a [u8]) -> Result<&'a str> {
    let file = quoted(file_name);
    if bytes.len() > LARGEST_FILE {
        refuse!("{file} is larger than a lesson may be ({LARGEST_FILE} bytes). Is it a data file?");
    }
    let Ok(text) = str::from_utf8(bytes) else {
        refuse!("{file} is not text in UTF-8. Save it with that encoding and open it again.");
    };
    Ok(text)
}

impl Reading {
    /// Reads a user's text, and makes sure that each step can be run.
    pub fn of(text: &str) -> Self {
        Self::new(text, true)
    }

    /// Reads a text whose steps are known to run, which is quicker.
    pub(super) fn of_trusted(text: &str) -> Self {
        Self::new(text, false)
    }

    fn new(text: &str, vets: bool) -> Self {
        let source = tidied(text);
        let (mended_source, slips);
        let (reader, fields) = match DeTable::parse(&source) {
            Ok(fields) => (Reader::new(&source), fields.into_inner()),
            Err(_) => {
                (mended_source, slips) = mended(&source);
                Reader::of_mended(&mended_source, slips)
            }
        };
        let top = reader.top(&fields);
        let is_assignment = top.flag("assignment");
        let steps = match top.number("v").filter(|&version| version != VERSION) {
            Some(version) => {
                let fix = format!("and this page reads {VERSION}. Update the page.");
                top.fault("v", format!("The file is in format {version}, {fix}"));
                Vec::new()
            }
            None => read_steps(&top, is_assignment, vets),
        };
        if source.len() > LARGEST_FILE {
            let message = format!("A lesson may have {LARGEST_FILE} bytes. Split this one in two.");
            top.fault("step", message);
        }
        Self {
            title: top.text("title").unwrap_or_default(),
            summary: top.text("summary").unwrap_or_default(),
            faults: reader.take_faults(),
            source: source.clone(),
            is_assignment,
            steps,
        }
    }

    /// The lesson, or an error with a line for each fault.
    pub fn into_lesson(self, id: &str, file_name: &str) -> Result<Lesson> {
        if self.faults.is_empty() {
            return Ok(self.lesson(id, file_name));
        }
        let line = |fault: &Fault| {
            let step = fault.step.map(|index| {
                let title = self.steps.get(index).map_or("", |step| &step.0);
                step_name(index, title)
            });
            let field = Some(shortened(&fault.field, 60)).filter(|field| !field.is_empty());
            let place = [
                Some(quoted(file_name)),
                step,
                Some(format!("line {}", fault.line)),
                field,
            ];
            let place: Vec<_> = place.into_iter().flatten().collect();
            format!("{}: {}", place.join(", "), fault.message)
        };
        let mut lines: Vec<_> = self.faults.iter().take(MOST_FAULTS).map(line).collect();
        lines.extend((self.faults.len() > MOST_FAULTS).then(|| "There are more.".into()));
        Err(Error::of_lines(&lines))
    }

    /// A lesson of one step alone, without its faulty parts, to show to its author.
    pub fn into_preview(mut self, index: usize) -> Option<Lesson> {
        self.steps.get(index)?.1.as_ref()?;
        self.steps = vec![self.steps.swap_remove(index)];
        self.is_assignment = false;
        Some(self.lesson("preview", ""))
    }

    fn lesson(self, id: &str, file_name: &str) -> Lesson {
        Lesson {
            id: id.into(),
            carried_by: None,
            file_name: file_name.into(),
            source: self.source,
            title: self.title,
            summary: self.summary,
            is_assignment: self.is_assignment,
            student: None,
            steps: self.steps.into_iter().filter_map(|step| step.1).collect(),
            fingerprint: std::cell::OnceCell::new(),
        }
    }
}

fn read_steps(top: &Table, is_assignment: bool, vets: bool) -> Vec<(String, Option<Step>)> {
    top.allow("v assignment title summary preset set step");
    top.require("title", "Name the lesson, as in title = \"Caches\".");
    top.require("preset", "Choose a world, as in preset = \"single-cache\".");
    let world = world(top, None);
    let tables = top.tables(
        "step",
        "Start each step with [[step]], in two pairs of brackets.",
    );
    let Some(tables) = tables else {
        return Vec::new();
    };
    if !(1..=MOST_STEPS).contains(&tables.len()) {
        let count = tables.len();
        let fix = format!("Give it 1 to {MOST_STEPS}, each starting with [[step]].");
        top.fault("step", format!("The lesson has {count} steps. {fix}"));
    }
    let step = |(index, table): (usize, Table)| {
        let table = table.into_step(index);
        let step = read_step(&table, world.as_ref(), is_assignment);
        let vetted = step.filter(|step| !vets || trial::vet(step, &table).is_some());
        (table.text("title").unwrap_or_default(), vetted)
    };
    let tables = tables.into_iter().take(2 * MOST_STEPS);
    tables.enumerate().map(step).collect()
}

/// A table's `preset`, or else the `inherited` world, with those of the table's settings that are valid.
fn world(table: &Table, inherited: Option<&Scenario>) -> Option<Scenario> {
    let mut world = match table.text("preset") {
        Some(preset) => table.check("preset", Scenario::preset(preset.trim())),
        None => inherited.cloned(),
    };
    for setting in table.text("set").unwrap_or_default().split_whitespace() {
        let changes = table.check("set", Changes::parse(setting));
        if let Some((changes, world)) = changes.zip(world.as_mut()) {
            table.check("set", changes.apply(world));
        }
    }
    world
}

fn read_step(table: &Table, lesson_world: Option<&Scenario>, is_assignment: bool) -> Option<Step> {
    table.allow("title preset set text values answer_values plot predict task leaderboard network");
    table.require("title", "Name the step, as in title = \"Twice the cache\".");
    let world = world(table, lesson_world);
    // Without a world, most faults can still be found in any other.
    let (has_world, mut start) = (world.is_some(), world.unwrap_or_default());
    let mut values = Vec::new();
    read_values(table, "values", &start, &mut values);
    let public = values.len();
    read_values(table, "answer_values", &start, &mut values);
    if is_assignment {
        refuse_answers(table, &["answer_values"]);
    }
    let all_names: Vec<_> = values.iter().map(|value| &*value.0).zip(0..).collect();
    let (names, answer_names) = (
        &all_names[..public],
        (!is_assignment).then_some(&*all_names),
    );
    let plot = table.table("plot");
    let plot = plot.and_then(|plot| Sketch::read(&plot, &start, names));
    let methods = plot.iter().flat_map(Sketch::methods);
    let methods = methods.chain(values[..public].iter().filter_map(|value| value.1.method()));
    table.check("plot", list_systems(&mut start, methods));
    let prediction = table.table("predict");
    let task = table.table("task");
    let world = has_world.then_some(&start);
    let step = Step {
        title: table.text("title").unwrap_or_default(),
        text: Prose::read(table, "text", names),
        prediction: prediction.and_then(|table| Prediction::read(&table, names, answer_names)),
        task: (task.map(|table| Task::read(&table, world, names, answer_names)))
            .unwrap_or_default(),
        has_leaderboard: table.flag("leaderboard"),
        network: table.number("network"),
        start,
        values,
        plot,
    };
    has_world.then_some(step)
}

/// A value that has a fault keeps its name, so that the texts which use it have none.
fn read_values(step: &Table, key: &str, start: &Scenario, values: &mut Vec<(String, Probe)>) {
    let Some(table) = step.table(key) else { return };
    if values.len() + table.keys().count() > MOST_VALUES {
        let message = format!("There are over {MOST_VALUES}. Split the step in two.");
        table.fault("", message);
    }
    for name in table
        .keys()
        .filter(|name| values.iter().any(|value| value.0 == *name))
    {
        table.fault(
            name,
            "The step's values have this name too. Remove one of the two.",
        );
    }
    let value = |name: &str| {
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_word || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            let fix = "Start with a letter, and go on with letters, digits and _.";
            table.fault(name, format!("This cannot be a name. {fix}"));
        }
        let text = table.text(name);
        let probe = text.and_then(|text| table.check(name, Probe::parse(&text, start)));
        (name.into(), probe.unwrap_or(Probe::Faulty))
    };
    values.extend(table.keys().take(2 * MOST_VALUES).map(value));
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
