//! How files were read: what `popcap inspect` prints and the page's preview shows.

use super::options::{Choice, Delimiter, Format, Kind, Role};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// Absent when the files were refused.
    pub kind: Option<Kind>,
    pub name: String,
    pub hash: String,
    pub videos: u64,
    /// Into how many segments a trace's own requests cut its videos; 0 if they do not.
    pub segments: u64,
    /// In a catalog, all views.
    pub requests: u64,
    /// Those of the most popular video.
    pub most_requests: u64,
    pub clients: u64,
    /// 0 unless a trace names several.
    pub domains: u64,
    pub mean_seconds: Option<f64>,
    /// Of a catalog's videos, or of a trace's requests.
    pub mean_bytes: Option<f64>,
    pub mean_video_bytes: Option<f64>,
    /// From a trace's first request to its last.
    pub span_seconds: Option<f64>,
    /// The first and the last request before any filter, in UTC, if the log has dates.
    pub period: Option<[String; 2]>,
    /// Absent unless the log has a cache status.
    pub logged: Option<Logged>,
    pub queries: Queries,
    /// Absent unless tokens were left out of URLs, and that changes the saving.
    pub tokens: Option<TokenCost>,
    /// Rows of data, used or skipped. Headers, titles, comments and blank lines are not counted.
    pub rows: u64,
    pub skipped: u64,
    pub skipped_by_reason: Vec<Skipped>,
    pub assumptions: Vec<String>,
    /// Signs that the data is not what it seems, each with its likely cause and its remedy.
    pub warnings: Vec<String>,
    /// The options that have a bearing on this data, whether they were given or not.
    pub options: Vec<String>,
    pub files: Vec<FileReport>,
    pub popularity: Popularity,
}

/// What a log says of the cache that wrote it, over the `requests` that have a cache status.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Logged {
    pub requests: u64,
    pub hit_ratio: f64,
    /// Absent if the log has no sizes.
    pub byte_hit_ratio: Option<f64>,
}

/// The share of the traffic that a cache without a size limit saves, if its key leaves tokens out and if it keeps them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TokenCost {
    pub saving: f64,
    pub saving_if_kept: f64,
}

impl TokenCost {
    pub fn describe(self) -> String {
        format!(
            "The savings need a cache whose key leaves out the tokens in the URLs. Without a size limit it saves about {:.0}% of the traffic, but only {:.0}% if its key keeps them.",
            100.0 * self.saving,
            100.0 * self.saving_if_kept
        )
    }
}

/// Whether any parameters of URLs were left out of the videos' ids, and whether any were kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Queries {
    pub are_dropped: bool,
    pub are_kept: bool,
    /// Whether the ids lack more than that: a host, a part of the path, or a byte range in the query.
    pub is_more_dropped: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileReport {
    pub name: String,
    /// What was unpacked to reach the data, outermost first.
    pub packing: Vec<String>,
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub delimiter: Option<Delimiter>,
    /// A workbook's sheets, and the one that was read.
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    pub header_line: Option<u32>,
    pub columns: Vec<Column>,
    pub first_rows: Vec<Sample>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    pub role: Option<Role>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub line: u32,
    pub cells: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Skipped {
    pub reason: String,
    pub count: u64,
    /// The first few.
    pub lines: Vec<Line>,
}

/// In a binary file, a record's number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub file: String,
    pub line: u32,
}

/// Requests by rank, at ranks evenly spaced on a log scale.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Popularity {
    pub rank: Vec<f64>,
    pub requests: Vec<f64>,
    /// Absent when there are too few videos, or all are equally popular.
    pub zipf: Option<Zipf>,
    pub stretched: Option<Stretched>,
}

/// requests = top ÷ rank^skew
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Zipf {
    pub skew: f64,
    pub top: f64,
    pub r_squared: f64,
}

/// requests^stretch = intercept − slope × ln(rank)
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretched {
    pub stretch: f64,
    pub slope: f64,
    pub intercept: f64,
    pub r_squared: f64,
}

impl Report {
    /// The main figures, each with its name.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (requests, most) = match self.kind {
            Some(Kind::Catalog) => ("Views", "Most views"),
            _ => ("Requests", "Most requests"),
        };
        let of_requests = self.mean_bytes.filter(|_| self.kind == Some(Kind::Trace));
        let percent = |share: f64| format!("{:.1}%", 100.0 * share);
        let hits = |logged: Logged| {
            let of_bytes = logged.byte_hit_ratio.map(percent);
            let of_bytes = of_bytes.map_or(String::new(), |share| format!(", {share} of bytes"));
            format!("{} of requests{of_bytes}", percent(logged.hit_ratio))
        };
        [
            ("Videos", Some(grouped(self.videos))),
            (
                "Segments",
                (self.segments > 0).then(|| grouped(self.segments)),
            ),
            (requests, Some(grouped(self.requests))),
            (most, Some(grouped(self.most_requests))),
            ("Domains", (self.domains > 0).then(|| grouped(self.domains))),
            ("Clients", (self.clients > 0).then(|| grouped(self.clients))),
            (
                "Mean length",
                self.mean_seconds.map(|seconds| format!("{seconds:.1} s")),
            ),
            ("Mean size", self.mean_video_bytes.map(bytes_in_words)),
            ("Mean request", of_requests.map(bytes_in_words)),
            ("Time span", self.span_seconds.map(seconds_in_words)),
            ("Logged hits", self.logged.map(hits)),
            ("Rows", Some(grouped(self.rows))),
            ("Skipped", Some(grouped(self.skipped))),
        ]
        .into_iter()
        .filter_map(|(name, text)| Some((name, text?)))
        .collect()
    }
}

const BYTES: [(f64, &str); 5] = [
    (1.0, "bytes"),
    (1e3, "kB"),
    (1e6, "MB"),
    (1e9, "GB"),
    (1e12, "TB"),
];
const SECONDS: [(f64, &str); 5] = [
    (1.0, "s"),
    (60.0, "min"),
    (3_600.0, "hours"),
    (86_400.0, "days"),
    (31_557_600.0, "years"),
];

/// For example `1.5 MB`.
pub fn bytes_in_words(bytes: f64) -> String {
    in_units(bytes, &BYTES)
}

pub fn seconds_in_words(seconds: f64) -> String {
    in_units(seconds, &SECONDS)
}

fn in_units(value: f64, units: &[(f64, &str)]) -> String {
    let (size, name) = units
        .iter()
        .rfind(|(size, _)| value >= *size)
        .unwrap_or(&units[0]);
    format!("{:.1} {name}", value / size)
}

impl FileReport {
    /// For example `Table, gzip, UTF-8, commas, header on line 1`.
    pub fn summary(&self) -> String {
        let mut parts = vec![self.format.map_or("Empty", Choice::label).to_owned()];
        parts.extend(self.packing.iter().cloned());
        parts.extend(self.sheet.iter().map(|sheet| format!("sheet {sheet}")));
        parts.extend(self.encoding.clone());
        parts.extend(
            self.delimiter
                .map(|delimiter| delimiter.label().to_ascii_lowercase()),
        );
        parts.extend(
            self.header_line
                .map(|line| format!("header on line {line}")),
        );
        parts.join(", ")
    }
}

impl Skipped {
    /// For example `3 rows cut short: lines 4, 9, 12`.
    pub fn describe(&self, name_files: bool) -> String {
        let places: Vec<String> = self
            .lines
            .chunk_by(|a, b| a.file == b.file)
            .map(|lines| {
                let numbers: Vec<_> = lines.iter().map(|place| place.line.to_string()).collect();
                let word = if lines.len() == 1 { "line" } else { "lines" };
                let file = if name_files {
                    format!("{} ", lines[0].file)
                } else {
                    String::new()
                };
                format!("{file}{word} {}", numbers.join(", "))
            })
            .collect();
        let more = if self.count > self.lines.len() as u64 {
            " and more"
        } else {
            ""
        };
        format!(
            "{} {}: {}{more}",
            counted(self.count, "row"),
            self.reason,
            places.join("; ")
        )
    }
}

/// 1234567 as `1,234,567`.
pub(super) fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

/// `1 row`, `2 rows`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}
