//! Passing a view on: its link, a QR code and the HTML that embeds it.

use crate::scenario::Key;
use crate::ui::action::{ShareAction, Trigger};
use crate::ui::dom::{self, Listener};
use crate::ui::place::Part;
use crate::ui::{App, Place, PlaceId, act, history};
use qrcodegen::{QrCode, QrCodeEcc};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, HtmlDialogElement};

/// The view keys that list what an embedded copy shows.
const LISTS: [&str; 2] = ["plots", "sliders"];
/// The blank border that scanners need, in modules.
const QUIET_ZONE: i32 = 4;

/// The open Share dialog. Dropping it closes the dialog.
pub struct Share {
    dialog: HtmlDialogElement,
    /// What an embedded copy may show, each with its checkbox.
    parts: Vec<(Part, Element)>,
    /// See [`Place::embed_size`].
    size: (u32, u32),
    _on_close: Listener,
}

impl Share {
    pub fn open(app: &App, place: &dyn Place) -> Self {
        let parts = place.parts(app);
        let body = dom::find(&dom::root(), "body");
        dom::fill(&body, include_str!("../../../web/share.html"));
        let dialog: HtmlDialogElement = body
            .last_element_child()
            .expect("a dialog")
            .unchecked_into();
        let fieldset = |list| dom::find(&dialog, &format!("[data-list={list}]"));
        for list in LISTS {
            dom::show(&fieldset(list), parts.iter().any(|part| part.list == list));
        }
        let with_checkbox = |part: Part| {
            let label = dom::add(&fieldset(part.list), "label", "");
            let checkbox = dom::add(&label, "input", "");
            dom::set_attr(&checkbox, "type", "checkbox");
            dom::set_attr(&checkbox, "name", part.name);
            dom::set_action(&checkbox, ShareAction::ChoosePart);
            dom::set_flag(&checkbox, "checked", part.chosen);
            dom::add_text(&label, "span", "", &part.label);
            (part, checkbox)
        };
        let parts = parts.into_iter().map(with_checkbox).collect();
        dom::show_in(&dialog, "#share-words", app.place() == PlaceId::Lab);
        let preset = app.scenario().origin();
        for (action, own, usual) in [
            (
                ShareAction::SetTitle,
                app.scenario().choice(Key::Title),
                preset.label,
            ),
            (
                ShareAction::SetQuestion,
                app.view("question").unwrap_or_default(),
                preset.question,
            ),
        ] {
            let field = dom::find_action(&dialog, action);
            dom::set_value(&field, own);
            dom::set_attr(&field, "placeholder", usual);
        }
        dialog.show_modal().expect("a dialog in the document");
        Self {
            // The browser closes the dialog by itself when the user presses Escape.
            _on_close: dom::listen(&dialog, "close", |_: Event| act(ShareAction::Close)),
            dialog,
            parts,
            size: place.embed_size(app),
        }
    }

    pub fn render(&self, app: &App) {
        let (url, part) = (app.url(), |selector| dom::find(&self.dialog, selector));
        if dom::value(&part("#share-link")) != url {
            dom::set_value(&part("#share-link"), &url);
            draw_code(&self.dialog, &url);
        }
        dom::set_value(&part("#share-embed"), &self.embed_html(app));
        dom::set_attr(&part("#share-preview"), "href", &self.embed_url(app));
    }

    /// Takes in a checkbox that has been ticked or cleared.
    pub fn choose_part(&mut self, trigger: &Trigger) {
        for (part, checkbox) in &mut self.parts {
            if trigger.is_within(checkbox) {
                part.chosen = trigger.value == "true";
            }
        }
    }

    /// The address of an embedded copy that shows the chosen parts.
    fn embed_url(&self, app: &App) -> String {
        let mut embedded = app.address().clone();
        embedded.view.insert("embed".into(), "1".into());
        for list in LISTS {
            let all = self.parts.iter().map(|(part, _)| part);
            let offered: Vec<_> = all.filter(|part| part.list == list).collect();
            if offered.is_empty() {
                continue;
            }
            let chosen = offered.iter().filter(|part| part.chosen);
            let names = chosen.map(|part| part.name).collect::<Vec<_>>().join(",");
            let names = if names.is_empty() { "none" } else { &names };
            embedded.view.insert(list.into(), names.into());
        }
        history::url(&embedded.link())
    }

    pub fn embed_html(&self, app: &App) -> String {
        let chosen = self.parts.iter().filter(|(part, _)| part.chosen);
        let width = self.size.0;
        let height = self.size.1 + chosen.map(|(part, _)| part.height).sum::<u32>();
        let source = self
            .embed_url(app)
            .replace('&', "&amp;")
            .replace('"', "%22");
        format!(
            r#"<iframe src="{source}" title="PopCap Lab" width="{width}" height="{height}" style="max-width: 100%" allow="clipboard-write"></iframe>"#
        )
    }

    pub fn say(&self, sentence: &str) {
        dom::set_text_in(&self.dialog, "#share-status", sentence);
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        // Closing it first gives the focus back to the button that opened it.
        self.dialog.close();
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
        Err(_) if url.contains("&view.source=") => {
            "The link holds your whole lesson, which is too much for a QR code. Copy it, or put the lesson's \
             file on this site and link to it with view.from."
        }
        _ if url.contains("view.lesson=file:")
            && !url.contains("&view.source=")
            && !url.contains("&view.from=") =>
        {
            "This lesson is too long to travel in a link, so your students need its file too."
        }
        Err(_) => "This link is too long for a QR code. Copy it instead.",
        Ok(_) if is_local => {
            "This address works on this computer only. Put the page on a web host for a class to \
             scan it."
        }
        Ok(_) => "",
    };
    dom::say(&note, remark);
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
    history::url(&whole.link())
}
