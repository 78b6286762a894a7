//! Marks handed-in files: it runs each task again, on the student's seed and with their settings.

use super::hand_in::Work;
use super::marks::{Marks, PredictionMark, StepMarks, TaskMark};
use super::trial::{Slot, plan_values};
use super::{Attempt, Form, Guess, HandIn, Lesson, Numbers, Prediction, Step};
use crate::error::{Result, quoted};
use crate::scenario::Scenario;
use crate::study::{Plan, Results};

pub const LIMITS_OF_MARKING: &str = "Marking shows that the handed-in settings meet each task on the \
    student's own seed. It cannot show who found them. Students can help each other, a setting that \
    works for one often works for another, and a student can look at a run before predicting it, \
    under another name or by editing the file.";

/// One student's file, waiting for its runs.
pub struct Marking {
    /// The teacher's lesson, on the student's seed.
    lesson: Lesson,
    steps: Vec<StepMarking>,
    notes: Vec<String>,
}

#[derive(Default)]
struct StepMarking {
    guess: Guess,
    /// The settings as `KEY=VALUE`, for the teacher to read.
    settings: String,
    task: TaskWork,
    /// The values at the start and at the teacher's solution, where the lesson has an answer and a
    /// solution. They give the right number, and show whether the student's seed was a fair one.
    start: Option<Vec<Slot>>,
    solved: Option<Vec<Slot>>,
}

/// What the student has handed in for a task.
#[derive(Default)]
enum TaskWork {
    #[default]
    NotTried,
    /// A note says why.
    Refused,
    Tried(Attempt),
}

impl Marking {
    /// Plans a file's runs. `lesson` may be the assignment itself, which marks the tasks but not the
    /// predictions.
    pub fn plan(lesson: &Lesson, hand_in: &HandIn) -> Result<(Self, Plan)> {
        if hand_in.has_title(&lesson.title) && !hand_in.is_for(lesson) {
            return Err(hand_in.other_version());
        }
        Self::plan_for_any_version(lesson, hand_in)
    }

    /// The same for a teacher who knows that an edit has left the choices and the tasks as they were.
    pub fn plan_for_any_version(lesson: &Lesson, hand_in: &HandIn) -> Result<(Self, Plan)> {
        let student = hand_in.student()?;
        hand_in.check_title(&lesson.title)?;
        let mut notes = Vec::new();
        if !hand_in.is_for(lesson) {
            notes.push("The student worked on another version of this assignment.".into());
        }
        let (lesson, mut plan) = (lesson.for_student(&student), Plan::default());
        let (works, left_over) = hand_in.by_step(&lesson);
        let mut steps = Vec::new();
        for (index, (step, work)) in lesson.steps.iter().zip(works).enumerate() {
            let mut note = |text: &str| notes.push(format!("Step {}: {text}", index + 1));
            steps.push(match work {
                Some(work) => StepMarking::plan(step, work, &mut plan, note)?,
                None => {
                    note("The file does not have this step.");
                    StepMarking::default()
                }
            });
        }
        notes.extend(left_over.iter().map(|work| {
            format!(
                "The lesson has no place for the file's step {}.",
                quoted(&work.title)
            )
        }));
        Ok((
            Self {
                lesson,
                steps,
                notes,
            },
            plan,
        ))
    }

    /// The marks, once every job of the plan has its result.
    pub fn marks(&self, results: &Results) -> Marks {
        let mut notes = self.notes.clone();
        let mut steps = Vec::new();
        for (index, (marking, step)) in self.steps.iter().zip(&self.lesson.steps).enumerate() {
            steps.push(marking.marks(step, results));
            let doubts = marking.doubts(step, results);
            notes.extend(doubts.map(|doubt| format!("Step {}: {doubt}", index + 1)));
        }
        Marks {
            student: self
                .lesson
                .student
                .clone()
                .expect("set when it was planned"),
            has_answers: !self.lesson.is_assignment,
            steps,
            notes,
        }
    }
}

impl StepMarking {
    fn plan(step: &Step, work: &Work, plan: &mut Plan, mut note: impl FnMut(&str)) -> Result<Self> {
        let guess = Some(work.answer()).filter(|&guess| step.takes(guess));
        match (guess, work.guess, work.number) {
            (None, Some(choice), _) => note(&format!("There is no choice {choice}.")),
            (None, _, Some(_)) => note("The file has a number, and the step asks for none."),
            _ => {}
        }
        let task = match work.settings.is_empty() || step.task.goal.is_none() {
            true => TaskWork::NotTried,
            false => Attempt::plan(step, &work.settings, plan).map_or_else(
                |error| {
                    note(&error.to_string());
                    TaskWork::Refused
                },
                TaskWork::Tried,
            ),
        };
        let has_answer = step.prediction.as_ref().is_some_and(Prediction::has_answer);
        let mut values = |scenario: Scenario| plan_values(step, &scenario, plan);
        let settings = work
            .settings
            .iter()
            .map(|(key, value)| format!("{key}={value}"));
        Ok(Self {
            guess: guess.unwrap_or_default(),
            settings: settings.collect::<Vec<_>>().join(" "),
            task,
            start: has_answer.then(|| values(step.start.clone())).transpose()?,
            solved: step.solved().map(values).transpose()?,
        })
    }

    fn marks(&self, step: &Step, results: &Results) -> StepMarks {
        let start = values(&self.start, results).unwrap_or_default();
        let prediction = step.prediction.as_ref();
        let is_numeric = |asked: &&Prediction| matches!(asked.form, Form::Number { .. });
        let given = match self.guess {
            Guess::Number(number) => Some(number),
            _ => None,
        };
        StepMarks {
            prediction: prediction.map(|asked| {
                match (asked.is_right(self.guess, &start), self.guess) {
                    (Some(true), _) => PredictionMark::Right,
                    (Some(false), _) => PredictionMark::Wrong,
                    (None, Guess::Chose(choice)) => PredictionMark::Unmarked(choice),
                    (None, Guess::Number(_)) => PredictionMark::UnmarkedNumber,
                    (None, Guess::Open | Guess::Skipped) => PredictionMark::NotMade,
                }
            }),
            numbers: (prediction.filter(is_numeric))
                .map(|asked| [given, asked.right_number(&start)]),
            task: step.task.goal.as_ref().map(|_| match &self.task {
                TaskWork::NotTried => TaskMark::NotTried,
                TaskWork::Refused => TaskMark::NotRun,
                TaskWork::Tried(attempt) if attempt.is_met(step, results) => TaskMark::Done,
                TaskWork::Tried(_) => TaskMark::NotDone,
            }),
            settings: self.settings.clone(),
        }
    }

    /// The ways in which the student's seed may have made this step unfair.
    fn doubts(&self, step: &Step, results: &Results) -> impl Iterator<Item = &'static str> {
        let mut doubts = Vec::new();
        let asked = step.prediction.as_ref().zip(values(&self.start, results));
        if asked.is_some_and(|(asked, start)| asked.doubt(&start).is_some()) {
            doubts.push("On this student's seed, the run does not bear out your answer.");
        }
        let is_done = self.marks(step, results).task == Some(TaskMark::Done);
        if !is_done
            && values(&self.solved, results).is_some_and(|solved| !step.task.is_met(&solved))
        {
            doubts.push("On this student's seed, your own solution does not meet the task.");
        }
        doubts.into_iter()
    }
}

fn values(slots: &Option<Vec<Slot>>, results: &Results) -> Option<Vec<f64>> {
    Some(Numbers::read(slots.as_ref()?, results).values)
}
