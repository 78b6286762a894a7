//! A file as people save it gives the same data as a clean one.

use super::*;

const CATALOG: &str = "video,views,length\ncafé,1234567,205.5\nb,1234,60\nc,12,3600\n";
const TRACE: &str =
    "time,client,video,size\n1706709930,u,a,1500\n1706709931.5,v,b,20\n1706796330,u,a,1500\n";

#[track_caller]
fn assert_same(clean: &str, saved: impl AsRef<[u8]>) {
    let (clean, reading) = (read_one(clean, ""), read_one(&saved, ""));
    let shown = String::from_utf8_lossy(saved.as_ref());
    assert!(clean.data.is_ok());
    assert_eq!(reading.data, clean.data, "{shown}");
    assert_eq!(reading.report().skipped, 0, "{shown}");
}

#[test]
fn encodings_and_line_ends() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CATALOG}");
    assert_same(CATALOG, &marked);
    for text in [&marked, CATALOG] {
        assert_same(CATALOG, utf16(text, u16::to_le_bytes));
        assert_same(CATALOG, utf16(text, u16::to_be_bytes));
    }
    assert_same(CATALOG, encoding_rs::WINDOWS_1252.encode(CATALOG).0);
    for end in ["\r\n", "\r", "\r\r\n", "\n\n", ",,\n", "\n,,\n", " \n"] {
        assert_same(CATALOG, CATALOG.replace('\n', end));
    }
    assert_same(CATALOG, format!("{}\x1a", CATALOG.trim_end()));
}

#[test]
fn a_chosen_encoding_keeps_a_letter_from_being_taken_for_a_delimiter() {
    let bytes = encoding_rs::SHIFT_JIS
        .encode("title|views\nポ|5\nb|3\nc|2\n")
        .0;
    read_one(&bytes, "").assert_remarks("--encoding");
    assert_eq!(
        read_one(&bytes, "encoding=shift_jis").catalog().views,
        [5.0, 3.0, 2.0]
    );
}

#[test]
fn catalogs() {
    for saved in [
        "video;views;length\ncafé;1.234.567;205,5\nb;1.234;60\nc;12;3.600\n",
        "```\nvideo,views,length\n,,(min)\ncafé,１２３４５６７,3.4250\nb,1234,1\nc,12,60\n```\n",
        "sep=;\nvideo;views;length\ncafé;1 234 567;205,5\nb;1\u{a0}234;60\nc;12;3600\n",
        "\"video\",\"views\",\"length\"\n\"café\",\"1,234,567\",\"205.5\"\n\"b\",\"1,234\",\"60\"\n\"c\",\"12\",\"3,600\"\n",
        " VIDEO ID ,  View Count,Length (s)\ncafé  , 1234567,  205.5\nb, \"1,234\" ,60\nc,12,3600\n",
        "Video views, March\nExported 2024-04-01\n\nvideo,views,length\ncafé,1234567,205.5\nb,1234,60\nc,12,3600\n",
        "# made up\n# video,views,length\ncafé,1234567,205.5\n# a remark\nb,1234,60\nc,12,3600\n",
        "length\tvideo\tviews\n1:00:00\tc\t12\n3:25.5\tcafé\t1.234567E+06\n1:00\tb\t1234\n",
        "Video ID   Views     Length\ncafé       1234567   205.5\nb          1234      60\nc          12        3600\n",
        ",title,views,duration_ms\n0,\"two\nlines, \"\"quoted\"\"\",1234567,205500\n1,b,1234,60000\n2,c,12,3600000\n",
        "video,views,length\ncafé,1234567,PT3M25.5S\nvideo,views,length\nb,1.2340K,1 min\nc,12,1h\n",
    ] {
        assert_same(CATALOG, saved);
    }
}

#[test]
fn traces() {
    for saved in [
        "time,client,video,size\n2024-01-31T14:05:30Z,u,a,1500\n2024-01-31T15:05:31.5+01:00,v,b,20\n2024-02-01 14:05:30,u,a,1500\n",
        "Timestamp,User ID,Video,Bytes\n1706709930000,u,a,1500\n1706709931500,v,b,20\n1706796330000,u,a,1500\n",
        "time;client;video;size (kB)\n01/02/2024 14:05:30;u;a;1,5\n31/01/2024 14:05:31,5;v;b;0,02\n31/01/2024 14:05:30;u;a;1,5\n",
        "date,time,client,video,size\n1/31/2024,2:05:31.5 PM,v,b,20\n2/1/2024,2:05:30 PM,u,a,1.5 kB\n1/31/2024,2:05:30 PM,u,a,1500\n",
        "date,client,video,size,rating\n45322.587152778,u,a,1500,\n45322.587170139,v,b,20,\n45323.587152778,u,a,1500,\n",
        "# time client video size\n0 u a 1500\n1.5 v b 20\n86400 u a 1500\n",
    ] {
        assert_same(TRACE, saved);
    }
}

#[test]
fn a_trace_saved_newest_first_keeps_the_order_within_a_second() {
    assert_same("time,video\n1,a\n1,b\n2,b\n", "time,video\n2,b\n1,b\n1,a\n");
}

#[test]
fn line_numbers_count_blank_lines_and_lines_inside_quotes() {
    let text = "Title\n\nvideo,views\n\"a\nb\",1\n\n\nc,many\nd,2\ne,1,234\n";
    for text in [
        text.to_owned(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
    ] {
        let reading = read_one(text, "");
        reading.assert_remarks("unreadable views: line 8.");
        reading.assert_remarks("too many fields: line 10.");
    }
}

#[test]
fn ids_that_a_spreadsheet_has_merged_are_not_taken_for_one_video() {
    let reading = read_one("time,video\n1,#NAME?\n2,a\n3,1.23457E+17\n4,#17\n", "");
    assert_eq!(reading.trace().videos, 2);
    reading.assert_remarks("spoilt: lines 2, 4");
}

#[test]
fn a_stray_byte_leaves_the_rest_of_the_text_alone() {
    let reading = read_one(b"video\ncaf\xc3\xa9\n\xff\ncaf\xe9\n", "");
    assert_eq!(reading.trace().video, [0, 1, 0]);
    reading.assert_remarks("Windows-1252");
}

#[test]
fn times_that_may_be_a_spreadsheets_dates_come_with_the_way_to_say_so() {
    let rows = "45361.5,a\n45361.75,a\n";
    read_one(format!("time,video\n{rows}"), "").assert_remarks("name it \"time (days)\"");
    let named = read_one(format!("time (days),video\n{rows}"), "");
    assert_eq!(named.trace().time, times(&[0.0, 6.0 * 3600.0]));
}
