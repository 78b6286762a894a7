//! The teacher's screen: it lists the marks of a class, and says which lessons they come from.

use super::class::Class;
use super::links;
use crate::chart::csv_for_excel;
use crate::error::{Error, quoted};
use crate::lesson::{LIMITS_OF_MARKING, Lesson, MarkSheet};
use crate::ui::action::LessonsAction;
use crate::ui::dom;
use web_sys::Element;

pub struct MarkingView {
    root: Element,
    pub class: Class,
}

impl MarkingView {
    pub fn new(root: Element) -> Self {
        dom::set_text_in(&root, ".marking-limits", LIMITS_OF_MARKING);
        links::lead(&dom::find(&root, ".lesson-all"), links::CONTENTS);
        Self {
            root,
            class: Class::default(),
        }
    }

    pub fn save(&self) {
        let csv = csv_for_excel(MarkSheet::new(&self.class.finished()).csv());
        dom::download("marks.csv", "text/csv", csv.as_bytes());
    }

    fn status(&self) -> String {
        let (finished, all, used) = (self.class.finished(), self.class.size(), self.class.used());
        let Some(title) = self.class.title.as_deref().map(quoted) else {
            let fault = |(name, marks): (&str, Result<_, &Error>)| {
                Some(format!(
                    "No file can be marked. The first is {}. {}",
                    quoted(name),
                    marks.err()?
                ))
            };
            return finished.into_iter().find_map(fault).unwrap_or_default();
        };
        let marked = finished.iter().filter(|file| file.1.is_ok()).count();
        if used.is_empty() {
            format!("These files are for {title}. Now drop the lesson file that you made it from.")
        } else if finished.len() < all {
            format!(
                "Running the tasks again: {} of {all} files are finished.",
                finished.len()
            )
        } else if used.iter().all(|(lesson, _)| lesson.is_assignment) {
            format!("Marked {marked} of {all} for {title}, but only the tasks.")
        } else {
            format!("Marked {marked} of {all} for {title}.")
        }
    }

    /// Which lessons the marks come from, and which are still needed.
    fn sources(&self) -> String {
        let files = |count: usize| {
            if count == 1 {
                "1 file".into()
            } else {
                format!("{count} files")
            }
        };
        let used = self.class.used();
        let mut sentences = Vec::new();
        for &(lesson, count) in &used {
            let which = if used.len() == 1 {
                "The marks".into()
            } else {
                format!("The marks of {}", files(count))
            };
            sentences.push(format!("{which} come from {}.", described(lesson)));
            if lesson.is_assignment {
                sentences.push(format!(
                    "That has no answers. To mark the predictions too, drop {}.",
                    lesson.where_answers_are()
                ));
            }
        }
        match self.class.wrong_version() {
            Some((namesake, _)) if used.is_empty() => sentences.push(format!(
                "They cannot be marked by {}, which is another version. Your file must be as it was when you made the assignment.",
                described(namesake)
            )),
            Some((_, count)) => sentences.push(format!(
                "The work in {} is on another version. Drop that version's lesson file too.",
                files(count)
            )),
            None => {}
        }
        sentences.join(" ")
    }

    pub fn render(&mut self, is_visible: bool) {
        dom::show(&self.root, is_visible);
        if !is_visible || std::mem::replace(&mut self.class.is_shown, true) {
            return;
        }
        dom::set_text_in(&self.root, ".marking-status", &self.status());
        dom::set_text_in(&self.root, ".marking-lessons", &self.sources());
        let (finished, has_lesson) = (self.class.finished(), !self.class.used().is_empty());
        let is_whole = has_lesson && finished.len() == self.class.size();
        dom::show(
            &dom::find_action(&self.root, LessonsAction::SaveMarks),
            is_whole,
        );
        dom::show(
            &dom::find_action(&self.root, LessonsAction::ClearMarks),
            self.class.size() > 0,
        );
        dom::show_in(&self.root, ".scroll", has_lesson);
        let body = dom::find(&self.root, "tbody");
        dom::clear(&body);
        if has_lesson {
            let sheet = MarkSheet::new(&finished);
            sheet.rows[1..]
                .iter()
                .for_each(|row| add_row(&body, &sheet, row));
        }
    }
}

fn described(lesson: &Lesson) -> String {
    match (lesson.is_own(), lesson.is_assignment) {
        (true, _) => format!("the file {}", quoted(&lesson.file_name)),
        _ if lesson.is_kept() => "the lesson that this browser keeps from the editor".into(),
        (false, true) => "the assignment that comes with this page".into(),
        (false, false) => "the lesson that comes with this page".into(),
    }
}

/// The page shows each student's totals and notes. The saved file also has every step.
fn add_row(body: &Element, sheet: &MarkSheet, row: &[String]) {
    let [student, file, right, done, .., notes] = row else {
        unreachable!("every row of a mark sheet has these columns");
    };
    let out_of = |count: &str, column| match sheet.marked(row, column) {
        all if all == 0 || count.is_empty() => "–".into(),
        all => format!("{count} of {all}"),
    };
    let line = dom::add(body, "tr", "");
    let name = dom::add_text(&line, "th", "", student);
    dom::set_attr(&name, "scope", "row");
    dom::add_text(&name, "span", "muted small", file);
    dom::add_text(&line, "td", "", &out_of(right, "prediction"));
    dom::add_text(&line, "td", "", &out_of(done, "task"));
    dom::add_text(
        &line,
        "td",
        if student.is_empty() { "bad" } else { "" },
        notes,
    );
}
