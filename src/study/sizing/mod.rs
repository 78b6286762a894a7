//! From a log to a decision: the smallest cache that saves a given share of the origin's traffic, what that
//! is worth, and whether the simulation can be trusted with this log.

mod answer;
mod nginx;
mod plots;
mod question;
mod runs;
mod sizes;
#[cfg(test)]
mod tests;
mod words;

pub use answer::Answer;
pub use question::{Price, goal};
pub use runs::{KEYS, SYSTEMS, Sizing, home};
pub use words::{Table, share};
