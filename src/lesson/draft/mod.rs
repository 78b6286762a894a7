//! A lesson that is being written. It is the file's own text, changed one field at a time, so that its
//! comments and whatever the forms do not show stay as they are.

mod capture;
mod condition;
mod picture;
mod quantity;
mod question;
mod section;
mod sliders;
#[cfg(test)]
mod tests;

pub use capture::{Capture, Picture};
pub use condition::{Clause, GOAL, RELATIONS};
pub use picture::measures;
pub use quantity::{Quantities, Quantity};
pub use question::Asks;
pub use section::Section;

use super::file::MOST_STEPS;
use super::syntax::tidied;
use crate::error::{Result, refuse};
use toml_edit::{ArrayOfTables, DocumentMut, Item, Table};

/// The text that a new lesson starts with.
pub const BLANK: &str = "v = 1\ntitle = \"My lesson\"\npreset = \"tour\"\n";

#[derive(Clone)]
pub struct Draft {
    /// The lesson's own fields.
    pub top: Section,
    pub steps: Vec<Section>,
    /// The comments after the last step.
    trailing: toml_edit::RawString,
}

impl Draft {
    /// There is none if the text is not TOML, or its steps are no list of tables.
    pub fn parse(text: &str) -> Option<Self> {
        let mut document: DocumentMut = tidied(text).parse().ok()?;
        let steps = match document.remove("step") {
            Some(steps) => steps.into_array_of_tables().ok()?,
            None => ArrayOfTables::new(),
        };
        Some(Self {
            trailing: document.trailing().clone(),
            top: Section(document.into_table()),
            steps: steps.into_iter().map(Section).collect(),
        })
    }

    pub fn text(&self) -> String {
        let mut top = self.top.0.clone();
        let steps = self.steps.iter().map(|step| step.0.clone());
        top.insert("step", Item::ArrayOfTables(steps.collect()));
        forget_positions(&mut top);
        let mut document = DocumentMut::from(top);
        document.set_trailing(self.trailing.clone());
        document.to_string()
    }

    /// A name for its file.
    pub fn file_name(&self) -> String {
        match super::file_stem(&[&self.top.text("title")]) {
            stem if stem.is_empty() => "lesson.toml".into(),
            stem => stem + ".toml",
        }
    }

    /// Appends a step with a title that no other has, and nothing else.
    pub fn add_step(&mut self, title: &str) -> Result<&mut Section> {
        if self.steps.len() >= MOST_STEPS {
            refuse!("A lesson may have {MOST_STEPS} steps. Remove one, or start a new lesson.");
        }
        let is_free = |title: &String| self.steps.iter().all(|step| step.text("title") != *title);
        let numbered = (2..).map(|number| format!("{title} ({number})"));
        let title = [title.to_owned()].into_iter().chain(numbered).find(is_free);
        let mut step = Section(Table::new());
        step.set("title", title.unwrap_or_default());
        Ok(self.steps.push_mut(step))
    }
}

/// A table remembers where in the file it stood, and would be written there again.
fn forget_positions(table: &mut Table) {
    table.set_position(None);
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(table) => forget_positions(table),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(forget_positions),
            Item::None | Item::Value(_) => {}
        }
    }
}
