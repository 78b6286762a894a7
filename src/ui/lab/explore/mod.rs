//! The user's own sweep: any numeric parameter against any metric, or a map of two.

mod form;
mod keys;
mod map;

pub use keys::{
    FIRST, KEYS, NAME, SECOND, can_vary, metric, open_map, set_key, set_metric, set_shown,
    swept_keys, toggle_full_size,
};

use super::batch::Batch;
use super::verdict;
use crate::error::Result;
use crate::scenario::Cost;
use crate::ui::plot::PlotView;
use crate::ui::{App, Priority, dom, words};
use form::Form;
use keys::Axis;
use map::MapRuns;
use web_sys::Element;

pub struct Explorer {
    root: Element,
    form: Form,
    /// That of a sweep, or that of a map.
    view: Option<(bool, PlotView)>,
    work: Option<Result<Work>>,
}

enum Work {
    Sweep(Box<Batch>),
    Map(Box<MapRuns>),
}

fn sweep(app: &mut App) -> Result<Work> {
    let (vary, scenario) = (Some(FIRST.vary(app)?), app.runnable()?);
    let batch = match keys::metric(app)?.name {
        "cost" => Batch::priced(&scenario, vary, false)?,
        _ => Batch::along(&scenario, vary, true)?,
    };
    Ok(Work::Sweep(Box::new(batch.started(app, Priority::Sweep))))
}

fn pick_cell(app: &mut App, cell: f64) {
    if let Ok(request) = keys::request(app) {
        map::open_cell(app, &request, cell as usize);
    }
}

impl Explorer {
    pub fn new(root: Element) -> Self {
        Self {
            form: Form::new(&root),
            root,
            view: None,
            work: None,
        }
    }

    fn planned(&self) -> Option<&Work> {
        self.work.as_ref()?.as_ref().ok()
    }

    pub fn cost(&self, app: &App) -> Cost {
        match self.planned() {
            Some(Work::Sweep(batch)) => batch.cost_in(app),
            Some(Work::Map(map)) if !map.is_waiting() => map.cost,
            _ => Cost::default(),
        }
    }

    pub fn is_on(&self) -> bool {
        self.work.is_some()
    }

    /// Keeps an axis's parameter, and gives it the values that the user has typed.
    pub fn set_values(&mut self, app: &mut App, axis: Axis, list: &str) {
        match axis.read_values(app, list) {
            Ok(vary) => axis.set(app, Some(&vary)),
            Err(_) => app.set_view(axis.draft, list),
        }
        // The box shows the values as they were read, even if they are the same as before.
        self.form.shown[usize::from(axis == SECOND)] = None;
    }

    pub fn refresh(&mut self, app: &mut App, is_wanted: bool) {
        // The earlier runs go last, so that those which are still wanted run on.
        let mut earlier = self.work.take().and_then(Result::ok);
        self.work = (is_wanted && FIRST.swept(app).is_some()).then(|| {
            if SECOND.swept(app).is_none() {
                return sweep(app);
            }
            let earlier = match earlier.take() {
                Some(Work::Map(map)) => Some(*map),
                _ => None,
            };
            let request = keys::request(app)?;
            Ok(Work::Map(Box::new(MapRuns::start(app, request, earlier)?)))
        });
    }

    pub fn advance(&mut self, app: &mut App) {
        if let Some(Ok(Work::Map(map))) = &mut self.work {
            map.advance(app);
        }
    }

    /// Starts a map that has waited for a click.
    pub fn run_map(&mut self, app: &mut App) {
        if let Some(Ok(Work::Map(map))) = &mut self.work {
            map.run(app);
            app.approve();
        }
    }

    fn fault(&self, app: &App) -> Option<String> {
        let refusal = |axis: Axis| axis.read_values(app, app.view(axis.draft)?).err();
        if let Some(refusal) = [FIRST, SECOND].into_iter().find_map(refusal) {
            return Some(refusal.to_string());
        }
        match self.work.as_ref()? {
            Ok(Work::Sweep(batch)) => batch.error(),
            Ok(Work::Map(map)) => map.error(),
            Err(error) => Some(error.to_string()),
        }
    }

    /// `main` has the Lab's own runs, which are those of a map's cell once it has been clicked.
    pub fn render(&mut self, app: &App, main: Option<&Batch>) {
        let work = self.work.as_ref().and_then(|work| work.as_ref().ok());
        let points = match work {
            Some(Work::Sweep(batch)) => batch.points(),
            _ => &[],
        };
        self.form.render(app, self.work.is_some(), points);
        let outcome = dom::find(&self.root, ".lab-outcome");
        dom::set_flag(&self.root, "data-on", self.is_on());
        dom::show(&outcome, self.is_on());
        dom::set_text_in(
            &outcome,
            ".bad",
            &words::plain(&self.fault(app).unwrap_or_default()),
        );

        let is_map = work.map(|work| matches!(work, Work::Map(_)));
        self.view.take_if(|view| Some(view.0) != is_map);
        let Some((work, is_map)) = work.zip(is_map) else {
            return;
        };
        let (_, view) = self.view.get_or_insert_with(|| {
            let view = PlotView::new(&outcome, NAME);
            if is_map {
                view.on_pick(pick_cell, "opens the cell at full size");
                view.add_controls(&dom::stamp(&dom::root(), "#lab-map"));
            }
            (is_map, view)
        });
        match work {
            Work::Sweep(batch) => view.render(app, batch.version(), batch.stage(), || {
                let (metric, baseline) = (keys::metric_name(app), keys::baseline(app));
                batch.found(|found| found.sweep.plot(found.results, metric, baseline))
            }),
            Work::Map(map) => {
                view.render(app, map.version(), map.stage(), || map.plot(app));
                dom::set_text_in(&outcome, ".map-cell span", &about_the_cell(app, map, main));
                let label = format!(
                    "Run this map (about {} of processor time)",
                    words::span(map.cost.seconds)
                );
                dom::say(
                    &dom::find(&outcome, ".map-cell button"),
                    if map.is_waiting() { &label } else { "" },
                );
            }
        }
    }
}

fn about_the_cell(app: &App, map: &MapRuns, main: Option<&Batch>) -> String {
    let is_open = map.here(app).is_some() && !app.scenario().is_miniature();
    match main.filter(|_| is_open) {
        Some(main) if main.is_done() => {
            let verdict = main.found(verdict::of).unwrap_or_default();
            format!("The outlined cell is open in the Lab, at full size. {verdict}")
        }
        Some(_) => {
            "The outlined cell is open in the Lab, which has yet to finish it at full size.".into()
        }
        None => "Click a cell to open it in the Lab, at full size.".into(),
    }
}
