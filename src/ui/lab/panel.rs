//! The Lab's controls: the preset, its main sliders, and the rest folded away by group.

use super::choice::Choice;
use crate::policy::formula::{FUNCTIONS, VARIABLES};
use crate::scenario::{Group, Key, Kind, PARAMS, PRESET_GROUPS, PRESETS};
use crate::ui::action::{LabAction, Trigger};
use crate::ui::control::Control;
use crate::ui::{App, dom, send};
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
    is_open: bool,
    /// Built when it is first opened, which keeps the first paint quick.
    controls: Vec<Control>,
}

/// The parameters with a control in the fold of their group.
fn folded(group: Group) -> impl Iterator<Item = Key> {
    let has_own_editor = |kind| matches!(kind, Kind::Systems | Kind::Formula | Kind::File);
    PARAMS
        .iter()
        .filter(move |p| p.group == group && !has_own_editor(p.kind))
        .map(|p| p.id)
}

fn controls(parent: &Element, keys: impl IntoIterator<Item = Key>) -> Vec<Control> {
    keys.into_iter()
        .filter_map(|key| Control::new(parent, key.param().key))
        .collect()
}

/// The parameters whose sliders are in sight: `view.sliders`, or else the preset's own.
pub fn main_keys(app: &App) -> Vec<Key> {
    let all = PARAMS.iter().map(|param| param.key);
    match Choice::of(app, "sliders", all).names {
        Some(names) => names
            .iter()
            .filter_map(|name| Key::named(name).ok())
            .collect(),
        None => app.scenario().main_keys().collect(),
    }
}

impl Panel {
    pub fn new(root: Element) -> Self {
        let presets = dom::find_action(&root, LabAction::ChoosePreset);
        for group in PRESET_GROUPS {
            let heading = dom::add(&presets, "optgroup", "");
            dom::set_attr(&heading, "label", group);
            for preset in PRESETS.iter().filter(|preset| preset.group == group) {
                dom::add_option(
                    &heading,
                    preset.name,
                    &format!("{} — {}", preset.label, preset.question),
                );
            }
        }
        let glossary = dom::find(&root, "#lab-formula dl");
        let usages: Vec<_> = FUNCTIONS.iter().map(|function| function.usage).collect();
        let usages = usages.join("  ");
        let others = [
            (
                "+ - * / ^  < <= > >= == !=  && || !",
                "A comparison gives 1 or 0.",
            ),
            (&usages, "log is the natural logarithm."),
        ];
        for (name, help) in VARIABLES.iter().map(|v| (v.name, v.help)).chain(others) {
            dom::add_text(&dom::add(&glossary, "dt", ""), "code", "", name);
            dom::add_text(&glossary, "dd", "muted", help);
        }
        let fold = |group: Group| {
            let details = dom::add(&dom::find(&root, ".lab-folds"), "details", "");
            let summary = dom::add_text(&details, "summary", "", &format!("{} ", group.label()));
            dom::add(&summary, "span", "chip");
            dom::add(&details, "div", "lab-controls");
            let toggled = details.clone();
            dom::listen(&details, "toggle", move |_: web_sys::Event| {
                let element = Some(toggled.clone());
                send(
                    LabAction::FoldToggled,
                    Trigger {
                        element,
                        ..Trigger::default()
                    },
                );
            })
            .forever();
            Fold {
                group,
                details,
                is_open: false,
                controls: Vec::new(),
            }
        };
        Self {
            main: Vec::new(),
            is_expanded: false,
            formulas: controls(
                &dom::find(&root, "#lab-formula .lab-controls"),
                [Key::FormulaAdmit, Key::FormulaEvict],
            ),
            folds: Group::ALL.map(fold).into(),
            root,
        }
    }

    /// The browser opens and closes a fold by itself, and says so afterwards.
    pub fn note_toggled_fold(&mut self, trigger: &Trigger) {
        for fold in &mut self.folds {
            if trigger.is_within(&fold.details) {
                fold.is_open = dom::get(&fold.details, "open").is_truthy();
            }
        }
    }

    pub fn render(&mut self, app: &App) {
        let scenario = app.scenario();
        dom::set_value(
            &dom::find_action(&self.root, LabAction::ChoosePreset),
            scenario.origin().name,
        );
        dom::set_text_in(&self.root, ".lab-preset span", scenario.origin().label);
        dom::set_text_in(&self.root, "#lab-summary", scenario.origin().summary);
        let pin = dom::find_action(&self.root, LabAction::TogglePin);
        dom::set_attr(&pin, "aria-pressed", &app.view("pin").is_some().to_string());

        let more = dom::find(&self.root, "#lab-more");
        dom::set_attr(&more, "aria-expanded", &self.is_expanded.to_string());

        let keys = main_keys(app);
        if !self.main.iter().map(Control::key).eq(keys.iter().copied()) {
            let parent = dom::find(&self.root, "#lab-main");
            dom::clear(&parent);
            self.main = controls(&parent, keys.iter().copied());
        }
        dom::show(&self.root, !(app.document.is_embedded && keys.is_empty()));
        dom::show(
            &dom::find(&self.root, "#lab-formula"),
            scenario.applies(Key::FormulaEvict),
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
        dom::set_text(&chip, &format!("{changed} changed"));
        if !self.is_open {
            return;
        }
        if self.controls.is_empty() {
            self.controls = controls(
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
