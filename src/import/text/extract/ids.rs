//! Reads the ids of videos and clients, so that one thing has one id however it is written.

use crate::import::notes::{Notes, Skip};
use crate::import::options::{Format, Role, Urls};
use crate::import::rows::Rows;
use crate::import::text::roles::Roles;
use crate::import::text::row::Row;
use crate::import::text::values::Values;
use crate::import::text::{File, header};
use crate::import::value::http::ByteRange;
use crate::import::value::{Meaning, http, is_among, is_missing, number, url};
use unicode_normalization::UnicodeNormalization;

pub struct VideoIds {
    column: usize,
    host: Option<usize>,
    query: Option<usize>,
    /// Whether the column holds lines such as `GET /a.mp4 HTTP/1.1`.
    holds_request_lines: bool,
    is_umass: bool,
    /// Whether a range in a query is read as one.
    takes_ranges: bool,
    has_taken_a_range: bool,
    /// How many URLs ended in a question mark.
    cut_queries: usize,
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
            takes_ranges: roles.has(Role::Size)
                && !roles.has(Role::Views)
                && file.options.urls != Some(Urls::Whole)
                && !file
                    .options
                    .url_parts
                    .iter()
                    .any(|(name, _)| is_among(name, "range bytes")),
            has_taken_a_range: false,
            cut_queries: 0,
            url: String::new(),
            id: String::new(),
        }
    }

    /// The id, and the byte range in its query.
    #[inline]
    pub fn read<'a>(&'a mut self, row: &'a Row) -> Result<(&'a str, Option<ByteRange>), Skip> {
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
            return Ok((text, None));
        }
        let mut range = None;
        self.id.clear();
        if url::is_url(text)
            || host.is_some()
            || text
                .split_once('?')
                .is_some_and(|(_, query)| query.contains('='))
        {
            range = url::append_id(text, self.takes_ranges, &mut self.id);
            self.has_taken_a_range |= range.is_some();
            self.cut_queries += usize::from(text.ends_with('?'));
        } else {
            self.id.push_str(text);
        }
        normalise(&mut self.id);
        Ok((&self.id, range))
    }

    pub fn report(&self, rows: &mut Rows, notes: &mut Notes) {
        rows.cut_queries += self.cut_queries;
        if self.has_taken_a_range {
            notes.depends_on("urls");
            notes.queries.is_more_dropped = true;
            notes.assume("A range in a URL's query is read as a range of its file. To a cache that does not know this, each such URL is a file of its own; you can choose to read them so (--urls whole).");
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
#[inline(always)]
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
