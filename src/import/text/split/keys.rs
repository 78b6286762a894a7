//! The columns of a log whose lines name their own fields.

use crate::import::text::row::Row;
use rustc_hash::FxHashMap;

const MOST_COLUMNS: usize = 500;

#[derive(Clone, Default)]
pub struct Keys {
    columns: FxHashMap<String, usize>,
    /// Until then, a key that has not been seen before gets a column.
    is_settled: bool,
}

impl Keys {
    /// Ends the search for keys, and returns them in the order of their columns.
    pub fn settle(&mut self) -> Vec<String> {
        self.is_settled = true;
        let mut names = vec![String::new(); self.columns.len()];
        for (key, &column) in &self.columns {
            names[column].clone_from(key);
        }
        names
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    pub fn put(&mut self, row: &mut Row, key: &str, text: &str) {
        if !self.is_settled && self.len() < MOST_COLUMNS && !self.columns.contains_key(key) {
            self.columns.insert(key.to_owned(), self.len());
        }
        match self.columns.get(key) {
            Some(&column) => row.set(column, text),
            None => row.set_stray_range(self.len(), text),
        }
    }
}
