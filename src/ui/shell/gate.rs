//! Why nothing is running, when there is a reason.

use crate::chart;
use crate::scenario::{Cost, Key};
use crate::ui::action::{Action, FilesAction, ShellAction};
use crate::ui::{App, Place, Priority, dom, words};
use web_sys::Element;

pub enum Hold {
    /// A link or a file asks for much work. An estimate may run meanwhile, if there is one.
    Heavy(Cost, bool),
    /// The scenario needs a catalog or trace, by this name if it names one.
    File(Key, Option<String>),
    Stopped,
}

impl Hold {
    pub fn needed(app: &mut App, place: &dyn Place) -> Option<Self> {
        if let Some(key) = app.document.missing_file() {
            return Some(Self::File(
                key,
                app.scenario().file(key).map(|file| file.name),
            ));
        }
        let index = app.place() as usize;
        // A refused scenario runs nothing, and is weighed once it has been put right.
        if !app.unapproved[index] || app.scenario().check().is_err() {
            return None;
        }
        let cost = place.cost(app);
        app.unapproved[index] = cost.is_heavy();
        cost.is_heavy()
            .then_some(Self::Heavy(cost, place.has_estimate()))
    }

    /// The lowest priority of the jobs that may run.
    pub fn allows(hold: Option<&Self>) -> Option<Priority> {
        match hold {
            None => Some(Priority::Sweep),
            Some(Self::Heavy(..)) => Some(Priority::Estimate),
            Some(_) => None,
        }
    }
}

pub fn render(hold: Option<&Hold>, gate: &Element) {
    dom::show(gate, hold.is_some());
    let Some(hold) = hold else { return };
    let (text, label, action): (_, _, Action) = match hold {
        Hold::Heavy(cost, has_estimate) => (
            format!(
                "This is a heavy simulation: about {} of processor time, with {} \
                 requests and {} MB of memory for each run. {} until you agree or make it lighter.",
                words::span(cost.seconds),
                chart::number(cost.requests),
                chart::number((cost.memory / 1e6).ceil()),
                if *has_estimate {
                    "Only an estimate from a miniature is shown"
                } else {
                    "Nothing runs"
                }
            ),
            "Run it",
            ShellAction::StartRuns.into(),
        ),
        Hold::File(key, name) => {
            let kind = if *key == Key::CatalogFile {
                "catalog"
            } else {
                "trace"
            };
            let need = name.as_ref().map_or_else(
                || format!("This scenario needs a {kind} file."),
                |name| {
                    format!(
                        "This scenario uses the {kind} {name}. A link holds only its name and hash."
                    )
                },
            );
            let text =
                format!("{need} Drop it on the page or choose it: it stays on your computer.");
            (text, "Choose the file", FilesAction::Pick.into())
        }
        Hold::Stopped => (
            "The runs are stopped.".into(),
            "Run again",
            ShellAction::StartRuns.into(),
        ),
    };
    dom::set_text_in(gate, "p", &text);
    let button = dom::find(gate, "button");
    dom::set_text(&button, label);
    dom::set_action(&button, action);
}
