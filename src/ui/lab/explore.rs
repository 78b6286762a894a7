//! The user's own sweep: any numeric parameter against any metric.

use super::batch::{self, Batch};
use crate::engine::{METRICS, Metric};
use crate::error::{Result, did_you_mean, quoted, refuse};
use crate::scenario::{Key, Kind, PARAMS, Scenario, System};
use crate::study::Vary;
use crate::ui::action::LabAction;
use crate::ui::control::Control;
use crate::ui::plot::PlotView;
use crate::ui::{App, Priority, dom, words};
use web_sys::Element;

/// Its view key, and its name in `view.plots`.
pub const NAME: &str = "sweep";
/// The view keys of values that were typed and refused, and of the plot's zoom.
const DRAFT: &str = "draft.sweep";
const ZOOM: &str = "zoom.sweep";
/// All the view keys that describe the sweep.
pub const KEYS: [&str; 4] = [NAME, "metric", "baseline", DRAFT];
const USUAL_METRIC: &str = "origin_share";
const USUAL_POINTS: usize = 6;

pub struct Explorer {
    root: Element,
    replications: Control,
    view: PlotView,
    batch: Option<Result<Batch>>,
    /// The era and the text with which the box of values was last written. The user may be typing in it.
    shown: Option<(u32, String)>,
}

fn metric(app: &App) -> &str {
    app.view("metric").unwrap_or(USUAL_METRIC)
}

fn baseline(app: &App) -> Option<System> {
    let is_named = |system: &System| Some(&*system.to_string()) == app.view("baseline");
    app.runnable().ok()?.systems().into_iter().find(is_named)
}

fn plan(app: &App, sweep: &str) -> Result<Batch> {
    let (vary, metric) = (Vary::parse(sweep)?, metric(app));
    if !METRICS.iter().any(|known| known.name == metric) {
        let hint = did_you_mean(metric, METRICS.iter().map(|known| known.name));
        refuse!(
            "There is no metric {}. Choose one from the list.{hint}",
            quoted(metric)
        );
    }
    let param = vary.key.param();
    if !app.scenario().applies(vary.key) {
        refuse!(
            "{} has no effect here: it applies {}.",
            param.key,
            param.applies_when()
        );
    }
    if !can_vary(app.scenario(), vary.key) && !matches!(param.kind, Kind::Choice(_) | Kind::Switch)
    {
        refuse!(
            "{} cannot be swept here. Choose a parameter from the list.",
            param.key
        );
    }
    if let Some(most) = most(app, vary.key)
        && vary
            .values
            .iter()
            .any(|value| value.parse().is_ok_and(|videos: f64| videos > most))
    {
        refuse!("Your catalog has {most} videos. Use values up to that.");
    }
    if metric == "cost" {
        Batch::priced(&app.runnable()?, Some(vary), false)
    } else {
        Batch::along(&app.runnable()?, Some(vary), true)
    }
}

pub fn can_vary(scenario: &Scenario, key: Key) -> bool {
    key.param().is_numeric() && key != Key::RunReplications && scenario.applies(key)
}

/// The limit that the user's catalog sets to a parameter.
fn most(app: &App, key: Key) -> Option<f64> {
    let catalog = app.document.file_in_use()?.data.catalog.as_ref()?;
    (key == Key::CatalogVideos).then_some(catalog.views.len() as f64)
}

/// Values across the parameter's slider.
fn usual_values(app: &App, key: Key) -> Vary {
    let (from, to) = app.scenario().slider(key);
    let log = matches!(key.param().kind, Kind::Number(range) if range.log);
    let most = most(app, key).unwrap_or(to);
    Vary::spread(app.scenario(), key, from.min(most), most, USUAL_POINTS, log)
}

/// The name of the swept parameter, and its values.
pub fn swept(app: &App) -> Option<(&str, &str)> {
    app.view(NAME)
        .map(|sweep| sweep.split_once('=').unwrap_or((sweep, "")))
}

/// Reads values that were typed for the swept parameter, and refuses those that are in doubt.
fn read_values(app: &App, list: &str) -> Result<Vary> {
    match Vary::read(&format!("{}={list}", swept(app).unwrap_or_default().0))? {
        (vary, None) => Ok(vary),
        (_, Some(doubt)) => refuse!("{doubt}"),
    }
}

/// The zoom and the draft were those of the values before.
fn set_sweep(app: &mut App, vary: &Vary) {
    for (key, value) in [(NAME, &*vary.to_string()), (DRAFT, ""), (ZOOM, "")] {
        app.set_view(key, value);
    }
}

/// Sweeps the parameter of this name across its slider. The menu's "None" ends the sweep.
pub fn set_key(app: &mut App, name: &str) {
    match Key::named(name) {
        Ok(key) => set_sweep(app, &usual_values(app, key)),
        Err(_) => KEYS
            .iter()
            .chain(&[ZOOM])
            .for_each(|key| app.set_view(key, "")),
    }
}

pub fn set_metric(app: &mut App, name: &str) {
    app.set_view("metric", if name == USUAL_METRIC { "" } else { name });
}

impl Explorer {
    pub fn new(root: Element) -> Self {
        let form = dom::find(&root, ".lab-form .lab-form");
        Self {
            view: PlotView::new(&dom::find(&root, ".lab-outcome"), NAME),
            root,
            replications: Control::new(&form, Key::RunReplications),
            batch: None,
            shown: None,
        }
    }

    pub fn batch(&self) -> Option<&Batch> {
        batch::planned(self.batch.as_ref())
    }

    pub fn is_on(&self) -> bool {
        self.batch.is_some()
    }

    /// Keeps the swept parameter, and gives it the values that the user has typed.
    pub fn set_values(&mut self, app: &mut App, list: &str) {
        match read_values(app, list) {
            Ok(vary) => set_sweep(app, &vary),
            Err(_) => app.set_view(DRAFT, list),
        }
        // The box shows the values as they were read, even if they are the same as before.
        self.shown = None;
    }

    pub fn refresh(&mut self, app: &mut App, is_wanted: bool) {
        let planned = app
            .view(NAME)
            .filter(|_| is_wanted)
            .map(|sweep| plan(app, sweep));
        self.batch = planned.map(|batch| Ok(batch?.started(app, Priority::Sweep)));
    }

    pub fn render(&mut self, app: &App) {
        self.render_form(app);
        dom::set_flag(&self.root, "data-on", self.is_on());
        let outcome = dom::find(&self.root, ".lab-outcome");
        dom::show(&outcome, self.is_on());
        let refusal = app
            .view(DRAFT)
            .and_then(|list| read_values(app, list).err());
        let fault = refusal.map_or_else(
            || batch::fault(self.batch.as_ref()),
            |error| words::plain(&error.to_string()),
        );
        dom::set_text_in(&outcome, ".bad", &fault);
        let Some(batch) = self.batch() else {
            return self.view.hide();
        };
        self.view.render(app, batch.version(), batch.stage(), || {
            batch.found(|found| found.sweep.plot(found.results, metric(app), baseline(app)))
        });
    }

    fn render_form(&mut self, app: &App) {
        let (scenario, sweep) = (app.scenario(), swept(app).filter(|_| self.is_on()));
        let (key, values) = sweep.unwrap_or_default();
        let field = |action| dom::find_action(&self.root, action);
        let mut params: Vec<_> = PARAMS
            .iter()
            .filter(|p| can_vary(scenario, p.id) || p.key == key)
            .collect();
        params.sort_by_key(|param| param.group as usize);
        let mut keys = vec![("", "", "None")];
        keys.extend(params.iter().map(|p| (p.group.label(), p.key, p.label)));
        dom::set_grouped_options(&field(LabAction::SetSweepKey), &keys, key);
        dom::show_in(&self.root, ".lab-form .lab-form", sweep.is_some());
        if sweep.is_none() {
            return;
        }
        let typed = app
            .view(DRAFT)
            .map_or_else(|| values.replace(',', ", "), String::from);
        if self.shown.replace((app.era(), typed.clone())) != self.shown {
            dom::set_value(&field(LabAction::SetSweepValues), &typed);
        }
        // A swept parameter can give a metric its meaning, as a gateway's capacity does to the late share.
        let points = self.batch().map_or(&[][..], |batch| batch.points());
        let applies = |m: &Metric| points.iter().chain([scenario]).any(m.applies);
        let is_offered = |m: &&Metric| applies(m) || m.name == metric(app);
        let metrics = METRICS.iter().filter(is_offered).map(|m| (m.name, m.label));
        dom::set_options(&field(LabAction::SetSweepMetric), metrics, metric(app));
        let systems = scenario.systems();
        let option = |s: &System| (s.to_string(), format!("Differences from {}", s.label()));
        let mut baselines = vec![(String::new(), "Each system's values".into())];
        baselines.extend(systems.iter().filter(|_| systems.len() > 1).map(option));
        let chosen = baseline(app).map_or(String::new(), |system| system.to_string());
        dom::set_options(&field(LabAction::SetSweepBaseline), baselines, &chosen);
        self.replications.show(app);
    }
}
