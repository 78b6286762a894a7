//! The files that the user has opened, and how each was read.

use super::PlaceId;
use crate::data::{CatalogData, Data, FileId, TraceData};
use crate::import::{Options, Report};
use crate::scenario::{Key, Scenario};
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
    /// The data that they gave before their options were changed, or before more files were added.
    pub corrects: Option<FileId>,
}

pub enum Loaded {
    Catalog(Arc<CatalogData>),
    Trace(Arc<TraceData>),
}

/// What came of reading a source.
pub struct Reading {
    pub source: Source,
    pub report: Report,
    pub data: Result<Loaded, String>,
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
    /// Whether the user has closed the card that shows them.
    pub is_closed: bool,
}

impl Reading {
    pub fn id(&self) -> Option<&FileId> {
        Some(match self.data.as_ref().ok()? {
            Loaded::Catalog(catalog) => &catalog.file,
            Loaded::Trace(trace) => &trace.file,
        })
    }

    pub fn catalog(&self) -> Option<&Arc<CatalogData>> {
        let Ok(Loaded::Catalog(catalog)) = &self.data else {
            return None;
        };
        Some(catalog)
    }

    pub fn trace(&self) -> Option<&Arc<TraceData>> {
        let Ok(Loaded::Trace(trace)) = &self.data else {
            return None;
        };
        Some(trace)
    }
}

impl Files {
    /// The reading of the file that a scenario names, if that is at hand.
    pub fn named_by(&self, scenario: &Scenario) -> Option<&Rc<Reading>> {
        let named =
            (scenario.file(Key::WorkloadFile)).or_else(|| scenario.file(Key::CatalogFile))?;
        let fits = |reading: &&Rc<Reading>| {
            reading.trace().is_some() == scenario.is_trace()
                && reading.id().is_some_and(|id| id.is(&named))
        };
        // A link may name a trace without its domains, which may be at hand both with and without them.
        self.kept
            .iter()
            .filter(fits)
            .min_by_key(|reading| reading.id().is_some_and(FileId::has_domains))
    }

    pub fn data_for(&self, scenario: &Scenario) -> Data {
        let reading = self.named_by(scenario);
        Data {
            catalog: reading.and_then(|reading| reading.catalog().cloned()),
            trace: reading.and_then(|reading| reading.trace().cloned()),
        }
    }

    pub fn latest_catalog(&self) -> Option<&Rc<Reading>> {
        self.kept.iter().find(|reading| reading.catalog().is_some())
    }
}
