//! Boxes on a torus with 2^32 whole coordinates along each axis.

use std::array::from_fn;
use std::hint::select_unpredictable as select;

pub const AXES: usize = 4;

pub type Point = [u32; AXES];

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
    /// Only the first `USED` axes are looked at.
    #[inline]
    pub fn exit<const USED: usize>(&self, target: &Point) -> Point {
        // The processor cannot predict any of the choices here, so they are made without branches.
        // How far the target is above the zone, and how far below it round the torus.
        let offsets: [u32; USED] = from_fn(|axis| target[axis].wrapping_sub(self.low[axis]));
        let up: [u32; USED] = from_fn(|axis| offsets[axis].saturating_sub(self.span[axis]));
        let down = offsets.map(u32::wrapping_neg);
        let gaps: [u32; USED] = from_fn(|axis| up[axis].min(down[axis]));
        let (mut exit_axis, mut widest) = (0, gaps[0]);
        for (axis, &gap) in gaps.iter().enumerate().skip(1) {
            exit_axis = select(gap >= widest, axis, exit_axis);
            widest = widest.max(gap);
        }
        // Along each axis the point is as far from the target as the zone is, and along the exit's
        // axis it is one step nearer.
        let mut point = [0; AXES];
        for axis in 0..USED {
            let remaining = gaps[axis].wrapping_sub(u32::from(axis == exit_axis));
            let step = select(up[axis] <= down[axis], remaining.wrapping_neg(), remaining);
            point[axis] = target[axis].wrapping_add(step);
        }
        point
    }
}
