//! The catalog, and the plot of the followed video's copies.

use super::video_buttons;
use crate::chart::{Axis, Pen, Plot, Rule, Series};
use crate::ui::action::NetworkAction;
use crate::ui::network::Session;
use crate::ui::network::model::Replay;
use crate::ui::plot::PlotView;
use crate::ui::{App, Stage, dom};
use crate::units::{Time, VideoId};
use web_sys::Element;

pub struct Follow {
    root: Element,
    view: PlotView,
    /// The runs' versions and the video that `plot` is of.
    of: Option<(Vec<u32>, Option<VideoId>)>,
    plot: Option<Plot>,
}

impl Follow {
    pub fn new(root: &Element) -> Self {
        let view = PlotView::new(&dom::find(root, ".net-follow"), "copies");
        Self {
            root: root.clone(),
            view,
            of: None,
            plot: None,
        }
    }

    pub fn show(&mut self, app: &App, session: &Session, replay: &Replay) {
        let followed = session.followed();
        let of = Some((session.replayed.clone(), followed));
        if self.of != of {
            self.show_catalog(replay.world().videos.len(), followed);
            (self.of, self.plot) = (of, followed.map(|video| copies(replay, video)));
            self.view.hide();
        }
        let now = session.moment().time;
        if let Some(plot) = &self.plot {
            self.view.render(app, now.0 as u64, Stage::Done, || Plot {
                rules: vec![Rule::vertical(minutes(now), "now")],
                ..plot.clone()
            });
        }
    }

    fn show_catalog(&self, videos: usize, followed: Option<VideoId>) {
        let catalog = dom::find(&self.root, ".net-catalog .net-videos");
        if dom::renew(&catalog, &videos.to_string()) {
            video_buttons(&catalog, videos, NetworkAction::ToggleFollow, "Follow");
        }
        for (video, button) in (0..).map(VideoId).zip(dom::find_all(&catalog, "button")) {
            dom::set_state(&button, "aria-pressed", followed == Some(video));
        }
        for part in [".net-follow", ".net-jumps"] {
            dom::show_in(&self.root, part, followed.is_some());
        }
        // The flash crowd asks for the followed video, or else for the least popular one.
        let wanted = followed.map_or(videos.saturating_sub(1), VideoId::index);
        let crowd = dom::find_action(&self.root, NetworkAction::FlashCrowd);
        dom::set_attr(&crowd, "data-value", &wanted.to_string());
        dom::set_text(&crowd, &format!("Flash crowd for video {}", wanted + 1));
    }
}

fn minutes(time: Time) -> f64 {
    time.seconds() / 60.0
}

fn copies(replay: &Replay, video: VideoId) -> Plot {
    let end = replay.moment(replay.last_step()).time;
    let mut plot = Plot::new(
        format!("Copies of video {} on peers", video.0 + 1),
        "A step up is a peer caching the video; a step down is an eviction or a holder going offline.",
        Axis::linear("Time")
            .unit("minutes")
            .from(0.0)
            .to(minutes(end)),
        Axis::linear("Online peers that hold it").whole().from(0.0),
    );
    for recording in &replay.recordings {
        let mut changes = recording.copies(video);
        changes.retain(|change| change.0 <= end);
        let ends = changes.iter().skip(1).map(|change| change.0).chain([end]);
        let levels = changes.iter().zip(ends);
        let points = levels
            .flat_map(|(&(from, count), to)| [from, to].map(|time| (minutes(time), count as f64)));
        let name = recording.system.to_string();
        plot.series
            .push(Series::line(&name, Pen::system(&name), points));
    }
    plot
}
