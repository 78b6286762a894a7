//! The loop: it hands events to the visible place, starts the jobs that follow, and renders.

mod clipboard;
mod gate;
mod input;
mod route;
mod share;

use super::action::ShellAction;
use super::app::{self, Message};
use super::files::FileCard;
use super::notices::NoticeLog;
use super::pool::WorkerMessage;
use super::terms::Definition;
use super::{App, Event, Place, PlaceId, dom, lab, lessons, log, network, papers, pointer};
use gate::Hold;
use share::Share;
use std::cell::RefCell;
use std::collections::VecDeque;
use wasm_bindgen::prelude::*;
use web_sys::Element;

#[wasm_bindgen]
extern "C" {
    /// Replaces the page with a message.
    #[wasm_bindgen(js_namespace = popcapLoader)]
    fn fail(message: &str);
}

/// News from the workers that is not urgent is gathered for this long before it is drawn.
const NEWS_MILLISECONDS: f64 = 60.0;
/// The wait is far longer when drawing would take a core from the workers.
const CROWDED_NEWS_MILLISECONDS: f64 = 1200.0;

type Task = Box<dyn FnOnce(&mut Shell)>;

thread_local! {
    static SHELL: RefCell<Option<Shell>> = const { RefCell::new(None) };
    static TASKS: RefCell<VecDeque<Task>> = const { RefCell::new(VecDeque::new()) };
}

/// Starts the page.
pub fn run_app() {
    std::panic::set_hook(Box::new(|panic| {
        // A later render would hide the message. A shell that is borrowed now stays so, and is stopped too.
        SHELL.with(|shell| std::mem::forget(shell.try_borrow_mut()));
        fail(&format!(
            "PopCap Lab stopped on an internal error ({panic}). The address holds your scenario: \
             reload to go on, and please report it."
        ));
    }));
    app::connect(|message| enqueue(|shell| shell.receive(message)));
    SHELL.with_borrow_mut(|shell| *shell = Some(Shell::new()));
    input::listen();
    enqueue(Shell::follow_address);
}

/// Runs `task` now, or after the task that is running.
fn enqueue(task: impl FnOnce(&mut Shell) + 'static) {
    TASKS.with_borrow_mut(|tasks| tasks.push_back(Box::new(task)));
    SHELL.with(|shell| {
        let Ok(mut shell) = shell.try_borrow_mut() else {
            return;
        };
        let Some(shell) = shell.as_mut() else { return };
        while let Some(task) = TASKS.with_borrow_mut(VecDeque::pop_front) {
            task(shell);
        }
    });
}

fn after(milliseconds: f64, task: fn(&mut Shell)) {
    dom::after(milliseconds, move || enqueue(task));
}

struct Shell {
    app: App,
    /// Each place's section, and the place once it has been visited.
    places: Vec<(Element, Option<Box<dyn Place>>)>,
    visible: Option<PlaceId>,
    files: FileCard,
    /// Why the jobs may not run, if there is a reason.
    hold: Option<Hold>,
    /// The Share dialog, while it is open.
    share: Option<Share>,
    definition: Option<Definition>,
    notice_log: NoticeLog,
    /// Whether a presenter has blanked the screen.
    is_blank: bool,
    on_frame: Closure<dyn FnMut(f64)>,
    awaits_frame: bool,
    has_unshown_news: bool,
    /// Whether the address bar is behind, and a timer will bring it up to date.
    awaits_history: bool,
    /// The era that was last rendered; see [`App::era`].
    rendered_era: u32,
}

impl Shell {
    fn new() -> Self {
        let (nav, main) = (
            dom::find(&dom::root(), ".top nav"),
            dom::find(&dom::root(), "main"),
        );
        let sections = PlaceId::ALL.iter().map(|place| {
            let tab = dom::add_text(&nav, "a", "", place.label());
            dom::set_action(&tab, ShellAction::GoToPlace);
            dom::set_attr(&tab, "data-value", place.name());
            let section = dom::add(&main, "section", "place");
            dom::set_attr(&section, "id", &format!("place-{}", place.name()));
            dom::set_attr(&section, "aria-label", place.label());
            dom::show(&section, false);
            (section, None)
        });
        Self {
            app: App::new(),
            places: sections.collect(),
            visible: None,
            files: FileCard::new(&main),
            hold: None,
            share: None,
            definition: None,
            notice_log: NoticeLog::new(dom::find(&dom::root(), "#notices")),
            is_blank: false,
            on_frame: Closure::new(|time| enqueue(move |shell| shell.frame(time))),
            awaits_frame: false,
            has_unshown_news: false,
            awaits_history: false,
            rendered_era: 0,
        }
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Change(change) => change(&mut self.app),
            Message::Act(action, trigger) => self.perform(action, &trigger),
            Message::FromWorker(message) => return self.hear(message),
            Message::Redraw => return self.ask_for_frame(),
        }
        self.settle();
    }

    fn hear(&mut self, message: WorkerMessage) {
        let is_urgent = self.app.pool.hear(message).unwrap_or_else(|cause| {
            self.app.warn(cause);
            true
        });
        self.tell(&Event::Progress);
        // `carry_through` writes the link, which is slow, and most news does not change it.
        if self.app.changed {
            self.carry_through();
        } else {
            self.app.pool.schedule(Hold::allows(self.hold.as_ref()));
        }
        if is_urgent || !self.is_busy() {
            self.ask_for_frame();
        } else if !std::mem::replace(&mut self.has_unshown_news, true) {
            let wait = if self.app.pool.is_crowded() {
                CROWDED_NEWS_MILLISECONDS
            } else {
                NEWS_MILLISECONDS
            };
            after(wait, |shell| {
                shell.has_unshown_news = false;
                shell.ask_for_frame();
            });
        }
    }

    /// Shows what the address bar says.
    fn follow_address(&mut self) {
        self.app
            .open(&dom::window().location().hash().unwrap_or_default());
        self.app.history.moved();
        self.settle();
    }

    fn tell(&mut self, event: &Event) {
        if let Some(place) = self.visible {
            mounted(&mut self.places, place).update(&mut self.app, event);
        }
    }

    fn is_busy(&self) -> bool {
        Hold::allows(self.hold.as_ref()).is_some_and(|lowest| self.app.pool.is_busy_with(lowest))
    }

    /// Follows up a change of state, and asks for the frame that will show it.
    fn settle(&mut self) {
        self.carry_through();
        self.ask_for_frame();
    }

    /// Carries a change of state through to the visible place, the workers and the address bar.
    fn carry_through(&mut self) {
        /// A place may answer a change with another, but not for ever.
        const MOST_ROUNDS: usize = 8;
        for _ in 0..MOST_ROUNDS {
            if !std::mem::take(&mut self.app.changed) {
                break;
            }
            self.show_place();
            self.tell(&Event::Changed);
            let place = mounted(&mut self.places, self.app.place());
            self.hold = Hold::needed(&mut self.app, place);
        }
        if self.app.stopped && self.hold.is_none() {
            self.hold = Some(Hold::Stopped);
        }
        self.app.pool.schedule(Hold::allows(self.hold.as_ref()));
        // Changing the address takes the browser longer than a frame, so it waits until a dragged
        // slider is released.
        if !pointer::is_dragging()
            && let Some(wait) = self.app.history.follow(self.app.document.link())
            && !std::mem::replace(&mut self.awaits_history, true)
        {
            after(wait, |shell| {
                shell.awaits_history = false;
                shell.settle();
            });
        }
        if self.app.pool.is_busy() || self.awaits_history {
            self.show_state();
        }
    }

    fn show_place(&mut self) {
        let place = self.app.place();
        if self.visible == Some(place) {
            return;
        }
        if let Some(left) = self.visible {
            let section = self.places[left as usize].0.clone();
            let had_focus = section.contains(dom::document().active_element().as_deref());
            self.tell(&Event::Left);
            dom::show(&section, false);
            if had_focus {
                dom::focus(&dom::find(&dom::root(), "main"));
            }
            dom::window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        mounted(&mut self.places, place);
        let section = &self.places[place as usize].0;
        self.files.move_to(section);
        dom::show(section, true);
        self.visible = Some(place);
    }

    fn ask_for_frame(&mut self) {
        if !std::mem::replace(&mut self.awaits_frame, true) {
            let callback = self.on_frame.as_ref().unchecked_ref();
            dom::window()
                .request_animation_frame(callback)
                .expect("animation frames");
        }
    }

    fn frame(&mut self, time: f64) {
        if std::mem::take(&mut self.app.wants_frame) {
            self.tell(&Event::Frame(time));
            self.settle();
        }
        self.render();
        if self.app.pool.release_core() {
            // The timer lets the browser paint this frame before more jobs take the core.
            after(0.0, Shell::carry_through);
        }
        self.awaits_frame = false;
        if self.app.wants_frame {
            self.ask_for_frame();
        }
    }

    fn render(&mut self) {
        let is_same_era = self.rendered_era == self.app.era();
        self.rendered_era = self.app.era();
        self.app.may_linger = is_same_era && self.is_busy();
        self.share.take_if(|_| !is_same_era);
        self.definition.take_if(|_| !is_same_era);
        let (app, root) = (&self.app, dom::root());
        dom::set_class(&root, "presenting", app.document.is_presenting);
        dom::set_class(&root, "embedded", app.document.is_embedded);
        for (tab, address) in dom::find_all(&root, ".top nav a")
            .iter()
            .zip(&app.document.addresses)
        {
            dom::set_attr(tab, "href", &address.link());
            let current = if address.place == app.place() {
                "page"
            } else {
                "false"
            };
            dom::set_attr(tab, "aria-current", current);
        }
        let present = dom::find_action(&root, ShellAction::TogglePresenting);
        dom::set_state(&present, "aria-pressed", app.document.is_presenting);
        dom::set_attr(&dom::find(&root, "#help"), "href", app.place().help());
        dom::set_attr(
            &dom::find(&root, "#whole-page"),
            "href",
            &share::whole_page(app),
        );
        dom::set_style(
            &dom::find(&root, "#activity"),
            "--done",
            &app.pool.progress().to_string(),
        );
        dom::set_text_in(&root, "title", &title(app));
        dom::set_class(&root, "blank", self.is_blank);
        self.notice_log.render(&app.notices);
        gate::render(self.hold.as_ref(), &dom::find(&root, "#gate"));
        mounted(&mut self.places, app.place()).render(app);
        self.files.render(app);
        self.share.iter().for_each(|share| share.render(app));
        self.show_state();
    }

    /// Says in `data-state` what the page is doing, for the stylesheets and the tests.
    fn show_state(&self) {
        let state = match &self.hold {
            _ if self.is_busy() => "busy",
            Some(_) => "held",
            None if self.awaits_history => "settling",
            None => "idle",
        };
        dom::set_attr(&dom::root(), "data-state", state);
    }
}

/// A place, which is built in its empty section now if this is its first visit.
fn mounted(places: &mut [(Element, Option<Box<dyn Place>>)], id: PlaceId) -> &mut dyn Place {
    let mount = match id {
        PlaceId::Lab => lab::mount,
        PlaceId::Network => network::mount,
        PlaceId::Lessons => lessons::mount,
        PlaceId::Papers => papers::mount,
        PlaceId::Log => log::mount,
    };
    let (section, place) = &mut places[id as usize];
    place.get_or_insert_with(|| mount(section)).as_mut()
}

fn title(app: &App) -> String {
    let own = app.scenario().choice(crate::scenario::Key::Title);
    match app.place() {
        _ if !own.is_empty() => format!("{own} · PopCap Lab"),
        PlaceId::Lab => format!("{} · PopCap Lab", app.scenario().origin().label),
        place => format!("{} · PopCap Lab", place.label()),
    }
}
