use super::cell::{Finding, Race};
use super::*;
use crate::chart::{Plot, Tile};
use crate::engine::Measures;
use crate::study::job::Job;

const WORLD: &str = "#preset=popcap&systems=lru@lru,fifo@lru";

fn request(link: &str, axes: [&str; 2]) -> Request {
    Request {
        scenario: link.parse().unwrap(),
        axes: axes.map(|axis| Vary::parse(axis).unwrap()),
        metric: "origin_share",
        question: Question::Winner,
        may_shrink: false,
        may_skip: true,
    }
}

fn nine_by_nine() -> Request {
    request(
        WORLD,
        ["proxy.cache=0..8 step 1", "peers.cache=0..8 step 1"],
    )
}

/// Makes a map in which FIFO's origin share is a half, and LRU's is above it by what `behind` says for a
/// cell's two values and a seed. Returns its tiles, and the number of cells that each round had.
fn made(request: Request, behind: impl Fn(f64, f64, u64) -> f64) -> (Vec<Tile>, Vec<usize>) {
    let (plot, rounds) = plotted(request, |is_lru, x, y, seed| {
        0.5 + f64::from(is_lru) * behind(x, y, seed)
    });
    (plot.tiles.unwrap().tiles, rounds)
}

/// Like `made`, with the metric's value for either system.
fn plotted(request: Request, value: impl Fn(bool, f64, f64, u64) -> f64) -> (Plot, Vec<usize>) {
    let metric = request.metric;
    let keys = request.axes.each_ref().map(|axis| axis.key);
    let (mut map, mut rounds) = (
        Map::new(request, &Data::default(), 5000).unwrap(),
        Vec::new(),
    );
    let measures = |job: &Job| {
        let ([x, y], mut measures) = (
            keys.map(|key| job.scenario.number(key)),
            Measures::default(),
        );
        let is_lru = job.system().unwrap().peer.name == "lru";
        measures.set(metric, value(is_lru, x, y, job.scenario.seed()));
        measures
    };
    loop {
        let mut plan = Plan::default();
        map.plan(&mut plan).unwrap();
        rounds.push(map.spots.iter().filter(|spot| spot.seeds > 0).count());
        assert!(map.next(&[]).is_none(), "a round waits for its runs");
        let all = Vec::from_iter(plan.jobs().iter().map(measures));
        let results = Vec::from_iter(all.iter().map(Some));
        match map.next(&results) {
            Some(next) => map = next,
            None => return (map.plot(&results), rounds),
        }
    }
}

/// A letter for each tile's winner, which is small if it was not run.
fn picture(tiles: &[Tile]) -> Vec<String> {
    let letter = |tile: &Tile| match (tile.finding.contains("LRU peers"), tile.values.is_empty()) {
        _ if tile.is_hatched => '/',
        (true, false) => 'L',
        (true, true) => 'l',
        (false, false) => 'F',
        (false, true) => 'f',
    };
    tiles
        .chunks(9)
        .rev()
        .map(|row| row.iter().map(letter).collect())
        .collect()
}

#[test]
fn a_map_goes_from_coarse_to_fine_and_spends_its_runs_along_the_border() {
    let (tiles, rounds) = made(nine_by_nine(), |x, _, _| 0.01 * (x - 2.5));
    let [run, between] = ["LlLFFfFfF", "llLFFffff"];
    assert_eq!(picture(&tiles), [run, between].repeat(5)[..9]);
    assert_eq!(rounds, [9, 25, 42]);
    assert_eq!(
        (&*tiles[0].label, &*tiles[0].basis),
        ("2.5", "3 seeds, at full size")
    );
}

#[test]
fn a_cell_that_is_not_run_never_has_another_winner_than_a_run_beside_it() {
    for centre in 0..81 {
        // The second system wins on a round island.
        let (column, row) = (f64::from(centre % 9), f64::from(centre / 9));
        let behind = |x: f64, y: f64, _| 0.001 * (6.5 - (x - column).powi(2) - (y - row).powi(2));
        let letters = picture(&made(nine_by_nine(), behind).0)
            .concat()
            .into_bytes();
        for (cell, letter) in letters
            .iter()
            .enumerate()
            .filter(|each| each.1.is_ascii_lowercase())
        {
            let is_beside = |&other: &usize| {
                (other % 9).abs_diff(cell % 9) + (other / 9).abs_diff(cell / 9) == 1
            };
            assert!(
                (0..81)
                    .filter(is_beside)
                    .all(|other| letters[other].eq_ignore_ascii_case(letter)),
                "{centre}"
            );
        }
    }
}

#[test]
fn a_race_that_the_seeds_cannot_decide_gets_more_of_them_and_stays_hatched() {
    let noise = |seed| [0.01, -0.01][seed as usize % 2];
    let (tiles, _) = made(nine_by_nine(), |x, _, seed| {
        if x < 4.0 { 0.002 + noise(seed) } else { 0.1 }
    });
    assert_eq!(picture(&tiles)[1], "////Fffff");
    assert_eq!(
        (tiles[0].pen, &*tiles[0].label, &*tiles[0].basis),
        (None, "", "6 seeds, at full size")
    );
    assert!(tiles[8].basis.starts_with("3 seeds"));
}

#[test]
fn a_lead_within_the_miniatures_error_names_no_winner_however_steady_it_is() {
    let small = Request {
        may_shrink: true,
        ..nine_by_nine()
    };
    let error = accuracy::errors(
        &small.scenario.at_scale(10.0),
        &Data::default(),
        "origin_share",
    )
    .unwrap()
    .of_leads;
    let (tiles, _) = made(small, |x, _, _| {
        error * [0.9, 1.5, 2.5][(x as usize).min(2)]
    });
    assert!(tiles[0].is_hatched && tiles[0].finding.contains("miniature's error"));
    let said = [1, 2].map(|cell| (tiles[cell].is_hatched, &*tiles[cell].basis));
    assert_eq!(
        said,
        [
            (false, "3 seeds, 10 times smaller"),
            (false, "1 seed, 10 times smaller")
        ]
    );

    let unmeasured = request(
        &format!("{WORLD}&catalog.source=zipf&run.scale=10"),
        ["proxy.cache=1,2", "peers.cache=1,2"],
    );
    assert!(
        made(unmeasured, |_, _, _| 0.3)
            .0
            .iter()
            .all(|tile| tile.is_hatched)
    );
}

#[test]
fn a_winner_must_be_clear_of_every_other_system_and_more_is_better_for_a_hit_ratio() {
    let of = |values: [[f64; 3]; 3], is_good| {
        Finding::of(&values.map(|each| each.map(Some).to_vec()), is_good, 0.0).unwrap()
    };
    // The third has a worse mean than the second, but is ahead on one seed.
    let values = [[1.0, 1.0, 1.0], [2.0, 2.0, 2.0], [0.0, 5.0, 7.0]];
    let found = of(values, false);
    assert_eq!(
        (found.leader, found.lead, found.race),
        (0, 1.0, Race::WithinChance)
    );
    assert_eq!(of([[1.0; 3], [2.0; 3], [4.0; 3]], true).winner(), Some(2));
    assert_eq!(of([[1.0; 3], [1.0; 3], [4.0; 3]], false).winner(), None);
}

#[test]
fn values_differences_and_unordered_axes_have_every_cell_run() {
    let [lru, fifo] = nine_by_nine().scenario.systems()[..] else {
        unreachable!()
    };
    for (question, label) in [
        (Question::Difference(fifo, lru), "−10.0"),
        (Question::Value(lru), "60.0"),
    ] {
        let (tiles, _) = made(
            Request {
                question,
                ..nine_by_nine()
            },
            |_, _, _| 0.1,
        );
        assert!(
            tiles
                .iter()
                .all(|tile| tile.label == label && !tile.is_hatched)
        );
    }
    let shuffled = request(WORLD, ["proxy.cache=5,1,7,3,9,2,8,4,6", "peers.cache=1,2"]);
    assert_eq!(made(shuffled, |_, _, _| 0.1).1.last(), Some(&18));
}

#[test]
fn a_delay_without_bound_is_no_tie_and_leaves_the_other_cells_their_shades() {
    let world = request(WORLD, ["gateway.capacity=1,2,3,4", "peers.cache=1,2"]);
    let [lru, fifo] = world.scenario.systems()[..] else {
        unreachable!()
    };
    let row = |question| {
        let request = Request {
            metric: "gateway_delay",
            question,
            may_skip: false,
            ..world.clone()
        };
        let (plot, _) = plotted(request, |is_lru, capacity, _, _| {
            let delays = match is_lru {
                true => [f64::INFINITY, f64::INFINITY, 90.0, 30.0],
                false => [f64::INFINITY, 80.0, 40.0, 20.0],
            };
            delays[capacity as usize - 1]
        });
        assert!(plot.full_reading().ends_with("grows without bound."));
        plot.tiles.unwrap().tiles[..4].to_vec()
    };
    for (question, labels) in [
        (Question::Winner, ["∞", "∞", "50", "10"]),
        (Question::Difference(fifo, lru), ["∞", "−∞", "−50", "−10"]),
        (Question::Value(lru), ["∞", "∞", "90", "30"]),
    ] {
        let tiles = row(question);
        assert_eq!(Vec::from_iter(tiles.iter().map(|tile| &tile.label)), labels);
        assert!(
            tiles
                .iter()
                .all(|tile| !tile.is_hatched && (0.0..=1.0).contains(&tile.shade))
        );
        assert!(tiles[2].shade > tiles[3].shade);
    }
    let winners = row(Question::Winner);
    assert_eq!(
        (winners[0].pen, &*winners[0].finding),
        (None, "It grows without bound with every system")
    );
    assert!(winners[1].finding.starts_with("Only FIFO peers"));
}

#[test]
fn a_map_past_the_limit_is_refused_with_a_size_that_fits() {
    let refusal = |axes| {
        Map::new(request(WORLD, axes), &Data::default(), 5000)
            .err()
            .map(|error| error.to_string())
    };
    let said = refusal(["proxy.cache=1..30 step 1", "peers.cache=1..30 step 1"]).unwrap();
    assert!(
        said.contains("10800 runs") && said.contains("20 by 20 values would fit"),
        "{said}"
    );
    assert_eq!(
        refusal(["proxy.cache=1..20 step 1", "peers.cache=1..20 step 1"]),
        None
    );
    assert!(
        refusal(["proxy.cache=1..300 step 1", "peers.cache=1,2"])
            .unwrap()
            .contains("208 by 2 values")
    );
    assert!(
        refusal(["proxy.cache=1,2", "proxy.cache=3,4"])
            .unwrap()
            .contains("twice")
    );
}
