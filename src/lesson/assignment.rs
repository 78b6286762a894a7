//! Turns a lesson into an assignment, and gives each student a seed of their own.

use super::{Lesson, Reading, file};
use crate::error::{Result, quoted, refuse};
use crate::random;
use crate::scenario::Key;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const LONGEST_NAME: usize = 100;
/// Seeds stay below this, so that they are short enough to read and type.
const SEEDS: u64 = 1_000_000_000;

/// The fields that an assignment leaves out, each with the table that it stands in.
const LEFT_OUT: [(&str, &str); 7] = [
    ("", "assignment"),
    ("step", "answer_values"),
    ("step.predict", "answer"),
    ("step.predict", "check"),
    ("step.predict", "why"),
    ("step.task", "solution"),
    ("step.task", "then"),
];

/// A student's name or number.
#[derive(Clone, Debug, PartialEq)]
pub struct Student(String);

impl Student {
    pub fn named(text: &str) -> Result<Self> {
        let name = text.split_whitespace().collect::<Vec<_>>().join(" ");
        if name.is_empty() {
            refuse!("There is no name. Give a name or a student number.");
        }
        if name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
            refuse!("A name may have up to {LONGEST_NAME} printable characters. Shorten it.");
        }
        Ok(Self(name))
    }

    pub fn name(&self) -> &str {
        &self.0
    }

    /// The name in a form that does not depend on how it was typed.
    pub fn identity(&self) -> String {
        self.0.to_lowercase()
    }

    /// Handed-in files hold only the name, so this must give the same seed in every release.
    pub fn seed(&self) -> u64 {
        random::hash(self.identity().bytes()) % SEEDS
    }
}

impl Lesson {
    /// The same lesson on a student's own seed.
    pub fn for_student(&self, student: &Student) -> Self {
        let again = Reading::of_trusted(&self.source).into_lesson(&self.id, &self.file_name);
        let mut lesson = again.expect("it has been read before");
        for step in &mut lesson.steps {
            let seeded = step.start.set("seed", &student.seed().to_string());
            seeded.expect("any whole number is a seed");
        }
        lesson.student = Some(student.clone());
        lesson.carried_by.clone_from(&self.carried_by);
        lesson
    }

    /// The lesson without its answers and solutions.
    pub fn assignment(&self) -> Result<Self> {
        for (index, step) in self.steps.iter().enumerate() {
            if step
                .task
                .sliders
                .iter()
                .any(|slider| slider.key == Key::Seed)
            {
                refuse!(
                    "{}, {}: In an assignment the student's name sets the seed. Remove the seed's \
                     slider.",
                    quoted(&self.file_name),
                    file::step_name(index, &step.title)
                );
            }
        }
        let stem = self.file_name.trim_end_matches(".toml");
        let name = format!("{}-assignment.toml", stem.trim_end_matches("-assignment"));
        Self::open(&name, self.assignment_text().as_bytes())
    }

    /// The file is written afresh from its values, because a comment might give an answer away.
    pub(super) fn assignment_text(&self) -> String {
        let table = DeTable::parse(&self.source).expect("it has been read before");
        let mut writer = Writer {
            source: &self.source,
            text: "assignment = true\n".into(),
        };
        writer.table("", table.get_ref());
        writer.text
    }
}

/// Writes TOML in which each string and number is spelled as in the source.
struct Writer<'a> {
    source: &'a str,
    text: String,
}

type Value<'a> = Spanned<DeValue<'a>>;

/// A table's fields in the order of the file. A lesson's keys are plain words, which need no quotes.
fn fields<'a>(table: &'a DeTable<'a>) -> Vec<(&'a str, &'a Value<'a>)> {
    let mut fields: Vec<_> = table.iter().collect();
    fields.sort_by_key(|(key, _)| key.span().start);
    let named = fields.into_iter();
    named
        .map(|(key, value)| (&**key.get_ref(), value))
        .collect()
}

impl Writer<'_> {
    /// Writes a table's own values, and then the tables within it.
    fn table(&mut self, path: &str, table: &DeTable) {
        let mut sections = Vec::new();
        for (key, value) in fields(table) {
            match value.get_ref() {
                _ if LEFT_OUT.contains(&(path, key)) => {}
                DeValue::Array(steps) if path.is_empty() && key == "step" => {
                    let steps = steps.iter().filter_map(|step| step.get_ref().as_table());
                    sections.extend(steps.map(|step| ("[[step]]".into(), key.into(), step)));
                }
                DeValue::Table(inner) => {
                    let path = format!("{path}.{key}");
                    sections.push((format!("[{path}]"), path, inner));
                }
                _ => self.text += &format!("{key} = {}\n", self.inline(value)),
            }
        }
        for (header, path, table) in sections {
            self.text += &format!("\n{header}\n");
            self.table(&path, table);
        }
    }

    fn inline(&self, value: &Value) -> String {
        match value.get_ref() {
            DeValue::Array(items) => {
                let items: Vec<_> = items.iter().map(|item| self.inline(item)).collect();
                format!("[{}]", items.join(", "))
            }
            DeValue::Table(table) => {
                let field = |(key, value)| format!("{key} = {}", self.inline(value));
                let fields: Vec<_> = fields(table).into_iter().map(field).collect();
                format!("{{ {} }}", fields.join(", "))
            }
            _ => self.source[value.span()].into(),
        }
    }
}
