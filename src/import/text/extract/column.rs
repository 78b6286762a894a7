//! Reads one column's amounts. A number that could mean two things, such as `1,234`, is settled by the
//! other numbers in the file's head, or else refused.

use super::{Checked, Fault};
use crate::error::{Result, quoted, refuse};
use crate::import::notes::{Notes, Skip};
use crate::import::options::{Decimal, Delimiter, Lengths, Role};
use crate::import::text::row::Row;
use crate::import::text::values::Values;
use crate::import::text::{File, header};
use crate::import::value::date::DAY;
use crate::import::value::{Evidence, Meaning, is_missing, length, number, unit};

/// Above any real count of views, bytes or seconds, and low enough that sums stay finite and exact.
pub const LARGEST: f64 = 1e15;

pub struct Column<'a> {
    file: File<'a>,
    role: Role,
    pub index: usize,
    name: String,
    /// The header's unit, or else the one assumed at the first bare number.
    scale: Option<f64>,
    has_unit: bool,
    /// The mark that ambiguous numbers are read with, once there has been one.
    decimal: Option<Decimal>,
    lengths: Option<Lengths>,
}

impl<'a> Column<'a> {
    pub fn new(file: File<'a>, role: Role, index: usize) -> Self {
        let name = file.layout.label(index);
        // Despite its name, nginx's $msec counts seconds.
        let scale = header::unit(&name, role).filter(|_| role != Role::Time || name != "msec");
        Self {
            file,
            role,
            index,
            name,
            scale,
            has_unit: scale.is_some(),
            decimal: None,
            lengths: None,
        }
    }

    /// The row's value, or `None` if it is missing.
    #[inline]
    pub fn optional(&mut self, row: &Row, notes: &mut Notes) -> Checked<Option<f64>> {
        let text = row.get(self.index);
        // A spreadsheet writes #DIV/0! or #REF! where a formula fails.
        let is_failure = || text.starts_with('#') && matches!(self.role, Role::Size | Role::Length);
        if is_missing(text) || is_failure() {
            return Ok(None);
        }
        let value = self
            .read(text, row.line, notes)?
            .filter(|value| value.abs() <= LARGEST);
        Ok(Some(value.ok_or(Skip::Unreadable(self.role))?))
    }

    pub fn required(&mut self, row: &Row, notes: &mut Notes) -> Checked<f64> {
        self.optional(row, notes)?
            .ok_or(Fault::Skip(Skip::Missing(self.role)))
    }

    /// The row's value, which must be above zero unless it is missing.
    #[inline]
    pub fn positive(&mut self, row: &Row, notes: &mut Notes) -> Checked<Option<f64>> {
        match self.optional(row, notes)? {
            Some(value) if value < 1.0 / LARGEST => Err(Skip::NotPositive(self.role).into()),
            value => Ok(value),
        }
    }

    /// In views, bytes, seconds or stars; `None` for text that is none of these.
    #[inline]
    pub fn read(&mut self, text: &str, line: u32, notes: &mut Notes) -> Result<Option<f64>> {
        match (number::whole(text), self.scale) {
            (Some(value), Some(scale)) => Ok(Some(value as f64 * scale)),
            _ => self.read_any_spelling(text, line, notes),
        }
    }

    #[inline(never)]
    fn read_any_spelling(
        &mut self,
        text: &str,
        line: u32,
        notes: &mut Notes,
    ) -> Result<Option<f64>> {
        let (digits, suffix) = number::split_unit(text);
        let Some(value) = self.number(digits, !suffix.is_empty(), line, notes)? else {
            return Ok((self.role == Role::Length)
                .then(|| self.written_length(text, notes))
                .flatten());
        };
        let scale = match suffix {
            "" => Some(self.scale(value, text, line, notes)?),
            _ => unit::scale(self.role, suffix),
        };
        // Fractions of a day are written with too few digits for more than milliseconds.
        Ok(scale.map(|scale| {
            if scale == DAY {
                (value * DAY * 1e3).round() / 1e3
            } else {
                value * scale
            }
        }))
    }

    fn written_length(&mut self, text: &str, notes: &mut Notes) -> Option<f64> {
        let Some(seconds) = length::clock(text) else {
            return length::worded(text);
        };
        if text.matches(':').count() > 1 {
            return Some(seconds);
        }
        let lengths = self
            .lengths
            .unwrap_or_else(|| self.settle_lengths(text, notes));
        Some(match *self.lengths.insert(lengths) {
            Lengths::MinutesFirst => seconds,
            Lengths::HoursFirst => seconds * 60.0,
        })
    }

    /// Whether `1:45` is minutes and seconds, or hours and minutes.
    fn settle_lengths(&self, text: &str, notes: &mut Notes) -> Lengths {
        notes.depends_on("lengths");
        let key = header::key(&self.name);
        let named = key.ends_with("hmm").then_some(Lengths::HoursFirst);
        if let Some(known) = self.file.options.lengths.or(named) {
            return known;
        }
        let could_be_hours = |text: &str| {
            text.matches(':').count() == 1
                && length::clock(text).is_some_and(|seconds| seconds < 600.0)
        };
        let is_stated = key.ends_with("mss") || !self.file.layout.fixed.is_empty();
        if !is_stated && self.first_values().texts().all(could_be_hours) {
            notes.assume(format!(
                "Lengths such as {} are read as minutes and seconds. You can choose hours and minutes instead (--lengths h:mm).",
                quoted(text)
            ));
        }
        Lengths::MinutesFirst
    }

    pub fn first_values(&self) -> Values<'a> {
        Values::of(&self.file.layout.sample, self.index)
    }

    pub fn is_named(&self, role: Role) -> bool {
        header::meaning(&self.name).is_some_and(|named| named.role == role)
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
        // The first value may come from a clock that was wrong.
        let value = self.first_values().median().unwrap_or(value);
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
                || self.file.layout.delimiter().is_none() && self.role == Role::Size
                || (self.role == Role::Time && (3e8..3e9).contains(&value)));
        if !unit.is_empty() && !obvious {
            let said = format!("{} has no unit and is read as {unit}.", quoted(&self.name));
            match is_serial && scale == 1.0 {
                true => notes.warn(said + " If it holds a spreadsheet's dates, every rate is far too high; name it \"time (days)\"."),
                false => notes.assume(said),
            }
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
        let meaning = number::read(text);
        // Servers always write a decimal point.
        let is_log = self.file.layout.delimiter().is_none();
        if !is_log && matches!(meaning, Meaning::Only(..) | Meaning::Either(_)) {
            notes.depends_on("decimal");
        }
        Ok(
            match (
                meaning,
                if is_log {
                    Some(Decimal::Point)
                } else {
                    self.file.options.decimal
                },
            ) {
                (meaning, Some(chosen)) => meaning.under(chosen),
                (Meaning::Unreadable, _) => None,
                (Meaning::Only(mark, _), _)
                    if self.decimal.is_some_and(|settled| settled != mark) =>
                {
                    refuse!(
                        "{} on line {line} has another decimal mark than the numbers above it seemed to have. Choose the decimal mark (--decimal point, or comma).",
                        quoted(text)
                    )
                }
                (Meaning::Plain(value) | Meaning::Only(_, value), _) => Some(value),
                (either, _) => {
                    let decimal = match self.decimal {
                        Some(decimal) => decimal,
                        None => self.settle_decimal(text, has_suffix, line, notes)?,
                    };
                    either.under(*self.decimal.insert(decimal))
                }
            },
        )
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
        self.file.scan_head(|row| {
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
            true
        });
        let (as_decimal, as_thousands) = if text.contains('.') {
            (Decimal::Point, Decimal::Comma)
        } else {
            (Decimal::Comma, Decimal::Point)
        };
        let counts = !has_suffix
            && matches!(self.role, Role::Views | Role::Size)
            && self.scale.is_none_or(|scale| scale == 1.0);
        let delimiter = self.file.layout.delimiter();
        let guess = match (own, others) {
            (Evidence::For(decimal), _) => return Ok(decimal),
            (Evidence::Mixed, _) => None,
            (_, Evidence::For(decimal)) if decimal == as_thousands || !counts => {
                return Ok(decimal);
            }
            // A count with three decimals is unlikely, and so is a file that groups only some numbers.
            (_, Evidence::For(_)) => None,
            _ if counts => (as_thousands == Decimal::Point || !ungrouped).then_some(as_thousands),
            _ if delimiter == Some(Delimiter::Comma)
                || (as_decimal == Decimal::Point && delimiter != Some(Delimiter::Semicolon)) =>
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
            quoted(&self.name),
            quoted(text),
            if decimal == as_decimal { small } else { large }
        ));
        Ok(decimal)
    }
}
