//! Changes the preset, and takes along what the user has written.

use super::{editor, explore};
use crate::policy::formula::Keeper;
use crate::scenario::{Key, Scenario, formula_keys};
use crate::study::worlds::FORMULA_KEYS;
use crate::ui::App;
use crate::ui::document::Address;

/// The user's formula goes along with a system that runs it, and so does a sweep that has a meaning there.
pub fn open(app: &mut App, name: &str) {
    let (old, mut new) = (app.address().clone(), Address::home(app.place()));
    new.scenario = Scenario::preset(name).unwrap_or_default();
    let is_written = |&key: &Key| {
        old.draft(key).is_some() || old.scenario.changed().any(|changed| changed == key)
    };
    let has_formula = FORMULA_KEYS
        .iter()
        .filter(|&&key| key != Key::PeersMayDecline)
        .any(is_written);
    let has_proxy_formula = formula_keys(Keeper::Proxy).iter().any(is_written);
    let mut news = Vec::new();
    if has_formula || has_proxy_formula {
        let of_peers = FORMULA_KEYS.into_iter().filter(|_| has_formula);
        for key in of_peers.chain(formula_keys(Keeper::Proxy)) {
            new.enter(key, &old.scenario.text(key));
            old.draft(key).inspect(|(text, _)| new.enter(key, text));
        }
        news.push("Your formula has come along.");
        if new
            .scenario
            .changed()
            .any(|key| key == Key::PeersMayDecline)
        {
            news.push("So has its setting of “Newcomers compete”, which other policies read too.");
        }
    }
    let swept = explore::swept_keys(app);
    let keeps_sweep = !swept.is_empty()
        && swept
            .iter()
            .all(|&key| explore::can_vary(&new.scenario, key));
    if keeps_sweep {
        for key in explore::KEYS {
            new.set_view(key, app.view(key).unwrap_or_default());
        }
        news.push("Your sweep has come along.");
    } else if !swept.is_empty() {
        news.push("Your sweep has no meaning here.");
    }
    app.open(&new.link());
    match new.scenario.count(Key::PeersCount) {
        _ if !has_formula => {}
        0 => news.push("This preset has no peers to run a formula."),
        _ => editor::include_formula(app, Keeper::Peer),
    }
    if has_proxy_formula {
        editor::include_formula(app, Keeper::Proxy);
    }

    let is_lost = |key: Key| {
        !((has_formula || has_proxy_formula) && key == Key::Systems)
            && old.scenario.text(key) != new.scenario.text(key)
    };
    let is_dropped = |key: &&str| old.view.contains_key(*key) && !new.view.contains_key(*key);
    if old.scenario.changed().any(is_lost)
        || ["pin", "question", explore::NAME].iter().any(is_dropped)
    {
        news.push("The preset's settings have replaced yours, and Back restores them.");
    }
    if !news.is_empty() {
        app.notify(news.join(" "));
    }
    // A link waits for consent if it is heavy, but the user has chosen this preset. A sweep is weighed anew.
    if !keeps_sweep {
        app.approve();
    }
}
