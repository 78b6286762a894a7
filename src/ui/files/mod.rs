//! Users' files in the page: taking them in, having them read, and showing how they were.

mod arrival;
mod folder;
mod plot;
mod preview;
mod reader;
mod settings;
#[cfg(feature = "workers")]
mod worker;

#[cfg(feature = "workers")]
pub use worker::run_reader;

use super::action::{FilesAction, Trigger};
use super::document::{Address, Pending, READ, Source};
use super::{App, PlaceId, dom, later};
use crate::error::Result;
use crate::import::{Choice, Kind, Options, Role};
use arrival::{Intent, Picker};
use preview::Preview;
use reader::News;
use std::rc::Rc;
use web_sys::{Element, File};

/// The card that shows the visible place's file. There is one, and it moves from place to place.
pub struct FileCard {
    root: Element,
    picker: Picker,
    preview: Preview,
}

impl FileCard {
    pub fn new(parent: &Element) -> Self {
        dom::fill(parent, include_str!("../../../web/files.html"));
        let root = dom::find(parent, "#files");
        Self {
            picker: arrival::listen(&dom::find(&root, "input[type=file]")),
            preview: Preview::new(&root),
            root,
        }
    }

    /// Goes to a place's slot for it, or else to its top.
    pub fn move_to(&self, place: &Element) {
        let slot = place.query_selector(".files-slot").ok().flatten();
        let parent = slot.as_ref().unwrap_or(place);
        parent.prepend_with_node_1(&self.root).expect("an element");
    }

    pub fn act(&mut self, app: &mut App, action: FilesAction, trigger: &Trigger) {
        let in_sight = app.document.file_in_sight().cloned();
        let files = &mut app.document.files;
        match action {
            FilesAction::Pick => self.picker.ask(Intent::Here),
            FilesAction::PickMore => self.picker.ask(Intent::Add),
            FilesAction::UseInScenario => in_sight.iter().for_each(|reading| app.use_file(reading)),
            FilesAction::SizeCache => {
                app.go(PlaceId::Log);
                in_sight.iter().for_each(|reading| app.use_file(reading));
            }
            FilesAction::ClosePreview if files.pending.is_some() => files.pending = None,
            FilesAction::ClosePreview if in_sight.as_ref().is_some_and(|r| r.refusal.is_some()) => {
                files.refused = None
            }
            FilesAction::ClosePreview | FilesAction::ShowPreview => {
                files.is_closed = action == FilesAction::ClosePreview;
                dom::focus(&dom::find(&dom::root(), "main"));
            }
            FilesAction::DetectAgain => read_again(app, |source| {
                source.options = Options::default();
                Ok(())
            }),
            FilesAction::SetOption => {
                let key = trigger.attribute("data-key").unwrap_or_default();
                read_again(app, |source| {
                    settings::set_option(&mut source.options, &key, &trigger.value)
                });
            }
            FilesAction::SetColumnRole => {
                let number = trigger.attribute("data-column").unwrap_or_default();
                let was = trigger.attribute("data-role").unwrap_or_default();
                let roles = [&was, &trigger.value].map(|name| Role::parse(name).ok());
                read_again(app, |source| {
                    settings::set_column(&mut source.options, &number, roles)
                });
            }
        }
    }

    pub fn render(&mut self, app: &App) {
        self.preview.render(app);
    }
}

fn open(app: &mut App, files: Vec<File>, intent: Intent) {
    if intent == Intent::Add {
        return read_again(app, |source| {
            source.files.extend(files);
            Ok(())
        });
    }
    // A file goes to the place that is waiting for one, to the open figure or to the place for logs.
    // Otherwise it is read in the Lab.
    let is_for_figure = app.place() == PlaceId::Papers && app.view("figure").is_some();
    let is_for_lab =
        app.place() == PlaceId::Lab && (intent == Intent::Here || app.scenario().is_trace());
    let is_awaited =
        app.document.missing_file().is_some() || is_for_figure || app.place() == PlaceId::Log;
    if !is_awaited {
        app.go(PlaceId::Lab);
    }
    let names = |files: &[File]| files.iter().map(File::name).collect::<Vec<_>>();
    let refused = app.document.files.refused.take();
    let refused = refused.filter(|refused| refused.source.place == app.place());
    let mut source = Source::default();
    let pin = app
        .document
        .waiting_pin()
        .filter(|(_, named)| names(&files).iter().any(|name| named.name.contains(name)));
    let own = app.document.missing_file().map(|_| app.address());
    if let Some(Address { scenario, view, .. }) = pin.as_ref().map(|pin| &pin.0).or(own) {
        // The link's file must be read as its sender read it.
        source.options = Options::from_text(view.get(READ).map_or("", |options| options));
        source.options.kind = Some(if scenario.is_trace() {
            Kind::Trace
        } else {
            Kind::Catalog
        });
    } else if let Some(refused) = refused.filter(|r| names(&r.source.files) == names(&files)) {
        // A refused file that is opened again keeps what was chosen for it.
        source.options = refused.source.options.clone();
    }
    let is_loose = !is_awaited && !is_for_lab && pin.is_none();
    read(
        app,
        Source {
            files,
            is_loose,
            ..source
        },
        true,
    );
}

/// Changes the source of the file in sight and reads it again, or shows why the change is refused.
fn read_again(app: &mut App, change: impl FnOnce(&mut Source) -> Result<()>) {
    let mut source = match (&app.document.files.pending, app.document.file_in_sight()) {
        (Some(pending), _) => Source::clone(&pending.source),
        (None, Some(reading)) => Source {
            corrects: reading.id().or(reading.source.corrects.as_ref()).cloned(),
            ..Source::clone(&reading.source)
        },
        (None, None) => Source::default(),
    };
    match change(&mut source) {
        Ok(()) => read(app, source, false),
        Err(error) => app.warn(error.to_string()),
    }
}

fn read(app: &mut App, mut source: Source, is_new: bool) {
    source.place = app.place();
    if source.place == PlaceId::Papers {
        source.options.kind = Some(Kind::Catalog);
    }
    let source = Rc::new(source);
    let own = Rc::clone(&source);
    let worker = reader::start(&source.files, &source.options, move |news| {
        let own = Rc::clone(&own);
        later(move |app| hear(app, &own, news));
    });
    let files = &mut app.document.files;
    files.pending = Some(Pending {
        source,
        is_new,
        worker,
        progress: 0.0,
    });
    files.openings += u32::from(is_new);
    files.is_closed = false;
}

fn hear(app: &mut App, source: &Rc<Source>, news: News) {
    // The reading may have been cancelled while its news was on the way.
    let pending = app.document.files.pending.as_mut();
    let Some(pending) = pending.filter(|pending| Rc::ptr_eq(&pending.source, source)) else {
        return;
    };
    match news {
        News::Progress(share) => pending.progress = share,
        News::Contents(request) => pending.worker.post(&request),
        News::Done(mut reading) => {
            (app.document.files.pending, reading.source) = (None, Rc::clone(source));
            app.take_file(*reading);
        }
    }
}
