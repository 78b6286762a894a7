//! Fills the editor's forms from the draft.

use super::menus::{self, of_key, of_quantity, offer, rows};
use crate::lesson::Step;
use crate::lesson::draft::{Asks, Draft, GOAL, Quantities, Section, measures};
use crate::scenario::{Key, PARAMS};
use crate::ui::action::EditorAction as A;
use crate::ui::lessons::links;
use crate::ui::{dom, words};
use web_sys::Element;

/// About how much of a text fits across its box, which grows with it.
const CHARACTERS_A_ROW: usize = 44;

/// `step` is what could be read of the one in sight. Without a draft the forms stay as they are, but disabled.
pub fn fill(
    root: &Element,
    draft: Option<&Draft>,
    index: usize,
    step: Option<&Step>,
    quantities: &Quantities,
) {
    for part in dom::find_all(root, ".editor-forms") {
        dom::set_flag(&part, "disabled", draft.is_none());
    }
    let Some(draft) = draft else {
        return dom::set_flag(&dom::find(root, ".editor-file"), "open", true);
    };
    fill_texts(root, "editor.lesson", &draft.top);
    let tabs = rows(&dom::find(root, ".editor-steps"), draft.steps.len());
    for (place, (tab, section)) in tabs.iter().zip(&draft.steps).enumerate() {
        dom::set_attr(tab, "data-value", &(place + 1).to_string());
        dom::set_text(tab, &format!("{}. {}", place + 1, section.text("title")));
        dom::set_state(tab, "aria-pressed", place == index);
    }
    let lab = step.map_or_else(|| "#".into(), |step| step.start.link());
    links::lead(&dom::find(root, ".editor-open"), &lab);
    dom::show_in(root, ".editor-empty", draft.steps.is_empty());
    dom::show_in(root, ".editor-step", !draft.steps.is_empty());
    let Some(section) = draft.steps.get(index) else {
        return;
    };
    let moves = dom::find_all(root, "[data-action='editor.move']");
    for (button, is_at_end) in moves
        .iter()
        .zip([index == 0, index + 1 == draft.steps.len()])
    {
        dom::set_state(button, "aria-disabled", is_at_end);
    }
    fill_texts(root, "editor.write", section);
    for menu in dom::find_all(root, "[data-action='editor.insert']") {
        offer(
            &menu,
            "Insert a number from the run",
            quantities.0.iter().map(of_quantity),
            "",
        );
    }
    for part in dom::find_all(root, ".editor-condition") {
        menus::show_condition(&part, section, quantities);
    }
    fill_question(root, section, quantities);
    fill_plot(root, section, step);
    fill_task(root, section, step);
}

/// Fills the boxes that have this action, each from the field that stands around it.
fn fill_texts(root: &Element, action: &str, section: &Section) {
    for part in dom::find_all(root, "[data-field]") {
        let text = section.text(&part.get_attribute("data-field").unwrap_or_default());
        for input in dom::find_all(&part, &format!("[data-action='{action}']")) {
            dom::set_value(&input, &text);
            if input.has_attribute("rows") {
                let rows = text
                    .split('\n')
                    .map(|line| line.chars().count() / CHARACTERS_A_ROW + 1);
                dom::set_attr(
                    &input,
                    "rows",
                    &rows.sum::<usize>().clamp(2, 16).to_string(),
                );
            }
        }
    }
}

fn fill_question(root: &Element, section: &Section, quantities: &Quantities) {
    let asks = section.asks();
    dom::set_value(&dom::find_action(root, A::SetAsks), &format!("{asks:?}"));
    for part in dom::find_all(root, ".editor-step [data-asks]") {
        let kinds = part.get_attribute("data-asks").unwrap_or_default();
        dom::show(&part, kinds.contains(&format!("{asks:?}")));
    }
    let choices = section.choices();
    let lines = rows(&dom::find(root, ".editor-choices"), choices.len());
    for (place, (line, text)) in lines.iter().zip(&choices).enumerate() {
        let [right, words, remove] =
            [A::SetRightChoice, A::SetChoice, A::RemoveChoice].map(|it| dom::find_action(line, it));
        dom::put(
            &right,
            "checked",
            &(section.right_choice() == Some(place)).into(),
        );
        dom::set_value(&words, text);
        let number = place + 1;
        dom::set_attr(&right, "aria-label", &format!("Choice {number} is right"));
        dom::set_attr(&words, "aria-label", &format!("Choice {number}"));
        dom::set_attr(&remove, "aria-label", &format!("Remove choice {number}"));
    }
    dom::show(
        &dom::find_action(root, A::AddChoice),
        section.may_add_choice(),
    );
    let answer = section.text("predict.answer");
    let chosen = quantities
        .0
        .iter()
        .find(|it| asks == Asks::Number && it.formula() == answer);
    let menu = dom::find_action(root, A::SetRightNumber);
    offer(
        &menu,
        "A calculation",
        quantities.0.iter().map(of_quantity),
        chosen.map_or("", |it| &it.name),
    );
}

fn fill_plot(root: &Element, section: &Section, step: Option<&Step>) {
    let (measure, vary) = (section.text("plot.measure"), section.text("plot.vary"));
    let mut all = step.map(|step| measures(&step.start)).unwrap_or_default();
    let is_listed = measure.is_empty() || all.iter().any(|known| known.1 == measure);
    all.extend((!is_listed).then(|| ("In the file", "", measure.clone())));
    let options = all.iter().map(|(group, name, label)| {
        (
            *group,
            if name.is_empty() { &**label } else { name },
            &**label,
        )
    });
    offer(
        &dom::find_action(root, A::SetMeasure),
        "No plot",
        options,
        &measure,
    );
    dom::show_in(root, ".editor-plot", section.has("plot"));
    dom::show_in(root, ".editor-along", section.plots_a_metric());
    let (along, points) = vary.split_once('=').unwrap_or_default();
    let can_vary = |key: &Key| {
        let has_effect = step.is_some_and(|step| step.start.applies(*key));
        key.param().key == along
            || has_effect
                && key.param().is_numeric()
                && key.param().group != Key::Seed.param().group
    };
    let keys = PARAMS.iter().map(|param| param.id).filter(can_vary);
    offer(
        &dom::find_action(root, A::SetAlong),
        "Nothing: a bar for each system",
        keys.map(of_key),
        along,
    );
    dom::show_in(root, ".editor-points", !along.is_empty());
    dom::set_value(
        &dom::find_action(root, A::SetPoints),
        &points.replace(',', ", "),
    );
    let is_given = step.is_some_and(Step::has_given_series);
    dom::set_value(&dom::find_action(root, A::GivePlot), &is_given.to_string());
}

fn fill_task(root: &Element, section: &Section, step: Option<&Step>) {
    let sliders = section.sliders();
    for (row, (name, ends)) in rows(&dom::find(root, ".editor-sliders"), sliders.len())
        .iter()
        .zip(sliders)
    {
        let key = Key::named(&name).ok();
        let label = key.map_or(&*name, |key| key.param().label);
        let usual = key
            .filter(|key| key.param().is_numeric())
            .zip(step)
            .map(|(key, step)| step.start.slider(key));
        let ends = ends.or(usual.map(|(from, to)| [from.to_string(), to.to_string()]));
        dom::set_text_in(row, "b", label);
        dom::show_in(row, "span", ends.is_some());
        let inputs = dom::find_all(row, "input");
        for ((input, end), word) in inputs
            .iter()
            .zip(ends.unwrap_or_default())
            .zip(["from", "to"])
        {
            dom::set_value(input, &end);
            dom::set_attr(input, "aria-label", &format!("{label}, {word}"));
        }
        dom::set_attr(
            &dom::find(row, "button"),
            "aria-label",
            &format!("Remove the slider {label}"),
        );
    }
    let spare = step
        .map(|step| section.spare_sliders(&step.start))
        .unwrap_or_default();
    offer(
        &dom::find_action(root, A::AddSlider),
        "Add a slider",
        spare.into_iter().map(of_key),
        "",
    );
    dom::show(
        &dom::find_action(root, A::TakeStart),
        section.has("task.sliders"),
    );
    let is_set = [GOAL, "task.solution", "task.then"]
        .iter()
        .any(|field| section.has(field));
    dom::show_in(root, ".editor-goal", is_set);
    let solution = match words::plain(&section.text("task.solution")) {
        solution if solution.is_empty() => {
            "Move the sliders in the preview until the goal is met.".into()
        }
        solution => format!(
            "The solution: {}",
            solution.replace("”=", "” at ").replace(" “", ", “")
        ),
    };
    dom::set_text_in(root, ".editor-solution", &solution);
}
