//! Turns one page of the manual from Markdown into HTML.

use crate::site::Result;
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

/// A table with a row of more characters than this has sentences in it, and a phone shows its cells one below another.
const WORDY_ROW: usize = 110;

pub struct Heading {
    pub level: HeadingLevel,
    pub id: String,
    pub text: String,
}

pub struct Rendered {
    pub headings: Vec<Heading>,
    pub html: String,
}

/// What the addresses in a page become.
pub trait Addresses {
    /// There is none if the site lacks what the link leads to. The link's words then stand alone.
    fn link(&self, address: &str) -> Option<String>;
    fn image(&self, address: &str) -> Result<String>;
}

pub fn render(markdown: &str, addresses: &impl Addresses) -> Result<Rendered> {
    let events: Vec<_> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    let (mut headings, mut out) = (Vec::new(), Vec::new());
    let (mut columns, mut column, mut is_in_link) = (Vec::new(), 0, false);
    for (place, event) in events.iter().enumerate() {
        let (rest, mut event) = (&events[place..], event.clone());
        match &mut event {
            Event::Start(Tag::Heading { level, id, .. }) => {
                let (level, text) = (*level, text_until(rest, TagEnd::Heading(*level)));
                let own = anchor(&text, &headings);
                *id = Some(own.clone().into());
                headings.push(Heading {
                    level,
                    id: own,
                    text,
                });
            }
            Event::Start(Tag::Link { dest_url, .. }) => {
                let Some(address) = addresses.link(dest_url) else {
                    continue;
                };
                (*dest_url, is_in_link) = (address.into(), true);
            }
            Event::End(TagEnd::Link) if !std::mem::take(&mut is_in_link) => continue,
            Event::Start(Tag::Image { dest_url, .. }) => {
                *dest_url = addresses.image(dest_url)?.into()
            }
            // Code that is nothing but a link to the page opens it.
            Event::Code(code) | Event::Text(code) if is_page_link(code) && !is_in_link => {
                let address = addresses.link(code.trim()).unwrap_or_default();
                out.push(raw(format!("<a href=\"{}\">", escaped(&address))));
                out.extend([event, raw("</a>")]);
                continue;
            }
            Event::Html(text) | Event::InlineHtml(text) => event = Event::Text(text.clone()),
            // What scrolls sideways has to be within reach of the keyboard.
            Event::Start(Tag::CodeBlock(_)) => event = raw("<pre tabindex=\"0\"><code>"),
            Event::Start(Tag::Table(_)) => {
                let class = if is_wordy(rest) {
                    "scroll wordy"
                } else {
                    "scroll"
                };
                out.push(raw(format!("<div class=\"{class}\" tabindex=\"0\">")));
                columns.clear();
            }
            Event::End(TagEnd::Table) => {
                out.extend([event, raw("</div>")]);
                continue;
            }
            Event::Start(Tag::TableHead | Tag::TableRow) => column = 0,
            Event::Start(Tag::TableCell) => {
                match columns.get(column) {
                    Some(label) => event = raw(format!("<td data-label=\"{label}\">")),
                    None => columns.push(escaped(&text_until(rest, TagEnd::TableCell))),
                }
                column += 1;
            }
            _ => {}
        }
        out.push(event);
    }
    let mut html = String::new();
    html::push_html(&mut html, out.into_iter());
    Ok(Rendered { headings, html })
}

fn raw(html: impl Into<String>) -> Event<'static> {
    Event::Html(html.into().into())
}

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
}

/// Whether the text is a link to the page from its `#` on, as the address bar has it.
pub fn is_page_link(text: &str) -> bool {
    (text.starts_with("#v=") || text.starts_with("#view."))
        && !text.trim_end().contains(char::is_whitespace)
}

fn text_until(events: &[Event], end: TagEnd) -> String {
    let within = events.iter().take_while(|event| **event != Event::End(end));
    let texts = within.map(|event| match event {
        Event::Text(text) | Event::Code(text) => &**text,
        _ => "",
    });
    texts.collect()
}

/// Whether the table that the events start with has a long row.
fn is_wordy(events: &[Event]) -> bool {
    let end = events
        .iter()
        .position(|event| *event == Event::End(TagEnd::Table));
    let rows = events[..end.unwrap_or(0)].split(|event| *event == Event::Start(Tag::TableRow));
    rows.skip(1)
        .any(|row| text_until(row, TagEnd::TableRow).len() > WORDY_ROW)
}

/// A heading's id, made as GitHub makes it so that one link works both there and here.
fn anchor(text: &str, earlier: &[Heading]) -> String {
    let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let id = String::from_iter(text.to_lowercase().chars().filter(is_kept)).replace(' ', "-");
    match earlier
        .iter()
        .filter(|heading| heading.text == text)
        .count()
    {
        0 => id,
        count => format!("{id}-{count}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Marked;

    impl Addresses for Marked {
        fn link(&self, address: &str) -> Option<String> {
            (address != "missing").then(|| format!("to/{address}"))
        }

        fn image(&self, address: &str) -> Result<String> {
            Ok(format!("of/{address}"))
        }
    }

    fn html(markdown: &str) -> String {
        render(markdown, &Marked).unwrap().html.replace('\n', "")
    }

    #[test]
    fn headings_get_the_ids_that_github_gives_them() {
        let page = render("# The papers' `claims`\n## a-b: c\n## a-b: c", &Marked).unwrap();
        let ids = Vec::from_iter(page.headings.iter().map(|heading| &*heading.id));
        assert_eq!(ids, ["the-papers-claims", "a-b-c", "a-b-c-1"]);
        assert!(page.html.contains("<h2 id=\"a-b-c-1\">"));
    }

    #[test]
    fn a_link_to_what_the_site_lacks_leaves_its_words() {
        assert_eq!(
            html("[a](missing) [b](b) ![c](c)"),
            r#"<p>a <a href="to/b">b</a> <img src="of/c" alt="c" /></p>"#
        );
    }

    #[test]
    fn code_that_is_a_link_to_the_page_opens_it() {
        let link = r##"<a href="to/#v=1&amp;a=2">"##;
        assert_eq!(
            html("`#v=1&a=2`"),
            format!("<p>{link}<code>#v=1&amp;a=2</code></a></p>")
        );
        assert!(html("    #v=1&a=2").contains(&format!("<code>{link}")));
        assert!(!html("`#v=1 and more` `#Fields`").contains("<a"));
    }

    #[test]
    fn html_stays_text() {
        assert_eq!(html("Give <FILE>."), "<p>Give &lt;FILE&gt;.</p>");
    }

    #[test]
    fn cells_know_their_columns_and_long_rows_make_a_table_wordy() {
        let table = |cell: &str| html(&format!("| A | \"B\" |\n|---|---|\n| 1 | {cell} |"));
        assert!(table("2").starts_with(r#"<div class="scroll" "#));
        assert!(
            table("2")
                .contains(r#"<td data-label="A">1</td><td data-label="&quot;B&quot;">2</td>"#)
        );
        assert!(table(&"word ".repeat(30)).starts_with(r#"<div class="scroll wordy" "#));
    }
}
