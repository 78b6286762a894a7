//! A proxy that is refilled periodically (PopCap, section 6.3).

use super::schedule::{Leeway, Schedule};
use crate::cache::Source;
use crate::catalog::Catalog;
use crate::engine::journal::{Happening, Node, Piece, Recorder};
use crate::policy::proxy::{PeriodicPolicy, ProxyCache};
use crate::policy::view::{Facts, View};
use crate::policy::{figure, per_minute};
use crate::random::{Random, Stream};
use crate::units::{Bytes, SegmentId, Time, VideoId};

/// An `update.period` that has just ended.
pub struct EndedPeriod {
    /// Counted from 1.
    pub number: u64,
    pub length: Time,
    /// How many more will end in this run.
    pub periods_left: u64,
}

/// A segment and its weight.
type Weighed = (SegmentId, f64);

pub struct Refill {
    policy: Box<dyn PeriodicPolicy>,
    schedule: Schedule,
    leeway: Leeway,
    /// The bytes that the origin has sent to this domain's viewers in this period. The paper calls them TRAF.
    missed_bytes: f64,
}

impl Refill {
    pub fn new(policy: Box<dyn PeriodicPolicy>) -> Self {
        Self {
            policy,
            schedule: Schedule::START,
            leeway: Leeway::ANY,
            missed_bytes: 0.0,
        }
    }

    pub fn leeway(&self) -> Leeway {
        self.leeway
    }

    pub fn is_due(&self, period: &EndedPeriod) -> bool {
        self.schedule.is_due(period.number)
    }

    #[inline]
    pub fn observe(&mut self, bytes: Bytes, source: Source) {
        if source == Source::Origin {
            self.missed_bytes += bytes.get();
        }
    }

    /// Ends a period.
    pub fn take_missed_bytes(&mut self) -> f64 {
        std::mem::take(&mut self.missed_bytes)
    }

    /// The segments that were requested or are cached, each with its weight.
    pub fn weigh(&self, view: &View, cache: &ProxyCache) -> Vec<Weighed> {
        let cached = cache
            .contents()
            .iter()
            .filter(|(_, is_cached)| **is_cached)
            .map(|(segment, _)| segment);
        let unwanted = cached.filter(|&segment| view.counters(segment).requests == 0.0);
        let mut segments: Vec<_> = view.requested().collect();
        segments.extend(unwanted);
        let weights = self.policy.weigh(view, &segments);
        segments.into_iter().zip(weights).collect()
    }

    /// Fills the cache with the segments of greatest weight, and returns the bytes fetched.
    pub fn update(
        &mut self,
        (holder, cache): (Node, &mut ProxyCache),
        facts: &Facts,
        weights: &[Weighed],
        period: &EndedPeriod,
        missed_bytes: f64,
        recorder: &mut Recorder,
    ) -> Bytes {
        let (catalog, now) = (&facts.catalog, facts.now);
        let (mut added, mut dropped) = (Vec::new(), Vec::new());
        for (&weighed, is_chosen) in weights.iter().zip(heaviest(catalog, cache, weights)) {
            match (cache.holds(weighed.0), is_chosen) {
                (false, true) => added.push(weighed),
                (true, false) => dropped.push(weighed),
                _ => {}
            }
        }

        let saved = |&(segment, weight): &Weighed| catalog.segment_size(segment).get() * weight;
        let saving = period.length.seconds() * added.iter().map(saved).sum::<f64>(); // SIG
        let bar = self.policy.threshold() * missed_bytes;
        // The threshold has no say in a run that ends before even the earliest next update.
        if self.schedule.shorter() <= period.periods_left {
            self.leeway.narrow(saving, bar, missed_bytes);
        }
        self.schedule = self.schedule.after(period.number, saving, bar);
        recorder.note(now, || {
            let whose = match holder {
                Node::Proxy(domain) if !facts.proxy_counters.is_empty() => {
                    format!(" of domain {}", domain.0 + 1)
                }
                _ => String::new(),
            };
            let mut note = format!(
                "The proxy{whose} updates: {} in, {} out.",
                added.len(),
                dropped.len()
            );
            if bar > 0.0 {
                let videos = |bytes: f64| figure(bytes / catalog.scale.mean_video);
                note += &format!(
                    " That saves {} videos a period, against a bar of {}, so the next update is in \
                     {} periods.",
                    videos(saving),
                    videos(bar),
                    self.schedule.interval()
                );
            }
            Happening::Note(note)
        });

        let why = |among: &str, weight| {
            format!(
                "it is {among} those most worth keeping (weight {})",
                per_minute(weight)
            )
        };
        for (segment, weight) in dropped {
            recorder.note(now, || Happening::Evicted {
                holder,
                piece: Piece::new(catalog, segment, cache.size(catalog, segment)),
                why: why("no longer among", weight),
            });
            cache.evict(catalog, segment);
        }
        let mut fetched = Bytes::ZERO;
        for (segment, weight) in added {
            let size = catalog.segment_size(segment);
            recorder.note(now, || Happening::Stored {
                holder,
                piece: Piece::new(catalog, segment, size),
                why: why("among", weight),
            });
            cache.store(segment, size);
            fetched += size;
        }
        fetched
    }
}

/// The videos that a periodic proxy of this capacity starts with. They are random, and cost nothing.
pub fn random_videos(catalog: &Catalog, capacity: Bytes, seed: u64) -> Vec<VideoId> {
    let order = Random::new(seed, Stream::ProxyFill).permutation(catalog.videos());
    let (mut videos, mut room) = (Vec::new(), capacity);
    for video in order.into_iter().map(VideoId) {
        if catalog.release(video) <= Time::ZERO && catalog.size(video) <= room {
            room -= catalog.size(video);
            videos.push(video);
        }
    }
    videos
}

pub fn fill(
    holder: Node,
    cache: &mut ProxyCache,
    catalog: &Catalog,
    videos: &[VideoId],
    recorder: &mut Recorder,
) {
    for segment in videos
        .iter()
        .flat_map(|&video| catalog.segments(video))
        .map(SegmentId)
    {
        let size = catalog.segment_size(segment);
        recorder.note(Time::ZERO, || Happening::Stored {
            holder,
            piece: Piece::new(catalog, segment, size),
            why: "the proxy starts with random videos".into(),
        });
        cache.store(segment, size);
    }
}

/// For each of `weights`, whether it is among those that fill the cache in order of falling weight.
///
/// What does not fit is passed over. Ties favour what is already cached, and a segment without weight
/// is never fetched.
fn heaviest(catalog: &Catalog, cache: &ProxyCache, weights: &[Weighed]) -> Vec<bool> {
    // Weights are not negative, so their bits sort as they do. One number then holds, from the top,
    // the weight reversed, whether the segment has to be fetched, the segment and its position.
    let mut waiting = Vec::with_capacity(weights.len());
    for (position, &(segment, weight)) in (0_u32..).zip(weights) {
        let is_new = !cache.holds(segment);
        if weight > 0.0 || !is_new {
            let rest = u64::from(is_new) << 63 | u64::from(segment.0) << 32 | u64::from(position);
            waiting.push(u128::from(!weight.to_bits()) << 64 | u128::from(rest));
        }
    }
    let size = |key: u128| catalog.segment_size(SegmentId((key >> 32) as u32 & u32::MAX >> 1));
    let mut chosen = vec![false; weights.len()];
    let mut room = cache.capacity();
    while !waiting.is_empty() {
        // Only about as many as can fit need sorting.
        let fitting = 1.1 * room.get() / catalog.scale.segment + 64.0;
        let batch = fitting.min(waiting.len() as f64) as usize;
        waiting.select_nth_unstable(batch - 1);
        waiting[..batch].sort_unstable();
        for key in waiting.drain(..batch) {
            if size(key) <= room {
                room -= size(key);
                chosen[key as u32 as usize] = true;
            }
        }
        waiting.retain(|&key| size(key) <= room);
    }
    chosen
}
