//! What a link says about the page.

use crate::error::{Error, Result, did_you_mean, quoted};
use crate::scenario::{Key, Scenario, limits, pair};
use std::collections::BTreeMap;

/// The view key under which a link says how its file was read, if not as detected.
pub const READ: &str = "read";
/// The preset that the page opens with.
pub const TOUR: &str = "tour";
/// The start of the view keys that hold what was typed and is not valid yet.
const DRAFT: &str = "draft.";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PlaceId {
    #[default]
    Lab,
    Network,
    Lessons,
    Papers,
    Log,
}

impl PlaceId {
    /// In the order of their tabs.
    pub const ALL: [Self; 5] = [
        Self::Lab,
        Self::Network,
        Self::Lessons,
        Self::Papers,
        Self::Log,
    ];

    /// Its value for `view.place`.
    pub fn name(self) -> &'static str {
        ["lab", "network", "lessons", "papers", "log"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|place| place.name() == name)
    }

    pub fn label(self) -> &'static str {
        ["Lab", "Network", "Lessons", "Papers", "Your log"][self as usize]
    }

    /// The address of its section of the manual.
    pub fn help(self) -> &'static str {
        match self {
            Self::Lab => "manual/page.html#the-lab",
            Self::Network => "manual/page.html#the-network",
            Self::Lessons => "manual/teaching.html",
            Self::Papers => "manual/page.html#the-papers",
            Self::Log => "manual/log.html",
        }
    }
}

/// One place's scenario and `view.*` keys.
#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    pub place: PlaceId,
    pub scenario: Scenario,
    /// Without their prefix.
    pub view: BTreeMap<String, String>,
}

/// The ends of a plot's range, as `view.zoom.NAME` has them.
pub fn zoom(text: &str) -> Option<(f64, f64)> {
    let (from, to) = text.split_once("..")?;
    let (from, to) = (from.parse::<f64>().ok()?, to.parse::<f64>().ok()?);
    (from < to && (to - from).is_finite()).then_some((from, to))
}

fn view_pair(key: &str, value: &str) -> String {
    pair(&format!("view.{key}"), value)
}

fn draft_key(key: Key) -> String {
    format!("{DRAFT}{}", key.param().key)
}

/// Links may name the plots `copies` and `proxy`, which are the catalog's picture on average.
fn merge_plots_by_rank(view: &mut BTreeMap<String, String>) {
    const MERGED: [&str; 2] = ["proxy", "copies"];
    let mut is_named = false;
    for key in ["plots", "slide"] {
        let Some(list) = view.get_mut(key) else {
            continue;
        };
        let (mut names, mut has_merged) = (Vec::new(), false);
        for name in list.split(',') {
            let is_merged = MERGED.contains(&name.trim());
            names.extend((!(is_merged && has_merged)).then_some(if is_merged {
                "catalog"
            } else {
                name
            }));
            has_merged |= is_merged;
        }
        (*list, is_named) = (names.join(","), is_named || has_merged);
    }
    for (kind, name) in ["zoom", "hide"]
        .into_iter()
        .flat_map(|kind| MERGED.map(|name| (kind, name)))
    {
        if let Some(value) = view.remove(&format!("{kind}.{name}")) {
            view.insert(format!("{kind}.catalog"), value);
            is_named = true;
        }
    }
    if is_named {
        view.entry("moment".into())
            .or_insert_with(|| "average".into());
    }
}

impl Address {
    /// Where a place starts.
    pub fn home(place: PlaceId) -> Self {
        let preset = |name| Scenario::preset(name).expect("a preset");
        Self {
            place,
            scenario: match place {
                PlaceId::Lab => preset(TOUR),
                PlaceId::Network => preset("classroom"),
                PlaceId::Lessons | PlaceId::Papers => preset("popcap"),
                PlaceId::Log => crate::study::sizing::home(),
            },
            view: BTreeMap::new(),
        }
    }

    /// Reads as much of a link as it can, with a sentence for each part that it cannot.
    pub fn parse(link: &str) -> Result<(Self, Vec<String>)> {
        let mut opened = Scenario::from_link(link)?;
        let unprefixed = |(key, value): (String, String)| (key["view.".len()..].to_owned(), value);
        let mut view = BTreeMap::from_iter(opened.extras.into_iter().map(unprefixed));
        let name = view.remove("place").unwrap_or(PlaceId::Lab.name().into());
        let place = PlaceId::named(&name).unwrap_or_else(|| {
            let names = PlaceId::ALL.map(PlaceId::name);
            opened.notices.push(format!(
                "view.place cannot be {}. Use one of {}.{}",
                quoted(&name),
                names.join(", "),
                did_you_mean(&name, names)
            ));
            PlaceId::Lab
        });
        let is_bad_zoom =
            |key: &String, text: &mut String| key.starts_with("zoom.") && zoom(text).is_none();
        for (key, text) in view.extract_if(.., is_bad_zoom) {
            let typed = quoted(&text);
            opened.notices.push(format!(
                "view.{key} cannot be {typed}. Use two rising numbers, as in 10..200."
            ));
        }
        let names_preset = link
            .split(['#', '&'])
            .any(|pair| pair.starts_with("preset="));
        // A link to the Lab that names no preset means `popcap`. Only the bare address opens the tour.
        let is_bare = link
            .rsplit('#')
            .next()
            .is_none_or(|fragment| fragment.trim().is_empty());
        let is_at_home = !names_preset && opened.scenario == Scenario::default();
        if is_at_home && (is_bare || place != PlaceId::Lab) {
            opened.scenario = Self::home(place).scenario;
        }
        if place == PlaceId::Lab {
            merge_plots_by_rank(&mut view);
        }
        Ok((
            Self {
                place,
                scenario: opened.scenario,
                view,
            },
            opened.notices,
        ))
    }

    /// The link, from `#` on. It leaves out drafts that would make it too long to open.
    pub fn link(&self) -> String {
        let link = |with_drafts: bool| {
            let mut link = self.scenario.link();
            link.extend(
                (self.place != PlaceId::Lab).then(|| pair("view.place", self.place.name())),
            );
            let keys = self
                .view
                .iter()
                .filter(|(key, _)| with_drafts || !key.starts_with(DRAFT));
            link.extend(keys.map(|(key, value)| view_pair(key, value)));
            link
        };
        Some(link(true))
            .filter(|whole| whole.len() < limits::LINK)
            .unwrap_or_else(|| link(false))
    }

    /// Sets the key `view.KEY`; an empty value removes it.
    pub fn set_view(&mut self, key: &str, value: &str) {
        match value {
            "" => self.view.remove(key),
            _ => self.view.insert(key.into(), value.into()),
        };
    }

    /// Adds the way in which its file is read to another link that names that file.
    pub fn with_reading(&self, link: String) -> String {
        let read = self.view.get(READ).map(|options| view_pair(READ, options));
        link + &read.unwrap_or_default()
    }

    /// Gives a parameter the value that was typed, or keeps that as a draft if it is refused.
    pub fn enter(&mut self, key: Key, text: &str) {
        match self.scenario.set(key.param().key, text) {
            Ok(()) => self.view.remove(&draft_key(key)),
            Err(_) => self.view.insert(draft_key(key), text.into()),
        };
    }

    /// What was last typed for a parameter, and why it is refused, if it is.
    pub fn draft(&self, key: Key) -> Option<(&str, Error)> {
        let text = self.view.get(&draft_key(key))?;
        Some((
            text,
            self.scenario.clone().set(key.param().key, text).err()?,
        ))
    }

    /// Takes another scenario. A parameter that gets a new value loses its draft.
    pub fn set_scenario(&mut self, scenario: Scenario) {
        for key in scenario.differences(&self.scenario) {
            self.view.remove(&draft_key(key));
        }
        self.scenario = scenario;
    }

    pub fn drop_drafts(&mut self) {
        self.view.retain(|key, _| !key.starts_with(DRAFT));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn view_keys_survive_a_round_trip() {
        let link = "#v=1&preset=pvc&seed=7&view.note=a%26b&view.plots=catalog,traffic";
        let (address, notices) = Address::parse(link).unwrap();
        assert_eq!(address.view["note"], "a&b");
        assert_eq!((address.link(), notices), (link.into(), vec![]));
    }

    #[test]
    fn a_zoom_whose_ends_are_reversed_is_named_and_dropped() {
        assert_eq!(zoom("1.235..98.77"), Some((1.235, 98.77)));
        let (address, notices) = Address::parse("#v=1&preset=pvc&view.zoom.cost=9..1").unwrap();
        assert_eq!(address.link(), "#v=1&preset=pvc");
        assert!(notices[0].contains("9..1"), "{notices:?}");
    }

    #[test]
    fn an_unknown_place_is_named_and_the_scenario_opens_in_the_lab() {
        let (address, notices) = Address::parse("#v=1&preset=pvc&view.place=lap").unwrap();
        assert_eq!(address.link(), "#v=1&preset=pvc");
        assert!(notices[0].ends_with("Did you mean lab?"), "{notices:?}");
    }

    #[test]
    fn a_link_to_a_place_alone_opens_that_place_on_its_own_preset() {
        for &place in &PlaceId::ALL[1..] {
            let (address, _) = Address::parse(&format!("#view.place={}", place.name())).unwrap();
            assert_eq!(address, Address::home(place));
        }
    }

    #[test]
    fn only_the_bare_address_opens_the_tour() {
        let preset = |link| Address::parse(link).unwrap().0.scenario.origin().name;
        assert_eq!(["", "#"].map(preset), [TOUR; 2]);
        for link in [
            "#v=1",
            "#seed=1",
            "#seed=2",
            "#view.place=lab",
            "#view.present=1",
        ] {
            assert_eq!(preset(link), "popcap", "{link}");
        }
    }

    #[test]
    fn the_plots_of_copies_and_of_the_proxy_open_as_the_catalogs_average() {
        let opened = |view: &str| {
            Address::parse(&format!("#preset=pvc&{view}"))
                .unwrap()
                .0
                .link()
        };
        assert_eq!(
            opened(
                "view.plots=copies,traffic,proxy&view.slide=proxy&view.zoom.copies=1..9&view.hide.proxy=lru@none"
            ),
            "#v=1&preset=pvc&view.hide.catalog=lru@none&view.moment=average&view.plots=catalog,traffic\
             &view.slide=catalog&view.zoom.catalog=1..9"
        );
        assert!(opened("view.place=network&view.zoom.copies=1..9").ends_with("zoom.copies=1..9"));
    }
}
