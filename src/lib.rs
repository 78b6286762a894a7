#![doc = include_str!("library.md")]
#![warn(missing_docs)]
// The command line and the page each use part of the crate; CI lints it with all features.
#![cfg_attr(
    not(all(feature = "cli", feature = "app", feature = "workers")),
    allow(dead_code, unused_imports)
)]

mod cache;
mod catalog;
mod chart;
#[cfg(feature = "cli")]
mod cli;
mod data;
mod engine;
mod error;
mod import;
#[cfg(any(feature = "cli", feature = "web"))]
mod lesson;
mod library;
#[cfg(any(test, doctest))]
mod manual;
mod miniature;
mod policy;
mod prefetch;
mod queue;
mod random;
mod scenario;
mod study;
mod theory;
#[cfg(feature = "web")]
mod ui;
mod units;
mod workload;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_cli;
#[cfg(feature = "app")]
#[doc(hidden)]
pub use ui::run_app;
#[cfg(feature = "workers")]
#[doc(hidden)]
pub use ui::{run_reader, run_worker};

pub use cache::{CachedCopy, Source};
pub use engine::{Outcome, Share};
pub use error::Error;
pub use library::SimulationBuilder;
#[cfg(feature = "files")]
pub use library::Trace;
pub use miniature::Simulation;
pub use policy::counters::Counters;
pub use policy::peer::{Eviction, PeerPolicy};
pub use policy::proxy::ProxyPolicy;
pub use policy::view::{Period, View};
pub use policy::{Knows, PolicyInfo};
pub use scenario::Scenario;
pub use units::{Bytes, SegmentId, Time, VideoId};
