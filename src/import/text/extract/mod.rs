//! Takes the values out of each row, or says why the row is of no use.

mod calendar;
mod clock;
mod column;
mod ids;
mod response;
mod service;

pub use calendar::Calendar;

use super::roles::Roles;
use super::row::Row;
use super::{File, header};
use crate::error::{Error, Result, refuse};
use crate::import::notes::{Notes, Skip};
use crate::import::options::{Choice, Delimiter, Role};
use crate::import::packing::xlsx::UNCALCULATED;
use crate::import::rows::{LEAP_SECONDS, NO_ID, Rows, put};
use crate::import::tokens::Tokens;
use clock::Clock;
use column::Column;
use ids::{ClientIds, VideoIds};
use response::Responses;
use service::Service;

/// Ids are numbered this many at a time.
const BATCH: usize = 256;
/// One row may stand for up to this many requests.
const MOST_REPEATS: f64 = 100_000.0;

enum Fault {
    Skip(Skip),
    Refuse(Error),
}

impl From<Skip> for Fault {
    fn from(why: Skip) -> Self {
        Self::Skip(why)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Refuse(error)
    }
}

type Checked<T> = std::result::Result<T, Fault>;

pub struct Extractor<'a> {
    file: File<'a>,
    roles: &'a Roles,
    calendar: &'a mut Calendar,
    tokens: &'a mut Tokens,
    rows: &'a mut Rows,
    /// A row with fewer fields lacks one that is in use.
    shortest: usize,
    has_sizes: bool,
    /// In a list of films, the columns of the film and of its genres.
    genres: Option<(usize, usize)>,
    video: Option<VideoIds>,
    client: Option<ClientIds>,
    domain: Option<usize>,
    clock: Option<Clock<'a>>,
    responses: Responses,
    service: Service,
    views: Option<Column<'a>>,
    length: Option<Column<'a>>,
    size: Option<Column<'a>>,
    rating: Option<Column<'a>>,
    repeats: Option<Column<'a>>,
}

impl<'a> Extractor<'a> {
    pub fn new(
        file: File<'a>,
        roles: &'a Roles,
        calendar: &'a mut Calendar,
        tokens: &'a mut Tokens,
        rows: &'a mut Rows,
        notes: &mut Notes,
    ) -> Result<Self> {
        let has_sizes = roles.has(Role::Size) || roles.has(Role::Range);
        if !roles.has(Role::Genres) {
            let others = roles
                .all()
                .map(|(role, _)| role)
                .filter(|&role| role != Role::Size);
            rows.expect(
                others.chain(has_sizes.then_some(Role::Size)).collect(),
                false,
            )?;
        }
        let is_doubtful = |column| {
            header::meaning(&file.layout.label(column)).is_none_or(|named| named.role != Role::Host)
        };
        tokens.doubts_hosts |=
            roles.column(Role::Host).is_some_and(is_doubtful) && !file.options.chooses(Role::Host);
        rows.are_responses |= roles.has(Role::Status);
        let column = |role| {
            roles
                .column(role)
                .map(|index| Column::new(file, role, index))
        };
        Ok(Self {
            file,
            roles,
            calendar,
            tokens,
            rows,
            shortest: shortest_row(file, roles),
            has_sizes,
            genres: roles.column(Role::Video).zip(roles.column(Role::Genres)),
            video: roles
                .column(Role::Video)
                .map(|index| VideoIds::new(file, roles, index)),
            client: roles.column(Role::Client).map(ClientIds::new),
            clock: roles
                .column(Role::Time)
                .map(|index| Clock::new(file, index, roles.column(Role::Date))),
            domain: roles.column(Role::Domain),
            responses: Responses::new(roles, file.options),
            service: Service::new(file, roles, notes),
            views: column(Role::Views),
            length: column(Role::Length),
            size: column(Role::Size),
            rating: column(Role::Rating),
            repeats: column(Role::Repeats),
        })
    }

    pub fn add(&mut self, row: &Row, notes: &mut Notes) -> Result<()> {
        if !self.file.layout.is_data(row) || self.repeats_header(row) {
            return Ok(());
        }
        if let Some((film, genres)) = self.genres {
            self.rows
                .genres
                .insert(row.get(film).to_owned(), row.get(genres).to_owned());
            return Ok(());
        }
        notes.rows += 1;
        if notes.file().sheet.is_some() {
            self.refuse_uncalculated(row)?;
        }
        let added = self
            .check_shape(row)
            .map_err(Fault::Skip)
            .and_then(|()| match self.views {
                Some(_) => self.add_video(row, notes),
                None => self.add_request(row, notes),
            });
        match added {
            Ok(()) => self.rows.check_room(),
            Err(Fault::Skip(why)) => {
                notes.skip(why, notes.place(row.line));
                Ok(())
            }
            Err(Fault::Refuse(error)) => Err(error),
        }
    }

    pub fn finish(self, notes: &mut Notes) {
        self.video.inspect(|ids| ids.report(self.rows, notes));
        self.client.inspect(|ids| ids.report(notes));
        let is_whole_minutes = |text: &str| text.matches(':').count() == 2 && text.ends_with(":00");
        let lengths = self.length.map(|column| column.first_values());
        if lengths.is_some_and(|values| values.count() > 1 && values.texts().all(is_whole_minutes))
        {
            notes.assume("Lengths are read as hours:minutes:seconds, and all end in :00. A spreadsheet turns 3:25 into 3:25:00; if that happened here, they are 60 times too long.");
        }
    }

    /// As where files were joined end to end.
    fn repeats_header(&self, row: &Row) -> bool {
        let header = self.file.layout.header.as_ref();
        header.is_some_and(|header| {
            (0..header.len()).all(|column| header.get(column) == row.get(column))
        })
    }

    fn refuse_uncalculated(&self, row: &Row) -> Result<()> {
        match self
            .roles
            .all()
            .find(|&(_, column)| row.get(column) == UNCALCULATED)
        {
            Some((role, _)) if !is_total(row) => refuse!(
                "In row {}, the {} is a formula whose value the workbook does not store. Open the workbook in a spreadsheet program and save it again.",
                row.line,
                role.name()
            ),
            _ => Ok(()),
        }
    }

    fn check_shape(&self, row: &Row) -> std::result::Result<(), Skip> {
        let width = row.width();
        match row.fault {
            Some(fault) => Err(fault),
            None if row.len() < self.shortest || (width == 1 && self.shortest > 2) => {
                Err(Skip::CutShort)
            }
            None if width > self.file.layout.widest => Err(Skip::TooWide),
            None if (self.views.is_some() || width > 1) && is_total(row) => Err(Skip::Total),
            None => Ok(()),
        }
    }

    /// Adds a row of a catalog.
    fn add_video(&mut self, row: &Row, notes: &mut Notes) -> Checked<()> {
        let seconds = positive(&mut self.length, row, notes)?;
        let bytes = positive(&mut self.size, row, notes)?.map(whole_bytes);
        let views = positive(&mut self.views, row, notes)?.filter(|&views| views > 0.0);
        let views = views.ok_or(Skip::Missing(Role::Views))?;

        let (index, rows) = (self.rows.len(), &mut *self.rows);
        if let Some(clock) = &mut self.clock {
            let time = clock
                .read(row, notes)
                .map(|time| clock.enter(time, row, index, self.calendar));
            rows.time.resize(index, f64::NAN);
            rows.time.push(time.unwrap_or(f64::NAN));
        }
        let id = self.video.as_mut().and_then(|ids| ids.read(row).ok());
        rows.video
            .push(id.map_or(NO_ID, |(id, _)| rows.video_names.number(id)));
        rows.views.push(views);
        rows.seconds.extend(seconds);
        rows.bytes.extend(bytes);
        rows.place.push(notes.place(row.line));
        rows.filled.push(
            row.cells()
                .filter(|cell| !cell.is_empty())
                .take(u8::MAX.into())
                .count() as u8,
        );
        Ok(())
    }

    /// Adds a row of a trace.
    fn add_request(&mut self, row: &Row, notes: &mut Notes) -> Checked<()> {
        let (url, range) = self.video.as_mut().expect("a trace has videos").read(row)?;
        let status = self.responses.success(row)?;
        let client = self.client.as_mut().map(|ids| ids.read(row)).transpose()?;
        let bytes = positive(&mut self.size, row, notes)?.map_or(0, whole_bytes);
        let (start, bytes) = self.responses.part(row, status, range, bytes);
        // A request counts even if it does not give its video's length.
        let seconds = match positive(&mut self.length, row, notes) {
            Err(Fault::Skip(_)) => Some(0.0),
            seconds => seconds?,
        };
        let stars = self
            .rating
            .as_mut()
            .map(|column| column.required(row, notes))
            .transpose()?;
        let time = self
            .clock
            .as_mut()
            .map(|clock| clock.read(row, notes))
            .transpose()?;
        let repeats = positive(&mut self.repeats, row, notes)?.map_or(1.0, |count| count.max(1.0));
        if repeats > MOST_REPEATS {
            return Err(Skip::Unreadable(Role::Repeats).into());
        }

        let (rows, (video, token)) = (&mut *self.rows, self.tokens.strip(url));
        for _ in 0..repeats as u32 {
            let index = rows.len();
            if let (Some(clock), Some(time)) = (&self.clock, time) {
                let time = clock.enter(time, row, index, self.calendar);
                if rows
                    .time
                    .last()
                    .is_none_or(|last| (time - last).abs() > LEAP_SECONDS)
                {
                    rows.leaps.push((index, notes.place(row.line)));
                }
                rows.time.push(time);
            }
            if start > 0 {
                put(&mut rows.start, index, start);
            }
            if let Some(size) = self.responses.file_size(row) {
                put(&mut rows.file_bytes, index, size);
            }
            if token > 0 {
                put(&mut rows.token, index, token);
            }
            self.service.enter(row, index, rows);
            if self.has_sizes {
                rows.bytes.push(bytes);
            }
            rows.seconds.extend(seconds);
            rows.stars.extend(stars.map(|stars| stars as f32));
            // The requests that name no domain are a domain of their own.
            rows.domain.extend(
                self.domain
                    .map(|column| rows.domain_names.number(row.get(column))),
            );
            rows.video_names.enqueue(video);
            client.inspect(|client| rows.client_names.enqueue(client));
        }
        if rows.video_names.waiting() >= BATCH {
            rows.number_ids();
            self.tokens.keep_up(rows);
        }
        Ok(())
    }
}

/// The row's value if the file has this column, and 0 if the row leaves it out.
#[inline]
fn positive(column: &mut Option<Column>, row: &Row, notes: &mut Notes) -> Checked<Option<f64>> {
    match column {
        Some(column) => Ok(Some(column.positive(row, notes)?.unwrap_or(0.0))),
        None => Ok(None),
    }
}

/// Rounds to the nearest byte, but a size above zero stays above zero.
#[inline]
fn whole_bytes(size: f64) -> u64 {
    ((size + 0.5) as u64).max(u64::from(size > 0.0))
}

fn shortest_row(file: File, roles: &Roles) -> usize {
    let layout = file.layout;
    // Between spaces an empty field leaves no trace, and would shift those after it.
    if matches!(
        layout.delimiter(),
        Some(Delimiter::Space | Delimiter::Aligned)
    ) && layout.header.is_some()
    {
        return layout.names.len();
    }
    // A sheet leaves out the empty cells that end a row, so what may be missing need not be there.
    let is_needed = |role| match role {
        Role::Size | Role::Length => !layout.fixed.is_empty(),
        Role::Time => !roles.has(Role::Views),
        Role::Range | Role::RangeEnd | Role::Query | Role::Host => false,
        Role::Repeats | Role::Domain | Role::Cache | Role::Elapsed => false,
        _ => true,
    };
    let needed = roles.all().filter(|&(role, _)| is_needed(role));
    needed.map(|(_, column)| column + 1).max().unwrap_or(0)
}

#[inline]
fn is_total(row: &Row) -> bool {
    const LABELS: [&str; 7] = [
        "total",
        "totals",
        "grand total",
        "sum",
        "summe",
        "gesamt",
        "subtotal",
    ];
    let label = row
        .cells()
        .find(|cell| !cell.is_empty())
        .unwrap_or_default();
    matches!(
        label.as_bytes(),
        [b'T' | b't' | b'S' | b's' | b'G' | b'g', ..]
    ) && LABELS
        .iter()
        .any(|word| word.eq_ignore_ascii_case(label.trim_end_matches(':')))
}
