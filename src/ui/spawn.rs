//! Starts a web worker and carries messages to and from it. [`spawn`] is the page's end, and
//! [`serve`] is the worker's.
//!
//! A worker's first message names the build that it comes from. This handshake tells the page that
//! the worker is listening, and that the two agree on the form of their messages.

use super::dom::{self, Listener};
use std::cell::RefCell;
use std::rc::{Rc, Weak};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent, Worker};

/// Identifies this build of the page. `build.rs` sets it to a checksum of the sources.
const BUILD: &str = env!("POPCAP_BUILD");

/// A message with one of these fields is the handshake or a worker's last words. This module deals
/// with both itself, and passes all other messages on.
const READY: &str = "popcapReady";
const FAILURE: &str = "popcapFailure";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = popcapLoader, js_name = startWorker)]
    fn start_worker(name: &str) -> js_sys::Promise;
}

/// A worker, terminated when dropped.
pub struct Spawned(Rc<Channel>);

struct Channel {
    state: RefCell<State>,
    on_message: RefCell<Box<dyn FnMut(JsValue)>>,
    on_failure: RefCell<Box<dyn FnMut(String)>>,
}

#[derive(Default)]
struct State {
    worker: Option<(Worker, [Listener; 2])>,
    /// Messages wait here until the handshake, because a worker would lose any that came earlier.
    waiting: Vec<JsValue>,
    is_ready: bool,
    has_failed: bool,
}

/// Starts a worker that runs the binary `name`. If the worker dies or cannot start, `on_failure` is
/// called once, with a sentence for the user.
pub fn spawn(
    name: &str,
    on_message: impl FnMut(JsValue) + 'static,
    on_failure: impl FnMut(String) + 'static,
) -> Spawned {
    let channel = Rc::new(Channel {
        state: RefCell::default(),
        on_message: RefCell::new(Box::new(on_message)),
        on_failure: RefCell::new(Box::new(on_failure)),
    });
    let weak = Rc::downgrade(&channel);
    dom::when_settled(&start_worker(name), move |started| {
        match (weak.upgrade(), started) {
            (Some(channel), Ok(worker)) => channel.attach(worker.unchecked_into(), &weak),
            (Some(channel), Err(error)) => channel.fail(&dom::get(&error, "message")),
            (None, Ok(worker)) => worker.unchecked_into::<Worker>().terminate(),
            (None, Err(_)) => {}
        }
    });
    Spawned(channel)
}

impl Spawned {
    pub fn post(&self, message: &JsValue) {
        let mut state = self.0.state.borrow_mut();
        match &state.worker {
            Some((worker, _)) if state.is_ready => {
                if let Err(error) = worker.post_message(message) {
                    // Copying a large file can run out of memory. The caller is in the middle of a
                    // change, so it hears of this from a timer and not from inside this call.
                    let channel = Rc::clone(&self.0);
                    dom::after(0.0, move || channel.fail(&dom::get(&error, "message")));
                }
            }
            _ => state.waiting.push(message.clone()),
        }
    }

    /// Whether the handshake has succeeded.
    pub fn is_ready(&self) -> bool {
        self.0.state.borrow().is_ready
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        if let Some((worker, _)) = &self.state.get_mut().worker {
            worker.terminate();
        }
    }
}

impl Channel {
    fn attach(&self, worker: Worker, this: &Weak<Self>) {
        let on = |name, handle: fn(&Self, web_sys::Event)| {
            let this = this.clone();
            dom::listen(&worker, name, move |event| {
                if let Some(channel) = this.upgrade() {
                    handle(&channel, event);
                }
            })
        };
        let listeners = [
            on("message", |channel, event| {
                channel.receive(dom::get(&event, "data"))
            }),
            on("error", |channel, event| {
                event.prevent_default();
                channel.fail(&dom::get(&event, "message"));
            }),
        ];
        self.state.borrow_mut().worker = Some((worker, listeners));
    }

    fn receive(&self, message: JsValue) {
        let field = |name| {
            if message.is_object() {
                dom::get(&message, name)
            } else {
                JsValue::NULL
            }
        };
        if self.state.borrow().has_failed {
            return;
        }
        if let Some(build) = field(READY).as_string() {
            self.greet(&build);
        } else if field(FAILURE).is_string() {
            self.fail(&field(FAILURE));
        } else {
            (self.on_message.borrow_mut())(message);
        }
    }

    fn greet(&self, build: &str) {
        if build != BUILD {
            return self.end(
                "This page and its workers are from different versions, probably because the site \
                 has just been updated. Reload the page; the address holds your scenario."
                    .into(),
            );
        }
        let mut state = self.state.borrow_mut();
        state.is_ready = true;
        let waiting = std::mem::take(&mut state.waiting);
        let worker = state.worker.as_ref().map(|(worker, _)| worker.clone());
        drop(state);
        let post = |worker: Worker| waiting.iter().try_for_each(|one| worker.post_message(one));
        if let Some(Err(error)) = worker.map(post) {
            self.fail(&dom::get(&error, "message"));
        }
    }

    fn fail(&self, cause: &JsValue) {
        let cause = cause
            .as_string()
            .unwrap_or_else(|| "its script did not arrive".into());
        // A panic names its place and then its cause. What follows is a JavaScript stack.
        let cause = cause.lines().take(2).collect::<Vec<_>>().join(" ");
        let is_ready = self.state.borrow().is_ready;
        self.end(if !is_ready {
            format!(
                "A worker could not be started ({cause}). Check the connection, then reload the \
                 page; the address holds your scenario."
            )
        } else if cause.contains("unreachable") || cause.contains("memory") {
            // A panic sends its own message before it traps. A trap without one means that an
            // allocation failed.
            "A worker ran out of memory. Try fewer peers or videos, or a smaller file.".into()
        } else {
            format!("A worker stopped on an internal error ({cause}). Please report this link.")
        });
    }

    fn end(&self, message: String) {
        let mut state = self.state.borrow_mut();
        if std::mem::replace(&mut state.has_failed, true) {
            return;
        }
        if let Some((worker, _)) = &state.worker {
            worker.terminate();
        }
        drop(state);
        (self.on_failure.borrow_mut())(message);
    }
}

/// In a worker: sends a message to the page.
pub fn reply(message: &JsValue) {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    scope
        .post_message(message)
        .expect("enough memory to copy a message");
}

fn announce(field: &str, text: &str) {
    let message = js_sys::Object::new();
    dom::put(&message, field, &text.into());
    reply(&message);
}

/// In a worker: hands each of the page's messages to `handle`, from now on.
pub fn serve(handle: impl Fn(JsValue) + 'static) {
    std::panic::set_hook(Box::new(|panic| announce(FAILURE, &panic.to_string())));
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    dom::listen(&scope, "message", move |event: MessageEvent| {
        handle(event.data())
    })
    .forever();
    announce(READY, BUILD);
}
