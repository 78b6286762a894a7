use super::*;
use crate::engine::Measures;
use crate::scenario::{Key, Scenario};
use crate::study::job::{Job, Task};
use crate::study::{Measure, Plan};

fn folder(name: &str) -> Vec<String> {
    let path = format!("{}/scenarios/{name}", env!("CARGO_MANIFEST_DIR"));
    let files = std::fs::read_dir(path)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let stems = files.map(|path| path.file_stem().unwrap().to_string_lossy().into_owned());
    stems.filter(|stem| stem != "papers").collect()
}

/// Judges a claim on made-up results: `value` gives every metric of a job.
fn judge(claim: &Claim, value: impl Fn(&Job, &str) -> f64) -> Finding {
    let mut plan = Plan::default();
    let trial = claim.plan(&mut plan, &Changes::default()).unwrap();
    let measure = |job: &Job| {
        let peer = match job.task {
            Task::Run(system) => system.peer.name,
            _ => "theory",
        };
        let mut measures = Measures::default();
        crate::engine::METRICS
            .iter()
            .for_each(|metric| measures.set(metric.name, value(job, peer)));
        measures
    };
    let measures: Vec<_> = plan.jobs().iter().map(measure).collect();
    let mut results: Vec<_> = measures.iter().map(Some).collect();
    let finding = trial.judge(&results).unwrap();
    results[0] = None;
    assert_eq!(
        trial.judge(&results),
        None,
        "no verdict before the last run"
    );
    finding
}

#[test]
fn a_verdict_flips_when_its_data_does() {
    let verdict = |popcap: [f64; 3]| {
        let value = |job: &Job, peer: &str| match peer {
            "popcap" => popcap[job.scenario.seed() as usize % 3],
            "prop" => 0.31,
            _ => 0.37,
        };
        judge(claim("popcap-least-origin").unwrap(), value).verdict()
    };
    assert_eq!(verdict([0.290, 0.291, 0.292]), Verdict::Reproduced);
    assert_eq!(verdict([0.330, 0.331, 0.332]), Verdict::NotReproduced);
    assert_eq!(verdict([0.260, 0.305, 0.350]), Verdict::Inconclusive);
    assert_eq!(
        verdict([0.31; 3]),
        Verdict::NotReproduced,
        "a tie is no lead"
    );
}

#[test]
fn the_right_direction_at_the_wrong_size_is_partly() {
    let finding = |pvc: f64| {
        let value = |_: &Job, peer: &str| if peer == "lru" { 0.8 } else { pvc };
        judge(claim("pvc-beats-lru").unwrap(), value)
    };
    assert_eq!(finding(0.872).verdict(), Verdict::Reproduced);
    assert_eq!(finding(0.872).readings[0].measured(), "9.00 ± 0.00%");
    assert_eq!(finding(0.81).verdict(), Verdict::Partly);
    assert_eq!(finding(0.79).verdict(), Verdict::NotReproduced);
}

#[test]
fn a_claim_that_holds_at_some_points_is_partly() {
    let value = |job: &Job, peer: &str| match peer {
        "popcap" => job.scenario.number(crate::scenario::Key::PeersCache),
        _ => 2.0,
    };
    assert_eq!(
        judge(claim("popcap-peer-cache").unwrap(), value).verdict(),
        Verdict::Partly
    );
}

#[test]
fn a_ratio_to_nothing_decides_nothing() {
    let finding = judge(claim("popcap-prop-beats-lru").unwrap(), |_, _| 0.0);
    assert_eq!(finding.verdict(), Verdict::Inconclusive);
    assert_eq!(finding.readings[0].measured(), "undefined");
}

#[test]
fn every_paper_has_a_headline_and_at_least_four_claims() {
    assert_eq!(folder("claims").len(), CLAIMS.len());
    assert!(claims().len() >= 30);
    for paper in papers() {
        let own = || claims().iter().filter(|claim| claim.paper == paper.id);
        assert!(
            own().count() >= 4 && own().any(|claim| claim.headline),
            "{}",
            paper.id
        );
    }
}

#[test]
fn every_claim_and_alternative_can_be_planned() {
    for entry in claims() {
        let id = &entry.id;
        assert!(
            std::ptr::eq(claim(id).unwrap(), entry),
            "{id} is there twice"
        );
        assert!(entry.figure.iter().all(|id| figure(id).is_ok()), "{id}");
        entry
            .link(&Changes::default())
            .parse::<crate::Scenario>()
            .unwrap();
        let plan = |plan: &mut Plan, changes: &Changes| entry.plan(plan, changes).map(drop);
        plan(&mut Plan::default(), &Changes::default()).unwrap();
        for changes in entry.alternatives() {
            plan(&mut Plan::default(), &changes).unwrap();
            assert_eq!(changes.idle(plan), [""; 0], "{id}");
        }
    }
}

#[test]
fn a_check_can_subtract_the_same_number_at_other_settings() {
    // LRU and LFU lie 4 points above the optimizing policy with small caches, and 1 with large ones.
    let value =
        |job: &Job, peer: &str| match (peer, job.scenario.number(crate::scenario::Key::PeersCache))
        {
            ("wu-li", _) => 0.5,
            (_, 2.0) => 0.54,
            _ => 0.51,
        };
    let finding = judge(claim("wu-li-small-caches").unwrap(), value);
    assert_eq!(finding.readings[0].measured(), "3.00 ± 0.00 points");
}

#[test]
fn every_figure_file_is_listed_and_can_be_planned() {
    assert_eq!(folder("figures").len(), FIGURES.len());
    for figure in figures() {
        let mut plan = Plan::default();
        let drawing = figure.plan(&mut plan, &Changes::default()).unwrap();
        assert!(
            figure.source().is_some() && !plan.jobs().is_empty(),
            "{}",
            figure.id
        );
        assert!(
            drawing
                .links()
                .all(|link| link.parse::<crate::Scenario>().is_ok())
        );
        for plot in drawing.plots(&drawing.numbers(&[])) {
            assert!(
                !plot.reading.is_empty() && !plot.series.is_empty(),
                "{}",
                figure.id
            );
        }
    }
}

/// All that a variant of a figure says in words.
fn words(id: &str, variant: &Variant) -> crate::error::Result<String> {
    let drawing = variant.plan(figure(id)?, &mut Plan::default())?;
    let mut words = vec![drawing.heading.clone(), drawing.notes.clone()];
    for plot in drawing.plots(&drawing.numbers(&[])) {
        words.extend([plot.x.caption(), plot.title, plot.reading]);
    }
    Ok(words.join("\n"))
}

#[test]
fn figures_of_private_data_name_their_stand_in() {
    for id in ["popcap-7", "prop-5", "ccaching-4"] {
        let drawing = figure(id)
            .unwrap()
            .plan(&mut Plan::default(), &Changes::default());
        assert!(drawing.unwrap().notes.contains("synthetic"), "{id}");
    }
}

#[test]
fn a_figures_words_state_only_what_is_true_of_its_settings() {
    let catalog = "#catalog.source=file&catalog.file=my.csv%230123456789abcdef&catalog.videos=300";
    let catalog: Scenario = catalog.parse().unwrap();
    let with = |typed: &str| Variant {
        catalog: (typed == "catalog").then_some(&catalog),
        typed: Changes::parse(typed).unwrap_or_default(),
        fitted: Some(Changes::default()),
    };
    for (id, change, phrase) in [
        ("popcap-7", "catalog", "sci"),
        ("prop-5", "catalog.source=uniform", "synthetic"),
        ("prop-2", "catalog", "million segments"),
        (
            "popcap-5",
            "workload.quit_share=0.3",
            "all watch to the end",
        ),
        ("prop-6", "peers.count=100", "× the catalog"),
        ("pvc-1", "peers.count=100", "This is the fitted setting"),
    ] {
        assert!(words(id, &with("seed=2")).unwrap().contains(phrase), "{id}");
        assert!(!words(id, &with(change)).unwrap().contains(phrase), "{id}");
    }
    let refusal = words("pvc-5", &with("catalog")).unwrap_err().to_string();
    assert!(refusal.contains("needs 10,000 videos, and your catalog has 300"));

    let usual = |figure: &Figure| words(&figure.id, &Variant::default()).unwrap();
    let all: String = figures().iter().map(usual).collect();
    for wording in &index().wordings {
        assert!(all.contains(&wording.words), "{}", wording.words);
        assert!(wording.keys.iter().all(|key| Key::named(key).is_ok()));
    }
}

#[test]
fn panels_that_read_the_same_runs_share_them() {
    let mut plan = Plan::default();
    for id in ["popcap-4", "popcap-6"] {
        figure(id)
            .unwrap()
            .plan(&mut plan, &Changes::default())
            .unwrap();
    }
    // Three systems and the theory.
    assert_eq!(plan.jobs().len(), 4);
}

#[test]
fn measures_add_metrics_and_average_curves_by_width() {
    let mut measures = Measures::default();
    measures.set("origin_share", 0.25);
    measures.set("refill_share", 0.125);
    measures.draw(
        "copies_by_rank",
        [(1.0, 9.0), (2.0, 4.0), (5.0, 1.0), (8.0, 0.0)],
    );
    let read = |text| Measure::parse(text).unwrap().read(&measures);
    assert_eq!(read("origin_share+2*refill_share"), Some(0.5));
    assert_eq!(
        read("copies_by_rank[1..5]"),
        Some((9.0 + 2.0 * 4.0 + 3.0) / 6.0)
    );
    assert_eq!(read("cost"), None);
    assert!(
        Measure::parse("origin_shar")
            .unwrap_err()
            .to_string()
            .contains("origin_share?")
    );
}

#[test]
fn a_fault_in_a_figure_file_is_named_with_its_line() {
    for (rest, expected) in [
        (
            "title = 'a'\nwrold = 'pvc'",
            "Line 5: unknown field `wrold`",
        ),
        ("world = 'pvc'", "Line 3: missing field `title`"),
        ("title = 'a'\ntitle = 'b'", "Line 5: duplicate key"),
        ("title = 7", "Line 4: invalid type: integer `7`"),
        ("title = 2024-01-01", "Line 4: invalid type: date"),
        ("title = { a = 1 }", "Line 4: invalid type: table"),
        ("title = ['a']", "Line 4: invalid type: array"),
        (
            "x = ['a']",
            "Line 4: invalid type: array, expected a table.",
        ),
        (
            "x = 2024-01-01",
            "Line 4: invalid type: date, expected a table.",
        ),
        (
            "series = [1]",
            "Line 4: invalid type: integer `1`, expected a table.",
        ),
        (
            "title = 'a'\nx.at = 1",
            "Line 5: invalid type: integer `1`, expected an array",
        ),
        (
            "title = 'a'\nx.at = [\n1,\n'two']",
            "Line 7: invalid type: string \"two\"",
        ),
    ] {
        let file = format!("title = 'Mine'\n\n[[panels]]\n{rest}");
        let error = Figure::parse("", &file).err().expect(rest).to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_figure_saved_on_windows_has_the_same_text() {
    let file = "title = '''Two\nlines'''\n[[panels]]\ntitle = 'a'\nworld = 'pvc'\nseries = []";
    let saved = format!("\u{feff}{}", file.replace('\n', "\r\n"));
    assert_eq!(Figure::parse("", &saved).unwrap().title, "Two\nlines");
}
