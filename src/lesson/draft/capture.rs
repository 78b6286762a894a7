//! Makes a step of what the Lab or the Network shows.

use super::Draft;
use crate::error::{Result, refuse};
use crate::lesson::plot::{CATALOG, MOST_POINTS, MOST_SERIES};
use crate::scenario::{Key, Scenario, System, all_formula_keys};
use crate::study::Vary;

pub struct Capture {
    pub scenario: Scenario,
    pub picture: Picture,
    pub sliders: Vec<Key>,
    /// The second that the Network shows, if it comes from there.
    pub network: Option<f64>,
}

pub struct Picture {
    /// It becomes the step's title.
    pub title: String,
    pub measure: &'static str,
    pub systems: Vec<System>,
    pub vary: Option<Vary>,
    /// That of the catalog's picture, as links write it.
    pub moment: Option<String>,
}

impl Picture {
    pub fn new(title: &str, measure: &'static str, scenario: &Scenario) -> Self {
        Self {
            title: title.into(),
            measure,
            systems: scenario.systems(),
            vary: None,
            moment: None,
        }
    }

    pub fn of_catalog(title: &str, scenario: &Scenario, moment: Option<String>) -> Self {
        Self {
            moment,
            ..Self::new(title, CATALOG, scenario)
        }
    }
}

impl Capture {
    /// Refuses a view that no lesson can show.
    pub fn check(&self) -> Result<()> {
        if self.scenario.is_trace() || self.scenario.applies(Key::CatalogFile) {
            refuse!(
                "A lesson cannot use a data file, since students would not have it. Choose a preset."
            );
        }
        if self.picture.systems.len() > MOST_SERIES {
            refuse!("A lesson's plot shows up to {MOST_SERIES} systems. Remove some first.");
        }
        if self
            .picture
            .vary
            .iter()
            .any(|vary| vary.values.len() > MOST_POINTS)
        {
            refuse!("A lesson's plot has up to {MOST_POINTS} points. Sweep fewer values first.");
        }
        self.scenario.require_full_size("A lesson's numbers")?;
        self.scenario.check()
    }
}

impl Draft {
    /// Appends a step with the view's scenario, picture and sliders.
    pub fn add_capture(&mut self, capture: &Capture) -> Result<()> {
        let (picture, mut start) = (&capture.picture, capture.scenario.clone());
        let mut systems = Vec::new();
        for &system in &picture.systems {
            systems.extend((!systems.contains(&system)).then_some(system));
        }
        let names: Vec<_> = systems.iter().map(System::to_string).collect();
        start.set("systems", &names.join(","))?;
        let preset = start.origin().name;
        if self.steps.is_empty() && !self.top.has("set") {
            self.top.set("preset", preset);
        }
        let inherits = self.top.text("preset") == preset && !self.top.has("set");
        let step = self.add_step(&picture.title)?;
        step.write("preset", if inherits { "" } else { preset });
        for key in start
            .changed()
            .filter(|&key| key != Key::Title && start.applies(key))
        {
            step.put_setting("set", key.param().key, Some(&start.text(key)));
        }
        capture
            .network
            .inspect(|&second| step.set("network", second));
        step.plot(picture.measure, &systems);
        (picture.vary.iter()).for_each(|vary| step.set("plot.vary", vary.to_string()));
        (picture.moment.iter()).for_each(|moment| step.set("plot.moment", moment));
        let formulas = all_formula_keys();
        for key in capture.sliders.iter().copied().chain(formulas) {
            if step.spare_sliders(&start).contains(&key) {
                step.add_slider(key);
            }
        }
        Ok(())
    }
}
