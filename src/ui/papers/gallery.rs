//! A card for each figure. It shows a small picture of the first panel, from the recorded numbers.

use crate::chart::{Axis, Plot, Scale};
use crate::study::Plan;
use crate::study::papers::{Changes, Figure, Paper, Record, figures};
use crate::ui::dom;
use web_sys::Element;

pub struct Gallery {
    section: Element,
    /// As [`figures`].
    cards: Vec<Element>,
}

impl Gallery {
    pub fn new(root: &Element) -> Self {
        let section = dom::find(root, ".papers-gallery");
        let list = dom::find(&section, ".papers-cards");
        let card = |figure: &Figure| {
            let card = dom::stamp(root, "#papers-card");
            let number = figure.source().map_or("", |(_, number)| number);
            dom::set_attr(&dom::find(&card, "button"), "data-value", &figure.id);
            dom::set_text_in(&card, ".number", &format!("Fig. {number}"));
            dom::set_text_in(&card, ".title", &figure.title);
            dom::show_in(&card, ".chip", !figure.stand_ins().is_empty());
            dom::append(&list, &card);
            card
        };
        let cards = figures().iter().map(card).collect();
        Self { section, cards }
    }

    /// Shows a paper's cards, or none while a figure is open.
    pub fn show(&self, paper: &'static Paper, record: Option<&Record>, is_visible: bool) {
        dom::show(&self.section, is_visible);
        dom::set_text_in(&self.section, "h2", &paper.name);
        dom::set_text_in(&self.section, ".papers-citation", &paper.reference());
        for (figure, card) in figures().iter().zip(&self.cards) {
            dom::show(
                card,
                figure.source().is_some_and(|(own, _)| own.id == paper.id),
            );
        }
        let Some(record) = record.filter(|_| is_visible) else {
            return;
        };
        for figure in paper.figures() {
            let picture = dom::find(&self.button(figure), "svg");
            if dom::renew(&picture, &figure.id) {
                let drawing = figure.plan(&mut Plan::default(), &Changes::default());
                let drawing = drawing.expect("the papers' figures are valid");
                sketch(&picture, &drawing.pictures(record.numbers(figure))[0]);
            }
        }
    }

    /// The button that opens a figure.
    pub fn button(&self, figure: &Figure) -> Element {
        dom::find(&self.section, &format!("[data-value=\"{}\"]", figure.id))
    }
}

fn sketch(picture: &Element, plot: &Plot) {
    let points = || plot.series.iter().flat_map(|series| &series.points);
    let x = fit(&plot.x, points().map(|point| point.0));
    let y = fit(&plot.y, points().map(|point| point.1));
    for series in &plot.series {
        let placed = series.points.iter().map(|point| (x(point.0), y(point.1)));
        let corners: String = placed
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .map(|(x, y)| format!("{:.1},{:.1} ", 100.0 * x, 44.0 * (1.0 - y)))
            .collect();
        let line = dom::add_svg(picture, "polyline");
        dom::set_attr(&line, "points", &corners);
        dom::set_attr(&line, "class", &series.pen.class());
    }
}

/// Maps the range of `values` along an axis to 0..=1.
fn fit<I: Iterator<Item = f64>>(axis: &Axis, values: I) -> impl Fn(f64) -> f64 + use<I> {
    let along: fn(f64) -> f64 = match axis.scale {
        Scale::Log | Scale::Rank => libm::log,
        Scale::Root => f64::sqrt,
        Scale::Linear | Scale::Category(_) => std::convert::identity,
    };
    let finite = values
        .chain(axis.min)
        .map(along)
        .filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::MAX, f64::MIN), |(l, h), v| (l.min(v), h.max(v)));
    move |value| crate::units::ratio(along(value) - low, high - low)
}
