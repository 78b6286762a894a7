//! What a newcomer reads first: what is simulated, who leads, and where to go next.

use super::batch::Batch;
use super::{flows, verdict};
use crate::chart;
use crate::scenario::{Key, System};
use crate::study::Method;
use crate::ui::action::LabAction;
use crate::ui::document::TOUR;
use crate::ui::{App, dom, storage, terms};
use web_sys::Element;

/// Set in the browser's storage once the pointer to the Network and the lessons has been dismissed.
const WELCOMED: &str = "popcap.welcomed";
/// The view key that names the system in the picture.
pub const PICTURED: &str = "picture";

pub struct Intro {
    root: Element,
    flows: Element,
    welcome: Element,
    /// On a narrow screen, this keeps the results in sight above the controls.
    glance: Element,
    is_welcomed: bool,
}

/// The start of the sentence on what is simulated.
fn demand(app: &App) -> String {
    let scenario = app.scenario();
    let catalog = app.data().catalog;
    let most = catalog.map_or(f64::MAX, |catalog| catalog.views.len() as f64);
    let videos = chart::number(scenario.number(Key::CatalogVideos).min(most));
    match scenario.number(Key::PeersCount) {
        _ if scenario.is_trace() => "The requests of your trace are replayed".into(),
        0.0 | 1.0 => format!("Simulated viewers choose among {videos} videos"),
        viewers => format!(
            "{} simulated viewers choose among {videos} videos",
            chart::number(viewers)
        ),
    }
}

impl Intro {
    pub fn new(lab: &Element) -> Self {
        let root = dom::find(lab, "#lab-intro");
        terms::define_all(&root);
        Self {
            root,
            flows: dom::find(lab, ".lab-flows"),
            welcome: dom::find(lab, "#lab-welcome"),
            glance: dom::find(lab, "#lab-glance"),
            is_welcomed: !storage::read(WELCOMED).is_empty(),
        }
    }

    pub fn dismiss_welcome(&mut self) {
        self.is_welcomed = true;
        storage::write(WELCOMED, "1");
        dom::focus(&dom::find(&dom::root(), "main"));
    }

    pub fn render(&self, app: &App, batch: Option<&Batch>) {
        let (scenario, part) = (app.scenario(), |selector| dom::find(&self.root, selector));
        let title = Some(scenario.choice(Key::Title)).filter(|title| !title.is_empty());
        dom::set_text(&part("#lab-name"), title.unwrap_or(scenario.origin().label));
        dom::set_text(
            &part("#lab-question"),
            app.view("question").unwrap_or(scenario.origin().question),
        );
        dom::set_flag(
            &self.root,
            "data-own",
            title.is_some() || app.view("question").is_some(),
        );
        dom::set_text(&part("#lab-demand"), &demand(app));
        let has_proxy = scenario.applies(Key::ProxyCache) || scenario.parent().is_some();
        dom::show(&part("#lab-by-proxy"), has_proxy);
        dom::show(&part("#lab-by-peer"), scenario.has_peers());
        dom::show(&part("#lab-by-else"), has_proxy || scenario.has_peers());
        dom::show(&part("#lab-made"), scenario.origin().name == TOUR);
        dom::show(&self.welcome, !self.is_welcomed);

        let systems = scenario.systems();
        let is_named = |system: &&System| app.view(PICTURED) == Some(&system.to_string());
        let pictured = *systems.iter().find(is_named).unwrap_or(&systems[0]);
        let options = systems.iter().map(|s| (s.to_string(), s.label()));
        let menu = dom::find_action(&self.flows, LabAction::SetPictured);
        dom::set_options(&menu, options, &pictured.to_string());
        show_flows(&dom::find(&self.flows, "svg"), app, batch, pictured);
        self.show_glance(app, batch);
        let verdict = batch
            .filter(|batch| batch.is_done())
            .and_then(|batch| batch.found(verdict::of));
        // An estimate's sentence keeps the room of the one before, so that the pictures hold still.
        let sentence = part("#lab-verdict");
        let height = match app.may_linger && batch.is_some_and(|batch| batch.stands_in) {
            true => dom::css_value(&sentence, "height"),
            false => String::new(),
        };
        dom::set_style(&sentence, "min-height", &height);
        app.show_result(&sentence, verdict, "There is no result yet.");
    }

    fn show_glance(&self, app: &App, batch: Option<&Batch>) {
        let systems = app.scenario().systems();
        // A formula that is not run any more loses its number.
        let run = app
            .runnable()
            .map_or(0, |scenario| scenario.systems().len());
        let names: String = systems.iter().map(System::to_string).collect();
        if dom::renew(&self.glance, &format!("{names} {run}")) {
            for system in &systems {
                let row = dom::add(&self.glance, "li", "");
                dom::add_text(&row, "span", "", &system.label());
                dom::add_text(&row, "b", "", "–");
            }
        }
        let shows_cost = app.scenario().main_keys().any(|key| key == Key::CostRatio);
        for (row, system) in dom::find_all(&self.glance, "li").iter().zip(systems) {
            let share = mean(batch, system, "origin_share");
            let cost = mean(batch, system, "cost").filter(|_| shows_cost);
            let cost = cost.map_or(String::new(), |c| format!(", cost {:.1}%", 100.0 * c));
            let is_estimate = batch.is_some_and(|batch| batch.scenario().is_miniature());
            let about = if is_estimate { "≈ " } else { "" };
            let text = share.map(|share| format!("origin {about}{:.1}%{cost}", 100.0 * share));
            app.show_result(&dom::find(row, "b"), text, "–");
            if share.is_some() || !app.may_linger {
                dom::set_style(row, "--share", &share.unwrap_or(0.0).to_string());
            }
        }
    }
}

fn mean(batch: Option<&Batch>, system: System, metric: &str) -> Option<f64> {
    let estimate = batch?.found(|found| found.estimate(Method::System(system), metric));
    Some(estimate?.mean)
}

fn show_flows(picture: &Element, app: &App, batch: Option<&Batch>, system: System) {
    let share = |source| mean(batch, system, &format!("{source}_share"));
    let shares = share("origin").map(|_| flows::SOURCES.map(|source| share(source).unwrap_or(0.0)));
    let is_run = batch.is_some_and(|batch| batch.scenario().systems().contains(&system));
    let is_same = picture.get_attribute("data-of") == Some(system.to_string());
    dom::set_attr(picture, "data-of", &system.to_string());
    dom::set_flag(picture, "data-stale", shares.is_none());
    if shares.is_some() || !(app.may_linger && is_run && is_same) {
        flows::draw(picture, shares);
    }
}
