//! Short messages in the corner of the page.

use super::action::ShellAction;
use super::dom;
use web_sys::Element;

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
    /// Returns the notice's id. One that is in sight already is not added again.
    pub fn add(&mut self, text: String, is_warning: bool) -> u32 {
        if let Some(same) = self.list.iter().find(|notice| notice.text == text) {
            return same.id;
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
        id
    }

    pub fn dismiss(&mut self, id: u32) {
        self.list.retain(|notice| notice.id != id);
    }

    pub fn clear(&mut self) {
        self.list.clear();
    }
}

/// The notices on the page.
pub struct NoticeLog {
    root: Element,
    /// Each element with the id of its notice.
    shown: Vec<(u32, Element)>,
}

impl NoticeLog {
    pub fn new(root: Element) -> Self {
        Self {
            root,
            shown: Vec::new(),
        }
    }

    /// Leaves the notices already shown alone, so that screen readers do not repeat them.
    pub fn render(&mut self, notices: &Notices) {
        let is_gone = |id: u32| notices.list.iter().all(|notice| notice.id != id);
        for (_, element) in self.shown.extract_if(.., |(id, _)| is_gone(*id)) {
            element.remove();
        }
        for notice in &notices.list {
            if self.shown.iter().all(|(id, _)| *id != notice.id) {
                self.shown.push((notice.id, self.add(notice)));
            }
        }
    }

    fn add(&self, notice: &Notice) -> Element {
        let element = dom::add(&self.root, "div", "notice");
        dom::set_class(&element, "warning", notice.is_warning);
        dom::add_text(&element, "p", "", &notice.text);
        let button = dom::add_text(&element, "button", "quiet", "×");
        dom::set_attr(&button, "aria-label", "Dismiss");
        dom::set_action(&button, ShellAction::DismissNotice);
        dom::set_attr(&button, "data-value", &notice.id.to_string());
        element
    }
}
