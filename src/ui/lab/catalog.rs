//! The picture of the catalog, video by video: the jobs behind it, and its controls.

use super::batch::{Batch, with};
use crate::engine::{Passes, Window};
use crate::scenario::{Cost, Key};
use crate::ui::action::LabAction;
use crate::ui::lanes::sight::{AVERAGE, DOMAIN, MOMENT, VIDEO};
use crate::ui::lanes::{self, Censuses, Sight, Source};
use crate::ui::plot::PlotView;
use crate::ui::{App, Priority, Runs, Stage, dom};
use std::hash::{Hash, Hasher};
use web_sys::Element;

/// How long Play takes from one moment to the next.
const MILLISECONDS_A_MOMENT: f64 = 300.0;

#[derive(Default)]
pub struct Catalog {
    /// The same runs again, if the zoom or the domain needs another census than the main runs take.
    detail: Option<Batch>,
    best: Option<Censuses>,
    playback: Option<Playback>,
}

struct Playback {
    /// In moments, with a fraction for the way to the next one.
    position: f64,
    /// The time of the last frame.
    clock: Option<f64>,
    era: u32,
}

impl Catalog {
    pub fn refresh(&mut self, app: &mut App, is_wanted: bool) {
        self.playback
            .take_if(|playback| !is_wanted || playback.era != app.era());
        let scenario = app
            .runnable()
            .and_then(|scenario| scenario.check().map(|()| scenario));
        let Some(scenario) = scenario.ok().filter(|_| is_wanted) else {
            (self.detail, self.best) = (None, None);
            return;
        };
        let window = Sight::of(app).window();
        let once = (window != Window::WHOLE).then(|| with(&scenario, Key::RunReplications, "1"));
        let detail = once.and_then(|once| Batch::along(&once, None, false).ok());
        self.detail = detail.map(|runs| {
            runs.with_passes(Passes::SHARES.and_census(window))
                .started(app, Priority::Sweep)
        });
        let best = Censuses::of_best(&scenario, window).ok();
        self.best = best.map(|best| best.started(app, Priority::Main));
    }

    pub fn cost(&self) -> Cost {
        self.detail.as_ref().map(Batch::cost).unwrap_or_default()
    }

    /// Starts from the beginning if the end or the average is in sight.
    pub fn toggle_play(&mut self, app: &mut App) {
        if self.playback.take().is_none() {
            let sight = Sight::of(app);
            let moment = sight.moment.filter(|&moment| moment < sight.last());
            sight.seek(app, moment.unwrap_or(0));
            self.playback = Some(Playback {
                position: moment.unwrap_or(0) as f64,
                clock: None,
                era: app.era(),
            });
            app.wants_frame = true;
        }
    }

    pub fn seek(&mut self, app: &mut App, moment: usize) {
        self.playback = None;
        Sight::of(app).seek(app, moment);
    }

    pub fn toggle_average(&mut self, app: &mut App) {
        self.playback = None;
        let is_on = app.view(MOMENT) == Some(AVERAGE);
        app.set_view_quietly(MOMENT, if is_on { "" } else { AVERAGE });
    }

    pub fn set_domain(app: &mut App, number: &str) {
        app.set_view(DOMAIN, if number == "1" { "" } else { number });
    }

    pub fn drop_video(app: &mut App) {
        app.set_view_quietly(VIDEO, "");
    }

    /// Moves a playback on. It waits while the `main` runs are under way.
    pub fn tick(&mut self, app: &mut App, clock: f64, main: Option<&Batch>) {
        let Some(playback) = &mut self.playback else {
            return;
        };
        // A tab that was hidden goes on from where it was.
        let passed = (clock - playback.clock.replace(clock).unwrap_or(clock)).min(100.0);
        if self.detail.as_ref().or(main).is_some_and(Batch::is_done) {
            playback.position += passed / MILLISECONDS_A_MOMENT;
        }
        let sight = Sight::of(app);
        sight.seek(app, playback.position as usize);
        self.playback
            .take_if(|playback| playback.position >= sight.last() as f64 || app.stopped);
        app.wants_frame = self.playback.is_some();
    }

    /// Draws the picture in its `card`, with the pinned run's copies if there is one.
    pub fn render(
        &self,
        app: &App,
        card: &Element,
        view: &PlotView,
        main: &Batch,
        pinned: Option<&Batch>,
    ) {
        let sight = Sight::of(app);
        self.show_controls(app, card, &sight);
        // While a zoom's runs are awaited, the main runs have the same videos in wider bins.
        let detail = self.detail.as_ref();
        let runs = detail
            .filter(|detail| detail.is_done() || sight.domain > 0)
            .unwrap_or(main);
        let is_complete =
            detail.is_none_or(Batch::is_done) && self.best.as_ref().is_none_or(Runs::is_done);
        let stage = match runs.stage() {
            Stage::Done if !is_complete => Stage::Partial,
            stage => stage,
        };
        let playing = self.playback.as_ref().filter(|_| !dom::reduced_motion());
        let onward = playing.map_or(0.0, |playback| playback.position.fract());
        let mut version = rustc_hash::FxHasher::default();
        let results = [Some(runs), pinned].map(|batch| batch.map(Batch::version));
        let best = self.best.as_ref().map(Runs::version);
        (results, best, sight.moment, sight.picked, onward.to_bits()).hash(&mut version);
        let source = |system| Source {
            system,
            run: runs.first_run(system).and_then(|run| run.report()),
            is_done: runs.first_report(system).is_some(),
            best: self.best.as_ref().and_then(|best| best.report(system)),
            pinned: pinned
                .filter(|_| sight.domain == 0)
                .and_then(|pinned| pinned.first_report(system)),
        };
        let sources: Vec<_> = main.scenario().systems().into_iter().map(source).collect();
        view.render(app, version.finish(), stage, || {
            lanes::draw(runs.scenario(), &sight, onward, &sources)
        });
        let is_final = runs.is_done() && !runs.stands_in;
        let conclusion = lanes::conclusion(&sight, &sources).filter(|_| is_final);
        dom::set_flag(card, "data-concludes", conclusion.is_some() || !is_final);
        app.show_result(&dom::find(card, ".conclusion"), conclusion, "");
    }

    fn show_controls(&self, app: &App, card: &Element, sight: &Sight) {
        let part = |action| dom::find_action(card, action);
        let play = part(LabAction::TogglePlay);
        dom::set_text(
            &play,
            if self.playback.is_some() {
                "Pause"
            } else {
                "Play"
            },
        );
        let (scrubber, at) = (part(LabAction::Seek), sight.moment.unwrap_or(sight.last()));
        dom::set_attr(&scrubber, "max", &sight.last().to_string());
        dom::set_value(&scrubber, &at.to_string());
        dom::set_style(
            &scrubber,
            "--at",
            &(at as f64 / sight.last() as f64).to_string(),
        );
        let time = sight
            .moment
            .map_or("All".into(), |moment| sight.instant(sight.times[moment]));
        let time = time[..1].to_uppercase() + &time[1..];
        dom::set_attr(&scrubber, "aria-valuetext", &time);
        dom::set_text_in(card, ".catalog-time", &time);
        dom::set_state(
            &part(LabAction::ToggleAverage),
            "aria-pressed",
            sight.moment.is_none(),
        );

        let picked = sight.picked.map(|video| format!("Video {} ×", video + 1));
        dom::say(&part(LabAction::DropVideo), &picked.unwrap_or_default());
        let menu = part(LabAction::SetDomain);
        dom::show(&menu, sight.proxies > 1);
        let option = |number: u32| (number.to_string(), format!("Proxy of domain {number}"));
        dom::set_options(
            &menu,
            (1..=sight.proxies).map(option),
            &(sight.domain + 1).to_string(),
        );
        let is_zooming = self.detail.as_ref().is_some_and(|detail| !detail.is_done());
        dom::show_in(card, ".catalog-wait", is_zooming && !app.stopped);
    }
}
