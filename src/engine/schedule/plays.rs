//! Cuts requests into fetches: a viewer fetches each segment when the one before it has played.

use super::agenda::Agenda;
use super::batch::{Batch, Fetch, Played, What};
use super::presence::Presence;
use super::terms::Needs;
use super::viewings::Viewings;
use crate::catalog::Catalog;
use crate::units::{Bytes, PeerId, PlayId, SegmentId, Time};
use crate::workload::{Event, Request};
use std::sync::Arc;

pub struct Plays {
    pub catalog: Arc<Catalog>,
    pub presence: Presence,
    /// Only where peers share just what they are watching.
    pub viewings: Option<Viewings>,
    /// Whether a segment is offered to its viewer's cache only once it has played.
    offers_late: bool,
    has_later_fetches: bool,
    /// By when their present segment ends.
    under_way: Agenda<Play>,
    /// The number that the next play takes, and the others that are free.
    next_id: PlayId,
    free_ids: Vec<PlayId>,
}

/// A request that is being watched. It plays to its end even if its peer leaves, so that the demand
/// does not depend on the system; but it then caches nothing.
struct Play {
    /// That of the segment now playing.
    fetch: Fetch,
    /// The bytes from the start of that segment to the end of the video.
    to_end: Bytes,
    /// The viewer's, when it made the request.
    generation: u32,
}

impl Plays {
    pub fn new(
        catalog: Arc<Catalog>,
        presence: Presence,
        viewings: Option<Viewings>,
        needs: Needs,
    ) -> Self {
        Self {
            catalog,
            presence,
            viewings,
            offers_late: needs.played,
            has_later_fetches: needs.later_fetches,
            under_way: Agenda::new(),
            next_id: PlayId(0),
            free_ids: Vec::new(),
        }
    }

    /// When a segment next finishes playing.
    #[inline]
    pub fn next_due(&self) -> Time {
        self.under_way.next()
    }

    /// The first fetch of a request, whose first segment starts at `offset` and has this `size`.
    #[inline]
    fn first_fetch(
        &self,
        time: Time,
        viewer: PeerId,
        request: &Request,
        (segment, offset, size): (SegmentId, Bytes, Bytes),
    ) -> Fetch {
        let bytes = (size - (request.start - offset)).min(request.watched);
        Fetch {
            time,
            viewer,
            domain: request.domain,
            play: self.next_id,
            video: request.video,
            segment,
            bytes,
            size,
            to_watch: request.watched,
            is_first: true,
            begins_viewing: !request.continues_viewing,
            // A part of a segment is of no use to anyone else.
            is_offered: bytes == size && !self.offers_late,
            by_action: false,
        }
    }

    /// Where every request is over with its first fetch, nothing gets under way. There this starts
    /// the requests at the front of `events`, as long as they come before `until` and their viewers are
    /// online, and says how many.
    pub fn start_many(&self, events: &[Event], until: Time, batch: &mut Batch) -> usize {
        if self.catalog.is_segmented() || self.offers_late || self.viewings.is_some() {
            return 0;
        }
        let mut events = match events.last() {
            Some(last) if last.time < until => events,
            _ => &events[..events.partition_point(|event| event.time < until)],
        };
        let are_all_online = self.presence.are_all_online();
        let stops = |event: &Event| {
            event.request().is_none() || !(are_all_online || self.presence.is_online(event.peer))
        };
        if let Some(stop) = events.iter().position(stops) {
            events = &events[..stop];
        }
        batch.fetches.extend(events.iter().map(|event| {
            let request = event.request().expect("all are requests");
            let whole = (SegmentId(request.video.0), request.start, request.size);
            self.first_fetch(event.time, event.peer, request, whole)
        }));
        events.len()
    }

    /// A viewer who is online asks for a video.
    pub fn start(
        &mut self,
        time: Time,
        viewer: PeerId,
        request: &Request,
        by_action: bool,
        batch: &mut Batch,
    ) {
        let first = (self.catalog).segment_at(request.video, request.size, request.start);
        let fetch = Fetch {
            by_action,
            ..self.first_fetch(time, viewer, request, first)
        };
        batch.fetches.push(fetch);
        if self.has_later_fetches && self.goes_on(&fetch) {
            self.wait(Play {
                fetch,
                to_end: request.size - first.1,
                generation: self.presence.generation(viewer),
            });
            let unused = PlayId(self.under_way.len() as u32);
            self.next_id = self.free_ids.pop().unwrap_or(unused);
        }
    }

    /// Goes on with the play whose segment has just finished.
    pub fn resume(&mut self, batch: &mut Batch) {
        let time = self.under_way.next();
        let mut play = self.under_way.pop().expect("a play is due");
        let may_cache = self.may_cache(&play);
        let fetch = &mut play.fetch;
        if self.offers_late && fetch.bytes == fetch.size && may_cache {
            let played = Played {
                viewer: fetch.viewer,
                domain: fetch.domain,
                play: fetch.play,
                segment: fetch.segment,
                size: fetch.size,
            };
            batch.add(time, What::Played(played));
        }
        if fetch.to_watch > fetch.bytes {
            play.to_end -= fetch.size;
            let segment = SegmentId(fetch.segment.0 + 1);
            let size = self.catalog.size_within(segment, play.to_end);
            let to_watch = fetch.to_watch - fetch.bytes;
            *fetch = Fetch {
                time,
                segment,
                bytes: size.min(to_watch),
                size,
                to_watch,
                is_first: false,
                begins_viewing: false,
                is_offered: size <= to_watch && !self.offers_late && may_cache,
                ..*fetch
            };
            batch.fetches.push(*fetch);
            if self.goes_on(fetch) {
                return self.wait(play);
            }
        }
        self.free_ids.push(fetch.play);
    }

    /// Whether anything is left to do once this fetch has played.
    #[inline]
    fn goes_on(&self, fetch: &Fetch) -> bool {
        fetch.to_watch > fetch.bytes || (self.offers_late && fetch.bytes == fetch.size)
    }

    #[inline]
    fn wait(&mut self, play: Play) {
        let fetch = &play.fetch;
        // A request in a log is one transfer, however many of the log's cuts it spans.
        let wait = if self.catalog.is_cut_by_trace() && fetch.to_watch > fetch.bytes {
            Time::ZERO
        } else {
            self.catalog.duration(fetch.bytes)
        };
        self.under_way.push(fetch.time + wait, play);
    }

    /// Whether the viewer is still there, and still shares the video.
    fn may_cache(&self, play: &Play) -> bool {
        let Fetch { viewer, video, .. } = play.fetch;
        self.presence.is_online(viewer)
            && self.presence.generation(viewer) == play.generation
            && (self.viewings.as_ref()).is_none_or(|viewings| viewings.includes(viewer, video))
    }
}
