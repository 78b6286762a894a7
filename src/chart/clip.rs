//! Geometry in pixels that plotters lacks: clipping, thinning and dashing.

use super::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn between(a: Point, b: Point) -> Self {
        Self {
            left: a.0.min(b.0),
            top: a.1.min(b.1),
            right: a.0.max(b.0),
            bottom: a.1.max(b.1),
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn grown(self, by: f64) -> Self {
        Self::between(
            (self.left - by, self.top - by),
            (self.right + by, self.bottom + by),
        )
    }

    pub fn holds(self, point: Point) -> bool {
        self.nearest(point) == point
    }

    pub fn meets(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn nearest(self, (x, y): Point) -> Point {
        (
            x.max(self.left).min(self.right),
            y.max(self.top).min(self.bottom),
        )
    }

    /// How far inside each of the four sides a point is.
    fn depths(self, (x, y): Point) -> [f64; 4] {
        [x - self.left, self.right - x, y - self.top, self.bottom - y]
    }

    /// The part of a straight line that lies inside (Liang and Barsky).
    pub fn clip_line(self, a: Point, b: Point) -> Option<(Point, Point)> {
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        for (from, to) in self.depths(a).into_iter().zip(self.depths(b)) {
            match (from < 0.0, to < 0.0) {
                (true, true) => return None,
                (true, false) => enter = enter.max(from / (from - to)),
                (false, true) => leave = leave.min(from / (from - to)),
                (false, false) => {}
            }
        }
        // `nearest` absorbs the rounding of lines that start very far away.
        let at = |part: f64| self.nearest(along(a, b, part));
        (enter <= leave).then(|| (at(enter), at(leave)))
    }

    /// The stretches of a path that lie inside.
    pub fn clip_path(self, path: &[Point]) -> Vec<Vec<Point>> {
        let mut stretches: Vec<Vec<Point>> = Vec::new();
        for (a, b) in path
            .windows(2)
            .filter_map(|ab| self.clip_line(ab[0], ab[1]))
        {
            match stretches.last_mut() {
                Some(stretch) if stretch.last() == Some(&a) => stretch.push(b),
                _ => stretches.push(vec![a, b]),
            }
        }
        stretches
    }

    /// The part of a polygon that lies inside (Sutherland and Hodgman).
    pub fn clip_polygon(self, mut corners: Vec<Point>) -> Vec<Point> {
        for side in 0..4 {
            let mut kept = Vec::new();
            for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let (from, to) = (self.depths(a)[side], self.depths(b)[side]);
                if from >= 0.0 {
                    kept.push(a);
                }
                if (from < 0.0) != (to < 0.0) {
                    kept.push(along(a, b, from / (from - to)));
                }
            }
            corners = kept;
        }
        corners.into_iter().map(|p| self.nearest(p)).collect()
    }
}

fn along(a: Point, b: Point, part: f64) -> Point {
    if part >= 1.0 {
        b
    } else {
        (a.0 + (b.0 - a.0) * part, a.1 + (b.1 - a.1) * part)
    }
}

fn distance(a: Point, b: Point) -> f64 {
    libm::hypot(b.0 - a.0, b.1 - a.1)
}

/// Keeps the first, highest, lowest and last point of each pixel column, so no spike is lost.
pub fn thinned(path: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in path.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let (mut top, mut bottom) = (0, 0);
        for (index, point) in column.iter().enumerate() {
            if point.1 < column[top].1 {
                top = index;
            } else if point.1 > column[bottom].1 {
                bottom = index;
            }
        }
        kept.extend([0, top.min(bottom), top.max(bottom), column.len() - 1].map(|i| column[i]));
    }
    kept.dedup();
    kept
}

/// Cuts a path into dashes. `pattern` has the lengths drawn and skipped in turn.
pub fn dashed(path: Vec<Point>, pattern: &[f64], scale: f64) -> Vec<Vec<Point>> {
    /// A path this long is a scribble in which no dash could be seen.
    const LONGEST: f64 = 20_000.0;
    let length: f64 = path.windows(2).map(|ab| distance(ab[0], ab[1])).sum();
    if pattern.is_empty() || path.is_empty() || length > LONGEST {
        return vec![path];
    }
    let mut dashes = Vec::new();
    let mut dash = vec![path[0]];
    let (mut turn, mut left) = (0, pattern[0] * scale);
    for ab in path.windows(2) {
        let (length, mut done) = (distance(ab[0], ab[1]), 0.0);
        while length - done > left {
            done += left;
            let cut = along(ab[0], ab[1], done / length);
            dash.push(cut);
            dashes.push(std::mem::replace(&mut dash, vec![cut]));
            turn += 1;
            left = pattern[turn % pattern.len()] * scale;
        }
        left -= length - done;
        dash.push(ab[1]);
    }
    dashes.push(dash);
    dashes.into_iter().step_by(2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_is_cut_off_and_not_flattened() {
        let area = Rect::between((0.0, 0.0), (10.0, 10.0));
        assert_eq!(
            area.clip_path(&[(0.0, 0.0), (4.0, 20.0), (8.0, 0.0)]),
            [[(0.0, 0.0), (2.0, 10.0)], [(6.0, 10.0), (8.0, 0.0)]]
        );
        assert_eq!(
            area.clip_polygon(vec![(0.0, 0.0), (4.0, 20.0), (8.0, 0.0)]),
            [(0.0, 0.0), (2.0, 10.0), (6.0, 10.0), (8.0, 0.0)]
        );
    }

    #[test]
    fn thinning_keeps_a_spike() {
        let mut path: Vec<Point> = (0..10_000).map(|i| (f64::from(i) / 1e3, 5.0)).collect();
        path[4321].1 = 9.0;
        let kept = thinned(&path);
        assert_eq!(kept.len(), 21);
        assert!(kept.contains(&path[4321]));
    }

    #[test]
    fn dashes_turn_corners() {
        let dashes = dashed(vec![(0.0, 0.0), (2.0, 0.0), (2.0, 4.0)], &[3.0, 1.0], 1.0);
        assert_eq!(dashes[0], [(0.0, 0.0), (2.0, 0.0), (2.0, 1.0)]);
        assert_eq!(dashes[1..], [[(2.0, 2.0), (2.0, 4.0)]]);
    }
}
