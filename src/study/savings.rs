//! What the owner of a log wants to know first: how much of its traffic a cache of each size would
//! save, what viewers' own caches would add, and what no cache can save.

use super::{Method, Plan, Results, Shard, Sweep, Vary};
use crate::data::TraceData;
use crate::error::Result;
use crate::scenario::{Key, Scenario, limits};

/// How many sizes are tried between no cache and one that holds everything.
const SIZES: usize = 4;

/// A sweep of the sizes from none to everything: without peers, and with them if the trace has clients.
pub struct Savings(Sweep);

/// The shares of the bytes that do not come from the origin. Each is `None` until its run has ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Saved {
    pub cache: String,
    pub alone: Option<f64>,
    pub with_peers: Option<f64>,
}

impl Savings {
    /// Adds the runs to `plan`. Every cache is LRU and starts empty, and the whole trace is measured.
    pub fn plan(trace: &TraceData, plan: &mut Plan) -> Result<Self> {
        let mut world = Scenario::preset("single-cache")?;
        world.use_trace(trace);
        world.set("domains.count", "1")?;
        world.set("systems", "none@lru")?;
        if trace.clients > 1 {
            world.set("peers.count", &trace.clients.min(limits::PEERS).to_string())?;
            world.set("systems", "none@lru,lru@lru")?;
        }
        let sizes = Vary {
            key: Key::ProxyCache,
            values: sizes(trace),
        };
        let sweep = Sweep::plan(plan, &world, vec![sizes], false, Shard::WHOLE)?;
        Ok(Self(sweep))
    }

    /// The scenario of the row at this index.
    pub fn scenario(&self, row: usize) -> &Scenario {
        &self.0.points()[row]
    }

    /// How many videos of the mean size each viewer keeps, if there are viewers to share them.
    pub fn peer_cache(&self) -> Option<String> {
        let world = self.scenario(0);
        (world.count(Key::PeersCount) > 0).then(|| world.text(Key::PeersCache))
    }

    /// A row for each size. The first has no cache, and the last holds everything.
    pub fn rows(&self, results: &Results) -> Vec<Saved> {
        let saved = |point, system: usize| {
            let method = Method::System(*self.0.systems().get(system)?);
            Some(
                1.0 - self
                    .0
                    .estimate(results, point, method, "origin_share")?
                    .mean,
            )
        };
        let row = |(point, size): (usize, &String)| Saved {
            cache: match size.as_str() {
                "0" => "No cache".into(),
                "100%" => "Everything".into(),
                "1" => "1 video".into(),
                size if size.ends_with('B') => size.into(),
                count => format!("{count} videos"),
            },
            alone: saved(point, 0),
            with_peers: saved(point, 1),
        };
        let sizes = &self.0.varied()[0].values;
        sizes.iter().enumerate().map(row).collect()
    }
}

/// Round sizes below that of all videos together, each about three times the one before. They are in
/// bytes if the trace has sizes, and otherwise in videos.
fn sizes(trace: &TraceData) -> Vec<String> {
    let all_bytes = trace
        .video_bytes
        .as_ref()
        .map(|sizes| sizes.iter().map(|&size| size as f64).sum::<f64>());
    let everything = all_bytes.unwrap_or(trace.videos.into());
    let round = (0..15).flat_map(|power| [1, 3].map(|digit| digit * 10_u64.pow(power)));
    let below: Vec<u64> = round
        .take_while(|&size| size as f64 <= everything * 0.7)
        .collect();
    let spell = |&size: &u64| match all_bytes {
        None => size.to_string(),
        Some(_) => {
            let thousands = size.ilog10() / 3;
            format!(
                "{} {}",
                size / 1000_u64.pow(thousands),
                ["B", "kB", "MB", "GB", "TB"][thousands as usize]
            )
        }
    };
    let between = below[below.len().saturating_sub(SIZES)..].iter().map(spell);
    std::iter::once("0".into())
        .chain(between)
        .chain(["100%".into()])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::{Data, FileId};
    use crate::study::job::Job;
    use std::sync::Arc;

    #[test]
    fn a_small_log_worked_by_hand() {
        // Three videos of 1 MB are asked for in the order a a b a c b, an hour apart.
        let trace = TraceData {
            file: FileId {
                name: "log".into(),
                hash: "0123456789abcdef".into(),
            },
            video: vec![0, 0, 1, 0, 2, 1],
            videos: 3,
            time: Some((0..6).map(|hour| f64::from(hour) * 3600.0).collect()),
            client: Some(vec![0, 1, 0, 2, 1, 2]),
            clients: 3,
            video_bytes: Some(vec![1_000_000; 3]),
            ..TraceData::default()
        };
        let mut plan = Plan::default();
        let savings = Savings::plan(&trace, &mut plan).unwrap();
        let data = Data {
            catalog: None,
            trace: Some(Arc::new(trace)),
        };
        let finish = |job: &Job| job.finish(&data, crate::engine::Passes::MEASURES);
        let reports: Vec<_> = plan.jobs().iter().map(finish).collect();
        let results: Vec<_> = reports
            .iter()
            .map(|report| Some(report.measures()))
            .collect();
        let in_sixths = |share: Option<f64>| (share.unwrap() * 6.0).round() as u32;
        let rows = savings.rows(&results);
        let rows: Vec<_> = rows
            .iter()
            .map(|row| {
                (
                    row.cache.as_str(),
                    in_sixths(row.alone),
                    in_sixths(row.with_peers),
                )
            })
            .collect();
        assert_eq!(
            rows,
            [
                ("No cache", 0, 3),
                ("30 kB", 0, 3),
                ("100 kB", 0, 3),
                ("300 kB", 0, 3),
                ("1 MB", 1, 3),
                ("Everything", 3, 3)
            ]
        );
    }
}
