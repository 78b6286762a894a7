//! The peers that hold any part of each video.

use super::lists::{Holder, HolderLists};
use crate::units::{PeerId, VideoId};
use rustc_hash::FxHashMap;

pub struct VideoHolders {
    lists: HolderLists,
    holdings: FxHashMap<(PeerId, VideoId), Holding>,
}

struct Holding {
    segments: u32,
    /// The peer's position in the video's list.
    position: u32,
}

impl VideoHolders {
    pub fn new(videos: u32) -> Self {
        Self {
            lists: HolderLists::new(videos as usize),
            holdings: FxHashMap::default(),
        }
    }

    pub fn of(&self, video: VideoId) -> &[Holder] {
        self.lists.of(video.0)
    }

    pub fn segments_held(&self, peer: PeerId, video: VideoId) -> u32 {
        (self.holdings.get(&(peer, video))).map_or(0, |holding| holding.segments)
    }

    pub fn add_segment(&mut self, peer: PeerId, video: VideoId) {
        let begin = || Holding {
            segments: 0,
            position: self.lists.push(video.0, Holder::from(peer)),
        };
        (self.holdings.entry((peer, video)).or_insert_with(begin)).segments += 1;
    }

    pub fn remove_segment(&mut self, peer: PeerId, video: VideoId) {
        let holding = self.holdings.get_mut(&(peer, video));
        let holding = holding.expect("the segment was added");
        holding.segments -= 1;
        if holding.segments == 0 {
            let position = holding.position;
            self.holdings.remove(&(peer, video));
            let last = self.lists.remove(video.0, position);
            if let Some(moved) = self.holdings.get_mut(&(last.peer, video)) {
                moved.position = position;
            }
        }
    }
}
