//! Leaves tokens out of the videos' ids. A token is a part of a URL that does not tell which object is
//! asked for: a session's id, a signature, or one of several hosts that have the same files.
//!
//! The first rows keep their whole URLs, and show which parts are tokens. Later rows lose those as they
//! are read, so that a log with a new URL in every row needs no more memory than another. The rows are
//! judged again whenever they have grown eightfold, and at the end.

mod evidence;
mod parts;

use super::names::Names;
use super::notes::{Notes, printable};
use super::options::{Options, Urls};
use super::rows::Rows;
use crate::error::quoted;
use parts::{GAP, Part, Place};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Tokens {
    urls: Option<Urls>,
    /// The parts that the user keeps or drops, by name, and whether any URL has them.
    chosen: Vec<(String, bool, bool)>,
    /// Whether the hosts come from a column that may as well name the machine which wrote the log.
    pub doubts_hosts: bool,
    /// How many rows there were when they were last judged.
    judged: usize,
    /// Whether each slot that has been seen is dropped.
    verdicts: FxHashMap<u64, bool>,
    /// The parts that are dropped, by name, each with words for it.
    dropped: BTreeMap<String, String>,
    /// Whether any host, folder or word is dropped. Otherwise only queries need be looked at.
    drops_in_paths: bool,
    drops_in_queries: bool,
    /// The names of the parts that viewers do not share, but that were kept.
    suspects: Vec<String>,
    id: String,
}

impl Tokens {
    pub fn new(options: &Options) -> Self {
        let choice = |(name, is_dropped): &(String, bool)| (name.clone(), *is_dropped, false);
        Self {
            urls: options.urls,
            chosen: options.url_parts.iter().map(choice).collect(),
            ..Self::default()
        }
    }

    /// The id of a URL, and a hash of what was dropped from it, which is 0 if nothing was.
    #[inline]
    pub fn strip<'a>(&'a mut self, url: &'a str) -> (&'a str, u32) {
        if self.dropped.is_empty() {
            return (url, 0);
        }
        let token = self.strip_into_id(url, self.drops_in_paths);
        (&self.id, token)
    }

    fn strip_into_id(&mut self, url: &str, with_path: bool) -> u32 {
        let (mut id, mut token) = (std::mem::take(&mut self.id), 0_u32);
        parts::strip(url, with_path, &mut id, |part| {
            let is_dropped = self.verdicts.get(&part.slot).copied().unwrap_or_else(|| {
                let is_dropped = self
                    .choice(part)
                    .unwrap_or_else(|| part.is_named_as_a_signature());
                self.settle(part, is_dropped)
            });
            if is_dropped && part.text != GAP {
                token = token.wrapping_add(parts::hash(part.text) as u32);
            }
            is_dropped
        });
        self.id = id;
        token
    }

    /// Whether the user's options drop the part, if they say.
    fn choice(&self, part: &Part) -> Option<bool> {
        let named = self
            .chosen
            .iter()
            .find(|(name, ..)| name.eq_ignore_ascii_case(&part.place.to_string()));
        named
            .map(|(_, is_dropped, _)| *is_dropped)
            .or(match (self.urls, part.place) {
                (Some(Urls::Whole), Place::Host) if self.doubts_hosts => None,
                (Some(Urls::Whole), _) => Some(false),
                (Some(Urls::Path), Place::Parameter(_)) => Some(true),
                _ => None,
            })
    }

    fn settle(&mut self, part: &Part, is_dropped: bool) -> bool {
        /// A report names no more parts than this.
        const MOST_NAMED: usize = 12;
        for (name, _, is_found) in &mut self.chosen {
            *is_found |= name.eq_ignore_ascii_case(&part.place.to_string());
        }
        let is_in_path = !matches!(part.place, Place::Parameter(_));
        if is_dropped && self.dropped.len() < MOST_NAMED {
            (self.dropped.entry(part.place.to_string())).or_insert_with(|| part.describe());
        }
        self.drops_in_paths |= is_dropped && is_in_path;
        self.drops_in_queries |= is_dropped && !is_in_path;
        self.verdicts.insert(part.slot, is_dropped);
        is_dropped
    }

    /// Judges the rows if enough have come since the last time. None may be waiting for its number.
    #[inline]
    pub fn keep_up(&mut self, rows: &mut Rows) {
        if rows.len() >= (8 * self.judged).max(evidence::SAMPLE) {
            self.judge(rows);
            self.rename(rows);
        }
    }

    fn judge(&mut self, rows: &Rows) {
        self.judged = rows.len();
        let [tokens, acquitted] = evidence::judge(rows, |part| {
            let is_open = self.choice(part).is_none()
                && part.text != GAP
                && self.verdicts.get(&part.slot) != Some(&true);
            is_open.then(|| {
                part.is_named_as_a_signature() || (part.place == Place::Host && self.doubts_hosts)
            })
        });
        tokens.iter().for_each(|part| _ = self.settle(part, true));
        acquitted
            .iter()
            .for_each(|part| _ = self.settle(part, false));
        let suspects = acquitted.iter().filter(|part| part.place != Place::Host);
        self.suspects = suspects.map(Part::describe).collect();
    }

    /// Takes the tokens out of the ids that the rows have so far.
    fn rename(&mut self, rows: &mut Rows) {
        let with_path = self.drops_in_paths || !self.chosen.is_empty();
        if !with_path && !rows.video_names.any_has("?") {
            return;
        }
        let (mut names, mut new) = (Names::default(), Vec::new());
        for url in rows.video_names.listed() {
            let token = self.strip_into_id(url, with_path);
            new.push((names.number(&self.id), token));
        }
        if !self.dropped.is_empty() {
            rows.video_names = names;
            rows.token.resize(rows.video.len(), 0);
            for (video, token) in rows.video.iter_mut().zip(&mut rows.token) {
                let (number, more) = new.get(*video as usize).copied().unwrap_or((*video, 0));
                (*video, *token) = (number, token.wrapping_add(more));
            }
        }
    }

    /// Completes the ids of all rows, and says what became of their parts.
    pub fn finish(mut self, rows: &mut Rows, notes: &mut Notes) {
        // A catalog has no requests to judge by.
        if rows.views.is_empty() && rows.len() > self.judged + self.judged / 4 {
            self.judge(rows);
        }
        self.rename(rows);
        let names = if rows.video_names.any_has("?") {
            rows.video_names.listed()
        } else {
            Vec::new()
        };
        let kept = names.iter().find_map(|name| {
            Some(name.split_once('?')?.1).filter(|query| name.contains('/') || query.contains('='))
        });
        notes.queries.are_kept = kept.is_some();
        notes.queries.are_dropped = self.drops_in_queries;
        notes.queries.is_more_dropped |= self.drops_in_paths;
        if kept.is_some()
            || !self.dropped.is_empty()
            || !self.suspects.is_empty()
            || self.urls.is_some() && names.len() + self.verdicts.len() > 0
        {
            notes.depends_on("urls");
        }
        for (name, _, is_found) in &self.chosen {
            notes.depends_on("url-parts");
            if !is_found {
                notes.assume(format!("No URL has a part called {}, so that choice has no effect. A part is the name of a parameter, or host, folder1, folder2 and so on, or word1, word2 and so on of the file's name (--url-parts).", quoted(name)));
            }
        }
        if let Some(name) = self.dropped.keys().next() {
            notes.assume(format!(
                "These parts of a URL are taken for tokens, which do not tell videos apart, and are left out of its id: {}. You can choose to keep one (--url-parts {}=keep) or all (--urls whole).",
                Vec::from_iter(self.dropped.values().cloned()).join(", "),
                printable(name).replace(')', "")
            ));
        }
        if let Some(query) = kept
            .filter(|query| self.urls.is_none() && !query.split('&').all(parts::is_called_an_id))
        {
            notes.assume(format!(
                "A query such as {} is part of its video's id. If it only tells viewers or visits apart, leave out one parameter (--url-parts NAME=drop) or all (--urls path).",
                quoted(query)
            ));
        }
        rows.suspects = self.suspects;
    }
}
