//! One row of the ledger: a claim, its verdict at our preset, and what the search found.

use super::judgement::{Judgement, colour};
use crate::chart::Plot;
use crate::study::papers::{self, Changes, Claim, Record, flip, search};
use crate::ui::action::PapersAction;
use crate::ui::plot::PlotView;
use crate::ui::{App, Stage, dom};
use web_sys::Element;

pub struct Row {
    pub claim: &'static Claim,
    pub is_shown: bool,
    /// Whether the plot of the search and the checks at the fitted setting are in sight.
    pub is_expanded: bool,
    pub preset: Judgement,
    /// There is none until the record has come.
    pub fitted: Option<Judgement>,
    root: Element,
    element: Element,
    plot: Option<Plot>,
    /// It is built when the plot is first in sight.
    view: Option<PlotView>,
}

impl Row {
    pub fn new(root: &Element, list: &Element, claim: &'static Claim) -> Self {
        let element = dom::stamp(root, "#papers-claim");
        let part = |selector| dom::find(&element, selector);
        let heading = format!("claim-{}", claim.id);
        dom::set_attr(&element, "data-claim", &claim.id);
        dom::set_text(&part("h3"), &claim.text);
        dom::set_attr(&part("h3"), "id", &heading);
        dom::show(&part(".chip"), claim.headline);
        dom::set_text(&part(".section"), &claim.section);
        dom::set_text(&part(".reported"), &claim.reported);
        dom::set_attr(
            &part(".claim-text a"),
            "href",
            &claim.link(&Changes::default()),
        );
        if let Some(flip) = flip::recorded().get(&claim.id) {
            let (link, anchor) = (flip.link(claim), part(".claim-flip a"));
            dom::set_text(
                &part(".claim-flip span"),
                &format!("Recorded. {}", flip.sentence(claim)),
            );
            dom::set_attr(&anchor, "href", link.as_deref().unwrap_or_default());
            dom::set_attr(&anchor, "aria-describedby", &heading);
            dom::show(&anchor, link.is_some());
            dom::show(&part(".claim-flip"), true);
        }
        let expander = dom::find_action(&element, PapersAction::ToggleSearch);
        dom::set_attr(&expander, "data-value", &claim.id);
        for described in [part(".claim-text a"), part(".claim-search a"), expander] {
            dom::set_attr(&described, "aria-describedby", &heading);
        }
        let button = dom::find_action(&element, PapersAction::OpenFigure);
        let id = claim.figure.as_deref().unwrap_or_default();
        let number = papers::figure(id)
            .ok()
            .and_then(|figure| Some(figure.source()?.1));
        dom::set_attr(&button, "data-value", id);
        dom::set_text(&button, &format!("See Fig. {}", number.unwrap_or_default()));
        dom::show(&button, number.is_some());
        let preset = Judgement::new(
            root,
            &part(".at-preset"),
            claim,
            Changes::default(),
            PapersAction::PressClaim,
        );
        dom::append(list, &element);
        Self {
            claim,
            is_shown: false,
            is_expanded: claim.headline,
            preset,
            fitted: None,
            root: root.clone(),
            element,
            plot: None,
            view: None,
        }
    }

    /// Takes in what was recorded of the claim, unless it has done so before.
    pub fn adopt(&mut self, record: &Record) {
        if self.fitted.is_some() {
            return;
        }
        let (claim, part) = (self.claim, |selector| dom::find(&self.element, selector));
        let changes = search::confirming(record.paper(), record.fitted_point());
        let mut fitted = Judgement::new(
            &self.root,
            &part(".at-fitted"),
            claim,
            changes,
            PapersAction::PressFittedClaim,
        );
        fitted.set_recorded(record.at_fitted(claim));
        self.preset.set_recorded(record.at_preset(claim));
        dom::set_text(&part(".outlook"), &record.outlook(claim));
        dom::set_attr(
            &part(".claim-search a"),
            "href",
            &claim.link(&record.fitted_changes()),
        );
        (self.fitted, self.plot) = (Some(fitted), record.plot(claim));
    }

    pub fn render(&mut self, app: &App) {
        dom::show(&self.element, self.is_shown);
        if !self.is_shown {
            return;
        }
        let part = |selector| dom::find(&self.element, selector);
        self.preset.render(&self.element);
        if let Some(verdict) = self.preset.verdict() {
            dom::set_attr(&self.element, "data-verdict", verdict.label());
        }
        let Some(fitted) = &self.fitted else { return };
        dom::show(&part(".claim-open"), true);
        if let Some(verdict) = fitted.verdict() {
            dom::set_text(&part(".claim-open .badge"), verdict.label());
            colour(&part(".claim-open .badge"), verdict);
        }
        let expander = dom::find_action(&self.element, PapersAction::ToggleSearch);
        dom::set_state(&expander, "aria-expanded", self.is_expanded);
        dom::set_text(
            &expander,
            if self.is_expanded {
                "Hide the search"
            } else {
                "Show the search"
            },
        );
        dom::show(&part(".claim-search"), self.is_expanded);
        if self.is_expanded {
            fitted.render(&self.element);
            if let Some(plot) = &self.plot {
                let view = (self.view)
                    .get_or_insert_with(|| PlotView::new(&part(".holder"), &self.claim.id));
                view.render(app, 0, Stage::Done, || plot.clone());
            }
        }
    }
}
