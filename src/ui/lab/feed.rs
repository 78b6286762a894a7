//! The runs that feed the Lab's plots.

use super::batch::{Batch, with};
use super::cost;
use crate::error::Result;
use crate::scenario::{Key, Scenario};
use crate::study::Vary;

/// The runs behind a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feed {
    /// The scenario itself.
    Main,
    Thresholds,
    CacheSizes,
    /// The same visits, with peers that keep and serve all they watch.
    Ideal,
}

/// Percentages of the slider's range.
const CACHE_SIZES: [f64; 9] = [1.0, 2.0, 5.0, 10.0, 20.0, 35.0, 50.0, 75.0, 100.0];

impl Feed {
    /// The metric that an estimate of these runs must get right, if it has one.
    pub fn estimated_by(self) -> Option<&'static str> {
        match self {
            Self::Thresholds => Some("cost"),
            Self::CacheSizes => Some("miss_ratio"),
            Self::Main | Self::Ideal => None,
        }
    }

    pub fn plan(self, scenario: &Scenario) -> Result<Batch> {
        match self {
            Self::Main => Batch::of(scenario),
            Self::Thresholds => cost::sweep(scenario, &cost::COARSE),
            Self::Ideal => {
                let plays = scenario.number(Key::WorkloadPlays);
                let longest_visit = if plays.is_finite() {
                    plays
                } else {
                    scenario.number(Key::WorkloadPlaysMost)
                };
                let settings = [
                    (Key::Systems, "fifo@none"),
                    (Key::PeersCache, &longest_visit.to_string()),
                    (Key::PeersUploadSlots, "unlimited"),
                    (Key::PeersFastShare, "0"),
                ];
                Batch::of(
                    &settings
                        .iter()
                        .fold(scenario.clone(), |s, (key, text)| with(&s, *key, text)),
                )
            }
            Self::CacheSizes => Batch::along(scenario, Some(Self::cache_sizes(scenario)), true),
        }
    }

    pub fn cache_sizes(scenario: &Scenario) -> Vary {
        let key = Key::ProxyCache;
        let (most, unit) = (scenario.slider(key).1, scenario.size(key).unit);
        let values = CACHE_SIZES.map(|part| format!("{}{unit}", most * part / 100.0));
        Vary {
            key,
            values: values.into(),
        }
    }
}
