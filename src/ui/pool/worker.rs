//! The code that runs inside a worker.
//!
//! A worker hears the page only while it is not computing. So it runs its one job in short slices,
//! and returns to the event loop after each, where a newer order can stop or replace the job.

use super::wire::{self, News, Order, Stage, Start};
use crate::data::Data;
use crate::engine::Passes;
use crate::error::Result;
use crate::miniature::Shelves;
use crate::scenario::limits::WORKER_SHELF;
use crate::study::job::Running;
use crate::ui::{columns, dom, spawn};
use js_sys::Date;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use wasm_bindgen::JsValue;
use web_sys::{MessageChannel, MessagePort};

/// How long a slice should take. The number of steps in a slice is adjusted to match.
const SLICE_MILLISECONDS: f64 = 12.0;
/// The number of steps in the first slice, before the speed of the run is known.
const FIRST_STEPS: u32 = 500;
/// The first news is sent this soon, so that a moved slider gets a new curve at once.
const FIRST_NEWS_MILLISECONDS: f64 = 15.0;
/// The time between later messages.
const NEWS_MILLISECONDS: f64 = 200.0;
/// A run that takes turns also sends news once it has done this share of its remaining work. The
/// page then hands out turns again, so turns get shorter towards the end.
const TURN_SHARE: f64 = 0.25;
/// After making a report, a run works for at least this many times as long before the next.
const WORK_PER_REPORT: f64 = 20.0;

struct Worker {
    data: Data,
    /// Most sliders leave the requests as they are, so the next job can often use the last one's.
    shelves: Shelves,
    job: Option<CurrentJob>,
    /// The worker starts its next slice by posting itself a message on this port. A timer would
    /// do the same, but browsers make a timer wait at least 4 ms.
    alarm: MessagePort,
    is_alarm_set: bool,
}

struct CurrentJob {
    start: Start,
    /// This is set up in the first slice and not when the order arrives. An order that is replaced
    /// straight away, as while a slider is dragged, then costs nothing.
    running: Option<Running>,
    /// How many steps the next slice takes.
    steps: u32,
    /// When the progress is next sent.
    next_news: f64,
    /// When news may next include a report, which takes time to make and to draw.
    next_report: f64,
    /// The milliseconds that its steps have taken.
    worked: f64,
    is_resting: bool,
    /// Whether the page has told it to take turns with other jobs.
    takes_turns: bool,
}

/// Serves the page's orders.
pub fn run_worker() {
    let channel = MessageChannel::new().expect("a message channel");
    let worker = Worker {
        data: Data::default(),
        shelves: Shelves::new(WORKER_SHELF),
        job: None,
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
                Order::Start(start) => self.job = Some(CurrentJob::new(start)),
                Order::Stop => self.job = None,
                // The run may have ended while the order was on its way.
                Order::Rest(rests) => self.job.iter_mut().for_each(|job| job.rest(rests)),
            }
            self.set_alarm();
        }
    }

    fn set_alarm(&mut self) {
        let has_work = self.job.as_ref().is_some_and(|job| !job.is_resting);
        if has_work && !std::mem::replace(&mut self.is_alarm_set, true) {
            self.alarm
                .post_message(&JsValue::NULL)
                .expect("an open channel");
        }
    }

    /// Runs one slice, and sends the news if any is due.
    fn wake(&mut self) {
        self.is_alarm_set = false;
        let Some(job) = self.job.as_mut().filter(|job| !job.is_resting) else {
            return;
        };
        let stage = job
            .slice(&self.data, &self.shelves)
            .unwrap_or_else(|e| Some(Stage::Failed(e.to_string())));
        if let Some(stage) = stage {
            let is_over = !matches!(stage, Stage::Running(..));
            spawn::reply(&wire::pack(&News {
                run: job.start.run,
                stage,
                left: job.left(),
                leeway: job.running.as_ref().and_then(Running::leeway),
            }));
            if is_over {
                self.job = None;
            }
        }
        self.set_alarm();
    }
}

impl CurrentJob {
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
    fn slice(&mut self, data: &Data, shelves: &Shelves) -> Result<Option<Stage>> {
        let Some(running) = &mut self.running else {
            // A plain run is kept for whichever view asks for it later, so it wants every measure.
            self.running = Some(Running::start(
                &self.start.job,
                data,
                Passes::MEASURES,
                Some(shelves),
            )?);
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
            // When cores are short, reports come half as often, to leave more time for the runs.
            self.next_report = beat_after(
                earliest,
                NEWS_MILLISECONDS * if self.takes_turns { 2.0 } else { 1.0 },
            );
        }
        self.next_news = beat_after(ended, NEWS_MILLISECONDS);
        if self.takes_turns {
            self.next_news = self.next_news.min(ended + TURN_SHARE * self.left());
        }
        Ok(Some(Stage::Running(progress, report)))
    }
}

/// The first multiple of `milliseconds` after `time`. All workers read the same clock, so their news
/// arrives together, and the page draws once for all of them.
fn beat_after(time: f64, milliseconds: f64) -> f64 {
    ((time / milliseconds).floor() + 1.0) * milliseconds
}
