//! Fitting text without a font at hand.
//!
//! Widths are estimates on the generous side. Measuring would need system fonts on the command
//! line and a layout pass in the page, and would make the two draw differently.

fn em_width(c: char) -> f64 {
    match c {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' | '!' | ' ' => 0.3,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' => 0.39,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.95,
        'A'..='Z' | '&' | '#' | '=' | '−' | '×' => 0.72,
        '\u{2e80}'.. => 1.05,
        _ => 0.6,
    }
}

pub fn width(text: &str, size: f64) -> f64 {
    text.chars().map(em_width).sum::<f64>() * size
}

/// How many bytes of `text` fit in `room`.
fn fitting(text: &str, size: f64, room: f64) -> usize {
    let mut used = 0.0;
    let overflows = |c: char| {
        used += em_width(c) * size;
        used > room + 1e-6
    };
    text.find(overflows).unwrap_or(text.len())
}

/// `text`, cut short with an ellipsis if it is wider than `room`.
pub fn shortened(text: &str, size: f64, room: f64) -> String {
    if fitting(text, size, room) == text.len() {
        return text.into();
    }
    format!("{}…", text[..fitting(text, size, room - size)].trim_end())
}

/// Breaks `text` into lines at spaces, or anywhere in a word that is too long.
pub fn wrapped(text: &str, size: f64, room: f64) -> Vec<&str> {
    let mut lines = Vec::new();
    let mut rest = text.trim();
    while let Some(first) = rest.chars().next() {
        let mut end = fitting(rest, size, room).max(first.len_utf8());
        if end < rest.len() && !rest[end..].starts_with(' ') {
            end = rest[..end].rfind(' ').unwrap_or(end);
        }
        lines.push(&rest[..end]);
        rest = rest[end..].trim_start();
    }
    lines
}

/// `text` without the characters that XML cannot hold even when escaped.
pub fn printable(text: &str) -> String {
    let banned = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(banned, " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_breaks_at_spaces_when_it_can() {
        assert_eq!(wrapped("aa bb cc", 10.0, 30.0), ["aa bb", "cc"]);
        assert_eq!(wrapped("aaaaaaé", 10.0, 30.0), ["aaaaa", "aé"]);
        assert_eq!(shortened("aaaaaaa", 10.0, 30.0), "aaa…");
    }
}
