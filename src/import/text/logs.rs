//! Recognises the logs of web servers that are not plain tables.

use super::layout::Layout;
use super::row::most;
use super::split::common_log::CommonLog;
use super::split::json::Json;
use super::split::log_format::LogFormat;
use super::split::pairs::Pairs;
use super::split::w3c::W3c;
use super::split::{Syntax, first_rows};
use crate::error::{Result, quoted, refuse};
use crate::import::options::{Choice, Format, Options};

const SAMPLE_LINES: usize = 200;
/// A key may be rare, as that of the Range header can be.
const LINES_SEARCHED_FOR_KEYS: usize = 5000;

/// The layout of a log, or `None` for text that is to be read as a table.
pub fn detect(head: &str, options: &Options) -> Result<Option<Layout>> {
    let wanted = |format| match options.format {
        Some(chosen) => chosen == format,
        None => options.delimiter.is_none() && options.header.is_none(),
    };
    if let Some(format) = &options.log_format
        && options.format.is_none_or(|format| format == Format::Custom)
    {
        return in_given_format(head, format).map(Some);
    }
    let lines = head.lines().filter(|line| !line.trim().is_empty());
    let lines: Vec<&str> = lines.take(LINES_SEARCHED_FOR_KEYS).collect();
    let first = &lines[..lines.len().min(SAMPLE_LINES)];
    let (format, syntax, names) = if wanted(Format::W3c)
        && let Some((log, names)) = W3c::recognise(&lines)
    {
        (Format::W3c, Syntax::W3c(log), names)
    } else if wanted(Format::JsonLines)
        && let Some((log, names)) = Json::recognise(&lines)
    {
        (Format::JsonLines, Syntax::Json(log), names)
    } else if wanted(Format::CommonLog)
        && let Some((log, names)) = CommonLog::recognise(first)
    {
        (Format::CommonLog, Syntax::CommonLog(log), names)
    } else if wanted(Format::Pairs)
        && let Some((log, names)) = Pairs::recognise(&lines)
    {
        (Format::Pairs, Syntax::Pairs(log), names)
    } else {
        return refuse_what_is_no_table(head, options).map(|()| None);
    };
    Ok(Some(layout(head, format, syntax, names)))
}

fn in_given_format(head: &str, format: &str) -> Result<Layout> {
    let (log, names) = LogFormat::parse(format)?;
    let layout = layout(head, Format::Custom, Syntax::LogFormat(log), names);
    let misfit = layout.sample.iter().find(|row| row.fault.is_some());
    if let Some(row) = misfit.filter(|_| most(&layout.sample, |row| row.fault.is_some())) {
        refuse!(
            "Line {} does not follow the log format, and nor do most lines. It starts {}. Copy the format from the server's configuration (--log-format).",
            row.line,
            quoted(row.get(0))
        );
    }
    Ok(layout)
}

fn layout(head: &str, format: Format, syntax: Syntax, mut names: Vec<String>) -> Layout {
    let sample = first_rows(head, &syntax, |rows| rows.len() < SAMPLE_LINES);
    let width = sample.iter().map(|row| row.len()).max().unwrap_or(0);
    names.resize(width.max(names.len()), String::new());
    Layout {
        syntax,
        format,
        header: None,
        first_line: 1,
        titled: false,
        names,
        fixed: Vec::new(),
        widest: usize::MAX,
        sample,
        recognised: true,
    }
}

fn refuse_what_is_no_table(head: &str, options: &Options) -> Result<()> {
    match options.format {
        Some(Format::Custom) => {
            refuse!("The format log-format needs the server's log_format string (--log-format).")
        }
        Some(format @ (Format::W3c | Format::JsonLines | Format::CommonLog | Format::Pairs)) => {
            refuse!(
                "Its lines are not in the format {}. Choose another format (--read-as).",
                format.name()
            )
        }
        _ => {}
    }
    let start = head.trim_start();
    let after_bracket = start.get(1..).unwrap_or_default().trim_start();
    if start.starts_with(['{', '[']) && after_bracket.starts_with(['{', '[', '"']) {
        refuse!(
            "It is JSON, but not JSON Lines. Write one object on each line, as jq -c '.[]' does, or export it as CSV."
        );
    }
    let starts_with =
        |tag: &&str| (start.get(..tag.len())).is_some_and(|text| text.eq_ignore_ascii_case(tag));
    if ["<!doctype", "<html", "<?xml"].iter().any(starts_with) {
        refuse!("It is a web page or XML. Download the data itself, or export it as CSV.");
    }
    Ok(())
}
