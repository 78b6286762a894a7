//! How callbacks reach the loop, without knowing the shell that runs it.

use super::App;
use crate::ui::action::{Action, Trigger};
use crate::ui::pool::WorkerMessage;
use std::cell::OnceCell;

pub enum Message {
    Change(Box<dyn FnOnce(&mut App)>),
    Act(Action, Trigger),
    FromWorker(WorkerMessage),
    Redraw,
}

thread_local! {
    static RECEIVER: OnceCell<fn(Message)> = const { OnceCell::new() };
}

/// Has `receiver` take all messages from now on.
pub fn connect(receiver: fn(Message)) {
    RECEIVER.with(|cell| *cell.get_or_init(|| receiver));
}

pub(super) fn post(message: Message) {
    RECEIVER.with(|cell| *cell.get().expect("a running page"))(message);
}

/// Changes the state from a callback.
pub fn later(change: impl FnOnce(&mut App) + 'static) {
    post(Message::Change(Box::new(change)));
}

pub fn send(action: impl Into<Action>, trigger: Trigger) {
    post(Message::Act(action.into(), trigger));
}

/// Performs an action that no element stands for, such as a keyboard shortcut's.
pub fn act(action: impl Into<Action>) {
    send(action, Trigger::default());
}

/// Asks for a render.
pub fn redraw() {
    post(Message::Redraw);
}
