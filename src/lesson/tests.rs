//! Runs every shipped lesson, so that none can teach what the simulator contradicts.

use super::*;
use crate::chart;
use crate::data::Data;
use crate::engine::Measures;
use crate::study::Results;
use crate::study::job::Job;
use crate::study::worlds::{Standings, WORLDS};
use std::collections::BTreeMap;

/// The page runs this seed. The others that the editor checks show that a lesson does not rest on luck.
const SEED: u64 = 1;

/// Runs each job once, since steps and their settings share many.
#[derive(Default)]
pub(super) struct Bench(BTreeMap<String, Measures>);

impl Bench {
    pub(super) fn run<T>(&mut self, jobs: &[Job], read: impl FnOnce(&Results) -> T) -> T {
        let name = |job: &Job| format!("{:?} {}", job.task, job.scenario.link());
        for job in jobs {
            self.0.entry(name(job)).or_insert_with(|| {
                job.finish(&Data::default(), crate::engine::Passes::MEASURES)
                    .measures()
                    .clone()
            });
        }
        read(
            &jobs
                .iter()
                .map(|job| self.0.get(&name(job)))
                .collect::<Vec<_>>(),
        )
    }

    fn values(&mut self, step: &Step, scenario: &Scenario) -> Numbers {
        let mut plan = crate::study::Plan::default();
        let slots = trial::plan_values(step, scenario, &mut plan).unwrap();
        self.run(plan.jobs(), |results| Numbers::read(&slots, results))
    }
}

/// The text, with each element as `tag(children)` if `with_tags`.
fn spelled(nodes: &[Node], values: &[f64], with_tags: bool) -> String {
    let node = |node: &Node| match node {
        Node::Text(text) => text.clone(),
        Node::Number(number) => number.write(values),
        Node::Html(tag, children) | Node::Math(tag, _, children) => {
            let inner = spelled(children, values, with_tags);
            if with_tags {
                format!("{tag}({inner})")
            } else {
                inner
            }
        }
    };
    nodes.iter().map(node).collect()
}

/// The lesson that the shipped assignment was made from.
pub(super) fn teachers_lesson() -> Lesson {
    let file = include_bytes!("../../examples/size-a-cache.toml");
    Lesson::open("size-a-cache.toml", file).unwrap()
}

/// Every shipped lesson, with the assignment's own lesson in place of the assignment.
fn lessons_with_answers() -> impl Iterator<Item = Lesson> {
    let lessons = lessons().into_iter().filter(|lesson| !lesson.is_assignment);
    lessons.chain([teachers_lesson()])
}

pub(super) fn lessons() -> Vec<Lesson> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/web/lessons")).unwrap();
    let file = |file: std::fs::DirEntry| {
        (
            file.file_name().into_string().unwrap(),
            std::fs::read_to_string(file.path()).unwrap(),
        )
    };
    read_shipped(folder.flatten().map(file).collect())
        .into_iter()
        .map(|lesson| lesson.unwrap_or_else(|error| panic!("{error}")))
        .collect()
}

/// What is wrong with a step on one seed.
fn faults(bench: &mut Bench, step: &Step, is_shown: bool) -> Vec<String> {
    let solved = step.solved().unwrap_or_else(|| step.start.clone());
    let (start, solved) = (bench.values(step, &step.start), bench.values(step, &solved));
    let mut faults = Vec::from_iter(step.disagreement(&start));
    faults.extend(step.shortfall(&solved));
    let (prediction, task) = (step.prediction.as_ref().unwrap(), &step.task);
    if let Form::Choice { check: None, .. } = prediction.form {
        faults.push("The answer has no check.".into());
    }
    let early = [
        &step.text,
        &prediction.question,
        &prediction.why,
        &task.text,
        &task.status,
    ];
    let late = [&task.status, &task.then].map(|prose| (prose, &solved));
    for (prose, numbers) in early.map(|prose| (prose, &start)).into_iter().chain(late) {
        let text = spelled(&prose.0, &numbers.values, false);
        // Only the delay of an overloaded link has no bound.
        if text.replace("∞ ms", "").contains(['…', '∞']) {
            faults.push(format!("A number is missing in: {text}"));
        }
        if is_shown {
            println!("  {text}");
        }
    }
    faults
}

/// Checks every other lesson from `first` on, so that two tests share the work.
fn check_answers_and_tasks(first: usize) {
    let (mut bench, mut found) = (Bench::default(), Vec::new());
    for mut lesson in lessons_with_answers().skip(first).step_by(2) {
        for (index, step) in lesson.steps.iter_mut().enumerate() {
            let place = format!(
                "{}, {}",
                lesson.file_name,
                file::step_name(index, &step.title)
            );
            println!("{place}");
            for seed in review::SHIFTS.map(|shift| SEED + shift) {
                step.start.set("seed", &seed.to_string()).unwrap();
                let faults = faults(&mut bench, step, seed == SEED);
                found.extend(
                    faults
                        .iter()
                        .map(|fault| format!("{place}, seed {seed}: {fault}")),
                );
            }
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn runs_bear_out_the_answers_and_solutions_of_odd_lessons() {
    check_answers_and_tasks(0);
}

#[test]
fn runs_bear_out_the_answers_and_solutions_of_even_lessons() {
    check_answers_and_tasks(1);
}

/// Whether a task's text says a number of its condition, in figures, as a percentage or in words.
fn says(text: &str, number: f64) -> bool {
    const WORDS: [(f64, &str); 16] = [
        (0.005, "half a point"),
        (0.01, "a point"),
        (0.01, "one point"),
        (0.015, "a point and a half"),
        (0.02, "two points"),
        (0.03, "three points"),
        (0.05, "five points"),
        (0.15, "15 points"),
        (0.25, "a quarter"),
        (0.5, "half of"),
        (0.75, "three quarters"),
        (1.2, "a fifth more"),
        (2.0, "halve"),
        (4.0, "four"),
        (5.0, "four fifths"),
        (6.0, "six"),
    ];
    let figures = [
        chart::number(number),
        chart::percent(number),
        chart::percent(1.0 - number),
    ];
    let mut words = text
        .split_whitespace()
        .map(|word| word.trim_end_matches(['.', ',']));
    words.any(|word| figures.iter().any(|figure| figure == word))
        || WORDS
            .iter()
            .any(|&(n, words)| n == number && text.to_lowercase().contains(words))
}

#[test]
fn every_number_in_a_condition_is_said_in_its_task() {
    /// These set no target. The second turns bit/s into Mbit/s.
    const NO_TARGETS: [f64; 2] = [0.0, 1e6];
    let mut unsaid = Vec::new();
    for lesson in lessons_with_answers() {
        for Step { task, title, .. } in &lesson.steps {
            let text = spelled(&task.text.0, &[], false);
            let numbers = task
                .goal
                .as_ref()
                .unwrap()
                .text
                .split([' ', '(', ')'])
                .filter_map(|word| word.parse().ok());
            let hidden =
                numbers.filter(|&number| !NO_TARGETS.contains(&number) && !says(&text, number));
            unsaid.extend(hidden.map(|number| format!("{title}: {number}")));
        }
    }
    assert_eq!(unsaid, [""; 0]);
}

#[test]
fn tasks_accept_what_they_ask_for_and_nothing_else() {
    let (lessons, mut bench) = (lessons(), Bench::default());
    for (lesson, step, value, is_right) in [
        // 2,200 peers cost the origin 123 videos a round, 2,000 cost 131, and 1,500 cost 142.
        (1, 4, "2200", true),
        (1, 4, "2000", false),
        (1, 4, "1500", false),
        (1, 3, "0", false),
        // Peers that always fail get no copies, but they are not more reliable.
        (3, 2, "0", false),
    ] {
        let step = &lessons[lesson - 1].steps[step - 1];
        let key = step.task.sliders[0].key.param().key;
        let scenario = step.with(&[(key.into(), value.into())].into()).unwrap();
        let values = bench.values(step, &scenario).values;
        assert_eq!(
            step.task.is_met(&values),
            is_right,
            "{}: {value}",
            step.title
        );
    }
}

#[test]
fn the_table_in_the_last_lesson_bears_out_its_summary() {
    let summary = &lessons()[10].summary;
    assert!(
        summary.contains("does badly in some other paper's world")
            && summary.contains("well in all five")
    );
    let rows = Standings::recorded().unwrap().rows();
    let worst = |name| {
        rows.iter()
            .find(|row| row.policy.name == name)
            .unwrap()
            .worst
            .unwrap()
    };
    for &name in WORLDS.iter().flat_map(|world| world.proposed) {
        assert!(worst(name) > 2.0, "{name}");
    }
    assert!(worst("scarcity") < 1.01);
}

#[test]
fn every_series_of_every_plot_has_points_within_its_axes() {
    let mut bench = Bench::default();
    for lesson in lessons() {
        for step in &lesson.steps {
            let mut plan = crate::study::Plan::default();
            let trial = Trial::plan(step, &step.start, &mut plan).unwrap();
            let plot = bench.run(plan.jobs(), |results| {
                trial.plot(step, results, true).unwrap()
            });
            for series in &plot.series {
                let place = format!("{}: {}", step.title, series.name);
                assert!(!series.points.is_empty(), "{place} is empty");
                let fits = |&(_, y): &(f64, f64)| {
                    plot.y.min.is_none_or(|min| y >= min)
                        && plot.y.max.is_none_or(|max| y <= max || y == f64::INFINITY)
                };
                assert!(
                    series.points.iter().all(fits),
                    "{place} leaves the plot: {series:?}"
                );
            }
        }
    }
}

#[test]
fn every_solution_lies_within_its_plot() {
    for lesson in lessons_with_answers() {
        for step in &lesson.steps {
            let Some((key, least, greatest)) = step.plotted_range() else {
                continue;
            };
            if step.task.sliders.iter().any(|slider| slider.key == key) {
                let solution = step.solved().unwrap().number(key);
                assert!(
                    (least..=greatest).contains(&solution),
                    "{}: {solution}",
                    step.title
                );
            }
        }
    }
}

#[test]
fn shipped_lessons_have_lasting_names_and_open_as_a_users_own() {
    let lessons = lessons();
    let promised = "long-tail proxy log-copies not-twice lazy-updates segments local-knowledge \
                    keep-it-simple where-to-cache link-size one-policy faster-link expiry size-a-cache";
    for id in promised.split(' ') {
        assert_eq!(
            lessons.iter().filter(|lesson| lesson.id == id).count(),
            1,
            "{id}"
        );
    }
    for lesson in lessons {
        let own = Lesson::open(&lesson.file_name, lesson.source.as_bytes()).unwrap();
        assert_eq!(own.id, format!("file:{}", lesson.file_name));
    }
}

/// The example in the manual.
fn example() -> &'static str {
    let manual = include_str!("../../docs/teaching.md");
    let (_, from_example) = manual.split_once("```toml\n").unwrap();
    from_example.split_once("```").unwrap().0
}

pub(super) fn edited(from: &str, to: &str) -> Result<Lesson> {
    assert!(example().contains(from), "the example has no {from}");
    Lesson::open("mine.toml", example().replacen(from, to, 1).as_bytes())
}

#[test]
fn the_manuals_example_works_however_an_editor_saves_it() {
    let saved = format!("\u{feff}{}", example().replace('\n', "\r\n"));
    let lesson = Lesson::open("mine.toml", saved.as_bytes()).unwrap();
    assert_eq!(lesson.source, example());
    assert_eq!(
        faults(&mut Bench::default(), &lesson.steps[0], false),
        [""; 0]
    );
}

#[test]
fn a_fault_in_a_step_is_given_with_its_place_and_fix() {
    for (from, to, expected) in [
        (
            "answer = 2",
            "answer = 7",
            "predict.answer: There is no choice 7. Give a number from 1 to 3.",
        ),
        (
            "answer = 2",
            "anser = 2",
            "no field of this name here. Did you mean answer?",
        ),
        (
            "answer = 2",
            "",
            "predict.answer: This is missing. Say which",
        ),
        ("answer = 2", "answer = two", "Write it as name = value"),
        (
            "{room}",
            "{rom}",
            "There is no variable \"rom\". Did you mean room?",
        ),
        ("{room}", "{room", "is never closed. Add }"),
        ("\\alpha", "\\alfa", "There is no command \\alfa. Use"),
        (
            "none@lru origin_share\"",
            "none@lru origin_shar\"",
            "Did you mean origin_share?",
        ),
        (
            "none@lru origin_share\"",
            "none@lur origin_share\"",
            "Did you mean lru?",
        ),
        (
            "proxy.cache=0..",
            "proxy.cash=0..",
            "task.sliders: There is no parameter",
        ),
        (
            "proxy.cache=0..1000",
            "proxy.cache=9..1",
            "Write two rising numbers",
        ),
        (
            "proxy.cache=0..1000",
            "pvc.batch",
            "pvc.batch has no effect in this step",
        ),
        (
            "solution = \"proxy.cache",
            "solution = \"seed",
            "must set the step's sliders",
        ),
        (
            "measure = \"origin_share\"",
            "measure = \"copies_by_rank\"",
            "Remove vary",
        ),
        (
            "workload.requests=40000",
            "workload.requests=4e8",
            "Use fewer peers",
        ),
        (
            "workload.requests=40000",
            "catalog.source=file",
            "cannot use a data file",
        ),
    ] {
        let error = edited(from, to).err().expect(to).to_string();
        assert!(error.starts_with("\"mine.toml\", step 1"), "{to}: {error}");
        assert!(error.contains(expected), "{to}: {error}");
    }
}

#[test]
fn all_of_a_files_faults_are_listed_at_once_with_their_lines() {
    let text = "title = “Caches”
preset = 'single-cache'
[[step]]
title = 'One'
set = 'proxy.cash=5 catalog.skew=steep'
text = 'It costs $5.'
[step.values]
left = 'none@lur origin_share'
[step.predict]
question = 'Is {left%} much?'
choices = ['Yes', 'No']
answer = 'maybe'
[[step]]
titel = 'Two'
[step.task]
sliders = ['proxy.cache=9..1']
done = 'left < 0.3'
[step.plot]
measure = 'origin_share'
y_max = 'high'
series = [{ name = 'LRU', run = ['none@lru'] }]";
    let error = Lesson::open("a.toml", text.as_bytes()).err().unwrap();
    let expected = [
        "line 1: \"title = “Caches”\" cannot be read. A word processor has curled",
        "step 1 (\"One\"), line 5, set: There is no parameter \"proxy.cash\"",
        "line 5, set: catalog.skew cannot be \"steep\"",
        "line 6, text: The $ that starts",
        "line 8, values.left: there is no proxy policy",
        "line 12, predict.answer: There is no choice \"maybe\". Give a number from 1 to 2.",
        "line 14, titel: There is no field of this name here. Did you mean title?",
        "line 15, task.solution: This is missing.",
        "line 16, task.sliders: \"proxy.cache=9..1\" has no range.",
        "line 17, task.done: In \"left < 0.3\", at character 1: There is no variable",
        "line 20, plot.y_max: \"high\" is not a number.",
        "line 21, plot.series.run: This takes one text.",
    ];
    assert_eq!(error.lines().count(), expected.len(), "{error}");
    for (line, expected) in error.lines().zip(expected) {
        assert!(line.contains(expected), "{line}");
    }
}

#[test]
fn a_line_that_is_not_toml_is_one_fault_and_hides_no_other() {
    for (from, to) in [
        ("title = \"Twice the cache\"", "title \"Twice the cache\""),
        ("title = \"Twice the cache\"", "title = \"Twice the cache"),
        ("[[step]]", "[[step]"),
        ("[step.plot]", "[step.plot"),
        ("run = \"none@lru\" }]", "run = \"none@lru\" }"),
        ("answer = 2", "answer = 2\nsome stray words"),
        ("answer = 2", "answer = 2\nanswer = 2"),
    ] {
        let text = example()
            .replace(from, to)
            .replace("{room} videos.\"", "{rom} videos.\"");
        let lines: Vec<_> = Reading::of(&text)
            .faults
            .iter()
            .map(|fault| fault.line)
            .collect();
        let line = text[..text.find(to).unwrap() + to.len()].lines().count();
        assert_eq!(lines, [line, text.lines().count()], "{to}");
    }
}

#[test]
fn what_a_teacher_means_is_understood() {
    for answer in [
        "\"2\"",
        "\" 2\u{a0}\"",
        "2.0",
        "\"It takes off about a quarter\"",
    ] {
        let lesson = edited("answer = 2", &format!("answer\u{a0}=\u{a0}{answer}")).unwrap();
        let asked = lesson.steps[0].prediction.as_ref().unwrap();
        assert_eq!(asked.is_right(Guess::Chose(1), &[]), Some(true), "{answer}");
    }
    let pasted = example().replace(' ', "\u{a0}");
    let lesson = Lesson::open("mine.toml", pasted.as_bytes()).unwrap();
    assert_eq!(
        faults(&mut Bench::default(), &lesson.steps[0], false),
        [""; 0]
    );
    assert!(edited("[\"proxy.cache=0..1000\"]", "\"proxy.cache\"").is_ok());
}

#[test]
fn a_review_finds_what_holds_on_some_seeds_only() {
    let review = |from, to| {
        let (lesson, mut plan) = (edited(from, to).unwrap(), crate::study::Plan::default());
        let review = Review::plan(&lesson, &mut plan).unwrap();
        Bench::default().run(plan.jobs(), |results| review.findings(&lesson, results))
    };
    assert!(review("", "").is_empty());
    let found = review("proxy.cache=850", "proxy.cache=785");
    assert!(found.len() == 1 && found[0].is_serious, "{found:?}");
    assert!(
        found[0]
            .text
            .contains("5 seeds: The solution misses the goal")
    );
    assert!(!found[0].text.starts_with("On 5"), "{found:?}");
    assert!(
        found[0]
            .text
            .contains("the origin share with “LRU proxy” is 30.")
    );
    assert!(
        review("\"Nothing\"", "\"\"")[0]
            .text
            .starts_with("A choice is empty")
    );
}

#[test]
fn a_file_that_is_no_lesson_is_refused() {
    for (bytes, expected) in [
        (&b"\xff\xfet\0"[..], "Save it with that encoding"),
        (b"", "title: This is missing"),
        (b"title = 'a'\npreset = 'pvc'", "has 0 steps"),
        (b"v = 2\ntitle = 'a'\npreset = 'pvc'", "is in format 2"),
        (&[b'#'; LARGEST_FILE + 1], "larger than a lesson may be"),
    ] {
        let error = Lesson::open("a.toml", bytes).err().unwrap().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn an_author_is_told_when_the_run_disagrees() {
    for (from, to, expected) in [
        (
            "check = \"",
            "check = \"left < 0 && ",
            "does not bear out this step's answer",
        ),
        (
            "done = \"",
            "done = \"left > 0 || ",
            "done before any slider moves",
        ),
        (
            "none@lru origin_share\"",
            "none@lru mean_hops\"",
            "no number for values.left",
        ),
    ] {
        let step = &edited(from, to).unwrap().steps[0];
        let told = step.disagreement(&Bench::default().values(step, &step.start));
        assert!(
            told.as_ref().is_some_and(|told| told.contains(expected)),
            "{told:?}"
        );
    }
}

#[test]
fn a_link_moves_the_sliders_and_nothing_else() {
    let step = &edited("", "").unwrap().steps[0];
    let adopted = |link: &str| step.adopt(&link.parse().unwrap());
    let with_cache = |cache| {
        let mut scenario = step.start.clone();
        scenario.set("proxy.cache", cache).unwrap();
        scenario
    };
    assert_eq!(adopted("#"), step.start);
    assert_eq!(adopted("#proxy.cache=7&catalog.skew=2"), with_cache("7"));
    // The preset's own value, which a link leaves out.
    assert_eq!(adopted(&with_cache("10%").link()), with_cache("10%"));
}

#[test]
fn text_becomes_a_tree_in_which_markup_is_only_text() {
    let tree = |text| spelled(&Prose::parse(text, &[("a", 0)]).unwrap().0, &[0.25], true);
    assert_eq!(
        tree("One\ntwo.\n\n- **{a%}**\n- *b*\n  c"),
        "p(One two.)ul(li(strong(25%))li(em(b) c))"
    );
    assert_eq!(tree("<b>\\$5 `{a*}` {4 * a}"), "p(<b>$5 code({a*}) 1)");
    assert_eq!(
        tree("$x_i^2 - 1.5$"),
        "p(math(msubsup(mi(x)mi(i)mn(2))mo(−)mn(1.5)))"
    );
    assert_eq!(
        tree("$$\\frac{\\log a}{\\text{<b>}}$$"),
        "math(mfrac(mrow(mi(log)mi(a))mrow(mtext(<b>))))"
    );
    let awaited = Prose::parse("{a > 0}", &[("a", 0)]).unwrap();
    assert_eq!(spelled(&awaited.0, &[f64::NAN], false), "…");
}

#[test]
fn a_size_counts_in_the_unit_that_the_step_starts_with() {
    let step = &edited("", "").unwrap().steps[0];
    let said = |typed: &str| {
        let scenario = step
            .with(&[("proxy.cache".into(), typed.into())].into())
            .unwrap();
        let trial = Trial::plan(step, &scenario, &mut Default::default()).unwrap();
        let line = trial.plot(step, &[], true).unwrap().rules[0].at;
        (
            spelled(&step.task.then.0, &trial.now(&[]).values, false),
            line,
        )
    };
    // The catalog has 2,000 videos of 7.4 MB.
    for typed in ["760", "38%", "5624MB"] {
        assert_eq!(
            said(typed),
            ("That took 760 videos.".into(), 760.0),
            "{typed}"
        );
    }
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        cases: 2000,
        ..Default::default()
    })]

    #[test]
    fn any_text_is_read_or_refused(text in r"(\$|\$\$|\\frac|\\text|[-{}_^*`\\%aé1 \n]){0,30}") {
        if let Err(error) = Prose::parse(&text, &[("a", 0)]) {
            proptest::prop_assert!(error.to_string().ends_with(['.', '?']), "{}", error);
        }
    }
}
