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

/// Five videos, of which the last three share a bin.
fn lanes() -> Plot {
    let profile = |values: [f32; 3]| {
        Some(Profile {
            edges: [0, 1, 2, 5].into(),
            values: values.into(),
            towards: None,
        })
    };
    let lane = Lane {
        unit: ["copy", "copies"],
        height: 1.0,
        most: 3.0,
        knee: 0.2,
        found: Layers {
            bars: profile([3.0, 1.0, 0.5]),
            in_proxy: profile([1.0, 0.0, 0.25]),
        },
        optimum: Layers::default(),
        remark: String::new(),
    };
    let x = Axis::new("Rank", Scale::Rank).from(0.5).to(5.5);
    let mut plot = Plot::new("", "", x, Axis::linear(""));
    plot.series.push(Series {
        lane: Some(lane),
        ..Series::new("lru@lru", Pen::nth(0), Shape::Bars, [])
    });
    let names = crate::data::VideoNames::from_lines("=hit\n\nc\nd\ne\n".into());
    plot.videos = Some(Videos {
        names: names.into(),
        picked: None,
    });
    plot
}

#[test]
fn a_lane_is_read_by_whole_ranks_with_the_names_of_single_videos() {
    let read = |rank| {
        let readout = lanes().readout(rank, |_| 0.0, 0.0);
        format!("{}: {}", readout.heading, readout.readings[0].text)
    };
    assert_eq!(
        Vec::from_iter(lanes().stops().into_iter().map(read)),
        [
            "Video 1, =hit: 3 copies; the proxy has it",
            "Video 2: 1 copy; the proxy lacks it",
            "The mean of videos 3 to 5: 0.5 copies; the proxy has 25%"
        ]
    );
    assert_eq!(
        lanes().csv(),
        "First rank,Last rank,Name,lru@lru: copies,lru@lru: in the proxy,note\n\
         1,1,'=hit,3,1,\n2,2,,1,0,\n3,5,,0.5,0.25,\n"
    );
}

#[test]
fn a_profiles_mean_weighs_each_bin_by_its_videos_and_only_it_moves_in_an_animation() {
    let mut plot = lanes();
    let bars = plot.series[0]
        .lane
        .as_mut()
        .unwrap()
        .found
        .bars
        .as_mut()
        .unwrap();
    assert_eq!(
        [1..4, 4..6].map(|videos| bars.mean(&videos)),
        [2.0 / 3.0, 0.25]
    );
    bars.towards = Some(([7.0, 0.0, 0.0].into(), 0.25));
    assert_eq!(bars.mean(&(0..1)), 4.0);
    assert_eq!(plot.csv(), lanes().csv());
}

#[test]
fn a_zoom_takes_in_whole_videos_and_stays_the_same_when_it_is_applied_again() {
    assert_eq!(videos_within((2.6, 4.4), 9), Some(2..4));
    assert_eq!(videos_within((2.5, 4.5), 9), Some(2..4));
    assert_eq!(videos_within((-5.0, 99.0), 9), Some(0..9));
    assert_eq!(videos_within((20.0, 30.0), 9), None);
}

#[test]
fn a_plot_alone_fills_its_sheet_and_has_plain_names_but_no_title() {
    let mut plot = sweep();
    plot.series[0].name = "popcap@popcap".into();
    for (sheet, size) in [
        (Sheet::Slide, (1280.0, 720.0)),
        (Sheet::Column, (336.0, 240.0)),
    ] {
        let picture = Picture {
            title: "",
            plots: std::slice::from_ref(&plot),
            note: "",
            link: "#link",
            sheet,
        };
        let (drawing, found) = picture.draw();
        let has = |words: &str| {
            (drawing.0.iter()).any(|(ink, _)| matches!(ink, Ink::Text(text) if text.text == words))
        };
        assert_eq!(found, size);
        assert_eq!(["PopCap", "Title", "#link"].map(has), [true, false, false]);
    }
}
