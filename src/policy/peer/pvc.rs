//! PVC (Bikfalvi, Magharei, Rejaie and García-Reinoso, section 3). The tracker spreads a video's
//! requests over its holders, so the gaps between those that one peer sees tell it whether the
//! copies are keeping up with demand. A video is hot while the gaps are shrinking.

use super::traits::{Interests, Replacement, Role, Verdict};
use crate::cache::{CachedCopy, Handle, PeerCache};
use crate::policy::view::{Hint, View};
use crate::policy::{PolicyInfo, Setup, figure};
use crate::units::{PeerId, SegmentId, Time, VideoId};

pub const REACTIVE: PolicyInfo = PolicyInfo {
    name: "pvc-r",
    label: "PVC-R",
    summary: "Caches everything, and thins the least popular video whose popularity is falling.",
    parameters: &[
        "pvc.short",
        "pvc.long",
        "pvc.batch",
        "pvc.silence",
        "pvc.all_hot",
        "pvc.first_upload",
    ],
    victim: "is the least wanted",
    ..PolicyInfo::DEFAULT
};

pub const PROACTIVE: PolicyInfo = PolicyInfo {
    name: "pvc-p",
    label: "PVC-P",
    summary: "Like PVC-R, but caches a video only while its provider sees its popularity rise.",
    parameters: &[
        "pvc.short",
        "pvc.long",
        "pvc.batch",
        "pvc.silence",
        "pvc.all_hot",
        "pvc.first_upload",
        "pvc.from_origin",
    ],
    victim: "is the least wanted",
    ..PolicyInfo::DEFAULT
};

struct Pvc {
    is_proactive: bool,
    /// The weight of the newest gap in each average.
    weights: Averages,
    /// How many segments are evicted at a time.
    batch: usize,
    counts_silence: bool,
    evicts_oldest_hot: bool,
    is_first_upload_hot: bool,
    caches_from_origin: bool,
    /// By peer, the videos it holds any of, the longest held first.
    streams: Vec<Vec<Stream>>,
}

/// What a peer keeps about one video, which the paper calls a stream.
#[derive(Clone)]
struct Stream {
    video: VideoId,
    /// The cached segments, in the order in which they came.
    segments: Vec<SegmentId>,
    last_request: Time,
    /// The averages of the gaps between requests, in seconds. There are none until the second request.
    averages: Option<Averages>,
}

#[derive(Clone, Copy)]
struct Averages {
    short: f64,
    long: f64,
}

impl Averages {
    fn with(self, gap: f64, weights: Self) -> Self {
        Self {
            short: self.short + weights.short * (gap - self.short),
            long: self.long + weights.long * (gap - self.long),
        }
    }
}

pub fn reactive(setup: &Setup) -> Box<dyn Replacement> {
    build(setup, false)
}

pub fn proactive(setup: &Setup) -> Box<dyn Replacement> {
    build(setup, true)
}

fn build(setup: &Setup, is_proactive: bool) -> Box<dyn Replacement> {
    let parameters = setup.parameters;
    Box::new(Pvc {
        is_proactive,
        weights: Averages {
            short: parameters.number("pvc.short"),
            long: parameters.number("pvc.long"),
        },
        batch: parameters.number("pvc.batch") as usize,
        counts_silence: parameters.switch("pvc.silence"),
        evicts_oldest_hot: parameters.choice("pvc.all_hot") == "oldest",
        is_first_upload_hot: parameters.choice("pvc.first_upload") == "hot",
        caches_from_origin: parameters.switch("pvc.from_origin"),
        streams: vec![Vec::new(); setup.peers],
    })
}

impl Pvc {
    fn position(&self, peer: PeerId, video: VideoId) -> Option<usize> {
        self.streams[peer.index()]
            .iter()
            .rposition(|stream| stream.video == video)
    }

    /// The paper's m is the long average over the short one, and a video is hot while m ≥ 1. After a
    /// single gap m is exactly 1, whatever the demand.
    fn is_hot(&self, Averages { short, long }: Averages) -> bool {
        long > short || (long == short && self.is_first_upload_hot)
    }

    /// Whether the stream is hot, and the short average, which is one over its popularity.
    fn judge(&self, now: Time, stream: &Stream) -> (bool, f64) {
        let silence = (now - stream.last_request).seconds();
        let averages = match stream.averages {
            None => {
                return (
                    false,
                    if self.counts_silence {
                        silence
                    } else {
                        f64::INFINITY
                    },
                );
            }
            Some(seen) if self.counts_silence && silence > seen.short => {
                seen.with(silence, self.weights)
            }
            Some(seen) => seen,
        };
        (self.is_hot(averages), averages.short)
    }

    /// The position of the stream that is thinned next: the least popular cold one, if any is cold.
    /// The `incoming` video is a last resort.
    fn least_wanted(&self, now: Time, peer: PeerId, incoming: VideoId) -> Option<usize> {
        let worth = |stream: &Stream| {
            let (is_hot, gap) = self.judge(now, stream);
            let popularity = if is_hot && self.evicts_oldest_hot {
                0.0
            } else {
                -gap
            };
            (stream.video == incoming, is_hot, popularity)
        };
        let streams = self.streams[peer.index()].iter().enumerate();
        streams
            .filter(|(_, stream)| !stream.segments.is_empty())
            .map(|(position, stream)| (worth(stream), position))
            .reduce(|least, next| if next.0 < least.0 { next } else { least })
            .map(|(_, position)| position)
    }
}

impl Replacement for Pvc {
    fn info(&self) -> &'static PolicyInfo {
        if self.is_proactive {
            &PROACTIVE
        } else {
            &REACTIVE
        }
    }

    fn interests(&self) -> Interests {
        Interests {
            requests: true,
            ..Interests::default()
        }
    }

    /// Makes room with the newest segments of the least wanted stream, in whole batches.
    fn offer(
        &mut self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &mut Vec<Handle>,
    ) -> Verdict {
        let hint = view.seat.hint;
        if self.is_proactive && !hint.map_or(self.caches_from_origin, |hint| hint.is_hot) {
            return Verdict::NotAdmitted;
        }
        let (peer, incoming) = (cache.owner(), view.video(newcomer.segment));
        let mut free = cache.free();
        // Thinning a stream does not change its rank, so it stays the least wanted until it is empty.
        let mut thinned = None;
        while free < newcomer.size || !victims.len().is_multiple_of(self.batch) {
            let Some(position) = thinned.or_else(|| self.least_wanted(view.now(), peer, incoming))
            else {
                break;
            };
            let stream = &mut self.streams[peer.index()][position];
            // The incoming video loses segments only to make room, and never to round off a batch.
            if stream.video == incoming && free >= newcomer.size {
                break;
            }
            let victim = stream.segments.pop().expect("the stream is not empty");
            thinned = (!stream.segments.is_empty()).then_some(position);
            let victim = cache.find(victim).expect("a stream lists cached segments");
            free += cache.get(victim).size;
            victims.push(victim);
        }
        Verdict::StoreAndTell
    }

    fn requested(&mut self, now: Time, peer: PeerId, video: VideoId, _: Role) -> Option<Hint> {
        let Some(position) = self.position(peer, video) else {
            return Some(Hint { is_hot: false });
        };
        let stream = &mut self.streams[peer.index()][position];
        let gap = (now - stream.last_request).seconds();
        let first = Averages {
            short: gap,
            long: gap,
        };
        let averages = stream
            .averages
            .map_or(first, |seen| seen.with(gap, self.weights));
        stream.averages = Some(averages);
        stream.last_request = now;
        Some(Hint {
            is_hot: self.is_hot(averages),
        })
    }

    fn stored(&mut self, view: &View, cache: &PeerCache, copy: &CachedCopy) {
        let (peer, segment, video) = (cache.owner(), copy.segment, view.video(copy.segment));
        // A stream that lost its last segment was kept until now, so that the loss could be explained.
        self.streams[peer.index()].retain(|stream| !stream.segments.is_empty());
        match self.position(peer, video) {
            Some(position) => self.streams[peer.index()][position].segments.push(segment),
            None => self.streams[peer.index()].push(Stream {
                video,
                segments: vec![segment],
                last_request: view.now(),
                averages: None,
            }),
        }
    }

    fn cleared(&mut self, cache: &PeerCache) {
        self.streams[cache.owner().index()].clear();
    }

    fn explain_admission(&self, view: &View, _: &CachedCopy) -> String {
        match view.seat.hint.map(|hint| hint.is_hot) {
            _ if !self.is_proactive => "PVC-R caches everything",
            Some(true) => "its provider sees requests coming faster, so it is hot",
            Some(false) => "its provider sees requests coming slower, so it is cold",
            None => "no peer provided it, so none could call it hot or cold",
        }
        .into()
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        let peer = view.seat.peer;
        let position = self
            .position(peer, view.video(copy.segment))
            .expect("a cached video");
        let stream = &self.streams[peer.index()][position];
        let (is_hot, gap) = self.judge(view.now(), stream);
        match stream.averages {
            None => format!(
                "cold, with no request in {} s",
                figure(view.since(stream.last_request))
            ),
            Some(_) if is_hot => format!("hot, with a request every {} s", figure(gap)),
            Some(_) => format!("cold, with a request every {} s", figure(gap)),
        }
    }
}
