//! Hands each action to its owner, and carries out those that belong to the shell.

use super::share::Share;
use super::{Shell, clipboard, mounted};
use crate::ui::action::{Action, ShareAction, ShellAction, Trigger};
use crate::ui::lab::Lab;
use crate::ui::lessons::Lessons;
use crate::ui::log::Log;
use crate::ui::network::Network;
use crate::ui::papers::Papers;
use crate::ui::terms::Definition;
use crate::ui::{App, Place, PlaceId, dom};
use std::any::Any;

impl Shell {
    pub(super) fn perform(&mut self, action: Action, trigger: &Trigger) {
        match action {
            Action::Shell(action) => self.act(action, trigger),
            Action::Share(action) => self.act_on_share(action, trigger),
            Action::Lab(action) => self.with_place(|lab: &mut Lab, app| {
                lab.act(app, action, trigger);
            }),
            Action::Files(action) => self.files.act(&mut self.app, action, trigger),
            Action::Log(action) => self.with_place(|log: &mut Log, app| {
                log.act(app, action, trigger);
            }),
            Action::Network(action) => self.with_place(|network: &mut Network, app| {
                network.act(app, action, trigger);
            }),
            Action::Lessons(action) => self.with_place(|lessons: &mut Lessons, app| {
                lessons.act(app, action, trigger);
            }),
            Action::Editor(action) => self.with_place(|lessons: &mut Lessons, app| {
                lessons.edit(app, action, trigger);
            }),
            Action::Papers(action) => self.with_place(|papers: &mut Papers, app| {
                papers.act(app, action, trigger);
            }),
        }
    }

    /// Calls `act` with the visible place, if that is a `P`. It is not when an action arrives
    /// after the user has left its place, and the action is then out of date.
    fn with_place<P: Place>(&mut self, act: impl FnOnce(&mut P, &mut App)) {
        let place: &mut dyn Any = mounted(&mut self.places, self.app.place());
        if let Some(place) = place.downcast_mut() {
            act(place, &mut self.app);
        }
    }

    fn act(&mut self, action: ShellAction, trigger: &Trigger) {
        let app = &mut self.app;
        let focus_on_content = || dom::focus(&dom::find(&dom::root(), "main"));
        match action {
            ShellAction::GoToPlace => app.go(PlaceId::named(&trigger.value).unwrap_or_default()),
            ShellAction::SkipToContent => focus_on_content(),
            ShellAction::TogglePresenting => app.document.is_presenting ^= true,
            ShellAction::CopyLink => clipboard::copy(&app.url(), "The link is copied."),
            ShellAction::CopyText => clipboard::copy(&trigger.value, "The link is copied."),
            ShellAction::CopyLines => clipboard::copy(&trigger.value, "The lines are copied."),
            ShellAction::OpenShare => {
                let place = mounted(&mut self.places, app.place());
                self.share.insert(Share::open(app, place)).render(app);
            }
            ShellAction::Define => Definition::toggle(&mut self.definition, trigger),
            ShellAction::DismissNotice => {
                if let Ok(id) = trigger.value.parse() {
                    app.notices.dismiss(id);
                }
            }
            // These two buttons disappear once pressed, so the focus has to go somewhere else.
            ShellAction::StopRuns => {
                app.stopped = true;
                focus_on_content();
            }
            ShellAction::StartRuns => {
                app.approve();
                focus_on_content();
            }
        }
    }

    fn act_on_share(&mut self, action: ShareAction, trigger: &Trigger) {
        let Some(share) = &mut self.share else { return };
        match action {
            ShareAction::Close => self.share = None,
            ShareAction::CopyLink => clipboard::copy(&self.app.url(), "Copied."),
            ShareAction::CopyEmbed => clipboard::copy(&share.embed_html(&self.app), "Copied."),
            ShareAction::ChoosePart => share.choose_part(trigger),
            ShareAction::SetTitle => self.app.set("title", &trigger.value),
            ShareAction::SetQuestion => self.app.set_view("question", trigger.value.trim()),
        }
    }
}
