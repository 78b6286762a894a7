//! The fields of a web log: addresses, methods, statuses, caches' verdicts and byte ranges.

use super::number::{roughly, whole};
use std::net::IpAddr;

pub const PARTIAL_CONTENT: u64 = 206;

/// A client's address without its port. Of the list that proxies forward, the first is the client's.
/// Text that is no address stays as it is.
pub fn client_address(text: &str) -> &str {
    let first = text.split(',').next().unwrap_or(text).trim_end();
    let bare = without_port(first);
    let bare = bare.strip_prefix("::ffff:").unwrap_or(bare);
    let is_host_with_port = bare.len() < first.len() && is_host_name(bare);
    if is_ip(bare) || is_host_with_port {
        bare
    } else {
        text
    }
}

/// `example.org:8080` as `example.org`, and `[::1]:80` as `::1`.
pub fn without_port(text: &str) -> &str {
    if let Some((inside, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        return inside;
    }
    match text.split_once(':') {
        Some((host, port)) if whole(port).is_some() => host,
        _ => text,
    }
}

fn is_ip(text: &str) -> bool {
    text.parse::<IpAddr>().is_ok()
}

pub fn is_address(text: &str) -> bool {
    is_ip(client_address(text))
}

pub fn is_host_name(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '.';
    let top_level = text.rsplit_once('.').map_or("", |(_, last)| last);
    text.chars().all(is_allowed) && top_level.starts_with(|c: char| c.is_ascii_alphabetic())
}

/// Whether the text is a method of HTTP, or an operation of an object store or a key-value cache.
pub fn is_method(text: &str) -> bool {
    const OTHERS: [&str; 16] = [
        "post", "head", "put", "delete", "options", "patch", "connect", "trace", "purge",
        "propfind", "set", "add", "replace", "cas", "incr", "decr",
    ];
    is_get(text)
        || text.starts_with("REST.")
        || OTHERS.iter().any(|name| name.eq_ignore_ascii_case(text))
}

/// Whether the verb reads an object, as `GET`, `gets`, `GET_LEASE` and `REST.GET.OBJECT` do.
pub fn is_get(text: &str) -> bool {
    let starts_with_get = text
        .get(..3)
        .is_some_and(|start| start.eq_ignore_ascii_case("get"));
    let is_verb = || {
        text.bytes()
            .all(|byte| byte.is_ascii_alphabetic() || byte == b'_')
    };
    text == "GET" || (starts_with_get && is_verb()) || text.ends_with(".GET.OBJECT")
}

/// The method and the URL in `GET /a.mp4 HTTP/1.1`.
pub fn request_line(text: &str) -> Option<(&str, &str)> {
    let (method, rest) = text.split_once(' ')?;
    let url = match rest.rsplit_once(' ') {
        Some((url, version)) if version.starts_with("HTTP/") => url,
        _ if rest.starts_with('/') => rest,
        _ => return None,
    };
    (method.bytes().all(|byte| byte.is_ascii_uppercase())).then_some((method, url))
}

/// `200`, `200 OK`, or Squid's `TCP_MISS/200`. Servers log 0 when they sent no response.
pub fn status(text: &str) -> Option<u64> {
    let code = whole(text).or_else(|| {
        let last = text.rsplit('/').next()?;
        let number = roughly(last.split(' ').next()?)?;
        (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
    })?;
    (code == 0 || (100..1000).contains(&code)).then_some(code)
}

/// Whether a response of this status carries the video, or a part of it.
pub fn is_success(status: u64) -> bool {
    matches!(status, 200 | 203 | PARTIAL_CONTENT)
}

/// Whether a response's body came from the cache, in the words of nginx, Squid, Varnish, CloudFront or
/// Cloudflare. A copy that was only checked with the origin counts as a hit.
pub fn was_hit(text: &str) -> Option<bool> {
    const PASSES: [&str; 4] = ["pass", "hitpass", "hitmiss", "pipe"];
    const HITS: [&str; 8] = [
        "hit",
        "refreshhit",
        "originshieldhit",
        "stale",
        "updating",
        "revalidated",
        "unmodified",
        "old",
    ];
    const MISSES: [&str; 6] = ["miss", "expired", "bypass", "dynamic", "modified", "tunnel"];
    let has = |any_of: &[&str]| {
        let mut words = text.split(|c: char| !c.is_ascii_alphabetic());
        words.any(|word| any_of.iter().any(|known| known.eq_ignore_ascii_case(word)))
    };
    match text.split('/').next()? {
        "HIT" | "Hit" | "hit" | "TCP_HIT" | "TCP_MEM_HIT" => Some(true),
        "MISS" | "Miss" | "miss" | "TCP_MISS" => Some(false),
        _ if has(&PASSES) => Some(false),
        _ if has(&HITS) => Some(true),
        _ => has(&MISSES).then_some(false),
    }
}

/// The size of the whole file in a Content-Range header, such as 500 in `bytes 0-99/500`.
pub fn file_size(range: &str) -> Option<u64> {
    whole(range.split_once('/')?.1)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteRange {
    /// The first byte, and the last if it is given.
    From(u64, Option<u64>),
    /// This many bytes at the end.
    Last(u64),
}

/// Whether two sizes differ by no more than a response's headers can explain.
pub fn is_same_size(a: u64, b: u64) -> bool {
    a.abs_diff(b) <= (a.max(b) / 100).min(1024)
}

/// Whether the text is a Range or a Content-Range header. Without the dash, `bytes=100` is a size.
pub fn is_range_header(text: &str) -> bool {
    text.starts_with("bytes") && text.contains('-') && byte_range(text).is_some()
}

/// A Range header (`bytes=0-99`), a Content-Range header (`bytes 0-99/500`), or a first byte alone.
pub fn byte_range(text: &str) -> Option<ByteRange> {
    let text = text.strip_prefix("bytes").map_or(text, |rest| {
        let mut marks = ["=", " ", "%20", "%3D", "+"].iter();
        marks
            .find_map(|mark| rest.strip_prefix(mark))
            .unwrap_or(rest)
    });
    let range = text.split('/').next()?;
    match range.split_once('-').unwrap_or((range, "")) {
        ("", count) => whole(count).filter(|&count| count > 0).map(ByteRange::Last),
        (first, "") => Some(ByteRange::From(whole(first)?, None)),
        (first, last) => {
            let (first, last) = (whole(first)?, whole(last)?);
            (first <= last).then_some(ByteRange::From(first, Some(last)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_loses_its_port_and_other_ids_stay_whole() {
        for (text, client) in [
            ("192.0.2.1:4000", "192.0.2.1"),
            ("[2001:db8::1]:4000", "2001:db8::1"),
            ("2001:db8::1", "2001:db8::1"),
            ("::ffff:192.0.2.1", "192.0.2.1"),
            ("192.0.2.1, 198.51.100.7", "192.0.2.1"),
            ("pc.example.org:4000", "pc.example.org"),
            ("user:17", "user:17"),
            ("Smith, J", "Smith, J"),
        ] {
            assert_eq!(client_address(text), client);
        }
    }

    #[test]
    fn each_caches_words_for_a_hit_and_a_miss() {
        for (texts, verdict) in [
            (
                "HIT STALE UPDATING REVALIDATED RefreshHit stream_hit MISS,HIT",
                Some(true),
            ),
            (
                "TCP_MEM_HIT/200 TCP_REFRESH_UNMODIFIED/200 TCP_REFRESH_FAIL_OLD/200",
                Some(true),
            ),
            (
                "MISS EXPIRED BYPASS pass hitmiss hit-for-pass dynamic",
                Some(false),
            ),
            (
                "TCP_MISS/206 TCP_REFRESH_MODIFIED/200 TCP_CLIENT_REFRESH_MISS/200",
                Some(false),
            ),
            ("- Error unknown 200 white", None),
        ] {
            texts
                .split(' ')
                .for_each(|text| assert_eq!(was_hit(text), verdict, "{text}"));
        }
    }

    #[test]
    fn ranges_in_every_spelling() {
        use ByteRange::*;
        for (text, range) in [
            ("bytes=0-99", Some(From(0, Some(99)))),
            ("bytes 100-199/500", Some(From(100, Some(199)))),
            ("bytes=100-", Some(From(100, None))),
            ("100", Some(From(100, None))),
            ("bytes=-50", Some(Last(50))),
            ("bytes=0-1,5-9", None),
            ("bytes=9-1", None),
            ("bytes */500", None),
        ] {
            assert_eq!(byte_range(text), range, "{text}");
        }
    }
}
