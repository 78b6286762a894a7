//! Peer policies: what a peer admits, and what it evicts to make room.
//!
//! Most are a score for each copy, and implement [`PeerPolicy`]. One that keeps its own records of
//! each peer's cache, as PVC does, implements [`Replacement`] instead.

mod demand;
mod fifo;
mod formula;
mod ha;
mod lfu;
mod lru;
mod lsu;
mod lsur;
mod marginal;
mod mc;
mod on_miss;
mod one_copy;
mod popcap;
mod prop;
mod pvc;
mod random;
mod scarcity;
mod scarcity_local;
mod scored;
mod stream_lru;
#[cfg(test)]
mod tests;
mod traits;
mod watching;
mod whole_videos;
mod wu_li;

pub use scored::scored;
pub use traits::{Eviction, Interests, Lookup, PeerPolicy, Replacement, Role, Served, Verdict};

super::registry! {
    PEER_POLICIES, Box<dyn Replacement>, "Peers cache nothing.";
    popcap::INFO => popcap::build,
    prop::INFO => prop::build,
    pvc::REACTIVE => pvc::reactive,
    pvc::PROACTIVE => pvc::proactive,
    wu_li::INFO => wu_li::build,
    fifo::INFO => fifo::build,
    lru::INFO => lru::build,
    lfu::INFO => lfu::build,
    random::INFO => random::build,
    lsu::INFO => lsu::build,
    lsur::INFO => lsur::build,
    ha::INFO => ha::build,
    mc::INFO => mc::build,
    on_miss::INFO => on_miss::build,
    marginal::INFO => marginal::build,
    scarcity::INFO => scarcity::build,
    scarcity_local::INFO => scarcity_local::build,
    watching::INFO => watching::build,
    formula::INFO => formula::build,
}
