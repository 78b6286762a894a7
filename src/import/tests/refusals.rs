//! What cannot be read for certain is refused with its cause, and an option then reads it.

use super::*;

#[test]
fn an_ambiguous_number_is_named() {
    let text = "video;views;length\na;1;1.234\nb;2;60\n";
    read_one(text, "").assert_refuses("\"1.234\" on line 2 could be 1.234 or 1234");
    assert_eq!(
        read_one(text, "decimal=comma").catalog().seconds,
        Some(vec![60.0, 1234.0])
    );
    assert_eq!(
        read_one(text, "decimal=point").catalog().seconds,
        Some(vec![60.0, 1.234])
    );
}

#[test]
fn a_separator_in_a_count_is_for_thousands_and_the_report_says_so() {
    let reading = read_one("video;views\na;1.234\nb;20\n", "");
    assert_eq!(reading.catalog().views, [1234.0, 20.0]);
    reading.assert_remarks("\"1.234\" is read as 1234");
    assert_eq!(
        read_one("video,popularity\na,1.234\nb,0.5\n", "")
            .catalog()
            .views,
        [1.234, 0.5]
    );
}

#[test]
fn an_ambiguous_date_is_named() {
    let text = "date,video\n01/02/2024,a\n02/02/2024,a\n";
    read_one(text, "").assert_refuses("\"01/02/2024\" on line 2");
    assert_eq!(
        read_one(text, "dates=day-first").trace().time,
        times(&[0.0, 86_400.0])
    );
    assert_eq!(
        read_one(text, "dates=month-first").trace().time,
        times(&[0.0, 31.0 * 86_400.0])
    );
}

#[test]
fn unknown_columns_are_listed_and_still_previewed() {
    let reading = read_one("rank,who,score\n1,x,50\n2,y,40\n", "");
    reading.assert_refuses("The columns are \"rank\", \"who\", \"score\"");
    let report = reading.report();
    assert_eq!(
        (
            report.kind,
            report.files[0].columns.len(),
            report.files[0].first_rows[1].line
        ),
        (None, 3, 3)
    );
}

#[test]
fn each_refusal_names_its_cause() {
    for (text, settings, cause) in [
        ("", "", "no rows of data"),
        ("video,views\n", "", "no rows of data"),
        (
            "video,views\na,none\nb,0\nc,0\n",
            "",
            "2 rows with views of zero or less",
        ),
        (
            "video,views,Views\na,1,2\n",
            "",
            "Columns 2 (\"views\") and 3 (\"Views\")",
        ),
        (
            "video,views\na,1,234\nb,2,345\n",
            "",
            "Line 2 has 3 fields where 2",
        ),
        (
            "video,views\nz,3\n\"a,1\n\"b,2\nc,3\n",
            "",
            "Line 3 opens a quote",
        ),
        ("video,size\na,1.5\n", "", "Put the unit in the header"),
        (
            "video,views\na,1\n",
            "kind=trace",
            "a catalog and not a trace",
        ),
        ("video,views\na,1\n", "views=plays", "no column \"plays\""),
        ("video,views\na,1\n", "header=9", "Line 9 is blank"),
        (
            "video,views\na,1\n",
            "encoding=klingon",
            "not a known encoding",
        ),
        ("a,1\nb,2\n", "format=umass", "columns of the format umass"),
        (
            "Dear reader,\nthis is a letter and no table.\nIt goes on for a while.\nBye\n",
            "",
            "No column is known",
        ),
        ("[{\"video\": 1}]", "", "JSON"),
        ("<!DOCTYPE html>\n<p>Sign in", "", "web page"),
        ("%PDF-1.7\n", "", "PDF"),
        ("\u{1}\0\0\0binary", "", "neither text nor"),
    ] {
        read_one(text, settings).assert_refuses(cause);
    }
    read_one(b"\xef\xbb\xbfvideo\na\n\xff\n", "").assert_refuses("Line 3 is not valid UTF-8");
    read_one(records(&[(1, 1, 1)]), "size=none").assert_refuses("columns cannot be chosen");
    read_one("x".repeat(2 << 20), "").assert_refuses("limit of 1 MiB");
}

#[test]
fn files_of_different_shapes_are_not_joined() {
    read_files(
        &[("a", b"video,views\nx,1\n"), ("b", b"time,video\n1,x\n")],
        "",
    )
    .assert_refuses("\"b\": It has video, time where");
    read_files(&[("a", &records(&[(1, 1, 1)])), ("b", b"1 1 1\n")], "")
        .assert_refuses("Binary and text");
}

#[test]
fn options_survive_being_written_as_text() {
    let mut options = Options::default();
    for (key, text) in [
        ("kind", "trace"),
        ("header", "0"),
        ("video", "3"),
        ("dates", "day-first"),
        ("sheet", "My data"),
    ] {
        options.set(key, text).unwrap();
    }
    assert_eq!(
        options.to_text(),
        "kind=trace&dates=day-first&sheet=My+data&header=0&video=3"
    );
    assert_eq!(Options::from_text(&options.to_text()), options);
    assert!(
        options
            .set("format", "kiast")
            .unwrap_err()
            .to_string()
            .contains("Did you mean kaist?")
    );
}
