use super::*;
use crate::scenario::tests::seeded;
use proptest::prelude::*;

#[test]
fn formulas_follow_the_rules_of_mathematics() {
    for (text, value) in [
        ("1 + 2 * copies", 7.0),
        ("10 - copies - 2", 5.0),
        ("copies-1", 2.0),
        ("12 / copies / 2", 2.0),
        ("-copies^2", -9.0),
        ("(-copies)^2", 9.0),
        ("-2^2", -4.0),
        ("(-2)^2", 4.0),
        ("1 - 2^2", -3.0),
        ("2 * -copies^2", -18.0),
        ("-(copies)^2", -9.0),
        ("2^-1", 0.5),
        ("(2^copies)^2", 64.0),
        ("(1 + 1)^copies", 8.0),
        ("(copies) >= 3 && !false", 1.0),
        ("copies != 3 || 0/0", 0.0),
        ("if(copies < 2, 1, max(4, sqrt(25)))", 5.0),
        ("1.5e1 + log(1)", 15.0),
    ] {
        assert_eq!(
            Formula::parse(text, Keeper::Peer)
                .unwrap()
                .evaluate(&|_| 3.0),
            value,
            "{text}"
        );
    }
}

#[test]
fn a_fault_is_shown_where_it_is() {
    for (text, span, message) in [
        ("age + copys", 6..11, "Did you mean copies?"),
        ("age + ", 6..6, "stops too soon"),
        ("age idle", 4..5, "missing operator"),
        ("age * / 2", 6..7, "missing operator, number or variable"),
        ("(age + 1", 0..1, "never closed"),
        ("age)", 3..4, "closes nothing"),
        ("age = 1", 4..5, "Use == to compare"),
        ("age ** 2", 4..6, "Use ^"),
        ("age // 2", 4..6, "single /"),
        ("age ÷ 2", 4..5, "cannot have \"÷\""),
        ("ln(age)", 0..2, "no function \"ln\""),
        ("min(age)", 0..3, "min(a, b)"),
        ("2^3^2", 4..5, "Add parentheses"),
        ("1 < age < 3", 0..1, "Join them with &&"),
        ("", 0..0, "empty"),
        (
            &format!("{}1{}", "(".repeat(17), ")".repeat(17)),
            16..17,
            "16 levels",
        ),
        (&"-".repeat(400), 16..17, "16 levels"),
        (&"1+".repeat(300), 500..501, "500 characters"),
    ] {
        let fault = check(text, Keeper::Peer).unwrap_err();
        assert!(
            fault.span == span && fault.message.contains(message),
            "{text}: {fault:?}"
        );
    }
}

#[test]
fn a_formula_knows_only_what_it_reads() {
    assert_eq!(knows(&["1", "last_used"]), []);
    assert_eq!(
        knows(&["copies < 3", "in_proxy * rate"]),
        [Knows::Copies, Knows::Counters]
    );
}

#[test]
fn a_proxy_has_only_the_variables_of_its_own_history() {
    assert_eq!(check("requests * uses / size - age", Keeper::Proxy), Ok(()));
    let fault = check("uses / copies", Keeper::Proxy).unwrap_err();
    assert!(fault.span == (7..13) && fault.message.contains("last_used"));
}

#[test]
fn only_a_score_that_time_moves_evenly_keeps_its_order() {
    let keeps = |text| {
        Formula::parse(text, Keeper::Proxy)
            .unwrap()
            .keeps_its_order()
    };
    for text in [
        "1",
        "uses / size",
        "-age",
        "log(uses) - idle / 60",
        "-2 * idle + now",
    ] {
        assert!(keeps(text), "{text}");
    }
    for text in [
        "uses / age",
        "size * idle",
        "-age^2",
        "if(age > 9, 0, uses)",
        "age / 0",
    ] {
        assert!(!keeps(text), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn any_text_is_a_formula_or_has_a_fault_within_it(text in "(age|min|if|as|inf|[0-9e.]|[-+*/^()<>=!&|, ]|\\PC){0,14}") {
        if let Err(fault) = check(&text, Keeper::Peer) {
            prop_assert!(fault.span.start <= fault.span.end && fault.span.end <= text.chars().count());
        }
    }
}
