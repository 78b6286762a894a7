//! Marks handed-in files: it runs each task again, on the student's seed and with their settings.

use super::hand_in::Work;
use super::marks::{Marks, PredictionMark, StepMarks, TaskMark};
use super::trial::{Slot, plan_values};
use super::{Attempt, HandIn, Lesson, Numbers, Step};
use crate::error::{Result, quoted};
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
    /// Counted from 0.
    guess: Option<usize>,
    /// The settings as `KEY=VALUE`, for the teacher to read.
    settings: String,
    task: TaskWork,
    /// The values at the start and at the teacher's solution. They show whether the student's seed
    /// was a fair one.
    references: Option<(Vec<Slot>, Vec<Slot>)>,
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
        if let Some(guess) = work.guess.filter(|_| work.choice(step).is_none()) {
            note(&format!("There is no choice {guess}."));
        }
        let task = match work.settings.is_empty() {
            true => TaskWork::NotTried,
            false => Attempt::plan(step, &work.settings, plan).map_or_else(
                |error| {
                    note(&error.to_string());
                    TaskWork::Refused
                },
                TaskWork::Tried,
            ),
        };
        let references = step.solved().map(|solved| -> Result<_> {
            Ok((
                plan_values(step, &step.start, plan)?,
                plan_values(step, &solved, plan)?,
            ))
        });
        let settings = work
            .settings
            .iter()
            .map(|(key, value)| format!("{key}={value}"));
        Ok(Self {
            guess: work.choice(step),
            settings: settings.collect::<Vec<_>>().join(" "),
            task,
            references: references.transpose()?,
        })
    }

    fn marks(&self, step: &Step, results: &Results) -> StepMarks {
        StepMarks {
            prediction: match (self.guess, &step.prediction.answer) {
                (None, _) => PredictionMark::NotMade,
                (Some(guess), None) => PredictionMark::Unmarked(guess),
                (Some(guess), Some(answer)) if guess == answer.choice => PredictionMark::Right,
                (Some(_), Some(_)) => PredictionMark::Wrong,
            },
            task: match &self.task {
                TaskWork::NotTried => TaskMark::NotTried,
                TaskWork::Refused => TaskMark::NotRun,
                TaskWork::Tried(attempt) if attempt.is_met(step, results) => TaskMark::Done,
                TaskWork::Tried(_) => TaskMark::NotDone,
            },
            settings: self.settings.clone(),
        }
    }

    /// The ways in which the student's seed may have made this step unfair.
    fn doubts(&self, step: &Step, results: &Results) -> impl Iterator<Item = &'static str> {
        let mut doubts = Vec::new();
        if let (Some((start, solved)), Some(answer)) = (&self.references, &step.prediction.answer) {
            let values = |slots| Numbers::read(slots, results).values;
            if !answer.check.holds(&values(start)) {
                doubts.push("On this student's seed, the run does not bear out your answer.");
            }
            let is_done = self.marks(step, results).task == TaskMark::Done;
            if !is_done && !step.task.done.holds(&values(solved)) {
                doubts.push("On this student's seed, your own solution does not meet the task.");
            }
        }
        doubts.into_iter()
    }
}
