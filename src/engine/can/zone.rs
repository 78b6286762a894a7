//! Boxes on a torus with 2^32 whole coordinates along each axis.

pub const AXES: usize = 4;

pub type Point = [u32; AXES];

/// One of a zone's sides: `2 × axis` faces down the axis and `2 × axis + 1` faces up.
pub type Face = usize;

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
        // Without short circuits this is one vector comparison.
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

    fn high(&self, axis: usize) -> u32 {
        self.low[axis] + self.span[axis]
    }

    /// The faces at which `other` touches this zone: two if it also touches round the torus.
    pub fn faces_touching(self, other: Self) -> impl Iterator<Item = Face> {
        let mut apart =
            (0..AXES).filter(|&a| self.high(a) < other.low[a] || other.high(a) < self.low[a]);
        let faces = match (apart.next(), apart.next()) {
            (Some(a), None) => [
                (other.high(a).wrapping_add(1) == self.low[a]).then_some(2 * a),
                (self.high(a).wrapping_add(1) == other.low[a]).then_some(2 * a + 1),
            ],
            _ => [None, None],
        };
        faces.into_iter().flatten()
    }

    /// Where a message for `target` leaves the zone, or `None` if it has arrived: the face beyond
    /// which most of the way remains, and the point just outside it that is nearest the target.
    /// Only the first `USED` axes count.
    #[inline]
    pub fn exit<const USED: usize>(&self, target: &Point) -> Option<(Face, Point)> {
        use std::hint::select_unpredictable as select;
        let mut nearest = *target;
        // The gap, with the face in the low bits, so that one maximum finds both.
        let mut widest = 0;
        for axis in 0..USED {
            let offset = target[axis].wrapping_sub(self.low[axis]);
            let up = offset.saturating_sub(self.span[axis]);
            let down = offset.wrapping_neg();
            let rises = up <= down;
            nearest[axis] = target[axis].wrapping_add(select(rises, up.wrapping_neg(), down));
            widest =
                widest.max(u64::from(up.min(down)) << 3 | (2 * axis as u64 + u64::from(rises)));
        }
        if widest >> 3 == 0 {
            return None;
        }
        let face = (widest & 7) as Face;
        let step = (2 * (face as u32 & 1)).wrapping_sub(1);
        let beyond = std::array::from_fn(|axis| {
            nearest[axis].wrapping_add(select(axis == face / 2, step, 0))
        });
        Some((face, beyond))
    }
}
