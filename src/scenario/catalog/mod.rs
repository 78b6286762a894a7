//! Makes the catalog that a scenario describes: from synthetic laws, a list of videos or a trace.

mod lengths;
pub mod popularity;
mod releases;
#[cfg(test)]
mod tests;

use super::{Fetching, Key, Scenario, limits};
use crate::catalog::{Catalog, Quitting, Segments, Videos};
use crate::data::{CatalogData, Data, FileId, TraceData, ranked};
use crate::error::{Result, quoted, refuse};
use crate::units::Bytes;

impl Scenario {
    pub(crate) fn catalog(&self, data: &Data) -> Result<Catalog> {
        let videos = if self.is_trace() {
            from_trace(
                self,
                given(self, Key::WorkloadFile, &data.trace, |t| &t.file)?,
            )
        } else if self.applies(Key::CatalogFile) {
            from_file(
                self,
                given(self, Key::CatalogFile, &data.catalog, |c| &c.file)?,
            )
        } else {
            synthetic(self)
        };
        if videos.views.is_empty() {
            refuse!("The file has no videos. Check it with `popcap inspect`.");
        }
        let trace = data.trace.as_deref().filter(|_| self.is_trace());
        let segments = segments(self, &videos, trace)?;
        let file = data
            .catalog
            .as_ref()
            .filter(|_| self.applies(Key::CatalogFile));
        let releases = match file.and_then(|file| file.releases.as_ref()) {
            Some(own) => pick(own, &videos.places),
            None => releases::times(self, videos.views.len() as u32),
        };
        let quitting = Quitting {
            share: self.number(Key::WorkloadQuitShare),
            at: self.number(Key::WorkloadQuitAt),
            spread: self.number(Key::WorkloadQuitSpread),
            seed: self.seed(),
        };
        let is_logged = trace.is_some() && segments.as_ref().is_none_or(Segments::follow_a_trace);
        let rate = self.bytes_per_second();
        let mut catalog = Catalog::new(videos, releases, segments, rate, quitting);
        if self.fetching() != Fetching::Range {
            let slice = self.fetching().slice();
            limits::check_segments(slice.map_or(0.0, |slice| catalog.scale.catalog / slice.get()))?;
            let files = trace.and_then(|trace| trace.files.as_ref());
            catalog.cut_into_objects(files, slice, is_logged);
        }
        Ok(catalog)
    }
}

/// The videos' segments, unless every video is one. A trace that starts requests inside videos sets
/// them, whatever `catalog.segment` says.
fn segments(
    scenario: &Scenario,
    videos: &Videos,
    trace: Option<&TraceData>,
) -> Result<Option<Segments>> {
    let size = Bytes((scenario.number(Key::CatalogSegment) * 1e3).round() as u64);
    let starts_inside = trace.is_some_and(|trace| trace.request_start.is_some());
    if !starts_inside && videos.sizes.iter().any(|&whole| whole > size) {
        let count = |whole: &Bytes| whole.0.div_ceil(size.0) as f64;
        limits::check_segments(videos.sizes.iter().map(count).sum())?;
        return Ok(Some(Segments::even(&videos.sizes, size)));
    }
    let cuts = trace.and_then(|trace| trace.cuts.as_ref());
    Ok(cuts.map(|cuts| {
        Segments::by_trace(videos.places.iter().map(|&place| {
            let own = cuts.of_video(place);
            (&cuts.offsets[own.clone()], &cuts.fetches[own])
        }))
    }))
}

fn synthetic(scenario: &Scenario) -> Videos {
    let views = popularity::views(scenario);
    Videos {
        sizes: sizes_of(scenario, lengths::seconds(scenario, views.len())),
        views,
        places: Vec::new(),
    }
}

/// The file that `key` names, if the user has supplied it.
fn given<'a, T>(
    scenario: &Scenario,
    key: Key,
    file: &'a Option<std::sync::Arc<T>>,
    id: fn(&T) -> &FileId,
) -> Result<&'a T> {
    let flag = if key == Key::CatalogFile {
        "--catalog"
    } else {
        "--trace"
    };
    let how = format!("Drop it on the page, or pass it with {flag}");
    match (scenario.file(key), file) {
        (Some(named), Some(file)) if id(file).is(&named) => Ok(file),
        (Some(named), _) => refuse!(
            "This scenario needs the file {}. {how}.",
            quoted(&named.name)
        ),
        (None, _) => refuse!("This scenario needs a file, and none was given. {how}."),
    }
}

fn sizes_of(scenario: &Scenario, seconds: impl IntoIterator<Item = f64>) -> Vec<Bytes> {
    let rate = scenario.bytes_per_second();
    seconds
        .into_iter()
        .map(|length| Bytes(((length * rate).round() as u64).max(1)))
        .collect()
}

fn pick<T: Copy>(column: &[T], places: &[u32]) -> Vec<T> {
    places.iter().map(|&place| column[place as usize]).collect()
}

fn from_file(scenario: &Scenario, file: &CatalogData) -> Videos {
    let mut places = ranked(&file.views);
    places.truncate(scenario.count(Key::CatalogVideos) as usize);
    let sizes = match (&file.bytes, &file.seconds) {
        (Some(bytes), _) => pick(bytes, &places).into_iter().map(Bytes).collect(),
        (None, Some(seconds)) => sizes_of(scenario, pick(seconds, &places)),
        (None, None) if places.is_empty() => Vec::new(),
        (None, None) => sizes_of(scenario, lengths::seconds(scenario, places.len())),
    };
    Videos {
        views: pick(&file.views, &places),
        sizes,
        places,
    }
}

fn from_trace(scenario: &Scenario, trace: &TraceData) -> Videos {
    let views = trace.views();
    let sizes = match (&trace.video_bytes, &trace.video_seconds) {
        (Some(sizes), _) => sizes.iter().copied().map(Bytes).collect(),
        (None, Some(seconds)) => sizes_of(scenario, seconds.iter().copied()),
        (None, None) => sizes_of(
            scenario,
            vec![scenario.number(Key::CatalogLength); views.len()],
        ),
    };
    let places = ranked(&views);
    Videos {
        views: pick(&views, &places),
        sizes: pick(&sizes, &places),
        places,
    }
}
