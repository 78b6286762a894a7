//! The list of lessons.

use super::drafts::Drafts;
use super::links;
use crate::lesson::draft::Draft;
use crate::lesson::{Lesson, Progress, TaskState};
use crate::ui::action::LessonsAction;
use crate::ui::dom;
use std::rc::Rc;
use web_sys::Element;

/// Cards are changed in place, so that the one with the focus keeps it.
pub fn render(contents: &Element, lessons: &[Rc<Lesson>], progress: &Progress) {
    let list = dom::find(contents, "ol");
    for _ in list.child_element_count() as usize..lessons.len() {
        dom::append(&list, &dom::stamp(contents, "template"));
    }
    for (place, (card, lesson)) in dom::find_all(&list, "li").iter().zip(lessons).enumerate() {
        dom::set_attr(card, "data-lesson", &lesson.id);
        let label = match lesson.id.strip_prefix(Lesson::OWN) {
            Some(file_name) => file_name.into(),
            None if lesson.is_assignment => "Assignment".into(),
            None => format!("Lesson {}", place + 1),
        };
        dom::set_text_in(card, ".lesson-label", &label);
        dom::set_text_in(card, "a", &lesson.title);
        dom::set_text_in(card, ".lesson-summary", &lesson.summary);
        dom::set_text_in(card, ".lesson-count", &count(lesson, progress));

        let steps = 0..lesson.steps.len();
        let states: Vec<_> = steps.map(|step| progress.of(lesson, step).task).collect();
        let link = match states.iter().position(|&state| state == TaskState::Open) {
            Some(step) if !lesson.is_assignment => links::step(lesson, step),
            _ => links::opening(lesson),
        };
        links::lead(&dom::find(card, "a"), &link);
        let pips = dom::find(card, ".lesson-pips");
        dom::clear(&pips);
        for state in states {
            mark(&dom::add(&pips, "span", ""), state);
        }
    }
}

pub fn render_drafts(contents: &Element, drafts: &Drafts) {
    let (all, list) = (drafts.all(), dom::find(contents, ".lesson-drafts"));
    dom::show(&list, !all.is_empty());
    dom::show(
        &dom::find_action(contents, LessonsAction::UndeleteDraft),
        drafts.has_deleted(),
    );
    if dom::renew(&list, &format!("{all:?}")) {
        dom::add_text(&list, "b", "", "Your drafts");
        for (id, text) in all.iter().rev() {
            let title = Draft::parse(text).map(|draft| draft.top.text("title"));
            let title = title.filter(|title| !title.trim().is_empty());
            let anchor = dom::add_text(&list, "a", "", title.as_deref().unwrap_or("Untitled"));
            links::lead(&anchor, &links::editor(id, 0));
        }
    }
}

/// Tells the stylesheet how a task stands.
pub fn mark(element: &Element, state: TaskState) {
    dom::set_flag(element, "data-done", state == TaskState::Done);
    dom::set_flag(element, "data-shown", state == TaskState::Shown);
}

fn count(lesson: &Lesson, progress: &Progress) -> String {
    let [done, shown] =
        [TaskState::Done, TaskState::Shown].map(|state| progress.count(lesson, state));
    match (done, shown, lesson.steps.len()) {
        (0, 0, 1) => "1 step".into(),
        (0, 0, steps) => format!("{steps} steps"),
        (_, 0, steps) => format!("{done} of {steps} done"),
        (_, _, steps) => format!("{done} of {steps} done, {shown} shown"),
    }
}
