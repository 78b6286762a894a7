//! Lengths such as `3:25`, and dates and times of day.

use super::{Meaning, unit};
use crate::import::options::DateOrder;
use chrono::NaiveDate;

fn digits(text: &str) -> Option<u32> {
    text.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| text.parse().ok())?
}

/// Digits with an optional fraction after either mark.
fn decimal(text: &str) -> Option<f64> {
    let plain = text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
    plain.then(|| text.replace(',', ".").parse().ok())?
}

/// `m:ss` or `h:mm:ss`, in seconds.
pub fn clock_length(text: &str) -> Option<f64> {
    let (larger, seconds) = text.rsplit_once(':')?;
    let minutes = match larger.split_once(':') {
        Some((hours, minutes)) => {
            f64::from(digits(hours)?) * 60.0 + f64::from(digits(minutes).filter(|&m| m < 60)?)
        }
        None => f64::from(digits(larger)?),
    };
    Some(minutes * 60.0 + decimal(seconds).filter(|&seconds| seconds < 60.0)?)
}

/// `PT3M25S`, `3m25s` or `3 min 25 s`, in seconds.
pub fn worded_length(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let mut rest = text.strip_prefix("pt").unwrap_or(&text);
    let mut seconds = None;
    while !rest.is_empty() {
        let (amount, after) = rest.split_at(rest.find(char::is_alphabetic)?);
        let (name, after) = after.split_at(
            after
                .find(|c: char| !c.is_alphabetic())
                .unwrap_or(after.len()),
        );
        seconds = Some(seconds.unwrap_or(0.0) + decimal(amount.trim())? * unit::seconds(name)?);
        rest = after;
    }
    seconds
}

/// `14:05`, `2:05:30.5 PM` or `14:05:30+01:00`, in seconds after midnight UTC.
pub fn time_of_day(text: &str) -> Option<f64> {
    let end = text
        .find(|c: char| !c.is_ascii_digit() && !":.,".contains(c))
        .unwrap_or(text.len());
    let (clock, rest) = text.split_at(end);
    let mut parts = clock.splitn(3, ':');
    let (mut hour, minute) = (digits(parts.next()?)?, digits(parts.next()?)?);
    let second = parts.next().map_or(Some(0.0), decimal)?;
    let rest = rest.trim_start().to_ascii_lowercase();
    let mut zone = rest.as_str();
    for (half, added) in [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)] {
        if let Some(after) = zone.strip_prefix(half) {
            hour = (1..=12).contains(&hour).then_some(hour % 12 + added)?;
            zone = after.trim_start();
        }
    }
    let valid = hour <= 24 && minute < 60 && second < 61.0;
    valid.then(|| Some(f64::from(hour * 3600 + minute * 60) + second - zone_offset(zone)?))?
}

/// Seconds ahead of UTC. Names other than UTC's are not known: `CST` alone is three zones.
fn zone_offset(zone: &str) -> Option<f64> {
    let offset = ["z", "utc", "gmt"]
        .iter()
        .find_map(|name| zone.strip_prefix(name))
        .unwrap_or(zone);
    if offset.is_empty() {
        return Some(0.0);
    }
    let sign = if offset.starts_with('-') { -1.0 } else { 1.0 };
    let amount = offset.strip_prefix(['+', '-'])?.replace(':', "");
    let (hours, minutes) = match digits(&amount)? {
        hours if amount.len() <= 2 => (hours, 0),
        both => (both / 100, both % 100),
    };
    (hours < 24 && minutes < 60).then(|| sign * f64::from(hours * 3600 + minutes * 60))
}

/// A date, with or without a time of day, in seconds since 1970. Without a zone it is in UTC.
pub fn instant(text: &str) -> Meaning<DateOrder> {
    let Some((fields, seconds)) = split_instant(text.trim_matches(['[', ']'])) else {
        return Meaning::Unreadable;
    };
    // No country writes the month first with dots.
    let dotted = text
        .split(' ')
        .next()
        .is_some_and(|date| date.matches('.').count() == 2);
    Meaning::of([DateOrder::DayFirst, DateOrder::MonthFirst], |order| {
        Some(midnight(fields, if dotted { DateOrder::DayFirst } else { order })? + seconds)
    })
}

/// The date's three fields and the time of day.
fn split_instant(text: &str) -> Option<([&str; 3], f64)> {
    if let Some(compact) = split_compact(text) {
        return Some(compact);
    }
    const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    let mut rest = text;
    if abbreviation(text, &WEEKDAYS).is_some() {
        rest = text.trim_start_matches(char::is_alphabetic);
    }
    let mut fields = [""; 3];
    for field in &mut fields {
        rest = rest.trim_start_matches([' ', '-', '/', '.', ',']);
        let numeric = rest.starts_with(|c: char| c.is_ascii_digit());
        let ends = |c: char| {
            if numeric {
                !c.is_ascii_digit()
            } else {
                !c.is_alphabetic()
            }
        };
        (*field, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
    }
    let clock = rest.trim_start_matches([' ', 'T', 't', ':', ',', '_']);
    Some((
        fields,
        if clock.is_empty() {
            0.0
        } else {
            time_of_day(clock)?
        },
    ))
}

/// `20240131`, `20240131140530` or `20240131T140530Z`.
fn split_compact(text: &str) -> Option<([&str; 3], f64)> {
    let date = text
        .get(..8)
        .filter(|date| digits(date).is_some_and(|date| (19_700_000..21_000_000).contains(&date)))?;
    let rest = text[8..].trim_start_matches(['T', ' ']);
    let seconds = match rest.get(..6).filter(|clock| digits(clock).is_some()) {
        Some(clock) => time_of_day(&format!("{}:{}:{}", &clock[..2], &clock[2..4], &rest[4..]))?,
        None if rest.is_empty() => 0.0,
        None => time_of_day(rest)?,
    };
    Some(([&date[..4], &date[4..6], &date[6..]], seconds))
}

/// The number, from 1, of the name that `text` starts with.
fn abbreviation(text: &str, names: &[&str]) -> Option<u32> {
    let start = text.get(..3)?;
    (1..)
        .zip(names)
        .find(|(_, name)| name.eq_ignore_ascii_case(start))
        .map(|(number, _)| number)
}

fn midnight([a, b, c]: [&str; 3], order: DateOrder) -> Option<f64> {
    const MONTHS: [&str; 12] = [
        "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
    ];
    let named = |text| abbreviation(text, &MONTHS);
    let (year, month, day) = if named(a).is_some() {
        (c, a, b)
    } else if a.len() == 4 {
        (a, b, c)
    } else if named(b).is_some() || order == DateOrder::DayFirst {
        (c, b, a)
    } else {
        (c, a, b)
    };
    let year = match (year.len(), digits(year)?) {
        (4, year) => year,
        (2, year @ 70..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    let date = NaiveDate::from_ymd_opt(
        year as i32,
        named(month).or_else(|| digits(month))?,
        digits(day)?,
    )?;
    Some(date.and_hms_opt(0, 0, 0)?.and_utc().timestamp() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_in_every_spelling() {
        let read = |text| clock_length(text).or_else(|| worded_length(text));
        for text in [
            "3:25",
            "03:25",
            "0:03:25",
            "3:25.0",
            "PT3M25S",
            "3m25s",
            "3 min 25 s",
        ] {
            assert_eq!(read(text), Some(205.0), "{text}");
        }
        assert_eq!(read("125:00"), Some(7500.0));
        for text in [
            "",
            "3:75",
            "1:61:00",
            ":25",
            "-3:25",
            "3 furlongs",
            "PT",
            "3m25",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn one_instant_in_every_spelling() {
        for text in [
            "2024-01-31T14:05:30Z",
            "2024-01-31 14:05:30",
            "2024-01-31T15:35:30.000+01:30",
            "2024/01/31 2:05:30 PM",
            "31.01.2024 14:05:30",
            "31/01/2024 14:05:30 UTC",
            "1/31/24 2:05:30 pm",
            "Wed, 31 Jan 2024 14:05:30 GMT",
            "January 31, 2024 14:05:30",
            "[31/Jan/2024:09:05:30 -0500]",
            "20240131T140530Z",
            "20240131140530",
        ] {
            let read = instant(text);
            let seconds = read
                .under(DateOrder::DayFirst)
                .or(read.under(DateOrder::MonthFirst));
            assert_eq!(seconds, Some(1_706_709_930.0), "{text}");
        }
    }

    #[test]
    fn a_date_that_reads_both_ways_says_so() {
        let (february, january) = (1_706_745_600.0, 1_704_153_600.0);
        assert_eq!(
            instant("01/02/2024"),
            Meaning::Either([
                (DateOrder::DayFirst, february),
                (DateOrder::MonthFirst, january)
            ])
        );
        assert_eq!(instant("01.02.2024"), Meaning::Plain(february));
        for text in [
            "2024-02-30",
            "2024-01-31 25:00",
            "2024-01-31 10:00 CST",
            "10.0.0.1",
            "today",
        ] {
            assert_eq!(instant(text), Meaning::Unreadable, "{text}");
        }
    }
}
