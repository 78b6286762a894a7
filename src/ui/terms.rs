//! Words that explain themselves: a click, a tap or Enter shows a definition beside them.

use super::act;
use super::action::{ShellAction, Trigger};
use super::dom::{self, Listener};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event};

/// The terms that several places use. A template names one in `data-term`.
const GLOSSARY: [(&str, &str); 6] = [
    (
        "origin",
        "The origin is the video site's own server. It has every video, but what it sends costs the site money, so \
         the caches try to leave it as little as they can.",
    ),
    (
        "proxy",
        "A proxy is a cache that many viewers share, such as one in their university or at their Internet provider. \
         It has room for a part of the catalog.",
    ),
    (
        "peer",
        "A peer is another viewer's computer. It keeps a few of the videos that it has played, and sends them to \
         others who ask.",
    ),
    (
        "local",
        "A viewer who has kept a video from an earlier viewing plays it from their own cache.",
    ),
    (
        "system",
        "A system is a pair of policies: the rule by which peers choose what to keep, and the proxy's rule. All \
         systems here get the same requests. Choose a name to see its rules.",
    ),
    (
        "knows",
        "A policy may go by a cache's own history alone, or need more: what the server has counted, or how many \
         copies there are. The more it knows, the more messages a real system has to send.",
    ),
];

/// Makes a button show this definition.
pub fn define(button: &Element, definition: &str) {
    dom::set_class(button, "term", true);
    dom::set_attr(button, "type", "button");
    dom::set_action(button, ShellAction::Define);
    dom::set_attr(button, "data-value", definition);
}

/// Appends a word with its definition.
pub fn add(parent: &Element, word: &str, definition: &str) -> Element {
    let button = dom::add_text(parent, "button", "", word);
    define(&button, definition);
    button
}

/// Gives each button that names a term of the glossary its definition.
pub fn define_all(within: &Element) {
    for (term, definition) in GLOSSARY {
        for button in dom::find_all(within, &format!("[data-term={term}]")) {
            define(&button, definition);
        }
    }
}

/// A definition in sight. Dropping it hides it.
pub struct Definition {
    term: Element,
    bubble: Element,
    _listeners: [Listener; 4],
}

impl Definition {
    /// Shows the definition of the term that was chosen, or hides it if it was in sight.
    pub fn toggle(shown: &mut Option<Self>, trigger: &Trigger) {
        let earlier = shown.take().map(|shown| shown.term.clone());
        let term = trigger
            .element
            .clone()
            .filter(|term| Some(term) != earlier.as_ref());
        *shown = term.map(|term| Self::show(term, &trigger.value));
    }

    fn show(term: Element, definition: &str) -> Self {
        const GAP: f64 = 6.0;
        let (root, bubble) = (dom::root(), dom::find(&dom::root(), "#definition"));
        dom::set_text(&bubble, definition);
        dom::set_attr(&term, "aria-expanded", "true");
        let [word, own, page] = [&term, &bubble, &root].map(Element::get_bounding_client_rect);
        let left = word
            .left()
            .min(f64::from(root.client_width()) - own.width() - GAP)
            .max(GAP);
        let fits_below = word.bottom() + own.height() + 2.0 * GAP < f64::from(root.client_height());
        let top = if fits_below {
            word.bottom() + GAP
        } else {
            word.top() - own.height() - GAP
        };
        dom::set_style(&bubble, "left", &format!("{left}px"));
        dom::set_style(&bubble, "top", &format!("{}px", top - page.top()));

        let closer = |name| {
            let own = [term.clone(), bubble.clone()];
            dom::listen(&dom::window(), name, move |event: Event| {
                let target = event.target().and_then(|target| target.dyn_into().ok());
                let closes = match dom::get(&event, "key").as_string() {
                    Some(key) => matches!(&*key, "Escape" | "Tab"),
                    None => !own.iter().any(|own| own.contains(target.as_ref())),
                };
                if closes {
                    act(ShellAction::Define);
                }
            })
        };
        Self {
            _listeners: ["pointerdown", "keydown", "input", "resize"].map(closer),
            term,
            bubble,
        }
    }
}

impl Drop for Definition {
    fn drop(&mut self) {
        dom::clear(&self.bubble);
        dom::set_style(&self.bubble, "left", "0");
        dom::set_attr(&self.term, "aria-expanded", "false");
    }
}
