//! Pointer and keyboard.

use super::export::{self, FileType};
use super::widget::{Shared, Widget};
use crate::chart::Point;
use crate::ui::dom::{self, Listener};
use crate::ui::{App, later};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, EventTarget, KeyboardEvent, PointerEvent};

/// A button above the plot. Each plot sees to its own, so they are not among the page's actions.
#[derive(Clone, Copy)]
enum Tool {
    ToggleTable,
    ZoomIn,
    ZoomOut,
    ToggleFormats,
    Save(FileType),
    Copy,
}

impl Tool {
    /// The tool that a `data-tool` names.
    fn parse(name: &str) -> Option<Self> {
        Some(match name {
            "table" => Self::ToggleTable,
            "zoom" => Self::ZoomIn,
            "unzoom" => Self::ZoomOut,
            "export" => Self::ToggleFormats,
            "png" => Self::Save(FileType::Png),
            "svg" => Self::Save(FileType::Svg),
            "csv" => Self::Save(FileType::Csv),
            "copy" => Self::Copy,
            _ => return None,
        })
    }
}

pub fn listen(figure: &Element, shared: &Shared) -> Vec<Listener> {
    let (stage, legend) = (
        dom::find(figure, ".plot-stage"),
        dom::find(figure, ".plot-legend"),
    );
    let on = |target: &EventTarget, name, handle: fn(&Shared, &Event)| {
        let shared = shared.clone();
        dom::listen(target, name, move |event: Event| handle(&shared, &event))
    };
    vec![
        on(figure, "click", click),
        on(figure, "keydown", escape),
        on(&dom::document(), "click", close_formats),
        on(&legend, "pointerover", |shared, event| {
            let label = nearest(event, "data-series").filter(|_| !is_touch(event));
            shared.change(|state| state.light(label));
        }),
        on(&legend, "pointerleave", |shared, _| {
            shared.change(|state| state.light(None))
        }),
        on(&stage, "keydown", key),
        on(&stage, "pointerdown", press),
        on(&stage, "pointermove", |shared, event| {
            shared.with(|widget| {
                let pixel = pixel(widget, event);
                widget.cursor.point_at(pixel);
                widget.cursor.drag(pixel.0);
            });
        }),
        on(&stage, "pointerup", release),
        on(&stage, "pointercancel", |shared, _| {
            shared.with(|widget| widget.cursor.end_drag())
        }),
        on(&stage, "pointerleave", |shared, event| {
            // A finger would hide the values it has just asked for.
            if !is_touch(event) {
                shared.with(|widget| widget.cursor.hide());
            }
        }),
        on(&stage, "focus", |shared, _| {
            shared.with(|widget| {
                if !widget.cursor.is_shown() {
                    widget.cursor.step(0);
                }
            });
        }),
        on(&stage, "blur", |shared, _| {
            shared.with(|widget| widget.cursor.hide())
        }),
        on(&stage, "dblclick", |shared, _| shared.set_zoom(None)),
    ]
}

/// The value of `attribute` on the event's target or its nearest ancestor that has it.
fn nearest(event: &Event, attribute: &str) -> Option<String> {
    dom::closest(event, &format!("[{attribute}]"))?.get_attribute(attribute)
}

fn is_touch(event: &Event) -> bool {
    event.unchecked_ref::<PointerEvent>().pointer_type() == "touch"
}

fn pixel(widget: &Widget, event: &Event) -> Point {
    let stage = widget.part(".plot-stage").get_bounding_client_rect();
    let from = |edge: f64, name| dom::get(event, name).as_f64().unwrap_or(edge) - edge;
    (from(stage.left(), "clientX"), from(stage.top(), "clientY"))
}

fn press(shared: &Shared, event: &Event) {
    let pointer: &PointerEvent = event.unchecked_ref();
    shared.with(|widget| {
        let pixel = pixel(widget, event);
        widget.cursor.point_at(pixel);
        widget.cursor.pressed_at = (pointer.button() == 0).then_some(pixel.0);
        // A finger that slides is reading values, not choosing a range.
        if pointer.button() == 0 && !is_touch(event) {
            widget.cursor.start_drag(pixel.0);
            let _ = widget
                .part(".plot-stage")
                .set_pointer_capture(pointer.pointer_id());
        }
    });
}

fn release(shared: &Shared, event: &Event) {
    let mut zoom = None;
    pick(shared, |widget| widget.cursor.clicked(pixel(widget, event)));
    shared.with(|widget| {
        zoom = widget.cursor.drag(pixel(widget, event).0);
        widget.cursor.end_drag();
    });
    zoom.inspect(|_| shared.set_zoom(zoom));
}

fn pick(shared: &Shared, choose: impl FnOnce(&Widget) -> Option<f64>) {
    let mut chosen = None;
    shared.with(|widget| chosen = widget.on_pick.zip(choose(widget)));
    if let Some((on_pick, x)) = chosen {
        later(move |app| on_pick(app, x));
    }
}

fn key(shared: &Shared, event: &Event) {
    let key: &KeyboardEvent = event.unchecked_ref();
    if key.ctrl_key() || key.meta_key() || key.alt_key() {
        return;
    }
    let stride = if key.shift_key() { 10 } else { 1 };
    let step = |steps| shared.with(|widget| widget.cursor.step(steps));
    let mut row = 1;
    shared.with(|widget| row = widget.cursor.row());
    match key.key().as_str() {
        "ArrowRight" => step(stride),
        "ArrowLeft" => step(-stride),
        "ArrowUp" => step(row.max(stride)),
        "ArrowDown" => step(-row.max(stride)),
        "Home" => [0, isize::MIN].into_iter().for_each(step),
        "End" => [0, isize::MAX].into_iter().for_each(step),
        "Enter" => pick(shared, |widget| widget.cursor.stop()),
        "+" | "=" => zoom_in(shared),
        "-" | "0" => shared.set_zoom(None),
        _ => return,
    }
    event.prevent_default();
    event.stop_propagation();
}

/// Halves the range in sight, around the value that was read last.
fn zoom_in(shared: &Shared) {
    let mut zoom = None;
    shared.with(|widget| {
        zoom = widget
            .cursor
            .zoomed(0.5)
            .filter(|_| widget.state.can_zoom())
    });
    shared.set_zoom(zoom);
}

fn escape(shared: &Shared, event: &Event) {
    if event.unchecked_ref::<KeyboardEvent>().key() == "Escape" {
        shared.with(|widget| {
            widget.cursor.hide();
            if widget.are_formats_open {
                // The key has done its work, and must not end presenter mode too.
                event.prevent_default();
                show_formats(widget, false);
                dom::focus(&widget.part("[data-tool=export]"));
            }
        });
    }
}

fn click(shared: &Shared, event: &Event) {
    if let Some(label) = nearest(event, "data-series") {
        return shared.toggle(label);
    }
    let Some(name) = nearest(event, "data-tool") else {
        return;
    };
    match Tool::parse(&name).unwrap_or_else(|| panic!("there is no tool {name:?}")) {
        Tool::ToggleTable => shared.change(|state| {
            state.table = !state.table;
            true
        }),
        Tool::ZoomIn => zoom_in(shared),
        Tool::ZoomOut => {
            shared.with(|widget| dom::focus(&widget.part(".plot-stage")));
            shared.set_zoom(None);
        }
        Tool::ToggleFormats => shared.with(|widget| show_formats(widget, !widget.are_formats_open)),
        Tool::Save(file_type) => hand_out(shared, move |widget, app| {
            export::save(widget, file_type, app)
        }),
        Tool::Copy => hand_out(shared, export::copy),
    }
}

/// Closes the list of formats, and then exports.
fn hand_out(shared: &Shared, export: impl FnOnce(&Widget, &mut App) + 'static) {
    shared.with(|widget| {
        show_formats(widget, false);
        dom::focus(&widget.part("[data-tool=export]"));
    });
    let shared = shared.clone();
    later(move |app| shared.with(|widget| export(widget, app)));
}

fn close_formats(shared: &Shared, event: &Event) {
    shared.with(|widget| {
        if !widget
            .part(".plot-tools")
            .contains(dom::target(event).as_deref())
        {
            show_formats(widget, false);
        }
    });
}

fn show_formats(widget: &mut Widget, open: bool) {
    widget.are_formats_open = open;
    dom::show(&widget.part(".plot-formats"), open);
    dom::set_state(&widget.part("[data-tool=export]"), "aria-expanded", open);
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_tool_named_in_the_template_exists() {
        let template = include_str!("../../../web/plot.html");
        let tools = template.split("data-tool=\"").skip(1);
        let names: Vec<_> = tools.filter_map(|rest| rest.split('"').next()).collect();
        assert!(!names.is_empty());
        for name in names {
            assert!(super::Tool::parse(name).is_some(), "{name}");
        }
    }
}
