//! Brings the figure in line with the state, at most once a frame.

use super::cursor::Cursor;
use super::state::{State, zoom_text};
use super::{canvas, legend, table};
use crate::chart::{Look, Point, Scene};
use crate::ui::{App, dom, later, pointer};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::Element;

thread_local! {
    /// Whether some plot has been painted in this animation frame.
    static IS_FRAME_TAKEN: Cell<bool> = const { Cell::new(false) };
}

pub struct Widget {
    pub figure: Element,
    pub state: State,
    pub cursor: Cursor,
    /// The stage's size in CSS pixels; nothing while it is hidden.
    pub size: Point,
    pub on_screen: bool,
    /// Whether the list of formats to export in is unfolded.
    pub are_formats_open: bool,
    /// What a click on the plot, or Enter, does with the x value there.
    pub on_pick: Option<fn(&mut App, f64)>,
    /// Kept until it may have changed, since reading it makes the browser lay out the page.
    pub look: Option<Look>,
    /// Counts changes, so that each part knows whether it is behind.
    version: u64,
    /// The version that the title, the legend and the table show.
    framed: u64,
    /// The version that the canvas shows.
    painted: u64,
    /// Whether the figure was updated since the last animation frame.
    resting: bool,
    draws: u64,
}

/// A widget, with the plot's name in links.
#[derive(Clone)]
pub struct Shared {
    widget: Rc<RefCell<Widget>>,
    name: Rc<str>,
}

impl Widget {
    pub fn shared(figure: &Element, name: &str) -> Shared {
        dom::set_attr(figure, "data-state", "empty");
        dom::set_attr(&dom::find(figure, ".plot-stage"), "aria-label", "Plot");
        Shared {
            widget: Rc::new(RefCell::new(Self {
                figure: figure.clone(),
                state: State::default(),
                cursor: Cursor::new(figure),
                size: (0.0, 0.0),
                on_screen: false,
                are_formats_open: false,
                on_pick: None,
                look: None,
                version: 0,
                framed: 0,
                painted: 0,
                resting: false,
                draws: 0,
            })),
            name: name.into(),
        }
    }

    pub fn part(&self, selector: &str) -> Element {
        dom::find(&self.figure, selector)
    }

    /// Updates everything around the canvas.
    fn frame(&mut self) {
        self.framed = self.version;
        let Some(plot) = &self.state.plot else { return };
        let progress = if self.state.is_done() {
            "done"
        } else {
            "streaming"
        };
        dom::set_attr(&self.figure, "data-state", progress);
        dom::set_text_in(&self.figure, ".plot-title", &plot.title);
        // A map's note says how far it can be trusted.
        let note = plot.tiles.as_ref().map_or("", |_| &plot.note);
        dom::set_text_in(
            &self.figure,
            ".plot-reading",
            format!("{} {note}", plot.full_reading()).trim(),
        );
        dom::show_in(&self.figure, ".estimate", plot.is_estimate);
        dom::set_flag(&self.figure, "data-map", plot.tiles.is_some());
        legend::show(&self.part(".plot-legend"), plot, &self.state);
        dom::show(
            &self.part("[data-tool=unzoom]"),
            self.state.zoom().is_some(),
        );
        dom::show(
            &self.part("[data-tool=zoom]"),
            self.state.can_zoom() && !self.state.table,
        );

        let (stage, table_box) = (self.part(".plot-stage"), self.part(".plot-table"));
        let tabled = self.state.table;
        dom::set_state(&self.part("[data-tool=table]"), "aria-pressed", tabled);
        for (element, shown) in [(&stage, !tabled), (&table_box, tabled)] {
            dom::set_attr(element, "aria-label", &plot.title);
            dom::show(element, shown);
        }
        dom::clear(&table_box);
        if let Some(plot) = tabled.then(|| self.state.arranged()).flatten() {
            table::fill(&table_box, &plot);
        }
    }

    fn needs_paint(&self) -> bool {
        self.painted != self.version && self.size.0 >= 1.0
    }

    fn paint(&mut self) {
        if !self.needs_paint() {
            return;
        }
        self.painted = self.version;
        let Some(plot) = self.state.picture() else {
            return;
        };
        let read = || canvas::look(&dom::find(&self.figure, ".plot-stage"));
        let scene = Scene::new(&plot, self.size, *self.look.get_or_insert_with(read));
        let density = dom::window().device_pixel_ratio();
        canvas::draw(&self.part("canvas"), &scene.drawing, self.size, density);
        legend::follow(&self.part(".plot-legend"), &scene.names);
        self.cursor.follow(plot, scene.frame);
        self.draws += 1;
        dom::set_attr(&self.figure, "data-draws", &self.draws.to_string());
    }
}

impl Shared {
    /// Runs `job`, unless the widget is busy. That happens only when one of its own updates
    /// makes the browser fire an event, such as `blur` on an element it hides.
    pub fn with(&self, job: impl FnOnce(&mut Widget)) {
        if let Ok(mut widget) = self.widget.try_borrow_mut() {
            job(&mut widget);
        }
    }

    /// Applies `change`, which says whether the figure needs an update.
    pub fn change(&self, change: impl FnOnce(&mut State) -> bool) {
        self.with(|widget| widget.version += u64::from(change(&mut widget.state)));
        self.refresh();
    }

    /// The view key of its `zoom`, or of the series to `hide`.
    pub fn key(&self, kind: &str) -> String {
        format!("{kind}.{}", self.name)
    }

    pub fn set_zoom(&self, zoom: Option<(f64, f64)>) {
        let key = self.key("zoom");
        // Lanes may need finer runs for the ranks in sight.
        let mut has_lanes = false;
        self.with(|widget| has_lanes = widget.state.plot.iter().any(|plot| plot.videos.is_some()));
        later(move |app| {
            let text = zoom.map(zoom_text).unwrap_or_default();
            if has_lanes && app.view(&key).unwrap_or_default() != text {
                app.touch();
            }
            app.set_view_quietly(&key, &text);
        });
    }

    /// Hides the series with this label, or shows it again.
    pub fn toggle(&self, label: String) {
        let (this, key) = (self.clone(), self.key("hide"));
        later(move |app| {
            let hidden = this
                .widget
                .borrow()
                .state
                .toggled(&label, app.view(&key).unwrap_or_default());
            app.set_view_quietly(&key, &hidden);
        });
    }

    /// Fades the curves, but on the canvas only if new ones do not follow at once.
    pub fn fade(&self) {
        const PATIENCE_MILLISECONDS: f64 = 200.0;
        self.with(|widget| {
            if !widget.state.fade() {
                return;
            }
            widget.version += 1;
            widget.painted = widget.version;
            let (this, version) = (self.clone(), widget.version);
            dom::after(PATIENCE_MILLISECONDS, move || {
                this.with(|widget| widget.version += u64::from(widget.version == version));
                this.refresh();
            });
        });
        self.refresh();
    }

    /// Updates the figure at once, or in the next frame if it was already updated in this one.
    pub fn refresh(&self) {
        self.with(|widget| {
            let behind = widget.framed != widget.version;
            if widget.resting || !(behind || widget.on_screen && widget.needs_paint()) {
                return;
            }
            if behind {
                widget.frame();
            }
            // Plots take turns, so that no frame holds up a dragged slider.
            let is_final = widget.state.is_done() && !pointer::is_dragging();
            let paints = widget.on_screen && (is_final || !IS_FRAME_TAKEN.get());
            if paints {
                IS_FRAME_TAKEN.set(true);
                self.paint_without_delaying_a_drag(widget);
            } else if widget.state.is_done() {
                self.paint_when_settled(widget.version);
            }
            widget.resting = true;
            let this = self.clone();
            let wake = Closure::once_into_js(move || {
                if paints {
                    IS_FRAME_TAKEN.set(false);
                }
                this.with(|widget| widget.resting = false);
                this.refresh();
            });
            let _ = dom::window().request_animation_frame(wake.unchecked_ref());
        });
    }

    /// Paints the plot. While a slider is dragged, that waits until just after the current frame, so
    /// that the slider itself is not drawn late.
    fn paint_without_delaying_a_drag(&self, widget: &mut Widget) {
        if pointer::is_dragging() {
            let this = self.clone();
            dom::after(0.0, move || this.with(Widget::paint));
        } else {
            widget.paint();
        }
    }

    /// Off screen, only a plot that has stopped changing is painted, and only once the runs can
    /// spare the time: printing still needs it.
    fn paint_when_settled(&self, version: u64) {
        const SETTLED_MILLISECONDS: f64 = 400.0;
        let this = self.clone();
        dom::after(SETTLED_MILLISECONDS, move || {
            this.with(|widget| {
                if widget.version != version {
                    return;
                }
                if dom::root().get_attribute("data-state").as_deref() == Some("busy") {
                    this.paint_when_settled(version);
                } else {
                    widget.paint();
                }
            });
        });
    }
}
