//! Whole files through `read`. Their contents are made up, except in `public`.

mod doubts;
mod filters;
mod formats;
mod guesses;
mod lines;
mod logs;
mod naming;
mod packed;
mod public;
mod refusals;
mod robust;
mod saved;
mod service;
mod site;
mod streams;
mod tokens;

use super::*;
use crate::data::{CatalogData, Times, TraceData};

/// Reads named files with options written as `key=value` words.
fn read_files(files: &[(&str, &[u8])], settings: &str) -> Reading {
    let mut options = Options::default();
    for (key, value) in settings
        .split_whitespace()
        .filter_map(|pair| pair.split_once('='))
    {
        options.set(key, value).unwrap();
    }
    read(
        files
            .iter()
            .map(|(name, bytes)| Input::new(name, *bytes, bytes.len() as u64))
            .collect(),
        &options,
    )
}

fn read_one(bytes: impl AsRef<[u8]>, settings: &str) -> Reading {
    read_files(&[("file", bytes.as_ref())], settings)
}

fn times(seconds: &[f64]) -> Option<Times> {
    Some(seconds.iter().copied().collect())
}

impl Reading {
    #[track_caller]
    fn catalog(&self) -> &CatalogData {
        match &self.data {
            Ok(Dataset::Catalog(catalog)) => catalog,
            other => panic!("not a catalog: {other:?}"),
        }
    }

    #[track_caller]
    fn trace(&self) -> &TraceData {
        match &self.data {
            Ok(Dataset::Trace(trace)) => trace,
            other => panic!("not a trace: {other:?}"),
        }
    }

    fn format(&self) -> Option<Format> {
        self.notes.files[0].format
    }

    /// All remarks, one on each line.
    fn said(&self) -> String {
        self.remarks()
            .into_iter()
            .map(|(_, remark)| remark + "\n")
            .collect()
    }

    #[track_caller]
    fn assert_remarks(&self, words: &str) {
        assert!(
            self.said().contains(words),
            "no {words:?} in {}",
            self.said()
        );
    }

    #[track_caller]
    fn assert_refuses(&self, words: &str) {
        assert!(
            self.data
                .as_ref()
                .is_err_and(|error| error.to_string().contains(words)),
            "no {words:?} in {:?}",
            self.data
        );
    }
}

/// `oracleGeneral` records from times, ids and sizes.
fn records(requests: &[(u32, u64, u32)]) -> Vec<u8> {
    let record = |&(time, id, size): &(u32, u64, u32)| {
        [
            &time.to_le_bytes()[..],
            &id.to_le_bytes(),
            &size.to_le_bytes(),
            &(-1i64).to_le_bytes(),
        ]
        .concat()
    };
    requests.iter().flat_map(record).collect()
}
