//! LRU over whole videos, as the PVC paper describes it (section 4.4): the peer thins the video that
//! was asked for longest ago. It takes the end first, as PVC does, so that the beginning stays.

use super::traits::{Interests, Replacement, Role, Verdict};
use crate::cache::{CachedCopy, Handle, PeerCache};
use crate::policy::view::{Hint, View};
use crate::policy::{PolicyInfo, Setup, figure};
use crate::units::{PeerId, SegmentId, Time, VideoId};

pub struct StreamLru {
    info: &'static PolicyInfo,
    counts_uploads: bool,
    /// By peer, the videos that it holds any of. The one asked for longest ago comes first.
    streams: Vec<Vec<Stream>>,
}

#[derive(Clone)]
struct Stream {
    video: VideoId,
    /// The cached segments, in the order in which they came.
    segments: Vec<SegmentId>,
    last_request: Time,
}

impl StreamLru {
    pub fn new(info: &'static PolicyInfo, setup: &Setup) -> Self {
        Self {
            info,
            counts_uploads: setup.parameters.switch("peers.count_uploads"),
            streams: vec![Vec::new(); setup.peers],
        }
    }
}

impl Replacement for StreamLru {
    fn info(&self) -> &'static PolicyInfo {
        self.info
    }

    fn interests(&self) -> Interests {
        Interests {
            requests: true,
            ..Interests::default()
        }
    }

    fn offer(
        &mut self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &mut Vec<Handle>,
    ) -> Verdict {
        let incoming = view.video(newcomer.segment);
        let mut free = cache.free();
        while free < newcomer.size {
            // The video that is being watched is thinned only when no other is left.
            let oldest = self.streams[cache.owner().index()]
                .iter_mut()
                .filter(|stream| !stream.segments.is_empty())
                .min_by_key(|stream| stream.video == incoming);
            let victim = oldest.and_then(|stream| stream.segments.pop());
            let victim = victim.expect("the newcomer fits into the empty cache");
            let victim = cache.find(victim).expect("a listed segment is cached");
            free += cache.get(victim).size;
            victims.push(victim);
        }
        Verdict::StoreAndTell
    }

    fn stored(&mut self, view: &View, cache: &PeerCache, copy: &CachedCopy) {
        let (streams, video) = (
            &mut self.streams[cache.owner().index()],
            view.video(copy.segment),
        );
        // A stream that lost its last segment was kept until now, so that the loss could be explained.
        streams.retain(|stream| !stream.segments.is_empty());
        match streams.iter_mut().rfind(|stream| stream.video == video) {
            Some(stream) => stream.segments.push(copy.segment),
            None => streams.push(Stream {
                video,
                segments: vec![copy.segment],
                last_request: view.now(),
            }),
        }
    }

    fn cleared(&mut self, cache: &PeerCache) {
        self.streams[cache.owner().index()].clear();
    }

    fn requested(&mut self, now: Time, peer: PeerId, video: VideoId, role: Role) -> Option<Hint> {
        let streams = &mut self.streams[peer.index()];
        if (role == Role::Viewer || self.counts_uploads)
            && let Some(position) = streams.iter().position(|stream| stream.video == video)
        {
            streams[position].last_request = now;
            streams[position..].rotate_left(1);
        }
        None
    }

    fn explain_admission(&self, _: &View, _: &CachedCopy) -> String {
        "this policy caches everything".into()
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        let peer = view.seat.peer;
        let mut streams = self.streams[peer.index()].iter();
        let stream = streams.find(|stream| stream.video == view.video(copy.segment));
        let idle = view.since(stream.expect("a cached video has a stream").last_request);
        format!("its video was last asked for {} s ago", figure(idle))
    }
}
