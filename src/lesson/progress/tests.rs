use super::*;
use crate::lesson::tests::{edited, lessons, teachers_lesson};

/// What the page stored for a student who had done the first step and tried the second.
const FILED_BY_NAME: &str = r#"1 true "file:week.toml" "Halve the bill" 0 "student a"
set proxy.cache=615 "file:week.toml" "Halve the bill" 0 "student a"
0 false "file:week.toml" "A cleverer rule" 0 "student a"
set proxy.cache=150 "file:week.toml" "A cleverer rule" 0 "student a"
"#;

fn student(name: &str) -> Student {
    Student::named(name).unwrap()
}

/// One file, `week.toml`, with this target for its first task.
fn assignment(tolerance: &str, name: &str) -> Lesson {
    let source = teachers_lesson().assignment().unwrap().source;
    let source = source.replace("<= 0.005", &format!("<= {tolerance}"));
    Lesson::open("week.toml", source.as_bytes())
        .unwrap()
        .for_student(&student(name))
}

fn cache(value: &str) -> Settings {
    [("proxy.cache".into(), value.into())].into()
}

fn solve(progress: &mut Progress, lesson: &Lesson, value: &str) {
    progress.guess(lesson, 0, Guess::Chose(1));
    progress.attempt(lesson, 0, &cache(value));
    progress.judge(lesson, 0, &cache(value), true);
}

fn reloaded(progress: &Progress) -> Progress {
    let read = Progress::read(&format!("junk\n{}", progress.write()));
    assert_eq!(read, *progress);
    read
}

#[test]
fn only_the_first_guess_counts_until_the_lesson_is_started_over() {
    let (lesson, mut progress) = (edited("", "").unwrap(), Progress::default());
    progress.guess(&lesson, 0, Guess::Chose(2));
    solve(&mut progress, &lesson, "850");
    assert_eq!(reloaded(&progress).of(&lesson, 0).guess, Guess::Chose(2));
    assert_eq!(progress.count(&lesson, TaskState::Done), 1);
    progress.forget(&lesson);
    assert_eq!(progress, Progress::default());
}

#[test]
fn a_task_whose_solution_was_shown_is_not_done() {
    let (lesson, mut progress) = (edited("", "").unwrap(), Progress::default());
    progress.show_solution(&lesson, 0);
    solve(&mut progress, &lesson, "850");
    assert_eq!(reloaded(&progress).of(&lesson, 0).task, TaskState::Shown);
}

#[test]
fn the_settings_that_met_the_task_are_the_ones_kept() {
    let (lesson, mut progress) = (assignment("0.005", "Student A"), Progress::default());
    progress.attempt(&lesson, 0, &cache("7"));
    assert!(reloaded(&progress).of(&lesson, 0).is_unchecked);
    solve(&mut progress, &lesson, "a b&c");
    progress.attempt(&lesson, 0, &cache("7"));
    progress.judge(&lesson, 0, &cache("7"), false);
    let record = reloaded(&progress).of(&lesson, 0);
    assert_eq!(
        (record.task, record.settings, record.is_unchecked),
        (TaskState::Done, cache("a b&c"), false)
    );
    assert_eq!(
        progress.of(&assignment("0.005", "Student B"), 0),
        Record::default()
    );
}

#[test]
fn each_version_of_a_file_has_its_own_work() {
    let own_lessons =
        ["0.3", "0.2"].map(|goal| edited("left < 0.3", &format!("left < {goal}")).unwrap());
    for [last_week, this_week] in [
        ["0.005", "0.001"].map(|goal| assignment(goal, "Student A")),
        own_lessons,
    ] {
        let mut progress = Progress::default();
        solve(&mut progress, &last_week, "615");
        progress.inherit(&this_week);
        assert_eq!(progress.of(&this_week, 0), Record::default());
        assert!(progress.has_only_other_version(&this_week));
        solve(&mut progress, &this_week, "900");
        assert_eq!(progress.of(&last_week, 0).settings, cache("615"));
    }
}

#[test]
fn work_follows_its_assignment_under_another_file_name() {
    let (lesson, mut progress) = (assignment("0.005", "Student A"), Progress::default());
    solve(&mut progress, &lesson, "615");
    let copy = Lesson::open("week (1).toml", lesson.source.as_bytes()).unwrap();
    assert_eq!(
        progress
            .of(&copy.for_student(&student("student a")), 0)
            .task,
        TaskState::Done
    );
}

#[test]
fn work_filed_by_name_goes_to_one_version_and_is_checked_there() {
    let [first, second] = ["0.005", "0.001"].map(|goal| assignment(goal, "Student A"));
    let mut progress = Progress::read(FILED_BY_NAME);
    progress.inherit(&first);
    let mut progress = reloaded(&progress);
    progress.inherit(&second);
    let kept = |step| {
        let record = progress.of(&first, step);
        (
            record.guess,
            record.task,
            record.settings,
            record.is_unchecked,
        )
    };
    assert_eq!(
        kept(0),
        (Guess::Chose(1), TaskState::Done, cache("615"), true)
    );
    assert_eq!(
        kept(1),
        (Guess::Chose(0), TaskState::Open, cache("150"), true)
    );
    assert_eq!(progress.of(&second, 0), Record::default());
    assert!(progress.may_be_for_other_version(&first));
    progress.guess(&first, 2, Guess::Chose(0));
    assert!(!progress.may_be_for_other_version(&first));
}

#[test]
fn a_version_whose_target_the_inherited_work_misses_gives_it_back() {
    let [last_week, this_week] = ["0.005", "0.001"].map(|goal| assignment(goal, "Student A"));
    let mut progress = Progress::read(FILED_BY_NAME);
    progress.inherit(&this_week);
    progress.judge(&this_week, 0, &cache("615"), false);
    let mut progress = reloaded(&progress);
    progress.inherit(&this_week);
    progress.inherit(&last_week);
    assert_eq!(
        [0, 1].map(|step| progress.of(&this_week, step).guess),
        [Guess::Open; 2]
    );
    assert_eq!(progress.of(&last_week, 0).settings, cache("615"));
}

#[test]
fn work_on_the_ready_assignment_is_inherited_as_it_is() {
    let ready = lessons()
        .into_iter()
        .find(|lesson| lesson.is_assignment)
        .unwrap();
    let ready = ready.for_student(&student("Student A"));
    let mut progress = Progress::read(&FILED_BY_NAME.replace("file:week.toml", "size-a-cache"));
    progress.inherit(&ready);
    let record = progress.of(&ready, 0);
    assert_eq!((record.task, record.is_unchecked), (TaskState::Done, false));
    assert!(!progress.may_be_for_other_version(&ready));
}

#[test]
fn a_corrected_name_keeps_the_answers_of_every_assignment_and_has_its_tasks_checked() {
    let mut progress = Progress::default();
    for goal in ["0.005", "0.001"] {
        solve(&mut progress, &assignment(goal, "Studnet A"), "615");
    }
    assert!(!progress.has_work_of(&student("Student A")));
    progress.rename(&student("Studnet A"), &student("Student A"));
    for goal in ["0.005", "0.001"] {
        let record = progress.of(&assignment(goal, "Student A"), 0);
        assert_eq!(
            (
                record.guess,
                record.task,
                record.settings,
                record.is_unchecked
            ),
            (Guess::Chose(1), TaskState::Open, cache("615"), true)
        );
        assert_eq!(
            progress.of(&assignment(goal, "Studnet A"), 0).task,
            TaskState::Done
        );
    }
}
