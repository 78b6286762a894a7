//! Names of metrics and curves, and the axes on which they and parameters are drawn.

use super::Vary;
use super::optimum::{THEORY_CURVES, THEORY_METRICS};
use crate::chart::Axis;
use crate::engine::{CURVES, METRICS, Metric, time_unit};
use crate::error::{Result, did_you_mean, quoted, refuse};
use crate::scenario::{Key, Kind, Scenario, Size};

fn find(kind: &str, name: &str, tables: [&'static [Metric]; 2]) -> Result<&'static Metric> {
    let all = || tables.into_iter().flatten();
    match all().find(|metric| metric.name == name) {
        Some(metric) => Ok(metric),
        None => refuse!(
            "There is no {kind} {}. `popcap metrics` lists them all.{}",
            quoted(name),
            did_you_mean(name, all().map(|metric| metric.name))
        ),
    }
}

/// A metric of runs or of theory.
pub fn metric(name: &str) -> Result<&'static Metric> {
    find("metric", name, [METRICS, THEORY_METRICS])
}

/// A curve of runs or of theory.
pub fn curve(name: &str) -> Result<&'static Metric> {
    find("curve", name, [CURVES, THEORY_CURVES])
}

fn axis(metric: &Metric) -> Axis {
    let axis = Axis::linear(metric.label).from(0.0);
    match metric.unit {
        "%" => axis.percent(),
        unit if metric.label.to_ascii_lowercase().contains(unit) => axis,
        unit => axis.unit(unit),
    }
}

pub fn metric_axis(name: &str) -> Axis {
    metric(name).map_or_else(|_| Axis::linear(name), axis)
}

/// Whether a curve runs along the videos' ranks.
pub fn is_by_rank(curve: &str) -> bool {
    curve != "utility" && !curve.ends_with("_over_time")
}

/// The x and the y axis of a curve.
pub fn curve_axes(name: &str, scenario: &Scenario) -> Result<(Axis, Axis)> {
    let curve = curve(name)?;
    let x = match name {
        _ if is_by_rank(name) => Axis::log("Video rank"),
        "utility" => Axis::linear("Copies"),
        _ => Axis::linear("Time").unit(time_unit(scenario)).from(0.0),
    };
    let y = match name {
        "views" | "popularity" => Axis::log(curve.label),
        "optimal_copies_closed_form" => Axis::linear(curve.label),
        _ => axis(curve),
    };
    Ok((x, y))
}

/// The unit that all the values share, if they are numbers and do share one.
fn common_unit(vary: &Vary) -> Option<&'static str> {
    let param = vary.key.param();
    let unit = |value: &String| match param.kind {
        Kind::Size { .. } => Some(Size::parse(value)?.unit),
        Kind::Number(_) => value.parse::<f64>().ok().map(|_| ""),
        _ => None,
    };
    let first = unit(vary.values.first()?)?;
    vary.values
        .iter()
        .all(|value| unit(value) == Some(first))
        .then_some(match first {
            "" => param.unit,
            "%" => "% of the catalog",
            "seg" => "segments",
            bytes => bytes,
        })
}

/// A parameter's value as it reads in a sentence, such as "2,000 videos".
pub fn value(key: Key, text: &str) -> String {
    let vary = Vary {
        key,
        values: vec![text.into()],
    };
    format!("{} {}", tick(text), common_unit(&vary).unwrap_or_default())
        .trim_end()
        .replace(" %", "%")
}

/// A value without its unit, or a word as it is.
pub fn tick(text: &str) -> String {
    Size::parse(text).map_or_else(
        || text.into(),
        |size| Axis::linear("").show_digits(size.amount, 6),
    )
}

/// Whether the values can be placed by their numbers, and not just listed.
pub fn is_on_a_scale(vary: &Vary) -> bool {
    common_unit(vary).is_some()
}

/// Logarithmic if most of the values would crowd at the left of a linear axis.
pub fn parameter_axis(vary: &Vary) -> Axis {
    let label = vary.key.param().label;
    let Some(unit) = common_unit(vary) else {
        return Axis::category(label, vary.values.clone());
    };
    let mut numbers: Vec<f64> = vary
        .values
        .iter()
        .filter_map(|v| Some(Size::parse(v)?.amount))
        .collect();
    numbers.sort_by(f64::total_cmp);
    let axis = match numbers[..] {
        [low, .., high]
            if low > 0.0 && numbers[(numbers.len() - 1) / 2] < high / 5.0 && numbers.len() > 2 =>
        {
            Axis::log(label)
        }
        _ => Axis::linear(label),
    };
    let axis = if numbers.iter().all(|n| n.fract() == 0.0) {
        axis.whole()
    } else {
        axis
    };
    if label.eq_ignore_ascii_case(unit) {
        axis
    } else {
        axis.unit(unit)
    }
}

/// A label as it reads inside a sentence: names and abbreviations keep their capitals.
pub fn in_sentence(label: &str) -> String {
    let keeps_capital = ["CAN", "Che", "Pareto", "Zipf"]
        .iter()
        .any(|name| label.starts_with(name));
    let mut letters = label.chars();
    match letters.next() {
        Some(first) if !keeps_capital => {
            format!("{}{}", first.to_ascii_lowercase(), letters.as_str())
        }
        _ => label.into(),
    }
}

/// What goes with every number from a miniature. It is empty at full size.
pub fn estimate(scenario: &Scenario) -> String {
    match scenario.is_miniature() {
        true => format!(
            "Estimated from a miniature {} times smaller.",
            crate::chart::number(scenario.factor())
        ),
        false => String::new(),
    }
}
