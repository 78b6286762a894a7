//! Gets a lesson file ready to be parsed. It undoes what editors do to a text, and sets aside what is
//! not TOML, since the parser would stop there and leave the later faults unfound.

use crate::error::{quoted, toml_line};
use toml::de::DeTable;

/// Without a byte order mark, with plain line breaks, and with plain spaces outside texts and comments.
pub fn tidied(source: &str) -> String {
    let source = source
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let (mut tidy, mut rest) = (String::new(), &*source);
    while let Some(first) = rest.chars().next() {
        let (piece, after) = rest.split_at(kept_length(rest).unwrap_or(first.len_utf8()));
        let is_odd_space = first.is_whitespace() && !first.is_ascii();
        tidy += if is_odd_space { " " } else { piece };
        rest = after;
    }
    tidy
}

/// The bytes of the comment or the quoted text that `source` starts with, if it starts with one.
fn kept_length(source: &str) -> Option<usize> {
    let mut marks = ["#", "\"\"\"", "'''", "\"", "'"].into_iter();
    let mark = marks.find(|mark| source.starts_with(mark))?;
    let (bytes, mut at) = (source.as_bytes(), mark.len());
    while at < bytes.len() && (mark.len() == 3 || bytes[at] != b'\n') {
        if mark != "#" && bytes[at..].starts_with(mark.as_bytes()) {
            // A text of several lines may end in a quote of its own.
            let quotes = bytes[at..].iter().take_while(|&&byte| byte == bytes[0]);
            return Some(at + if mark.len() == 3 { quotes.count() } else { 1 });
        }
        at += 1 + usize::from(bytes[0] == b'"' && bytes[at] == b'\\');
    }
    Some(at.min(bytes.len()))
}

/// The bytes of the header or the field that `source` starts with, up to and with its line break.
fn statement_length(source: &str) -> usize {
    let starts_another = |line: &str| {
        let after_name =
            line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "_. ".contains(c));
        after_name.starts_with('=') || line.trim_start().starts_with('[')
    };
    let (mut open, mut at) = (Vec::new(), 0);
    while let Some(first) = source[at..].chars().next() {
        at += kept_length(&source[at..]).unwrap_or(first.len_utf8());
        match first {
            '[' | '{' => open.push(first),
            ']' | '}' => drop(open.pop()),
            '\n' if open.is_empty() || open == ['['] && starts_another(&source[at..]) => break,
            _ => {}
        }
    }
    at
}

/// The text with a harmless stand-in for each statement that is not TOML, on the same lines. It also
/// returns those statements' lines, each with what is wrong there.
pub fn mended(source: &str) -> (String, Vec<(usize, String)>) {
    let (mut text, mut slips, mut rest, mut line) = (String::new(), Vec::new(), source, 1);
    while !rest.is_empty() {
        let (statement, after) = rest.split_at(statement_length(rest));
        let breaks = statement.matches('\n').count();
        match DeTable::parse(statement) {
            Ok(_) => text += statement,
            Err(error) => {
                let is_unclosed =
                    error.message().contains("multi-line") || error.message().contains("unclosed");
                let within = if is_unclosed {
                    0
                } else {
                    toml_line(statement, &error) - 1
                };
                let typed = statement.lines().nth(within).unwrap_or(statement);
                slips.push((line + within, misspelt(typed, error.message())));
                text += &(stand_in(statement) + &"\n".repeat(breaks));
            }
        }
        (rest, line) = (after, line + breaks);
    }
    (text, slips)
}

/// The header that a statement was meant to be, or its field with an empty text.
fn stand_in(statement: &str) -> String {
    let statement = statement.trim_start();
    let words = statement.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words: Vec<_> = words.filter(|word| !word.is_empty()).take(2).collect();
    let first_line = statement.lines().next().unwrap_or_default();
    match (statement.starts_with('['), &words[..]) {
        (true, ["step", part]) if first_line.contains('.') => format!("[step.{part}]"),
        (true, ["step", ..]) => "[[step]]".into(),
        (false, [name, ..]) if statement.starts_with(name) => format!("{name} = ''"),
        _ => String::new(),
    }
}

/// What is wrong with a line that is not TOML, given the parser's own words.
pub fn misspelt(line: &str, cause: &str) -> String {
    let fix = match cause {
        _ if cause.contains("escape") => {
            "Between double quotes, a \\ has a meaning of its own. Put this text between ''' and '''."
        }
        _ if cause.starts_with("duplicate") => {
            "This is given twice. Give it once; a new step starts with [[step]]."
        }
        _ if line.contains(['“', '”', '„', '‘']) && !line.contains('"') => {
            "A word processor has curled these quotes. Type straight ones, as in \"text\"."
        }
        _ if cause.contains("multi-line") => {
            "This text is never closed. End it with the three quotes that it starts with."
        }
        _ if line.matches('"').count() % 2 == 1 => {
            "A quote is never closed. Close it, or put a text of several lines between ''' and '''."
        }
        _ if cause.contains("array") => {
            "This list is not complete. Put commas between its items, and end it with ]."
        }
        _ => "Write it as name = value, with text in quotes and lists in [ ].",
    };
    format!("{} cannot be read. {fix}", quoted(line.trim()))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_no_break_space_stays_only_in_texts_and_comments() {
        let source = "a~=~\"~\\\"~é\"~# it's~\n~b = '''~\n''~''''~\nc = ['\\',~\"\"]~\"\\é";
        let kept = "a = \"~\\\"~é\" # it's~\n b = '''~\n''~'''' \nc = ['\\', \"\"] \"\\é";
        let [source, kept] = [source, kept].map(|text| text.replace('~', "\u{a0}"));
        assert_eq!(super::tidied(&source), kept);
    }
}
