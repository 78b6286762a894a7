//! Gives columns their roles: by the format or the header, then by the user's choices.

use super::column::File;
use super::header;
use super::layout::Layout;
use crate::error::{Result, quoted, refuse};
use crate::import::notes::Notes;
use crate::import::options::{Choice, Kind, Options, Role};
use crate::import::value::{is_missing, time};

/// The column of each role in use.
#[derive(Clone, Default)]
pub struct Roles(pub Vec<(Role, usize)>);

impl Roles {
    pub fn column(&self, role: Role) -> Option<usize> {
        self.0
            .iter()
            .find(|(other, _)| *other == role)
            .map(|&(_, column)| column)
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    fn remove(&mut self, roles: &[Role]) {
        self.0.retain(|(role, _)| !roles.contains(role));
    }

    /// Fills in as much as it can even when it refuses, for the preview.
    pub fn assign(&mut self, layout: &Layout, options: &Options) -> Result<()> {
        self.0 = if layout.fixed.is_empty() {
            named(layout)
        } else {
            layout.fixed.clone()
        };
        let film_list = self.has(Role::Video)
            && self.has(Role::Genres)
            && self
                .0
                .iter()
                .all(|(role, _)| matches!(role, Role::Video | Role::Genres));
        let chooses_views = options.columns.iter().any(|(role, _)| *role == Role::Views);
        if film_list && !chooses_views {
            return Ok(());
        }
        for (role, choice) in &options.columns {
            let column = chosen_column(choice, layout)?;
            self.0
                .retain(|&(other, taken)| other != *role && Some(taken) != column);
            self.0.extend(column.map(|column| (*role, column)));
        }
        self.keep_what_applies(layout, options)?;
        self.check(layout, options)
    }

    /// A trace does without a column that holds nothing, rather than lose every row to it.
    pub fn drop_empty(&mut self, file: File, notes: &mut Notes) -> Result<()> {
        for role in [Role::Time, Role::Client, Role::Rating] {
            let Some(column) = self.column(role) else {
                continue;
            };
            let mut empty = file
                .layout
                .sample
                .iter()
                .all(|row| is_missing(row.get(column)));
            if empty {
                file.scan(|row| {
                    empty &= is_missing(row.get(column));
                    Ok(())
                })?;
            }
            if empty {
                notes.assume(format!(
                    "The column for the {} is empty and is not used.",
                    role.name()
                ));
                self.remove(&[role]);
            }
        }
        if !self.has(Role::Client) {
            self.remove(&[Role::Rating]);
        }
        Ok(())
    }

    fn keep_what_applies(&mut self, layout: &Layout, options: &Options) -> Result<()> {
        self.remove(&[Role::Genres]);
        if options.kind == Some(Kind::Trace) && self.has(Role::Views) {
            if ![Role::Time, Role::Date, Role::Client]
                .iter()
                .any(|&role| self.has(role))
            {
                refuse!(
                    "It lists videos with their views, so it is a catalog and not a trace. Use it as a catalog (--catalog)."
                );
            }
            self.remove(&[Role::Views]);
        }
        if self.has(Role::Views) {
            self.remove(&[Role::Time, Role::Date, Role::Client, Role::Rating]);
            return Ok(());
        }
        self.remove(&[Role::Length]);
        match (self.column(Role::Date), self.column(Role::Time)) {
            (Some(date), None) => {
                self.remove(&[Role::Date]);
                self.0.push((Role::Time, date));
            }
            (Some(_), Some(clock))
                if !layout
                    .sample
                    .iter()
                    .any(|row| time::time_of_day(row.get(clock)).is_some()) =>
            {
                self.remove(&[Role::Date]);
            }
            _ => {}
        }
        Ok(())
    }

    fn check(&self, layout: &Layout, options: &Options) -> Result<()> {
        if !self.has(Role::Video) && !self.has(Role::Views) {
            refuse!(
                "No column is known to hold videos or views. The columns are {}. Choose the views of a catalog (--column views=NAME) or the video of a trace (--column video=NAME).",
                listed(&layout.names)
            );
        }
        let detected = self
            .0
            .iter()
            .filter(|(role, _)| options.columns.iter().all(|(chosen, _)| chosen != role));
        for &(role, column) in detected.filter(|_| layout.fixed.is_empty()) {
            let meaning = header::meaning(&layout.names[column]);
            let is_twin = |&other: &usize| {
                other != column && header::meaning(&layout.names[other]) == meaning
            };
            let is_free = |&other: &usize| self.0.iter().all(|&(_, taken)| taken != other);
            if let Some(other) = (0..layout.names.len()).filter(is_free).find(is_twin) {
                refuse!(
                    "Columns {} ({}) and {} ({}) could each be the {role}. Choose one (--column {role}=NUMBER).",
                    column + 1,
                    quoted(&layout.names[column]),
                    other + 1,
                    quoted(&layout.names[other]),
                    role = role.name()
                );
            }
        }
        Ok(())
    }
}

fn named(layout: &Layout) -> Vec<(Role, usize)> {
    let meanings = layout
        .names
        .iter()
        .enumerate()
        .filter_map(|(column, name)| Some((header::meaning(name)?, column)));
    let mut meanings: Vec<_> = meanings.collect();
    meanings.sort_by_key(|&(named, column)| (named.role, named.doubt, column));
    meanings.dedup_by_key(|(named, _)| named.role);
    meanings
        .into_iter()
        .map(|(named, column)| (named.role, column))
        .collect()
}

fn chosen_column(choice: &str, layout: &Layout) -> Result<Option<usize>> {
    let width = layout
        .sample
        .iter()
        .map(|row| row.len())
        .fold(layout.names.len(), usize::max);
    if let Some(number) = choice
        .parse()
        .ok()
        .filter(|number| (1..=width).contains(number))
    {
        return Ok(Some(number - 1));
    }
    let key = header::key(choice);
    let exact = layout.names.iter().position(|name| name == choice);
    match exact.or_else(|| {
        layout
            .names
            .iter()
            .position(|name| header::key(name) == key)
    }) {
        None if key != "none" => refuse!(
            "It has no column {}. The columns are {}.",
            quoted(choice),
            listed(&layout.names)
        ),
        column => Ok(column),
    }
}

pub fn listed(names: &[String]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > SHOWN { " and more" } else { "" }
}
