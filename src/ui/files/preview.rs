//! The card that shows how the files were read.

use super::{plot, settings};
use crate::error::quoted;
use crate::import::{Choice, FileReport, Format, Kind, Options, Report, Role};
use crate::ui::document::Reading;
use crate::ui::plot::PlotView;
use crate::ui::words::without_flags;
use crate::ui::{App, PlaceId, Stage, dom};
use std::rc::Rc;
use web_sys::Element;

pub struct Preview {
    root: Element,
    plot: Option<PlotView>,
    /// The reading that the card was last filled from, and whether another was under way then.
    filled: (Option<Rc<Reading>>, bool),
    /// How many times new files had been opened when the card was last rendered.
    openings: u32,
}

impl Preview {
    pub fn new(root: &Element) -> Self {
        Self {
            root: root.clone(),
            plot: None,
            filled: (None, false),
            openings: 0,
        }
    }

    fn part(&self, name: &str) -> Element {
        dom::find(&self.root, &format!(".files-{name}"))
    }

    pub fn render(&mut self, app: &App) {
        let document = &app.document;
        // A small file can be read between two frames, so the card may never have shown it under way.
        if self.openings != document.files.openings {
            (self.openings, self.filled) = (document.files.openings, (None, true));
        }
        let pending = document.files.pending.as_ref();
        let reading = document
            .file_in_sight()
            .filter(|_| pending.is_none_or(|pending| !pending.is_new));
        let source = pending
            .map(|pending| &*pending.source)
            .or(reading.map(|reading| &*reading.source));
        dom::show(&self.root, source.is_some());
        let Some(source) = source else {
            (self.filled, self.plot) = ((None, false), None);
            return;
        };
        let mut names: Vec<_> = source.files.iter().map(|file| file.name()).collect();
        names.sort();
        let card = dom::find(&self.root, ".files");
        dom::set_text_in(&card, "h2", &names.join(", "));
        dom::set_text_in(&self.part("show"), "span", &names.join(", "));
        dom::show(&card, !document.files.is_closed);
        dom::show(&self.part("show"), document.files.is_closed);

        let is_in_use = reading.map(Rc::as_ptr) == document.file_in_use().map(Rc::as_ptr);
        let is_trace = reading.is_some_and(|reading| reading.data.trace.is_some());
        let (state, status, tone) = match reading {
            _ if pending.is_some() => ("reading", "Reading…", ""),
            Some(reading) if reading.refusal.is_some() => ("refused", "Not read", "bad"),
            _ if !is_in_use => ("unused", "Not in use", "warn"),
            _ if is_trace => ("used", "In use as the trace", "good"),
            _ => ("used", "In use as the catalog", "good"),
        };
        dom::set_attr(&card, "data-state", state);
        dom::set_text(&self.part("status"), status);
        dom::set_attr(
            &self.part("status"),
            "class",
            &format!("files-status badge {tone}"),
        );
        dom::set_progress(
            &self.part("progress"),
            pending.map(|pending| pending.progress),
        );
        dom::show(&self.part("use"), state == "unused");
        dom::show(
            &self.part("size"),
            pending.is_none() && is_trace && app.place() == PlaceId::Lab,
        );
        let closes = if pending.is_some() {
            "Stop reading"
        } else {
            "Close the preview"
        };
        dom::set_attr(&self.part("close"), "aria-label", closes);
        let mismatch = app.scenario().named_file().filter(|_| state == "unused").map(|named| {
            format!(
                "This is not the data that the link was made with ({}). Open that file, or use this one and get other results.",
                named.name
            )
        });
        // A presenter sees the card only if something is wrong.
        let is_wrong = state == "refused" || mismatch.is_some();
        dom::set_flag(
            &self.root,
            "data-urgent",
            is_wrong || pending.is_some_and(|pending| pending.is_new),
        );
        let is_doubted = reading.is_some_and(|reading| !reading.report.warnings.is_empty());
        dom::set_class(&card, "no-present", !is_wrong && !is_doubted);
        dom::say(&self.part("mismatch"), &mismatch.unwrap_or_default());

        dom::show(&self.part("body"), reading.is_some());
        let (before, was_pending) =
            std::mem::replace(&mut self.filled, (reading.cloned(), pending.is_some()));
        let Some(reading) = reading else { return };
        let is_other = before.as_ref().map(Rc::as_ptr) != Some(Rc::as_ptr(reading));
        if pending.is_none() && (is_other || was_pending) {
            self.plot = reading
                .id()
                .map(|_| PlotView::new(&self.part("plot"), "file"));
            self.fill(reading, before.is_none());
            // What is wrong with a new file is brought into sight.
            if was_pending && before.is_none() && is_wrong {
                dom::focus(&dom::find(&card, "[role=alert]:not([hidden])"));
            }
        }
        if let Some(view) = &self.plot {
            view.render(app, 0, Stage::Done, || plot::popularity(&reading.report));
        }
    }

    fn fill(&self, reading: &Reading, is_new: bool) {
        let Reading { source, report, .. } = reading;
        let refusal = reading.refusal.as_deref().map(without_flags);
        dom::say(&self.part("refusal"), &refusal.unwrap_or_default());
        dom::say(
            &self.part("warnings"),
            &without_flags(&report.warnings.join("\n")),
        );
        self.fill_facts(report);
        let empty = FileReport::default();
        let file = shown_file(report).unwrap_or(&empty);
        dom::set_text(
            &self.part("summary"),
            &file.format.map_or_else(String::new, |_| file.summary()),
        );
        settings::fill(&self.part("settings"), &source.options, report, file);
        dom::set_flag(
            &self.part("detect"),
            "disabled",
            source.options == Options::default(),
        );
        self.fill_rows(file);
        // The settings unfold after a refusal, and for a new table, whose columns were guessed from
        // their names and deserve a look. A known format's columns need no checking.
        if reading.refusal.is_some() || is_new {
            let is_open = match reading.refusal {
                Some(_) => !file.columns.is_empty() || !is_new,
                None => file.format == Some(Format::Table),
            };
            dom::set_flag(&dom::find(&self.root, "details"), "open", is_open);
        }
    }

    fn fill_facts(&self, report: &Report) {
        let (facts, remarks) = (self.part("facts"), self.part("remarks"));
        dom::clear(&facts);
        dom::clear(&remarks);
        if report.kind.is_some() {
            for (name, text) in report.facts() {
                let fact = dom::add(&facts, "div", "");
                dom::add_text(&fact, "dt", "", name);
                dom::add_text(&fact, "dd", "", &text);
            }
            for skipped in &report.skipped_by_reason {
                dom::add_text(
                    &remarks,
                    "li",
                    "warn",
                    &format!("Skipped {}.", skipped.describe(report.files.len() > 1)),
                );
            }
            let mut names: Vec<_> = report.files.iter().map(|file| &file.name).collect();
            names.sort();
            for same in names.chunk_by(|a, b| a == b).filter(|same| same.len() > 1) {
                let remark = format!(
                    "{} files are called {}, and all are read. If one is an earlier copy of another, open the latest alone.",
                    same.len(),
                    quoted(same[0])
                );
                dom::add_text(&remarks, "li", "warn", &remark);
            }
            for assumption in &report.assumptions {
                dom::add_text(&remarks, "li", "muted", &without_flags(assumption));
            }
        }
        dom::set_attr(
            &dom::find(&self.root, ".files"),
            "data-kind",
            report.kind.map_or("", Kind::name),
        );
    }

    fn fill_rows(&self, file: &FileReport) {
        // The menus are built anew, and the one that takes a focused one's place gets the focus.
        let focused = dom::find_all(&self.part("rows"), "select")
            .iter()
            .position(dom::has_focus);
        let (head, body) = (
            dom::find(&self.part("rows"), "thead"),
            dom::find(&self.part("rows"), "tbody"),
        );
        dom::clear(&head);
        dom::clear(&body);
        dom::show(&self.part("rows"), !file.columns.is_empty());
        let is_binary = file.format == Some(Format::OracleGeneral);
        let names = dom::add(&head, "tr", "");
        dom::add_text(
            &names,
            "th",
            "unused",
            if is_binary { "Record" } else { "Line" },
        );
        let class = |index: usize| {
            if file.columns[index].role.is_some() {
                "used"
            } else {
                "unused"
            }
        };
        for (index, column) in file.columns.iter().enumerate() {
            let cell = dom::add_text(&names, "th", class(index), &column.name);
            let select = dom::add(&cell, "select", "");
            settings::fill_roles(&select, file, index);
            dom::set_flag(&select, "disabled", is_binary);
            if focused == Some(index) {
                dom::focus(&select);
            }
        }
        for sample in &file.first_rows {
            let row = dom::add(&body, "tr", "");
            dom::add_text(&row, "td", "unused", &sample.line.to_string());
            for (index, text) in sample.cells.iter().enumerate() {
                dom::add_text(&row, "td", class(index), text);
            }
        }
    }
}

/// The file that was refused, or else the first that has rows and is more than a list of genres.
fn shown_file(report: &Report) -> Option<&FileReport> {
    let lists_genres = |file: &&FileReport| {
        file.columns
            .iter()
            .any(|column| column.role == Some(Role::Genres))
    };
    let main = report
        .files
        .iter()
        .find(|file| !file.first_rows.is_empty() && !lists_genres(file));
    main.filter(|_| report.kind.is_some())
        .or(report.files.last())
}
