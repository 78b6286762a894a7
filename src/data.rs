//! Users' files once read: what `import` makes and the engine runs on.

use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The files a scenario may name. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub catalog: Option<Arc<CatalogData>>,
    pub trace: Option<Arc<TraceData>>,
}

/// How a link names a file, or several read as one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileId {
    /// File names without folders, joined by ", ".
    pub name: String,
    /// 16 hexadecimal digits that change when the data does.
    pub hash: String,
}

/// A list of videos. Every column has one entry for each video, in the file's order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CatalogData {
    pub file: FileId,
    /// All above zero.
    pub views: Vec<f64>,
    /// All above zero.
    pub seconds: Option<Vec<f64>>,
    /// All above zero. Takes precedence over `seconds`.
    pub bytes: Option<Vec<u64>>,
    pub ratings: Option<Ratings>,
}

/// Who rated what, for the recommendation workload.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Ratings {
    /// For each user, the videos rated (as places in `CatalogData::views`) with their stars.
    pub by_user: Vec<Vec<(u32, f32)>>,
    /// For each video, a bit for each of its genres; 0 when unknown.
    pub genres: Vec<u32>,
}

/// A list of requests in time order. Every column has one entry for each request.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TraceData {
    pub file: FileId,
    /// Numbered from 0 to `videos - 1`.
    pub video: Vec<u32>,
    pub videos: u32,
    /// Seconds since the first request.
    pub time: Option<Vec<f64>>,
    /// Numbered from 0 to `clients - 1`.
    pub client: Option<Vec<u32>>,
    pub clients: u32,
    /// All above zero. One video may come with several sizes.
    pub bytes: Option<Vec<u64>>,
}
