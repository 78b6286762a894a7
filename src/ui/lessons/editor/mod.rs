//! The editor of a lesson: forms for one step, beside that step as students will see it.

mod edits;
mod faults;
mod form;
mod menus;
mod preview;
mod release;

use super::drafts::Drafts;
use super::links;
use crate::error::Result;
use crate::lesson::draft::{Draft, Quantities};
use crate::lesson::{Fault, Reading};
use crate::scenario::Cost;
use crate::ui::action::{EditorAction, Trigger};
use crate::ui::{App, dom};
use preview::Preview;
use release::{Release, Wish};
use web_sys::Element;

/// Dropping it removes it from the page.
pub struct Editor {
    pub id: String,
    root: Element,
    /// The draft's text and the step in sight, as they were last read.
    text: String,
    index: usize,
    /// There is none while the text is not TOML.
    draft: Option<Draft>,
    faults: Vec<Fault>,
    /// There is none if the step cannot be run.
    pub preview: Option<Preview>,
    quantities: Quantities,
    release: Option<Release>,
    /// Whether the forms show the draft as it is. Filling them for nothing would undo the user's typing.
    is_filled: bool,
    /// The fault whose place the next render moves the focus to.
    sought: Option<Fault>,
}

impl Editor {
    pub fn new(place: &Element, id: &str) -> Self {
        let root = dom::stamp(place, "#editor-template");
        dom::append(place, &root);
        links::lead(&dom::find(&root, ".lesson-all"), links::CONTENTS);
        Self {
            id: id.into(),
            root,
            text: String::new(),
            index: usize::MAX,
            draft: None,
            faults: Vec::new(),
            preview: None,
            quantities: Quantities(Vec::new()),
            release: None,
            is_filled: false,
            sought: None,
        }
    }

    /// Takes in the draft's text and the step that the link names, and submits the preview's jobs.
    pub fn follow(&mut self, app: &mut App, text: String) {
        let linked = app.view("step").and_then(|step| step.parse::<usize>().ok());
        let mut index = linked.unwrap_or(1).saturating_sub(1);
        if text != self.text || self.index == usize::MAX {
            (self.draft, self.release) = (Draft::parse(&text), None);
        }
        if let Some(draft) = &self.draft {
            index = index.min(draft.steps.len().saturating_sub(1));
        }
        app.set_view_quietly("step", &(index + 1).to_string());
        if (&text, index) != (&self.text, self.index) {
            let mut reading = Reading::of(&text);
            self.faults = std::mem::take(&mut reading.faults);
            let earlier = self.preview.take();
            let (parent, is_same) = (dom::find(&self.root, ".editor-stage"), index == self.index);
            self.preview = (reading.into_preview(index))
                .map(|lesson| Preview::new(app, &parent, lesson, earlier, is_same));
            let section = self.draft.as_ref().and_then(|draft| draft.steps.get(index));
            self.quantities = match section.zip(self.preview.as_ref()) {
                Some((section, preview)) => Quantities::of(section, preview.session.step()),
                None => Quantities(Vec::new()),
            };
            (self.text, self.index, self.is_filled) = (text, index, false);
        } else if let Some(preview) = &mut self.preview {
            preview.submit(app);
        }
        self.release
            .iter_mut()
            .for_each(|release| release.resume(app));
    }

    /// Takes in the runs that have ended.
    pub fn advance(&mut self, drafts: &mut Drafts) {
        self.preview
            .iter_mut()
            .for_each(|preview| preview.session.read());
        if let Some(release) = &mut self.release {
            release.advance(drafts);
        }
    }

    pub fn act(
        &mut self,
        app: &mut App,
        drafts: &mut Drafts,
        action: EditorAction,
        trigger: &Trigger,
    ) {
        use EditorAction as A;
        let Some(text) = drafts.text(&self.id) else {
            return app.touch();
        };
        // Another tab may have changed the draft since it was last read.
        if text != self.text {
            self.follow(app, text);
        }
        drafts.make_latest(&self.id);
        self.is_filled = false;
        let mut step = self.index;
        match action {
            A::Undo | A::Redo => {
                step = drafts
                    .travel(&self.id, action == A::Undo, step)
                    .unwrap_or(step)
            }
            A::ShowStep => return app.set_view("step", &trigger.value),
            A::ShowFault => {
                let place = trigger.value.parse().unwrap_or(0);
                self.sought = self.faults.get::<usize>(place).cloned();
                step = self
                    .sought
                    .as_ref()
                    .and_then(|fault| fault.step)
                    .unwrap_or(step);
            }
            A::ToggleAnswer => self.preview.iter_mut().for_each(Preview::toggle_answer),
            A::GiveLink => self.wish(app, Wish::Link),
            A::GiveFile => self.wish(app, Wish::File),
            A::GiveAssignment => self.wish(app, Wish::Assignment),
            A::GiveAnyway => self.release.iter_mut().for_each(Release::insist),
            A::SaveAssignment => self.release.iter().for_each(Release::save_assignment),
            A::Delete => {
                drafts.delete(&self.id);
                return app.open(links::CONTENTS);
            }
            A::SetSource => {
                drafts.change(&self.id, (trigger.value.clone(), step), Some(String::new()))
            }
            _ => match self.edited(app, action, trigger) {
                Ok((text, shown)) => {
                    let field = ["data-field", "data-row"].map(|name| trigger.attribute(name));
                    let is_typed = matches!(action, A::Write | A::WriteLesson | A::SetChoice);
                    drafts.change(
                        &self.id,
                        (text, step),
                        is_typed.then(|| format!("{step} {field:?}")),
                    );
                    step = shown;
                }
                Err(error) => app.notify(error.to_string()),
            },
        }
        app.set_view_quietly("step", &(step + 1).to_string());
        app.touch();
    }

    /// The text after an edit in the forms, and the step to show then.
    fn edited(
        &self,
        app: &App,
        action: EditorAction,
        trigger: &Trigger,
    ) -> Result<(String, usize)> {
        let Some(mut draft) = self.draft.clone() else {
            return Ok((self.text.clone(), self.index));
        };
        let edit = edits::Edit {
            action,
            trigger,
            root: &self.root,
            step: self.preview.as_ref().map(|preview| preview.session.step()),
            quantities: &self.quantities,
            scenario: app.scenario(),
        };
        let index = edit.apply(&mut draft, self.index)?;
        Ok((draft.text(), index))
    }

    fn is_empty(&self) -> bool {
        self.draft
            .as_ref()
            .is_some_and(|draft| draft.steps.is_empty())
    }

    fn wish(&mut self, app: &mut App, wish: Wish) {
        if self.is_empty() {
            return app.notify("The lesson has no steps yet. Add one first.");
        }
        let name = self
            .draft
            .as_ref()
            .map_or("lesson.toml".into(), Draft::file_name);
        let release = self
            .release
            .get_or_insert_with(|| Release::start(app, &name, &self.text));
        release.want(wish);
    }

    pub fn render(&mut self, app: &App, drafts: &Drafts) {
        let part = |selector| dom::find(&self.root, selector);
        if !std::mem::replace(&mut self.is_filled, true) {
            let step = self.preview.as_ref().map(|preview| preview.session.step());
            dom::set_value(&part("#editor-source"), &self.text);
            form::fill(
                &self.root,
                self.draft.as_ref(),
                self.index,
                step,
                &self.quantities,
            );
            faults::list(
                &part(".editor-faults"),
                if self.is_empty() { &[] } else { &self.faults },
            );
        }
        let buttons = [EditorAction::Undo, EditorAction::Redo];
        for (action, can) in buttons.into_iter().zip(drafts.can_travel(&self.id)) {
            dom::set_state(&dom::find_action(&self.root, action), "aria-disabled", !can);
        }
        dom::show(
            &part(".editor-unkept"),
            !drafts.is_stored(&self.id) || dom::is_framed(),
        );
        dom::show(&part(".editor-preview"), self.preview.is_some());
        if let Some(preview) = &mut self.preview {
            preview.render(
                app,
                &dom::find_action(&self.root, EditorAction::ToggleAnswer),
            );
        }
        dom::show(&part(".editor-release"), self.release.is_some());
        self.release
            .iter()
            .for_each(|release| release.render(&part(".editor-release")));
        if let Some(fault) = self.sought.take() {
            faults::seek(&self.root, &fault);
        }
    }

    pub fn cost(&self) -> Cost {
        self.preview
            .as_ref()
            .map_or_else(Cost::default, |preview| preview.session.cost())
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.root.remove();
    }
}
