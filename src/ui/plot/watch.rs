//! Notices what makes a canvas out of date: its size, its coming into sight, the theme, presenter
//! mode and the screen's density.

use super::canvas;
use super::widget::Shared;
use crate::ui::dom::{self, Listener};
use js_sys::Array;
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{
    Element, Event, IntersectionObserver, MutationObserver, MutationObserverInit, ResizeObserver,
};

pub struct Watch {
    size: ResizeObserver,
    sight: IntersectionObserver,
    mode: MutationObserver,
    _callbacks: [Closure<dyn FnMut(Array)>; 3],
    _listeners: Vec<Listener>,
}

impl Watch {
    pub fn new(stage: &Element, shared: &Shared) -> Self {
        let callback = |handle: fn(&Shared, Array)| {
            let shared = shared.clone();
            Closure::<dyn FnMut(Array)>::new(move |entries| handle(&shared, entries))
        };
        let callbacks = [
            callback(resized),
            callback(sighted),
            callback(|shared, _| repaint(shared)),
        ];
        let [on_size, on_sight, on_mode] = callbacks.each_ref().map(|c| c.as_ref().unchecked_ref());

        let size = ResizeObserver::new(on_size).expect("a resize observer");
        size.observe(stage);
        let sight = IntersectionObserver::new(on_sight).expect("an intersection observer");
        sight.observe(stage);
        let mode = MutationObserver::new(on_mode).expect("a mutation observer");
        let classes = MutationObserverInit::new();
        classes.set_attribute_filter(&Array::of1(&"class".into()));
        mode.observe_with_options(&dom::root(), &classes)
            .expect("an attribute to observe");

        // Zooming or moving to another screen crosses one of these densities, or changes the size.
        let densities = ["1.1", "1.4", "1.9", "2.4"].map(|d| format!("(min-resolution: {d}dppx)"));
        let queries = densities.iter().map(String::as_str).chain([canvas::DARK]);
        let listen = |query: &str| {
            let (query, shared) = (dom::window().match_media(query).ok()??, shared.clone());
            Some(dom::listen(&query, "change", move |_: Event| {
                repaint(&shared)
            }))
        };
        Self {
            size,
            sight,
            mode,
            _listeners: queries.filter_map(listen).collect(),
            _callbacks: callbacks,
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.size.disconnect();
        self.sight.disconnect();
        self.mode.disconnect();
    }
}

fn resized(shared: &Shared, entries: Array) {
    let rect = dom::get(&entries.at(-1), "contentRect");
    let length = |name| dom::get(&rect, name).as_f64().unwrap_or(0.0);
    shared.with(|widget| widget.size = (length("width"), length("height")));
    repaint(shared);
}

fn sighted(shared: &Shared, entries: Array) {
    let on_screen = dom::get(&entries.at(-1), "isIntersecting").is_truthy();
    shared.with(|widget| widget.on_screen = on_screen);
    shared.refresh();
}

fn repaint(shared: &Shared) {
    shared.with(|widget| widget.look = None);
    shared.change(|_| true);
}
