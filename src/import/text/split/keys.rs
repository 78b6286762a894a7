//! The columns of a log whose lines name their own fields.

use crate::import::text::row::Row;
use rustc_hash::FxHashMap;

const MOST_COLUMNS: usize = 500;

#[derive(Clone, Default)]
pub struct Keys {
    names: Vec<String>,
    columns: FxHashMap<String, usize>,
    /// The column after the last one that was filled. Most lines have their keys in one order.
    next: usize,
    /// Until then, a key that has not been seen before gets a column.
    is_settled: bool,
}

impl Keys {
    /// Ends the search for keys, and returns them in the order of their columns.
    pub fn settle(&mut self) -> Vec<String> {
        self.is_settled = true;
        self.names.clone()
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    #[inline]
    pub fn put(&mut self, row: &mut Row, key: &str, text: &str) {
        if !self.is_settled && self.len() < MOST_COLUMNS && !self.columns.contains_key(key) {
            self.columns.insert(key.to_owned(), self.len());
            self.names.push(key.to_owned());
        }
        let expected = self.names.get(self.next).filter(|&name| name == key);
        match expected
            .map(|_| self.next)
            .or_else(|| self.columns.get(key).copied())
        {
            Some(column) => {
                row.set(column, text);
                self.next = if column + 1 < self.len() {
                    column + 1
                } else {
                    0
                };
            }
            None => row.set_stray_range(self.len(), text),
        }
    }
}
