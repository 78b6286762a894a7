//! The manual as pages of the site. The README is its front page, and `docs/` has the rest.

use crate::markdown::{self, Addresses, Rendered, escaped, is_page_link};
use crate::site::{Result, Site};
use base64::prelude::{BASE64_STANDARD, Engine};
use pulldown_cmark::HeadingLevel;

const README: &str = "README.md";
const REFERENCE: &str = "docs/reference/";

/// Where on the site a file of the project is, if it is there.
fn on_site(file: &str) -> Option<String> {
    match file {
        "index.html" => Some(file.into()),
        README => Some("manual/index.html".into()),
        _ => Some(format!(
            "manual/{}.html",
            file.strip_prefix("docs/")?.strip_suffix(".md")?
        )),
    }
}

/// One Markdown file among the project's files.
struct Page<'a> {
    project: &'a Site,
    file: &'a str,
    /// Where its page is on the site.
    address: String,
}

impl Page<'_> {
    /// The way from its page up to the top of the site.
    fn up(&self) -> String {
        "../".repeat(self.address.matches('/').count())
    }

    /// The project's file at an address that is relative to this one.
    fn file_at(&self, address: &str) -> String {
        let mut path = Vec::from_iter(self.file.split('/'));
        path.pop();
        for part in address.split('/') {
            match part {
                ".." => drop(path.pop()),
                _ => path.push(part),
            }
        }
        path.join("/")
    }

    fn address_of(&self, file: &str) -> Option<String> {
        Some(self.up() + &on_site(file)?)
    }

    /// A link to each page, with the sections of this one under its own.
    fn contents(&self, pages: &[(Page, Rendered)], is_reference: bool) -> String {
        let mut list = String::new();
        for (page, Rendered { headings, .. }) in pages {
            if page.file.starts_with(REFERENCE) != is_reference {
                continue;
            }
            let is_this = page.file == self.file;
            let address = self.up() + &page.address;
            let current = if is_this {
                " aria-current=\"page\""
            } else {
                ""
            };
            let title = escaped(&headings[0].text);
            list += &format!("<li><a href=\"{address}\"{current}>{title}</a></li>");
            for section in headings
                .iter()
                .filter(|each| is_this && each.level == HeadingLevel::H2)
            {
                let (id, text) = (&section.id, escaped(&section.text));
                list += &format!("<li class=\"section\"><a href=\"#{id}\">{text}</a></li>");
            }
        }
        list
    }
}

impl Addresses for Page<'_> {
    fn link(&self, address: &str) -> Option<String> {
        let (path, fragment) = address.split_at(address.find('#').unwrap_or(address.len()));
        match path {
            _ if is_page_link(address) => Some(self.address_of("index.html")? + address),
            _ if path.is_empty() || path.contains(':') => Some(address.into()),
            _ => Some(self.address_of(&self.file_at(path))? + fragment),
        }
    }

    /// The picture goes into the page, so that the single file has it too.
    fn image(&self, address: &str) -> Result<String> {
        if !address.ends_with(".png") {
            return Err(format!(
                "{} shows {address}, which is no PNG file. Save it as one",
                self.file
            )
            .into());
        }
        let picture = BASE64_STANDARD.encode(self.project.bytes(&self.file_at(address))?);
        Ok(format!("data:image/png;base64,{picture}"))
    }
}

/// Each page's address on the site, and its HTML. `project` has the README, `docs/`, `index.html` and `web/manual.html`.
pub fn pages(project: &Site) -> Result<Vec<(String, String)>> {
    let readme = project.text(README)?;
    let mut files = Vec::from_iter(project.names().filter(|name| name.ends_with(".md")));
    // The pages come in the order in which the README first links to them.
    files.sort_by_key(|&file| (file != README, readme.find(file).unwrap_or(usize::MAX)));
    let mut pages = Vec::new();
    for file in files {
        let address = on_site(file).expect("a page of the manual");
        let page = Page {
            project,
            file,
            address,
        };
        let rendered = markdown::render(project.text(file)?, &page)?;
        if rendered.headings.is_empty() {
            return Err(
                format!("{file} has no title. Start it with a line such as `# Title`").into(),
            );
        }
        pages.push((page, rendered));
    }
    let icon = project
        .text("index.html")?
        .lines()
        .find(|line| line.contains("rel=\"icon\""));
    let template = project.text("web/manual.html")?;
    let fill = |(page, rendered): &(Page, Rendered)| {
        let html = template
            .replace("{up}", &page.up())
            .replace("{icon}", icon.unwrap_or_default().trim())
            .replace("{title}", &escaped(&rendered.headings[0].text))
            .replace("{pages}", &page.contents(&pages, false))
            .replace("{reference}", &page.contents(&pages, true))
            .replace("{text}", &rendered.html);
        (page.address.clone(), html)
    };
    Ok(pages.iter().map(fill).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn built(readme: &str, deep: &str) -> std::result::Result<Vec<(String, String)>, String> {
        let project = Site::of(&[
            (README, readme),
            ("docs/a.md", "# A\n## Part"),
            ("docs/z.md", "# Z"),
            ("docs/reference/deep.md", deep),
            ("docs/images/a.png", "abc"),
            ("index.html", ""),
            ("web/manual.html", "{pages}|{reference}|{text}"),
        ]);
        pages(&project).map_err(|error| error.to_string())
    }

    fn addresses(html: &str) -> Vec<&str> {
        let after = html.split("href=\"").skip(1);
        after.filter_map(|rest| rest.split('"').next()).collect()
    }

    #[test]
    fn links_lead_from_any_depth_to_the_manual_and_to_scenarios() {
        let deep = "# Deep\n[a](../a.md#part) [b](../../README.md) [c](../../index.html#v=1) `#v=2` \
                    [d](#deep) [e](https://example.org/a.md) [f](../../LICENSE) ![g](../images/a.png)";
        let pages = built("# Front", deep).unwrap();
        let (_, html) = pages
            .iter()
            .find(|page| page.0 == "manual/reference/deep.html")
            .unwrap();
        let text = html.rsplit('|').next().unwrap();
        let expected = "../../manual/a.html#part ../../manual/index.html ../../index.html#v=1 \
                        ../../index.html#v=2 #deep https://example.org/a.md";
        assert_eq!(addresses(text).join(" "), expected);
        assert!(text.contains("src=\"data:image/png;base64,YWJj\""));
    }

    #[test]
    fn the_contents_follow_the_readme_and_list_only_the_open_pages_sections() {
        let pages = built("# Front\n[z](docs/z.md) [a](docs/a.md)", "# Deep").unwrap();
        let contents = |page: usize| addresses(pages[page].1.split('|').next().unwrap()).join(" ");
        let all = "../manual/index.html ../manual/z.html ../manual/a.html";
        assert_eq!(
            [contents(0), contents(2)],
            [all.into(), format!("{all} #part")]
        );
    }

    #[test]
    fn a_page_that_cannot_be_shown_stops_the_build() {
        let refusal = |readme| built(readme, "# Deep").unwrap_err();
        assert!(refusal("Words").starts_with("README.md has no title"));
        assert_eq!(refusal("# A\n![b](docs/b.png)"), "docs/b.png is missing");
        assert!(refusal("# A\n![b](b.gif)").contains("no PNG file"));
    }
}
