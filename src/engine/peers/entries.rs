//! The two kinds of entry on peers' shelves.

use crate::engine::shape::Any;
use crate::engine::shelves::{Entry, Listing, Shelves};
use crate::policy::peer::Held;
use crate::policy::view::{Facts, Grant, Placement, View};
use crate::units::{Bytes, PeerId, VideoId};

#[derive(Clone, Copy, Default)]
pub struct Room {
    pub capacity: Bytes,
    pub used: Bytes,
}

impl Entry for Held {
    type Room = Room;

    #[inline]
    fn item(&self) -> u32 {
        self.segment.0
    }

    #[inline]
    fn position(&self) -> u32 {
        self.position
    }

    #[inline]
    fn set_position(&mut self, position: u32) {
        self.position = position;
    }
}

impl Listing {
    /// What the peers' policy sees.
    #[inline]
    pub fn view<'a>(&'a self, facts: &'a Facts, grant: Grant) -> View<'a> {
        View::new(facts, self.counts(), grant)
    }
}

impl Placement for Shelves<Held> {
    fn each_cache(&self, visit: &mut dyn FnMut(&[Held])) {
        self.listed().for_each(visit);
    }
}

/// How many segments of a video a peer holds.
#[derive(Clone, Copy)]
pub struct Part {
    video: VideoId,
    pub held: u32,
    position: u32,
}

impl Entry for Part {
    type Room = ();

    fn item(&self) -> u32 {
        self.video.0
    }

    fn position(&self) -> u32 {
        self.position
    }

    fn set_position(&mut self, position: u32) {
        self.position = position;
    }
}

impl Shelves<Part> {
    pub fn add_segment(&mut self, peer: PeerId, video: VideoId) {
        match self.entry_mut(peer, video.0) {
            Some(part) => part.held += 1,
            None => self.open(peer).insert::<Any>(Part {
                video,
                held: 1,
                position: 0,
            }),
        }
    }

    pub fn remove_segment(&mut self, peer: PeerId, video: VideoId) {
        let mut open = self.open(peer);
        let place = open.shelf.find(video.0).expect("a part is held");
        let part = &mut open.shelf.entries_mut()[place];
        part.held -= 1;
        if part.held == 0 {
            open.remove::<Any>(place);
        }
    }
}
