//! Lines of `name=value`, or of `name:value` with tabs between them as in LTSV. Words may stand before
//! the first name, as a time often does.

use super::keys::Keys;
use super::words::{quoted, with_whole_dates};
use super::{Outcome, Split};
use crate::error::Result;
use crate::import::text::row::Row;

#[derive(Clone)]
pub struct Pairs {
    /// What stands between two pairs, and between a name and its value.
    separator: char,
    mark: char,
    keys: Keys,
}

impl Pairs {
    /// The log and the names of its columns, if most of `lines` are mostly pairs.
    pub fn recognise(lines: &[&str]) -> Option<(Self, Vec<String>)> {
        const SPELLINGS: [(char, char); 6] = [
            ('\t', ':'),
            ('\t', '='),
            ('|', '='),
            (',', '='),
            (';', '='),
            (' ', '='),
        ];
        SPELLINGS.into_iter().find_map(|(separator, mark)| {
            let mut log = Self {
                separator,
                mark,
                keys: Keys::default(),
            };
            let mut mostly_fit = |lines: &[&str]| {
                let fitting = lines
                    .iter()
                    .filter(|line| log.read(line, &mut Row::default()));
                fitting.count() * 2 > lines.len()
            };
            // The first few lines spare the search of all.
            let fits = mostly_fit(&lines[..lines.len().min(20)]) && mostly_fit(lines);
            let mut names = fits.then(|| log.keys.settle())?;
            let nameless = names.iter_mut().filter(|name| name.starts_with(' '));
            nameless.for_each(String::clear);
            Some((log, names))
        })
    }

    /// The name that `text` starts with, and what follows its mark.
    fn name<'a>(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let text = text.trim_start_matches([' ', '\u{feff}']);
        let is_letter = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.');
        let (name, rest) = text.split_at(text.find(|c| !is_letter(c))?);
        let value = rest.strip_prefix(self.mark)?;
        let is_name = name.starts_with(char::is_alphabetic) && !value.starts_with("//");
        is_name.then_some((name, value))
    }

    /// What stands before the next pair, and the text from that pair on.
    fn up_to_pair<'a>(&self, text: &'a str) -> (&'a str, &'a str) {
        let mut separators = text.match_indices(self.separator).map(|(at, _)| at);
        let end = separators.find(|&at| self.name(&text[at + 1..]).is_some());
        end.map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
    }

    /// Says whether the line has at least three pairs, and no more words before them than pairs.
    fn read(&mut self, line: &str, row: &mut Row) -> bool {
        let (before, mut rest) = self
            .name(line)
            .map_or_else(|| self.up_to_pair(line), |_| ("", line));
        // The pairs are then only one field of a table, as a cookie is.
        if before.matches(['\t', ',', ';', '|']).nth(1).is_some() {
            return false;
        }
        let (mut place, mut pairs) = (String::new(), 0);
        for word in with_whole_dates(before).take(20) {
            // A word without a name goes by as many spaces as its place in the line.
            place.push(' ');
            self.keys.put(row, &place, word);
        }
        while let Some((name, text)) = self.name(rest) {
            let inside = quoted(text);
            let (bare, after) = self.up_to_pair(inside.map_or(text, |(_, after)| after));
            self.keys
                .put(row, name, inside.map_or(bare, |(value, _)| value));
            (rest, pairs) = (after, pairs + 1);
        }
        row.widen(self.keys.len());
        pairs >= place.len().max(3)
    }
}

impl Split for Pairs {
    fn split(&mut self, line: &str, row: &mut Row) -> Result<Outcome> {
        Ok(match self.read(line, row) {
            true => Outcome::Whole,
            false => Outcome::NotInFormat,
        })
    }
}
