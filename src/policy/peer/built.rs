//! A peer policy that is ready to run.

use super::PeerPolicy;
use super::lru::Lru;
use super::popcap::PopCap;
use super::prop::Prop;
#[cfg(not(feature = "app"))]
use super::{Held, Offer, View};
use std::ops::{Deref, DerefMut};

/// In wasm, two calls through a table are a tenth of a short request's time. So the policies that
/// the page opens with are known by type, and what every offer asks of them is inlined.
pub enum Built {
    PopCap(PopCap),
    Prop(Prop),
    Lru(Lru),
    Other(Box<dyn PeerPolicy>),
}

impl Built {
    pub(super) fn new(policy: impl PeerPolicy + 'static) -> Self {
        Self::Other(Box::new(policy))
    }
}

/// The page's own binary, which is built for size, reaches the same through [`Deref`].
#[cfg(not(feature = "app"))]
impl Built {
    /// [`PeerPolicy::admission`].
    #[inline(always)]
    pub fn admission(&mut self, view: &View, offer: &Offer) -> f64 {
        match self {
            Self::PopCap(policy) => policy.admission(view, offer),
            Self::Prop(policy) => policy.admission(view, offer),
            Self::Lru(policy) => policy.admission(view, offer),
            // Copies, so that only this arm has to put them in memory.
            Self::Other(policy) => policy.admission(&{ *view }, &{ *offer }),
        }
    }

    /// [`PeerPolicy::lowest`].
    #[inline(always)]
    pub fn lowest(&self, view: &View, cache: &[Held]) -> usize {
        match self {
            Self::PopCap(policy) => policy.lowest(view, cache),
            Self::Prop(policy) => policy.lowest(view, cache),
            Self::Lru(policy) => policy.lowest(view, cache),
            Self::Other(policy) => policy.lowest(&{ *view }, cache),
        }
    }
}

impl Deref for Built {
    type Target = dyn PeerPolicy;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::PopCap(policy) => policy,
            Self::Prop(policy) => policy,
            Self::Lru(policy) => policy,
            Self::Other(policy) => &**policy,
        }
    }
}

impl DerefMut for Built {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::PopCap(policy) => policy,
            Self::Prop(policy) => policy,
            Self::Lru(policy) => policy,
            Self::Other(policy) => &mut **policy,
        }
    }
}
