//! The messages between the page and a worker.

use crate::engine::Leeway;
use crate::study::job::{Job, Report};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use wasm_bindgen::JsValue;

/// From the page.
#[derive(Serialize, Deserialize)]
pub enum Order {
    /// In place of the run that the worker was on.
    Start(Start),
    Stop,
    /// Whether to leave the processor to others, keeping the run as it is. Either way, the run is
    /// now taking turns.
    Rest(bool),
}

#[derive(Serialize, Deserialize)]
pub struct Start {
    pub run: u32,
    pub job: Job,
    /// Whether to send part-way reports.
    pub streams: bool,
}

/// From a worker.
#[derive(Serialize, Deserialize)]
pub struct News {
    pub run: u32,
    pub stage: Stage,
    /// About how many milliseconds of work remain; infinite while it is too early to say.
    pub left: f64,
    /// Of a finished run.
    pub leeway: Option<Leeway>,
}

#[derive(Serialize, Deserialize)]
pub enum Stage {
    /// The progress, from 0 to 1.
    Running(f64, Option<Report>),
    Done(Report),
    Failed(String),
}

pub fn pack(message: &impl Serialize) -> JsValue {
    // Counts of bytes can be past what a JavaScript number holds.
    let serializer =
        serde_wasm_bindgen::Serializer::new().serialize_large_number_types_as_bigints(true);
    message
        .serialize(&serializer)
        .expect("a message is plain data")
}

pub fn unpack<T: DeserializeOwned>(message: JsValue) -> T {
    serde_wasm_bindgen::from_value(message).expect("the handshake has matched the builds")
}
