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
            Formula::parse(text).unwrap().evaluate(&|_| 3.0),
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
        let fault = check(text).unwrap_err();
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

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn any_text_is_a_formula_or_has_a_fault_within_it(text in "(age|min|if|as|inf|[0-9e.]|[-+*/^()<>=!&|, ]|\\PC){0,14}") {
        if let Err(fault) = check(&text) {
            prop_assert!(fault.span.start <= fault.span.end && fault.span.end <= text.chars().count());
        }
    }
}
