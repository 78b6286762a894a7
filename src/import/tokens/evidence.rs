//! Judges from a sample of the requests which parts of their URLs are tokens.
//!
//! A part is a suspect if viewers hardly ever share a value of it. All suspects are dropped, and then put
//! back one at a time, for as long as one of them turns out to tell responses of different sizes apart.

use super::parts::{self, Part, Place, hash, mix};
use crate::import::rows::{AT_THE_END, Rows};
use crate::import::value::{http, url};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The sample has at most this many requests.
pub const SAMPLE: usize = 8192;
const MOST_SUSPECTS: usize = 24;

struct Request<'a> {
    url: &'a str,
    /// The client, or the row where the log does not tell clients apart.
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

/// What is known of the slots, each with one of its parts.
pub struct Verdicts<'a> {
    pub tokens: Vec<Part<'a>>,
    /// Parts that look like tokens, by their names or by their values, but that the sizes do not bear out.
    pub acquitted: Vec<Part<'a>>,
}

/// The bytes of the requests for objects that were asked for before, and of those among them that have
/// the object's usual size and come from another viewer.
#[derive(Clone, Copy, Default)]
struct Repeats {
    all: f64,
    alike: f64,
}

/// `presumption` says whether a part is a token unless the sizes object. It is `None` for one that is settled.
pub fn judge(rows: &Rows, presumption: impl Fn(&Part) -> Option<bool>) -> Verdicts<'_> {
    let sample = sample(rows);
    let mut suspects = suspects(&sample, rows.client_names.len() > 1, presumption);
    let (mut id, mut acquitted) = (String::new(), Vec::new());
    let object = |(index, request): (usize, &Request)| {
        parts::strip(request.url, true, &mut id, |part| {
            let suspect = suspects
                .iter_mut()
                .find(|suspect| suspect.example.slot == part.slot);
            suspect
                .map(|suspect| suspect.values[index] = mix(suspect.values[index], hash(part.text)))
                .is_some()
        });
        hash(&id)
    };
    let mut objects: Vec<u64> = sample.iter().enumerate().map(object).collect();
    let with = |objects: &[u64], suspect: &Suspect| {
        Vec::from_iter(
            objects
                .iter()
                .zip(&suspect.values)
                .map(|(&object, &value)| mix(object, value)),
        )
    };
    let sizes_tell = !suspects.is_empty() && {
        let mut sizes = Vec::from_iter(sample.iter().map(|request| (0, request.size, 0)));
        sizes.sort_unstable();
        let usual = usual_size(&sizes);
        usual.len() as f64 * (usual[0].1 as f64)
            < 0.8 * sizes.iter().map(|size| size.1 as f64).sum::<f64>()
    };
    let sees_viewings = !rows.bytes.is_empty() && rows.len() < 2 * SAMPLE;
    while !suspects.is_empty() {
        let dropped = repeats(&sample, &objects);
        let objection = |(index, suspect): (usize, &Suspect)| {
            let kept = repeats(&sample, &with(&objects, suspect));
            let (joined, alike) = (dropped.all - kept.all, dropped.alike - kept.alike);
            let is_host = suspect.example.place == Place::Host;
            let is_token = if suspect.is_presumed {
                // Transfers that are broken off differ in size with or without the part.
                let usual = if kept.all > 0.0 {
                    kept.alike / kept.all
                } else {
                    1.0
                };
                let is_refuted = sizes_tell && alike < joined * usual / 5.0;
                if is_host {
                    joined > 0.0 && !is_refuted
                } else {
                    !is_refuted || suspect.shared < 0.1 * suspect.bytes
                }
            } else {
                alike > (joined / 3.0).max(if is_host { 0.0 } else { suspect.shared })
                    && (sizes_tell || is_harmless(suspect, &objects, sees_viewings))
            };
            (!is_token).then_some((kept.alike as u64, index))
        };
        let Some((_, index)) = suspects.iter().enumerate().filter_map(objection).max() else {
            break;
        };
        let suspect = suspects.remove(index);
        objects = with(&objects, &suspect);
        acquitted.push(suspect.example);
    }
    let tokens = suspects
        .into_iter()
        .map(|suspect| suspect.example)
        .collect();
    Verdicts { tokens, acquitted }
}

fn sample(rows: &Rows) -> Vec<Request<'_>> {
    let count = rows.video.len().min(SAMPLE);
    let request = |index: usize| {
        let row = (index as u64 * rows.video.len() as u64 / count as u64) as usize;
        let (start, size) = match rows.file_bytes.get(row) {
            Some(&whole) if whole > 0 => (0, whole),
            _ => (
                rows.start.get(row).copied().unwrap_or(0),
                rows.bytes.get(row).map_or(1, |&size| size.max(1)),
            ),
        };
        Some(Request {
            url: rows.video_names.get(rows.video[row])?,
            viewer: if rows.client_names.len() > 1 {
                rows.client[row] as usize
            } else {
                row
            },
            start: if start > AT_THE_END { 0 } else { start },
            size,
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
            // Most words of a file's name are too short to be tokens, or merely count, as `video12` does.
            let stem = part.text.trim_end_matches(|c: char| c.is_ascii_digit());
            let counts =
                || !url::is_code(stem) && part.text[stem.len()..].trim_start_matches('0').len() < 5;
            if matches!(part.place, Place::Word(_)) && (!url::is_code(part.text) || counts()) {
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
    // Without clients, a viewer who watches a video again passes for another viewer.
    let most_shared = if has_clients { 0.1 } else { 0.4 };
    let suspect = |(example, bytes, shared): (Part<'a>, f64, f64)| {
        let is_presumed = presumption(&example)?;
        let is_suspect = match example.place {
            Place::Host => true,
            Place::Parameter(_) => is_presumed || shared < most_shared * bytes,
            // Small files, such as playlists, have the same size for many videos.
            _ => shared < most_shared * bytes && bytes > all / 100.0,
        };
        is_suspect.then(|| Suspect {
            example,
            is_presumed,
            bytes,
            shared,
            values: Vec::new(),
        })
    };
    let mut suspects: Vec<Suspect> = slots.into_values().filter_map(suspect).collect();
    suspects.sort_by_key(|suspect| (Reverse(suspect.bytes as u64), suspect.example.slot));
    suspects.truncate(MOST_SUSPECTS);
    suspects
        .iter_mut()
        .for_each(|suspect| suspect.values = vec![0; sample.len()]);
    suspects
}

/// An object, the size of a response for it, and the viewer.
type Response = (u64, u64, usize);

fn repeats(sample: &[Request], objects: &[u64]) -> Repeats {
    let response = |(request, &object): (&Request, &u64)| {
        (mix(object, request.start), request.size, request.viewer)
    };
    let mut responses: Vec<Response> = sample.iter().zip(objects).map(response).collect();
    responses.sort_unstable();
    let mut repeats = Repeats::default();
    for same in responses
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|same| same.len() > 1)
    {
        let usual = usual_size(same);
        repeats.all += same[..same.len() - 1]
            .iter()
            .map(|response| response.1 as f64)
            .sum::<f64>();
        if usual.iter().any(|other| other.2 != usual[0].2) {
            repeats.alike += (usual.len() - 1) as f64 * usual[0].1 as f64;
        }
    }
    repeats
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

/// Where all responses have one size, or none, a part is dropped only if the rest still tells videos apart.
/// The id of a video fails that test, since every video has a first segment. Only a sample with whole
/// viewings can show that.
fn is_harmless(suspect: &Suspect, objects: &[u64], sees_viewings: bool) -> bool {
    let mut uses = Vec::from_iter(
        objects
            .iter()
            .zip(&suspect.values)
            .filter(|pair| *pair.1 != 0),
    );
    uses.sort_unstable();
    let most_for_one = |uses: &[(&u64, &u64)]| {
        uses.chunk_by(|a, b| a.0 == b.0)
            .map(<[_]>::len)
            .max()
            .unwrap_or(0)
    };
    let is_rare = suspect.shared < 0.1 * suspect.bytes;
    if suspect.example.is_beside_video && !parts::is_called_an_id(suspect.example.text) {
        return is_rare && most_for_one(&uses) * 10 < uses.len() * 9;
    }
    uses.dedup();
    let values = rustc_hash::FxHashSet::from_iter(uses.iter().map(|pair| pair.1));
    is_rare
        && sees_viewings
        && !matches!(suspect.example.place, Place::Word(_))
        && most_for_one(&uses) * 2 < values.len()
}
