//! The small picture of who serves the viewers. Each flow is as wide as its share of the bytes.

use crate::ui::dom;
use web_sys::Element;

/// The sources from top to bottom, by the names of their metrics without `_share`.
pub const SOURCES: [&str; 4] = ["origin", "proxy", "peer", "local"];

/// In the picture's own units: where the flows begin and end, and how wide they are together.
const LEFT: f64 = 112.0;
const RIGHT: f64 = 250.0;
const WIDTH: f64 = 40.0;
const HEIGHT: f64 = 96.0;
/// The least height of a source's row, which its label needs.
const ROW: f64 = 15.0;

/// Without shares, it shows the sources and no flows.
pub fn draw(picture: &Element, known: Option<[f64; 4]>) {
    let shares = known.unwrap_or_default();
    let rows = shares.map(|share| ROW.max(share * WIDTH));
    let gap = (HEIGHT - rows.iter().sum::<f64>()) / rows.len() as f64;
    let (mut row_top, mut joint) = (gap / 2.0, (HEIGHT - WIDTH) / 2.0);
    let mut words = Vec::new();
    for ((source, share), row) in SOURCES.iter().zip(shares).zip(rows) {
        let group = dom::find(picture, &format!("[data-source={source}]"));
        let (width, middle, bend) = (
            share * WIDTH,
            row_top + row / 2.0,
            f64::midpoint(LEFT, RIGHT),
        );
        let [from, to] = [middle - width / 2.0, joint];
        let [from_low, to_low] = [from + width, to + width];
        let outline = format!(
            "M{LEFT} {from:.2}C{bend} {from:.2} {bend} {to:.2} {RIGHT} {to:.2}V{to_low:.2}\
             C{bend} {to_low:.2} {bend} {from_low:.2} {LEFT} {from_low:.2}Z"
        );
        dom::set_attr(&dom::find(&group, ".flow"), "d", &outline);
        dom::set_attr(
            &dom::find(&group, "g"),
            "transform",
            &format!("translate(0 {middle:.2})"),
        );
        let percent = known.map_or("–".into(), |_| format!("{:.0}%", 100.0 * share));
        dom::set_text_in(&group, ".share", &percent);
        words.push(format!(
            "{} {percent}",
            source.replace("local", "own cache")
        ));
        row_top += row + gap;
        joint += width;
    }
    dom::set_attr(
        picture,
        "aria-label",
        &format!("Who serves the viewers: {}", words.join(", ")),
    );
}
