//! A policy typed by the user: an admission rule and an eviction score.

use super::{Built, Held, Offer, PeerPolicy, Setting, View};
use crate::policy::figure;
use crate::policy::formula::{Formula, Variable};
use crate::scenario::Key;
use crate::units::PeerId;

struct Typed {
    admit: Formula,
    evict: Formula,
    reliability: f64,
}

pub fn build(setting: &Setting) -> Built {
    let formula = |key| Formula::parse(setting.scenario.choice(key)).expect("checked when set");
    Built::new(Typed {
        admit: formula(Key::FormulaAdmit),
        evict: formula(Key::FormulaEvict),
        reliability: setting.scenario.number(Key::PeersReliability),
    })
}

impl Typed {
    fn read(&self, view: &View, copy: &Held, variable: Variable) -> f64 {
        let segment = copy.segment;
        match variable {
            Variable::Age => view.since(copy.added),
            Variable::Idle => view.since(copy.last_used),
            Variable::Added => copy.added.seconds(),
            Variable::LastUsed => copy.last_used.seconds(),
            Variable::Now => view.now().seconds(),
            Variable::Uses => copy.uses.into(),
            Variable::Size => copy.size.get() / 1e6,
            Variable::FromOrigin => copy.from_origin.into(),
            Variable::FromProxy => copy.from_proxy.into(),
            Variable::Reliability => self.reliability,
            Variable::Requests => view.counters(segment).requests,
            Variable::Rate => view.request_rate(segment),
            Variable::OriginUploads => view.counters(segment).origin_uploads,
            Variable::ProxyUploads => view.counters(segment).proxy_uploads,
            Variable::Copies => copy.copies(view),
            Variable::OtherCopies => copy.other_copies(view).into(),
            Variable::InProxy => view.in_proxy(segment).into(),
        }
    }

    fn value(&self, formula: &Formula, view: &View, copy: &Held) -> f64 {
        formula.evaluate(&|variable| self.read(view, copy, variable))
    }

    fn explain(&self, formula: &Formula, view: &View, copy: &Held) -> String {
        let show =
            |v: &Variable| format!("{} {}", v.info().name, figure(self.read(view, copy, *v)));
        let inputs: Vec<_> = formula.variables().iter().map(show).collect();
        let value = figure(self.value(formula, view, copy));
        if inputs.is_empty() {
            value
        } else {
            format!("{value} ({})", inputs.join(", "))
        }
    }
}

impl PeerPolicy for Typed {
    fn admission(&mut self, view: &View, offer: &Offer) -> f64 {
        self.value(&self.admit, view, &offer.copy)
    }

    fn score(&self, view: &View, copy: &Held) -> f64 {
        self.value(&self.evict, view, copy)
    }

    fn explain_admission(&self, view: &View, offer: &Offer) -> String {
        format!(
            "the rule gives {}",
            self.explain(&self.admit, view, &offer.copy)
        )
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        format!("score {}", self.explain(&self.evict, view, copy))
    }
}
