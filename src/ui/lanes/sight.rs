//! What the link says of the catalog's picture: the moment, the ranks, the video and the domain.

use crate::chart;
use crate::data::VideoNames;
use crate::engine::Window;
use crate::error::quoted;
use crate::scenario::Key;
use crate::study::significant;
use crate::ui::{App, document};
use crate::workload::Clock;
use std::ops::Range;
use std::sync::Arc;

pub const MOMENT: &str = "moment";
pub const VIDEO: &str = "video";
pub const DOMAIN: &str = "domain";
/// The value of `view.moment` for the mean over the measured part of the run.
pub const AVERAGE: &str = "average";
/// A zoom that leaves fewer of the main runs' bins in sight gets a census of its own.
const FEWEST_BINS: usize = 400;

pub struct Sight {
    /// Those of the run's moments, in rounds or in hours.
    pub times: Vec<f64>,
    is_in_rounds: bool,
    /// There is none for the average.
    pub moment: Option<usize>,
    pub videos: u32,
    pub names: Arc<VideoNames>,
    /// The videos in sight, and the one that is picked. These and the domain are numbered from 0.
    pub span: Range<u32>,
    pub picked: Option<u32>,
    /// How many domains have a proxy, and whose is shown.
    pub proxies: u32,
    pub domain: u32,
}

fn time_in(app: &App) -> Option<f64> {
    let time = app.view(MOMENT)?.parse().ok();
    time.filter(|time: &f64| time.is_finite() && *time >= 0.0)
}

/// The number from 0 that a view key gives, if it counts from 1 to `most`.
fn number_in(app: &App, key: &str, most: u32) -> Option<u32> {
    let number: u32 = app.view(key)?.parse().ok()?;
    (1..=most).contains(&number).then(|| number - 1)
}

fn nearest(times: &[f64], time: f64) -> usize {
    let distance = |&moment: &usize| (times[moment] - time.min(times[times.len() - 1])).abs();
    let nearest = (0..times.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.unwrap_or(0)
}

impl Sight {
    pub fn of(app: &App) -> Self {
        let (scenario, file) = (app.scenario(), app.document.file_in_use());
        let data = app.document.files.data_for(scenario);
        let videos = match (&data.trace, &data.catalog) {
            (Some(trace), _) => trace.videos,
            (_, Some(catalog)) => scenario
                .count(Key::CatalogVideos)
                .min(catalog.views.len() as u32),
            _ => scenario.count(Key::CatalogVideos),
        };
        let clock = Clock::of(scenario, &data);
        let in_units = |time: crate::units::Time| time.seconds() / clock.unit(scenario);
        let times: Vec<_> = clock.moments(scenario).into_iter().map(in_units).collect();
        let moment = nearest(&times, time_in(app).unwrap_or(f64::INFINITY));
        let zoom = app.view("zoom.catalog").and_then(document::zoom);
        let span = zoom.and_then(|zoom| chart::videos_within(zoom, videos));
        let has_proxy = scenario.systems().iter().any(|system| system.has_proxy());
        let proxies = if has_proxy {
            scenario.proxies() as u32
        } else {
            0
        };
        Self {
            moment: (app.view(MOMENT) != Some(AVERAGE)).then_some(moment),
            times,
            is_in_rounds: scenario.is_in_rounds(),
            videos,
            names: file.map(|file| Arc::clone(&file.names)).unwrap_or_default(),
            span: span.unwrap_or(0..videos),
            picked: number_in(app, VIDEO, videos),
            proxies,
            domain: number_in(app, DOMAIN, proxies).unwrap_or(0),
        }
    }

    /// The moment that is nearest to a round or an hour.
    pub fn nearest(&self, time: f64) -> usize {
        nearest(&self.times, time)
    }

    pub fn last(&self) -> usize {
        self.times.len() - 1
    }

    /// The census that shows it well enough.
    pub fn window(&self) -> Window {
        let is_too_coarse = self.span.len() < self.videos as usize && {
            let edges = Window::WHOLE.edges(self.videos);
            let bins = edges.iter().filter(|edge| self.span.contains(edge)).count();
            bins < self.span.len().min(FEWEST_BINS)
        };
        let span = if is_too_coarse {
            &self.span
        } else {
            &(0..Window::WHOLE.to)
        };
        Window {
            from: span.start,
            to: span.end,
            domain: self.domain,
        }
    }

    /// Puts a moment into the link, unless it is the last, which is the usual one.
    pub fn seek(&self, app: &mut App, moment: usize) {
        let time = self.times[..self.last()].get(moment);
        let text = time.map(|&time| significant(time, 4).to_string());
        app.set_view_quietly(MOMENT, &text.unwrap_or_default());
    }

    /// As in "round 600".
    pub fn instant(&self, time: f64) -> String {
        let unit = if self.is_in_rounds { "round" } else { "hour" };
        format!("{unit} {}", chart::number(time))
    }

    /// As in "rounds 590 to 600".
    pub fn period(&self, from: f64, to: f64) -> String {
        let unit = if self.is_in_rounds { "rounds" } else { "hours" };
        format!("{unit} {} to {}", chart::number(from), chart::number(to))
    }
}

/// Picks the video nearest to this rank, or lets it go if it was picked.
pub fn pick_video(app: &mut App, rank: f64) {
    let rank = (rank.round() as u32)
        .clamp(1, Sight::of(app).videos.max(1))
        .to_string();
    let is_picked = app.view(VIDEO) == Some(&rank);
    app.set_view_quietly(VIDEO, if is_picked { "" } else { &rank });
}

/// A sentence for each of the picture's view keys that cannot be used.
pub fn faults(app: &App) -> Vec<String> {
    let sight = Sight::of(app);
    let is_known = app.document.missing_file().is_none();
    [
        (
            MOMENT,
            sight.moment.is_none() || time_in(app).is_some(),
            format!("a time from 0 on, or {AVERAGE}"),
        ),
        (
            VIDEO,
            sight.picked.is_some() || !is_known,
            format!("a rank from 1 to {}", sight.videos),
        ),
        (
            DOMAIN,
            number_in(app, DOMAIN, sight.proxies.max(1)).is_some(),
            format!("a domain with a proxy, from 1 to {}", sight.proxies.max(1)),
        ),
    ]
    .into_iter()
    .filter_map(|(key, is_valid, right)| {
        let typed = quoted(app.view(key).filter(|_| !is_valid)?);
        Some(format!("view.{key} cannot be {typed}. Use {right}."))
    })
    .collect()
}
