//! The decision, and the cards that bear it out.

use crate::study::sizing::{Answer, Price, Sizing, Table};
use crate::ui::action::ShellAction;
use crate::ui::plot::PlotView;
use crate::ui::{App, Stage, dom, words};
use web_sys::Element;

pub struct Findings {
    root: Element,
    traffic: PlotView,
}

impl Findings {
    pub fn new(root: &Element) -> Self {
        Self {
            root: root.clone(),
            traffic: PlotView::new(&dom::find(root, ".log-traffic"), "traffic"),
        }
    }

    fn part(&self, selector: &str) -> Element {
        dom::find(&self.root, selector)
    }

    /// Shows only this in place of the headline.
    pub fn clear(&self, status: &str) {
        dom::set_flag(&self.root, "data-found", false);
        dom::set_text(&self.part("#log-headline"), status);
        dom::say(&self.part("#log-explanation"), "");
        dom::say(&self.part("#log-doubt"), "");
        self.traffic.hide();
    }

    pub fn show(&self, app: &App, sizing: &Sizing, answer: &Answer, price: Option<Price>) {
        let Some(reading) = app.document.file_in_use() else {
            return;
        };
        dom::set_flag(&self.root, "data-found", answer.bytes > 0.0);
        dom::set_text(&self.part("#log-headline"), &answer.headline());
        dom::say(
            &self.part("#log-explanation"),
            &answer.explanation(price.as_ref()),
        );

        let disagrees = answer
            .check
            .is_some_and(|check| check.agrees == Some(false));
        let doubt = "The prediction for your present cache disagrees with the log. See why below.";
        let report = &reading.report;
        let doubts = (report.warnings.iter().cloned())
            .chain(report.tokens.map(|tokens| tokens.describe()))
            .chain(disagrees.then(|| doubt.into()));
        dom::say(
            &self.part("#log-doubt"),
            &words::without_flags(&Vec::from_iter(doubts).join("\n")),
        );
        dom::show(&self.part(".log-check"), answer.check.is_some());
        if let Some(check) = &answer.check {
            fill(&self.part(".log-check table"), &check.table(sizing));
            dom::set_text(&self.part(".log-check p"), &check.verdict(sizing));
            dom::set_class(&self.part(".log-check p"), "warn", disagrees);
        }

        fill(
            &self.part(".log-loads table"),
            &answer.load_table(price.as_ref()),
        );
        dom::show(
            &self.part(".log-loads > p"),
            answer.uncached.origin_peak.is_some(),
        );
        match answer.has_traffic() {
            true => self
                .traffic
                .render(app, 0, Stage::Done, || answer.traffic_plot()),
            false => self.traffic.hide(),
        }

        let nginx = sizing.nginx(answer, report.queries);
        dom::show(&self.part(".log-nginx"), nginx.is_some());
        let (lines, why_none) = match nginx.transpose() {
            Ok(lines) => (lines.unwrap_or_default(), String::new()),
            Err(why) => (String::new(), words::plain(&why.to_string())),
        };
        let copy = dom::find_action(&self.root, ShellAction::CopyLines);
        dom::show(&copy, !lines.is_empty());
        dom::set_attr(&copy, "data-value", &lines);
        dom::say(&self.part(".log-nginx pre"), &lines);
        dom::say(&self.part(".log-nginx p"), &why_none);

        dom::set_text(&self.part("#log-missed-title"), &answer.missed_title());
        fill(
            &self.part(".log-missed table"),
            &answer.missed_table(&reading.names),
        );
        dom::set_text(&self.part(".log-peers > p"), &answer.about_peers(sizing));
    }
}

fn fill(table: &Element, rows: &Table) {
    if !dom::renew(table, &format!("{rows:?}")) {
        return;
    }
    let [head, body] = ["thead", "tbody"].map(|tag| dom::add(table, tag, ""));
    for (number, cells) in rows.iter().enumerate() {
        let row = dom::add(if number == 0 { &head } else { &body }, "tr", "");
        for (column, text) in cells.iter().enumerate() {
            dom::add_text(
                &row,
                if number == 0 || column == 0 {
                    "th"
                } else {
                    "td"
                },
                "",
                text,
            );
        }
    }
}
