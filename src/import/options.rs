//! What a user can say about a file in place of what would be detected.

use crate::error::{Error, Result, did_you_mean, quoted, refuse};
use serde::{Deserialize, Serialize};

/// One of a few named alternatives.
pub trait Choice: Copy + 'static {
    const ALL: &'static [Self];

    /// The word used in flags, links and JSON.
    fn name(self) -> &'static str;

    /// A few words for people.
    fn label(self) -> &'static str;

    fn parse(text: &str) -> Result<Self> {
        let found = Self::ALL
            .iter()
            .find(|choice| choice.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|choice| choice.name()).collect();
            let hint = did_you_mean(text, names.iter().copied());
            Error::new(format!(
                "{} is not one of {}.{hint}",
                quoted(text),
                names.join(", ")
            ))
        })
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $type:ident { $($variant:ident $name:literal $label:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum $type {
            $(#[serde(rename = $name)] $variant,)*
        }

        impl Choice for $type {
            const ALL: &'static [Self] = &[$(Self::$variant,)*];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)* }
            }
        }
    };
}

choice!(Kind {
    Catalog "catalog" "Catalog of videos",
    Trace "trace" "Trace of requests",
});

choice!(Format {
    Table "table" "Table",
    SfuCrawl "sfu-crawl" "SFU YouTube crawl",
    Kaist "kaist" "KAIST url|length|views",
    Ids "ids" "One id a line",
    TimeIdSize "time-id-size" "Time, id, size",
    Umass "umass" "UMass campus trace",
    Movielens "movielens" "MovieLens",
    OracleGeneral "oracle-general" "libCacheSim oracleGeneral",
    CommonLog "common-log" "Common or combined log",
    Squid "squid" "Squid log",
    W3c "w3c" "W3C log",
    JsonLines "json-lines" "JSON Lines",
    Pairs "name-value" "Lines of name=value, or LTSV",
    Custom "log-format" "Log in a given format",
});

choice!(
    /// What a column means.
    Role {
        Video "video" "Video",
        Views "views" "Views",
        Length "length" "Length",
        Size "size" "Size",
        Time "time" "Time",
        Date "date" "Date",
        Client "client" "Client",
        Rating "rating" "Rating",
        Genres "genres" "Genres",
        Status "status" "HTTP status",
        Method "method" "HTTP method",
        Range "range" "Byte range",
        RangeEnd "range-end" "End of byte range",
        Query "query" "Query of the URL",
        Host "host" "Host of the URL",
        Repeats "repeats" "Number of requests",
        Domain "domain" "Domain of the client",
        Cache "cache" "Cache status",
        Elapsed "elapsed" "Time taken",
    }
);

choice!(Delimiter {
    Tab "tab" "Tabs",
    Semicolon "semicolon" "Semicolons",
    Colons "colons" "Double colons",
    Comma "comma" "Commas",
    Pipe "pipe" "Pipes",
    Space "space" "Spaces",
    Aligned "aligned" "Two or more spaces",
    None "none" "One column",
});

choice!(Decimal {
    Point "point" "Point: 1,234.5",
    Comma "comma" "Comma: 1.234,5",
});

choice!(DateOrder {
    DayFirst "day-first" "Day first: 31/01/2024",
    MonthFirst "month-first" "Month first: 01/31/2024",
});

choice!(
    /// How much of a URL belongs to the video's id.
    Urls {
        Unsigned "unsigned" "Without tokens",
        Whole "whole" "Whole",
        Path "path" "Without the query",
    }
);

choice!(
    /// What becomes of URLs that look like HLS or DASH segments.
    Grouping {
        Group "group" "Grouped into videos",
        Apart "apart" "Each a video",
    }
);

choice!(
    /// What becomes of a video that a catalog lists more than once.
    Repeated {
        Add "add" "Add the views",
        Largest "largest" "Keep the most views",
    }
);

choice!(
    /// How to read a length such as 1:45.
    Lengths {
        MinutesFirst "m:ss" "Minutes and seconds",
        HoursFirst "h:mm" "Hours and minutes",
    }
);

choice!(
    /// What becomes of the few rows that are dated far from all others.
    FarDates {
        Skip "skip" "Skip them",
        Keep "keep" "Keep them",
    }
);

/// `None` and empty mean "detect it".
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub kind: Option<Kind>,
    pub format: Option<Format>,
    /// For each role, a column's name, its number from 1, or `none`.
    pub columns: Vec<(Role, String)>,
    pub delimiter: Option<Delimiter>,
    /// The header's line, or 0 for a file without one.
    pub header: Option<u32>,
    pub decimal: Option<Decimal>,
    pub dates: Option<DateOrder>,
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    /// nginx's `log_format`, or Apache's `LogFormat`.
    pub log_format: Option<String>,
    pub urls: Option<Urls>,
    /// Parts of URLs by name, and whether each is dropped.
    pub url_parts: Vec<(String, bool)>,
    pub segments: Option<Grouping>,
    pub repeated: Option<Repeated>,
    pub lengths: Option<Lengths>,
    pub far_dates: Option<FarDates>,
    /// What a request's URL must contain. A star stands for any text.
    pub path: Option<String>,
    /// The stretch of time whose requests are used: dates, times of day, or spans since the first request.
    pub from: Option<String>,
    pub until: Option<String>,
    /// Bytes in all files together, once unpacked.
    pub size_limit: Option<u64>,
}

impl Options {
    /// Sets an option, or a role's column, by name. Empty text goes back to detecting it.
    pub fn set(&mut self, key: &str, text: &str) -> Result<()> {
        fn choose<T: Choice>(text: Option<&str>) -> Result<Option<T>> {
            text.map(T::parse).transpose()
        }
        let text = Some(text.trim()).filter(|text| !text.is_empty());
        match key {
            "kind" => self.kind = choose(text)?,
            "format" => self.format = choose(text)?,
            "delimiter" => self.delimiter = choose(text)?,
            "decimal" => self.decimal = choose(text)?,
            "dates" => self.dates = choose(text)?,
            "encoding" => self.encoding = text.map(str::to_owned),
            "sheet" => self.sheet = text.map(str::to_owned),
            "log-format" => self.log_format = text.map(str::to_owned),
            "urls" => self.urls = choose(text)?,
            "url-parts" => self.url_parts = text.map_or(Ok(Vec::new()), url_parts)?,
            "segments" => self.segments = choose(text)?,
            "repeated" => self.repeated = choose(text)?,
            "lengths" => self.lengths = choose(text)?,
            "far-dates" => self.far_dates = choose(text)?,
            "path" => self.path = text.map(str::to_owned),
            "from" => self.from = text.map(str::to_owned),
            "until" => self.until = text.map(str::to_owned),
            "header" => match text.map(str::parse).transpose() {
                Ok(line) => self.header = line,
                Err(_) => refuse!("The header is given by its line number, or 0 for none."),
            },
            role => {
                let role = Role::parse(role)?;
                self.columns.retain(|(other, _)| *other != role);
                self.columns
                    .extend(text.map(|column| (role, column.to_owned())));
            }
        }
        Ok(())
    }

    /// Whether the user has named this role's column, or said that it has none.
    pub fn chooses(&self, role: Role) -> bool {
        self.columns.iter().any(|(chosen, _)| *chosen == role)
    }

    /// The form that links and the page's reader take, such as `header=0&video=3`.
    pub fn to_text(&self) -> String {
        form_urlencoded::Serializer::new(String::new())
            .extend_pairs(self.pairs())
            .finish()
    }

    /// What is not understood is left to be detected; the file's hash then tells whether that mattered.
    pub fn from_text(text: &str) -> Self {
        let mut options = Self::default();
        for (key, value) in form_urlencoded::parse(text.as_bytes()) {
            let _ = options.set(&key, &value);
        }
        options
    }

    /// The calls of `set` that give these options.
    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        fn named(choice: Option<impl Choice>) -> Option<String> {
            choice.map(|choice| choice.name().to_owned())
        }
        let part = |(name, is_dropped): &(String, bool)| {
            format!("{name}={}", if *is_dropped { "drop" } else { "keep" })
        };
        let parts = Vec::from_iter(self.url_parts.iter().map(part));
        let columns = self
            .columns
            .iter()
            .map(|(role, column)| (role.name(), Some(column.clone())));
        [
            ("kind", named(self.kind)),
            ("format", named(self.format)),
            ("delimiter", named(self.delimiter)),
            ("decimal", named(self.decimal)),
            ("dates", named(self.dates)),
            ("encoding", self.encoding.clone()),
            ("sheet", self.sheet.clone()),
            ("header", self.header.map(|line| line.to_string())),
            ("log-format", self.log_format.clone()),
            ("urls", named(self.urls)),
            (
                "url-parts",
                Some(parts.join(",")).filter(|text| !text.is_empty()),
            ),
            ("segments", named(self.segments)),
            ("repeated", named(self.repeated)),
            ("lengths", named(self.lengths)),
            ("far-dates", named(self.far_dates)),
            ("path", self.path.clone()),
            ("from", self.from.clone()),
            ("until", self.until.clone()),
        ]
        .into_iter()
        .chain(columns)
        .filter_map(|(key, text)| Some((key, text?)))
        .collect()
    }
}

/// Reads a list such as `session=drop, folder2=keep`.
fn url_parts(list: &str) -> Result<Vec<(String, bool)>> {
    let part = |pair: &str| match pair
        .split_once('=')
        .map(|(name, how)| (name.trim(), how.trim()))
    {
        Some((name, how @ ("keep" | "drop"))) if !name.is_empty() => {
            Ok((name.to_owned(), how == "drop"))
        }
        _ => refuse!(
            "{} does not say what to do with a part of a URL. Write its name and =keep or =drop, as in session=drop,folder2=keep.",
            quoted(pair.trim())
        ),
    };
    list.split(',').map(part).collect()
}
