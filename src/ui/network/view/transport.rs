//! Play, step and the scrubber, with the run at a glance beneath it; and the list of actions.

use super::svg;
use crate::scenario::actions::{Action, ActionKind};
use crate::ui::action::NetworkAction;
use crate::ui::dom;
use crate::ui::network::Session;
use crate::ui::network::actions::effect_time;
use crate::ui::network::model::{Moment, Replay, SPEEDS, Source};
use crate::units::Time;
use web_sys::Element;

/// Each column of the overview sums about this many steps.
const STEPS_IN_A_COLUMN: usize = 16;
const MOST_COLUMNS: usize = 100;

/// As m:ss, or h:mm:ss.
fn clock(time: Time) -> String {
    let seconds = time.0 / 1_000_000;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

pub fn show(root: &Element, session: &Session, replay: &Replay) {
    let player = &session.player;
    let play = dom::find_action(root, NetworkAction::TogglePlay);
    dom::set_text_in(
        &play,
        "span",
        if player.is_playing { "Pause" } else { "Play" },
    );
    dom::set_class(&play, "playing", player.is_playing);
    let speed = SPEEDS
        .iter()
        .position(|&speed| speed == player.speed)
        .unwrap_or(0);
    let speeds = (0..)
        .zip(SPEEDS)
        .map(|(index, speed): (u8, _)| (index.to_string(), format!("{speed}×")));
    dom::set_options(
        &dom::find_action(root, NetworkAction::SetSpeed),
        speeds,
        &speed.to_string(),
    );

    let (step, last) = (player.step, replay.last_step());
    let (now, end) = (
        clock(session.moment().time),
        clock(replay.moment(last).time),
    );
    let scrubber = dom::find(root, ".net-scrubber input");
    dom::set_attr(&scrubber, "max", &last.to_string());
    dom::set_value(&scrubber, &step.to_string());
    dom::set_attr(
        &scrubber,
        "aria-valuetext",
        &format!("{now}, step {step} of {last}"),
    );
    dom::set_style(
        &dom::find(root, ".net-scrubber"),
        "--at",
        &fraction(step, last),
    );
    dom::set_text_in(root, ".net-clock b", &now);
    dom::set_text_in(root, ".net-clock span", &format!(" / {end}"));
}

fn fraction(step: usize, last: usize) -> String {
    format!("{:.4}", step as f64 / last.max(1) as f64)
}

/// Draws who served over the whole run, a band for each system, and flags the actions.
pub fn show_overview(root: &Element, replay: &Replay, actions: &[Action]) {
    let overview = dom::find(root, ".net-overview");
    dom::clear(&overview);
    let columns = (replay.last_step() / STEPS_IN_A_COLUMN).clamp(1, MOST_COLUMNS);
    let rows = replay.recordings.len() as f64;
    dom::set_attr(
        &overview,
        "viewBox",
        &format!("0 0 {columns} {}", 1.1 * rows - 0.1),
    );
    for (row, recording) in replay.recordings.iter().enumerate() {
        let mut outlines = Source::ALL.map(|_| String::new());
        for (column, bytes) in replay.stretches(recording, columns).iter().enumerate() {
            let (all, mut top) = (bytes.iter().sum::<f64>(), 1.1 * row as f64);
            for (outline, part) in outlines
                .iter_mut()
                .zip(bytes)
                .filter(|(_, part)| **part > 0.0)
            {
                *outline += &format!("M{column} {top:.3}h1v{:.3}h-1z", part / all);
                top += part / all;
            }
        }
        for (source, outline) in Source::ALL.iter().zip(&outlines) {
            svg::path(&overview, source.class(), outline);
        }
    }
    let flags = dom::find(root, ".net-flags");
    dom::clear(&flags);
    for action in actions {
        let at = fraction(step_of(replay, action), replay.last_step());
        dom::set_style(&dom::add(&flags, "i", ""), "--at", &at);
    }
}

fn step_of(replay: &Replay, action: &Action) -> usize {
    replay.step_at(Moment::end_of(effect_time(action.time)))
}

/// Lists the actions, each with a way to go to it and to take it back.
pub fn show_actions(root: &Element, replay: Option<&Replay>, actions: &[Action]) {
    let list = dom::find(root, ".net-actions");
    if list.contains(dom::document().active_element().as_deref()) {
        dom::focus(&dom::find(root, ".net-interventions"));
    }
    dom::clear(&list);
    for (index, action) in actions.iter().enumerate() {
        let text = match action.kind {
            ActionKind::Offline(peer) => format!("Peer {} goes offline", peer.0 + 1),
            ActionKind::Online(peer) => format!("Peer {} comes back", peer.0 + 1),
            ActionKind::Request(peer, video) => {
                format!("Peer {} requests video {}", peer.0 + 1, video.0 + 1)
            }
            ActionKind::Crowd(video) => format!("Flash crowd for video {}", video.0 + 1),
            ActionKind::ProxyDown => "The proxy fails".into(),
            ActionKind::ProxyUp => "The proxy is back".into(),
        };
        let item = dom::stamp(root, "#network-action");
        dom::append(&list, &item);
        dom::set_text_in(&item, "time", &clock(action.time));
        dom::set_text_in(&item, "span", &text);
        let step = replay.map_or(0, |replay| step_of(replay, action));
        dom::set_attr(
            &dom::find_action(&item, NetworkAction::Seek),
            "data-value",
            &step.to_string(),
        );
        let undo = dom::find_action(&item, NetworkAction::Undo);
        dom::set_attr(&undo, "data-value", &index.to_string());
        dom::set_attr(&undo, "aria-label", &format!("Take back: {text}"));
    }
}
