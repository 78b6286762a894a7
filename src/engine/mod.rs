//! The one engine. It moves segments in simulated time, and knows no paper by name.
//!
//! A run has three stages: `schedule` says who fetches what when, `delivery` serves each fetch, and
//! `account` counts who served what. Start with `delivery.rs`, which is the model.

mod account;
mod census;
mod delivery;
pub mod journal;
mod lookahead;
mod measures;
mod parts;
mod passes;
mod policies;
mod proxy;
mod run;
mod schedule;
mod service;
mod setup;
mod simulation;
mod swarm;
#[cfg(test)]
pub mod tests;

pub use crate::cache::Source;
pub use account::log;
pub use census::{Census, Moment, Tally, Window};
pub use journal::Journal;
pub use measures::{CURVES, Curve, METRICS, Measures, Metric, Outcome, Share, time_unit};
pub use passes::{Pass, Passes};
pub use policies::OwnPolicies;
pub use proxy::Leeway;
pub use schedule::{Shelf, Terms};
pub use simulation::Simulation;
