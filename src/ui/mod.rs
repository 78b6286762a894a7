//! The page. Everything follows one flow: an event changes the document, the document calls
//! for jobs, and the page is rendered from the document and the jobs' results.

mod action;
mod app;
mod columns;
mod control;
mod document;
mod dom;
mod fetch;
mod files;
mod history;
mod lab;
mod lanes;
mod lessons;
mod log;
mod network;
mod notices;
mod papers;
mod place;
mod plot;
mod pointer;
mod pool;
mod shell;
mod small_files;
mod spawn;
mod storage;
mod systems;
mod terms;
mod words;
mod worlds;

use app::{App, Runs, Stage, act, later, redraw, send};
use document::PlaceId;
use place::{Event, Place};
use pool::{JobHandle, Priority};

#[cfg(feature = "workers")]
pub use files::run_reader;
#[cfg(feature = "workers")]
pub use pool::run_worker;
pub use shell::run_app;
