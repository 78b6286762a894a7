//! A plot of lanes as text: what the cursor reads, the table and the CSV file.

use super::lane::{Lane, Layers, Profile};
use super::readout::{Reading, Readout};
use super::{Age, Plot, Series, csv_row, number, percent};
use std::ops::Range;

impl Layers {
    /// As in "3 copies; the proxy has it".
    pub(super) fn text(&self, videos: &Range<u32>, [one, many]: [&str; 2]) -> String {
        let of = |layer: &Option<Profile>| layer.as_ref()?.of(videos);
        let count = of(&self.bars).map(|count| {
            format!(
                "{} {}",
                number(count),
                if count == 1.0 { one } else { many }
            )
        });
        let held = of(&self.in_proxy).map(|share| match share {
            0.0 => "the proxy lacks it".into(),
            1.0 => "the proxy has it".into(),
            _ => format!("the proxy has {}", percent(share)),
        });
        Vec::from_iter(count.into_iter().chain(held)).join("; ")
    }
}

/// Where a bin stands on the axis of ranks.
fn middle(videos: &Range<u32>) -> f64 {
    f64::from(videos.start + videos.end + 1) / 2.0
}

fn ranks(videos: &Range<u32>) -> String {
    let [first, last] = [videos.start + 1, videos.end].map(|rank| number(rank.into()));
    match videos.len() {
        1 => first,
        _ => format!("{first} to {last}"),
    }
}

impl Plot {
    fn lanes(&self) -> impl Iterator<Item = (&Series, &Lane)> {
        self.listed()
            .filter_map(|series| Some((series, series.lane.as_ref()?)))
    }

    /// The profile whose bins are read.
    fn binning(&self) -> Option<&Profile> {
        let mut current = self
            .lanes()
            .filter(|(series, _)| series.age == Age::Current);
        current.find_map(|(_, lane)| lane.found.any())
    }

    fn bins(&self) -> impl Iterator<Item = Range<u32>> {
        let edges = self.binning().map_or(&[][..], |profile| &profile.edges);
        edges.windows(2).map(|ends| ends[0]..ends[1])
    }

    pub(super) fn lane_stops(&self) -> Vec<f64> {
        self.bins().map(|videos| middle(&videos)).collect()
    }

    /// The videos that are read together with the one of this rank.
    pub(super) fn bin_at(&self, rank: f64) -> Option<Range<u32>> {
        let profile = self.binning()?;
        Some(profile.bin(profile.bin_of((rank as u32).checked_sub(1)?)?))
    }

    fn name_of(&self, videos: &Range<u32>) -> Option<&str> {
        let names = &self.videos.as_ref()?.names;
        names.get(videos.start).filter(|_| videos.len() == 1)
    }

    pub(super) fn bin_heading(&self, videos: &Range<u32>) -> String {
        match (videos.len(), self.name_of(videos)) {
            (1, Some(name)) => format!("Video {}, {name}", ranks(videos)),
            (1, None) => format!("Video {}", ranks(videos)),
            _ => format!("The mean of videos {}", ranks(videos)),
        }
    }

    /// Each lane's findings and optimum, with their names. Lanes that share an optimum list it once.
    fn layers(&self) -> Vec<(String, Option<&Series>, &Lane, &Layers)> {
        let mut found: Vec<_> = self
            .lanes()
            .map(|(series, lane)| (series.label(), Some(series), lane, &lane.found))
            .collect();
        let mut optima = Vec::new();
        for (series, lane) in self.lanes() {
            let is_new = optima
                .iter()
                .all(|(_, other): &(_, &Lane)| other.optimum != lane.optimum);
            if series.age == Age::Current && lane.optimum.any().is_some() && is_new {
                optima.push((series, lane));
            }
        }
        found.extend(optima.iter().map(|&(series, lane)| {
            let name = match optima.len() {
                1 => "The optimum".into(),
                _ => format!("The optimum for {}", series.name),
            };
            (name, None, lane, &lane.optimum)
        }));
        found
    }

    pub(super) fn lane_readout(&self, rank: f64) -> Readout {
        let Some(videos) = self.bin_at(rank) else {
            return Readout::default();
        };
        let reading =
            |(name, series, lane, layers): (_, Option<&Series>, &Lane, &Layers)| Reading {
                sample: series.map_or_else(Series::of_optimum, Series::sample),
                name,
                text: layers.text(&videos, lane.unit),
                dot: None,
            };
        let readings = self.layers().into_iter().map(reading);
        Readout {
            heading: self.bin_heading(&videos),
            readings: readings.filter(|each| !each.text.is_empty()).collect(),
        }
    }

    /// Each column of the table: its heading, its values, and whether those are shares.
    fn columns(&self) -> Vec<(String, &Profile, bool)> {
        let mut columns = Vec::new();
        for (name, _, lane, layers) in self.layers() {
            let counted = match name.eq_ignore_ascii_case(lane.unit[1]) {
                true => name.clone(),
                false => format!("{name}: {}", lane.unit[1]),
            };
            columns.extend(
                layers
                    .bars
                    .iter()
                    .map(|bars| (counted.clone(), bars, false)),
            );
            let held = layers.in_proxy.iter();
            columns.extend(held.map(|held| (format!("{name}: in the proxy"), held, true)));
        }
        columns
    }

    /// A row of headings, and one for each of these stops. `place` writes a row's first cells, under
    /// the `headings`, and `cell` writes a value, which may be a share.
    fn lane_cells<const N: usize>(
        &self,
        stops: &[f64],
        headings: [&str; N],
        place: fn(&Range<u32>) -> [String; N],
        cell: fn(f64, bool) -> String,
    ) -> Vec<Vec<String>> {
        let (columns, has_names) = (self.columns(), self.name_of(&(0..1)).is_some());
        let headings = headings.into_iter().chain(has_names.then_some("Name"));
        let headings = (headings.map(String::from)).chain(columns.iter().map(|c| c.0.clone()));
        let row = |videos: Range<u32>| {
            let name = has_names.then(|| self.name_of(&videos).unwrap_or_default().to_owned());
            let cells = columns.iter().map(|(_, profile, is_share)| {
                (profile.of(&videos)).map_or(String::new(), |value| cell(value, *is_share))
            });
            place(&videos)
                .into_iter()
                .chain(name)
                .chain(cells)
                .collect()
        };
        let rows = stops.iter().filter_map(|&rank| self.bin_at(rank)).map(row);
        [headings.collect()].into_iter().chain(rows).collect()
    }

    pub(super) fn lane_table(&self, stops: &[f64]) -> Vec<Vec<String>> {
        let cell = |value, is_share| {
            if is_share {
                percent(value)
            } else {
                number(value)
            }
        };
        self.lane_cells(stops, ["Rank"], |videos| [ranks(videos)], cell)
    }

    /// A row for each bin in sight. The plot's note, which says what moment it shows, is in a last column.
    pub(super) fn lane_csv(&self) -> String {
        let ends = |videos: &Range<u32>| [videos.start + 1, videos.end].map(|end| end.to_string());
        let exact = |value, _| (value as f32).to_string();
        let mut rows = self.lane_cells(
            &self.stops_in_sight(),
            ["First rank", "Last rank"],
            ends,
            exact,
        );
        let notes = ["note", &self.note]
            .into_iter()
            .chain(std::iter::repeat(""));
        for (row, note) in rows.iter_mut().zip(notes) {
            row.push(note.into());
        }
        rows.iter().map(csv_row).collect()
    }
}
