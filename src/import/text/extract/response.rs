//! Reads whether a request succeeded, and which bytes of its video it got.

use crate::import::notes::Skip;
use crate::import::options::{Options, Role};
use crate::import::rows::{AT_THE_END, SOMEWHERE};
use crate::import::text::roles::Roles;
use crate::import::text::row::Row;
use crate::import::value::http::{self, ByteRange};
use crate::import::value::{is_missing, number};

/// No video is this large, and sums of such places cannot overflow.
const FURTHEST_START: u64 = 1 << 50;

pub struct Responses {
    method: Option<usize>,
    status: Option<usize>,
    range: Option<usize>,
    range_end: Option<usize>,
    seeks_ranges: bool,
}

impl Responses {
    pub fn new(roles: &Roles, options: &Options) -> Self {
        Self {
            seeks_ranges: !options.chooses(Role::Range),
            method: roles.column(Role::Method),
            status: roles.column(Role::Status),
            range: roles.column(Role::Range),
            range_end: roles.column(Role::RangeEnd),
        }
    }

    /// The status of a successful GET, if the log has statuses.
    #[inline]
    pub fn success(&self, row: &Row) -> Result<Option<u64>, Skip> {
        if self
            .method
            .is_some_and(|column| !http::is_get(row.get(column)))
        {
            return Err(Skip::NotGet);
        }
        let Some(column) = self.status else {
            return Ok(None);
        };
        match http::status(row.get(column)) {
            Some(status) if http::is_success(status) => Ok(Some(status)),
            Some(_) => Err(Skip::Unsuccessful),
            None => Err(Skip::Unreadable(Role::Status)),
        }
    }

    /// The size of the whole file, if the response's range gives it.
    #[inline]
    pub fn file_size(&self, row: &Row) -> Option<u64> {
        http::file_size(row.get(self.range?)).filter(|&size| size < FURTHEST_START)
    }

    /// Where in its video the response starts, and its size, which is 0 if the log does not tell.
    #[inline]
    pub fn part(
        &self,
        row: &Row,
        status: Option<u64>,
        in_query: Option<ByteRange>,
        bytes: u64,
    ) -> (u64, u64) {
        let range = self
            .range
            .map(|column| row.get(column))
            .filter(|text| !is_missing(text));
        // A server that answers with status 200 has ignored the range.
        if in_query.is_none()
            && !status.map_or(range.is_some(), |status| status == http::PARTIAL_CONTENT)
        {
            return (0, bytes);
        }
        // The log's format may have gained the range after the rows from which its columns were guessed.
        let stray = || {
            row.cells()
                .find(|text| self.seeks_ranges && http::is_range_header(text))
        };
        let (start, length) = match in_query.or_else(|| http::byte_range(range.or_else(stray)?)) {
            Some(ByteRange::From(first, last)) if first < FURTHEST_START => {
                let last = last.or_else(|| number::whole(row.get(self.range_end?)));
                (
                    first,
                    last.and_then(|last| last.checked_sub(first))
                        .map(|span| span + 1),
                )
            }
            Some(ByteRange::Last(count)) => (AT_THE_END, Some(count)),
            _ => (SOMEWHERE, None),
        };
        // The size may count the response's headers, and a client may have broken off early.
        match length.filter(|&length| length < FURTHEST_START) {
            Some(length) if bytes == 0 || length < bytes => (start, length),
            _ => (start, bytes),
        }
    }
}
