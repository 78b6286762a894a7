//! Groups the files of HLS and DASH streams into their videos. Each file becomes a range of bytes.

use super::segment_name::{self, Position, SegmentName};
use super::{FURTHEST_BYTE, streams};
use crate::error::quoted;
use crate::import::names::Names;
use crate::import::notes::Notes;
use crate::import::report::counted;
use crate::import::rows::Rows;
use crate::import::value::{is_among, url};
use crate::import::{Grouping, Options};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// By file, what its name says; `None` for one that is a video by itself.
pub struct Grouped(Vec<Option<SegmentName>>);

/// Which of the rows' ids are files of streams, if any are.
pub fn find(rows: &Rows, options: &Options, notes: &mut Notes) -> Option<Grouped> {
    let urls = rows.video_names.listed();
    // Files such as `2.mp4` are looked at if there are playlists, or if several folders have a `1.mp4`.
    let is_first =
        |name: &&str| name[segment_name::letters(name).len()..].trim_start_matches('0') == "1";
    let firsts = urls
        .iter()
        .filter_map(|url| url.strip_suffix(".mp4"))
        .filter(is_first);
    let has = |text| rows.video_names.any_has(text);
    let with_whole_files = has(".m3u8") || has(".mpd") || firsts.count() > 1;
    urls.iter()
        .find_map(|url| segment_name::parse(url, with_whole_files, false))?;
    let playlists = FxHashSet::from_iter(urls.iter().filter_map(|url| url.strip_suffix(".m3u8")));
    let parse = |keeps_tracks| {
        let clear_urls = urls.iter().map(|url| with_number_apart(url, &playlists));
        Vec::from_iter(
            clear_urls.map(|url| segment_name::parse(&url, with_whole_files, keeps_tracks)),
        )
    };
    let mut names = parse(false);
    // Words that recur in no other folder may be all that tells the videos apart.
    let mut streams = names.iter().flatten().map(|name| &name.stream);
    if streams
        .next()
        .is_some_and(|first| streams.all(|other| other == first))
    {
        names = parse(true);
    }
    if options.segments != Some(Grouping::Group)
        && let Some(example) = forget_whole_videos(rows, &urls, &mut names, true)
    {
        notes.depends_on("segments");
        notes.assume(format!(
            "Files such as {} are seldom asked for one after the other, so each is taken for a whole video. If they are HLS segments, have them grouped (--segments group).",
            quoted(example)
        ));
    }
    forget_whole_videos(rows, &urls, &mut names, false);
    streams::join(rows, &urls, &mut names);
    names
        .iter()
        .flatten()
        .find(|name| name.position != Position::Playlist)?;
    notes.depends_on("segments");
    (options.segments != Some(Grouping::Apart)).then_some(Grouped(names))
}

/// ffmpeg calls the first segment of `clip12.m3u8` `clip120.ts`. This gives `clip12_0.ts`.
fn with_number_apart<'a>(url: &'a str, playlists: &FxHashSet<&str>) -> Cow<'a, str> {
    let name = url
        .strip_suffix(".ts")
        .filter(|_| !playlists.is_empty())
        .unwrap_or_default();
    let mut ends = (segment_name::letters(name).len() + 1..name.len()).rev();
    match ends.find(|&end| playlists.contains(&name[..end])) {
        Some(end) if !segment_name::starts_plainly(url) => {
            format!("{}_{}", &url[..end], &url[end..]).into()
        }
        _ => url.into(),
    }
}

/// `lesson1.ts` and `lesson2.ts` are segments only if viewers ask for one soon after the other. Files with
/// other endings are more often whole videos, and need that proof for each stream. If it is lacking, this returns one of them.
fn forget_whole_videos<'a>(
    rows: &Rows,
    urls: &[&'a str],
    names: &mut [Option<SegmentName>],
    are_ts: bool,
) -> Option<&'a str> {
    let mut streams = Names::default();
    let doubt = |(name, url): (&Option<SegmentName>, &&str)| {
        let name = name.as_ref().filter(|name| !name.is_sure)?;
        let Position::Numbered(number) = name.position else {
            return None;
        };
        (is_among(url::split(url)[2], "ts m4s") == are_ts)
            .then(|| (streams.number(&name.stream), number))
    };
    let doubtful: Vec<Option<(u32, u64)>> = names.iter().zip(urls).map(doubt).collect();
    let example = urls[doubtful.iter().position(Option::is_some)?];
    // By client and stream, the file, the number and the time of its last request.
    let mut last = FxHashMap::default();
    // By stream, its requests, and those of them that follow the one before.
    let mut counts = vec![[0; 2]; streams.len()];
    let rows_in_doubt =
        (0..rows.len()).filter_map(|row| Some((row, doubtful[rows.video[row] as usize]?)));
    for (row, (stream, number)) in rows_in_doubt {
        let (file, time) = (rows.video[row], rows.time.get(row).copied().unwrap_or(0.0));
        let is_next = |(other, earlier, then): (u32, u64, f64)| {
            let are_hashed =
                (earlier, number) == (0, 0) && other != file && rows.has_several_clients();
            let follows = earlier.abs_diff(number) == 1
                && (are_ts || earlier < number && !rows.time.is_empty());
            (follows || are_hashed && time > then) && (time - then).abs() <= streams::SOON
        };
        let before = last.insert((rows.client.get(row), stream), (file, number, time));
        counts[stream as usize][0] += 1;
        counts[stream as usize][1] += usize::from(before.is_some_and(is_next));
    }
    let is_in_sequence =
        |[requests, next]: [usize; 2]| next * if are_ts { 4 } else { 3 } >= requests;
    let are_segments =
        is_in_sequence([0, 1].map(|index| counts.iter().map(|count| count[index]).sum()));
    for (name, (stream, _)) in names
        .iter_mut()
        .zip(doubtful)
        .filter_map(|(name, doubt)| name.as_mut().zip(doubt))
    {
        if !are_segments || !are_ts && !is_in_sequence(counts[stream as usize]) {
            name.position = Position::Whole;
        }
    }
    (!are_segments).then_some(example)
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
