//! Which column has which role, and the words that list the columns for a question about them.

use super::layout::Layout;
use crate::error::quoted;
use crate::import::notes::printable;
use crate::import::options::Role;

/// The column of each role in use.
#[derive(Clone, Default)]
pub struct Roles(pub Vec<(Role, usize)>);

impl Roles {
    pub fn all(&self) -> impl Iterator<Item = (Role, usize)> {
        self.0.iter().copied()
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.all()
            .find(|&(other, _)| other == role)
            .map(|(_, column)| column)
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.all().all(|(_, taken)| taken != column)
    }

    /// Takes the column from any role that has it.
    pub fn give(&mut self, role: Role, column: usize) {
        self.0
            .retain(|&(other, taken)| other != role && taken != column);
        self.0.push((role, column));
    }

    pub fn remove(&mut self, roles: &[Role]) {
        self.0.retain(|(role, _)| !roles.contains(role));
    }
}

const SHOWN: usize = 12;

/// Sentences that list the columns and their first values, for a question about them.
pub fn columns_with_values(layout: &Layout) -> String {
    let labels: Vec<String> = (0..layout.names.len())
        .map(|column| layout.label(column))
        .collect();
    let first_values = |(column, label): (usize, &String)| {
        let values: Vec<_> = layout
            .sample
            .iter()
            .take(3)
            .map(|row| quoted(row.get(column)))
            .collect();
        format!("{}: {}", printable(label), values.join(", "))
    };
    let values: Vec<String> = labels
        .iter()
        .enumerate()
        .take(SHOWN)
        .map(first_values)
        .collect();
    format!(
        "The columns are {}. Their first values are {}.",
        listed(&labels),
        values.join("; ")
    )
}

pub fn listed(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > SHOWN { " and more" } else { "" }
}
