//! Puts elements over a canvas.

use crate::chart::Point;
use crate::ui::dom;
use web_sys::Element;

pub fn place(element: &Element, (left, top): Point) {
    set_pixels(element, "left", left);
    set_pixels(element, "top", top);
}

pub fn set_pixels(element: &Element, property: &str, pixels: f64) {
    dom::set_style(element, property, &format!("{pixels:.1}px"));
}
