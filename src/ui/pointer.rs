//! What the pointer is doing.

use super::dom;
use std::cell::Cell;

thread_local! {
    static IS_DRAGGING: Cell<bool> = const { Cell::new(false) };
    static IS_FOCUS_BY_POINTER: Cell<bool> = const { Cell::new(false) };
}

/// Whether a pointer holds a slider.
pub fn is_dragging() -> bool {
    IS_DRAGGING.get()
}

/// Whether the focus is where a click or a tap left it, and not where the keyboard took it.
pub fn is_focus_by_pointer() -> bool {
    IS_FOCUS_BY_POINTER.get()
}

/// Notes that the keyboard has moved the focus.
pub fn note_keyboard_focus() {
    IS_FOCUS_BY_POINTER.set(false);
}

/// Follows the pointer from now on, and calls `on_release` when it lets go of a slider.
pub fn listen(on_release: fn()) {
    for name in [
        "pointerdown",
        "pointerup",
        "pointercancel",
        "contextmenu",
        "blur",
    ] {
        let note = move |event: web_sys::Event| {
            let is_press = name == "pointerdown";
            IS_FOCUS_BY_POINTER.set(is_press || is_focus_by_pointer());
            let holds = is_press && dom::is_within(&event, "[type=range]");
            if IS_DRAGGING.replace(holds) && !holds {
                on_release();
            }
        };
        dom::listen(&dom::window(), name, note).forever();
    }
}
