//! The list of what a formula may use.

use crate::policy::formula::{FUNCTIONS, Keeper};
use crate::ui::dom;
use web_sys::Element;

pub fn add(parent: &Element, keeper: Keeper) {
    let fold = dom::add(parent, "details", "glossary no-present");
    dom::add_text(&fold, "summary", "", "Variables and functions");
    let list = dom::add(&fold, "dl", "");
    let usages: Vec<_> = FUNCTIONS.iter().map(|function| function.usage).collect();
    let usages = usages.join("  ");
    let others = [
        (
            "+ - * / ^  < <= > >= == !=  && || !",
            "A comparison gives 1 or 0.",
        ),
        (&usages, "log is the natural logarithm."),
    ];
    let variables = keeper.variables().map(|(v, help)| (v.name, help));
    for (name, help) in variables.chain(others) {
        dom::add_text(&dom::add(&list, "dt", ""), "code", "", name);
        dom::add_text(&list, "dd", "muted", help);
    }
}
