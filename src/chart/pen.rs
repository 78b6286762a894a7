//! The colour, dash and marker that identify a series.

use super::{Colour, Theme};

/// Light and dark variants. The first six light ones are Okabe and Ito's colour-blind-safe set.
const COLOURS: [(u32, u32); 10] = [
    (0x0072b2, 0x3d9bf0),
    (0xd55e00, 0xf2762e),
    (0x009e73, 0x35d0a5),
    (0xcc79a7, 0xdc7fc0),
    (0xe69f00, 0xf5d547),
    (0x56b4e9, 0xb5e3ff),
    (0x22308f, 0x6470f0),
    (0x7a2238, 0xb8504a),
    (0x1c2330, 0xe6e9ef),
    (0x7b8494, 0x8b94a3),
];
const BLUE: u8 = 0;
const RED: u8 = 1;
const GREEN: u8 = 2;
const PINK: u8 = 3;
const AMBER: u8 = 4;
const SKY: u8 = 5;
const INDIGO: u8 = 6;
const WINE: u8 = 7;
/// How many colours are for ordinary series. The rest are for references.
const HUES: u8 = 8;
const INK: u8 = 8;
const GREY: u8 = 9;

/// Lengths drawn and skipped in turn, in pixels.
const DASHES: [&[f64]; 5] = [
    &[],
    &[7.0, 3.5],
    &[9.0, 3.0, 2.0, 3.0],
    &[4.0, 2.5],
    &[13.0, 3.5],
];
const STYLES: u8 = DASHES.len() as u8;
const DOTS: &[f64] = &[1.8, 2.6];

type ColourAndStyle = (u8, u8);

/// Colour and style with no proxy. Policies that meet in a paper differ in colour.
const PEER_PENS: [(&str, u8, u8); 19] = [
    ("popcap", BLUE, 3),
    ("prop", RED, 2),
    ("lru", GREEN, 3),
    ("lfu", AMBER, 2),
    ("fifo", SKY, 1),
    ("random", WINE, 4),
    ("pvc-r", RED, 1),
    ("pvc-p", BLUE, 0),
    ("wu-li", INDIGO, 0),
    ("lsu", PINK, 2),
    ("lsur", AMBER, 4),
    ("ha", INDIGO, 2),
    ("mc", RED, 0),
    ("on-miss", PINK, 4),
    ("marginal", INDIGO, 1),
    ("scarcity", WINE, 0),
    ("scarcity-local", PINK, 0),
    ("watching", SKY, 3),
    ("formula", AMBER, 1),
];

/// What a proxy policy adds to the peer policy's colour and style, then its own pen when the
/// peers cache nothing.
const PROXY_PENS: [(&str, ColourAndStyle, ColourAndStyle); 15] = [
    ("none", (0, 0), (GREY, 0)),
    ("popular", (0, 4), (SKY, 3)),
    ("prop", (0, 3), (INDIGO, 1)),
    ("popcap", (0, 2), (WINE, 3)),
    ("lru", (0, 1), (GREEN, 0)),
    ("fifo", (1, 0), (SKY, 1)),
    ("lfu", (2, 0), (AMBER, 2)),
    ("sieve", (3, 0), (RED, 3)),
    ("s3fifo", (4, 0), (PINK, 4)),
    ("belady", (5, 0), (INDIGO, 0)),
    ("clock", (6, 0), (WINE, 1)),
    ("arc", (7, 0), (BLUE, 2)),
    ("gdsf", (6, 2), (WINE, 4)),
    ("w-tinylfu", (7, 2), (BLUE, 4)),
    ("formula", (3, 2), (RED, 1)),
];

/// Systems that papers or presets draw beside another with the same peer policy.
const HYBRID_PENS: [(&str, u8, u8); 6] = [
    ("prop@popcap", AMBER, 0),
    ("prop@lru", BLUE, 3),
    ("prop@none", PINK, 1),
    ("lru@prop", AMBER, 1),
    ("lru@lru", RED, 4),
    ("watching@lru", INDIGO, 4),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pen {
    colour: u8,
    /// Chooses both the dash and the marker.
    style: u8,
    secondary: bool,
    fine: bool,
}

impl Pen {
    fn new(colour: u8, style: u8) -> Self {
        Self {
            colour,
            style: style % STYLES,
            secondary: false,
            fine: false,
        }
    }

    /// The pen of `PEER@PROXY`. It depends on the name alone, so it is the same in every plot.
    pub fn system(name: &str) -> Self {
        let listed = |pens: &[(&str, u8, u8)], name: &str| {
            let found = pens.iter().find(|pen| pen.0 == name);
            found.map(|&(_, colour, style)| Self::new(colour, style))
        };
        let (peer, proxy) = name.split_once('@').unwrap_or((name, "none"));
        let usual = || {
            let &(_, shift, alone) = PROXY_PENS.iter().find(|pen| pen.0 == proxy)?;
            if peer == "none" {
                return Some(Self::new(alone.0, alone.1));
            }
            let pen = listed(&PEER_PENS, peer)?;
            Some(Self::new(
                (pen.colour + shift.0) % HUES,
                pen.style + shift.1,
            ))
        };
        // A policy needs no line in these tables to get a pen of its own.
        let hashed = || Self::nth(name.bytes().fold(0, |h, b| (h * 31 + b as usize) % 997));
        listed(&HYBRID_PENS, name)
            .or_else(usual)
            .unwrap_or_else(hashed)
    }

    /// For series that are not systems. The first 40 all differ.
    pub fn nth(index: usize) -> Self {
        Self::new(
            (index % HUES as usize) as u8,
            (index % STYLES as usize) as u8,
        )
    }

    /// For optima, formulas and other curves to measure systems against.
    pub fn reference(index: usize) -> Self {
        const PENS: [(u8, u8); 6] = [
            (INK, 0),
            (GREY, 1),
            (INK, 3),
            (GREY, 0),
            (INK, 2),
            (GREY, 4),
        ];
        let (colour, style) = PENS[index % PENS.len()];
        Self::new(colour, style)
    }

    /// The same colour, dotted: a second quantity of the same system.
    pub fn secondary(self) -> Self {
        Self {
            secondary: true,
            ..self
        }
    }

    /// The same colour, thin and unbroken, for a curve so jagged that dashes would blur it.
    pub fn fine(self) -> Self {
        Self { fine: true, ..self }
    }

    pub fn colour(self, theme: Theme) -> Colour {
        let (light, dark) = COLOURS[usize::from(self.colour)];
        theme.pick(light, dark)
    }

    /// Its colour, moved towards that of text far enough to be read.
    pub(super) fn text_colour(self, theme: Theme) -> Colour {
        let [own, ink] = [self.colour(theme), theme.ink()].map(|colour| colour.rgb.to_be_bytes());
        let mixed = |at: usize| ((3 * u16::from(own[at]) + u16::from(ink[at])) / 4) as u8;
        Colour {
            rgb: u32::from_be_bytes(std::array::from_fn(mixed)),
            alpha: 1.0,
        }
    }

    /// The class in `web/plot.css` that sets `--pen` to this colour.
    pub fn class(self) -> String {
        format!("pen-{}", self.colour)
    }

    pub(super) fn dash(self) -> &'static [f64] {
        if self.secondary {
            DOTS
        } else if self.fine {
            &[]
        } else {
            DASHES[usize::from(self.style)]
        }
    }

    /// The marker's corners around the origin, for a radius of 1. None for a disc.
    pub(super) fn corners(self) -> &'static [(f64, f64)] {
        match self.style {
            0 => &[],
            1 => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            2 => &[(0.0, -1.35), (1.2, 0.85), (-1.2, 0.85)],
            3 => &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)],
            _ => &[(0.0, 1.35), (1.2, -0.85), (-1.2, -0.85)],
        }
    }

    pub(super) fn is_secondary(self) -> bool {
        self.secondary
    }

    pub(super) fn is_fine(self) -> bool {
        self.fine
    }

    pub(super) fn is_reference(self) -> bool {
        self.colour >= HUES
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{PRESETS, Scenario};

    fn all_differ<T: PartialEq>(items: &[T]) -> bool {
        (0..items.len()).all(|i| !items[..i].contains(&items[i]))
    }

    #[test]
    fn usual_rivals_differ_in_colour() {
        for rivals in [
            "popcap@popcap prop@popular lru@popular prop@popcap none@popular on-miss@popular \
             marginal@popular random@popular",
            "prop@prop prop@lru prop@none lru@prop none@prop none@lru",
            "pvc-r@none pvc-p@none lru@none lfu@none",
            "wu-li@none lru@none lfu@none fifo@none random@none",
            "fifo@none lru@none lsu@none lsur@none ha@none mc@none none@none",
            "none@fifo none@lru none@lfu none@sieve none@s3fifo none@belady",
        ] {
            let colours: Vec<_> = rivals.split(' ').map(|s| Pen::system(s).colour).collect();
            assert!(all_differ(&colours), "{rivals}");
        }
    }

    #[test]
    fn the_systems_of_each_preset_differ_in_colour() {
        for preset in PRESETS {
            let systems = Scenario::preset(preset.name).unwrap().systems();
            let colours: Vec<_> = systems
                .iter()
                .map(|s| Pen::system(&s.to_string()).colour)
                .collect();
            assert!(all_differ(&colours), "{}", preset.name);
        }
    }

    #[test]
    fn changing_either_policy_changes_the_pen() {
        let pen = |peer: &str, proxy: &str| Pen::system(&format!("{peer}@{proxy}"));
        for (proxy, ..) in PROXY_PENS {
            assert!(all_differ(&PEER_PENS.map(|p| pen(p.0, proxy))), "{proxy}");
        }
        for (peer, ..) in PEER_PENS {
            assert!(all_differ(&PROXY_PENS.map(|p| pen(peer, p.0))), "{peer}");
        }
    }

    #[test]
    fn the_stylesheet_has_the_same_colours() {
        let css = include_str!("../../web/plot.css");
        let (light, dark) = css.split_once("prefers-color-scheme: dark").unwrap();
        for pen in (0..=GREY).map(|colour| Pen::new(colour, 0)) {
            for (rules, theme) in [(light, Theme::Light), (dark, Theme::Dark)] {
                let rule = format!(".{} {{ --pen: {}; }}", pen.class(), pen.colour(theme).hex());
                assert!(rules.contains(&rule), "{rule}");
            }
        }
    }

    #[test]
    fn no_system_has_the_colour_of_a_source() {
        let css = include_str!("../../web/base.css");
        let (light, dark) = css.split_once("prefers-color-scheme: dark").unwrap();
        for (rules, theme) in [(light, Theme::Light), (dark, Theme::Dark)] {
            assert!(rules.contains(&format!("--proxy: {};", theme.proxy().hex())));
            for source in ["local", "proxy", "peer", "origin"] {
                let hex = &rules.split_once(&format!("--{source}: #")).unwrap().1[..6];
                let own = u32::from_str_radix(hex, 16).unwrap().to_be_bytes();
                for hue in 0..HUES {
                    let other = Pen::new(hue, 0).colour(theme).rgb.to_be_bytes();
                    let apart = own.iter().zip(other).map(|(a, b)| u32::from(a.abs_diff(b)));
                    assert!(
                        apart.sum::<u32>() >= 85,
                        "{source} and pen {hue}, {theme:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn forty_numbered_pens_differ() {
        assert!(all_differ(&(0..40).map(Pen::nth).collect::<Vec<_>>()));
    }
}
