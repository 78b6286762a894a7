//! Edits a step's sliders, and takes their positions as its solution or its start.

use super::section::Section;
use crate::error::{Result, refuse};
use crate::lesson::{Slider, Step};
use crate::scenario::{Key, Kind, PARAMS, Scenario};

const SLIDERS: &str = "task.sliders";
const SOLUTION: &str = "task.solution";

impl Section {
    /// Each as the name of its parameter, with its range if the file gives one.
    pub fn sliders(&self) -> Vec<(String, Option<[String; 2]>)> {
        let slider = |text: String| {
            let (name, range) = text.split_once('=').unwrap_or((&text, ""));
            let ends = range
                .split_once("..")
                .map(|(from, to)| [from.into(), to.into()]);
            (name.trim().into(), ends)
        };
        self.list(SLIDERS).into_iter().map(slider).collect()
    }

    /// The parameters that could become sliders too.
    pub fn spare_sliders(&self, start: &Scenario) -> Vec<Key> {
        let taken = self.sliders();
        let is_spare = |key: &Key| {
            let is_for_learners = !matches!(key.param().kind, Kind::Seed | Kind::Text)
                && !matches!(key, Key::RunScale | Key::RunReplications);
            let is_taken = taken.iter().any(|slider| slider.0 == key.param().key);
            Slider::can_be(*key) && is_for_learners && start.applies(*key) && !is_taken
        };
        PARAMS
            .iter()
            .map(|param| param.id)
            .filter(is_spare)
            .collect()
    }

    pub fn add_slider(&mut self, key: Key) {
        self.set_row(SLIDERS, usize::MAX, key.param().key);
    }

    pub fn set_range(&mut self, row: usize, [from, to]: [f64; 2]) {
        if let Some((name, _)) = self.sliders().get(row) {
            self.set_row(SLIDERS, row, &format!("{name}={from}..{to}"));
        }
    }

    pub fn remove_slider(&mut self, row: usize) {
        if let Some((name, _)) = self.sliders().get(row) {
            self.put_setting(SOLUTION, name, None);
            self.remove_row(SLIDERS, row);
        }
        if self.sliders().is_empty() {
            self.remove(SLIDERS);
        }
    }

    pub fn take_solution(&mut self, step: &Step, now: &Scenario) -> Result<()> {
        let moved = moved(step, now)?;
        self.set(SOLUTION, "");
        for (key, value) in moved {
            self.put_setting(SOLUTION, key, Some(&value));
        }
        Ok(())
    }

    pub fn take_start(&mut self, step: &Step, now: &Scenario) -> Result<()> {
        for (key, value) in moved(step, now)? {
            self.put_setting("set", key, Some(&value));
        }
        Ok(())
    }
}

/// The sliders that are not where the step starts them, with their values.
fn moved(step: &Step, now: &Scenario) -> Result<Vec<(&'static str, String)>> {
    let keys = step.task.sliders.iter().map(|slider| slider.key);
    let keys = keys.filter(|&key| now.text(key) != step.start.text(key));
    let moved: Vec<_> = keys.map(|key| (key.param().key, now.text(key))).collect();
    if moved.is_empty() {
        refuse!("The sliders are where the step starts. Move them in the preview first.");
    }
    Ok(moved)
}
