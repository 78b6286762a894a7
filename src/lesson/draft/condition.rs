//! Conditions that menus can show, such as "origin share below 30%": a task's goal, and the check of an answer.

use super::quantity::Quantities;
use super::section::Section;
use crate::chart::Axis;
use crate::lesson::with_unit;

/// The field that holds a task's goal.
pub const GOAL: &str = "task.done";

/// Each as a formula has it, and in words.
pub const RELATIONS: [(&str, &str); 4] = [
    ("<", "below"),
    ("<=", "at most"),
    (">", "above"),
    (">=", "at least"),
];

/// One comparison. A condition holds when all of its own do.
#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    /// A quantity's name.
    pub left: String,
    pub relation: String,
    /// Another, or a number.
    pub right: String,
}

impl Clause {
    /// The one that a new row of the menus starts as.
    pub fn first(quantities: &Quantities) -> Option<Self> {
        let quantity = quantities.0.first()?;
        Some(Self {
            left: quantity.name.clone(),
            relation: "<".into(),
            right: quantity.as_value(30.0),
        })
    }

    /// The number that it compares with, in the unit of its quantity.
    pub fn number(&self, quantities: &Quantities) -> Option<f64> {
        Some(
            quantities
                .named(&self.left)?
                .in_unit(self.right.parse().ok()?),
        )
    }

    fn in_words(&self, quantities: &Quantities) -> Option<String> {
        let left = quantities.named(&self.left)?;
        let (_, relation) = RELATIONS.iter().find(|known| known.0 == self.relation)?;
        let right = match self.number(quantities) {
            Some(number) => with_unit(&Axis::linear("").show_digits(number, 12), &left.unit),
            None => quantities.named(&self.right)?.in_sentence(),
        };
        Some(format!("{} is {relation} {right}", left.in_sentence()))
    }
}

impl Section {
    /// The condition in a field. There is none if it is a formula that the menus cannot show.
    pub fn clauses(&self, path: &str, quantities: &Quantities) -> Option<Vec<Clause>> {
        let clause = |text: &str| {
            let words: Vec<_> = text.split_whitespace().map(String::from).collect();
            let [left, relation, right] = words.try_into().ok()?;
            let clause = Clause {
                left,
                relation,
                right,
            };
            clause.in_words(quantities).map(|_| clause)
        };
        self.text(path).split_terminator("&&").map(clause).collect()
    }

    /// The task's text and its status line follow its goal, until the author changes them.
    pub fn set_clauses(&mut self, path: &str, clauses: &[Clause], quantities: &Quantities) {
        if path == GOAL {
            let before = self.clauses(path, quantities).unwrap_or_default();
            let [before, now] = [&before, clauses].map(|goal| words_of(goal, quantities));
            for (place, field) in ["task.text", "task.status"].into_iter().enumerate() {
                if [&before[place], ""].contains(&&*self.text(field)) {
                    self.write(field, &now[place]);
                }
            }
            if clauses.is_empty() {
                self.remove("task.solution");
                self.remove("task.then");
            }
        }
        let formula = |Clause {
                           left,
                           relation,
                           right,
                       }: &Clause| format!("{left} {relation} {right}");
        self.write(
            path,
            &clauses.iter().map(formula).collect::<Vec<_>>().join(" && "),
        );
    }
}

/// A task's text and its status line, for a goal.
fn words_of(goal: &[Clause], quantities: &Quantities) -> [String; 2] {
    let demands: Vec<_> = goal
        .iter()
        .filter_map(|clause| clause.in_words(quantities))
        .collect();
    let mut states = Vec::new();
    for name in goal.iter().flat_map(|clause| [&clause.left, &clause.right]) {
        let state = quantities
            .named(name)
            .map(|it| format!("{}: {}.", it.label, it.mention()));
        states.extend(state.filter(|state| !states.contains(state)));
    }
    match demands.is_empty() {
        true => Default::default(),
        false => [
            format!("Find a setting where {}.", demands.join(", and ")),
            states.join(" "),
        ],
    }
}
