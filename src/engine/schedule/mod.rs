//! The first stage of a run: who fetches which segment when, and who comes and goes.
//!
//! No cache can change any of that. So runs on the same [`Terms`] can share one schedule, and a
//! system that has to know the future can read it ahead.

mod agenda;
mod batch;
mod future;
mod plays;
mod presence;
mod scheduler;
mod terms;
mod timers;
mod viewings;

pub use batch::{Batch, Fetch, Played, Query, Tick, What};
pub use future::{Future, ReadAhead};
pub use terms::Terms;

use crate::catalog::Catalog;
use scheduler::{BATCH, Scheduler};
use std::sync::{Arc, Mutex, MutexGuard};

/// One run's way through a schedule.
pub struct Schedule {
    batch: Arc<Batch>,
    source: Source,
}

enum Source {
    /// Each batch is made when it is needed, and takes the place of the one before.
    Streamed(Box<Scheduler>),
    /// The batches are shared with other runs. This one has had `taken` of them.
    Kept { kept: Arc<Kept>, taken: usize },
}

/// Holds the latest small schedule, for the next run on the same terms. It never changes a result.
pub struct Shelf {
    /// The most fetches and events that it keeps.
    room: usize,
    latest: Mutex<Option<Arc<Kept>>>,
}

struct Kept {
    terms: Terms,
    catalog: Arc<Catalog>,
    room: usize,
    /// Whichever run is furthest ahead makes the next batch.
    made: Mutex<Made>,
}

struct Made {
    scheduler: Scheduler,
    batches: Vec<Arc<Batch>>,
    /// The fetches and events in them.
    len: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no run has panicked")
}

impl Schedule {
    /// A schedule of about this many `fetches`, before its first batch. It is shared through the
    /// shelf if it is small enough.
    pub fn new(terms: &Terms, catalog: &Arc<Catalog>, fetches: f64, shelf: Option<&Shelf>) -> Self {
        // A kept schedule keeps its catalog too, which takes about as much for each segment.
        let events = u8::from(terms.needs.played) + u8::from(terms.needs.announcements);
        let size = fetches * f64::from(1 + events) + catalog.segment_count() as f64;
        let source = match shelf.filter(|shelf| size <= shelf.room as f64) {
            Some(shelf) => Source::Kept {
                kept: shelf.get_or_make(terms, catalog),
                taken: 0,
            },
            None => Source::Streamed(Box::new(Scheduler::new(terms, catalog))),
        };
        Self {
            batch: Arc::default(),
            source,
        }
    }

    #[inline]
    pub fn batch(&self) -> &Batch {
        &self.batch
    }

    /// Moves on to the next batch. The present one must not end the run.
    pub fn advance(&mut self) {
        match &mut self.source {
            Source::Streamed(scheduler) => {
                scheduler
                    .fill(Arc::get_mut(&mut self.batch).expect("only kept batches are shared"));
            }
            Source::Kept { kept, taken } => {
                if let Some(batch) = kept.batch(*taken) {
                    (self.batch, *taken) = (batch, *taken + 1);
                    return;
                }
                // The schedule is longer than was expected, so this run goes on with one of its own.
                let (mut own, mut batch) =
                    (Scheduler::new(&kept.terms, &kept.catalog), Batch::default());
                (0..=*taken).for_each(|_| own.fill(&mut batch));
                (self.batch, self.source) = (Arc::new(batch), Source::Streamed(Box::new(own)));
            }
        }
    }
}

impl Shelf {
    /// An empty shelf with room for this many bytes.
    pub fn new(bytes: f64) -> Self {
        Self {
            room: bytes as usize / size_of::<Fetch>(),
            latest: Mutex::new(None),
        }
    }

    fn get_or_make(&self, terms: &Terms, catalog: &Arc<Catalog>) -> Arc<Kept> {
        let mut latest = lock(&self.latest);
        latest.take_if(|kept| kept.terms != *terms);
        Arc::clone(latest.get_or_insert_with(|| {
            Arc::new(Kept {
                terms: terms.clone(),
                catalog: Arc::clone(catalog),
                room: self.room,
                made: Mutex::new(Made {
                    scheduler: Scheduler::new(terms, catalog),
                    batches: Vec::new(),
                    len: 0,
                }),
            })
        }))
    }
}

impl Kept {
    /// The batch of this number, unless there is no room to keep it.
    fn batch(&self, number: usize) -> Option<Arc<Batch>> {
        let mut made = lock(&self.made);
        if number == made.batches.len() && made.len < self.room {
            let mut batch = Batch::default();
            batch.fetches.reserve_exact(BATCH);
            made.scheduler.fill(&mut batch);
            batch.fetches.shrink_to_fit();
            batch.events.shrink_to_fit();
            made.len += batch.len();
            made.batches.push(Arc::new(batch));
        }
        made.batches.get(number).cloned()
    }
}
