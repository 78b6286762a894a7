//! The pool of web workers that run the page's simulations.
//!
//! A place submits a job and gets a [`JobHandle`], through which it reads the results. The job is
//! wanted for as long as someone holds a handle to it. After each change, the shell calls
//! [`Pool::schedule`], which stops the jobs that are no longer wanted and starts those that are
//! next. Finished jobs are kept for a while, so that returning to an earlier value needs no new run.
//!
//! `turns` decides how the jobs share the processor's cores, and `memory` how they share the memory.
//! `wire` has the messages, and `worker` is the code at their other end. Only `worker` calls the engine.

mod handle;
mod memory;
mod turns;
mod wire;
#[cfg(feature = "workers")]
mod worker;

pub use handle::{JobHandle, Priority};
#[cfg(feature = "workers")]
pub use worker::run_worker;

use super::spawn::{Spawned, spawn};
use super::{columns, dom, pointer};
use crate::data::Data;
use crate::study::job::{Job, Task};
use handle::Submission;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::{Rc, Weak};
use wasm_bindgen::JsValue;
use wire::{News, Order, Stage, Start};

/// The pool starts with this many workers, so that a preset's three systems and its theory can all
/// be under way at once, even on two cores.
const FEWEST_WORKERS: usize = 4;
const MOST_WORKERS: usize = 8;
/// How many finished jobs are kept in case they are asked for again.
const KEPT_JOBS: usize = 600;
/// A job with a journal takes far more memory than others, so it counts as this many kept jobs.
const JOURNAL_WEIGHT: usize = 60;
/// The most memory that the censuses of the kept jobs may take.
const KEPT_CENSUS_BYTES: usize = 40 << 20;

/// What reaches the page from a worker, to be handed to [`Pool::hear`].
pub enum WorkerMessage {
    News(JsValue),
    /// The worker with this id has died, or could not start.
    Failure(u32, String),
}

pub struct Pool {
    post: fn(WorkerMessage),
    cores: usize,
    workers: Vec<Worker>,
    /// Every job that is wanted or kept, by its link and task. Equal jobs are run only once.
    known: FxHashMap<(String, Task), Weak<Submission>>,
    /// The jobs submitted since the pool was last idle, in order.
    queue: Vec<Weak<Submission>>,
    /// The finished jobs that are kept, with the most recently wanted one last.
    kept: VecDeque<Rc<Submission>>,
    /// The last id given to a worker or a run. No id is used twice, so a late message from a run
    /// that has been stopped cannot be mistaken for news of its successor.
    last_id: u32,
    /// Until this time, one core is left to the page, which has a result to draw.
    core_reserved_until: f64,
}

/// The page's end of a web worker.
struct Worker {
    id: u32,
    spawned: Spawned,
    assignment: Option<Assignment>,
    /// The estimated bytes of memory that it holds: those of its largest job so far.
    memory: f64,
    /// The hashes of the files that the worker holds, so that each is sent only once.
    catalog_hash: String,
    trace_hash: String,
}

/// The job that a worker is running.
struct Assignment {
    /// The id that the worker's news of this run will carry.
    run: u32,
    submission: Weak<Submission>,
    /// The worker's latest estimate of the work that remains; see [`News::left`].
    milliseconds_left: f64,
    /// What the worker was last told about resting. It is told nothing until there have been more
    /// jobs than cores.
    is_resting: Option<bool>,
}

impl Pool {
    pub fn new(post: fn(WorkerMessage)) -> Self {
        let cores = dom::window().navigator().hardware_concurrency() as usize;
        let mut pool = Self {
            post,
            cores: cores.clamp(1, MOST_WORKERS),
            workers: Vec::new(),
            known: FxHashMap::default(),
            queue: Vec::new(),
            kept: VecDeque::new(),
            last_id: 0,
            core_reserved_until: 0.0,
        };
        for _ in 0..FEWEST_WORKERS {
            pool.add_worker();
        }
        pool
    }

    /// Returns a handle to the job, which may have finished already. A new job does not start
    /// before the next [`Pool::schedule`].
    pub fn submit(&mut self, job: Job, priority: Priority, data: &Data) -> JobHandle {
        let description = (job.scenario.link(), job.task);
        let known = self.known.get(&description).and_then(Weak::upgrade);
        if let Some(known) = known.filter(|known| !known.has_failed()) {
            known.submit_again(priority, data);
            if let Some(index) = self.kept.iter().position(|kept| Rc::ptr_eq(kept, &known)) {
                self.kept.remove(index);
                self.kept.push_back(Rc::clone(&known));
            }
            return JobHandle(known);
        }
        let new = Rc::new(Submission::new(job, priority, data.clone()));
        self.known.insert(description, Rc::downgrade(&new));
        if self.kept.iter().any(|kept| new.share_result_of(kept)) {
            self.keep(Rc::clone(&new));
        } else {
            self.queue.push(Rc::downgrade(&new));
        }
        JobHandle(new)
    }

    /// Makes sure that no later job gets a result, or a trace, that the workers have now.
    pub fn forget_traces(&mut self) {
        self.known.clear();
        self.kept.clear();
        (self.workers.iter_mut()).for_each(|worker| worker.trace_hash.clear());
    }

    /// The jobs that are wanted, whether they are running or waiting.
    fn unfinished(&self) -> impl Iterator<Item = Rc<Submission>> {
        self.queue
            .iter()
            .filter_map(Weak::upgrade)
            .filter(|submission| !submission.is_over())
    }

    fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.workers
            .iter()
            .filter_map(|worker| worker.assignment.as_ref())
    }

    pub fn is_busy(&self) -> bool {
        self.unfinished().next().is_some()
    }

    /// Whether a job of this priority or a higher one is unfinished.
    pub fn is_busy_with(&self, priority: Priority) -> bool {
        self.unfinished().any(|job| job.priority() <= priority)
    }

    /// Whether drawing would take a large part of the processor from running jobs.
    pub fn is_crowded(&self) -> bool {
        self.cores <= 2 && self.assignments().count() >= self.cores
    }

    /// How much of what was asked for since the pool was last idle is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let wanted = self.queue.iter().filter_map(Weak::upgrade);
        let shares: Vec<_> = wanted.map(|each| JobHandle(each).progress()).collect();
        crate::units::ratio(shares.iter().sum(), shares.len() as f64)
    }

    /// Stops the jobs that nobody wants any more, and starts those that are next. Only those down to the
    /// `lowest` priority may run, and none if there is none.
    pub fn schedule(&mut self, lowest: Option<Priority>) {
        let may_run = |job: &Rc<Submission>| lowest.is_some_and(|lowest| job.priority() <= lowest);
        let must_stop = |assignment: &Assignment| {
            let submission = assignment.submission.upgrade();
            submission.is_none_or(|submission| submission.is_over() || !may_run(&submission))
        };
        // Backwards, because stopping a large job removes its worker from the list.
        for index in (0..self.workers.len()).rev() {
            if self.workers[index]
                .assignment
                .as_ref()
                .is_some_and(must_stop)
            {
                self.stop(index);
            }
        }
        self.queue.retain(|job| job.strong_count() > 0);
        if !self.is_busy() {
            self.queue.clear();
            self.known.retain(|_, job| job.strong_count() > 0);
        }
        while let Some(submission) = self.next_waiting().filter(may_run) {
            let Some(index) = self.worker_for(&submission) else {
                break;
            };
            self.start(index, &submission);
        }
        self.give_turns();
    }

    fn new_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    /// Starts another worker and returns its index. It can be given a job at once, since messages
    /// wait until it is ready.
    fn add_worker(&mut self) -> usize {
        let (id, post) = (self.new_id(), self.post);
        let spawned = spawn(
            "worker",
            move |message| post(WorkerMessage::News(message)),
            move |cause| post(WorkerMessage::Failure(id, cause)),
        );
        self.workers.push(Worker {
            id,
            spawned,
            assignment: None,
            memory: 0.0,
            catalog_hash: String::new(),
            trace_hash: String::new(),
        });
        self.workers.len() - 1
    }

    /// Sends a worker a job, after the files that the job needs and the worker lacks.
    fn start(&mut self, index: usize, submission: &Rc<Submission>) {
        let run = self.new_id();
        let worker = &mut self.workers[index];
        let Data { catalog, trace } = submission.data();
        if let Some(catalog) = catalog.filter(|catalog| catalog.file.hash != worker.catalog_hash) {
            worker.spawned.post(&columns::catalog_to_js(&catalog));
            worker.catalog_hash.clone_from(&catalog.file.hash);
        }
        if let Some(trace) = trace.filter(|trace| trace.file.hash != worker.trace_hash) {
            worker.spawned.post(&columns::trace_to_js(&trace));
            worker.trace_hash.clone_from(&trace.file.hash);
        }
        worker.spawned.post(&wire::pack(&Order::Start(Start {
            run,
            job: submission.job.clone(),
            // A dragged slider may stop even a short run before its end.
            streams: submission.is_main() && (submission.is_long() || pointer::is_dragging()),
        })));
        worker.memory = worker.memory.max(submission.memory());
        worker.assignment = Some(Assignment {
            run,
            submission: Rc::downgrade(submission),
            milliseconds_left: f64::INFINITY,
            is_resting: None,
        });
    }

    /// Takes a worker off its job. If the job is still wanted, it will later start from the
    /// beginning.
    fn stop(&mut self, index: usize) {
        let worker = &mut self.workers[index];
        let Some(assignment) = worker.assignment.take() else {
            return;
        };
        if let Some(submission) = assignment.submission.upgrade() {
            submission.reset_progress();
        }
        if worker.memory > memory::LARGE_WORKER {
            self.workers.remove(index);
        } else {
            worker.spawned.post(&wire::pack(&Order::Stop));
        }
    }

    /// Says whether the page should draw the news at once, or else why a worker has failed.
    pub fn hear(&mut self, message: WorkerMessage) -> Result<bool, String> {
        match message {
            WorkerMessage::News(news) => Ok(self.receive(wire::unpack(news))),
            WorkerMessage::Failure(id, cause) => {
                self.remove_failed_worker(id, &cause);
                Err(cause)
            }
        }
    }

    fn receive(&mut self, news: News) -> bool {
        let mut workers = self.workers.iter_mut().enumerate();
        let sender = workers.find_map(|(index, worker)| {
            let assignment = worker.assignment.as_mut().filter(|a| a.run == news.run)?;
            assignment.milliseconds_left = news.left;
            Some((index, assignment.submission.upgrade()?))
        });
        // The run may have been stopped while its news was on the way.
        let Some((index, submission)) = sender else {
            return false;
        };
        let is_first_report = !submission.has_report();
        submission.update(news.stage);
        submission.leeway.set(news.leeway);
        // The user waits for two pictures: the first with a curve for every system that is
        // running, and the finished one. Those in between can be drawn at leisure.
        let is_urgent = match submission.priority() {
            Priority::Estimate => !self.is_busy_with(Priority::Estimate),
            Priority::Main => {
                is_first_report && self.have_all_main_jobs_reported()
                    || !self.is_busy_with(Priority::Main)
            }
            Priority::Sweep => false,
        };
        if submission.is_over() {
            if is_urgent {
                self.reserve_core();
            }
            self.stop(index);
            if !submission.has_failed() {
                self.keep_and_share(submission);
            }
        }
        is_urgent
    }

    /// Whether each main job that a worker is running has sent a report.
    fn have_all_main_jobs_reported(&self) -> bool {
        self.assignments()
            .filter_map(|assignment| assignment.submission.upgrade())
            .all(|submission| !submission.is_main() || submission.has_report())
    }

    /// Keeps a finished job, and gives its result to the unfinished ones that would find the same.
    fn keep_and_share(&mut self, finished: Rc<Submission>) {
        let answered: Vec<_> = self
            .unfinished()
            .filter(|other| other.share_result_of(&finished))
            .collect();
        for submission in answered.into_iter().chain([finished]) {
            self.keep(submission);
        }
    }

    /// Keeps a finished job, and forgets the least recently wanted ones if there are too many.
    fn keep(&mut self, finished: Rc<Submission>) {
        let weight = |kept: &Rc<Submission>| match kept.job.task {
            Task::Record(_) => JOURNAL_WEIGHT,
            _ => 1,
        };
        self.kept.push_back(finished);
        while self.kept.iter().map(weight).sum::<usize>() > KEPT_JOBS {
            self.kept.pop_front();
        }
        let mut excess = (self.kept.iter().map(|kept| kept.census_bytes()))
            .sum::<usize>()
            .saturating_sub(KEPT_CENSUS_BYTES);
        self.kept.retain(|kept| {
            let freed = excess.min(kept.census_bytes());
            excess -= freed;
            freed == 0
        });
    }

    /// Forgets a worker that has died or could not start, and fails its job. The next job that
    /// finds no idle worker starts another.
    fn remove_failed_worker(&mut self, id: u32, cause: &str) {
        let Some(index) = self.workers.iter().position(|worker| worker.id == id) else {
            return;
        };
        let worker = self.workers.remove(index);
        let own_job = worker.assignment.and_then(|a| a.submission.upgrade());
        // If no worker has managed to start, the waiting jobs fail too. Trying a new worker for
        // each of them would only repeat the message.
        let none_has_started =
            !worker.spawned.is_ready() && !self.workers.iter().any(|w| w.spawned.is_ready());
        let other_jobs = self.unfinished().filter(|_| none_has_started);
        for submission in other_jobs.chain(own_job) {
            submission.update(Stage::Failed(cause.into()));
        }
    }
}
