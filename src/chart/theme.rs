//! Colours and sizes for a screen, a projector or paper.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    /// As 0xRRGGBB.
    pub rgb: u32,
    pub alpha: f64,
}

impl Colour {
    #[cfg(test)]
    pub fn hex(self) -> String {
        format!("#{:06x}", self.rgb)
    }

    pub fn faded(self, alpha: f64) -> Self {
        Self {
            alpha: self.alpha * alpha,
            ..self
        }
    }
}

impl Theme {
    pub(super) fn pick(self, light: u32, dark: u32) -> Colour {
        let rgb = match self {
            Self::Light => light,
            Self::Dark => dark,
        };
        Colour { rgb, alpha: 1.0 }
    }

    pub fn paper(self) -> Colour {
        self.pick(0xffffff, 0x1a1d27)
    }

    pub fn ink(self) -> Colour {
        self.pick(0x1b1f2a, 0xe8eaf1)
    }

    pub fn muted(self) -> Colour {
        self.pick(0x565e70, 0xa4abbd)
    }

    /// The colour that stands for the proxy as a source, here and in `web/base.css`.
    pub(super) fn proxy(self) -> Colour {
        self.pick(0x9436c4, 0xc48bff)
    }

    pub(super) fn grid(self) -> Colour {
        self.ink().faded(0.08)
    }
}

/// A projector wants a larger `font` and `weight`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub theme: Theme,
    /// The height of tick labels, in pixels.
    pub font: f64,
    /// A factor on line widths, dashes and markers.
    pub weight: f64,
}

impl Look {
    pub fn normal(theme: Theme) -> Self {
        Self {
            theme,
            font: 11.5,
            weight: 1.0,
        }
    }
}
