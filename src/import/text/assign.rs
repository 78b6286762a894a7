//! Gives columns their roles: by the user's choices, then by the format or by a guess.

use super::layout::Layout;
use super::roles::{Roles, columns_with_values};
use super::row::{Row, most};
use super::values::Values;
use super::{guess, header};
use crate::error::{Result, quoted, refuse};
use crate::import::notes::Notes;
use crate::import::options::{Choice, Format, Kind, Options, Role};

/// Fills in as much as it can even when it refuses, for the preview.
pub fn roles(
    roles: &mut Roles,
    layout: &Layout,
    sample: &[Row],
    options: &Options,
    notes: &mut Notes,
) -> Result<()> {
    if let Some(films) = film_list(layout).filter(|_| !options.chooses(Role::Views)) {
        roles.0 = films;
        return Ok(());
    }
    roles.0.clone_from(&layout.fixed);
    for &(role, _) in &roles.0 {
        notes.depends_on(role.name());
    }
    for (role, choice) in &options.columns {
        match chosen_column(choice, layout)? {
            Some(column) => roles.give(*role, column),
            None => roles.remove(&[*role]),
        }
    }
    if layout.fixed.is_empty() {
        guess::fill(roles, layout, sample, options, notes)?;
    } else if layout.format == Format::TimeIdSize
        && options.format.is_none()
        && options.columns.is_empty()
    {
        notes.assume("The columns have no known names, and the first three are taken for the time, the video and the size. If that is wrong, choose them (--column ROLE=NUMBER).");
    }
    if options.kind == Some(Kind::Trace) && roles.has(Role::Views) {
        refuse!(
            "It lists videos with their views, so it is a catalog and not a trace. Use it as a catalog (--catalog)."
        );
    }
    keep_what_applies(roles, sample, notes);
    if !roles.has(Role::Video) && !roles.has(Role::Views) {
        refuse!(
            "No column is known to hold videos or views. {} Choose the views of a catalog (--column views=NAME) or the video of a trace (--column video=NAME).{}",
            columns_with_values(layout),
            other_remedies(layout)
        );
    }
    Ok(())
}

fn keep_what_applies(roles: &mut Roles, sample: &[Row], notes: &mut Notes) {
    let values = |roles: &Roles, role| Some(Values::of(sample, roles.column(role)?));
    let is_filled =
        |roles: &Roles, role| values(roles, role).is_some_and(|values| values.count() > 0);
    match (roles.column(Role::Date), values(roles, Role::Time)) {
        (Some(date), None) => {
            notes.depends_on(Role::Date.name());
            roles.give(Role::Time, date);
        }
        (Some(_), Some(clock)) if !clock.are_times_of_day() => roles.remove(&[Role::Date]),
        _ => {}
    }
    if roles.has(Role::Views) {
        roles.0.retain(|(role, _)| {
            matches!(
                role,
                Role::Video | Role::Views | Role::Length | Role::Size | Role::Time
            )
        });
    } else if is_filled(roles, Role::Size) {
        roles.remove(&[Role::Length]);
    }
    if !roles.has(Role::Client) || !is_filled(roles, Role::Rating) {
        roles.remove(&[Role::Rating]);
    }
    roles.remove(&[Role::Genres]);
    for (role, _) in roles.all() {
        notes.depends_on(role.name());
    }
}

/// Sentences on how else the lines could be split, where that might help.
fn other_remedies(layout: &Layout) -> String {
    let has = |test: fn(&str) -> bool| most(&layout.sample, |row| row.cells().any(test));
    let may_hide_fields = has(|cell| cell.matches(['\t', ';', ',', '|', ' ']).count() > 2);
    let may_be_log = layout.header.is_none() && has(|cell| cell.contains('/'));
    [
        (layout.header.is_none() && layout.delimiter().is_some(), " No line names the columns, so they go by their numbers."),
        (may_hide_fields && layout.delimiter().is_some(), " If the lines are split in the wrong places, choose what stands between their fields (--delimiter)."),
        (may_be_log, " If it is a server's log, you can describe its lines with the format from nginx's or Apache's configuration (--log-format)."),
    ]
    .into_iter()
    .filter_map(|(applies, sentence)| applies.then_some(sentence))
    .collect()
}

/// The roles in a list of films and their genres, which goes with a file of ratings.
fn film_list(layout: &Layout) -> Option<Vec<(Role, usize)>> {
    let named = (layout.names.iter().enumerate())
        .filter_map(|(column, name)| Some((header::meaning(name)?, column)))
        .filter(|(named, _)| named.is_exact() || named.role == Role::Views);
    let mut named: Vec<_> = named
        .map(|(named, column)| (named.role, named.doubt, column))
        .collect();
    named.sort_unstable();
    named.dedup_by_key(|(role, ..)| *role);
    match named[..] {
        [(Role::Video, _, video), (Role::Genres, _, genres)] => {
            Some(vec![(Role::Video, video), (Role::Genres, genres)])
        }
        _ => None,
    }
}

fn chosen_column(choice: &str, layout: &Layout) -> Result<Option<usize>> {
    let width = layout
        .sample
        .iter()
        .map(Row::len)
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
        (0..layout.names.len()).find(|&column| header::key(&layout.label(column)) == key)
    }) {
        None if key != "none" => refuse!(
            "It has no column {}. {}",
            quoted(choice),
            columns_with_values(layout)
        ),
        column => Ok(column),
    }
}
