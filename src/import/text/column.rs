//! Reads one column's values. A value that could mean two things, such as `1,234` or `01/02/2024`,
//! is settled by the rest of the file, or else refused.

use super::header;
use super::layout::Layout;
use super::table::{Row, Table};
use crate::error::{Result, quoted, refuse};
use crate::import::notes::Notes;
use crate::import::options::{Choice, DateOrder, Decimal, Delimiter, Options, Role};
use crate::import::value::{Meaning, number, time, unit};

const DAY: f64 = 86_400.0;

/// What all columns of a file share.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub table: &'a Table<'a>,
    pub layout: &'a Layout,
    pub options: &'a Options,
}

impl File<'_> {
    pub fn scan(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        self.table.scan(|row| {
            if row.line >= self.layout.first_line && !row.is_comment() {
                visit(row)?;
            }
            Ok(true)
        })
    }
}

pub struct Column<'a> {
    file: File<'a>,
    pub role: Role,
    pub index: usize,
    name: &'a str,
    /// The header's unit, or else the one assumed at the first bare number.
    scale: Option<f64>,
    has_unit: bool,
    decimal: Option<Decimal>,
    dates: Option<DateOrder>,
}

impl<'a> Column<'a> {
    pub fn new(file: File<'a>, role: Role, index: usize) -> Self {
        let name = file.layout.names.get(index).map_or("", String::as_str);
        let scale = header::unit(name, role);
        Self {
            file,
            role,
            index,
            name,
            scale,
            has_unit: scale.is_some(),
            decimal: None,
            dates: None,
        }
    }

    /// In views, bytes, seconds or stars; `None` for text that is none of these.
    pub fn read(&mut self, text: &str, line: u32, notes: &mut Notes) -> Result<Option<f64>> {
        let compact_date = self.role == Role::Time
            && (text.len() == 14 || (text.len() == 8 && self.is_named(Role::Date)));
        if compact_date && let Meaning::Plain(seconds) = time::instant(text) {
            return Ok(Some(seconds));
        }
        let (digits, suffix) = number::split_unit(text);
        if let Some(value) = self.number(digits, !suffix.is_empty(), line, notes)? {
            let scale = if suffix.is_empty() {
                Some(self.scale(value, text, line, notes)?)
            } else {
                unit::scale(self.role, suffix)
            };
            // Fractions of a day are written with too few digits for more than milliseconds.
            return Ok(scale.map(|scale| {
                if scale == DAY {
                    (value * DAY * 1e3).round() / 1e3
                } else {
                    value * scale
                }
            }));
        }
        Ok(match self.role {
            Role::Length => {
                let hours_first =
                    text.matches(':').count() == 1 && header::key(self.name).ends_with("hmm");
                let clock = time::clock_length(text)
                    .map(|seconds| if hours_first { seconds * 60.0 } else { seconds });
                clock.or_else(|| time::worded_length(text))
            }
            Role::Time => self
                .instant(text, line)?
                .or_else(|| time::time_of_day(text)),
            _ => None,
        })
    }

    fn is_named(&self, role: Role) -> bool {
        header::meaning(self.name).is_some_and(|named| named.role == role)
    }

    /// The unit of a number that comes without one.
    fn scale(&mut self, value: f64, text: &str, line: u32, notes: &mut Notes) -> Result<f64> {
        if self.role == Role::Size && !self.has_unit && value.fract() != 0.0 {
            refuse!(
                "The size {} on line {line} is not a whole number of bytes. Put the unit in the header, as in \"size (MB)\".",
                quoted(text)
            );
        }
        if let Some(scale) = self.scale {
            return Ok(scale);
        }
        // A spreadsheet's own numbers for the days from 2000 to 2050.
        let is_serial = self.role == Role::Time && (36_526.0..54_789.0).contains(&value);
        let (scale, unit) = match (self.role, value) {
            (Role::Size, _) => (1.0, "bytes"),
            (Role::Time, 5e17..) => (1e-9, "nanoseconds"),
            (Role::Time, 1e17..) => (1e-7, "Windows ticks of 100 ns"),
            (Role::Time, 1e14..) => (1e-6, "microseconds"),
            (Role::Time, 1e11..) => (1e-3, "milliseconds"),
            (Role::Time, ..1e5) if self.is_named(Role::Date) => (DAY, "days"),
            // Cells that have lost their date format.
            (Role::Time, _) if is_serial && notes.file().sheet.is_some() => (DAY, "days"),
            (Role::Time | Role::Length, _) => (1.0, "seconds"),
            _ => (1.0, ""),
        };
        // Nobody need be told that a recent date in seconds since 1970 is one.
        let obvious = scale == 1.0
            && (!self.file.layout.fixed.is_empty()
                || (self.role == Role::Time && (3e8..3e9).contains(&value)));
        if !unit.is_empty() && !obvious {
            let doubt = if is_serial && scale == 1.0 {
                " If it holds a spreadsheet's dates, name it \"time (days)\"."
            } else {
                ""
            };
            notes.assume(format!(
                "{} has no unit and is read as {unit}.{doubt}",
                quoted(self.name)
            ));
        }
        Ok(*self.scale.insert(scale))
    }

    fn number(
        &mut self,
        text: &str,
        has_suffix: bool,
        line: u32,
        notes: &mut Notes,
    ) -> Result<Option<f64>> {
        Ok(match (number::read(text), self.file.options.decimal) {
            (meaning, Some(chosen)) => meaning.under(chosen),
            (Meaning::Unreadable, _) => None,
            (Meaning::Plain(value) | Meaning::Only(_, value), _) => Some(value),
            (either, _) => {
                let decimal = match self.decimal {
                    Some(decimal) => decimal,
                    None => self.settle_decimal(text, has_suffix, line, notes)?,
                };
                either.under(*self.decimal.insert(decimal))
            }
        })
    }

    fn settle_decimal(
        &self,
        text: &str,
        has_suffix: bool,
        line: u32,
        notes: &mut Notes,
    ) -> Result<Decimal> {
        let (mut own, mut others) = (Evidence::None, Evidence::None);
        let mut ungrouped = false;
        self.file.scan(|row| {
            for (index, cell) in row.cells().enumerate() {
                match number::read(if index == self.index {
                    number::split_unit(cell).0
                } else {
                    cell
                }) {
                    Meaning::Only(decimal, _) if index == self.index => own.add(decimal),
                    // Only fractions count elsewhere: an IP address looks like a grouped number.
                    Meaning::Only(decimal, value) if value.fract() != 0.0 => others.add(decimal),
                    Meaning::Plain(1000.0..) if index == self.index => ungrouped = true,
                    _ => {}
                }
            }
            Ok(())
        })?;
        let (as_decimal, as_thousands) = if text.contains('.') {
            (Decimal::Point, Decimal::Comma)
        } else {
            (Decimal::Comma, Decimal::Point)
        };
        let counts = !has_suffix
            && matches!(self.role, Role::Views | Role::Size)
            && self.scale.is_none_or(|scale| scale == 1.0);
        let delimiter = self.file.layout.delimiter;
        let guess = match (own, others) {
            (Evidence::For(decimal), _) => return Ok(decimal),
            (Evidence::Mixed, _) => None,
            (_, Evidence::For(decimal)) if decimal == as_thousands || !counts => {
                return Ok(decimal);
            }
            // A count with three decimals is unlikely, and so is a file that groups only some numbers.
            (_, Evidence::For(_)) => None,
            _ if counts => (as_thousands == Decimal::Point || !ungrouped).then_some(as_thousands),
            _ if delimiter == Delimiter::Comma
                || (as_decimal == Decimal::Point && delimiter != Delimiter::Semicolon) =>
            {
                Some(Decimal::Point)
            }
            _ => None,
        };
        let [small, large] = [as_decimal, as_thousands]
            .map(|decimal| number::read(text).under(decimal).unwrap_or_default());
        let Some(decimal) = guess else {
            refuse!(
                "{} on line {line} could be {small} or {large}. Choose the decimal mark (--decimal point, or comma).",
                quoted(text)
            );
        };
        notes.assume(format!(
            "In {}, {} is read as {}. If that is wrong, choose the decimal mark (--decimal).",
            quoted(self.name),
            quoted(text),
            if decimal == as_decimal { small } else { large }
        ));
        Ok(decimal)
    }

    pub fn instant(&mut self, text: &str, line: u32) -> Result<Option<f64>> {
        Ok(match (time::instant(text), self.file.options.dates) {
            (meaning, Some(chosen)) => meaning.under(chosen),
            (Meaning::Unreadable, _) => None,
            (Meaning::Plain(seconds) | Meaning::Only(_, seconds), _) => Some(seconds),
            (either, _) => {
                let order = match self.dates {
                    Some(order) => order,
                    None => self.settle_dates(text, line)?,
                };
                either.under(*self.dates.insert(order))
            }
        })
    }

    fn settle_dates(&self, text: &str, line: u32) -> Result<DateOrder> {
        let mut evidence = Evidence::None;
        self.file.scan(|row| {
            if let Meaning::Only(order, _) = time::instant(row.get(self.index)) {
                evidence.add(order);
            }
            Ok(())
        })?;
        let Evidence::For(order) = evidence else {
            refuse!(
                "The date {} on line {line} could have the day or the month first. Choose the order of dates (--dates {}, or {}).",
                quoted(text),
                DateOrder::DayFirst.name(),
                DateOrder::MonthFirst.name()
            );
        };
        Ok(order)
    }
}

/// Which convention the values that can be read only one way speak for.
#[derive(Clone, Copy)]
enum Evidence<C> {
    None,
    For(C),
    Mixed,
}

impl<C: Copy + PartialEq> Evidence<C> {
    fn add(&mut self, convention: C) {
        *self = match *self {
            Self::None => Self::For(convention),
            Self::For(earlier) if earlier == convention => Self::For(convention),
            _ => Self::Mixed,
        };
    }
}
