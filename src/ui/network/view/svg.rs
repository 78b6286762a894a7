//! Shorthand for building SVG.

use crate::chart::Point;
use crate::ui::dom;
use web_sys::Element;

pub fn add(parent: &Element, tag: &str, class: &str, numbers: &[(&str, f64)]) -> Element {
    let element = dom::add_svg(parent, tag);
    if !class.is_empty() {
        dom::set_attr(&element, "class", class);
    }
    for (name, number) in numbers {
        dom::set_attr(&element, name, &format!("{number:.1}"));
    }
    element
}

pub fn group(parent: &Element, class: &str, (x, y): Point) -> Element {
    let group = add(parent, "g", class, &[]);
    dom::set_attr(&group, "transform", &format!("translate({x:.1} {y:.1})"));
    group
}

pub fn rect(
    parent: &Element,
    class: &str,
    (x, y): Point,
    (width, height): Point,
    rounding: f64,
) -> Element {
    add(
        parent,
        "rect",
        class,
        &[
            ("x", x),
            ("y", y),
            ("width", width),
            ("height", height),
            ("rx", rounding),
        ],
    )
}

/// Text centred on a point.
pub fn text(parent: &Element, class: &str, (x, y): Point, words: &str) -> Element {
    let text = add(parent, "text", class, &[("x", x), ("y", y)]);
    dom::set_text(&text, words);
    text
}

pub fn path(parent: &Element, class: &str, outline: &str) {
    dom::set_attr(&add(parent, "path", class, &[]), "d", outline);
}
