//! A stretch of a schedule.

use crate::units::{Bytes, DomainId, PeerId, PlayId, SegmentId, Time, VideoId};

/// The fetches of a stretch of time, and whatever else happens between them. Both are in time order.
#[derive(Debug, Default, PartialEq)]
pub struct Batch {
    pub fetches: Vec<Fetch>,
    pub events: Vec<Event>,
}

/// A viewer needs one segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fetch {
    pub time: Time,
    pub viewer: PeerId,
    pub domain: DomainId,
    /// The request that it belongs to.
    pub play: PlayId,
    pub video: VideoId,
    pub segment: SegmentId,
    /// How much of the segment the viewer needs.
    pub bytes: Bytes,
    /// The size of the whole segment.
    pub size: Bytes,
    /// What its request has yet to fetch, these bytes included.
    pub to_watch: Bytes,
    /// Whether it is its request's first.
    pub is_first: bool,
    /// Whether it is also the first of a viewing, which in a log may take many requests.
    pub begins_viewing: bool,
    /// Whether the viewer may cache the segment at once.
    pub is_offered: bool,
    /// Whether the user asked for it in the Network place.
    pub by_action: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// How many of the batch's fetches come before it.
    pub after: usize,
    pub time: Time,
    pub what: What,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    /// A segment has finished playing, and its viewer may cache it now.
    Played(Played),
    Join(PeerId),
    /// The peer is offline from now on. Unless it keeps its cache, a newcomer takes its place.
    Leave {
        peer: PeerId,
        keeps_cache: bool,
    },
    /// A peer that shares only what it watches is done with a video.
    StopSharing(PeerId, VideoId),
    /// A slot begins in which holders pick among the requests. They hear of all before any is served.
    OpenSlot,
    /// One of that slot's requests.
    Announce(Query),
    Tick(Tick),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Played {
    pub viewer: PeerId,
    pub domain: DomainId,
    pub play: PlayId,
    pub segment: SegmentId,
    pub size: Bytes,
}

/// Who looks for what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Query {
    pub viewer: PeerId,
    pub domain: DomainId,
    pub video: VideoId,
    pub segment: SegmentId,
}

/// What happens by the clock, to the whole run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tick {
    EndWarmup,
    /// The warm-up ends early if the peers' caches are full.
    CheckFull,
    /// The end of what one point on the curve of the origin's share covers.
    EndInterval,
    Snapshot,
    /// One of the moments of a census, with the time that it stands for.
    Census(Time),
    /// The end of an `update.period`. They are numbered from 1.
    EndPeriod {
        number: u64,
        length: Time,
    },
    /// The server's counters forget their older half, which they do after every `step`.
    SlideWindow {
        step: Time,
    },
    /// The proxies of all domains fail together, and come back together.
    SetProxies {
        is_up: bool,
    },
    EndRun,
}

impl Fetch {
    #[inline]
    pub fn query(&self) -> Query {
        Query {
            viewer: self.viewer,
            domain: self.domain,
            video: self.video,
            segment: self.segment,
        }
    }
}

impl Batch {
    /// Adds an event after the fetches so far.
    #[inline]
    pub fn add(&mut self, time: Time, what: What) {
        let after = self.fetches.len();
        self.events.push(Event { after, time, what });
    }

    pub fn len(&self) -> usize {
        self.fetches.len() + self.events.len()
    }

    pub fn ends_run(&self) -> bool {
        (self.events.last()).is_some_and(|last| last.what == What::Tick(Tick::EndRun))
    }
}
