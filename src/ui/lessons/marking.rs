//! The teacher's screen: it marks the students' files that are dropped on the page.

use super::links;
use crate::chart::csv_for_excel;
use crate::error::{Error, Result, quoted};
use crate::lesson::{HandIn, LIMITS_OF_MARKING, Lesson, MarkSheet, Marking, Marks};
use crate::ui::action::LessonsAction;
use crate::ui::pool::Batch;
use crate::ui::small_files::SmallFile;
use crate::ui::{App, Priority, dom};
use std::rc::Rc;
use web_sys::Element;

pub struct MarkingView {
    root: Element,
    files: Vec<Entry>,
    /// The title of the assignment that most of the files are for.
    title: Option<String>,
    /// Every lesson that has been at hand here. Two versions of one often have the same file name.
    lessons: Vec<Rc<Lesson>>,
    is_table_stale: bool,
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
    /// The file is for the assignment, but for a version that is not at hand.
    Unmatched(Error),
    Running(Box<(Marking, Batch)>),
    Over(Result<Marks>),
}

impl MarkingView {
    pub fn new(root: Element) -> Self {
        dom::set_text_in(&root, ".marking-limits", LIMITS_OF_MARKING);
        links::lead(&dom::find(&root, ".lesson-all"), links::CONTENTS);
        Self {
            root,
            files: Vec::new(),
            title: None,
            lessons: Vec::new(),
            is_table_stale: true,
        }
    }

    /// A file that has been given before is not listed twice.
    pub fn add(&mut self, file: SmallFile) {
        let is_same = |Entry { file: old, .. }: &Entry| {
            old.name == file.name && old.bytes.as_ref().ok() == file.bytes.as_ref().ok()
        };
        if !self.files.iter().any(is_same) {
            let hand_in = file.hand_in();
            self.files.push(Entry {
                stage: Stage::plan(&hand_in, "", None),
                lesson: None,
                hand_in,
                file,
            });
        }
    }

    pub fn add_lesson(&mut self, lesson: &Rc<Lesson>) {
        self.lessons.retain(|other| !Rc::ptr_eq(other, lesson));
        self.lessons.push(Rc::clone(lesson));
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.root.clone());
    }

    /// Finds each file's lesson among those at hand, and starts the runs of every file that has no marks.
    pub fn start(&mut self, app: &mut App, lessons: &[Rc<Lesson>]) {
        lessons.iter().for_each(|lesson| self.add_lesson(lesson));
        self.title = self.commonest_title();
        let title = self.title.as_deref().unwrap_or_default();
        for entry in &mut self.files {
            let hand_in = entry.hand_in.iter().find(|file| file.has_title(title));
            // One with answers is best, then the teacher's own, and then the latest.
            let lesson = (self.lessons.iter())
                .filter(|lesson| hand_in.is_some_and(|file| file.is_for(lesson)))
                .max_by_key(|lesson| (!lesson.is_assignment, lesson.is_own()));
            if lesson.is_none() || lesson.map(Rc::as_ptr) != entry.lesson.as_ref().map(Rc::as_ptr) {
                entry.stage = Stage::plan(&entry.hand_in, title, lesson.map(Rc::as_ref));
                entry.lesson = lesson.cloned();
            }
        }
        self.batches()
            .for_each(|batch| batch.start(app, Priority::Sweep));
        self.is_table_stale = true;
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

    fn batches(&mut self) -> impl Iterator<Item = &mut Batch> {
        self.files
            .iter_mut()
            .filter_map(|entry| match &mut entry.stage {
                Stage::Running(running) => Some(&mut running.1),
                Stage::Unmatched(_) | Stage::Over(_) => None,
            })
    }

    pub fn stop(&mut self) {
        self.batches().for_each(Batch::stop);
    }

    /// Takes in the runs that have finished.
    pub fn collect(&mut self) {
        for Entry { stage, .. } in &mut self.files {
            let Stage::Running(running) = stage else {
                continue;
            };
            let (marking, batch) = &mut **running;
            batch.collect();
            *stage = Stage::Over(match &batch.fault {
                Some(fault) => Err(Error::new(fault.clone())),
                None if batch.is_done() => Ok(marking.marks(&batch.results())),
                None => continue,
            });
            self.is_table_stale = true;
        }
    }

    fn finished(&self) -> Vec<(&str, std::result::Result<&Marks, &Error>)> {
        let files = self.files.iter();
        files
            .filter_map(|Entry { file, stage, .. }| match stage {
                Stage::Over(marks) => Some((&*file.name, marks.as_ref())),
                Stage::Unmatched(error) => Some((&*file.name, Err(error))),
                Stage::Running(_) => None,
            })
            .collect()
    }

    /// The lessons that the files are marked by, each with the number of its files.
    fn used(&self) -> Vec<(&Lesson, usize)> {
        let used = self.lessons.iter().map(|lesson| {
            let files = self.files.iter().flat_map(|entry| &entry.lesson);
            (
                &**lesson,
                files.filter(|own| Rc::ptr_eq(own, lesson)).count(),
            )
        });
        used.filter(|(_, files)| *files > 0).collect()
    }

    pub fn save(&self) {
        let csv = csv_for_excel(MarkSheet::new(&self.finished()).csv());
        dom::download("marks.csv", "text/csv", csv.as_bytes());
    }

    fn status(&self) -> String {
        let (finished, all, used) = (self.finished(), self.files.len(), self.used());
        let Some(title) = self.title.as_deref().map(quoted) else {
            let fault = |(name, marks): (&str, std::result::Result<_, &Error>)| {
                Some(format!(
                    "No file can be marked. The first is {}. {}",
                    quoted(name),
                    marks.err()?
                ))
            };
            return finished.into_iter().find_map(fault).unwrap_or_default();
        };
        let marked = finished.iter().filter(|file| file.1.is_ok()).count();
        if used.is_empty() {
            format!("These files are for {title}. Now drop the lesson file that you made it from.")
        } else if finished.len() < all {
            format!(
                "Running the tasks again: {} of {all} files are finished.",
                finished.len()
            )
        } else if used.iter().all(|(lesson, _)| lesson.is_assignment) {
            format!("Marked {marked} of {all} for {title}, but only the tasks.")
        } else {
            format!("Marked {marked} of {all} for {title}.")
        }
    }

    /// Which lessons the marks come from, and which are still needed.
    fn sources(&self) -> String {
        let files = |count: usize| {
            if count == 1 {
                "1 file".into()
            } else {
                format!("{count} files")
            }
        };
        let used = self.used();
        let mut sentences = Vec::new();
        for &(lesson, count) in &used {
            let which = if used.len() == 1 {
                "The marks".into()
            } else {
                format!("The marks of {}", files(count))
            };
            sentences.push(format!("{which} come from {}.", described(lesson)));
            if lesson.is_assignment {
                sentences.push(format!(
                    "That has no answers. To mark the predictions too, drop {}.",
                    lesson.where_answers_are()
                ));
            }
        }
        let unmatched = self
            .files
            .iter()
            .filter(|entry| matches!(entry.stage, Stage::Unmatched(_)));
        let has_title = |lesson: &&Rc<Lesson>| {
            unmatched
                .clone()
                .flat_map(|entry| &entry.hand_in)
                .any(|file| file.has_title(&lesson.title))
        };
        match self.lessons.iter().rfind(has_title) {
            Some(namesake) if used.is_empty() => sentences.push(format!(
                "They cannot be marked by {}, which is another version. Your file must be as it was when you made the assignment.",
                described(namesake)
            )),
            Some(_) => sentences.push(format!(
                "The work in {} is on another version. Drop that version's lesson file too.",
                files(unmatched.count())
            )),
            None => {}
        }
        sentences.join(" ")
    }

    pub fn render(&mut self, is_visible: bool) {
        dom::show(&self.root, is_visible);
        if !is_visible || !std::mem::take(&mut self.is_table_stale) {
            return;
        }
        dom::set_text_in(&self.root, ".marking-status", &self.status());
        dom::set_text_in(&self.root, ".marking-lessons", &self.sources());
        let (finished, has_lesson) = (self.finished(), !self.used().is_empty());
        let is_whole = has_lesson && finished.len() == self.files.len();
        dom::show(
            &dom::find_action(&self.root, LessonsAction::SaveMarks),
            is_whole,
        );
        dom::show(
            &dom::find_action(&self.root, LessonsAction::ClearMarks),
            !self.files.is_empty(),
        );
        dom::show(&dom::find(&self.root, ".scroll"), has_lesson);
        let body = dom::find(&self.root, "tbody");
        dom::clear(&body);
        if has_lesson {
            let sheet = MarkSheet::new(&finished);
            sheet.rows[1..].iter().for_each(|row| add_row(&body, row));
        }
    }
}

fn described(lesson: &Lesson) -> String {
    match (lesson.is_own(), lesson.is_assignment) {
        (true, _) => format!("the file {}", quoted(&lesson.file_name)),
        (false, true) => "the assignment that comes with this page".into(),
        (false, false) => "the lesson that comes with this page".into(),
    }
}

/// The page shows each student's totals and notes. The saved file also has every step.
fn add_row(body: &Element, row: &[String]) {
    let [student, file, right, done, steps, .., notes] = row else {
        unreachable!("every row of a mark sheet has these columns");
    };
    let out_of = |count: &str| match count {
        "" => "–".into(),
        _ => format!("{count} of {steps}"),
    };
    let line = dom::add(body, "tr", "");
    let name = dom::add_text(&line, "th", "", student);
    dom::set_attr(&name, "scope", "row");
    dom::add_text(&name, "span", "muted small", file);
    dom::add_text(&line, "td", "", &out_of(right));
    dom::add_text(&line, "td", "", &out_of(done));
    dom::add_text(
        &line,
        "td",
        if student.is_empty() { "bad" } else { "" },
        notes,
    );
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
            Ok(Self::Running(Box::new((marking, Batch::new(plan)))))
        };
        let planned = hand_in.as_ref().map_err(Error::clone).and_then(plan);
        planned.unwrap_or_else(|error| Self::Over(Err(error)))
    }
}
