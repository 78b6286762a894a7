//! The view keys that describe the user's sweep or map, and the ways to change them.

use crate::engine::{METRICS, Metric};
use crate::error::{Result, did_you_mean, quoted, refuse};
use crate::scenario::{Key, Kind, PARAMS, Scenario, System};
use crate::study::Vary;
use crate::study::map::{Question, Request};
use crate::ui::App;

/// The view keys of one parameter: its values, and those that were typed and refused.
#[derive(Clone, Copy, PartialEq)]
pub struct Axis {
    name: &'static str,
    pub draft: &'static str,
}

/// The first parameter's view key, and the plot's name in `view.plots`.
pub const NAME: &str = "sweep";
pub const FIRST: Axis = Axis {
    name: NAME,
    draft: "draft.sweep",
};
/// With this, the sweep is a map.
pub const SECOND: Axis = Axis {
    name: "map",
    draft: "draft.map",
};
/// The system that a map is of, and that whose values are subtracted.
const OF: &str = "of";
const BASELINE: &str = "baseline";
/// It is `full` if a map is to use no miniatures.
const SIZE: &str = "size";
const ZOOM: &str = "zoom.sweep";
pub const KEYS: [&str; 8] = [
    NAME,
    FIRST.draft,
    SECOND.name,
    SECOND.draft,
    "metric",
    OF,
    BASELINE,
    SIZE,
];
const USUAL_METRIC: &str = "origin_share";
/// The values along a sweep, and along each side of a map.
const USUAL_POINTS: [usize; 2] = [6, 9];

impl Axis {
    /// The name of its parameter, and its values.
    pub fn swept(self, app: &App) -> Option<(&str, &str)> {
        let sweep = app.view(self.name).filter(|_| app.view(NAME).is_some())?;
        Some(sweep.split_once('=').unwrap_or((sweep, "")))
    }

    /// Reads values that were typed for its parameter, and refuses those that are in doubt.
    pub fn read_values(self, app: &App, list: &str) -> Result<Vary> {
        match Vary::read(&format!("{}={list}", self.swept(app).unwrap_or_default().0))? {
            (vary, None) => Ok(vary),
            (_, Some(doubt)) => refuse!("{doubt}"),
        }
    }

    /// The zoom and the draft were those of the values before.
    pub fn set(self, app: &mut App, vary: Option<&Vary>) {
        let text = vary.map(Vary::to_string).unwrap_or_default();
        for (key, value) in [(self.name, &*text), (self.draft, ""), (ZOOM, "")] {
            app.set_view(key, value);
        }
    }

    /// Its parameter and values, if they can be swept here.
    pub fn vary(self, app: &App) -> Result<Vary> {
        let vary = Vary::parse(app.view(self.name).unwrap_or_default())?;
        let param = vary.key.param();
        // A map's other axis may give it an effect, as peers give one to their cache.
        if !app.scenario().applies(vary.key) && SECOND.swept(app).is_none() {
            refuse!(
                "{} has no effect here: it applies {}.",
                param.key,
                param.applies_when()
            );
        }
        if !is_a_quantity(vary.key)
            && !matches!(param.kind, Kind::Choice(_) | Kind::Fetch | Kind::Switch)
        {
            refuse!(
                "{} cannot be swept here. Choose a parameter from the list.",
                param.key
            );
        }
        if let Some(most) = most(app, vary.key)
            && (vary.values.iter())
                .any(|value| value.parse().is_ok_and(|videos: f64| videos > most))
        {
            refuse!("Your catalog has {most} videos. Use values up to that.");
        }
        Ok(vary)
    }
}

pub fn swept_keys(app: &App) -> Vec<Key> {
    let key = |axis: Axis| Key::named(axis.swept(app)?.0).ok();
    [FIRST, SECOND].into_iter().filter_map(key).collect()
}

pub fn metric_name(app: &App) -> &str {
    app.view("metric").unwrap_or(USUAL_METRIC)
}

pub fn metric(app: &App) -> Result<&'static Metric> {
    let name = metric_name(app);
    match METRICS.iter().find(|known| known.name == name) {
        Some(metric) => Ok(metric),
        None => refuse!(
            "There is no metric {}. Choose one from the list.{}",
            quoted(name),
            did_you_mean(name, METRICS.iter().map(|known| known.name))
        ),
    }
}

fn system(app: &App, key: &str) -> Option<System> {
    let is_named = |system: &System| Some(&*system.to_string()) == app.view(key);
    app.runnable().ok()?.systems().into_iter().find(is_named)
}

pub fn baseline(app: &App) -> Option<System> {
    system(app, BASELINE)
}

pub fn question(app: &App) -> Question {
    match (system(app, OF), baseline(app)) {
        (Some(of), Some(baseline)) if of != baseline => Question::Difference(of, baseline),
        (Some(of), None) if app.view(BASELINE).is_none() => Question::Value(of),
        _ => Question::Winner,
    }
}

pub fn is_full_size(app: &App) -> bool {
    app.view(SIZE) == Some("full")
}

/// The map that the link asks for. Its scenario has the first cell's values, so that it stays the same while
/// the sliders of its axes move.
pub fn request(app: &App) -> Result<Request> {
    let (axes, mut scenario) = ([FIRST.vary(app)?, SECOND.vary(app)?], app.runnable()?);
    for Vary { key, values } in &axes {
        scenario.set(key.param().key, &values[0])?;
    }
    Ok(Request {
        scenario: if is_full_size(app) {
            scenario.at_scale(1.0)
        } else {
            scenario
        },
        axes,
        metric: metric(app)?.name,
        question: question(app),
        may_shrink: !is_full_size(app),
        may_skip: true,
    })
}

fn is_a_quantity(key: Key) -> bool {
    key.param().is_numeric() && key != Key::RunReplications
}

pub fn can_vary(scenario: &Scenario, key: Key) -> bool {
    is_a_quantity(key) && scenario.applies(key)
}

/// The limit that the user's catalog sets to a parameter.
fn most(app: &App, key: Key) -> Option<f64> {
    let catalog = app.document.file_in_use()?.data.catalog.as_ref()?;
    (key == Key::CatalogVideos).then_some(catalog.views.len() as f64)
}

/// Values across the parameter's slider.
fn usual_values(app: &App, key: Key, is_map: bool) -> Vary {
    let (from, to) = app.scenario().slider(key);
    let log = matches!(key.param().kind, Kind::Number(range) if range.log);
    let most = most(app, key).unwrap_or(to);
    Vary::spread(
        app.scenario(),
        key,
        from.min(most),
        most,
        USUAL_POINTS[usize::from(is_map)],
        log,
    )
}

/// Gives an axis the parameter of this name, across its slider. The menu's "None" takes the axis away.
pub fn set_key(app: &mut App, axis: Axis, name: &str) {
    let was_map = SECOND.swept(app).is_some();
    let key = Key::named(name).ok();
    if key.is_none() && axis == FIRST {
        return KEYS
            .iter()
            .chain(&[ZOOM])
            .for_each(|key| app.set_view(key, ""));
    }
    let is_map = if axis == SECOND {
        key.is_some()
    } else {
        was_map
    };
    axis.set(app, key.map(|key| usual_values(app, key, is_map)).as_ref());
    if is_map != was_map {
        // Values that the user has typed stay.
        let first = FIRST
            .vary(app)
            .ok()
            .filter(|own| *own == usual_values(app, own.key, was_map));
        first.inspect(|own| FIRST.set(app, Some(&usual_values(app, own.key, is_map))));
        set_shown(app, "");
        app.set_view(SIZE, "");
    }
}

/// Maps the first two of the main sliders.
pub fn open_map(app: &mut App) {
    let scenario = app.scenario().clone();
    let all = scenario
        .main_keys()
        .chain([Key::ProxyCache, Key::PeersCache]);
    let mut keys = Vec::new();
    for key in all.chain(PARAMS.iter().map(|param| param.id)) {
        let is_of_use = can_vary(&scenario, key) && !matches!(key, Key::CostRatio | Key::RunScale);
        keys.extend((is_of_use && !keys.contains(&key)).then_some(key));
    }
    for (axis, key) in [FIRST, SECOND].into_iter().zip(keys) {
        axis.set(app, Some(&usual_values(app, key, true)));
    }
}

pub fn set_metric(app: &mut App, name: &str) {
    app.set_view("metric", if name == USUAL_METRIC { "" } else { name });
}

/// `shown` is a sweep's `BASELINE`, or a map's `OF/` or `OF/BASELINE`.
pub fn set_shown(app: &mut App, shown: &str) {
    let (of, baseline) = shown.split_once('/').unwrap_or(("", shown));
    app.set_view(OF, of);
    app.set_view(BASELINE, baseline);
}

pub fn toggle_full_size(app: &mut App) {
    app.set_view(SIZE, if is_full_size(app) { "" } else { "full" });
}
