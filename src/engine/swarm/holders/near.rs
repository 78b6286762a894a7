//! The holders of each segment in each domain. It has entries only for the copies that exist.

use super::lists::Holder;
use crate::units::{DomainId, SegmentId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Default)]
pub struct HoldersByDomain {
    lists: FxHashMap<(DomainId, SegmentId), SmallVec<[Holder; 2]>>,
}

impl HoldersByDomain {
    pub fn of(&self, domain: DomainId, segment: SegmentId) -> &[Holder] {
        self.lists.get(&(domain, segment)).map_or(&[], |list| list)
    }

    pub fn insert(&mut self, domain: DomainId, holder: Holder, segment: SegmentId) {
        self.lists
            .entry((domain, segment))
            .or_default()
            .push(holder);
    }

    pub fn remove(&mut self, domain: DomainId, holder: Holder, segment: SegmentId) {
        const LISTED: &str = "only a listed copy is removed";
        let list = self.lists.get_mut(&(domain, segment)).expect(LISTED);
        list.swap_remove(
            list.iter()
                .position(|&listed| listed == holder)
                .expect(LISTED),
        );
        if list.is_empty() {
            self.lists.remove(&(domain, segment));
        }
    }
}
