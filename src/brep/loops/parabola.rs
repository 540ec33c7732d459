//! Quadratic arcs in the plane of a surface's parameters.

use glam::DVec2;

/// The three control points of a quadratic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub struct Parabola(pub [DVec2; 3]);

impl Parabola {
    /// The one that passes through these points at 0, ½ and 1.
    pub fn through(start: DVec2, middle: DVec2, end: DVec2) -> Self {
        Self([start, middle + (middle - 0.5 * (start + end)), end])
    }

    pub fn line(start: DVec2, end: DVec2) -> Self {
        Self([start, 0.5 * (start + end), end])
    }

    pub fn point(&self, t: f64) -> DVec2 {
        let [a, b, c] = self.0;
        if t >= 1.0 { c } else { a + t * (2.0 * (b - a) + t * ((c - b) - (b - a))) }
    }

    pub fn tangent(&self, t: f64) -> DVec2 {
        let [a, b, c] = self.0;
        2.0 * ((1.0 - t) * (b - a) + t * (c - b))
    }

    /// The integral of (`base` − v) du, whose sum round a loop is the area on the loop's left.
    pub fn area_above(&self, base: f64) -> f64 {
        let [a, b, c] = self.0;
        (base - 0.5 * (a.y + c.y)) * (c.x - a.x) + (b - a).perp_dot(c - a) / 3.0
    }

    /// Up to three parts, along each of which both coordinates only rise or only fall.
    pub fn monotone_parts(self) -> impl Iterator<Item = Self> {
        let [a, b, c] = self.0;
        let turns =
            ((a - b) / ((c - b) - (b - a))).to_array().map(|t| if t > 1e-6 && t < 1.0 - 1e-6 { t } else { 0.0 });
        let cuts = [0.0, turns[0].min(turns[1]), turns[0].max(turns[1]), 1.0];
        (0..3).filter(move |&k| cuts[k] < cuts[k + 1]).map(move |k| self.part([cuts[k], cuts[k + 1]]))
    }

    /// The part between two parameters, along which it must be monotone.
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        let (start, end) = (self.point(from), self.point(to));
        let control = start + 0.5 * (to - from) * self.tangent(from);
        Self([start, control.max(start.min(end)).min(start.max(end)), end])
    }

    /// On a monotone arc, the parameter at which coordinate `k` is nearest to `value`.
    pub fn solve(&self, k: usize, value: f64) -> f64 {
        let [a, b, c] = self.0.map(|point| point[k]);
        let [share, control] = (DVec2::new(value - a, b - a) / (c - a)).to_array();
        match share {
            1.0.. => 1.0,
            // The root of (1 − 2 control) t² + 2 control t = share, in the form that does not cancel.
            _ if share > 0.0 => share / (control + (control * control + (1.0 - 2.0 * control) * share).max(0.0).sqrt()),
            _ => 0.0,
        }
    }

    /// The box of the part of a monotone arc that is between the corners `low` and `high`.
    pub fn clipped(&self, low: DVec2, high: DVec2) -> Option<[DVec2; 2]> {
        let [a, b] = self.range_within(low, high)?.map(|t| self.point(t));
        Some([a.min(b), a.max(b)])
    }

    /// The parameters at the ends of that part.
    #[inline]
    pub fn range_within(&self, low: DVec2, high: DVec2) -> Option<[f64; 2]> {
        let [start, _, end] = self.0;
        let (least, most) = (start.min(end), start.max(end));
        if least.cmpgt(high).any() || most.cmplt(low).any() {
            return None;
        }
        let (mut from, mut to) = (0.0f64, 1.0f64);
        for k in (0..2).filter(|&k| least[k] < low[k] || most[k] > high[k]) {
            let (a, b) = (self.solve(k, low[k]), self.solve(k, high[k]));
            (from, to) = (from.max(a.min(b)), to.min(a.max(b)));
        }
        (from <= to).then_some([from, to])
    }
}
