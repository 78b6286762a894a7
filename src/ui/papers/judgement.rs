//! A claim's verdict at one setting, with its checks: as recorded, and then as run again here.

use crate::study::papers::{Changes, Claim, Finding, Trial, Verdict};
use crate::ui::action::PapersAction;
use crate::ui::{Runs, dom};
use std::cell::OnceCell;
use web_sys::Element;

pub struct Judgement {
    claim: &'static Claim,
    changes: Changes,
    element: Element,
    recorded: Option<Finding>,
    pub rerun: Option<Runs<Trial>>,
    /// What the rerun found, once that has been worked out.
    found: OnceCell<Option<Finding>>,
}

/// Makes a badge or a word show a verdict's colour.
pub fn colour(element: &Element, verdict: Verdict) {
    for (class, own) in [
        ("good", Verdict::Reproduced),
        ("warn", Verdict::Partly),
        ("bad", Verdict::NotReproduced),
        ("muted", Verdict::Inconclusive),
    ] {
        dom::set_class(element, class, verdict == own);
    }
}

impl Judgement {
    /// `action` is that of its button.
    pub fn new(
        root: &Element,
        parent: &Element,
        claim: &'static Claim,
        changes: Changes,
        action: PapersAction,
    ) -> Self {
        let element = dom::stamp(root, "#papers-judgement");
        let button = dom::find(&element, "button");
        dom::set_action(&button, action);
        dom::set_attr(&button, "data-value", &claim.id);
        dom::set_attr(&button, "aria-describedby", &format!("claim-{}", claim.id));
        for criterion in claim.criteria() {
            let line = dom::stamp(root, "#papers-check");
            dom::set_text_in(&line, ".subject", &format!("{}:", criterion.subject()));
            dom::set_text_in(&line, ".range", &criterion.range());
            dom::append(&dom::find(&element, ".claim-checks"), &line);
        }
        dom::append(parent, &element);
        Self {
            claim,
            changes,
            element,
            recorded: None,
            rerun: None,
            found: OnceCell::new(),
        }
    }

    pub fn set_recorded(&mut self, finding: Finding) {
        self.recorded = Some(finding);
    }

    fn found_here(&self) -> Option<&Finding> {
        let rerun = self.rerun.as_ref().filter(|rerun| rerun.is_done())?;
        self.found.get_or_init(|| rerun.read(Trial::judge)).as_ref()
    }

    fn finding(&self) -> Option<&Finding> {
        self.found_here().or(self.recorded.as_ref())
    }

    pub fn verdict(&self) -> Option<Verdict> {
        self.finding().map(Finding::verdict)
    }

    pub fn has_run_here(&self) -> bool {
        self.found_here().is_some()
    }

    /// Its rerun, which is planned now if this is the first call.
    pub fn runs(&mut self) -> &mut Runs<Trial> {
        let plan = || Runs::plan(|plan| self.claim.plan(plan, &self.changes));
        (self.rerun).get_or_insert_with(|| plan().expect("the ledger's claims are valid"))
    }

    /// `row` takes the keyboard's focus if the button disappears.
    pub fn render(&self, row: &Element) {
        let part = |selector| dom::find(&self.element, selector);
        let fault = self.rerun.as_ref().and_then(Runs::error);
        let running = self.rerun.as_ref().filter(|rerun| rerun.is_running());
        let label = match &self.rerun {
            _ if running.is_some() => "Cancel",
            _ if self.has_run_here() => "",
            Some(_) if fault.is_some() => "Try again",
            Some(_) => "Resume",
            None if self.recorded.is_some() => super::RUN_AGAIN,
            None => "Run it here",
        };
        super::set_button(&part("button"), label, row);
        dom::say(&part(".claim-fault"), &fault.unwrap_or_default());
        dom::set_progress(&part("progress"), running.map(Runs::progress));

        let Some(finding) = self.finding() else {
            return;
        };
        let is_the_same = self.found_here().zip(self.recorded.as_ref());
        let is_the_same =
            is_the_same.map(|(here, recorded)| here.as_recorded() == recorded.as_recorded());
        let seeds = self.claim.replications;
        let provenance = super::provenance(self.has_run_here(), is_the_same);
        dom::set_text(
            &part(".provenance"),
            &format!("{provenance} {seeds} seeds."),
        );
        dom::set_text(&part(".badge"), finding.verdict().label());
        colour(&part(".badge"), finding.verdict());
        dom::show(&part(".badge"), true);
        let lines = dom::find_all(&self.element, ".claim-checks li");
        for (line, reading) in lines.iter().zip(&finding.readings) {
            dom::set_text_in(line, ".measured", &reading.measured());
            dom::set_text_in(line, ".outcome", reading.outcome());
            colour(&dom::find(line, ".outcome"), reading.verdict());
        }
    }
}
