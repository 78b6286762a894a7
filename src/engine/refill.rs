//! Periodic updates of the proxy, and their schedule (PopCap, sections 6.3 and 6.5).

use super::journal::{Happening, Node, Recorder};
use super::proxy::{Proxy, piece, view};
use crate::policy::proxy::ProxyPolicy;
use crate::policy::view::Facts;
use crate::policy::{figure, per_minute};
use crate::random::{Random, Stream};
use crate::units::{Bytes, SegmentId, Time, VideoId};
use serde::{Deserialize, Serialize};

/// When the proxy updates, counted in periods.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    next: u64,
    interval: u64,
}

impl Schedule {
    pub const START: Self = Self {
        next: 2,
        interval: 2,
    };

    fn shorter(self) -> u64 {
        (self.interval / 2).max(2)
    }

    /// Smart update: wait twice as long after an update that saved less than `bar`, else half.
    fn after(self, period: u64, saving: f64, bar: f64) -> Self {
        let interval = if saving < bar {
            self.interval * 2
        } else if saving > bar {
            self.shorter()
        } else {
            self.interval
        };
        Self {
            next: period + interval,
            interval,
        }
    }
}

/// The thresholds of smart update under which a run would have been the very same: all between
/// these two. A threshold does nothing but settle when the next update is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Leeway(f64, f64);

impl Leeway {
    pub const ANY: Self = Self(f64::MIN, f64::MAX);

    pub fn contains(self, threshold: f64) -> bool {
        self.0 < threshold && threshold < self.1
    }

    /// Keeps the thresholds that put `saving` on the same side of their bar.
    fn narrow(&mut self, saving: f64, bar: f64, origin_bytes: f64) {
        // Far more than the rounding of this quotient and of a bar.
        const MARGIN: f64 = 1e-9;
        if origin_bytes == 0.0 {
            // Every threshold gives the same bar.
            return;
        }
        let even = saving / origin_bytes;
        if saving < bar {
            self.0 = self.0.max(even * (1.0 + MARGIN));
        } else if saving > bar {
            self.1 = self.1.min(even * (1.0 - MARGIN));
        } else {
            self.0 = f64::MAX;
        }
    }
}

/// A period that has just ended.
pub struct Period {
    /// Counted from 1.
    pub number: u64,
    /// How many more will end in this run.
    pub left: u64,
    pub length: Time,
    /// TRAF: the bytes that the origin sent to viewers in it.
    pub origin_bytes: f64,
}

impl Proxy {
    /// A periodic proxy starts with random videos, which cost nothing.
    pub fn fill_at_random(&mut self, facts: &mut Facts, seed: u64, recorder: &mut Recorder) {
        let ProxyPolicy::Periodic(_) = self.policy else {
            return;
        };
        let order = Random::new(seed, Stream::ProxyFill).permutation(facts.catalog.videos());
        for video in order.into_iter().map(VideoId) {
            let catalog = &facts.catalog;
            if catalog.release(video) > Time::ZERO
                || self.used + catalog.size(video) > self.capacity
            {
                continue;
            }
            self.used += catalog.size(video);
            for segment in catalog.segments(video).map(SegmentId) {
                let size = facts.catalog.segment_size(segment);
                facts.in_proxy[segment.index()] = true;
                let why = "the proxy starts with random videos";
                let (holder, piece) = (Node::Proxy, piece(facts, segment, size));
                recorder.note(Time::ZERO, || Happening::Stored {
                    holder,
                    piece,
                    why: why.into(),
                });
            }
        }
    }

    /// Updates the cache if that is due, and returns the bytes fetched. An update that falls in an
    /// outage waits for the next even period.
    pub fn update(
        &mut self,
        facts: &mut Facts,
        period: &Period,
        recorder: &mut Recorder,
    ) -> Option<Bytes> {
        let ProxyPolicy::Periodic(policy) = &self.policy else {
            return None;
        };
        if !self.is_up || period.number < self.schedule.next || !period.number.is_multiple_of(2) {
            return None;
        }
        let weights = policy.weigh(&view(facts, self.grant));
        let (chosen, used) = heaviest(facts, &weights, self.capacity);
        let changed = |index: &usize| facts.in_proxy[*index] != chosen[*index];
        let size = |index: usize| facts.catalog.segment_size(SegmentId(index as u32));
        let (added, dropped): (Vec<_>, Vec<_>) = (0..chosen.len())
            .filter(changed)
            .partition(|&index| chosen[index]);

        let fetched = added
            .iter()
            .fold(Bytes::ZERO, |sum, &index| sum + size(index));
        let saved: f64 = added
            .iter()
            .map(|&index| size(index).get() * weights[index])
            .sum();
        let saving = period.length.seconds() * saved; // SIG
        let bar = policy.threshold() * period.origin_bytes;
        if self.schedule.shorter() <= period.left {
            self.leeway.narrow(saving, bar, period.origin_bytes);
        }
        self.schedule = self.schedule.after(period.number, saving, bar);

        recorder.note(facts.now, || {
            let videos = |bytes: f64| figure(bytes / facts.catalog.scale.mean_video);
            let mut note = format!("The proxy updates: {} in, {} out.", added.len(), dropped.len());
            if bar > 0.0 {
                note += &format!(
                    " That saves {} videos a period, against a bar of {}, so the next update is in {} periods.",
                    videos(saving),
                    videos(bar),
                    self.schedule.interval
                );
            }
            Happening::Note(note)
        });
        for index in dropped
            .into_iter()
            .chain(added)
            .filter(|_| recorder.is_on())
            .collect::<Vec<_>>()
        {
            let (holder, piece) = (
                Node::Proxy,
                piece(facts, SegmentId(index as u32), size(index)),
            );
            let weight = per_minute(weights[index]);
            recorder.note(facts.now, || {
                if chosen[index] {
                    Happening::Stored {
                        holder,
                        piece,
                        why: format!("weight {weight}, among the highest"),
                    }
                } else {
                    Happening::Evicted {
                        holder,
                        piece,
                        why: format!("weight {weight}, no longer among the highest"),
                    }
                }
            });
        }
        (facts.in_proxy, self.used) = (chosen, used);
        Some(fetched)
    }
}

/// By segment, whether it is among those that fill the cache by falling weight; and their total size.
///
/// What does not fit is passed over. Ties favour what is already cached, and a segment that nobody
/// has asked for is never fetched.
fn heaviest(facts: &Facts, weights: &[f64], capacity: Bytes) -> (Vec<bool>, Bytes) {
    let catalog = &facts.catalog;
    let is_new = |index: usize| !facts.in_proxy[index];
    // Weights are not negative, so their bits sort as they do.
    let key = |index: usize| {
        (
            !weights[index].to_bits(),
            u32::from(is_new(index)) << 31 | index as u32,
        )
    };
    let segment = |key: &(u64, u32)| SegmentId(key.1 << 1 >> 1);
    let wanted = (0..weights.len()).filter(|&index| weights[index] > 0.0 || !is_new(index));
    let mut waiting: Vec<_> = wanted.map(key).collect();
    let mut chosen = vec![false; weights.len()];
    let mut room = capacity;
    while !waiting.is_empty() {
        // Only about as many as can fit need sorting.
        let fitting = 1.1 * room.get() / catalog.scale.segment + 64.0;
        let batch = fitting.min(waiting.len() as f64) as usize;
        waiting.select_nth_unstable(batch - 1);
        waiting[..batch].sort_unstable();
        for segment in waiting.drain(..batch).map(|key| segment(&key)) {
            let size = catalog.segment_size(segment);
            if size <= room {
                room -= size;
                chosen[segment.index()] = true;
            }
        }
        waiting.retain(|key| catalog.segment_size(segment(key)) <= room);
    }
    (chosen, capacity - room)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_doubles_below_the_bar_and_halves_above_it_down_to_two_periods() {
        let mut schedule = Schedule::START;
        let mut updates = Vec::new();
        for saving in [1.0, 1.0, 5.0, 9.0, 9.0, 9.0] {
            schedule = schedule.after(schedule.next, saving, 5.0);
            updates.push(schedule.next);
        }
        assert_eq!(updates, [6, 14, 22, 26, 28, 30]);
    }
}
