//! Joins the streams that are qualities or tracks of one video, by their playlists and their folders and
//! by what viewers fetch together.

use super::segment_name::{self, Position, SegmentName};
use crate::import::names::Names;
use crate::import::rows::Rows;
use crate::import::value::url;
use rustc_hash::{FxHashMap, FxHashSet};

/// A player asks for the next file of a video within this many seconds.
pub const SOON: f64 = 30.0;

#[derive(Clone, Copy)]
struct File<'a> {
    url: &'a str,
    stream: usize,
    position: Position,
}

/// The files by their numbers in the rows, and the names of their streams.
struct Streams<'a> {
    rows: &'a Rows,
    files: Vec<Option<File<'a>>>,
    names: Vec<&'a str>,
}

/// Gives the files of all streams of one video the same name. A whole file that joins no stream gets none.
pub fn join(rows: &Rows, urls: &[&str], names: &mut [Option<SegmentName>]) {
    let (mut numbers, mut files) = (Names::default(), Vec::new());
    for (name, &url) in names.iter().zip(urls) {
        files.push(name.as_ref().map(
            |&SegmentName {
                 ref stream,
                 position,
                 ..
             }| {
                let stream = numbers.number(if position == Position::Whole {
                    url
                } else {
                    stream
                }) as usize;
                File {
                    url,
                    stream,
                    position,
                }
            },
        ));
    }
    let streams = Streams {
        rows,
        files,
        names: numbers.listed(),
    };
    // Each stream that has joined another leads to one with a shorter name, and at last to the video's.
    let mut parents = vec![None; numbers.len()];
    let root = |parents: &[Option<usize>], mut stream: usize| {
        while let Some(parent) = parents[stream].filter(|&parent| parent != stream) {
            stream = parent;
        }
        stream
    };
    for pair in [
        streams.by_playlists(),
        streams.by_numbering(),
        streams.by_folders(),
    ]
    .concat()
    {
        let mut roots = pair.map(|stream| root(&parents, stream));
        roots.sort_by_key(|&stream| (streams.names[stream].len(), stream));
        for stream in [pair, roots].concat() {
            parents[stream] = Some(roots[0]);
        }
    }
    for (name, file) in names.iter_mut().zip(&streams.files) {
        match name.as_mut().zip(*file) {
            Some((name, file)) if parents[file.stream].is_some() => {
                name.stream = streams.names[root(&parents, file.stream)].into()
            }
            _ => _ = name.take_if(|name| name.position == Position::Whole),
        }
    }
}

impl Streams<'_> {
    /// Each request for another stream than its viewer's last, or for a playlist: the viewer, the time, the
    /// file, and the viewer's last file if that came soon before.
    fn moves(&self) -> impl Iterator<Item = (usize, f64, File<'_>, Option<File<'_>>)> {
        let rows = self.rows;
        let knows_viewers = rows.has_several_clients() && !rows.time.is_empty();
        let mut last = vec![None; rows.client_names.len().max(1)];
        rows.video
            .iter()
            .enumerate()
            .filter_map(move |(row, &file)| {
                let (file, viewer) = (
                    self.files[file as usize]?,
                    rows.client.get(row).map_or(0, |&client| client as usize),
                );
                let time = rows.time.get(row).copied().unwrap_or(0.0);
                let before = last[viewer].replace((file, time));
                let stays =
                    before.is_some_and(|(other, _): (File, f64)| other.stream == file.stream);
                let before = before.filter(|&(_, then)| knows_viewers && time - then <= SOON);
                (!stays || file.position == Position::Playlist).then_some((
                    viewer,
                    time,
                    file,
                    before.map(|before| before.0),
                ))
            })
    }

    /// A stream belongs to the playlist that a third of its viewers fetched on their way to it. That is one
    /// whose name starts the stream's, or else the last one, if it is in a folder above and has no segments.
    fn by_playlists(&self) -> Vec<[usize; 2]> {
        /// Most viewers have reached their best quality within this many seconds.
        const VIEWING: f64 = 600.0;
        let (mut playlists, mut has_segments) =
            (FxHashMap::default(), vec![false; self.names.len()]);
        for file in self.files.iter().flatten() {
            match file.position {
                Position::Playlist => _ = playlists.insert(self.names[file.stream], file.stream),
                _ => has_segments[file.stream] = true,
            }
        }
        let mut latest = vec![None; self.rows.client_names.len().max(1)];
        let (mut visits, mut votes, mut viewers) = (
            FxHashMap::default(),
            FxHashMap::default(),
            vec![0; self.names.len()],
        );
        for (viewer, time, file, before) in self.moves().take_while(|_| !playlists.is_empty()) {
            let (name, is_playlist) =
                (self.names[file.stream], file.position == Position::Playlist);
            let last = if is_playlist {
                latest[viewer].replace((file, time))
            } else {
                latest[viewer]
            };
            if visits.insert((viewer, file.stream), time).is_some() {
                continue;
            }
            viewers[file.stream] += 1;
            let is_recent = |playlist: &usize| {
                visits
                    .get(&(viewer, *playlist))
                    .is_some_and(|then| time - then <= VIEWING)
            };
            let leads_here = |&(playlist, then): &(File, f64)| {
                before.is_some_and(|before| !is_playlist || before.stream == playlist.stream)
                    && time - then <= SOON
                    && !has_segments[playlist.stream]
                    && file.url.starts_with(url::split(playlist.url)[0])
            };
            let starts = name.rmatch_indices(['/', '-', '_', '.', '?']);
            let above = starts
                .filter_map(|(at, _)| playlists.get(&name[..at]).copied())
                .find(is_recent);
            if let Some(playlist) = above.or(last.filter(leads_here).map(|last| last.0.stream)) {
                *votes.entry([file.stream, playlist]).or_insert(0) += 1;
            }
        }
        votes.retain(|[stream, _], votes| 3 * *votes >= viewers[*stream]);
        votes.into_keys().collect()
    }

    /// Two streams near each other belong together if viewers carry on in one with the other's numbering, as
    /// they do between picture and sound and when the quality changes.
    fn by_numbering(&self) -> Vec<[usize; 2]> {
        let mut sorted = self.names.clone();
        sorted.sort_unstable();
        let (mut near, mut links) = (FxHashMap::default(), FxHashSet::default());
        let (mut moves, mut carried_on) = (0_u64, 0);
        for (_, _, file, before) in self.moves() {
            if let Some(before) = before
                && let (Position::Numbered(earlier), Position::Numbered(number)) =
                    (before.position, file.position)
                && let pair = [file.stream, before.stream]
                && *near
                    .entry(pair)
                    .or_insert_with(|| are_near(pair.map(|stream| self.names[stream]), &sorted))
            {
                moves += 1;
                if number.wrapping_sub(earlier) == 1 || number == earlier && number > 1 {
                    carried_on += 1;
                    links.insert(pair);
                }
            }
        }
        // Where many viewers share an address, numbers carry on only now and then, by chance.
        links.retain(|_| 3 * carried_on >= 2 * moves);
        links.into_iter().collect()
    }

    /// A folder that a code names holds one video if each of its playlists has a quality of its own.
    fn by_folders(&self) -> Vec<[usize; 2]> {
        let mut playlists = Vec::new();
        for file in self
            .files
            .iter()
            .flatten()
            .filter(|file| file.position == Position::Playlist)
        {
            let [folders, name, ..] = url::split(file.url);
            let is_quality = |word: &&str| {
                segment_name::is_quality(word) || matches!(word.parse(), Ok(144..=4320))
            };
            if folders
                .rsplit('/')
                .next()
                .is_some_and(segment_name::is_long_code)
            {
                playlists.push((
                    folders,
                    segment_name::words(name).last().filter(is_quality),
                    file.stream,
                ));
            }
        }
        playlists.sort_unstable();
        playlists.dedup();
        let folders = playlists.chunk_by(|a, b| a.0 == b.0);
        let videos = folders.filter(|folder| folder.windows(2).all(|pair| pair[0].1 != pair[1].1));
        videos
            .flat_map(|video| video.windows(2).map(|pair| [pair[0].2, pair[1].2]))
            .collect()
    }
}

/// Whether two streams differ only in their queries, or lie in a folder that holds only a few of all streams.
fn are_near([a, b]: [&str; 2], sorted: &[&str]) -> bool {
    const MOST_QUALITIES: usize = 16;
    let holds = |folder: &str, name: &str| {
        name.strip_prefix(folder)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '?']))
    };
    let mut folders = [a]
        .into_iter()
        .chain(a.rmatch_indices(['/', '?']).map(|(at, _)| &a[..at]));
    let folder = folders.find(|folder| holds(folder, b)).unwrap_or("");
    let from_folder = sorted[sorted.partition_point(|&name| name < folder)..].iter();
    let inside = from_folder
        .take(100)
        .filter(|name| holds(folder, name))
        .count();
    a[folder.len()..].starts_with('?')
        || (1..=MOST_QUALITIES).contains(&inside) && inside < sorted.len()
}
