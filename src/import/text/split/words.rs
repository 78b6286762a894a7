//! Fields with spaces between them.

use crate::import::value::date;

/// Splits at spaces, except inside quotes and inside a Content-Range header.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    split(line, word_end)
}

/// The same, but a date stays together with its time of day, and the value in `[Length 500]` loses its bracket.
pub fn with_whole_dates(line: &str) -> impl Iterator<Item = &str> {
    split(line, |rest| {
        let end = word_end(rest);
        date_end(rest, end).unwrap_or(end)
    })
    .map(|word| match word.strip_suffix(']') {
        Some(value) if !value.contains('[') => value,
        _ => word,
    })
}

fn split(line: &str, end_of_field: impl Fn(&str) -> usize) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        let text = Some(rest.trim_ascii_start()).filter(|text| !text.is_empty())?;
        let bare = || text.split_at(range_end(text).unwrap_or_else(|| end_of_field(text)));
        let (field, after) = quoted(text).unwrap_or_else(bare);
        rest = after;
        Some(field)
    })
}

/// What stands inside the quotes that `text` starts with, and what follows them. Apache writes a quote
/// inside them as `\"`.
pub fn quoted(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('"')?;
    let quotes = || memchr::memchr_iter(b'"', inside.as_bytes());
    let is_escaped = |at: usize| {
        inside[..at]
            .bytes()
            .rev()
            .take_while(|&byte| byte == b'\\')
            .count()
            % 2
            == 1
    };
    let end = quotes()
        .find(|&at| !is_escaped(at))
        .or_else(|| quotes().next())?;
    Some((&inside[..end], &inside[end + 1..]))
}

fn word_end(text: &str) -> usize {
    (text.bytes().position(|byte| byte.is_ascii_whitespace())).unwrap_or(text.len())
}

/// The end of `bytes 0-99/500`, if `text` starts with it.
fn range_end(text: &str) -> Option<usize> {
    let range = text.strip_prefix("bytes ")?;
    let end = text.len() - range.len() + word_end(range);
    text[..end].contains('/').then_some(end)
}

/// The end of `2024-01-31 14:05:30` or of `[31/Jan/2024:14:05:30 +0100]`, if `text` starts with one.
fn date_end(text: &str, first_end: usize) -> Option<usize> {
    if text.starts_with('[') {
        let end = text.bytes().take(40).position(|byte| byte == b']')? + 1;
        return (end > first_end && date::instant(&text[..end]).is_readable()).then_some(end);
    }
    let (word, rest) = text.split_at(first_end);
    let rest = Some(rest.trim_ascii_start())
        .filter(|rest| rest.bytes().take(3).any(|byte| byte == b':'))?;
    let next = &rest[..word_end(rest)];
    let is_date = word.contains(['-', '/', '.'])
        && !word.contains(':')
        && date::time_of_day(next).is_some()
        && date::instant(word).is_readable();
    is_date.then_some(text.len() - rest.len() + next.len())
}
