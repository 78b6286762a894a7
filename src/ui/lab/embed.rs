//! What an embedded copy of the Lab can show, and how many pixels of height each part needs.

use super::scores::SCORES;
use super::{board, charts, cost, explore, panel};
use crate::policy::PEER_POLICIES;
use crate::ui::App;
use crate::ui::lanes;
use crate::ui::place::Part;

/// The bar, the heading and the card around the sliders.
pub const FRAME: u32 = 125;

pub fn parts(app: &App, has_sweep: bool, has_board: bool) -> Vec<Part> {
    let (scenario, systems) = (app.scenario(), app.scenario().systems().len() as u32);
    let is_map = explore::swept_keys(app).len() > 1;
    let plot = |name: &'static str, label: &str, chosen| Part {
        list: "plots",
        name,
        label: label.into(),
        chosen,
        height: match name {
            SCORES => 105 + 45 * systems,
            lanes::NAME => 250 + 88 * systems,
            cost::NAME => 390,
            board::NAME => 130 + 42 * PEER_POLICIES.len() as u32,
            explore::NAME if is_map => 560,
            explore::NAME => 390,
            _ => 325,
        },
    };
    let mut parts = vec![plot(SCORES, "Scores", true)];
    let charts = charts::offered(scenario).into_iter().enumerate();
    parts.extend(charts.map(|(index, chart)| plot(chart.name, chart.title, index == 0)));
    parts.extend(has_sweep.then(|| {
        plot(
            explore::NAME,
            if is_map { "Your map" } else { "Your sweep" },
            false,
        )
    }));
    parts.extend(has_board.then(|| plot(board::NAME, "Leaderboard", false)));

    let mut keys = panel::main_keys(app);
    let main = keys.len();
    for key in scenario.changed().chain(cost::KEYS) {
        if key.param().is_numeric() && scenario.applies(key) && !keys.contains(&key) {
            keys.push(key);
        }
    }
    parts.extend(keys.iter().enumerate().map(|(index, key)| Part {
        list: "sliders",
        name: key.param().key,
        label: key.param().label.into(),
        chosen: index < main,
        // They stand two to a row.
        height: 34,
    }));
    parts
}
