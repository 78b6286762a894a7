//! Reads how the log's own server dealt with a request: whether its cache had it, and how long it took.
//! A request counts even where these cannot be read.

use crate::import::notes::Notes;
use crate::import::options::{Choice, Role};
use crate::import::rows::{Rows, put};
use crate::import::text::roles::Roles;
use crate::import::text::row::Row;
use crate::import::text::values::Values;
use crate::import::text::{File, header};
use crate::import::value::{http, number};

pub struct Service {
    cache: Option<usize>,
    /// The column, and what turns its numbers into the seconds of `TraceData::elapsed`.
    elapsed: Option<(usize, f64)>,
}

impl Service {
    pub fn new(file: File, roles: &Roles, notes: &mut Notes) -> Self {
        let values = |column| Values::of(&file.layout.sample, column);
        // Squid writes its verdict and the status as one word.
        let has_verdicts =
            |&status: &usize| values(status).are(|text| http::was_hit(text).is_some());
        let in_status = roles.column(Role::Status).filter(has_verdicts);
        in_status.inspect(|_| notes.depends_on(Role::Cache.name()));

        let seconds = |column| {
            let name = file.layout.label(column);
            let has_fractions = values(column).texts().any(|text| text.contains('.'));
            // Squid and IIS count whole milliseconds, where CloudFront and nginx write seconds.
            let is_whole = header::has_word(&name, "elapsed taken") && !has_fractions;
            header::unit(&name, Role::Elapsed).unwrap_or(if is_whole { 1e-3 } else { 1.0 })
        };
        // A web server writes the time at which it has finished.
        let is_start = |time| header::has_word(&file.layout.label(time), "start");
        let has_ended = roles.has(Role::Status) && !roles.column(Role::Time).is_some_and(is_start);
        let direction = if has_ended { -1.0 } else { 1.0 };
        Self {
            cache: (roles.column(Role::Cache))
                .or(in_status.filter(|_| !file.options.chooses(Role::Cache))),
            elapsed: (roles.column(Role::Elapsed))
                .map(|column| (column, direction * seconds(column))),
        }
    }

    /// Adds what the row says to the request at `index`.
    #[inline]
    pub fn enter(&self, row: &Row, index: usize, rows: &mut Rows) {
        /// No transfer takes a month.
        const LONGEST: f64 = 30.0 * 86_400.0;
        if let Some(was_hit) = self.cache.and_then(|column| http::was_hit(row.get(column))) {
            put(&mut rows.was_hit, index, Some(was_hit));
        }
        if let Some((column, scale)) = self.elapsed
            && let text = row.get(column)
            && let Some(amount) = text.parse().ok().or_else(|| number::roughly(text))
            && amount > 0.0
            && amount * scale.abs() < LONGEST
        {
            put(&mut rows.elapsed, index, (amount * scale) as f32);
        }
    }
}
