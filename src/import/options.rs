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

/// `None` and empty mean "detect it".
#[derive(Clone, Debug, PartialEq)]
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
    /// Bytes in all files together, packed or unpacked.
    pub size_limit: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            kind: None,
            format: None,
            columns: Vec::new(),
            delimiter: None,
            header: None,
            decimal: None,
            dates: None,
            encoding: None,
            sheet: None,
            size_limit: 1 << 30,
        }
    }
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
        ]
        .into_iter()
        .chain(columns)
        .filter_map(|(key, text)| Some((key, text?)))
        .collect()
    }
}
