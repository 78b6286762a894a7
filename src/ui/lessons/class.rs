//! The students' files that have been dropped on the page. Each is marked by its own version of the lesson.

use crate::error::{Error, Result};
use crate::lesson::{HandIn, Lesson, Marking, Marks};
use crate::ui::small_files::SmallFile;
use crate::ui::{App, Priority, Runs};
use std::rc::Rc;

#[derive(Default)]
pub struct Class {
    files: Vec<Entry>,
    /// The title of the assignment that most of the files are for.
    pub title: Option<String>,
    /// Every lesson that has been at hand here. Two versions of one often have the same file name.
    lessons: Vec<Rc<Lesson>>,
    /// Whether the page shows the marks as they are now.
    pub is_shown: bool,
}

/// One student's file.
struct Entry {
    file: SmallFile,
    hand_in: Result<HandIn>,
    /// The version of the assignment that the file is for, once that is at hand.
    lesson: Option<Rc<Lesson>>,
    stage: Stage,
}

enum Stage {
    /// The file has been added, and its lesson has yet to be looked for.
    New,
    /// The file is for the assignment, but for a version that is not at hand.
    Unmatched(Error),
    Running(Box<Runs<Marking>>),
    Over(Result<Marks>),
}

impl Class {
    pub fn size(&self) -> usize {
        self.files.len()
    }

    /// A file that has been given before is not listed twice.
    pub fn add(&mut self, file: SmallFile) {
        let is_same = |Entry { file: old, .. }: &Entry| {
            old.name == file.name && old.bytes.as_ref().ok() == file.bytes.as_ref().ok()
        };
        if !self.files.iter().any(is_same) {
            self.files.push(Entry {
                hand_in: file.hand_in(),
                lesson: None,
                stage: Stage::New,
                file,
            });
        }
    }

    pub fn add_lesson(&mut self, lesson: &Rc<Lesson>) {
        self.lessons.retain(|other| !Rc::ptr_eq(other, lesson));
        self.lessons.push(Rc::clone(lesson));
    }

    /// Finds each file's lesson among those at hand, and starts the runs of every file that has no marks.
    pub fn start(&mut self, app: &mut App, lessons: &[Rc<Lesson>]) {
        lessons.iter().for_each(|lesson| self.add_lesson(lesson));
        self.title = self.commonest_title();
        let title = self.title.as_deref().unwrap_or_default();
        for entry in &mut self.files {
            let hand_in = entry.hand_in.iter().find(|file| file.has_title(title));
            // One with answers is best, then the teacher's file, then what the browser keeps, and then the latest.
            let lesson = (self.lessons.iter())
                .filter(|lesson| hand_in.is_some_and(|file| file.is_for(lesson)))
                .max_by_key(|lesson| (!lesson.is_assignment, lesson.is_own(), lesson.is_kept()));
            if lesson.is_none() || lesson.map(Rc::as_ptr) != entry.lesson.as_ref().map(Rc::as_ptr) {
                entry.stage = Stage::plan(&entry.hand_in, title, lesson.map(Rc::as_ref));
                entry.lesson = lesson.cloned();
            }
        }
        self.running()
            .for_each(|runs| runs.start(app, Priority::Sweep));
        self.is_shown = false;
        self.collect();
    }

    fn commonest_title(&self) -> Option<String> {
        let hand_ins = || self.files.iter().flat_map(|entry| &entry.hand_in);
        let count = |title: &&String| hand_ins().filter(|file| file.has_title(title)).count();
        hand_ins()
            .map(|file| &file.assignment)
            .rev()
            .max_by_key(count)
            .cloned()
    }

    fn running(&mut self) -> impl Iterator<Item = &mut Runs<Marking>> {
        self.files
            .iter_mut()
            .filter_map(|entry| match &mut entry.stage {
                Stage::Running(running) => Some(&mut **running),
                Stage::New | Stage::Unmatched(_) | Stage::Over(_) => None,
            })
    }

    pub fn stop(&mut self) {
        self.running().for_each(Runs::pause);
    }

    /// Takes in the runs that have finished.
    pub fn collect(&mut self) {
        for Entry { stage, .. } in &mut self.files {
            let Stage::Running(running) = stage else {
                continue;
            };
            *stage = Stage::Over(match running.error() {
                Some(fault) => Err(Error::new(fault)),
                None if running.is_done() => Ok(running.read(Marking::marks)),
                None => continue,
            });
            self.is_shown = false;
        }
    }

    /// The files that are not waiting for a run, each with its name.
    pub fn finished(&self) -> Vec<(&str, std::result::Result<&Marks, &Error>)> {
        let files = self.files.iter();
        files
            .filter_map(|Entry { file, stage, .. }| match stage {
                Stage::Over(marks) => Some((&*file.name, marks.as_ref())),
                Stage::Unmatched(error) => Some((&*file.name, Err(error))),
                Stage::New | Stage::Running(_) => None,
            })
            .collect()
    }

    /// The lessons that the files are marked by, each with the number of its files.
    pub fn used(&self) -> Vec<(&Lesson, usize)> {
        let used = self.lessons.iter().map(|lesson| {
            let files = self.files.iter().flat_map(|entry| &entry.lesson);
            (
                &**lesson,
                files.filter(|own| Rc::ptr_eq(own, lesson)).count(),
            )
        });
        used.filter(|(_, files)| *files > 0).collect()
    }

    /// If some files' version is missing: a lesson at hand that has their title, and how many they are.
    pub fn wrong_version(&self) -> Option<(&Lesson, usize)> {
        let is_unmatched = |entry: &&Entry| matches!(entry.stage, Stage::Unmatched(_));
        let unmatched: Vec<_> = self
            .files
            .iter()
            .filter(is_unmatched)
            .flat_map(|entry| &entry.hand_in)
            .collect();
        let first = unmatched.first()?;
        let namesake = self
            .lessons
            .iter()
            .rfind(|lesson| first.has_title(&lesson.title))?;
        Some((namesake, unmatched.len()))
    }
}

impl Stage {
    /// `title` is that of the assignment that is being marked.
    fn plan(hand_in: &Result<HandIn>, title: &str, lesson: Option<&Lesson>) -> Self {
        let plan = |hand_in: &HandIn| {
            hand_in.check_title(title)?;
            let Some(lesson) = lesson else {
                return Ok(Self::Unmatched(hand_in.other_version()));
            };
            let (marking, plan) = Marking::plan(lesson, hand_in)?;
            Ok(Self::Running(Box::new(Runs::new(marking, plan))))
        };
        let planned = hand_in.as_ref().map_err(Error::clone).and_then(plan);
        planned.unwrap_or_else(|error| Self::Over(Err(error)))
    }
}
