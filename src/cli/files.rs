//! The flags that name users' files and say how to read them.

use crate::data::Data;
use crate::error::{Error, Result, quoted, refuse};
use crate::import::{
    self, Choice, DateOrder, Decimal, Delimiter, FarDates, Format, Grouping, Kind, Lengths,
    Options, Reading, Repeated, Role, Urls,
};
use crate::import::{Dataset, Input};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use walkdir::{DirEntry, WalkDir};

/// Sentences, each with the word `note` or `warning`.
type Remarks = Vec<(&'static str, String)>;

#[derive(clap::Args)]
pub struct FileArgs {
    /// Take the videos from these files, or from all in a folder and its subfolders
    #[arg(long, value_name = "FILE", num_args = 1..)]
    catalog: Vec<PathBuf>,

    /// Replay the requests in these files or folders; - is standard input
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with = "catalog")]
    trace: Vec<PathBuf>,

    #[command(flatten)]
    reading: ReadingArgs,
}

/// The flags of a command that takes a catalog but no trace.
#[derive(clap::Args)]
pub struct CatalogArgs {
    /// Take the videos from these files, or from all in a folder, in place of the stand-in
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "id")]
    catalog: Vec<PathBuf>,

    #[command(flatten)]
    reading: ReadingArgs,
}

impl CatalogArgs {
    /// The data, and a sentence for each thing that was skipped or assumed.
    pub fn load(&self) -> Result<(Data, Remarks)> {
        self.reading.load(&self.catalog, Kind::Catalog, "--catalog")
    }
}

impl FileArgs {
    /// The data, and a sentence for each thing that was skipped or assumed.
    pub fn load(&self) -> Result<(Data, Remarks)> {
        let (paths, kind) = match &self.trace[..] {
            [] => (&self.catalog[..], Kind::Catalog),
            paths => (paths, Kind::Trace),
        };
        self.reading.load(paths, kind, "--catalog or --trace")
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files (all detected unless given)")]
pub struct ReadingArgs {
    /// The files' format
    #[arg(long, value_name = "FORMAT", value_parser = choice::<Format>(), ignore_case = true)]
    read_as: Option<Format>,

    /// The column, by name or number, for video, views, length, size, time, date, client, domain, rating, status, method, range, range-end, query, host, repeats, cache or elapsed; `none` for no column
    #[arg(long, value_name = "ROLE=COLUMN")]
    column: Vec<String>,

    /// What stands between fields
    #[arg(long, value_parser = choice::<Delimiter>(), ignore_case = true)]
    delimiter: Option<Delimiter>,

    /// The header's line, or 0 for none
    #[arg(long, value_name = "LINE")]
    header: Option<u32>,

    /// The decimal mark
    #[arg(long, value_name = "MARK", value_parser = choice::<Decimal>(), ignore_case = true)]
    decimal: Option<Decimal>,

    /// How to read 01/02/2024
    #[arg(long, value_name = "ORDER", value_parser = choice::<DateOrder>(), ignore_case = true)]
    dates: Option<DateOrder>,

    /// The encoding of text without a byte-order mark, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// The format that wrote the log, from nginx's or Apache's configuration, in single quotes
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    log_format: Option<String>,

    /// How much of a URL belongs to the video's id: all but its tokens, all of it, or none of its query [default: unsigned]
    #[arg(long, value_name = "PART", value_parser = choice::<Urls>(), ignore_case = true)]
    urls: Option<Urls>,

    /// Parts of URLs to keep or drop, such as session=drop,folder2=keep; a part is a parameter's name, host, folderN or wordN of the file's name
    #[arg(long, value_name = "PART=keep|drop")]
    url_parts: Vec<String>,

    /// Whether HLS and DASH segments are grouped into their videos
    #[arg(long, value_name = "HOW", value_parser = choice::<Grouping>(), ignore_case = true)]
    segments: Option<Grouping>,

    /// What becomes of the views of a video that a catalog lists more than once
    #[arg(long, value_name = "HOW", value_parser = choice::<Repeated>(), ignore_case = true)]
    repeated: Option<Repeated>,

    /// How to read a length such as 1:45 [default: m:ss]
    #[arg(long, value_name = "FORM", value_parser = choice::<Lengths>(), ignore_case = true)]
    lengths: Option<Lengths>,

    /// What becomes of the few rows that are dated far from all others [default: skip]
    #[arg(long, value_name = "HOW", value_parser = choice::<FarDates>(), ignore_case = true)]
    far_dates: Option<FarDates>,

    /// Use only the requests whose URL contains this; * stands for any text
    #[arg(long, value_name = "TEXT")]
    path: Option<String>,

    /// Use only the requests from this time on: '2024-03-01 18:00' in UTC, or 90min after the first
    #[arg(long, value_name = "TIME")]
    from: Option<String>,

    /// Use only the requests before this time
    #[arg(long, value_name = "TIME")]
    until: Option<String>,

    /// The most data to read, once unpacked [default: 64, or 1 for what must be in memory whole]
    #[arg(long, value_name = "GIB")]
    size_limit: Option<f64>,
}

pub fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(
        T::ALL
            .iter()
            .map(|choice| PossibleValue::new(choice.name())),
    )
    .try_map(|name| T::parse(&name))
}

impl ReadingArgs {
    /// Reads the files, if there are any. `flags` are those that name files.
    fn load(&self, paths: &[PathBuf], kind: Kind, flags: &str) -> Result<(Data, Remarks)> {
        if paths.is_empty() {
            if self.options(None)? != Options::default() {
                refuse!("Options for reading files need a file: add {flags}.");
            }
            return Ok(Default::default());
        }
        let reading = self.read(paths, Some(kind))?;
        let remarks = reading.remarks();
        let data = match reading.data? {
            Dataset::Catalog(catalog) => Data {
                catalog: Some(Arc::new(catalog)),
                trace: None,
            },
            Dataset::Trace(trace) => Data {
                catalog: None,
                trace: Some(Arc::new(trace)),
            },
        };
        Ok((data, remarks))
    }

    pub fn options(&self, kind: Option<Kind>) -> Result<Options> {
        let mut options = Options {
            kind,
            format: self.read_as,
            delimiter: self.delimiter,
            header: self.header,
            decimal: self.decimal,
            dates: self.dates,
            encoding: self.encoding.clone(),
            sheet: self.sheet.clone(),
            log_format: self
                .log_format
                .as_deref()
                .map(|format| format.trim().to_owned()),
            urls: self.urls,
            segments: self.segments,
            repeated: self.repeated,
            lengths: self.lengths,
            far_dates: self.far_dates,
            path: self.path.clone(),
            from: self.from.clone(),
            until: self.until.clone(),
            ..Options::default()
        };
        match self.size_limit {
            Some(gib) if gib > 0.0 => options.size_limit = Some((gib * f64::from(1 << 30)) as u64),
            Some(_) => refuse!("--size-limit takes a number of GiB above zero."),
            None => {}
        }
        options.set("url-parts", &self.url_parts.join(","))?;
        for pair in &self.column {
            let Some((role, column)) = pair
                .split_once('=')
                .filter(|(_, column)| !column.trim().is_empty())
            else {
                refuse!(
                    "--column takes ROLE=COLUMN, such as views=3 or video=lbn, not {}.",
                    quoted(pair)
                );
            };
            options.set(Role::parse(role)?.name(), column)?;
        }
        Ok(options)
    }

    pub fn read(&self, paths: &[PathBuf], kind: Option<Kind>) -> Result<Reading> {
        let options = self.options(kind)?;
        let mut files = Vec::new();
        for path in paths {
            for (file, fault) in files_at(path) {
                files.push(fault.map_or(Ok(file), Err)?);
            }
        }
        let mut real: Vec<_> = files
            .iter()
            .map(|file| file.canonicalize().unwrap_or_else(|_| file.clone()))
            .collect();
        real.sort();
        if let Some(pair) = real.windows(2).find(|pair| pair[0] == pair[1]) {
            refuse!("{} is given twice. Give each file once.", pair[0].display());
        }
        let inputs = files
            .iter()
            .map(|path| input(path).map_err(|cause| cannot_open(path, &cause)));
        Ok(import::read(inputs.collect::<Result<_>>()?, &options))
    }
}

/// The path itself, or the files in a folder and in its subfolders, hidden folders apart. A path that
/// leads to no file comes with the reason.
pub fn files_at(path: &Path) -> Vec<(PathBuf, Option<Error>)> {
    if !path.is_dir() {
        return vec![(path.to_owned(), None)];
    }
    let is_hidden_folder = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.file_type().is_dir() && (name.starts_with('.') || name == "__MACOSX")
    };
    let walk = WalkDir::new(path)
        .min_depth(1)
        .follow_links(true)
        .into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| !is_hidden_folder(entry)) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push((entry.into_path(), None)),
            Ok(_) => {}
            Err(fault) => {
                let path = fault.path().unwrap_or(path).to_owned();
                let error = match fault.io_error() {
                    Some(cause) => cannot_open(&path, cause),
                    None => {
                        cannot_open(&path, &std::io::Error::other("its link leads in a circle"))
                    }
                };
                files.push((path, Some(error)));
            }
        }
    }
    if files.is_empty() {
        let error = Error::new(format!("The folder {} has no files in it.", path.display()));
        files.push((path.to_owned(), Some(error)));
    }
    files
}

fn input(path: &Path) -> std::io::Result<Input<'_>> {
    if path == Path::new("-") {
        return Ok(Input::new("standard input", std::io::stdin(), 0));
    }
    let (name, facts) = (path.to_string_lossy(), path.metadata()?);
    Ok(if facts.is_file() {
        Input::file(&name, move || File::open(path), facts.len())
    } else {
        // A pipe cannot be read twice.
        Input::new(&name, File::open(path)?, 0)
    })
}

fn cannot_open(path: &Path, cause: &std::io::Error) -> Error {
    Error::new(format!("Cannot open {}: {cause}.", path.display()))
}

/// Reads up to one byte past the limit, which is enough to refuse a file of any size.
pub fn read_start(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::new(format!("Cannot read {}: {cause}.", path.display())))?;
    Ok(bytes)
}

/// Reads a scenario or figure file. Errors of `parse` get the file's name.
pub fn read_toml<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let limit = crate::scenario::limits::SCENARIO_FILE;
    let (bytes, name) = (read_start(path, limit)?, path.display());
    if bytes.len() > limit {
        refuse!(
            "{name} has more than {limit} bytes. If it is data, pass it with --catalog or --trace."
        );
    }
    let Ok(text) = String::from_utf8(bytes) else {
        refuse!("{name} is not UTF-8 text, as TOML must be. Save it as UTF-8.");
    };
    parse(&text).map_err(|error| Error::new(format!("{name}: {error}")))
}
