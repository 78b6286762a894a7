//! Boxes on a torus with 2^32 whole coordinates along each axis.

use std::hint::select_unpredictable as select;

pub const AXES: usize = 4;

pub type Point = [u32; AXES];

/// Unlike a loop, this is straight code, which the compiler turns into vector instructions.
#[inline]
fn by_axis(coordinate: impl Fn(usize) -> u32) -> Point {
    [coordinate(0), coordinate(1), coordinate(2), coordinate(3)]
}

/// Spreads a number over the space with two steps of SplitMix64.
#[inline]
pub fn point(seed: u64) -> Point {
    let mix = |step: u64| {
        let z = seed.wrapping_add(step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    };
    let (a, b) = (mix(1), mix(2));
    [a as u32, (a >> 32) as u32, b as u32, (b >> 32) as u32]
}

/// The coordinates `low..=low + span` on each axis. Zones come from halving, so none wraps round,
/// and an axis that the network does not use stays whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone {
    pub low: Point,
    pub span: [u32; AXES],
}

impl Zone {
    pub const WHOLE: Self = Self {
        low: [0; AXES],
        span: [u32::MAX; AXES],
    };

    #[inline]
    pub fn contains(&self, point: &Point) -> bool {
        // Testing all axes without stopping early lets the compiler use one vector comparison.
        (0..AXES).fold(true, |inside, axis| {
            inside & (point[axis].wrapping_sub(self.low[axis]) <= self.span[axis])
        })
    }

    /// The lower and the upper half, unless the zone is one coordinate thin.
    pub fn halves(&self, axis: usize) -> Option<[Self; 2]> {
        if self.span[axis] == 0 {
            return None;
        }
        let mut lower = *self;
        lower.span[axis] /= 2;
        let mut upper = lower;
        upper.low[axis] += lower.span[axis] + 1;
        Some([lower, upper])
    }

    /// The point just outside the zone to which a message for `target`, which lies outside, goes next.
    /// It is on the face beyond which most of the way remains, and is the nearest there to the target.
    #[inline]
    pub fn exit(&self, target: &Point) -> Point {
        const STEPS: [Point; AXES] = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
        // The processor cannot predict any of the choices here, so they are made without branches.
        // Read with a sign, a difference from the zone's middle takes the shorter way round the torus.
        let halves = by_axis(|axis| self.span[axis] / 2);
        let offsets = by_axis(|axis| (self.low[axis] + halves[axis]).wrapping_sub(target[axis]));
        let signs = by_axis(|axis| (offsets[axis] as i32 >> 31) as u32);
        // A zone reaches one further above its middle than below, unless it is one coordinate thin.
        let gaps = by_axis(|axis| {
            let thin = u32::from(self.span[axis] == 0) & signs[axis];
            ((offsets[axis] ^ signs[axis]) + thin).saturating_sub(halves[axis])
        });
        let (low, high) = (
            usize::from(gaps[1] >= gaps[0]),
            2 + usize::from(gaps[3] >= gaps[2]),
        );
        let step = STEPS[select(gaps[2].max(gaps[3]) >= gaps[0].max(gaps[1]), high, low)];
        // Along each axis the point is as far from the target as the zone is, and along the exit's
        // axis it is one step nearer.
        by_axis(|axis| {
            let remaining = gaps[axis].wrapping_sub(step[axis]);
            target[axis].wrapping_add((remaining ^ signs[axis]).wrapping_sub(signs[axis]))
        })
    }
}
