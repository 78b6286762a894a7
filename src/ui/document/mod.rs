//! All that the user has chosen. The page shows only what follows from it, and from the results of
//! the jobs that it calls for.

mod address;
mod files;
#[cfg(test)]
mod tests;

pub use address::{Address, PlaceId, zoom};
pub use files::{Files, Loaded, Pending, Reading, Source};

use crate::import::Options;
use crate::scenario::Key;
use std::rc::Rc;

/// The view key under which a link says how its file was read, if not as detected.
pub const READ: &str = "read";
/// How many readings stay in memory besides those in use, so that Back finds an earlier one.
const READINGS_KEPT: usize = 4;

pub struct Document {
    /// What the link says, for each place in turn.
    pub addresses: [Address; 4],
    pub place: PlaceId,
    pub files: Files,
    pub is_presenting: bool,
    pub is_embedded: bool,
}

impl Document {
    pub fn new() -> Self {
        Self {
            addresses: PlaceId::ALL.map(Address::home),
            place: PlaceId::Lab,
            files: Files::default(),
            is_presenting: false,
            is_embedded: false,
        }
    }

    /// That of the visible place.
    pub fn address(&self) -> &Address {
        &self.addresses[self.place as usize]
    }

    pub fn address_mut(&mut self) -> &mut Address {
        &mut self.addresses[self.place as usize]
    }

    /// The link for the address bar.
    pub fn link(&self) -> String {
        let embed = if self.is_embedded {
            "&view.embed=1"
        } else {
            ""
        };
        let present = if self.is_presenting {
            "&view.present=1"
        } else {
            ""
        };
        self.address().link() + embed + present
    }

    /// The reading that the visible scenario runs on.
    pub fn file_in_use(&self) -> Option<&Rc<Reading>> {
        self.files.named_by(&self.address().scenario)
    }

    /// The parameter of a file that the visible scenario needs and the page has not been given.
    pub fn missing_file(&self) -> Option<Key> {
        let mut keys = [Key::CatalogFile, Key::WorkloadFile].into_iter();
        keys.find(|&key| self.address().scenario.applies(key) && self.file_in_use().is_none())
    }

    /// The reading that the visible place shows: a refusal, the file in use, or one that it could use.
    pub fn file_in_sight(&self) -> Option<&Rc<Reading>> {
        let refused = self.files.refused.as_ref();
        let offers = self.place == PlaceId::Lab || self.missing_file().is_some();
        let latest = match self.place {
            PlaceId::Papers => self.files.latest_catalog(),
            _ => self.files.kept.first(),
        };
        (refused.filter(|refused| refused.source.place == self.place))
            .or(self.file_in_use())
            .or(latest.filter(|_| offers))
    }

    /// Takes in a reading. Its data goes to every place that names what it corrects, or else to the
    /// place that it was opened in. A link that waits for its own file takes no other.
    pub fn take(&mut self, reading: Reading) {
        let reading = Rc::new(reading);
        self.files.refused = reading.data.is_err().then(|| Rc::clone(&reading));
        let Some(id) = reading.id() else { return };
        let Source {
            place, corrects, ..
        } = &reading.source;
        let is_corrected = |address: &&Address| {
            let can_use = address.place != PlaceId::Papers || reading.catalog().is_some();
            can_use
                && corrects
                    .as_ref()
                    .zip(address.file())
                    .is_some_and(|(old, named)| old.is(&named))
        };
        let mut users: Vec<_> = self.addresses.iter().filter(is_corrected).collect();
        let opener = &self.addresses[*place as usize];
        let is_waiting = opener.file().is_some() && self.files.named_by(&opener.scenario).is_none();
        users.extend((users.is_empty() && !is_waiting).then_some(opener));
        users.retain(|address| address.file().is_none_or(|named| named.hash != id.hash));
        for place in users
            .iter()
            .map(|address| address.place)
            .collect::<Vec<_>>()
        {
            self.put(place, &reading);
        }

        let in_use = self
            .addresses
            .iter()
            .filter_map(|address| self.files.named_by(&address.scenario));
        let older = self.files.kept.iter().take(READINGS_KEPT).chain(in_use);
        let mut kept: Vec<Rc<Reading>> = Vec::new();
        for each in [&reading].into_iter().chain(older) {
            if kept
                .iter()
                .all(|other| other.id().map(|id| &id.hash) != each.id().map(|id| &id.hash))
            {
                kept.push(Rc::clone(each));
            }
        }
        self.files.kept = kept;
    }

    /// Makes a reading's data a place's catalog or workload, in place of all that another file brought.
    pub fn put(&mut self, place: PlaceId, reading: &Reading) {
        let scenario = &mut self.addresses[place as usize].scenario;
        let earlier = self.files.data_for(scenario).trace;
        let are_peers_clients =
            earlier.is_some_and(|trace| trace.clients == scenario.count(Key::PeersCount));
        if are_peers_clients && scenario.base().count(Key::PeersCount) > 0 {
            scenario.reset(Key::PeersCount);
        }
        scenario.forget_catalog();
        scenario.forget_trace();
        reading
            .catalog()
            .inspect(|catalog| scenario.use_catalog(catalog));
        reading.trace().inspect(|trace| scenario.use_trace(trace));
    }

    /// Makes each link say how its file was read. One that still waits for its file keeps what it says.
    pub fn note_reading_options(&mut self) {
        for address in &mut self.addresses {
            if let Some(reading) = self.files.named_by(&address.scenario) {
                // The scenario itself says whether the file is its catalog or its trace.
                let options = Options {
                    kind: None,
                    ..reading.source.options.clone()
                };
                address.set_view(READ, &options.to_text());
            } else if address.file().is_none() {
                address.set_view(READ, "");
            }
        }
    }
}
