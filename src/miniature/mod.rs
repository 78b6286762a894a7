//! Miniature worlds: what `run.scale` does (after Waldspurger and others, 2017).
//!
//! A miniature has fewer peers and requests, and each peer keeps its cache. It also has fewer videos, so
//! that each gets as many requests and copies as it would at full size. The engine runs it like any other
//! world with a catalog or a trace, and `enlarge` then states the results at full size.

mod catalog;
mod enlarge;
mod groups;
mod model;
mod simulation;
#[cfg(test)]
mod tests;
mod trace;

pub use simulation::{Shelves, Simulation};
