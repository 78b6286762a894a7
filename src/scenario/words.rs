//! Plain words for what links and the command line call by an id.

use super::{PARAMS, System};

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::{PEER_POLICIES, PROXY_POLICIES};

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
