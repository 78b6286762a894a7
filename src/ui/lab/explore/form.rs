//! The form in which the user chooses a sweep or a map.

use super::keys::{self, Axis, FIRST, SECOND};
use crate::engine::{METRICS, Metric};
use crate::scenario::{Key, PARAMS, Scenario, System};
use crate::study::map::Question;
use crate::ui::action::LabAction;
use crate::ui::control::Control;
use crate::ui::{App, dom};
use web_sys::Element;

const AXES: [(Axis, LabAction, LabAction); 2] = [
    (FIRST, LabAction::SetSweepKey, LabAction::SetSweepValues),
    (SECOND, LabAction::SetMapKey, LabAction::SetMapValues),
];

pub struct Form {
    root: Element,
    replications: Control,
    /// The era and the text with which each box of values was last written. The user may be typing in it.
    pub shown: [Option<(u32, String)>; 2],
}

impl Form {
    pub fn new(root: &Element) -> Self {
        Self {
            replications: Control::new(
                &dom::find(root, ".lab-form .lab-form"),
                Key::RunReplications,
            ),
            root: root.clone(),
            shown: [None, None],
        }
    }

    /// `points` are those of the sweep.
    pub fn render(&mut self, app: &App, is_on: bool, points: &[Scenario]) {
        let (scenario, field) = (app.scenario(), |action| {
            dom::find_action(&self.root, action)
        });
        let is_map = is_on && SECOND.swept(app).is_some();
        for ((axis, menu, values), shown) in AXES.into_iter().zip(&mut self.shown) {
            let (key, list) = axis.swept(app).filter(|_| is_on).unwrap_or_default();
            let other = if axis == FIRST { SECOND } else { FIRST }
                .swept(app)
                .unwrap_or_default()
                .0;
            let is_free = |p: &&crate::scenario::Param| {
                p.key != other && (p.id != Key::RunScale || other.is_empty())
            };
            let offered = PARAMS
                .iter()
                .filter(|p| keys::can_vary(scenario, p.id) && is_free(p) || p.key == key);
            let mut params = Vec::from_iter(offered);
            params.sort_by_key(|param| param.group as usize);
            let mut options = vec![("", "", "None")];
            options.extend(params.iter().map(|p| (p.group.label(), p.key, p.label)));
            dom::set_grouped_options(&field(menu), &options, key);
            let typed =
                (app.view(axis.draft)).map_or_else(|| list.replace(',', ", "), String::from);
            if shown.replace((app.era(), typed.clone())) != *shown {
                dom::set_value(&field(values), &typed);
            }
        }
        dom::show_in(&self.root, ".lab-form .lab-form", is_on);
        dom::show(&field(LabAction::OpenMap), !is_on);
        dom::show_in(&self.root, "#lab-map-values", is_map);
        dom::show(&field(LabAction::ToggleFullMap), is_map);
        dom::set_state(
            &field(LabAction::ToggleFullMap),
            "aria-pressed",
            keys::is_full_size(app),
        );
        if !is_on {
            return;
        }
        // A swept parameter can give a metric its meaning, as a gateway's capacity does to the late share.
        let applies = |m: &Metric| points.iter().chain([scenario]).any(m.applies);
        let is_offered = |m: &&Metric| applies(m) || m.name == keys::metric_name(app);
        let metrics = METRICS.iter().filter(is_offered).map(|m| (m.name, m.label));
        dom::set_options(
            &field(LabAction::SetSweepMetric),
            metrics,
            keys::metric_name(app),
        );
        let (options, chosen) = if is_map {
            questions(app)
        } else {
            baselines(app)
        };
        dom::set_options(&field(LabAction::SetSweepBaseline), options, &chosen);
        self.replications.show(app);
    }
}

/// A menu's values with their labels, and the chosen value.
type Menu = (Vec<(String, String)>, String);

fn baselines(app: &App) -> Menu {
    let systems = app.scenario().systems();
    let option = |s: &System| (s.to_string(), format!("Differences from {}", s.label()));
    let mut options = vec![(String::new(), "Each system's values".into())];
    options.extend(systems.iter().filter(|_| systems.len() > 1).map(option));
    (
        options,
        keys::baseline(app).map_or(String::new(), |system| system.to_string()),
    )
}

fn questions(app: &App) -> Menu {
    let option = |question| match question {
        Question::Winner => (String::new(), "Who wins".into()),
        Question::Difference(a, b) => (
            format!("{a}/{b}"),
            format!("“{}” less “{}”", a.label(), b.label()),
        ),
        Question::Value(system) => (
            format!("{system}/"),
            format!("The values of “{}”", system.label()),
        ),
    };
    let (systems, chosen) = (app.scenario().systems(), keys::question(app));
    let mut all = Vec::from_iter((systems.len() > 1).then_some(Question::Winner));
    for (place, &a) in systems.iter().enumerate() {
        all.extend(
            systems[place + 1..]
                .iter()
                .map(|&b| Question::Difference(a, b)),
        );
    }
    all.extend(systems.iter().copied().map(Question::Value));
    let chosen = if systems.len() > 1 { chosen } else { all[0] };
    all.extend((!all.contains(&chosen)).then_some(chosen));
    (all.into_iter().map(option).collect(), option(chosen).0)
}
