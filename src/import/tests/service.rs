//! What a log says of its own server: its cache's verdicts, the time that transfers took, and its files' sizes.

use super::logs::{COMBINED, SQUID, W3C, W3C_HEAD, log};
use super::*;

/// The three requests of `log`, of 1,000, 2,000 and 1,000 bytes, with these words in place of `VERDICT`.
fn with_verdicts(line: &str, verdicts: [&str; 3]) -> String {
    let text = log(line);
    let lines = text.split_inclusive('\n').zip(verdicts);
    lines
        .map(|(line, verdict)| line.replace("VERDICT", verdict))
        .collect()
}

#[test]
fn the_hits_of_five_kinds_of_cache_and_the_time_that_they_took() {
    let cloudfront = "#Version: 1.0\n#Fields: date time sc-bytes c-ip cs-method cs-uri-stem sc-status x-edge-result-type time-taken x-edge-response-result-type\n";
    let cloudflare = r#"{"CacheCacheStatus":"VERDICT","ClientIp":"IP","ClientRequestURI":"URL","EdgeResponseBytes":SIZE,"EdgeResponseStatus":200,"EdgeStartTimestamp":EPOCH}"#;
    for (text, seconds) in [
        (
            with_verdicts(
                &format!("{COMBINED} VERDICT 2.500"),
                ["MISS", "EXPIRED", "HIT"],
            ),
            Some(-2.5),
        ),
        (
            with_verdicts(
                &format!("{COMBINED} cache=VERDICT"),
                ["miss", "pass", "hit"],
            ),
            None,
        ),
        (
            with_verdicts(
                &SQUID.replace("TCP_HIT", "VERDICT"),
                ["TCP_MISS", "TCP_REFRESH_MODIFIED", "TCP_MEM_HIT"],
            ),
            Some(-0.045),
        ),
        (
            cloudfront.to_owned()
                + &with_verdicts(
                    "2024-03-01\t08:MM:00\tSIZE\tIP\tGET\tURL\t200\tError\t0.25\tVERDICT",
                    ["Miss", "Miss", "RefreshHit"],
                ),
            Some(-0.25),
        ),
        (
            with_verdicts(cloudflare, ["miss", "dynamic", "revalidated"]),
            None,
        ),
    ] {
        let reading = read_one(&text, "");
        let logged = reading.report().logged.expect(&text);
        assert_eq!(
            (logged.hit_ratio, logged.byte_hit_ratio),
            (1.0 / 3.0, Some(0.25)),
            "{text}"
        );
        assert_eq!(
            reading.trace().elapsed,
            seconds.map(|seconds| vec![seconds; 3]),
            "{text}"
        );
        let without = read_one(&text, "cache=none elapsed=none");
        assert_eq!(
            (without.report().logged, &without.trace().elapsed),
            (None, &None)
        );
        assert_eq!(without.trace().file, reading.trace().file);
    }
    let iis = read_one(W3C_HEAD.to_owned() + &log(W3C), "");
    assert_eq!(
        (iis.report().logged, &iis.trace().elapsed),
        (None, &Some(vec![-0.012; 3]))
    );
}

#[test]
fn verdicts_follow_their_rows_and_a_request_without_one_is_left_out_of_the_ratio() {
    let reading = read_one(
        "time,video,size,cache_status\n30,a,10,HIT\n10,a,10,MISS\n40,b,80,-\n20,c,30,MISS\n",
        "",
    );
    assert_eq!(
        reading.trace().was_hit,
        Some(vec![Some(false), Some(false), Some(true), None])
    );
    reading.assert_remarks("not understood in 1 request");
    let report = reading.report();
    let logged = report.logged.unwrap();
    assert_eq!((logged.requests, logged.byte_hit_ratio), (3, Some(0.2)));
    assert_eq!(
        (report.mean_video_bytes, report.mean_bytes),
        (Some(40.0), Some(32.5))
    );
    assert!(report.facts().contains(&("Mean size", "40.0 bytes".into())));
}

#[test]
fn segments_without_sizes_give_no_figures_in_bytes() {
    let reading = read_one(
        "url,cache_status\n/a/index.m3u8,HIT\n/a/seg1.ts,MISS\n/a/seg2.ts,MISS\n/a/seg1.ts,HIT\n",
        "",
    );
    assert!(reading.trace().video_bytes.is_some() && reading.trace().catalog_bytes().is_none());
    assert_eq!(reading.report().logged.unwrap().byte_hit_ratio, None);
}

#[test]
fn a_file_whose_end_nobody_asks_for_has_its_logged_size_or_an_estimated_one() {
    // Ranges have 100 bytes. The files a and b end at 240 and 480, and c has been left after 200.
    let ranges = [
        ("a", 0, 100),
        ("a", 100, 100),
        ("a", 200, 40),
        ("b", 300, 100),
        ("b", 400, 80),
        ("c", 100, 100),
    ];
    let unseen = |size_of_c: &str| {
        let line = |(video, start, bytes): &(&str, u32, u32)| {
            let size = if *video == "c" { size_of_c } else { "*" };
            format!(
                "{video},{bytes},bytes {start}-{}/{size}\n",
                start + bytes - 1
            )
        };
        let reading = read_one(
            "video,size,content_range\n".to_owned() + &String::from_iter(ranges.iter().map(line)),
            "",
        );
        let is_estimate = reading.said().contains("the end of 1 file");
        (reading.trace().files.clone().unwrap().unseen, is_estimate)
    };
    assert_eq!(unseen("900"), (vec![0, 0, 700], false));
    // The harmonic mean of 240 and 480 is 320.
    assert_eq!(unseen("*"), (vec![0, 0, 120], true));
}
