//! Who asks for what in rounds, kept from one run to the next.
//!
//! Most sliders and sweeps change the caches and leave the requests as they were. Drawing those
//! anew is a tenth of a run, and twice that with a growing catalog.

use super::picker::VideoPicker;
use super::{Ask, BATCH, sizes};
use crate::catalog::Catalog;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

/// The most requests that a thread keeps, at 16 bytes each, and the largest catalog they may be of.
const MOST_REQUESTS: u64 = 2_000_000;
const MOST_VIDEOS: u32 = 100_000;

/// With the catalog and the length of a round, these settle every draw and its time.
const KEYS: [Key; 4] = [
    Key::Seed,
    Key::PeersCount,
    Key::WorkloadKind,
    Key::CatalogHalfLife,
];

/// A run's place in the requests.
pub struct Reader {
    tape: Rc<RefCell<Tape>>,
    read: usize,
    /// If not, the tape is this run's own, and holds one batch.
    is_kept: bool,
}

struct Tape {
    asks: Vec<Ask>,
    random: Random,
    videos: VideoPicker,
    order: Vec<u32>,
}

/// What a thread's last run drew its requests from.
struct Last {
    settings: ([String; KEYS.len()], Time),
    catalog: Catalog,
    /// Only once a second run has had the same, so that a single run pays for no recording.
    tape: Option<Rc<RefCell<Tape>>>,
}

thread_local! {
    static LAST: RefCell<Option<Last>> = const { RefCell::new(None) };
}

impl Reader {
    pub fn new(scenario: &Scenario, catalog: &Catalog) -> Self {
        let peers = scenario.count(Key::PeersCount);
        // The engine reads a little past the end.
        let requests = u64::from(peers) * u64::from(scenario.count(Key::RunRounds)) + BATCH as u64;
        let blank = || {
            Rc::new(RefCell::new(Tape {
                asks: Vec::new(),
                random: Random::new(scenario.seed(), Stream::Arrivals),
                videos: VideoPicker::new(scenario),
                order: (0..peers).collect(),
            }))
        };
        let is_small = requests <= MOST_REQUESTS && catalog.videos() <= MOST_VIDEOS;
        let round = scenario.round_and_duration().0;
        let settings = (KEYS.map(|key| scenario.text(key)), round);
        let kept = LAST.with_borrow_mut(|last| match last {
            Some(last) if is_small && last.settings == settings && last.catalog == *catalog => {
                let tape = last.tape.get_or_insert_with(blank);
                let asks = &mut tape.borrow_mut().asks;
                asks.reserve_exact((requests as usize).saturating_sub(asks.len()));
                Some(Rc::clone(tape))
            }
            _ => {
                *last = is_small.then(|| Last {
                    settings,
                    catalog: catalog.clone(),
                    tape: None,
                });
                None
            }
        });
        Self {
            is_kept: kept.is_some(),
            tape: kept.unwrap_or_else(blank),
            read: 0,
        }
    }

    /// Shows the next requests: those of these turns in a round, made at these times.
    pub(super) fn next(
        &mut self,
        catalog: &Catalog,
        (turns, times): (Range<usize>, &[Time]),
        visit: impl FnOnce(&[Ask]),
    ) {
        let mut tape = self.tape.borrow_mut();
        if !self.is_kept {
            tape.asks.clear();
            self.read = 0;
        }
        if self.read == tape.asks.len() {
            tape.draw(catalog, turns, times);
        }
        visit(&tape.asks[self.read..][..times.len()]);
        self.read += times.len();
    }
}

impl Tape {
    fn draw(&mut self, catalog: &Catalog, turns: Range<usize>, times: &[Time]) {
        if turns.start == 0 {
            self.random.shuffle(&mut self.order);
        }
        let videos = self.videos.draw_at(catalog, times);
        let wanted = videos.into_iter().zip(sizes(catalog, &videos));
        let ask = |(&peer, (video, size))| Ask {
            peer: PeerId(peer),
            video,
            size,
        };
        self.asks
            .extend(self.order[turns].iter().zip(wanted).map(ask));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Data;
    use crate::scenario::tests::{one_change_each, scenario};
    use crate::workload::tests::events_of;

    fn recorded() -> Option<usize> {
        LAST.with_borrow(|last| Some(last.as_ref()?.tape.as_ref()?.borrow().asks.len()))
    }

    #[test]
    fn no_change_of_a_parameter_is_answered_with_the_old_requests() {
        let usual = scenario(
            "popcap-smart-update&peers.count=30&catalog.videos=200&catalog.growth=5\
             &catalog.half_life=9&run.rounds=20",
        );
        let events = |scenario: &Scenario| events_of(scenario, &Data::default());
        let (mut replayed, mut drawn) = (Vec::new(), Vec::new());
        for (key, changed) in one_change_each(&usual).filter(|(_, changed)| changed.is_in_rounds())
        {
            LAST.set(None);
            let fresh = events(&changed);
            LAST.set(None);
            assert!(events(&usual) == events(&usual) && recorded().is_some());
            assert!(events(&changed) == fresh, "{}", changed.link());
            match recorded() {
                Some(_) => replayed.push(key),
                None => drawn.push(key),
            }
        }
        assert!(replayed.contains(&Key::ProxyCache) && !drawn.contains(&Key::ProxyCache));
        assert!(KEYS.iter().all(|key| drawn.contains(key)));
    }

    #[test]
    fn a_run_goes_on_from_where_a_shorter_one_left_the_tape() {
        let events = |rounds| {
            let link = format!("popcap&peers.count=300&catalog.videos=99&run.rounds={rounds}");
            events_of(&scenario(&link), &Data::default())
        };
        let whole = events(9);
        assert_eq!(recorded(), None);
        assert!(whole.starts_with(&events(2)));
        assert_eq!(recorded(), Some(2 * 300 + BATCH));
        assert!(events(9) == whole);
        assert_eq!(recorded(), Some(9 * 300 + BATCH));
    }
}
