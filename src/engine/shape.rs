//! What a request's code may take for granted.
//!
//! That code is compiled once for each shape. A shape only leaves out tests for what cannot happen
//! in it, so all give the same results; in wasm such tests are much of a short request's time.

use super::run::Run;

pub trait Shape {
    /// The request is one whole video, settled at once, with nobody taking notes.
    const PLAIN: bool;
    /// Besides, there are peers, which all share and evict their lowest copies. The proxy, if any,
    /// is periodic, up, and asked first. The origin is fast, nobody quits, and there are no visits.
    const BARE: bool;
    /// Changes to lists of holders may be waiting; see [`super::shelves::Listing`].
    const WAITS: bool;
}

pub struct Shaped<const PLAIN: bool, const BARE: bool, const WAITS: bool>;

impl<const PLAIN: bool, const BARE: bool, const WAITS: bool> Shape for Shaped<PLAIN, BARE, WAITS> {
    const PLAIN: bool = PLAIN;
    const BARE: bool = BARE;
    const WAITS: bool = WAITS;
}

pub type Any = Shaped<false, false, true>;
pub type Plain = Shaped<true, false, true>;
pub type Bare<const WAITS: bool> = Shaped<true, true, WAITS>;

impl Run {
    /// See [`Shape::PLAIN`].
    pub fn is_plain(&self) -> bool {
        !self.facts.catalog.is_segmented()
            && !self.recorder.is_on()
            && !self.timetable.has_actions
            && self.rehearsal.is_none()
            && self.future.is_none()
            && self.rules.are_plain
            && self.peers.as_ref().is_none_or(|peers| peers.are_plain)
    }

    /// Of a plain run; see [`Shape::BARE`].
    pub fn is_bare(&self) -> bool {
        self.rules.are_bare
            && !self.facts.catalog.has_quitters()
            && self.peers.as_ref().is_some_and(|peers| peers.are_bare)
            && (self.proxy.as_ref()).is_none_or(|proxy| proxy.is_up && !proxy.is_on_demand())
    }
}

#[cfg(test)]
mod tests {
    use crate::data::Data;
    use crate::engine::Simulation;
    use crate::scenario::tests::{one_change_each, scenario};

    #[test]
    fn no_change_of_a_parameter_is_lost_on_a_bare_world() {
        for world in ["popcap@popcap&peers.count=7", "lru@popular&peers.count=12"] {
            let bare = scenario(&format!(
                "popcap&catalog.videos=40&proxy.cache=6&run.rounds=30&update.period=4&systems={world}"
            ));
            for (_, changed) in
                one_change_each(&bare).filter(|(_, changed)| changed.check().is_ok())
            {
                // A run with a journal takes nothing for granted.
                let [shaped, any] = [Simulation::new, Simulation::watched].map(|start| {
                    start(&changed, &Data::default(), changed.systems()[0])
                        .unwrap()
                        .finish()
                });
                assert_eq!(shaped, any, "{}", changed.link());
            }
        }
    }
}
