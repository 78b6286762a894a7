//! Copies text, also where the browser keeps its clipboard interface from the page.

use super::enqueue;
use crate::ui::dom;
use wasm_bindgen::JsCast;
use web_sys::{HtmlDocument, HtmlTextAreaElement};

/// Puts `text` on the clipboard, and says `done` or what to do instead.
pub fn copy(text: &str, done: &'static str) {
    let navigator = dom::window().navigator();
    // A page that is served over plain HTTP has no clipboard interface, and one in a frame may be
    // refused the use of it.
    if dom::get(&navigator, "clipboard").is_undefined() {
        return report(copy_by_selecting(text), done);
    }
    let text = text.to_owned();
    dom::when_settled(&navigator.clipboard().write_text(&text), move |result| {
        report(result.is_ok() || copy_by_selecting(&text), done);
    });
}

/// The older way, which browsers allow during any click: select the text in a field, and copy that.
fn copy_by_selecting(text: &str) -> bool {
    let document = dom::document();
    let focused = document.active_element();
    // While a dialog is open, nothing outside it can be selected.
    let dialog = document.query_selector("dialog[open]").ok().flatten();
    let parent = dialog.unwrap_or_else(|| dom::find(&dom::root(), ".top"));
    let field: HtmlTextAreaElement =
        dom::add(&parent, "textarea", "visually-hidden").unchecked_into();
    field.set_read_only(true);
    field.set_value(text);
    dom::focus(&field);
    field.select();
    let is_copied = document
        .unchecked_ref::<HtmlDocument>()
        .exec_command("copy");
    field.remove();
    focused.iter().for_each(dom::focus);
    is_copied.unwrap_or(false)
}

fn report(is_copied: bool, done: &'static str) {
    enqueue(move |shell| {
        // An open dialog would hide a notice, so it shows the message itself.
        match &shell.share {
            Some(share) if is_copied => share.say(done),
            Some(share) => share.say("The browser refused. Select the text and copy it."),
            None if is_copied => shell.app.notify(done),
            None if shell.app.view("edit").is_some() => {
                shell
                    .app
                    .notify("The link is ready. Choose Copy beside it.");
            }
            None => shell
                .app
                .warn("The browser refused. Copy the link from the address bar."),
        }
        shell.ask_for_frame();
    });
}
