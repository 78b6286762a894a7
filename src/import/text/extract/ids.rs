//! Reads the ids of videos and clients, so that one thing has one id however it is written.

use crate::error::quoted;
use crate::import::notes::{Notes, Skip};
use crate::import::options::{Format, Role, Urls};
use crate::import::text::guess::Values;
use crate::import::text::roles::Roles;
use crate::import::text::row::Row;
use crate::import::text::{File, header};
use crate::import::value::{Meaning, http, is_missing, number, url};
use std::collections::BTreeSet;
use unicode_normalization::UnicodeNormalization;

pub struct VideoIds {
    column: usize,
    host: Option<usize>,
    query: Option<usize>,
    /// Whether the column holds lines such as `GET /a.mp4 HTTP/1.1`.
    holds_request_lines: bool,
    is_umass: bool,
    urls: Option<Urls>,
    /// The parameters that were left out of URLs, and the first query that was kept.
    dropped: BTreeSet<String>,
    kept: Option<String>,
    /// Room for a URL that is put together, and for an id that differs from its text.
    url: String,
    id: String,
}

impl VideoIds {
    pub fn new(file: File, roles: &Roles, column: usize) -> Self {
        let is_request_line = |text: &str| http::request_line(text).is_some();
        Self {
            column,
            host: roles.column(Role::Host),
            query: roles.column(Role::Query),
            holds_request_lines: Values::of(&file.layout.sample, column).are(is_request_line),
            is_umass: file.layout.format == Format::Umass,
            urls: file.options.urls,
            dropped: BTreeSet::new(),
            kept: None,
            url: String::new(),
            id: String::new(),
        }
    }

    #[inline]
    pub fn read<'a>(&'a mut self, row: &'a Row) -> Result<&'a str, Skip> {
        let mut text = usable(row.get(self.column), Role::Video)?;
        if self.holds_request_lines {
            let (method, url) = http::request_line(text).ok_or(Skip::Unreadable(Role::Video))?;
            text = http::is_get(method).then_some(url).ok_or(Skip::NotGet)?;
        } else if self.is_umass {
            text = umass_id(text)?;
        } else if row.len() == 1 && text.bytes().all(|byte| b"*-=".contains(&byte)) {
            return Err(Skip::Marker);
        }
        let part = |column: Option<usize>| {
            column
                .map(|column| row.get(column))
                .filter(|text| !is_missing(text))
        };
        let host = part(self.host).filter(|_| text.starts_with('/'));
        let query = part(self.query).filter(|_| !text.contains('?'));
        if host.is_some() || query.is_some() {
            self.url.clear();
            self.url.extend(host.map(http::without_port));
            self.url.push_str(text);
            self.url.extend(
                query
                    .into_iter()
                    .flat_map(|query| ["?", query.trim_start_matches('?')]),
            );
            text = &self.url;
        }
        if is_plain(text, [b'?', b':']) {
            return Ok(text);
        }
        self.id.clear();
        if url::is_url(text)
            || text
                .split_once('?')
                .is_some_and(|(_, query)| query.contains('='))
        {
            url::append_id(
                text,
                self.urls.unwrap_or(Urls::Unsigned),
                &mut self.id,
                &mut self.dropped,
            );
            if self.kept.is_none() {
                self.kept = self.id.split_once('?').map(|(_, query)| query.to_owned());
            }
        } else {
            self.id.push_str(text);
        }
        normalise(&mut self.id);
        Ok(&self.id)
    }

    /// Says what became of the queries of URLs.
    pub fn report(&self, notes: &mut Notes) {
        if self.dropped.is_empty() && self.kept.is_none() {
            return;
        }
        notes.queries.are_dropped |= !self.dropped.is_empty();
        notes.queries.are_kept |= self.kept.is_some();
        // Of many files, the first speaks for all.
        let is_said = notes.options.contains("urls") || self.urls.is_some();
        notes.depends_on("urls");
        if !is_said && !self.dropped.is_empty() {
            let names: Vec<String> = self.dropped.iter().map(|name| quoted(name)).collect();
            notes.assume(format!(
                "Parameters that only sign or expire a URL are left out of its id: {}. You can choose to keep them (--urls whole).",
                names.join(", ")
            ));
        }
        if let Some(query) = self
            .kept
            .as_ref()
            .filter(|query| !is_said && !url::names_only_its_video(query))
        {
            notes.assume(format!(
                "A query such as {} is part of its video's id. If queries only tell viewers or visits apart, leave them out (--urls path).",
                quoted(query)
            ));
        }
    }
}

pub struct ClientIds {
    column: usize,
    has_dropped_a_port: bool,
    id: String,
}

impl ClientIds {
    pub fn new(column: usize) -> Self {
        Self {
            column,
            has_dropped_a_port: false,
            id: String::new(),
        }
    }

    #[inline]
    pub fn read<'a>(&'a mut self, row: &'a Row) -> Result<&'a str, Skip> {
        let text = usable(row.get(self.column), Role::Client)?;
        if is_plain(text, [b':', b',']) {
            return Ok(text);
        }
        http::client_address(text).clone_into(&mut self.id);
        self.has_dropped_a_port |= self.id.len() < text.len();
        normalise(&mut self.id);
        Ok(&self.id)
    }

    pub fn report(&self, notes: &mut Notes) {
        if self.has_dropped_a_port {
            notes.assume("A client is its address, without the port and without the proxies that forwarded its request.");
        }
    }
}

/// Whether the text is ASCII and has neither of these marks.
#[inline]
fn is_plain(text: &str, marks: [u8; 2]) -> bool {
    !text.bytes().fold(false, |found, byte| {
        found | !byte.is_ascii() | (byte == marks[0]) | (byte == marks[1])
    })
}

/// Gives texts that look the same the same characters: one kind of space, and accents joined to their
/// letters.
fn normalise(id: &mut String) {
    if !id.is_ascii() {
        let visible = id.chars().filter(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
        *id = visible
            .map(|c| {
                if matches!(c, '\u{a0}' | '\u{202f}') {
                    ' '
                } else {
                    c
                }
            })
            .nfc()
            .collect();
    }
}

/// The UMass traces have the next parameter's name after some ids, and a server's name in place of others.
fn umass_id(text: &str) -> Result<&str, Skip> {
    let id = text.split('&').next().unwrap_or(text);
    if http::is_host_name(id) {
        Err(Skip::HostAsVideo)
    } else {
        Ok(id)
    }
}

/// A spreadsheet reads an id such as `-abc` as a formula, and rounds a long one to `1.23E+17`.
/// Either way different videos would become one.
#[inline]
fn usable(text: &str, role: Role) -> Result<&str, Skip> {
    let is_damaged = match text.as_bytes() {
        _ if is_missing(text) => return Err(Skip::Missing(role)),
        [b'#', ..] => ["name", "value", "ref", "num", "div0"].contains(&header::key(text).as_str()),
        [.., b'E', b'+', _, _] | [.., b'E', b'+', _, _, _] => {
            matches!(
                number::read(text),
                Meaning::Plain(1e11..) | Meaning::Only(_, 1e11..)
            )
        }
        _ => false,
    };
    if is_damaged {
        Err(Skip::DamagedId)
    } else {
        Ok(text)
    }
}
