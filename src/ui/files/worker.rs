//! Inside the worker that reads files.

use super::reader::MAY_NOT_READ;
use crate::import::{self, Dataset, Input, Options};
use crate::ui::{columns, dom, spawn};
use js_sys::{Array, Object, Uint8Array};
use std::cell::Cell;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::rc::Rc;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, File, FileReaderSync};

/// How much of a file is fetched from the browser at a time.
const SLICE: usize = 4 << 20;

/// Runs the worker.
pub fn run_reader() {
    spawn::serve(|request| spawn::reply(&answer(&request)));
}

fn read_blob(blob: Result<Blob, JsValue>) -> Result<Uint8Array, JsValue> {
    let buffer = FileReaderSync::new()?.read_as_array_buffer(&blob?)?;
    Ok(Uint8Array::new(&buffer))
}

/// Whether a file has been added twice. A browser does not tell which folder it is from.
fn is_same(a: &File, b: &File) -> bool {
    let start = |file: &File| {
        Some(
            read_blob(file.slice_with_i32_and_i32(0, SLICE as i32))
                .ok()?
                .to_vec(),
        )
    };
    (a.name(), a.size(), a.last_modified()) == (b.name(), b.size(), b.last_modified())
        && start(a) == start(b)
}

fn answer(request: &JsValue) -> JsValue {
    let contents = dom::get(request, "contents").dyn_into::<Array>().ok();
    let files: Vec<File> = Array::from(&dom::get(request, "files"))
        .iter()
        .map(JsCast::unchecked_into)
        .collect();
    let can_read = |file: &File| read_blob(file.slice_with_i32_and_i32(0, 1)).is_ok();
    if contents.is_none() && !files.iter().all(can_read) {
        return MAY_NOT_READ.into();
    }
    let options = Options::from_text(&dom::get(request, "options").as_string().unwrap_or_default());
    let total = files.iter().map(|file| file.size()).sum();
    let fetched = Rc::new(Cell::new(0.0));
    let is_first_copy = |(file, index): &(&File, u32)| {
        !files[..*index as usize]
            .iter()
            .any(|other| is_same(file, other))
    };
    let inputs = files
        .iter()
        .zip(0..)
        .filter(is_first_copy)
        .map(|(file, index)| {
            let (name, size) = (file.name(), file.size() as u64);
            let slices = Slices {
                file: file.clone(),
                contents: contents
                    .as_ref()
                    .map(|all| Uint8Array::new(&all.get(index))),
                position: 0.0,
                fetched: Rc::clone(&fetched),
                total,
            };
            let open = move || {
                Ok(BufReader::with_capacity(
                    SLICE.min(size as usize + 1),
                    slices,
                ))
            };
            Input::file(&name, open, size)
        });
    let mut reading = import::read(inputs.collect(), &options);
    let names = reading.take_names();
    let report = serde_wasm_bindgen::to_value(&reading.report()).expect("counts below 2^53");
    let message = match reading.data {
        Ok(Dataset::Catalog(catalog)) => columns::catalog_to_js(&catalog),
        Ok(Dataset::Trace(trace)) => columns::trace_to_js(&trace),
        Err(refusal) => {
            let message = Object::new().into();
            dom::put(&message, "refusal", &refusal.to_string().into());
            message
        }
    };
    dom::put(&message, "report", &report);
    dom::put(&message, "names", &names.into());
    message
}

/// A browser's file as a stream, so that it is never in memory whole.
struct Slices {
    file: File,
    /// All of its bytes, if the page had to read them.
    contents: Option<Uint8Array>,
    position: f64,
    /// The bytes fetched so far and the bytes in all, counted over all the files.
    fetched: Rc<Cell<f64>>,
    total: f64,
}

impl Read for Slices {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, end) = (self.position, self.position + buffer.len() as f64);
        let bytes = match &self.contents {
            Some(contents) => contents.subarray(start as u32, end as u32),
            None => read_blob(self.file.slice_with_f64_and_f64(start, end))
                .map_err(|_| io::Error::other("it has moved or changed since it was opened"))?,
        };
        let count = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..count]);
        self.position += count as f64;
        self.fetched.set(self.fetched.get() + count as f64);
        // The start of a file and the parts of an archive may be fetched twice.
        spawn::reply(
            &crate::units::ratio(self.fetched.get(), self.total)
                .min(1.0)
                .into(),
        );
        Ok(count)
    }
}

impl Seek for Slices {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => offset as f64,
            SeekFrom::End(offset) => self.file.size() + offset as f64,
            SeekFrom::Current(offset) => self.position + offset as f64,
        };
        if position < 0.0 {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        self.position = position;
        Ok(position as u64)
    }
}
