//! The editor's list of a draft's faults, each of which leads to its place.

use super::menus::rows;
use crate::lesson::Fault;
use crate::ui::dom;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlTextAreaElement};

/// The words of the forms for the fields of the file.
const FIELDS: [(&str, &str); 17] = [
    ("predict.question", "the question"),
    ("predict.choices", "the choices"),
    ("predict.answer", "the right answer"),
    ("predict.tolerance", "the tolerance"),
    ("predict.check", "the check of the answer"),
    ("predict.why", "the explanation"),
    ("predict", "the question"),
    ("task.sliders", "the sliders"),
    ("task.done", "the goal"),
    ("task.solution", "the solution"),
    ("task.status", "the line beside the sliders"),
    ("task.then", "the closing words"),
    ("task.text", "the instruction"),
    ("plot", "the plot"),
    ("text", "the text"),
    ("title", "the title"),
    ("set", "the settings"),
];

pub fn list(card: &Element, faults: &[Fault]) {
    dom::show(card, !faults.is_empty());
    let lines = rows(&dom::find(card, "ul"), faults.len());
    for (place, (line, fault)) in lines.iter().zip(faults).enumerate() {
        let is_it = |known: &&(&str, &str)| fault.field == known.0;
        let field = FIELDS
            .iter()
            .find(is_it)
            .map_or(&*fault.field, |known| known.1);
        let step = fault
            .step
            .map_or("The lesson".into(), |step| format!("Step {}", step + 1));
        let part = if field.is_empty() {
            step
        } else {
            format!("{step}, {field}")
        };
        let button = dom::find(line, "button");
        dom::set_text(&button, &format!("{part} (line {})", fault.line));
        dom::set_attr(&button, "data-value", &place.to_string());
        dom::set_text_in(line, "span", &fault.message);
    }
}

/// Moves the focus to a fault's field, or else selects its line in the file's text.
pub fn seek(root: &Element, fault: &Fault) {
    let is_its = |part: &Element| part.get_attribute("data-field").as_ref() == Some(&fault.field);
    let forms = dom::find(
        root,
        if fault.step.is_some() {
            ".editor-step"
        } else {
            ".editor-head"
        },
    );
    let parts = dom::find_all(&forms, "[data-field]")
        .into_iter()
        .filter(is_its);
    for input in parts.flat_map(|part| dom::find_all(&part, "input, textarea, select, button")) {
        dom::focus(&input);
        if dom::has_focus(&input) {
            return;
        }
    }
    dom::set_flag(&dom::find(root, ".editor-file"), "open", true);
    let source: HtmlTextAreaElement = dom::find(root, "#editor-source").unchecked_into();
    let text = source.value();
    let lengths = || {
        text.split_inclusive('\n')
            .map(|line| line.encode_utf16().count() as u32)
    };
    let [start, end] = [fault.line - 1, fault.line].map(|lines| lengths().take(lines).sum());
    dom::focus(&source);
    let _ = source.set_selection_range(start, end);
    let above = source.scroll_height() * fault.line as i32 / (lengths().count() as i32 + 1);
    source.set_scroll_top(above - source.client_height() / 2);
}
