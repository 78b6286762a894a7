//! Which version of a figure the link asks for.

use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::papers::{Changes, Drawing, Figure, Record, Variant};
use crate::ui::{App, Runs};

/// Planning more replications than this would hold up the page, so a link cannot ask for more.
pub const MOST_REPLICATIONS: u32 = 20;

#[derive(PartialEq)]
pub struct Version {
    /// The changes to the figure, as the link's `view.set` spells them.
    pub settings: String,
    pub is_fitted: bool,
    /// The link's scenario, if it names a catalog to put in place of the stand-in.
    catalog: Option<Scenario>,
    /// Whether it needs the records, and those have not come yet.
    pub is_waiting: bool,
}

impl Version {
    pub fn of(app: &App, are_records_loading: bool) -> Self {
        let mut version = Self {
            settings: app.view("set").unwrap_or_default().into(),
            is_fitted: app.view("fitted").is_some_and(|value| value != "0"),
            catalog: app
                .scenario()
                .file(Key::CatalogFile)
                .map(|_| app.scenario().clone()),
            is_waiting: false,
        };
        version.is_waiting = are_records_loading && (version.is_fitted || !version.is_own());
        version
    }

    /// Whether the link brings settings or a catalog of its own.
    pub fn is_own(&self) -> bool {
        !self.settings.is_empty() || self.catalog.is_some()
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
            _ if !self.is_fitted || self.is_waiting => None,
            Some(record) => Some(record.fitted_changes()),
            None => refuse!(
                "The fitted setting is in the recorded results, which are missing. Reload, or choose our preset."
            ),
        };
        let variant = Variant {
            fitted,
            catalog: self.catalog.as_ref(),
            typed,
        };
        Runs::plan(|plan| variant.plan(figure, plan))
    }
}
