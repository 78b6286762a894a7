//! Users' files once read: what `import` makes and the engine runs on.

use crate::units::Time;
use serde::{Deserialize, Serialize};
use std::ops::Range;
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
    /// 16 hexadecimal digits that change when the data does, and 8 more for a trace's domains.
    pub hash: String,
}

impl FileId {
    pub fn has_domains(&self) -> bool {
        self.hash.len() > 16
    }

    /// Whether this is the file that a link names. A link may name a trace without its domains.
    pub fn is(&self, named: &Self) -> bool {
        self.hash == named.hash || self.hash.get(..16) == Some(&named.hash)
    }
}

/// A list of videos. Every column has one entry for each video, in the file's order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CatalogData {
    pub file: FileId,
    /// All above zero.
    pub views: Vec<f64>,
    /// All above zero.
    pub seconds: Option<Vec<f64>>,
    /// All above zero. Takes precedence over `seconds`.
    pub bytes: Option<Vec<u64>>,
    pub ratings: Option<Ratings>,
    /// When the videos come out. Without this, the scenario says when.
    pub releases: Option<Vec<Time>>,
}

/// Who rated what, for the recommendation workload.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ratings {
    /// For each user, the videos rated (as places in `CatalogData::views`) with their stars.
    pub by_user: Vec<Vec<(u32, f32)>>,
    /// For each video, a bit for each of its genres; 0 when unknown.
    pub genres: Vec<u32>,
}

/// A list of requests in time order. Traces are long, so what repeats is kept once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TraceData {
    pub file: FileId,
    /// By request; numbered from 0 to `videos - 1`.
    pub video: Vec<u32>,
    pub videos: u32,
    pub time: Option<Times>,
    /// By request; numbered from 0 to `clients - 1`.
    pub client: Option<Vec<u32>>,
    pub clients: u32,
    /// By request; numbered from 0 to `domains - 1`, the busiest first. There are at least two.
    pub domain: Option<Vec<u32>>,
    pub domains: u32,
    /// By video, its size: the end of the furthest request for it. All above zero.
    pub video_bytes: Option<Vec<u64>>,
    /// Whether those sizes only stand in for some that the log lacks.
    pub are_sizes_assumed: bool,
    /// By video, its length; only if there are no sizes. All above zero.
    pub video_seconds: Option<Vec<f64>>,
    /// By request, and only if some request is for less than its whole video. All above zero.
    pub request_bytes: Option<Vec<u64>>,
    /// By request, how far into its video it starts; only if some request starts inside one.
    pub request_start: Option<Vec<u64>>,
    /// Where requests start and end. Only if one may want bytes that earlier ones did not fetch.
    pub cuts: Option<Cuts>,
    /// Only if some video has several files, or some file's end is never asked for.
    pub files: Option<Files>,
    /// By request, the seconds that its transfer took. They are negative if it ended at the request's time.
    pub elapsed: Option<Vec<f32>>,
    /// By request, whether the cache that wrote the log had it. `None` where the log does not say.
    pub was_hit: Option<Vec<Option<bool>>>,
}

/// The files that make up videos, in the order of videos and offsets. A video that is not listed is one file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Files {
    pub video: Vec<u32>,
    /// How far into its video the file starts.
    pub offsets: Vec<u64>,
    /// The bytes at its end that no request reaches. They are no part of the video.
    pub unseen: Vec<u64>,
}

impl Files {
    /// The offset and the unseen bytes of each of a video's files.
    pub fn of_video(&self, video: u32) -> impl Iterator<Item = (u64, u64)> {
        let first = self.video.partition_point(|&other| other < video);
        let own = (first..self.video.len()).take_while(move |&file| self.video[file] == video);
        own.map(|file| (self.offsets[file], self.unseen[file]))
    }
}

impl FromIterator<(u32, u64, u64)> for Files {
    fn from_iter<I: IntoIterator<Item = (u32, u64, u64)>>(files: I) -> Self {
        let (video, offsets, unseen) = files.into_iter().collect();
        Self {
            video,
            offsets,
            unseen,
        }
    }
}

/// The segments into which a trace's own requests cut its videos.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cuts {
    /// Each video's first segment, and then the number of segments.
    pub first: Vec<u32>,
    /// By segment, how far into its video it starts.
    pub offsets: Vec<u64>,
    /// By segment, how many requests want any of it.
    pub fetches: Vec<u32>,
}

impl Cuts {
    /// The numbers of a video's segments.
    pub fn of_video(&self, video: u32) -> Range<usize> {
        self.first[video as usize] as usize..self.first[video as usize + 1] as usize
    }
}

impl TraceData {
    /// The seconds from its start to its end. Without times, it has one request each second.
    pub fn span(&self) -> f64 {
        let untimed = self.video.len().saturating_sub(1) as f64;
        self.time.as_ref().map_or(untimed, Times::span)
    }

    /// The bytes of a request, if the log has sizes.
    pub fn bytes_of(&self, request: usize) -> Option<u64> {
        match &self.request_bytes {
            _ if self.are_sizes_assumed => None,
            Some(each) => Some(each[request]),
            None => Some(self.video_bytes.as_ref()?[self.video[request] as usize]),
        }
    }

    /// The bytes of all its videos together, if the log has sizes.
    pub fn catalog_bytes(&self) -> Option<f64> {
        let sizes = self
            .video_bytes
            .as_ref()
            .filter(|_| !self.are_sizes_assumed)?;
        Some(sizes.iter().map(|&size| size as f64).sum())
    }

    /// Whether the two agree in what their hashes leave out.
    pub fn has_the_details_of(&self, other: &Self) -> bool {
        (
            &self.files,
            &self.elapsed,
            &self.was_hit,
            self.are_sizes_assumed,
        ) == (
            &other.files,
            &other.elapsed,
            &other.was_hit,
            other.are_sizes_assumed,
        )
    }

    /// How often each video was watched. One that is fetched in pieces counts as often as its most
    /// wanted piece, so that a long video does not pass for a popular one.
    pub fn views(&self) -> Vec<f64> {
        let Some(cuts) = &self.cuts else {
            return requests_by_video(&self.video, self.videos);
        };
        let most = |video| cuts.fetches[cuts.of_video(video)].iter().copied().max();
        (0..self.videos)
            .map(|video| most(video).unwrap_or(0).into())
            .collect()
    }
}

/// How often each of `videos` comes in a column of their numbers.
pub fn requests_by_video(video: &[u32], videos: u32) -> Vec<f64> {
    let mut requests = vec![0_u32; videos as usize];
    for &video in video {
        requests[video as usize] += 1;
    }
    requests.into_iter().map(f64::from).collect()
}

/// The videos' places by falling views; equal views keep their order.
pub fn ranked(views: &[f64]) -> Vec<u32> {
    let mut places: Vec<_> = (0..views.len() as u32).collect();
    places.sort_by(|&a, &b| views[b as usize].total_cmp(&views[a as usize]));
    places
}

/// What a file calls its videos, by rank. No run needs them, so they are no part of [`Data`].
#[derive(Debug, Default, PartialEq, Eq)]
pub struct VideoNames {
    lines: String,
    /// Where each line ends.
    ends: Vec<u32>,
}

impl VideoNames {
    /// Reads a line for each video. An empty one is a video without a name.
    pub fn from_lines(lines: String) -> Self {
        let ends = lines.match_indices('\n').map(|(end, _)| end as u32);
        Self {
            ends: ends.collect(),
            lines,
        }
    }

    pub fn get(&self, video: u32) -> Option<&str> {
        let end = *self.ends.get(video as usize)? as usize;
        let before = video.checked_sub(1);
        let start = before.map_or(0, |before| self.ends[before as usize] as usize + 1);
        Some(&self.lines[start..end]).filter(|name| !name.is_empty())
    }
}

/// When each of a trace's requests comes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Times {
    /// Since the first request, in order.
    pub seconds: Vec<f64>,
    /// How many requests come at each of those instants: at least one, except perhaps at the last. A busier instant is listed again.
    pub requests: Vec<u8>,
}

impl Times {
    /// Adds requests at an instant that is not before the last.
    #[inline]
    pub fn push(&mut self, seconds: f64, mut requests: usize) {
        while requests > 0 {
            match self.requests.last_mut() {
                Some(count) if *count < u8::MAX && self.seconds.last() == Some(&seconds) => {
                    let added = requests.min((u8::MAX - *count).into());
                    *count += added as u8;
                    requests -= added;
                }
                _ => {
                    self.seconds.push(seconds);
                    self.requests.push(1);
                    requests -= 1;
                }
            }
        }
    }

    /// Makes it last until this time, with an instant that has no requests.
    pub fn end_at(&mut self, seconds: f64) {
        self.seconds.push(seconds);
        self.requests.push(0);
    }

    /// The seconds from the first request to the last.
    pub fn span(&self) -> f64 {
        self.seconds.last().copied().unwrap_or(0.0)
    }
}

impl FromIterator<f64> for Times {
    fn from_iter<I: IntoIterator<Item = f64>>(seconds: I) -> Self {
        let mut times = Self::default();
        seconds.into_iter().for_each(|each| times.push(each, 1));
        times
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_kept_the_same_way_however_they_arrive() {
        let mut times = Times::default();
        for (seconds, requests) in [(0.0, 200), (0.0, 400), (1.5, 1), (2.0, 0), (4.0, 255)] {
            times.push(seconds, requests);
        }
        assert_eq!(times.seconds, [0.0, 0.0, 0.0, 1.5, 4.0]);
        assert_eq!(times.requests, [255, 255, 90, 1, 255]);
        let singly = [vec![0.0; 600], vec![1.5], vec![4.0; 255]].concat();
        assert_eq!(times, singly.into_iter().collect());
    }
}
