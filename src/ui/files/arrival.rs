//! The three ways in which files reach the page: dropped, picked or pasted, on any place.

use super::folder;
use crate::ui::small_files::{self, SmallFile};
use crate::ui::{dom, later};
use js_sys::Array;
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::JsCast;
use web_sys::{DataTransfer, DragEvent, Element, Event, File, FileSystemEntry, HtmlElement};

/// What the user wants done with files.
#[derive(Clone, Copy, PartialEq)]
pub enum Intent {
    /// They were dropped or pasted. They replace the open ones, wherever they belong.
    Unknown,
    /// They replace the open ones in the visible scenario.
    Here,
    /// They are read together with the open ones.
    Add,
}

/// The browser's dialog for choosing files.
pub struct Picker {
    input: HtmlElement,
    /// What was meant when the dialog was last asked for.
    intent: Rc<Cell<Intent>>,
}

/// Opens all files that arrive. `input` is the page's file input.
pub fn listen(input: &Element) -> Picker {
    listen_for_drops();
    dom::listen(&dom::document(), "paste", |event: Event| paste(&event)).forever();
    let intent = Rc::new(Cell::new(Intent::Unknown));
    let meant = Rc::clone(&intent);
    dom::listen_to_picker(input, move |files| {
        sort_out(files, meant.replace(Intent::Unknown))
    })
    .forever();
    Picker {
        input: input.clone().unchecked_into(),
        intent,
    }
}

fn listen_for_drops() {
    let document = dom::document();
    let carried = |event: &DragEvent| {
        event
            .data_transfer()
            .filter(|carried| carried.types().includes(&"Files".into(), 0))
    };
    let invite = |on| dom::set_class(&dom::root(), "dropping", on);
    dom::listen(&document, "dragover", move |event: DragEvent| {
        if carried(&event).is_some() {
            event.prevent_default();
            invite(true);
        }
    })
    .forever();
    dom::listen(&document, "dragleave", move |event: DragEvent| {
        if event.related_target().is_none() {
            invite(false);
        }
    })
    .forever();
    dom::listen(&document, "drop", move |event: DragEvent| {
        invite(false);
        let Some(carried) = carried(&event) else {
            return;
        };
        event.prevent_default();
        let entries = entries_in(&carried);
        if !entries.iter().any(FileSystemEntry::is_directory) {
            return sort_out(dom::files(&carried), Intent::Unknown);
        }
        folder::gather(entries, move |files| match files {
            Some(files) if !files.is_empty() => sort_out(files, Intent::Unknown),
            Some(_) => later(|app| app.warn("That folder has no files in it.")),
            None => later(|app| app.warn("The browser could not open that folder. Drop its files, or drop it as a zip file.")),
        });
    })
    .forever();
}

fn entries_in(carried: &DataTransfer) -> Vec<FileSystemEntry> {
    let items = carried.items();
    (0..items.length())
        .filter_map(|index| items.get(index)?.webkit_get_as_entry().ok()?)
        .collect()
}

impl Picker {
    pub fn ask(&self, intent: Intent) {
        self.intent.set(intent);
        self.input.click();
    }
}

fn paste(event: &Event) {
    let in_field = dom::is_within(event, "input:not([type=range], [type=checkbox]), textarea");
    let Some(pasted) = dom::get(event, "clipboardData")
        .dyn_into::<DataTransfer>()
        .ok()
        .filter(|_| !in_field)
    else {
        return;
    };
    event.prevent_default();
    let text = pasted.get_data("text/plain").unwrap_or_default();
    let is_scenario = text
        .lines()
        .take(20)
        .any(|line| line.replace(' ', "").starts_with("preset=\""));
    // When cells are copied, a spreadsheet also puts a picture of them on the clipboard.
    let files: Vec<_> = dom::files(&pasted)
        .into_iter()
        .filter(|file| !file.type_().starts_with("image/"))
        .collect();
    if !files.is_empty() {
        sort_out(files, Intent::Unknown);
    } else if is_scenario {
        later(move |app| app.open_toml(&text));
    } else if text.trim().contains(['\n', '\r']) {
        let file = File::new_with_str_sequence(&Array::of1(&text.into()), "pasted text");
        sort_out(file.into_iter().collect(), Intent::Unknown);
    } else if let Some(start) = text.find("#v=") {
        later(move |app| app.open(text[start..].trim()));
    } else {
        later(|app| {
            app.notify("Paste the rows of a catalog or trace, a saved scenario, or a link.")
        });
    }
}

/// If there is a lesson or a student's file among the files, they all go to the Lessons, where any
/// that is neither is reported.
fn sort_out(files: Vec<File>, intent: Intent) {
    let may_be_homework = |file: &&File| {
        let name = file.name().to_ascii_lowercase();
        let has_the_name =
            name.ends_with(".toml") || name.ends_with(".json") || name.contains(".handin");
        has_the_name && file.size() <= crate::lesson::LARGEST_FILE as f64
    };
    let candidates: Vec<_> = files.iter().filter(may_be_homework).cloned().collect();
    if candidates.is_empty() {
        return open_scenario_and_data(files, intent);
    }
    small_files::read(&candidates, move |candidates| {
        let is_homework = |file: &SmallFile| file.is_lesson() || file.is_hand_in();
        if candidates.iter().any(is_homework) {
            small_files::read(&files, |files| later(|app| app.open_in_lessons(files)));
        } else {
            open_scenario_and_data(files, intent);
        }
    });
}

/// Opens a scenario among the files first, so that the data dropped with it is used in it.
fn open_scenario_and_data(files: Vec<File>, intent: Intent) {
    /// A larger file is taken for data. This is more than any scenario needs, and little enough to
    /// read on the main thread.
    const LARGEST_SCENARIO: f64 = 1e7;
    let is_scenario = |file: &File| {
        file.name().to_ascii_lowercase().ends_with(".toml") && file.size() <= LARGEST_SCENARIO
    };
    let (scenarios, data): (Vec<_>, Vec<_>) = files.into_iter().partition(is_scenario);
    let intent = if scenarios.is_empty() || intent == Intent::Add {
        intent
    } else {
        Intent::Here
    };
    let take_data = move || {
        if !data.is_empty() {
            later(move |app| super::open(app, data, intent));
        }
    };
    match &scenarios[..] {
        [] => take_data(),
        [scenario] => dom::when_settled(&scenario.text(), move |text| {
            match text.ok().and_then(|text| text.as_string()) {
                Some(text) => later(move |app| app.open_toml(&text)),
                None => {
                    later(|app| app.warn("The scenario file could not be read. Open it again."))
                }
            }
            take_data();
        }),
        _ => later(|app| app.warn("These are several scenario files. Open one at a time.")),
    }
}
