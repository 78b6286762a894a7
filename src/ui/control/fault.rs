//! Says why what was typed in a control is refused.

use crate::policy::formula;
use crate::scenario::{Key, Kind};
use crate::ui::{App, PlaceId, dom, words};
use web_sys::Element;

/// How many characters of a formula are quoted on either side of its fault.
const CONTEXT: usize = 60;

pub fn show(element: &Element, app: &App, key: Key) {
    dom::clear(element);
    let Some((text, error)) = app.address().draft(key) else {
        return;
    };
    let text = text.trim();
    let in_formula = match key.param().kind {
        Kind::Formula(keeper) => formula::check(text, keeper).err(),
        _ => None,
    };
    let Some(fault) = in_formula else {
        return dom::set_text(element, &words::plain(&error.to_string()));
    };
    let part = |from: usize, to: usize| -> String { text.chars().take(to).skip(from).collect() };
    let start = fault.span.start;
    let end = fault.span.end.min(start + CONTEXT);
    let quote = dom::add_text(
        element,
        "pre",
        "",
        &part(start.saturating_sub(CONTEXT), start),
    );
    // When something is missing, a space is marked where it should be.
    let marked = if start < end {
        part(start, end)
    } else {
        " ".into()
    };
    dom::add_text(&quote, "mark", "", &marked);
    dom::add_text(&quote, "span", "", &part(end, end + CONTEXT));
    dom::add_text(
        element,
        "p",
        "",
        &format!("At character {}: {}", start + 1, fault.message),
    );
    // The Lab leaves the formula out. A lesson or a replay cannot do without it.
    if app.place() != PlaceId::Lab {
        let valid = app.scenario().text(key);
        dom::add_text(
            element,
            "p",
            "",
            &format!("Until this is put right, the results are those of: {valid}"),
        );
    }
}
