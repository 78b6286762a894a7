//! Using only some of a log's requests.

use super::*;

const LOG: &str = "time,url\n2024-03-01T08:00:00Z,/a/x.ts\n2024-03-01T09:00:00Z,/b/y.mp4\n2024-03-01T10:00:00Z,/a/z.mp4\n2024-03-02T08:00:00Z,/a/x.ts\n";

#[test]
fn a_filter_gives_the_trace_of_a_file_that_has_only_those_lines() {
    for (settings, lines) in [
        ("path=/a/", &[1, 3, 4][..]),
        ("path=/a/*.mp4", &[3]),
        ("from=1h until=2024-03-02", &[2, 3]),
        ("from=2024-03-01T11:00:00+01:00", &[3, 4]),
        ("until=10:00 path=mp4", &[2]),
    ] {
        let kept = LOG.split_inclusive('\n').enumerate();
        let kept = kept.filter(|line| line.0 == 0 || lines.contains(&line.0));
        let reading = read_one(LOG, settings);
        assert_eq!(
            reading.trace(),
            read_one(String::from_iter(kept.map(|line| line.1)), "").trace(),
            "{settings}"
        );
        reading.assert_remarks(&format!("keeps {} of the 4 requests", lines.len()));
    }
}

#[test]
fn a_filter_that_leaves_nothing_or_cannot_be_used_is_refused_with_the_reason() {
    read_one(LOG, "path=/c/").assert_refuses("The first one is \"/a/x.ts\"");
    read_one(LOG, "from=2d").assert_refuses("runs from 2024-03-01 08:00:00 to 2024-03-02 08:00:00");
    read_one(LOG, "from=soon").assert_refuses("is not a time");
    read_one(LOG, "until=01/02/2024").assert_refuses("is not a time");
    read_one("a\nb\na\n", "from=1h").assert_refuses("no times");
    read_one(
        records(&[(0, 1, 9), (1, 1, 9)]),
        "format=oracle-general path=1",
    )
    .assert_refuses("cannot be filtered");
}
