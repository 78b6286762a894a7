//! The editor's lists of rows, and its menus of quantities and parameters.

use crate::lesson::draft::{Quantities, Quantity, RELATIONS, Section};
use crate::scenario::Key;
use crate::ui::dom;
use web_sys::Element;

/// Gives a list this many rows, made from the template inside it or else from that of a comparison. Rows that stay keep the focus.
pub fn rows(list: &Element, count: usize) -> Vec<Element> {
    let mut rows = dom::find_all(list, ":scope > [data-row]");
    rows.split_off(count.min(rows.len()))
        .iter()
        .for_each(Element::remove);
    for number in rows.len()..count {
        let row = match list.class_list().contains("editor-clauses") {
            true => dom::stamp(&dom::root(), "#editor-clause"),
            false => dom::stamp(list, "template"),
        };
        dom::set_attr(&row, "data-row", &number.to_string());
        dom::append(list, &row);
        rows.push(row);
    }
    rows
}

/// Fills a menu, under a first option that stands for none of them unless its label is empty.
pub fn offer<'a>(
    menu: &Element,
    none: &'a str,
    options: impl Iterator<Item = (&'a str, &'a str, &'a str)>,
    chosen: &str,
) {
    let first = Some(("", "", none)).filter(|_| !none.is_empty());
    dom::set_grouped_options(
        menu,
        &Vec::from_iter(first.into_iter().chain(options)),
        chosen,
    );
}

pub fn of_quantity(quantity: &Quantity) -> (&str, &str, &str) {
    (&quantity.group, &quantity.name, &quantity.label)
}

pub fn of_key<'a>(key: Key) -> (&'a str, &'a str, &'a str) {
    (
        key.param().group.label(),
        key.param().key,
        key.param().label,
    )
}

/// Shows a field's condition as rows of menus, or as a formula if they cannot hold it.
pub fn show_condition(part: &Element, section: &Section, quantities: &Quantities) {
    let field = part.get_attribute("data-field").unwrap_or_default();
    let (clauses, formula) = (
        section.clauses(&field, quantities),
        dom::find(part, ".editor-formula"),
    );
    // A formula that is being typed does not turn into menus half-way.
    let clauses = clauses.filter(|_| !dom::has_focus(&formula));
    dom::show(&formula, clauses.is_none());
    dom::show_in(
        part,
        ":scope > button",
        clauses.is_some() && !quantities.0.is_empty(),
    );
    let clauses = clauses.unwrap_or_default();
    for (row, clause) in rows(&dom::find(part, ".editor-clauses"), clauses.len())
        .iter()
        .zip(&clauses)
    {
        let cell = |name| dom::find(row, &format!("[data-part={name}]"));
        let (number, all) = (clause.number(quantities), || quantities.0.iter());
        let unit = quantities.named(&clause.left).map_or("", |left| &left.unit);
        let is_comparable = |other: &&Quantity| {
            other.name == clause.right || other.unit == unit && other.name != clause.left
        };
        offer(&cell("left"), "", all().map(of_quantity), &clause.left);
        dom::set_options(&cell("relation"), RELATIONS, &clause.relation);
        let right = if number.is_some() { "" } else { &clause.right };
        offer(
            &cell("right"),
            "the number",
            all().filter(is_comparable).map(of_quantity),
            right,
        );
        dom::show_in(row, ".editor-amount", number.is_some());
        dom::set_value(&cell("number"), &number.unwrap_or(0.0).to_string());
        dom::set_text_in(row, ".editor-amount span", unit);
    }
}
