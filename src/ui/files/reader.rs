//! Has a worker read files. Each reading has a worker of its own, since wasm gives memory back only
//! when the worker ends.

use crate::data::{CatalogData, TraceData};
use crate::import::{Options, Report};
use crate::ui::spawn::{self, Spawned};
use crate::ui::{columns, dom};
use js_sys::{Array, Object};
use std::sync::Arc;
use wasm_bindgen::JsValue;
use web_sys::File;

#[derive(Clone)]
pub enum Loaded {
    Catalog(Arc<CatalogData>),
    Trace(Arc<TraceData>),
}

pub struct Outcome {
    pub report: Report,
    pub data: Result<Loaded, String>,
}

pub enum News {
    /// The share of the bytes that has been fetched.
    Progress(f64),
    Done(Box<Outcome>),
}

/// Starts reading. Dropping the worker cancels it.
pub fn start(files: &[File], options: &Options, tell: impl Fn(News) + Clone + 'static) -> Spawned {
    let on_message = {
        let tell = tell.clone();
        move |message| tell(news(&message))
    };
    let on_failure = move |cause| {
        tell(News::Done(Box::new(Outcome {
            report: Report::default(),
            data: Err(cause),
        })))
    };
    let worker = spawn::spawn("reader", on_message, on_failure);
    let request = Object::new().into();
    dom::put(&request, "files", &files.iter().collect::<Array>());
    dom::put(&request, "options", &options.to_text().into());
    worker.post(&request);
    worker
}

fn news(message: &JsValue) -> News {
    if let Some(share) = message.as_f64() {
        return News::Progress(share);
    }
    let catalog = || {
        columns::catalog_from_js(message)
            .map(Arc::new)
            .map(Loaded::Catalog)
    };
    let trace = || {
        columns::trace_from_js(message)
            .map(Arc::new)
            .map(Loaded::Trace)
    };
    News::Done(Box::new(Outcome {
        report: serde_wasm_bindgen::from_value(dom::get(message, "report"))
            .expect("a report from the same build"),
        data: catalog()
            .or_else(trace)
            .ok_or_else(|| dom::get(message, "refusal").as_string().unwrap_or_default()),
    }))
}
