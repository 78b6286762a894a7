//! Joins the streams that are qualities or tracks of one video, by their playlists and their folders and
//! by what viewers fetch together.

use super::segment_name::{self, Position, SegmentName};
use crate::import::names::Names;
use crate::import::rows::Rows;
use rustc_hash::FxHashMap;

/// A player asks for the next file of a video within this many seconds.
pub const SOON: f64 = 30.0;

/// Gives the files of all streams of one video the same name. A whole file that joins no stream gets none.
pub fn join(rows: &Rows, urls: &[&str], names: &mut [Option<SegmentName>]) {
    let mut streams = Names::default();
    let number = |(name, url): (&Option<SegmentName>, &&str)| match name.as_ref()? {
        SegmentName {
            position: Position::Whole,
            ..
        } => Some((streams.number(url), Position::Whole)),
        name => Some((streams.number(&name.stream), name.position)),
    };
    let files: Vec<Option<(u32, Position)>> = names.iter().zip(urls).map(number).collect();
    let streams = streams.listed();
    let mut parents: Vec<u32> = (0..streams.len() as u32).collect();
    let root = |parents: &[u32], mut stream: u32| {
        while parents[stream as usize] != stream {
            stream = parents[stream as usize];
        }
        stream
    };
    let mut links = links_by_viewers(rows, urls, &files, &streams);
    links.extend(links_by_folders(urls, &files));
    let mut is_joined = vec![false; streams.len()];
    for pair in links {
        let mut roots = pair.map(|stream| root(&parents, stream));
        roots.sort_by_key(|&stream| (streams[stream as usize].len(), stream));
        for stream in [pair[0], pair[1], roots[1]] {
            (parents[stream as usize], is_joined[stream as usize]) = (roots[0], true);
        }
    }
    for (name, file) in names.iter_mut().zip(files) {
        match (name.as_mut(), file) {
            (Some(name), Some((stream, _))) if is_joined[stream as usize] => {
                name.stream = streams[root(&parents, stream) as usize].into()
            }
            (_, Some((_, Position::Whole))) => *name = None,
            _ => {}
        }
    }
}

/// A stream belongs to the playlist that a third of its viewers fetched on their way to it. It also
/// belongs with a stream nearby whose numbering viewers carry on in it, as they do when the quality changes.
fn links_by_viewers(
    rows: &Rows,
    urls: &[&str],
    files: &[Option<(u32, Position)>],
    streams: &[&str],
) -> Vec<[u32; 2]> {
    /// A player changes to another quality within this many seconds of fetching the playlist, if at all soon.
    const VIEWING: f64 = 600.0;
    let (mut playlists, mut has_segments) = (FxHashMap::default(), vec![false; streams.len()]);
    for &(stream, position) in files.iter().flatten() {
        match position {
            Position::Playlist => _ = playlists.insert(streams[stream as usize], stream),
            _ => has_segments[stream as usize] = true,
        }
    }
    // The playlists whose names are the start of each stream's, the longest first.
    let above = |name: &&str| {
        Vec::from_iter(
            name.rmatch_indices(['/', '-', '_', '.', '?'])
                .filter_map(|(at, _)| playlists.get(&name[..at])),
        )
    };
    let above: Vec<Vec<&u32>> = streams.iter().map(above).collect();

    let knows_viewers = rows.client_names.len() > 1 && !rows.time.is_empty();
    let mut last = vec![None; rows.client_names.len().max(1)];
    let (mut visits, mut viewers) = (FxHashMap::default(), vec![0; streams.len()]);
    let (mut votes, mut changes) = (FxHashMap::default(), FxHashMap::default());
    for (row, &file) in rows.video.iter().enumerate() {
        let Some((stream, position)) = files[file as usize] else {
            continue;
        };
        let (viewer, time) = (
            rows.client.get(row).copied().unwrap_or(0),
            rows.time.get(row).copied().unwrap_or(0.0),
        );
        let before = last[viewer as usize].replace((stream, position, file, time));
        if before.is_some_and(|(other, ..)| other == stream) && position != Position::Playlist {
            continue;
        }
        let before = before
            .filter(|&(other, .., then)| knows_viewers && other != stream && time - then <= SOON);
        if visits.insert((viewer, stream), time).is_none() {
            viewers[stream as usize] += 1;
            let is_recent = |playlist: &&&u32| {
                visits
                    .get(&(viewer, ***playlist))
                    .is_some_and(|then| time - then <= VIEWING)
            };
            let just_before = before.filter(|&(other, _, playlist, _)| {
                !has_segments[other as usize]
                    && urls[file as usize]
                        .starts_with(segment_name::split(urls[playlist as usize])[0])
            });
            let parent = above[stream as usize]
                .iter()
                .find(is_recent)
                .map(|playlist| **playlist);
            if let Some(parent) = parent.or(just_before.map(|(other, ..)| other)) {
                *votes.entry([stream, parent]).or_insert(0) += 1;
            }
        }
        if let (Some((other, Position::Numbered(earlier), ..)), Position::Numbered(number)) =
            (before, position)
        {
            let [all, carried_on] = changes.entry([stream, other]).or_insert([0_u64; 2]);
            *all += 1;
            *carried_on += u64::from(
                number
                    .checked_sub(earlier)
                    .is_some_and(|step| step == 1 || step == 0 && number > 1),
            );
        }
    }
    votes.retain(|[stream, _], votes| 3 * *votes >= viewers[*stream as usize]);
    let mut sorted = streams.to_vec();
    sorted.sort_unstable();
    changes.retain(|pair, _| are_near(pair.map(|stream| streams[stream as usize]), &sorted));
    // Where many viewers share an address, numbers carry on by chance.
    let [all, carried_on] =
        [0, 1].map(|index| changes.values().map(|counts| counts[index]).sum::<u64>());
    changes.retain(|_, counts| counts[1] > 0 && 2 * carried_on > all);
    votes.into_keys().chain(changes.into_keys()).collect()
}

/// Whether two streams differ only in their queries, or lie in a folder that holds only a few of all streams.
fn are_near([a, b]: [&str; 2], sorted: &[&str]) -> bool {
    const MOST_QUALITIES: usize = 16;
    let common = a
        .bytes()
        .chain([b'/'])
        .zip(b.bytes().chain([b'/']))
        .take_while(|(a, b)| a == b);
    let common = Vec::from_iter(common.map(|(byte, _)| byte));
    let folder = &a[..common.iter().rposition(|&byte| byte == b'/').unwrap_or(0)];
    let inside = sorted[sorted.partition_point(|&name| name < folder)..]
        .iter()
        .take_while(|name| name.starts_with(folder));
    let is_inside = |name: &&&str| matches!(name.as_bytes().get(folder.len()), None | Some(b'/'));
    let count = inside.take(100).filter(is_inside).count();
    common.contains(&b'?') || (count <= MOST_QUALITIES && count < sorted.len())
}

/// A folder that a code names holds one video if each of its playlists has a quality of its own.
fn links_by_folders(urls: &[&str], files: &[Option<(u32, Position)>]) -> Vec<[u32; 2]> {
    let playlist = |(url, file): (&&'_ str, &Option<(u32, Position)>)| {
        let (stream, _) = file.filter(|file| file.1 == Position::Playlist)?;
        let [folders, name, ..] = segment_name::split(url);
        let is_height = |word: &&str| {
            segment_name::is_quality(word)
                || word
                    .parse()
                    .is_ok_and(|lines: u32| (144..=4320).contains(&lines))
        };
        let quality = segment_name::words(name).last().filter(is_height);
        segment_name::is_video_code(folders.rsplit('/').next()?)
            .then(|| (folders.to_owned(), quality.map(str::to_owned), stream))
    };
    let mut playlists = Vec::from_iter(urls.iter().zip(files).filter_map(playlist));
    playlists.sort_unstable();
    playlists.dedup();
    let folders = playlists
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|folder| folder.windows(2).all(|pair| pair[0].1 != pair[1].1));
    folders
        .flat_map(|folder| folder.windows(2).map(|pair| [pair[0].2, pair[1].2]))
        .collect()
}
