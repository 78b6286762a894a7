//! The one engine. It moves segments in simulated time, and knows no paper by name.

mod agenda;
mod can;
mod chores;
mod delivery;
mod discovery;
pub mod journal;
mod lookups;
mod measures;
mod neighbours;
mod peers;
mod proxy;
mod refill;
mod run;
mod shape;
mod shelves;
mod simulation;
mod snapshots;
mod tally;
#[cfg(test)]
pub mod tests;
mod uplinks;
mod warming;

pub use journal::Journal;
pub use measures::{CURVES, Curve, METRICS, Measures, Metric, Outcome, Share, time_unit};
pub use refill::Leeway;
pub use simulation::Simulation;
pub use tally::Source;
