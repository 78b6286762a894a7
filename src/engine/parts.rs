//! Which parts a run may have. The one path of a fetch is compiled for each set of parts, so that a
//! run does not test every fetch for what its scenario lacks.

pub trait Parts {
    /// Whether peers may cache.
    const PEERS: bool;
    /// Whether there may be anything that `Delivery::has_extras` lists.
    const EXTRAS: bool;
}

pub enum ProxyOnly {}
pub enum ProxyAndPeers {}
/// This set is right for any run.
pub enum All {}

impl Parts for ProxyOnly {
    const PEERS: bool = false;
    const EXTRAS: bool = false;
}

impl Parts for ProxyAndPeers {
    const PEERS: bool = true;
    const EXTRAS: bool = false;
}

impl Parts for All {
    const PEERS: bool = true;
    const EXTRAS: bool = true;
}
