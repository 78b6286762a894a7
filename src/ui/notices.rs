//! Short messages in the corner of the page.

use super::dom;
use web_sys::Element;

/// How long a notice stays unless it is a warning, which stays until dismissed.
const MILLISECONDS: f64 = 6000.0;
const MOST: usize = 10;

struct Notice {
    id: u32,
    text: String,
    is_warning: bool,
}

#[derive(Default)]
pub struct Notices {
    list: Vec<Notice>,
    next_id: u32,
}

impl Notices {
    pub fn add(&mut self, text: String, is_warning: bool) {
        if self.list.iter().any(|notice| notice.text == text) {
            return;
        }
        let id = self.next_id;
        self.next_id += 1;
        self.list.push(Notice {
            id,
            text,
            is_warning,
        });
        if self.list.len() > MOST {
            self.list.remove(0);
        }
        if !is_warning {
            dom::after(MILLISECONDS, move || {
                super::later(move |app| app.notices.dismiss(id))
            });
        }
    }

    pub fn dismiss(&mut self, id: u32) {
        self.list.retain(|notice| notice.id != id);
    }

    pub fn clear(&mut self) {
        self.list.clear();
    }

    /// Leaves the notices already shown alone, so that screen readers do not repeat them.
    pub fn render(&self, log: &Element) {
        let mut missing: Vec<_> = self.list.iter().collect();
        for shown in dom::find_all(log, ".notice") {
            let id = shown
                .get_attribute("data-id")
                .and_then(|id| id.parse().ok());
            match missing.iter().position(|notice| Some(notice.id) == id) {
                Some(index) => drop(missing.remove(index)),
                None => shown.remove(),
            }
        }
        for notice in missing {
            let element = dom::add(log, "div", "notice");
            let id = notice.id.to_string();
            dom::set_class(&element, "warning", notice.is_warning);
            dom::set_attr(&element, "data-id", &id);
            dom::add_text(&element, "p", "", &notice.text);
            let button = dom::add_text(&element, "button", "quiet", "×");
            dom::set_attr(&button, "aria-label", "Dismiss");
            dom::set_attr(&button, "data-action", "shell.dismiss");
            dom::set_attr(&button, "data-value", &id);
        }
    }
}
