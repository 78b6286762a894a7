//! What each of the editor's fields and buttons does to the draft.

use crate::error::{Result, refuse};
use crate::lesson::Step;
use crate::lesson::draft::{Asks, Clause, Draft, Quantities, Section};
use crate::scenario::{Key, Scenario, number_with_unit};
use crate::study::Vary;
use crate::ui::action::{EditorAction, Trigger};
use crate::ui::dom;
use web_sys::Element;

pub struct Edit<'a> {
    pub action: EditorAction,
    pub trigger: &'a Trigger,
    pub root: &'a Element,
    /// What could be read of the step in sight.
    pub step: Option<&'a Step>,
    pub quantities: &'a Quantities,
    /// With the sliders as the preview has them.
    pub scenario: &'a Scenario,
}

impl Edit<'_> {
    fn field(&self) -> String {
        self.trigger.attribute("data-field").unwrap_or_default()
    }

    fn row(&self) -> usize {
        let row = self.trigger.attribute("data-row");
        row.and_then(|row| row.parse().ok()).unwrap_or(0)
    }

    /// `index` is that of the step in sight. It returns the one to show afterwards.
    pub fn apply(&self, draft: &mut Draft, index: usize) -> Result<usize> {
        use EditorAction as A;
        let (last, section) = (
            draft.steps.len().saturating_sub(1),
            draft.steps.get(index).cloned(),
        );
        match (self.action, section) {
            (A::WriteLesson, _) => draft.top.write(&self.field(), &self.trigger.value),
            (A::AddStep, section) => {
                let step = draft.add_step("A new step")?;
                for (section, key) in section.iter().flat_map(|it| [(it, "preset"), (it, "set")]) {
                    step.write(key, &section.text(key));
                }
                return Ok(draft.steps.len() - 1);
            }
            (A::DuplicateStep, Some(section)) => {
                let copy = draft.add_step(&section.text("title"))?;
                let title = std::mem::replace(copy, section).text("title");
                copy.set("title", title);
                draft.steps[index + 1..].rotate_right(1);
                return Ok(index + 1);
            }
            (A::MoveStep, Some(_)) => {
                let by = self.trigger.value.parse().unwrap_or(0);
                let other = index.saturating_add_signed(by).min(last);
                draft.steps.swap(index, other);
                return Ok(other);
            }
            (A::RemoveStep, Some(_)) => drop(draft.steps.remove(index)),
            (_, Some(before)) => {
                self.apply_to_step(&mut draft.steps[index])?;
                self.quantities.keep_up(&before, &mut draft.steps[index]);
            }
            (_, None) => {}
        }
        Ok(index)
    }

    fn apply_to_step(&self, section: &mut Section) -> Result<()> {
        use EditorAction as A;
        let (value, row) = (&*self.trigger.value, self.row());
        let quantity = self.quantities.named(value);
        match (self.action, self.step) {
            (A::Write, _) => section.write(&self.field(), value),
            (A::InsertNumber, _) => {
                let field = self.field();
                let words = quantity.map(|it| {
                    if field == "predict.answer" {
                        it.formula()
                    } else {
                        it.mention()
                    }
                });
                section.write(
                    &field,
                    &self.with_inserted(&field, &words.unwrap_or_default()),
                );
            }

            (A::SetAsks, _) => {
                let asks = [Asks::Choice, Asks::Number]
                    .into_iter()
                    .find(|asks| format!("{asks:?}") == value);
                section.ask(asks.unwrap_or(Asks::Nothing), self.quantities.0.first());
            }
            (A::SetChoice, _) => section.set_choice(row, value),
            (A::SetRightChoice, _) => section.set_right_choice(row),
            (A::AddChoice, _) => section.add_choice(),
            (A::RemoveChoice, _) => section.remove_choice(row),
            (A::SetRightNumber, _) => quantity.into_iter().for_each(|it| section.answer_with(it)),

            (A::SetMeasure, Some(step)) => section.plot(value, &step.start.systems()),
            (A::SetAlong, Some(step)) => section.plot_along(Key::named(value).ok(), &step.start),
            (A::SetPoints, _) => {
                let vary = section.text("plot.vary");
                match Vary::read(&format!(
                    "{}={value}",
                    vary.split('=').next().unwrap_or_default()
                ))? {
                    (vary, None) => section.set("plot.vary", vary.to_string()),
                    (_, Some(doubt)) => refuse!("{doubt}"),
                }
            }
            (A::GivePlot, _) => section.give_plot(value == "true"),

            (A::AddSlider, _) => Key::named(value)
                .into_iter()
                .for_each(|key| section.add_slider(key)),
            (A::RemoveSlider, _) => section.remove_slider(row),
            (A::SetRange, _) => {
                let ends = dom::find_all(
                    self.root,
                    &format!(".editor-sliders [data-row='{row}'] input"),
                );
                let end = |place: usize| {
                    number_with_unit(&ends.get(place).map(dom::value).unwrap_or_default(), "")
                };
                section.set_range(row, [end(0)?, end(1)?]);
            }
            (A::TakeSolution, Some(step)) => section.take_solution(step, self.scenario)?,
            (A::TakeStart, Some(step)) => section.take_start(step, self.scenario)?,
            (A::AddClause | A::SetClause | A::RemoveClause, _) => self.edit_condition(section)?,
            // The others change no step, or need one that can be run.
            _ => {}
        }
        Ok(())
    }

    fn edit_condition(&self, section: &mut Section) -> Result<()> {
        let (field, value, quantities) = (self.field(), &*self.trigger.value, self.quantities);
        let Some(mut clauses) = section.clauses(&field, quantities) else {
            return Ok(());
        };
        match (self.action, clauses.get_mut(self.row())) {
            (EditorAction::AddClause, _) => clauses.extend(Clause::first(quantities)),
            (EditorAction::RemoveClause, Some(_)) => drop(clauses.remove(self.row())),
            (_, Some(clause)) => {
                // The number in sight stays when the quantity changes.
                let mut number = clause.number(quantities);
                match self.trigger.attribute("data-part").as_deref() {
                    Some("left") => clause.left = value.into(),
                    Some("relation") => clause.relation = value.into(),
                    Some("right") if value.is_empty() => number = Some(0.0),
                    Some("right") => (clause.right, number) = (value.into(), None),
                    _ => {
                        let unit = quantities.named(&clause.left).map_or("", |left| &left.unit);
                        number = Some(number_with_unit(value, unit)?);
                    }
                }
                if let Some((left, number)) = quantities.named(&clause.left).zip(number) {
                    clause.right = left.as_value(number);
                }
            }
            (_, None) => {}
        }
        section.set_clauses(&field, &clauses, quantities);
        Ok(())
    }

    /// The text in a field's box, with some words at its cursor.
    fn with_inserted(&self, field: &str, words: &str) -> String {
        let input = dom::find(
            self.root,
            &format!("[data-field='{field}'] [data-action='editor.write']"),
        );
        let text: Vec<u16> = dom::value(&input).encode_utf16().collect();
        let cursor = dom::get(&input, "selectionEnd")
            .as_f64()
            .unwrap_or(f64::MAX) as usize;
        let (before, after) = text.split_at(cursor.min(text.len()));
        let [before, after] = [before, after].map(String::from_utf16_lossy);
        let gap = |is_needed| if is_needed { " " } else { "" };
        let gaps = [
            gap(before.ends_with(|c: char| !c.is_whitespace() && c != '(')),
            gap(after.starts_with(char::is_alphanumeric)),
        ];
        format!("{before}{}{words}{}{after}", gaps[0], gaps[1])
    }
}
