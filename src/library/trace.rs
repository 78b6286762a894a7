//! A library user's own trace.

use crate::data::TraceData;
use crate::error::Result;
use crate::import::{self, Choice, Dataset, Input, Kind, Options, Role};
use std::io::Read;
use std::sync::Arc;

/// Requests to replay, read from a file. Any number of simulations can share one trace.
#[derive(Clone, Debug)]
pub struct Trace {
    data: Arc<TraceData>,
    remarks: Vec<String>,
}

impl Trace {
    /// Reads a trace in any format that the `popcap` command takes, packed or not. `name` stands in
    /// messages about it.
    ///
    /// The format and the columns are detected. To choose a column yourself, list its role with its
    /// name or number in `columns`, as in `&[("video", "path"), ("size", "3")]`. The roles are
    /// `video`, `time`, `date`, `client`, `size`, `length`, `status`, `method`, `range`, `range-end`,
    /// `query`, `host`, `domain`, `repeats`, `cache` and `elapsed`.
    ///
    /// # Errors
    /// If the file cannot be read as a trace, or a role or a column does not exist.
    pub fn read(name: &str, file: impl Read, columns: &[(&str, &str)]) -> Result<Self> {
        let mut options = Options {
            kind: Some(Kind::Trace),
            ..Options::default()
        };
        for (role, column) in columns {
            options.set(Role::parse(role)?.name(), column)?;
        }
        let reading = import::read(vec![Input::new(name, file, 0)], &options);
        let remarks = reading
            .remarks()
            .into_iter()
            .map(|(_, remark)| remark)
            .collect();
        let Dataset::Trace(data) = reading.data? else {
            unreachable!("a file is read as the kind that the options name");
        };
        Ok(Self {
            data: Arc::new(data),
            remarks,
        })
    }

    /// A sentence for each thing that was skipped, assumed or doubted in reading it. Show them to whoever
    /// relies on the results.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    pub(super) fn data(&self) -> &Arc<TraceData> {
        &self.data
    }
}
