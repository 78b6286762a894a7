//! The names of a file's videos.

use super::*;

#[test]
fn names_are_listed_by_the_ranks_that_the_engine_gives() {
    let names = |text: &str, settings| read_one(text, settings).take_names();
    assert_eq!(
        names("title,views\nrare,1\nhit,90\n,40\n", ""),
        "hit\n\nrare\n"
    );
    let log = "time,video\n3,late\n1,once\n2,late\n4,often\n5,often\n6,often\n";
    for settings in ["", "kind=catalog"] {
        assert_eq!(names(log, settings), "often\nlate\nonce\n", "{settings}");
    }
    let binary = records(&[(1, 70, 9), (2, 8, 9), (3, 8, 9)]);
    assert_eq!(
        read_one(binary, "format=oracle-general").take_names(),
        "8\n70\n"
    );
}

#[test]
fn a_stream_has_its_own_name_and_a_long_name_keeps_its_end() {
    let log = "time,url\n1,/film/index.m3u8\n2,/film/seg1.ts\n3,/film/seg2.ts\n";
    assert_eq!(read_one(log, "").take_names(), "/film\n");
    let long = format!("title,views\n{}z,5\nb,1\n", "é".repeat(100));
    assert_eq!(
        read_one(long, "").take_names(),
        format!("…{}z\nb\n", "é".repeat(59))
    );
}
