//! Reads users' catalogs and traces.
//!
//! A file is unpacked (`packing`), then read as binary records (`oracle`) or as lines of text
//! (`text`). Either way its rows land in `rows::Rows`, from which `catalog` or `trace` makes the data.

#[cfg(feature = "files")]
mod catalog;
#[cfg(feature = "files")]
mod hash;
#[cfg(feature = "files")]
mod input;
#[cfg(feature = "files")]
mod names;
#[cfg(feature = "files")]
mod naming;
#[cfg(feature = "files")]
mod notes;
#[cfg(feature = "files")]
mod oracle;
#[cfg(feature = "files")]
mod packing;
#[cfg(feature = "files")]
mod reading;
#[cfg(feature = "files")]
mod record;
#[cfg(feature = "files")]
mod rows;
#[cfg(feature = "files")]
mod summary;
#[cfg(feature = "files")]
mod text;
#[cfg(feature = "files")]
mod tokens;
#[cfg(feature = "files")]
mod trace;
#[cfg(feature = "files")]
mod value;

// All that the page's own binary needs.
mod fit;
mod options;
mod report;

#[cfg(all(test, feature = "files"))]
mod tests;

#[cfg(feature = "files")]
pub use input::{Input, is_left_by_a_system};
pub use options::{
    Choice, DateOrder, Decimal, Delimiter, FarDates, Format, Grouping, Kind, Lengths, Options,
    Repeated, Role, Urls,
};
#[cfg(feature = "files")]
pub use reading::{Dataset, Reading, read};
pub use report::{FileReport, Queries, Report, bytes_in_words, seconds_in_words};
#[cfg(test)]
pub use trace::cuts::cuts_if_needed;
