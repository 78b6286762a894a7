//! Saves a plot as PNG, SVG or CSV, or copies it.

use super::canvas;
use super::widget::Widget;
use crate::chart::{Picture, Plot, Sheet, csv_for_excel};
use crate::ui::{App, dom, later};
use js_sys::{Array, Function, Object, Promise, Reflect};
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

#[derive(Clone, Copy)]
pub enum FileType {
    Png,
    Svg,
    Csv,
}

/// The plot as the user has arranged it.
fn plot_of(widget: &Widget) -> Option<Plot> {
    let mut plot = widget.state.arranged()?;
    if !widget.state.is_done() {
        plot.note
            .insert_str(0, "Saved before the run had finished. ");
    }
    Some(plot)
}

/// Its picture, on the sheet that the list of formats names.
fn picture<'a>(widget: &Widget, plot: &'a Plot, link: &'a str) -> Picture<'a> {
    Picture {
        title: "",
        plots: std::slice::from_ref(plot),
        note: plot.note.trim(),
        link,
        sheet: match &*dom::value(&widget.part(".plot-formats select")) {
            "slide" => Sheet::Slide,
            "column" => Sheet::Column,
            _ => Sheet::Page,
        },
    }
}

pub fn save(widget: &Widget, file_type: FileType, app: &App) {
    let Some(plot) = plot_of(widget) else { return };
    let link = app.exported_url();
    let picture = picture(widget, &plot, &link);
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

/// Puts the picture on the clipboard as a PNG.
pub fn copy(widget: &Widget, app: &mut App) {
    const REFUSED: &str =
        "The browser does not let this page copy a picture. Save it as a PNG instead.";
    let Some(plot) = plot_of(widget) else { return };
    let writing = png(&picture(widget, &plot, &app.exported_url())).and_then(|png| write_png(&png));
    let Some(writing) = writing else {
        return app.warn(REFUSED);
    };
    dom::when_settled(&writing, |result| {
        later(move |app| match result {
            Ok(_) => app.notify("The picture is copied."),
            Err(_) => app.warn(REFUSED),
        });
    });
}

/// Older browsers, and pages served over plain HTTP, have no way to do this.
fn write_png(png: &[u8]) -> Option<Promise> {
    let (window, parts) = (dom::window(), Object::new());
    dom::put(&parts, "image/png", &dom::blob("image/png", png));
    let class: Function = dom::get(&window, "ClipboardItem").dyn_into().ok()?;
    let item = Reflect::construct(&class, &Array::of1(&parts)).ok()?;
    let clipboard = dom::get(&window.navigator(), "clipboard");
    let write: Function = dom::get(&clipboard, "write").dyn_into().ok()?;
    write
        .call1(&clipboard, &Array::of1(&item))
        .ok()?
        .dyn_into()
        .ok()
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
    // A slide gets 1920 by 1080 pixels, and a column 384 to the inch.
    let density = match picture.sheet {
        Sheet::Page => 2.5,
        Sheet::Slide => 1.5,
        Sheet::Column => 4.0,
    };
    canvas::draw(&canvas, &drawing, size, density);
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
