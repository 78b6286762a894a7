//! What the buttons of the Lessons do, and a presenter's clicker.

use super::{Lessons, Screen, links};
use crate::lesson::draft::BLANK;
use crate::lesson::{Guess, Lesson};
use crate::ui::action::{LessonsAction, Trigger};
use crate::ui::{App, dom};
use std::rc::Rc;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

impl Lessons {
    pub fn act(&mut self, app: &mut App, action: LessonsAction, trigger: &Trigger) {
        use LessonsAction as A;
        self.progress.refresh();
        if let Screen::Editor(editor) = &mut self.screen
            && let Some(preview) = &mut editor.preview
            && preview.act(app, action, trigger)
        {
            return;
        }
        match (action, &self.screen, self.lesson()) {
            (A::Go, ..) => self.turn_to(app, &trigger.value),
            (A::OpenInLab, ..) => app.open(&trigger.value),
            (A::PickFile, ..) => self.pick("#lesson-picker"),
            (A::PickSavedWork, ..) => self.pick("#assignment-picker"),
            (A::EnterFormula, ..) => app.set_view("leaderboard", "yours"),
            (A::ShowSolution, ..) => self.show_solution(app),
            (A::StartAssignment, ..) => self.start_assignment(app, false),
            (A::StartAsOther, ..) => self.start_assignment(app, true),
            (A::SaveHandIn, ..) => self.save_hand_in(app),
            (A::OpenMarking, ..) => self.turn_to(app, links::MARKING),
            (A::SaveMarks, ..) => self.marking.save(),
            (A::ClearMarks, ..) => self.marking.class = Default::default(),
            (A::WriteLesson, ..) => self.start_draft(app, BLANK, 0),
            (A::UndeleteDraft, ..) => self.drafts.undelete(),
            (A::EditRefused, ..) => {
                let text = self.refused.take();
                text.inspect(|text| self.start_draft(app, text, 0));
            }
            (A::EditLesson, Screen::Step(open), Some(lesson)) => {
                self.start_draft(app, &lesson.source, open.0.index);
            }
            (A::Guess | A::GiveNumber, Screen::Step(open), Some(lesson)) => {
                if let Some(guess) = open.1.answer(action, &trigger.value) {
                    (self.progress).change(|progress| progress.guess(&lesson, open.0.index, guess));
                }
                // The sliders now come into sight, and may still be where disowned work had them.
                app.touch();
            }
            (A::ResetStep, Screen::Step(open), _) => app.start_over(open.0.step().start.clone()),
            (A::SaveFile, _, Some(lesson)) => {
                dom::download(
                    &lesson.file_name,
                    "application/toml",
                    lesson.source.as_bytes(),
                );
            }
            (A::StartOver, _, Some(lesson)) => {
                self.progress.change(|progress| progress.forget(&lesson));
                self.screen = Screen::Nothing;
                self.turn_to(app, &links::opening(&lesson));
            }
            (A::MakeAssignment, _, Some(lesson)) => match lesson.assignment() {
                Ok(assignment) => {
                    let assignment = self.collection.add(assignment);
                    self.turn_to(app, &links::opening(&assignment));
                }
                Err(error) => app.warn(error.to_string()),
            },
            (A::CorrectName, _, Some(lesson)) => self.correct_name(app, &lesson),
            (A::Disown, _, Some(lesson)) => {
                self.progress.change(|progress| progress.disown(&lesson));
                self.turn_to(app, &links::opening(&lesson));
            }
            // These buttons are part of a lesson, so there is nothing to do once it has been closed.
            (
                A::Guess
                | A::GiveNumber
                | A::EditLesson
                | A::ResetStep
                | A::SaveFile
                | A::StartOver
                | A::MakeAssignment
                | A::CorrectName
                | A::Disown,
                ..,
            ) => {}
        }
        self.record_tasks(app);
    }

    fn pick(&self, input: &str) {
        dom::find(&self.root, input)
            .unchecked_into::<HtmlElement>()
            .click();
    }

    /// The lesson in sight.
    pub(super) fn lesson(&self) -> Option<Rc<Lesson>> {
        match &self.screen {
            Screen::Cover(cover) => Some(Rc::clone(&cover.lesson)),
            Screen::Step(open) => Some(Rc::clone(&open.0.lesson)),
            Screen::Nothing | Screen::Contents | Screen::Marking | Screen::Editor(_) => None,
        }
    }

    fn show_solution(&mut self, app: &mut App) {
        let Screen::Step(open) = &self.screen else {
            return;
        };
        let session = &open.0;
        if let Some(solved) = session.step().solved() {
            (self.progress)
                .change(|progress| progress.show_solution(&session.lesson, session.index));
            app.start_over(solved);
            app.is_edited = false;
        }
    }

    /// The forward key shows the answer, then the solution, then the next step.
    pub(super) fn obey_clicker(&mut self, app: &mut App, forward: bool) {
        let session = match &self.screen {
            Screen::Step(open) => &open.0,
            Screen::Contents if forward => {
                let first = self
                    .collection
                    .all()
                    .first()
                    .map(|lesson| links::opening(lesson));
                return first.into_iter().for_each(|link| self.turn_to(app, &link));
            }
            _ => return,
        };
        let (lesson, index) = (&session.lesson, session.index);
        let [before, after] = self.collection.neighbours(lesson, index);
        let solved = session.step().solved();
        if !forward {
            self.turn_to(app, &before.1);
        } else if !lesson.is_assignment
            && self.progress.get().of(lesson, index).guess == Guess::Open
        {
            self.progress
                .change(|progress| progress.guess(lesson, index, Guess::Skipped));
        } else if !session.is_met() && solved.is_some_and(|solved| solved != *app.scenario()) {
            self.show_solution(app);
        } else {
            self.turn_to(app, &after.1);
        }
    }
}
