use super::*;
use crate::data::Data;
use crate::engine::Outcome;
use crate::engine::journal::{Answer, Entry, Happening, Journal, Node, Piece, Try, Video};
use crate::policy::{PEER_POLICIES, PROXY_POLICIES};
use crate::scenario::{Scenario, System};
use crate::units::{Bytes, DomainId, PeerId, SegmentId, Time, VideoId};

const ONE: Node = Node::Peer(PeerId(0));
const PROXY: Node = Node::Proxy(DomainId::FIRST);

fn system(name: &str) -> System {
    System::parse(name, "popular").unwrap()
}

fn piece(video: u32) -> Piece {
    Piece {
        video: VideoId(video),
        segment: SegmentId(video),
        bytes: Bytes(10),
    }
}

fn fetched(viewer: u32, video: u32, tries: Vec<Try>, source: Node) -> Happening {
    Happening::Fetched {
        viewer: PeerId(viewer),
        domain: DomainId::FIRST,
        piece: piece(video),
        tries,
        source,
        by_action: false,
    }
}

fn stored(holder: Node, video: u32) -> Happening {
    Happening::Stored {
        holder,
        piece: piece(video),
        why: "it is new".into(),
    }
}

/// Three peers with room for two of three videos.
fn recording(entries: Vec<(i64, Happening)>) -> Recording {
    let video = |id| Video {
        size: Bytes(10),
        first_segment: SegmentId(id),
        segments: 1,
    };
    let joins = (0..3).map(|peer| (0, Happening::Joined(PeerId(peer))));
    let entries = joins.chain(entries).map(|(time, happening)| Entry {
        time: Time(time),
        happening,
    });
    let journal = Journal {
        videos: (0..3).map(video).collect(),
        peer_capacity: vec![Bytes(20); 3],
        proxy_capacity: vec![None],
        entries: entries.collect(),
        ..Journal::default()
    };
    Recording::new(system("lru"), journal)
}

fn three_requests() -> Recording {
    let evicted = Happening::Evicted {
        holder: ONE,
        piece: piece(0),
        why: "oldest of 2".into(),
    };
    let tries = vec![
        Try::Refused(PROXY, Answer::Lacks),
        Try::Lookup(vec![PeerId(2), PeerId(1)]),
        Try::Failed(PeerId(2)),
    ];
    recording(vec![
        (5, fetched(0, 0, vec![], Node::Origin)),
        (5, stored(ONE, 0)),
        (6, fetched(0, 1, vec![], PROXY)),
        (6, stored(ONE, 1)),
        (7, fetched(0, 2, tries, Node::Peer(PeerId(1)))),
        (7, evicted),
        (7, stored(ONE, 2)),
        (
            9,
            Happening::Left {
                peer: PeerId(0),
                keeps_cache: true,
            },
        ),
    ])
}

fn state(replay: &Replay, step: usize) -> State {
    let recording = &replay.recordings[0];
    State::after(&recording.journal, recording.span(replay.moment(step)).end)
}

fn story(replay: &Replay, step: usize) -> Story {
    let recording = &replay.recordings[0];
    Story::new(
        recording,
        &recording.journal.entries[recording.span(replay.moment(step))],
        "The tracker",
    )
}

#[test]
fn a_newcomer_takes_the_slot_of_the_copy_it_evicts() {
    let replay = Replay::new(vec![three_requests()]);
    let held = |step| -> Vec<_> {
        state(&replay, step).peers[0]
            .held()
            .map(|slot| slot.video.0)
            .collect()
    };
    assert_eq!(
        [held(3), held(2), held(1), held(0)],
        [vec![2, 1], vec![0, 1], vec![0], vec![]]
    );
    assert_eq!(state(&replay, 3).served, [0, 10, 10, 10].map(Bytes));
}

#[test]
fn a_step_is_told_with_its_tries_and_the_policys_reasons() {
    let story = story(&Replay::new(vec![three_requests()]), 3);
    let lines: Vec<_> = story
        .lines
        .iter()
        .map(|line| (&*line.text, &*line.why))
        .collect();
    assert_eq!(
        lines,
        [
            ("Peer 1 requests video 3", ""),
            ("The proxy does not have it", ""),
            ("The tracker finds peers 2 and 3", ""),
            ("Peer 3 has it, but fails to deliver", ""),
            ("Peer 2 serves it", ""),
            ("Peer 1 evicts video 1", "oldest of 2"),
            ("Peer 1 caches video 3", "it is new"),
        ]
    );
    let stops: Vec<_> = story
        .asks
        .iter()
        .map(|ask| (ask.to, ask.has_failed))
        .collect();
    let peer = |id| Stop::Node(Node::Peer(PeerId(id)));
    assert_eq!(
        stops,
        [
            (Stop::Node(PROXY), true),
            (Stop::Tracker, false),
            (peer(2), true),
            (peer(1), false)
        ]
    );
    assert!(story.lines.is_sorted_by(|a, b| a.at <= b.at));
}

#[test]
fn requests_of_one_instant_line_up_across_systems() {
    let first = || (4, fetched(0, 0, vec![], Node::Origin));
    let second = || (4, fetched(1, 0, vec![], Node::Origin));
    let busy = recording(vec![
        (4, Happening::Note("Update.".into())),
        first(),
        (4, stored(ONE, 0)),
        second(),
    ]);
    let replay = Replay::new(vec![recording(vec![first(), second()]), busy]);
    let sizes = |step| -> Vec<_> {
        replay
            .recordings
            .iter()
            .map(|r| r.span(replay.moment(step)).len())
            .collect()
    };
    assert_eq!([sizes(1), sizes(2), sizes(3)], [[0, 1], [1, 2], [1, 1]]);
    assert_eq!(replay.step_at(Moment::end_of(Time(3))), 0);
    assert_eq!(replay.step_at(Moment::end_of(Time(4))), 3);
}

#[test]
fn a_cut_journal_ends_before_its_unfinished_step() {
    let mut cut = three_requests();
    cut.journal.is_cut = true;
    let replay = Replay::new(vec![three_requests(), cut]);
    assert_eq!(replay.moment(usize::MAX).time, Time(7));
}

#[test]
fn a_video_can_be_followed_through_time() {
    let replay = Replay::new(vec![three_requests()]);
    assert_eq!(
        replay.recordings[0].copies(VideoId(1)),
        [(Time(0), 0), (Time(6), 1), (Time(9), 0)]
    );
    assert_eq!(replay.step_about(VideoId(0), 1, true), Some(3));
    assert_eq!(replay.step_about(VideoId(0), 3, true), None);
    assert_eq!(replay.step_about(VideoId(0), 3, false), Some(1));
}

#[test]
fn the_player_rests_between_steps_and_stops_at_the_end() {
    let mut player = Player::default();
    player.play(3);
    player.tick(1.0, 3);
    assert_eq!(
        (player.step, player.phase(false), player.phase(true)),
        (1, 0.5, 1.0)
    );
    player.tick(1.5, 3);
    assert_eq!((player.step, player.phase(false)), (1, 1.0));
    player.tick(60.0, 3);
    assert_eq!((player.step, player.is_moving()), (3, false));
    player.play(3);
    player.forward(3);
    player.tick(60.0, 3);
    assert_eq!((player.step, player.is_moving()), (1, false));
}

fn run(name: &str, settings: &str) -> (Recording, Outcome) {
    let scenario: Scenario =
        format!("#v=1&preset=classroom&run.warmup=0&{settings}&systems={name}")
            .parse()
            .unwrap();
    let (outcome, journal) = crate::engine::tests::watch(&scenario, &Data::default());
    (Recording::new(system(name), journal), outcome)
}

const WORLDS: [&str; 3] = [
    "actions=100:offline:3,200:crowd:9,300:proxy-down,500:proxy-up,600:online:3",
    "run.rounds=12&catalog.segment=1000&peers.on_the_fly=false&peers.churn=0.1&delivery.choice=fullest",
    "workload.kind=slots&catalog.lengths=lognormal&peers.prefill=true&peers.upload_slots=1",
];

#[test]
fn every_policys_journal_replays_to_the_engines_own_result() {
    let peers = PEER_POLICIES.iter().map(|policy| policy.name.to_owned());
    let names = peers.chain(
        PROXY_POLICIES
            .iter()
            .map(|policy| format!("lru@{}", policy.name)),
    );
    for (name, world) in names.flat_map(|name| WORLDS.map(|world| (name.clone(), world))) {
        let (recording, outcome) = run(&name, world);
        let journal = &recording.journal;
        let mut state = State::after(journal, 0);
        for entry in &journal.entries {
            match &entry.happening {
                Happening::Fetched {
                    piece,
                    source: Node::Peer(peer),
                    ..
                } => {
                    assert!(
                        state.peers[peer.index()].holds(piece.video),
                        "{name} in {world}: {entry:?}"
                    );
                }
                Happening::Fetched {
                    piece,
                    source: Node::Proxy(domain),
                    ..
                } => {
                    assert!(
                        state.proxies[domain.index()].is_online
                            && state.proxies[domain.index()].holds(piece.video),
                        "{name} in {world}"
                    );
                }
                Happening::Declined { why, .. } | Happening::Evicted { why, .. } => {
                    assert!(!why.is_empty(), "{name}")
                }
                _ => {}
            }
            state.apply(journal, entry);
            for (cache, capacity) in state.peers.iter().zip(&journal.peer_capacity) {
                assert!(
                    cache.held().map(|slot| slot.bytes.0).sum::<u64>() <= capacity.0,
                    "{name} in {world}"
                );
            }
        }
        let all: f64 = state.served.iter().map(|bytes| bytes.get()).sum();
        let share = outcome.share;
        for (bytes, share) in
            state
                .served
                .iter()
                .zip([share.local, share.proxy, share.peer, share.origin])
        {
            assert!(
                (bytes.get() / all - share).abs() < 1e-9,
                "{name} in {world}"
            );
        }
    }
}

#[test]
fn side_by_side_systems_show_the_same_request_at_every_step() {
    for world in WORLDS {
        let replay = Replay::new(
            ["popcap@popcap", "none@lru"]
                .map(|name| run(name, world).0)
                .into(),
        );
        for moment in (0..=replay.last_step()).map(|step| replay.moment(step)) {
            let request =
                |r: &Recording| Story::new(r, &r.journal.entries[r.span(moment)], "").request;
            assert_eq!(
                request(&replay.recordings[0]),
                request(&replay.recordings[1]),
                "{world} {moment:?}"
            );
        }
    }
}

#[test]
fn an_action_leaves_the_past_as_it_was() {
    let plain = Replay::new(vec![run("popcap@popcap", "seed=3").0]);
    let seconds = plain.moment(50).time.seconds();
    let acted = Replay::new(vec![
        run(
            "popcap@popcap",
            &format!("seed=3&actions={seconds}:request:2:24"),
        )
        .0,
    ]);
    assert_eq!(state(&acted, 50), state(&plain, 50));
    assert_eq!(
        story(&acted, 51).lines[0].text,
        "Peer 2 requests video 24, as you asked"
    );
}

#[test]
fn what_the_replay_sees_cross_the_gateways_is_the_inter_domain_share() {
    let world = "domains.count=3&parent.policy=lru&parent.cache=4&discovery.locality=near-first";
    let (recording, outcome) = run("lru@lru", world);
    let state = State::after(&recording.journal, recording.journal.entries.len());
    let sum = |part: fn(&(Bytes, Bytes)) -> Bytes| {
        state
            .fetched
            .iter()
            .map(|pair| part(pair).get())
            .sum::<f64>()
    };
    let crossed = sum(|pair| pair.1) / sum(|pair| pair.0);
    assert!((crossed - outcome.metric("inter_domain_share").unwrap()).abs() < 1e-9);

    let story = story(&Replay::new(vec![recording]), 1);
    let lines: Vec<_> = story.lines.iter().map(|line| &*line.text).collect();
    assert!(
        lines.contains(&"The origin serves it, through the parent and the proxy"),
        "{lines:?}"
    );
    assert!(
        lines
            .iter()
            .any(|line| line.starts_with("It crosses the gateway of domain"))
    );
}
