//! Draws lanes one above another, over one axis of ranks.

use super::clip::{self, Rect};
use super::frame::Frame;
use super::ink::{Align, Drawing, Ink, Text};
use super::lane::{Lane, Profile};
use super::{Age, Colour, Look, Plot, Point, Series, number, text};
use std::ops::Range;

/// Neighbouring videos are drawn as one bar, of their mean, until it is this many pixels wide.
const NARROWEST_BAR: f64 = 2.5;
/// The shades in which a share of the proxy is drawn. Marks of one shade are painted together.
const SHADES: u8 = 8;

/// Some videos, with the pixels that they span.
struct Bar {
    videos: Range<u32>,
    left: f64,
    right: f64,
}

pub(super) struct LanePainter<'a> {
    pub plot: &'a Plot,
    pub frame: &'a Frame,
    pub look: Look,
}

/// Where one lane's parts are.
struct Rows {
    /// The middle of its heading.
    heading: f64,
    bars: Rect,
    strip: Rect,
}

impl LanePainter<'_> {
    /// Returns where each lane's name stands.
    pub fn draw(&self, out: &mut Drawing) -> Vec<(String, Rect)> {
        let (area, font) = (self.frame.area, self.look.font);
        let lanes = self.lanes();
        let weight = |lane: &Lane| match (&lane.found.bars, &lane.found.in_proxy) {
            (Some(_), _) => lane.height,
            (None, Some(_)) => 0.12,
            (None, None) => 0.0,
        };
        let heading = (1.95 * font).min(area.height() / 2.0 / lanes.len() as f64);
        let strip = |lane: &Lane| lane.found.in_proxy.as_ref().map_or(0.0, |_| 0.54 * heading);
        let fixed: f64 = lanes.iter().map(|(_, lane)| heading + strip(lane)).sum();
        let weights = lanes.iter().map(|(_, lane)| weight(lane));
        let unit = (area.height() - fixed).max(0.0) / weights.sum::<f64>().max(0.5);

        let (mut top, mut names, mut is_optimum_named) = (area.top, Vec::new(), false);
        for (place, &(series, lane)) in lanes.iter().enumerate() {
            let bottom = top + heading + weight(lane) * unit + strip(lane);
            let start = (top + heading).round();
            let base = (lane.found.bars.as_ref()).map_or(start, |_| (bottom - strip(lane)).round());
            let rows = Rows {
                heading: start - 0.38 * heading,
                bars: Rect::between((area.left, start), (area.right, base)),
                strip: Rect::between((area.left, base + 2.0), (area.right, bottom.round())),
            };
            self.lane(series, lane, &rows, &mut is_optimum_named, out);
            names.push((
                series.name.clone(),
                self.heading(series, lane, place, &rows, out),
            ));
            top = bottom;
        }
        names
    }

    /// One series for each name: the newest that has something to show.
    fn lanes(&self) -> Vec<(&Series, &Lane)> {
        let mut lanes: Vec<(&Series, &Lane)> = Vec::new();
        let has_current = self.plot.series.iter().any(|s| s.age == Age::Current);
        for series in self.plot.series.iter().filter(|s| s.age != Age::Pinned) {
            let Some(lane) = &series.lane else { continue };
            match lanes.iter_mut().find(|other| other.0.name == series.name) {
                Some(other) if other.1.found.any().is_none() => *other = (series, lane),
                Some(_) => {}
                // A system that has just been removed leaves no lane behind.
                None if series.age == Age::Faded && has_current => {}
                None => lanes.push((series, lane)),
            }
        }
        lanes
    }

    fn pixel_of_edge(&self, video: u32) -> f64 {
        let area = self.frame.area;
        let pixel = self.frame.pixel_x(f64::from(video) + 0.5);
        pixel.clamp(area.left, area.right).round()
    }

    /// The bars in sight, each of whole bins.
    fn bars(&self, profile: &Profile) -> Vec<Bar> {
        let (area, edges) = (self.frame.area, &profile.edges);
        let bin_at = |pixel: f64| {
            let video = (self.frame.value_x(pixel) - 0.5) as u32;
            edges
                .partition_point(|&edge| edge <= video)
                .saturating_sub(1)
        };
        let (mut bars, mut first) = (Vec::new(), bin_at(area.left + 0.01));
        while first < profile.values.len() {
            let left = self.pixel_of_edge(edges[first]);
            if left >= area.right {
                break;
            }
            let end = bin_at(left + NARROWEST_BAR * self.look.weight).max(first + 1);
            let end = end.min(profile.values.len());
            bars.push(Bar {
                videos: edges[first]..edges[end],
                left,
                right: self.pixel_of_edge(edges[end]),
            });
            first = end;
        }
        bars
    }

    fn lane(
        &self,
        series: &Series,
        lane: &Lane,
        rows: &Rows,
        is_optimum_named: &mut bool,
        out: &mut Drawing,
    ) {
        let (theme, weight) = (self.look.theme, self.look.weight);
        let alpha = if series.age == Age::Faded { 0.3 } else { 1.0 };
        let bars = lane.found.any().map_or(Vec::new(), |any| self.bars(any));
        if let Some(held) = &lane.found.in_proxy {
            let Rect { top, bottom, .. } = rows.strip;
            out.add(Ink::Block(rows.strip), theme.grid());
            self.shade(&bars, held, (top, bottom), theme.proxy().faded(alpha), out);
            // The same, faintly, behind the copies: a bar that stands in it is kept twice.
            let tint = theme.proxy().faded(0.13 * alpha);
            if lane.found.bars.is_some() {
                self.shade(&bars, held, (rows.bars.top, rows.bars.bottom), tint, out);
            } else if let Some(best) = &lane.optimum.in_proxy {
                let under = (bottom + 1.0, bottom + 1.0 + 1.5 * weight);
                self.shade(&bars, best, under, theme.ink().faded(0.85 * alpha), out);
            }
            self.side_label("proxy", f64::midpoint(top, bottom), out);
        }
        if let Some(counts) = &lane.found.bars {
            let row = |value: f64| {
                let part =
                    libm::log1p(value / lane.knee) / libm::log1p(lane.most.max(1.0) / lane.knee);
                rows.bars.bottom - part.min(1.0) * rows.bars.height()
            };
            self.scale(lane, rows.bars, row, out);
            let colour = series.pen.colour(theme).faded(alpha);
            for bar in &bars {
                let (value, gap) = (
                    counts.mean(&bar.videos),
                    f64::from(bar.right - bar.left > 5.0),
                );
                if value > 0.0 {
                    let top = row(value).round().min(rows.bars.bottom - 1.0);
                    out.block((bar.left, top), (bar.right - gap, rows.bars.bottom), colour);
                }
            }
            let is_pinned = |other: &&Series| other.age == Age::Pinned && other.name == series.name;
            let pinned = self.plot.series.iter().find(is_pinned);
            if let Some(then) = pinned.and_then(|then| then.lane.as_ref()?.found.bars.as_ref()) {
                for points in clip::dashed(steps(&bars, then, row), &[3.0, 2.0], weight) {
                    out.add(
                        Ink::Path {
                            points,
                            width: weight,
                        },
                        theme.muted(),
                    );
                }
            }
            if let Some(best) = &lane.optimum.bars {
                let mut levels = steps(&widened(&bars, 7.0 * weight), best, row);
                levels.retain(|point| point.1 < rows.bars.bottom - 1.0);
                if !levels.is_empty() && !std::mem::replace(is_optimum_named, true) {
                    self.name_optimum(&levels, &steps(&bars, counts, row), rows.bars, out);
                }
                for level in levels.chunks(2) {
                    let (y, half) = (level[0].1, 0.8 * weight);
                    out.block(
                        (level[0].0, y - half),
                        (level[1].0, y + half),
                        theme.ink().faded(alpha),
                    );
                }
            }
        }
        if let Some(videos) = self.picked() {
            let [left, right] = [videos.start, videos.end].map(|edge| self.pixel_of_edge(edge));
            let bottom = (lane.found.in_proxy.as_ref())
                .map_or(rows.bars, |_| rows.strip)
                .bottom;
            let outline = [(left - 1.0, rows.bars.top), (right + 1.0, rows.bars.top)];
            let points = vec![
                (left - 1.0, bottom),
                outline[0],
                outline[1],
                (right + 1.0, bottom),
            ];
            if self.frame.x.holds(f64::from(videos.start + 1)) {
                out.add(
                    Ink::Path {
                        points,
                        width: weight,
                    },
                    theme.ink(),
                );
            }
        }
    }

    fn picked(&self) -> Option<Range<u32>> {
        self.plot
            .bin_at(f64::from(self.plot.videos.as_ref()?.picked? + 1))
    }

    /// Fills each bar's width between two rows, the more strongly the greater its share.
    fn shade(
        &self,
        bars: &[Bar],
        shares: &Profile,
        rows: Point,
        colour: Colour,
        out: &mut Drawing,
    ) {
        let shade = |bar: &Bar| (shares.mean(&bar.videos) * f64::from(SHADES) + 0.75) as u8;
        let shaded: Vec<_> = bars.iter().map(|bar| (shade(bar), bar)).collect();
        for wanted in 1..=SHADES {
            let runs = shaded.chunk_by(|a, b| a.0 == b.0);
            for run in runs.filter(|run| run[0].0 == wanted) {
                let colour = colour.faded(f64::from(wanted) / f64::from(SHADES));
                out.block(
                    (run[0].1.left, rows.0),
                    (run[run.len() - 1].1.right, rows.1),
                    colour,
                );
            }
        }
    }

    /// The bars' base, and lines at the powers of ten and near the top, as far as they have room.
    fn scale(&self, lane: &Lane, area: Rect, row: impl Fn(f64) -> f64, out: &mut Drawing) {
        let (theme, font) = (self.look.theme, self.look.font);
        let base = theme.muted().faded(0.6);
        out.block(
            (area.left, area.bottom),
            (area.right, area.bottom + 1.0),
            base,
        );
        let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0));
        let is_within = |value: &f64| *value <= lane.most.max(1.0);
        let mut values: Vec<_> = powers.take_while(is_within).collect();
        let highest = values[values.len() - 1];
        values.extend([5.0 * highest, 2.0 * highest].into_iter().find(is_within));
        let mut taken = area.bottom + 0.5 * font;
        for value in values {
            let at = row(value).round();
            if taken - at >= 1.3 * font {
                out.block((area.left, at), (area.right, at + 1.0), theme.grid());
                let label = match value {
                    1e6.. => number(value / 1e6) + "M",
                    1e3.. => number(value / 1e3) + "k",
                    _ => number(value),
                };
                self.side_label(&label, at, out);
                taken = at;
            }
        }
        if text::width(lane.unit[1], font) <= area.height() {
            let at = (0.55 * font, f64::midpoint(area.top, area.bottom));
            let unit = Text::new(lane.unit[1], at, font, Align::Middle);
            out.text(
                Text {
                    upright: true,
                    ..unit
                },
                theme.muted(),
            );
        }
    }

    fn side_label(&self, label: &str, y: f64, out: &mut Drawing) {
        let at = (self.frame.area.left - 0.35 * self.look.font, y);
        let label = Text::new(label, at, self.look.font, Align::End);
        out.text(label, self.look.theme.muted());
    }

    /// Writes "optimum" above the right half of its `line`. The word must clear the `bars`, so it goes
    /// where they rise least above the line.
    fn name_optimum(&self, line: &[Point], bars: &[Point], area: Rect, out: &mut Drawing) {
        let (font, middle) = (self.look.font, f64::midpoint(area.left, area.right));
        let width = text::width("optimum", font);
        let place = |&(x, y): &Point| {
            let x = x.min(area.right - width);
            let under = (line.chunks(2).chain(bars.chunks(2)))
                .filter(|level| level[1].0 > x && level[0].0 < x + width);
            let clear = under.map(|level| level[0].1).fold(y, f64::min);
            ((x, clear), y - clear)
        };
        let places = line.iter().step_by(2).filter(|point| point.0 >= middle);
        if let Some(((x, y), _)) = places.map(place).min_by(|a, b| a.1.total_cmp(&b.1)) {
            let at = (x, (y - 0.75 * font).max(area.top + 0.5 * font));
            out.text(
                Text::new("optimum", at, font, Align::Start),
                self.look.theme.ink(),
            );
        }
    }

    /// Writes the lane's name, and its remark or else what it has of the picked video.
    fn heading(
        &self,
        series: &Series,
        lane: &Lane,
        place: usize,
        rows: &Rows,
        out: &mut Drawing,
    ) -> Rect {
        let (font, theme, area) = (self.look.font, self.look.theme, self.frame.area);
        let name = text::shortened(&series.name, 1.2 * font, 0.7 * area.width());
        let end = area.left + text::width(&name, 1.2 * font);
        let name = Text::new(&name, (area.left, rows.heading), font, Align::Start);
        out.text(Text { bold: true, ..name }, series.pen.text_colour(theme));
        let picked = self.picked().filter(|_| series.age == Age::Current);
        let (remark, colour) = match picked.map(|v| (lane.found.text(&v, lane.unit), v)) {
            Some((values, videos)) if place == 0 => {
                let room = area.right - end - text::width(&values, font) - 2.0 * font;
                let heading = text::shortened(&self.plot.bin_heading(&videos), font, room);
                (format!("{heading}: {values}"), theme.ink())
            }
            // Where room is short, the strip alone says what the proxy has.
            Some((values, _)) => match values.split_once(';') {
                Some((count, _)) => (format!("{values}\n{count}"), theme.ink()),
                None => (values, theme.ink()),
            },
            None => (lane.remark.clone(), theme.muted()),
        };
        // A remark has its longest form first, and may have shorter ones on further lines.
        let room = area.right - end - 0.6 * font;
        let fitting = remark.lines().find(|form| text::width(form, font) <= room);
        let remark = text::shortened(fitting.or(remark.lines().last()).unwrap_or(""), font, room);
        let remark = Text::new(&remark, (area.right, rows.heading), font, Align::End);
        out.text(remark, colour);
        Rect::between(
            (area.left, rows.heading - 0.7 * font),
            (end, rows.heading + 0.7 * font),
        )
    }
}

/// The outline of a profile over these bars.
fn steps(bars: &[Bar], profile: &Profile, row: impl Fn(f64) -> f64) -> Vec<Point> {
    let step = |bar: &Bar| {
        let y = row(profile.mean(&bar.videos));
        [(bar.left, y), (bar.right, y)]
    };
    bars.iter().flat_map(step).collect()
}

/// Merges the bars that are means already until they have this width, so that a line over them is readable.
fn widened(bars: &[Bar], width: f64) -> Vec<Bar> {
    let mut wide: Vec<Bar> = Vec::new();
    for Bar {
        videos,
        left,
        right,
    } in bars
    {
        match wide.last_mut() {
            Some(last) if last.right - last.left < width && last.videos.len() > 1 => {
                (last.videos.end, last.right) = (videos.end, *right);
            }
            _ => wide.push(Bar {
                videos: videos.clone(),
                left: *left,
                right: *right,
            }),
        }
    }
    wide
}
