//! URLs, and what their text alone says.

use super::http::{self, ByteRange};

pub fn is_url(text: &str) -> bool {
    text.starts_with('/') || (text.split_once("://")).is_some_and(|(scheme, _)| scheme.len() <= 5)
}

/// Whether the word is in the list, whatever its case. Spaces separate the list's words.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ')
        .any(|other| other.eq_ignore_ascii_case(word))
}

/// Whether the path ends in a file, and not in a program that answers for many videos.
pub fn names_a_file(path: &str) -> bool {
    let last = path.rsplit('/').next().unwrap_or(path);
    (last.rsplit_once('.'))
        .is_some_and(|(_, ending)| !is_among(ending, "php asp aspx ashx cgi jsp html do"))
}

/// Whether a word of a path looks made by a machine, as `w232007586` and a UUID do.
pub fn is_code(word: &str) -> bool {
    let is_odd = |byte: u8| byte.is_ascii_digit() || byte.is_ascii_uppercase();
    word.len() >= 6 && word.bytes().skip(1).any(is_odd)
}

/// Appends `url` to `id` without its port and its empty parameters. If `takes_range`, a parameter such
/// as `range=0-999` is returned instead.
pub fn append_id(url: &str, takes_range: bool, id: &mut String) -> Option<ByteRange> {
    let (path, query) = url.split_once('?').unwrap_or((url, ""));
    match path
        .split_once(':')
        .and_then(|(scheme, rest)| Some((scheme, rest.strip_prefix("//")?)))
    {
        Some((scheme, rest)) => {
            let (host, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
            id.extend([scheme, "://", http::without_port(host), rest]);
        }
        None => id.push_str(path),
    }
    let (mut separator, mut range) = ("?", None);
    for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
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
