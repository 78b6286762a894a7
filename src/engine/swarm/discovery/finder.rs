//! The lookups that a list of all of a segment's holders cannot answer.

use super::Reach;
use super::memo::Memo;
use super::neighbours::Neighbours;
use crate::engine::schedule::Query;
use crate::engine::swarm::holders::{Holder, HolderSet, HoldersByDomain, VideoHolders, keep};
use crate::units::{SegmentId, VideoId};
use crate::workload::Domains;

pub struct Finder {
    table: Table,
    /// Only if a viewer can ask no one but its neighbours in a random graph.
    pub graph: Option<Neighbours>,
    /// Room for the neighbours that a lookup finds, and for those holders that are near.
    found: Vec<Holder>,
    near: Vec<Holder>,
    pub memo: Memo,
}

/// What has to follow every change to a copy.
pub enum Table {
    /// A viewer looks for holders of any part of the video.
    Videos(VideoHolders),
    /// A viewer asks each of its neighbours for the segment.
    Peers(HolderSet),
    /// A viewer looks up the segment's holders in its own domain.
    Domains(HoldersByDomain),
}

impl Finder {
    pub fn new(table: Table, graph: Option<Neighbours>) -> Self {
        Self {
            table,
            graph,
            found: Vec::new(),
            near: Vec::new(),
            memo: Memo::default(),
        }
    }

    /// Whether it answers the lookups with this reach.
    #[inline]
    pub fn answers(&self, reach: Reach) -> bool {
        reach == Reach::Near || !matches!(self.table, Table::Domains(_))
    }

    pub fn videos(&self) -> Option<&VideoHolders> {
        match &self.table {
            Table::Videos(videos) => Some(videos),
            Table::Peers(_) | Table::Domains(_) => None,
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
        if let Some(holders) = self.memo.recall(query, reach) {
            return (&self.memo.holders[holders], None);
        }
        let neighbours = (self.graph.as_mut()).map(|graph| graph.of(query.viewer));
        let (anywhere, videos) = match (&self.table, neighbours) {
            (Table::Domains(holders), _) => {
                return (holders.of(query.domain, query.segment), None);
            }
            (Table::Peers(set), _) => (
                set.select(
                    neighbours.unwrap_or_default(),
                    query.segment,
                    &mut self.found,
                ),
                None,
            ),
            (Table::Videos(videos), Some(neighbours)) => {
                let holds = |peer| videos.segments_held(peer, query.video) > 0;
                (keep(neighbours, &mut self.found, holds), Some(videos))
            }
            (Table::Videos(videos), None) => (videos.of(query.video), Some(videos)),
        };
        let is_near = |peer| domains.of_peer(peer) == query.domain;
        let holders = match reach {
            Reach::Near => keep(anywhere, &mut self.near, is_near),
            Reach::Anywhere | Reach::Far => anywhere,
        };
        self.memo.note(query, reach, holders);
        (holders, videos)
    }

    /// The graph, to be changed.
    pub fn graph_mut(&mut self) -> Option<&mut Neighbours> {
        self.memo.forget();
        self.graph.as_mut()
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
        self.memo.forget();
        match &mut self.table {
            Table::Videos(videos) if holds => videos.add_segment(peer, video),
            Table::Videos(videos) => videos.remove_segment(peer, video),
            Table::Peers(set) => set.set(peer, segment, holds),
            Table::Domains(near) if holds => near.insert(domains.of_peer(peer), holder, segment),
            Table::Domains(near) => near.remove(domains.of_peer(peer), holder, segment),
        }
    }
}
