//! The parts of a URL that can be kept or dropped.

use crate::error::quoted;
use crate::import::value::url::{is_code, names_a_file, parameters, path_and_query};
use crate::import::value::{http, is_among};
use std::fmt;
use std::ops::Range;
use twox_hash::XxHash3_64;

/// Parameters that usually sign a URL. All viewers may share a signature, so its values need not show it.
const SIGNING: &str = "expires expire expiry exp signature sig sign hmac key-pair-id hdnts hdnea hdntl __token__ \
    auth_key awsaccesskeyid googleaccessid validfrom validto bcdn_token wssecret wstime txsecret txtime access_token jwt";
const SIGNING_STARTS: [&str; 4] = ["x-amz-", "x-goog-", "wowzatoken", "akamai_token"];
/// These sign a URL only if its video is known without them.
const SIGNING_OR_ID: &str =
    "token token_path auth policy md5 hash verify secure keyname urlprefix e st se sp spr sr sv";

/// What stands in an id for a part of its path that was dropped.
pub const GAP: &str = "*";

/// Where in a URL a part stands. Folders, and the words of the file's name, are counted from 1.
#[derive(Clone, Copy, PartialEq)]
pub enum Place<'a> {
    Host,
    Folder(u64),
    Word(u64),
    Parameter(&'a str),
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Host => write!(out, "host"),
            Self::Folder(number) => write!(out, "folder{number}"),
            Self::Word(number) => write!(out, "word{number}"),
            Self::Parameter("") => write!(out, "nameless"),
            Self::Parameter(name) => write!(out, "{name}"),
        }
    }
}

#[derive(Clone)]
pub struct Part<'a> {
    pub place: Place<'a>,
    /// The same for the parts that have one place in URLs of one kind. They are kept or dropped together.
    pub slot: u64,
    pub text: &'a str,
    /// Whether it is a parameter of a URL whose path, or whose `v=` or `id=`, names the video.
    pub is_beside_video: bool,
    span: Range<usize>,
}

impl Part<'_> {
    /// Its name, with its value if the name does not say enough.
    pub fn describe(&self) -> String {
        match self.place {
            Place::Parameter(name) if !name.is_empty() => quoted(name),
            place => format!("{place} (as in {})", quoted(self.text)),
        }
    }

    pub fn is_named_as_a_signature(&self) -> bool {
        let Place::Parameter(name) = self.place else {
            return false;
        };
        is_among(name, SIGNING)
            || SIGNING_STARTS
                .iter()
                .any(|start| name.to_ascii_lowercase().starts_with(start))
            || (self.is_beside_video && is_among(name, SIGNING_OR_ID))
    }
}

pub fn hash(text: &str) -> u64 {
    XxHash3_64::oneshot(text.as_bytes())
}

/// One number that depends on both.
pub fn mix(a: u64, b: u64) -> u64 {
    (a.rotate_left(23) ^ b)
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Whether the parameter, such as `v=abc`, is called as the id of a video is.
pub fn is_called_an_id(parameter: &str) -> bool {
    is_among(
        name(parameter),
        "v id vid video video_id videoid file asset",
    )
}

fn name(parameter: &str) -> &str {
    &parameter[..parameter.bytes().position(|byte| byte == b'=').unwrap_or(0)]
}

/// Calls `visit` with each part, from left to right. An id that is no URL has none.
pub fn each<'a>(url: &'a str, with_path: bool, mut visit: impl FnMut(Part<'a>)) {
    let (path, query) = path_and_query(url);
    let mut part = |place, slot, span: Range<usize>, is_beside_video| {
        let text = &url[span.clone()];
        visit(Part {
            place,
            slot,
            text,
            is_beside_video,
            span,
        });
    };
    if with_path {
        each_in_path(path, |place, slot, span| part(place, slot, span, false));
    }
    if !query.is_empty() && (path.as_bytes().contains(&b'/') || query.contains('=')) {
        let is_beside_video = names_a_file(path) || parameters(query).any(is_called_an_id);
        let mut at = path.len() + 1;
        for parameter in parameters(query) {
            let (name, span) = (name(parameter), at..at + parameter.len());
            part(
                Place::Parameter(name),
                mix(hash(name), is_beside_video.into()),
                span,
                is_beside_video,
            );
            at += parameter.len() + 1;
        }
    }
}

/// Calls `part` with the place, the slot and the span of the host, of each folder and of each word of the file's name.
fn each_in_path<'a>(path: &str, mut part: impl FnMut(Place<'a>, u64, Range<usize>)) {
    let Some(file) = path.rfind('/').map(|slash| slash + 1) else {
        return;
    };
    let mut at = path
        .find("//")
        .filter(|&at| path[..at].ends_with(':'))
        .map_or(0, |at| at + 2);
    let first = path[at..].split('/').next().unwrap_or_default();
    if at > 0 || first.is_empty() || http::is_host_name(first) || http::is_address(first) {
        at += first.len() + 1;
    }
    if at > 1 {
        part(Place::Host, 0, 0..at - 1);
    }
    // The first folder tells the kind of URL, unless it is a code itself.
    let (mut kind, mut depth) = (0, 0);
    for folder in path.get(at..file).unwrap_or_default().split_terminator('/') {
        let is_code = folder == GAP || is_code(folder);
        depth += 1;
        part(
            Place::Folder(depth),
            mix(kind, 2 * depth + u64::from(is_code)),
            at..at + folder.len(),
        );
        if depth == 1 && !is_code {
            kind = hash(folder);
        }
        at += folder.len() + 1;
    }
    for number in 1.. {
        let Some(rest) = path.get(at..) else { break };
        let is_uuid = rest.is_char_boundary(36)
            && [8, 13, 18, 23]
                .iter()
                .all(|&at| rest.as_bytes()[at] == b'-');
        let length = if is_uuid {
            36
        } else {
            rest.find(['_', '-', '.', ';', '=']).unwrap_or(rest.len())
        };
        part(
            Place::Word(number),
            mix(
                mix(kind, depth),
                2 * number + u64::from(is_code(&rest[..length])),
            ),
            at..at + length,
        );
        at += length + rest[length..].chars().next().map_or(1, char::len_utf8);
    }
}

/// Puts `url` into `id` without the parts that `is_dropped` chooses.
pub fn strip<'a>(
    url: &'a str,
    with_path: bool,
    id: &mut String,
    mut is_dropped: impl FnMut(&Part<'a>) -> bool,
) {
    let (mut copied, mut separator) = (0, "?");
    id.clear();
    each(url, with_path, |part| {
        let (is_dropped, Range { start, end }) = (is_dropped(&part), part.span);
        match part.place {
            Place::Parameter(_) if is_dropped => id.push_str(&url[copied..start - 1]),
            Place::Parameter(_) => id.extend([
                &url[copied..start - 1],
                std::mem::replace(&mut separator, "&"),
                part.text,
            ]),
            _ if !is_dropped => return,
            Place::Host => {}
            _ => id.extend([&url[copied..start], GAP]),
        }
        copied = end;
    });
    id.push_str(&url[copied..]);
}
