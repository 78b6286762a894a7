//! A system: a peer policy behind a proxy policy.

use super::{Key, Scenario, limits};
use crate::error::{Error, Result, did_you_mean, quoted, refuse};
use crate::policy::{Knows, PEER_POLICIES, PROXY_POLICIES, PolicyInfo, formula};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::fmt;

/// The admission rule and the eviction score that a user may write for a kind of cache.
pub fn formula_keys(keeper: formula::Keeper) -> [Key; 2] {
    match keeper {
        formula::Keeper::Peer => [Key::FormulaAdmit, Key::FormulaEvict],
        formula::Keeper::Proxy => [Key::ProxyAdmit, Key::ProxyEvict],
    }
}

/// Those of both kinds.
pub fn all_formula_keys() -> impl Iterator<Item = Key> {
    [formula::Keeper::Peer, formula::Keeper::Proxy]
        .into_iter()
        .flat_map(formula_keys)
}

/// Written `PEER@PROXY`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct System {
    pub peer: &'static PolicyInfo,
    pub proxy: &'static PolicyInfo,
}

fn find(role: &str, known: &'static [PolicyInfo], name: &str) -> Result<&'static PolicyInfo> {
    known
        .iter()
        .find(|p| p.name.eq_ignore_ascii_case(name.trim()))
        .ok_or_else(|| {
            let names: Vec<_> = known.iter().map(|p| p.name).collect();
            Error::new(format!(
                "there is no {role} policy {}. Use one of {}.{}",
                quoted(name),
                names.join(", "),
                did_you_mean(name, names.iter().copied())
            ))
        })
}

impl System {
    /// Reads `PEER@PROXY`, or `PEER` alone with `proxy` behind it.
    pub fn parse(text: &str, proxy: &str) -> Result<Self> {
        let (peer, proxy) = text.split_once('@').unwrap_or((text, proxy));
        let is_among = |policies: &[PolicyInfo]| policies.iter().any(|each| each.name == peer);
        if is_among(PROXY_POLICIES) && !is_among(PEER_POLICIES) {
            refuse!("{peer} is a proxy policy, and so goes after the @, as in none@{peer}.");
        }
        Ok(Self {
            peer: find("peer", PEER_POLICIES, peer)?,
            proxy: find("proxy", PROXY_POLICIES, proxy)?,
        })
    }

    /// Its name in plain words, such as "LRU peers + popular proxy".
    pub fn label(self) -> String {
        let (peer, proxy) = (self.peer.label, self.proxy.label);
        let peers = match self.peer.name {
            "formula" => "Your formula".into(),
            _ => format!("{peer} peers"),
        };
        match (self.has_peers(), self.has_proxy()) {
            (false, false) => "No caches".into(),
            (false, true) if self.declares(Key::ProxyEvict) => "Your proxy formula".into(),
            (false, true) => format!("{proxy} proxy"),
            (true, false) => peers,
            // A paper that gives both policies goes by its own name.
            (true, true) if peer == proxy && matches!(self.peer.name, "popcap" | "prop") => {
                peer.into()
            }
            (true, true) if self.proxy.name == "popular" => format!("{peers} + popular proxy"),
            (true, true) => format!("{peers} + {proxy} proxy"),
        }
    }

    pub fn has_peers(self) -> bool {
        self.peer.name != "none"
    }

    /// Whether peers have caches of the size that `peers.cache` sets.
    pub fn has_peer_caches(self) -> bool {
        self.has_peers() && !self.peer.shares_only_while_watching
    }

    pub fn has_proxy(self) -> bool {
        self.proxy.name != "none"
    }

    /// Whether its proxy keeps what it fetches for viewers.
    pub fn has_on_demand_proxy(self) -> bool {
        self.has_proxy() && !self.proxy.is_periodic()
    }

    /// Whether either of its policies reads this parameter.
    pub fn declares(self, key: Key) -> bool {
        self.peer.declares(key.param().key) || self.proxy.declares(key.param().key)
    }

    /// Whether it sees the future. No real system can, so it shows what is possible and wins no race.
    pub fn is_reference(self) -> bool {
        self.proxy.knows.contains(&Knows::Future)
    }

    /// Whether either policy has work to do at the end of every `update.period`.
    pub fn is_periodic(self) -> bool {
        self.peer.is_periodic() || self.proxy.is_periodic()
    }

    /// What the peer policy may read in this scenario. Formulas may read only what they name.
    pub fn peer_knows(self, scenario: &Scenario) -> Vec<Knows> {
        if self.declares(Key::FormulaEvict) {
            formula::knows(&formula_keys(formula::Keeper::Peer).map(|key| scenario.choice(key)))
        } else {
            self.peer.knows.to_vec()
        }
    }

    /// What either of its policies may read.
    pub fn knows(self, scenario: &Scenario) -> Vec<Knows> {
        let mut knows = [&self.peer_knows(scenario), self.proxy.knows].concat();
        knows.sort();
        knows.dedup();
        knows
    }

    /// Checks a list of systems and writes it without spaces.
    pub(super) fn tidy_list(text: &str) -> Result<String> {
        let items: Vec<_> = text.split(',').filter(|s| !s.trim().is_empty()).collect();
        if !(1..=limits::SYSTEMS).contains(&items.len()) {
            refuse!(
                "{} systems are listed. List from 1 to {}, such as popcap@popcap,lru@popular.",
                items.len(),
                limits::SYSTEMS
            );
        }
        for item in &items {
            Self::parse(item, "none")?;
        }
        Ok(items.join(",").split_whitespace().collect())
    }
}

impl Scenario {
    /// The policy of the cache that all domains share, if there is one.
    pub(crate) fn parent(&self) -> Option<&'static PolicyInfo> {
        let name = self.choice(Key::ParentPolicy);
        PROXY_POLICIES
            .iter()
            .find(|policy| policy.name == name && name != "none")
    }

    /// How many domains have a proxy in a system with proxies. They are the largest.
    pub(crate) fn proxies(&self) -> usize {
        let share = if self.has_domains() {
            self.number(Key::DomainsProxied)
        } else {
            1.0
        };
        (share * self.number(Key::DomainsCount)).round() as usize
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.peer.name, self.proxy.name)
    }
}

impl Serialize for System {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for System {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?, "none").map_err(de::Error::custom)
    }
}
