//! A plot's values as text: at one x for a cursor, and at every x for a table.

use super::{Plot, Point, Series, Shape};

/// What the cursor reads at one stop.
#[derive(Default)]
pub struct Readout {
    pub heading: String,
    pub readings: Vec<Reading>,
}

/// One series' value there.
pub struct Reading {
    pub sample: Series,
    pub name: String,
    pub text: String,
    /// The point to mark, on a line.
    pub dot: Option<Point>,
}

impl Plot {
    /// Every x at which some series has a value, in rising order.
    pub fn stops(&self) -> Vec<f64> {
        if self.videos.is_some() {
            return self.lane_stops();
        }
        if let Some(tiles) = &self.tiles {
            return (0..tiles.tiles.len()).map(|tile| tile as f64).collect();
        }
        let points = self.listed().flat_map(|series| &series.points);
        let known = points.filter(|point| self.x.takes(point.0) && !point.1.is_nan());
        let mut stops: Vec<f64> = known.map(|point| point.0).collect();
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        stops
    }

    /// Those between the axis's fixed ends.
    pub fn stops_in_sight(&self) -> Vec<f64> {
        let ends = self.x.min.unwrap_or(f64::MIN)..=self.x.max.unwrap_or(f64::MAX);
        let mut stops = self.stops();
        stops.retain(|x| ends.contains(x));
        stops
    }

    /// The name or number of a stop, with enough digits to tell it from its neighbours.
    pub fn stop_text(&self, x: f64) -> String {
        self.x.show_digits(x, 5)
    }

    /// At the stop `x`, each series' point with the least `distance` from it, if that is within
    /// `reach`. Series are often sampled at different x, so an exact match would show one at a time.
    pub fn readout(&self, x: f64, distance: impl Fn(f64) -> f64, reach: f64) -> Readout {
        if self.videos.is_some() {
            return self.lane_readout(x);
        }
        if let Some(tiles) = &self.tiles {
            return tiles.readout(self, x as usize);
        }
        let reading = |series: &Series| {
            let known = series.points.iter().enumerate();
            let known = known.filter(|(_, point)| !point.1.is_nan());
            let near = known.map(|(index, point)| (distance(point.0), index));
            let (_, index) = near
                .filter(|n| n.0 <= reach)
                .min_by(|a, b| a.0.total_cmp(&b.0))?;
            let (point, mut name) = (series.points[index], series.label());
            if point.0 != x {
                name += &format!(" at {}", self.stop_text(point.0));
            }
            Some(Reading {
                sample: series.sample(),
                name,
                text: self.value_text(series, index),
                dot: (series.shape != Shape::Bars).then_some(point),
            })
        };
        let heading = match self.x.name_at(x) {
            Some(name) => name.into(),
            None => format!("{}: {} {}", self.x.label, self.stop_text(x), self.x.unit),
        };
        Readout {
            heading: heading.trim_end().into(),
            readings: self.listed().filter_map(reading).collect(),
        }
    }

    /// A row of headings, and then the rows of these stops.
    pub fn table(&self, stops: &[f64]) -> Vec<Vec<String>> {
        if self.videos.is_some() {
            return self.lane_table(stops);
        }
        if let Some(tiles) = &self.tiles {
            return tiles
                .table(self)
                .into_iter()
                .take(1 + stops.len())
                .collect();
        }
        let headings = [self.x.caption()].into_iter();
        let headings = headings.chain(self.listed().map(Series::label)).collect();
        [vec![headings], self.rows(stops)].concat()
    }

    /// A row for each of `stops`: the x, then a cell for each listed series.
    pub fn rows(&self, stops: &[f64]) -> Vec<Vec<String>> {
        let columns = 1 + self.listed().count();
        let mut rows = vec![vec![String::new(); columns]; stops.len()];
        for (row, &x) in rows.iter_mut().zip(stops) {
            row[0] = self.stop_text(x);
        }
        for (column, series) in self.listed().enumerate() {
            for (index, point) in series.points.iter().enumerate() {
                let row = stops.partition_point(|&x| x < point.0);
                if stops.get(row) == Some(&point.0) && !point.1.is_nan() {
                    let cell = &mut rows[row][column + 1];
                    cell.push_str(if cell.is_empty() { "" } else { "; " });
                    cell.push_str(&self.value_text(series, index));
                }
            }
        }
        rows
    }

    fn value_text(&self, series: &Series, index: usize) -> String {
        let value = self.y.show(series.points[index].1);
        match series.interval(index) {
            Some((low, high)) if low != high => {
                format!("{value} ({} to {})", self.y.show(low), self.y.show(high))
            }
            _ => value,
        }
    }
}
