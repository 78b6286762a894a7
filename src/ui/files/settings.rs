//! The controls that override what was detected.

use crate::error::Result;
use crate::import::{
    Choice, DateOrder, Decimal, Delimiter, FarDates, FileReport, Format, Grouping, Kind, Lengths,
    Options, Repeated, Report, Role, Urls,
};
use crate::ui::action::FilesAction;
use crate::ui::dom;
use web_sys::Element;

const ENCODINGS: [(&str, &str); 10] = [
    ("utf-8", "UTF-8"),
    ("utf-16le", "UTF-16"),
    ("windows-1252", "Western"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("macintosh", "Mac Roman"),
    ("shift_jis", "Japanese"),
    ("gbk", "Simplified Chinese"),
    ("big5", "Traditional Chinese"),
    ("euc-kr", "Korean"),
];

pub fn set_option(options: &mut Options, key: &str, value: &str) -> Result<()> {
    if matches!(key, "format" | "delimiter" | "sheet" | "log-format") {
        // The file will now split into other columns, so the roles chosen so far mean nothing.
        options.columns.clear();
    }
    options.set(key, value)
}

/// Changes the role of the column with this number.
pub fn set_column(
    options: &mut Options,
    number: &str,
    [was, now]: [Option<Role>; 2],
) -> Result<()> {
    options.columns.retain(|(_, column)| column != number);
    match (was, now) {
        (_, Some(role)) => options.set(role.name(), number),
        (Some(role), None) => options.set(role.name(), "none"),
        (None, None) => Ok(()),
    }
}

/// Fills the fields under `form`, each with what was detected as its first choice.
pub fn fill(form: &Element, options: &Options, report: &Report, file: &FileReport) {
    // A link tells the kind of its file, so whoever detected it is shown the same.
    let kind = report.kind.or(options.kind);
    let chosen = Options {
        kind,
        ..options.clone()
    }
    .pairs();
    let field = |key: &str, detected: Option<&str>, choices: Vec<(&str, &str)>, applies: bool| {
        let field = dom::find(form, &format!("[data-key={key}]"));
        let value = chosen
            .iter()
            .find(|(name, _)| *name == key)
            .map_or("", |(_, value)| value);
        let automatic = detected
            .filter(|_| value.is_empty())
            .map_or("Detect".into(), |detected| format!("{detected} (detected)"));
        if choices.is_empty() {
            dom::set_attr(&field, "placeholder", &automatic);
        } else {
            dom::set_options(
                &field,
                [("", &*automatic)].into_iter().chain(choices),
                value,
            );
        }
        dom::set_value(&field, value);
        dom::show(
            &field.parent_element().expect("a label"),
            applies || !value.is_empty(),
        );
    };
    let matters = |key: &str| report.options.iter().any(|option| option == key);
    let is_refused = report.kind.is_none();
    let is_table = file.format != Some(Format::OracleGeneral);
    let is_text = is_table && file.sheets.is_empty();
    let header = file.header_line.map_or("0".into(), |line| line.to_string());
    let sheets = file
        .sheets
        .iter()
        .map(|sheet| (sheet.as_str(), sheet.as_str()))
        .collect();
    field("kind", None, all::<Kind>(), true);
    field(
        "format",
        file.format.map(Choice::label),
        all::<Format>(),
        true,
    );
    field(
        "sheet",
        file.sheet.as_deref(),
        sheets,
        file.sheets.len() > 1,
    );
    field(
        "delimiter",
        file.delimiter.map(Choice::label),
        all::<Delimiter>(),
        matters("delimiter") || (is_refused && is_text),
    );
    field(
        "header",
        Some(&header),
        Vec::new(),
        matters("header") || (is_refused && is_table),
    );
    let is_nameless_log = file.delimiter == Some(Delimiter::Space) && file.header_line.is_none();
    let could_be_nginx = is_nameless_log || file.format == Some(Format::CommonLog);
    field(
        "log-format",
        None,
        Vec::new(),
        could_be_nginx || (is_refused && is_text),
    );
    field("decimal", None, all::<Decimal>(), matters("decimal"));
    field("dates", None, all::<DateOrder>(), matters("dates"));
    field(
        "urls",
        Some(Urls::Unsigned.label()),
        all::<Urls>(),
        matters("urls"),
    );
    let video = file
        .columns
        .iter()
        .position(|column| column.role == Some(Role::Video));
    let has_paths = video.is_some_and(|video| {
        file.first_rows
            .iter()
            .any(|row| row.cells[video].contains('/'))
    });
    field("url-parts", None, Vec::new(), matters("urls") || has_paths);
    field("segments", None, all::<Grouping>(), matters("segments"));
    field("repeated", None, all::<Repeated>(), matters("repeated"));
    field("lengths", None, all::<Lengths>(), matters("lengths"));
    field(
        "far-dates",
        Some(FarDates::Skip.label()),
        all::<FarDates>(),
        matters("far-dates"),
    );
    field(
        "encoding",
        file.encoding.as_deref(),
        ENCODINGS.into(),
        matters("encoding") || (is_refused && is_text),
    );
}

fn all<T: Choice>() -> Vec<(&'static str, &'static str)> {
    T::ALL
        .iter()
        .map(|choice| (choice.name(), choice.label()))
        .collect()
}

/// Fills the menu that gives column `index` its role.
pub fn fill_roles(select: &Element, file: &FileReport, index: usize) {
    use Role::*;
    let column = &file.columns[index];
    let lists_views = file.columns.iter().any(|column| column.role == Some(Views));
    let roles: &[Role] = if lists_views {
        &[Video, Views, Length, Size]
    } else {
        &[
            Video, Time, Date, Client, Domain, Size, Length, Status, Method, Range, RangeEnd,
            Query, Host, Repeats, Cache, Elapsed, Rating, Views,
        ]
    };
    let own = column.role.iter().filter(|role| !roles.contains(role));
    let options = roles.iter().chain(own).map(|r| (r.name(), r.label()));
    let role = column.role.map_or("", Choice::name);
    dom::set_options(select, [("", "Not used")].into_iter().chain(options), role);
    dom::set_action(select, FilesAction::SetColumnRole);
    dom::set_attr(select, "data-column", &(index + 1).to_string());
    dom::set_attr(select, "data-role", role);
    dom::set_attr(
        select,
        "aria-label",
        &format!("Use column {} as", column.name),
    );
}
