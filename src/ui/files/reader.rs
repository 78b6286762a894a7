//! Has a worker read files. Each reading has a worker of its own, since wasm gives memory back only
//! when the worker ends.

use crate::data::{Data, VideoNames};
use crate::import::Options;
use crate::ui::document::Reading;
use crate::ui::spawn::{self, Spawned};
use crate::ui::{columns, dom, small_files};
use js_sys::{Array, Object, Promise};
use std::sync::Arc;
use wasm_bindgen::JsValue;
use web_sys::File;

pub enum News {
    /// The share of the bytes that has been fetched.
    Progress(f64),
    /// The worker may not read files itself. This message for it holds their contents.
    Contents(JsValue),
    /// The reading, as yet without its source.
    Done(Box<Reading>),
}

/// A worker's answer if the browser does not let it read files. WebKit does not in a page that was
/// opened from disk.
pub const MAY_NOT_READ: &str = "may not read";

/// Starts reading. Dropping the worker cancels it.
pub fn start(files: &[File], options: &Options, tell: impl Fn(News) + Clone + 'static) -> Spawned {
    let request: JsValue = Object::new().into();
    dom::put(&request, "files", &files.iter().collect::<Array>());
    dom::put(&request, "options", &options.to_text().into());
    let on_message = {
        let (files, request, tell) = (files.to_vec(), request.clone(), tell.clone());
        move |message: JsValue| match message == MAY_NOT_READ {
            true => look_into_failure(files.clone(), request.clone(), tell.clone()),
            false => tell(news(&message)),
        }
    };
    let worker = spawn::spawn("reader", on_message, move |cause| tell(failure(cause)));
    worker.post(&request);
    worker
}

/// A file that the page cannot read either is no longer what it was when it was opened.
fn look_into_failure(files: Vec<File>, request: JsValue, tell: impl Fn(News) + 'static) {
    small_files::read(&files.clone(), move |starts| {
        match starts.iter().find(|file| file.bytes.is_err()) {
            Some(file) => tell(failure(format!(
                "{} has changed or moved since it was opened. Open it again. If it is a log that is \
             still being written, open a copy of it.",
                crate::error::quoted(&file.name)
            ))),
            None => add_contents(&files, request, tell),
        }
    });
}

/// Reads the files whole on the page's own thread, and puts them into the request.
fn add_contents(files: &[File], request: JsValue, tell: impl Fn(News) + 'static) {
    let readings: Array = files.iter().map(|file| file.array_buffer()).collect();
    dom::when_settled(&Promise::all(&readings), move |contents| match contents {
        Ok(contents) => {
            dom::put(&request, "contents", &contents);
            tell(News::Contents(request));
        }
        Err(_) => tell(failure(
            "The browser could not read the file into memory. Open it again. If it is very large, \
             open it in a copy of this page that comes from a web server."
                .into(),
        )),
    });
}

fn failure(cause: String) -> News {
    News::Done(Box::new(Reading {
        refusal: Some(cause),
        ..Reading::default()
    }))
}

fn news(message: &JsValue) -> News {
    if let Some(share) = message.as_f64() {
        return News::Progress(share);
    }
    let report = serde_wasm_bindgen::from_value(dom::get(message, "report"));
    let names = dom::get(message, "names").as_string();
    News::Done(Box::new(Reading {
        names: Arc::new(VideoNames::from_lines(names.unwrap_or_default())),
        source: Default::default(),
        report: report.expect("a report from the same build"),
        data: Data {
            catalog: columns::catalog_from_js(message).map(Arc::new),
            trace: columns::trace_from_js(message).map(Arc::new),
        },
        refusal: dom::get(message, "refusal").as_string(),
    }))
}
