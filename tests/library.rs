//! The crate as another program uses it, with policies of its own.

use popcap::{
    Bytes, CachedCopy, Eviction, Knows, Outcome, PeerPolicy, Period, PolicyInfo, ProxyPolicy,
    Scenario, SegmentId, SimulationBuilder, Trace, View,
};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

fn scenario(link: &str) -> Scenario {
    format!("preset={link}").parse().unwrap()
}

fn finish(simulation: SimulationBuilder) -> Outcome {
    simulation.start().unwrap().finish()
}

fn refusal(simulation: SimulationBuilder) -> String {
    simulation.start().err().unwrap().to_string()
}

/// A peer policy made of a declaration and a score.
struct Scoring(&'static PolicyInfo, fn(&View, &CachedCopy) -> f64);

impl PeerPolicy for Scoring {
    fn info(&self) -> &'static PolicyInfo {
        self.0
    }

    fn score(&self, view: &View, copy: &CachedCopy) -> f64 {
        self.1(view, copy)
    }

    fn eviction(&self) -> Eviction {
        Eviction::LowestRising
    }
}

static OWN: PolicyInfo = PolicyInfo::new("own", &[]);

fn own_lru() -> Scoring {
    Scoring(&OWN, |_, copy| copy.last_used.seconds())
}

#[test]
fn a_policy_that_reads_last_used_is_lru_in_any_world_without_being_on_any_list() {
    for world in [
        "popcap&run.rounds=20",
        "prop-web&run.hours=1",
        "pvc&run.hours=2&peers.count=40",
        "wu-li&run.rounds=5&peers.count=300",
        "ccaching&run.hours=1",
        "single-cache&peers.count=50&workload.requests=5000&proxy.policy=belady&proxy.cache=20",
    ] {
        // None of the listed systems reads uses, or even has peers.
        let scenario = scenario(&format!("{world}&systems=none"));
        let own = finish(scenario.simulation().peer_policy(own_lru()));
        let built_in = finish(scenario.simulation().system("lru"));
        assert_eq!(own.digest, built_in.digest, "{world}");
        assert!(
            own.metrics().eq(built_in.metrics()) && own.share.peer > 0.0,
            "{world}"
        );
    }
    let digest = |link| finish(scenario(link).simulation().peer_policy(own_lru())).digest;
    assert_ne!(
        digest("classroom"),
        digest("classroom&peers.count_uploads=false")
    );
}

#[test]
#[should_panic(
    expected = "a policy read exact copy counts without declaring it: add Knows::Copies"
)]
fn a_policy_cannot_read_what_it_did_not_declare() {
    static INFO: PolicyInfo = PolicyInfo::new("nosy", &[Knows::Counters]);
    let nosy = Scoring(&INFO, |view, copy| view.other_copies(copy).into());
    finish(scenario("classroom").simulation().peer_policy(nosy));
}

type Log = Rc<RefCell<Vec<String>>>;

struct Periodic(Log);

impl PeerPolicy for Periodic {
    fn info(&self) -> &'static PolicyInfo {
        &OWN
    }

    fn score(&self, _: &View, _: &CachedCopy) -> f64 {
        0.0
    }

    fn refresh(&mut self, view: &View, period: &Period) -> Option<&'static str> {
        self.0.borrow_mut().push(format!(
            "{} at {:.0}",
            period.number(),
            view.now().seconds()
        ));
        None
    }
}

#[test]
fn a_policy_is_refreshed_at_the_end_of_every_period() {
    let log = Log::default();
    let scenario =
        scenario("classroom&systems=none@none&run.rounds=35&run.round=2&update.period=10");
    finish(scenario.simulation().peer_policy(Periodic(log.clone())));
    assert_eq!(*log.borrow(), ["1 at 20", "2 at 40", "3 at 60"]);
}

/// FIFO that refuses segment 2, and logs what it is told.
#[derive(Default)]
struct Choosy {
    queue: VecDeque<SegmentId>,
    log: Log,
    /// Whether it wrongly names the newcomer as its victim.
    is_faulty: bool,
}

impl Choosy {
    fn note(&self, what: &str, segment: SegmentId) {
        self.log
            .borrow_mut()
            .push(format!("{what} {}", segment.index()));
    }
}

impl ProxyPolicy for Choosy {
    fn info(&self) -> &'static PolicyInfo {
        &OWN
    }

    fn admit(&mut self, _: &View, segment: SegmentId, _: Bytes) -> bool {
        self.note("admit", segment);
        if self.is_faulty {
            self.queue.push_front(segment);
        }
        segment.index() != 2
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.note("hit", segment);
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.note("insert", segment);
        self.queue.push_back(segment);
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let victim = self.queue.pop_front().unwrap();
        self.note("evict", victim);
        victim
    }
}

/// Requests for a, c, a, b, b and a, with room for one. Videos are numbered by popularity.
fn replay(policy: Choosy) -> Outcome {
    let file = "when,what,bytes\n0,a,9\n1,c,9\n2,a,9\n3,b,9\n4,b,9\n5,a,9\n";
    let trace = Trace::read(
        "log.csv",
        file.as_bytes(),
        &[("time", "when"), ("video", "2")],
    )
    .unwrap();
    finish(
        scenario("single-cache&proxy.cache=9B")
            .simulation()
            .trace(&trace)
            .proxy_policy(policy),
    )
}

#[test]
fn a_proxy_policy_hears_of_a_newcomer_before_it_evicts_and_may_refuse_it() {
    let log = Log::default();
    let outcome = replay(Choosy {
        log: log.clone(),
        ..Choosy::default()
    });
    assert_eq!(
        log.borrow().join(", "),
        "admit 0, insert 0, admit 2, hit 0, admit 1, evict 0, insert 1, hit 1, admit 0, evict 1, insert 0"
    );
    assert_eq!((&*outcome.system, outcome.origin_requests), ("none@own", 4));
    assert_eq!(outcome.metric("miss_ratio"), Some(4.0 / 6.0));
    assert_eq!(outcome.metric("no_such_metric"), None);
}

#[test]
#[should_panic(expected = "the proxy policy own evicted SegmentId(1), which is not cached")]
fn a_proxy_policy_cannot_evict_what_is_not_cached() {
    replay(Choosy {
        is_faulty: true,
        ..Choosy::default()
    });
}

#[test]
fn stepping_gives_the_same_result_and_names_the_system_throughout() {
    let scenario = scenario("classroom&systems=none@belady");
    let simulation = || scenario.simulation().peer_policy(own_lru());
    let (mut stepped, mut progress) = (simulation().start().unwrap(), Vec::new());
    while !stepped.advance(1) {
        assert_eq!(stepped.outcome().system, "own@belady");
        progress.push(stepped.progress());
    }
    assert!(progress.len() > 360 && progress.is_sorted());
    assert_eq!(stepped.outcome(), finish(simulation()));
}

#[test]
fn a_proxy_policy_that_cannot_remove_a_copy_still_does_not_serve_it_once_it_is_unused() {
    let file = "time,video,size\n0,a,9\n1,a,9\n9,a,9\n10,a,9\n20,b,9\n21,b,9\n";
    let trace = Trace::read("log.csv", file.as_bytes(), &[]).unwrap();
    let (log, world) = (
        Log::default(),
        scenario("single-cache&systems=none@none&proxy.cache=9B&proxy.inactive=5"),
    );
    let policy = Choosy {
        log: log.clone(),
        ..Choosy::default()
    };
    assert_eq!(
        finish(world.simulation().trace(&trace).proxy_policy(policy)).origin_requests,
        3
    );
    assert!(log.borrow().contains(&"evict 0".to_owned()));
}

#[test]
fn a_proxy_of_ones_own_may_be_called_formula() {
    static NAMED: PolicyInfo = PolicyInfo::new("formula", &[]);
    struct Stack(Vec<SegmentId>);
    impl ProxyPolicy for Stack {
        fn info(&self) -> &'static PolicyInfo {
            &NAMED
        }

        fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
            self.0.push(segment);
        }

        fn evict(&mut self, _: &View) -> SegmentId {
            self.0.pop().unwrap()
        }
    }
    let world = "single-cache&workload.requests=5000&proxy.cache=50&systems=none@formula";
    let own = finish(scenario(world).simulation().proxy_policy(Stack(Vec::new())));
    let typed = finish(scenario(&format!("{world}&proxy.evict=age")).simulation());
    assert_eq!((own.system, own.digest), (typed.system, typed.digest));
}

#[test]
fn what_makes_no_sense_is_refused_with_the_reason() {
    static TAKEN: PolicyInfo = PolicyInfo::new("lru", &[]);
    static SEER: PolicyInfo = PolicyInfo::new("seer", &[Knows::Future]);
    let classroom = || scenario("classroom").simulation();
    for (simulation, reason) in [
        (classroom().system("lru@sive"), "Did you mean sieve?"),
        (
            classroom().peer_policy(Scoring(&TAKEN, |_, _| 0.0)),
            "already a built-in policy",
        ),
        (
            classroom().peer_policy(Scoring(&SEER, |_, _| 0.0)),
            "only a proxy policy can know",
        ),
        (
            scenario("single-cache").simulation().peer_policy(own_lru()),
            "has no peers to run it",
        ),
    ] {
        let refusal = refusal(simulation);
        assert!(refusal.contains(reason), "{refusal}");
    }
    let error =
        Trace::read("log.csv", &b"time,video\n0,a\n"[..], &[("video", "path")]).unwrap_err();
    assert!(error.to_string().contains("path"), "{error}");
}

#[test]
fn a_trace_says_what_was_assumed() {
    let trace = Trace::read("log.csv", &b"time,video\n0,a\n1,a\n"[..], &[]).unwrap();
    assert!(
        trace
            .remarks()
            .iter()
            .any(|remark| remark.contains("no sizes"))
    );
}
