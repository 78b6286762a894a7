//! A policy typed by the user: an admission rule and an eviction score.
//!
//! Of two copies with one score, the one used longer ago goes first. Under a score that reads nothing
//! about uses, the one cached first does.

use super::AnyProxyPolicy;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::formula::{Formula, Keeper, Variable};
use crate::policy::ranking::Rank;
use crate::policy::view::View;
use crate::policy::{PolicyInfo, SegmentTable, Setup};
use crate::queue::PriorityQueue;
use crate::random::{Random, Stream};
use crate::units::{Bytes, SegmentId, Time};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "formula",
    label: "Formula",
    summary: "Your own admission rule and eviction score.",
    parameters: &["proxy.admit", "proxy.evict"],
    ..PolicyInfo::DEFAULT
};

/// If time alone can reorder the scores, each scoring of the cache picks one victim for every so many
/// copies. A cache of up to this size is thus scored for every eviction.
const COPIES_A_VICTIM: usize = 256;

struct Typed {
    admit: Formula,
    evict: Formula,
    /// Whether a use can change a score.
    heeds_uses: bool,
    histories: SegmentTable<History>,
    order: Order,
    /// Counts the events that have changed a score.
    turns: i64,
    cached: usize,
    random: Random,
    /// These two are kept to explain the last offer.
    newcomer: History,
    victim: History,
}

/// What the proxy has seen of a segment. Only the requests are remembered after an eviction.
#[derive(Clone, Copy, Default)]
struct History {
    added: Time,
    last_used: Time,
    size: Bytes,
    /// The turns in which it was cached and in which its score last changed, or 0 if it is not cached.
    first_turn: i64,
    turn: i64,
    uses: u32,
    requests: u32,
}

/// How the lowest score is found. A rank is out of date once its segment has had a later turn.
enum Order {
    /// Time moves all scores alike, if at all, so each is taken only when its copy is used.
    Lasting(PriorityQueue<Rank>),
    /// Time can reorder the scores.
    Shifting {
        /// Every segment that has been cached since the last scoring, with the turn in which it was.
        segments: Vec<(SegmentId, i64)>,
        /// The lowest at the last scoring, with the very lowest last.
        victims: Vec<Rank>,
    },
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    let formula = |key| Formula::parse(setup.parameters.choice(key), Keeper::Proxy);
    let [admit, evict] =
        ["proxy.admit", "proxy.evict"].map(|key| formula(key).expect("checked when set"));
    use Variable::{Idle, LastUsed, Requests, Uses};
    let is_of_uses = |variable: &Variable| [Idle, LastUsed, Requests, Uses].contains(variable);
    AnyProxyPolicy::OnDemand(Box::new(Typed {
        heeds_uses: evict.variables().iter().any(is_of_uses),
        order: match evict.keeps_its_order() {
            true => Order::Lasting(PriorityQueue::default()),
            false => Order::Shifting {
                segments: Vec::new(),
                victims: Vec::new(),
            },
        },
        histories: setup.table(),
        turns: 0,
        cached: 0,
        random: Random::new(setup.seed, Stream::ProxyPolicy),
        newcomer: History::default(),
        victim: History::default(),
        admit,
        evict,
    }))
}

impl History {
    #[inline]
    fn read(&self, variable: Variable, now: Time) -> f64 {
        match variable {
            Variable::Age => (now - self.added).seconds(),
            Variable::Idle => (now - self.last_used).seconds(),
            Variable::Added => self.added.seconds(),
            Variable::LastUsed => self.last_used.seconds(),
            Variable::Now => now.seconds(),
            Variable::Uses => self.uses.into(),
            Variable::Size => self.size.get() / 1e6,
            Variable::Requests => self.requests.into(),
            _ => unreachable!("a proxy's formula has no other variables"),
        }
    }

    #[inline]
    fn rank(&self, segment: SegmentId, evict: &Formula, now: Time) -> Rank {
        let score = evict.evaluate(&|variable| self.read(variable, now));
        Rank::new(score, self.turn, segment)
    }
}

impl Typed {
    /// Notes that a cached segment's score has changed.
    #[inline]
    fn rescore(&mut self, segment: SegmentId) {
        self.turns += 1;
        let history = self.histories.get_mut(segment);
        history.turn = self.turns;
        if let Order::Lasting(queue) = &mut self.order {
            // Scores that are taken at different times can be compared only as of one moment.
            queue.push(history.rank(segment, &self.evict, Time::ZERO));
            if queue.len() > 4 * self.cached + 64 {
                queue.retain(|rank| self.histories.get(rank.segment).turn == rank.since);
            }
        }
    }

    /// The lowest rank, which may be out of date.
    #[inline]
    fn pop(&mut self, now: Time) -> Option<Rank> {
        let (segments, victims) = match &mut self.order {
            Order::Lasting(queue) => return queue.pop(),
            Order::Shifting { segments, victims } => (segments, victims),
        };
        if victims.is_empty() {
            segments.retain(|&(segment, turn)| {
                let history = self.histories.get(segment);
                if history.first_turn == turn {
                    victims.push(history.rank(segment, &self.evict, now));
                }
                history.first_turn == turn
            });
            let count = victims.len().div_ceil(COPIES_A_VICTIM);
            victims.select_nth_unstable(count.checked_sub(1)?);
            victims.truncate(count);
            victims.sort_unstable_by(|a, b| b.cmp(a));
        }
        victims.pop()
    }
}

impl ProxyPolicy for Typed {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn admit(&mut self, view: &View, segment: SegmentId, size: Bytes) -> bool {
        let (history, now) = (self.histories.get_mut(segment), view.now());
        history.requests += 1;
        (history.added, history.last_used, history.size) = (now, now, size);
        history.uses = 1;
        self.newcomer = *history;
        let chance = self.admit.evaluate(&|variable| history.read(variable, now));
        self.random.chance(chance)
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.cached += 1;
        self.rescore(segment);
        if let Order::Shifting { segments, .. } = &mut self.order {
            self.histories.get_mut(segment).first_turn = self.turns;
            segments.push((segment, self.turns));
        }
    }

    fn hit(&mut self, view: &View, segment: SegmentId) {
        let history = self.histories.get_mut(segment);
        history.last_used = view.now();
        history.uses += 1;
        history.requests += 1;
        if self.heeds_uses {
            self.rescore(segment);
        }
    }

    fn evict(&mut self, view: &View) -> SegmentId {
        loop {
            let rank = self.pop(view.now()).expect(NOT_EMPTY);
            let history = self.histories.get_mut(rank.segment);
            if history.turn == rank.since {
                (history.first_turn, history.turn) = (0, 0);
                self.victim = *history;
                self.cached -= 1;
                return rank.segment;
            }
        }
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        let history = self.histories.get_mut(segment);
        (history.first_turn, history.turn) = (0, 0);
        self.cached -= 1;
        if let Order::Shifting { segments, .. } = &mut self.order
            && segments.len() > 2 * self.cached
        {
            segments.retain(|&(segment, turn)| self.histories.get(segment).first_turn == turn);
        }
        true
    }

    fn explain_admission(&self, view: &View, _: SegmentId) -> Option<String> {
        let read = |variable| self.newcomer.read(variable, view.now());
        Some(format!("the rule gives {}", self.admit.explain(&read)))
    }

    fn explain_eviction(&self, view: &View, _: SegmentId) -> String {
        let score = self.evict.explain(&|v| self.victim.read(v, view.now()));
        format!("it scores lowest of {} (score {score})", self.cached + 1)
    }
}
