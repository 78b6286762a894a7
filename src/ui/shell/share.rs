//! Passing a view on: the clipboard, a QR code and the HTML that embeds it.

use crate::ui::places::Part;
use crate::ui::{Action, App, address, dom, later};
use qrcodegen::{QrCode, QrCodeEcc};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlDialogElement};

/// The view keys that list what an embedded copy shows.
const LISTS: [&str; 2] = ["plots", "sliders"];
/// The blank border that scanners need, in modules.
const QUIET_ZONE: i32 = 4;

/// The Share dialog, removed when dropped.
pub struct Share {
    dialog: HtmlDialogElement,
    parts: Vec<Part>,
}

impl Share {
    pub fn open(app: &App, parts: Vec<Part>) -> Self {
        let body = dom::find(&dom::root(), "body");
        dom::fill(&body, include_str!("../../../web/share.html"));
        let dialog: HtmlDialogElement = body
            .last_element_child()
            .expect("a dialog")
            .unchecked_into();
        for list in LISTS {
            let fieldset = dom::find(&dialog, &format!("[data-list={list}]"));
            dom::show(&fieldset, parts.iter().any(|part| part.list == list));
            for part in parts.iter().filter(|part| part.list == list) {
                let label = dom::add(&fieldset, "label", "");
                let checkbox = dom::add(&label, "input", "");
                dom::set_attr(&checkbox, "type", "checkbox");
                dom::set_attr(&checkbox, "name", part.name);
                dom::set_attr(&checkbox, "data-action", "shell.part");
                dom::set_flag(&checkbox, "checked", part.chosen);
                dom::add_text(&label, "span", "", &part.label);
            }
        }
        dom::set_value(&dom::find(&dialog, "#share-link"), &app.url());
        draw_code(&dialog, &app.url());
        dialog.show_modal().expect("a dialog in the document");
        let share = Self { dialog, parts };
        share.show_embed(app);
        share
    }

    pub fn update(&mut self, app: &App, action: &Action) {
        match &*action.name {
            "shell.close" => self.dialog.close(),
            "shell.copy-field" => {
                copy(
                    &dom::value(&dom::find(&self.dialog, &action.value)),
                    "Copied.",
                );
            }
            _ => {
                let name = action
                    .element
                    .as_ref()
                    .and_then(|input| input.get_attribute("name"));
                for part in self
                    .parts
                    .iter_mut()
                    .filter(|part| Some(part.name) == name.as_deref())
                {
                    part.chosen = action.value == "true";
                }
                self.show_embed(app);
            }
        }
    }

    fn show_embed(&self, app: &App) {
        let mut embedded = app.address().clone();
        embedded.view.insert("embed".into(), "1".into());
        for list in LISTS
            .into_iter()
            .filter(|list| self.parts.iter().any(|p| p.list == *list))
        {
            let chosen = self
                .parts
                .iter()
                .filter(|part| part.list == list && part.chosen);
            let names = chosen.map(|part| part.name).collect::<Vec<_>>().join(",");
            embedded.view.insert(
                list.into(),
                if names.is_empty() {
                    "none".into()
                } else {
                    names
                },
            );
        }
        let url = address::url(&embedded.link());
        let source = url.replace('&', "&amp;").replace('"', "%22");
        let html = format!(
            r#"<iframe src="{source}" title="PopCap Lab" width="100%" height="640"></iframe>"#
        );
        dom::set_value(&dom::find(&self.dialog, "#share-embed"), &html);
        dom::set_attr(&dom::find(&self.dialog, "#share-preview"), "href", &url);
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.dialog.remove();
    }
}

fn draw_code(dialog: &Element, url: &str) {
    let (svg, note) = (dom::find(dialog, "#qr"), dom::find(dialog, "#qr-note"));
    let code = QrCode::encode_binary(url.as_bytes(), QrCodeEcc::Low);
    let is_local = ["file:", "http://localhost", "http://127."]
        .iter()
        .any(|s| url.starts_with(s));
    let remark = match &code {
        Err(_) => "This link is too long for a QR code. Copy it instead.",
        Ok(_) if is_local => {
            "This address works on this computer only. Put the page on a web host for a class to \
             scan it."
        }
        Ok(_) => "",
    };
    dom::set_text(&note, remark);
    dom::show(&note, !remark.is_empty());
    dom::show(&svg, code.is_ok());
    let Ok(code) = code else { return };
    let side = code.size() + 2 * QUIET_ZONE;
    dom::set_attr(
        &svg,
        "viewBox",
        &format!("-{QUIET_ZONE} -{QUIET_ZONE} {side} {side}"),
    );
    let modules = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
    let dark = modules.filter(|&(x, y)| code.get_module(x, y));
    let squares: Vec<_> = dark.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect();
    dom::set_attr(&dom::find(&svg, "path"), "d", &squares.concat());
}

/// The address that shows an embedded view's scenario with nothing left out.
pub fn whole_page(app: &App) -> String {
    let mut whole = app.address().clone();
    whole.view.retain(|key, _| !LISTS.contains(&key.as_str()));
    address::url(&whole.link())
}

/// Puts `text` on the clipboard, and says `done` or what to do instead.
pub fn copy(text: &str, done: &'static str) {
    let say = move |is_copied: bool| {
        // The dialog would hide a notice.
        match dom::root()
            .query_selector("#share[open] #share-status")
            .ok()
            .flatten()
        {
            Some(status) if is_copied => dom::set_text(&status, done),
            Some(status) => {
                dom::set_text(&status, "The browser refused. Select the text and copy it.")
            }
            None if is_copied => later(move |app| app.notify(done)),
            None => {
                later(|app| app.warn("The browser refused. Copy the link from the address bar."))
            }
        }
    };
    let navigator = dom::window().navigator();
    // A page served over plain HTTP has no clipboard.
    if dom::get(&navigator, "clipboard").is_undefined() {
        return say(false);
    }
    dom::when_settled(&navigator.clipboard().write_text(text), move |result| {
        say(result.is_ok())
    });
}
