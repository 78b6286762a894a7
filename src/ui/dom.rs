//! Small helpers over the DOM. Text always goes in as text: only the page's own templates are HTML.

use super::action::Action;
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{
    Blob, BlobPropertyBag, Document, Element, EventTarget, HtmlElement, HtmlTemplateElement, Url,
    Window,
};

pub fn window() -> Window {
    web_sys::window().expect("the page has a window")
}

pub fn document() -> Document {
    window().document().expect("the page has a document")
}

/// The `<html>` element.
pub fn root() -> Element {
    document().document_element().expect("the page has a root")
}

/// Milliseconds since the page was opened.
pub fn now() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now())
}

/// Whether the page is inside another page's frame.
pub fn is_framed() -> bool {
    get(&window(), "parent") != JsValue::from(window())
}

pub fn target(event: &web_sys::Event) -> Option<Element> {
    event.target()?.dyn_into().ok()
}

/// The element that an event happened on or in, and that `selector` matches.
pub fn closest(event: &web_sys::Event, selector: &str) -> Option<Element> {
    target(event)?.closest(selector).ok()?
}

pub fn is_within(event: &web_sys::Event, selector: &str) -> bool {
    closest(event, selector).is_some()
}

pub fn reduced_motion() -> bool {
    let query = window().match_media("(prefers-reduced-motion: reduce)");
    query.ok().flatten().is_some_and(|query| query.matches())
}

/// Appends a template. Being `'static`, it cannot hold a user's text.
pub fn fill(parent: &Element, html: &'static str) {
    parent
        .insert_adjacent_html("beforeend", html)
        .expect("a valid template");
}

/// The first match, which the template must have.
pub fn find(within: &Element, selector: &str) -> Element {
    let found = within.query_selector(selector).ok().flatten();
    found.unwrap_or_else(|| panic!("the template lacks {selector}"))
}

/// The first element that has this action, which the template must have.
pub fn find_action(within: &Element, action: impl Into<Action>) -> Element {
    find(within, &format!("[data-action='{}']", action.into().name()))
}

pub fn find_all(within: &Element, selector: &str) -> Vec<Element> {
    let found = within
        .query_selector_all(selector)
        .expect("a valid selector");
    (0..found.length())
        .filter_map(|i| found.get(i))
        .map(JsCast::unchecked_into)
        .collect()
}

/// A copy of the first element in the `<template>` that `selector` finds.
pub fn stamp(within: &Element, selector: &str) -> Element {
    let template: HtmlTemplateElement = find(within, selector).unchecked_into();
    let first = template
        .content()
        .first_element_child()
        .expect("a template with an element");
    document()
        .import_node_with_deep(&first, true)
        .expect("an element")
        .unchecked_into()
}

pub fn append(parent: &Element, child: &Element) {
    parent
        .append_child(child)
        .expect("a child that fits its parent");
}

/// Appends a new element, with `class` unless that is empty.
pub fn add(parent: &Element, tag: &str, class: &str) -> Element {
    let child = document().create_element(tag).expect("a valid tag");
    if !class.is_empty() {
        child.set_class_name(class);
    }
    append(parent, &child);
    child
}

/// Appends a new element that holds `text`.
pub fn add_text(parent: &Element, tag: &str, class: &str, text: &str) -> Element {
    let child = add(parent, tag, class);
    child.set_text_content(Some(text));
    child
}

pub fn add_svg(parent: &Element, tag: &str) -> Element {
    let child = document().create_element_ns(Some("http://www.w3.org/2000/svg"), tag);
    let child = child.expect("a valid tag");
    append(parent, &child);
    child
}

/// Empties an element unless its children were built for this `key`, and says whether they must be
/// built now. Building them for nothing would close a menu, or take the focus away.
pub fn renew(element: &Element, key: &str) -> bool {
    let is_new = get(element, "builtFor") != key;
    if is_new {
        put(element, "builtFor", &key.into());
        clear(element);
    }
    is_new
}

/// Gives a menu these values with their labels, and chooses one.
pub fn set_options(
    select: &Element,
    options: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    chosen: &str,
) {
    let options: Vec<_> = options.into_iter().collect();
    let options: Vec<_> = options
        .iter()
        .map(|(value, label)| ("", value.as_ref(), label.as_ref()))
        .collect();
    set_grouped_options(select, &options, chosen);
}

/// The same for options that each start with the label of their group, or with an empty one.
pub fn set_grouped_options(select: &Element, options: &[(&str, &str, &str)], chosen: &str) {
    if renew(select, &format!("{options:?}")) {
        for group in options.chunk_by(|a, b| a.0 == b.0) {
            let mut parent = select.clone();
            if !group[0].0.is_empty() {
                parent = add(select, "optgroup", "");
                set_attr(&parent, "label", group[0].0);
            }
            for (_, value, label) in group {
                set_attr(&add_text(&parent, "option", "", label), "value", value);
            }
        }
    }
    set_value(select, chosen);
}

pub fn clear(element: &Element) {
    element.set_text_content(None);
}

pub fn set_text(element: &Element, text: &str) {
    if element.text_content().as_deref() != Some(text) {
        element.set_text_content(Some(text));
    }
}

/// Shows a text in an element, or hides the element if the text is empty.
pub fn say(element: &Element, text: &str) {
    show(element, !text.is_empty());
    set_text(element, text);
}

pub fn set_text_in(within: &Element, selector: &str, text: &str) {
    set_text(&find(within, selector), text);
}

pub fn set_attr(element: &Element, name: &str, value: &str) {
    if element.get_attribute(name).as_deref() != Some(value) {
        element
            .set_attribute(name, value)
            .expect("a valid attribute name");
    }
}

/// Makes a click on the element, or a change of its value, perform `action`.
pub fn set_action(element: &Element, action: impl Into<Action>) {
    set_attr(element, "data-action", action.into().name());
}

pub fn remove_action(element: &Element) {
    set_flag(element, "data-action", false);
}

/// Sets or removes an attribute that has no value, such as `disabled`.
pub fn set_flag(element: &Element, name: &str, on: bool) {
    element
        .toggle_attribute_with_force(name, on)
        .expect("a valid attribute name");
}

pub fn set_class(element: &Element, name: &str, on: bool) {
    element
        .class_list()
        .toggle_with_force(name, on)
        .expect("a valid class name");
}

pub fn show(element: &Element, visible: bool) {
    set_flag(element, "hidden", !visible);
}

pub fn show_in(within: &Element, selector: &str, visible: bool) {
    show(&find(within, selector), visible);
}

/// Sets a state such as `aria-pressed`.
pub fn set_state(element: &Element, name: &str, on: bool) {
    set_attr(element, name, &on.to_string());
}

/// Shows a progress bar at a share from 0 to 1, or hides it.
pub fn set_progress(bar: &Element, share: Option<f64>) {
    show(bar, share.is_some());
    set_attr(bar, "value", &format!("{:.3}", share.unwrap_or(0.0)));
}

/// Sets one CSS property. This uses the style object, since the Content-Security-Policy forbids the
/// `style` attribute.
pub fn set_style(element: &Element, property: &str, value: &str) {
    let style = element.unchecked_ref::<HtmlElement>().style();
    style
        .set_property(property, value)
        .expect("a writable style");
}

/// The computed value of a property, such as a colour token.
pub fn css_value(element: &Element, property: &str) -> String {
    let style = window().get_computed_style(element).ok().flatten();
    let value = style.and_then(|style| style.get_property_value(property).ok());
    value.unwrap_or_default().trim().into()
}

/// A property of any JavaScript object; undefined if there is none.
pub fn get(object: &JsValue, name: &str) -> JsValue {
    js_sys::Reflect::get(object, &name.into()).unwrap_or(JsValue::UNDEFINED)
}

pub fn put(object: &JsValue, name: &str, value: &JsValue) {
    js_sys::Reflect::set(object, &name.into(), value).expect("an object");
}

fn is_checkbox(element: &Element) -> bool {
    element.get_attribute("type").as_deref() == Some("checkbox")
}

/// The value of an input, select or text area; `true` or `false` for a checkbox.
pub fn value(element: &Element) -> String {
    if is_checkbox(element) {
        get(element, "checked").is_truthy().to_string()
    } else {
        get(element, "value").as_string().unwrap_or_default()
    }
}

pub fn set_value(element: &Element, text: &str) {
    if is_checkbox(element) {
        put(element, "checked", &(text == "true").into());
    } else if value(element) != text {
        put(element, "value", &text.into());
    }
}

/// The files in a file input, or those that a drop or a paste carries.
pub fn files(holder: &JsValue) -> Vec<web_sys::File> {
    let files = js_sys::Array::from(&get(holder, "files"));
    files.iter().map(JsCast::unchecked_into).collect()
}

/// Calls `then` with the files that are picked in a file input, each time that happens.
pub fn listen_to_picker(input: &Element, then: impl Fn(Vec<web_sys::File>) + 'static) -> Listener {
    let picker = input.clone();
    listen(input, "change", move |_: web_sys::Event| {
        let picked = files(&picker);
        // Emptying the input makes the browser report the same file if it is picked again.
        set_value(&picker, "");
        then(picked);
    })
}

pub fn focus(element: &Element) {
    // An element that cannot take the focus leaves it where it is.
    let _ = element.unchecked_ref::<HtmlElement>().focus();
}

pub fn blur(element: &Element) {
    let _ = element.unchecked_ref::<HtmlElement>().blur();
}

pub fn has_focus(element: &Element) -> bool {
    document().active_element().as_ref() == Some(element)
}

/// An event listener, removed when dropped.
#[must_use = "dropping a listener removes it"]
pub struct Listener {
    target: EventTarget,
    name: &'static str,
    closure: Closure<dyn Fn(JsValue)>,
}

impl Listener {
    /// Keeps the listener for as long as the page is open.
    pub fn forever(self) {
        std::mem::forget(self);
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let function = self.closure.as_ref().unchecked_ref();
        let _ = self
            .target
            .remove_event_listener_with_callback(self.name, function);
    }
}

/// Calls `handle` for each event. It may be called again while it is running, as when it clicks or
/// focuses an element.
pub fn listen<E: JsCast>(
    target: &EventTarget,
    name: &'static str,
    handle: impl Fn(E) + 'static,
) -> Listener {
    let handle = move |event: JsValue| handle(event.unchecked_into());
    attach(target, name, Box::new(handle))
}

fn attach(target: &EventTarget, name: &'static str, handle: Box<dyn Fn(JsValue)>) -> Listener {
    let closure = Closure::wrap(handle);
    let function = closure.as_ref().unchecked_ref();
    target
        .add_event_listener_with_callback(name, function)
        .expect("an event target");
    Listener {
        target: target.clone(),
        name,
        closure,
    }
}

/// Calls `then` once, after a delay.
pub fn after(milliseconds: f64, then: impl FnOnce() + 'static) {
    let then = Closure::once_into_js(Box::new(then) as Box<dyn FnOnce()>);
    window()
        .set_timeout_with_callback_and_timeout_and_arguments_0(
            then.unchecked_ref(),
            milliseconds as i32,
        )
        .expect("a timer");
}

/// Calls `then` once the promise has settled.
pub fn when_settled(
    promise: &js_sys::Promise,
    then: impl FnOnce(Result<JsValue, JsValue>) + 'static,
) {
    let then: Box<dyn FnOnce(Result<JsValue, JsValue>)> = Box::new(then);
    let settled = js_sys::Promise::all_settled(&js_sys::Array::of1(promise));
    let callback = Closure::once_into_js(move |outcomes: js_sys::Array| {
        let outcome = outcomes.get(0);
        then(match get(&outcome, "status").as_string().as_deref() {
            Some("fulfilled") => Ok(get(&outcome, "value")),
            _ => Err(get(&outcome, "reason")),
        });
    });
    let chain: js_sys::Function = get(&settled, "then").unchecked_into();
    chain.call1(&settled, &callback).expect("a promise");
}

pub fn blob(media_type: &str, bytes: &[u8]) -> Blob {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    Blob::new_with_u8_array_sequence_and_options(&parts, &options).expect("a blob")
}

/// Offers bytes to the user as a file.
pub fn download(file_name: &str, media_type: &str, bytes: &[u8]) {
    /// Long enough for a browser to have asked where to save it.
    const KEPT_MILLISECONDS: f64 = 60_000.0;
    let blob = blob(media_type, bytes);
    let url = Url::create_object_url_with_blob(&blob).expect("an address for a blob");
    let anchor = document().create_element("a").expect("a valid tag");
    set_attr(&anchor, "href", &url);
    set_attr(&anchor, "download", file_name);
    anchor.unchecked_ref::<HtmlElement>().click();
    after(KEPT_MILLISECONDS, move || {
        drop(Url::revoke_object_url(&url))
    });
}
