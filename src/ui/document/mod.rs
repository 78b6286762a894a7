//! All that the user has chosen. The page shows only what follows from it, and from the results of
//! the jobs that it calls for.

mod address;
mod files;
#[cfg(test)]
mod tests;

pub use address::{Address, PlaceId, READ, TOUR, zoom};
pub use files::{Files, Pending, Reading, Source};

use crate::data::FileId;
use crate::import::Options;
use crate::scenario::Key;
use std::collections::BTreeSet;
use std::rc::Rc;

/// How many readings stay in memory besides those in use, so that Back finds an earlier one.
const READINGS_KEPT: usize = 5;

pub struct Document {
    /// What the link says, for each place in turn.
    pub addresses: [Address; PlaceId::ALL.len()],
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
        let embed = self.is_embedded.then_some("&view.embed=1");
        let present = self.is_presenting.then_some("&view.present=1");
        self.address().link() + embed.unwrap_or("") + present.unwrap_or("")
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

    /// The pinned run, if it names a file that the page has not been given.
    pub fn waiting_pin(&self) -> Option<(Address, FileId)> {
        let (pin, _) = Address::parse(self.address().view.get("pin")?).ok()?;
        let named = pin.scenario.named_file()?;
        self.files
            .named_by(&pin.scenario)
            .is_none()
            .then_some((pin, named))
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

    /// The place that a reading of new files belongs in, if not the one that they were opened in.
    pub fn better_place(&self, reading: &Reading) -> Option<PlaceId> {
        match reading.source.place {
            PlaceId::Log if reading.data.catalog.is_some() => Some(PlaceId::Lab),
            PlaceId::Lab if reading.source.is_loose && reading.data.trace.is_some() => {
                Some(PlaceId::Log)
            }
            _ => None,
        }
    }

    /// Takes in a reading. Its data goes to every place that names what it corrects, or else to the
    /// place that it was opened in. A link that waits for its own file takes no other.
    pub fn take(&mut self, reading: Reading) {
        let reading = Rc::new(reading);
        self.files.refused = reading.refusal.as_ref().map(|_| Rc::clone(&reading));
        let Some(id) = reading.id() else { return };
        let named = |place: PlaceId| self.addresses[place as usize].scenario.named_file();
        let is_corrected = |&place: &PlaceId| {
            let files = reading.source.corrects.as_ref().zip(named(place));
            let can_use = match place {
                PlaceId::Papers => reading.data.catalog.is_some(),
                PlaceId::Log => reading.data.trace.is_some(),
                _ => true,
            };
            can_use && files.is_some_and(|(old, named)| old.is(&named))
        };
        let mut users: Vec<_> = PlaceId::ALL.into_iter().filter(is_corrected).collect();
        let opener = &self.addresses[reading.source.place as usize];
        let is_waiting =
            named(opener.place).is_some() && self.files.named_by(&opener.scenario).is_none();
        let is_for_pin = self.waiting_pin().is_some_and(|(_, named)| id.is(&named));
        users.extend((users.is_empty() && !is_waiting && !is_for_pin).then_some(opener.place));
        users.retain(|&place| named(place).is_none_or(|named| named.hash != id.hash));
        users.iter().for_each(|&place| self.put(place, &reading));

        let scenarios = self.addresses.iter().map(|address| &address.scenario);
        let in_use = scenarios.filter_map(|scenario| self.files.named_by(scenario));
        let latest = [&reading]
            .into_iter()
            .chain(&self.files.kept)
            .take(READINGS_KEPT);
        let mut hashes = BTreeSet::new();
        let is_first = |each: &&Rc<Reading>| hashes.insert(each.id().map(|id| id.hash.clone()));
        self.files.kept = latest.chain(in_use).filter(is_first).cloned().collect();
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
        scenario.use_data(&reading.data);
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
            } else if address.scenario.named_file().is_none() {
                address.set_view(READ, "");
            }
        }
    }
}
