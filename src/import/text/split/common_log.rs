//! The common and combined log formats of Apache and nginx, with any fields before and after.

use super::words::{quoted, words};
use super::{Outcome, Split};
use crate::error::Result;
use crate::import::text::row::Row;
use crate::import::value::{date, http};

#[derive(Clone)]
pub struct CommonLog {
    /// Whether something stands before the client's address, such as a virtual host.
    has_prefix: bool,
}

/// `prefix client identity user [time] "request" status size extras`
struct Entry<'a> {
    prefix: &'a str,
    client: &'a str,
    identity: &'a str,
    user: &'a str,
    time: &'a str,
    request: &'a str,
    status: &'a str,
    size: &'a str,
    extras: &'a str,
}

impl<'a> Entry<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let time_end = memchr::memchr_iter(b']', line.as_bytes())
            .find(|&at| line[at..].starts_with("] \""))?;
        let (before, time) = line[..time_end].rsplit_once('[')?;
        let before = before.strip_suffix(' ')?;
        let (request, rest) = quoted(&line[time_end + 2..])?;
        let (status, rest) = rest.trim_ascii_start().split_once(' ')?;
        let (size, extras) = rest.split_once(' ').unwrap_or((rest, ""));
        // A user's name may hold spaces, and the identity is nearly always a dash.
        let (before, identity, user) = match before
            .as_bytes()
            .windows(3)
            .position(|bytes| bytes == b" - ")
        {
            Some(at) => (&before[..at], "-", &before[at + 3..]),
            None => {
                let (before, user) = before.rsplit_once(' ')?;
                let (before, identity) = before.rsplit_once(' ')?;
                (before, identity, user)
            }
        };
        // Behind proxies, the client may be a list of addresses with a comma after each.
        let mut spaces = before.rmatch_indices(' ').map(|(at, _)| at);
        let (prefix, client) =
            before.split_at(spaces.find(|&at| !before[..at].ends_with(',')).unwrap_or(0));
        Some(Self {
            prefix,
            client,
            identity,
            user,
            time,
            request,
            status,
            size,
            extras,
        })
    }
}

impl CommonLog {
    /// The log and the names of its columns, if most of `lines` are in this format.
    pub fn recognise(lines: &[&str]) -> Option<(Self, Vec<String>)> {
        let entries: Vec<Entry> = (lines.iter().filter_map(|line| Entry::of(line)))
            .filter(|entry| {
                date::instant(entry.time).is_readable() && http::status(entry.status).is_some()
            })
            .collect();
        // With other words between the address and the time, the client's place holds something else.
        let is_shifted = |entry: &Entry| {
            entry.client.len() <= 2 && entry.prefix.split(' ').any(http::is_address)
        };
        if entries.len() * 2 <= lines.len() || entries.iter().all(is_shifted) {
            return None;
        }
        let has_prefix = entries.iter().any(|entry| !entry.prefix.is_empty());
        let is_host = |entry: &Entry| http::is_host_name(http::without_port(entry.prefix));
        let prefix = if entries.iter().all(is_host) {
            "vhost"
        } else {
            "prefix"
        };
        let extras = entries
            .iter()
            .map(|entry| words(entry.extras).count())
            .max()?;
        let names = (has_prefix.then_some(prefix).into_iter())
            .chain([
                "remote_addr",
                "identity",
                "remote_user",
                "time_local",
                "zone",
                "request",
                "status",
                "body_bytes_sent",
            ])
            .chain(
                ["http_referer", "http_user_agent"]
                    .into_iter()
                    .filter(|_| extras >= 2),
            );
        Some((Self { has_prefix }, names.map(str::to_owned).collect()))
    }
}

impl Split for CommonLog {
    fn split(&mut self, line: &str, row: &mut Row) -> Result<Outcome> {
        let Some(entry) = Entry::of(line) else {
            return Ok(Outcome::NotInFormat);
        };
        if self.has_prefix {
            row.push(entry.prefix);
        }
        // The zone is also a column of its own, so that columns are numbered as the line's words are.
        let zone = entry.time.rsplit_once(' ').map_or("", |(_, zone)| zone);
        // Apache writes a dash for a response without a body.
        let size = if entry.size == "-" { "0" } else { entry.size };
        [
            entry.client,
            entry.identity,
            entry.user,
            entry.time,
            zone,
            entry.request,
            entry.status,
            size,
        ]
        .into_iter()
        .chain(words(entry.extras).map(without_label))
        .for_each(|field| row.push(field));
        Ok(Outcome::Whole)
    }
}

/// The value in `range="bytes=0-99"`.
fn without_label(field: &str) -> &str {
    let is_label = |label: &str| {
        label != "bytes"
            && label
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || byte == b'_')
    };
    match field.split_once('=') {
        Some((label, value)) if is_label(label) => value.trim_matches('"'),
        _ => field,
    }
}
