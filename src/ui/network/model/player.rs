//! Which step is shown, and how far its animation has come.

/// The speeds on offer, as factors.
pub const SPEEDS: [f64; 6] = [0.5, 1.0, 2.0, 4.0, 16.0, 64.0];
/// How long a step's animation takes at speed 1.
const STEP_SECONDS: f64 = 2.0;
/// The pause for reading that follows it while playing, as a part of that.
const REST: f64 = 0.5;
/// Above this speed an animation would be a flicker.
const FASTEST_ANIMATED: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Player {
    pub step: usize,
    pub speed: f64,
    pub is_playing: bool,
    /// 0 as the step begins, and 1 or more once all of it is shown.
    phase: f64,
}

impl Default for Player {
    fn default() -> Self {
        Self {
            step: 0,
            speed: 1.0,
            is_playing: false,
            phase: 1.0,
        }
    }
}

impl Player {
    /// How much of the step to show, from 0 to 1.
    pub fn phase(&self, reduced_motion: bool) -> f64 {
        if reduced_motion || self.speed > FASTEST_ANIMATED {
            1.0
        } else {
            self.phase.min(1.0)
        }
    }

    pub fn is_moving(&self) -> bool {
        self.is_playing || self.phase < 1.0
    }

    /// Stops, with all of `step` shown.
    pub fn seek(&mut self, step: usize) {
        (self.step, self.phase, self.is_playing) = (step, 1.0, false);
    }

    /// Animates `step` from its beginning.
    pub fn begin(&mut self, step: usize) {
        (self.step, self.phase) = (step, 0.0);
    }

    /// Animates the next step, and stops after it.
    pub fn forward(&mut self, last: usize) {
        self.seek(self.step);
        if self.step < last {
            self.begin(self.step + 1);
        }
    }

    /// Plays on, or from the start if at the end.
    pub fn play(&mut self, last: usize) {
        self.begin(if self.step < last { self.step + 1 } else { 0 });
        self.is_playing = true;
    }

    pub fn tick(&mut self, seconds: f64, last: usize) {
        self.phase += seconds * self.speed / STEP_SECONDS;
        while self.is_playing && self.phase >= 1.0 + REST && self.step < last {
            self.phase -= 1.0 + REST;
            self.step += 1;
        }
        self.is_playing &= self.step < last || self.phase < 1.0;
    }
}
