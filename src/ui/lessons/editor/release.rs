//! Checks a draft on several seeds, and then gives it out: as a link, a file or an assignment.

use super::menus::rows;
use crate::error::{Error, Result};
use crate::lesson::{Finding, Lesson, Review};
use crate::ui::action::{EditorAction, ShellAction, Trigger};
use crate::ui::lessons::drafts::Drafts;
use crate::ui::lessons::{collection, links};
use crate::ui::{App, Priority, Runs, dom, history, send};
use web_sys::Element;

#[derive(Clone, Copy, PartialEq)]
pub enum Wish {
    Link,
    File,
    Assignment,
}

/// It is for one text of the draft.
pub struct Release {
    file_name: String,
    text: String,
    /// There are none if the draft has faults.
    checks: Option<(Lesson, Runs<Review>)>,
    /// What the checks have found, once they have ended.
    findings: Option<Vec<Finding>>,
    wish: Wish,
    /// Whether the author wants it whatever the checks say.
    insists: bool,
    given: Option<Result<Given>>,
}

#[derive(Default)]
struct Given {
    words: &'static str,
    link: Option<String>,
    assignment: Option<Lesson>,
}

impl Release {
    pub fn start(app: &mut App, file_name: &str, text: &str) -> Self {
        let check = |lesson: Lesson| {
            let runs = Runs::plan(|plan| Review::plan(&lesson, plan))?;
            Ok((lesson, runs.started(app, Priority::Sweep)))
        };
        Self {
            checks: Lesson::open(file_name, text.as_bytes())
                .and_then(check)
                .ok(),
            file_name: file_name.into(),
            text: text.into(),
            findings: None,
            wish: Wish::Link,
            insists: false,
            given: None,
        }
    }

    pub fn want(&mut self, wish: Wish) {
        (self.wish, self.insists, self.given) = (wish, false, None);
    }

    pub fn insist(&mut self) {
        self.insists = true;
    }

    /// Starts runs again that have failed.
    pub fn resume(&mut self, app: &mut App) {
        if let Some((_, runs)) = self
            .checks
            .as_mut()
            .filter(|checks| checks.1.error().is_some())
        {
            runs.resume(app);
        }
    }

    fn has_passed(&self) -> bool {
        let is_fine = |findings: &Vec<Finding>| findings.iter().all(|finding| !finding.is_serious);
        self.findings.as_ref().is_some_and(is_fine)
    }

    /// Takes in the runs that have ended, and grants the wish as soon as they allow.
    pub fn advance(&mut self, drafts: &mut Drafts) {
        if let Some((lesson, runs)) = self.checks.as_ref().filter(|checks| checks.1.is_done()) {
            let read = || runs.read(|review, results| review.findings(lesson, results));
            self.findings.get_or_insert_with(read);
        }
        if self.given.is_none() && (self.has_passed() || self.insists) {
            self.given = Some(self.give(drafts));
        }
    }

    fn give(&self, drafts: &mut Drafts) -> Result<Given> {
        if self.wish == Wish::File {
            dom::download(&self.file_name, "application/toml", self.text.as_bytes());
            return Ok(Given {
                words: "The file is saved.",
                ..Given::default()
            });
        }
        let lesson = Lesson::open(&self.file_name, self.text.as_bytes())?;
        let (mut given, words) = match self.wish {
            Wish::Assignment if drafts.keep_for_marking(&lesson) => (
                lesson.assignment()?,
                "Give your students this link, which holds no answers. This browser keeps the \
                 answers for marking. Save the lesson's file too, in case it forgets them.",
            ),
            Wish::Assignment => (
                lesson.assignment()?,
                "Give your students this link, which holds no answers. Save the lesson's file now: \
                 you need it for marking, and this browser cannot keep it.",
            ),
            _ => (
                lesson,
                "This link holds the whole lesson, answers included.",
            ),
        };
        collection::pack_into_links(&mut given);
        let link = given.carried_by.as_ref().map(|_| links::opening(&given));
        if let Some(link) = &link {
            let value = history::url(link);
            send(
                ShellAction::CopyText,
                Trigger {
                    value,
                    element: None,
                },
            );
        }
        Ok(Given {
            words: if link.is_some() {
                words
            } else {
                "It is too long for a link. Give your students its file."
            },
            assignment: (self.wish == Wish::Assignment).then_some(given),
            link,
        })
    }

    fn given(&self) -> Option<&Given> {
        self.given.as_ref()?.as_ref().ok()
    }

    pub fn save_assignment(&self) {
        if let Some(assignment) = self.given().and_then(|given| given.assignment.as_ref()) {
            dom::download(
                &assignment.file_name,
                "application/toml",
                assignment.source.as_bytes(),
            );
        }
    }

    fn status(&self) -> String {
        let Some((_, runs)) = &self.checks else {
            return "The lesson cannot be checked until its faults are put right.".into();
        };
        let ((done, all), seeds) = (runs.count(), Review::SEEDS);
        match runs.error() {
            Some(fault) => format!("A run has failed. {fault}"),
            None if self.findings.is_none() => {
                format!("Checking on {seeds} seeds: {done} of {all} runs are done.")
            }
            None if self.has_passed() => format!("The check on {seeds} seeds has passed."),
            None => format!("The check on {seeds} seeds has found something to put right."),
        }
    }

    pub fn render(&self, card: &Element) {
        dom::set_text_in(card, ".editor-status", &self.status());
        dom::set_flag(card, "data-passed", self.has_passed());
        let findings = self.findings.as_deref().unwrap_or_default();
        for (line, finding) in rows(&dom::find(card, "ul"), findings.len())
            .iter()
            .zip(findings)
        {
            let (button, step) = (dom::find(line, "button"), finding.step + 1);
            dom::set_text(&button, &format!("Step {step}"));
            dom::set_attr(&button, "data-value", &step.to_string());
            dom::set_text_in(line, "span", &finding.text);
        }
        let may_insist = self.findings.is_some() || self.wish == Wish::File;
        let anyway = [
            "Copy the link anyway",
            "Save the file anyway",
            "Make the assignment anyway",
        ];
        let anyway = if may_insist && self.given.is_none() {
            anyway[self.wish as usize]
        } else {
            ""
        };
        dom::say(&dom::find_action(card, EditorAction::GiveAnyway), anyway);

        let failure = self.given.as_ref().and_then(|given| given.as_ref().err());
        let words = self
            .given()
            .map(|given| given.words.into())
            .or(failure.map(Error::to_string));
        dom::say(
            &dom::find(card, ".editor-given"),
            &words.unwrap_or_default(),
        );
        let link = self.given().and_then(|given| given.link.as_deref());
        for part in dom::find_all(card, ".editor-link") {
            dom::show(&part, link.is_some());
        }
        let url = history::url(link.unwrap_or_default());
        dom::set_value(&dom::find(card, "input"), &url);
        dom::set_attr(
            &dom::find_action(card, ShellAction::CopyText),
            "data-value",
            &url,
        );
        links::lead(&dom::find(card, "a"), link.unwrap_or_default());
        let has_assignment = self.given().is_some_and(|given| given.assignment.is_some());
        dom::show(
            &dom::find_action(card, EditorAction::SaveAssignment),
            has_assignment,
        );
    }
}
