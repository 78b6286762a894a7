//! The Lab's controls: the preset, its main sliders, and the rest folded away by group.

use super::choice::Choice;
use crate::scenario::{Group, Key, Kind, PARAMS, PRESET_GROUPS, PRESETS, Preset, all_formula_keys};
use crate::ui::action::LabAction;
use crate::ui::control::Control;
use crate::ui::document::TOUR;
use crate::ui::{App, dom, redraw};
use web_sys::Element;

pub struct Panel {
    root: Element,
    main: Vec<Control>,
    formulas: Vec<Control>,
    folds: Vec<Fold>,
    /// Whether the folds are shown on a narrow screen. They start hidden there, because they would
    /// push the results out of sight.
    pub is_expanded: bool,
}

struct Fold {
    group: Group,
    details: Element,
    /// Built when it is first opened, which keeps the first paint quick.
    controls: Vec<Control>,
}

/// The parameters with a control in the fold of their group.
fn folded(group: Group) -> impl Iterator<Item = Key> {
    let has_own_editor = |kind| matches!(kind, Kind::Systems | Kind::Formula(_) | Kind::File);
    PARAMS
        .iter()
        .filter(move |p| p.group == group && !has_own_editor(p.kind))
        .map(|p| p.id)
}

/// The parameters in `view.sliders`, if the link has that.
pub fn listed_keys(app: &App) -> Option<Vec<Key>> {
    let names = Choice::of(app, "sliders", PARAMS.iter().map(|param| param.key)).names?;
    Some(
        names
            .iter()
            .filter_map(|name| Key::named(name).ok())
            .collect(),
    )
}

/// The parameters whose sliders are in sight: those, or else the preset's own.
pub fn main_keys(app: &App) -> Vec<Key> {
    listed_keys(app).unwrap_or_else(|| app.scenario().main_keys().collect())
}

impl Panel {
    pub fn new(root: Element) -> Self {
        let presets = dom::find_action(&root, LabAction::ChoosePreset);
        let mut all: Vec<_> = PRESETS
            .iter()
            .map(|p| (p, format!("{} — {}", p.label, p.question)))
            .collect();
        let group = |preset: &Preset| PRESET_GROUPS.iter().position(|g| *g == preset.group);
        all.sort_by_key(|(preset, _)| (group(preset), preset.name != TOUR));
        let options = all.iter().map(|(p, label)| (p.group, p.name, &**label));
        dom::set_grouped_options(&presets, &options.collect::<Vec<_>>(), "");
        let fold = |group: Group| {
            let details = dom::add(&dom::find(&root, ".lab-folds"), "details", "");
            let summary = dom::add_text(&details, "summary", "", &format!("{} ", group.label()));
            let chip = dom::add(&summary, "span", "chip changed");
            dom::set_attr(
                &chip,
                "title",
                "Settings here that differ from the preset's",
            );
            dom::add(&chip, "span", "");
            dom::add_text(&chip, "span", "visually-hidden", " changed");
            dom::add(&details, "div", "lab-controls");
            dom::listen(&details, "toggle", |_: web_sys::Event| redraw()).forever();
            Fold {
                group,
                details,
                controls: Vec::new(),
            }
        };
        Self {
            main: Vec::new(),
            is_expanded: false,
            formulas: Control::all(
                &dom::find(&root, "#lab-formula .lab-controls"),
                all_formula_keys(),
            ),
            folds: Group::ALL.map(fold).into(),
            root,
        }
    }

    /// The main sliders leave out those that stand `elsewhere`, beside a plot.
    pub fn render(&mut self, app: &App, elsewhere: &[Key]) {
        let scenario = app.scenario();
        dom::set_value(
            &dom::find_action(&self.root, LabAction::ChoosePreset),
            scenario.origin().name,
        );
        dom::set_text_in(&self.root, ".lab-preset span", scenario.origin().label);
        dom::set_text_in(&self.root, "#lab-summary", scenario.origin().summary);
        let pin = dom::find_action(&self.root, LabAction::TogglePin);
        dom::set_state(&pin, "aria-pressed", app.view("pin").is_some());

        let more = dom::find(&self.root, "#lab-more");
        dom::set_state(&more, "aria-expanded", self.is_expanded);

        let mut keys = main_keys(app);
        keys.retain(|key| !elsewhere.contains(key));
        if !self.main.iter().map(Control::key).eq(keys.iter().copied()) {
            let parent = dom::find(&self.root, "#lab-main");
            dom::clear(&parent);
            self.main = Control::all(&parent, keys.iter().copied());
        }
        dom::show(&self.root, !(app.document.is_embedded && keys.is_empty()));
        dom::show_in(
            &self.root,
            "#lab-formula",
            self.formulas
                .iter()
                .any(|control| scenario.applies(control.key())),
        );
        self.main
            .iter()
            .chain(&self.formulas)
            .for_each(|control| control.show(app));
        for fold in &mut self.folds {
            fold.render(app, &keys);
        }
    }
}

impl Fold {
    fn render(&mut self, app: &App, main: &[Key]) {
        let scenario = app.scenario();
        let belongs = |key: &Key| !main.contains(key) && scenario.applies(*key);
        let keys: Vec<_> = folded(self.group).filter(belongs).collect();
        dom::show(&self.details, !keys.is_empty());
        let changed = scenario.changed().filter(|key| keys.contains(key)).count();
        let chip = dom::find(&self.details, ".chip");
        dom::show(&chip, changed > 0);
        dom::set_text_in(&chip, "span", &changed.to_string());
        if !self.details.has_attribute("open") {
            return;
        }
        if self.controls.is_empty() {
            self.controls = Control::all(
                &dom::find(&self.details, ".lab-controls"),
                folded(self.group),
            );
        }
        for control in &self.controls {
            if keys.contains(&control.key()) {
                control.show(app);
            } else {
                dom::show(control.element(), false);
            }
        }
    }
}
