//! What a student does on an assignment's first page: give a name, save the work, and bring it back.

use super::{Lessons, Screen, links, store};
use crate::error::{Error, Result, quoted, refuse};
use crate::lesson::{HandIn, Lesson, Student, TaskState};
use crate::ui::small_files::SmallFile;
use crate::ui::{App, dom};
use std::rc::Rc;

impl Lessons {
    /// Makes the typed name the student's, and returns the assignment on that seed. It returns nothing
    /// if the name is refused, or if the page first has to ask whether it is a correction or another
    /// student's. With `has_said_whose`, that question has been answered.
    fn take_name(&mut self, has_said_whose: bool) -> Option<Rc<Lesson>> {
        let Screen::Cover(cover) = &mut self.screen else {
            return None;
        };
        let typed = Student::named(&cover.typed_name());
        cover.refusal = typed
            .as_ref()
            .err()
            .map(Error::to_string)
            .unwrap_or_default();
        let (student, lesson) = (typed.ok()?, Rc::clone(&cover.lesson));
        if lesson.student.as_ref() == Some(&student) {
            return Some(lesson);
        }
        let has_other_work = |earlier: &Student| {
            earlier.identity() != student.identity() && self.progress.get().has_work_of(earlier)
        };
        if !has_said_whose && lesson.student.iter().any(has_other_work) {
            cover.ask_about(student);
            return None;
        }
        Some(self.work_as(student, &lesson))
    }

    fn work_as(&mut self, student: Student, lesson: &Lesson) -> Rc<Lesson> {
        store::remember(&student);
        self.collection.set_student(student);
        self.inherit();
        let lesson = self.collection.find(&lesson.id);
        lesson.expect("the lesson in sight is at hand")
    }

    /// Goes to the student's first open step. With `is_other`, they have said that the work in sight
    /// is someone else's.
    pub(super) fn start_assignment(&mut self, app: &mut App, is_other: bool) {
        let Some(lesson) = self.take_name(is_other) else {
            return;
        };
        let is_open = |&step: &usize| self.progress.get().of(&lesson, step).task == TaskState::Open;
        let step = (0..lesson.steps.len()).find(is_open).unwrap_or(0);
        // Work that may be another version's is shown first, with the way to set it aside.
        let has_seen = self
            .lesson()
            .is_some_and(|seen| seen.student == lesson.student);
        if !has_seen && self.progress.get().may_be_for_other_version(&lesson) {
            return self.turn_to(app, &links::opening(&lesson));
        }
        self.turn_to(app, &links::step(&lesson, step));
    }

    pub(super) fn correct_name(&mut self, app: &mut App, earlier: &Lesson) {
        let Some(lesson) = self.take_name(true) else {
            return;
        };
        if let (Some(from), Some(to)) = (&earlier.student, &lesson.student) {
            self.progress.change(|progress| progress.rename(from, to));
        }
        self.turn_to(app, &links::opening(&lesson));
        app.warn("Your answers are kept. The corrected name gives slightly other numbers, so look whether each task is still done, and then save your file again.");
    }

    pub(super) fn save_hand_in(&mut self, app: &mut App) {
        let Some(lesson) = self.take_name(false) else {
            return;
        };
        let student = lesson
            .student
            .as_ref()
            .expect("the name has just been taken");
        let hand_in = HandIn::of(&lesson, student, self.progress.get());
        let name = hand_in.file_name();
        dom::download(&name, "application/json", hand_in.write().as_bytes());
        app.notify(format!("Give the file {name} to your teacher."));
        app.touch();
    }

    /// Takes in the saved file that the student has chosen, if there is one.
    pub(super) fn resume(&mut self, app: &mut App) {
        let Screen::Cover(cover) = &mut self.screen else {
            return;
        };
        let Some(file) = cover.take_saved_file() else {
            return;
        };
        let lesson = Rc::clone(&cover.lesson);
        match saved_work(&file, &lesson) {
            Ok((student, hand_in)) => {
                let lesson = self.work_as(student, &lesson);
                (self.progress).change(|progress| hand_in.restore(&lesson, progress));
                app.notify(format!("Your work is back from {}.", quoted(&file.name)));
            }
            Err(error) => cover.refusal = error.to_string(),
        }
    }
}

fn saved_work(file: &SmallFile, lesson: &Lesson) -> Result<(Student, HandIn)> {
    let name = quoted(&file.name);
    let Ok(hand_in) = file.hand_in() else {
        refuse!(
            "{name} is not saved work, or is damaged. Choose a file that ends in .handin.json."
        );
    };
    if !hand_in.is_for(lesson) {
        refuse!(
            "{name} is work on another assignment, or on another version of this one. Open the link that you did it from."
        );
    }
    Ok((hand_in.student()?, hand_in))
}
