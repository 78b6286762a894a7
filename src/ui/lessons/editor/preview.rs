//! The step that is being edited, as students will see it. Nothing that is done in it is recorded.

use crate::lesson::{Guess, Lesson, Progress};
use crate::ui::action::{LessonsAction, Trigger};
use crate::ui::document::Address;
use crate::ui::lessons::session::Session;
use crate::ui::lessons::step_view::StepView;
use crate::ui::{App, PlaceId, dom};
use std::rc::Rc;
use web_sys::Element;

pub struct Preview {
    pub session: Session,
    view: StepView,
    guess: Guess,
}

impl Preview {
    /// `lesson` has the one step. If that `is_same` as the `earlier` one's, moved sliders stay where they are.
    pub fn new(
        app: &mut App,
        parent: &Element,
        lesson: Lesson,
        earlier: Option<Self>,
        is_same: bool,
    ) -> Self {
        let mut session = Session::new(Rc::new(lesson), 0);
        let (step, mut guess) = (session.step(), Guess::Skipped);
        let mut scenario = step.start.clone();
        match &earlier {
            Some(earlier) if is_same => {
                let moved = app.scenario().differences(&earlier.session.step().start);
                for key in
                    moved.filter(|&key| step.task.sliders.iter().any(|slider| slider.key == key))
                {
                    let taken = scenario.set(key.param().key, &app.scenario().text(key));
                    taken.expect("a scenario's own value is valid");
                }
                if earlier.guess == Guess::Open && step.prediction.is_some() {
                    guess = Guess::Open;
                }
            }
            None if *app.scenario() != Address::home(PlaceId::Lessons).scenario => {
                scenario = step.adopt(app.scenario());
            }
            _ => {}
        }
        app.correct_scenario(scenario);
        // The earlier runs go last, so that those which are still wanted run on.
        session.submit(app);
        let mut view = StepView::new(parent, &session, &Default::default());
        let has_catalog = |session: &Session| session.step().catalog().is_some();
        let is_alike =
            |earlier: &Self| is_same && has_catalog(&earlier.session) == has_catalog(&session);
        if let Some(mut earlier) = earlier.filter(is_alike) {
            view.keep_plot_of(&mut earlier.view);
        }
        Self {
            session,
            view,
            guess,
        }
    }

    pub fn submit(&mut self, app: &mut App) {
        app.correct_scenario(self.session.step().adopt(app.scenario()));
        self.session.submit(app);
    }

    /// Obeys the step's own buttons, and says whether the action was one of those.
    pub fn act(&mut self, app: &mut App, action: LessonsAction, trigger: &Trigger) -> bool {
        let step = self.session.step();
        match action {
            LessonsAction::Guess | LessonsAction::GiveNumber => {
                self.guess = self
                    .view
                    .answer(action, &trigger.value)
                    .unwrap_or(self.guess);
            }
            LessonsAction::ResetStep => app.start_over(step.start.clone()),
            LessonsAction::ShowSolution => {
                step.solved().into_iter().for_each(|it| app.start_over(it))
            }
            _ => return false,
        }
        true
    }

    pub fn toggle_answer(&mut self) {
        self.guess = if self.guess == Guess::Open {
            Guess::Skipped
        } else {
            Guess::Open
        };
    }

    pub fn render(&mut self, app: &App, toggle: &Element) {
        let (mut progress, lesson) = (Progress::default(), Rc::clone(&self.session.lesson));
        progress.guess(&lesson, 0, self.guess);
        progress.judge(&lesson, 0, &Default::default(), self.session.is_met());
        dom::show(toggle, self.session.step().prediction.is_some());
        dom::set_state(toggle, "aria-pressed", self.guess == Guess::Open);
        self.view.render(&mut self.session, &progress, app);
    }
}
