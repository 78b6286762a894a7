//! Which files make up one video.

use super::site::{FILES, STREAMS, Site, VIDEOS};
use super::*;

#[test]
fn streams_are_grouped_by_playlists_folders_and_what_viewers_fetch_together() {
    for urls in [
        "/h/{v}/all.m3u8 /h/{v}/rung{q}/out.m3u8 /h/{v}/rung{q}/file_00{n}.ts",
        "/h/{v}/out.m3u8 /h/{v}/file_00{n}.ts",
        "/h/{v}/rung{switch}/file_00{n}.ts",
        "/h/{v}/72{q}p{n}.ts",
        "/h/clip{v}.m3u8 /h/clip{v}_{n}.ts",
        "/h/clip{v}.m3u8 /h/clip{v}{n}.ts",
        "/h/video_{v}.m3u8 /h/video_{v}_{n}.ts",
        "/h/show/ep{v}/index.m3u8 /h/show/ep{v}/seg{n}.ts",
        "/h/{v}/{uuid}{n}.ts",
        "/h/{uuid}/a{q}-72{q}.m3u8 /h/{uuid}/a{q}-72{q}-fragmented.mp4",
        "/d/{v}/chunk-stream0-{n}.m4s /d/{v}/chunk-stream1-{n}.m4s",
        "/d/{v}/x.mpd /d/{v}/picture/avc1/seg-{n}.m4s /d/{v}/sound/en/seg-{n}.m4s",
        "/d/{v}/x.mpd /d/{v}/picture{q}.mp4 /d/{v}/sound.mp4",
        "/d/{v}/{n}.mp4",
        "/vod/{v}.mp4/seg-{n}-v{q}-a1.ts",
    ] {
        let reading = Site {
            size: |video, _| 1_000_000 + 50_000 * video,
            ..STREAMS
        }
        .read(urls);
        assert_eq!(reading.trace().videos, VIDEOS, "{urls}");
        assert!(reading.trace().request_start.is_some(), "{urls}");
    }
}

#[test]
fn numbered_whole_videos_are_no_segments() {
    let clean = FILES.read("/v/{uuid}.mp4");
    for url in [
        "/course/lesson{v}.ts",
        "/course{v}/1.mp4",
        "/store/chunk_{v}",
        "/records/{uuid}.ts",
    ] {
        FILES.read(url).assert_same(&clean, url);
    }
    assert_eq!(
        read_one(FILES.log("/course/lesson{v}.ts"), "segments=group")
            .trace()
            .videos,
        1
    );
}

#[test]
fn whole_videos_stay_apart_beside_streams_of_the_same_kind_of_file() {
    let log = STREAMS.log("/d/{v}/{n}.mp4") + &FILES.log("/films/film{v}.mp4");
    assert_eq!(read_one(log, "").trace().videos, 2 * VIDEOS);
}

#[test]
fn a_videos_files_lie_in_the_order_of_their_numbers() {
    let text = "url,bytes\n/d/seg-10-v1.m4s,1000\n/d/init-v1.mp4,10\n/d/seg-9-v2.m4s,100\n/d/manifest.mpd,1\n";
    assert_eq!(
        read_one(text, "").trace().request_start,
        Some(vec![111, 1, 11, 0])
    );
}

#[test]
fn a_second_part_of_the_first_ones_size_is_a_replay_unless_all_parts_have_that_size() {
    let starts = |other: u64| {
        let rows = format!("0,u,/a,206,5000\n5,u,/a,206,5000\n6,u,/a,206,70\n9,v,/b,206,{other}\n");
        read_one(format!("time,client,url,status,bytes\n{rows}"), "")
            .trace()
            .request_start
            .clone()
    };
    assert_eq!(starts(8000), Some(vec![0, 0, 5000, 0]));
    assert_eq!(starts(5000), Some(vec![0, 5000, 10_000, 0]));
}
