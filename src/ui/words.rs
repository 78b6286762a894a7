//! The page's words for lengths of time, and for what links and the command line call by an id.

use crate::chart;
pub(crate) use crate::scenario::plain;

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

/// Removes the command-line flags that a message names in brackets. The page has controls for them.
pub fn without_flags(message: &str) -> String {
    let mut parts = message.split(" (--");
    let start = parts.next().unwrap_or_default();
    parts.fold(start.to_owned(), |text, part| {
        text + part.split_once(')').map_or(part, |(_, rest)| rest)
    })
}

#[cfg(test)]
mod tests {
    use super::span;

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
    fn flags_are_left_out_of_messages() {
        let message = "Choose the mark (--decimal point, or comma) of \"size (MB)\", or the header (--header).";
        assert_eq!(
            super::without_flags(message),
            "Choose the mark of \"size (MB)\", or the header."
        );
    }
}
