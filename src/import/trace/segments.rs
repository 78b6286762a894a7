//! Groups the files of HLS and DASH streams into their videos. Each file becomes a range of bytes.

use super::segment_name::{self, Position, SegmentName};
use super::{FURTHEST_BYTE, streams};
use crate::error::quoted;
use crate::import::names::Names;
use crate::import::notes::Notes;
use crate::import::report::counted;
use crate::import::rows::Rows;
use crate::import::{Grouping, Options};
use rustc_hash::{FxHashMap, FxHashSet};

/// By file, what its name says; `None` for one that is a video by itself.
pub struct Grouped(Vec<Option<SegmentName>>);

/// Which of the rows' ids are files of streams, if any are.
pub fn find(rows: &Rows, options: &Options, notes: &mut Notes) -> Option<Grouped> {
    let urls = rows.video_names.listed();
    // Files such as `2.mp4` are looked at if there are playlists, or if several folders have a `1.mp4`.
    let has_playlists = [".m3u8", ".mpd"]
        .iter()
        .any(|ending| rows.video_names.any_has(ending));
    let firsts = urls.iter().filter(|url| {
        ["/1", "01"].iter().any(|end| {
            url.rsplit_once('.')
                .is_some_and(|(name, _)| name.ends_with(end))
        })
    });
    let with_whole_files =
        has_playlists || firsts.take(2).count() == 2 || options.segments == Some(Grouping::Group);
    let parse = |url: &&str| segment_name::parse(url, with_whole_files);
    urls.iter().find_map(parse)?;
    let mut names: Vec<_> = urls.iter().map(parse).collect();
    let has_segments = |names: &[Option<SegmentName>]| {
        names
            .iter()
            .flatten()
            .any(|name| name.position != Position::Playlist)
    };
    for is_ts in [true, false] {
        if !is_ts || options.segments != Some(Grouping::Group) {
            forget_whole_videos(rows, &urls, &mut names, is_ts, notes);
        }
    }
    streams::join(rows, &urls, &mut names);
    if !has_segments(&names) {
        return None;
    }
    notes.depends_on("segments");
    (options.segments != Some(Grouping::Apart)).then_some(Grouped(names))
}

/// `lesson1.ts` and `lesson2.ts` are segments only if viewers ask for one soon after the other. Files
/// with other endings are more often whole videos, and need more proof.
fn forget_whole_videos(
    rows: &Rows,
    urls: &[&str],
    names: &mut [Option<SegmentName>],
    is_ts: bool,
    notes: &mut Notes,
) {
    let mut streams = Names::default();
    let doubt = |(name, url): (&Option<SegmentName>, &&str)| match name
        .as_ref()
        .filter(|name| !name.is_sure)?
    {
        SegmentName {
            stream,
            position: Position::Numbered(number),
            ..
        } if (segment_name::split(url)[2] == "ts") == is_ts => {
            Some((streams.number(stream), *number))
        }
        _ => None,
    };
    let doubtful: Vec<Option<(u32, u64)>> = names.iter().zip(urls).map(doubt).collect();
    let Some(example) = doubtful.iter().position(Option::is_some) else {
        return;
    };
    // By client and stream, the number and the time of its last request.
    let mut last = FxHashMap::default();
    let (mut requests, mut in_sequence) = (0_u64, 0);
    let files = rows
        .video
        .iter()
        .enumerate()
        .filter_map(|(row, &file)| Some((row, doubtful[file as usize]?)));
    for (row, (stream, number)) in files.take(100_000) {
        let time = rows.time.get(row).copied().unwrap_or(0.0);
        let before = last.insert((rows.client.get(row), stream), (number, time));
        requests += 1;
        in_sequence += u64::from(before.is_some_and(|(earlier, then)| {
            earlier.abs_diff(number) == 1
                && (is_ts || earlier < number)
                && (time - then).abs() <= streams::SOON
        }));
    }
    if in_sequence * if is_ts { 4 } else { 2 } >= requests && (is_ts || !rows.time.is_empty()) {
        return;
    }
    if is_ts {
        notes.depends_on("segments");
        notes.assume(format!(
            "Files such as {} are seldom asked for one after the other, so each is taken for a whole video. If they are HLS segments, have them grouped (--segments group).",
            quoted(urls[example])
        ));
    }
    for (name, _) in names
        .iter_mut()
        .zip(doubtful)
        .filter(|(_, doubt)| doubt.is_some())
    {
        name.iter_mut()
            .for_each(|name| name.position = Position::Whole);
    }
}

impl Grouped {
    /// Makes each row a request for a range of its video. A video's files lie end to end, in the
    /// order of their numbers. It returns each file's video, and its offset there.
    pub fn apply(self, rows: &mut Rows, notes: &mut Notes) -> Vec<(u32, u64)> {
        const ASSUMED_BYTES: u64 = 1_000_000;
        if rows.bytes.is_empty() {
            notes.assume(
                "There are no sizes, so every segment and every other file is taken to have 1 MB.",
            );
            rows.bytes = vec![ASSUMED_BYTES; rows.video.len()];
        }
        let (urls, sizes) = (rows.video_names.listed(), rows.sizes_by_video());
        let mut videos = Names::default();
        // No id has a line break, so a stream's name cannot be that of a single file.
        let video_of: Vec<u32> = (self.0.iter().zip(&urls))
            .map(|(name, url)| match name {
                Some(name) => videos.number(&format!("{}\n", name.stream)),
                None => videos.number(url),
            })
            .collect();
        let mut files: Vec<usize> = (0..urls.len()).collect();
        files.sort_by_key(|&file| (self.0[file].as_ref().map(|name| name.position), urls[file]));
        let (mut offsets, mut ends) = (vec![0; urls.len()], vec![0; videos.len()]);
        for file in files {
            let end = &mut ends[video_of[file] as usize];
            offsets[file] = *end;
            *end = (*end + sizes[file]).min(FURTHEST_BYTE);
        }
        self.describe(&urls, &video_of, notes);

        rows.start.resize(rows.video.len(), 0);
        for (id, start) in rows.video.iter_mut().zip(&mut rows.start) {
            *start += offsets[*id as usize];
            *id = video_of[*id as usize];
        }
        rows.video_names = videos;
        rows.seconds.clear();
        video_of.into_iter().zip(offsets).collect()
    }

    fn describe(&self, urls: &[&str], video_of: &[u32], notes: &mut Notes) {
        let files =
            || (self.0.iter().enumerate()).filter_map(|(file, name)| Some((file, name.as_ref()?)));
        let videos: FxHashSet<u32> = files().map(|(file, _)| video_of[file]).collect();
        let (example, name) = files().next().expect("some file is a segment");
        notes.assume(format!(
            "The segments and playlists of HLS or DASH, {} in all, are grouped into {}: {} belongs to {}. If that is wrong, keep them apart (--segments apart).",
            counted(files().count() as u64, "file"),
            counted(videos.len() as u64, "video"),
            quoted(urls[example]),
            quoted(&name.stream)
        ));
    }
}
