//! The files that the user has opened, and how each was read.

use super::PlaceId;
use crate::data::{Data, FileId, TraceData, VideoNames};
use crate::import::{Options, Report};
use crate::scenario::Scenario;
use crate::ui::spawn::Spawned;
use std::rc::Rc;
use std::sync::Arc;
use web_sys::File;

/// Files that are read as one, and the options to read them with.
#[derive(Clone, Default)]
pub struct Source {
    pub files: Vec<File>,
    pub options: Options,
    /// The place that they were opened in.
    pub place: PlaceId,
    /// Whether nothing says what they are for. If they turn out to be a log, they go to its own place.
    pub is_loose: bool,
    /// The data that they gave before their options were changed, or before more files were added.
    pub corrects: Option<FileId>,
}

/// What came of reading a source.
#[derive(Default)]
pub struct Reading {
    pub source: Rc<Source>,
    pub report: Report,
    /// A catalog or a trace, unless there is a refusal.
    pub data: Data,
    pub names: Arc<VideoNames>,
    pub refusal: Option<String>,
}

/// A reading that is under way. Dropping it cancels it.
pub struct Pending {
    pub source: Rc<Source>,
    /// Whether the files have just been opened, and are not being read again.
    pub is_new: bool,
    pub worker: Spawned,
    /// The share of the bytes that has been read.
    pub progress: f64,
}

#[derive(Default)]
pub struct Files {
    /// The readings that gave data, with the newest first.
    pub(super) kept: Vec<Rc<Reading>>,
    /// The latest reading, if it gave none.
    pub refused: Option<Rc<Reading>>,
    pub pending: Option<Pending>,
    /// How many times the user has opened new files.
    pub openings: u32,
    /// Whether the user has closed the card that shows them.
    pub is_closed: bool,
}

impl Reading {
    pub fn id(&self) -> Option<&FileId> {
        let catalog = self.data.catalog.as_ref().map(|catalog| &catalog.file);
        catalog.or(self.data.trace.as_ref().map(|trace| &trace.file))
    }
}

impl Files {
    /// The reading of the file that a scenario names, if that is at hand.
    pub fn named_by(&self, scenario: &Scenario) -> Option<&Rc<Reading>> {
        let named = scenario.named_file()?;
        let fits = |reading: &&Rc<Reading>| {
            reading.data.trace.is_some() == scenario.is_trace()
                && reading.id().is_some_and(|id| id.is(&named))
        };
        // A link may name a trace without its domains, which may be at hand both with and without them.
        let fitting = self.kept.iter().filter(fits);
        fitting.min_by_key(|reading| reading.id().is_some_and(FileId::has_domains))
    }

    pub fn data_for(&self, scenario: &Scenario) -> Data {
        let reading = self.named_by(scenario);
        reading.map_or_else(Data::default, |reading| reading.data.clone())
    }

    /// Whether a trace with this one's hash is at hand, and differs from it in what the hash leaves out.
    pub fn has_twin_of(&self, trace: &TraceData) -> bool {
        let mut kept = self.kept.iter().filter_map(|each| each.data.trace.as_ref());
        kept.any(|other| other.file.hash == trace.file.hash && !other.has_the_details_of(trace))
    }

    pub fn latest_catalog(&self) -> Option<&Rc<Reading>> {
        self.kept.iter().find(|each| each.data.catalog.is_some())
    }
}
