//! Each policy on a few requests worked by hand; see [`story`] for the notation.

use super::wu_li::{Term, plan};
use crate::engine::tests::{metric, run, story};
use crate::scenario::tests::{scenario, seeded};
use proptest::prelude::*;

#[track_caller]
fn check(settings: &str, requests: &str, drops: &str, last_reason: &str) {
    let told = story(&format!("systems={settings}"), requests);
    assert_eq!(
        (&*told.drops, told.reasons.last().map_or("", String::as_str)),
        (drops, last_reason)
    );
}

#[test]
fn fifo_ignores_use() {
    check(
        "fifo",
        "1a 1b 1a 1c",
        "1-a",
        "of its 2 copies, this one has been cached longest (cached 30 s ago)",
    );
}

#[test]
fn lru_counts_plays_and_uploads() {
    check(
        "lru",
        "1a 1b 1a 1c",
        "1-b",
        "of its 2 copies, this one has gone unused longest (unused for 20 s)",
    );
    check(
        "lru",
        "1a 1b 2a 1c",
        "1-b",
        "of its 2 copies, this one has gone unused longest (unused for 20 s)",
    );
    check(
        "lru&peers.count_uploads=false",
        "1a 1b 2a 1c",
        "1-a",
        "of its 2 copies, this one has gone unused longest (unused for 30 s)",
    );
}

#[test]
fn lru_by_streams_keeps_the_beginning_of_a_video() {
    // Videos have four segments. Peer 1 has room for six, so b displaces half of a.
    let servers = |unit| {
        let world = "systems=lru&catalog.segment=10&peers.cache=6seg";
        story(&format!("{world}&lru.unit={unit}"), "1a 1b 2a 3z").servers[8..12].to_owned()
    };
    assert_eq!([servers("segment"), servers("stream")], ["OO11", "11OO"]);

    let reason =
        "of its 2 copies, this one has gone unused longest (its video was last asked for 20 s ago)";
    check("lru&lru.unit=stream", "1a 1b 2a 1c", "1-b", reason);
    let own_only = story(
        "systems=lru&lru.unit=stream&peers.count_uploads=false",
        "1a 1b 2a 1c",
    );
    assert_eq!(own_only.drops, "1-a");
}

#[test]
fn lfu_keeps_the_most_used() {
    check(
        "lfu",
        "1a 1a 2a 1b 1b 1c",
        "1-b",
        "of its 2 copies, this one is the least used (use count 2)",
    );
}

#[test]
fn a_large_video_evicts_several_and_one_larger_than_the_cache_none() {
    check(
        "fifo",
        "1a 1b 1c*2 1d*3",
        "1-a 1-b 1!d",
        "it is larger than the cache",
    );
}

#[test]
fn random_evicts_either_copy_about_equally_often() {
    let evicts_a =
        |seed: &u32| story(&format!("systems=random&seed={seed}"), "1a 1b 1c").drops == "1-a";
    assert!((80..120).contains(&(0..200).filter(evicts_a).count()));
}

#[test]
fn lsu_evicts_what_the_origin_uploaded_least() {
    // The origin uploads a twice, since peer 2 has dropped it by the second time.
    check(
        "lsu",
        "2a 2d 2e 1a 1b 1c",
        "2-a 1-b",
        "of its 2 copies, this one has cost the origin least (origin uploads 1)",
    );
}

#[test]
fn lsur_divides_by_the_requests() {
    check(
        "lsur",
        "1a 1b 2b 1c",
        "1-b",
        "of its 2 copies, this one needs the origin for the fewest of its requests (origin uploads per request 1/2)",
    );
}

#[test]
fn mc_evicts_the_most_copied_even_if_that_is_the_newcomer() {
    check(
        "mc",
        "1a 1b 2b 2b 2b 2b 1c",
        "1-b",
        "of its 2 copies, this one has the most copies elsewhere (copy count 2)",
    );
    check(
        "mc&peers.may_decline=true",
        "2c 1a 1b 1c",
        "1!c",
        "it is worth less than video 2, which it would displace (copy count 2)",
    );
}

#[test]
fn ha_weighs_copies_squared_against_requests() {
    // a has 1²/1. b has 2²/2 in the first story and 2²/5 in the second, or 2³/5 with exponent 3.
    check(
        "ha",
        "1a 1b 2b 1c",
        "1-b",
        "of its 2 copies, this one has the most copies elsewhere for its requests (availability 2; copies 2, requests 2)",
    );
    check(
        "ha",
        "1a 1b 2b 2b 2b 2b 1c",
        "1-a",
        "of its 2 copies, this one has the most copies elsewhere for its requests (availability 1; copies 1, requests 1)",
    );
    check(
        "ha&ha.exponent=3",
        "1a 1b 2b 2b 2b 2b 1c",
        "1-b",
        "of its 2 copies, this one has the most copies elsewhere for its requests (availability 1.6; copies 2, requests 5)",
    );
}

#[test]
fn on_miss_declines_what_a_peer_or_the_proxy_served() {
    check("on-miss", "1a 2a", "2!a", "the origin was not needed");
    check(
        "on-miss@lru",
        "1a 1b 1a 1c 2c",
        "P-a 1-b 2!c",
        "the origin was not needed",
    );
}

#[test]
fn marginal_discounts_other_copies_and_declines_a_poorer_newcomer() {
    // In requests: a is worth 3 × 0.5 and b 2. c is worth 1 at first, and then 2.
    let reason = "of its 2 copies, this one would save the origin least (worth 1.5; requests 3 a minute, other copies 1)";
    check(
        "marginal&peers.reliability=0.5",
        "1a 1a 2a 1b 1b 1c 1c",
        "1!c 1-a",
        reason,
    );
    check(
        "marginal@lru&proxy.cache=40KB",
        "1a 1a 1b 1b 1c",
        "P-a P-b 1!c",
        "it is worth less than video 1, which it would displace (the proxy has it, so worth 0)",
    );
}

#[test]
fn popcap_blocks_what_the_proxy_serves_once_it_has_refreshed() {
    check(
        "popcap@popcap&update.period=15",
        "1a 1b 2a",
        "2!a",
        "the proxy serves it anyway (blocking probability 1.00)",
    );
}

#[test]
fn popcap_evicts_by_time_to_cache_less_age() {
    // At 35 s, Eq. 5 gives a min(2/20, 1/15) and b, the least, 1/35. So a's time is 15 ln(35/15).
    let reason = "of its 2 copies, this one is the first to run out of time (priority −27.3, from a time to cache of 12.7 s less 40 s held)";
    check(
        "popcap&update.period=35",
        "1b 1a 2a 3c 1d 1e",
        "1-b 1-a",
        reason,
    );
}

#[test]
fn prop_keeps_middling_popularity() {
    // Requests: a 4, b 2, c 1. The extremes have utility 0, so b stays although it is the oldest.
    let settings = "systems=prop&estimator.recency=false&update.period=65&peers.cache=120KB";
    assert_eq!(
        story(settings, "1b 1b 1a 1a 1a 1a 1c 1d 1e").drops,
        "1-a 1-c"
    );
}

#[test]
fn props_utility_under_each_factor() {
    // At 100 s the popularities are 0.04, 0.02 and 0.01 a second.
    for (factor, holders, utility) in [
        ("log", "1b 1b", "0.48"),      // ln 2 × ln 2
        ("log", "4b 1b", "0.12"),      // over two copies, squared
        ("sqrt", "1b 1b", "0.00243"),  // (0.1414 − 0.1)(0.2 − 0.1414)
        ("linear", "1b 1b", "0.0002"), // 0.01 × 0.02
        ("square", "1b 1b", "3.6e-7"), // 0.0003 × 0.0012
        ("simple", "1b 1b", "0.02"),
    ] {
        let settings = format!(
            "systems=prop&prop.factor={factor}&estimator.recency=false&update.period=100&peers.cache=40KB"
        );
        let told = story(&settings, &format!("2a 2a 2a 2a 3c 5d 6e 7f {holders} 1g"));
        assert!(
            told.reasons[0].contains(&format!("(utility {utility};")),
            "{factor}: {:?}",
            told.reasons
        );
    }
    check(
        "prop&prop.factor=simple",
        "1a 2a",
        "2!a",
        "one copy is enough, and the peers have 1",
    );
}

#[test]
fn props_simple_rule_can_count_a_copy_that_is_offline() {
    let simple = "prop&prop.factor=simple&actions=5:offline:1";
    check(simple, "1a 2a", "", "");
    let strict = format!("{simple}&prop.counts_offline=true");
    let reason = "one copy is enough, and the peers have 1, online or not";
    check(&strict, "1a 2a", "2!a", reason);
    // Once its only copy has been evicted, a segment may be cached again.
    let told = story(&format!("systems={strict}&peers.cache=40KB"), "3z 2a 2b 4a");
    assert_eq!(told.drops, "2-a");
}

#[test]
fn pvcs_first_upload_is_hot_unless_it_is_called_cold() {
    assert_eq!(story("systems=pvc-p", "1a 2a").drops, "");
    let cold = |requests| story("systems=pvc-p&pvc.first_upload=cold", requests).drops;
    assert_eq!(cold("1a 2a"), "2!a");
    // The gaps are 20 s and then 10 s, so the second upload says hot.
    assert_eq!(cold("1a 4z 2a 3a"), "2!a");
}

#[test]
fn pvc_thins_a_cold_video_before_a_hot_one() {
    // a's gaps shrink (30, 10) and b's grow (10, 30). LRU would evict a.
    check(
        "pvc-r&pvc.silence=false",
        "1a 1b 2b 1a 1a 1b 1c",
        "1-b",
        "of its 2 copies, this one is the least wanted (cold, with a request every 20 s)",
    );
}

#[test]
fn pvc_lets_silence_cool_a_video() {
    // a was hot (gaps 20, 10) but then went quiet for 60 s; b is cold (10, 20) but current.
    let requests = "1a 3z 1a 1a 3z 1b 1b 3z 1b 1c";
    assert_eq!(
        story("systems=pvc-r&pvc.silence=false", requests).drops,
        "1-b"
    );
    assert_eq!(story("systems=pvc-r", requests).drops, "1-a");
}

#[test]
fn pvc_evicts_a_batch_at_a_time() {
    // Two of b's four segments need room, and the batch is three.
    assert_eq!(
        story(
            "systems=pvc-r&catalog.segment=10&peers.cache=6seg&pvc.batch=3",
            "1a 1b"
        )
        .drops,
        "1-a 1-a 1-a"
    );
}

#[test]
fn pvc_p_caches_only_what_its_provider_calls_hot() {
    check("pvc-p", "1a 3z 1a 2a", "", "");
    check(
        "pvc-p",
        "1a 1a 3z 2a",
        "2!a",
        "its provider sees requests coming slower, so it is cold",
    );
    check(
        "pvc-p&pvc.from_origin=false",
        "1a",
        "1!a",
        "no peer provided it, so none could call it hot or cold",
    );
}

fn terms(rows: &[(f64, f64, f64)]) -> Vec<Term> {
    rows.iter()
        .map(|&(demand, copies, serving)| Term {
            demand,
            copies,
            serving,
        })
        .collect()
}

#[test]
fn wu_li_evicts_spare_copies_first_and_then_the_least_serving() {
    // Spare copies, x + w − w/p: 4, 2 and none.
    let terms = terms(&[(2.0, 6.0, 0.5), (1.0, 5.0, 0.25), (1.0, 3.0, 0.125)]);
    assert_eq!(plan(&terms, 3.0), [2.0, 1.0, 0.0]);
    assert_eq!(plan(&terms, 10.0), [4.0, 3.0, 3.0]);
}

#[test]
fn wu_li_peers_evict_by_the_plan() {
    // All 9 peers hold a and one also holds b. Of 21 requests, 19 are for a and 1 is for b, so a has
    // 8.95/9 for p̄ and 8.95 spare copies, and b 1/20 and none. The last 0.05 evictions fall on b.
    let requests = "1a 2a 3a 4a 5a 6a 7a 8a 9a 1a 1a 1a 1a 1a 1a 1a 1a 1a 1a 1b 1c";
    check(
        "wu-li&update.period=195",
        requests,
        "1-a",
        "of its 2 copies, this one was drawn, with chances set by the plan (eviction weight 0.995)",
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn wu_lis_plan_is_as_good_as_a_linear_program_solvers(
        rows in prop::collection::vec((0.0..20.0, 0.0..40.0, 0.0..1.0), 1..12),
        share in 0.0..1.0,
    ) {
        use microlp::{ComparisonOp, OptimizationDirection, Problem};
        let terms = terms(&rows);
        let evictions = share * terms.iter().map(|term| term.copies).sum::<f64>();
        let shortfall = |t: &Term| (1.0 - t.serving) * t.demand - t.serving * t.copies;

        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut all = Vec::new();
        for term in &terms {
            let (k, u) = (problem.add_var(1.0, (0.0, f64::INFINITY)), problem.add_var(0.0, (0.0, term.copies)));
            problem.add_constraint([(k, 1.0), (u, -term.serving)], ComparisonOp::Ge, shortfall(term)); // Eq. 9
            all.push((u, 1.0));
        }
        problem.add_constraint(all, ComparisonOp::Eq, evictions);

        let planned = plan(&terms, evictions);
        let cost: f64 = terms.iter().zip(&planned).map(|(t, u)| (shortfall(t) + t.serving * u).max(0.0)).sum();
        prop_assert!((cost - problem.solve().unwrap().solution().unwrap().objective()).abs() < 1e-6);
        prop_assert!((planned.iter().sum::<f64>() - evictions).abs() < 1e-9);
        prop_assert!(terms.iter().zip(&planned).all(|(term, u)| (0.0..=term.copies + 1e-9).contains(u)));
    }
}

#[test]
fn a_formula_decides_and_shows_its_inputs() {
    check(
        "formula&formula.admit=from_origin",
        "1a 2a",
        "2!a",
        "the rule gives 0, with from_origin 0",
    );
    check(
        "formula&formula.evict=age",
        "1a 1b 1c",
        "1-b",
        "of its 2 copies, this one scores lowest (score 10, with age 10)",
    );
}

#[test]
fn the_older_copy_goes_first_whatever_score_two_copies_share() {
    // The last video is twice as large, so it makes two copies go.
    for score in ["0", "0/0", "1/0", "-1/0", "10^300", "0*(age-15)"] {
        let told = story(
            &format!("systems=formula&formula.evict={score}"),
            "1e 1c 1b 1a 1d*2",
        );
        assert_eq!(told.drops, "1-e 1-c 1-b 1-a", "{score}");
    }
}

#[test]
fn a_score_that_is_not_a_number_goes_before_any_that_is() {
    // Only the copy that is 10 s old scores 0/0. The other scores -1.
    let formula = "systems=formula&formula.evict=(10-age)/(age-10)";
    assert_eq!(story(formula, "1a 1b 1c").drops, "1-b");
}

#[test]
fn formulas_give_the_built_in_policies_results() {
    for world in [
        "ccaching&run.hours=2",
        "popcap&run.rounds=20",
        "pvc&run.hours=1&peers.count=40",
    ] {
        for (policy, formula) in [
            ("lru", "last_used"),
            ("lru", "-idle"),
            ("fifo", "-age"),
            ("ha", "-copies^2/requests"),
            ("mc", "-copies"),
            ("on-miss", "last_used&formula.admit=from_origin"),
        ] {
            let typed = run(&format!("{world}&systems=formula&formula.evict={formula}"));
            assert_eq!(
                typed.digest,
                run(&format!("{world}&systems={policy}")).digest,
                "{world}: {formula}"
            );
        }
    }
}

#[test]
fn a_ranked_cache_evicts_exactly_as_lru_does() {
    // A lone peer with 40 videos' room is an LRU cache, as is the proxy, whose list is exact.
    let world = "single-cache&workload.requests=20000&catalog.videos=200&peers.count=1&peers.cache=40&proxy.cache=40";
    assert_eq!(
        run(&format!("{world}&systems=lru@none")).origin_requests,
        run(&format!("{world}&systems=none@lru")).origin_requests
    );
}

#[test]
fn scarcity_evicts_the_copy_that_others_have_too() {
    // By the end a has had three requests and b one. But two other peers have a, and q is still near a
    // half, so the copy of a is worth a quarter of three requests. The newcomer is worth a whole one.
    let told = story("systems=scarcity", "1b 1a 2a 3a 1c");
    assert_eq!(told.drops, "1-a");
    assert!(
        told.reasons[0].contains("2 other peers have it and each fails 50% of the time"),
        "{:?}",
        told.reasons
    );
    // Without the third viewer of a, there is one other copy. Half of two requests is more than the old one of b.
    assert_eq!(story("systems=scarcity", "1b 1a 2a 1c").drops, "1-b");
}

#[test]
fn scarcity_measures_q_and_the_pace_of_change() {
    // Each formula admits a copy only while its measurement lies in the range, and peers start late.
    let lies_in = |world: &str, test: &str| {
        let admits = |rule: &str| {
            let mut scenario = scenario(&format!("{world}&systems=formula"));
            scenario
                .set("formula.admit", &format!("now < 30000 || {rule}"))
                .unwrap();
            scenario
                .set("formula.evict", "recent_rate * q^free_copies")
                .unwrap();
            run(&scenario.link()["#v=1&preset=".len()..]).digest
        };
        admits(test) == admits("1")
    };
    let steady = "popcap&proxy.policy=none&catalog.videos=2000&peers.count=200&run.rounds=300";
    assert!(lies_in(steady, "abs(q - 0.2) < 0.1 && memory > 30000"));
    assert!(!lies_in(steady, "abs(q - 0.5) < 0.1"));
    assert!(lies_in(
        &format!("{steady}&peers.reliability=0.5"),
        "abs(q - 0.5) < 0.1"
    ));
    assert!(lies_in(
        "pvc&catalog.segment=125000&peers.cache=2",
        "memory < 3000"
    ));
}

#[test]
fn scarcity_local_goes_by_what_it_last_heard() {
    // Peer 1 finds two holders of a, and none of b. It has seen one holder tried and none fail, so with
    // its first guess of a half it takes q to be a quarter.
    let told = story("systems=scarcity-local", "2a 3a 1a 1b 1c");
    assert_eq!(told.drops, "1-a");
    let reason = "20 s ago it heard of 2 other holders, each failing 25% of the time";
    assert!(told.reasons[0].contains(reason), "{:?}", told.reasons);
    // The origin's rate comes with three segments, and each of two uploads adds the holders' counts too.
    assert_eq!(
        metric(&told.outcome, "hint_bytes"),
        (3.0 * 4.0 + 2.0 * 11.0) / 5.0
    );
}

#[test]
fn an_upload_renews_what_scarcity_local_has_heard() {
    // This formula goes by the rate alone. Peer 1 fetches b at 100 s and a at 110 s, and hears of one
    // request for each in that time, so a seems the less wanted.
    let drops = |requests| {
        let requests = format!("{}{requests}", "9z ".repeat(10));
        story("systems=formula&formula.evict=heard_rate", &requests).drops
    };
    assert_eq!(drops("1b 1a 1c"), "1-a");
    // Only its upload tells it that a has been asked for twice.
    assert_eq!(drops("1b 1a 2a 1c"), "1-b");
}

#[test]
fn scarcity_local_sends_no_notifications() {
    let notified = |policy| {
        metric(
            &run(&format!("prop-web&run.hours=1&systems={policy}")),
            "notify_messages",
        )
    };
    assert!(notified("scarcity") > 0.0);
    assert_eq!(notified("scarcity-local"), 0.0);
}

#[test]
fn where_one_peer_serves_a_whole_play_a_video_goes_whole_and_head_first() {
    // Videos have four segments, and peer 1 has room for eight.
    let world = "systems=formula&formula.evict=requests&catalog.segment=10&peers.cache=8seg&delivery.choice=fullest";
    let drops =
        |whole, requests| story(&format!("{world}&formula.whole_videos={whole}"), requests).drops;
    assert_eq!(drops(true, "1a 1a 1b 1c 9z"), "1-b 1-b 1-b 1-b");
    // A video that scores lowest is declined, all of it.
    assert_eq!(drops(true, "1a 1a 1b 1b 1c 9z"), "1!c 1!c 1!c 1!c");
    assert_ne!(drops(false, "1a 1a 1b 1b 1c 9z"), "1!c 1!c 1!c 1!c");
}

#[test]
fn formulas_rebuild_the_scarcity_policies() {
    for world in [
        "ccaching&run.hours=2",
        "popcap&run.rounds=20&proxy.policy=lru",
        "pvc&run.hours=4&peers.count=40",
    ] {
        for (policy, formula) in [
            ("scarcity", "recent_rate*proxy_lacks*q^free_copies"),
            (
                "scarcity-local",
                "heard_rate*heard_q^heard_holders/(1%2Bidle*heard_rate/4)",
            ),
        ] {
            let typed = format!(
                "formula&formula.evict={formula}&peers.may_decline=true&formula.whole_videos=true"
            );
            let [typed, built_in] =
                [&typed, policy].map(|systems| run(&format!("{world}&systems={systems}")).digest);
            assert_eq!(typed, built_in, "{world}: {policy}");
        }
    }
}
