//! A made-up site, whose viewings can be logged in any layout.

use super::*;

pub const VIDEOS: u32 = 7;
pub const COMBINED: &str =
    r#"{ip} - - [{date}] "GET {url} HTTP/1.1" 200 {size} "https://example.org/{v}" "{agent}""#;

/// A number that looks random.
fn scatter(seed: u64) -> u64 {
    twox_hash::XxHash3_64::oneshot(&seed.to_le_bytes())
}

pub struct Site {
    pub viewings: u64,
    /// How many numbered files each viewing fetches.
    pub segments: u64,
    /// The video of each viewing.
    pub video: fn(u64) -> u64,
    /// The size of a video's numbered file.
    pub size: fn(u64, u64) -> u64,
    pub line: &'static str,
}

pub const FILES: Site = Site {
    viewings: 60,
    segments: 1,
    video: |viewing| viewing * viewing / 5 % VIDEOS as u64,
    size: |video, number| 500_000 + scatter(video * 100 + number) % 2_000_000,
    line: COMBINED,
};
pub const STREAMS: Site = Site {
    segments: 5,
    ..FILES
};

impl Site {
    /// Each viewing fetches the playlists among `urls` once, and the others for each number `{n}`.
    ///
    /// `{v}` and `{uuid}` are the video, `{token}` and `{id}` are new for each viewing, and `{nonce}` for each
    /// request. `{q}` is 0 or 1 for a whole viewing, and `{switch}` turns to 1 during some. `{part}` is a size
    /// that some viewers break off.
    pub fn log(&self, urls: &str) -> String {
        let (playlists, files): (Vec<_>, Vec<_>) = urls
            .split(' ')
            .partition(|url| url.ends_with(".m3u8") || url.ends_with(".mpd"));
        let mut log = String::new();
        for viewing in 0..self.viewings {
            let video = (self.video)(viewing);
            let numbered = (0..self.segments).flat_map(|number| {
                files
                    .iter()
                    .map(move |url| (url, number, (self.size)(video, number)))
            });
            for (url, number, size) in playlists.iter().map(|url| (url, 0, 400)).chain(numbered) {
                let time = 1_709_280_000 + 100 * viewing + 4 * number;
                let written = chrono::DateTime::from_timestamp(time as i64, 0)
                    .unwrap()
                    .naive_utc();
                let values = [
                    ("url", url.to_string()),
                    ("ip", format!("192.0.2.{}", viewing % 11)),
                    ("date", format!("{written} +0000")),
                    ("iso", written.to_string().replace(' ', "T") + "Z"),
                    ("time", time.to_string()),
                    ("size", size.to_string()),
                    (
                        "part",
                        (size
                            / if scatter(viewing).is_multiple_of(5) {
                                2 + viewing
                            } else {
                                1
                            })
                        .to_string(),
                    ),
                    ("agent", "Player/1 (X11; Linux, like Unix)".into()),
                    ("v", video.to_string()),
                    ("uuid", format!("{:016x}", scatter(!video))),
                    ("n", number.to_string()),
                    ("q", (viewing % 2).to_string()),
                    ("switch", u8::from(number > viewing % 6).to_string()),
                    ("token", format!("{:016x}", scatter(viewing))),
                    ("id", (100_000 + scatter(viewing) % 900_000).to_string()),
                    ("nonce", format!("{:x}", scatter(log.len() as u64))),
                ];
                let fill = |line: String, (name, value): &(&str, String)| {
                    line.replace(&format!("{{{name}}}"), value)
                };
                log += &(values.iter().fold(self.line.into(), fill) + "\n");
            }
        }
        log
    }

    pub fn read(&self, urls: &str) -> Reading {
        read_one(self.log(urls), "")
    }

    pub fn logged_as(self, line: &'static str) -> Self {
        Self { line, ..self }
    }
}

impl Reading {
    #[track_caller]
    pub fn assert_same(&self, clean: &Reading, case: &str) {
        assert!(self.data.is_ok(), "{case}: {:?}", self.data);
        assert_eq!(
            self.trace().file.hash,
            clean.trace().file.hash,
            "{case}\n{}",
            self.said()
        );
        assert_eq!(self.notes.warnings, [""; 0], "{case}");
    }
}
