//! A policy typed by the user: an admission rule and an eviction score.

use super::scarcity::Scarcity;
use super::scarcity_local::LocalScarcity;
use super::scored::scored;
use super::traits::{PeerPolicy, Replacement, Served};
use super::whole_videos::scored_as_looked_up;
use crate::cache::{CachedCopy, Source};
use crate::policy::formula::{Formula, Keeper, Variable};
use crate::policy::view::View;
use crate::policy::{Knows, PolicyInfo, Setup};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "formula",
    label: "Formula",
    summary: "Your own admission rule and eviction score.",
    knows: &[Knows::Counters, Knows::Copies, Knows::Hints],
    parameters: &[
        "peers.may_decline",
        "peers.count_uploads",
        "formula.admit",
        "formula.evict",
        "formula.whole_videos",
    ],
    ..PolicyInfo::DEFAULT
};

struct Typed {
    admit: Formula,
    evict: Formula,
    reliability: f64,
    /// What the two scarcity policies measure, if a formula reads it.
    scarcity: Option<Scarcity>,
    local: Option<LocalScarcity>,
}

pub fn build(setup: &Setup) -> Box<dyn Replacement> {
    let formula =
        |key| Formula::parse(setup.parameters.choice(key), Keeper::Peer).expect("checked when set");
    let (admit, evict) = (formula("formula.admit"), formula("formula.evict"));
    let reads = |wanted: &[Variable]| {
        let mut all = admit.variables().iter().chain(evict.variables());
        all.any(|variable| wanted.contains(variable))
    };
    use Variable::*;
    let policy = Typed {
        scarcity: reads(&[RecentRate, Memory, Q, FreeCopies, ProxyLacks])
            .then(|| Scarcity::new(setup)),
        local: reads(&[HeardRate, HeardHolders, HeardQ]).then(|| LocalScarcity::new(setup)),
        reliability: setup.parameters.number("peers.reliability"),
        admit,
        evict,
    };
    if setup.parameters.switch("formula.whole_videos") {
        scored_as_looked_up(policy, setup)
    } else {
        scored(policy, setup)
    }
}

const MEASURED: &str = "what a formula reads is measured";

impl Typed {
    fn read(&self, view: &View, copy: &CachedCopy, variable: Variable) -> f64 {
        let segment = copy.segment;
        let scarcity = || self.scarcity.as_ref().expect(MEASURED);
        let local = || self.local.as_ref().expect(MEASURED);
        let recent_rate = || scarcity().demand.rate(view, segment);
        match variable {
            Variable::Age => view.since(copy.added),
            Variable::Idle => view.since(copy.last_used),
            Variable::Added => copy.added.seconds(),
            Variable::LastUsed => copy.last_used.seconds(),
            Variable::Now => view.now().seconds(),
            Variable::Uses => copy.uses.into(),
            Variable::Size => copy.size.get() / 1e6,
            Variable::FromOrigin => (copy.source == Source::Origin).into(),
            Variable::FromProxy => (copy.source == Source::Proxy).into(),
            Variable::Reliability => self.reliability,
            Variable::Requests => view.counters(segment).requests,
            Variable::Rate => view.request_rate(segment),
            Variable::OriginUploads => view.counters(segment).origin_uploads,
            Variable::ProxyUploads => view.counters(segment).proxy_uploads,
            Variable::Copies => view.copies_with(copy),
            Variable::OtherCopies => view.other_copies(copy).into(),
            Variable::InProxy => view.in_proxy(segment).into(),
            Variable::RecentRate => recent_rate(),
            Variable::Memory => scarcity().demand.memory(),
            Variable::Q => scarcity().q,
            Variable::FreeCopies => scarcity().free(view.other_copies(copy), recent_rate()),
            Variable::ProxyLacks => scarcity().proxy_lacks(view, segment, recent_rate()),
            Variable::HeardRate => local().report(copy).rate.into(),
            Variable::HeardHolders => local().report(copy).holders.into(),
            Variable::HeardQ => local().q(view),
        }
    }

    fn value(&self, formula: &Formula, view: &View, copy: &CachedCopy) -> f64 {
        formula.evaluate(&|variable| self.read(view, copy, variable))
    }

    fn explain(&self, formula: &Formula, view: &View, copy: &CachedCopy) -> String {
        formula.explain(&|variable| self.read(view, copy, variable))
    }
}

impl PeerPolicy for Typed {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn admission(&mut self, view: &View, newcomer: &CachedCopy) -> f64 {
        if let Some(local) = &mut self.local {
            local.attach_report(view, newcomer);
        }
        self.value(&self.admit, view, newcomer)
    }

    fn score(&self, view: &View, copy: &CachedCopy) -> f64 {
        self.value(&self.evict, view, copy)
    }

    fn measures(&self) -> bool {
        self.scarcity.is_some() || self.local.is_some()
    }

    fn served(&mut self, view: &View, served: &Served) {
        match &mut self.scarcity {
            Some(scarcity) if view.may_know(Knows::Copies) => scarcity.served(view, served),
            // The rate is all that such a formula reads.
            Some(scarcity) => scarcity.demand.count(view, served),
            None => {}
        }
        if let Some(local) = &mut self.local {
            local.served(view, served);
        }
    }

    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String {
        format!(
            "the rule gives {}",
            self.explain(&self.admit, view, newcomer)
        )
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        format!("score {}", self.explain(&self.evict, view, copy))
    }
}
