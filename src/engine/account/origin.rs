//! The video server. It has every video, but its link may be slower than a video plays.

use crate::random::{Stream, fixed_unit};
use crate::scenario::{Key, Scenario};
use crate::units::VideoId;

pub struct Origin {
    /// Each video's link has a speed between these two, as a multiple of the encoding rate.
    slowest: f64,
    fastest: f64,
    seed: u64,
}

impl Origin {
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            slowest: scenario.number(Key::OriginSlowest),
            fastest: scenario.number(Key::OriginFastest),
            seed: scenario.seed(),
        }
    }

    /// The share of a video's bytes that the origin cannot deliver by the time they are to play.
    #[inline]
    pub fn late_share(&self, video: VideoId) -> f64 {
        if self.slowest >= 1.0 {
            return 0.0;
        }
        let luck = fixed_unit(self.seed, Stream::OriginLink, video.0);
        let speed = self.slowest + (self.fastest - self.slowest) * luck;
        (1.0 - speed).max(0.0)
    }
}
