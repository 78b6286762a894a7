//! Saves a plot as PNG, SVG or CSV.

use super::canvas;
use super::widget::Widget;
use crate::chart::{Picture, Plot, Theme, csv_for_excel};
use crate::ui::dom;
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

/// Sharp enough for a slide.
const PNG_DENSITY: f64 = 2.5;

#[derive(Clone, Copy)]
pub enum FileType {
    Png,
    Svg,
    Csv,
}

/// Saves the plot as the user has arranged it. Pictures are light, since most end up on paper.
pub fn save(widget: &Widget, file_type: FileType, link: &str) {
    let Some(mut plot) = widget.state.arranged() else {
        return;
    };
    if !widget.state.is_done() {
        plot.note
            .insert_str(0, "Saved before the run had finished. ");
    }
    let picture = Picture {
        title: "",
        plots: std::slice::from_ref(&plot),
        note: plot.note.trim(),
        link,
        theme: Theme::Light,
    };
    let (extension, media_type, bytes) = match file_type {
        FileType::Png => ("png", "image/png", png(&picture)),
        FileType::Svg => ("svg", "image/svg+xml", Some(picture.svg().into_bytes())),
        FileType::Csv => (
            "csv",
            "text/csv",
            Some(csv_for_excel(within(&plot, widget.state.zoom()).csv()).into_bytes()),
        ),
    };
    if let Some(bytes) = bytes {
        dom::download(&file_name(&plot.title, extension), media_type, &bytes);
    }
}

/// The plot without the points that lie outside a zoom.
fn within(plot: &Plot, zoom: Option<(f64, f64)>) -> Plot {
    let mut plot = plot.clone();
    let is_in_sight = |x: f64| zoom.is_none_or(|(from, to)| (from..=to).contains(&x));
    for series in &mut plot.series {
        let mut kept = series.points.iter().map(|point| is_in_sight(point.0));
        series.band.retain(|_| kept.next() == Some(true));
        series.points.retain(|point| is_in_sight(point.0));
        series.mark.take_if(|mark| !is_in_sight(mark.at.0));
    }
    plot
}

fn png(picture: &Picture) -> Option<Vec<u8>> {
    let (drawing, size) = picture.draw();
    let canvas = dom::document().create_element("canvas").ok()?;
    canvas::draw(&canvas, &drawing, size, PNG_DENSITY);
    let url = canvas
        .unchecked_ref::<HtmlCanvasElement>()
        .to_data_url()
        .ok()?;
    let bytes = dom::window().atob(url.split_once(',')?.1).ok()?;
    Some(bytes.chars().map(|byte| byte as u8).collect())
}

fn file_name(title: &str, extension: &str) -> String {
    let words = title.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).take(10).collect();
    let stem = if words.is_empty() {
        "plot".into()
    } else {
        words.join("-")
    };
    format!("{}.{extension}", stem.to_ascii_lowercase())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_title_makes_a_plain_file_name() {
        assert_eq!(
            super::file_name("../Who served: 50%?", "svg"),
            "who-served-50.svg"
        );
        assert_eq!(super::file_name("√", "csv"), "plot.csv");
    }
}
