//! The ways into the editor: from a link, from a lesson, and from a view in the Lab or the Network.

use super::editor::Editor;
use super::{Lessons, Screen, links};
use crate::error::quoted;
use crate::lesson::draft::{BLANK, Capture, Draft};
use crate::ui::App;
use crate::ui::action::{EditorAction, Trigger};

impl Lessons {
    pub fn edit(&mut self, app: &mut App, action: EditorAction, trigger: &Trigger) {
        if let Screen::Editor(editor) = &mut self.screen {
            editor.act(app, &mut self.drafts, action, trigger);
        }
    }

    /// Opens a draft with this text. `step` is counted from 0.
    pub(super) fn start_draft(&mut self, app: &mut App, text: &str, step: usize) {
        let id = self.drafts.start(text);
        self.turn_to(app, &links::editor(&id, step));
    }

    /// Adds a step to the draft that was last opened, or to a new one.
    pub(super) fn add_to_draft(&mut self, app: &mut App, capture: &Capture) {
        let id = self
            .drafts
            .latest()
            .unwrap_or_else(|| self.drafts.start(BLANK));
        let Some(mut draft) = self.drafts.text(&id).as_deref().and_then(Draft::parse) else {
            self.turn_to(app, &links::editor(&id, 0));
            return app.warn("The step was not added, because the lesson's text has a fault. Put that right, and add it again.");
        };
        let index = draft.steps.len();
        let added = draft.add_capture(capture);
        self.turn_to(app, &links::editor(&id, index));
        match added {
            Ok(()) => {
                self.drafts.change(&id, (draft.text(), index), None);
                app.notify(format!(
                    "This is now step {} of {}.",
                    index + 1,
                    quoted(&draft.top.text("title"))
                ));
            }
            Err(error) => app.warn(error.to_string()),
        }
    }

    pub(super) fn show_editor(&mut self, app: &mut App, id: &str) {
        let Some(text) = self.drafts.text(id) else {
            self.absence =
                "This link is to a draft, and this browser does not have it. A draft stays \
                with its author, who can give you the lesson's own link from the editor."
                    .into();
            self.screen = Screen::Contents;
            return;
        };
        if !matches!(&self.screen, Screen::Editor(editor) if editor.id == id) {
            self.screen = Screen::Nothing;
            self.screen = Screen::Editor(Box::new(Editor::new(&self.root, id)));
            self.drafts.make_latest(id);
        }
        if let Screen::Editor(editor) = &mut self.screen {
            editor.follow(app, text);
        }
    }
}
