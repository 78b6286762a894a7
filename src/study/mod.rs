//! Studies made of many runs.
//!
//! A study is planned as a list of jobs, which the page's workers or the command line's threads
//! run, and is then read from their results. Only [`job`] runs anything, so the page's main
//! thread can plan and read studies without carrying the engine.

pub mod accuracy;
mod best_placement;
mod estimate;
mod grid;
pub mod job;
pub mod labels;
mod list;
pub mod map;
mod measure;
pub mod optimum;
pub mod papers;
mod plan;
mod ranks;
pub mod reference;
pub mod sizing;
mod sweep;
mod vary;
pub mod worlds;
mod yardstick;

pub use estimate::{Estimate, significant};
pub use grid::{Grid, Line, Points, Values};
pub use measure::Measure;
pub use plan::{Cell, Method, Plan, Results};
pub use ranks::binned;
pub use sweep::{RUNS, Shard, Sweep};
pub use vary::Vary;
pub use yardstick::{Yardstick, lines_for};
