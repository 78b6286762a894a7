//! The link's keys for this place: `view.time`, `view.turn` and `view.video`.

use super::model::Moment;
use super::{Arrival, Session};
use crate::error::quoted;
use crate::ui::{App, dom};
use crate::units::{Time, VideoId};

const MOMENT_KEYS: [&str; 2] = ["time", "turn"];

impl Session {
    pub(super) fn read_link(&mut self, app: &mut App) {
        let video = read(app, "video", "a video's number", |text| {
            text.parse::<u32>().ok()?.checked_sub(1)
        });
        self.followed = video.map(VideoId);
        if self.linked == Some(linked(app)) {
            return;
        }
        let seconds = |text: &str| {
            text.parse()
                .ok()
                .filter(|seconds| (0.0..=1e9).contains(seconds))
        };
        let time =
            read(app, "time", "seconds since the run began", seconds).map(Time::from_seconds);
        let turn = read(app, "turn", "a whole number", |text| text.parse().ok());
        self.destination = Some(match time {
            Some(time) => (
                Moment {
                    time,
                    turn: turn.unwrap_or(u32::MAX),
                },
                Arrival::Paused,
            ),
            None if self.linked.is_some() || dom::reduced_motion() => {
                (Moment::default(), Arrival::Paused)
            }
            None => (Moment::default(), Arrival::Playing),
        });
        self.linked = Some(linked(app));
    }

    /// Keeps the moment shown in the address, without filling the history with steps.
    pub(super) fn write_link(&mut self, app: &mut App) {
        let Some(replay) = self.replay.as_ref().filter(|_| self.is_current()) else {
            return;
        };
        let Moment { time, turn } = self.moment();
        let ends_instant = replay.step_at(Moment::end_of(time)) == self.player.step;
        let texts = [
            (time.0 as f64 / 1e6).to_string(),
            if ends_instant {
                String::new()
            } else {
                turn.to_string()
            },
        ];
        for (key, text) in MOMENT_KEYS.iter().zip(&texts) {
            app.set_view_quietly(key, text);
        }
        self.linked = Some(texts);
    }
}

fn linked(app: &App) -> [String; 2] {
    MOMENT_KEYS.map(|key| app.view(key).unwrap_or_default().into())
}

/// The value of `view.KEY`. A bad one is named in a notice and dropped.
fn read<T>(
    app: &mut App,
    key: &str,
    expected: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Option<T> {
    let text = app.view(key)?.to_owned();
    let value = parse(&text);
    if value.is_none() {
        app.warn(format!(
            "view.{key} cannot be {}. Use {expected}.",
            quoted(&text)
        ));
        app.set_view_quietly(key, "");
    }
    value
}
