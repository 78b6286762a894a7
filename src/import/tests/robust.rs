//! Whatever the bytes, reading ends in a refusal or in data that keeps the promises of `crate::data`.

use super::logs::{CADDY, COMBINED, SQUID, W3C, W3C_HEAD, log};
use super::packed::{bzip2, gzip, workbook, xz, zip, zstd};
use super::site::{STREAMS, Site};
use super::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const SITE: Site = Site {
    viewings: 6,
    segments: 3,
    ..STREAMS
};

fn samples() -> Vec<Vec<u8>> {
    let table = b"video;views;length;size (MB)\na;1.234;3:25;1,5\n\"b\";7;60;2\n";
    vec![
        table.to_vec(),
        b"date,time,user,video,size\n01/02/2024,10:00,u,a,5\n13/02/2024,9:00 PM,v,b,\n".to_vec(),
        b"userId,movieId,rating,timestamp\n1,2,3.5,900000000\n2,2,1,900000001\n".to_vec(),
        b"a\tu\t1\tMusic\t60\t15\t4.5\t3\t1\tb\nb\nc\tu\t1\tMusic\t6\t5\t4\t3\t1\n".to_vec(),
        b"1.5 10.0.0.1 10.0.0.2 GETVIDEO a 10.0.0.3\n2 10.0.0.1 10.0.0.2 GETVIDEO b 10.0.0.3\n"
            .to_vec(),
        b"# time id size\n2024-01-01 10:00:00 a 5\n2024-01-01T10:00:01Z b 6\n".to_vec(),
        b"/a|3:25|4\n/b|0:05|1\n/c|1:00|9\n".to_vec(),
        records(&[(1, 2, 3), (4, 5, 6), (7, 2, 3)]),
        log(COMBINED).into_bytes(),
        log(CADDY).into_bytes(),
        log(SQUID).into_bytes(),
        (W3C_HEAD.to_owned() + &log(W3C)).into_bytes(),
        b"time,ip,url,status,bytes,range\nJan 31 23:59:00,u,/a/seg1.ts,206,9,bytes=5-9\nFeb 1 0:01:00,u,/a/seg2.ts,206,7,\n0:02,v,/b?sig=1,206,,bytes=-3\n".to_vec(),
        b"date,content,views,op_count\n1/2/2024,a,5,2\n1/13/2024,a,3,1\n,,8,\n".to_vec(),
        SITE.log("/{token}/{v}/index.m3u8 /{token}/{v}/media_w{id}_{n}.ts?s={nonce}&range=0-9").into_bytes(),
        SITE.logged_as("{iso} a[1]: ip={ip} url=\"{url}\" h=r{q}.example status=206 b={size}").log("/{uuid}/a-72{q}.m3u8 /{uuid}/{n}.mp4").into_bytes(),
        SITE.logged_as(r#"{"log":"<1>1 a b c d e - 200|{time}|{part}|{ip}|{url}\n"}"#).log("http://r{q}.example/c{v}.m3u8 /c{v}{n}.ts? /r{switch}/{n}.m4s").into_bytes(),
        SITE.logged_as(r#"<1>1 {iso} c d e [f] {"t":{time},"ip":"{ip}","uri":"{url}","bytes":{size}}"#).log("/{v}/{token}.ts").into_bytes(),
        xz(table),
        bzip2(table),
        gzip(table),
        zstd(table),
        zip(&[("a", table)]),
        workbook(&[("S", &["A1 time", "B1 video", "A2@45322.5", "B2=7"])]),
    ]
}

const PIECES: &[&str] = &[
    "",
    "\n",
    "\r",
    ",",
    ";",
    "\t",
    " ",
    "\"",
    "|",
    "::",
    ":",
    "#",
    ".",
    "-",
    "0",
    "é",
    "\0",
    "1e308",
    "1e-320",
    "99999999999999999999",
    "views",
    "video",
    "time",
    "genres",
    "Total",
    "NaN",
    "GB",
    "20240131",
    "[",
    "]",
    "{",
    "\\",
    "?",
    "/",
    "$",
    "bytes=",
    "bytes ",
    "&",
    "=",
    "*",
    "_",
    "://",
    "#Fields: ",
    "18446744073709551615",
    "9999999999999999999",
];
const SETTINGS: &[&str] = &[
    "",
    "",
    "",
    "kind=catalog",
    "kind=trace",
    "views=2",
    "video=1 time=2",
    "genres=2",
    "date=1 time=2",
    "rating=1 client=2",
    "header=0",
    "header=2",
    "format=ids",
    "format=sfu-crawl",
    "format=oracle-general",
    "delimiter=space",
    "decimal=comma",
    "views=none",
    "range=2 range-end=3 status=4",
    "segments=group urls=path",
    "url-parts=host=drop,folder1=drop,word1=drop,s=keep",
    "log-format=%h%{é}i%t\"%r\"%>s%",
    "log-format=$remote_addr-$a[$time_local]$b\"$request\"$c",
    "log-format=$msec,$uri,$bytes_sent",
];

fn assert_sound(reading: &Reading) {
    let positive = |values: &[f64]| values.iter().all(|value| value.is_finite() && *value > 0.0);
    let sized = |bytes: &Option<Vec<u64>>, count| {
        bytes
            .iter()
            .all(|all| all.len() == count && !all.contains(&0))
    };
    match &reading.data {
        Err(error) => assert!(!error.to_string().contains('\n')),
        Ok(Dataset::Catalog(catalog)) => {
            let videos = catalog.views.len();
            assert!(videos > 0 && positive(&catalog.views) && sized(&catalog.bytes, videos));
            assert!(
                catalog
                    .seconds
                    .iter()
                    .all(|all| all.len() == videos && positive(all))
            );
            assert!(
                catalog
                    .ratings
                    .iter()
                    .all(|ratings| ratings.genres.len() == videos)
            );
        }
        Ok(Dataset::Trace(trace)) => {
            let requests = trace.video.len();
            assert_eq!(trace.video.iter().max(), Some(&(trace.videos - 1)));
            assert!(sized(&trace.request_bytes, requests));
            assert!(sized(&trace.video_bytes, trace.videos as usize));
            let sizes = trace.video_bytes.iter().flatten();
            assert!(
                trace
                    .cuts
                    .iter()
                    .all(|cuts| cuts.first.len() == sizes.clone().count() + 1)
            );
            for (row, start) in trace.request_start.iter().flatten().enumerate() {
                let size = trace.video_bytes.as_ref().unwrap()[trace.video[row] as usize];
                assert!(start + trace.request_bytes.as_ref().unwrap()[row] <= size);
            }
            if let Some(times) = &trace.time {
                let counts = times.requests.iter().map(|&count| usize::from(count));
                assert_eq!(counts.sum::<usize>(), requests);
                assert!(times.seconds[0] == 0.0 && times.seconds.is_sorted());
            }
            assert!(
                trace
                    .client
                    .iter()
                    .all(|all| all.len() == requests
                        && all.iter().max() == Some(&(trace.clients - 1)))
            );
        }
    }
    // JSON has no NaN or infinity, so the round trip shows that there is none.
    let report = reading.report();
    assert_eq!(
        serde_json::from_str::<Report>(&serde_json::to_string(&report).unwrap()).unwrap(),
        report
    );
}

/// `PROPTEST_CASES=1000000` in the environment makes this a fuzzer, with a new seed each time.
fn config() -> ProptestConfig {
    let usual = ProptestConfig {
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    match std::env::var_os("PROPTEST_CASES") {
        Some(_) => usual,
        None => ProptestConfig {
            cases: 4000,
            rng_seed: RngSeed::Fixed(1),
            ..usual
        },
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_damaged_file_is_refused_or_gives_sound_data(
        mut bytes in select(samples()),
        edits in prop::collection::vec((any::<Index>(), 0..6usize, select(PIECES)), 0..5),
        settings in select(SETTINGS),
    ) {
        for (at, removed, piece) in edits {
            let start = at.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), piece.bytes());
        }
        assert_sound(&read_one(bytes, settings));
    }
}
