//! Undoes what editors and word processors do to a lesson file.

/// Without a byte order mark, with plain line breaks, and with plain spaces outside texts and comments.
pub fn tidied(source: &str) -> String {
    let source = source.trim_start_matches('\u{feff}').replace("\r\n", "\n");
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
