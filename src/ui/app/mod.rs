//! What all places share: the document, the ways to change it, and the pool that runs its jobs.

mod inbox;
mod runs;

pub use inbox::{Message, act, connect, later, redraw, send};
pub use runs::{Runs, Stage};

use super::document::{Address, Document, PlaceId, Reading};
use super::history::{self, History};
use super::notices::Notices;
use super::pool::{JobHandle, Pool, Priority};
use super::small_files::SmallFile;
use super::{dom, words};
use crate::data::{Data, FileId};
use crate::error::{Result, refuse};
use crate::lesson::draft::Capture;
use crate::scenario::{Scenario, System, all_formula_keys};
use crate::study::job::Job;
use std::rc::Rc;
use web_sys::Element;

/// How long a notice stays unless it is a warning, which stays until dismissed.
const NOTICE_MILLISECONDS: f64 = 6000.0;

pub struct App {
    /// Whoever changes what the jobs depend on must then call [`App::touch`].
    pub document: Document,
    /// Lesson files and students' files that have arrived, until the Lessons take them.
    pub for_lessons: Vec<SmallFile>,
    /// A view that is to become a step, until the Lessons take it.
    pub for_editor: Option<Capture>,
    pub pool: Pool,
    pub notices: Notices,
    pub history: History,
    /// For each place, whether it shows a link or a file whose cost nobody has agreed to.
    pub unapproved: [bool; PlaceId::ALL.len()],
    /// Whether the user has just edited the scenario, as opposed to following a link or going Back.
    /// The Lessons clear it once they have noted the edit.
    pub is_edited: bool,
    /// Whether the user has stopped the runs. Any change starts them again.
    pub stopped: bool,
    /// Whether the visible place has yet to hear of a change.
    pub changed: bool,
    /// Whether the visible place is animating, and so wants to hear of the next frame.
    pub wants_frame: bool,
    /// While a render is under way: whether results from before the last change may stay, faded.
    pub may_linger: bool,
    /// Counts the changes.
    revision: u32,
    era: u32,
    /// The place, the preset and the file of this era.
    subject: Option<(PlaceId, &'static str, Option<FileId>)>,
}

impl App {
    pub fn new() -> Self {
        Self {
            document: Document::new(),
            for_lessons: Vec::new(),
            for_editor: None,
            pool: Pool::new(|message| inbox::post(Message::FromWorker(message))),
            notices: Notices::default(),
            history: History::default(),
            unapproved: Default::default(),
            is_edited: false,
            stopped: false,
            changed: true,
            wants_frame: false,
            may_linger: false,
            revision: 0,
            era: 0,
            subject: None,
        }
    }

    pub fn place(&self) -> PlaceId {
        self.document.place
    }

    pub fn address(&self) -> &Address {
        self.document.address()
    }

    /// The visible place's scenario.
    pub fn scenario(&self) -> &Scenario {
        &self.address().scenario
    }

    /// The same without the systems that run the user's formula, while that has a mistake.
    pub fn runnable(&self) -> Result<Scenario> {
        let mut scenario = self.scenario().clone();
        let has_mistake = |system: &System| {
            let is_faulty = |key| system.declares(key) && self.address().draft(key).is_some();
            all_formula_keys().any(is_faulty)
        };
        let (faulty, others): (Vec<_>, Vec<_>) =
            scenario.systems().into_iter().partition(has_mistake);
        if !faulty.is_empty() {
            let others: Vec<_> = others.iter().map(System::to_string).collect();
            if others.is_empty() {
                refuse!("Your formula has a mistake. It runs once that is put right.");
            }
            scenario.set("systems", &others.join(","))?;
        }
        Ok(scenario)
    }

    /// The file that the visible scenario names, if it is here.
    pub fn data(&self) -> Data {
        self.document.files.data_for(self.scenario())
    }

    pub fn revision(&self) -> u32 {
        self.revision
    }

    /// Counts the changes after which no earlier result may stay: a link, Back, or another place,
    /// preset or file.
    pub fn era(&self) -> u32 {
        self.era
    }

    /// Marks the document as changed, so that the visible place submits its jobs again.
    pub fn touch(&mut self) {
        self.document.note_reading_options();
        let subject = Some((
            self.place(),
            self.scenario().origin().name,
            self.scenario().named_file(),
        ));
        self.era += u32::from(subject != self.subject);
        (self.subject, self.revision) = (subject, self.revision + 1);
        (self.changed, self.stopped) = (true, false);
    }

    /// Makes a change that Back undoes: alone, or together with the rest of a quick `series` of that name.
    pub fn edit(&mut self, series: Option<&str>, change: impl FnOnce(&mut Address)) {
        let before = self.address().clone();
        change(self.document.address_mut());
        if before != *self.address() {
            self.is_edited |= before.scenario != *self.scenario();
            match series {
                Some(name) => self.history.step_within(name),
                None => self.history.step(),
            }
            self.touch();
        }
    }

    pub fn set_scenario(&mut self, scenario: Scenario) {
        self.edit(None, |address| address.set_scenario(scenario));
    }

    /// The same, and drops all that has been typed and refused.
    pub fn start_over(&mut self, scenario: Scenario) {
        self.edit(None, Address::drop_drafts);
        self.set_scenario(scenario);
    }

    /// Corrects the scenario that a link gave. This adds no step to the history, since Back would
    /// only return to the faulty link and be sent forward again.
    pub fn correct_scenario(&mut self, scenario: Scenario) {
        if scenario != *self.scenario() {
            self.document.address_mut().set_scenario(scenario);
            self.touch();
        }
    }

    /// Sets one parameter, or shows why not.
    pub fn set(&mut self, key: &str, text: &str) {
        let mut scenario = self.scenario().clone();
        match scenario.set(key, text) {
            Ok(()) => self.set_scenario(scenario),
            Err(error) => self.warn(words::plain(&error.to_string())),
        }
    }

    /// The value of the link key `view.KEY`.
    pub fn view(&self, key: &str) -> Option<&str> {
        self.address().view.get(key).map(String::as_str)
    }

    /// Sets the link key `view.KEY`; an empty value removes it.
    pub fn set_view(&mut self, key: &str, value: &str) {
        self.edit(None, |address| address.set_view(key, value));
    }

    /// Sets a view key that no job depends on, without adding a step to the history.
    pub fn set_view_quietly(&mut self, key: &str, value: &str) {
        self.document.address_mut().set_view(key, value);
    }

    /// Shows a place as it was left.
    pub fn go(&mut self, place: PlaceId) {
        if place != self.place() {
            self.arrive(place);
        }
    }

    fn arrive(&mut self, place: PlaceId) {
        (self.document.place, self.is_edited, self.subject) = (place, false, None);
        self.history.step();
        self.touch();
    }

    /// Opens as much of a link as is valid, and names the rest.
    pub fn open(&mut self, link: &str) {
        let (mut address, faults) = match Address::parse(link) {
            Ok(parsed) => parsed,
            Err(error) => return self.warn(error.to_string()),
        };
        let (place, document) = (address.place, &mut self.document);
        let mut flag = |key| address.view.remove(key).is_some_and(|value| value != "0");
        // Presenter mode stays on when a link is followed within the page, and a copy in an iframe
        // stays embedded.
        document.is_presenting |= flag("present");
        document.is_embedded = flag("embed") || document.is_embedded && dom::is_framed();
        self.unapproved[place as usize] |= address != document.addresses[place as usize];
        document.addresses[place as usize] = address;
        self.notices.clear();
        faults.into_iter().for_each(|fault| self.warn(fault));
        self.arrive(place);
    }

    /// Lets the visible place run, whatever that costs.
    pub fn approve(&mut self) {
        self.unapproved[self.document.place as usize] = false;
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
    pub fn open_in_lessons(&mut self, files: Vec<SmallFile>) {
        self.for_lessons.extend(files);
        self.go(PlaceId::Lessons);
        self.touch();
    }

    /// Shows the editor, and has it make a step of a view. If no lesson can show that, it says why.
    pub fn add_to_lesson(&mut self, capture: Result<Capture>) {
        match capture.and_then(|capture| capture.check().map(|()| capture)) {
            Ok(capture) => {
                self.for_editor = Some(capture);
                self.go(PlaceId::Lessons);
            }
            Err(error) => self.warn(words::plain(&error.to_string())),
        }
    }

    /// The address to give to others: it leaves presenter mode out.
    pub fn url(&self) -> String {
        history::url(&self.address().link())
    }

    /// The same for a saved picture. A page that was opened from disk gives only its file's name.
    pub fn exported_url(&self) -> String {
        let page = history::url("");
        let page = match page.starts_with("http") {
            true => &page,
            false => page.rsplit('/').next().unwrap_or_default(),
        };
        format!("{page}{}", self.address().link())
    }

    /// Takes in a file that has been read. The scenarios that it changes are weighed before they run.
    pub fn take_file(&mut self, mut reading: Reading) {
        let (opened_in, better) = (reading.source.place, self.document.better_place(&reading));
        if reading.id().is_some() {
            let source = Rc::make_mut(&mut reading.source);
            (source.place, source.is_loose) = (better.unwrap_or(opened_in), false);
        }
        if let Some(place) = better.filter(|_| self.place() == opened_in) {
            self.go(place);
        }
        if (reading.data.trace.as_ref()).is_some_and(|trace| self.document.files.has_twin_of(trace))
        {
            self.pool.forget_traces();
        }
        let before = self.document.addresses.clone();
        self.document.take(reading);
        for (place, now) in self.document.addresses.iter().enumerate() {
            self.unapproved[place] |= now.scenario != before[place].scenario;
        }
        self.history.step();
        self.touch();
    }

    /// Makes a file the visible scenario's catalog or workload.
    pub fn use_file(&mut self, reading: &Reading) {
        self.document.put(self.place(), reading);
        self.unapproved[self.document.place as usize] = true;
        self.history.step();
        self.touch();
    }

    /// Queues a job, with the file that it names. Dropping the last handle to it cancels it.
    pub fn submit(&mut self, job: Job, priority: Priority) -> JobHandle {
        let data = self.document.files.data_for(&job.scenario);
        self.pool.submit(job, priority, &data)
    }

    /// Shows a sentence that is made from results. While those are awaited, the last one stays, faded,
    /// if it may linger, and otherwise gives way to `blank`.
    pub fn show_result(&self, element: &Element, text: Option<String>, blank: &str) {
        dom::set_flag(element, "data-stale", text.is_none());
        if text.is_some() || !self.may_linger {
            dom::set_text(element, text.as_deref().unwrap_or(blank));
        }
    }

    /// Shows a message for a few seconds.
    pub fn notify(&mut self, text: impl Into<String>) {
        let id = self.notices.add(text.into(), false);
        dom::after(NOTICE_MILLISECONDS, move || {
            later(move |app| app.notices.dismiss(id))
        });
    }

    /// Shows a message until it is dismissed.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.notices.add(text.into(), true);
    }
}
