//! Guesses the roles of the columns that the user has not chosen. A name suggests a role, and the
//! values decide. Every guess is reported, and where two readings are plausible the user is asked.

mod fit;
mod rivals;

use super::header;
use super::layout::Layout;
use super::roles::{Roles, columns_with_values};
use super::row::Row;
use super::values::Values;
use crate::error::{Result, quoted, refuse};
use crate::import::notes::Notes;
use crate::import::options::{Choice, Kind, Options, Role};
use crate::import::value::is_missing;
use fit::{Column, Fit};
use rivals::{client_fit, size_fit, video_fit};

/// Columns further to the right than this are only used if the user chooses them.
const MOST_COLUMNS: usize = 1000;

pub fn fill(
    roles: &mut Roles,
    layout: &Layout,
    sample: &[Row],
    options: &Options,
    notes: &mut Notes,
) -> Result<()> {
    let mut guesser = Guesser {
        roles,
        layout,
        options,
        notes,
        guesses: Vec::new(),
    };
    let all = columns(layout, sample);
    guesser.pick(Role::Views, &all, Column::as_views)?;
    guesser.decide_between_catalog_and_trace(&all);
    let is_catalog = guesser.roles.has(Role::Views);
    let video_fit = guesser.pick(Role::Video, &all, |column| {
        video_fit(column, &all, is_catalog)
    })?;

    // A log may hold other messages among its requests.
    let video = guesser.roles.column(Role::Video).filter(|_| !is_catalog);
    let is_request = |row: &&Row| video.is_none_or(|video| !is_missing(row.get(video)));
    let requests: Vec<Row> = sample.iter().filter(is_request).cloned().collect();
    let all = columns(layout, &requests);
    if is_catalog {
        guesser.pick(Role::Size, &all, Column::as_size)?;
        guesser.pick(Role::Length, &all, |column| column.by_name(Role::Length))?;
        guesser.pick(Role::Time, &all, Column::as_date_of_views)?;
    } else {
        guesser.fill_trace(&all)?;
        guesser.refuse_events(&all)?;
        guesser.doubt_the_video(video_fit, &all)?;
    }
    guesser.report();
    Ok(())
}

fn columns<'a>(layout: &'a Layout, rows: &'a [Row]) -> Vec<Column<'a>> {
    let column = |(index, name): (usize, &'a String)| Column {
        index,
        name,
        named: header::meaning(name),
        values: Values::of(rows, index),
    };
    layout
        .names
        .iter()
        .enumerate()
        .take(MOST_COLUMNS)
        .map(column)
        .collect()
}

struct Guesser<'a> {
    roles: &'a mut Roles,
    layout: &'a Layout,
    options: &'a Options,
    notes: &'a mut Notes,
    /// The roles that were not filled by a well-known name.
    guesses: Vec<Role>,
}

impl Guesser<'_> {
    /// Gives the role to the free column that suits it best, and returns how well that does.
    fn pick<'c>(
        &mut self,
        role: Role,
        all: &[Column<'c>],
        judge: impl Fn(&Column<'c>) -> Fit,
    ) -> Result<Fit> {
        if self.roles.has(role) {
            return Ok(Fit::Named);
        }
        let doubt = |column: &Column| {
            let is_date_for_time = role == Role::Time && column.is_named(Role::Date);
            let named = column
                .named
                .filter(|named| named.role == role || is_date_for_time);
            named.map_or(usize::MAX, |named| named.doubt)
        };
        let free = all.iter().filter(|column| self.roles.is_free(column.index));
        let mut ranked: Vec<_> = free
            .map(|column| (judge(column), doubt(column), column))
            .collect();
        ranked.sort_by_key(|&(fit, doubt, column)| {
            // The reason for a poor fit has no bearing on the order.
            let fit = if let Fit::Poor(_) = fit {
                Fit::Poor("")
            } else {
                fit
            };
            // Of two nameless statuses, the upstream server's is missing on every hit. The size follows.
            let is_unlikely = match role {
                Role::Status => column.values.missing_share() > 0.0,
                _ => role == Role::Size && Some(column.index) < self.roles.column(Role::Status),
            };
            (fit, doubt, is_unlikely)
        });
        let best = ranked
            .first()
            .filter(|(fit, ..)| !matches!(fit, Fit::Impossible(_) | Fit::No));
        if self.options.chooses(role) {
            // The user has said that there is no such column.
            if best.is_some() {
                self.notes.depends_on(role.name());
            }
            return Ok(Fit::No);
        }
        for &(fit, doubt, column) in &ranked[usize::from(best.is_some())..] {
            let had_better_name = best.is_none_or(|&(_, best_doubt, _)| doubt < best_doubt);
            if let Fit::Poor(reason) | Fit::Impossible(reason) = fit
                && had_better_name
                && column.named.is_some_and(|named| named.is_exact())
            {
                let (name, role) = (quoted(column.name), role.name());
                self.notes.assume(format!(
                    "{name} is not used as the {role}, because {reason}."
                ));
            }
        }
        let Some(&(fit, _, column)) = best else {
            return Ok(Fit::No);
        };
        self.roles.give(role, column.index);
        let is_well_named = column
            .named
            .is_some_and(|named| named.is_exact() && doubt(column) == named.doubt);
        if !is_well_named
            || (role == Role::Range && column.named.is_some_and(|named| named.is_vague()))
        {
            self.guesses.push(role);
        }
        if let Some(&(_, _, twin)) = ranked
            .get(1)
            .filter(|(other_fit, _, other)| *other_fit == fit && other.named == column.named)
            && (is_well_named || role == Role::Views)
        {
            refuse!(
                "Columns {} ({}) and {} ({}) could each be the {role}. Choose one (--column {role}=NUMBER).",
                column.index + 1,
                quoted(column.name),
                twin.index + 1,
                quoted(twin.name),
                role = role.name()
            );
        }
        Ok(fit)
    }

    fn values<'c, 'v>(&self, role: Role, all: &'c [Column<'v>]) -> Option<&'c Values<'v>> {
        Some(&all.get(self.roles.column(role)?)?.values)
    }

    /// A log of requests may have a column such as `hits`, or a running counter, and is a trace all the same.
    fn decide_between_catalog_and_trace(&mut self, all: &[Column]) {
        let Some(views) = self
            .roles
            .column(Role::Views)
            .and_then(|index| all.get(index))
        else {
            return;
        };
        let has_time = all.iter().any(|column| column.as_time() <= Fit::Possible);
        let has_client = all.iter().any(|column| column.as_client() <= Fit::Possible);
        let is_log = || {
            let repeats =
                |column: &Column| column.as_video(false) <= Fit::Possible && column.values.repeat();
            let is_vague = views.named.is_some_and(|named| named.is_vague())
                && !self.options.chooses(Role::Views);
            let has_status = all
                .iter()
                .any(|column| column.as_status(false) == Fit::Named);
            let is_counter = views.values.count_up()
                && all.iter().any(|column| column.values.look_like_a_clock());
            let suits = is_vague && (has_client || has_status)
                || is_counter && !self.options.chooses(Role::Views);
            suits && has_time && all.iter().any(repeats)
        };
        let is_trace = match self.options.kind {
            Some(Kind::Trace) => {
                has_time
                    || has_client
                    || [Role::Time, Role::Date, Role::Client]
                        .iter()
                        .any(|&role| self.roles.has(role))
            }
            Some(Kind::Catalog) => false,
            None => is_log(),
        };
        if is_trace {
            self.roles.remove(&[Role::Views]);
            self.notes.assume(format!(
                "Each row is one request, and {} is not used. If it says how many requests a row stands for, choose it (--column repeats={}).",
                quoted(views.name),
                views.index + 1
            ));
        }
    }

    fn fill_trace(&mut self, all: &[Column]) -> Result<()> {
        let video = self.values(Role::Video, all);
        let is_web_log = video.is_some_and(Values::are_urls);
        if !self.roles.has(Role::Date) || all.iter().any(|column| column.values.are_times_of_day())
        {
            let time_fit = self.pick(Role::Time, all, Column::as_time)?;
            self.doubt_the_time(time_fit)?;
        }
        if self
            .values(Role::Time, all)
            .is_some_and(Values::are_times_of_day)
            || self.options.chooses(Role::Date)
        {
            self.pick(Role::Date, all, Column::as_date)?;
        }
        self.pick(Role::Client, all, |column| client_fit(column, all))?;
        self.pick(Role::Method, all, Column::as_method)?;
        self.pick(Role::Status, all, |column| column.as_status(is_web_log))?;
        let status = self.values(Role::Status, all);
        let mut by_name = all.iter().map(Column::as_size);
        let is_named = by_name.any(|fit| fit <= Fit::Possible || fit == fit::CONSTANT);
        let by_name_or_values = |column: &Column| match video.filter(|_| is_web_log && !is_named) {
            Some(urls) => column.as_size().min(column.as_size_by_values(urls, status)),
            None => column.as_size(),
        };
        self.pick(Role::Size, all, |column| {
            size_fit(column, all, by_name_or_values)
        })?;
        let size = self.values(Role::Size, all);
        self.pick(Role::Range, all, |column| column.as_range(size))?;
        if let Some(video) = video.filter(|_| size.is_none_or(|size| size.count() == 0)) {
            self.pick(Role::Length, all, |column| column.as_length_in_trace(video))?;
        }
        for (role, applies) in [
            (Role::RangeEnd, self.roles.has(Role::Range)),
            (Role::Query, is_web_log),
            (Role::Repeats, true),
            (Role::Rating, true),
        ] {
            if applies {
                self.pick(role, all, |column| column.by_name(role))?;
            }
        }
        let client = self.values(Role::Client, all);
        self.pick(Role::Domain, all, |column| column.as_domain(client))?;
        if let Some(urls) = video.filter(|_| is_web_log) {
            self.pick(Role::Host, all, |column| {
                column.as_host(urls, size.is_some())
            })?;
        }
        self.pick(Role::Cache, all, |column| {
            column.as_cache_status(is_web_log)
        })?;
        if let Some(video) = video.filter(|_| size.is_some() && self.roles.has(Role::Time)) {
            self.pick(Role::Elapsed, all, |column| column.as_elapsed(video))?;
        }
        self.point_to_unused(all, video);
        Ok(())
    }

    fn refuse_events(&self, all: &[Column]) -> Result<()> {
        let mut unused = all.iter().filter(|column| self.roles.is_free(column.index));
        match unused.find(|column| column.holds_events()) {
            Some(events) => refuse!(
                "Its rows are the events of viewings, such as play and stop in {}, so each viewing would count several times. Keep the header and one row for each viewing, such as its stop, and remove the others.",
                quoted(&self.layout.label(events.index))
            ),
            None => Ok(()),
        }
    }

    fn doubt_the_time(&self, fit: Fit) -> Result<()> {
        match self
            .roles
            .column(Role::Time)
            .filter(|_| fit == fit::LIKE_LATENCIES)
        {
            Some(column) => refuse!(
                "{} could be the time of each request, with the rows out of order, or how long each took. {} Choose it as the time (--column time={}), or do without times (--column time=none).",
                quoted(&self.layout.label(column)),
                columns_with_values(self.layout),
                column + 1
            ),
            None => Ok(()),
        }
    }

    /// Asks, if the video's column never repeats and an unused one does.
    fn doubt_the_video(&self, fit: Fit, all: &[Column]) -> Result<()> {
        let is_rival = |column: &&Column| {
            self.roles.is_free(column.index)
                && column.named.is_none()
                && column.values.repeat()
                && column.values.distinct() > 1
        };
        let is_vague = |video: &usize| all[*video].named.is_some_and(|named| named.is_vague());
        let doubted = self
            .roles
            .column(Role::Video)
            .filter(|_| [fit::COUNTS_ROWS, fit::NEVER_REPEATS].contains(&fit));
        match (doubted.filter(is_vague), all.iter().find(is_rival)) {
            (Some(video), Some(rival)) => refuse!(
                "No value of {} comes twice, so it may number the requests, and the video may be another column, such as {}. {} Choose the video (--column video=NAME), or the views of a catalog (--column views=NAME).",
                quoted(&self.layout.label(video)),
                quoted(&self.layout.label(rival.index)),
                columns_with_values(self.layout)
            ),
            _ => Ok(()),
        }
    }

    /// Names the columns that might fill the roles which are still empty.
    fn point_to_unused(&mut self, all: &[Column], video: Option<&Values>) {
        const NAMED: usize = 6;
        let lacks = |role: &Role| !self.roles.has(*role) && !self.options.chooses(*role);
        let lacking: Vec<_> = [Role::Time, Role::Client, Role::Size]
            .into_iter()
            .filter(lacks)
            .map(Role::name)
            .collect();
        let is_unused =
            |column: &&Column| self.roles.is_free(column.index) && column.values.distinct() > 1;
        let unused = all
            .iter()
            .filter(is_unused)
            .map(|column| quoted(&self.layout.label(column.index)));
        let mut unused: Vec<_> = unused.collect();
        if unused.len() > NAMED {
            unused.splice(NAMED.., ["and more".to_owned()]);
        }
        if video.is_some() && !lacking.is_empty() && !unused.is_empty() {
            self.notes.assume(format!(
                "No column was found for the {}. If it is among those not used ({}), choose it (--column {}=NAME).",
                lacking.join(" or the "),
                unused.join(", "),
                lacking[0]
            ));
        }
    }

    fn report(self) {
        let describe = |&role: &Role| {
            let column = self.roles.column(role)?;
            let name = match role {
                Role::Cache | Role::Elapsed => role.label().to_lowercase(),
                _ => role.name().into(),
            };
            Some(format!(
                "{} as the {name}",
                quoted(&self.layout.label(column))
            ))
        };
        let guesses: Vec<String> = self.guesses.iter().filter_map(describe).collect();
        if !guesses.is_empty() {
            self.notes.assume(format!(
                "These columns are guessed from their names and values: {}. If one is wrong, choose another (--column ROLE=NAME).",
                guesses.join(", ")
            ));
        }
    }
}
