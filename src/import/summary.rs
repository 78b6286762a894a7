//! Sums up a reading as a report.

use super::report::{Logged, Queries, Report};
use super::{Dataset, Kind, Reading, fit};
use crate::data::{Times, TraceData, requests_by_video};

impl Reading {
    /// What was skipped and assumed, and then the warnings, without the passes over the data that a full
    /// report takes. Each sentence comes with the word `note` or `warning`.
    pub fn remarks(&self) -> Vec<(&'static str, String)> {
        let several = self.notes.files.len() > 1;
        let skipped = self.notes.skipped().into_iter();
        let skipped = skipped.map(|skipped| format!("Skipped {}.", skipped.describe(several)));
        let notes = skipped
            .chain(self.notes.assumptions.clone())
            .map(|note| ("note", note));
        let warnings = self
            .notes
            .warnings
            .iter()
            .map(|warning| ("warning", warning.clone()));
        notes.chain(warnings).collect()
    }

    pub fn queries(&self) -> Queries {
        self.notes.queries
    }

    pub fn report(&self) -> Report {
        let skipped_by_reason = self.notes.skipped();
        let mut report = Report {
            rows: self.notes.rows,
            skipped: skipped_by_reason.iter().map(|skipped| skipped.count).sum(),
            skipped_by_reason,
            assumptions: self.notes.assumptions.clone(),
            warnings: self.notes.warnings.clone(),
            options: self.notes.options.iter().map(|&key| key.into()).collect(),
            files: self.notes.files.clone(),
            period: self.notes.period.clone(),
            queries: self.notes.queries,
            tokens: self.notes.tokens,
            ..Report::default()
        };
        let (file, mut views) = match &self.data {
            Err(_) => return report,
            Ok(Dataset::Catalog(catalog)) => {
                report.kind = Some(Kind::Catalog);
                report.clients = catalog
                    .ratings
                    .as_ref()
                    .map_or(0, |ratings| ratings.by_user.len() as u64);
                report.mean_seconds = catalog
                    .seconds
                    .as_ref()
                    .map(|all| mean(all.iter().copied()));
                report.mean_bytes = catalog.bytes.as_deref().map(mean_bytes);
                report.mean_video_bytes = report.mean_bytes;
                (&catalog.file, catalog.views.clone())
            }
            Ok(Dataset::Trace(trace)) => {
                report.kind = Some(Kind::Trace);
                report.clients = trace.clients.into();
                report.domains = trace.domains.into();
                report.span_seconds = trace.time.as_ref().map(Times::span);
                report.segments = trace
                    .cuts
                    .as_ref()
                    .map_or(0, |cuts| cuts.offsets.len() as u64);
                report.mean_seconds =
                    (trace.video_seconds.as_ref()).map(|all| mean(all.iter().copied()));
                let views = requests_by_video(&trace.video, trace.videos);
                report.mean_bytes = match (&trace.request_bytes, &trace.video_bytes) {
                    (Some(each), _) => Some(mean_bytes(each)),
                    (None, sizes) => sizes.as_ref().map(|sizes| {
                        let asked = sizes.iter().zip(&views).map(|(&size, n)| size as f64 * n);
                        asked.sum::<f64>() / trace.video.len() as f64
                    }),
                };
                report.mean_video_bytes = trace.video_bytes.as_deref().map(mean_bytes);
                report.logged = logged(trace);
                (&trace.file, views)
            }
        };
        views.sort_unstable_by(|a, b| b.total_cmp(a));
        report.name.clone_from(&file.name);
        report.hash.clone_from(&file.hash);
        report.videos = views.len() as u64;
        // Counts above 2^53 would not survive JSON or the trip to the page.
        let whole = |count: f64| count.round().min(9e15) as u64;
        report.requests = whole(views.iter().sum());
        report.most_requests = whole(views[0]);
        report.popularity = fit::popularity(&views);
        report
    }
}

fn logged(trace: &TraceData) -> Option<Logged> {
    // The misses, and then the hits.
    let (mut requests, mut bytes) = ([0_u64; 2], [0.0; 2]);
    for (request, was_hit) in trace.was_hit.as_ref()?.iter().enumerate() {
        if let Some(kind) = was_hit.map(usize::from) {
            requests[kind] += 1;
            bytes[kind] += trace.bytes_of(request).unwrap_or(0) as f64;
        }
    }
    let (all, all_bytes) = (requests[0] + requests[1], bytes[0] + bytes[1]);
    (all > 0).then(|| Logged {
        requests: all,
        hit_ratio: requests[1] as f64 / all as f64,
        byte_hit_ratio: (all_bytes > 0.0).then(|| bytes[1] / all_bytes),
    })
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn mean_bytes(all: &[u64]) -> f64 {
    mean(all.iter().map(|&bytes| bytes as f64))
}
