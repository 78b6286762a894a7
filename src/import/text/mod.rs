//! Reads text, or a workbook's sheet, as a table.

mod column;
mod encoding;
mod extract;
mod formats;
mod header;
mod layout;
mod roles;
mod table;

use super::notes::{EXAMPLES, Notes, printable};
use super::options::{Choice, Delimiter, Format, Options, Role};
use super::packing::Budget;
use super::packing::xlsx::Workbook;
use super::report::{Column, Sample};
use super::rows::Rows;
use crate::error::{Result, quoted, refuse};
use layout::Layout;
use roles::Roles;
use table::Table;

/// A report lists no more columns than this.
const SHOWN_COLUMNS: usize = 60;

pub fn read(bytes: Vec<u8>, options: &Options, rows: &mut Rows, notes: &mut Notes) -> Result<()> {
    let text = encoding::decode(bytes, options.encoding.as_deref(), notes)?;
    read_table(&text, options, rows, notes)
}

/// Reads the chosen sheet, or else the first that holds a known table.
pub fn read_workbook(
    bytes: &[u8],
    options: &Options,
    budget: &Budget,
    rows: &mut Rows,
    notes: &mut Notes,
) -> Result<()> {
    const SHEETS_TRIED: usize = 20;
    let mut workbook = Workbook::open(bytes)?;
    let sheets = workbook.sheets();
    notes.file().sheets = sheets
        .iter()
        .take(SHOWN_COLUMNS)
        .map(|name| printable(name))
        .collect();
    let options = &Options {
        delimiter: Some(Delimiter::Tab),
        ..options.clone()
    };
    let mut chosen = sheets.first();
    if let Some(wanted) = &options.sheet {
        chosen = sheets
            .iter()
            .find(|name| name.trim().to_lowercase() == wanted.to_lowercase());
        if chosen.is_none() {
            refuse!(
                "It has no sheet {}. The sheets are {}.",
                quoted(wanted),
                roles::listed(&sheets)
            );
        }
    } else if sheets.len() > 1 {
        for sheet in sheets.iter().take(SHEETS_TRIED) {
            let layout = layout::detect(&workbook.text(sheet, budget)?, options);
            // A sheet of notes can pass for a list of ids.
            if layout.is_ok_and(|layout| {
                layout.recognised && layout.format != Format::Ids && !layout.sample.is_empty()
            }) {
                chosen = Some(sheet);
                break;
            }
        }
    }
    let Some(sheet) = chosen else {
        refuse!("It has no worksheet.")
    };
    if options.sheet.is_none() && sheets.len() > 1 {
        notes.assume(format!(
            "Of {} sheets, only {} is read. You can choose another (--sheet).",
            sheets.len(),
            quoted(sheet)
        ));
    }
    notes.file().sheet = Some(printable(sheet));
    let read = read_table(&workbook.text(sheet, budget)?, options, rows, notes);
    notes.file().delimiter = None;
    read
}

fn read_table(text: &str, options: &Options, rows: &mut Rows, notes: &mut Notes) -> Result<()> {
    if text.trim().is_empty() {
        return Ok(());
    }
    let text = &encoding::with_narrow_digits(text);
    let layout = layout::detect(text, options)?;
    let table = Table::new(text, layout.delimiter);
    let mut roles = Roles::default();
    let file = column::File {
        table: &table,
        layout: &layout,
        options,
    };
    let assigned = roles
        .assign(&layout, options)
        .and_then(|()| roles.drop_empty(file, notes));
    describe(&layout, &roles, notes);
    if layout.sample.is_empty() {
        // Only an open quote, which this finds, can hide rows from the sample.
        return table.scan(|_| Ok(true));
    }
    if let Some(format) = options
        .format
        .filter(|&format| format != Format::Table && !layout.recognised)
    {
        refuse!(
            "Its rows do not have the columns of the format {}. Choose another format (--read-as).",
            format.name()
        );
    }
    if layout.overflows() {
        let row = layout
            .sample
            .iter()
            .find(|row| row.width() > layout.widest)
            .expect("most rows overflow");
        refuse!(
            "Line {} has {} fields where {} are expected, and so have most rows. Values that hold the delimiter need quotes, and every column needs a name. You can also choose the delimiter (--delimiter) or the header's line (--header).",
            row.line,
            row.width(),
            layout.widest
        );
    }
    assigned?;
    extract::read(file, &roles, rows, notes)
}

fn describe(layout: &Layout, roles: &Roles, notes: &mut Notes) {
    if layout.titled {
        let line = layout
            .header
            .as_ref()
            .or(layout.sample.first())
            .map_or(1, |row| row.line);
        notes.assume(format!(
            "What stands above line {line} is taken for a title."
        ));
    }
    let rated = roles.has(Role::Rating) || roles.has(Role::Genres);
    let used = roles.0.iter().map(|(_, column)| column + 1);
    let width = used.fold(layout.names.len(), usize::max).min(SHOWN_COLUMNS);
    let file = notes.file();
    file.format = Some(if rated {
        Format::Movielens
    } else {
        layout.format
    });
    file.delimiter = Some(layout.delimiter);
    file.header_line = layout.header.as_ref().map(|row| row.line);
    file.columns = (0..width)
        .map(|index| Column {
            name: layout
                .names
                .get(index)
                .filter(|name| !name.is_empty())
                .map_or_else(|| format!("column {}", index + 1), |name| printable(name)),
            role: roles
                .0
                .iter()
                .find(|(_, column)| *column == index)
                .map(|&(role, _)| role),
        })
        .collect();
    let sample = |row: &table::Row| Sample {
        line: row.line,
        cells: (0..width)
            .map(|column| printable(row.get(column)))
            .collect(),
    };
    file.first_rows = layout.sample.iter().take(EXAMPLES).map(sample).collect();
}
