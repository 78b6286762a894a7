//! A map's values as text: for the cursor, the table and CSV.

use super::csv::{csv_row, exact, heading};
use super::readout::{Reading, Readout};
use super::{Pen, Plot, Series, Tile, Tiles};

impl Tiles {
    pub(super) fn readout(&self, plot: &Plot, tile: usize) -> Readout {
        let Tile {
            finding,
            basis,
            values,
            ..
        } = &self.tiles[tile];
        let [x, y] = self.place(tile).map(|place| place as f64);
        let reading = |((name, pen), &value): (&(String, Pen), &f64)| Reading {
            sample: Series::points("", *pen, []),
            name: name.clone(),
            text: format!("{} {}", self.measure.show(value), self.measure.unit)
                .trim_end()
                .into(),
            dot: None,
        };
        let place = format!(
            "{}: {}; {}: {}",
            plot.x.label,
            plot.x.show(x),
            plot.y.label,
            plot.y.show(y)
        );
        let lines = [&place, finding, basis]
            .into_iter()
            .filter(|line| !line.is_empty());
        Readout {
            heading: Vec::from_iter(lines.map(String::as_str)).join("\n"),
            readings: self.columns.iter().zip(values).map(reading).collect(),
        }
    }

    /// A row of headings, and one for each tile. `place` and `value` write its numbers.
    fn rows(
        &self,
        plot: &Plot,
        place: impl Fn(usize, usize) -> String,
        value: impl Fn(f64) -> String,
    ) -> Vec<Vec<String>> {
        let names = self.columns.iter().map(|column| column.0.clone());
        let mut rows = vec![
            [plot.x.caption(), plot.y.caption()]
                .into_iter()
                .chain(names)
                .chain(["Finding".into(), "Runs".into()])
                .collect(),
        ];
        for (number, tile) in self.tiles.iter().enumerate() {
            let mut row = Vec::from_iter(
                self.place(number)
                    .into_iter()
                    .enumerate()
                    .map(|(axis, at)| place(axis, at)),
            );
            row.extend(tile.values.iter().map(|&each| value(each)));
            row.resize(2 + self.columns.len(), String::new());
            row.extend([tile.finding.clone(), tile.basis.clone()]);
            rows.push(row);
        }
        rows
    }

    pub(super) fn table(&self, plot: &Plot) -> Vec<Vec<String>> {
        self.rows(
            plot,
            |axis, at| [&plot.x, &plot.y][axis].show(at as f64),
            |value| self.measure.show(value),
        )
    }

    pub(super) fn csv(&self, plot: &Plot) -> String {
        let mut rows = self.rows(plot, |axis, at| self.values[axis][at].clone(), exact);
        for name in &mut rows[0][2..2 + self.columns.len()] {
            *name = format!("{name}: {}", heading(&self.measure));
        }
        if !plot.note.is_empty() {
            rows.iter_mut()
                .zip(
                    ["note", &plot.note]
                        .into_iter()
                        .chain(std::iter::repeat("")),
                )
                .for_each(|(row, note)| row.push(note.into()));
        }
        rows.iter().map(csv_row).collect()
    }
}
