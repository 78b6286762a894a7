//! The files that the command writes: none is lost, cut short or found to be impossible too late.
#![cfg(all(feature = "cli", unix))]

#[expect(dead_code, reason = "each test file uses only some of the helpers")]
mod support;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;
use support::{attempt, path, popcap, write};

const LESSON: &str = include_str!("../examples/size-a-cache.toml");
const HAND_IN: &str = include_str!("fixtures/student-a.handin.json");

/// A new folder with a lesson and a student's file in it.
fn folder(name: &str) {
    let _ = fs::remove_dir_all(path(name));
    fs::create_dir_all(path(name)).unwrap();
    write(&format!("{name}/key.toml"), LESSON);
    write(&format!("{name}/a.handin.json"), HAND_IN);
}

fn read(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap()
}

/// Runs the command under one of the shell's limits, and returns its exit code and standard error.
fn limited(limit: &str, line: &str) -> (Option<i32>, String) {
    let script = format!("trap '' XFSZ; ulimit {limit} && exec \"$0\" {line}");
    let output = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_popcap")])
        .current_dir(path(""))
        .output()
        .unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

/// The command must refuse within two seconds of processor time, which is far less than its work takes.
#[track_caller]
fn assert_refused_first(line: &str, words: &str) {
    let (code, error) = limited("-t 2", line);
    assert!(
        code == Some(2) && error.lines().count() == 1 && error.contains(words),
        "{line}: {code:?} {error}"
    );
}

/// Each command that writes a file, with the name of a file that it would write into `FOLDER`.
const WRITERS: [(&str, &str); 9] = [
    (
        "grade kept/key.toml kept/a.handin.json --out FOLDER/marks.csv",
        "marks.csv",
    ),
    ("assign kept/key.toml --out FOLDER/set.toml", "set.toml"),
    ("leaderboard --out FOLDER/board.json", "board.json"),
    (
        "sweep popcap --vary seed=1..50 --out FOLDER/sweep.svg",
        "sweep.svg",
    ),
    (
        "figure wu-li-1 --set run.replications=20 --out FOLDER/figure.svg",
        "figure.svg",
    ),
    ("figure all --out FOLDER", "ccaching-9.svg"),
    ("search --dir FOLDER", "ccaching-30.json"),
    ("record --dir kept/search --out FOLDER", "ccaching.json"),
    ("record --out kept/records --dir FOLDER", "ccaching-31.json"),
];

#[test]
fn no_output_replaces_an_input_or_goes_where_it_cannot_and_that_is_found_before_the_work() {
    for (line, name) in WRITERS {
        folder("kept");
        let (here, file) = (line.replace("FOLDER", "kept"), format!("kept/{name}"));
        for input in [
            HAND_IN,
            &HAND_IN[..9],
            LESSON,
            "preset = \"pvc\"\n",
            "time,video\n1,a\n",
        ] {
            write(&file, input);
            assert_refused_first(&here, "would overwrite");
            assert_eq!(read(&file), input);
        }
        fs::remove_file(path(&file)).unwrap();
        fs::create_dir(path(&file)).unwrap();
        assert_refused_first(&here, "is a folder");
        assert_refused_first(
            &line.replace("FOLDER", "kept/key.toml/in"),
            "kept/key.toml/in",
        );
    }
    assert_refused_first(
        "leaderboard --out kept/nowhere/board.json",
        "There is no folder kept/nowhere",
    );
    assert_refused_first("leaderboard --out kept/nowhere/", "is a folder");
}

#[test]
fn marks_whose_name_was_forgotten_do_not_take_a_students_file() {
    folder("forgot");
    write("forgot/b.handin.json", HAND_IN);
    symlink("a.handin.json", path("forgot/link.csv")).unwrap();
    write("forgot/0.handin.json", "");
    for out in ["a.handin.json", "link.csv", "0.handin.json"] {
        let line = format!("grade forgot/key.toml --out forgot/{out} forgot/b.handin.json");
        assert_refused_first(&line, "which is not a sheet of marks");
    }
    assert_eq!(read("forgot/a.handin.json"), HAND_IN);
}

#[test]
fn a_result_replaces_an_earlier_one_whole_or_not_at_all() {
    for (line, file) in [
        (
            "figure popcap-7 --recorded --out again/out.svg",
            "again/out.svg",
        ),
        (
            "assign again/key.toml --out again/out.toml",
            "again/out.toml",
        ),
        (
            "grade again/key.toml again --out again/out.csv",
            "again/out.csv",
        ),
    ] {
        folder("again");
        popcap(line);
        let whole = read(file);
        let earlier = whole.clone() + "\n";
        write(file, &earlier);
        fs::set_permissions(path(file), fs::Permissions::from_mode(0o640)).unwrap();

        let (code, error) = limited("-f 0", line);
        assert!(
            code == Some(2) && error.contains("Cannot write"),
            "{line}: {error}"
        );
        assert_eq!(read(file), earlier);
        assert_eq!(
            fs::read_dir(path("again")).unwrap().count(),
            3,
            "a draft is left"
        );

        popcap(line);
        assert_eq!(read(file), whole);
        assert_eq!(
            fs::metadata(path(file)).unwrap().permissions().mode() & 0o777,
            0o640
        );
    }
}

#[test]
fn a_link_and_a_device_are_written_through() {
    folder("through");
    symlink("real.toml", path("through/link.toml")).unwrap();
    popcap("assign through/key.toml --out through/link.toml");
    assert!(path("through/link.toml").is_symlink());
    assert_eq!(
        popcap("assign through/key.toml --out /dev/stdout"),
        read("through/real.toml")
    );
}

#[test]
fn a_files_text_is_shown_whatever_its_length_and_sends_the_terminal_no_command() {
    let name = format!("\u{1b}[2J\u{9b}{}", "x".repeat(70_000));
    write(
        "wide.csv",
        format!("time,video,{name}\n1,a,\u{9b}1\n2,b,2\n3,a,3\n"),
    );
    let figure = r#"title = "\u001b[2J"
        [[panels]]
        title = "\u009b"
        world = "classroom"
        vary = "proxy.cache=1,4"
        measure = "origin_share"
        series = [{ name = "NAME\u0007", run = "lru@popular" }]"#;
    write("wide.toml", figure.replace("NAME", &"x".repeat(70_000)));
    for command in ["inspect wide.csv", "figure wide.toml"] {
        for format in ["table", "json"] {
            let (code, out, told) = attempt(&format!("{command} --format {format}"));
            assert_eq!(code, Some(0), "{command}: {told}");
            assert!(
                !(out + &told).contains(|c: char| c.is_control() && c != '\n'),
                "{command} as {format}"
            );
        }
    }
}
