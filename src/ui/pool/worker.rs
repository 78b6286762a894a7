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

const SLICE_MILLISECONDS: f64 = 12.0;
const FIRST_NEWS_MILLISECONDS: f64 = 15.0;
/// How often news is sent. A run that takes turns reports half as often.
const NEWS_MILLISECONDS: f64 = 200.0;
/// It also tells its progress after this part of the work that remains, so turns shorten towards the end.
const TURN: f64 = 0.25;
/// Reports come less often if they would take a large part of the time.
const WORK_PER_REPORT: f64 = 20.0;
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
    next_report: f64,
    /// The milliseconds that its steps have taken.
    worked: f64,
    is_resting: bool,
    /// Whether it has had to share the cores.
    takes_turns: bool,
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
            match wire::unpack(message) {
                Order::Start(start) => self.duty = Some(Duty::new(start)),
                Order::Stop => self.duty = None,
                // The run may have ended while the order was on its way.
                Order::Rest(rests) => self.duty.iter_mut().for_each(|duty| duty.rest(rests)),
            }
            self.set_alarm();
        }
    }

    fn set_alarm(&mut self) {
        let has_work = self.duty.as_ref().is_some_and(|duty| !duty.is_resting);
        if has_work && !std::mem::replace(&mut self.is_alarm_set, true) {
            self.alarm
                .post_message(&JsValue::NULL)
                .expect("an open channel");
        }
    }

    fn wake(&mut self) {
        self.is_alarm_set = false;
        let Some(duty) = self.duty.as_mut().filter(|duty| !duty.is_resting) else {
            return;
        };
        let stage = duty
            .slice(&self.data)
            .unwrap_or_else(|e| Some(Stage::Failed(e.to_string())));
        if let Some(stage) = stage {
            let is_over = !matches!(stage, Stage::Running(..));
            spawn::reply(&wire::pack(&News {
                run: duty.start.run,
                stage,
                left: duty.left(),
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
    fn new(start: Start) -> Self {
        Self {
            start,
            running: None,
            steps: FIRST_STEPS,
            next_news: Date::now() + FIRST_NEWS_MILLISECONDS,
            next_report: 0.0,
            worked: 0.0,
            is_resting: false,
            takes_turns: false,
        }
    }

    fn rest(&mut self, rests: bool) {
        (self.is_resting, self.takes_turns) = (rests, true);
    }

    /// See [`News::left`].
    fn left(&self) -> f64 {
        match self.running.as_ref().map(Running::progress) {
            Some(done) if self.worked >= SLICE_MILLISECONDS => self.worked * (1.0 - done) / done,
            _ => f64::INFINITY,
        }
    }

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
        self.worked += ended - began;
        let factor = (SLICE_MILLISECONDS / (ended - began).max(1.0)).clamp(0.5, 4.0);
        self.steps = ((f64::from(self.steps) * factor) as u32).max(1);
        if ended < self.next_news {
            return Ok(None);
        }
        let progress = running.progress();
        let report = (self.start.streams && ended >= self.next_report).then(|| running.report());
        if report.is_some() {
            let now = Date::now();
            let earliest = now + WORK_PER_REPORT * (now - ended);
            self.next_report = beat_after(
                earliest,
                NEWS_MILLISECONDS * if self.takes_turns { 2.0 } else { 1.0 },
            );
        }
        self.next_news = beat_after(ended, NEWS_MILLISECONDS);
        if self.takes_turns {
            self.next_news = self.next_news.min(ended + TURN * self.left());
        }
        Ok(Some(Stage::Running(progress, report)))
    }
}

/// The next beat of a clock that all workers share, so that the page takes their news together.
fn beat_after(time: f64, milliseconds: f64) -> f64 {
    ((time / milliseconds).floor() + 1.0) * milliseconds
}
