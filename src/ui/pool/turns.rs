//! How jobs share the processor's cores with each other and with the page.

use super::handle::Submission;
use super::wire::{self, Order};
use super::{Assignment, FEWEST_WORKERS, Pool, Priority, Worker};
use crate::ui::{dom, pointer};
use std::rc::Rc;

/// The longest that a core stays reserved for the page. A page in a hidden tab never draws, so it
/// would never give the core back.
const RESERVATION_MILLISECONDS: f64 = 200.0;

impl Pool {
    /// Leaves one core free until the page has drawn a result. Otherwise the workers would fill
    /// every core and delay the picture that the user is waiting for.
    pub(super) fn reserve_core(&mut self) {
        self.core_reserved_until = dom::now() + RESERVATION_MILLISECONDS;
    }

    /// Called after the page has drawn. If there was a result to draw, this ends the reservation,
    /// and returns whether there was one: more jobs may then be scheduled.
    pub fn release_core(&mut self) -> bool {
        let has_no_result_yet = self.is_busy() && self.progress() == 0.0;
        !has_no_result_yet && std::mem::take(&mut self.core_reserved_until) > 0.0
    }

    /// The waiting job that should start next.
    pub(super) fn next_waiting(&self) -> Option<Rc<Submission>> {
        // A job need not start while another that covers it is under way.
        let is_running = |job: &Rc<Submission>| {
            let mut running = self
                .assignments()
                .filter_map(|each| each.submission.upgrade());
            running.any(|other| Rc::ptr_eq(&other, job) || other.job.covers(&job.job))
        };
        self.unfinished()
            .filter(|job| !is_running(job))
            .min_by_key(|job| job.priority())
    }

    /// How many jobs may be under way once a job of this priority has started.
    fn most_jobs(&self, priority: Priority) -> usize {
        // A dragged slider also gets a core, so that it keeps up with the pointer.
        if dom::now() < self.core_reserved_until || pointer::is_dragging() {
            return self.cores - 1;
        }
        match priority {
            // Main jobs may outnumber the cores, so that all their curves grow together. But they take no
            // core from an estimate.
            Priority::Main if self.is_busy_with(Priority::Estimate) => self.cores,
            Priority::Estimate | Priority::Main => self.cores.max(FEWEST_WORKERS),
            Priority::Sweep => self.cores,
        }
    }

    /// Returns the index of a worker for the job, or nothing if the job must wait. To make room,
    /// it stops jobs of lower priority. One job may always run, however large it is.
    pub(super) fn worker_for(&mut self, job: &Submission) -> Option<usize> {
        let most_jobs = self.most_jobs(job.priority());
        let gives_way = |assignment: &Assignment| {
            let other = assignment.submission.upgrade();
            other.is_none_or(|other| other.priority() > job.priority())
        };
        loop {
            let running = self.assignments().count();
            if running == 0 || running < most_jobs && self.has_memory_for(job.memory()) {
                return Some(self.make_room(job.memory()));
            }
            let index = self
                .workers
                .iter()
                .rposition(|worker| worker.assignment.as_ref().is_some_and(gives_way))?;
            self.stop(index);
        }
    }

    /// When more long jobs are under way than there are cores, tells those with the least work left to
    /// rest. All then finish at about the same time. If they shared the cores equally, the longest
    /// job would end up running alone while the other cores stood idle.
    pub(super) fn give_turns(&mut self) {
        // The lowest rank has the best claim to a core: first by priority, then by most work left.
        let rank = |worker: &Worker| {
            let assignment = worker.assignment.as_ref()?;
            // A main job first sends its first report, which the user is waiting for.
            let may_rest =
                |job: &Rc<Submission>| job.is_long() && (job.has_report() || !job.is_main());
            let job = assignment.submission.upgrade().filter(may_rest)?;
            Some((job.priority(), -assignment.milliseconds_left, worker.id))
        };
        let ranks: Vec<_> = self.workers.iter().map(rank).collect();
        let are_cores_short = ranks.iter().flatten().count() > self.cores;
        for (worker, own) in self.workers.iter_mut().zip(&ranks) {
            let Some(assignment) = worker.assignment.as_mut().filter(|_| own.is_some()) else {
                continue;
            };
            let ahead = ranks.iter().filter(|other| other.is_some() && *other < own);
            let must_rest = ahead.count() >= self.cores;
            let must_be_told = match assignment.is_resting {
                Some(is_resting) => is_resting != must_rest,
                None => are_cores_short,
            };
            if must_be_told {
                assignment.is_resting = Some(must_rest);
                worker.spawned.post(&wire::pack(&Order::Rest(must_rest)));
            }
        }
    }
}
