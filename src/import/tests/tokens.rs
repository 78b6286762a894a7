//! What is one object: tokens are dropped, and whatever tells objects apart is kept.

use super::site::{FILES, STREAMS, Site, VIDEOS};
use super::*;

const NEVER_AGAIN: fn(u64) -> u64 = |viewing| viewing;
const ONE_SIZE: fn(u64, u64) -> u64 = |_, _| 1_000_000;

#[test]
fn a_token_is_found_wherever_it_stands() {
    let clean = FILES.read("/v/{v}.mp4");
    for url in [
        "/v/{v}.mp4?zz={token}",
        "/v/{v}.mp4?{nonce}",
        "/play.php?item={uuid}&k={token}&user={ip}",
        "/{token}/{v}.mp4",
        "/s/{token}/{time}/v/{v}.mp4?player={nonce}",
        "/exp={time}~hmac={token}/{v}.mp4",
        "/v/{v}.mp4;jsessionid={token}",
        "https://r{q}.example.org/v/{v}.mp4",
        // These names usually sign a URL, but here their values name the video.
        "/get.mp4?hash={uuid}&sig={token}",
    ] {
        FILES.read(url).assert_same(&clean, url);
    }
    let clean = STREAMS.read("/v/{v}/index.m3u8 /v/{v}/media_{n}.ts");
    for urls in [
        "/v/{v}/index.m3u8 /v/{v}/media_w{id}_{n}.ts",
        "/v/{v}/{token}/index.m3u8 /v/{v}/{token}/{n}.ts",
        "/v/{v}/index.m3u8 /v/{v}/media_{n}.ts?at={n}0&cmcd={nonce}",
    ] {
        STREAMS.read(urls).assert_same(&clean, urls);
    }
}

#[test]
fn a_token_is_found_without_clients_or_telling_sizes_and_beside_broken_transfers() {
    for site in [
        STREAMS.logged_as("{iso} {url} 200 {size}"),
        STREAMS.logged_as("{iso} 10.0.0.1 {url} 200 {size}"),
        STREAMS.logged_as("{iso} {ip} {url}"),
        STREAMS.logged_as("{iso} {ip} {url} 200 {part}"),
        Site {
            size: ONE_SIZE,
            ..STREAMS
        },
    ] {
        site.read("/{v}/seg{n}.ts?zz={token}")
            .assert_same(&site.read("/{v}/seg{n}.ts"), site.line);
    }
}

#[test]
fn the_id_of_a_video_that_nobody_watches_again_is_no_token() {
    let by_quality: fn(u64, u64) -> u64 = |_, number| 1_000_000 + 700_000 * (number % 2);
    for (size, viewings) in [
        (FILES.size, 60),
        (ONE_SIZE, 60),
        (ONE_SIZE, 1500),
        (by_quality, 60),
    ] {
        let site = Site {
            video: NEVER_AGAIN,
            size,
            viewings,
            segments: 12,
            ..STREAMS
        };
        for urls in [
            "/v/{uuid}/index.m3u8 /v/{uuid}/seg{n}.ts",
            "/get/seg{n}.ts?v={uuid}",
        ] {
            assert_eq!(
                u64::from(site.read(urls).trace().videos),
                viewings,
                "{urls}"
            );
        }
    }
}

#[test]
fn short_videos_whose_segments_have_the_same_sizes_stay_apart() {
    let site = Site {
        video: NEVER_AGAIN,
        size: |_, number| (FILES.size)(0, number),
        ..STREAMS
    };
    assert_eq!(site.read("/v/{uuid}/seg{n}.ts").trace().videos, 60);
}

#[test]
fn a_bit_rate_in_the_query_stays_and_a_range_there_is_a_range() {
    let reading = STREAMS.read("/{uuid}/seg{n}.ts?rate={q}&zz={token}");
    reading.assert_same(&STREAMS.read("/{v}/{q}00k/seg{n}.ts"), "");
    // Here each video is watched twice, at two rates whose files happen to have one size.
    let twice = Site {
        video: |viewing| viewing / 2,
        ..FILES
    };
    assert_eq!(twice.read("/{v}.mp4?rate={q}").trace().videos, 60);
    let ranged = read_one(
        "url,status,bytes\n/a?range=100-199&x=1,200,100\n/a?range=0-99&x=1,200,100\n",
        "",
    );
    assert_eq!(
        (ranged.trace().videos, &ranged.trace().request_start),
        (1, &Some(vec![100, 0]))
    );
    assert!(ranged.queries().is_more_dropped);
}

#[test]
fn a_host_is_joined_only_where_it_tells_objects_apart() {
    let clean = FILES.logged_as("{iso} {ip} /{v}.mp4 200 {part}").read("x");
    for line in [
        "{iso} {ip} site{v}.example /film.mp4 200 {part}",
        "{iso} {ip} edge{q}.example /{v}.mp4 200 {part}",
        r#"{"time":"{iso}","ip":"{ip}","http_host":"r{q}.example","uri":"/{v}.mp4","status":200,"bytes":{part}}"#,
    ] {
        FILES.logged_as(line).read("x").assert_same(&clean, line);
    }
}

#[test]
fn tokens_are_dropped_from_every_row_of_a_long_log_even_if_they_start_late() {
    let [early, late] = [9000, 3000].map(|viewings| Site { viewings, ..FILES });
    let read = |first, second| {
        read_one(
            early.log(first) + &late.log(second).replace("2024-", "2025-"),
            "",
        )
    };
    let reading = read("/{token}/{v}.mp4", "/v/{v}.webm?zz={token}");
    reading.assert_same(&read("/a/{v}.mp4", "/v/{v}.webm"), "");
    let cost = reading.report().tokens.unwrap();
    assert!(cost.saving > 0.99 && cost.saving_if_kept == 0.0, "{cost:?}");
}

#[test]
fn the_report_names_the_tokens_and_what_keeping_them_costs() {
    // Of 900 bytes, 300 are new without the token. With it, only the second request is a hit.
    let text = "ip,url,bytes\nu,/a.mp4?s=1,100\nu,/a.mp4?s=1,100\nv,/a.mp4?s=2,100\nu,/b.mp4?s=1,200\nv,/b.mp4?s=2,200\nw,/b.mp4?s=3,200\n";
    let reading = read_one(text, "");
    reading.assert_remarks("left out of its id: \"s\"");
    reading.assert_remarks("about 67% of the traffic, but only 11% if its key keeps them");
}

#[test]
fn the_user_keeps_or_drops_any_part() {
    let log = FILES.log("https://example.org/x{q}/{v}_{q}.mp4?s={token}");
    let videos = |settings| read_one(&log, settings).trace().videos;
    assert_eq!(videos("url-parts=s=keep"), 60);
    assert_eq!(videos("urls=whole"), 60);
    assert_eq!(videos("url-parts=folder1=drop"), videos(""));
    assert_eq!(videos("url-parts=folder1=drop,word2=drop"), VIDEOS);
    read_one(&log, "url-parts=folder9=drop").assert_remarks("No URL has a part called \"folder9\"");
    let mut options = Options::default();
    assert!(
        options
            .set("url-parts", "s")
            .is_err_and(|error| error.to_string().contains("=keep or =drop"))
    );
    options.set("url-parts", "s=keep, host = drop").unwrap();
    assert_eq!(Options::from_text(&options.to_text()), options);
}
