//! Lines are split, and columns chosen, by what they yield.

use super::logs::read_as;
use super::site::{COMBINED, FILES, Site};
use super::*;

const URL: &str = "/v/{v}.mp4";

#[test]
fn the_same_requests_in_many_layouts() {
    let clean = FILES.read(URL);
    for line in [
        "HIT|200|{time}000|{size}|424242|{ip}|https://example.org/{token}|https://example.net{url}|{agent}",
        "{iso},{ip},{url},200,{size},a=1; b=2; c=3; d=4",
        "{iso} | {ip} | GET {url} HTTP/1.1 | 200 | {size} | {agent}",
        "{iso}\t{ip}\thttps://example.org/\t{url}\t{id}\t200\t{size}\t{agent}",
        r#"[{date}] HIT - 200 GET "{url}" [Client {ip}] [Length {size}] "{agent}""#,
        r#"[{iso}] "GET {url} HTTP/2" 200 - 0 {size} {id} "{ip}" "{agent}" "video-id""#,
        r#"[games] {ip} / - - - [{date}] "GET {url} HTTP/1.1" 200 {size}"#,
        "host:{ip}\ttime:[{date}]\treq:GET {url} HTTP/1.1\tstatus:200\tsize:{size}\tua:{agent}",
        r#"{iso} app[router]: at=info path="{url}" fwd="{ip}" code=200 b={size} ua={agent}"#,
        r#"time={date}, src={ip}, uri={url}, status=200, out={size}"#,
        r#"{"time":"{iso}","ip":"{ip}","path":"{url}","status":200,"bytes":{size},"RequestCount":{time}}"#,
    ] {
        FILES.logged_as(line).read(URL).assert_same(&clean, line);
    }
}

#[test]
fn a_line_is_unwrapped_in_every_block_of_the_file() {
    let site = |line| Site {
        viewings: 200,
        line,
        ..FILES
    };
    let json = r#"{"time":"{iso}","ip":"{ip}","path":"{url}","status":200,"bytes":{size}}"#;
    let wrappers: [fn(&str) -> String; 6] = [
        |line| format!("Mar  1 08:00:00 web nginx[12]: {line}"),
        |line| format!("<134>1 2024-03-01T08:00:00Z web nginx 12 - [a@1 b=\"c d\"] {line}"),
        |line| format!("2024-03-01T08:00:00Z stdout F {line}"),
        |line| format!("web-1  | {line}"),
        |line| serde_json::json!({"log": format!("{line}\n"), "stream": "stdout"}).to_string(),
        // The padding takes the file past its head.
        |line| {
            serde_json::json!({"MESSAGE": line, "_EXE": "/usr/sbin/nginx", "_PAD": "x".repeat(25_000)}).to_string()
        },
    ];
    for inner in [COMBINED, json, "200|{time}|{size}|{ip}|{url}|{agent}"] {
        for wrap in wrappers {
            let log: String = site(inner)
                .log(URL)
                .lines()
                .map(|line| wrap(line) + "\n")
                .collect();
            read_one(log, "")
                .assert_same(&site(COMBINED).read(URL), &wrap(inner).replace("xx", ""));
        }
    }
}

#[test]
fn apaches_formats_are_read_and_a_wrong_code_is_named() {
    let (log, clean) = (FILES.log(URL), FILES.read(URL));
    for format in [
        r#"%h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-Agent}i""#,
        r#"LogFormat "%a %l %u %t \"%m %U%q %H\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\"" combined"#,
    ] {
        read_as(&log, format).assert_same(&clean, format);
    }
    read_as(&log, "%h %?").assert_refuses("\"%?\" is not a code of Apache's");
}

#[test]
fn a_refusal_names_the_flags_that_could_help() {
    for (text, flags) in [
        ("a b;c,d e/f g\n", [true, true]),
        ("a;1;b\nc;2;d\n", [false, false]),
    ] {
        let refusal = read_one(text.repeat(5), "delimiter=semicolon")
            .data
            .unwrap_err()
            .to_string();
        assert_eq!(
            ["--delimiter", "--log-format"].map(|flag| refusal.contains(flag)),
            flags,
            "{refusal}"
        );
    }
}

#[test]
fn the_bytes_that_were_sent_beat_the_size_of_the_file() {
    let clean = FILES.logged_as("{iso} {ip} {url} 200 {part}").read(URL);
    for line in [
        "{iso} {ip} {url} 200 {size} {part}",
        "ts={iso} ip={ip} url={url} status=200 size={size} bytes_sent={part}",
    ] {
        FILES.logged_as(line).read(URL).assert_same(&clean, line);
    }
}

#[test]
fn the_bytes_that_were_sent_win_in_any_spelling_and_unit() {
    let text =
        "url,file size (MB),bytes sent\n/a,2,\"1,500,000\"\n/b,3,3E+06\n/a,2,\"2,000,000\"\n";
    assert_eq!(
        read_one(text, "").trace().request_bytes,
        Some(vec![1_500_000, 3_000_000, 2_000_000])
    );
}

#[test]
fn a_range_counts_however_late_the_log_gains_it() {
    for (head, line, late) in [
        (
            "",
            COMBINED,
            r#"192.0.2.1 - - [2024-04-01 08:00:00 +0000] "GET /b HTTP/1.1" 206 10 "-" "-" bytes 50-59/99"#,
        ),
        (
            "",
            r#"{"url":"{url}","status":200,"bytes":{size}}"#,
            r#"{"url":"/b","status":206,"bytes":10,"r":"bytes=50-59"}"#,
        ),
        (
            "#Fields: cs-uri sc-status sc-bytes\n",
            "{url} 200 {size}",
            "#Fields: cs-uri x sc-status sc-bytes\n/b bytes=50-59 206 10",
        ),
    ] {
        let log = head.to_owned()
            + &Site {
                viewings: 5100,
                line,
                ..FILES
            }
            .log(URL)
            + late;
        assert_eq!(
            read_one(&log, "")
                .trace()
                .request_start
                .as_ref()
                .unwrap()
                .last(),
            Some(&50),
            "{late}"
        );
        assert_eq!(read_one(&log, "range=none").trace().request_start, None);
    }
}

#[test]
fn events_are_refused_and_their_last_rows_alone_are_read() {
    let rows = |events: &[&str]| {
        let log = FILES.logged_as("{iso},{ip},{url},{size}").log(URL);
        let rows = log
            .lines()
            .flat_map(|line| events.iter().map(move |event| format!("{line},{event}\n")));
        read_one(
            "time,ip,url,bytes,what\n".to_owned() + &rows.collect::<String>(),
            "",
        )
    };
    rows(&["PlaybackStart", "PlaybackStop"]).assert_refuses("events of viewings");
    rows(&["PlaybackStop"]).assert_same(&FILES.read(URL), "");
}

#[test]
fn a_spreadsheets_error_in_the_size_leaves_the_video_in_the_catalog() {
    let reading = read_one("video,views,size\na,9,100\nb,5,#DIV/0!\nc,2,300\n", "");
    assert_eq!(reading.catalog().bytes, Some(vec![100, 200, 300]));
}
