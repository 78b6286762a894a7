//! A slot's requests are looked up twice: when they are announced, and in the same order when they are
//! served. Unless a copy or a link has changed in between, the first answer serves again.

use super::Reach;
use crate::engine::schedule::Query;
use crate::engine::swarm::holders::Holder;
use std::collections::VecDeque;
use std::ops::Range;

#[derive(Default)]
pub struct Memo {
    /// Whether the present lookup is an announcement.
    pub is_noting: bool,
    /// The lookups that are yet to come again, each with its part of `holders`.
    answers: VecDeque<(Query, Reach, Range<u32>)>,
    pub holders: Vec<Holder>,
}

impl Memo {
    #[inline]
    pub fn note(&mut self, query: Query, reach: Reach, holders: &[Holder]) {
        if self.is_noting {
            if self.answers.is_empty() {
                self.holders.clear();
            }
            let start = self.holders.len() as u32;
            self.holders.extend_from_slice(holders);
            self.answers
                .push_back((query, reach, start..self.holders.len() as u32));
        }
    }

    /// Where the answer is in `holders`, if this is the next lookup to come again.
    #[inline]
    pub fn recall(&mut self, query: Query, reach: Reach) -> Option<Range<usize>> {
        let is_again =
            |next: &mut (Query, Reach, _)| !self.is_noting && (next.0, next.1) == (query, reach);
        let (_, _, holders) = self.answers.pop_front_if(is_again)?;
        Some(holders.start as usize..holders.end as usize)
    }

    #[inline]
    pub fn forget(&mut self) {
        self.answers.clear();
    }
}
