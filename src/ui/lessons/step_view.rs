//! One step on the page: its text, its question, its plot and its task.

use super::prose::ProseView;
use super::question_view::QuestionView;
use super::session::Session;
use super::{contents, links, store};
use crate::lesson::{Guess, Lesson, Progress, Slider, TaskState};
use crate::scenario::{Cost, Key};
use crate::ui::action::LessonsAction;
use crate::ui::control::Control;
use crate::ui::worlds::WorldsTable;
use crate::ui::{App, Stage, dom, lanes, plot::PlotView};
use std::cell::Cell;
use web_sys::Element;

/// Dropping it removes the step from the page.
pub struct StepView {
    root: Element,
    text: ProseView,
    question: Option<QuestionView>,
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
    pub fn new(parent: &Element, session: &Session, neighbours: &[(String, String); 2]) -> Self {
        let (lesson, step) = (&session.lesson, session.step());
        let place = &dom::root();
        let root = dom::stamp(place, "#lesson-template");
        dom::append(parent, &root);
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
        let panel = dom::find(&root, ".lesson-sliders");
        let control = |slider: &Slider| {
            let control = Control::all(&panel, [slider.key]).pop()?;
            Some(control.at_home(&step.start, slider.range.unwrap_or_default()))
        };
        let question = dom::find(&root, ".lesson-predict");
        dom::show(&question, step.prediction.is_some());
        dom::set_flag(&root, "data-asks", step.prediction.is_some());
        dom::set_flag(&root, "data-plots", step.has_plot());
        dom::show_in(&root, ".lesson-plot", step.has_plot());
        dom::show(
            &dom::find_action(&root, LessonsAction::ShowSolution),
            step.solved().is_some(),
        );
        let lanes = step
            .catalog()
            .map_or(0, |catalog| catalog.systems.len() + 1);
        dom::set_style(&root, "--lanes", &lanes.to_string());
        dom::set_flag(&root, "data-lanes", lanes > 0);
        let plot_name = if lanes > 0 { lanes::NAME } else { "lesson" };
        let board = dom::find(&root, ".lesson-board");
        dom::show_in(&board, "button", step.start.applies(Key::FormulaEvict));
        Self {
            leaderboard: step.has_leaderboard.then(|| WorldsTable::new(&board)),
            text: ProseView::new(&root, ".lesson-text"),
            question: (step.prediction.as_ref())
                .map(|asked| QuestionView::new(place, question, asked)),
            goal: ProseView::new(&root, ".lesson-goal"),
            status: ProseView::new(&root, ".lesson-status"),
            then: ProseView::new(&root, ".lesson-then"),
            plot: PlotView::new(&dom::find(&root, ".lesson-plot"), plot_name),
            controls: step.task.sliders.iter().filter_map(control).collect(),
            wants_focus: Cell::new(false),
            root,
        }
    }

    /// Goes on with the plot of the view that it replaces, since a new one is blank for a moment.
    pub fn keep_plot_of(&mut self, earlier: &mut Self) {
        earlier.plot.replace(&self.plot);
        std::mem::swap(&mut self.plot, &mut earlier.plot);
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

    /// The answer that a button stands for. If that is to be a typed number and is none, it says so.
    pub fn answer(&self, action: LessonsAction, value: &str) -> Option<Guess> {
        let guess = match action {
            LessonsAction::GiveNumber => Guess::Number(self.question.as_ref()?.typed_number()?),
            _ => value.parse().map_or(Guess::Skipped, Guess::Chose),
        };
        self.wants_focus.set(true);
        Some(guess)
    }

    pub fn render(&mut self, session: &mut Session, progress: &Progress, app: &App) {
        if !session.is_current && !app.may_linger {
            session.latest = Default::default();
        }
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
        let step = session.step();
        let replay = step
            .network
            .map(|second| format!("&view.place=network&view.time={second}"));
        dom::show_in(&self.root, ".lesson-watch", is_revealed && replay.is_some());
        for (anchor, view) in [(".lesson-lab", None), (".lesson-watch a", replay)] {
            let link = scenario.link() + &view.unwrap_or_default();
            for name in ["href", "data-value"] {
                dom::set_attr(&dom::find(&self.root, anchor), name, &link);
            }
        }
        self.text.show(&step.text, step, &session.at_start.values);
        if let Some(question) = &self.question {
            question.render(step, record.guess, &session.at_start.values);
        }
        self.render_plot(app, session, is_revealed);
        dom::show_in(
            &self.root,
            ".lesson-task",
            is_revealed && !step.task.is_empty(),
        );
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

    fn render_plot(&self, app: &App, session: &Session, is_revealed: bool) {
        let is_covered = !is_revealed && !session.step().has_given_series();
        dom::show_in(&self.root, ".lesson-cover", is_covered);
        let Some(runs) = session
            .runs()
            .filter(|_| !is_covered && session.step().has_plot())
        else {
            return self.plot.hide();
        };
        if let Some(catalog) = &session.catalog {
            return catalog.render(app, &self.plot, session.step(), is_revealed);
        }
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
                let plot =
                    runs.read(|trial, results| trial.plot(session.step(), results, is_revealed));
                let mut plot = plot.expect("the step has a plot");
                if plot.series.len() < session.step().series_count() {
                    plot.reading = "The rest appears when you have made your prediction.".into();
                }
                plot
            },
        );
    }

    fn render_task(&self, session: &Session, state: TaskState, app: &App) {
        let (step, latest) = (session.step(), &session.latest.values);
        let card = dom::find(&self.root, ".lesson-task");
        let state = if step.task.goal.is_some() {
            state
        } else {
            TaskState::Open
        };
        contents::mark(&card, state);
        dom::set_flag(&card, "data-stale", !session.is_current);
        let heading = match state {
            TaskState::Open if step.task.goal.is_none() => "Try it",
            TaskState::Open => "Your turn",
            TaskState::Shown => "Solution shown",
            TaskState::Done => "Done",
        };
        dom::set_text_in(&card, ".lesson-state", heading);
        self.goal
            .show(&step.task.text, step, &session.at_start.values);
        self.status.show(&step.task.status, step, latest);
        // The closing words quote the run, so they show only while the run bears them out.
        let is_met = session.latest.is_complete && step.task.is_met(latest);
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
