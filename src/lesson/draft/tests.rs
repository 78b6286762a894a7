use super::*;
use crate::lesson::tests::lessons;
use crate::lesson::{Lesson, Reading};
use crate::scenario::{Key, PRESETS, Scenario};

const COMMENTED: &str = r#"# About the lesson.
title = 'Mine' # Its name.
preset = "single-cache"

# The first step.
[[step]]
title = "One"
leaderboard = true
[step.values]
left = "none@lru origin_share" # Ours.
[step.predict]
question = "Which?"
choices = [
  "a", # Wrong.
  "b",
  "c",
]
answer = "c"

# The second step.
[[step]]
title = "Two"
plot = { measure = "origin_share", y_max = 1, series = [{ name = "LRU", run = "none@lru" }] }
# The end.
"#;

/// The text after an edit of one step.
fn edited(text: &str, index: usize, edit: impl FnOnce(&mut Section, &Quantities)) -> String {
    let (mut draft, lesson) = (
        Draft::parse(text).unwrap(),
        Reading::of(text).into_preview(index),
    );
    let before = draft.steps[index].clone();
    let quantities = Quantities::of(&before, &lesson.unwrap().steps[0]);
    edit(&mut draft.steps[index], &quantities);
    quantities.keep_up(&before, &mut draft.steps[index]);
    draft.text()
}

#[test]
fn a_lesson_comes_through_the_editor_letter_for_letter() {
    for source in lessons()
        .into_iter()
        .map(|lesson| lesson.source)
        .chain([COMMENTED.into()])
    {
        assert_eq!(Draft::parse(&source).unwrap().text(), source);
        assert_eq!(edited(&source, 0, |_, _| {}), source);
    }
}

#[test]
fn an_edit_changes_its_own_field_and_nothing_else() {
    let mut draft = Draft::parse(COMMENTED).unwrap();
    draft.top.write("title", "Yours");
    draft.steps[0].set_choice(0, "z");
    draft.steps[1].plot("miss_ratio", &[]);
    let expected = (COMMENTED
        .replace("'Mine'", "\"Yours\"")
        .replace("\"a\"", "\"z\""))
    .replace("answer = \"c\"", "answer = 3")
    .replace("= \"origin_share", "= \"miss_ratio");
    assert_eq!(draft.text(), expected);
}

#[test]
fn a_step_that_moves_takes_its_parts_and_its_comments_along() {
    let mut draft = Draft::parse(COMMENTED).unwrap();
    draft.steps.swap(0, 1);
    let text = draft.text();
    let places = [
        "second step",
        "Two",
        "first step",
        "One",
        "Ours",
        "Wrong",
        "end",
    ];
    assert!(
        places.map(|words| text.find(words).unwrap()).is_sorted(),
        "{text}"
    );
    let mut draft = Draft::parse(&text).unwrap();
    draft.steps.swap(0, 1);
    assert_eq!(draft.text(), COMMENTED);
}

#[test]
fn the_answer_stays_with_its_choice() {
    let right = |row| {
        let text = edited(COMMENTED, 0, |step, _| step.remove_choice(row));
        Draft::parse(&text).unwrap().steps[0].right_choice()
    };
    assert_eq!([0, 1, 2].map(right), [Some(1), Some(1), None]);
}

#[test]
fn a_goal_from_the_menus_brings_its_value_and_its_words_and_takes_them_away() {
    let with_goal = edited(COMMENTED, 1, |step, quantities| {
        step.set_clauses(GOAL, &[Clause::first(quantities).unwrap()], quantities);
    });
    let step = &Draft::parse(&with_goal).unwrap().steps[1];
    assert_eq!(
        [GOAL, "task.text", "task.status", "values.origin_share_lru"].map(|field| step.text(field)),
        [
            "origin_share_lru < 0.3",
            "Find a setting where the origin share is below 30%.",
            "Origin share: {origin_share_lru%}.",
            "none@lru origin_share"
        ]
    );
    assert_eq!(
        edited(&with_goal, 1, |step, all| step.set_clauses(GOAL, &[], all)),
        COMMENTED
    );
    // The author's own name and words are used, and are kept.
    let own = edited(COMMENTED, 0, |step, quantities| {
        step.write("task.text", "Mine.");
        step.set_clauses(GOAL, &[Clause::first(quantities).unwrap()], quantities);
    });
    assert!(own.contains("done = \"left < 0.3\""), "{own}");
    let own = edited(&own, 0, |step, all| step.set_clauses(GOAL, &[], all));
    assert!(own.contains("# Ours.") && own.contains("Mine."), "{own}");
}

#[test]
fn an_assignment_holds_nothing_of_an_answer_and_outlasts_its_correction() {
    let asking = |text: &str, name: &str| {
        edited(text, 1, |step, quantities| {
            step.ask(Asks::Number, None);
            step.answer_with(quantities.named(name).unwrap());
        })
    };
    let assignment = |text: &str| {
        Lesson::open("a.toml", text.as_bytes())
            .unwrap()
            .assignment()
            .unwrap()
            .source
    };
    let first = asking(COMMENTED, "miss_ratio_lru");
    let corrected = asking(&first, "byte_hit_ratio_lru");
    assert!(!assignment(&first).contains("miss_ratio") && !corrected.contains("miss_ratio"));
    assert_eq!(assignment(&corrected), assignment(&first));
    // Once students see the value, the assignment needs it.
    let shown = edited(&first, 1, |step, _| step.write("text", "{miss_ratio_lru}"));
    assert!(assignment(&shown).contains("none@lru miss_ratio") && !shown.contains("answer_values"));
}

#[test]
fn a_view_of_any_preset_becomes_a_step_with_the_same_scenario() {
    let mut draft = Draft::parse(BLANK).unwrap();
    let mut scenarios = Vec::new();
    for preset in PRESETS {
        let mut scenario = Scenario::preset(preset.name).unwrap();
        scenario.set("seed", "7").unwrap();
        let capture = Capture {
            picture: Picture::of_catalog("A view", &scenario, None),
            sliders: scenario.main_keys().collect(),
            scenario: scenario.clone(),
            network: None,
        };
        draft.add_capture(&capture).unwrap();
        scenarios.push(scenario);
    }
    let lesson = Lesson::open("a.toml", draft.text().as_bytes()).unwrap();
    for (step, scenario) in lesson.steps.iter().zip(&scenarios) {
        assert!(
            step.start
                .differences(scenario)
                .all(|key| key == Key::Systems)
        );
        assert_eq!(step.start.systems(), scenario.systems());
        assert!(step.task.sliders.len() >= 3 && step.catalog().is_some());
    }
    assert_eq!(lesson.steps[1].title, "A view (2)");
}

proptest::proptest! {
    #![proptest_config(crate::scenario::tests::seeded(500))]

    #[test]
    fn any_words_come_back_as_they_were_typed(words in "(\\PC|[\"'\\\\\n\t #\u{a0}]|'\'\'|\"\"\"){1,20}") {
        let mut draft = Draft::parse(COMMENTED).unwrap();
        draft.steps[1].write("text", &words);
        draft.steps[0].set_choice(1, &words);
        let again = Draft::parse(&draft.text()).unwrap();
        proptest::prop_assert_eq!([again.steps[1].text("text"), again.steps[0].choices().remove(1)], [words.clone(), words]);
    }

    #[test]
    fn a_damaged_text_is_read_or_has_faults_on_its_lines(from in 0..COMMENTED.len(), length in 0..30_usize, put in "[\\[\\]{}=\"'.,\na1 ]{0,3}") {
        let text = format!("{}{put}{}", &COMMENTED[..from], COMMENTED.get(from + length..).unwrap_or(""));
        let reading = Reading::of(&text);
        proptest::prop_assert!(reading.faults.iter().all(|fault| fault.line <= text.lines().count() + 1));
        proptest::prop_assert!(!reading.faults.is_empty() || Draft::parse(&text).is_some());
    }
}
