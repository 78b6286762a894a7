//! What students have earned, and the sheet that lists it.

use super::Student;
use crate::chart::csv_row;
use crate::error::{Error, shortened};
use crate::study::significant;

/// Characters in a cell. Only an edited file fills one, and a spreadsheet refuses a cell that is far longer.
const LONGEST_CELL: usize = 2000;

/// What one student earned.
pub struct Marks {
    pub(super) student: Student,
    /// Whether the lesson had the answers to mark the predictions by.
    pub(super) has_answers: bool,
    pub(super) steps: Vec<StepMarks>,
    pub(super) notes: Vec<String>,
}

/// There is no mark for what the step does not have.
pub(super) struct StepMarks {
    pub(super) prediction: Option<PredictionMark>,
    /// If its question takes a number: the student's, and the right one.
    pub(super) numbers: Option<[Option<f64>; 2]>,
    pub(super) task: Option<TaskMark>,
    pub(super) settings: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PredictionMark {
    Right,
    Wrong,
    NotMade,
    /// The choice, counted from 0, when the lesson has no answers to mark it by.
    Unmarked(usize),
    UnmarkedNumber,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TaskMark {
    Done,
    NotDone,
    NotTried,
    NotRun,
}

/// The marks of a class: a row for each file, in the order of the students' names.
pub struct MarkSheet {
    /// The first is the header. The first cell of every other is a student's name.
    pub rows: Vec<Vec<String>>,
}

impl MarkSheet {
    pub const FIRST_COLUMNS: [&str; 5] = [
        "student",
        "file",
        "predictions_right",
        "tasks_done",
        "steps",
    ];
    const STEP_COLUMNS: [&str; 3] = ["prediction", "task", "settings"];

    /// Each file comes with its name, and with its marks or the reason why it has none.
    pub fn new(files: &[(&str, Result<&Marks, &Error>)]) -> Self {
        let marked = files.iter().filter_map(|file| file.1.ok());
        let steps = marked
            .clone()
            .map(|marks| marks.steps.len())
            .max()
            .unwrap_or(0);
        let mut header = Vec::from(Self::FIRST_COLUMNS.map(String::from));
        for step in 1..=steps {
            header.extend(Self::STEP_COLUMNS.map(|name| format!("{name}_{step}")));
        }
        let is_numeric = |step: &usize| marked.clone().any(|marks| marks.numbers(*step).is_some());
        let numeric: Vec<_> = (0..steps).filter(is_numeric).collect();
        for step in &numeric {
            header.extend(["number", "right_number"].map(|name| format!("{name}_{}", step + 1)));
        }
        header.push("notes".into());

        let identity = |marks: &Marks| marks.student.identity();
        let mut files = files.to_vec();
        files.sort_by_key(|(name, marks)| (marks.is_err(), marks.ok().map(identity), *name));
        let row = |(name, marks): &(&str, Result<&Marks, &Error>)| match marks {
            Ok(marks) => {
                let others = files.iter().filter_map(|file| file.1.ok());
                let namesakes = others.filter(|other| identity(other) == identity(marks));
                marks.row(name, namesakes.count(), steps, &numeric)
            }
            Err(error) => {
                let mut row = vec![String::new(), (*name).into()];
                row.resize(header.len() - 1, String::new());
                row.push(format!("Not marked. {error}"));
                row
            }
        };
        let tidy = |row: Vec<String>| {
            row.iter()
                .map(|cell| shortened(cell, LONGEST_CELL))
                .collect()
        };
        let rows: Vec<_> = files.iter().map(row).map(tidy).collect();
        Self {
            rows: [header].into_iter().chain(rows).collect(),
        }
    }

    /// For how many steps a row has a mark in the column that starts with this name.
    pub fn marked(&self, row: &[String], column: &str) -> usize {
        let is_of_a_step = |name: &str| {
            name.rsplit_once('_')
                .is_some_and(|(start, _)| start == column)
        };
        let cells = self.rows[0].iter().zip(row);
        cells
            .filter(|(name, cell)| is_of_a_step(name) && !cell.is_empty())
            .count()
    }

    pub fn csv(&self) -> String {
        let line = |row: &Vec<String>| {
            let name = as_text(&row[0]);
            csv_row([&name].into_iter().chain(&row[1..]))
        };
        self.rows.iter().map(line).collect()
    }
}

/// Puts an apostrophe before a name that a spreadsheet would turn into another, such as 007, 1e5 or
/// 3-4. A plain whole number of up to 11 digits is shown as it was typed, and needs none.
fn as_text(name: &str) -> String {
    let is_numeric = |c: char| c.is_ascii_digit() || " .,:/%+-eE".contains(c);
    let looks_numeric = name.chars().all(is_numeric) && name.contains(|c: char| c.is_ascii_digit());
    let is_plain = name.len() <= 11 && name.parse::<u64>().is_ok_and(|n| n.to_string() == name);
    match looks_numeric && !is_plain {
        true => format!("'{name}"),
        false => name.into(),
    }
}

impl Marks {
    fn numbers(&self, step: usize) -> Option<[Option<f64>; 2]> {
        self.steps.get(step)?.numbers
    }

    fn row(
        &self,
        file_name: &str,
        files_of_student: usize,
        steps_in_sheet: usize,
        numeric_steps: &[usize],
    ) -> Vec<String> {
        let count =
            |is_earned: fn(&&StepMarks) -> bool| self.steps.iter().filter(is_earned).count();
        let right = count(|step| step.prediction == Some(PredictionMark::Right));
        let mut row = vec![
            self.student.name().into(),
            file_name.into(),
            if self.has_answers {
                right.to_string()
            } else {
                String::new()
            },
            count(|step| step.task == Some(TaskMark::Done)).to_string(),
            self.steps.len().to_string(),
        ];
        for step in &self.steps {
            row.push(match step.prediction {
                None => String::new(),
                Some(PredictionMark::Right) => "right".into(),
                Some(PredictionMark::Wrong) => "wrong".into(),
                Some(PredictionMark::NotMade) => "not made".into(),
                Some(PredictionMark::Unmarked(choice)) => format!("choice {}", choice + 1),
                Some(PredictionMark::UnmarkedNumber) => "not marked".into(),
            });
            row.push(String::from(match step.task {
                None => "",
                Some(TaskMark::Done) => "done",
                Some(TaskMark::NotDone) => "not done",
                Some(TaskMark::NotTried) => "not tried",
                Some(TaskMark::NotRun) => "not run",
            }));
            row.push(step.settings.clone());
        }
        for _ in self.steps.len()..steps_in_sheet {
            row.extend(MarkSheet::STEP_COLUMNS.map(|_| String::new()));
        }
        for &step in numeric_steps {
            let [given, right] = self.numbers(step).unwrap_or_default();
            let numbers = [given, right.map(|right| significant(right, 6))];
            row.extend(numbers.map(|number| number.map(|n| n.to_string()).unwrap_or_default()));
        }
        let mut notes = self.notes.clone();
        if files_of_student > 1 {
            notes.insert(0, format!("{files_of_student} files have this name."));
        }
        row.push(notes.join(" "));
        row
    }
}
