//! The logs of web servers, as they write them.

use super::*;

const CLEAN: &str = "time,client,video,size\n0,u,a,1000\n60,v,b,2000\n120,v,a,1000\n";
const REQUESTS: [(&str, &str, &str, u32); 3] = [
    ("00", "192.0.2.1", "/a.mp4", 1000),
    ("01", "2001:db8::2", "/b.mp4", 2000),
    ("02", "2001:db8::2", "/a.mp4", 1000),
];

/// A line for each request, with its values in place of `MM`, `EPOCH`, `IP`, `URL` and `SIZE`.
pub fn log(line: &str) -> String {
    let fill = |(index, (minute, ip, url, size)): (usize, &(&str, &str, &str, u32))| {
        line.replace("MM", minute)
            .replace("EPOCH", &(1_709_280_000 + 60 * index).to_string())
            .replace("IP", ip)
            .replace("URL", url)
            .replace("SIZE", &size.to_string())
            + "\n"
    };
    REQUESTS.iter().enumerate().map(fill).collect()
}

pub const COMBINED: &str = r#"IP - - [01/Mar/2024:08:MM:00 +0100] "GET URL HTTP/1.1" 200 SIZE "https://example.org/" "A \"quoted\" agent""#;
pub const CADDY: &str = r#"{"level":"info","ts":EPOCH.25,"request":{"remote_ip":"IP","remote_port":"4MM","method":"GET","host":"example.org","uri":"URL","headers":{"Referer":["https://example.org/"],"User-Agent":["A"]}},"bytes_read":0,"user_id":"","duration":0.001,"size":SIZE,"status":200,"resp_headers":{"Content-Length":["SIZE"]}}"#;
pub const SQUID: &str =
    "EPOCH.100     45 IP TCP_HIT/200 SIZE GET http://example.org:80URL - HIER_NONE/- video/mp4";
pub const W3C_HEAD: &str = "#Version: 1.0\n#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query c-ip cs(Referer) sc-status sc-substatus cs-bytes sc-bytes time-taken\n";
pub const W3C: &str = "2024-03-01 08:MM:00 198.51.100.1 GET URL Expires=EPOCH IP http://example.org/MM 200 0 300 SIZE 12";

#[track_caller]
fn assert_clean(reading: &Reading, format: Format) {
    // What a server says of its own work is no part of the requests.
    let requests = TraceData {
        elapsed: None,
        was_hit: None,
        ..reading.trace().clone()
    };
    assert_eq!(
        &requests,
        read_one(CLEAN, "").trace(),
        "{:?}",
        reading.notes.files
    );
    assert_eq!(reading.format(), Some(format));
}

pub fn read_as(text: &str, log_format: &str) -> Reading {
    let options = Options {
        log_format: Some(log_format.into()),
        ..Options::default()
    };
    read(vec![Input::new("file", text.as_bytes(), 0)], &options)
}

#[test]
fn common_and_combined_with_fields_before_and_after() {
    for line in [
        COMBINED,
        r#"IP - - [01/Mar/2024:08:MM:00 +0000] "GET URL HTTP/1.0" 200 SIZE"#,
        r#"example.org:443 IP - Ann Lee [01/Mar/2024:08:MM:00 +0000] "GET URL?md5=MM&expires=EPOCH HTTP/2.0" 200 SIZE "-" "A" rt=0.1"#,
        r#"IP, 10.0.0.1 - - [01/Mar/2024:08:MM:00 +0000] "GET URL HTTP/1.1" 200 SIZE "-" "A""#,
        r#"10.0.0.1 - - [01/Mar/2024:08:MM:00 +0000] "GET URL HTTP/1.1" 200 SIZE "-" "A" "IP""#,
        r#"Mar  1 08:MM:00 web nginx: IP - - [01/Mar/2024:08:MM:00 +0000] "GET URL HTTP/1.1" 200 SIZE"#,
    ] {
        assert_clean(&read_one(log(line), ""), Format::CommonLog);
    }
}

#[test]
fn squid_w3c_and_json_lines() {
    assert_clean(&read_one(log(SQUID), ""), Format::Squid);
    assert_clean(&read_one(W3C_HEAD.to_owned() + &log(W3C), ""), Format::W3c);
    for line in [
        CADDY,
        r#"{"CacheResponseBytes":9,"ClientIp":"IP","ClientRequestBytes":400,"ClientRequestMethod":"GET","ClientRequestURI":"URL","EdgeEndTimestamp":"2024-03-01T09:00:MMZ","EdgeResponseBytes":SIZE,"EdgeResponseStatus":200,"EdgeStartTimestamp":"2024-03-01T08:MM:00Z","OriginResponseStatus":0}"#,
        r#"{"request_time":"0.1MM","time_local":"01/Mar/2024:08:MM:00 +0000","remote_addr":"IP","request":"GET URL HTTP/1.1","status":"200","body_bytes_sent":"SIZE"}"#,
    ] {
        assert_clean(&read_one(log(line), ""), Format::JsonLines);
    }
}

#[test]
fn a_log_without_names_is_read_by_its_values() {
    let balancer = r#"https 2024-03-01T08:MM:00.5Z app/one [IP]:4MM 0.001 200 SIZE0 "GET https://example.org:443URL HTTP/1.1""#;
    let reading = read_one(log(balancer), "");
    assert_eq!((reading.trace().clients, reading.trace().videos), (2, 2));
    assert_eq!(reading.trace().video_bytes, Some(vec![10_000, 20_000]));
    reading.assert_remarks("\"column 7\" as the size");
}

#[test]
fn a_log_with_pipes_is_not_taken_for_a_list_of_videos() {
    let reading = read_one(
        log("HIT|200|EPOCH000|SIZE0|IP|https://example.orgURL|Agent (X11, Linux)"),
        "",
    );
    assert_eq!(
        (&reading.trace().video[..], reading.report().span_seconds),
        (&[0, 1, 0][..], Some(120.0))
    );
}

#[test]
fn w3c_fields_may_change_within_a_file() {
    let text = "#Fields: date time c-ip cs-uri-stem sc-bytes\n2024-03-01 08:00:00 192.0.2.1 /a 1000\n\
                #Fields: date time sc-bytes cs-host cs-uri-stem c-ip\n2024-03-01 08:01:00 2000 h /b 192.0.2.2\n\
                2024-03-01 08:02:00 1000 h /a 192.0.2.2\n2024-03-01 08:03:00 10";
    let reading = read_one(text, "");
    assert_clean(&reading, Format::W3c);
    reading.assert_remarks("in another format: line 6");
}

#[test]
fn only_successful_gets_count_and_the_rest_is_reported() {
    let line = |request: &str, rest: &str| {
        format!("192.0.2.9 - - [01/Mar/2024:08:00:30 +0100] \"{request}\" {rest}\n")
    };
    let others = [
        line("POST /beacon HTTP/1.1", "200 5"),
        line("HEAD /a.mp4 HTTP/1.1", "200 -"),
        line("GET /a.mp4 HTTP/1.1", "304 -"),
        line("GET /c.mp4 HTTP/1.1", "404 150"),
        line("\\x16\\x03", "400 0"),
        "upstream timed out\n".into(),
    ];
    let reading = read_one(log(COMBINED) + &others.concat(), "");
    assert_clean(&reading, Format::CommonLog);
    for words in [
        "other than GET: lines 4, 5",
        "other than 200, 203 or 206: lines 6, 7",
        "unreadable video: line 8",
        "another format: line 9",
    ] {
        reading.assert_remarks(words);
    }
}

#[test]
fn an_nginx_format_reads_any_other_log() {
    let text = log("01/Mar/2024:08:MM:00 +0000 IP|0.MM1|example.orgURL?sig=MM|SIZE|200");
    for format in [
        "$time_local $remote_addr|$request_time|$host$uri$is_args$args|$bytes_sent|$status",
        "log_format mine '$time_local ${remote_addr}|$request_time|'\n  '$host$request_uri|$bytes_sent|$status';",
    ] {
        assert_clean(&read_as(&text, format), Format::Custom);
    }
    assert_clean(
        &read_as(
            &log("EPOCH.123 IP URL SIZE"),
            "$msec $remote_addr $uri $body_bytes_sent",
        ),
        Format::Custom,
    );
    read_as(&text, "[$time_local] $uri").assert_refuses("Line 1 does not follow the log format");
    read_as(&text, " -  [] ").assert_refuses("single quotes");
    read_as(&text, "$status$bytes_sent").assert_refuses("cannot be told apart");
}

#[test]
fn queries_keep_the_video_and_lose_the_signature() {
    let text = "url\n/watch?v=a&sig=1\n/watch?v=b&sig=2\n/watch?v=a&sig=3\n";
    for (settings, videos) in [("", 2), ("urls=whole", 3), ("urls=path", 1)] {
        assert_eq!(
            read_one(text, settings).trace().videos,
            videos,
            "{settings}"
        );
    }
    read_one(text, "").assert_remarks("left out of its id: \"sig\"");
    read_one("url\n/a.mp4?visit=1\n/a.mp4?visit=2\n", "").assert_remarks("--urls path");
}

#[test]
fn byte_ranges_are_parts_of_one_video() {
    let head = "time,client,url,status,bytes,range\n";
    let rows = "0,u,/a,206,1300,bytes=0-999\n1,u,/a,206,500,bytes=1000-\n2,v,/a,200,2000,bytes=5-9\n3,v,/a,206,100,bytes=-100\n";
    let trace = read_one(format!("{head}{rows}"), "").trace().clone();
    assert_eq!(trace.request_start, Some(vec![0, 1000, 0, 2000]));
    assert_eq!(trace.request_bytes, Some(vec![1000, 500, 2000, 100]));

    let rangeless = read_one(
        format!("{head}0,u,/a,206,100,\n1,u,/a,206,100,\n2,v,/a,206,100,\n"),
        "",
    );
    assert_eq!(rangeless.trace().request_start, Some(vec![0, 100, 0]));
    rangeless.assert_remarks("3 responses of status 206");
}

#[test]
fn segments_are_grouped_unless_the_user_keeps_them_apart() {
    let text =
        "url,bytes\n/v/a/index.m3u8,10\n/v/a/seg2.ts,200\n/v/a/seg1.ts,100\n/v/b/seg1.ts,50\n";
    let grouped = read_one(text, "");
    assert_eq!(grouped.trace().video_bytes, Some(vec![310, 50]));
    assert_eq!(grouped.trace().request_start, Some(vec![0, 110, 10, 0]));
    assert_eq!(read_one(text, "segments=apart").trace().videos, 4);
}

#[test]
fn rotated_logs_are_read_oldest_first_whatever_their_packing() {
    let files = [
        ("logs/access.log", &b"d\nd\n"[..]),
        ("logs/access.log.1", b"c\n"),
        ("logs/access.log.10.gz", &packed::gzip(b"a\n")),
        ("logs/access.log.2.gz", &packed::gzip(b"b\n")),
        ("logs/error.log", b"It broke."),
    ];
    assert_eq!(read_files(&files, "").trace().video, [0, 1, 2, 3, 3]);
}

#[test]
fn a_domain_column_names_the_domains_busiest_first_and_old_links_still_find_the_trace() {
    let text = "client,video,Edge location\nu,a,AMS\nv,a,FRA\nw,b,FRA\n";
    let (with, without) = (read_one(text, ""), read_one(text, "domain=none"));
    assert_eq!(
        (&with.trace().domain, with.report().domains),
        (&Some(vec![1, 0, 0]), 2)
    );
    assert!(
        with.trace().file.is(&without.trace().file) && !without.trace().file.is(&with.trace().file)
    );
    let sites = "client,video,domain\nu,a,one.example\nu,b,two.example\nu,a,one.example\n";
    read_one(sites, "").assert_remarks("\"domain\" is not used");
}
