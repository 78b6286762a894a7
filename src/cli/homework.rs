//! `popcap assign` and `popcap grade`.

use super::files::{files_at, read_start};
use super::out_file::{Content, OutFile};
use super::output::{self, Format};
use super::runner::{self, Runner, Wanted};
use crate::chart::csv_for_excel;
use crate::data::Data;
use crate::error::{Error, Result, refuse};
use crate::import;
use crate::lesson::{HandIn, LARGEST_FILE, LIMITS_OF_MARKING, Lesson, MarkSheet, Marking, Marks};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct AssignArgs {
    /// The lesson's file
    lesson: PathBuf,

    /// Write the assignment to this file in place of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(after_help = output::wrapped(LIMITS_OF_MARKING, 0))]
pub struct GradeArgs {
    /// The lesson's file, with its answers
    lesson: PathBuf,

    /// The files that students handed in, or folders of them
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// How to print the marks
    #[arg(long, value_enum, default_value = "csv")]
    format: Format,

    /// Write the marks to this CSV file in place of standard output
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    out: Option<PathBuf>,

    /// Also mark work on other versions of the assignment, step by step by title. The marks are wrong where the choices or the tasks differ
    #[arg(long)]
    any_version: bool,

    #[command(flatten)]
    runner: Runner,
}

pub fn assign(args: &AssignArgs) -> Result<String> {
    if args.out.iter().any(|out| is_same_file(out, &args.lesson)) {
        refuse!("--out would overwrite the lesson itself. Choose another name.");
    }
    let out = OutFile::if_named(args.out.as_deref(), Content::Assignment)?;
    deliver(read_lesson(&args.lesson)?.assignment()?.source, out)
}

pub fn grade(args: &GradeArgs) -> Result<String> {
    let out = OutFile::if_named(args.out.as_deref(), Content::Marks)?;
    let lesson = read_lesson(&args.lesson)?;
    if lesson.is_assignment {
        output::tell(
            "note",
            format!(
                "This is the assignment, which has no answers, so predictions are listed and not \
                 marked. To mark them too, give {}.",
                lesson.where_answers_are()
            ),
        );
    }
    let mark = |(path, fault): (PathBuf, Option<Error>)| {
        let name = path.to_string_lossy().into_owned();
        let marks = fault.map_or_else(|| mark(&lesson, &path, args), Err);
        if let Err(error) = &marks {
            output::tell("warning", format!("{name} is not marked. {error}"));
        }
        (name, marks)
    };
    let marks: Vec<_> = students_files(args).map(mark).collect();
    if marks.iter().all(|(_, marks)| marks.is_err()) {
        refuse!(
            "No file could be marked. Give the lesson that the assignment was made from, as it was \
             then, and after it the students' files. For a lesson that has been reworded since, see \
             --any-version."
        );
    }
    let files = marks.iter().map(|(name, marks)| (&**name, marks.as_ref()));
    let sheet = MarkSheet::new(&files.collect::<Vec<_>>());
    for row in sheet.rows[1..].iter().filter(|row| !row[0].is_empty()) {
        if let Some(notes) = row.last().filter(|notes| !notes.is_empty()) {
            output::tell("note", format!("{}: {notes}", row[1]));
        }
    }
    let text = match args.format {
        Format::Csv if out.is_some() => csv_for_excel(sheet.csv()),
        Format::Csv => sheet.csv(),
        format => output::listing(&sheet.rows, format),
    };
    deliver(text, out)
}

/// The named files and those in the named folders, but for the lesson, earlier marks and clutter.
fn students_files(args: &GradeArgs) -> impl Iterator<Item = (PathBuf, Option<Error>)> {
    args.files.iter().flat_map(move |named| {
        files_at(named).into_iter().filter(move |(file, _)| {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let is_clutter =
                name.starts_with('.') || import::is_left_by_a_system(&name.to_lowercase());
            let mut teachers = args.out.iter().chain([&args.lesson]);
            (file == named || !is_clutter) && !teachers.any(|own| is_same_file(file, own))
        })
    })
}

/// Each student's runs go by themselves, so that one failure leaves the others' marks whole.
fn mark(lesson: &Lesson, path: &Path, args: &GradeArgs) -> Result<Marks> {
    let hand_in = HandIn::read(&read_start(path, LARGEST_FILE)?)?;
    let (marking, plan) = match args.any_version {
        true => Marking::plan_for_any_version(lesson, &hand_in)?,
        false => Marking::plan(lesson, &hand_in)?,
    };
    let reports = args
        .runner
        .run(plan.jobs(), &Data::default(), Wanted::Everything)?;
    Ok(marking.marks(&runner::results(&reports)))
}

fn read_lesson(path: &Path) -> Result<Lesson> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Lesson::open(&name, &read_start(path, LARGEST_FILE)?)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// Writes `text` to `out` if there is one, and otherwise returns it for standard output.
fn deliver(text: String, out: Option<OutFile>) -> Result<String> {
    match out {
        Some(out) => out.write(&text).map(|()| String::new()),
        None => Ok(text),
    }
}
