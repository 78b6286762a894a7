//! Bytes to text with `\n` or `\r\n` line ends.

use crate::error::{Result, quoted, refuse};
use crate::import::notes::Notes;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

const LONGEST_LINE: usize = 1 << 20;

pub fn decode(bytes: Vec<u8>, chosen: Option<&str>, notes: &mut Notes) -> Result<String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        refuse!("It is UTF-32 text. Save it as UTF-8.");
    }
    let (encoding, mark) = match (Encoding::for_bom(&bytes), chosen) {
        (Some(marked), _) => marked,
        (None, Some(label)) => match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => (encoding, 0),
            None => refuse!(
                "{} is not a known encoding. Try utf-8, utf-16le, windows-1252 or shift_jis.",
                quoted(label)
            ),
        },
        (None, None) => (unmarked_utf16(&bytes).unwrap_or(UTF_8), 0),
    };
    notes.file().encoding = Some(encoding.name().into());
    let text = if encoding == UTF_8 {
        from_utf8(bytes, mark, chosen.is_none() && mark == 0, notes)?
    } else {
        strictly(encoding, &bytes[mark..])?
    };
    tidied(text)
}

fn from_utf8(mut bytes: Vec<u8>, mark: usize, guessed: bool, notes: &mut Notes) -> Result<String> {
    bytes.drain(..mark);
    match String::from_utf8(bytes) {
        Ok(text) => Ok(text),
        Err(error) if guessed => {
            // Every byte has a letter of its own there, so ids that differ stay different in any code page.
            notes.file().encoding = Some(WINDOWS_1252.name().into());
            notes.assume("Text that is not UTF-8 is read as Windows-1252. If names look wrong, choose the encoding (--encoding).");
            // What is valid stays as it is, so that one stray byte does not change the rest.
            let mut text = String::new();
            for chunk in error.as_bytes().utf8_chunks() {
                text.extend([
                    chunk.valid(),
                    &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
                ]);
            }
            Ok(text)
        }
        Err(error) => strictly(UTF_8, error.as_bytes()),
    }
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let (text, had_errors) = encoding.decode_without_bom_handling(bytes);
    if had_errors {
        let line = text
            .split('\u{fffd}')
            .next()
            .unwrap_or_default()
            .matches('\n')
            .count()
            + 1;
        refuse!(
            "Line {line} is not valid {}. Save the file as UTF-8, or choose the encoding (--encoding).",
            encoding.name()
        );
    }
    Ok(text.into_owned())
}

/// Mostly-Latin UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        pairs
            .iter()
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0)
            .count()
            * 2
            > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| mostly_zero(side))
        .map(|(_, encoding)| encoding)
}

fn tidied(mut text: String) -> Result<String> {
    // Old tools end a file with Ctrl-Z, and a crash can leave zeros.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    if let Some((before, _)) = text.split_once('\0') {
        let line = before.matches('\n').count() + 1;
        refuse!(
            "Line {line} holds a zero byte, so this is neither text nor an oracleGeneral trace. Export it as CSV, or choose its format (--read-as)."
        );
    }
    if text
        .split('\r')
        .skip(1)
        .any(|after| !after.starts_with('\n'))
    {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    let start = text.trim_start();
    let after_bracket = start.get(1..).unwrap_or_default().trim_start();
    if start.starts_with(['{', '[']) && after_bracket.starts_with(['{', '[', '"']) {
        refuse!("It is JSON. Export it as a table, such as CSV.");
    }
    if ["<!doctype", "<html", "<?xml"].iter().any(|tag| {
        start
            .get(..tag.len())
            .is_some_and(|text| text.eq_ignore_ascii_case(tag))
    }) {
        refuse!("It is a web page or XML. Download the data itself, or export it as CSV.");
    }
    if let Some(index) = text.split('\n').position(|line| line.len() > LONGEST_LINE) {
        refuse!(
            "Line {} is longer than the limit of 1 MiB. A table has one row on each line.",
            index + 1
        );
    }
    Ok(text)
}

/// East Asian keyboards type wide digits, which mean the same as the narrow ones.
pub fn with_narrow_digits(text: &str) -> Cow<'_, str> {
    let is_wide = |c: char| ('０'..='９').contains(&c) || c == '．';
    // All of them start with this byte, which is quicker to look for.
    if !text.as_bytes().contains(&0xef) || !text.contains(is_wide) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(|c| {
            if is_wide(c) {
                char::from((u32::from(c) - 0xfee0) as u8)
            } else {
                c
            }
        })
        .collect()
}
