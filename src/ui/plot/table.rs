//! The table behind a plot.

use crate::chart::{Plot, number};
use crate::ui::dom;
use web_sys::Element;

/// More rows would stall the page while a run streams in.
const MOST_ROWS: usize = 600;

pub fn fill(parent: &Element, plot: &Plot) {
    let mut stops = plot.stops_in_sight();
    let count = stops.len();
    stops.truncate(MOST_ROWS);
    let mut caption = match plot.videos {
        Some(_) => plot.note.trim_end_matches('.').into(),
        None => plot
            .tiles
            .as_ref()
            .map_or(&plot.y, |tiles| &tiles.measure)
            .caption(),
    };
    for rule in &plot.rules {
        let axis = if rule.vertical { &plot.x } else { &plot.y };
        caption += &format!("; {}: {}", rule.label, axis.show(rule.at));
    }
    for (_, mark) in plot.marks().filter(|(_, mark)| !mark.label.is_empty()) {
        let (x, y) = (plot.stop_text(mark.at.0), plot.y.show(mark.at.1));
        caption += &format!("; {}: {y} at {x}", mark.label);
    }
    if count > MOST_ROWS {
        let count = number(count as f64);
        caption +=
            &format!(". The first {MOST_ROWS} of {count} rows; the CSV export has them all.");
    }

    let table = dom::add(parent, "table", "");
    dom::add_text(&table, "caption", "", &caption);
    let head = dom::add(&dom::add(&table, "thead", ""), "tr", "");
    let mut rows = plot.table(&stops).into_iter();
    for name in rows.next().unwrap_or_default() {
        // A heading with no words is an ordinary cell to a screen reader.
        dom::add_text(&head, if name.is_empty() { "td" } else { "th" }, "", &name);
    }
    let body = dom::add(&table, "tbody", "");
    for cells in rows {
        let row = dom::add(&body, "tr", "");
        dom::set_attr(&dom::add_text(&row, "th", "", &cells[0]), "scope", "row");
        for cell in &cells[1..] {
            dom::add_text(&row, "td", "", cell);
        }
    }
}
