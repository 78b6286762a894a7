//! The legend, whose entries switch series on and off. Where the picture names the series itself, each
//! entry lies unseen over its name, and only those of hidden series stand above the picture.

use super::pixels::set_pixels;
use super::state::State;
use crate::chart::{self, Ink, Look, Pen, Plot, Point, Rect, SAMPLE_SIZE, Series, Theme};
use crate::ui::{dom, words};
use web_sys::Element;

pub fn show(list: &Element, plot: &Plot, state: &State) {
    let named = || plot.listed().filter(|series| !series.name.is_empty());
    let entries: Vec<_> = named().map(|s| (s.label(), s.pen, s.shape)).collect();
    if dom::renew(list, &format!("{entries:?}")) {
        for series in named() {
            let button = dom::add(&dom::add(list, "li", ""), "button", "");
            dom::set_attr(&button, "type", "button");
            dom::set_attr(&button, "data-series", &series.label());
            add_sample(&button, series);
            dom::add_text(&button, "span", "", &words::plain(&series.label()));
        }
    }
    for (button, series) in dom::find_all(list, "button").iter().zip(named()) {
        dom::set_state(button, "aria-pressed", !state.is_hidden(series));
    }
    dom::set_flag(list, "data-named", plot.names_its_series() && !state.table);
}

/// Lays the entries over the `names` in the picture.
pub fn follow(list: &Element, names: &[(String, Rect)]) {
    for button in dom::find_all(list, "button") {
        let label = button.text_content().unwrap_or_default();
        let place = names.iter().find(|name| name.0 == label).map(|name| name.1);
        dom::set_flag(&button, "data-placed", place.is_some());
        if let Some(at) = place {
            let sides = [at.left, at.top, at.width(), at.height()];
            for (property, pixels) in ["left", "top", "width", "height"].into_iter().zip(sides) {
                set_pixels(&button, &format!("--name-{property}"), pixels);
            }
        }
    }
}

/// A short stroke of `pen`, to set beside a system's name.
pub fn swatch(pen: Pen) -> Element {
    let scratch = dom::document().create_element("span").expect("a valid tag");
    add_sample(&scratch, &Series::line("", pen, []))
}

/// Appends a sample of `series`. Its colours come from the stylesheet, so it follows the theme.
pub fn add_sample(parent: &Element, series: &Series) -> Element {
    let svg = dom::add_svg(parent, "svg");
    dom::set_attr(&svg, "class", &format!("swatch {}", series.pen.class()));
    dom::set_attr(
        &svg,
        "viewBox",
        &format!("0 0 {} {}", SAMPLE_SIZE.0, SAMPLE_SIZE.1),
    );
    dom::set_attr(&svg, "aria-hidden", "true");
    let list = |points: &[Point]| {
        points
            .iter()
            .map(|(x, y)| format!("{x},{y} "))
            .collect::<String>()
    };
    for (ink, colour) in chart::sample(series, Look::normal(Theme::Light)).0 {
        let (tag, points, numbers) = match ink {
            Ink::Path { points, width } => ("polyline", points, vec![("stroke-width", width)]),
            Ink::Polygon(points) => ("polygon", points, vec![]),
            Ink::Disc {
                centre: (x, y),
                radius,
            } => ("circle", vec![], vec![("cx", x), ("cy", y), ("r", radius)]),
            Ink::Block(r) => {
                let sides = vec![
                    ("x", r.left),
                    ("y", r.top),
                    ("width", r.width()),
                    ("height", r.height()),
                ];
                ("rect", vec![], sides)
            }
            Ink::Ring { .. } | Ink::Text(_) => continue,
        };
        let shape = dom::add_svg(&svg, tag);
        if !points.is_empty() {
            dom::set_attr(&shape, "points", &list(&points));
        }
        for (name, value) in numbers.into_iter().chain([("opacity", colour.alpha)]) {
            dom::set_attr(&shape, name, &value.to_string());
        }
        dom::set_class(&shape, "hollow", colour == Theme::Light.paper());
    }
    svg
}
