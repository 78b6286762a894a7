//! A log's format as people paste it from the configuration of nginx, Apache or Varnish.

use crate::error::{Result, quoted, refuse};

/// The format alone, written with nginx's variables.
pub fn in_variables(text: &str) -> Result<String> {
    let is_directive = ["log_format", "LogFormat", "'"]
        .iter()
        .any(|start| text.starts_with(start));
    let format = if is_directive {
        strings(text)
    } else {
        text.to_owned()
    };
    let format = format.replace("\\t", "\t").replace("\\\"", "\"");
    if format.contains('$') {
        Ok(format)
    } else {
        from_apache(&format)
    }
}

/// The quoted strings of a directive, joined. A comment may hold quotes too.
fn strings(directive: &str) -> String {
    let (mut joined, mut chars) = (String::new(), directive.chars().peekable());
    let mut quote = None;
    while let Some(c) = chars.next() {
        match (quote, c) {
            (None, '#') => _ = chars.find(|&c| c == '\n'),
            (None, '\'' | '"') => quote = Some(c),
            (None, _) => {}
            (Some(open), _) if c == open => quote = None,
            (Some(open), '\\') => joined.push(chars.next_if_eq(&open).unwrap_or(c)),
            (Some(_), _) => joined.push(c),
        }
    }
    joined
}

/// Puts nginx's variable in place of each of Apache's codes, such as `%h`, `%>s` or `%{Range}i`.
fn from_apache(mut format: &str) -> Result<String> {
    let mut variables = String::new();
    while let Some((before, code)) = format.split_once('%') {
        let code = code.trim_start_matches(|c: char| c.is_ascii_digit() || "<>!,".contains(c));
        let braced = code.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (argument, code) = braced.unwrap_or(("", code));
        let argument = argument
            .to_lowercase()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let mut rest = code.chars();
        // Apache logs the time at which a request starts.
        let name = match (rest.next(), argument.is_empty()) {
            (Some('%'), _) => "%".into(),
            (Some('t'), true) => "[${start_time}]".into(),
            (Some('t'), false) if argument.ends_with("frac") => "${fraction}".into(),
            (Some('t'), false) => "${start_time}".into(),
            (Some('i'), _) => format!("${{http_{argument}}}"),
            (Some('o'), _) => format!("${{sent_http_{argument}}}"),
            (Some('T'), false) => format!("${{elapsed_{argument}}}"),
            (Some(letter), _) if letter.is_ascii_alphabetic() => match variable(letter) {
                Some(name) => format!("${{{name}}}"),
                None => format!("${{code_{letter}}}"),
            },
            _ => refuse!(
                "In the log format, {} is not a code of Apache's. Copy the LogFormat line from the server's configuration (--log-format).",
                quoted(&format!("%{code}"))
            ),
        };
        variables.extend([before, &name]);
        format = rest.as_str();
    }
    Ok(variables + format)
}

fn variable(code: char) -> Option<&'static str> {
    Some(match code {
        'h' | 'a' => "remote_addr",
        'A' => "server_addr",
        'l' => "identity",
        'u' => "remote_user",
        'r' => "request",
        's' => "status",
        'b' | 'B' => "body_bytes_sent",
        'O' => "bytes_sent",
        'I' => "request_length",
        'D' => "elapsed_us",
        'T' => "elapsed_s",
        'm' => "request_method",
        'U' => "uri",
        'q' => "args",
        'v' | 'V' => "host",
        'p' => "server_port",
        _ => return None,
    })
}
