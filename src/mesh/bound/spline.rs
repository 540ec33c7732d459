//! The distance between a triangle and its piece of a spline surface.
//!
//! The point with barycentric coordinates λ is paired with the surface's point at Σ λₖ xₖ + 4 Σ λₖ λⱼ dₖ, where side
//! k runs from corner k to the next, j. The *bend* dₖ moves the side's middle to where the surface is nearest, so
//! that uneven parameters cost little. It depends on the side alone, so the pairing is continuous across a face.

use glam::{DMat3, DVec2, DVec3};

use super::cells::{Cell, Cells};
use super::closed_form::bulge_range;
use super::quadratic::Quadratic;

/// The greatest values of 2 λₖ λⱼ |λₖ − λⱼ| and of 4 λ₀ λ₁ λ₂, rounded up.
const ALONG_SIDE: f64 = 0.1925;
const IN_MIDDLE: f64 = 0.1482;

/// The most periods that a triangle is followed through.
const MOST_PERIODS: f64 = 4.0;

pub struct BentTriangle {
    pub corners: [DVec2; 3],
    pub points: [DVec3; 3],
    pub bends: [DVec2; 3],
    /// How far the middle of the last side is moved, within the plane of the triangle that it is half of. That
    /// is how a quadrilateral with one side on a pole is laid over a triangle.
    pub swerve: DVec3,
    /// Roughly the surface's normal. Any direction gives a true bound.
    pub normal: DVec3,
}

/// A convex part of a triangle, by λ₁ and λ₂. Four clips of a triangle leave at most seven corners.
#[derive(Clone, Copy)]
struct Polygon {
    corners: [DVec2; 12],
    count: usize,
}

/// A triangle as it is taken down the tree of cells.
struct Descent {
    triangle: BentTriangle,
    origin: DVec3,
    turn: DMat3,
    /// The least and the greatest that the bends add to each parameter.
    play: [[f64; 2]; 2],
    enough: f64,
}

impl Polygon {
    const WHOLE: Self = {
        let mut corners = [DVec2::ZERO; 12];
        (corners[1], corners[2]) = (DVec2::X, DVec2::Y);
        Self { corners, count: 3 }
    };

    fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> {
        (0..self.count).map(|k| [self.corners[k], self.corners[if k + 1 == self.count { 0 } else { k + 1 }]])
    }

    /// The part where a linear function is not negative.
    fn clipped(&self, height: impl Fn(DVec2) -> f64) -> Self {
        let mut kept = Self { count: 0, ..*self };
        for [from, to] in self.sides() {
            let (here, there) = (height(from), height(to));
            if kept.count + 2 > kept.corners.len() {
                return *self;
            }
            if here >= 0.0 {
                (kept.corners[kept.count], kept.count) = (from, kept.count + 1);
            }
            if (here > 0.0 && there < 0.0) || (here < 0.0 && there > 0.0) {
                (kept.corners[kept.count], kept.count) = (from.lerp(to, here / (here - there)), kept.count + 1);
            }
        }
        kept
    }

    fn surrounds(&self, point: DVec2) -> bool {
        let areas = || self.sides().map(|[from, to]| (from - point).perp_dot(to - point));
        point.is_finite() && areas().all(|area| area >= -1e-14) && areas().sum::<f64>() > 1e-13
    }
}

impl Descent {
    /// The part of `polygon` that may be paired with parameters after `cut`, or before it.
    fn beyond(&self, polygon: &Polygon, axis: usize, cut: f64, after: bool) -> Polygon {
        let [a, b, c] = self.triangle.corners.map(|corner| corner[axis]);
        let (start, sign) = (a - cut + self.play[axis][usize::from(after)], if after { 1.0 } else { -1.0 });
        polygon.clipped(|at| sign * (start + at.x * (b - a) + at.y * (c - a)))
    }

    /// The rectangle of the parameters that may be paired with the triangle.
    fn reach(&self) -> [DVec2; 2] {
        let ([a, b, c], [u, v]) = (self.triangle.corners, self.play);
        [a.min(b).min(c) + DVec2::new(u[0], v[0]), a.max(b).max(c) + DVec2::new(u[1], v[1])]
    }

    fn error(&self, cells: &mut Cells, mut index: u32, polygon: &Polygon) -> f64 {
        if polygon.count == 0 {
            return 0.0;
        }
        let [low, high] = self.reach();
        loop {
            match cells.cell(index) {
                Cell::Leaf(leaf) => return self.error_on(&cells.leaves[leaf as usize], polygon),
                Cell::Cut { axis, at, first } if high[usize::from(axis)] <= at => index = first,
                Cell::Cut { axis, at, first } if low[usize::from(axis)] >= at => index = first + 1,
                Cell::Cut { axis, at, first } => {
                    let before = self.error(cells, first, &self.beyond(polygon, axis.into(), at, false));
                    if before > self.enough {
                        return before;
                    }
                    return before.max(self.error(cells, first + 1, &self.beyond(polygon, axis.into(), at, true)));
                }
            }
        }
    }

    /// The difference is a quadratic in λ, whose range is found exactly, and small terms of degrees 3 and 4.
    fn error_on(&self, quadratic: &Quadratic, polygon: &Polygon) -> f64 {
        let (BentTriangle { corners, points, bends, swerve, .. }, surface) =
            (&self.triangle, quadratic.seen_from(self.origin, &self.turn));
        let misses = [0, 1, 2].map(|k| surface.point(corners[k]) - points[k]);
        let (mut bulges, mut higher, mut inner) =
            ([DVec3::ZERO, DVec3::ZERO, -4.0 * *swerve], DVec3::ZERO, DVec3::ZERO);
        for (k, [j, opposite]) in [[1, 2], [2, 0], [0, 1]].into_iter().enumerate() {
            let (side, middle, bend) = (corners[j] - corners[k], 0.5 * (corners[j] + corners[k]), bends[k]);
            bulges[k] -= 0.5 * surface.bend(side, side);
            if bend != DVec2::ZERO {
                let [by_u, by_v] = surface.slopes(middle);
                bulges[k] += 4.0 * (by_u * bend.x + by_v * bend.y);
                higher += ALONG_SIDE * surface.bend(side, bend).abs();
                inner += surface.bend(corners[opposite] - middle, bend);
            }
        }
        let ([u, v], [uu, uv, vv]) = (self.play.map(|[low, high]| high.max(-low)), surface.bends.map(DVec3::abs));
        higher += IN_MIDDLE * inner.abs() + uu * (0.5 * u * u) + uv * (u * v) + vv * (0.5 * v * v);

        // In x = λ₁ and y = λ₂.
        let (by_x, by_y) = (misses[1] - misses[0] + bulges[0], misses[2] - misses[0] + bulges[2]);
        let (xx, xy, yy) = (-bulges[0], bulges[1] - bulges[0] - bulges[2], -bulges[2]);
        let curved = |at: DVec2| xx * (at.x * at.x) + xy * (at.x * at.y) + yy * (at.y * at.y);
        let value = |at: DVec2| misses[0] + by_x * at.x + by_y * at.y + curved(at);
        let (mut greatest, mut start) = (DVec3::ZERO, value(polygon.corners[0]));
        for [from, to] in polygon.sides() {
            let (end, square) = (value(to), curved(to - from));
            let linear = end - start - square;
            let t = (-0.5 * linear / square).map(crate::geometry::unit_interval);
            greatest = greatest.max(start.abs()).max((start + t * (linear + t * square)).abs());
            start = end;
        }
        let determinant = 4.0 * xx * yy - xy * xy;
        for k in (0..3).filter(|&k| determinant[k] > 0.0) {
            let top = DVec2::new(xy[k] * by_y[k] - 2.0 * yy[k] * by_x[k], xy[k] * by_x[k] - 2.0 * xx[k] * by_y[k]);
            if polygon.surrounds(top / determinant[k]) {
                greatest[k] = greatest[k].max(value(top / determinant[k])[k].abs());
            }
        }
        // Far from a small cell these terms are large, and cancel within it.
        let sizes = misses.iter().chain(&bulges).map(|term| term.abs().element_sum()).sum::<f64>();
        let error = (greatest + higher).length() + quadratic.rest + 64.0 * f64::EPSILON * sizes;
        if error.is_nan() || !start.is_finite() { f64::INFINITY } else { error }
    }
}

impl Cells<'_> {
    /// A bound on the distance between the points that are paired, unless it is over `enough`.
    pub fn error(&mut self, mut triangle: BentTriangle, enough: f64) -> f64 {
        let [a, b, c] = triangle.points;
        let longest =
            [c - b, a - c].into_iter().fold(b - a, |x, y| if y.length_squared() > x.length_squared() { y } else { x });
        let normal = triangle.normal.normalize_or(DVec3::Z);
        let across =
            Some(normal.cross(longest)).filter(|across| across.length_squared() > 1e-6 * longest.length_squared());
        let across = across.and_then(DVec3::try_normalize).unwrap_or_else(|| normal.any_orthonormal_vector());
        let turn = DMat3::from_cols(across.cross(normal), across, normal).transpose();
        (triangle.points, triangle.swerve) = (triangle.points.map(|point| turn * (point - a)), turn * triangle.swerve);
        let play = [0, 1].map(|k| bulge_range(triangle.bends.map(|bend| 4.0 * bend[k])));
        let (surface, corners) = (self.surface, triangle.corners);
        let periods = [0, 1].map(|k| {
            let Some(period) = surface.periods[k] else { return [0.0; 2] };
            let [x, y, z] = corners.map(|corner| corner[k] - surface.breaks[k][0]);
            [x.min(y).min(z) + play[k][0], x.max(y).max(z) + play[k][1]].map(|end| (end / period).floor())
        });
        if !periods.iter().all(|[first, last]| last - first <= MOST_PERIODS) {
            return f64::INFINITY;
        }
        let (mut descent, mut error) = (Descent { triangle, origin: a, turn, play, enough }, 0.0f64);
        for i in periods[0][0] as i32..=periods[0][1] as i32 {
            for j in periods[1][0] as i32..=periods[1][1] as i32 {
                descent.triangle.corners = corners.map(|corner| corner - surface.shift([i, j]));
                let mut polygon = Polygon::WHOLE;
                for k in (0..2).filter(|&k| periods[k][0] < periods[k][1]) {
                    let [low, high] = surface.domain()[k];
                    polygon = descent.beyond(&descent.beyond(&polygon, k, low, true), k, high, false);
                }
                error = error.max(descent.error(self, self.around(descent.reach()), &polygon));
            }
        }
        error
    }

    /// The bend that takes the parameters `middle` to the point nearest `target`, unless they are within `near`
    /// of that already, and about how far the surface is from `target` there.
    pub fn bend_toward(&mut self, middle: DVec2, target: DVec3, near: f64) -> (DVec2, f64) {
        let (quadratic, at) = self.quadratic(middle);
        let (miss, [du, dv]) = (target - quadratic.point(at), quadratic.slopes(at));
        let (uu, uv, vv) = (du.length_squared(), du.dot(dv), dv.length_squared());
        let (pull, determinant) = (DVec2::new(du.dot(miss), dv.dot(miss)), 1.0001 * uu * vv - uv * uv);
        let bend = DVec2::new(vv * pull.x - uv * pull.y, uu * pull.y - uv * pull.x) / determinant;
        if bend.dot(pull) > near * near {
            for bend in [bend, 0.5 * bend] {
                let left = target.distance_squared(quadratic.point(at + bend));
                if left < miss.length_squared() {
                    return (self.within_domain(middle, bend), left.sqrt());
                }
            }
        }
        (DVec2::ZERO, miss.length())
    }

    /// Shortens a bend until the side's control point, and so all that is paired with a triangle, is on the surface.
    pub fn within_domain(&self, middle: DVec2, mut bend: DVec2) -> DVec2 {
        for k in (0..2).filter(|&k| self.surface.periods[k].is_none()) {
            let [low, high] = self.surface.domain()[k];
            bend[k] = bend[k].max(0.5 * (low - middle[k])).min(0.5 * (high - middle[k]));
        }
        bend
    }
}
