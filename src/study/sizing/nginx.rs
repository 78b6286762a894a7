//! The lines of nginx's configuration that make the cache which was sized.

use super::answer::Answer;
use super::runs::Sizing;
use crate::error::{Result, refuse};
use crate::import::Queries;
use crate::scenario::{Fetching, Key};

/// nginx stores a header with each file, and counts whole disk blocks of 4 KiB. This allows for both.
const OVERHEAD_BYTES: f64 = 5120.0;
/// nginx's documentation gives about 8,000 keys for each megabyte of a zone. Half of that is filled.
const KEYS_A_MEGABYTE: f64 = 4000.0;

impl Sizing {
    /// The lines for the proposed cache, if there is one, or why it has none.
    pub fn nginx(&self, answer: &Answer, queries: Queries) -> Option<Result<String>> {
        Some(self.lines(answer.proposed_size()?, queries))
    }

    fn lines(&self, size: u64, queries: Queries) -> Result<String> {
        let (world, trace) = (&self.world, &self.trace);
        if !self.sizes.are_bytes {
            refuse!(
                "There are no lines for nginx, because the log does not say how large the videos are."
            );
        }
        if world.fetching() == Fetching::Range && self.has_ranges() {
            refuse!(
                "There are no lines for nginx, because it cannot keep just the ranges that were asked for. Set proxy.fetch to the whole file or to a slice."
            );
        }
        let (slice, everything) = (world.fetching().slice(), self.sizes.everything as f64);
        let files = trace
            .files
            .as_ref()
            .map_or(trace.videos as usize, |files| files.video.len());
        let objects = files as f64 + slice.map_or(0.0, |slice| (everything / slice.get()).floor());
        let room = size as f64 * (1.0 + OVERHEAD_BYTES * objects / everything);
        let max_size = match (room / 1024.0).ceil() {
            kilobytes @ ..102_400.0 => format!("{kilobytes}k"),
            kilobytes => format!("{}m", (kilobytes / 1024.0).ceil()),
        };
        let zone = (objects / KEYS_A_MEGABYTE).ceil().max(10.0);
        let [valid, inactive] =
            [Key::ProxyTtl, Key::ProxyInactive].map(|key| match world.number(key) {
                f64::INFINITY => "365d".into(),
                seconds => format!("{}s", seconds.ceil()),
            });
        let mut lines = format!(
            "# In the http block. max_size includes nginx's overhead.\n\
             proxy_cache_path /var/cache/nginx-videos levels=1:2\n    \
             use_temp_path=off keys_zone=videos:{zone}m\n    \
             max_size={max_size} inactive={inactive};\n\n\
             # In the location that has your proxy_pass.\n\
             proxy_cache videos;\n\
             proxy_cache_lock on;\n"
        );
        if world.count(Key::ProxyMinUses) > 1 {
            lines += &format!("proxy_cache_min_uses {};\n", world.count(Key::ProxyMinUses));
        }
        if let Some(slice) = slice {
            let size = match slice.0 % 1024 {
                0 => format!("{}k", slice.0 / 1024),
                _ => slice.0.to_string(),
            };
            lines += &format!(
                "slice {size};\n\
                 # This hides any proxy_set_header of the server block.\n\
                 proxy_set_header Range $slice_range;\n"
            );
        }
        let (advice, key) = key(queries);
        let (range, statuses) = slice.map_or(("", "200"), |_| ("$slice_range", "200 206"));
        Ok(format!(
            "{lines}{advice}proxy_cache_key {key}{range};\n\
             # The origin's Cache-Control overrides this, and has to\n\
             # for files that change, such as live playlists.\n\
             proxy_cache_valid {statuses} {valid};\n"
        ))
    }

    /// Whether any request is for a part of a file. If so, there are more pieces than files.
    fn has_ranges(&self) -> bool {
        let trace = &self.trace;
        match (&trace.files, &trace.cuts) {
            (Some(files), Some(cuts)) => {
                cuts.offsets.len() > files.video.len()
                    || files.unseen.iter().any(|&bytes| bytes > 0)
            }
            _ => trace.request_bytes.is_some(),
        }
    }
}

/// A comment, if one is needed, and the key that tells the same files apart as the log's reader did.
fn key(queries: Queries) -> (&'static str, &'static str) {
    match (queries.are_dropped, queries.are_kept) {
        _ if queries.is_more_dropped => (
            "# THIS KEY DOES NOT MEET THE GOAL YET. The simulation left out parts of the\n\
             # URLs, which the notes on the log name. Check any signature here, and then\n\
             # use a map to build a key without those parts.\n",
            "$host$request_uri",
        ),
        (false, _) => ("", "$host$request_uri"),
        (true, false) => (
            "# The key leaves queries out, as the simulation did. A hit never reaches\n\
             # the origin, so check signatures here, with secure_link or auth_request.\n",
            "$host$uri",
        ),
        (true, true) => (
            "# THIS KEY DOES NOT MEET THE GOAL YET. The simulation left tokens out.\n\
             # Check signatures here, with secure_link or auth_request, and then replace\n\
             # $request_uri by $uri and the $arg_NAME variables that name a video.\n",
            "$host$request_uri",
        ),
    }
}
