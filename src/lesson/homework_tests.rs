//! An assignment from the teacher's lesson to the sheet of marks.

use super::tests::{Bench, lessons, teachers_lesson};
use super::*;
use crate::study::Plan;

fn student(name: &str) -> Student {
    Student::named(name).unwrap()
}

/// The file of a student who gives these guesses, counted from 1, and one slider's value in each step.
fn hand_in(name: &str, work: &[(usize, &str)]) -> String {
    let lesson = teachers_lesson()
        .assignment()
        .unwrap()
        .for_student(&student(name));
    let mut progress = Progress::default();
    for (index, (guess, value)) in work.iter().enumerate() {
        let key = lesson.steps[index].task.sliders[0].key.param().key;
        progress.guess(&lesson, index, Guess::Chose(guess - 1));
        progress.attempt(&lesson, index, &[(key.into(), (*value).into())].into());
    }
    HandIn::of(&lesson, &student(name), &Progress::read(&progress.write())).write()
}

fn sheet(lesson: &Lesson, files: &[&str]) -> MarkSheet {
    sheet_by(Marking::plan, lesson, files)
}

fn sheet_by(
    plan: fn(&Lesson, &HandIn) -> Result<(Marking, Plan)>,
    lesson: &Lesson,
    files: &[&str],
) -> MarkSheet {
    let mut bench = Bench::default();
    let mut mark = |file: &&str| {
        let (marking, plan) = plan(lesson, &HandIn::read(file.as_bytes())?)?;
        Ok(bench.run(plan.jobs(), |results| marking.marks(results)))
    };
    let marks: Vec<Result<_>> = files.iter().map(&mut mark).collect();
    let files: Vec<_> = marks
        .iter()
        .map(|marks| ("f.json", marks.as_ref()))
        .collect();
    MarkSheet::new(&files)
}

#[test]
fn the_shipped_assignment_is_the_export_of_its_lesson() {
    let shipped = lessons()
        .into_iter()
        .find(|lesson| lesson.id == "size-a-cache");
    assert_eq!(
        shipped.unwrap().source,
        teachers_lesson().assignment().unwrap().source
    );
}

#[test]
fn an_assignment_keeps_every_step_and_gives_nothing_away() {
    for lesson in lessons() {
        let commented = lesson
            .source
            .replace("choices = [", "choices = [ # secret\n");
        let lesson = Lesson::open("a.toml", commented.as_bytes()).unwrap();
        let assignment = lesson.assignment().unwrap();
        for word in [
            "secret",
            "\nanswer =",
            "\ncheck =",
            "\nwhy =",
            "\nsolution =",
            "\nthen =",
        ] {
            assert!(
                !assignment.source.contains(word),
                "{}: {word}",
                lesson.title
            );
        }
        let outline = |lesson: &Lesson| -> Vec<_> {
            let step = |step: &Step| {
                (
                    step.title.clone(),
                    step.start.link(),
                    step.task.goal.as_ref().map(|goal| goal.text.clone()),
                )
            };
            lesson.steps.iter().map(step).collect()
        };
        assert_eq!(outline(&assignment), outline(&lesson));
        assert_eq!(assignment.fingerprint(), lesson.fingerprint());
    }
}

#[test]
fn an_assignment_that_holds_an_answer_is_refused() {
    let source = format!("assignment = true\n{}", teachers_lesson().source);
    let error = Lesson::open("a.toml", source.as_bytes())
        .err()
        .unwrap()
        .to_string();
    assert!(
        error.contains("predict.answer: Students can read"),
        "{error}"
    );
}

#[test]
fn a_name_gives_the_same_seed_however_it_is_typed_and_in_every_release() {
    assert_eq!(
        student("  STUDENT   a ").seed(),
        student("Student A").seed()
    );
    assert_ne!(student("Student A").seed(), student("Student B").seed());
    assert_eq!(student("Student A").seed(), 782_506_038);
    assert!(Student::named(" ").is_err());
}

#[test]
fn tasks_are_marked_by_running_the_settings_again() {
    let file = hand_in("Student A", &[(2, "615"), (1, "100")]);
    let rows = sheet(&teachers_lesson(), &[&file]).rows;
    assert_eq!(
        rows[1].join("|"),
        "Student A|f.json|1|1|3|right|done|proxy.cache=615|wrong|not done|proxy.cache=100|not made|not tried||"
    );
    let respaced = file.replace("Halve the", " Halve\u{a0}the");
    assert_eq!(sheet(&teachers_lesson(), &[&respaced]).rows, rows);
    let without_answers = sheet(&teachers_lesson().assignment().unwrap(), &[&file]).rows;
    assert_eq!(without_answers[1][2..7], ["", "1", "3", "choice 2", "done"]);
}

#[test]
fn a_file_that_cannot_be_marked_is_reported_beside_the_others() {
    let good = hand_in("Student A", &[(2, "615")]);
    for (bad, expected) in [
        (good[..good.len() / 2].to_owned(), "It is damaged"),
        (String::new(), "It is damaged"),
        (
            good.replacen("\"guess\": 2,", "", 1),
            "missing field `guess`",
        ),
        (
            good.replace("Size a cache", "Size a link"),
            "another assignment",
        ),
        (good.replace("hand_in\": 1", "hand_in\": 2"), "format 2"),
        (good.replace("Student A", " "), "There is no name"),
    ] {
        let rows = sheet(&teachers_lesson(), &[&bad, &good]).rows;
        assert_eq!(rows[1][..4], ["Student A", "f.json", "1", "1"]);
        assert!(rows[2].last().unwrap().contains(expected), "{:?}", rows[2]);
    }
}

#[test]
fn an_edited_file_cannot_change_what_the_sliders_cannot() {
    let good = hand_in("Student A", &[(2, "615")]);
    for (from, to, expected) in [
        (
            "proxy.cache",
            "catalog.skew",
            "\"catalog.skew\" is not one of the step's sliders",
        ),
        ("\"615\"", "\"many\"", "Step 1: proxy.cache"),
        (
            "Halve the bill",
            "Another step",
            "The file does not have this step",
        ),
    ] {
        let rows = sheet(&teachers_lesson(), &[&good.replace(from, to)]).rows;
        assert_eq!(rows[1][3], "0", "{to}");
        assert!(rows[1].last().unwrap().contains(expected), "{:?}", rows[1]);
    }
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let lesson = teachers_lesson().assignment().unwrap();
    for (name, cell) in [
        ("=1+1", "'=1+1,"),
        ("007", "'007,"),
        ("1e5", "'1e5,"),
        ("3-4", "'3-4,"),
        ("12345678901234567", "'12345678901234567,"),
        ("20261234", "20261234,"),
        ("A, \"B\"", "\"A, \"\"B\"\"\","),
    ] {
        let csv = sheet(&lesson, &[&hand_in(name, &[])]).csv();
        assert!(csv.lines().nth(1).unwrap().starts_with(cell), "{csv}");
    }
}

#[test]
fn the_teacher_is_told_of_twins_of_other_versions_and_of_unfair_seeds() {
    let source = teachers_lesson()
        .source
        .replace("flatter > left + 0.1", "flatter < 0")
        .replace("campus pays", "town pays");
    let changed = Lesson::open("a.toml", source.as_bytes()).unwrap();
    let rows = sheet_by(
        Marking::plan_for_any_version,
        &changed,
        &[&hand_in("Student A", &[]), &hand_in("student a", &[])],
    )
    .rows;
    for expected in [
        "2 files have this name",
        "another version",
        "Step 3: On this student's seed, the run does not",
    ] {
        assert!(rows[1].last().unwrap().contains(expected), "{:?}", rows[1]);
    }
}

#[test]
fn work_is_marked_only_by_its_own_version() {
    let file = hand_in("Student A", &[(2, "615")]);
    let edited = |from: &str, to: &str| {
        let source = teachers_lesson().source;
        assert!(source.contains(from), "{from}");
        let lesson = Lesson::open("a.toml", source.replace(from, to).as_bytes()).unwrap();
        sheet(&lesson, &[&file]).rows.remove(1)
    };
    for (from, to) in [
        ("<= 0.005", "<= 0.05"),
        ("\"It falls to a quarter\", ", "\"A\", \"B\", "),
    ] {
        let row = edited(from, to);
        assert!(
            row.last()
                .unwrap()
                .starts_with("Not marked. It is \"Student A\"'s work on another version"),
            "{row:?}"
        );
    }
    // Students see neither the answers nor the comments, so correcting those makes no new version.
    assert_eq!(
        edited("answer = 2", "answer = 1 # Corrected.")[2..4],
        ["0", "1"]
    );
}

#[test]
fn the_ready_assignment_says_where_its_answers_are() {
    let ready = lessons().into_iter().find(|lesson| lesson.is_assignment);
    assert!(
        ready
            .unwrap()
            .where_answers_are()
            .contains("examples/size-a-cache.toml")
    );
    assert!(!lessons()[0].where_answers_are().contains("examples"));
}

#[test]
fn assignments_made_of_released_lessons_are_still_marked_by_the_shipped_ones() {
    let released = "87913dfdbe40720d 1e52803e5c93302f e8199349cd9142fe dc53801ca4248462 \
                    d435c88ded600fca e71f8ce7749de019 d4631f9443edea76 0200d0ef6ad5a273 \
                    19137c34d270257d ce46aefb974db826 be2390bce367424b 61fe94a72571bd55";
    let mut lessons = lessons();
    lessons.retain(|lesson| !["faster-link", "expiry"].contains(&&*lesson.id));
    assert_eq!(released.split(' ').count(), 12);
    let mut lost = Vec::new();
    for (lesson, fingerprint) in lessons.iter().zip(released.split(' ')) {
        if !lesson.is_version(fingerprint) {
            lost.push((fingerprint, lesson.fingerprint()));
        }
    }
    assert!(lost.is_empty(), "add these to REWORDED: {lost:?}");
    assert!(!lessons[1].is_version(&released[..16]));
}

#[test]
fn saved_work_comes_back_and_replaces_no_answer() {
    let lesson = teachers_lesson()
        .assignment()
        .unwrap()
        .for_student(&student("Student A"));
    let file = hand_in("Student A", &[(2, "615"), (1, "100")]);
    let (saved, mut progress) = (HandIn::read(file.as_bytes()).unwrap(), Progress::default());
    saved.restore(&lesson, &mut progress);
    assert_eq!(
        HandIn::of(&lesson, &student("Student A"), &progress).write(),
        file
    );
    assert!(progress.of(&lesson, 0).is_unchecked);
    let later = hand_in("Student A", &[(3, "7")]);
    HandIn::read(later.as_bytes())
        .unwrap()
        .restore(&lesson, &mut progress);
    assert_eq!(
        HandIn::of(&lesson, &student("Student A"), &progress).write(),
        file
    );
}

/// A step of words alone, a question for a number, and a task that a formula has to meet.
const MIXED: &str = "title = 'Mixed'
preset = 'single-cache'
set = 'catalog.videos=500 workload.requests=4000 proxy.cache=50'
[[step]]
title = 'Read'
text = 'Words.'
[[step]]
title = 'Reckon'
values = { left = 'none@lru origin_share' }
predict = { question = 'What is left?', unit = '%', tolerance = 0.1, answer = '100 * left' }
[[step]]
title = 'Invent'
values = { yours = 'none@formula miss_ratio', lru = 'none@lru miss_ratio' }
task = { sliders = ['proxy.evict'], done = 'yours < lru - 0.05', solution = 'proxy.evict=requests' }";

#[test]
fn a_number_is_marked_by_the_students_own_run_and_a_formula_by_running_it() {
    let lesson = Lesson::open("a.toml", MIXED.as_bytes()).unwrap();
    let assignment = lesson.assignment().unwrap();
    assert!(!assignment.source.contains("100 *") && !assignment.source.contains("=requests"));
    let left = |name| {
        let world = "single-cache&catalog.videos=500&workload.requests=4000&proxy.cache=50";
        let link = format!("{world}&systems=none@lru&seed={}", student(name).seed());
        (1000.0 * crate::engine::tests::run(&link).share.origin).round() / 10.0
    };
    let file = |name, formula: &str| {
        let (own, mut progress) = (assignment.for_student(&student(name)), Progress::default());
        progress.guess(&own, 1, Guess::Number(left("A")));
        progress.guess(&own, 2, Guess::Skipped);
        progress.attempt(&own, 2, &[("proxy.evict".into(), formula.into())].into());
        let file = HandIn::of(&own, &student(name), &Progress::read(&progress.write())).write();
        let mut restored = Progress::default();
        HandIn::read(file.as_bytes())
            .unwrap()
            .restore(&own, &mut restored);
        assert_eq!(restored, progress);
        file
    };
    // B has copied A's number.
    let files = [file("A", "requests - idle / 86400"), file("B", "-age")];
    let marks = sheet(&lesson, &[&files[0], &files[1]]);
    let cells = |row: usize| marks.rows[row][2..15].join("|");
    let number = left("A");
    assert_eq!(
        cells(1),
        format!("1|1|3||||right||||done|proxy.evict=requests - idle / 86400|{number}")
    );
    assert_eq!(
        cells(2),
        format!("0|0|3||||wrong||||not done|proxy.evict=-age|{number}")
    );
    assert_eq!(marks.rows[0][14..], ["number_2", "right_number_2", "notes"]);
    assert!((marks.rows[2][15].parse::<f64>().unwrap() - left("B")).abs() <= 0.05);
    assert_eq!(
        ["prediction", "task"].map(|column| marks.marked(&marks.rows[1], column)),
        [1, 1]
    );
    assert_eq!(sheet(&assignment, &[&files[0]]).rows[1][8], "not marked");
}

#[test]
fn a_tolerance_is_a_share_or_an_amount_and_a_wide_one_is_remarked_on() {
    let with = |to| {
        Lesson::open(
            "a.toml",
            MIXED.replace("unit = '%', tolerance = 0.1", to).as_bytes(),
        )
        .unwrap()
    };
    // The right number is 50.
    for (fields, edge) in [
        ("unit = 'ms'", 52.5),
        ("unit = 'ms', tolerance = '10 %'", 45.0),
        ("unit = 'ms', tolerance = '0,5 ms'", 50.5),
        ("unit = '%', tolerance = '2%'", 52.0),
    ] {
        let lesson = with(fields);
        let asked = lesson.steps[1].prediction.as_ref().unwrap();
        let marks = [edge, 50.0 + 1.01 * (edge - 50.0)]
            .map(|given| asked.is_right(Guess::Number(given), &[0.5]));
        assert_eq!(marks, [Some(true), Some(false)], "{fields}");
    }
    for (fields, remarks) in [("tolerance = 0.1", 0), ("tolerance = 9", 1)] {
        let (lesson, mut plan) = (with(fields), Plan::default());
        let review = Review::plan(&lesson, &mut plan).unwrap();
        let found = Bench::default().run(plan.jobs(), |results| review.findings(&lesson, results));
        assert!(
            found.len() == remarks && found.iter().all(|it| !it.is_serious),
            "{found:?}"
        );
    }
}

#[cfg(feature = "web")]
#[test]
fn a_lesson_comes_out_of_a_link_whole_or_not_at_all() {
    let source = teachers_lesson().source;
    let packed = packing::pack(&source);
    assert_eq!(packing::unpack(&packed).unwrap(), source.as_bytes());
    for length in [0, 1, packed.len() / 2, packed.len() - 4] {
        assert!(packing::unpack(&packed[..length]).is_err(), "{length}");
    }
    assert!(packing::unpack(&packing::pack(&" ".repeat(2 * LARGEST_FILE))).is_err());
}
