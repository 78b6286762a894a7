//! Proxy policies. One kind caches what it fetches for viewers; the other is refilled periodically.

mod arc;
mod belady;
mod cache;
mod clock;
mod fifo;
mod formula;
mod gdsf;
mod lfu;
mod list;
mod lru;
mod popcap;
mod popular;
mod prop;
mod queues;
mod s3fifo;
mod sieve;
#[cfg(test)]
mod tests;
mod traits;
mod w_tinylfu;

pub use cache::{OnDemand, ProxyCache, Victims};
pub use list::List;
pub use traits::{PeriodicPolicy, ProxyPolicy};

pub enum AnyProxyPolicy {
    OnDemand(Box<dyn OnDemand>),
    Periodic(Box<dyn PeriodicPolicy>),
}

impl AnyProxyPolicy {
    pub fn info(&self) -> &'static super::PolicyInfo {
        match self {
            Self::OnDemand(policy) => policy.info(),
            Self::Periodic(policy) => policy.info(),
        }
    }
}

super::registry! {
    PROXY_POLICIES, AnyProxyPolicy, "There is no proxy.";
    popcap::INFO => popcap::build,
    popular::INFO => popular::build,
    prop::INFO => prop::build,
    fifo::INFO => fifo::build,
    lru::INFO => lru::build,
    lfu::INFO => lfu::build,
    clock::INFO => clock::build,
    arc::INFO => arc::build,
    gdsf::INFO => gdsf::build,
    w_tinylfu::INFO => w_tinylfu::build,
    sieve::INFO => sieve::build,
    s3fifo::INFO => s3fifo::build,
    belady::INFO => belady::build,
    formula::INFO => formula::build,
}
