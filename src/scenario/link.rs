//! Links: `#v=1&preset=popcap&proxy.cache=4000`.

use super::{Scenario, limits};
use crate::error::{Result, quoted, refuse};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// The version of the link and file formats.
pub const VERSION: u32 = 1;

/// Keys under this prefix say what the page shows, not what is simulated.
const VIEW_PREFIX: &str = "view.";

/// What a link held.
#[derive(Clone, Debug)]
pub struct Opened {
    pub scenario: Scenario,
    /// A sentence for each part that could not be used. The rest is in `scenario`.
    pub notices: Vec<String>,
    /// The `view.*` keys, prefix included, with their values.
    pub extras: Vec<(String, String)>,
}

/// `&key=value`, escaped as in a URL's query, except that `,`, `@` and `:` stay readable.
pub fn pair(key: &str, value: &str) -> String {
    let escaped = form_urlencoded::Serializer::new(String::new())
        .append_pair(key, value)
        .finish();
    let readable = escaped
        .replace("%2C", ",")
        .replace("%40", "@")
        .replace("%3A", ":");
    format!("&{readable}")
}

/// Why a link or file of this version may not open whole, if there is a reason.
pub(super) fn version_notice(what: &str, version: &str) -> Option<String> {
    match version.parse::<u64>() {
        Ok(number) if number == u64::from(VERSION) => None,
        Ok(number) if number > u64::from(VERSION) => Some(format!(
            "This {what} is from a newer version of PopCap Lab (format {number}; this one reads \
             {VERSION}), so its result may differ here. Update to open it as it was meant."
        )),
        _ => Some(format!("v cannot be {}. Use v={VERSION}.", quoted(version))),
    }
}

impl Scenario {
    /// The link to this scenario, from `#` on. It lists only what differs from the preset.
    pub fn link(&self) -> String {
        let mut link = format!("#v={VERSION}&preset={}", self.origin().name);
        link.extend(
            self.changed()
                .map(|key| pair(key.param().key, &self.text(key))),
        );
        link
    }

    /// Opens as much of a link as it can: a whole address, or the part from `#` on.
    pub(crate) fn from_link(link: &str) -> Result<Opened> {
        if link.len() > limits::LINK {
            refuse!(
                "The link has {} characters, and the limit is {}. Ask for a shorter one.",
                link.len(),
                limits::LINK
            );
        }
        let fragment = link
            .trim()
            .split_once('#')
            .map_or(link.trim(), |(_, after)| after);
        let pairs: Vec<_> = form_urlencoded::parse(fragment.as_bytes())
            .into_owned()
            .collect();
        let last = |name: &str| {
            pairs
                .iter()
                .rfind(|pair| pair.0 == name)
                .map(|pair| &pair.1)
        };

        let mut notices = Vec::from_iter(last("v").and_then(|v| version_notice("link", v)));
        let preset = last("preset").map_or_else(|| Ok(Self::default()), |name| Self::preset(name));
        let mut scenario = preset.unwrap_or_else(|error| {
            notices.push(error.to_string());
            Self::default()
        });
        let mut extras = Vec::new();
        for (key, value) in pairs {
            if key.starts_with(VIEW_PREFIX) {
                extras.push((key, value));
            } else if key != "v" && key != "preset" {
                notices.extend(
                    scenario
                        .set(&key, &value)
                        .err()
                        .map(|error| error.to_string()),
                );
            }
        }
        if notices.len() > limits::NOTICES {
            let more = notices.split_off(limits::NOTICES).len();
            notices.push(format!("{more} more parts of the link could not be used."));
        }
        Ok(Opened {
            scenario,
            notices,
            extras,
        })
    }
}

impl std::str::FromStr for Scenario {
    type Err = crate::error::Error;

    /// Reads a link, all of which must be valid.
    fn from_str(link: &str) -> Result<Self> {
        let opened = Self::from_link(link)?;
        match opened.notices.first() {
            Some(notice) => refuse!("{notice}"),
            None => Ok(opened.scenario),
        }
    }
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.link())
    }
}

impl<'de> Deserialize<'de> for Scenario {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}
