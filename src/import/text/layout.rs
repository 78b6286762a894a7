//! Works out a table's delimiter, format, header and columns from its first rows.

use super::formats::{KNOWN, Known, has_values};
use super::header;
use super::row::{Row, most};
use super::split::{Syntax, first_rows};
use super::values::log_fields;
use crate::error::{Result, refuse};
use crate::import::options::{Choice, Delimiter, Format, Options, Role};
use crate::import::value::{http, url};
use std::cmp::Reverse;

const SAMPLE_ROWS: usize = 200;
/// How far down a header is looked for.
const TITLE_ROWS: usize = 40;

pub struct Layout {
    pub syntax: Syntax,
    pub format: Format,
    pub header: Option<Row>,
    /// The first line after any title and header.
    pub first_line: u32,
    /// Whether there are lines above the header or the data.
    pub titled: bool,
    /// Empty for a column that has no name.
    pub names: Vec<String>,
    /// The roles that the format gives. Those of a header come from `names`.
    pub fixed: Vec<(Role, usize)>,
    /// A row with more fields than this has been split in the wrong places.
    pub widest: usize,
    /// The first rows of data.
    pub sample: Vec<Row>,
    /// Whether a header or a format was recognised.
    pub recognised: bool,
}

impl Layout {
    /// Whether most rows have more fields than the header has names.
    pub fn overflows(&self) -> bool {
        most(&self.sample, |row| row.width() > self.widest)
    }

    /// `None` for a log that has a syntax of its own.
    pub fn delimiter(&self) -> Option<Delimiter> {
        match self.syntax {
            Syntax::Delimited(delimiter) => Some(delimiter),
            _ => None,
        }
    }

    /// What a column is called in messages and in the report.
    pub fn label(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty());
        name.cloned()
            .unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// Whether the row stands below the header and is no comment.
    #[inline]
    pub fn is_data(&self, row: &Row) -> bool {
        row.line >= self.first_line && !row.is_comment()
    }
}

/// The commonest value, the largest among equals, and how often it occurs.
fn mode(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    let runs = values
        .chunk_by(|a, b| a == b)
        .map(|run| (run[0], run.len()));
    runs.max_by_key(|&(_, count)| count).unwrap_or_default()
}

/// The first layout that is recognised and fits its rows, or else the one that yields most of a log's
/// fields. Only a header outweighs those.
pub fn detect(text: &str, options: &Options) -> Result<Layout> {
    let mut layouts: Vec<Layout> = Vec::new();
    let with_yield =
        |(delimiter, rows): (Delimiter, Vec<Row>)| (log_fields(&rows), delimiter, rows);
    let mut candidates = Vec::from_iter(candidates(text, options).into_iter().map(with_yield));
    candidates.sort_by_key(|&(fields, ..)| Reverse(fields));
    let most_fields = candidates[0].0;
    for (fields, delimiter, rows) in candidates {
        let layout = lay_out(delimiter, &rows, options)?;
        let is_rich = layout.header.is_some() || fields == most_fields;
        if layout.recognised && !layout.overflows() && is_rich {
            return Ok(layout);
        }
        layouts.push(layout);
    }
    Ok(layouts.swap_remove(0))
}

/// The delimiters that split most rows, the likeliest first, each with its first rows. Never empty.
fn candidates(text: &str, options: &Options) -> Vec<(Delimiter, Vec<Row>)> {
    let wants_more = |rows: &[Row]| {
        let is_above_header = |row: &Row| options.header.is_some_and(|line| row.line <= line);
        rows.len() < SAMPLE_ROWS || rows.last().is_some_and(is_above_header)
    };
    let sampled = |delimiter| {
        (
            delimiter,
            first_rows(text, &Syntax::Delimited(delimiter), wants_more),
        )
    };
    if let Some(delimiter) = options.delimiter {
        return vec![sampled(delimiter)];
    }
    let mut all: Vec<_> = Delimiter::ALL.iter().copied().map(sampled).collect();
    all.retain(|(delimiter, rows)| {
        // A title may be longer than a small table, so the last rows count too.
        let splits = |row: &Row| row.len() > 1;
        *delimiter == Delimiter::None
            || most(rows, splits)
            || most(&rows[rows.len().saturating_sub(3)..], splits)
    });
    let words = text
        .lines()
        .take(SAMPLE_ROWS)
        .flat_map(|line| line.split([' ', '\t', ',', ';', '|', '"']));
    let is_ipv6 = |word: &str| word.matches(':').count() > 2 && http::is_address(word);
    if words.take(5000).any(is_ipv6) {
        all.retain(|(delimiter, _)| *delimiter != Delimiter::Colons);
    }
    all.sort_by_key(|(delimiter, rows)| {
        let spaces = matches!(
            delimiter,
            Delimiter::Space | Delimiter::Aligned | Delimiter::None
        );
        let (fields, regular) = mode(rows.iter().map(Row::len).filter(|&fields| fields > 1));
        // A tab is never part of a value, though rows of a crawl differ in length.
        (
            *delimiter != Delimiter::Tab,
            spaces,
            Reverse(if spaces { 0 } else { regular }),
            // A value may hold a comma or a pipe, so of those two the commoner comes first.
            Reverse(if matches!(delimiter, Delimiter::Comma | Delimiter::Pipe) {
                fields
            } else {
                usize::MAX
            }),
        )
    });
    all
}

fn lay_out(delimiter: Delimiter, rows: &[Row], options: &Options) -> Result<Layout> {
    let header = match options.header {
        Some(0) => None,
        Some(line) => match rows.iter().position(|row| row.line == line) {
            None => refuse!(
                "Line {line} is blank or too far down to be the header. Choose the header's line (--header)."
            ),
            found => found,
        },
        None => find_header(rows, delimiter, options),
    };
    let known = find_format(
        &rows[header.map_or(0, |index| index + 1)..],
        delimiter,
        options,
    );
    let chosen = options
        .format
        .is_some_and(|format| format != Format::Table && format != Format::Movielens);
    // A crawl's rows end in a list of ids, which a header added by hand does not name one by one.
    let is_crawl = |known: &Known, names: &Row| {
        known.format == Format::SfuCrawl
            && header::meaning(names.get(5)).is_some_and(|named| named.role == Role::Views)
    };
    Ok(match (header, known) {
        (Some(index), Some(known)) if chosen || is_crawl(known, &rows[index]) => {
            of_format(known, delimiter, rows, Some(index))
        }
        (Some(index), _) => of_header(delimiter, rows, index, true),
        (None, Some(known)) => match contradicting_header(known, rows)
            .filter(|_| !chosen && options.header.is_none())
        {
            Some(index) => of_header(delimiter, rows, index, true),
            None => of_format(known, delimiter, rows, None),
        },
        (None, None) => unrecognised(delimiter, rows, options),
    })
}

/// The row above the values, if it names a column otherwise than the format does. It is then no title.
fn contradicting_header(known: &Known, rows: &[Row]) -> Option<usize> {
    let first_values = rows.iter().position(has_values)?;
    let index = first_values.checked_sub(1)?;
    let contradicts = |(name, &(_, role)): (&str, &(&str, Option<Role>))| {
        let named = header::meaning(name).map(|named| named.role);
        let is_id = role == Some(Role::Size) && header::has_word(name, "id");
        is_id || (named.is_some_and(|named| named != Role::Date) && role.is_some() && named != role)
    };
    let names = &rows[index];
    (names.width() == rows[first_values].width()
        && names.cells().zip(known.columns).any(contradicts))
    .then_some(index)
}

/// The row near the top that names the most roles, among them the video or the views.
fn find_header(rows: &[Row], delimiter: Delimiter, options: &Options) -> Option<usize> {
    let (usual_width, _) = mode(rows.iter().filter(|row| !row.is_comment()).map(Row::width));
    let spaces = matches!(
        delimiter,
        Delimiter::Space | Delimiter::Aligned | Delimiter::None
    );
    let is_chosen = |cell: &str| {
        let same = |(_, name): &(Role, String)| {
            name.parse::<usize>().is_err() && header::key(name) == header::key(cell)
        };
        !cell.is_empty() && options.columns.iter().any(same)
    };
    let score = |row: &Row| {
        let marked = usize::from(spaces && row.get(0) == "#");
        if spaces
            && (row.width() - marked != usual_width
                || row.cells().any(|cell| cell.contains([',', ';', '|', '\t'])))
        {
            return None;
        }
        // A value such as a URL may have a known word in it, so a row with values needs whole names.
        let has_path = |cell: &str| {
            cell.split(' ')
                .any(|word| word.len() > 1 && url::is_url(word))
        };
        let is_only_words = !has_values(row) && !row.cells().any(has_path);
        // A word that fills its column, such as the kind "Movie", is a value too.
        let recurs = |column, cell| {
            !is_only_words
                && rows
                    .iter()
                    .filter(|other| other.get(column) == cell)
                    .count()
                    > 2
        };
        let roles: Vec<Role> = (row.cells().take(1000).enumerate())
            .filter(|(_, cell)| !cell.starts_with('/') && !cell.contains("://"))
            .filter_map(|(column, cell)| header::meaning(cell).filter(|_| !recurs(column, cell)))
            .filter(|named| {
                named.is_exact()
                    || named.role == Role::Views
                    || (is_only_words && row.width() > 1 && row.width() >= usual_width)
            })
            .map(|named| named.role)
            .collect();
        let chosen = row.cells().filter(|cell| is_chosen(cell)).count();
        let essential = chosen > 0 || roles.contains(&Role::Video) || roles.contains(&Role::Views);
        let named = roles.len() + chosen;
        // One known word may be a title, or a value such as the category "Film".
        let convincing = named > 1 || (is_only_words && row.width() * 2 > usual_width);
        (essential && convincing).then_some((named, row.width()))
    };
    let mut best = None;
    for (index, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        best = best.max(score(row).map(|score| (score, Reverse(index))));
        // Among plain ids, one that reads "video" is no header.
        if usual_width == 1 && index >= 3 {
            break;
        }
    }
    best.map(|(_, Reverse(index))| index)
}

fn find_format(rows: &[Row], delimiter: Delimiter, options: &Options) -> Option<&'static Known> {
    let rows = data_rows(rows);
    let fits = |known: &&Known| {
        let test = |row: &Row| (known.fits)(row, delimiter);
        let body = &rows[rows.iter().take(TITLE_ROWS).position(test).unwrap_or(0)..];
        // A lone word fits "one id a line", but not at the end of a longer text or table.
        most(
            if known.format == Format::Ids {
                &rows
            } else {
                body
            },
            test,
        )
    };
    if let Some(format) = options.format {
        let mut of_format = KNOWN.iter().filter(|known| known.format == format);
        let first = of_format.clone().next();
        let wide_enough = |known: &&Known| most(&rows, |row| row.width() >= known.columns.len());
        let whole_lines =
            format != Format::Ids || delimiter == Delimiter::None || options.delimiter.is_some();
        return of_format
            .find(fits)
            .or(first.filter(|known| whole_lines && wide_enough(known)));
    }
    KNOWN
        .iter()
        .find(fits)
        .filter(|known| known.suits_the_columns(&rows, delimiter))
}

fn data_rows(rows: &[Row]) -> Vec<Row> {
    rows.iter()
        .filter(|row| !row.is_comment())
        .cloned()
        .collect()
}

/// Whether the row under the header holds units, which the values below depend on.
fn gives_units(row: &Row, names: &[String]) -> bool {
    let is_unit = |(name, cell): (&String, &str)| {
        header::meaning(name).is_some_and(|named| header::unit(cell, named.role).is_some())
    };
    !has_values(row)
        && !row
            .cells()
            .any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
        && names.iter().zip(row.cells()).any(is_unit)
}

fn of_header(delimiter: Delimiter, rows: &[Row], index: usize, recognised: bool) -> Layout {
    let header = &rows[index];
    let spaces = matches!(delimiter, Delimiter::Space | Delimiter::Aligned);
    let marked = usize::from(
        spaces
            && header.get(0) == "#"
            && header.len() > mode(rows[index + 1..].iter().map(Row::len)).0,
    );
    let mut names: Vec<String> = header
        .cells()
        .take(header.width())
        .skip(marked)
        .map(str::to_owned)
        .collect();
    let mut last = index;
    if let Some(units) = rows.get(index + 1).filter(|row| gives_units(row, &names)) {
        last += 1;
        for (name, unit) in names
            .iter_mut()
            .zip(units.cells())
            .filter(|(_, unit)| !unit.is_empty())
        {
            *name = format!("{name} ({})", unit.trim_matches(['(', ')', '[', ']']));
        }
    }
    Layout {
        syntax: Syntax::Delimited(delimiter),
        format: Format::Table,
        first_line: rows[last].line + 1,
        titled: index > 0,
        names,
        fixed: Vec::new(),
        widest: header.len() - marked,
        sample: data_rows(&rows[last + 1..]),
        header: Some(header.clone()),
        recognised,
    }
}

fn of_format(known: &Known, delimiter: Delimiter, rows: &[Row], header: Option<usize>) -> Layout {
    // A lone word may be a row cut short, and is counted as one.
    let is_title = |row: &Row| {
        let lone_word = row.width() == 1 && !row.get(0).contains(' ');
        let is_data = (known.fits)(row, delimiter)
            || lone_word
            || (row.width() >= known.columns.len() && has_values(row));
        row.is_comment() || !is_data
    };
    let titles = rows
        .iter()
        .take(TITLE_ROWS)
        .position(|row| !is_title(row))
        .unwrap_or(0);
    let start = header.map_or(titles, |index| index + 1);
    let columns = known.columns.iter();
    Layout {
        syntax: Syntax::Delimited(delimiter),
        format: known.format,
        header: header.map(|index| rows[index].clone()),
        first_line: start.checked_sub(1).map_or(1, |above| rows[above].line + 1),
        titled: header.unwrap_or(start) > 0,
        names: columns
            .clone()
            .map(|(name, _)| (*name).to_owned())
            .collect(),
        fixed: columns
            .enumerate()
            .filter_map(|(column, (_, role))| Some(((*role)?, column)))
            .collect(),
        widest: if known.open_ended {
            usize::MAX
        } else {
            known.columns.len()
        },
        sample: data_rows(&rows[start..]),
        recognised: true,
    }
}

/// Columns for the user to choose from: named by the first full row if it has only words.
fn unrecognised(delimiter: Delimiter, rows: &[Row], options: &Options) -> Layout {
    let (usual_width, _) = mode(data_rows(rows).iter().map(Row::width));
    let start = rows
        .iter()
        .position(|row| row.width() >= usual_width && !row.is_comment())
        .unwrap_or(0);
    if options.header.is_none()
        && rows.len() > start + 1
        && !has_values(&rows[start])
        && most(&rows[start + 1..], has_values)
    {
        return of_header(delimiter, rows, start, false);
    }
    let width = rows[start..].iter().map(Row::width).max().unwrap_or(0);
    Layout {
        syntax: Syntax::Delimited(delimiter),
        format: Format::Table,
        header: None,
        first_line: rows.get(start).map_or(1, |row| row.line),
        titled: start > 0,
        names: vec![String::new(); width],
        fixed: Vec::new(),
        widest: usize::MAX,
        sample: data_rows(&rows[start..]),
        recognised: false,
    }
}
