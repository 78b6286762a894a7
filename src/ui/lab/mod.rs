//! The Lab: one scenario, its controls, and everything measured on it.

mod batch;
mod board;
mod capture;
mod catalog;
mod charts;
mod choice;
mod cost;
mod drawings;
mod editor;
mod embed;
mod estimate;
mod explore;
mod feed;
mod flows;
mod intro;
mod links;
mod panel;
mod plots;
mod preset;
mod scores;
mod summary;
mod thresholds;
mod verdict;

use super::action::{LabAction, Trigger};
use super::lanes::sight;
use super::place::{COLUMN, Part};
use super::{App, Event, Place, Priority, dom, systems, words};
use crate::error::{Error, Result};
use crate::policy::formula::Keeper;
use crate::scenario::{Cost, Key, PARAMS, Scenario};
use crate::study::accuracy;
use batch::{Batch, planned};
use board::Board;
use catalog::Catalog;
use charts::{CHARTS, Chart, EXTRAS};
use choice::Choice;
use estimate::StandIn;
use explore::Explorer;
use intro::Intro;
use panel::Panel;
use plots::Plots;
use scores::{Purpose, SCORES, Scores};
use web_sys::Element;

/// The view key that lists the extra plots to show.
const ALSO: &str = "also";
/// New seeds are short enough to read aloud.
const SEEDS: u32 = 100_000;

pub struct Lab {
    root: Element,
    intro: Intro,
    panel: Panel,
    scores: Scores,
    plots: Plots,
    explorer: Explorer,
    board: Board,
    main: Option<Result<Batch>>,
    estimate: StandIn,
    pinned: Option<Result<Batch>>,
    shows_scores: bool,
    /// The era in which the faults in the view keys were last named, so that a dismissed notice does
    /// not come back with the next change.
    faults_named_in: u32,
}

pub(super) fn mount(root: &Element) -> Box<dyn Place> {
    dom::fill(root, include_str!("../../../web/lab.html"));
    Box::new(Lab {
        root: root.clone(),
        intro: Intro::new(root),
        panel: Panel::new(dom::find(root, ".lab-side")),
        scores: Scores::new(root, dom::find(root, "#lab-scores .scroll")),
        plots: Plots::new(dom::find(root, "#lab-plots")),
        explorer: Explorer::new(dom::find(root, "#lab-sweep")),
        board: Board::new(root),
        main: None,
        estimate: StandIn::default(),
        pinned: None,
        shows_scores: true,
        faults_named_in: 0,
    })
}

impl Lab {
    /// Submits the jobs that the scenario and the view keys call for.
    fn refresh(&mut self, app: &mut App) {
        let names = CHARTS.iter().map(|chart| chart.name);
        let plots = Choice::of(
            app,
            "plots",
            names.chain([SCORES, explore::NAME, board::NAME]),
        );
        let sliders = Choice::of(app, "sliders", PARAMS.iter().map(|param| param.key));
        let also = Choice::of(app, ALSO, EXTRAS.into_iter());
        if std::mem::replace(&mut self.faults_named_in, app.era()) != app.era() {
            let faults = [plots.fault, sliders.fault, also.fault]
                .into_iter()
                .flatten();
            for fault in faults.chain(sight::faults(app)) {
                app.warn(fault);
            }
        }
        let offered = charts::offered(app.scenario());
        let named = |name: &&str| offered.iter().find(|chart| chart.name == *name).copied();
        let usual = offered
            .iter()
            .map(|chart| chart.name)
            .filter(|name| !EXTRAS.contains(name));
        let mut names = plots.names.clone().unwrap_or_else(|| usual.collect());
        let extras = also.names.unwrap_or_default().into_iter();
        names.extend(Vec::from_iter(
            extras.filter(|extra| !names.contains(extra)),
        ));
        let charts: Vec<_> = names.iter().filter_map(named).collect();
        // Only an embedded copy can leave out the scores, the sweep and the leaderboard. Elsewhere
        // their forms are in sight, so they must work whatever `view.plots` lists.
        let is_embedded = app.document.is_embedded;
        let wants = |name| {
            !is_embedded
                || plots
                    .names
                    .as_ref()
                    .is_none_or(|names| names.contains(&name))
        };

        self.shows_scores = wants(SCORES);
        let plan = |scenario: Scenario| {
            let passes = charts::with_passes_of(&charts, scores::passes(&scenario));
            Ok(Batch::of(&scenario)?.with_passes(passes))
        };
        let main = app.runnable().and_then(plan);
        self.main = Some(main.map(|batch| batch.started(app, Priority::Main)));
        let awaited = planned(self.main.as_ref()).filter(|main| !main.is_done());
        let small =
            awaited.and_then(|main| estimate::miniature(app, main.scenario(), "origin_share"));
        let small = small.and_then(|small| Batch::standing_in(&small, plan));
        self.estimate.want(app, small, Priority::Estimate);
        let pinned = app.view("pin").map(|link| plan(link.parse()?));
        let pinned = pinned.map(|batch| batch.map_err(|e| Error::new(format!("view.pin: {e}"))));
        self.pinned = pinned.map(|batch| Ok(batch?.started(app, Priority::Sweep)));
        self.explorer.refresh(app, wants(explore::NAME));
        self.board.refresh(app, wants(board::NAME));
        self.plots.refresh(app, &charts);
    }

    /// The scenario's own runs, or the estimate that stands in for them.
    fn shown(&self, app: &App) -> Option<&Batch> {
        self.estimate.shown(app).or(planned(self.main.as_ref()))
    }

    fn shows(&self, name: &str) -> bool {
        self.plots.charts().any(|chart| chart.name == name)
    }

    /// Offers the extra plots that have a meaning here.
    fn render_extras(&self, app: &App) {
        let mut extras: Vec<&Chart> = charts::offered(app.scenario());
        extras.retain(|chart| EXTRAS.contains(&chart.name));
        dom::show_in(&self.root, "#lab-extras", !extras.is_empty());
        let list = dom::find(&self.root, "#lab-extras div");
        let is_new = dom::renew(
            &list,
            &String::from_iter(extras.iter().map(|chart| chart.name)),
        );
        for chart in extras.iter().filter(|_| is_new) {
            let button = dom::add_text(&list, "button", "", chart.title);
            dom::set_action(&button, LabAction::TogglePlot);
            dom::set_attr(&button, "data-value", chart.name);
        }
        for (button, chart) in dom::find_all(&list, "button").iter().zip(extras) {
            dom::set_state(button, "aria-pressed", self.shows(chart.name));
        }
    }

    fn toggle_extra(&self, app: &mut App, name: &str) {
        let without = |key| {
            let names = app.view(key).unwrap_or_default().split_terminator(',');
            Vec::from_iter(names.filter(|each| each.trim() != name))
        };
        let mut also = without(ALSO);
        also.extend((!self.shows(name)).then_some(name));
        let (also, plots) = (also.join(","), without("plots").join(","));
        app.edit(None, |address| {
            address.set_view(ALSO, &also);
            if address.view.contains_key("plots") {
                address.set_view("plots", if plots.is_empty() { "none" } else { &plots });
            }
        });
    }

    pub fn act(&mut self, app: &mut App, action: LabAction, trigger: &Trigger) {
        let value = trigger.value.as_str();
        match action {
            LabAction::ChoosePreset => preset::open(app, value),
            LabAction::DismissWelcome => self.intro.dismiss_welcome(),
            LabAction::SetPictured => app.set_view_quietly(intro::PICTURED, value),
            LabAction::Reset => app.start_over(app.scenario().base().clone()),
            LabAction::NewSeed => {
                // The step is never a multiple of `SEEDS`, so the seed always changes.
                let step = getrandom::u32().unwrap_or(0) % (SEEDS - 1) + 1;
                let seed = app.scenario().seed().wrapping_add(step.into()) % u64::from(SEEDS);
                app.set("seed", &seed.to_string());
            }
            LabAction::TogglePin if app.view("pin").is_some() => app.set_view("pin", ""),
            LabAction::TogglePin => app.set_view(
                "pin",
                &app.address().with_reading(app.scenario().link())[1..],
            ),
            LabAction::SaveScenario => {
                let name = format!("{}.toml", app.scenario().origin().name);
                let file = app.scenario().to_toml();
                dom::download(&name, "application/toml", file.as_bytes());
            }
            LabAction::AddToLesson => {
                let charts: Vec<_> = self.plots.charts().collect();
                app.add_to_lesson(capture::view(app, &self.root, &charts));
            }
            LabAction::ToggleMoreSettings => self.panel.is_expanded = !self.panel.is_expanded,
            LabAction::RunLongSweeps => self.plots.run_long_sweeps(app),
            LabAction::StepSlide => self.step(app, value.parse().unwrap_or(1)),
            LabAction::TogglePlot => self.toggle_extra(app, value),

            LabAction::TogglePlay => self.plots.catalog.toggle_play(app),
            LabAction::Seek => self.plots.catalog.seek(app, value.parse().unwrap_or(0)),
            LabAction::ToggleAverage => self.plots.catalog.toggle_average(app),
            LabAction::DropVideo => Catalog::drop_video(app),
            LabAction::SetDomain => Catalog::set_domain(app, value),

            LabAction::SetPeerPolicy => systems::set_peer_policy(app, trigger),
            LabAction::SetProxyPolicy => systems::set_proxy_policy(app, trigger),
            LabAction::AddSystem => editor::add_another(app),
            LabAction::RemoveSystem => editor::remove(&self.root, app, trigger),
            LabAction::WritePolicy => editor::write_policy(&self.root, app, Keeper::Peer),
            LabAction::WriteProxyPolicy => editor::write_policy(&self.root, app, Keeper::Proxy),

            LabAction::SetSweepKey => explore::set_key(app, explore::FIRST, value),
            LabAction::SetMapKey => explore::set_key(app, explore::SECOND, value),
            LabAction::SetSweepValues => self.explorer.set_values(app, explore::FIRST, value),
            LabAction::SetMapValues => self.explorer.set_values(app, explore::SECOND, value),
            LabAction::RunMap => self.explorer.run_map(app),
            LabAction::OpenMap => explore::open_map(app),
            LabAction::ToggleFullMap => explore::toggle_full_size(app),
            LabAction::SetSweepMetric => explore::set_metric(app, value),
            LabAction::SetSweepBaseline => explore::set_shown(app, value),

            LabAction::ToggleLeaderboard => board::toggle(app, value),
            LabAction::AddFromLeaderboard => editor::include(app, value),
        }
    }

    /// What presenter mode shows one at a time, and which of them it is on.
    fn slides(&self, app: &App) -> (Vec<&'static str>, usize) {
        let mut slides: Vec<_> = self.plots.charts().map(|chart| chart.name).collect();
        slides.extend(self.shows_scores.then_some(SCORES));
        slides.extend(self.explorer.is_on().then_some(explore::NAME));
        slides.extend(self.board.is_on().then_some(board::NAME));
        let current = slides
            .iter()
            .position(|name| Some(*name) == app.view("slide"));
        (slides, current.unwrap_or(0))
    }

    fn step(&self, app: &mut App, by: i32) {
        let (slides, current) = self.slides(app);
        if let Some(name) = current
            .checked_add_signed(by as isize)
            .and_then(|next| slides.get(next))
        {
            app.set_view_quietly("slide", name);
        }
    }

    fn render_slides(&self, app: &App) {
        let (slides, current) = self.slides(app);
        for card in dom::find_all(&self.root, "[data-slide]") {
            let is_current =
                card.get_attribute("data-slide").as_deref() == slides.get(current).copied();
            dom::set_flag(&card, "data-current", is_current);
        }
        dom::show_in(&self.root, "#lab-slides", slides.len() > 1);
        dom::set_text_in(
            &self.root,
            "#lab-slides span",
            &format!("Slide {} of {}", current + 1, slides.len()),
        );
    }

    fn render_scores(&mut self, app: &App) {
        let (scenario, part) = (app.scenario(), |selector| dom::find(&self.root, selector));
        let (main, pinned) = (planned(self.main.as_ref()), planned(self.pinned.as_ref()));
        let fault = batch::fault(self.main.as_ref());
        dom::show(&part("#lab-fault"), !fault.is_empty());
        dom::show(&part("#lab-fault button"), main.is_some());
        dom::set_text(&part("#lab-fault p"), &fault);

        dom::show(&part("#lab-scores"), self.shows_scores);
        let estimate = self.estimate.shown(app);
        let status = main.map_or("Not run".into(), |main| {
            summary::status(main, estimate, app.stopped)
        });
        let is_estimate = estimate.is_some() || scenario.is_miniature();
        dom::set_flag(&self.root, "data-estimate", is_estimate);
        dom::set_text(&part("#lab-status"), &status);
        let about_pinned = match pinned.filter(|pinned| pinned.error().is_none()) {
            Some(pinned) => summary::pinned(pinned.scenario(), scenario),
            None => batch::fault(self.pinned.as_ref()),
        };
        dom::say(&part("#lab-pinned"), &about_pinned);
        let mut warnings = scenario.idle_settings();
        warnings.extend(scenario.roomy_proxy(&app.data()));
        warnings.extend(accuracy::warning(scenario, &app.data()));
        dom::say(&part("#lab-idle"), &words::plain(&warnings.join(" ")));
        self.scores
            .render(app, estimate.or(main), Purpose::Compare(pinned));
    }
}

impl Place for Lab {
    fn update(&mut self, app: &mut App, event: &Event) {
        match event {
            Event::Changed => self.refresh(app),
            Event::Left => {
                (self.main, self.pinned) = (None, None);
                self.estimate.advance(app, true);
                self.plots.cancel(app);
                self.explorer.refresh(app, false);
                self.board.refresh(app, false);
            }
            Event::Step(by) => self.step(app, *by),
            Event::Progress => {
                let is_over = |main: &Batch| main.is_done() || main.error().is_some();
                self.estimate
                    .advance(app, planned(self.main.as_ref()).is_none_or(is_over));
                self.plots.refine(app);
                self.explorer.advance(app);
            }
            Event::Frame(clock) => {
                (self.plots.catalog).tick(app, *clock, planned(self.main.as_ref()))
            }
        }
    }

    fn render(&mut self, app: &App) {
        self.intro.render(app, self.shown(app));
        let beside_cost: &[Key] = if self.shows(cost::NAME) {
            &cost::KEYS
        } else {
            &[]
        };
        self.panel.render(app, beside_cost);
        self.render_extras(app);
        editor::render(&self.root, app.scenario());
        self.render_scores(app);
        self.plots
            .render(app, self.shown(app), planned(self.pinned.as_ref()));
        self.explorer.render(app, planned(self.main.as_ref()));
        self.board.render(app);
        self.render_slides(app);
    }

    fn cost(&self, app: &App) -> Cost {
        let pinned = planned(self.pinned.as_ref()).map(|pinned| pinned.cost_in(app));
        (pinned.into_iter())
            .chain([
                self.explorer.cost(app),
                self.board.cost(),
                self.plots.catalog.cost(),
            ])
            .fold(app.scenario().cost_with(&app.data()), Cost::and)
    }

    fn has_estimate(&self) -> bool {
        self.estimate.is_wanted()
    }

    fn parts(&self, app: &App) -> Vec<Part> {
        embed::parts(app, self.explorer.is_on(), self.board.is_on())
    }

    fn embed_size(&self, _: &App) -> (u32, u32) {
        (COLUMN, embed::FRAME)
    }
}
