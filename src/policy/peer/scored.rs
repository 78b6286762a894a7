//! Turns a policy's scores into decisions.

use super::traits::{Eviction, Interests, PeerPolicy, Replacement, Served, Verdict};
use crate::cache::{CachedCopy, Handle, PeerCache};
use crate::policy::ranking::{Rank, Ranking};
use crate::policy::view::{Period, View};
use crate::policy::{PolicyInfo, Setup};
use crate::random::{Random, Stream};
use crate::units::{PeerId, SegmentId};
use std::hint::select_unpredictable;

/// A cache of up to this many copies is scored whole for every eviction; a larger one is ranked.
const SCORED_WHOLE: usize = 32;
/// A weighted draw is made among at most this many copies, themselves drawn at random.
const DRAWN_AMONG: usize = 64;
/// Takes the place of a victim's score. Hardly any real score is as high.
const TAKEN: f64 = 1e300;

pub struct Scored<P> {
    policy: P,
    eviction: Eviction,
    /// Whether a newcomer has to score no lower than its victims.
    may_decline: bool,
    random: Random,
    /// By peer. A ranking is made when a large cache first needs one, and lists all its copies.
    rankings: Vec<Option<Box<Ranking>>>,
    /// Room for the score of each copy in a small cache. A victim's is set to [`TAKEN`].
    scores: [f64; SCORED_WHOLE],
    /// Room for the copies that a victim is drawn from, each with its position and weight.
    candidates: Vec<(usize, f64)>,
}

/// Makes a scoring policy ready to run.
pub fn scored(policy: impl PeerPolicy + 'static, setup: &Setup) -> Box<dyn Replacement> {
    Box::new(Scored::new(policy, setup))
}

/// What a scoring policy has to hear of.
pub fn interests_of(policy: &impl PeerPolicy) -> Interests {
    Interests {
        uploads: policy.info().heeds_uploads(),
        requests: false,
        servings: policy.measures(),
    }
}

#[inline]
fn rank(score: f64, copy: &CachedCopy) -> Rank {
    Rank::new(score, copy.added.0, copy.segment)
}

fn is_among(victims: &[Handle], position: usize) -> bool {
    (victims.iter()).any(|victim| victim.position as usize == position)
}

/// The lowest score, and its position unless another may equal it.
#[inline]
fn lowest_of(scores: impl Iterator<Item = f64>) -> (f64, Option<usize>) {
    let (mut least, mut lowest, mut is_clear) = (f64::INFINITY, 0, true);
    for (position, score) in scores.enumerate() {
        // The processor cannot predict which score is lower, so this avoids a branch.
        is_clear &= (score < least) | (score > least);
        lowest = select_unpredictable(score < least, position, lowest);
        least = if score < least { score } else { least };
    }
    (least, is_clear.then_some(lowest))
}

/// The position of the lowest [`Rank`] among the copies that are not `victims`, where the scores do not
/// settle it. `least` is the lowest score that is a number.
#[inline(never)]
fn break_tie(least: f64, scores: &[f64], copies: &[CachedCopy], victims: &[Handle]) -> usize {
    let is_odd = |is_odd, score: &f64| is_odd | score.is_nan();
    if least >= TAKEN || scores.iter().fold(false, is_odd) {
        let spared = (0..copies.len()).filter(|&position| !is_among(victims, position));
        let lowest = spared.min_by_key(|&position| rank(scores[position], &copies[position]));
        return lowest.expect("the newcomer fits into the empty cache");
    }
    let (mut lowest, mut oldest) = (i128::MAX, 0);
    for (position, (&score, copy)) in scores.iter().zip(copies).enumerate() {
        let added = select_unpredictable(score <= least, copy.added.0, i64::MAX);
        let age = i128::from(added) << 64 | i128::from(copy.segment.0);
        oldest = select_unpredictable(age < lowest, position, oldest);
        lowest = select_unpredictable(age < lowest, age, lowest);
    }
    oldest
}

impl<P: PeerPolicy> Scored<P> {
    pub fn new(policy: P, setup: &Setup) -> Self {
        let eviction = policy.eviction();
        Self {
            policy,
            eviction,
            may_decline: match eviction {
                Eviction::Lowest | Eviction::LowestRising => {
                    setup.parameters.switch("peers.may_decline")
                }
                Eviction::LowestIfBetter => true,
                Eviction::Drawn => false,
            },
            random: Random::new(setup.seed, Stream::PeerPolicy),
            rankings: (0..setup.peers).map(|_| None).collect(),
            scores: [0.0; SCORED_WHOLE],
            candidates: Vec::new(),
        }
    }

    #[inline]
    pub fn admits(&mut self, view: &View, newcomer: &CachedCopy) -> bool {
        self.random.chance(self.policy.admission(view, newcomer))
    }

    /// Chooses the victims for a newcomer that has been admitted.
    #[inline(always)]
    pub fn make_room(
        &mut self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &mut Vec<Handle>,
    ) -> Verdict {
        let (copies, mut free) = (cache.copies(), cache.free());
        while free < newcomer.size {
            let position = if self.eviction == Eviction::Drawn {
                self.draw(view, copies, victims)
            } else if copies.len() > SCORED_WHOLE {
                self.lowest_in_ranking(view, cache, victims.is_empty())
            } else {
                self.lowest(view, copies, victims)
            };
            free += copies[position].size;
            victims.push(cache.handle(position));
        }
        if self.may_decline && !victims.is_empty() && self.outweigh(view, cache, victims, newcomer)
        {
            for &victim in victims.iter() {
                self.add_to_ranking(view, cache, cache.get(victim));
            }
            return Verdict::Outweighed;
        }
        // Only a large cache has a ranking to keep up.
        if copies.len() - victims.len() + 1 < SCORED_WHOLE {
            Verdict::Store
        } else {
            Verdict::StoreAndTell
        }
    }

    /// The position of the lowest [`Rank`] in a small cache, which is scored for the first victim only.
    #[inline(always)]
    fn lowest(&mut self, view: &View, copies: &[CachedCopy], victims: &[Handle]) -> usize {
        let scores = &mut self.scores[..copies.len()];
        let (least, lowest) = if victims.is_empty() {
            lowest_of(scores.iter_mut().zip(copies).map(|(score, copy)| {
                *score = self.policy.score(view, copy);
                *score
            }))
        } else {
            lowest_of(scores.iter().copied())
        };
        let lowest = (lowest.filter(|_| least < TAKEN))
            .unwrap_or_else(|| break_tie(least, scores, copies, victims));
        scores[lowest] = TAKEN;
        lowest
    }

    #[inline(never)]
    fn lowest_in_ranking(&mut self, view: &View, cache: &PeerCache, is_first: bool) -> usize {
        let rank_of = |copy: &CachedCopy| rank(self.policy.score(view, copy), copy);
        let ranking = &mut self.rankings[cache.owner().index()];
        let ranks = || cache.copies().iter().map(rank_of);
        let ranking = if self.eviction == Eviction::LowestRising {
            ranking.get_or_insert_with(|| Box::new(Ranking::of_rising(ranks())))
        } else {
            let is_new = ranking.is_none();
            let ranking = ranking.get_or_insert_default();
            // Scoring anew after the first victim would put the victims back into the ranking.
            if is_new || (is_first && ranking.is_stale()) {
                ranking.refill(ranks());
            }
            ranking
        };
        // The last copy to be checked is the one that ranks lowest.
        let mut position = 0;
        let lowest = ranking.pop(|segment| {
            let found = cache.find(segment).expect("a ranked segment is cached");
            position = found.position as usize;
            rank_of(&cache.copies()[position])
        });
        lowest.expect("the newcomer fits into the empty cache");
        position
    }

    /// The position of a copy that is not among the `victims`, drawn with chances by its score.
    #[inline(never)]
    fn draw(&mut self, view: &View, copies: &[CachedCopy], victims: &[Handle]) -> usize {
        let is_spared = |&position: &usize| !is_among(victims, position);
        let weighed = |position: usize| (position, self.policy.score(view, &copies[position]));
        let candidates = &mut self.candidates;
        candidates.clear();
        if copies.len() > DRAWN_AMONG {
            let sample = (0..DRAWN_AMONG).map(|_| self.random.below(copies.len()));
            candidates.extend(sample.filter(is_spared).map(weighed));
        }
        if candidates.is_empty() {
            candidates.extend((0..copies.len()).map(weighed));
            if !victims.is_empty() {
                candidates.retain(|(position, _)| is_spared(position));
            }
        }
        let mut weights = candidates.iter().map(|&(_, weight)| weight);
        let mut left = self.random.unit() * weights.clone().sum::<f64>();
        let drawn = weights.position(|weight| {
            left -= weight;
            left < 0.0
        });
        // If all weights are zero, all copies are equally likely.
        candidates[drawn.unwrap_or_else(|| self.random.below(candidates.len()))].0
    }

    /// Whether the victims are worth more than the newcomer. Scores are per byte, so several
    /// victims count by their sizes.
    fn outweigh(
        &self,
        view: &View,
        cache: &PeerCache,
        victims: &[Handle],
        newcomer: &CachedCopy,
    ) -> bool {
        let worth = self.policy.score(view, newcomer);
        let victims = victims.iter().map(|&victim| cache.get(victim));
        let losses = victims.map(|copy| (self.policy.score(view, copy) - worth) * copy.size.get());
        losses.sum::<f64>() > 0.0
    }

    /// Adds a copy to its cache's ranking, if that has one.
    fn add_to_ranking(&mut self, view: &View, cache: &PeerCache, copy: &CachedCopy) {
        if cache.copies().len() > SCORED_WHOLE
            && let Some(ranking) = &mut self.rankings[cache.owner().index()]
        {
            ranking.push(rank(self.policy.score(view, copy), copy));
        }
    }
}

impl<P: PeerPolicy> Replacement for Scored<P> {
    fn info(&self) -> &'static PolicyInfo {
        self.policy.info()
    }

    fn interests(&self) -> Interests {
        interests_of(&self.policy)
    }

    fn offer(
        &mut self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &mut Vec<Handle>,
    ) -> Verdict {
        if !self.admits(view, newcomer) {
            return Verdict::NotAdmitted;
        }
        self.make_room(view, cache, newcomer, victims)
    }

    fn likely_victim(&self, peer: PeerId) -> Option<SegmentId> {
        self.rankings[peer.index()].as_ref()?.peek()
    }

    fn stored(&mut self, view: &View, cache: &PeerCache, copy: &CachedCopy) {
        // A ranking is not kept up while its cache is small. A cache can only grow large again by
        // passing through this size, so here the old ranking is dropped.
        if cache.copies().len() == SCORED_WHOLE {
            self.cleared(cache);
        }
        self.add_to_ranking(view, cache, copy);
    }

    fn cleared(&mut self, cache: &PeerCache) {
        self.rankings[cache.owner().index()] = None;
    }

    fn served(&mut self, view: &View, served: &Served) {
        self.policy.served(view, served);
    }

    fn refresh(&mut self, view: &View, period: &Period) -> Option<&'static str> {
        let note = self.policy.refresh(view, period)?;
        self.rankings.fill_with(|| None);
        Some(note)
    }

    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String {
        self.policy.explain_admission(view, newcomer)
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        self.policy.explain_score(view, copy)
    }
}
