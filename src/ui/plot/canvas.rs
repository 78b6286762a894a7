//! Paints on a canvas at the screen's own resolution.

use crate::chart::{self, Drawing, Look, Point, Theme};
use crate::ui::dom;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, Element, HtmlCanvasElement};

pub const DARK: &str = "(prefers-color-scheme: dark)";

pub fn theme() -> Theme {
    match dom::window().match_media(DARK) {
        Ok(Some(query)) if query.matches() => Theme::Dark,
        _ => Theme::Light,
    }
}

/// The sizes that the stylesheets give `stage`, which follow presenter mode and the user's font size.
pub fn look(stage: &Element) -> Look {
    let normal = Look::normal(theme());
    let number = |property| {
        dom::css_value(stage, property)
            .trim_end_matches("px")
            .parse()
            .ok()
    };
    Look {
        font: number("font-size").unwrap_or(normal.font),
        weight: number("--stroke").unwrap_or(normal.weight),
        ..normal
    }
}

/// Replaces the canvas's picture with `drawing`, at `density` device pixels to each of its own.
pub fn draw(canvas: &Element, drawing: &Drawing, (width, height): Point, density: f64) {
    let canvas: &HtmlCanvasElement = canvas.unchecked_ref();
    // Setting the size also clears the picture and the context's transform.
    canvas.set_width((width * density).round() as u32);
    canvas.set_height((height * density).round() as u32);
    let (Ok(Some(context)), Some(mut backend)) = (
        canvas.get_context("2d"),
        CanvasBackend::with_canvas_object(canvas.clone()),
    ) else {
        return;
    };
    let context: CanvasRenderingContext2d = context.unchecked_into();
    let unit = 1.0 / Drawing::UNITS_PER_PIXEL;
    if context.scale(unit, unit).is_ok() {
        context.set_line_join("round");
        chart::paint(drawing, &mut backend, density, 1.0);
    }
}
