//! CSV that is safe to open in a spreadsheet.

use super::{Axis, Format, Plot};
use std::borrow::Cow;

/// One cell, quoted if need be. Text that a spreadsheet would run as a formula gets an apostrophe
/// in front; numbers stay numbers.
fn csv_cell(text: &str) -> Cow<'_, str> {
    // Some locales split at semicolons or tabs, quoted or not, so a cell may start after any of these.
    const BREAKS: [char; 5] = [',', ';', '\t', '\n', '\r'];
    const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    if text.parse().is_ok_and(f64::is_finite) {
        return text.into();
    }
    let mut cell = String::new();
    for part in text.split_inclusive(BREAKS) {
        let start =
            part.trim_start_matches(|c: char| c.is_whitespace() || c.is_control() || c == '"');
        if start.starts_with(FORMULA_SIGNS) {
            cell.push('\'');
        }
        cell.push_str(part);
    }
    if cell.contains(BREAKS) || cell.contains('"') {
        cell = format!("\"{}\"", cell.replace('"', "\"\""));
    }
    cell.into()
}

/// One line of guarded cells, with its line break.
pub fn csv_row(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let cells = cells
        .into_iter()
        .map(|cell| csv_cell(cell.as_ref()).into_owned());
    cells.collect::<Vec<_>>().join(",") + "\n"
}

/// Excel reads a file as UTF-8 only if it starts with a byte order mark.
pub fn csv_for_excel(csv: String) -> String {
    if csv.is_ascii() {
        csv
    } else {
        format!("\u{feff}{csv}")
    }
}

impl Plot {
    /// A row for each point, at full precision, then one for each reference line and labelled mark.
    /// The plot's note, if it has one, is in a last column.
    pub fn csv(&self) -> String {
        if self.videos.is_some() {
            return self.lane_csv();
        }
        if let Some(tiles) = &self.tiles {
            return tiles.csv(self);
        }
        let banded = self.listed().any(|series| !series.band.is_empty());
        let columns = if banded { 5 } else { 3 };
        let heads = [
            "series",
            &heading(&self.x),
            &heading(&self.y),
            "low",
            "high",
        ];
        let mut note = Some(self.note.as_str()).filter(|note| !note.is_empty());
        let mut csv = csv_row(heads[..columns].iter().chain(&note.and(Some("note"))));
        let mut add = |name: &str, x: f64, y: f64, interval: Option<(f64, f64)>| {
            let (low, high) = interval.unwrap_or((f64::NAN, f64::NAN));
            let x = self.x.name_at(x).map_or_else(|| exact(x), str::to_owned);
            let cells = [name, &x, &exact(y), &exact(low), &exact(high)];
            csv += &csv_row(
                cells[..columns]
                    .iter()
                    .chain(&note.as_mut().map(std::mem::take)),
            );
        };
        for series in self.listed() {
            let name = series.label();
            for (index, &(x, y)) in series.points.iter().enumerate() {
                add(&name, x, y, series.interval(index));
            }
        }
        for rule in &self.rules {
            let (x, y) = if rule.vertical {
                (rule.at, f64::NAN)
            } else {
                (f64::NAN, rule.at)
            };
            add(&rule.label, x, y, None);
        }
        for (series, mark) in self.marks().filter(|(_, mark)| !mark.label.is_empty()) {
            add(
                &format!("{}: {}", series.name, mark.label),
                mark.at.0,
                mark.at.1,
                None,
            );
        }
        csv
    }
}

pub(super) fn heading(axis: &Axis) -> String {
    match axis.format {
        Format::Percent => axis.caption() + " as a fraction",
        Format::Number | Format::Whole => axis.caption(),
    }
}

pub(super) fn exact(value: f64) -> String {
    if value.is_nan() {
        String::new()
    } else {
        value.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_and_numbers_stay() {
        for (text, cell) in [
            ("lru@popular", "lru@popular"),
            ("-1.5e-3", "-1.5e-3"),
            ("=1+1", "'=1+1"),
            ("-2+3", "'-2+3"),
            ("-inf", "'-inf"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("\t=1", "\"\t'=1\""),
            ("a;=1", "\"a;'=1\""),
            ("say \"hi\", twice", "\"say \"\"hi\"\", twice\""),
        ] {
            assert_eq!(csv_cell(text), cell);
        }
    }
}
