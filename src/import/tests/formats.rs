//! Each format on a few rows worked by hand.

use super::*;

#[test]
fn a_crawl_keeps_videos_with_length_and_views_and_names_the_other_lines() {
    let reading = read_one(
        "gone\n\
         aaa\tann\t700\tFilm\t60\t15\t4.5\t3\t1\tbbb\tccc\n\
         bbb\tbo\t701\tPets & Animals\t120\t900\t0\t0\t0\n\
         \n\
         ccc\tcy\t702\tMusic\t0\t7\t0\t0\t0\taaa\n\
         ddd\tdi\t703\tMusic\t30\t0\t0\t0\t0\taaa\n\
         lost\n",
        "",
    );
    assert_eq!(reading.format(), Some(Format::SfuCrawl));
    assert_eq!(reading.catalog().views, [900.0, 15.0]);
    assert_eq!(reading.catalog().seconds, Some(vec![120.0, 60.0]));
    assert_eq!(
        Vec::from_iter(reading.said().lines()),
        [
            "Skipped 2 rows cut short: lines 1, 7.",
            "Skipped 1 row with views of zero or less: line 6.",
            "Skipped 1 row with length of zero or less: line 5."
        ]
    );
    let report = reading.report();
    assert_eq!(
        (
            report.rows,
            report.skipped,
            report.requests,
            report.mean_seconds
        ),
        (6, 4, 915, Some(90.0))
    );
}

#[test]
fn the_kaist_form_has_lengths_in_minutes_and_seconds() {
    let reading = read_one(
        "/watch?v=a|3:25|40|4|5.0\n/watch?v=b|10:00|1,200|0|0\n/watch?v=c|0:09|7\n",
        "",
    );
    assert_eq!(reading.format(), Some(Format::Kaist));
    assert_eq!(reading.catalog().views, [1200.0, 40.0, 7.0]);
    assert_eq!(reading.catalog().seconds, Some(vec![600.0, 205.0, 9.0]));
}

#[test]
fn a_catalog_states_what_it_does_about_repeats_gaps_and_totals() {
    let reading = read_one(
        "id,views,size (MB)\na,5,2\nb,9,\na,7,4\n#NAME?,1,8\n#NAME?,1,3\nTotal,23,17\n",
        "",
    );
    assert_eq!(reading.catalog().views, [9.0, 7.0, 1.0, 1.0]);
    assert_eq!(
        reading.catalog().bytes,
        Some(vec![5_000_000, 4_000_000, 8_000_000, 3_000_000])
    );
    for words in [
        "repeated id: line 2",
        "the most views",
        "size of 1 video is missing",
        "total: line 7",
    ] {
        reading.assert_remarks(words);
    }
}

#[test]
fn views_alone_make_a_catalog() {
    assert_eq!(
        read_one("Views\n3\n1,200\n1.5M\n", "").catalog().views,
        [1.5e6, 1200.0, 3.0]
    );
    assert_eq!(read_one("3\n12\n", "views=1").catalog().views, [12.0, 3.0]);
}

#[test]
fn a_trace_is_sorted_by_time_and_numbered_by_first_appearance() {
    let reading = read_one(
        "id,time,user,video,size\n1,12,u,b,\n2,10,v,a,100\n3,13.5,v,b,300\n4,14,u,c,\n5,15,u,,1\n",
        "",
    );
    let trace = reading.trace();
    assert_eq!((&trace.video[..], trace.videos), (&[0, 1, 1, 2][..], 3));
    assert_eq!(
        (trace.client.clone(), trace.clients),
        (Some(vec![0, 1, 0, 1]), 2)
    );
    assert_eq!(trace.time, times(&[0.0, 2.0, 3.5, 4.0]));
    assert_eq!(trace.video_bytes, Some(vec![100, 300, 200]));
    for words in [
        "steps back once",
        "size is missing in 2 rows",
        "no video: line 6",
    ] {
        reading.assert_remarks(words);
    }
}

#[test]
fn one_id_a_line() {
    for text in [
        "7\n9\n7\n",
        "a\r\nb\r\na",
        "video\na\nb\na\n",
        "My requests\n\na\nb\na\n",
        "a,,\nb,,\na,,\n",
        "Video title\nA b\nC d\nA b\n",
    ] {
        let reading = read_one(text, "");
        assert_eq!(
            (&reading.trace().video[..], &reading.trace().time),
            (&[0, 1, 0][..], &None),
            "{text}"
        );
    }
    assert_eq!(
        read_one("a, 1\nb, 2\na, 1\n", "format=ids").trace().video,
        [0, 1, 0]
    );
}

#[test]
fn time_id_size() {
    for text in [
        "5 a 10\n6  b 20\n8 a 10\n",
        "5,a,10\n6,b,20\n8,a,10\n",
        "2024-01-01 00:00:05 a 10\n2024-01-01 00:00:06 b 20\n2024-01-01 00:00:08 a 10",
    ] {
        let reading = read_one(text, "");
        assert_eq!(reading.format(), Some(Format::TimeIdSize));
        assert_eq!(reading.trace().time, times(&[0.0, 1.0, 3.0]));
        assert_eq!(reading.trace().video_bytes, Some(vec![10, 20]));
        assert_eq!(reading.trace().request_bytes, None);
    }
}

#[test]
fn the_umass_form_has_clients_and_no_sizes() {
    let reading = read_one(
        "1200000000.25 10.0.0.1 10.1.0.1 GETVIDEO aaa 10.2.0.1 \n\
         1200000001.5 10.0.0.1 10.1.0.2 OTHER bbb 10.2.0.1 \n\
         1200000002.125 10.0.0.2 10.1.0.1 GETVIDEO aaa 10.2.0.9 \n",
        "",
    );
    assert_eq!(reading.format(), Some(Format::Umass));
    assert_eq!(reading.trace().client, Some(vec![0, 1, 0]));
    assert_eq!(reading.trace().time, times(&[0.0, 1.25, 1.875]));
    reading.assert_remarks("no sizes");
}

const RATINGS: &[u8] = b"userId,movieId,rating,timestamp,,\n2,10,4.5,900000030,,\n1,20,3,900000010,,\n2,20,1,900000020,,\n";
const MOVIES: &[u8] = b"movieId,title,genres\n10,\"Long, The (1990)\",Drama|Action\n20,Short (1991),Drama\n30,Unrated,War\n";

#[test]
fn ratings_alone_are_a_trace() {
    let reading = read_one(RATINGS, "");
    assert_eq!(reading.format(), Some(Format::Movielens));
    assert_eq!(
        (&reading.trace().video[..], reading.trace().clients),
        (&[0, 0, 1][..], 2)
    );
}

#[test]
fn ratings_with_their_films_are_a_catalog_with_genres() {
    let csv = read_files(
        &[
            ("ratings.csv", RATINGS),
            ("movies.csv", MOVIES),
            ("README.txt", b"Some words."),
        ],
        "",
    );
    assert_eq!(csv.catalog().views, [2.0, 1.0]);
    let ratings = csv.catalog().ratings.as_ref().unwrap();
    assert_eq!(ratings.by_user, [vec![(0, 3.0)], vec![(0, 1.0), (1, 4.5)]]);
    assert_eq!(ratings.genres, [0b10, 0b11]);

    let dat = [
        (
            "ratings.dat",
            &b"1::20::3::900000010\n2::20::1::900000020\n2::10::4.5::900000030\n"[..],
        ),
        (
            "movies.dat",
            b"10::Long, The (1990)::Drama|Action\n20::Short (1991)::Drama\n",
        ),
    ];
    assert_eq!(
        read_files(&dat, "").catalog().file.hash,
        csv.catalog().file.hash
    );
    assert_eq!(
        read_one(RATINGS, "kind=catalog")
            .catalog()
            .ratings
            .as_ref()
            .unwrap()
            .genres,
        [0, 0]
    );
    read_one(MOVIES, "").assert_refuses("together with its ratings");
}

#[test]
fn binary_records_keep_their_order_and_skip_empty_objects() {
    let mut bytes = records(&[
        (100, u64::MAX, 5),
        (103, 7, 0),
        (104, 7, 6),
        (102, u64::MAX, 9),
    ]);
    bytes.extend([1, 2, 3]);
    let reading = read_one(bytes, "");
    assert_eq!(reading.trace().video, [0, 1, 0]);
    assert_eq!(reading.trace().time, times(&[0.0, 4.0, 4.0]));
    assert_eq!(reading.trace().request_bytes, Some(vec![5, 6, 9]));
    assert_eq!(reading.trace().video_bytes, Some(vec![9, 6]));
    for words in [
        "size of zero or less: line 2",
        "cut short: line 5",
        "keep their order",
    ] {
        reading.assert_remarks(words);
    }
}

#[test]
fn a_long_binary_trace_equals_its_text() {
    // Sizes start to change at once, after some batches of records, or never.
    for (steady, a_second) in [(0, 3), (9_000, 700), (10_000, 1)] {
        let request = |n: u32| {
            let id = n * n % 977;
            let size = if n < steady { id } else { n } % 50 + 1;
            // Ids on both sides of the limit of the reader's table, and some that agree in 32 bits.
            let id = u64::from(id / 3) + [0, (1 << 21) - 100, 1 << 32][id as usize % 3];
            (0x0008_8b1f + n / a_second, id, size)
        };
        let requests: Vec<_> = (0..10_000).map(request).collect();
        let text: String = requests
            .iter()
            .map(|(time, id, size)| {
                format!(
                    "{time} {id} {size}
"
                )
            })
            .collect();
        let binary = read_one(records(&requests), "");
        assert_eq!(binary.trace(), read_one(&text, "").trace());
        assert_eq!(binary.trace().request_bytes.is_some(), steady < 10_000);
        let bytes: u32 = requests.iter().map(|request| request.2).sum();
        assert_eq!(binary.report().mean_bytes, Some(f64::from(bytes) / 1e4));
        let sizes = |reading: Reading| reading.catalog().bytes.iter().flatten().sum::<u64>();
        assert_eq!(
            sizes(read_one(records(&requests), "kind=catalog")),
            sizes(read_one(&text, "kind=catalog"))
        );
    }
}

#[test]
fn a_trace_can_serve_as_a_catalog() {
    let reading = read_one("1 a 10\n2 b 20\n3 b 25\n", "kind=catalog");
    assert_eq!(
        (&reading.catalog().views[..], &reading.catalog().bytes),
        (&[2.0, 1.0][..], &Some(vec![25, 10]))
    );
}

#[test]
fn files_are_joined_in_the_natural_order_of_their_names() {
    let reading = read_files(&[("x/day10", b"c\nc\n"), ("day2", b"a\nb\n")], "");
    assert_eq!(
        (
            &reading.trace().video[..],
            reading.trace().file.name.as_str()
        ),
        (&[0, 1, 2, 2][..], "day2, day10")
    );
}

#[test]
fn chosen_columns_replace_detected_ones() {
    let text = "clip,views,likes,length\na,1,30,5\nb,2,20,6\n";
    for settings in ["views=likes length=none", "views=3 length=NONE"] {
        let reading = read_one(text, settings);
        assert_eq!(
            (&reading.catalog().views[..], &reading.catalog().seconds),
            (&[30.0, 20.0][..], &None)
        );
    }
    assert_eq!(
        read_one("foo;bar\nx;1\ny;2\nx;3\n", "video=foo")
            .trace()
            .video,
        [0, 1, 0]
    );
    assert_eq!(
        read_one("foo;bar\nx;1\ny;2\nx;3\n", "video=1")
            .trace()
            .video,
        [0, 1, 0]
    );
    assert_eq!(
        read_one("video,1\nclip,2\nvideo,3\n", "video=1 header=0")
            .trace()
            .video,
        [0, 1, 0]
    );
}

#[test]
fn hashes_are_those_that_links_already_hold() {
    assert_eq!(
        read_one("id,views,length\na,5,60\nb,9,30\n", "")
            .report()
            .hash,
        "5553bcc40d5e0502"
    );
    assert_eq!(
        read_one("time,client,video,size\n1,u,a,5\n2,v,b,6\n", "")
            .report()
            .hash,
        "1ece2f2860167ddf"
    );
    assert_eq!(
        read_files(&[("ratings", RATINGS), ("movies", MOVIES)], "")
            .report()
            .hash,
        "61320cc8c8075f8e"
    );
}
