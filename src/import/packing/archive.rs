//! Zip archives, of which a workbook is one kind.

use super::{Content, Stream, Unpacker, damaged, not_supported, unreadable};
use crate::error::{Error, Result, refuse};
use crate::import::input::{arrange, in_file};
use crate::import::record;
use crate::import::report::grouped;
use std::io::{Read, Seek};
use zip::ZipArchive;
use zip::result::ZipError;

const MOST_MEMBERS: usize = 100_000;

pub fn recognises(head: &[u8]) -> bool {
    let is_empty_archive = head.starts_with(b"PK\x05\x06");
    (head.starts_with(b"PK\x03\x04") || is_empty_archive) && !record::recognises(head)
}

impl Unpacker<'_, '_> {
    pub(super) fn open_archive(
        &mut self,
        name: &str,
        mut packing: Vec<String>,
        file: impl Read + Seek,
    ) -> Result<()> {
        let mut archive = ZipArchive::new(file).map_err(refusal)?;
        let mut members = members(&mut archive)?;
        let has = |test: fn(&str) -> bool| members.iter().any(|(path, _)| test(path));
        // The main part of a workbook is usually xl/workbook.xml, but may have any name.
        if has(|path| path.starts_with("xl/workbook") && path.ends_with(".xml"))
            || has(|path| path.starts_with("xl/worksheets/") && path.ends_with(".xml"))
        {
            packing.push("xlsx".into());
            let bytes = self.load_workbook(archive)?;
            return self.deliver(name, packing, Content::Workbook(bytes));
        }
        if has(|path| path == "content.xml" || path == "[Content_Types].xml") {
            refuse!("It is an office document, but not an xlsx workbook. Save it as xlsx or CSV.");
        }
        packing.push("zip".into());
        arrange(&mut members, |(path, _)| path, self.notes);
        for (path, index) in members {
            (archive.by_index(index).map_err(refusal))
                .and_then(|member| self.peel(&path, packing.clone(), Stream::new(member, 0)?))
                .map_err(|error| in_file(&path, &error))?;
        }
        Ok(())
    }

    fn load_workbook(&mut self, mut archive: ZipArchive<impl Read + Seek>) -> Result<Vec<u8>> {
        // The workbook reader sets no limit of its own, and a stated size may be false.
        let mut unpacked = 0;
        for index in 0..archive.len() {
            unpacked += self
                .budget
                .discard(archive.by_index(index).map_err(refusal)?)?;
            self.budget.hold(unpacked)?;
        }
        let mut file = archive.into_inner();
        file.rewind().map_err(unreadable)?;
        self.budget.read_all(&mut Stream::new(file, 0)?)
    }
}

/// The path and the index of each file in an archive.
fn members(archive: &mut ZipArchive<impl Read + Seek>) -> Result<Vec<(String, usize)>> {
    if archive.len() > MOST_MEMBERS {
        refuse!(
            "It holds more than the limit of {} files. Unpack it first.",
            grouped(MOST_MEMBERS as u64)
        );
    }
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(refusal)?;
        let path = String::from_utf8_lossy(member.name_raw());
        if !member.is_dir() && !path.starts_with("__MACOSX") {
            members.push((path.into_owned(), index));
        }
    }
    Ok(members)
}

fn refusal(error: ZipError) -> Error {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            Error::new("It is protected by a password. Unpack it first.")
        }
        ZipError::UnsupportedArchive(feature) => not_supported(feature),
        ZipError::CompressionMethodNotSupported(method) => {
            not_supported(&format!("zip's compression method {method}"))
        }
        other => damaged(other),
    }
}
