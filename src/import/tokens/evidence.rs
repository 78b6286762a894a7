//! Judges from a sample of the requests which parts of their URLs are tokens.
//!
//! A part is a suspect if viewers hardly ever share a value of it. All suspects are dropped, and then put
//! back one at a time, for as long as one of them turns out to tell responses of different sizes apart.

use super::parts::{self, Part, Place, hash, mix};
use crate::import::rows::{Rows, SOMEWHERE};
use crate::import::value::{http, url};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// The sample has at most this many requests.
pub const SAMPLE: usize = 8192;
const MOST_SUSPECTS: usize = 24;
/// Viewers share a token in less than this share of the bytes.
const RARELY: f64 = 0.1;

struct Request<'a> {
    url: &'a str,
    viewer: usize,
    start: u64,
    /// It is 1 if the log does not say.
    size: u64,
}

/// A slot of the URLs, and the bytes of the requests that have it.
struct Suspect<'a> {
    example: Part<'a>,
    is_presumed: bool,
    bytes: f64,
    /// The bytes of those whose value another viewer had before, for a response of the same size.
    shared: f64,
    /// By request, the hash of its value, or 0.
    values: Vec<u64>,
}

/// An object, the size of a response for it, and the viewer.
type Response = (u64, u64, usize);

/// A part of each slot that is a token, and of each suspect that is none. `presumption` says whether a part
/// is a token unless the sizes object, and is `None` for one that is settled.
pub fn judge(rows: &Rows, presumption: impl Fn(&Part) -> Option<bool>) -> [Vec<Part<'_>>; 2] {
    let sample = sample(rows);
    let mut suspects = suspects(&sample, rows.has_several_clients(), presumption);
    // By request, the hash of its URL without the suspects.
    let (mut objects, mut id, mut acquitted) = (Vec::new(), String::new(), Vec::new());
    for (index, request) in sample.iter().enumerate() {
        if suspects.is_empty() {
            break;
        }
        parts::strip(request.url, true, &mut id, |part| {
            let suspect = suspects
                .iter_mut()
                .find(|other| other.example.slot == part.slot);
            let value = suspect.map(|suspect| &mut suspect.values[index]);
            value
                .map(|value| *value = mix(*value, hash(part.text)))
                .is_some()
        });
        objects.push(hash(&id));
    }
    let sees_viewings = !rows.bytes.is_empty() && rows.len() < 2 * SAMPLE;
    while !suspects.is_empty() {
        let (dropped, sizes_tell) = (repeats(&sample, &objects), sizes_tell(&sample, &objects));
        let objection = |(index, suspect): (usize, &Suspect)| {
            let kept = repeats(&sample, &suspect.added_to(&objects));
            let is_credible = suspect.is_presumed
                || suspect.could_be_token(&sample, &objects)
                    && (sizes_tell || suspect.is_harmless(&objects, sees_viewings));
            let is_token = is_credible && suspect.is_token(dropped, kept, sizes_tell);
            (!is_token).then_some((kept.1 as u64, index))
        };
        let Some((_, index)) = suspects.iter().enumerate().filter_map(objection).max() else {
            break;
        };
        objects = suspects[index].added_to(&objects);
        acquitted.push(suspects.remove(index).example);
    }
    [
        suspects
            .into_iter()
            .map(|suspect| suspect.example)
            .collect(),
        acquitted,
    ]
}

impl Suspect<'_> {
    fn added_to(&self, objects: &[u64]) -> Vec<u64> {
        let pairs = objects.iter().zip(&self.values);
        pairs.map(|(&object, &value)| mix(object, value)).collect()
    }

    /// Whether the requests that it joins, if it is dropped, have one size.
    fn is_token(&self, dropped: (f64, f64), kept: (f64, f64), sizes_tell: bool) -> bool {
        let (joined, alike) = (dropped.0 - kept.0, dropped.1 - kept.1);
        // Transfers that are broken off differ in size with or without the part.
        let usual = if kept.0 > 0.0 { kept.1 / kept.0 } else { 1.0 };
        let is_refuted = sizes_tell && alike < joined * usual / 5.0;
        match (self.is_presumed, self.example.place) {
            (true, Place::Host) => joined > 0.0 && !is_refuted,
            (true, _) => !is_refuted || self.shared < RARELY * self.bytes,
            (false, Place::Host) => alike > joined / 3.0,
            (false, _) => alike > joined / 3.0 && alike > self.shared,
        }
    }

    /// A part with a few values for many viewers is a quality, or the like. And if only a few objects are
    /// left without a part that could name the video, they may be the first segments that all videos have.
    fn could_be_token(&self, sample: &[Request], objects: &[u64]) -> bool {
        let rows = || (0..sample.len()).filter(|&row| self.values[row] != 0);
        let count = |of: &dyn Fn(usize) -> u64| FxHashSet::from_iter(rows().map(of)).len();
        let (values, viewers) = (
            count(&|row| self.values[row]),
            count(&|row| sample[row].viewer as u64),
        );
        let is_segment = |row: usize| matches!(url::split(sample[row].url)[2], "ts" | "m4s");
        let leaves_enough =
            count(&|row| objects[row]) >= if rows().any(is_segment) { 12 } else { 3 };
        match self.example.place {
            Place::Host => true,
            _ if 2 * values <= viewers.min(16) => false,
            Place::Parameter(_) if !parts::is_called_an_id(self.example.text) => true,
            _ => leaves_enough,
        }
    }

    /// Where the sizes tell nothing, a part is dropped only if the rest still tells videos apart. The id of
    /// a video fails that test, since every video has a first segment, but only whole viewings show that.
    fn is_harmless(&self, objects: &[u64], sees_viewings: bool) -> bool {
        let mut uses = Vec::from_iter(objects.iter().zip(&self.values));
        uses.retain(|(_, value)| **value != 0);
        uses.sort_unstable();
        let by_object = || uses.chunk_by(|a, b| a.0 == b.0);
        let values =
            |uses: &[(&u64, &u64)]| FxHashSet::from_iter(uses.iter().map(|pair| pair.1)).len();
        let part = &self.example;
        match part.place {
            _ if self.shared >= RARELY * self.bytes => false,
            _ if part.is_beside_video && !parts::is_called_an_id(part.text) => {
                by_object().all(|same| same.len() * 10 < uses.len() * 9)
            }
            Place::Word(_) => false,
            _ => sees_viewings && by_object().map(values).max() < Some(values(&uses).div_ceil(2)),
        }
    }
}

fn sample(rows: &Rows) -> Vec<Request<'_>> {
    let count = rows.video.len().min(SAMPLE);
    let request = |index: usize| {
        let row = (index as u64 * rows.video.len() as u64 / count as u64) as usize;
        let whole = rows.file_bytes.get(row).filter(|&&size| size > 0);
        let start = rows
            .start
            .get(row)
            .filter(|&&start| start != SOMEWHERE && whole.is_none());
        Some(Request {
            url: rows.video_names.get(rows.video[row])?,
            viewer: rows.viewer(row),
            start: start.copied().unwrap_or(0),
            size: whole.or(rows.bytes.get(row)).map_or(1, |&size| size.max(1)),
        })
    };
    (0..count).filter_map(request).collect()
}

fn suspects<'a>(
    sample: &[Request<'a>],
    has_clients: bool,
    presumption: impl Fn(&Part) -> Option<bool>,
) -> Vec<Suspect<'a>> {
    let (mut slots, mut first_viewers) = (FxHashMap::default(), FxHashMap::default());
    for request in sample {
        parts::each(request.url, true, |part| {
            if matches!(part.place, Place::Word(_)) && !may_be_token(part.text) {
                return;
            }
            let usage = mix(mix(part.slot, hash(part.text)), request.size >> 12);
            let is_shared = *first_viewers.entry(usage).or_insert(request.viewer) != request.viewer;
            let (_, bytes, shared) = slots.entry(part.slot).or_insert((part, 0.0, 0.0));
            *bytes += request.size as f64;
            *shared += if is_shared { request.size as f64 } else { 0.0 };
        });
    }
    let all: f64 = sample.iter().map(|request| request.size as f64).sum();
    let suspect = |(example, bytes, shared): (Part<'a>, f64, f64)| {
        let is_presumed = presumption(&example)?;
        // Without clients, a viewer who watches a video again passes for another viewer.
        let is_private = |most: f64| shared < bytes * if has_clients { most } else { 0.4 };
        let is_suspect = match example.place {
            Place::Host => true,
            Place::Parameter(_) => is_presumed || is_private(RARELY),
            // A path more often names the video, and small files such as playlists are alike for many videos.
            _ => is_private(RARELY / 3.0) && bytes > all / 100.0,
        };
        let values = Vec::new();
        is_suspect.then_some(Suspect {
            example,
            is_presumed,
            bytes,
            shared,
            values,
        })
    };
    let mut suspects: Vec<Suspect> = slots.into_values().filter_map(suspect).collect();
    suspects.sort_by_key(|suspect| (Reverse(suspect.bytes as u64), suspect.example.slot));
    suspects.truncate(MOST_SUSPECTS);
    for suspect in &mut suspects {
        suspect.values = vec![0; sample.len()];
    }
    suspects
}

/// Most words of a file's name are too short to be tokens, or merely count, as `video12` does.
fn may_be_token(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    url::is_code(word)
        && (url::is_code(stem) || word[stem.len()..].trim_start_matches('0').len() > 4)
}

/// Equal sizes prove nothing if most responses have one size, or if a few sizes serve for many objects, as
/// at a constant bit rate.
fn sizes_tell(sample: &[Request], objects: &[u64]) -> bool {
    let mut sizes = Vec::from_iter(sample.iter().map(|request| (0, request.size, 0)));
    sizes.sort_unstable();
    let kinds = sizes.chunk_by(|a, b| a.1 >> 8 == b.1 >> 8).count();
    bytes(usual_size(&sizes)) < 0.8 * bytes(&sizes)
        && 4 * kinds > FxHashSet::from_iter(objects).len().min(200)
}

fn bytes(responses: &[Response]) -> f64 {
    responses.iter().map(|response| response.1 as f64).sum()
}

/// The bytes of the requests for objects that were asked for before, and of those among them that have
/// the object's usual size, if more than one viewer got that.
fn repeats(sample: &[Request], objects: &[u64]) -> (f64, f64) {
    let response = |(request, &object): (&Request, &u64)| {
        (mix(object, request.start), request.size, request.viewer)
    };
    let mut responses: Vec<Response> = sample.iter().zip(objects).map(response).collect();
    responses.sort_unstable();
    let (mut all, mut alike) = (0.0, 0.0);
    for same in responses.chunk_by(|a, b| a.0 == b.0) {
        let usual = usual_size(same);
        all += bytes(&same[..same.len() - 1]);
        if usual.iter().any(|other| other.2 != usual[0].2) {
            alike += bytes(&usual[1..]);
        }
    }
    (all, alike)
}

/// Of responses in the order of their sizes, the run of about one size that has the most bytes.
fn usual_size(responses: &[Response]) -> &[Response] {
    let mut first = 0;
    let runs = (0..responses.len()).map(|last| {
        while !http::is_same_size(responses[first].1, responses[last].1) {
            first += 1;
        }
        &responses[first..=last]
    });
    runs.max_by_key(|run| run[0].1.saturating_mul(run.len() as u64 - 1))
        .unwrap_or_default()
}
