//! Each policy on a few requests worked by hand; see [`story`] for the notation.

use crate::engine::tests::{metric, run, story};

#[track_caller]
fn check(settings: &str, requests: &str, servers: &str, drops: &str) {
    let told = story(&format!("systems=none@{settings}"), requests);
    assert_eq!((&*told.servers, &*told.drops), (servers, drops));
}

#[test]
fn fifo_ignores_hits_and_lru_does_not() {
    check("fifo", "a b a c a", "OOPOO", "P-a P-b");
    check("lru", "a b a c a", "OOPOP", "P-b");
}

#[test]
fn an_exact_fit_is_admitted_and_an_oversized_video_evicts_nothing() {
    check("lru", "a*2 b*3 a", "OOP", "P!b");
}

#[test]
fn a_copy_serves_only_the_bytes_that_it_holds() {
    // The longer request finds its first half in the proxy, and its second half evicts b.
    check("lru", "a b a*2 b", "OOPOO", "P-b P-a");
}

#[test]
fn lfu_breaks_ties_by_recency_and_forgets_what_it_evicts() {
    check("lfu", "a a a b b c b d", "OPPOPOOO", "P-b P-c P-b");
    check("lfu", "a b b a c", "OOPPO", "P-b");
}

#[test]
fn sieve_spares_the_used_once_and_its_hand_stays_where_it_stopped() {
    // The hand spares a and takes b; it goes on with c and d before it would come back to a.
    check(
        "sieve&proxy.cache=120KB",
        "a b c a d e f a",
        "OOOPOOOP",
        "P-b P-c P-d",
    );
}

#[test]
fn s3fifo_promotes_the_used_and_the_returning() {
    // a is used in the small queue and moves on. b fails, returns as a ghost, and outlasts d and e.
    check(
        "s3fifo&proxy.cache=120KB&s3fifo.small=0.33",
        "a a b c d b e f b a",
        "OPOOOOOOPP",
        "P-b P-c P-d P-e",
    );
}

#[test]
fn s3fifo_can_ask_for_two_hits() {
    let settings = "s3fifo&proxy.cache=120KB&s3fifo.small=0.33";
    check(settings, "a a b c d", "OPOOO", "P-b");
    check(
        &format!("{settings}&s3fifo.hits=2"),
        "a a b c d",
        "OPOOO",
        "P-a",
    );
    check(
        &format!("{settings}&s3fifo.hits=2"),
        "a a a b c d",
        "OPPOOO",
        "P-b",
    );
}

#[test]
fn s3fifo_can_fill_its_main_queue_before_the_first_eviction() {
    // b and c pass the small queue by, so only that queue turns over.
    let settings = "s3fifo&proxy.cache=120KB&s3fifo.small=0.33&s3fifo.fill_main=true";
    check(settings, "a b c d e", "OOOOO", "P-a P-d");
}

#[test]
fn clock_sends_the_used_to_the_back_once() {
    // SIEVE would leave a in place and take d next. Here a is behind c, and goes before d.
    check(
        "clock&proxy.cache=120KB",
        "a b c a d e f",
        "OOOPOOO",
        "P-b P-c P-a",
    );
}

#[test]
fn arc_shields_the_used_from_a_scan_until_a_ghost_returns() {
    // The scan b c d only displaces itself. Then c returns as a ghost, which wins the recent list one
    // place, so a has to go.
    check("arc", "a a b c d c", "OPOOOO", "P-b P-c P-a");
}

#[test]
fn gdsf_evicts_the_large_first_and_old_uses_fade() {
    check("gdsf&proxy.cache=120KB", "a b*2 c", "OOO", "P-b");
    // With its two uses a outlasts b. That raises the clock, so c ties with a, which is older.
    check("gdsf", "a a b c d", "OPOOO", "P-b P-a");
}

#[test]
fn w_tinylfu_keeps_a_newcomer_only_if_it_was_asked_for_more() {
    // One place is the main cache, where a is. b and c fail with one request each. Then b has two.
    check("w-tinylfu", "a b c b d b", "OOOOOP", "P-b P-c P-a");
}

#[test]
fn s3fifo_admits_a_video_larger_than_its_small_queue() {
    check("s3fifo", "a*2 a*2", "OP", "");
}

#[test]
fn belady_evicts_what_is_needed_last() {
    check("belady", "a b c a b c", "OOOPOP", "P-b P-a");
}

#[test]
fn belady_misses_least_on_a_synthetic_workload_in_segments() {
    let world = "single-cache&workload.requests=3000&catalog.videos=100&catalog.segment=1850";
    let origin = |policy| run(&format!("{world}&systems=none@{policy}")).share.origin;
    for rival in ["fifo", "lru", "lfu", "sieve", "s3fifo", "prop"] {
        assert!(origin("belady") < origin(rival), "{rival}");
    }
}

#[test]
fn prop_keeps_the_frequent_over_the_recent_until_its_silence_grows_long() {
    // At 50 s, Eq. 11 gives a min(4/30, 1/20) and b min(1/40, 1/10).
    check("prop", "a a a a b c", "OPPPOO", "P-b");
    // At 80 s, a has min(2/10, 1/70) and b min(6/50, 1/10).
    check("prop", "a a b b b b b b c", "OPOPPPPPO", "P-a");
}

#[test]
fn a_periodic_proxy_takes_the_most_popular_every_second_period_and_pays_for_it() {
    // With room for one, whichever it starts with, it holds b after the update at 44 s.
    let mut refills = Vec::new();
    for seed in 0..12 {
        let told = story(
            &format!("systems=none@popular&proxy.cache=40KB&update.period=22&seed={seed}"),
            "a b b b b a b",
        );
        let (servers, refill) = if told.drops.is_empty() {
            ("OPPPPOP", 0.0)
        } else {
            ("POOOOOP", 1.0 / 7.0)
        };
        assert_eq!(
            (&*told.servers, told.outcome.refill_share),
            (servers, refill)
        );
        refills.push(refill);
    }
    assert!(refills.contains(&0.0) && refills.contains(&(1.0 / 7.0)));
}

#[test]
fn popcap_differs_from_popular_only_once_viewers_stop_early() {
    let world = "popcap&peers.count=400&catalog.videos=1000&proxy.cache=100&run.rounds=200&update.period=5&estimator.recency=false";
    let proxy = |policy, more| run(&format!("{world}&systems=none@{policy}{more}"));
    assert_eq!(proxy("popcap", "").digest, proxy("popular", "").digest);
    let dull = "&workload.quit_share=0.5&workload.quit_spread=1";
    assert!(proxy("popcap", dull).share.origin < proxy("popular", dull).share.origin - 0.01);
}

#[test]
fn a_high_threshold_makes_the_proxy_wait_twice_as_long_each_time() {
    let updates = |threshold| {
        metric(
            &run(&format!(
                "classroom&systems=none&run.warmup=0&update.period=1&run.rounds=63&proxy.threshold={threshold}"
            )),
            "proxy_updates",
        )
    };
    // Every second period; or at 2, 6, 14, 30 and 62.
    assert_eq!((updates(0), updates(1000)), (31.0, 5.0));
}

#[test]
fn a_formula_decides_and_shows_its_inputs() {
    // Only a second request gets a video in, and its count outlives an eviction.
    let told = story(
        "systems=none@formula&proxy.admit=requests>1&proxy.evict=requests",
        "a a a b b c c b",
    );
    assert_eq!(
        (&*told.servers, &*told.drops),
        ("OOPOOOOO", "P!a P!b P!c P-b P-c")
    );
    assert_eq!(told.reasons[0], "the rule gives 0, with requests 1");
    assert_eq!(
        told.reasons[3],
        "it scores lowest of 2 (score 2, with requests 2)"
    );
    // A score may fall with a use, and the size is in MB.
    check("formula&proxy.evict=-uses", "a b b c", "OOPO", "P-b");
    check(
        "formula&proxy.cache=120KB&proxy.evict=size<0.05",
        "a b*2 c",
        "OOO",
        "P-b",
    );
}

#[test]
fn a_score_that_time_reorders_is_taken_at_the_eviction() {
    // At 40 s, a has 3 uses in 40 s and b has 1 in 10. At 70 s, a has 6 in 70 and b has 1 in 40.
    check("formula&proxy.evict=uses/age", "a a a b c", "OPPOO", "P-a");
    check(
        "formula&proxy.evict=uses/age",
        "a a a b a a a c",
        "OPPOPPPO",
        "P-b",
    );
}

#[test]
fn formulas_give_the_digests_of_lru_fifo_and_lfu() {
    for world in [
        "single-cache&workload.requests=20000&catalog.videos=3000&proxy.cache=600",
        "popcap&peers.count=300&catalog.videos=500&proxy.cache=40&run.rounds=40",
        "prop-part&peers.count=20&catalog.videos=30&workload.requests=300&proxy.cache=20%",
        "domains&peers.count=50&workload.requests=5000",
    ] {
        let peers = if world.contains("peers") {
            "lru"
        } else {
            "none"
        };
        for (policy, formulas) in [
            ("lru", &["last_used", "-idle", "-idle^3"][..]),
            ("fifo", &["added", "-age", "1/age"]),
            ("lfu", &["uses"]),
        ] {
            let built_in = run(&format!("{world}&systems={peers}@{policy}")).digest;
            for formula in formulas {
                let typed = run(&format!(
                    "{world}&systems={peers}@formula&proxy.evict={formula}"
                ));
                assert_eq!(typed.digest, built_in, "{world}: {formula}");
            }
        }
    }
}

#[test]
fn a_formula_admits_by_chance() {
    let world = "single-cache&workload.requests=20000&systems=none@formula&proxy.admit";
    let [never, seldom, always] =
        ["0", "0.001", "1"].map(|rule| run(&format!("{world}={rule}")).share.proxy);
    assert!(never == 0.0 && seldom > 0.0 && seldom < always / 2.0);
}
