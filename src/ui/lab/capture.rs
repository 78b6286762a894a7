//! What "Add to a lesson" takes from the Lab.

use super::charts::Chart;
use super::feed::Feed;
use super::{board, cost, explore, panel};
use crate::error::Result;
use crate::lesson::draft::{Capture, Picture};
use crate::scenario::Key;
use crate::study::Vary;
use crate::study::labels::in_sentence;
use crate::ui::lanes::{self, sight};
use crate::ui::{App, dom};
use web_sys::Element;

/// The name of the card that fills most of the window, if any is in it.
fn card_in_sight(lab: &Element) -> Option<String> {
    let bottom = f64::from(dom::root().client_height());
    let area = |card: &Element| {
        let place = card.get_bounding_client_rect();
        place.width() * (place.bottom().min(bottom) - place.top().max(0.0))
    };
    let cards = dom::find_all(lab, "[data-slide]").into_iter().rev();
    let largest = cards
        .filter(|card| area(card) > 0.0)
        .max_by(|a, b| area(a).total_cmp(&area(b)));
    largest?.get_attribute("data-slide")
}

/// `charts` are those that the Lab shows, its subject first.
pub fn view(app: &App, lab: &Element, charts: &[&Chart]) -> Result<Capture> {
    let (scenario, mut sliders) = (app.runnable()?, panel::main_keys(app));
    let name = card_in_sight(lab).or(charts.first().map(|chart| chart.name.into()));
    let name = name.unwrap_or_default();
    let picture = match charts.iter().find(|chart| chart.name == name) {
        Some(chart) if name == lanes::NAME => Picture::of_catalog(
            chart.title,
            &scenario,
            app.view(sight::MOMENT).map(String::from),
        ),
        Some(chart) => {
            let mut picture = Picture::new(chart.title, chart.measure, &scenario);
            if chart.feed == Feed::Thresholds {
                let values = cost::COARSE.map(|threshold| threshold.to_string()).into();
                picture.vary = Some(Vary {
                    key: Key::ProxyThreshold,
                    values,
                });
                picture.systems = vec![cost::system(&scenario)];
                sliders = cost::KEYS.into();
            } else if chart.feed == Feed::CacheSizes {
                picture.vary = Some(Feed::cache_sizes(&scenario));
            }
            picture
        }
        None if name == explore::NAME && app.view(explore::NAME).is_some() => {
            let (vary, metric) = (explore::FIRST.vary(app)?, explore::metric(app)?);
            let title = format!(
                "{} by {}",
                metric.label,
                in_sentence(vary.key.param().label)
            );
            sliders.insert(0, vary.key);
            Picture {
                vary: Some(vary),
                ..Picture::new(&title, metric.name, &scenario)
            }
        }
        None => {
            let mut picture =
                Picture::new("What is left for the origin", "origin_share", &scenario);
            if name == board::NAME {
                picture.systems.extend(board::reference(app));
            }
            picture
        }
    };
    Ok(Capture {
        scenario,
        picture,
        sliders,
        network: None,
    })
}
