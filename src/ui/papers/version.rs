//! Which version of a figure the link asks for.

use crate::error::{Result, refuse};
use crate::scenario::{Cost, Key, Scenario};
use crate::study::papers::{Changes, Drawing, Figure, Record, Variant};
use crate::ui::{App, Runs};

/// Planning more replications than this would hold up the page, so a link cannot ask for more.
pub const MOST_REPLICATIONS: u32 = 20;

#[derive(Default, PartialEq)]
pub struct Version {
    /// The changes to the figure, as the link's `view.set` spells them.
    pub settings: String,
    pub is_fitted: bool,
    /// The link's scenario, if it names a catalog to put in place of the stand-in.
    pub catalog: Option<Scenario>,
}

impl Version {
    pub fn of(app: &App) -> Self {
        let has_catalog = app.scenario().file(Key::CatalogFile).is_some();
        Self {
            settings: app.view("set").unwrap_or_default().into(),
            is_fitted: app.view("fitted").is_some_and(|value| value != "0"),
            catalog: has_catalog.then(|| app.scenario().clone()),
        }
    }

    /// Whether it is the figure as it ships, whose numbers are recorded.
    pub fn is_recorded(&self) -> bool {
        *self == Self::default()
    }

    pub fn plan(&self, figure: &Figure, record: Option<&Record>) -> Result<Runs<Drawing>> {
        let typed = Changes::parse(&self.settings)?;
        let replications = typed
            .get(Key::RunReplications)
            .and_then(|n| n.parse::<u32>().ok());
        if replications.is_some_and(|n| n > MOST_REPLICATIONS) {
            refuse!(
                "A figure in the page has at most {MOST_REPLICATIONS} replications. Choose fewer, or \
                 use the command line."
            );
        }
        let fitted = match record {
            _ if !self.is_fitted => None,
            Some(record) => Some(record.fitted_changes()),
            None => refuse!(
                "The fitted setting is in the recorded results, which are missing. Reload, or choose our preset."
            ),
        };
        let catalog = self.catalog.as_ref();
        Runs::plan(|plan| {
            Variant {
                fitted,
                catalog,
                typed,
            }
            .plan(figure, plan)
        })
    }

    /// What the link's own settings and catalog cost. Without any, the cost counts as nothing, so
    /// that the figures as they ship run without asking.
    pub fn cost(mut self, figure: &Figure) -> Cost {
        // The record that holds the fitted setting may not have come yet.
        self.is_fitted = false;
        let planned = (!self.is_recorded()).then(|| self.plan(figure, None).ok());
        planned
            .flatten()
            .map_or_else(Cost::default, |runs| runs.cost())
    }
}
