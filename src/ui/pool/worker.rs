//! Inside a worker: one job at a time, in slices short enough that a newer order is soon heard.

use super::wire::{self, News, Order, Stage, Start};
use crate::data::Data;
use crate::error::Result;
use crate::study::job::Running;
use crate::ui::{columns, dom, spawn};
use js_sys::Date;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use wasm_bindgen::JsValue;
use web_sys::{MessageChannel, MessagePort};

const SLICE_MILLISECONDS: f64 = 8.0;
const FIRST_NEWS_MILLISECONDS: f64 = 15.0;
/// News comes this often, or less so if that would take a large part of the time.
const NEWS_MILLISECONDS: f64 = 200.0;
const WORK_PER_NEWS: f64 = 20.0;
const FIRST_STEPS: u32 = 500;

struct Worker {
    data: Data,
    duty: Option<Duty>,
    /// A message to oneself yields to the event loop without a timer's 4 ms floor.
    alarm: MessagePort,
    is_alarm_set: bool,
}

struct Duty {
    start: Start,
    /// Made in the first slice, so that an order that is already out of date costs nothing.
    running: Option<Running>,
    steps: u32,
    next_news: f64,
}

/// Serves the page's orders.
pub fn run_worker() {
    let channel = MessageChannel::new().expect("a message channel");
    let worker = Worker {
        data: Data::default(),
        duty: None,
        alarm: channel.port2(),
        is_alarm_set: false,
    };
    let worker = Rc::new(RefCell::new(worker));
    let woken = Rc::clone(&worker);
    dom::listen(&channel.port1(), "message", move |_: JsValue| {
        woken.borrow_mut().wake()
    })
    .forever();
    channel.port1().start();
    spawn::serve(move |message| worker.borrow_mut().obey(message));
}

impl Worker {
    fn obey(&mut self, message: JsValue) {
        if let Some(catalog) = columns::catalog_from_js(&message) {
            self.data.catalog = Some(Arc::new(catalog));
        } else if let Some(trace) = columns::trace_from_js(&message) {
            self.data.trace = Some(Arc::new(trace));
        } else {
            self.duty = match wire::unpack(message) {
                Order::Start(start) => {
                    let next_news = Date::now() + FIRST_NEWS_MILLISECONDS;
                    Some(Duty {
                        start,
                        running: None,
                        steps: FIRST_STEPS,
                        next_news,
                    })
                }
                Order::Stop => None,
            };
            self.set_alarm();
        }
    }

    fn set_alarm(&mut self) {
        if self.duty.is_some() && !std::mem::replace(&mut self.is_alarm_set, true) {
            self.alarm
                .post_message(&JsValue::NULL)
                .expect("an open channel");
        }
    }

    fn wake(&mut self) {
        self.is_alarm_set = false;
        let Some(duty) = &mut self.duty else { return };
        let stage = duty
            .slice(&self.data)
            .unwrap_or_else(|e| Some(Stage::Failed(e.to_string())));
        if let Some(stage) = stage {
            let is_over = !matches!(stage, Stage::Running(..));
            spawn::reply(&wire::pack(&News {
                run: duty.start.run,
                stage,
                leeway: duty.running.as_ref().and_then(Running::leeway),
            }));
            if is_over {
                self.duty = None;
            }
        }
        self.set_alarm();
    }
}

impl Duty {
    /// Works for a slice, and returns any news that is due.
    fn slice(&mut self, data: &Data) -> Result<Option<Stage>> {
        let Some(running) = &mut self.running else {
            self.running = Some(Running::start(&self.start.job, data)?);
            return Ok(None);
        };
        let began = Date::now();
        if running.advance(self.steps) {
            return Ok(Some(Stage::Done(running.report())));
        }
        let ended = Date::now();
        let factor = (SLICE_MILLISECONDS / (ended - began).max(1.0)).clamp(0.5, 4.0);
        self.steps = ((f64::from(self.steps) * factor) as u32).max(1);
        if ended < self.next_news {
            return Ok(None);
        }
        let report = self.start.streams.then(|| running.report());
        let now = Date::now();
        // On a beat that all workers share, so that the page draws their news together.
        let earliest = now + WORK_PER_NEWS * (now - ended);
        self.next_news = ((earliest / NEWS_MILLISECONDS).floor() + 1.0) * NEWS_MILLISECONDS;
        Ok(Some(Stage::Running(running.progress(), report)))
    }
}
