//! Reads text, or a workbook's sheet, as rows of fields.
//!
//! The start of a file shows its layout (`wrapper`, `logs`, `layout`) and what its columns mean (`assign`). The
//! whole file then passes through `split` and `extract` a block at a time.

mod assign;
mod encoding;
mod extract;
mod formats;
mod guess;
mod header;
mod layout;
mod logs;
mod preview;
mod roles;
mod row;
mod sheet;
mod split;
mod values;
mod vocabulary;
mod wrapper;

use super::notes::Notes;
use super::options::{Choice, Delimiter, Format, Options};
use super::packing::{Budget, Stream};
use super::rows::Rows;
use super::tokens::Tokens;
use crate::error::{Result, refuse};
use encoding::Blocks;
use extract::{Calendar, Extractor};
use layout::Layout;
use roles::Roles;
use row::Row;
use split::Scanner;
use values::log_fields;
use wrapper::Wrapper;

/// This much of a file is held in memory, to settle how its numbers are written.
const HEAD_BYTES: usize = 4 << 20;
/// The roles of the columns are guessed from this many rows.
const GUESSING_ROWS: usize = 2000;

/// Reads one file after another into the same rows.
pub struct TextReader<'a> {
    options: &'a Options,
    /// The last file's columns and their roles. A file with the same columns gets the same roles.
    earlier: Option<(Vec<String>, Roles)>,
    calendar: Calendar,
    tokens: Tokens,
}

/// What is known of a file before all of it is read.
#[derive(Clone, Copy)]
struct File<'a> {
    /// Its first lines.
    head: &'a str,
    layout: &'a Layout,
    options: &'a Options,
}

impl<'a> TextReader<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            earlier: None,
            calendar: Calendar::default(),
            tokens: Tokens::new(options),
        }
    }

    pub fn read(
        &mut self,
        stream: Stream,
        budget: &mut Budget,
        rows: &mut Rows,
        notes: &mut Notes,
    ) -> Result<()> {
        let options = self.options;
        let mut blocks = Blocks::new(stream, options.encoding.as_deref(), budget, notes)?;
        let mut head = String::new();
        while head.len() < HEAD_BYTES && blocks.read_into(&mut head, budget, notes)? {}
        if head.trim().is_empty() && head.len() < HEAD_BYTES {
            return Ok(());
        }
        let (layout, mut wrapper) = layout_and_wrapper(&mut head, options)?;
        if wrapper.is_some() {
            notes.assume(
                "Each line is read without what syslog, Docker or journald has put around it.",
            );
        }
        if layout.format == Format::Custom {
            notes.depends_on("log-format");
        } else if layout.delimiter().is_some() {
            notes.depends_on("delimiter");
        }
        let file = File {
            head: &head,
            layout: &layout,
            options,
        };
        let read_more = |block: &mut String, notes: &mut Notes| {
            let has_more = blocks.read_into(block, budget, notes)?;
            if let Some(wrapper) = &mut wrapper {
                *block = wrapper.remove(block);
            }
            Ok(has_more)
        };
        self.read_rows(file, read_more, rows, notes)
    }

    pub fn read_workbook(
        &mut self,
        bytes: &[u8],
        budget: &Budget,
        rows: &mut Rows,
        notes: &mut Notes,
    ) -> Result<()> {
        let options = &Options {
            delimiter: Some(Delimiter::Tab),
            ..self.options.clone()
        };
        let text = sheet::chosen(bytes, options, budget, notes)?;
        if text.trim().is_empty() {
            return Ok(());
        }
        let head = &encoding::with_narrow_digits(&text);
        let layout = &layout::detect(head, options)?;
        let read = self.read_rows(
            File {
                head,
                layout,
                options,
            },
            |_, _| Ok(false),
            rows,
            notes,
        );
        notes.file().delimiter = None;
        read
    }

    /// Completes the rows of all files.
    pub fn finish(self, rows: &mut Rows, notes: &mut Notes) -> Result<()> {
        rows.number_ids();
        self.tokens.finish(rows, notes);
        rows.fill_up();
        self.calendar.settle(rows, notes)
    }

    /// `read_more` appends the lines that follow the head, and says whether there were any.
    fn read_rows(
        &mut self,
        file: File,
        mut read_more: impl FnMut(&mut String, &mut Notes) -> Result<bool>,
        rows: &mut Rows,
        notes: &mut Notes,
    ) -> Result<()> {
        let mut scanner = Scanner::new(&file.layout.syntax);
        let Some(roles) = self.roles(file, notes)? else {
            // Only an open quote, which this finds, can hide rows from the sample.
            scanner.scan(file.head, |_| Ok(true))?;
            return scanner.finish().map(drop);
        };
        let mut extractor = Extractor::new(
            file,
            &roles,
            &mut self.calendar,
            &mut self.tokens,
            rows,
            notes,
        )?;
        scanner.scan(file.head, |row| extractor.add(row, notes).map(|()| true))?;
        let mut block = String::new();
        while read_more(&mut block, notes)? {
            scanner.scan(&block, |row| extractor.add(row, notes).map(|()| true))?;
            block.clear();
        }
        if let Some(broken_off) = scanner.finish()? {
            extractor.add(&broken_off, notes)?;
        }
        extractor.finish(notes);
        Ok(())
    }

    /// The roles of the file's columns, or `None` if it has no rows.
    fn roles(&mut self, file: File, notes: &mut Notes) -> Result<Option<Roles>> {
        let layout = file.layout;
        let mut roles = Roles::default();
        let assigned = match self
            .earlier
            .take()
            .filter(|(names, _)| *names == layout.names)
        {
            Some((_, earlier)) => {
                roles = earlier;
                Ok(())
            }
            None if layout.sample.is_empty() => Ok(()),
            None => assign::roles(
                &mut roles,
                layout,
                &file.first_rows(GUESSING_ROWS),
                file.options,
                notes,
            ),
        };
        preview::describe(layout, &roles, notes);
        if roles.all().next().is_some() {
            self.earlier = Some((layout.names.clone(), roles.clone()));
        }
        if layout.sample.is_empty() {
            return Ok(None);
        }
        file.check_shape(notes)?;
        assigned.map(|()| Some(roles))
    }
}

/// The layout of the lines, or of what they wrap if that yields more. `head` is then unwrapped too.
fn layout_and_wrapper(head: &mut String, options: &Options) -> Result<(Layout, Option<Wrapper>)> {
    /// This many lines show whether they are wrapped.
    const TRIAL_LINES: usize = 100;
    let detect =
        |text: &str| logs::detect(text, options)?.map_or_else(|| layout::detect(text, options), Ok);
    let worth = |layout: &Layout| (log_fields(&layout.sample), layout.recognised);
    let end = head.match_indices('\n').nth(TRIAL_LINES);
    let (outer, trial) = (detect(head), end.map_or(&head[..], |(at, _)| &head[..at]));
    let least = outer.as_ref().map_or((0, false), worth).max((1, true));
    if let Some(mut wrapper) = Wrapper::guess(trial)
        && detect(&wrapper.remove(trial)).is_ok_and(|inner| worth(&inner) > least)
    {
        *head = wrapper.remove(head);
        return Ok((detect(head)?, Some(wrapper)));
    }
    Ok((outer?, None))
}

impl File<'_> {
    /// Calls `visit` with the head's rows of data, until it returns false.
    fn scan_head(&self, mut visit: impl FnMut(&Row) -> bool) {
        let is_usable = |row: &Row| self.layout.is_data(row) && row.fault.is_none();
        // An open quote is refused when the file is read.
        let _ = Scanner::new(&self.layout.syntax)
            .scan(self.head, |row| Ok(!is_usable(row) || visit(row)));
    }

    fn first_rows(&self, count: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        self.scan_head(|row| {
            rows.push(row.clone());
            rows.len() < count
        });
        rows
    }

    /// Refuses rows that do not have the columns of the format or of the header.
    fn check_shape(&self, notes: &mut Notes) -> Result<()> {
        let layout = self.layout;
        if let Some(format) = self
            .options
            .format
            .filter(|&format| format != Format::Table && !layout.recognised)
        {
            refuse!(
                "Its rows do not have the columns of the format {}. Choose another format (--read-as).",
                format.name()
            );
        }
        if let Some(row) = layout
            .sample
            .iter()
            .find(|row| row.width() > layout.widest)
            .filter(|_| layout.overflows())
        {
            refuse!(
                "Line {} has {} fields where {} are expected, and so have most rows. Values that hold the delimiter need quotes, and every column needs a name. You can also choose the delimiter (--delimiter) or the header's line (--header).",
                row.line,
                row.width(),
                layout.widest
            );
        }
        let (names, fields) = (
            layout.names.len(),
            layout.sample.iter().map(Row::len).max().unwrap_or(0),
        );
        // A sheet leaves out the empty cells that end a row.
        let is_text = notes.file().sheet.is_none();
        if let Some(header) = layout
            .header
            .as_ref()
            .filter(|_| is_text && fields < names && layout.fixed.is_empty())
        {
            let mismatch = format!(
                "The header on line {} has {names} fields, but the rows have only {fields}",
                header.line
            );
            let is_split = |name: &String| {
                name.matches(['(', '[']).count() != name.matches([')', ']']).count()
            };
            if header.is_comment() || layout.names.iter().any(is_split) {
                refuse!(
                    "{mismatch}, so its names may stand over the wrong columns. Put quotes around a name that holds the delimiter, or do without the header (--header 0) and choose the columns by number (--column video=NUMBER)."
                );
            }
            notes.assume(format!(
                "{mismatch}. The last columns are taken to be empty."
            ));
        }
        Ok(())
    }
}
