//! A figure as its reader asks for it: fitted, with their catalog, or with other settings.

use super::figure::sentences;
use super::{Changes, Drawing, FITTED_NOTE, Figure};
use crate::chart::number;
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::Plan;

#[derive(Default)]
pub struct Variant<'a> {
    /// The setting that was fitted to the paper, if it is asked for.
    pub fitted: Option<Changes>,
    /// A scenario that names the user's catalog, if one takes the place of the stand-in.
    pub catalog: Option<&'a Scenario>,
    pub typed: Changes,
}

impl Variant<'_> {
    /// Adds the figure's jobs to `plan`. The drawing's notes say how this variant departs from the figure.
    pub fn plan(&self, figure: &Figure, plan: &mut Plan) -> Result<Drawing> {
        let catalog = self.catalog.map(Changes::catalog_of).unwrap_or_default();
        let changes = self.fitted.clone().unwrap_or_default().and(&catalog);
        let mut drawing = figure.plan(plan, &changes.and(&self.typed))?;

        let mut of_the_world = self.typed.clone();
        of_the_world.remove(Key::Seed);
        of_the_world.remove(Key::RunReplications);
        let is_changed = self.catalog.is_some() || of_the_world != Changes::default();
        let mut notes = Vec::from_iter(self.fitted.as_ref().map(|_| match is_changed {
            true => "This starts from the setting that was fitted to the paper's claims, and changes it.".into(),
            false => FITTED_NOTE.to_owned(),
        }));
        if self.typed != Changes::default() {
            notes.push(format!("These settings were asked for: {}.", self.typed));
        }
        let points = drawing.panels.iter().flat_map(|panel| &panel.grid.points);
        let videos = points
            .filter(|point| point.applies(Key::CatalogFile))
            .map(|point| point.count(Key::CatalogVideos));
        if let (Some(own), Some(most)) = (self.catalog, videos.max()) {
            let name = own.file(Key::CatalogFile).unwrap_or_default().name;
            if most > own.count(Key::CatalogVideos) {
                refuse!(
                    "This figure needs {} videos, and your catalog has {}. Use a larger catalog, or the stand-in.",
                    number(most.into()),
                    number(own.number(Key::CatalogVideos))
                );
            }
            notes.push(format!(
                "The videos and their popularity come from {name}, in every panel."
            ));
        }
        notes.push(drawing.notes);
        drawing.notes = sentences(notes);
        Ok(drawing)
    }
}
