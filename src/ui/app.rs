//! The state that all places share.

use super::address::{self, Address, History};
use super::notices::Notices;
use super::places::{LAB, PLACES};
use super::pool::{JobHandle, Pool, Priority};
use super::small_files::SmallFile;
use super::words;
use crate::data::{CatalogData, Data, FileId, TraceData};
use crate::scenario::{Key, Scenario};
use crate::study::job::Job;
use std::sync::Arc;

/// How many catalogs and traces stay in memory, so that Back finds an earlier one.
const FILES_KEPT: usize = 3;

pub struct App {
    /// What the link says, for each place in turn.
    addresses: Vec<Address>,
    place: usize,
    catalogs: Vec<Arc<CatalogData>>,
    traces: Vec<Arc<TraceData>>,
    /// The files that the visible scenario names, as far as they are at hand.
    data: Data,
    presenting: bool,
    embedded: bool,
    /// Lesson files and students' files that have arrived, until the Lessons take them.
    pub(super) for_lessons: Vec<SmallFile>,
    pub(super) pool: Pool,
    pub(super) notices: Notices,
    pub(super) history: History,
    /// For each place, whether it shows a link whose cost nobody has agreed to.
    pub(super) unapproved: Vec<bool>,
    /// Whether the user has just edited the scenario, as opposed to following a link or going Back.
    /// The Lessons clear it once they have noted the edit.
    pub(super) is_edited: bool,
    /// Whether the user has stopped the runs. Any change starts them again.
    pub(super) stopped: bool,
    /// Whether the visible place has yet to hear of a change.
    pub(super) changed: bool,
    pub(super) wants_frame: bool,
}

impl App {
    pub(super) fn new() -> Self {
        Self {
            addresses: (0..PLACES.len()).map(Address::home).collect(),
            place: LAB,
            catalogs: Vec::new(),
            traces: Vec::new(),
            data: Data::default(),
            presenting: false,
            embedded: false,
            for_lessons: Vec::new(),
            pool: Pool::new(),
            notices: Notices::default(),
            history: History::default(),
            unapproved: vec![false; PLACES.len()],
            is_edited: false,
            stopped: false,
            changed: true,
            wants_frame: false,
        }
    }

    pub(super) fn place(&self) -> usize {
        self.place
    }

    pub(super) fn address(&self) -> &Address {
        &self.addresses[self.place]
    }

    pub(super) fn addresses(&self) -> &[Address] {
        &self.addresses
    }

    /// The visible place's scenario.
    pub fn scenario(&self) -> &Scenario {
        &self.address().scenario
    }

    pub fn set_scenario(&mut self, scenario: Scenario) {
        if self.replace_scenario(scenario) {
            self.is_edited = true;
            self.history.step();
        }
    }

    /// Corrects the scenario that a link gave. This adds no step to the history, since Back would
    /// only return to the faulty link and be sent forward again.
    pub fn correct_scenario(&mut self, scenario: Scenario) {
        self.replace_scenario(scenario);
    }

    /// Sets one parameter, or shows why not.
    pub fn set(&mut self, key: &str, text: &str) {
        let mut scenario = self.scenario().clone();
        match scenario.set(key, text) {
            Ok(()) => self.set_scenario(scenario),
            Err(error) => self.warn(words::plain(&error.to_string())),
        }
    }

    /// Takes one of a quick series of changes to `key`, which Back undoes together.
    pub(super) fn adjust(&mut self, key: &str, scenario: Scenario) {
        if self.replace_scenario(scenario) {
            self.is_edited = true;
            self.history.step_within(key);
        }
    }

    fn replace_scenario(&mut self, scenario: Scenario) -> bool {
        let differs = scenario != *self.scenario();
        if differs {
            self.addresses[self.place].scenario = scenario;
            self.touch();
        }
        differs
    }

    /// Marks the state as changed, so that the visible place submits its jobs again.
    pub(super) fn touch(&mut self) {
        let is_named = |file: &FileId, key| {
            self.scenario()
                .file(key)
                .is_some_and(|named| file.is(&named))
        };
        self.data = Data {
            catalog: self
                .catalogs
                .iter()
                .find(|c| is_named(&c.file, Key::CatalogFile))
                .cloned(),
            trace: self
                .traces
                .iter()
                .find(|t| is_named(&t.file, Key::WorkloadFile))
                .cloned(),
        };
        self.changed = true;
        self.stopped = false;
    }

    /// The value of the link key `view.KEY`.
    pub fn view(&self, key: &str) -> Option<&str> {
        self.address().view.get(key).map(String::as_str)
    }

    /// Sets the link key `view.KEY`; an empty value removes it.
    pub fn set_view(&mut self, key: &str, value: &str) {
        if self.view(key).unwrap_or_default() != value {
            self.set_view_quietly(key, value);
            self.history.step();
            self.touch();
        }
    }

    /// Sets a view key without sending [`Event::Changed`](super::Event::Changed), and without
    /// adding a step to the history.
    pub fn set_view_quietly(&mut self, key: &str, value: &str) {
        let view = &mut self.addresses[self.place].view;
        if value.is_empty() {
            view.remove(key);
        } else {
            view.insert(key.into(), value.into());
        }
    }

    /// Shows the place of this name as it was left.
    pub fn go(&mut self, name: &str) {
        let found = PLACES.iter().position(|place| place.name == name);
        if let Some(place) = found.filter(|&place| place != self.place) {
            self.place = place;
            self.is_edited = false;
            self.history.step();
            self.touch();
        }
    }

    /// Opens as much of a link as is valid, and names the rest.
    pub fn open(&mut self, link: &str) {
        let (mut address, faults) = match Address::parse(link) {
            Ok(parsed) => parsed,
            Err(error) => return self.warn(error.to_string()),
        };
        let mut flag = |key| address.view.remove(key).is_some_and(|value| value != "0");
        // Presenter mode stays on when a link is followed within the page, and a copy in an iframe
        // stays embedded.
        self.presenting |= flag("present");
        self.embedded = flag("embed") || self.embedded && super::shell::is_framed();
        self.notices.clear();
        for fault in faults {
            self.warn(fault);
        }
        self.place = address.place;
        self.is_edited = false;
        self.unapproved[self.place] |= address != *self.address();
        self.addresses[self.place] = address;
        self.history.step();
        self.touch();
    }

    /// Lets the visible place run, whatever that costs.
    pub(super) fn approve(&mut self) {
        self.unapproved[self.place] = false;
        self.touch();
    }

    /// Opens a scenario file in the Lab, or shows why not.
    pub fn open_toml(&mut self, text: &str) {
        match Scenario::from_toml(text) {
            Ok(scenario) => self.open(&scenario.link()),
            Err(error) => self.warn(error.to_string()),
        }
    }

    /// Shows the Lessons, and gives them these files.
    pub(super) fn open_in_lessons(&mut self, files: Vec<SmallFile>) {
        self.for_lessons.extend(files);
        self.go("lessons");
        self.touch();
    }

    /// The address to give to others: it leaves presenter mode out.
    pub fn url(&self) -> String {
        address::url(&self.address().link())
    }

    /// The link for the address bar.
    pub(super) fn own_link(&self) -> String {
        let embed = if self.embedded { "&view.embed=1" } else { "" };
        let present = if self.presenting {
            "&view.present=1"
        } else {
            ""
        };
        self.address().link() + embed + present
    }

    /// The parameter of a file that the scenario needs and the page has not been given.
    pub(super) fn missing_file(&self) -> Option<Key> {
        let needs = |key, is_here: bool| (self.scenario().applies(key) && !is_here).then_some(key);
        needs(Key::CatalogFile, self.data.catalog.is_some())
            .or(needs(Key::WorkloadFile, self.data.trace.is_some()))
    }

    /// Makes a file the catalog.
    pub fn use_catalog(&mut self, catalog: Arc<CatalogData>) {
        self.use_file(Key::CatalogFile, &catalog.file, |scenario| {
            scenario.use_catalog(&catalog)
        });
        keep(&mut self.catalogs, catalog, |catalog| &catalog.file);
        self.touch();
    }

    /// The catalog that the user opened last.
    pub fn latest_catalog(&self) -> Option<&CatalogData> {
        self.catalogs.first().map(Arc::as_ref)
    }

    /// Makes a file the workload.
    pub fn use_trace(&mut self, trace: Arc<TraceData>) {
        self.use_file(Key::WorkloadFile, &trace.file, |scenario| {
            scenario.use_trace(&trace)
        });
        keep(&mut self.traces, trace, |trace| &trace.file);
        self.touch();
    }

    fn use_file(&mut self, key: Key, file: &FileId, apply: impl FnOnce(&mut Scenario)) {
        let named = self.scenario().file(key);
        if named
            .as_ref()
            .is_some_and(|named| self.answers(key, named, file))
        {
            return;
        }
        if let Some(named) = named.filter(|_| self.missing_file() == Some(key)) {
            self.warn(format!(
                "This is not the data that the link was made with ({}), so the results may \
                 differ from the sender's.",
                named.name
            ));
        }
        // A file goes to the place that is waiting for one, and otherwise to the Lab.
        if self.missing_file() != Some(key) {
            self.go(PLACES[LAB].name);
        }
        let mut scenario = self.scenario().clone();
        scenario
            .set(key.param().key, "")
            .expect("a scenario may name no file");
        apply(&mut scenario);
        self.set_scenario(scenario);
    }

    /// Whether a file that has just been read is the one that the scenario names. A trace in use that is
    /// read again with its domains is another.
    fn answers(&self, key: Key, named: &FileId, file: &FileId) -> bool {
        named.hash == file.hash || (file.is(named) && self.missing_file() == Some(key))
    }

    /// Queues a job. Dropping the last handle to it cancels it.
    pub fn submit(&mut self, job: Job, priority: Priority) -> JobHandle {
        self.pool.submit(job, priority, &self.data)
    }

    /// Shows a message for a few seconds.
    pub fn notify(&mut self, text: impl Into<String>) {
        self.notices.add(text.into(), false);
    }

    /// Shows a message until it is dismissed.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.notices.add(text.into(), true);
    }

    /// Asks for one [`Event::Frame`](super::Event::Frame).
    pub fn request_frame(&mut self) {
        self.wants_frame = true;
    }

    pub fn presenting(&self) -> bool {
        self.presenting
    }

    pub(super) fn set_presenting(&mut self, presenting: bool) {
        self.presenting = presenting;
        self.changed = true;
    }

    pub fn embedded(&self) -> bool {
        self.embedded
    }
}

/// Puts `newest` first among the files kept.
fn keep<T>(files: &mut Vec<Arc<T>>, newest: Arc<T>, id: fn(&T) -> &FileId) {
    files.retain(|file| id(file).hash != id(&newest).hash);
    files.insert(0, newest);
    files.truncate(FILES_KEPT);
}
