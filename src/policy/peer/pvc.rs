//! PVC (Bikfalvi, Magharei, Rejaie and García-Reinoso, section 3). The tracker spreads a video's
//! requests over its holders, so the gaps between those that one peer sees tell it whether the
//! copies are keeping up with demand. A video is hot while the gaps are shrinking.

use super::{Built, Eviction, Held, Offer, PeerPolicy, Setting, View};
use crate::policy::figure;
use crate::scenario::Key;
use crate::units::{PeerId, SegmentId, Time, VideoId};

struct Pvc {
    is_proactive: bool,
    /// The weight of the newest gap in each average.
    weights: Averages,
    batch: u32,
    counts_silence: bool,
    evicts_oldest_hot: bool,
    caches_from_origin: bool,
    /// By peer, the videos it holds any of, the longest held first.
    streams: Vec<Vec<Stream>>,
}

#[derive(Clone)]
struct Stream {
    video: VideoId,
    segments: Vec<SegmentId>,
    last_request: Time,
    /// Of the gaps between requests, in seconds; none until there has been a gap.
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

    /// m = long ÷ short ≥ 1.
    fn is_hot(self) -> bool {
        self.long >= self.short
    }
}

pub fn reactive(setting: &Setting) -> Built {
    build(setting, false)
}

pub fn proactive(setting: &Setting) -> Built {
    build(setting, true)
}

fn build(setting: &Setting, is_proactive: bool) -> Built {
    let scenario = setting.scenario;
    Built::new(Pvc {
        is_proactive,
        weights: Averages {
            short: scenario.number(Key::PvcShort),
            long: scenario.number(Key::PvcLong),
        },
        batch: scenario.count(Key::PvcBatch),
        counts_silence: scenario.switch(Key::PvcSilence),
        evicts_oldest_hot: scenario.choice(Key::PvcAllHot) == "oldest",
        caches_from_origin: scenario.switch(Key::PvcFromOrigin),
        streams: vec![Vec::new(); setting.peers],
    })
}

impl Pvc {
    fn place(&self, peer: PeerId, video: VideoId) -> Option<usize> {
        self.streams[peer.index()]
            .iter()
            .rposition(|stream| stream.video == video)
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
        (averages.is_hot(), averages.short)
    }
}

impl PeerPolicy for Pvc {
    fn admission(&mut self, _: &View, offer: &Offer) -> f64 {
        f64::from(!self.is_proactive || offer.advice.unwrap_or(self.caches_from_origin))
    }

    /// PVC ranks videos, not copies; see `victim`.
    fn score(&self, _: &View, _: &Held) -> f64 {
        0.0
    }

    fn eviction(&self) -> Eviction {
        Eviction::Own { batch: self.batch }
    }

    fn requested(&mut self, now: Time, peer: PeerId, video: VideoId) -> bool {
        let Some(place) = self.place(peer, video) else {
            return false;
        };
        let stream = &mut self.streams[peer.index()][place];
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
        averages.is_hot()
    }

    fn stored(&mut self, view: &View, peer: PeerId, segment: SegmentId) {
        let video = view.video(segment);
        match self.place(peer, video) {
            Some(place) => self.streams[peer.index()][place].segments.push(segment),
            None => self.streams[peer.index()].push(Stream {
                video,
                segments: vec![segment],
                last_request: view.now(),
                averages: None,
            }),
        }
    }

    fn cleared(&mut self, peer: PeerId) {
        self.streams[peer.index()].clear();
    }

    /// The newest segment of the least popular cold video.
    fn victim(
        &self,
        now: Time,
        peer: PeerId,
        incoming: VideoId,
        needed: bool,
    ) -> Option<SegmentId> {
        let keeping = |stream: &Stream| {
            let (is_hot, gap) = self.judge(now, stream);
            let popularity = if is_hot && self.evicts_oldest_hot {
                0.0
            } else {
                -gap
            };
            (stream.video == incoming, is_hot, popularity)
        };
        let streams = self.streams[peer.index()]
            .iter()
            .filter(|s| needed || s.video != incoming);
        let judged = streams.map(|stream| (keeping(stream), stream));
        let (_, least) =
            judged.reduce(|least, next| if next.0 < least.0 { next } else { least })?;
        least.segments.last().copied()
    }

    fn evicted(&mut self, peer: PeerId, video: VideoId) {
        let Some(place) = self.place(peer, video) else {
            return;
        };
        let streams = &mut self.streams[peer.index()];
        streams[place].segments.pop();
        if streams[place].segments.is_empty() {
            streams.remove(place);
        }
    }

    fn explain_admission(&self, _: &View, offer: &Offer) -> String {
        match offer.advice {
            _ if !self.is_proactive => "PVC-R caches everything",
            Some(true) => "its provider sees requests coming faster, so it is hot",
            Some(false) => "its provider sees requests coming slower, so it is cold",
            None => "no peer provided it, so none could call it hot or cold",
        }
        .into()
    }

    fn explain_score(&self, view: &View, peer: PeerId, copy: &Held) -> String {
        let place = self
            .place(peer, view.video(copy.segment))
            .expect("a cached video");
        let stream = &self.streams[peer.index()][place];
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

    fn superlative(&self) -> &'static str {
        "least wanted"
    }
}
