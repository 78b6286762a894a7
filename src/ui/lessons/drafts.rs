//! What the browser keeps for an author: the drafts, and each lesson as it was when it was set as homework.
//!
//! Each is the text of a lesson file, under a key of its own. It is read again before each change, so
//! that no tab writes over what another has stored.

use crate::lesson::draft::Draft;
use crate::lesson::{Lesson, Reading};
use crate::ui::{dom, storage};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The starts of the keys. A draft's id follows, or an assignment's fingerprint.
const DRAFT: &str = "popcap.draft.";
const SET: &str = "popcap.set.";
/// The key of the id of the draft that was last opened.
const LATEST: &str = "popcap.latest-draft";
const MOST_UNDONE: usize = 200;
/// Changes of one field this close together are undone together.
const PAUSE_MILLISECONDS: f64 = 1500.0;

#[derive(Default)]
pub struct Drafts {
    /// By key, what the browser has refused to store. It lasts as long as the page.
    unstored: BTreeMap<String, String>,
    /// By id.
    histories: BTreeMap<String, History>,
    /// The id and the text of the draft that was last deleted.
    deleted: Option<(String, String)>,
    /// Texts that have been read for marking, each with its lesson if it has no faults.
    read: BTreeMap<String, Option<Rc<Lesson>>>,
}

/// A draft's text, and the step that was being edited.
pub type Version = (String, usize);

#[derive(Default)]
struct History {
    past: Vec<Version>,
    future: Vec<Version>,
    /// The text as this tab last had it.
    seen: Option<String>,
    /// The field that is being typed in, and when that ends unless it goes on.
    typing: Option<(String, f64)>,
}

impl History {
    fn remember(&mut self, version: Version) {
        self.past.push(version);
        self.past
            .drain(..self.past.len().saturating_sub(MOST_UNDONE));
        self.future.clear();
    }
}

impl Drafts {
    fn get(&self, key: &str) -> Option<String> {
        self.unstored
            .get(key)
            .cloned()
            .or_else(|| storage::find(key))
    }

    /// Says whether the browser has stored it.
    fn put(&mut self, key: String, text: &str) -> bool {
        let is_stored = storage::write(&key, text);
        match is_stored {
            true => self.unstored.remove(&key),
            false => self.unstored.insert(key, text.into()),
        };
        is_stored
    }

    /// The rest of each key that has this start, in order and with its text.
    fn under(&self, start: &str) -> BTreeMap<String, String> {
        let keys = storage::keys()
            .into_iter()
            .chain(self.unstored.keys().cloned());
        let entry = |key: String| Some((key.strip_prefix(start)?.into(), self.get(&key)?));
        keys.filter_map(entry).collect()
    }

    /// Each draft's id and text, the oldest first.
    pub fn all(&self) -> BTreeMap<String, String> {
        self.under(DRAFT)
    }

    pub fn text(&self, id: &str) -> Option<String> {
        self.get(&format!("{DRAFT}{id}"))
    }

    pub fn is_stored(&self, id: &str) -> bool {
        !self.unstored.contains_key(&format!("{DRAFT}{id}"))
    }

    /// The draft that a new step goes to.
    pub fn latest(&self) -> Option<String> {
        self.get(LATEST).filter(|id| self.text(id).is_some())
    }

    pub fn make_latest(&mut self, id: &str) {
        self.put(LATEST.into(), id);
    }

    /// The id of a draft with this text, which is made if there is none.
    pub fn start(&mut self, text: &str) -> String {
        let same = self.all().into_iter().find(|draft| draft.1 == text);
        let id = same.map_or_else(|| js_sys::Date::now().to_string(), |draft| draft.0);
        self.put(format!("{DRAFT}{id}"), text);
        id
    }

    /// A draft's history. What another tab has changed becomes one more step in it.
    fn history(&mut self, id: &str, step: usize) -> (&mut History, String) {
        let text = self.text(id).unwrap_or_default();
        let history = self.histories.entry(id.into()).or_default();
        if let Some(seen) = history
            .seen
            .replace(text.clone())
            .filter(|seen| *seen != text)
        {
            history.remember((seen, step));
            history.typing = None;
        }
        (history, text)
    }

    fn store(&mut self, id: &str, text: &str) {
        self.histories.entry(id.into()).or_default().seen = Some(text.into());
        self.put(format!("{DRAFT}{id}"), text);
    }

    /// Gives a draft a new text. `typed_in` names the field, if the change is one keystroke of many.
    pub fn change(&mut self, id: &str, (text, step): Version, typed_in: Option<String>) {
        let (history, before) = self.history(id, step);
        if text == before {
            return;
        }
        let now = dom::now();
        let typing = history.typing.take().filter(|typing| now < typing.1);
        if typed_in.is_none() || typed_in != typing.map(|typing| typing.0) {
            history.remember((before, step));
        }
        history.typing = typed_in.map(|field| (field, now + PAUSE_MILLISECONDS));
        self.store(id, &text);
    }

    /// Whether there is a change to undo, and one to redo.
    pub fn can_travel(&self, id: &str) -> [bool; 2] {
        let history = self.histories.get(id);
        history.map_or([false; 2], |it| {
            [!it.past.is_empty(), !it.future.is_empty()]
        })
    }

    /// Undoes a change or redoes one, and returns the step to show.
    pub fn travel(&mut self, id: &str, is_back: bool, step: usize) -> Option<usize> {
        let (history, now) = self.history(id, step);
        let (from, to) = match is_back {
            true => (&mut history.past, &mut history.future),
            false => (&mut history.future, &mut history.past),
        };
        let (text, then) = from.pop()?;
        to.push((now, step));
        history.typing = None;
        self.store(id, &text);
        Some(then)
    }

    pub fn delete(&mut self, id: &str) {
        self.deleted = self.text(id).map(|text| (id.into(), text));
        let key = format!("{DRAFT}{id}");
        self.unstored.remove(&key);
        storage::remove(&key);
    }

    pub fn has_deleted(&self) -> bool {
        self.deleted.is_some()
    }

    pub fn undelete(&mut self) {
        if let Some((id, text)) = self.deleted.take() {
            self.store(&id, &text);
        }
    }

    /// Keeps a lesson that is being set as homework, and says whether that will outlast the page.
    pub fn keep_for_marking(&mut self, lesson: &Lesson) -> bool {
        self.put(format!("{SET}{}", lesson.fingerprint()), &lesson.source)
    }

    /// The lessons that have been set, and then the drafts, in which an answer may have been corrected since.
    pub fn for_marking(&mut self) -> Vec<Rc<Lesson>> {
        let texts = self
            .under(SET)
            .into_values()
            .chain(self.all().into_values());
        let open = |text: &String| {
            let name = Draft::parse(text)?.file_name();
            let lesson = Reading::of(text).into_lesson(&format!("{}{name}", Lesson::KEPT), &name);
            lesson.ok().map(Rc::new)
        };
        let lesson = |text| self.read.entry(text).or_insert_with_key(open).clone();
        texts.filter_map(lesson).collect()
    }
}
