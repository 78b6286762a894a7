//! One step on the page: its text, its question, its plot and its task.

use super::prose::ProseView;
use super::session::Session;
use super::{contents, links, store};
use crate::lesson::{Guess, Lesson, Progress, Slider, TaskState};
use crate::scenario::{Cost, Key};
use crate::ui::control::Control;
use crate::ui::worlds::WorldsTable;
use crate::ui::{App, Stage, dom, plot::PlotView};
use std::cell::Cell;
use web_sys::Element;

/// Dropping it removes the step from the page.
pub struct StepView {
    root: Element,
    text: ProseView,
    question: ProseView,
    /// The button of each possible answer, and the text on it.
    choices: Vec<(Element, ProseView)>,
    why: ProseView,
    goal: ProseView,
    status: ProseView,
    then: ProseView,
    plot: PlotView,
    controls: Vec<Control>,
    leaderboard: Option<WorldsTable>,
    /// Whether the next render moves the focus to the answer.
    wants_focus: Cell<bool>,
}

impl StepView {
    pub fn new(place: &Element, session: &Session, neighbours: &[(String, String); 2]) -> Self {
        let (lesson, step) = (&session.lesson, session.step());
        let root = dom::stamp(place, "#lesson-template");
        dom::append(place, &root);
        dom::set_attr(&root, "data-lesson", &lesson.id);
        dom::set_attr(&root, "data-step", &(session.index + 1).to_string());
        dom::set_text_in(&root, "h2", &lesson.title);
        dom::set_text_in(&root, "h3", &step.title);
        links::lead(&dom::find(&root, ".lesson-all"), links::CONTENTS);
        dom::set_flag(&root, "data-assignment", lesson.is_assignment);
        if let Some(student) = &lesson.student {
            dom::set_text_in(
                &root,
                ".lesson-student",
                &format!("{}: hand in, or change the name", student.name()),
            );
            for anchor in dom::find_all(&root, ".lesson-student, .assignment-unkept a") {
                links::lead(&anchor, &links::opening(lesson));
            }
            dom::show_in(&root, ".assignment-unkept", store::may_forget());
        }
        list_steps(&dom::find(&root, ".lesson-steps"), lesson, session.index);
        for (selector, (label, link)) in [".lesson-back", ".lesson-next"].iter().zip(neighbours) {
            let anchor = dom::find(&root, selector);
            dom::set_text(&anchor, label);
            links::lead(&anchor, link);
        }
        let choice = |index: usize| {
            let button = dom::stamp(place, "#lesson-choice");
            dom::set_attr(&button, "data-value", &index.to_string());
            dom::append(&dom::find(&root, ".lesson-choices"), &button);
            let text = ProseView::new(&button, ".lesson-choice-text");
            (button, text)
        };
        let panel = dom::find(&root, ".lesson-sliders");
        let control = |slider: &Slider| {
            let control = Control::all(&panel, [slider.key]).pop()?;
            Some(control.at_home(&step.start, slider.range.unwrap_or_default()))
        };
        let board = dom::find(&root, ".lesson-board");
        dom::show_in(&board, "button", step.start.applies(Key::FormulaEvict));
        Self {
            leaderboard: step.has_leaderboard.then(|| WorldsTable::new(&board)),
            text: ProseView::new(&root, ".lesson-text"),
            question: ProseView::new(&root, ".lesson-question"),
            choices: (0..step.prediction.choices.len()).map(choice).collect(),
            why: ProseView::new(&root, ".lesson-why"),
            goal: ProseView::new(&root, ".lesson-goal"),
            status: ProseView::new(&root, ".lesson-status"),
            then: ProseView::new(&root, ".lesson-then"),
            plot: PlotView::new(&dom::find(&root, ".lesson-plot"), "lesson"),
            controls: step.task.sliders.iter().filter_map(control).collect(),
            wants_focus: Cell::new(false),
            root,
        }
    }

    /// Runs the student's formula as a row of the leaderboard, if the link asks for that.
    pub fn enter_formula(&mut self, app: &mut App) {
        let is_wanted = app.view("leaderboard") == Some("yours");
        self.leaderboard
            .iter_mut()
            .for_each(|table| table.enter(app, is_wanted));
    }

    pub fn cost(&self) -> Cost {
        self.leaderboard
            .as_ref()
            .map_or_else(Cost::default, WorldsTable::cost)
    }

    pub fn focus_on_answer(&self) {
        self.wants_focus.set(true);
    }

    pub fn render(&mut self, session: &Session, progress: &Progress, app: &App) {
        let scenario = app.scenario();
        let record = progress.of(&session.lesson, session.index);
        let is_revealed = record.guess != Guess::Open;
        dom::set_flag(&self.root, "data-revealed", is_revealed);
        for (index, anchor) in dom::find_all(&self.root, ".lesson-steps a")
            .iter()
            .enumerate()
        {
            let task = progress.of(&session.lesson, index).task;
            contents::mark(anchor, task);
            let title = &session.lesson.steps[index].title;
            let state = match task {
                TaskState::Open => "",
                TaskState::Shown => ", solution shown",
                TaskState::Done => ", done",
            };
            dom::set_attr(
                anchor,
                "aria-label",
                &format!("Step {}: {title}{state}", index + 1),
            );
        }
        dom::set_text_in(
            &self.root,
            ".lesson-trouble",
            &session.trouble().unwrap_or_default(),
        );
        dom::set_attr(
            &dom::find(&self.root, ".lesson-lab"),
            "href",
            &scenario.link(),
        );
        dom::set_attr(
            &dom::find(&self.root, ".lesson-lab"),
            "data-value",
            &scenario.link(),
        );
        let step = session.step();
        self.text.show(&step.text, step, &session.at_start.values);
        self.render_prediction(session, record.guess);
        self.render_plot(app, session, is_revealed);
        dom::show_in(&self.root, ".lesson-task", is_revealed);
        if is_revealed {
            self.render_task(session, record.task, app);
        }
        dom::show_in(
            &self.root,
            ".lesson-board",
            is_revealed && self.leaderboard.is_some(),
        );
        self.leaderboard.iter().for_each(WorldsTable::render);
        if self.wants_focus.take() {
            dom::focus(&dom::find(&self.root, ".lesson-answer"));
        }
    }

    fn render_prediction(&self, session: &Session, guess: Guess) {
        let (step, values) = (session.step(), &session.at_start.values);
        let (prediction, is_revealed) = (&step.prediction, guess != Guess::Open);
        let answer = prediction.answer.as_ref();
        let right = answer.map(|answer| answer.choice);
        self.question.show(&prediction.question, step, values);
        for (index, (button, text)) in self.choices.iter().enumerate() {
            text.show(&prediction.choices[index], step, values);
            let (verdict, note) = match (Some(index) == right, guess == Guess::Chose(index)) {
                _ if !is_revealed => ("", ""),
                (_, true) if right.is_none() => ("chosen", "Your answer"),
                (true, true) => ("right", "You called it"),
                (true, false) => ("right", "The run says"),
                (false, true) => ("wrong", "Your guess"),
                (false, false) => ("other", ""),
            };
            dom::set_attr(button, "data-verdict", verdict);
            dom::set_text_in(button, ".lesson-choice-note", note);
            dom::set_flag(button, "disabled", is_revealed);
        }
        dom::show_in(&self.root, ".lesson-skip", !is_revealed);
        dom::show_in(&self.root, ".lesson-answer", is_revealed);
        if is_revealed {
            let verdict = match guess {
                _ if right.is_none() => "Your answer is recorded.",
                Guess::Chose(choice) if Some(choice) == right => "You were right.",
                Guess::Chose(_) => "The run disagrees with you.",
                _ => "What the run shows.",
            };
            dom::set_text_in(&self.root, ".lesson-verdict", verdict);
            if let Some(answer) = answer {
                self.why.show(&answer.why, step, values);
            }
        }
    }

    fn render_plot(&self, app: &App, session: &Session, is_revealed: bool) {
        let is_covered = !is_revealed && !session.step().has_given_series();
        dom::show_in(&self.root, ".lesson-cover", is_covered);
        let Some(runs) = session.runs().filter(|_| !is_covered) else {
            return self.plot.hide();
        };
        // The line at the slider's value moves at once, before any run has ended.
        let stage = if runs.is_done() {
            Stage::Done
        } else {
            Stage::Partial
        };
        self.plot.render(
            app,
            runs.version() << 1 | u64::from(is_revealed),
            stage,
            || {
                let mut plot =
                    runs.read(|trial, results| trial.plot(session.step(), results, is_revealed));
                if !is_revealed {
                    plot.reading = "The rest appears when you have made your prediction.".into();
                }
                plot
            },
        );
    }

    fn render_task(&self, session: &Session, state: TaskState, app: &App) {
        let (step, latest) = (session.step(), &session.latest.values);
        let card = dom::find(&self.root, ".lesson-task");
        contents::mark(&card, state);
        dom::set_flag(&card, "data-stale", !session.is_current);
        let heading = match state {
            TaskState::Open => "Your turn",
            TaskState::Shown => "Solution shown",
            TaskState::Done => "Done",
        };
        dom::set_text_in(&card, ".lesson-state", heading);
        self.goal
            .show(&step.task.text, step, &session.at_start.values);
        self.status.show(&step.task.status, step, latest);
        // The closing words quote the run, so they show only while the run bears them out.
        let is_met = session.latest.is_complete && step.task.done.holds(latest);
        dom::show_in(&card, ".lesson-then", is_met);
        if is_met {
            self.then.show(&step.task.then, step, latest);
        }
        self.controls.iter().for_each(|control| control.show(app));
    }
}

fn list_steps(list: &Element, lesson: &Lesson, current: usize) {
    for (index, step) in lesson.steps.iter().enumerate() {
        let anchor = dom::add_text(&dom::add(list, "li", ""), "a", "", &(index + 1).to_string());
        links::lead(&anchor, &links::step(lesson, index));
        dom::set_attr(&anchor, "title", &step.title);
        if index == current {
            dom::set_attr(&anchor, "aria-current", "step");
        }
    }
}

impl Drop for StepView {
    fn drop(&mut self) {
        self.root.remove();
    }
}
