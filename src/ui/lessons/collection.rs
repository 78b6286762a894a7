//! The lessons at hand: the shipped ones, and the user's own from a file, a link or the same site.

use super::{links, store};
use crate::error::{Error, Result, quoted, refuse};
use crate::lesson::{self, Lesson, Student, packing};
use crate::scenario::limits;
use crate::ui::App;
use crate::ui::fetch::Fetched;
use std::rc::Rc;

/// The view key that holds a whole lesson, and the one that holds a lesson file's address.
const SOURCE: &str = "source";
const FROM: &str = "from";
/// The characters of a link that are kept free for the scenario and the other keys.
const REST_OF_LINK: usize = 4000;

pub struct Collection {
    /// The shipped lessons' files, until they have come and been read.
    shipped: Option<Fetched<Vec<(String, String)>>>,
    /// The shipped ones, then the user's own. Assignments run on the student's seed.
    lessons: Vec<Rc<Lesson>>,
    /// The address that a link last named in `view.from`, and its file.
    fetched: Option<(String, Fetched<Vec<u8>>)>,
    student: Option<Student>,
}

/// What a link asks for.
pub enum Named {
    Nothing,
    Awaited,
    Lesson(Rc<Lesson>),
}

impl Collection {
    pub fn new() -> Self {
        let parse = |texts: Vec<String>| {
            serde_json::from_str(&texts.concat()).map_err(|_| "they are damaged".into())
        };
        Self {
            shipped: Some(Fetched::start(["lessons.json".into()], parse)),
            lessons: Vec::new(),
            fetched: None,
            student: store::last_student(),
        }
    }

    pub fn all(&self) -> &[Rc<Lesson>] {
        &self.lessons
    }

    pub fn is_loading(&self) -> bool {
        self.shipped.is_some()
    }

    /// Takes in the shipped lessons if they have just come, and returns what was wrong with them.
    pub fn receive_shipped(&mut self) -> Vec<String> {
        let Some(shipped) = self.shipped.take_if(|shipped| !shipped.is_loading()) else {
            return Vec::new();
        };
        let failure =
            |cause| format!("The lessons could not be loaded ({cause}). Reload to try again.");
        let mut faults = Vec::from_iter(shipped.failure().map(failure));
        for lesson in lesson::read_shipped(shipped.get().cloned().unwrap_or_default()) {
            match lesson {
                Ok(lesson) => drop(self.insert(lesson)),
                Err(error) => faults.push(error.to_string()),
            }
        }
        faults
    }

    /// Adds a user's own lesson.
    pub fn add(&mut self, mut lesson: Lesson) -> Rc<Lesson> {
        pack_into_links(&mut lesson);
        self.insert(lesson)
    }

    /// It takes the place of any lesson with the same id.
    fn insert(&mut self, lesson: Lesson) -> Rc<Lesson> {
        let lesson = Rc::new(match &self.student {
            Some(student) if lesson.is_assignment => lesson.for_student(student),
            _ => lesson,
        });
        self.lessons.retain(|other| other.id != lesson.id);
        self.lessons.push(Rc::clone(&lesson));
        lesson
    }

    pub fn set_student(&mut self, student: Student) {
        for lesson in self
            .lessons
            .iter_mut()
            .filter(|lesson| lesson.is_assignment)
        {
            *lesson = Rc::new(lesson.for_student(&student));
        }
        self.student = Some(student);
    }

    pub fn find(&self, id: &str) -> Option<Rc<Lesson>> {
        self.lessons.iter().find(|lesson| lesson.id == id).cloned()
    }

    /// The lesson that the link names or carries. The link is then completed with whatever it lacks.
    pub fn named_by(&mut self, app: &mut App) -> Result<Named> {
        let carrier = [SOURCE, FROM]
            .into_iter()
            .find_map(|key| Some((key, app.view(key)?.to_owned())));
        let named = match (carrier, app.view("lesson")) {
            (Some(carrier), id) => self.carried(carrier, id)?,
            (None, Some(id)) => Named::Lesson(self.find(id).ok_or_else(|| absence(id))?),
            (None, None) => Named::Nothing,
        };
        if let Named::Lesson(lesson) = &named {
            app.set_view_quietly("lesson", &lesson.id);
            if let Some((key, value)) = &lesson.carried_by {
                app.set_view_quietly(key, value);
            }
        }
        Ok(named)
    }

    fn carried(&mut self, carrier: (&'static str, String), id: Option<&str>) -> Result<Named> {
        let (key, value) = (carrier.0, carrier.1.as_str());
        let file_name = match id.and_then(|id| id.strip_prefix(Lesson::OWN)) {
            Some(name) => name,
            None if key == FROM => value.rsplit('/').next().unwrap_or(value),
            None => "lesson.toml",
        };
        let known = self.find(&format!("{}{file_name}", Lesson::OWN));
        if let Some(known) = known.filter(|known| known.carried_by.as_ref() == Some(&carrier)) {
            return Ok(Named::Lesson(known));
        }
        let bytes = match key {
            SOURCE => Some(packing::unpack(value)?),
            _ => self.fetch(value)?,
        };
        let Some(bytes) = bytes else {
            return Ok(Named::Awaited);
        };
        let mut lesson = Lesson::open(file_name, &bytes)?;
        lesson.carried_by = Some(carrier);
        Ok(Named::Lesson(self.insert(lesson)))
    }

    /// The file at an address, or nothing while it is on its way.
    fn fetch(&mut self, address: &str) -> Result<Option<Vec<u8>>> {
        self.fetched.take_if(|(earlier, _)| earlier != address);
        let start = || (address.to_owned(), Fetched::from_site(address));
        let (_, file) = self.fetched.get_or_insert_with(start);
        if let Some(cause) = file.failure() {
            refuse!(
                "The lesson at {} could not be loaded: {cause}. Put its file on the same site as this \
                 page, and give view.from its address relative to the page.",
                quoted(address)
            );
        }
        Ok(file.get().cloned())
    }

    /// The label and link of what comes before a step, and of what comes after.
    pub fn neighbours(&self, lesson: &Lesson, index: usize) -> [(String, String); 2] {
        let place = self.lessons.iter().position(|each| each.id == lesson.id);
        let beside = |offset| {
            let other = self.lessons.get(place?.checked_add_signed(offset)?)?;
            let is_in_course = |lesson: &Lesson| !lesson.is_own() && !lesson.is_assignment;
            (is_in_course(lesson) && is_in_course(other)).then_some(other)
        };
        let way_out = |label: &str| match lesson.is_assignment {
            true => (label.to_owned(), links::opening(lesson)),
            false => ("All lessons".to_owned(), links::CONTENTS.to_owned()),
        };
        let before = match (index.checked_sub(1), beside(-1)) {
            (Some(step), _) => ("Previous step".into(), links::step(lesson, step)),
            (None, Some(other)) => (
                "Previous lesson".into(),
                links::step(other, other.steps.len() - 1),
            ),
            (None, None) => way_out("First page"),
        };
        let after = match (lesson.steps.get(index + 1), beside(1)) {
            (Some(step), _) => (
                format!("Next: {}", step.title),
                links::step(lesson, index + 1),
            ),
            (None, Some(other)) => (
                format!("Next lesson: {}", other.title),
                links::step(other, 0),
            ),
            (None, None) => way_out("Hand in your work"),
        };
        [before, after]
    }
}

/// Has a lesson travel in its links, if it fits.
pub fn pack_into_links(lesson: &mut Lesson) {
    let packed = packing::pack(&lesson.source);
    lesson.carried_by = (packed.len() + REST_OF_LINK <= limits::LINK).then_some((SOURCE, packed));
}

fn absence(id: &str) -> Error {
    Error::new(match id.strip_prefix(Lesson::OWN) {
        Some(name) => format!(
            "This link is for the lesson file {}, and holds only its name. Choose Open a lesson file \
             to go on.",
            quoted(name)
        ),
        None => format!("There is no lesson {}. Choose one of these.", quoted(id)),
    })
}
