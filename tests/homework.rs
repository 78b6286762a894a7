//! `popcap assign` and `popcap grade`, used as a teacher would.
#![cfg(feature = "cli")]

#[expect(dead_code, reason = "each test file uses only some of the helpers")]
mod support;

use support::{attempt, path, popcap, write};

const LESSON: &str = include_str!("../examples/size-a-cache.toml");
/// Saved from the page. Later releases must go on marking it in the same way.
const HAND_IN: &str = include_str!("fixtures/student-a.handin.json");

#[test]
fn a_folder_is_marked_and_its_damaged_file_is_reported() {
    std::fs::create_dir_all(path("class")).unwrap();
    write("class/key.toml", LESSON);
    write("class/a.handin.json", HAND_IN);
    write("class/b.handin.json", &HAND_IN[..100]);
    write("class/desktop.ini", "");
    let (code, csv, warnings) = attempt("grade class/key.toml class");
    assert_eq!(code, Some(0));
    assert!(
        warnings.contains("b.handin.json is not marked. It is damaged"),
        "{warnings}"
    );
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(rows.len(), 3, "{csv}");
    assert!(rows[0].starts_with("student,file,predictions_right,tasks_done,steps,"));
    assert!(
        rows[1].starts_with("Student A,class/a.handin.json,1,1,3,right,done,"),
        "{csv}"
    );
    assert!(rows[2].starts_with(",class/b.handin.json,,,") && rows[2].contains("Not marked"));
}

#[test]
fn assign_writes_the_assignment_and_never_over_its_lesson() {
    write("key.toml", LESSON);
    let shipped = include_str!("../web/lessons/14-size-a-cache.toml");
    assert_eq!(popcap("assign key.toml"), shipped);
    let (code, _, error) = attempt("assign key.toml --out ./key.toml");
    assert!(
        code == Some(2) && error.contains("would overwrite"),
        "{error}"
    );
    assert_eq!(std::fs::read_to_string(path("key.toml")).unwrap(), LESSON);
}

/// A new folder with the lesson in it, and two students' files in `class`.
fn course(name: &str) {
    let _ = std::fs::remove_dir_all(path(name));
    std::fs::create_dir_all(path(&format!("{name}/class"))).unwrap();
    write(&format!("{name}/key.toml"), LESSON);
    write(&format!("{name}/class/a.handin.json"), HAND_IN);
    write(
        &format!("{name}/class/b.handin.json"),
        HAND_IN.replace("Student A", "Student B"),
    );
}

#[test]
fn work_on_another_version_is_marked_only_on_request() {
    course("edited");
    write(
        "edited/key.toml",
        LESSON.replace("Three decisions", "Some decisions"),
    );
    let (code, csv, told) = attempt("grade edited/key.toml edited/class");
    assert!(
        code == Some(2) && csv.is_empty() && told.contains("as it was when you made that version"),
        "{told}"
    );
    let (code, csv, _) = attempt("grade edited/key.toml edited/class --any-version");
    assert!(
        code == Some(0) && csv.contains("a.handin.json,1,1,3,") && csv.contains("another version"),
        "{csv}"
    );
}

#[test]
fn marking_with_the_ready_assignment_says_where_its_answers_are() {
    course("ready");
    write(
        "ready/key.toml",
        include_str!("../web/lessons/14-size-a-cache.toml"),
    );
    let (code, _, told) = attempt("grade ready/key.toml ready/class");
    assert!(
        code == Some(0) && told.contains("examples/size-a-cache.toml"),
        "{told}"
    );
}

#[cfg(unix)]
#[test]
fn one_bad_file_costs_one_row_and_sends_the_terminal_no_command() {
    use std::os::unix::fs::symlink;
    course("bad");
    let named = |name| HAND_IN.replace("Student A", name);
    symlink("gone", path("bad/class/dangling.json")).unwrap();
    symlink(".", path("bad/class/circle")).unwrap();
    std::fs::create_dir(path("bad/empty")).unwrap();
    write(
        "bad/class/long.json",
        named("Student C").replace("615", &"6".repeat(70_000)),
    );
    write(
        "bad/class/setting.json",
        named("Student D").replace("615", r"\u001b[2J\u009b\r"),
    );
    write(
        "bad/class/field.json",
        named("Student E").replace("guess", r"\u001b]0;x\u0007"),
    );
    write("bad/class/\u{1b}[31m\n.json", named("Student F"));
    for format in ["table", "csv", "json"] {
        let (code, out, told) = attempt(&format!(
            "grade bad/key.toml bad/class bad/empty --format {format}"
        ));
        assert_eq!(code, Some(0), "{told}");
        assert!(
            !(out.clone() + &told).contains(|c: char| c.is_control() && c != '\n'),
            "{out:?} {told:?}"
        );
        assert_eq!(out.matches("Not marked.").count(), 4, "{out}");
        assert_eq!(
            out.matches("bad/").count()
                - out.matches("open bad/").count()
                - out.matches("folder bad/").count(),
            9
        );
        if format == "csv" {
            assert!(out.contains("Student A,bad/class/a.handin.json,1,1,3,right,done"));
            assert_eq!(out.lines().count(), 10);
        }
    }
}
