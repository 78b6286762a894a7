//! The usable rows of all files, column by column, before they become a catalog or a trace.

use super::names::Names;
use super::notes::{Notes, Place};
use super::options::{Choice, Kind, Options, Role};
use super::report::{counted, grouped};
use crate::data::Times;
use crate::error::{Result, refuse};
use rustc_hash::FxHashMap;

/// A 32-bit browser worker has less room than the command.
const MOST_ROWS: usize = if usize::BITS < 64 {
    50_000_000
} else {
    500_000_000
};

/// Two rows whose times are further apart than this, which is 30 days, are a leap.
pub const LEAP_SECONDS: f64 = 30.0 * 86_400.0;

/// Stands in `Rows::video` for a catalog's row without an id.
pub const NO_ID: u32 = u32::MAX;

/// Stands in `Rows::start` for a part of a video whose place in it the log does not give.
pub const SOMEWHERE: u64 = u64::MAX;
/// Stands in `Rows::start` for a request for the last bytes of a video.
pub const AT_THE_END: u64 = u64::MAX - 1;

/// A column is either empty or has an entry for each row. A missing size or length is 0.
#[derive(Default)]
pub struct Rows {
    /// The roles of the first file's columns, and whether it was binary.
    shape: Option<(Vec<Role>, bool)>,
    pub video_names: Names,
    pub client_names: Names,
    pub domain_names: Names,
    pub video: Vec<u32>,
    pub domain: Vec<u32>,
    pub client: Vec<u32>,
    /// Seconds.
    pub time: Vec<f64>,
    pub bytes: Vec<u64>,
    /// How far into its video a request starts. It stays empty until one starts inside a video.
    pub start: Vec<u64>,
    /// These four too stay empty until a row has a value. The first is the size of the whole file.
    pub file_bytes: Vec<u64>,
    pub elapsed: Vec<f32>,
    pub was_hit: Vec<Option<bool>>,
    /// A hash of the tokens that were left out of the URL.
    pub token: Vec<u32>,
    pub views: Vec<f64>,
    pub seconds: Vec<f64>,
    pub stars: Vec<f32>,
    /// Kept for catalogs only, to name the lines of repeated ids.
    pub place: Vec<Place>,
    /// Kept for catalogs only: how many of the row's cells hold something.
    pub filled: Vec<u8>,
    /// The first row, and those whose time is far from that of the row before, with their lines.
    pub leaps: Vec<(usize, Place)>,
    /// Whether the rows are a web server's responses, whose sizes may include their headers.
    pub are_responses: bool,
    /// How many URLs end in a question mark.
    pub cut_queries: usize,
    /// Words for the parts of the URLs that viewers do not share, but that were kept.
    pub suspects: Vec<String>,
    /// From a list of films: each id's genres, joined by `|`.
    pub genres: FxHashMap<String, String>,
    pub binary: Binary,
}

/// Binary files have many records, already in order, so they are put straight into a trace's form.
/// They leave `Rows::time` empty, and `Rows::bytes` too until a video changes its size.
#[derive(Default)]
pub struct Binary {
    /// Each id's number and first size.
    pub videos: FxHashMap<u64, (u32, u32)>,
    /// By video.
    pub first_sizes: Vec<u64>,
    /// The first record's time.
    pub start: Option<u32>,
    pub times: Times,
}

impl Rows {
    /// Refuses a file that cannot be joined to those before it.
    pub fn expect(&mut self, mut roles: Vec<Role>, binary: bool) -> Result<()> {
        // The other roles only decide which rows count, or help to make up a time or an id.
        let has_views = roles.contains(&Role::Views);
        roles.retain(|role| match role {
            Role::Video
            | Role::Views
            | Role::Length
            | Role::Size
            | Role::Client
            | Role::Rating
            | Role::Domain => true,
            Role::Time => !has_views,
            _ => false,
        });
        roles.sort();
        let (first, first_binary) = self.shape.get_or_insert_with(|| (roles.clone(), binary));
        if *first_binary != binary {
            refuse!("Binary and text traces cannot be read as one. Give one kind at a time.");
        }
        if *first != roles {
            let list = |roles: &[Role]| {
                roles
                    .iter()
                    .map(|role| role.name())
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            refuse!(
                "It has {} where the file before it has {}. Files read as one need the same columns; give them one at a time.",
                list(&roles),
                list(first)
            );
        }
        Ok(())
    }

    /// Makes room for this many more rows, as far as the limit allows.
    pub fn reserve(&mut self, rows: usize) {
        self.video.reserve(rows.min(MOST_ROWS));
    }

    /// The number of rows, with those whose ids wait to be numbered.
    #[inline]
    pub fn len(&self) -> usize {
        self.video.len() + self.video_names.waiting()
    }

    /// Numbers the ids that are waiting.
    pub fn number_ids(&mut self) {
        self.video_names.number_waiting(&mut self.video);
        self.client_names.number_waiting(&mut self.client);
    }

    /// Gives the last rows their entries in the columns that [`put`] fills.
    pub fn fill_up(&mut self) {
        fn fill<T: Clone + Default>(column: &mut Vec<T>, rows: usize) {
            column.resize(if column.is_empty() { 0 } else { rows }, T::default());
        }
        let rows = self.len();
        fill(&mut self.start, rows);
        fill(&mut self.file_bytes, rows);
        fill(&mut self.elapsed, rows);
        fill(&mut self.was_hit, rows);
        fill(&mut self.token, rows);
    }

    /// Keeps the rows at `order` of a trace, and numbers its ids by first appearance again. So
    /// shuffled rows give the same trace.
    pub fn rearrange(&mut self, order: &[u32]) {
        self.time = pick(&self.time, order);
        self.bytes = pick(&self.bytes, order);
        self.start = pick(&self.start, order);
        self.file_bytes = pick(&self.file_bytes, order);
        self.elapsed = pick(&self.elapsed, order);
        self.was_hit = pick(&self.was_hit, order);
        self.token = pick(&self.token, order);
        self.seconds = pick(&self.seconds, order);
        self.video = pick(&self.video, order);
        self.client = pick(&self.client, order);
        self.domain = pick(&self.domain, order);
        self.domain_names.renumber(&mut self.domain);
        self.video_names.renumber(&mut self.video);
        self.client_names.renumber(&mut self.client);
    }

    pub fn check_room(&self) -> Result<()> {
        if self.len() > MOST_ROWS {
            refuse!(
                "It has more rows than the limit of {}. Use a part of it.",
                grouped(MOST_ROWS as u64)
            );
        }
        Ok(())
    }

    pub fn has_several_clients(&self) -> bool {
        self.client_names.len() > 1
    }

    /// The row's client. Where the log does not tell clients apart, each row has a viewer of its own.
    pub fn viewer(&self, row: usize) -> usize {
        if self.has_several_clients() {
            self.client[row] as usize
        } else {
            row
        }
    }

    pub fn is_empty(&self) -> bool {
        self.video.is_empty()
    }

    pub fn videos(&self) -> u32 {
        (self.video_names.len() + self.binary.videos.len()) as u32
    }

    /// How far into each video its requests reach, or 0 when that is not known; nothing if the files
    /// have no sizes.
    pub fn sizes_by_video(&self) -> Vec<u64> {
        if self.bytes.is_empty() {
            return self.binary.first_sizes.clone();
        }
        let mut sizes = vec![0; self.videos() as usize];
        for (row, (&video, &bytes)) in self.video.iter().zip(&self.bytes).enumerate() {
            let start = self.start.get(row).copied().unwrap_or(0);
            if bytes > 0 && start < AT_THE_END {
                sizes[video as usize] = (start + bytes).max(sizes[video as usize]);
            }
        }
        sizes
    }

    /// Each video's longest length, or 0 when it has none; nothing if the files have no lengths.
    pub fn lengths_by_video(&self) -> Option<Vec<f64>> {
        let mut lengths = vec![0.0; self.videos() as usize];
        for (&video, &seconds) in self.video.iter().zip(&self.seconds) {
            lengths[video as usize] = seconds.max(lengths[video as usize]);
        }
        (!self.seconds.is_empty()).then_some(lengths)
    }

    pub fn kind(&self, options: &Options) -> Kind {
        let listed = !self.views.is_empty() || !self.genres.is_empty();
        options
            .kind
            .unwrap_or(if listed { Kind::Catalog } else { Kind::Trace })
    }
}

/// Gives the row at `index` a value, in a column in which earlier rows may have none.
#[inline]
pub fn put<T: Clone + Default>(column: &mut Vec<T>, index: usize, value: T) {
    column.resize(index, T::default());
    column.push(value);
}

/// `None` for a column that the files did not have.
pub fn present<T>(column: Vec<T>) -> Option<Vec<T>> {
    (!column.is_empty()).then_some(column)
}

/// The entries of a column at `order`. A column that the files did not have stays empty.
pub fn pick<T: Copy>(column: &[T], order: &[u32]) -> Vec<T> {
    if column.is_empty() {
        return Vec::new();
    }
    order.iter().map(|&row| column[row as usize]).collect()
}

pub fn mean_length(lengths: &[f64]) -> f64 {
    lengths.iter().sum::<f64>() / lengths.iter().filter(|&&seconds| seconds > 0.0).count() as f64
}

/// The mean of the sizes above zero.
pub fn mean_size(sizes: &[u64]) -> u64 {
    let known = sizes.iter().filter(|&&size| size > 0).count().max(1);
    (sizes.iter().map(|&size| u128::from(size)).sum::<u128>() / known as u128) as u64
}

/// Gives videos without a value the mean of the others, or drops a column that has no values.
pub fn fill_gaps<T: Copy + Default + PartialEq>(
    column: &mut Option<Vec<T>>,
    mean: fn(&[T]) -> T,
    what: &str,
    notes: &mut Notes,
) {
    let Some(values) = column else { return };
    let missing = values
        .iter()
        .filter(|&&value| value == T::default())
        .count();
    if missing == values.len() {
        *column = None;
    } else if missing > 0 {
        let mean = mean(values);
        values
            .iter_mut()
            .filter(|value| **value == T::default())
            .for_each(|value| *value = mean);
        let videos = counted(missing as u64, "video");
        notes.assume(format!(
            "The {what} of {videos} is missing: the mean of the others is used."
        ));
    }
}
