//! The answer as sentences and tables, which the page and the command both show.

use super::answer::{AGREEMENT, Answer, Check, Decision, Hits, Load};
use super::question::Price;
use super::runs::Sizing;
use crate::chart::{number, percent};
use crate::data::VideoNames;
use crate::import::{bytes_in_words, seconds_in_words};
use crate::scenario::{Fetching, Key};

/// The first row holds the headings.
pub type Table = Vec<Vec<String>>;

/// A share with one decimal, so that a column's shares line up.
pub fn share(fraction: f64) -> String {
    match (fraction * 1000.0).round() / 10.0 {
        points @ ..0.0 => format!("−{:.1}%", -points),
        points => format!("{:.1}%", points.abs()),
    }
}

fn bit_rate(bits: f64) -> String {
    let units = [(1e9, "Gbit/s"), (1e6, "Mbit/s"), (1e3, "kbit/s")];
    let (worth, unit) = units
        .into_iter()
        .find(|unit| bits >= unit.0)
        .unwrap_or((1.0, "bit/s"));
    format!("{} {unit}", number(bits / worth))
}

impl Answer {
    pub fn headline(&self) -> String {
        let goal = percent(self.goal);
        match &self.decision {
            _ if self.bytes == 0.0 => "No request comes after the warm-up.".into(),
            Decision::Met(_, load) => format!(
                "A cache of {} saves {goal} of the origin's traffic.",
                load.size
            ),
            Decision::Unmet(_) if self.goal > self.ideal => {
                format!("No cache can save {goal} of this traffic.")
            }
            Decision::Unmet(_) => {
                format!("No cache with these settings can save {goal} of this traffic.")
            }
        }
    }

    /// What the proposed cache is worth, or why there is none.
    pub fn explanation(&self, price: Option<&Price>) -> String {
        let Decision::Unmet(eased) = &self.decision else {
            return self.worth(price);
        };
        if self.bytes == 0.0 {
            return "Shorten the warm-up.".into();
        }
        let mut sentences = Vec::new();
        if self.goal > self.ideal {
            sentences.push(format!(
                "Of the bytes, {} are asked for the first time, and must come from the origin. In a longer log, or after a warm-up, fewer would be.",
                share(1.0 - self.ideal)
            ));
        }
        sentences.push(match self.most {
            ..0.0 => format!(
                "Even the best size adds {} to the origin's traffic.",
                share(-self.most)
            ),
            most => format!("The most that any size saves is {}.", share(most)),
        });
        for &(key, value, saved) in eased.iter().filter(|eased| eased.2 >= self.most + 0.001) {
            let change = match key {
                Key::ProxyFetch if value == "range" => {
                    "If a miss fetched only its range, which small slices come near to,".into()
                }
                Key::ProxyFetch => format!("If a miss fetched only a slice of {value},"),
                Key::ProxyTtl => "If copies never expired,".into(),
                Key::ProxyInactive => "If unused copies stayed,".into(),
                _ => "If files were cached from their first request,".into(),
            };
            sentences.push(format!("{change} it would save {}.", share(saved)));
        }
        sentences.join(" ")
    }

    fn worth(&self, price: Option<&Price>) -> String {
        let reach = format!(
            "It is the smallest LRU cache that does, and no size saves more than {}.",
            share(self.most)
        );
        let Some(bytes) = self.bytes_saved_a_month() else {
            return format!("{reach} A month's saving needs a log with times and sizes.");
        };
        let money = price.map_or(String::new(), |price| {
            format!(", which is worth {} at your price", price.spell(bytes))
        });
        format!(
            "{reach} If the log's {} are typical, it saves {} in a month of 30 days{money}.",
            seconds_in_words(self.seconds),
            bytes_in_words(bytes)
        )
    }

    /// What the origin sends, with a column for no cache, the present one and the proposed one.
    pub fn load_table(&self, price: Option<&Price>) -> Table {
        let loads = self.loads();
        let row = |heading: &str, cell: &dyn Fn(&Load) -> Option<String>| {
            let cells = loads.iter().map(|load| cell(load.1));
            [Some(heading.into())].into_iter().chain(cells).collect()
        };
        let names = loads.iter().map(|load| load.0.clone());
        let rows = [
            Some(["Origin".into()].into_iter().chain(names).collect()),
            row("Saved", &|load| Some(share(load.saving))),
            row("Peak", &|load| load.origin_peak.map(bit_rate)),
            row("95th percentile", &|load| load.origin_p95.map(bit_rate)),
            row("In a month", &|load| {
                load.origin_bytes_a_month.map(bytes_in_words)
            }),
            row("Its cost", &|load| {
                Some(price?.spell(load.origin_bytes_a_month?))
            }),
        ];
        rows.into_iter().flatten().collect()
    }

    pub fn missed_title(&self) -> String {
        match self.present.as_ref().or(self.proposed()) {
            Some(load) => format!("The videos that a cache of {} misses most", load.size),
            None => "The videos that the origin sends most of".into(),
        }
    }

    pub fn missed_table(&self, names: &VideoNames) -> Table {
        let headings = ["Video", "Share of all misses", "Its bytes missed"].map(String::from);
        let rows = self.missing().most_missed.iter().map(|missed| {
            let name = names.get(missed.video).map_or_else(
                || format!("Video of rank {}", missed.video + 1),
                String::from,
            );
            vec![name, share(missed.of_all), share(missed.of_its_own)]
        });
        [headings.into()].into_iter().chain(rows).collect()
    }

    pub fn about_peers(&self, sizing: &Sizing) -> String {
        let (Some(peers), Some((world, _))) = (self.peers, &sizing.swarm) else {
            return "What peers would save needs a log that has times, and tells its clients apart.".into();
        };
        let both = peers.watching_with_cache.map_or(String::new(), |both| {
            format!(", or {} together with the proposed cache", share(both))
        });
        format!(
            "Viewers who share only what they are watching, as WebRTC players do, would save {}{both}. \
             That takes each video to play at {} kbps, and every upload to succeed. \
             The best case is {}, if every viewer kept all that it had watched and never left.",
            share(peers.watching),
            number(world.number(Key::CatalogRate)),
            share(peers.best_case)
        )
    }
}

impl Check {
    pub fn table(&self, sizing: &Sizing) -> Table {
        let row = |name: &str, of_requests, of_bytes| {
            let of_bytes = sizing.sizes.are_bytes.then_some(of_bytes);
            [name.into(), of_requests]
                .into_iter()
                .chain(of_bytes)
                .collect()
        };
        let hits = |name, hits: Hits| row(name, share(hits.hit_ratio), share(hits.byte_hit_ratio));
        let headings = row("Hits", "Of requests".into(), "Of bytes".into());
        let predicted = self.predicted.map(|predicted| hits("Predicted", predicted));
        [headings, hits("Logged", self.logged)]
            .into_iter()
            .chain(predicted)
            .collect()
    }

    pub fn verdict(&self, sizing: &Sizing) -> String {
        let proviso = match self.coverage {
            ..0.99 => format!(
                " Only {} of the requests have a cache status, and are counted here.",
                share(self.coverage)
            ),
            _ => String::new(),
        };
        self.comparison(sizing) + &proviso
    }

    fn comparison(&self, sizing: &Sizing) -> String {
        let Some(predicted) = self.predicted else {
            return "The log has its cache's own hits. Give that cache's size and settings, to check the prediction against them.".into();
        };
        let gap = self.logged.above(predicted);
        let mut sentences = vec![match gap {
            _ if gap.abs() <= AGREEMENT => format!(
                "The prediction agrees with the log, within {:.1} points.",
                (1000.0 * gap.abs()).ceil().max(1.0) / 10.0
            ),
            _ => format!(
                "The prediction disagrees with the log by {:.1} points, so do not rely on the other figures yet.",
                100.0 * gap.abs()
            ),
        }];
        let cause = if gap.abs() <= AGREEMENT {
            ""
        } else if gap < 0.0 {
            "The real cache has fewer hits. It may be smaller, or drop copies sooner: nginx's inactive is 600 s unless it is set, and the origin's Cache-Control sets a time to live. Or its key may keep a token that differs between viewers."
        } else if self.hits_at_first > 0.001 {
            "The real cache has more hits, some at a video's first request, so it was not empty when the log began. A warm-up leaves the start out."
        } else {
            "The real cache has more hits. It may be larger, keep copies longer, or fetch more on a miss."
        };
        sentences.extend((!cause.is_empty()).then(|| cause.into()));
        if sizing.trace.domain.is_some() {
            sentences.push(
                "The prediction has a cache of this size in each of the log's domains.".into(),
            );
        }
        if sizing.world.fetching() != Fetching::Range {
            sentences.push("Both count a range as a hit even if its file was fetched a moment before, so hits can exceed the saving.".into());
        }
        sentences.join(" ")
    }
}
