//! Keeps the requests for some paths, or those of some stretch of time.

use crate::error::{Result, quoted, refuse};
use crate::import::Options;
use crate::import::notes::Notes;
use crate::import::report::{counted, grouped};
use crate::import::rows::Rows;
use crate::import::value::date::{self, DAY};
use crate::import::value::{Meaning, number, unit};

/// The rows are in time order.
pub fn apply(rows: &mut Rows, options: &Options, notes: &mut Notes) -> Result<()> {
    let ends = rows.time.first().copied().zip(rows.time.last().copied());
    notes.period = ends.and_then(|(first, last)| Some([in_words(first)?, in_words(last)?]));
    let Options {
        path, from, until, ..
    } = options;
    if path.is_none() && from.is_none() && until.is_none() {
        return Ok(());
    }
    if rows.binary.start.is_some() {
        refuse!("A binary trace cannot be filtered by path or by time. Use all of it.");
    }
    let bound = |text: &Option<String>, open: f64| match (text, ends) {
        (None, _) => Ok(open),
        (Some(text), Some((first, _))) => instant(text, first),
        (Some(_), None) => refuse!(
            "The requests have no times to be chosen by. Choose the column of the time (--column time=NAME), or use all of them."
        ),
    };
    let stretch = bound(from, f64::MIN)?..bound(until, f64::MAX)?;
    let names = rows.video_names.listed();
    let fits = |name: &&str| path.as_ref().is_none_or(|pattern| contains(name, pattern));
    let fitting: Vec<bool> = names.iter().map(fits).collect();
    if let Some(pattern) = path.as_ref().filter(|_| !fitting.contains(&true)) {
        refuse!(
            "No request has {} in its URL. The first one is {}. Give a part of a URL (--path).",
            quoted(pattern),
            quoted(names[0])
        );
    }
    let is_kept = |&row: &u32| {
        fitting[rows.video[row as usize] as usize]
            && (rows.time.get(row as usize)).is_none_or(|time| stretch.contains(time))
    };
    let kept: Vec<u32> = (0..rows.len() as u32).filter(is_kept).collect();
    if kept.is_empty() {
        let period = match (&notes.period, ends) {
            (Some([first, last]), _) => format!("runs from {first} to {last} in UTC"),
            (_, ends) => format!("lasts {} s", ends.map_or(0.0, |(first, last)| last - first)),
        };
        refuse!(
            "No request is left in that stretch of time. The log {period}. Choose other times (--from, --until)."
        );
    }
    notes.assume(format!(
        "The filter keeps {} of the {}.",
        grouped(kept.len() as u64),
        counted(rows.len() as u64, "request")
    ));
    ["path", "from", "until"]
        .into_iter()
        .for_each(|key| notes.depends_on(key));
    rows.rearrange(&kept);
    Ok(())
}

fn contains(mut text: &str, pattern: &str) -> bool {
    let mut find = |part| text.split_once(part).map(|(_, rest)| text = rest);
    pattern.split('*').all(|part| find(part).is_some())
}

/// A date, a time of day on the day of the `first` request, or a span after that request.
fn instant(text: &str, first: f64) -> Result<f64> {
    let (digits, suffix) = number::split_unit(text);
    let span = number::roughly(digits).zip(unit::seconds(&suffix.to_lowercase()));
    match (span, date::time_of_day(text), date::instant(text)) {
        (Some((amount, unit)), ..) => Ok(first + amount * unit),
        (.., Meaning::Plain(seconds) | Meaning::Only(_, seconds)) => Ok(seconds),
        (_, Some(seconds), _) => Ok(first - first.rem_euclid(DAY) + seconds),
        _ => refuse!(
            "{} is not a time. Write one in UTC, such as 2024-03-01 18:00, or a span after the first request, such as 90min.",
            quoted(text)
        ),
    }
}

/// The date and time, unless the number is too small to count from 1970.
fn in_words(seconds: f64) -> Option<String> {
    let time = chrono::DateTime::from_timestamp(seconds as i64, 0)?;
    (seconds >= 3e8).then(|| time.naive_utc().to_string())
}
