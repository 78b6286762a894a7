//! Links within the Lessons.

use crate::lesson::Lesson;
use crate::scenario::pair;
use crate::ui::action::LessonsAction;
use crate::ui::dom;
use web_sys::Element;

pub const CONTENTS: &str = "#view.place=lessons";
pub const MARKING: &str = "#view.place=lessons&view.mark=1";

fn lesson_keys(lesson: &Lesson) -> String {
    let carrier = lesson.carried_by.iter();
    let carrier: String = carrier
        .map(|(key, value)| pair(&format!("view.{key}"), value))
        .collect();
    pair("view.lesson", &lesson.id) + &carrier
}

/// The link to an assignment's first page, or to any other lesson's first step.
pub fn opening(lesson: &Lesson) -> String {
    match lesson.is_assignment {
        true => format!("{CONTENTS}{}", lesson_keys(lesson)),
        false => step(lesson, 0),
    }
}

/// The link to a step as it starts.
pub fn step(lesson: &Lesson, index: usize) -> String {
    let view = [
        pair("view.place", "lessons"),
        lesson_keys(lesson),
        pair("view.step", &(index + 1).to_string()),
    ];
    lesson.steps[index].start.link() + &view.concat()
}

/// The link to a step of a draft, which only this browser has.
pub fn editor(id: &str, index: usize) -> String {
    let keys = [
        pair("view.edit", id),
        pair("view.step", &(index + 1).to_string()),
    ];
    CONTENTS.to_owned() + &keys.concat()
}

/// Makes an anchor lead to a link within the Lessons.
pub fn lead(anchor: &Element, link: &str) {
    dom::set_attr(anchor, "href", link);
    dom::set_action(anchor, LessonsAction::Go);
    dom::set_attr(anchor, "data-value", link);
}
