//! Takes the packing off a file, judging by its first bytes and not by its name.

mod archive;
mod gzip;
mod stream;
pub mod xlsx;
mod zstd;

pub use stream::{Budget, Stream};

use super::input::{Input, Opened, in_file};
use super::notes::{Notes, printable};
use super::record;
use crate::error::{Error, Result, refuse};
use std::io::{self, Cursor, Read};

const MOST_LAYERS: usize = 3;

/// One file with its packing taken off.
pub struct Part<'a> {
    pub name: String,
    pub packing: Vec<String>,
    pub content: Content<'a>,
}

pub enum Content<'a> {
    Stream(Stream<'a>),
    Workbook(Vec<u8>),
}

type Visit<'a> = dyn FnMut(Part, &mut Budget, &mut Notes) -> Result<()> + 'a;

/// Opens `input`, and calls `visit` with each file inside it.
pub fn unpack(
    input: Input,
    budget: &mut Budget,
    notes: &mut Notes,
    visit: &mut Visit,
) -> Result<()> {
    let (name, size) = (input.path.clone(), input.size);
    let mut unpacker = Unpacker {
        budget,
        notes,
        visit,
    };
    (input
        .open()
        .map_err(|cause| Error::new(format!("It cannot be opened: {cause}."))))
    .and_then(|opened| unpacker.unpack(&name, opened, size))
    .map_err(|error| in_file(&name, &error))
}

struct Unpacker<'a, 'v> {
    budget: &'a mut Budget,
    notes: &'a mut Notes,
    visit: &'a mut Visit<'v>,
}

impl Unpacker<'_, '_> {
    fn unpack(&mut self, name: &str, opened: Opened, size: u64) -> Result<()> {
        let mut file = match opened {
            Opened::Stream(bytes) => return self.peel(name, Vec::new(), Stream::new(bytes, size)?),
            Opened::File(file) => file,
        };
        let is_zip = archive::recognises(Stream::new(&mut file, size)?.head());
        file.rewind().map_err(unreadable)?;
        if is_zip {
            self.open_archive(name, Vec::new(), file)
        } else {
            self.peel(name, Vec::new(), Stream::new(file, size)?)
        }
    }

    /// `packing` names the layers that have been taken off so far.
    fn peel(&mut self, name: &str, mut packing: Vec<String>, mut stream: Stream) -> Result<()> {
        if packing.len() > MOST_LAYERS {
            refuse!("It is packed more than {MOST_LAYERS} times over. Unpack it first.");
        }
        let (layer, unpacked): (_, Box<dyn Read>) = match stream.head() {
            // Its first bytes are a time, which may look like any magic number.
            head if record::recognises(head) => {
                return self.deliver(name, packing, Content::Stream(stream));
            }
            [0x1f, 0x8b, 0x08, ..] => ("gzip", Box::new(gzip::Members::new(stream))),
            head if zstd::recognises(head) => ("zstd", Box::new(zstd::Frames::new(stream))),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, ..] => {
                ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(stream)))
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                let packed = io::BufReader::new(stream);
                ("xz", Box::new(lzma_rust2::XzReader::new(packed, true)))
            }
            head if archive::recognises(head) => {
                let bytes = self.budget.read_all(&mut stream)?;
                return self.open_archive(name, packing, Cursor::new(bytes));
            }
            head => match unsupported(head) {
                Some(advice) => refuse!("It is {advice}."),
                None => return self.deliver(name, packing, Content::Stream(stream)),
            },
        };
        packing.push(layer.into());
        self.peel(name, packing, Stream::new(unpacked, 0)?)
    }

    fn deliver(&mut self, name: &str, packing: Vec<String>, content: Content) -> Result<()> {
        let part = Part {
            name: name.to_owned(),
            packing,
            content,
        };
        (self.visit)(part, self.budget, self.notes)
    }
}

/// Why bytes could not be read. A valid file that uses a rare feature is not called damaged.
fn unreadable(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::Unsupported => not_supported(&cause.to_string()),
        _ => damaged(cause),
    }
}

fn not_supported(feature: &str) -> Error {
    Error::new(format!(
        "It is packed in a way that is not supported ({}). Unpack it first.",
        printable(feature)
    ))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "It is damaged, cut off or locked ({}). Get or save it again.",
        printable(&cause.to_string())
    ))
}

/// What a file is and what to do about it, for kinds that people try and that cannot be read.
fn unsupported(head: &[u8]) -> Option<&'static str> {
    const KINDS: [(usize, &[u8], &str); 11] = [
        (
            0,
            b"\xd0\xcf\x11\xe0",
            "an old or password-protected Excel file. Save it as xlsx or CSV, with no password",
        ),
        (0, b"\x04\x22\x4d\x18", "packed with lz4. Unpack it first"),
        (0, b"\x1f\x9d", "packed with compress. Unpack it first"),
        (0, b"LZIP\x01", "packed with lzip. Unpack it first"),
        (
            0,
            b"\x5d\0\0\x80\0",
            "packed in the old lzma format. Unpack it first",
        ),
        (0, b"7z\xbc\xaf", "a 7-Zip archive. Unpack it first"),
        (0, b"Rar!\x1a", "a RAR archive. Unpack it first"),
        (257, b"ustar", "a tar archive. Unpack it first"),
        (0, b"PAR1\x15", "a Parquet file. Export it as CSV"),
        (
            0,
            b"SQLite format 3\0",
            "an SQLite database. Export the table as CSV",
        ),
        (
            0,
            b"%PDF-",
            "a PDF document. Copy its table into a CSV file",
        ),
    ];
    let found = KINDS
        .iter()
        .find(|(at, magic, _)| head.get(*at..).is_some_and(|rest| rest.starts_with(magic)));
    found.map(|(_, _, advice)| *advice)
}
