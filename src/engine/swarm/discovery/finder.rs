//! The lookups that a list of all of a segment's holders cannot answer.

use super::Reach;
use super::neighbours::Neighbours;
use crate::engine::schedule::Query;
use crate::engine::swarm::holders::{Holder, HolderSet, HoldersByDomain, VideoHolders};
use crate::units::{PeerId, SegmentId, VideoId};
use crate::workload::Domains;

pub struct Finder {
    table: Table,
    /// Only if a viewer can ask no one but its neighbours in a random graph.
    pub graph: Option<Neighbours>,
    /// Room for the neighbours that a lookup finds, and for those holders that are near.
    found: Vec<Holder>,
    near: Vec<Holder>,
}

/// What has to follow every change to a copy.
pub enum Table {
    /// A viewer looks for holders of any part of the video.
    ByVideo(VideoHolders),
    /// A viewer asks each of its neighbours for the segment.
    ByPeer(HolderSet),
    /// A viewer looks up the segment's holders in its own domain.
    ByDomain(HoldersByDomain),
}

impl Finder {
    pub fn new(table: Table, graph: Option<Neighbours>) -> Self {
        Self {
            table,
            graph,
            found: Vec::new(),
            near: Vec::new(),
        }
    }

    /// Whether it answers the lookups with this reach.
    #[inline]
    pub fn answers(&self, reach: Reach) -> bool {
        reach == Reach::Near || !matches!(self.table, Table::ByDomain(_))
    }

    pub fn videos(&self) -> Option<&VideoHolders> {
        match &self.table {
            Table::ByVideo(videos) => Some(videos),
            Table::ByPeer(_) | Table::ByDomain(_) => None,
        }
    }

    /// The holders within reach. Where viewers look up videos, this also returns who holds how much.
    #[inline(never)]
    pub fn look_up(
        &mut self,
        query: Query,
        reach: Reach,
        domains: &Domains,
    ) -> (&[Holder], Option<&VideoHolders>) {
        let neighbours = (self.graph.as_mut()).map(|graph| graph.of(query.viewer));
        let asked = neighbours
            .unwrap_or_default()
            .iter()
            .copied()
            .map(Holder::at);
        let (anywhere, videos) = match &self.table {
            Table::ByDomain(holders) => return (holders.of(query.domain, query.segment), None),
            Table::ByPeer(set) => (
                keep(asked, &mut self.found, |peer| {
                    set.contains(peer, query.segment)
                }),
                None,
            ),
            Table::ByVideo(videos) if neighbours.is_some() => {
                let holds = |peer| videos.segments_held(peer, query.video) > 0;
                (keep(asked, &mut self.found, holds), Some(videos))
            }
            Table::ByVideo(videos) => (videos.of(query.video), Some(videos)),
        };
        let is_near = |peer| domains.of_peer(peer) == query.domain;
        match reach {
            Reach::Near => (
                keep(anywhere.iter().copied(), &mut self.near, is_near),
                videos,
            ),
            Reach::Anywhere | Reach::Far => (anywhere, videos),
        }
    }

    /// Notes that a holder has gained or lost a segment of a video.
    #[inline(never)]
    pub fn set(
        &mut self,
        holder: Holder,
        (video, segment): (VideoId, SegmentId),
        holds: bool,
        domains: &Domains,
    ) {
        let peer = holder.peer;
        match &mut self.table {
            Table::ByVideo(videos) if holds => videos.add_segment(peer, video),
            Table::ByVideo(videos) => videos.remove_segment(peer, video),
            Table::ByPeer(set) => set.set(peer, segment, holds),
            Table::ByDomain(near) if holds => near.insert(domains.of_peer(peer), holder, segment),
            Table::ByDomain(near) => near.remove(domains.of_peer(peer), holder, segment),
        }
    }
}

/// Those of `holders` that pass a test, written into `kept`.
fn keep(
    holders: impl ExactSizeIterator<Item = Holder>,
    kept: &mut Vec<Holder>,
    passes: impl Fn(PeerId) -> bool,
) -> &[Holder] {
    kept.resize(kept.len().max(holders.len()), Holder::at(PeerId(0)));
    let kept = kept.as_mut_slice();
    // The processor cannot predict who passes. So every holder is written, and one that fails is
    // overwritten by the next.
    let mut count = 0;
    for holder in holders {
        kept[count] = holder;
        count += usize::from(passes(holder.peer));
    }
    &kept[..count]
}
