//! The Lessons: a list of them, one step of one, an assignment's first page, the marking of one, or the editor.

mod actions;
mod authoring;
mod catalog;
mod checks;
mod class;
mod collection;
mod contents;
mod cover;
mod drafts;
mod editor;
mod links;
mod marking;
mod prose;
mod question_view;
mod session;
mod step_view;
mod store;
mod student;

use super::{App, Event, Place, dom, later, small_files};
use crate::error::{Error, quoted};
use crate::lesson::{Guess, Lesson, text_of};
use crate::scenario::Cost;
use checks::Checks;
use collection::{Collection, Named};
use cover::Cover;
use drafts::Drafts;
use editor::Editor;
use marking::MarkingView;
use session::Session;
use small_files::SmallFile;
use std::rc::Rc;
use step_view::StepView;
use store::StoredProgress;
use web_sys::Element;

pub struct Lessons {
    root: Element,
    collection: Collection,
    progress: StoredProgress,
    drafts: Drafts,
    checks: Checks,
    screen: Screen,
    /// It keeps its files while another screen is in sight.
    marking: MarkingView,
    /// Why a file could not be read, and the era that this belongs to.
    fault: String,
    fault_era: u32,
    /// The text of the lesson that was last refused, which the editor can help to mend.
    refused: Option<String>,
    /// Why the lesson in the link is not shown.
    absence: String,
    /// Whether the next render moves the focus to the heading, as a new page would.
    has_turned: bool,
}

enum Screen {
    /// A lesson is on its way, or the place is hidden.
    Nothing,
    Contents,
    Cover(Cover),
    Step(Box<(Session, StepView)>),
    Marking,
    Editor(Box<Editor>),
}

pub(super) fn mount(root: &Element) -> Box<dyn Place> {
    dom::fill(root, include_str!("../../../web/lessons.html"));
    dom::fill(root, include_str!("../../../web/homework.html"));
    dom::fill(root, include_str!("../../../web/editor.html"));
    let open = |files| later(|app| app.open_in_lessons(files));
    small_files::listen(&dom::find(root, "#lesson-picker"), open).forever();
    // Another tab has stored something, which may be progress or the draft in sight.
    let take_in = |app: &mut App| {
        if app.view("edit").is_some() {
            app.touch();
        }
    };
    dom::listen(&dom::window(), "storage", move |_: web_sys::Event| {
        later(take_in)
    })
    .forever();
    Box::new(Lessons {
        root: root.clone(),
        collection: Collection::new(),
        progress: StoredProgress::default(),
        drafts: Drafts::default(),
        checks: Checks::default(),
        screen: Screen::Nothing,
        marking: MarkingView::new(dom::find(root, "#marking")),
        fault: String::new(),
        fault_era: 0,
        refused: None,
        absence: String::new(),
        has_turned: false,
    })
}

impl Lessons {
    /// Shows the screen that the link asks for.
    fn follow(&mut self, app: &mut App) {
        if std::mem::replace(&mut self.fault_era, app.era()) != app.era() {
            (self.fault, self.refused) = Default::default();
        }
        if let Some(capture) = app.for_editor.take() {
            self.add_to_draft(app, &capture);
        }
        self.fault += &self.collection.receive_shipped().join("\n");
        if self.collection.is_loading() {
            return;
        }
        let files = std::mem::take(&mut app.for_lessons);
        if !files.is_empty() {
            self.take_files(app, files);
            self.fault_era = app.era();
        }
        self.resume(app);
        let named = self.collection.named_by(app);
        // A moved slider brings in no lesson, and must not wait for this.
        if !app.is_edited {
            self.inherit();
        }
        self.absence = named
            .as_ref()
            .err()
            .map(Error::to_string)
            .unwrap_or_default();
        if app.view("mark").is_some() {
            self.screen = Screen::Marking;
            for lesson in self.drafts.for_marking() {
                self.marking.class.add_lesson(&lesson);
            }
            return self.marking.class.start(app, self.collection.all());
        }
        self.marking.class.stop();
        if let Some(id) = app.view("edit").map(String::from) {
            return self.show_editor(app, &id);
        }
        match named.unwrap_or(Named::Nothing) {
            Named::Nothing => self.screen = Screen::Contents,
            Named::Awaited => self.screen = Screen::Nothing,
            Named::Lesson(lesson) => {
                let has_begun = lesson.student.is_some() && app.view("step").is_some();
                if lesson.is_assignment && !has_begun {
                    self.show_cover(lesson);
                } else {
                    let index = linked_step(app, &lesson);
                    self.show_step(app, lesson, index);
                }
            }
        }
    }

    /// Gives the lessons at hand any work that is stored for them without a fingerprint.
    fn inherit(&mut self) {
        let lessons = self.collection.all();
        (self.progress)
            .change(|progress| lessons.iter().for_each(|lesson| progress.inherit(lesson)));
    }

    fn show_cover(&mut self, lesson: Rc<Lesson>) {
        if !matches!(&self.screen, Screen::Cover(cover) if Rc::ptr_eq(&cover.lesson, &lesson)) {
            // Dropping the old screen first removes its elements, whose ids the new one uses again.
            self.screen = Screen::Nothing;
            self.screen = Screen::Cover(Cover::new(&self.root, lesson));
        }
    }

    fn show_step(&mut self, app: &mut App, lesson: Rc<Lesson>, index: usize) {
        if !matches!(&self.screen, Screen::Step(open) if open.0.is_at(&lesson, index)) {
            self.screen = Screen::Nothing;
            let neighbours = self.collection.neighbours(&lesson, index);
            let session = Session::new(Rc::clone(&lesson), index);
            let view = StepView::new(&self.root, &session, &neighbours);
            self.screen = Screen::Step(Box::new((session, view)));
        }
        let Screen::Step(open) = &mut self.screen else {
            return;
        };
        let step = &lesson.steps[index];
        if step.prediction.is_none() {
            (self.progress).change(|progress| progress.guess(&lesson, index, Guess::Skipped));
        }
        let record = self.progress.get().of(&lesson, index);
        let mut scenario = step.adopt(app.scenario());
        if std::mem::take(&mut app.is_edited) {
            open.0.tried.insert(step.settings(&scenario));
        }
        if lesson.is_assignment {
            // A student comes back to their own settings, and not to those in a friend's link.
            if record.guess == Guess::Open || !open.0.is_own(&scenario, &record) {
                scenario = step
                    .with(&record.settings)
                    .unwrap_or_else(|_| step.start.clone());
            }
        } else if scenario != step.start {
            // Sliders can only be moved after the question. A link that has moved them skips it too,
            // so that it shows what its sender saw.
            self.progress
                .change(|progress| progress.guess(&lesson, index, Guess::Skipped));
        }
        app.correct_scenario(scenario);
        open.0.submit(app);
        open.1.enter_formula(app);
    }

    fn turn_to(&mut self, app: &mut App, link: &str) {
        app.open(link);
        self.has_turned = true;
    }

    /// Takes in lesson files and students' files. A bad lesson file leaves what is in sight as it is.
    fn take_files(&mut self, app: &mut App, files: Vec<SmallFile>) {
        let is_marking = app.view("mark").is_some() || files.iter().any(SmallFile::is_hand_in);
        let (mut opened, mut faults) = (None, Vec::new());
        self.refused = None;
        for file in files {
            if is_marking && !file.is_lesson() {
                self.marking.class.add(file);
                continue;
            }
            let bytes = (file.bytes)
                .map_err(|error| Error::new(format!("{}: {error}", quoted(&file.name))));
            match bytes
                .clone()
                .and_then(|bytes| Lesson::open(&file.name, &bytes))
            {
                Ok(lesson) => self
                    .marking
                    .class
                    .add_lesson(opened.insert(self.collection.add(lesson))),
                Err(error) => {
                    let text = text_of(&file.name, bytes.as_deref().unwrap_or_default()).ok();
                    self.refused = text.filter(|text| text.contains("step")).map(String::from);
                    faults.push(error.to_string());
                }
            }
        }
        self.fault = faults.join("\n");
        dom::window().scroll_to_with_x_and_y(0.0, 0.0);
        if is_marking {
            self.turn_to(app, links::MARKING);
        } else if let Some(lesson) = opened {
            self.open_file(app, &lesson);
        }
    }

    /// A file that is opened again keeps its step, so that its author can edit and look in turn.
    fn open_file(&mut self, app: &mut App, lesson: &Lesson) {
        let is_linked = app.view("lesson") == Some(&lesson.id);
        let step = app.view("step").and_then(|step| step.parse::<usize>().ok());
        let was_awaited = ["source", "from"].iter().all(|key| app.view(key).is_none())
            && !matches!(self.screen, Screen::Step(_));
        match step.filter(|step| is_linked && (1..=lesson.steps.len()).contains(step)) {
            // The link that asked for this file may have moved the sliders, so it is kept.
            Some(_) if was_awaited => self.has_turned = true,
            Some(step) => self.turn_to(app, &links::step(lesson, step - 1)),
            None => self.turn_to(app, &links::opening(lesson)),
        }
    }

    /// Takes in the runs that have ended, and records how the tasks stand.
    fn record_tasks(&mut self, app: &mut App) {
        if let Screen::Step(open) = &mut self.screen {
            open.0.read();
            // After an action, the runs are those of the earlier settings until the change is followed.
            if !app.changed {
                (self.progress).change(|progress| open.0.record(app.scenario(), progress));
            }
        }
        if let Screen::Editor(editor) = &mut self.screen {
            editor.advance(&mut self.drafts);
        }
        (self.checks).follow(app, self.collection.all(), &mut self.progress);
    }
}

/// The step that the link names, counted from 0.
fn linked_step(app: &mut App, lesson: &Lesson) -> usize {
    let (typed, steps) = (app.view("step").unwrap_or("1"), lesson.steps.len());
    let step = typed.parse().ok().filter(|n| (1..=steps).contains(n));
    if step.is_none() {
        let typed = quoted(typed);
        app.warn(format!(
            "This lesson has steps 1 to {steps}, and no step {typed}."
        ));
        app.set_view_quietly("step", "1");
    }
    step.unwrap_or(1) - 1
}

impl Place for Lessons {
    fn update(&mut self, app: &mut App, event: &Event) {
        self.progress.refresh();
        match event {
            Event::Changed => self.follow(app),
            Event::Left => {
                (self.screen, self.checks) = (Screen::Nothing, Checks::default());
                return self.marking.class.stop();
            }
            Event::Step(direction) => self.obey_clicker(app, *direction > 0),
            Event::Progress => self.marking.class.collect(),
            Event::Frame(_) => {}
        }
        self.record_tasks(app);
    }

    fn render(&mut self, app: &App) {
        self.progress.refresh();
        let message = if self.fault.is_empty() {
            &self.absence
        } else {
            &self.fault
        };
        dom::set_text_in(&self.root, "#lesson-fault", message);
        dom::show_in(&self.root, "#lesson-mend", self.refused.is_some());
        let contents = dom::find(&self.root, "#lesson-contents");
        dom::show(&contents, matches!(self.screen, Screen::Contents));
        self.marking.render(matches!(self.screen, Screen::Marking));
        let progress = self.progress.get();
        let heading = match &mut self.screen {
            Screen::Nothing => return,
            Screen::Contents => {
                contents::render(&contents, self.collection.all(), progress);
                contents::render_drafts(&contents, &self.drafts);
                "#lesson-contents h2"
            }
            Screen::Cover(cover) => {
                cover.render(progress);
                ".assignment h2"
            }
            Screen::Step(open) => {
                open.1.render(&mut open.0, progress, app);
                ".lesson h3"
            }
            Screen::Marking => "#marking h2",
            Screen::Editor(editor) => {
                editor.render(app, &self.drafts);
                ".editor h2"
            }
        };
        if std::mem::take(&mut self.has_turned) {
            dom::focus(&dom::find(&self.root, heading));
            dom::window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    }

    fn cost(&self, _: &App) -> Cost {
        match &self.screen {
            Screen::Step(open) => open.0.cost().and(open.1.cost()),
            Screen::Editor(editor) => editor.cost(),
            _ => Cost::default(),
        }
    }

    /// At this width the text stands beside the plot. A step's height fits the longest that is shipped, but
    /// not a leaderboard under it.
    fn embed_size(&self, _: &App) -> (u32, u32) {
        match self.screen {
            Screen::Contents => (960, 1340),
            _ => (960, 900),
        }
    }
}
