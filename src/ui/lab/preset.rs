//! Changes the preset, and takes along what the user has written.

use super::{editor, explore};
use crate::scenario::{Key, Scenario};
use crate::study::worlds;
use crate::ui::App;
use crate::ui::document::Address;

/// The user's formula goes along with a system that runs it, and so does a sweep that has a meaning there.
pub fn open(app: &mut App, name: &str) {
    let (old, mut new) = (app.address().clone(), Address::home(app.place()));
    new.scenario = Scenario::preset(name).unwrap_or_default();
    let formulas = [Key::FormulaAdmit, Key::FormulaEvict];
    let is_written = |&key: &Key| {
        old.draft(key).is_some() || old.scenario.changed().any(|changed| changed == key)
    };
    let has_formula = formulas
        .iter()
        .chain(&[Key::FormulaWholeVideos])
        .any(is_written);
    let mut carried = Vec::new();
    if has_formula {
        let formula = worlds::formula_of(&old.scenario);
        formula
            .apply(&mut new.scenario)
            .expect("a scenario's own values");
        for key in formulas {
            old.draft(key).inspect(|(text, _)| new.enter(key, text));
        }
        carried.push("formula");
    }
    let swept = explore::swept(app).and_then(|(name, _)| Key::named(name).ok());
    if swept.is_some_and(|key| explore::can_vary(&new.scenario, key)) {
        for key in explore::KEYS {
            new.set_view(key, app.view(key).unwrap_or_default());
        }
        carried.push("sweep");
    }
    app.open(&new.link());
    let has_peers = new.scenario.count(Key::PeersCount) > 0;
    if has_formula && has_peers {
        editor::include_formula(app);
    }

    let mut news = Vec::from_iter(
        carried
            .iter()
            .map(|what| format!("Your {what} has come along.")),
    );
    news.extend(
        (has_formula && !has_peers).then(|| "This preset has no peers to run a formula.".into()),
    );
    news.extend(
        (swept.is_some() && !carried.contains(&"sweep"))
            .then(|| "Your sweep has no meaning here.".into()),
    );
    let is_lost = |key: Key| {
        !(has_formula && key == Key::Systems) && old.scenario.text(key) != new.scenario.text(key)
    };
    if old.scenario.changed().any(is_lost) || old.view.keys().any(|key| !new.view.contains_key(key))
    {
        news.push("The preset's settings have replaced yours, and Back restores them.".into());
    }
    if !news.is_empty() {
        app.notify(news.join(" "));
    }
    // A link waits for consent if it is heavy, but the user has chosen this preset. A sweep is weighed anew.
    if !carried.contains(&"sweep") {
        app.approve();
    }
}
