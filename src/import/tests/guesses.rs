//! A column's name never decides against its values, and every guess is said.

use super::*;

/// A name, and a function of the row's number.
type Column<'a> = (&'a str, fn(u32) -> String);

/// A table of 40 rows.
fn table(columns: &[Column]) -> String {
    let header: Vec<_> = columns.iter().map(|(name, _)| *name).collect();
    let row = |row| {
        columns
            .iter()
            .map(|(_, cell)| cell(row))
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    header.join(",") + "\n" + &(0..40).map(row).collect::<String>()
}

const EPOCH: fn(u32) -> String = |row| (1_709_280_000 + 10 * row).to_string();
const COUNTER: fn(u32) -> String = |row| (row + 1).to_string();
const ONE_OF_FIVE: fn(u32) -> String = |row| (500 + row * 7 % 5).to_string();
const URL: fn(u32) -> String = |row| format!("/v/{}.mp4", row * 7 % 5);
const ADDRESS: fn(u32) -> String = |row| format!("192.0.2.{}:{}", row % 4, 4000 + row);
const LATENCY: fn(u32) -> String = |row| format!("0.{}", 1000 + row * 3371 % 9000);
const SESSION: fn(u32) -> String = |row| format!("s{}", row * 3371 % 9000);
const SAME: fn(u32) -> String = |_| "x".into();

fn roles(reading: &Reading) -> String {
    let columns = reading.notes.files[0].columns.iter();
    columns
        .map(|column| column.role.map_or("-", Role::name))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn values_overrule_names() {
    for (columns, expected, words) in [
        (
            &[("video", COUNTER), ("path", URL)][..],
            "- video",
            "\"video\" is not used as the video, because it numbers the rows",
        ),
        (
            &[("video", SAME), ("what", URL)],
            "- video",
            "all its values are the same",
        ),
        (
            &[("time", LATENCY), ("when", EPOCH), ("url", URL)],
            "- time video",
            "\"when\" as the time",
        ),
        (
            &[("request_time", LATENCY), ("url", URL)],
            "- video",
            "as latencies do",
        ),
        (
            &[("url", URL), ("size", EPOCH)],
            "video time",
            "\"size\" as the time",
        ),
        (
            &[("ts", EPOCH), ("url", URL), ("size", EPOCH)],
            "time video -",
            "look like dates",
        ),
        (
            &[("url", URL), ("size", COUNTER)],
            "video -",
            "numbers the rows",
        ),
        (
            &[("user", SAME), ("from", ADDRESS), ("url", URL)],
            "- client video",
            "\"from\" as the client",
        ),
        (
            &[
                ("session_id", SESSION),
                ("account", |row| format!("a{}", row % 13)),
                ("url", URL),
            ],
            "- client video",
            "\"account\" as the client",
        ),
        (
            &[
                ("session_id", SESSION),
                ("device", ONE_OF_FIVE),
                ("url", URL),
            ],
            "client - video",
            "No client comes twice",
        ),
        (
            &[
                ("url", URL),
                ("extra", |row| format!("bytes={}", 5000 + row % 5)),
            ],
            "video -",
            "among those not used (\"extra\")",
        ),
        (
            &[("server_ip", ADDRESS), ("url", URL)],
            "- video",
            "among those not used (\"server_ip\")",
        ),
        (
            &[("video", ONE_OF_FIVE), ("duration", COUNTER)],
            "video -",
            "differs between requests",
        ),
        (
            &[
                ("ts", EPOCH),
                ("ip", ADDRESS),
                ("url", URL),
                ("hits", ONE_OF_FIVE),
            ],
            "time client video -",
            "--column repeats=4",
        ),
    ] {
        let reading = read_one(table(columns), "");
        assert_eq!(roles(&reading), expected, "{words}");
        reading.assert_remarks(words);
    }
}

#[test]
fn a_doubt_is_a_question_and_its_flag_settles_it() {
    for (columns, question, answer, expected) in [
        (
            &[("id", COUNTER), ("ts", EPOCH), ("thing", ONE_OF_FIVE)][..],
            "thing: \"500\", \"502\", \"504\"",
            "video=thing",
            "- time video",
        ),
        (
            &[("ts", EPOCH), ("user", COUNTER), ("thing", ONE_OF_FIVE)],
            "No column is known",
            "video=3",
            "time client video",
        ),
        (
            &[("time", LATENCY), ("url", URL)],
            "--column time=none",
            "time=none",
            "- video",
        ),
    ] {
        read_one(table(columns), "").assert_refuses(question);
        assert_eq!(roles(&read_one(table(columns), answer)), expected);
    }
}

#[test]
fn an_option_that_changes_nothing_says_so() {
    let text = "time,video\n1,a\n2,a\n";
    for settings in [
        "dates=day-first",
        "decimal=comma",
        "sheet=One",
        "urls=path",
        "size=none",
        "segments=group",
        "encoding=gbk",
    ] {
        read_one(text, settings).assert_remarks("has no effect");
    }
    for settings in ["time=none", "video=2", "delimiter=comma", "header=1"] {
        assert!(
            !read_one(text, settings).said().contains("no effect"),
            "{settings}"
        );
    }
}

#[test]
fn times_without_a_date_or_a_year_run_on() {
    let span = |times: &[&str]| {
        let rows: String = times.iter().map(|time| format!("{time},a\n")).collect();
        read_one(format!("time,video\n{rows}"), "")
            .report()
            .span_seconds
            .unwrap()
    };
    assert_eq!(span(&["23:58:00", "23:59:30", "00:01:00"]), 180.0);
    assert_eq!(span(&["Dec 31 23:59:00", "Jan 1 00:01:00"]), 120.0);
    assert_eq!(span(&["Feb 28 23:59:00", "Mar 1 00:01:00"]), 120.0);
    assert_eq!(
        span(&["Feb 28 23:59:00", "Feb 29 12:00:00", "Mar 1 00:01:00"]),
        86_520.0
    );
}

#[test]
fn a_later_file_settles_the_order_of_dates() {
    let files = [
        ("1", &b"date,video\n03/01/2024,a\n03/02/2024,a\n"[..]),
        ("2", b"date,video\n03/13/2024,a\n"),
    ];
    assert_eq!(
        read_files(&files, "").trace().time,
        times(&[0.0, 86_400.0, 12.0 * 86_400.0])
    );
}

#[test]
fn a_far_date_is_skipped_unless_the_user_keeps_it() {
    let text = table(&[("time", EPOCH), ("url", URL)]) + "570000000,/v/1.mp4\n";
    read_one(&text, "").assert_remarks("far from all the others: line 42");
    assert_eq!(read_one(&text, "").report().span_seconds, Some(390.0));
    assert_eq!(read_one(&text, "far-dates=keep").report().requests, 41);
}

#[test]
fn running_totals_are_not_added_up() {
    let text =
        "date,video,views\n2024-03-01,a,10\n2024-03-02,a,15\n2024-03-03,a,15\n2024-03-01,b,4\n";
    assert_eq!(read_one(text, "").catalog().views, [15.0, 4.0]);
    assert_eq!(read_one(text, "repeated=add").catalog().views, [40.0, 4.0]);
}

#[test]
fn a_long_file_reads_the_same_across_its_blocks() {
    let rows = |end: &str| {
        (0..150_000)
            .map(|row| {
                format!(
                    "{row},\"café\n{}\",a few words that pad the row{end}",
                    row % 7
                )
            })
            .collect::<String>()
    };
    let clean: String = (0..150_000)
        .map(|row| format!("{row},{}\n", row % 7))
        .collect();
    let clean = read_one(format!("time,video\n{clean}"), "").data;
    let text = format!("time,video,remark\r\n{}", rows("\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        text.as_bytes(),
        &utf16,
        text.replace("\r\n", "\r").as_bytes(),
    ] {
        assert!(read_one(bytes, "").data == clean);
    }
    read_one(text + "1,a,b,c\n", "").assert_remarks("too many fields: line 300002");
}

#[test]
fn a_spreadsheets_spelling_does_not_hide_the_dates_of_views_or_the_statuses() {
    for text in [
        "date,video,views\n45352,a,10\n45353,a,4\n",
        "date,video,views\n2024-03-01,a,10\n2024-03-02,a,4\nTotal,,14\n",
    ] {
        assert_eq!(read_one(text, "").catalog().views, [14.0], "{text}");
    }
    assert_eq!(
        read_one("url,status\n/a,2.00E+02\n/b,4.04E+02\n/a,200.0\n", "")
            .trace()
            .video,
        [0, 0]
    );
    read_one("url,status\n/a,fine\n/b,bad\n", "").assert_remarks("\"status\" is not used");
}
