//! How well a column's name and values suit each role.

use crate::import::options::Role;
use crate::import::text::header::{self, Named};
use crate::import::text::values::Values;
use crate::import::text::vocabulary::WORDS_OF_A_LATENCY;
use crate::import::value::{date, http, length, number};

pub struct Column<'a> {
    pub index: usize,
    pub name: &'a str,
    pub named: Option<Named>,
    pub values: Values<'a>,
}

/// From best to worst. A reason completes "It is not used, because…".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The name says so, and the values agree.
    Named,
    /// The values say so, and the name does not disagree.
    ByValues,
    /// The name suggests it, and the values allow it.
    Possible,
    /// The values speak against it, so it is used only if there is no other.
    Poor(&'static str),
    /// The values rule it out.
    Impossible(&'static str),
    No,
}

fn named_if(is_fit: bool) -> Fit {
    if is_fit { Fit::Named } else { Fit::No }
}

const NUMBERS_THE_ROWS: &str = "it numbers the rows";
pub const NEVER_REPEATS: Fit = Fit::Poor("none of its values comes twice");
pub const COUNTS_ROWS: Fit = Fit::Poor(NUMBERS_THE_ROWS);
pub const LIKE_LATENCIES: Fit = Fit::Poor("its values go up and down, as latencies do");
pub const CONSTANT: Fit = Fit::Poor("all its values are the same");

impl Column<'_> {
    pub fn named_as(&self, role: Role) -> Option<Named> {
        self.named.filter(|named| named.role == role)
    }

    pub fn is_named(&self, role: Role) -> bool {
        self.named_as(role).is_some()
    }

    fn may_be(&self, role: Role) -> bool {
        !header::speaks_against(self.name, role)
    }

    pub fn as_views(&self) -> Fit {
        match self.named_as(Role::Views) {
            None => Fit::No,
            Some(named) if named.is_vague() && !self.values.are_amounts(Role::Views) => {
                Fit::Impossible("its values are not numbers")
            }
            Some(_) => Fit::Named,
        }
    }

    /// A catalog may well list each video once, and number them in order.
    pub fn as_video(&self, is_catalog: bool) -> Fit {
        let values = &self.values;
        let Some(named) = self.named_as(Role::Video) else {
            let is_url = !is_catalog
                && self.may_be(Role::Video)
                && values.are_urls()
                && values.missing_share() < 0.5;
            return match is_url {
                true if values.are_constant() => CONSTANT,
                true => Fit::ByValues,
                false => Fit::No,
            };
        };
        match () {
            () if values.count() == 0 => Fit::Poor("it is empty"),
            () if named.is_loose() && is_catalog && values.repeat() => Fit::No,
            () if values.are_constant() => CONSTANT,
            () if is_catalog => Fit::Named,
            () if values.count_the_rows() => COUNTS_ROWS,
            () if values.are_urls() || !named.is_vague() => Fit::Named,
            () if values.repeat() => Fit::Possible,
            () => NEVER_REPEATS,
        }
    }

    pub fn as_time(&self) -> Fit {
        let values = &self.values;
        let (time, day) = (self.named_as(Role::Time), self.named_as(Role::Date));
        let Some(named) = time.or(day) else {
            let is_id = self.is_named(Role::Client) || header::has_word(self.name, "id");
            let is_clock = !is_id && self.may_be(Role::Time) && values.look_like_a_clock();
            return if is_clock { Fit::ByValues } else { Fit::No };
        };
        let is_sure = time.is_some_and(Named::is_exact);
        let may_be_latency = header::has_word(self.name, WORDS_OF_A_LATENCY);
        match () {
            () if values.count() == 0 => Fit::Impossible("it is empty"),
            () if !values.are_times() => Fit::Impossible("its values cannot be read as times"),
            () if values.are_instants() && is_sure => Fit::Named,
            () if values.are_instants() && values.look_like_a_clock() => Fit::ByValues,
            () if values.are_instants() => Fit::Possible,
            () if values.are_times_of_day() && is_sure => Fit::Named,
            () if !named.is_exact()
                && (may_be_latency || !values.are_in_order() || values.distinct() < 3) =>
            {
                Fit::No
            }
            () if may_be_latency && !values.are_in_order() => {
                Fit::Impossible("its values go up and down, as latencies do")
            }
            () if !values.are_in_order() && values.look_like_latencies() => LIKE_LATENCIES,
            () if may_be_latency => Fit::Poor("it may be a latency"),
            () if is_sure && values.are_in_order() => Fit::Named,
            () => Fit::Possible,
        }
    }

    /// The date that goes with a time of day.
    pub fn as_date(&self) -> Fit {
        match self.values.are_written_dates() {
            true if self.is_named(Role::Date) => Fit::Named,
            true if self.may_be(Role::Date) && self.values.are_in_order() => Fit::ByValues,
            _ => Fit::No,
        }
    }

    /// The date of a catalog's row, which only tells whether repeated videos have running totals.
    pub fn as_date_of_views(&self) -> Fit {
        let values = &self.values;
        let is_date = |text: &&str| {
            date::instant(text).is_readable()
                || (self.is_named(Role::Date) && number::is_number(text))
        };
        // One row may hold totals.
        let are_dates =
            values.count() > 1 && values.texts().filter(is_date).count() + 1 >= values.count();
        named_if(are_dates && (self.is_named(Role::Date) || self.is_named(Role::Time)))
    }

    pub fn as_client(&self) -> Fit {
        let values = &self.values;
        let named = self.named_as(Role::Client);
        let is_candidate =
            named.is_some() || (self.may_be(Role::Client) && values.are(http::is_address));
        match () {
            () if !is_candidate => Fit::No,
            () if values.count() == 0 => Fit::Impossible("it is empty"),
            () if values.missing_share() > 0.5 => Fit::Impossible("most of its values are missing"),
            () if values.missing_share() > 0.1 => Fit::Poor("many of its values are missing"),
            () if values.are_constant() => CONSTANT,
            () if values.count_the_rows() => COUNTS_ROWS,
            () if named.is_some_and(|named| !named.is_loose()) => Fit::Named,
            () if values.are(http::is_address) => Fit::ByValues,
            () => Fit::Possible,
        }
    }

    pub fn as_size(&self) -> Fit {
        /// Fewer rows than this may have sizes that rise by one, by chance.
        const MANY: usize = 10;
        let values = &self.values;
        let Some(named) = self.named_as(Role::Size) else {
            return Fit::No;
        };
        let has_unit = header::unit(self.name, Role::Size).is_some();
        match () {
            () if values.count() == 0 => Fit::Poor("it is empty"),
            () if !values.are_amounts(Role::Size) => Fit::Impossible("its values are not sizes"),
            () if values.count() > 2 && values.look_like_a_clock() => {
                Fit::Impossible("its values look like dates")
            }
            () if values.count() >= MANY && values.count_the_rows() => {
                Fit::Impossible(NUMBERS_THE_ROWS)
            }
            () if named.is_loose()
                && !has_unit
                && values.median().is_some_and(|size| size < 1000.0) =>
            {
                Fit::No
            }
            () if values.are_constant() => CONSTANT,
            () => Fit::Named,
        }
    }

    /// For a column of a web log whose name says nothing. Only parts of files may all have one size.
    pub fn as_size_by_values(&self, urls: &Values, status: Option<&Values>) -> Fit {
        let values = &self.values;
        let are_parts = status.is_some_and(|status| {
            status.are(|text| http::status(text) == Some(http::PARTIAL_CONTENT))
        });
        let large = || values.numbers().iter().filter(|&&size| size >= 1e4).count();
        let is_candidate = (self.name.is_empty() || status.is_some() && self.named.is_none())
            && values.are(|text| number::whole(text).is_some())
            && large() * 20 > values.count()
            && self.may_be(Role::Size)
            && !header::has_word(self.name, "id port rate bitrate time duration")
            && !values.look_like_a_clock()
            && !values.count_up();
        match is_candidate.then(|| values.recur_with(urls)) {
            Some(_) if are_parts => Fit::ByValues,
            Some(_) if values.are_constant() => Fit::No,
            // A number that many files share may be that of a customer or of a site.
            Some(Some(true)) if values.distinct() * 2 > urls.distinct().min(10) => Fit::ByValues,
            Some(Some(true)) => Fit::Possible,
            Some(None) if status.is_some() => Fit::Possible,
            _ => Fit::No,
        }
    }

    /// In a trace, a length must be that of the video, and not of one viewing or one response.
    pub fn as_length_in_trace(&self, video: &Values) -> Fit {
        let values = &self.values;
        let scale = header::unit(self.name, Role::Length).unwrap_or(1.0);
        let is_written = |text: &str| length::clock(text).or(length::worded(text)).is_some();
        match () {
            () if !self.is_named(Role::Length) => Fit::No,
            () if !values.are_amounts(Role::Length) && !values.are(is_written) => {
                Fit::Impossible("its values are not lengths")
            }
            () if values
                .median()
                .is_some_and(|length| !(1.0..date::DAY).contains(&(length * scale))) =>
            {
                Fit::Impossible("videos do not last that many seconds")
            }
            () => match values.stay_with(video) {
                Some(true) => Fit::Named,
                Some(false) => Fit::Impossible("it differs between requests for one video"),
                None => Fit::Impossible("it could be how long each viewer watched"),
            },
        }
    }

    pub fn as_status(&self, is_web_log: bool) -> Fit {
        const USUAL: [u64; 14] = [
            200, 204, 206, 301, 302, 304, 400, 401, 403, 404, 416, 499, 500, 502,
        ];
        let is_status =
            |text: &str| http::status(text).is_some_and(|code| (200..600).contains(&code));
        let is_usual = |text: &str| http::status(text).is_some_and(|code| USUAL.contains(&code));
        let has_success = || {
            self.values
                .texts()
                .filter_map(http::status)
                .any(http::is_success)
        };
        match self.named_as(Role::Status) {
            Some(named) if is_web_log && !named.is_vague() && !self.values.are(is_status) => {
                Fit::Impossible("its values are not those of HTTP")
            }
            Some(named) if !named.is_vague() => {
                named_if(self.values.are(is_status) && (is_web_log || has_success()))
            }
            Some(_) => named_if(self.values.are(is_usual) && has_success()),
            None if is_web_log
                && self.named.is_none()
                && self.may_be(Role::Status)
                && self.values.are(is_usual)
                && has_success() =>
            {
                Fit::ByValues
            }
            None => Fit::No,
        }
    }

    /// A domain is where a client is. A column of that name may also hold the site that has the video.
    pub fn as_domain(&self, client: Option<&Values>) -> Fit {
        let values = &self.values;
        if !self.is_named(Role::Domain) || values.count() == 0 {
            Fit::No
        } else if values.are(http::is_host_name)
            && client.and_then(|client| values.stay_with(client)) == Some(false)
        {
            Fit::Impossible(
                "it holds host names that change from one request of a client to the next",
            )
        } else {
            Fit::Named
        }
    }

    /// A column of host names may also hold the machines that wrote the log. The sizes tell, later on.
    pub fn as_host(&self, urls: &Values, has_sizes: bool) -> Fit {
        let values = &self.values;
        // A file's name looks like a host's.
        let is_in_url = urls
            .texts()
            .zip(values.texts())
            .take(1)
            .all(|(url, text)| url.contains(text));
        let is_host = |text: &str| http::is_host_name(http::without_port(text));
        let are_hosts = has_sizes && !is_in_url && self.may_be(Role::Video) && values.are(is_host);
        match self.by_name(Role::Host) {
            Fit::No if are_hosts && values.distinct() > 1 && values.repeat() => Fit::ByValues,
            fit => fit,
        }
    }

    /// Whether it tells what happens during a viewing, so that one viewing has several rows.
    pub fn holds_events(&self) -> bool {
        const OPENING: &str = "connect play start create";
        const CLOSING: &str = "disconnect stop end destroy pause";
        let values = &self.values;
        let has = |words| {
            values
                .texts()
                .take(200)
                .any(|text| header::has_word(text, words))
        };
        let is_event = |text: &str| {
            !text.contains(['/', ' '])
                && [OPENING, CLOSING, "seek resume heartbeat progress"]
                    .iter()
                    .any(|words| header::has_word(text, words))
        };
        values.distinct() < 40 && values.are(is_event) && has(OPENING) && has(CLOSING)
    }

    pub fn as_method(&self) -> Fit {
        match self.values.are(http::is_method) {
            true if self.is_named(Role::Method) => Fit::Named,
            true if self.values.texts().any(http::is_get) => Fit::ByValues,
            false if self.is_named(Role::Method) => {
                Fit::Impossible("its values are not those of HTTP")
            }
            _ => Fit::No,
        }
    }

    pub fn as_range(&self, size: Option<&Values>) -> Fit {
        let values = &self.values;
        let are_ranges = values.are(|text| http::byte_range(text).is_some());
        // An offset that is far smaller than the sizes counts seconds or rows.
        let counts_bytes = || {
            let furthest = values.numbers().into_iter().fold(0.0, f64::max);
            size.and_then(Values::median)
                .is_some_and(|size| furthest >= size)
        };
        match self.named_as(Role::Range) {
            _ if values.are(http::is_range_header) => {
                // A Content-Range header also gives the size of the file.
                if self.is_named(Role::Range) || values.are(|text| http::file_size(text).is_some())
                {
                    Fit::Named
                } else {
                    Fit::ByValues
                }
            }
            Some(named) if named.is_vague() => {
                if are_ranges && counts_bytes() {
                    Fit::Possible
                } else {
                    Fit::No
                }
            }
            Some(_) if are_ranges => Fit::Named,
            Some(_) if values.count() == 0 => Fit::Possible,
            Some(_) => Fit::Impossible("its values are not byte ranges"),
            None => Fit::No,
        }
    }

    pub fn as_cache_status(&self, is_web_log: bool) -> Fit {
        /// A cache has fewer verdicts than this.
        const MANY: usize = 30;
        let values = &self.values;
        let has = |verdict| {
            values
                .texts()
                .any(|text| http::was_hit(text) == Some(verdict))
        };
        if self.is_named(Role::Cache) {
            return named_if(values.count() == 0 || has(true) || has(false));
        }
        let are_verdicts = values.are(|text| http::was_hit(text).is_some())
            && values.distinct() < MANY
            && !values.are_urls();
        match are_verdicts && (is_web_log || has(true) && has(false)) {
            true => Fit::ByValues,
            false => Fit::No,
        }
    }

    /// How long each transfer took. A column is used only if its unit is sure.
    pub fn as_elapsed(&self, video: &Values) -> Fit {
        let (values, key) = (&self.values, header::key(self.name));
        let is_called = |names: &[&str]| names.iter().any(|name| key.starts_with(name));
        let is_in_milliseconds =
            |text: &str| (text.split_once('.')).is_some_and(|(_, decimals)| decimals.len() == 3);
        let has_unit = header::unit(self.name, Role::Elapsed).is_some()
            || values.texts().any(|text| text.contains('.'));
        match () {
            () if !values.are(number::is_number) || values.are_instants() => Fit::No,
            () if self.is_named(Role::Elapsed) || key == "requesttime" => Fit::Named,
            () if has_unit && is_called(&["requesttime", "responsetime", "duration"]) => {
                Fit::Possible
            }
            () if key == "duration" && values.stay_with(video) != Some(false) => Fit::Possible,
            // nginx writes $request_time so.
            () if key.is_empty() && video.are_urls() && values.are(is_in_milliseconds) => {
                Fit::ByValues
            }
            () => Fit::No,
        }
    }

    /// For a role whose name is evidence enough, if the column holds anything.
    pub fn by_name(&self, role: Role) -> Fit {
        named_if(self.is_named(role))
    }
}
