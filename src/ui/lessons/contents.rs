//! The list of lessons.

use super::{lead, link};
use crate::lesson::{Lesson, Progress};
use crate::ui::dom;
use std::rc::Rc;
use web_sys::Element;

pub fn render(contents: &Element, lessons: &[Rc<Lesson>], progress: &Progress) {
    let list = dom::find(contents, "ol");
    dom::clear(&list);
    for (place, lesson) in lessons.iter().enumerate() {
        let card = dom::stamp(contents, "template");
        dom::set_attr(&card, "data-lesson", &lesson.id);
        let label = match lesson.id.strip_prefix(Lesson::OWN) {
            Some(file_name) => file_name.into(),
            None => format!("Lesson {}", place + 1),
        };
        dom::set_text_in(&card, ".lesson-label", &label);
        dom::set_text_in(&card, "a", &lesson.title);
        dom::set_text_in(&card, ".lesson-summary", &lesson.summary);

        let steps = lesson.steps.len();
        let is_done = |step| progress.of(lesson, step).is_done;
        let first_undone = (0..steps).find(|&step| !is_done(step));
        lead(
            &dom::find(&card, "a"),
            &link(lesson, first_undone.unwrap_or(0)),
        );
        let pips = dom::find(&card, ".lesson-pips");
        for step in 0..steps {
            dom::set_flag(&dom::add(&pips, "span", ""), "data-done", is_done(step));
        }
        let count = match (progress.tasks_done(lesson), steps) {
            (0, 1) => "1 step".into(),
            (0, _) => format!("{steps} steps"),
            (done, _) => format!("{done} of {steps} done"),
        };
        dom::set_text_in(&card, ".lesson-count", &count);
        dom::append(&list, &card);
    }
}
