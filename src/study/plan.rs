//! Plans: the jobs that a study needs, as a plain list for workers or threads to run.

use super::Estimate;
use super::job::{Job, Task};
use crate::data::Data;
use crate::engine::{Measures, Passes, Window};
use crate::error::Result;
use crate::random;
use crate::scenario::{Cost, Key, Scenario, System};
use std::collections::BTreeMap;

/// For each job of a plan, in its order: what it measured, once it has finished.
pub type Results<'a> = [Option<&'a Measures>];

/// How a number is found: by simulating a system, or from theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    System(System),
    Theory,
}

/// The job for one replication. Whatever cannot change its result is put back to the preset's
/// value, so that studies which need the same run ask for an equal job.
fn job_for(scenario: &Scenario, method: Method, replication: u32) -> Job {
    let mut scenario = scenario.replica(replication);
    let task = match method {
        Method::Theory => Task::Reference,
        Method::System(system) => {
            let alone = scenario.set("systems", &system.to_string());
            alone.expect("a system's own name is valid");
            Task::Run(system)
        }
    };
    for key in scenario.changed().collect::<Vec<_>>() {
        let is_beyond_theory =
            method == Method::Theory && matches!(key, Key::ProxyThreshold | Key::RunScale);
        // A system without peers must get the same miniature as those beside it.
        let shapes_miniature = key == Key::DiscoveryKind && scenario.is_miniature();
        if key == Key::Title || is_beyond_theory || !scenario.applies(key) && !shapes_miniature {
            scenario.reset(key);
        }
    }
    Job { scenario, task }
}

/// The replications of one method in one scenario, as places in a plan.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub jobs: Vec<usize>,
}

impl Cell {
    /// What `read` finds in each replication; `None` for one that has not finished.
    pub fn values(
        &self,
        results: &Results,
        read: impl Fn(&Measures) -> Option<f64>,
    ) -> Vec<Option<f64>> {
        let value = |&job: &usize| read((*results.get(job)?)?);
        self.jobs.iter().map(value).collect()
    }

    pub fn is_done(&self, results: &Results) -> bool {
        self.values(results, |_| Some(0.0))
            .iter()
            .all(Option::is_some)
    }

    /// A curve, averaged point by point over the finished replications that have that point.
    pub fn curve(&self, results: &Results, name: &str) -> Vec<(f64, Estimate)> {
        let curve = |&job: &usize| (*results.get(job)?)?.curves.get(name);
        let curves: Vec<_> = self.jobs.iter().filter_map(curve).collect();
        let Some(first) = curves.first() else {
            return Vec::new();
        };
        let point = |(i, &x): (usize, &f64)| {
            let ys = curves.iter().filter_map(|curve| curve.y.get(i).copied());
            Some((x, Estimate::of(ys)?))
        };
        first.x.iter().enumerate().filter_map(point).collect()
    }
}

#[derive(Default)]
pub struct Plan {
    jobs: Vec<Job>,
    places: BTreeMap<String, usize>,
}

impl Plan {
    /// No two are equal, and those that give a first rough picture come first.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// A rough estimate: the time of all runs together, and the size of the largest.
    pub fn cost(&self) -> Cost {
        self.cost_with(&Data::default())
    }

    /// The same, with the requests of a trace among the `data`.
    pub fn cost_with(&self, data: &Data) -> Cost {
        let runs = self.jobs.iter().filter(|job| job.system().is_some());
        runs.map(|job| job.scenario.cost_with(data))
            .fold(Cost::default(), Cost::and)
    }

    /// Whether both ask for the same jobs.
    pub fn has_the_jobs_of(&self, other: &Self) -> bool {
        self.places.keys().eq(other.places.keys())
    }

    /// A hash of the jobs, and of a `reading` that says what is read from their results.
    pub fn fingerprint(&self, reading: &str) -> String {
        let texts = self.places.keys().map(String::as_str).chain([reading]);
        format!("{:016x}", random::hash(texts.flat_map(str::bytes)))
    }

    /// Plans every replication of a table whose rows are the points along an axis, and returns
    /// its cells in the same shape.
    pub fn add(&mut self, rows: &[Vec<(Scenario, Method)>]) -> Result<Vec<Vec<Cell>>> {
        let mut most = 0;
        for (scenario, method) in rows.iter().flatten() {
            if let Method::System(system) = method {
                scenario.check_system(*system)?;
            }
            most = most.max(scenario.count(Key::RunReplications));
        }
        let mut cells: Vec<_> = rows
            .iter()
            .map(|row| vec![Cell::default(); row.len()])
            .collect();
        for replication in 0..most {
            for row in coarse_first(rows.len()) {
                for ((scenario, method), cell) in rows[row].iter().zip(&mut cells[row]) {
                    if replication < scenario.count(Key::RunReplications) {
                        cell.jobs
                            .push(self.place(job_for(scenario, *method, replication)));
                    }
                }
            }
        }
        Ok(cells)
    }

    /// Plans one run of a scenario's first system that makes these passes, and returns its place.
    pub fn add_run(&mut self, scenario: &Scenario, passes: Passes) -> Result<usize> {
        let system = scenario.systems()[0];
        scenario.check_system(system)?;
        let job = Job {
            task: Task::RunWith(system, passes),
            ..job_for(scenario, Method::System(system), 0)
        };
        Ok(self.place_as(format!("{passes:?}{}", job.scenario.link()), job))
    }

    /// Has its runs make just these passes. Only those of the first replication take a census.
    pub fn limit_to(&mut self, passes: Passes) {
        let first = self.jobs.first().map(|job| job.scenario.seed());
        for job in &mut self.jobs {
            if let Task::Run(system) = job.task {
                let mut passes = passes;
                passes
                    .census
                    .take_if(|_| Some(job.scenario.seed()) != first);
                job.task = Task::RunWith(system, passes);
            }
        }
    }

    /// Plans the census of the optimum that has the same caches as `system`, and returns its place.
    pub fn add_best_placement(
        &mut self,
        scenario: &Scenario,
        system: System,
        window: Window,
    ) -> usize {
        // The policies make no difference, so all systems with such caches ask for one job.
        let [peer, proxy] =
            [system.has_peers(), system.has_proxy()].map(|has| if has { "lru" } else { "none" });
        let plain = System::parse(peer, proxy).expect("known policies");
        self.place(Job {
            task: Task::BestPlacement(Window {
                domain: 0,
                ..window
            }),
            ..job_for(&scenario.at_scale(1.0), Method::System(plain), 0)
        })
    }

    fn place(&mut self, job: Job) -> usize {
        // The link of a run names its one system.
        let is_theory = job.system().is_none();
        self.place_as(format!("{is_theory}{}", job.scenario.link()), job)
    }

    fn place_as(&mut self, name: String, job: Job) -> usize {
        *self.places.entry(name).or_insert_with(|| {
            self.jobs.push(job);
            self.jobs.len() - 1
        })
    }
}

/// `0..points`, ends first, then the middle, then the middles of the halves, and so on.
fn coarse_first(points: usize) -> Vec<usize> {
    if points < 3 {
        return (0..points).collect();
    }
    let mut order = vec![0, points - 1];
    let mut gaps = std::collections::VecDeque::from([(0, points - 1)]);
    while let Some((low, high)) = gaps.pop_front() {
        let middle = usize::midpoint(low, high);
        if middle > low {
            order.push(middle);
            gaps.extend([(low, middle), (middle, high)]);
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coarse_points_come_first_and_none_is_lost() {
        assert_eq!(coarse_first(9), [0, 8, 4, 2, 6, 1, 3, 5, 7]);
        for points in 0..40 {
            let mut order = coarse_first(points);
            order.sort_unstable();
            assert!(order.into_iter().eq(0..points));
        }
    }

    #[test]
    fn a_setting_without_effect_on_a_system_does_not_run_it_twice() {
        let row = |cache: &str| {
            let link = format!("#systems=none@lru,lru@lru&peers.cache={cache}");
            let scenario: Scenario = link.parse().unwrap();
            let systems = scenario.systems().into_iter();
            systems
                .map(|s| (scenario.clone(), Method::System(s)))
                .collect()
        };
        let mut plan = Plan::default();
        let cells = plan.add(&[row("1"), row("2")]).unwrap();
        assert_eq!(plan.jobs().len(), 3);
        assert_eq!(cells[0][0].jobs, cells[1][0].jobs);
        assert_ne!(cells[0][1].jobs, cells[1][1].jobs);
    }
}
