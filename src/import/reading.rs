//! From files to data: the order of the steps.

use super::input::{self, Input};
use super::naming::Naming;
use super::notes::Notes;
use super::packing::{self, Budget, Content, Part};
use super::rows::Rows;
use super::text::TextReader;
use super::{Format, Kind, Options, catalog, hash, oracle, record, trace};
use crate::data::{CatalogData, FileId, TraceData, ranked};
use crate::error::{Result, quoted, refuse};

#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "a reading makes only one")]
pub enum Dataset {
    Catalog(CatalogData),
    Trace(TraceData),
}

/// The data or the reason for refusing it, and in both cases how far the files were understood.
pub struct Reading {
    pub data: Result<Dataset>,
    pub(super) notes: Notes,
    naming: Naming,
}

impl Reading {
    /// What the files call the videos: a line for each, by rank. It can be taken only once.
    pub fn take_names(&mut self) -> String {
        let places = match &self.data {
            Ok(Dataset::Catalog(catalog)) => ranked(&catalog.views),
            Ok(Dataset::Trace(trace)) => ranked(&trace.views()),
            Err(_) => Vec::new(),
        };
        std::mem::take(&mut self.naming).lines(&places)
    }
}

/// Reads `inputs` as one catalog or one trace. Their order does not matter.
pub fn read(inputs: Vec<Input>, options: &Options) -> Reading {
    let mut notes = Notes::default();
    let (data, naming) = match read_all(inputs, options, &mut notes) {
        Ok((data, naming)) => (Ok(data), naming),
        Err(refusal) => (Err(refusal), Naming::default()),
    };
    Reading {
        data,
        notes,
        naming,
    }
}

fn read_all(
    mut inputs: Vec<Input>,
    options: &Options,
    notes: &mut Notes,
) -> Result<(Dataset, Naming)> {
    input::arrange(&mut inputs, |input| &mut input.path, notes);
    if inputs.is_empty() {
        refuse!("There is no file to read.");
    }
    let name = joint_name(&inputs);
    let mut budget = Budget::new(options.size_limit);
    budget.admit(inputs.iter().map(|input| input.size).sum())?;

    let mut rows = Rows::default();
    let mut text = TextReader::new(options);
    for input in inputs {
        packing::unpack(input, &mut budget, notes, &mut |part, budget, notes| {
            read_part(part, options, &mut text, budget, &mut rows, notes)
        })?;
    }
    text.finish(&mut rows, notes)?;
    if rows.is_empty() {
        refuse!("{} {}", quoted(&name), notes.why_empty());
    }
    let (data, naming) = match rows.kind(options) {
        Kind::Catalog => {
            let (mut catalog, naming) = catalog::build(rows, options, notes);
            let hash = hash::of_catalog(&catalog);
            catalog.file = FileId { name, hash };
            (Dataset::Catalog(catalog), naming)
        }
        Kind::Trace => {
            let (mut trace, naming) = trace::build(rows, options, notes)?;
            let hash = hash::of_trace(&trace);
            trace.file = FileId { name, hash };
            (Dataset::Trace(trace), naming)
        }
    };
    notes.name_idle(options);
    Ok((data, naming))
}

fn read_part(
    part: Part,
    options: &Options,
    text: &mut TextReader,
    budget: &mut Budget,
    rows: &mut Rows,
    notes: &mut Notes,
) -> Result<()> {
    notes.start_file(&part.name, part.packing);
    match part.content {
        Content::Workbook(bytes) => text.read_workbook(&bytes, budget, rows, notes),
        Content::Stream(stream) => {
            let binary = match options.format {
                Some(format) => format == Format::OracleGeneral,
                None => record::recognises(stream.head()),
            };
            if binary && !options.columns.is_empty() {
                refuse!("It is a binary trace, whose columns cannot be chosen.");
            } else if binary {
                oracle::read(stream, budget, rows, notes)
            } else {
                text.read(stream, budget, rows, notes)
            }
        }
    }
}

/// The files' names, cut short enough for a link.
fn joint_name(inputs: &[Input]) -> String {
    const SHOWN: usize = 4;
    let short = |input: &Input| {
        input::without_folders(&input.path)
            .chars()
            .filter(|c| !c.is_control())
            .take(80)
            .collect()
    };
    let names: Vec<String> = inputs.iter().take(SHOWN).map(short).collect();
    match inputs.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}
