//! The loop: it hands events to the visible place, starts the jobs that follow, and renders.

mod clipboard;
mod gate;
mod input;
mod route;
mod share;

use super::action::{Action, ShellAction, Trigger};
use super::notices::NoticeLog;
use super::places::{LAB, PLACES};
use super::terms::Definition;
use super::{App, Event, Place, dom, plot};
use gate::Hold;
pub use gate::span;
pub use input::{is_dragging, is_focus_by_pointer};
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

/// Changes the state from a callback.
pub fn later(change: impl FnOnce(&mut App) + 'static) {
    enqueue(|shell| {
        change(&mut shell.app);
        shell.settle();
    });
}

/// Performs an action that no element stands for, such as a keyboard shortcut's.
pub fn act(action: impl Into<Action>) {
    send(action.into(), Trigger::default());
}

/// Performs an action for an event that the shell does not listen to itself.
pub fn act_on(action: impl Into<Action>, element: &Element) {
    let trigger = Trigger {
        value: String::new(),
        element: Some(element.clone()),
    };
    send(action.into(), trigger);
}

/// Asks for a render.
pub fn redraw() {
    enqueue(Shell::ask_for_frame);
}

fn send(action: Action, trigger: Trigger) {
    enqueue(move |shell| {
        shell.perform(action, &trigger);
        shell.settle();
    });
}

/// Whether jobs are under way. This is for timers: while the shell is running a task, its state
/// cannot be read from outside, and the answer is no.
pub fn is_busy() -> bool {
    SHELL.with(|shell| {
        let shell = shell.try_borrow();
        shell.is_ok_and(|shell| shell.as_ref().is_some_and(Shell::is_busy))
    })
}

/// Whether the page is inside another page's frame.
pub fn is_framed() -> bool {
    let window = dom::window();
    dom::get(&window, "parent") != JsValue::from(window)
}

struct Shell {
    app: App,
    /// Each place's section, and the place once it has been visited.
    places: Vec<(Element, Option<Box<dyn Place>>)>,
    visible: Option<usize>,
    /// Why no job may run, if there is a reason.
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
}

impl Shell {
    fn new() -> Self {
        let (nav, main) = (
            dom::find(&dom::root(), ".top nav"),
            dom::find(&dom::root(), "main"),
        );
        let sections = PLACES.iter().map(|place| {
            let tab = dom::add_text(&nav, "a", "", &place.label());
            dom::set_action(&tab, ShellAction::GoToPlace);
            dom::set_attr(&tab, "data-value", place.name);
            let section = dom::add(&main, "section", "place");
            dom::set_attr(&section, "id", &format!("place-{}", place.name));
            dom::set_attr(&section, "aria-label", &place.label());
            dom::show(&section, false);
            (section, None)
        });
        let mut shell = Self {
            app: App::new(),
            places: sections.collect(),
            visible: None,
            hold: None,
            share: None,
            definition: None,
            notice_log: NoticeLog::new(dom::find(&dom::root(), "#notices")),
            is_blank: false,
            on_frame: Closure::new(|time| enqueue(move |shell| shell.frame(time))),
            awaits_frame: false,
            has_unshown_news: false,
        };
        // Files may be dropped on any place, and their preview is in the Lab.
        mounted(&mut shell.places, LAB);
        shell
    }

    /// Shows what the address bar says.
    fn follow_address(&mut self) {
        self.app
            .open(&dom::window().location().hash().unwrap_or_default());
        self.app.history.moved();
        self.settle();
    }

    fn tell(&mut self, event: &Event) {
        if let Some(index) = self.visible {
            mounted(&mut self.places, index).update(&mut self.app, event);
        }
    }

    fn is_busy(&self) -> bool {
        self.hold.is_none() && self.app.pool.is_busy()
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
            let index = self.app.place();
            self.hold = Hold::needed(&mut self.app, mounted(&mut self.places, index));
        }
        if self.app.stopped && self.hold.is_none() {
            self.hold = Some(Hold::Stopped);
        }
        self.app.pool.schedule(self.hold.is_some());
        // Changing the address takes the browser longer than a frame, so it waits until a dragged
        // slider is released.
        if !is_dragging() {
            // An iframe shares its history with the page around it, so it must add no steps to it.
            self.app.history.follow(self.app.own_link(), !is_framed());
        }
        if self.app.pool.is_busy() || self.app.history.is_behind() {
            self.show_state();
        }
    }

    fn show_place(&mut self) {
        let root = dom::root();
        dom::set_class(&root, "presenting", self.app.presenting());
        dom::set_class(&root, "embedded", self.app.embedded());
        let index = self.app.place();
        if self.visible == Some(index) {
            return;
        }
        if let Some(left) = self.visible {
            let had_focus = self.places[left]
                .0
                .contains(dom::document().active_element().as_deref());
            self.tell(&Event::Left);
            self.definition = None;
            dom::show(&self.places[left].0, false);
            if had_focus {
                dom::focus(&dom::find(&root, "main"));
            }
            dom::window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        dom::show(&self.places[index].0, true);
        self.visible = Some(index);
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
        let place = self.places[self.app.place()].0.clone();
        if plot::follow_link(&mut self.app, &place) {
            self.carry_through();
            self.render();
        }
        if self.app.pool.release_core() {
            // The timer lets the browser paint this frame before more jobs take the core.
            dom::after(0.0, || enqueue(Shell::carry_through));
        }
        self.awaits_frame = false;
        if self.app.wants_frame {
            self.ask_for_frame();
        }
    }

    fn render(&mut self) {
        let (app, root) = (&self.app, dom::root());
        for (tab, address) in dom::find_all(&root, ".top nav a")
            .iter()
            .zip(app.addresses())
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
        dom::set_attr(&present, "aria-pressed", &app.presenting().to_string());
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
        self.show_state();
    }

    /// Says in `data-state` what the page is doing, for the stylesheets and the tests.
    fn show_state(&self) {
        let state = match &self.hold {
            Some(_) => "held",
            None if self.app.pool.is_busy() => "busy",
            None if self.app.history.is_behind() => "settling",
            None => "idle",
        };
        dom::set_attr(&dom::root(), "data-state", state);
    }
}

/// The place at `index`, which is built now if this is its first visit.
fn mounted(places: &mut [(Element, Option<Box<dyn Place>>)], index: usize) -> &mut dyn Place {
    let (section, place) = &mut places[index];
    place
        .get_or_insert_with(|| (PLACES[index].mount)(section))
        .as_mut()
}

fn title(app: &App) -> String {
    let own = app.scenario().choice(crate::scenario::Key::Title);
    match app.place() {
        _ if !own.is_empty() => format!("{own} · PopCap Lab"),
        LAB => format!("{} · PopCap Lab", app.scenario().origin().label),
        place => format!("{} · PopCap Lab", PLACES[place].label()),
    }
}

/// Changes the state after a message from one of the pool's workers. `news` makes the change, and
/// returns whether it must be drawn at once.
pub fn report(news: impl FnOnce(&mut App) -> bool + 'static) {
    enqueue(|shell| {
        let is_urgent = news(&mut shell.app);
        shell.tell(&Event::Progress);
        // `carry_through` writes the link, which is slow, and most news does not change it.
        if shell.app.changed {
            shell.carry_through();
        } else {
            shell.app.pool.schedule(shell.hold.is_some());
        }
        if is_urgent || !shell.app.pool.is_busy() {
            shell.ask_for_frame();
        } else if !std::mem::replace(&mut shell.has_unshown_news, true) {
            let wait = if shell.app.pool.is_crowded() {
                CROWDED_NEWS_MILLISECONDS
            } else {
                NEWS_MILLISECONDS
            };
            dom::after(wait, || {
                enqueue(|shell| {
                    shell.has_unshown_news = false;
                    shell.ask_for_frame();
                });
            });
        }
    });
}
