//! Runs the `popcap` command for the tests.

use serde_json::Value;
use std::path::PathBuf;
use std::process::{Command, Output};

pub fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_popcap"));
    command
        .args(line.split_whitespace())
        .current_dir(env!("CARGO_TARGET_TMPDIR"));
    command
}

/// The exit code, standard output and standard error.
pub fn attempt(line: &str) -> (Option<i32>, String, String) {
    let Output {
        status,
        stdout,
        stderr,
    } = command(line).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (status.code(), text(stdout), text(stderr))
}

#[track_caller]
pub fn popcap(line: &str) -> String {
    let (code, out, err) = attempt(line);
    assert_eq!((code, &*err), (Some(0), ""), "popcap {line}");
    out
}

#[track_caller]
pub fn json(line: &str) -> Value {
    serde_json::from_str(&popcap(&format!("{line} --format json"))).unwrap()
}

/// In the folder where the commands run.
pub fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub fn write(name: &str, text: impl AsRef<[u8]>) {
    std::fs::write(path(name), text).unwrap();
}

/// A missing field must fail a test. As an `Option` it would be less than any number.
#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}
