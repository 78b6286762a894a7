//! What a newcomer reads first: what is simulated, who leads, and where to go next.

use super::batch::Batch;
use super::{flows, verdict};
use crate::chart;
use crate::scenario::{Key, System};
use crate::study::Method;
use crate::ui::action::LabAction;
use crate::ui::{App, dom, storage, terms};
use web_sys::Element;

/// Set in the browser's storage once the pointer to the Network and the lessons has been dismissed.
const WELCOMED: &str = "popcap.welcomed";
/// The view key that names the system in the picture.
pub const PICTURED: &str = "picture";

pub struct Intro {
    root: Element,
    /// On a narrow screen, this keeps the results in sight above the controls.
    glance: Element,
    is_welcomed: bool,
    systems: Vec<System>,
}

/// The start of the sentence on what is simulated.
fn demand(app: &App) -> String {
    let scenario = app.scenario();
    let catalog = app
        .document
        .file_in_use()
        .and_then(|reading| reading.catalog());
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
            glance: dom::find(lab, "#lab-glance"),
            is_welcomed: !storage::read(WELCOMED).is_empty(),
            systems: Vec::new(),
        }
    }

    pub fn dismiss_welcome(&mut self) {
        self.is_welcomed = true;
        storage::write(WELCOMED, "1");
        dom::focus(&dom::find(&dom::root(), "main"));
    }

    pub fn render(&mut self, app: &App, batch: Option<&Batch>) {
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
        dom::show(&part("#lab-welcome"), !self.is_welcomed);

        let systems = scenario.systems();
        let is_named = |system: &&System| app.view(PICTURED) == Some(&system.to_string());
        let pictured = *systems.iter().find(is_named).unwrap_or(&systems[0]);
        self.list(systems);
        dom::set_value(
            &dom::find_action(&self.root, LabAction::SetPictured),
            &pictured.to_string(),
        );
        self.show_results(app, batch, pictured);
    }

    /// Rebuilds the picture's menu and the rows of the glance, if the systems have changed.
    fn list(&mut self, systems: Vec<System>) {
        if self.systems == systems {
            return;
        }
        let menu = dom::find_action(&self.root, LabAction::SetPictured);
        [&menu, &self.glance].into_iter().for_each(dom::clear);
        for system in &systems {
            dom::add_option(&menu, &system.to_string(), &system.label());
            let row = dom::add(&self.glance, "li", "");
            dom::add_text(&row, "span", "", &system.label());
            dom::add_text(&row, "b", "", "–");
        }
        self.systems = systems;
    }

    fn show_results(&self, app: &App, batch: Option<&Batch>, pictured: System) {
        let mean = |system, metric: &str| {
            Some(
                batch?
                    .found(|found| found.estimate(Method::System(system), metric))?
                    .mean,
            )
        };
        let run = batch.map_or(Vec::new(), |batch| batch.scenario().systems());
        let lingers = |system| app.may_linger && run.contains(&system);
        let shares = mean(pictured, "origin_share").map(|_| {
            flows::SOURCES.map(|source| mean(pictured, &format!("{source}_share")).unwrap_or(0.0))
        });
        let picture = dom::find(&self.root, "svg");
        let is_same_system = picture.get_attribute("data-of") == Some(pictured.to_string());
        dom::set_attr(&picture, "data-of", &pictured.to_string());
        dom::set_flag(&picture, "data-stale", shares.is_none());
        if shares.is_some() || !lingers(pictured) || !is_same_system {
            flows::draw(&picture, shares);
        }

        let shows_cost = app.scenario().main_keys().any(|key| key == Key::CostRatio);
        for (row, &system) in dom::find_all(&self.glance, "li").iter().zip(&self.systems) {
            let share = mean(system, "origin_share");
            dom::set_flag(row, "data-stale", share.is_none());
            if share.is_some() || !lingers(system) {
                let cost = mean(system, "cost").filter(|_| shows_cost);
                let cost =
                    cost.map_or(String::new(), |cost| format!(", cost {:.1}%", 100.0 * cost));
                let text = share.map_or("–".into(), |share| {
                    format!("origin {:.1}%{cost}", 100.0 * share)
                });
                dom::set_text_in(row, "b", &text);
                dom::set_style(row, "--share", &share.unwrap_or(0.0).to_string());
            }
        }

        let verdict = batch.filter(|batch| batch.is_done()).and_then(|batch| {
            let shares = |&system: &System| {
                (
                    system,
                    batch.found(|found| found.values(Method::System(system), "origin_share")),
                )
            };
            verdict::sentence(&run.iter().map(shares).collect::<Vec<_>>())
        });
        let paragraph = dom::find(&self.root, "#lab-verdict");
        dom::set_flag(&paragraph, "data-stale", verdict.is_none());
        if verdict.is_some() || !app.may_linger {
            dom::set_text(
                &paragraph,
                verdict.as_deref().unwrap_or("There is no result yet."),
            );
        }
    }
}
