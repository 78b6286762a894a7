//! Paints on a canvas at the screen's own resolution.

use crate::chart::{self, Colour, Drawing, Ink, Look, Point, Theme};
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
    let [width, height] = [width, height].map(|length| (length * density).round());
    // Setting even the same size makes the browser lay out the page.
    if (canvas.width(), canvas.height()) != (width as u32, height as u32) {
        canvas.set_width(width as u32);
        canvas.set_height(height as u32);
    }
    let (Ok(Some(context)), Some(mut backend)) = (
        canvas.get_context("2d"),
        CanvasBackend::with_canvas_object(canvas.clone()),
    ) else {
        return;
    };
    let context: CanvasRenderingContext2d = context.unchecked_into();
    let unit = 1.0 / Drawing::UNITS_PER_PIXEL;
    if context
        .set_transform(unit, 0.0, 0.0, unit, 0.0, 0.0)
        .is_err()
    {
        return;
    }
    context.clear_rect(0.0, 0.0, width / unit, height / unit);
    context.set_line_join("round");
    let are_alike = |a: &(Ink, Colour), b: &(Ink, Colour)| match (&a.0, &b.0) {
        (Ink::Block(_), Ink::Block(_)) => a.1 == b.1,
        _ => pen(a).is_some() && pen(a) == pen(b),
    };
    for marks in drawing.0.chunk_by(are_alike) {
        match pen(&marks[0]) {
            _ if marks.len() == 1 => chart::paint(marks, &mut backend, density, 1.0),
            Some(pen) => stroke_together(&context, marks, pen, density / unit),
            None => fill_together(&context, marks, density),
        }
    }
}

fn css(colour: Colour) -> String {
    let [_, red, green, blue] = colour.rgb.to_be_bytes();
    format!("rgba({red},{green},{blue},{})", colour.alpha)
}

/// Plotters would set the colour anew for each of a lane's hundreds of bars.
fn fill_together(context: &CanvasRenderingContext2d, blocks: &[(Ink, Colour)], density: f64) {
    context.set_fill_style_str(&css(blocks[0].1));
    for (ink, _) in blocks {
        if let Ink::Block(rect) = ink {
            let [left, top, right, bottom] = chart::snapped(*rect, density).map(f64::from);
            context.fill_rect(left, top, right - left, bottom - top);
        }
    }
}

/// A path's width and colour.
fn pen((ink, colour): &(Ink, Colour)) -> Option<(f64, Colour)> {
    match ink {
        Ink::Path { width, .. } => Some((*width, *colour)),
        _ => None,
    }
}

/// Plotters would set the pen anew for each of a curve's hundreds of dashes, which is most of a frame.
fn stroke_together(
    context: &CanvasRenderingContext2d,
    paths: &[(Ink, Colour)],
    (width, colour): (f64, Colour),
    scale: f64,
) {
    context.set_stroke_style_str(&css(colour));
    context.set_line_width(width * scale);
    context.begin_path();
    for (ink, _) in paths {
        let Ink::Path { points, .. } = ink else {
            continue;
        };
        let mut points = points.iter().map(|(x, y)| (x * scale, y * scale));
        if let Some((x, y)) = points.next() {
            context.move_to(x, y);
        }
        points.for_each(|(x, y)| context.line_to(x, y));
    }
    context.stroke();
}
