//! Takes the values out of a table's rows, or says why a row is of no use.

use super::column::{Column, File};
use super::header;
use super::roles::Roles;
use super::table::Row;
use crate::error::{Error, Result};
use crate::import::notes::{Notes, Skip};
use crate::import::options::{Delimiter, Role};
use crate::import::rows::{NO_ID, Rows};
use crate::import::value::{Meaning, is_missing, number, time};

/// Above any real count of views, bytes or seconds, and low enough that sums stay finite and exact.
const LARGEST: f64 = 1e15;

pub fn read(file: File, roles: &Roles, rows: &mut Rows, notes: &mut Notes) -> Result<()> {
    if let (Some(video), Some(genres)) = (roles.column(Role::Video), roles.column(Role::Genres)) {
        return file.scan(|row| {
            rows.genres
                .insert(row.get(video).to_owned(), row.get(genres).to_owned());
            Ok(())
        });
    }
    rows.expect(roles.0.iter().map(|&(role, _)| role).collect(), false)?;
    let mut reader = Reader::new(file, roles);
    file.scan(|row| {
        if reader.repeats_header(row) {
            return Ok(());
        }
        notes.rows += 1;
        match reader.add(row, rows, notes) {
            Ok(()) => rows.check_room(),
            Err(Fault::Skip(why)) => {
                notes.skip(why, notes.place(row.line));
                Ok(())
            }
            Err(Fault::Refuse(error)) => Err(error),
        }
    })?;
    let clocks: Vec<&str> = roles
        .column(Role::Length)
        .into_iter()
        .flat_map(|column| file.layout.sample.iter().map(move |row| row.get(column)))
        .collect();
    if clocks.len() > 1
        && clocks
            .iter()
            .all(|text| text.matches(':').count() == 2 && text.ends_with(":00"))
    {
        notes.assume("Lengths are read as hours:minutes:seconds, and all end in :00. A spreadsheet turns 3:25 into 3:25:00; if that happened here, they are 60 times too long.");
    }
    Ok(())
}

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

struct Reader<'a> {
    file: File<'a>,
    /// A row with fewer fields lacks one that is in use.
    shortest: usize,
    video: Option<usize>,
    client: Option<usize>,
    views: Option<Column<'a>>,
    length: Option<Column<'a>>,
    size: Option<Column<'a>>,
    time: Option<Column<'a>>,
    date: Option<Column<'a>>,
    rating: Option<Column<'a>>,
}

impl<'a> Reader<'a> {
    fn new(file: File<'a>, roles: &Roles) -> Self {
        let column = |role| {
            roles
                .column(role)
                .map(|index| Column::new(file, role, index))
        };
        let layout = file.layout;
        // Between spaces an empty field leaves no trace, and would shift those after it.
        let spaced = matches!(layout.delimiter, Delimiter::Space | Delimiter::Aligned)
            && layout.header.is_some();
        // A sheet leaves out the empty cells that end a row, so sizes and lengths need not be there.
        let needed = roles.0.iter().filter(|(role, _)| {
            !layout.fixed.is_empty() || !matches!(role, Role::Size | Role::Length)
        });
        Self {
            file,
            shortest: if spaced {
                layout.names.len()
            } else {
                needed.map(|(_, index)| index + 1).max().unwrap_or(0)
            },
            video: roles.column(Role::Video),
            client: roles.column(Role::Client),
            views: column(Role::Views),
            length: column(Role::Length),
            size: column(Role::Size),
            time: column(Role::Time),
            date: column(Role::Date),
            rating: column(Role::Rating),
        }
    }

    /// As where files were joined end to end.
    fn repeats_header(&self, row: &Row) -> bool {
        self.file.layout.header.as_ref().is_some_and(|header| {
            (0..header.len()).all(|column| header.get(column) == row.get(column))
        })
    }

    fn add(&mut self, row: &Row, rows: &mut Rows, notes: &mut Notes) -> Checked<()> {
        let width = row.width();
        if row.len() < self.shortest || (width == 1 && self.shortest > 2) {
            return Err(Skip::CutShort.into());
        }
        if width > self.file.layout.widest {
            return Err(Skip::TooWide.into());
        }
        let is_catalog = self.views.is_some();
        if (is_catalog || width > 1) && is_total(row) {
            return Err(Skip::Total.into());
        }
        let video = match self.video.map(|column| id(row.get(column), Role::Video)) {
            Some(Err(why)) if !is_catalog => return Err(why.into()),
            video => video.and_then(std::result::Result::ok),
        };
        let client = self
            .client
            .map(|column| id(row.get(column), Role::Client))
            .transpose()?;
        let seconds = self
            .length
            .as_mut()
            .map(|column| positive(column, row, notes))
            .transpose()?;
        let bytes = self
            .size
            .as_mut()
            .map(|column| positive(column, row, notes))
            .transpose()?;
        let views = self
            .views
            .as_mut()
            .map(|column| {
                positive(column, row, notes)?.ok_or(Fault::Skip(Skip::Missing(Role::Views)))
            })
            .transpose()?;
        let stars = self
            .rating
            .as_mut()
            .map(|column| required(column, row, notes))
            .transpose()?;
        let time = self.instant(row, notes)?;

        rows.video
            .push(video.map_or(NO_ID, |name| rows.video_names.number(name)));
        rows.client
            .extend(client.map(|name| rows.client_names.number(name)));
        rows.seconds
            .extend(seconds.map(|seconds| seconds.unwrap_or(0.0)));
        rows.bytes
            .extend(bytes.map(|bytes| bytes.map_or(0, |bytes| bytes.round().max(1.0) as u64)));
        rows.views.extend(views);
        rows.stars.extend(stars.map(|stars| stars as f32));
        rows.time.extend(time);
        rows.place.extend(is_catalog.then(|| notes.place(row.line)));
        Ok(())
    }

    fn instant(&mut self, row: &Row, notes: &mut Notes) -> Checked<Option<f64>> {
        let Some(clock) = &mut self.time else {
            return Ok(None);
        };
        let Some(date) = &mut self.date else {
            return required(clock, row, notes).map(Some);
        };
        let midnight = date
            .instant(row.get(date.index), row.line)?
            .ok_or(Skip::Unreadable(Role::Date))?;
        let seconds =
            time::time_of_day(row.get(clock.index)).ok_or(Skip::Unreadable(Role::Time))?;
        Ok(Some(midnight + seconds))
    }
}

fn is_total(row: &Row) -> bool {
    let label = row
        .cells()
        .find(|cell| !cell.is_empty())
        .unwrap_or_default();
    label.len() <= 13
        && label.starts_with(['T', 't', 'S', 's', 'G', 'g'])
        && [
            "total",
            "totals",
            "grand total",
            "sum",
            "summe",
            "gesamt",
            "subtotal",
        ]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(label.trim_end_matches(':')))
}

/// A spreadsheet reads an id such as `-abc` as a formula, and rounds a long one to `1.23E+17`.
/// Either way different videos would become one.
fn id(text: &str, role: Role) -> std::result::Result<&str, Skip> {
    if is_missing(text) {
        return Err(Skip::Missing(role));
    }
    let failed_formula = text.starts_with('#')
        && ["name", "value", "ref", "num", "div0"].contains(&header::key(text).as_str());
    let rounded = text.contains("E+")
        && matches!(
            number::read(text),
            Meaning::Plain(1e11..) | Meaning::Only(_, 1e11..)
        );
    if failed_formula || rounded {
        return Err(Skip::DamagedId);
    }
    Ok(text)
}

fn optional(column: &mut Column, row: &Row, notes: &mut Notes) -> Checked<Option<f64>> {
    let text = row.get(column.index);
    if is_missing(text) {
        return Ok(None);
    }
    let value = column
        .read(text, row.line, notes)?
        .filter(|value| value.abs() <= LARGEST);
    Ok(Some(value.ok_or(Skip::Unreadable(column.role))?))
}

fn required(column: &mut Column, row: &Row, notes: &mut Notes) -> Checked<f64> {
    Ok(optional(column, row, notes)?.ok_or(Skip::Missing(column.role))?)
}

fn positive(column: &mut Column, row: &Row, notes: &mut Notes) -> Checked<Option<f64>> {
    match optional(column, row, notes)? {
        Some(value) if value < 1.0 / LARGEST => Err(Skip::NotPositive(column.role).into()),
        value => Ok(value),
    }
}
