//! An assignment's first page, where a student gives their name and later saves the file to hand in.

use super::{links, store};
use crate::error::quoted;
use crate::lesson::{Guess, Lesson, Progress, Student, TaskState};
use crate::ui::action::LessonsAction;
use crate::ui::dom::{self, Listener};
use crate::ui::small_files::{self, SmallFile};
use crate::ui::{App, act, later, redraw};
use std::cell::Cell;
use std::rc::Rc;
use web_sys::{Element, KeyboardEvent};

/// Dropping it removes it from the page.
pub struct Cover {
    pub lesson: Rc<Lesson>,
    /// Why the typed name or the chosen file was refused.
    pub refusal: String,
    root: Element,
    /// A newly typed name that may be a correction, or another student's.
    name_in_doubt: Option<Student>,
    /// The file of saved work that has been chosen, until it is taken.
    saved_file: Rc<Cell<Option<SmallFile>>>,
    _listeners: [Listener; 3],
}

impl Cover {
    pub fn new(place: &Element, lesson: Rc<Lesson>) -> Self {
        let root = dom::stamp(place, "#assignment-template");
        dom::append(place, &root);
        dom::set_text_in(&root, "h2", &lesson.title);
        dom::set_text_in(&root, ".assignment-summary", &lesson.summary);
        links::lead(&dom::find(&root, ".lesson-all"), links::CONTENTS);
        dom::show_in(&root, ".assignment-unkept", store::may_forget());
        let field = dom::find(&root, "#assignment-name");
        dom::show_in(&root, ".assignment-work", lesson.student.is_some());
        if let Some(student) = &lesson.student {
            dom::set_value(&field, student.name());
            dom::set_text_in(
                &root,
                ".assignment-work h3",
                &format!("The work of {}", student.name()),
            );
            dom::set_text(
                &dom::find_action(&root, LessonsAction::StartAssignment),
                "Go on",
            );
            for (index, step) in lesson.steps.iter().enumerate() {
                let item = dom::add(&dom::find(&root, "ol"), "li", "");
                links::lead(
                    &dom::add_text(&item, "a", "", &step.title),
                    &links::step(&lesson, index),
                );
                dom::add(&item, "span", "muted");
            }
        }
        let start_on_enter = |event: KeyboardEvent| {
            if dom::get(&event, "key") == "Enter" && !event.is_composing() {
                act(LessonsAction::StartAssignment);
            }
        };
        let saved_file = Rc::new(Cell::new(None));
        let chosen = Rc::clone(&saved_file);
        let take = move |files: Vec<SmallFile>| {
            chosen.set(files.into_iter().next());
            later(App::touch);
        };
        Self {
            _listeners: [
                dom::listen(&field, "keydown", start_on_enter),
                dom::listen(&field, "input", |_: web_sys::Event| redraw()),
                small_files::listen(&dom::find(&root, "#assignment-picker"), take),
            ],
            name_in_doubt: None,
            saved_file,
            refusal: String::new(),
            lesson,
            root,
        }
    }

    pub fn typed_name(&self) -> String {
        dom::value(&dom::find(&self.root, "#assignment-name"))
    }

    pub fn take_saved_file(&self) -> Option<SmallFile> {
        self.saved_file.take()
    }

    /// Asks whether a name is a correction of the present one.
    pub fn ask_about(&mut self, student: Student) {
        let earlier = self.lesson.student.as_ref().map_or("", Student::name);
        let question = format!(
            "This browser has work under the name {}. Is {} a correction of that name?",
            quoted(earlier),
            quoted(student.name())
        );
        let group = dom::find(&self.root, ".assignment-rename");
        dom::set_text_in(&group, "p", &question);
        dom::show(&group, true);
        dom::focus(&group);
        self.name_in_doubt = Some(student);
    }

    pub fn render(&self, progress: &Progress) {
        dom::set_text_in(&self.root, "#assignment-refusal", &self.refusal);
        let show = |selector, is_shown| dom::show_in(&self.root, selector, is_shown);
        let typed = Student::named(&self.typed_name()).ok();
        show(
            ".assignment-rename",
            typed.is_some() && typed == self.name_in_doubt,
        );
        show(
            ".assignment-inherited",
            progress.may_be_for_other_version(&self.lesson),
        );
        show(
            ".assignment-other",
            progress.has_only_other_version(&self.lesson),
        );
        for (index, state) in dom::find_all(&self.root, "li span").iter().enumerate() {
            let record = progress.of(&self.lesson, index);
            let step = &self.lesson.steps[index];
            let words = match (record.guess, record.task) {
                (Guess::Open, _) => "Not started",
                (Guess::Skipped, _) if step.task.goal.is_none() => "Read",
                _ if step.task.goal.is_none() => "Answered",
                (Guess::Skipped, _) if record.is_unchecked => "The task is being checked…",
                (Guess::Skipped, TaskState::Done) => "The task is done",
                (Guess::Skipped, _) => "The task is not done",
                _ if record.is_unchecked => "Answered. The task is being checked…",
                (_, TaskState::Done) => "Answered, and the task is done",
                _ => "Answered, but the task is not done",
            };
            dom::set_text(state, words);
            dom::set_flag(
                state,
                "data-done",
                record.task == TaskState::Done && !record.is_unchecked,
            );
        }
    }
}

impl Drop for Cover {
    fn drop(&mut self) {
        self.root.remove();
    }
}
