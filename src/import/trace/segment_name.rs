//! What the URL of an HLS or DASH file says by itself: its place in its stream, and the stream's name.

use crate::import::value::is_among;
use crate::import::value::url::split;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    Playlist,
    /// The segment that sets up the decoder.
    Init,
    Numbered(u64),
    /// A file that holds a whole quality or a whole video. Only a playlist can make it part of a stream.
    Whole,
}

#[derive(Debug, PartialEq)]
pub struct SegmentName {
    /// The URL without the segment's number, its quality, and the words that any video's files may have.
    pub stream: String,
    pub position: Position,
    /// Whether the name could not be that of a whole video, as `lesson2.ts` and `2.mp4` could.
    pub is_sure: bool,
}

pub fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(['-', '_', '.', '=', '(', ')'])
}

/// A file that could be a whole video is passed over, unless its name or `with_whole_files` says otherwise.
/// With `keeps_tracks`, the 1 in `video_1_007.ts` is taken to name a video.
pub fn parse(url: &str, with_whole_files: bool, keeps_tracks: bool) -> Option<SegmentName> {
    let [folders, name, ending, query] = split(url);
    let has_word = || words(name).any(|word| is_segment_word(letters(word)));
    let (is_playlist, is_sure) = match &*ending.to_ascii_lowercase() {
        // Smooth Streaming has no endings.
        "" if name == "Manifest" => (true, true),
        "" if name.starts_with("Fragments(") => (false, true),
        "m3u8" | "mpd" => (true, true),
        "m4s" | "m4f" | "cmfv" | "cmfa" | "cmft" | "fmp4" => (false, true),
        "ts" => (false, has_word()),
        "mp4" | "m4a" | "m4v" | "aac" | "mp3" | "webm" | "vtt" | "webvtt" | "dash" => (
            false,
            Some(has_word()).filter(|&is_sure| is_sure || with_whole_files)?,
        ),
        _ => return None,
    };
    // A hash says nothing, so the files of a folder are taken for one stream, in an order that is unknown.
    let is_hashed = is_long_code(name) && is_among(ending, "ts m4s");
    let mut words: Vec<&str> = words(if is_hashed { "0" } else { name }).collect();
    let position = match words.iter().any(|word| is_among(letters(word), "init")) {
        _ if is_playlist => Position::Playlist,
        true => Position::Init,
        false => take_number(&mut words).map_or(Position::Whole, Position::Numbered),
    };
    // In `index_1_00007.ts` and `chunk-stream0-7.m4s`, what follows the first word names a track.
    let starts_plainly = words.first().is_some_and(|word| is_plain(word));
    let drops_tracks = starts_plainly && (!keeps_tracks || has_word());
    words.retain(|word| !(is_plain(word) || drops_tracks && is_track(word)));
    let own_name = words.join("-");

    let mut parts: Vec<&str> = folders
        .split('/')
        .filter(|part| !is_quality(part))
        .collect();
    parts.push(&own_name);
    while parts
        .pop_if(|part| part.split(['-', '_']).all(is_plain))
        .is_some()
    {}
    let mut stream = parts.join("/");
    // Where a code in the path names the video, the query only chooses among its qualities.
    if !query.is_empty() && !folders.split('/').any(is_long_code) {
        stream.extend(["?", query]);
    }
    Some(SegmentName {
        stream,
        position,
        is_sure: !is_hashed && (is_sure || ending == "ts" && own_name.is_empty() && starts_plainly),
    })
}

/// Takes the segment's number off the words of its name, and with it the tracks that follow it.
fn take_number(words: &mut Vec<&str>) -> Option<u64> {
    let doubt = |word: &str| {
        (
            is_quality(word),
            is_track(word) && !letters(word).is_empty(),
        )
    };
    let numbered = (0..words.len())
        .rev()
        .filter(|&index| letters(words[index]).len() < words[index].len());
    let index = numbered.min_by_key(|&index| doubt(words[index]))?;
    let (before, digits) = words[index].split_at(letters(words[index]).len());
    let after = words.split_off(index + 1);
    words[index] = before;
    words.extend(after.into_iter().filter(|word| !is_track(word)));
    digits.parse().ok()
}

/// A word without the digits at its end.
pub fn letters(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_ascii_digit())
}

pub fn starts_plainly(url: &str) -> bool {
    words(split(url)[1]).next().is_some_and(is_plain)
}

fn is_segment_word(word: &str) -> bool {
    const WORDS: [&str; 9] = [
        "seg",
        "segment",
        "chunk",
        "frag",
        "fragment",
        "fragments",
        "filesequence",
        "init",
        "sequence",
    ];
    WORDS.iter().any(|other| other.eq_ignore_ascii_case(word))
}

/// Whether the word says nothing about which video a file belongs to.
fn is_plain(word: &str) -> bool {
    const WORDS: [&str; 20] = [
        "",
        "*",
        "index",
        "master",
        "main",
        "playlist",
        "manifest",
        "chunklist",
        "prog",
        "media",
        "data",
        "stream",
        "video",
        "audio",
        "hls",
        "dash",
        "cmaf",
        "low",
        "medium",
        "high",
    ];
    is_segment_word(word)
        || WORDS.iter().any(|other| other.eq_ignore_ascii_case(word))
        || is_quality(word)
}

/// `720p`, `1080p60`, `1280x720` or `3000k`.
pub fn is_quality(word: &str) -> bool {
    let unit = word.trim_start_matches(|c: char| c.is_ascii_digit());
    (3..=5).contains(&(word.len() - unit.len())) && is_among(letters(unit), "p x k kbps")
}

/// `1`, `v1` or `stream0`. Standing alone, such a word may well name a video.
fn is_track(word: &str) -> bool {
    let name = letters(word);
    name.len() < word.len()
        && (name.is_empty() || is_among(name, "v a f b w stream video audio track"))
}

/// Whether a name is a UUID or a hash.
pub fn is_long_code(name: &str) -> bool {
    name.len() >= 16
        && name
            .bytes()
            .all(|byte| byte.is_ascii_hexdigit() || byte == b'-')
}
