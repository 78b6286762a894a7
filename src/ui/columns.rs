//! Users' data as messages. Columns travel as typed arrays: serde would copy them one number at a
//! time.

use super::dom::{get, put};
use crate::data::{CatalogData, Cuts, FileId, Files, Ratings, Times, TraceData};
use js_sys::{BigUint64Array, Float32Array, Float64Array, Object, Uint8Array, Uint32Array};
use wasm_bindgen::{JsCast, JsValue};

trait Cell: Sized {
    fn pack(column: &[Self]) -> JsValue;
    fn unpack(column: JsValue) -> Option<Vec<Self>>;
}

macro_rules! cells {
    ($($number:ty => $array:ty),*) => {$(
        impl Cell for $number {
            fn pack(column: &[Self]) -> JsValue {
                <$array>::from(column).into()
            }

            fn unpack(column: JsValue) -> Option<Vec<Self>> {
                column.dyn_into::<$array>().ok().map(|array| array.to_vec())
            }
        }
    )*};
}
cells!(u8 => Uint8Array, u32 => Uint32Array, u64 => BigUint64Array, f32 => Float32Array, f64 => Float64Array);

impl Cell for Option<bool> {
    fn pack(column: &[Self]) -> JsValue {
        u8::pack(&Vec::from_iter(
            column.iter().map(|cell| cell.map_or(2, u8::from)),
        ))
    }

    fn unpack(column: JsValue) -> Option<Vec<Self>> {
        let cells = u8::unpack(column)?.into_iter();
        Some(cells.map(|cell| (cell < 2).then_some(cell == 1)).collect())
    }
}

fn write<T: Cell>(message: &JsValue, name: &str, column: Option<&[T]>) {
    if let Some(column) = column {
        put(message, name, &T::pack(column));
    }
}

fn read<T: Cell>(message: &JsValue, name: &str) -> Option<Vec<T>> {
    T::unpack(get(message, name))
}

fn message_about(file: &FileId) -> JsValue {
    let message = Object::new().into();
    put(&message, "name", &file.name.as_str().into());
    put(&message, "hash", &file.hash.as_str().into());
    message
}

fn file_of(message: &JsValue) -> Option<FileId> {
    let text = |name| get(message, name).as_string();
    Some(FileId {
        name: text("name")?,
        hash: text("hash")?,
    })
}

pub fn catalog_to_js(catalog: &CatalogData) -> JsValue {
    let message = message_about(&catalog.file);
    write(&message, "views", Some(&catalog.views));
    write(&message, "seconds", catalog.seconds.as_deref());
    write(&message, "bytes", catalog.bytes.as_deref());
    if let Some(ratings) = &catalog.ratings {
        let counts: Vec<_> = ratings
            .by_user
            .iter()
            .map(|user| user.len() as u32)
            .collect();
        let (rated, stars): (Vec<u32>, Vec<f32>) =
            ratings.by_user.iter().flatten().copied().unzip();
        write(&message, "counts", Some(&counts));
        write(&message, "rated", Some(&rated));
        write(&message, "stars", Some(&stars));
        write(&message, "genres", Some(&ratings.genres));
    }
    message
}

fn ratings_from_js(message: &JsValue) -> Option<Ratings> {
    let counts: Vec<u32> = read(message, "counts")?;
    let mut all = read(message, "rated")?
        .into_iter()
        .zip(read(message, "stars")?);
    let by_user = counts
        .iter()
        .map(|&count| all.by_ref().take(count as usize).collect());
    Some(Ratings {
        by_user: by_user.collect(),
        genres: read(message, "genres")?,
    })
}

/// The catalog in a message, if that is what it holds.
pub fn catalog_from_js(message: &JsValue) -> Option<CatalogData> {
    Some(CatalogData {
        views: read(message, "views")?,
        file: file_of(message)?,
        seconds: read(message, "seconds"),
        bytes: read(message, "bytes"),
        ratings: ratings_from_js(message),
        releases: None,
    })
}

pub fn trace_to_js(trace: &TraceData) -> JsValue {
    let message = message_about(&trace.file);
    write(&message, "video", Some(&trace.video));
    if let Some(times) = &trace.time {
        write(&message, "instants", Some(&times.seconds));
        write(&message, "requests", Some(&times.requests));
    }
    write(&message, "client", trace.client.as_deref());
    write(&message, "domain", trace.domain.as_deref());
    put(&message, "domains", &trace.domains.into());
    write(&message, "video_bytes", trace.video_bytes.as_deref());
    write(&message, "request_bytes", trace.request_bytes.as_deref());
    write(&message, "video_seconds", trace.video_seconds.as_deref());
    write(&message, "request_start", trace.request_start.as_deref());
    if let Some(cuts) = &trace.cuts {
        write(&message, "first_segments", Some(&cuts.first));
        write(&message, "offsets", Some(&cuts.offsets));
        write(&message, "fetches", Some(&cuts.fetches));
    }
    if let Some(files) = &trace.files {
        write(&message, "file_videos", Some(&files.video));
        write(&message, "file_offsets", Some(&files.offsets));
        write(&message, "unseen", Some(&files.unseen));
    }
    write(&message, "elapsed", trace.elapsed.as_deref());
    write(&message, "was_hit", trace.was_hit.as_deref());
    put(
        &message,
        "are_sizes_assumed",
        &trace.are_sizes_assumed.into(),
    );
    put(&message, "videos", &trace.videos.into());
    put(&message, "clients", &trace.clients.into());
    message
}

fn cuts_from_js(message: &JsValue) -> Option<Cuts> {
    Some(Cuts {
        first: read(message, "first_segments")?,
        offsets: read(message, "offsets")?,
        fetches: read(message, "fetches")?,
    })
}

fn files_from_js(message: &JsValue) -> Option<Files> {
    Some(Files {
        video: read(message, "file_videos")?,
        offsets: read(message, "file_offsets")?,
        unseen: read(message, "unseen")?,
    })
}

/// The trace in a message, if that is what it holds.
pub fn trace_from_js(message: &JsValue) -> Option<TraceData> {
    let count = |name| get(message, name).as_f64().map(|count| count as u32);
    let times = read(message, "instants").zip(read(message, "requests"));
    Some(TraceData {
        video: read(message, "video")?,
        file: file_of(message)?,
        videos: count("videos")?,
        time: times.map(|(seconds, requests)| Times { seconds, requests }),
        client: read(message, "client"),
        clients: count("clients")?,
        domain: read(message, "domain"),
        domains: count("domains")?,
        video_bytes: read(message, "video_bytes"),
        are_sizes_assumed: get(message, "are_sizes_assumed").is_truthy(),
        video_seconds: read(message, "video_seconds"),
        request_bytes: read(message, "request_bytes"),
        request_start: read(message, "request_start"),
        cuts: cuts_from_js(message),
        files: files_from_js(message),
        elapsed: read(message, "elapsed"),
        was_hit: read(message, "was_hit"),
    })
}
