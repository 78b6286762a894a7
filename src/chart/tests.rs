//! Whole plots, from data to picture and text.

use super::clip::Rect;
use super::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn sweep() -> Plot {
    let (x, y) = (
        Axis::linear("Cache").unit("videos"),
        Axis::linear("Origin share").percent(),
    );
    let mut plot = Plot::new("Title", "Lower is better.", x, y);
    let first = Series::new("a", Pen::nth(0), Shape::Dotted, [(1.0, 0.5), (2.0, 0.25)]);
    plot.series.push(first.band([(0.4, 0.6), (0.25, 0.25)]));
    plot.series.push(Series::line(
        "b",
        Pen::nth(1),
        [(2.0, 0.75), (3.0, f64::NAN)],
    ));
    plot
}

fn svg(plot: Plot, link: &str) -> String {
    let (title, note, sheet) = ("", "", Sheet::Page);
    Picture {
        title,
        plots: &[plot],
        note,
        link,
        sheet,
    }
    .svg()
}

fn scene(plot: &Plot) -> Scene {
    Scene::new(plot, (400.0, 240.0), Look::normal(Theme::Light))
}

#[test]
fn csv_has_a_row_for_each_point() {
    let mut plot = sweep();
    plot.rules.push(Rule::horizontal(0.1, "=optimum"));
    assert_eq!(
        plot.csv(),
        "series,Cache (videos),Origin share as a fraction,low,high\n\
         a,1,0.5,0.4,0.6\na,2,0.25,0.25,0.25\nb,2,0.75,,\nb,3,,,\n'=optimum,,0.1,,\n"
    );
}

#[test]
fn the_table_lines_series_up_by_x() {
    let plot = sweep();
    assert_eq!(
        plot.rows(&plot.stops()),
        [["1", "50% (40% to 60%)", ""], ["2", "25%", "75%"]]
    );
}

#[test]
fn the_cursor_reads_only_series_within_reach() {
    let plot = sweep();
    let names = |reach| -> Vec<_> {
        let readout = plot.readout(1.0, |x| (x - 1.0).abs(), reach);
        readout.readings.into_iter().map(|each| each.name).collect()
    };
    assert_eq!(names(0.5), ["a"]);
    assert_eq!(names(1.0), ["a", "b at 2"]);
}

#[test]
fn pinned_series_are_listed_and_faded_ones_are_not() {
    let mut plot = sweep();
    plot.pin(&sweep());
    plot.fade_in_from(&sweep());
    let labels: Vec<_> = plot.listed().map(Series::label).collect();
    assert_eq!(labels, ["a", "b", "a (pinned)", "b (pinned)"]);
    assert_eq!(plot.series.len(), 6);
}

#[test]
fn a_run_on_other_axes_is_not_pinned() {
    let mut plot = sweep();
    plot.x = Axis::linear("Peers");
    plot.pin(&sweep());
    assert_eq!(plot.series.len(), 2);
}

#[test]
fn users_text_stays_text_in_svg() {
    let words = "<script>\u{0}&\"";
    let mut plot = Plot::new(
        words,
        words,
        Axis::category(words, vec![words.into()]),
        Axis::linear(words),
    );
    plot.series
        .push(Series::new(words, Pen::nth(0), Shape::Bars, [(0.0, 1.0)]));
    plot.rules.push(Rule::horizontal(0.5, words));
    let svg = svg(plot, words);
    assert!(!svg.contains("<script") && !svg.contains('\0'));
    assert_eq!(svg.matches("&lt;script&gt; &amp;").count(), 10);
}

#[test]
fn svg_holds_the_legend_and_the_link() {
    let svg = svg(sweep(), "#v=1&preset=popcap");
    for text in [
        "\na\n",
        "\nb\n",
        "\n#v=1&amp;preset=popcap\n",
        "\nCache (videos)\n",
    ] {
        assert!(svg.contains(text), "{text}");
    }
    assert!(svg.starts_with("<svg") && svg.ends_with("</svg>\n"));
}

#[test]
fn a_long_series_is_thinned_to_the_pixels() {
    let mut plot = Plot::new("", "", Axis::linear(""), Axis::linear(""));
    let noise = (0..200_000).map(|i| (f64::from(i), f64::from(i % 97)));
    plot.series.push(Series::line("", Pen::nth(1), noise));
    let drawn: usize = scene(&plot)
        .drawing
        .0
        .iter()
        .map(|(ink, _)| corners(ink).len())
        .sum();
    assert!((400..2000).contains(&drawn), "{drawn}");
}

#[test]
fn bars_rise_from_zero_side_by_side() {
    let mut plot = Plot::new(
        "",
        "",
        Axis::category("", vec!["x".into()]),
        Axis::linear(""),
    );
    for (index, height) in [8.0, 10.0].into_iter().enumerate() {
        plot.series.push(Series::new(
            "",
            Pen::nth(index),
            Shape::Bars,
            [(0.0, height)],
        ));
    }
    let drawing = scene(&plot).drawing.0;
    let [.., (Ink::Block(a), _), (Ink::Block(b), _)] = drawing[..] else {
        panic!("the bars are drawn last");
    };
    assert!(a.right < b.left && a.bottom == b.bottom);
    assert!((a.height() / b.height() - 0.8).abs() < 1e-9);
}

fn corners(ink: &Ink) -> Vec<Point> {
    match ink {
        Ink::Path { points, .. } | Ink::Polygon(points) => points.clone(),
        Ink::Block(rect) => vec![(rect.left, rect.top), (rect.right, rect.bottom)],
        Ink::Disc { centre, .. } | Ink::Ring { centre, .. } => vec![*centre],
        Ink::Text(text) => vec![text.at],
    }
}

fn any_number() -> impl Strategy<Value = f64> {
    const AWKWARD: &[f64] = &[
        0.0,
        -0.0,
        1.0,
        1.0 + 1e-15,
        1.0 + 2e-9,
        1e-100,
        2e-100,
        1e100,
        -1e100,
        5e-324,
        f64::MAX,
        f64::MIN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::NAN,
    ];
    prop_oneof![select(AWKWARD), -5.0..20.0, proptest::num::f64::ANY]
}

fn any_text() -> impl Strategy<Value = String> {
    vec(prop_oneof![any::<char>(), Just(' ')], 0..40).prop_map(String::from_iter)
}

prop_compose! {
    fn any_axis()(
        label in any_text(),
        scale in prop_oneof![
            2 => Just(Scale::Linear),
            2 => Just(Scale::Log),
            1 => vec(any_text(), 0..30).prop_map(Scale::Category),
        ],
        format in select(&[Format::Number, Format::Percent, Format::Whole]),
        min in proptest::option::of(any_number()),
        max in proptest::option::of(any_number()),
    ) -> Axis {
        Axis { format, min, max, ..Axis::new(label, scale) }
    }
}

prop_compose! {
    fn any_series()(
        name in any_text(),
        pen in (0..40usize).prop_map(Pen::nth),
        shape in select(&[Shape::Line, Shape::Points, Shape::Dotted, Shape::Bars]),
        points in vec((any_number(), any_number()), 0..12),
        band in vec((any_number(), any_number()), 0..12),
        age in select(&[Age::Current, Age::Faded, Age::Pinned]),
    ) -> Series {
        Series { band, age, ..Series::new(name, pen, shape, points) }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_plot_stays_inside_its_picture(
        (x, y) in (any_axis(), any_axis()),
        series in vec(any_series(), 0..4),
        (a, b, words) in (any_number(), any_number(), any_text()),
        size in (100.0..900.0, 100.0..500.0),
    ) {
        let mut plot = Plot::new(&words, &words, x, y);
        plot.series = series;
        plot.rules = vec![Rule::horizontal(a, &words), Rule::vertical(b, &words)];
        plot.series.iter_mut().for_each(|series| series.mark_lowest(|_| words.clone()));

        let scene = Scene::new(&plot, size, Look::normal(Theme::Dark));
        for range in [scene.frame.x, scene.frame.y] {
            prop_assert!(range.min < range.max && (range.max - range.min).is_finite());
        }
        let picture = Rect::between((0.0, 0.0), size).grown(1.0);
        for (ink, _) in &scene.drawing.0 {
            prop_assert!(corners(ink).iter().all(|&point| picture.holds(point)), "{ink:?}");
        }
        prop_assert_eq!(plot.rows(&plot.stops()).len(), plot.stops().len());
        prop_assert!(!plot.csv().contains("NaN"));
        prop_assert!(!svg(plot, &words).contains("NaN"));
    }
}
