//! The page's words for lengths of time, and for what links and the command line call by an id.

use crate::chart;
use crate::scenario::{PARAMS, System};

/// A text with each parameter's key and each system's id replaced by its label. What stands between
/// double quotes was typed by the user, and stays as it is.
pub fn plain(text: &str) -> String {
    let is_in_an_id = |c: char| c.is_ascii_alphanumeric() || "._-@".contains(c);
    let mut plain = String::new();
    let mut is_quoted = false;
    for piece in text.split_inclusive(|c| !is_in_an_id(c)) {
        let word = piece.trim_end_matches(|c| c == '.' || !is_in_an_id(c));
        plain += label(word)
            .filter(|_| !is_quoted)
            .as_deref()
            .unwrap_or(word);
        plain += &piece[word.len()..];
        is_quoted ^= piece.ends_with('"');
    }
    plain
}

fn label(id: &str) -> Option<String> {
    if id.contains('@') {
        return System::parse(id, "none").ok().map(System::label);
    }
    // A key without a point in it, such as `seed`, is a plain word already.
    let param = PARAMS
        .iter()
        .find(|param| id.contains('.') && param.key == id)?;
    Some(format!("“{}”", param.label))
}

/// A rough length of time, in the unit that suits it.
pub fn span(seconds: f64) -> String {
    let units = [(86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    match units
        .into_iter()
        .find(|(length, _)| seconds >= 1.5 * length)
    {
        Some((length, name)) => format!("{} {name}", chart::number((seconds / length).round())),
        None if seconds < 1.5 => "a second".into(),
        None => format!("{seconds:.0} seconds"),
    }
}

#[cfg(test)]
mod tests {
    use super::{plain, span};
    use crate::policy::{PEER_POLICIES, PROXY_POLICIES};
    use crate::scenario::System;

    #[test]
    fn ids_become_labels_except_where_the_user_typed_them() {
        assert_eq!(plain("popcap@popcap refill"), "PopCap refill");
        assert_eq!(
            plain("Differences from lru@popular."),
            "Differences from LRU peers + popular proxy."
        );
        assert_eq!(
            plain("peers.count cannot be \"peers.count\"."),
            "“Peers” cannot be \"peers.count\"."
        );
        assert_eq!(plain("me@example.org, 0.5 é"), "me@example.org, 0.5 é");
    }

    #[test]
    fn a_span_is_given_in_the_largest_unit_that_fills_twice() {
        let spans = [0.2, 45.0, 89.0, 90.0, 7000.0, 200_000.0].map(span);
        let expected = [
            "a second",
            "45 seconds",
            "89 seconds",
            "2 minutes",
            "2 hours",
            "2 days",
        ];
        assert_eq!(spans, expected);
    }

    #[test]
    fn no_two_systems_have_the_same_label() {
        let with_every_proxy = |peer| {
            PROXY_POLICIES
                .iter()
                .map(move |proxy| System { peer, proxy }.label())
        };
        let labels: std::collections::BTreeSet<_> =
            PEER_POLICIES.iter().flat_map(with_every_proxy).collect();
        assert_eq!(labels.len(), PEER_POLICIES.len() * PROXY_POLICIES.len());
    }
}
