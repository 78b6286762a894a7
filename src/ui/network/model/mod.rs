//! What the Network place shows, with no DOM: journals cut into steps, the state at any step, and
//! each step in words.

mod player;
mod replay;
mod state;
mod story;
#[cfg(test)]
mod tests;

pub use player::{Player, SPEEDS};
pub use replay::{Moment, Recording, Replay};
pub use state::{Cache, Slot, Source, State};
pub use story::{Ask, DECIDED, Stop, Story, Tone, listed};
