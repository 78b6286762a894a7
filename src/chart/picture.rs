//! Plots as a picture that stands alone, with titles, legends and the link that reproduces them.

use super::ink::{Align, Drawing, Text};
use super::{Colour, Look, Plot, Point, SAMPLE_SIZE, Scene, Theme, paint, sample, text};
use plotters::prelude::SVGBackend;

const MARGIN: f64 = 24.0;
const GUTTER: f64 = 32.0;
const FONT: f64 = 13.0;

pub struct Picture<'a> {
    /// Above all the panels; may be empty.
    pub title: &'a str,
    pub plots: &'a [Plot],
    /// Below all the panels; may be empty.
    pub note: &'a str,
    pub link: &'a str,
    pub sheet: Sheet,
}

/// What a picture is made for. It is always light, since most end up on paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sheet {
    /// All the plots, with their titles, their sentences and the link.
    #[default]
    Page,
    /// The first plot alone, to fill a slide of 16 by 9.
    Slide,
    /// The first plot alone, as wide as a column of a paper: 3.5 inches.
    Column,
}

const THEME: Theme = Theme::Light;

impl Sheet {
    fn look(self) -> Look {
        let (font, weight) = match self {
            Self::Page => (FONT, 1.1),
            Self::Slide => (22.0, 2.0),
            Self::Column => (10.0, 0.8),
        };
        Look {
            font,
            weight,
            theme: THEME,
        }
    }
}

impl Picture<'_> {
    /// The whole picture and its size in pixels.
    pub fn draw(&self) -> (Drawing, Point) {
        let plots = Vec::from_iter(self.plots.iter().cloned().map(Plot::in_plain_words));
        match (self.sheet, plots.first()) {
            (Sheet::Slide, Some(plot)) => self.alone(plot, (1280.0, 720.0)),
            (Sheet::Column, Some(plot)) => self.alone(plot, (336.0, height_for(plot, 240.0))),
            _ => self.page(&plots),
        }
    }

    /// A note stays, since it says such things as that the numbers are recorded or unfinished.
    fn alone(&self, plot: &Plot, size: Point) -> (Drawing, Point) {
        let look = self.sheet.look();
        let width = size.0 - look.font;
        let (mut legend, mut note) = (Column::new(width), Column::new(width));
        legend.legend(plot, look);
        note.paragraph(self.note, 0.75 * look.font);
        let height = (size.1 - look.font - legend.height - note.height).max(0.6 * size.1);
        let (mut drawing, margin) = (Drawing::default(), look.font / 2.0);
        let tops = [0.0, legend.height, legend.height + height].map(|top| top + margin);
        let size = (size.0, (tops[2] + note.height + margin).round());
        drawing.block((0.0, 0.0), size, THEME.paper());
        let scene = Scene::new(plot, (width, height), look);
        for (part, top) in [legend.drawing, scene.drawing, note.drawing]
            .into_iter()
            .zip(tops)
        {
            drawing.place(part, (margin, top));
        }
        (drawing, size)
    }

    fn page(&self, plots: &[Plot]) -> (Drawing, Point) {
        let look = self.sheet.look();
        let header = |plot: &Plot, width| {
            let mut header = Column::new(width);
            header.heading(&plot.title, 15.0);
            header.legend(plot, look);
            header
        };
        let (columns, panel) = match plots.len() {
            0 => (1, (720.0, 380.0)),
            1 => (1, (720.0, height_for(&plots[0], 380.0))),
            3 | 5 | 6 | 9 => (3, (440.0, 300.0)),
            _ => (2, (520.0, 320.0)),
        };
        let width = columns as f64 * (panel.0 + GUTTER) - GUTTER;
        let mut page = Column::new(width);
        page.heading(self.title, 19.0);
        for row in plots.chunks(columns) {
            // Headers differ in height; the axes of a row line up below the tallest.
            let headers: Vec<_> = row.iter().map(|plot| header(plot, panel.0)).collect();
            let top = page.height;
            let axes_top = top + headers.iter().map(|h| h.height).fold(0.0, f64::max);
            for (index, (plot, header)) in row.iter().zip(headers).enumerate() {
                let left = index as f64 * (panel.0 + GUTTER);
                let mut body = Column::new(panel.0);
                body.drawing = Scene::new(plot, panel, look).drawing;
                body.height = panel.1 + 6.0;
                body.paragraph(&plot.full_reading(), FONT);
                page.height = page.height.max(axes_top + body.height + 8.0);
                page.drawing.place(header.drawing, (left, top));
                page.drawing.place(body.drawing, (left, axes_top));
            }
        }
        page.paragraph(self.note, FONT);
        page.paragraph(self.link, 10.5);

        let size = (width + 2.0 * MARGIN, page.height.ceil() + 1.5 * MARGIN);
        let mut drawing = Drawing::default();
        drawing.block((0.0, 0.0), size, THEME.paper());
        drawing.place(page.drawing, (MARGIN, MARGIN));
        (drawing, size)
    }

    pub fn svg(&self) -> String {
        /// The SVG backend divides font sizes by this.
        const FONT_SCALE: f64 = 1.24;
        let (drawing, (width, height)) = self.draw();
        let mut plain = String::new();
        // The backend closes the document when it is dropped.
        paint(
            &drawing.0,
            &mut SVGBackend::with_string(&mut plain, (0, 0)),
            1.0,
            FONT_SCALE,
        );

        // Plotters' own root element has no way to scale its content or to name the picture.
        let content = plain.split_once('>').map_or("", |(_, content)| content);
        let [across, down] = [width, height].map(|length| length * Drawing::UNITS_PER_PIXEL);
        let first_title = self.plots.first().map_or("", |plot| &plot.title);
        let title = escaped(if self.title.is_empty() {
            first_title
        } else {
            self.title
        });
        let link = escaped(self.link);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {across} {down}\" role=\"img\" stroke-linejoin=\"round\">\n\
             <title>{title}</title>\n<desc>{link}</desc>{content}"
        )
    }
}

/// Lanes need more than the `usual` height once there are many.
fn height_for(plot: &Plot, usual: f64) -> f64 {
    let lanes = plot.series.iter().filter(|series| series.lane.is_some());
    usual.max(0.3 * usual * lanes.count() as f64)
}

/// A drawing that grows downwards.
struct Column {
    drawing: Drawing,
    width: f64,
    height: f64,
}

impl Column {
    fn new(width: f64) -> Self {
        Self {
            drawing: Drawing::default(),
            width,
            height: 0.0,
        }
    }

    /// Adds a legend, unless the plot needs none.
    fn legend(&mut self, plot: &Plot, look: Look) {
        let Look { font, weight, .. } = look;
        let (line, indent) = (1.5 * font, (SAMPLE_SIZE.0 + 6.0) * weight.max(1.0));
        let mut left = 0.0;
        let named = plot.listed().filter(|series| !series.name.is_empty());
        for series in named.filter(|_| !plot.names_its_series()) {
            let name = text::shortened(&series.label(), font, self.width - indent);
            let needed = indent + text::width(&name, font);
            if left == 0.0 || left + needed > self.width {
                (left, self.height) = (0.0, self.height + line);
            }
            let middle = self.height - line / 2.0;
            let corner = (
                left + indent - SAMPLE_SIZE.0 - 0.6 * font,
                middle - SAMPLE_SIZE.1 / 2.0,
            );
            self.drawing
                .place(sample(series, look), (corner.0.max(left), corner.1));
            let name = Text::new(&name, (left + indent, middle), font, Align::Start);
            self.drawing.text(name, THEME.ink());
            left += needed + font;
        }
        self.height += 0.5 * font;
    }

    fn heading(&mut self, words: &str, size: f64) {
        self.write(words, size, true, THEME.ink());
    }

    fn paragraph(&mut self, words: &str, size: f64) {
        self.write(words, size, false, THEME.muted());
    }

    fn write(&mut self, words: &str, size: f64, bold: bool, colour: Colour) {
        let room = if bold { self.width / 1.12 } else { self.width };
        let lines = text::wrapped(words, size, room);
        for line in &lines {
            let text = Text::new(line, (0.0, self.height + 0.6 * size), size, Align::Start);
            self.drawing.text(Text { bold, ..text }, colour);
            self.height += 1.35 * size;
        }
        if !lines.is_empty() {
            self.height += 0.45 * size;
        }
    }
}

fn escaped(words: &str) -> String {
    let words = text::printable(words).replace('&', "&amp;");
    words.replace('<', "&lt;").replace('>', "&gt;")
}
