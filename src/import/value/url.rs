//! URLs, and what their text alone says.

use super::http::{self, ByteRange};

pub fn is_url(text: &str) -> bool {
    text.starts_with('/') || (text.split_once("://")).is_some_and(|(scheme, _)| scheme.len() <= 5)
}

/// The path, and the query without its question mark.
pub fn path_and_query(url: &str) -> (&str, &str) {
    memchr::memchr(b'?', url.as_bytes()).map_or((url, ""), |at| (&url[..at], &url[at + 1..]))
}

pub fn parameters(query: &str) -> impl Iterator<Item = &str> {
    let (ends, mut start) = (memchr::memchr_iter(b'&', query.as_bytes()), 0);
    (ends.chain([query.len()])).map(move |end| &query[std::mem::replace(&mut start, end + 1)..end])
}

/// The folders, the file's name without its ending, the ending, and the query.
pub fn split(url: &str) -> [&str; 4] {
    let (path, query) = path_and_query(url);
    let last = |text: &str, mark| text.bytes().rposition(|byte| byte == mark);
    let (folders, file) = last(path, b'/').map_or(("", path), |at| (&path[..at], &path[at + 1..]));
    let (name, ending) = last(file, b'.').map_or((file, ""), |at| (&file[..at], &file[at + 1..]));
    [folders, name, ending, query]
}

/// Whether the path ends in a file, and not in a program that answers for many videos.
pub fn names_a_file(path: &str) -> bool {
    !matches!(
        split(path)[2],
        "" | "php" | "asp" | "aspx" | "ashx" | "cgi" | "jsp" | "html" | "do"
    )
}

/// Whether a word of a path looks made by a machine, as `w232007586` and a UUID do.
pub fn is_code(word: &str) -> bool {
    let is_odd = |byte: u8| byte.is_ascii_digit() || byte.is_ascii_uppercase();
    word.len() >= 6 && word.bytes().skip(1).any(is_odd)
}

/// Appends `url` to `id` without its port and its empty parameters. If `takes_range`, a parameter such
/// as `range=0-999` is returned instead.
pub fn append_id(url: &str, takes_range: bool, id: &mut String) -> Option<ByteRange> {
    let (path, query) = path_and_query(url);
    let colon = path.bytes().take(6).position(|byte| byte == b':');
    match colon.and_then(|at| Some((&path[..at], path[at..].strip_prefix("://")?))) {
        Some((scheme, rest)) => {
            let (host, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
            id.extend([scheme, "://", http::without_port(host), rest]);
        }
        None => id.push_str(path),
    }
    let (mut separator, mut range) = ("?", None);
    for parameter in parameters(query).filter(|parameter| !parameter.is_empty()) {
        let value = ["range=", "Range=", "bytes="]
            .iter()
            .find_map(|name| parameter.strip_prefix(name));
        match value
            .filter(|value| takes_range && value.contains('-'))
            .and_then(http::byte_range)
        {
            None => id.extend([std::mem::replace(&mut separator, "&"), parameter]),
            found => range = found,
        }
    }
    range
}
