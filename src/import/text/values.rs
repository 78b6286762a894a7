//! What a column's first values look like.

use crate::import::options::Role;
use crate::import::text::row::{Row, most};
use crate::import::value::{date, http, is_missing, number, unit, url};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

/// This many values show what kind of thing a column holds.
const ENOUGH: usize = 200;

pub struct Values<'a> {
    /// A cell for each row, which is `None` where the value is missing.
    cells: Vec<Option<&'a str>>,
    distinct: OnceCell<usize>,
    times: OnceCell<Vec<f64>>,
}

/// How many of a URL, a time, an address and a size the rows have as whole fields; 0 without the URL.
pub fn log_fields(rows: &[Row]) -> usize {
    // The last rows are the least likely to be titles.
    let rows = &rows[rows.len().saturating_sub(9)..];
    let has = |test: &fn(&str) -> bool| most(rows, |row| row.cells().take(100).any(test));
    let others: [fn(&str) -> bool; 3] = [
        |text| {
            number::roughly(text)
                .map_or_else(|| date::instant(text).is_readable(), |value| value >= 3e8)
        },
        http::is_address,
        |text| number::whole(text).is_some(),
    ];
    match has(&(is_url as _)) {
        true => 1 + others.into_iter().filter(has).count(),
        false => 0,
    }
}

fn is_url(text: &str) -> bool {
    url::is_url(text) || http::request_line(text).is_some()
}

impl<'a> Values<'a> {
    pub fn of(rows: &'a [Row], column: usize) -> Self {
        let cell = |row: &'a Row| Some(row.get(column)).filter(|text| !is_missing(text));
        Self {
            cells: rows.iter().map(cell).collect(),
            distinct: OnceCell::new(),
            times: OnceCell::new(),
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &'a str> {
        self.cells.iter().flatten().copied()
    }

    pub fn count(&self) -> usize {
        self.texts().count()
    }

    pub fn missing_share(&self) -> f64 {
        1.0 - self.count() as f64 / self.cells.len().max(1) as f64
    }

    /// Whether there are values, and more than half of them pass the test.
    pub fn are(&self, test: impl Fn(&str) -> bool) -> bool {
        self.texts().take(ENOUGH).filter(|text| test(text)).count() * 2 > self.count().min(ENOUGH)
    }

    /// How many different values there are, without the ports of addresses.
    pub fn distinct(&self) -> usize {
        let id = |text| http::request_line(text).map_or(http::client_address(text), |(_, url)| url);
        *self
            .distinct
            .get_or_init(|| self.texts().map(id).collect::<FxHashSet<_>>().len())
    }

    pub fn are_constant(&self) -> bool {
        self.count() > 2 && self.distinct() == 1
    }

    pub fn repeat(&self) -> bool {
        self.distinct() < self.count()
    }

    pub fn are_urls(&self) -> bool {
        self.are(is_url)
    }

    /// Whether they are numbers, with or without a unit of this role.
    pub fn are_amounts(&self, role: Role) -> bool {
        self.are(|text| {
            let (digits, suffix) = number::split_unit(text);
            number::is_number(digits) && (suffix.is_empty() || unit::scale(role, suffix).is_some())
        })
    }

    pub fn numbers(&self) -> Vec<f64> {
        self.amounts().flatten().collect()
    }

    /// The middle one of the numbers.
    pub fn median(&self) -> Option<f64> {
        let mut numbers = self.numbers();
        numbers.sort_by(f64::total_cmp);
        numbers.get(numbers.len() / 2).copied()
    }

    /// Whether each is one more than the one before, or each one less.
    pub fn count_the_rows(&self) -> bool {
        let numbers = self.numbers();
        let step_by = |step: f64| numbers.windows(2).all(|pair| pair[1] == pair[0] + step);
        numbers.len() == self.cells.len() && numbers.len() > 3 && (step_by(1.0) || step_by(-1.0))
    }

    /// Whether there are many, and each is larger than the one before.
    pub fn count_up(&self) -> bool {
        let numbers = self.numbers();
        numbers.len() >= self.cells.len().max(10) && numbers.is_sorted_by(|a, b| a < b)
    }

    /// The number in each row.
    pub fn amounts(&self) -> impl Iterator<Item = Option<f64>> {
        self.cells.iter().map(|cell| number::roughly((*cell)?))
    }

    /// Whether a file that comes again in `urls` often has a number here that it had before, as it has the
    /// same size unless a transfer is broken off. It is `None` if too few files come again.
    pub fn recur_with(&self, urls: &Self) -> Option<bool> {
        let mut uses = Vec::new();
        for (url, size) in urls.cells.iter().zip(self.amounts()) {
            uses.extend(
                url.and_then(|url| url.split('?').next())
                    .zip(size.map(|size| size as u64)),
            );
        }
        uses.sort_unstable();
        let again = uses.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let alike = again
            .clone()
            .filter(|pair| http::is_same_size(pair[0].1, pair[1].1))
            .count();
        Some(alike > 0 && alike * 5 >= again.clone().count())
            .filter(|&recurs| recurs || again.count() >= 20)
    }

    pub fn never_rise(&self) -> bool {
        let numbers = self.numbers();
        numbers.len() == self.cells.len()
            && numbers.is_sorted_by(|a, b| a >= b)
            && numbers.first() > numbers.last()
    }

    /// Whether each id of `ids` mostly keeps its value here. It is `None` if no id comes twice.
    pub fn stay_with(&self, ids: &Self) -> Option<bool> {
        let mut latest = FxHashMap::default();
        let pairs = ids
            .cells
            .iter()
            .zip(&self.cells)
            .filter_map(|(id, value)| id.zip(*value));
        let kept: Vec<bool> = pairs
            .filter_map(|(id, value)| Some(latest.insert(id, value)? == value))
            .collect();
        (!kept.is_empty())
            .then(|| kept.iter().filter(|&&is_kept| is_kept).count() * 5 >= kept.len() * 4)
    }

    /// The values that can be read as a number, a date or a time of day.
    fn times(&self) -> &[f64] {
        let time = |text: &str| {
            let amount = || number::roughly(number::split_unit(text).0);
            (number::roughly(text)
                .or_else(|| date::roughly(text))
                .or_else(|| date::time_of_day(text)))
            .or_else(amount)
        };
        self.times
            .get_or_init(|| self.texts().take(ENOUGH).filter_map(time).collect())
    }

    pub fn are_times(&self) -> bool {
        self.times().len() * 2 > self.count().min(ENOUGH)
    }

    pub fn are_written_dates(&self) -> bool {
        self.are(|text| date::instant(text).is_readable())
    }

    pub fn are_times_of_day(&self) -> bool {
        self.are(|text| date::time_of_day(text).is_some())
    }

    /// Whether they are written dates, or numbers large enough to count from 1970.
    pub fn are_instants(&self) -> bool {
        self.are(|text| number::roughly(text).is_some_and(|value| value >= 3e8))
            || self.are_written_dates()
    }

    /// Whether they mostly rise, or mostly fall. A log is written as its requests end, so a value is
    /// compared with one some rows further down.
    pub fn are_in_order(&self) -> bool {
        let times = self.times();
        let later = &times[(times.len() / 10).max(1).min(times.len())..];
        let mostly = |test: fn(&f64, &f64) -> bool| {
            times.iter().zip(later).filter(|(a, b)| test(a, b)).count() * 4 >= later.len() * 3
        };
        mostly(f64::le) || mostly(f64::ge)
    }

    /// Whether the values alone show a clock: dates of this century, in order and not all the same.
    pub fn look_like_a_clock(&self) -> bool {
        let is_recent = |text: &str| {
            let in_unit = |value: f64| {
                [1.0, 1e3, 1e6, 1e9]
                    .iter()
                    .any(|unit| (9.4e8..2.2e9).contains(&(value / unit)))
            };
            number::roughly(text).is_some_and(in_unit)
        };
        let spans_little = || {
            let (least, most) = self.extremes();
            most - least < least / 20.0
        };
        let is_dated = self.are_written_dates() || (self.are(is_recent) && spans_little());
        is_dated && self.distinct() > 2.min(self.count() - 1) && self.are_in_order()
    }

    /// Whether they are a few seconds with fractions, or mostly small with some far larger.
    pub fn look_like_latencies(&self) -> bool {
        let (least, most) = self.extremes();
        let has_fractions = self.times().iter().any(|time| time.fract() != 0.0);
        let small = self
            .times()
            .iter()
            .filter(|&&time| time - least < (most - least) / 5.0);
        let count = self.times().len();
        (count > 3 && has_fractions && most < 10.0)
            || (count >= 20 && small.count() * 3 > count * 2)
    }

    fn extremes(&self) -> (f64, f64) {
        (self.times().iter()).fold((f64::MAX, f64::MIN), |(least, most), &time| {
            (least.min(time), most.max(time))
        })
    }
}
